//! Rare ways in which cargo calls rustc, and slips that must be named for what they are.

use crate::harness::{Outcome, PRELUDE, Scratch, bad, good};

fn source() -> String {
    format!("{PRELUDE}{}{}", good("right", 1), bad("wrong"))
}

#[track_caller]
fn assert_both_verdicts(scratch: &Scratch, args: &[&str], variables: &[(&str, &str)]) {
    let mut command = scratch.command(&[args, &["--message-format=json"]].concat());
    let outcome =
        Outcome::from(command.envs(variables.iter().copied()).output().unwrap()).expect(1);
    assert_eq!([outcome.status("right"), outcome.status("wrong")], ["verified", "failed"]);
}

/// Cargo turns to an `@argfile` when the system refuses the command line.
#[test]
fn arguments_may_be_too_long_for_a_command_line() {
    let scratch = Scratch::library("argfile", &source());
    let script = r#"fn main() { println!("cargo::rustc-cfg=long=\"{}\"", "x".repeat(200_000)); }"#;
    scratch.write("build.rs", script);
    assert_both_verdicts(&scratch, &[], &[]);
}

#[test]
fn a_dylib_is_found_in_the_new_layout_of_the_build_folder() {
    let scratch = Scratch::library("new_layout", &source());
    scratch.extend_manifest("[lib]\ncrate-type = [\"dylib\"]\n");
    let unstable = [("RUSTC_BOOTSTRAP", "1"), ("CARGO_UNSTABLE_BUILD_DIR_NEW_LAYOUT", "true")];
    assert_both_verdicts(&scratch, &["--target-dir", "target"], &unstable);
    assert!(!scratch.root.join("target/ids/debug/deps").exists(), "cargo kept the old layout");
}

#[test]
fn a_binary_may_ask_for_linker_plugin_lto() {
    let scratch = Scratch::new("plugin_lto");
    scratch.write("src/main.rs", format!("{}fn main() {{}}", source()));
    let flags = [("RUSTFLAGS", "-Clinker-plugin-lto")];
    assert_both_verdicts(&scratch, &["--target-dir", "target"], &flags);
}

#[test]
fn a_doubled_intrinsic_is_named() {
    let source =
        "#[intrinsic]\n#[intrinsic]\n#[invariant(small: self.n < 9)]\npub struct Bus { n: u8 }";
    let outcome = Scratch::library("doubled", &format!("{PRELUDE}{source}")).run(&[]);
    assert_ne!(outcome.code, 0);
    assert!(
        outcome.stderr.contains("is written twice") && outcome.stderr.contains("lib.rs:3"),
        "{outcome}"
    );
}

#[test]
#[ignore = "it needs the standard library for wasm32: run scripts/test-other-rust"]
fn a_foreign_target_has_its_own_width_of_usize() {
    let source = "use ids_runtime::prelude::*;
        #[fwyb]
        #[ensures(result == n)]
        pub fn narrow(n: usize) -> u32 { n as u32 }
        #[fwyb]
        pub fn widen(n: u32) -> usize { n as usize + 1 }";
    let scratch = Scratch::library("foreign_target", source);
    let outcome = scratch.verify(&["--target", "wasm32-unknown-unknown"]).expect(1);
    assert_eq!([outcome.status("narrow"), outcome.status("widen")], ["verified", "failed"]);
    let outcome = scratch.verify(&[]).expect(1);
    assert_eq!([outcome.status("narrow"), outcome.status("widen")], ["failed", "verified"]);
}
