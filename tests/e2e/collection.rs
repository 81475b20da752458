//! Which crates and items a run finds, and what its builds leave alone.

use std::process::Command;

use crate::harness::{Outcome, PRELUDE, Scratch, bad, good, manifest};

#[test]
fn libraries_binaries_examples_and_private_modules_are_found_and_none_is_run() {
    let inner = format!("{PRELUDE}{}", good("shared", 1));
    let scratch = Scratch::library("targets", "mod inner;");
    scratch.extend_manifest("[lib]\ncrate-type = [\"cdylib\", \"rlib\"]\n[features]\nextra = []\n");
    scratch.write("src/inner.rs", format!("{inner}#[cfg(feature = \"extra\")]{}", bad("extra")));
    let main = "fn main() { std::fs::write(\"ran\", \"\").unwrap() }";
    scratch.write("src/main.rs", format!("use targets as _;\nmod inner;\n{main}"));
    scratch.write("examples/my-demo.rs", format!("{inner}{main}"));

    let items = |args| scratch.verify(args).expect(0).items();
    assert_eq!(items(&[]), ["targets::inner::shared", "targets::inner::shared", "my_demo::shared"]);
    assert_eq!(items(&["--lib"]), ["targets::inner::shared"]);
    assert_eq!(items(&["--bin", "targets"]), ["targets::inner::shared"]);
    assert_eq!(items(&["--examples"]), ["my_demo::shared"]);
    assert_eq!(scratch.verify(&["--lib", "-F", "extra"]).expect(1).status("extra"), "failed");
    assert!(scratch.run(&["--bin", "none"]).expect(2).stderr.contains("no bin `none`"));
    assert!(!scratch.root.join("ran").exists());
}

#[test]
fn the_profile_decides_which_code_is_seen() {
    let source = format!("{PRELUDE}{}#[cfg(not(debug_assertions))]{}", good("f", 1), bad("fast"));
    let scratch = Scratch::library("profiles", &source);
    assert_eq!(scratch.verify(&[]).expect(0).status("fast"), "missing");
    scratch.extend_manifest(
        "[profile.dev.package.profiles]\ndebug-assertions = false\nopt-level = 3\n",
    );
    assert_eq!(scratch.verify(&[]).expect(1).status("fast"), "failed");
}

#[test]
fn a_dependency_lends_its_contracts_and_is_named_as_not_selected() {
    let scratch = Scratch::new("members");
    scratch.write("Cargo.toml", "[workspace]\nresolver = \"3\"\nmembers = [\"base\", \"top\"]\n");
    scratch.write("base/Cargo.toml", manifest("base"));
    scratch.write("base/src/lib.rs", format!("{PRELUDE}{}{}", good("next", 1), bad("wrong")));
    scratch.write("top/Cargo.toml", manifest("top") + "base = { path = \"../base\" }\n");
    let user = "#[fwyb] #[ensures(result == 2)] pub fn two() -> u32 { base::next(1) }";
    scratch.write("top/src/lib.rs", format!("{PRELUDE}{user}"));

    assert_eq!(
        scratch.verify(&["--workspace"]).expect(1).items(),
        ["base::next", "base::wrong", "top::two"]
    );
    for args in [
        &["-p", "top"][..],
        &["--manifest-path", "top/Cargo.toml"],
        &["--workspace", "--exclude", "base"],
    ] {
        let outcome = scratch.verify(args).expect(0);
        assert_eq!(outcome.items(), ["top::two"]);
        let basis = &outcome.with_reason("ids-summary")[0]["rests_on"][0];
        assert_eq!([&basis["kind"], &basis["item"]], ["not-selected", "base::next"]);
    }
    assert!(scratch.run(&["-p", "bse"]).expect(2).stderr.contains("base, top"));
}

