//! The programs of `tests/acceptance`, each as it is and with each of its edits in `edits.toml`.
//!
//! In a program as it is, `bad_*` functions must fail, `never_*` functions must not verify, and
//! every other annotated function must verify.

use std::fs;

use crate::harness::{Outcome, Scratch, primary_spans, workspace};

macro_rules! cases {
    ($($case:ident)*) => {
        $(#[test]
        fn $case() {
            run(stringify!($case));
        })*

        #[test]
        fn every_program_and_every_edit_is_run() {
            let known = [$(concat!(stringify!($case), ".rs")),*];
            for entry in fs::read_dir(workspace().join("tests/acceptance")).unwrap() {
                let name = entry.unwrap().file_name().into_string().unwrap();
                assert!(name == "edits.toml" || known.contains(&name.as_str()), "{name}");
            }
            assert!(edits().iter().all(|edit| known.contains(&edit["case"].as_str().unwrap())));
        }
    };
}

cases!(arena by_hand cursor_index deque iter_lifetime never_lookalike peek_signature pop_unwind search_tree semantics sorted_list);

pub fn program(file: &str) -> String {
    fs::read_to_string(workspace().join("tests/acceptance").join(file)).unwrap()
}

fn edits() -> Vec<toml::Value> {
    program("edits.toml").parse::<toml::Table>().unwrap()["edit"].as_array().unwrap().clone()
}

/// The flags that `edits.toml` gives a program.
fn flags(file: &str) -> Vec<String> {
    let table = program("edits.toml").parse::<toml::Table>().unwrap();
    let flags = table["flags"].get(file).and_then(toml::Value::as_array).into_iter().flatten();
    flags.map(|flag| flag.as_str().unwrap().to_owned()).collect()
}

fn verify(scratch: &Scratch, file: &str) -> Outcome {
    scratch.verify(&flags(file).iter().map(String::as_str).collect::<Vec<_>>())
}

fn run(case: &str) {
    let file = format!("{case}.rs");
    let source = program(&file);
    let scratch = Scratch::library(&format!("acceptance_{case}"), &source);
    let outcome = verify(&scratch, &file);
    let mut faults = faults_of_case(case, &source, &outcome);
    if !faults.is_empty() {
        faults.push(outcome.to_string());
    }
    for edit in edits().iter().filter(|edit| edit["case"].as_str() == Some(&file)) {
        faults.extend(
            fault_of_edit(edit, &source, &scratch)
                .map(|fault| format!("{}: {fault}", edit["name"])),
        );
    }
    assert!(faults.is_empty(), "{}", faults.join("\n"));
}

fn faults_of_case(case: &str, source: &str, outcome: &Outcome) -> Vec<String> {
    if case.starts_with("never_") && outcome.code == 4 {
        return Vec::new();
    }
    let names = annotated_functions(source);
    assert!(!names.is_empty());
    let mut faults = Vec::new();
    for name in &names {
        let allowed: &[&str] = match name.split('_').next() {
            Some("bad") => &["failed"],
            Some("never") => &["failed", "unsupported"],
            _ => &["verified"],
        };
        let status = outcome.status(name);
        if !allowed.contains(&status.as_str()) {
            faults.push(format!("{name} is {status}"));
        }
    }
    let must_fail = names.iter().any(|name| name.starts_with("bad_") || name.starts_with("never_"));
    if outcome.code != i32::from(must_fail) {
        faults.push(format!("exit code {}", outcome.code));
    }
    faults
}

/// The first function of each paragraph, if it has a contract or `#[fwyb]` and is not inlined.
fn annotated_functions(source: &str) -> Vec<&str> {
    let is_word = |char: char| char.is_alphanumeric() || char == '_';
    let mut names = Vec::new();
    for paragraph in source.split("\n\n") {
        let starts = paragraph.match_indices("fn ").map(|(at, _)| at);
        let mut starts = starts.filter(|&at| !paragraph[..at].ends_with(is_word));
        let Some(at) = starts.find(|&at| paragraph[at + 3..].starts_with(is_word)) else {
            continue;
        };
        let head = &paragraph[..at];
        if ["#[fwyb", "#[requires", "#[ensures"].iter().any(|mark| head.contains(mark))
            && !head.contains("fwyb(inline")
        {
            names.extend(paragraph[at + 3..].split(|char| !is_word(char)).next());
        }
    }
    names
}

fn fault_of_edit(edit: &toml::Value, source: &str, scratch: &Scratch) -> Option<String> {
    let field = |name| edit.get(name).and_then(toml::Value::as_str);
    let (find, replace) = (field("find").unwrap(), field("replace").unwrap());
    if source.matches(find).count() != 1 {
        return Some("its `find` text does not stand exactly once in the case".into());
    }
    scratch.write("src/lib.rs", source.replace(find, replace));
    let outcome = verify(scratch, field("case").unwrap());
    let is_right = if edit.get("compile_error").and_then(toml::Value::as_bool) == Some(true) {
        let first = source[..source.find(find).unwrap()].matches('\n').count() + 1;
        let edited = first..=first + replace.matches('\n').count();
        let errors = outcome.errors();
        let mut lines =
            errors.iter().flat_map(primary_spans).map(|span| span["line_start"].as_u64().unwrap());
        outcome.code == 4 && lines.any(|line| edited.contains(&(line as usize)))
    } else if let Some(item) = field("verifies") {
        outcome.code == 0 && outcome.status(item) == "verified"
    } else {
        outcome.code == 1 && outcome.status(field("fails").unwrap()) == "failed"
    };
    (!is_right).then(|| outcome.to_string())
}
