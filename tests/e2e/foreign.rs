//! `extern_spec!`, on the crates in `tests/foreign`.

use std::fs;
use std::process::Command;

use crate::harness::{Outcome, PRELUDE, Scratch, primary_spans, text, workspace};
use crate::verdicts::assert_verdicts;

/// A library that depends on `tests/foreign/dependency.rs`.
fn client(name: &str, source: &str) -> Scratch {
    let scratch = Scratch::library(name, source);
    scratch.extend_manifest("dependency = { path = \"dependency\" }\n");
    let manifest = "[package]\nname = \"dependency\"\nversion = \"0.0.0\"\nedition = \"2024\"\n";
    scratch.write("dependency/Cargo.toml", manifest);
    scratch.write("dependency/src/lib.rs", include_str!("../foreign/dependency.rs"));
    scratch
}

/// One `extern_spec!` on each line, from the second.
fn declarations<'d>(lines: impl IntoIterator<Item = &'d str>) -> String {
    let lines = lines.into_iter().map(|line| format!("extern_spec! {{ {line} }}\n"));
    format!("{PRELUDE}{}", lines.collect::<String>())
}

/// Each case must have an error on its line, which says these words.
fn assert_errors(outcome: &Outcome, cases: &[(&str, &str)]) {
    let errors = outcome.errors();
    for (line, (declaration, words)) in (2..).zip(cases) {
        let mut here =
            errors.iter().filter(|it| primary_spans(it).any(|at| at["line_start"] == line));
        let says = here.any(|error| text(&error["rendered"]).contains(words));
        assert!(says, "no error \"{words}\" for `{declaration}`:\n{outcome}");
    }
}

#[test]
fn calls_use_the_contract_of_that_very_function() {
    let source = include_str!("../foreign/client.rs");
    let scratch = client("foreign", "pub mod client;\n");
    scratch.write("src/client.rs", source);
    let outcome = scratch.verify(&[]).expect(1);
    assert_verdicts("foreign", &[("client".into(), source.into())], &outcome);
    assert_eq!(outcome.status("Counter::bump"), "trusted");

    let mut cargo = Command::new(env!("CARGO"));
    scratch.prepare(cargo.arg("check").env("IDS_CHECK", "1"));
    let checked = Outcome::from(cargo.output().unwrap()).expect(0);
    assert!(!checked.stderr.contains("extern_spec"), "{checked}");
}

#[test]
fn the_example_of_the_manual_is_listed_and_can_be_denied() {
    let manual = fs::read_to_string(workspace().join("docs/language.md")).unwrap();
    let example = manual.split("```").find(|block| block.contains("extern_spec! {")).unwrap();
    let user = "#[fwyb] pub fn user() -> u8 {
        let mut queue = VecDeque::new();
        queue.push_back(1_u8);
        queue.pop_front().unwrap()
    }";
    let source = format!("{PRELUDE}{}{user}", example.trim_start_matches("rust,ignore"));
    let scratch = Scratch::library("foreign_manual", &source);
    for filter in [&[][..], &["user"]] {
        let outcome = scratch.run(filter).expect(0);
        let output = outcome.stdout + &outcome.stderr;
        assert!(output.contains("VecDeque::{new, pop_front, push_back}"), "{output}");
    }
    let denied = scratch.verify(&["--deny-trusted"]).expect(1);
    assert_eq!(denied.errors().len(), 4, "{denied}");
}

#[test]
fn an_ordinary_build_erases_it() {
    let source = declarations(["mod no_such_crate { unsafe fn f(x: NoSuchType); }"]);
    let source = format!("#![no_std]\n#![forbid(warnings, unsafe_code)]\n{source}");
    let (scratch, mut cargo) =
        (Scratch::library("foreign_erased", &source), Command::new(env!("CARGO")));
    scratch.prepare(cargo.arg("check"));
    Outcome::from(cargo.output().unwrap()).expect(0);
}

