//! Unannotated `unsafe` code is a door, and a crate with nothing open is said to be proved.

use std::collections::BTreeSet;

use crate::harness::{Outcome, PRELUDE, Scratch, bad, good, text};

const STRUCTURE: &str = "use ids_runtime::prelude::*;
#[intrinsic] #[lc(positive: self.key > 0)] pub struct Node { key: i32, next: *mut Node }
#[intrinsic] #[owns(set![self.node])] #[invariant(present: self.node.key > 0)]
pub struct Holder { node: *mut Node }
#[fwyb] impl Holder { pub fn key(&self) -> i32 { unsafe { (*self.node).key } } }
";

/// Exactly the items whose names start with `door` or `DOOR` are doors.
const UNSAFE: &str = r#"
pub fn door_block(it: &Holder) { unsafe { drop(Box::from_raw(it.node)) } }
pub unsafe fn door_unsafe_fn(_: *mut Node) {}
pub unsafe extern "C" fn door_extern(_: *mut Node) {}
unsafe extern "C" { pub safe fn door_foreign(_: *mut Node); pub fn declared(_: *mut Node); }
impl Holder { pub fn door_self(&self) { unsafe {} } pub fn new_len(&self) {} }
pub struct Wrapper(Option<Alias>);
type Alias = Box<Renamed>;
use Holder as Renamed;
pub fn door_field(_: &Wrapper) { unsafe {} }
pub fn door_body(at: usize) { unsafe { drop(Box::from_raw(at as *mut Node)) } }
fn address() -> usize { std::ptr::null::<Node>() as usize }
pub fn door_callee() { unsafe { *(address() as *mut u8) = 0 } }
pub struct Registry;
impl Registry { fn new() -> *mut Node { std::ptr::null_mut() } }
pub fn door_method() { unsafe { Registry::new().cast::<u8>().write(0) } }
pub fn door_generic<'a, T>(it: &'a mut T) { unsafe { std::ptr::from_mut(it).write_bytes(0, 1) } }
pub fn door_anonymous(_: &mut impl Sized) -> impl Sized { unsafe {} }
pub fn door_object(_: &mut dyn std::any::Any) { unsafe {} }
pub trait Wipe { fn door_default(&mut self) { unsafe {} } unsafe fn required(_: &Node); }
pub fn outer() { fn door_nested(_: &Node) { unsafe {} } }
#[fwyb(trusted)] pub fn vouched() { unsafe {} fn door_in_annotated(_: &Node) { unsafe {} } }
pub static DOOR_STATIC: fn(&Holder) = |_| unsafe {};
pub const DOOR_CONST: fn(&Holder) = if true { |_| {} } else { |_| unsafe {} };
thread_local!(static DOOR_LOCAL: fn(&Holder) = |_| unsafe {});
macro_rules! door_macro { ($it:expr) => { unsafe { drop(Box::from_raw($it)) } } }
macro_rules! make { () => { pub fn door_made(_: &Holder) { unsafe {} } } }
make!();
macro_rules! items { ($($item:item)*) => { $($item)* } }
items! { pub fn door_argument(_: &Holder) { unsafe {} } }
pub fn door_in_call(it: &Holder) { assert!(unsafe { (*it.node).key > 0 }) }
macro_rules! declare { ($name:ident) => { pub struct $name(Holder); } }
declare!(Hidden);
pub fn door_hidden(_: &Hidden) { unsafe {} }
macro_rules! maybe { ($(#[$a:meta])* $f:ident) => { $(#[$a])* pub unsafe fn $f(_: &Holder) {} } }
maybe!(#[fwyb] annotated);
maybe!(unannotated);
pub fn door_after_test(it: &Holder, n: u8) { match n { #[cfg(test)] 0 => (), _ => unsafe {} } }
#[cfg(not(test))] pub fn door_not_test(_: &Node) { unsafe {} }
pub struct Key; impl std::ops::Add<Key> for u8 { type Output = *mut Node; fn add(self, _: Key) -> *mut Node { todo!() } }
pub fn door_operator() { unsafe { drop(Box::from_raw(1 + Key)) } }
pub struct Lock; type Bolt = Lock; impl std::ops::Neg for Bolt { type Output = *mut Node; fn neg(self) -> *mut Node { todo!() } }
pub fn door_impl_for_alias() { unsafe { drop(Box::from_raw(-Lock)) } }
mod file;

pub fn bytes<'a>(all: &'a [u8]) -> u8 { let _ = Vec::<u8>::new(); unsafe { *all.get_unchecked(0) } }
pub fn safe(_: &Holder, _: unsafe fn(*mut Node)) { let _ = "unsafe {}"; }
unsafe impl Send for Holder {}
#[unsafe(no_mangle)] pub fn exported(_: &Holder) {}
#[fwyb] pub unsafe fn proved(_: &Holder) { unsafe {} }
macro_rules! proved { ($f:ident) => { #[fwyb] pub unsafe fn $f(_: &Holder) {} } }
proved!(by_macro);
#[cfg(test)] mod tests { fn peek(_: &super::Holder) { unsafe {} } }
#[cfg(all(test, unix))] #[inline] pub unsafe fn helper<A, B>(_: &Holder) { unsafe {} }
#[test] fn test() { let _: Holder = unsafe { std::mem::zeroed() }; }
"#;

/// The items, without the crate's name, of the doors whose detail has this text.
fn doors(outcome: &Outcome, detail: &str) -> BTreeSet<String> {
    let summary = outcome.events().pop().unwrap();
    let entries = summary["rests_on"].as_array().unwrap().iter();
    let doors = entries.filter(|it| it["kind"] == "door" && text(&it["detail"]).contains(detail));
    doors.map(|it| text(&it["item"]).split_once("::").unwrap_or_default().1.to_owned()).collect()
}

fn is_proved(outcome: &Outcome) -> bool {
    outcome.with_reason("ids-summary")[0]["safe_api_proved"].as_bool().unwrap()
}

#[test]
fn unsafe_code_that_can_reach_a_node_is_listed() {
    let scratch = Scratch::library("unsafe_listed", &format!("{STRUCTURE}{UNSAFE}"));
    scratch.write("src/file.rs", "pub fn door_file(_: &super::Node) { unsafe {} }");
    let outcome = scratch.verify(&[]).expect(0);
    let listed = doors(&outcome, "unannotated `unsafe`");
    let short = |path: &String| path.trim_end_matches('!').rsplit("::").next().unwrap().to_owned();
    let names = UNSAFE.split(|c: char| !c.is_alphanumeric() && c != '_');
    let wanted = names.filter(|name| name.to_lowercase().starts_with("door"));
    let wanted: BTreeSet<_> = wanted.chain(["door_file", "$f"]).map(String::from).collect();
    assert_eq!(listed.iter().map(short).collect::<BTreeSet<_>>(), wanted);
    for path in ["Holder::door_self", "file::door_file", "outer::door_nested", "maybe!::$f"] {
        assert!(listed.contains(path), "{path}: {listed:?}");
    }
    assert!(!listed.contains("proved!::$f"), "{listed:?}");
}

#[test]
fn a_call_that_may_be_of_an_annotated_unsafe_function_is_listed() {
    let source = "use ids_runtime::prelude::*;
#[intrinsic] pub struct Count { n: u8 }
#[fwyb] impl Count { #[requires(self.n > 0)] unsafe fn pop(&self) -> u8 { self.n - 1 } }
#[fwyb] #[requires(n > 0)] unsafe fn less(n: u8) -> u8 { n - 1 }
const LESS: unsafe fn(u8) -> u8 = less;
macro_rules! import { () => { use self::less as fewer; } }
import!();
fn plain() {}
mod far { pub fn harmless(n: u8) -> u8 { n } }
use far::*;
macro_rules! hide { ($name:ident) => { use self::less as $name; } }
hide!(harmless);
#[fwyb] pub fn by_hiding() -> u8 { unsafe { harmless(0) } }
#[fwyb] pub fn by_deref(it: &std::rc::Rc<Count>) -> u8 { unsafe { it.pop() } }
#[fwyb] pub fn by_pointer() -> u8 { unsafe { LESS(0) } }
#[fwyb] pub fn by_import() -> u8 { unsafe { fewer(0) } }
#[fwyb] pub fn directly(all: &mut Vec<String>) -> u8 { all.pop(); plain(); unsafe { less(1) } }
";
    let outcome = Scratch::library("unsafe_callees", source).verify(&[]).expect(0);
    let wanted = ["by_deref", "by_hiding", "by_import", "by_pointer"].map(String::from);
    assert_eq!(doors(&outcome, "may be an annotated `unsafe` function"), wanted.into());
}

#[test]
fn a_denied_door_is_an_error_at_its_function_even_in_a_crate_without_annotations() {
    let scratch = Scratch::library("unsafe_denied", STRUCTURE);
    let main =
        "use unsafe_denied::Holder;\nfn main() { let _: Holder = unsafe { std::mem::zeroed() }; }";
    scratch.write("src/main.rs", main);
    assert!(is_proved(&scratch.verify(&["--strict", "--lib"]).expect(0)));
    assert!(!is_proved(&scratch.verify(&[]).expect(0)));
    let outcome = scratch.verify(&["--strict"]).expect(1);
    let span = &outcome.errors()[0]["spans"][0];
    assert_eq!((text(&span["file_name"]), &span["line_start"]), ("src/main.rs".into(), &2.into()));
    assert_eq!(outcome.with_reason("ids-summary")[0]["failed"], 0);
}

#[test]
fn a_file_that_cannot_be_searched_is_listed_and_data_is_not() {
    let more = "mod deep;
        #[doc = include_str!(\"notes.md\")] pub fn documented() {}
        pub fn door(it: &Holder) -> i32 { include!(\"value.in\") }
        include!(\"items.in\");";
    let scratch = Scratch::library("unsafe_unread", &format!("{STRUCTURE}{more}"));
    let (open, close) = ("(".repeat(210), ")".repeat(210));
    scratch.write("src/deep.rs", format!("pub fn deep() -> u8 {{ {open}1{close} }}"));
    scratch.write("src/notes.md", "It's not Rust (cfg, unsafe { Holder }.");
    scratch.write("src/value.in", "1 + 1");
    scratch.write("src/items.in", "pub fn included(_: &Holder) { unsafe {} }");
    let outcome = scratch.verify(&[]).expect(0);
    assert_eq!(doors(&outcome, ""), ["deep", "included"].map(String::from).into(), "{outcome}");
    assert_eq!(doors(&outcome, "src/deep.rs does not parse").len(), 1);
}

#[test]
fn the_safe_api_is_proved_only_if_nothing_is_open() {
    const LINE: &str = "The crate's safe API is proved.";
    let whole = format!("{STRUCTURE}fn plain() {{}} #[fwyb] pub fn calls() {{ plain() }}");
    let scratch = Scratch::library("safe_api", &whole);
    assert!(is_proved(&scratch.verify(&[]).expect(0)));
    assert!(scratch.run(&["-q"]).expect(0).stdout.lines().any(|line| line == LINE));
    for args in [&["calls"][..], &["safe_api"], &["--shard", "1/1"], &["--list"]] {
        assert!(!is_proved(&scratch.verify(args).expect(0)), "{args:?}");
    }
    assert!(!is_proved(&scratch.verify(&["--deny", "unannotated-call"]).expect(1)));
    assert!(!is_proved(&scratch.verify(&["nothing"]).expect(2)));
    for (more, code) in [(bad("wrong"), 1), ("#[fwyb(trusted)] pub fn vouched() {}".into(), 0)] {
        scratch.write("src/lib.rs", format!("{PRELUDE}{}{more}", good("right", 1)));
        assert!(!scratch.run(&[]).expect(code).stdout.contains("safe API"));
    }
}
