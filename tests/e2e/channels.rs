//! No check passes because a flag or a wrapper kept rustc's answer from the verifier.

use std::os::unix::fs::PermissionsExt;

use crate::exposure::{POSITIVE, setter};
use crate::harness::{Outcome, Scratch};

/// A crate whose unannotated code uses a restricted function, or its right twin.
fn crate_with(name: &str, is_right: bool) -> Scratch {
    let attribute = if is_right { "#[fwyb]" } else { "" };
    let user = format!("{attribute} pub fn user(p: &mut Pos) {{ set(p, 1); }}");
    Scratch::library(name, &format!("{POSITIVE}{}{user}", setter("set")))
}

fn with_variable(scratch: &Scratch, name: &str, value: impl AsRef<std::ffi::OsStr>) -> Outcome {
    let mut command = scratch.command(&["--message-format", "json"]);
    command.env(name, value).output().unwrap().into()
}

/// Runs with a wrapper that runs `script` for crates whose names match `pattern`. The others are
/// shared with other tests, and must stay as they are.
fn wrapped(scratch: &Scratch, pattern: &str, script: &str) -> Outcome {
    let wrapper = scratch.root.join("wrapper");
    let head = format!("#!/bin/sh\ncase \"$3\" in {pattern}) ;; *) exec \"$@\" ;; esac\n");
    scratch.write("wrapper", head + script);
    std::fs::set_permissions(&wrapper, std::fs::Permissions::from_mode(0o755)).unwrap();
    with_variable(scratch, "RUSTC_WRAPPER", wrapper)
}

/// A script that passes rustc's messages through `sed`.
fn edited(edit: &str) -> String {
    format!("\"$@\" 2>\"$0.$$\"; code=$?\nsed '{edit}' \"$0.$$\" >&2\nexit $code\n")
}

#[track_caller]
fn expect_exposure(outcome: Outcome) {
    let outcome = outcome.expect(1);
    assert_eq!(outcome.status("set"), "failed", "{outcome}");
    assert_eq!(outcome.errors()[0]["code"]["code"], "IDS19");
}

#[track_caller]
fn expect_fault(outcome: Outcome, cause: &str) {
    let outcome = outcome.expect(70);
    assert!(outcome.stderr.contains(cause) && outcome.items().is_empty(), "{outcome}");
}

#[test]
fn reworded_warnings_are_still_understood() {
    let edit = r#"s/\("message":"\)use of deprecated [^"]*\(ids: [^"]*\)"/\1obsolete: \2."/"#;
    let script = edited(edit);
    expect_exposure(wrapped(&crate_with("channel_reworded", false), "channel_*", &script));
    let twin = crate_with("channel_reworded_twin", true);
    wrapped(&twin, "channel_*", &script).expect(0);
    let logged = format!("\"$@\" 2>&1 | sed '{edit}' >>\"$0.log\"\nexec \"$@\"\n");
    twin.write("src/lib.rs", format!("{POSITIVE}{}", setter("set")));
    wrapped(&twin, "channel_*", &logged).expect(0);
    let log = std::fs::read_to_string(twin.root.join("wrapper.log")).unwrap();
    assert!(log.contains("obsolete: ids: "), "the edit must apply: {log}");
}

#[test]
fn lost_warnings_are_a_fault_that_ends_with_its_cause() {
    let scratch = crate_with("channel_dropped", false);
    for (edit, cause) in [
        (r#"/"level":"warning"/d"#, "did not come back"),
        (r#"/"level":"warning"/s/ids: for/for/g"#, "did not come back"),
        (r#"/plain canary/d"#, "did not come back"),
        (r#"s/"code":"deprecated"/"code":"obsolete"/"#, "cannot place rustc's warning"),
    ] {
        expect_fault(wrapped(&scratch, "channel_*", &edited(edit)), cause);
    }
    expect_exposure(scratch.verify(&[]));
}

#[test]
fn flags_that_silence_lints_hide_no_use() {
    let scratch = crate_with("channel_flags", false);
    expect_exposure(with_variable(
        &scratch,
        "RUSTFLAGS",
        "-Awarnings -Adeprecated --cap-lints=allow",
    ));
    scratch.extend_manifest("[lints.rust]\ndeprecated = \"allow\"\nwarnings = \"allow\"\n");
    expect_exposure(with_variable(&scratch, "CARGO_BUILD_WARNINGS", "allow"));
}

#[test]
fn a_compiler_that_misses_an_expected_error_is_a_fault() {
    let scratch = crate_with("channel_errors", true);
    for (script, cause) in [
        (edited("/E0659/d"), "no error for a name that means another function"),
        (edited("/E0530/d"), "no error for a pattern that names a constant"),
        (edited("/E0283/d"), "no error for a trait that a type must not have"),
        (edited("/E0594/d"), "no error for a write to a read-only field"),
        ("\"$@\"\nexit 0\n".to_owned(), "succeeds in spite of errors"),
    ] {
        expect_fault(wrapped(&scratch, "ids_selftest", &script), cause);
    }
}

#[test]
fn the_self_test_passes_on_each_edition_and_is_remembered() {
    let scratch = crate_with("channel_editions", true);
    let script = "echo \"$5\" >>\"$0.log\"\nexec \"$@\"\n";
    wrapped(&scratch, "ids_selftest", script).expect(0);
    for edition in ["2018", "2021", "2024"] {
        let package =
            crate::harness::manifest("channel_editions").replace("2024\"", &format!("{edition}\""));
        scratch.write("Cargo.toml", format!("[workspace]\n{package}"));
        with_variable(&scratch, "RUSTC_WRAPPER", scratch.root.join("wrapper")).expect(0);
    }
    let log = std::fs::read_to_string(scratch.root.join("wrapper.log")).unwrap();
    assert_eq!(log, "2024\n2024\n2018\n2018\n2021\n2021\n");
}

#[test]
fn a_pass_that_skips_the_confirmations_is_a_fault() {
    let scratch = Scratch::library("channel_unconfirmed", POSITIVE);
    let outcome = wrapped(&scratch, "channel_*", "unset IDS_PASS\nexec \"$@\"\n");
    expect_fault(outcome, "did not read the confirmations");
    scratch.verify(&[]).expect(0);
}

#[test]
fn a_crate_that_a_flag_brings_in_may_hold_a_derive() {
    let scratch = crate_with("channel_extern", true);
    let outcome = with_variable(&scratch, "RUSTFLAGS", "--extern=unknown").expect(0);
    assert!(outcome.stdout.contains("a derive macro of `unknown`"), "{outcome}");
}
