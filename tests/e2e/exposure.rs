//! Unannotated code may not use a function that is for `#[fwyb]` callers only.

use crate::harness::{Outcome, Scratch, primary_spans};

const SOURCE: &str = "#![allow(deprecated)]
use ids_runtime::prelude::*;

#[intrinsic]
#[invariant(ordered: self.low <= self.high)]
pub struct Range<T> { low: i32, high: i32, #[payload] tag: T }

impl<T> Range<T> {
    #[fwyb(open)] fn called(&mut self) { self.low = 1; }
    #[fwyb(open)] fn named(&mut self) { self.low = 2; }
    #[fwyb(open)] fn expanded(&mut self) { self.low = 3; }
    #[fwyb(open)] fn kept(&mut self) { self.low = 4; }
    #[fwyb(trusted)] pub fn vouched(&mut self) { self.kept(); }
}

#[fwyb(open)] fn renamed(range: &mut Range<u8>) { range.low = 5; }
#[fwyb(open)] fn imported(range: &mut Range<u8>) { range.low = 6; }
#[fwyb(open)] fn called(range: &mut Range<u8>) { range.low = 7; }

mod child {
    use super::{Range, imported, renamed as alias};
    macro_rules! expand { ($range:expr) => { $range.expanded() } } // here
    pub fn outside(range: &mut Range<u8>) {
        range.called(); // here
        let _ = Range::<u8>::named; // here
        alias(range); // here
        expand!(range);
    }
}
";

#[test]
fn each_use_fails_the_function_and_an_import_alone_does_not() {
    let outcome = Scratch::library("exposure", SOURCE).verify(&[]).expect(1);
    let failed = outcome.statuses().into_iter().filter(|(_, status)| status == "failed");
    let failed: Vec<String> = failed.map(|(item, _)| item.replace("exposure::", "")).collect();
    assert_eq!(
        failed,
        ["Range::called", "Range::named", "Range::expanded", "renamed"],
        "{outcome}"
    );
    for error in outcome.errors() {
        assert_eq!(error["code"]["code"], "IDS19");
        let line = primary_spans(&error).next().unwrap()["line_start"].as_u64().unwrap();
        assert!(SOURCE.lines().nth(line as usize - 1).unwrap().ends_with("// here"), "{outcome}");
    }
}

/// An owner, for functions that are made by [`setter`].
pub const POSITIVE: &str = "use ids_runtime::prelude::*;
#[intrinsic] #[invariant(positive: self.n > 0)] pub struct Pos { n: i32 }
";

/// A function that is for `#[fwyb]` callers only.
pub fn setter(name: &str) -> String {
    format!("#[fwyb(inline)] const fn {name}(p: &mut Pos, n: i32) {{ p.n = n; }}\n")
}

fn failed(outcome: &Outcome) -> Vec<String> {
    let failed = outcome.statuses().into_iter().filter(|(_, status)| status == "failed");
    failed.map(|(item, _)| item.rsplit("::").next().unwrap().to_owned()).collect()
}

/// Each case uses a setter of its own. In its right twin, `SECOND` annotates the function that
/// shares text with an annotated one, `WRONG` removes a module, and `NESTED` is no use any more.
const SHARED_PLACES: [(&str, &str); 11] = [
    (
        "by_macro",
        "macro_rules! make { ($(#[$a:meta])* $f:ident) => {
            $(#[$a])* pub fn $f(p: &mut Pos) { by_macro(p, 2); }
        } }
        make!(#[fwyb] a1); make!(SECOND a2);",
    ),
    (
        "repeated",
        "macro_rules! twice { ($p:ident $body:block) => {
            #[fwyb] pub fn b1($p: &mut Pos) $body
            SECOND pub fn b2($p: &mut Pos) $body
            #[fwyb] pub fn b3($p: &mut Pos) $body
        } }
        twice!(p { repeated(p, 2); });",
    ),
    (
        "whole_item",
        "macro_rules! both { ($($item:tt)*) => {
            WRONG pub mod c1 { use super::*; $($item)* }
            pub mod c2 { use super::*; #[fwyb] $($item)* }
        } }
        both!(pub fn c(p: &mut crate::Pos) { crate::whole_item(p, 2); });",
    ),
    (
        "kept_body",
        "macro_rules! constant { ($(#[$a:meta])* $f:ident) => {
            $(#[$a])* pub const fn $f(p: &mut Pos) { kept_body(p, 2); }
        } }
        constant!(#[fwyb] d1); constant!(SECOND d2);",
    ),
    (
        "included",
        "pub mod e1 { use super::*; use fwyb as maybe; include!(\"included.rs\"); }
        WRONG pub mod e2 { use super::*; use inert::inert as maybe; include!(\"included.rs\"); }",
    ),
    (
        "by_path",
        "#[path = \".\"] pub mod f1 { use super::{Pos, by_path, fwyb as maybe}; pub mod shared; }
        WRONG #[path = \".\"]
        pub mod f2 { use super::{Pos, by_path}; use inert::inert as maybe; pub mod shared; }",
    ),
    (
        "nested_fn",
        "#[fwyb(trusted)] pub fn g(p: &mut Pos) {
            impl Pos { pub fn clear(p: &mut Pos) { NESTED } }
            nested_fn(p, 1);
        }",
    ),
    (
        "nested_static",
        "#[fwyb(trusted)] pub fn h(p: &mut Pos) -> fn(&mut Pos) {
            static CLEAR: fn(&mut Pos) = if true { |_| {} } else { |p| { NESTED } };
            let _: &'static str = { nested_static(p, 1); \"\" };
            CLEAR
        }",
    ),
    (
        "nested_const",
        "#[fwyb(trusted)] pub fn i(p: &mut Pos) -> fn(&mut Pos) {
            const CLEAR: fn(&mut Pos) = |p| { NESTED };
            assert!({ nested_const(p, 1); true });
            CLEAR
        }",
    ),
    (
        "nested_by_macro",
        "macro_rules! method { ($p:ident $body:block) => {
            impl Pos { pub fn reset($p: &mut Pos) $body }
        } }
        #[fwyb(trusted)] pub fn j(p: &mut Pos) { fn other() {} method!(p { NESTED }); }",
    ),
    (
        "aliased",
        "use aliased as first; use first as second;
        macro_rules! alias { ($(#[$a:meta])* $f:ident) => {
            $(#[$a])* pub fn $f(p: &mut Pos) { second(p, 2); crate::first(p, 3); }
        } }
        alias!(#[fwyb] k1); alias!(SECOND k2);",
    ),
];

fn shared_places(name: &str, is_right: bool) -> Scratch {
    let mut source = POSITIVE.to_owned();
    for (used, case) in SHARED_PLACES {
        let (second, wrong, nested) = match is_right {
            true => ("#[fwyb]", "#[cfg(any())]", String::new()),
            false => ("", "", format!("{used}(p, 0);")),
        };
        let case = case.replace("SECOND", second).replace("WRONG", wrong);
        source += &format!("{}{}\n", setter(used), case.replace("NESTED", &nested));
    }
    let scratch = Scratch::library(name, &source);
    scratch.write("src/included.rs", "#[maybe] pub fn e(p: &mut Pos) { included(p, 2); }");
    let shared = "use super::{Pos, by_path, maybe};
        #[maybe] pub fn f(p: &mut Pos) { by_path(p, 2); }";
    scratch.write("src/shared.rs", shared);
    scratch.extend_manifest("inert = { path = \"inert\" }\n");
    let package = "[package]\nname = \"inert\"\nedition = \"2024\"\n[lib]\nproc-macro = true\n";
    scratch.write("inert/Cargo.toml", package);
    let inert = "use proc_macro::TokenStream;
        #[proc_macro_attribute]
        pub fn inert(_: TokenStream, item: TokenStream) -> TokenStream { item }";
    scratch.write("inert/src/lib.rs", inert);
    scratch
}

#[test]
fn a_use_is_not_excused_by_standing_where_annotated_code_stands() {
    let scratch = shared_places("exposure_shared", false);
    let outcome = scratch.verify(&[]).expect(1);
    assert_eq!(failed(&outcome), SHARED_PLACES.map(|(used, _)| used), "{outcome}");
    assert!(outcome.errors().iter().all(|error| error["code"]["code"] == "IDS19"), "{outcome}");
    // In this form, a marked and an unmarked use at one place read the same.
    let short = scratch.run(&["--message-format", "short"]).expect(1);
    assert_eq!(short.stderr.matches("error[IDS19]").count(), outcome.errors().len(), "{short}");
}

#[test]
fn annotated_functions_may_share_their_text() {
    shared_places("exposure_shared_twin", true).verify(&[]).expect(0);
}

#[test]
fn annotated_code_may_use_a_restricted_function_in_every_form() {
    let more = "#[fwyb] impl Pos {
            #[fwyb(inline)] fn n(&mut self, n: i32) -> bool { self.n = n; true }
            pub fn method(&mut self, n: i32) { if n > 0 { self.n(n); } }
            pub fn paths(&mut self) { Self::n(self, 1); Pos::n(self, 2); crate::set(self, 3); }
            pub fn in_a_macro(&mut self) { assert!(self.n(1)); }
            pub const fn constant(&mut self) { if !(false) { set(self, 1); } }
        }
        macro_rules! make { ($n:ident) => {
            #[fwyb] pub fn hygienic(p: &mut Pos, $n: i32) { if $n > 0 { p.n($n); } }
        } }
        make!(n);
        #[intrinsic] #[invariant(positive: self.n > 0)]
        pub struct Tagged<T> { n: i32, #[payload] tag: T }
        #[fwyb] impl<T: Ord> Tagged<T> {
            #[fwyb(inline)] fn put(&mut self, n: i32) { self.n = n; }
            pub fn generic(&mut self) { self.put(1); Self::put(self, 2); Tagged::put(self, 3); }
        }";
    let source = format!("{POSITIVE}{}{more}", setter("set"));
    Scratch::library("exposure_forms", &source).verify(&[]).expect(0);
}

#[test]
fn a_marked_name_is_still_confirmed() {
    let more = "pub mod child {
            use super::*;
            macro_rules! hide { () => { fn set(_: &mut Pos, _: i32) {} } }
            hide!();
            #[fwyb] #[ensures(p.n == 2)] pub fn two(p: &mut Pos) { set(p, 2); }
        }";
    let source = format!("{POSITIVE}{}{more}", setter("set"));
    let outcome = Scratch::library("exposure_hidden", &source).verify(&[]).expect(1);
    assert_eq!(outcome.status("two"), "unsupported", "{outcome}");
    assert!(outcome.stdout.contains("`set` is not `crate::set` here"), "{outcome}");
}

#[test]
fn a_call_that_the_verifier_takes_for_an_unannotated_one_is_not_excused() {
    let source = "use ids_runtime::prelude::*;
        #[intrinsic] #[lc(positive: self.key > 0)] pub struct Node { key: i32, next: *mut Node }
        #[fwyb(inline)] fn read(is_null: bool) -> i32 {
            let node: *mut Node = std::ptr::null_mut();
            if is_null { unsafe { (*node).key } } else { 0 }
        }
        macro_rules! hidden { ($($item:tt)*) => { pub mod m { use super::*; #[fwyb] $($item)* } } }";
    let run = |call: &str| {
        let source = format!("{source} hidden!(pub fn caller() -> i32 {{ {call} }});");
        Scratch::library("exposure_unknown", &source).verify(&[])
    };
    assert_eq!(failed(&run("read(true)").expect(1)), ["read"]);
    run("crate::read(false)").expect(0);
}
