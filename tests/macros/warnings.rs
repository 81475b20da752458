//! Annotations add no warnings: in any edition, without `std`, and with the dependency renamed.

use crate::support::{Build, Program, succeed};

#[test]
fn rustc_clippy_and_rustdoc_are_quiet() {
    for edition in ["2018", "2021", "2024"] {
        let program = Program::new(edition, include_str!("programs/quiet.rs"));
        let program = Program { edition, dependency: "ids", ..program };
        for build in [Build::Ordinary, Build::StandAlone] {
            for (tool, flag) in [
                ("rustc", "--emit=metadata"),
                ("clippy-driver", "--emit=metadata"),
                ("rustdoc", "-odoc"),
            ] {
                let output = succeed(program.command(tool, build).args(["--crate-type=lib", flag]));
                let warnings = String::from_utf8_lossy(&output.stderr);
                assert_eq!(warnings, "", "{tool}, {edition}, {build:?}");
            }
        }
        program.confirm_with(|_| Default::default());
        succeed(
            program
                .command("rustc", Build::Confirm)
                .args(["--crate-type=lib", "--cap-lints=allow"]),
        );
    }
}

#[test]
fn a_variable_that_nothing_reads_is_still_reported() {
    let source = "#[ids_runtime::fwyb] #[requires(n > 0)] pub fn f(n: i32, idle: i32) -> i32 { n }";
    let mut rustc = Program::new("idle", source).command("rustc", Build::Ordinary);
    let output = succeed(rustc.args(["--crate-type=lib", "--emit=metadata"]));
    assert!(String::from_utf8_lossy(&output.stderr).contains("unused variable: `idle`"));
}
