//! `--deny`, `--strict`, and their settings in the manifest.

use crate::harness::{Outcome, PRELUDE, Scratch, good, manifest, text};

/// One item for each kind that belongs to a selected item, under the name in [`KINDS`].
const SOURCE: &str = "use ids_runtime::prelude::*;
#[intrinsic] #[invariant(positive: self.n > 0)] pub struct Pos { n: i32 }
#[cfg(windows)] pub fn elsewhere(_: &mut Pos) {}
fn plain() {}
#[fwyb(trusted)] #[ensures(result < 9)] fn oracle() -> u8 { 1 }
#[fwyb] pub fn believer() -> u8 { oracle() + 1 }
#[fwyb] pub fn hopeful(n: u8) -> u8 { assume!(n < 9); n + 1 }
#[fwyb] #[requires(n > 0)] pub fn demanding(n: u8) -> u8 { n - 1 }
#[fwyb] pub fn caller() { plain() }
#[fwyb] pub unsafe fn reader(it: std::mem::MaybeUninit<u8>) -> u8 { unsafe { it.assume_init() } }
#[fwyb] pub fn summer(all: &[u8]) -> bool { all.iter().any(|it| it + 1 > 7) }
#[fwyb] pub fn helper() {}
#[fwyb] pub fn user() { helper() }
";

const KINDS: [(&str, &str); 7] = [
    ("door", "Pos"),
    ("trusted", "oracle"),
    ("assumption", "hopeful"),
    ("safe-requires", "demanding"),
    ("unannotated-call", "caller"),
    ("maybe-uninit", "reader"),
    ("unread", "summer"),
];

const STRICT: [&str; 6] = ["Pos", "oracle", "hopeful", "demanding", "reader", "summer"];

/// The short names of the failed items, which the summary must count.
fn failed(outcome: &Outcome) -> Vec<String> {
    let failed = outcome.statuses().into_iter().filter(|(_, status)| status == "failed");
    let names = Vec::from_iter(failed.map(|(item, _)| item.rsplit("::").next().unwrap().into()));
    assert_eq!(outcome.with_reason("ids-summary")[0]["failed"], names.len(), "{outcome}");
    names
}

#[test]
fn a_denied_kind_fails_its_items_even_from_the_cache() {
    let scratch = Scratch::library("deny_kinds", SOURCE);
    let listed = |outcome: &Outcome| outcome.with_reason("ids-summary")[0]["rests_on"].clone();
    let allowed = scratch.verify(&[]).expect(0);
    for (kind, item) in KINDS {
        let outcome = scratch.verify(&["--deny", kind]).expect(1);
        // What is not read is also a call of unannotated code.
        let also = (kind == "unannotated-call").then_some("summer");
        assert_eq!(failed(&outcome), Vec::from_iter([item].into_iter().chain(also)), "{outcome}");
        assert_eq!(listed(&outcome), listed(&allowed));
        let events = outcome.events();
        let error = events.iter().position(|it| it["reason"] == "compiler-message").unwrap();
        assert!(text(&events[error]["message"]["rendered"]).contains(&format!("`--deny {kind}`")));
        assert_eq!(events[error + 1]["status"], "failed", "{outcome}");
    }
    let several = scratch.verify(&["--deny", "door,trusted", "--deny=assumption"]).expect(1);
    assert_eq!(failed(&several), ["Pos", "oracle", "hopeful"]);
    assert_eq!(failed(&scratch.verify(&["--strict"]).expect(1)), STRICT);
    scratch.verify(&["--deny", "not-selected"]).expect(0);
    scratch.verify(&["--strict", "caller", "user"]).expect(0);
    let stderr = scratch.run(&["--deny", "doors"]).expect(2).stderr;
    assert!(stderr.contains("the kinds are trusted, assumption"), "{stderr}");
}

#[test]
fn an_entry_of_no_selected_item_is_still_an_error() {
    let scratch = Scratch::library("deny_unselected", SOURCE);
    for args in [["--deny", "not-selected", "user"], ["--deny", "trusted", "believer"]] {
        let outcome = scratch.verify(&args).expect(1);
        assert_eq!((failed(&outcome).len(), outcome.errors().len()), (0, 1), "{outcome}");
    }
}

#[test]
fn deny_trusted_changes_no_status_and_repeats_no_error() {
    let scratch = Scratch::library("deny_trusted", SOURCE);
    let outcome = scratch.verify(&["--deny-trusted"]).expect(1);
    assert_eq!((failed(&outcome).len(), outcome.errors().len()), (0, 2), "{outcome}");
    assert_eq!(outcome.errors()[1]["message"], "`deny_trusted::hopeful` makes an assumption");
    let both = scratch.verify(&["--deny-trusted", "--deny", "trusted"]).expect(1);
    assert_eq!((failed(&both).len(), both.errors().len()), (1, 2), "{both}");
}

#[test]
fn the_manifest_adds_to_the_flags_and_its_mistakes_are_named() {
    let scratch = Scratch::library("deny_manifest", SOURCE);
    let set = |text: &str| scratch.extend_manifest(&format!("[package.metadata.ids]\n{text}\n"));
    set("deny = [\"door\"]\nstrict = false");
    assert_eq!(failed(&scratch.verify(&["--deny", "trusted"]).expect(1)), ["Pos", "oracle"]);
    set("strict = true");
    assert_eq!(failed(&scratch.verify(&[]).expect(1)), STRICT);
    for (setting, cause) in [
        ("stict = true", "unknown key `stict`"),
        ("strict = \"yes\"", "`strict` must be `true` or `false`"),
        ("deny = \"door\"", "`deny` must be a list of strings"),
        ("deny = [1]", "`deny` must be a list of strings"),
        ("deny = [\"doors\"]", "`doors` is no kind"),
    ] {
        set(setting);
        let stderr = scratch.verify(&[]).expect(2).stderr;
        assert!(stderr.contains("deny_manifest/Cargo.toml") && stderr.contains(cause), "{stderr}");
    }
    scratch.extend_manifest("[package.metadata]\nids = true\n");
    assert!(scratch.verify(&[]).expect(2).stderr.contains("must be a table"));
}

#[test]
fn a_manifest_speaks_for_its_own_package() {
    let scratch = Scratch::new("deny_members");
    scratch.write("Cargo.toml", "[workspace]\nresolver = \"3\"\nmembers = [\"lax\", \"firm\"]\n");
    let oracle = "#[fwyb(trusted)] pub fn oracle() {}";
    scratch.write("lax/Cargo.toml", manifest("lax"));
    scratch.write("lax/src/lib.rs", format!("{PRELUDE}{oracle}"));
    let strict = "lax = { path = \"../lax\" }\n[package.metadata.ids]\nstrict = true\n";
    scratch.write("firm/Cargo.toml", manifest("firm") + strict);
    let with = |code: &str| {
        scratch.write("firm/src/lib.rs", format!("{PRELUDE}{code}"));
        scratch.verify(&["--workspace"])
    };
    with(&good("f", 1)).expect(0);
    assert_eq!(failed(&with("#[fwyb(trusted)] pub fn own() {}").expect(1)), ["own"]);
    let resting = with("#[fwyb] pub fn f() { lax::oracle() }").expect(1);
    assert_eq!((failed(&resting).len(), resting.errors().len()), (0, 1), "{resting}");
}
