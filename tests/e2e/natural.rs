//! The programs of `tests/natural`, which were written without a thought of the verifier. Each
//! verifies under `--strict`, and each bug of `edits.toml` fails in the function at fault.
//!
//! The quick run takes the first bug of each program. `IDS_LONG=1` takes them all.

use std::{env, fs};

use crate::harness::{Scratch, workspace};

struct Edit {
    case: String,
    fails: String,
    source: String,
}

fn read(file: &str) -> String {
    fs::read_to_string(workspace().join("tests/natural").join(file)).unwrap()
}

fn edits() -> Vec<Edit> {
    let table: toml::Table = read("edits.toml").parse().unwrap();
    let each = |edit: &toml::Value| {
        let field = |name: &str| edit[name].as_str().unwrap();
        let source = read(field("case"));
        assert_eq!(source.matches(field("find")).count(), 1, "{}", field("name"));
        Edit {
            case: field("case").replace(".rs", ""),
            fails: field("fails").to_owned(),
            source: source.replace(field("find"), field("replace")),
        }
    };
    table["edit"].as_array().unwrap().iter().map(each).collect()
}

#[test]
fn each_program_verifies_with_nothing_left_open() {
    let mut cases = Vec::from_iter(edits().into_iter().map(|edit| edit.case));
    cases.dedup();
    assert_eq!(cases.len() + 1, fs::read_dir(workspace().join("tests/natural")).unwrap().count());
    let root: String = cases.iter().map(|case| format!("pub mod {case};\n")).collect();
    let scratch = Scratch::new("natural");
    scratch.write("src/lib.rs", root);
    cases
        .iter()
        .for_each(|case| scratch.write(&format!("src/{case}.rs"), read(&format!("{case}.rs"))));
    scratch.verify(&["--strict"]).expect(0);
}

#[test]
fn each_bug_fails_in_the_function_at_fault() {
    let mut edits = edits();
    if env::var_os("IDS_LONG").is_none() {
        edits.dedup_by(|later, earlier| later.case == earlier.case);
    }
    let scratch = Scratch::new("natural_bugs");
    for Edit { case, fails, source } in edits {
        scratch.write("src/lib.rs", source);
        let status = scratch.verify(&["--strict", &fails]).expect(1).status(&fails);
        // Several iterators may have a `next`.
        assert!(status.starts_with("failed"), "{case}: {fails} is {status}");
    }
}
