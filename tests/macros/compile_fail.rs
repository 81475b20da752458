//! Ill-behaved programs do not compile, and the error says what to do.
//!
//! After a change of wording, run with `TRYBUILD=overwrite` and read the difference.

use crate::support::{self, Build, Program, succeed};
use std::fs;

/// One test, as both halves use trybuild's folder in the shared target folder.
#[test]
fn trybuild_cases_fail_here_and_in_an_outside_crate() {
    trybuild::TestCases::new().compile_fail("macros/ui/*.rs");

    let folder = std::env::temp_dir().join(format!("ids outside {}", std::process::id()));
    let cargo = support::outside_package(&folder, "[dev-dependencies]\ntrybuild = \"1\"\n");
    let test = r#"#[test] fn cases() {
        let cases = trybuild::TestCases::new();
        cases.compile_fail("macros/ui/*.rs");
        cases.pass("idioms.rs");
    }"#;
    // Read only now, as the cases above may just have rewritten it.
    let expected = fs::read_to_string("macros/ui/write_outside_fwyb.stderr").unwrap();
    fs::create_dir_all(folder.join("macros/ui")).unwrap();
    for (name, text) in [
        ("src/lib.rs", test),
        ("idioms.rs", include_str!("programs/idioms.rs")),
        ("macros/ui/write_outside_fwyb.rs", include_str!("ui/write_outside_fwyb.rs")),
        ("macros/ui/write_outside_fwyb.stderr", &expected),
    ] {
        fs::write(folder.join(name), text).unwrap();
    }
    let output = succeed(cargo().args(["test", "--lib"]).env_remove("TRYBUILD"));
    assert!(String::from_utf8_lossy(&output.stdout).contains("1 passed"));
    fs::remove_dir_all(folder).unwrap();
}

/// The cases whose errors come from read-only fields, which an ordinary build does not have.
const CHECKING_ONLY: [&str; 11] = [
    "borrow_outside_fwyb",
    "const_fn_outside_fwyb",
    "literal_outside_fwyb",
    "nested_function_writes",
    "owner_derive_above_intrinsic",
    "owner_implements_copy",
    "owner_implements_deref",
    "pattern_outside_fwyb",
    "tuple_owner_outside_fwyb",
    "update_syntax_outside_fwyb",
    "write_outside_fwyb",
];

#[test]
fn each_case_fails_in_the_ordinary_build_or_else_in_the_confirm_pass() {
    for file in fs::read_dir(concat!(env!("CARGO_MANIFEST_DIR"), "/macros/ui")).unwrap() {
        let path = file.unwrap().path();
        let Some(name) = path.file_name().unwrap().to_str().unwrap().strip_suffix(".rs") else {
            continue;
        };
        let program = Program::new("case", &fs::read_to_string(&path).unwrap());
        let errors = program.errors(Build::Ordinary);
        assert_eq!(errors.is_empty(), CHECKING_ONLY.contains(&name), "{name}: {errors}");
        if errors.is_empty() {
            program.confirm_with(|_| Default::default());
            assert_ne!(program.errors(Build::Confirm), "", "{name}");
        }
    }
}

#[test]
fn the_acceptance_edits_fail_on_the_edited_line() {
    let edits: toml::Table = include_str!("../acceptance/edits.toml").parse().unwrap();
    let edits = edits["edit"].as_array().unwrap().iter();
    let edits: Vec<_> = edits.filter(|edit| edit.get("compile_error").is_some()).collect();
    assert!(!edits.is_empty());
    let cases = support::acceptance_cases();
    for edit in edits {
        let [name, case, find, replace] =
            ["name", "case", "find", "replace"].map(|key| edit[key].as_str().unwrap());
        let (_, source) = cases.iter().find(|(each, _)| format!("{each}.rs") == case).unwrap();
        let line = source[..source.find(find).unwrap()].matches('\n').count() + 1;
        let program = Program::new("edit", &source.replace(find, replace));
        let mut in_the_tool = program.errors(Build::Register);
        if in_the_tool.is_empty() {
            program.confirm_with(|_| Default::default());
            in_the_tool = program.errors(Build::Confirm);
        }
        for errors in [in_the_tool, program.errors(Build::StandAlone)] {
            assert!(errors.contains(&format!("program.rs:{line}:")), "{name}: {errors}");
        }
    }
}