#[test]
fn a_signature_that_is_not_the_real_one_does_not_compile() {
    let cases = [
        ("mod dependency { fn missing(); }", "cannot find"),
        ("mod dependency { fn look(n: &u64) -> bool; }", "mismatched types"),
        ("mod dependency { fn look(n: &mut u32) -> bool; }", "mismatched types"),
        ("mod dependency { fn look() -> bool; }", "mismatched types"),
        ("mod dependency { fn look(n: &u32); }", "mismatched types"),
        ("mod dependency { fn look(n: &u32) -> !; }", "mismatched types"),
        ("mod dependency { fn stop() -> u32; }", "mismatched types"),
        ("mod dependency { fn keep(n: &u32) -> bool; }", "'static"),
        ("mod dependency { fn touch<T>(pointer: *mut T); }", "unsafe"),
        ("mod dependency { fn pass(value: u32) -> u32; }", "type annotations needed"),
        ("impl dependency::Counter { fn get(&mut self) -> u32; }", "mismatched types"),
        ("impl dependency::Counter { fn reset(); }", "NoSuchInherentFunction"),
        ("impl String { fn clone(&self) -> Self; }", "multiple applicable items"),
        ("impl<T> dependency::Holder<T> { fn size(&self) -> u32; }", "NoSuchInherentFunction"),
    ];
    // rustc stops after it has found a name that does not resolve.
    for (name, cases) in [("foreign_names", &cases[..1]), ("foreign_signatures", &cases[1..])] {
        let scratch = client(name, &declarations(cases.iter().map(|case| case.0)));
        assert_errors(&scratch.run(&["--message-format", "json"]).expect(4), cases);
    }
}

#[test]
fn only_unknown_functions_of_other_crates_can_be_declared() {
    let cases = [
        ("mod std { mod mem { fn drop<T>(value: T); } }", "has a model of `drop`"),
        ("impl<T> Option<T> { fn take(&mut self) -> Self; }", "has a model of `take`"),
        ("impl str { fn len(&self) -> usize; fn len(&self) -> usize; }", "declared twice"),
        ("impl Own { fn get(&self); }", "types of other crates"),
        ("impl Annotated { fn get(&self); }", "types of other crates"),
        ("impl dependency::Holder<u8> { fn one() -> u32; }", "for all arguments of its type"),
        ("mod dependency { #[ensures(false)] fn look(n: &u32) -> bool; }", "no outcome satisfies"),
    ];
    let types = "struct Own; impl Own { fn get(&self) {} }
        #[intrinsic] struct Annotated; impl Annotated { fn get(&self) {} }";
    let source = declarations(cases.iter().map(|case| case.0)) + types;
    assert_errors(&client("foreign_refused", &source).verify(&[]).expect(1), &cases);
}

#[test]
fn a_malformed_declaration_says_what_to_write() {
    for (declaration, words) in [
        ("fn f();", "mod its_crate"),
        ("mod a { fn f() {} }", "end it with `;`"),
        ("mod a { fn f() }", "end it with `;`"),
        ("mod a;", "curly braces"),
        ("struct S;", "holds `mod` and `impl` blocks"),
        ("mod a { impl S {} }", "outside `mod`"),
        ("impl Clone for S { fn clone(&self) -> S; }", "only inherent functions"),
        ("impl S { type T = u8; }", "holds `mod` and `impl` blocks"),
        ("#[cfg(unix)] mod a {}", "cannot stand on a block"),
        ("mod a { #[fwyb(inline)] fn f(); }", "takes only `#[requires]`"),
        ("mod a { #[cfg(unix)] fn f(); }", "takes only `#[requires]`"),
        ("mod a { #[ensures] fn f(); }", "incomplete"),
        ("mod a { fn f(g: impl Fn()); }", "`impl Trait`"),
        ("mod a { async fn f(); }", "`async`"),
        ("mod a { fn f(&self); }", "`name: Type`"),
        ("mod a { fn f((a, b): (u8, u8)); }", "`name: Type`"),
        ("mod a { fn f(#[ghost] n: Int); }", "`name: Type`"),
        ("impl S { fn f(self: Box<Self>); }", "only `self`, `&self` and `&mut self`"),
    ] {
        let parsed = ids_syntax::parse::extern_spec(declaration.parse().unwrap());
        let error = parsed.err().expect(declaration).to_string();
        assert!(error.contains(words), "{declaration}: {error}");
    }
}