#[test]
fn a_build_script_runs_the_real_code_of_an_annotated_dependency() {
    let scratch = Scratch::library(
        "host",
        &format!("{PRELUDE}include!(concat!(env!(\"OUT_DIR\"), \"/made.rs\"));"),
    );
    let helper = "host_helper = { path = \"helper\" }\n";
    scratch.extend_manifest(&format!("{helper}[build-dependencies]\n{helper}"));
    scratch.write("helper/Cargo.toml", manifest("host_helper"));
    scratch.write("helper/src/lib.rs", format!("{PRELUDE}{}", good("next", 1)));
    let script = r##"fn main() {
        let made = format!("#[fwyb] #[ensures(result == 42)] pub fn made() -> u32 {{ {} }}", host_helper::next(41));
        std::fs::write(std::env::var("OUT_DIR").unwrap() + "/made.rs", made).unwrap();
    }"##;
    scratch.write("build.rs", script);
    assert_eq!(scratch.verify(&[]).expect(0).items(), ["host::made"]);
}

#[test]
fn neither_build_makes_cargo_repeat_the_other_or_itself() {
    let scratch = Scratch::library("undisturbed", &format!("{PRELUDE}{}", good("f", 1)));
    let build = || {
        let mut cargo = Command::new(env!("CARGO"));
        scratch.prepare(cargo.arg("check"));
        Outcome::from(cargo.output().unwrap()).expect(0).stderr
    };
    assert!(build().contains("Checking undisturbed"));
    assert!(scratch.run(&[]).expect(0).stderr.contains("Compiling undisturbed"));
    for again in [build(), scratch.run(&[]).expect(0).stderr] {
        assert!(!again.contains("Checking") && !again.contains("Compiling"), "{again}");
    }
}

#[test]
fn a_crate_that_does_not_build_gets_rustcs_errors_and_no_warnings() {
    let source = format!("{PRELUDE}{}fn unused() {{ let idle = 1; }}\n", good("f", 1));
    let scratch = Scratch::library("unbuilt", &format!("#![deny(warnings)]\n{source}"));
    assert!(scratch.verify(&[]).expect(0).with_reason("compiler-message").is_empty());
    scratch.write("src/lib.rs", format!("{source}const WRONG: u8 = true;\n"));
    let outcome = scratch.verify(&[]).expect(4);
    assert_eq!(outcome.errors()[0]["code"]["code"], "E0308");
    assert_eq!(outcome.items(), [""; 0]);
    assert!(scratch.run(&[]).expect(4).stderr.contains("error[E0308]: mismatched types"));
}

#[test]
fn a_runtime_of_another_version_is_named_with_the_cure() {
    let scratch = Scratch::library("mismatch", "");
    let package = |name, version| {
        format!("[package]\nname = \"{name}\"\nversion = \"{version}\"\nedition = \"2024\"\n")
    };
    let dependency = "[workspace]\n[dependencies]\nids-runtime = { path = \"runtime\" }\n";
    scratch.write("Cargo.toml", package("mismatch", "0.0.0") + dependency);
    scratch.write("runtime/Cargo.toml", package("ids-runtime", "99.0.0"));
    scratch.write("runtime/src/lib.rs", "");
    let stderr = scratch.run(&[]).expect(2).stderr;
    assert!(stderr.contains("cargo install ids-verify --version 99.0.0"), "{stderr}");
}

#[cfg(unix)]
#[test]
fn the_users_own_wrapper_is_called_in_both_passes() {
    use std::os::unix::fs::PermissionsExt;
    let scratch = Scratch::library("wrapped", &format!("{PRELUDE}{}", good("f", 1)));
    let (wrapper, log) = (scratch.root.join("wrapper"), scratch.root.join("log"));
    let script = format!(
        "#!/bin/sh\necho \"$CARGO_CRATE_NAME $IDS_PASS\" >> '{}'\nexec \"$@\"\n",
        log.display()
    );
    scratch.write("wrapper", script);
    std::fs::set_permissions(&wrapper, std::fs::Permissions::from_mode(0o755)).unwrap();
    Outcome::from(scratch.command(&[]).env("RUSTC_WRAPPER", &wrapper).output().unwrap()).expect(0);
    let log = std::fs::read_to_string(log).unwrap();
    assert!(log.contains("wrapped register") && log.contains("wrapped confirm"), "{log}");
}
