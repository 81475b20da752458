//! The cache spares work, and never turns a wrong program into a verified one.

use std::fs;

use crate::harness::{Outcome, PRELUDE, Scratch, bad, good};

#[test]
fn an_edit_solves_one_function_again_and_a_move_none() {
    let (a, b) = (good("a", 1), good("b", 2));
    let caller = "#[fwyb]\n#[ensures(result > 0)]\npub fn caller() -> u32 { a(1) }\n";
    let scratch = Scratch::library("cache_edits", &format!("{PRELUDE}{a}{b}{caller}"));
    let solved = |args| scratch.verify(args).expect(0).solved();
    assert_eq!(solved(&[]), ["a", "b", "caller"]);
    assert_eq!(solved(&[]), [""; 0]);

    scratch.write("src/lib.rs", format!("// Moved.\n\n{PRELUDE}{caller}\n\n{b}{a}"));
    assert_eq!(solved(&[]), [""; 0]);
    let edited = a.replace("n as u32 + 1", "n as u32 + 3 - 2");
    scratch.write("src/lib.rs", format!("{PRELUDE}{edited}{b}{caller}"));
    assert_eq!(solved(&[]), ["a"]);

    for args in [&["--no-cache"][..], &["--seed", "7"], &["--limit", "999999"]] {
        assert_eq!(solved(args), ["a", "b", "caller"], "{args:?}");
    }
}

#[test]
fn a_proof_falls_with_the_contracts_inlined_bodies_and_definitions_that_it_used() {
    let source = format!(
        "{PRELUDE}
        #[intrinsic] const LIMIT: u8 = 10;
        spec! {{ fn small(n: Int) -> bool {{ n < 200 }} }}
        #[fwyb] #[ensures(result < 20)] fn promised() -> u8 {{ 1 }}
        #[fwyb(inline)] fn inlined() -> u8 {{ 2 }}
        #[fwyb] #[requires(small(n))] pub fn user(n: u8) -> u8 {{ n + promised() + inlined() + LIMIT }}"
    );
    let scratch = Scratch::library("cache_inputs", &source);
    scratch.verify(&[]).expect(0);
    for (old, new) in
        [("= 10", "= 99"), ("< 200", "< 250"), ("< 20)", "< 99)"), ("{ 2 }", "{ 99 }")]
    {
        scratch.write("src/lib.rs", source.replace(old, new));
        assert_eq!(scratch.verify(&[]).expect(1).status("user"), "failed", "{new}");
    }
}

#[test]
fn filtered_and_failed_runs_and_damaged_files_leave_no_false_proof() {
    let scratch =
        Scratch::library("cache_partial", &format!("{PRELUDE}{}{}", good("fine", 1), bad("wrong")));
    scratch.verify(&["fine"]).expect(0);
    for _ in 0..2 {
        assert_eq!(scratch.verify(&[]).expect(1).solved(), ["wrong"]);
    }
    let entries: Vec<_> =
        fs::read_dir(scratch.cache()).unwrap().map(|entry| entry.unwrap().path()).collect();
    assert_eq!(entries.len(), 1, "only the proof is stored");
    for damage in [&b""[..], b"1 1 verified\n", b"\xff\x00"] {
        fs::write(&entries[0], damage).unwrap();
        assert_eq!(scratch.verify(&[]).expect(1).solved(), ["fine", "wrong"]);
    }
    fs::remove_dir_all(scratch.cache()).unwrap();
    fs::write(scratch.cache(), "not a folder").unwrap();
    assert_eq!(scratch.verify(&[]).expect(1).status("fine"), "verified");
}

#[test]
fn a_cached_proof_does_not_excuse_a_name_that_has_changed_its_meaning() {
    let function = "#[fwyb] #[ensures(result == 1)]
        pub fn one() -> i32 { let mut a = 1; mem::replace(&mut a, 2) }\n";
    let scratch = Scratch::library("cache_confirm", &format!("{PRELUDE}{function}use std::mem;"));
    scratch.verify(&[]).expect(0);
    let lookalike = "mod mem { pub fn replace(_: &mut i32, _: i32) -> i32 { 7 } }";
    scratch.write("src/lib.rs", format!("{PRELUDE}{function}{lookalike}"));
    assert_ne!(scratch.verify(&[]).expect(1).status("one"), "verified");
}

#[test]
fn an_edit_that_keeps_the_modification_time_is_seen() {
    let source = format!("{PRELUDE}{}", good("f", 1));
    let scratch = Scratch::library("cache_times", &source);
    scratch.verify(&[]).expect(0);
    let file = scratch.root.join("src/lib.rs");
    let time = fs::metadata(&file).unwrap().modified().unwrap();
    scratch.write("src/lib.rs", source.replace("u32 + 1", "u32 + 2"));
    fs::File::options().write(true).open(&file).unwrap().set_modified(time).unwrap();
    assert_eq!(scratch.verify(&[]).expect(1).status("f"), "failed");
}

#[test]
fn concurrent_runs_with_different_features_each_get_their_own_verdict() {
    let wrong = good("f", 1).replace("u32 + 1", "u32 + 2");
    let source = format!(
        "{PRELUDE}#[cfg(not(feature = \"wrong\"))]{}#[cfg(feature = \"wrong\")]{wrong}",
        good("f", 1)
    );
    let scratch = Scratch::library("cache_concurrent", &source);
    scratch.extend_manifest("[features]\nwrong = []\n");
    let cases = [("", 0), ("wrong", 1), ("", 0), ("wrong", 1)];
    let running = cases
        .map(|(feature, code)| (scratch.command(&["--features", feature]).spawn().unwrap(), code));
    for (child, code) in running {
        Outcome::from(child.wait_with_output().unwrap()).expect(code);
    }
}
