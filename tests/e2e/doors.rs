//! Safe, unannotated code cannot break a verified structure, unless the closing list names the way.

use crate::harness::{Outcome, Scratch, text};

const STRUCTURE: &str = "use ids_runtime::prelude::*;

#[intrinsic]
#[lc(positive: self.key > 0)]
pub struct Node { key: i32, #[payload] value: u8, next: *mut Node }

#[intrinsic]
#[owns(set![self.node])]
#[invariant(present: self.node.key > 0)]
pub struct Holder { node: *mut Node }

#[intrinsic]
#[lc(ordered: self.next != nil ==> self.key < self.next.key)]
#[derive(Clone)]
pub struct Slot { key: i32, #[link] next: Option<usize> }

#[intrinsic]
pub struct Arena { #[arena] slots: Vec<Slot> }
";

fn verify(name: &str, more: &str) -> Outcome {
    Scratch::library(name, &format!("{STRUCTURE}{more}")).verify(&[])
}

/// The short name and the kind of each entry of the closing list.
fn listed(outcome: &Outcome) -> Vec<String> {
    let summary = outcome.events().pop().unwrap();
    let entry = |basis: &serde_json::Value| {
        format!("{} {}", text(&basis["kind"]), text(&basis["item"]).rsplit("::").next().unwrap())
    };
    let mut entries: Vec<String> =
        summary["rests_on"].as_array().unwrap().iter().map(entry).collect();
    entries.sort();
    entries.dedup();
    entries
}

#[test]
fn writes_from_unannotated_code_do_not_compile() {
    let attempts = [
        "pub fn a(x: &mut Holder, y: &mut Holder) { std::mem::swap(&mut x.node, &mut y.node) }",
        "pub fn b(x: &mut Arena) { x.slots.swap(0, 1) }",
        "pub fn c(x: &mut Arena) { x.slots[0] = x.slots[1].clone() }",
        "pub fn d(x: &mut Arena) { x.slots.pop(); }",
        "mod child { pub fn e(x: &mut super::Holder) { x.node = std::ptr::null_mut() } }",
        "pub fn f(x: &mut Node) { x.key = 0 }",
        "pub fn g(x: &Node) -> Node { Node { ..*x } }",
    ];
    let outcome = verify("doors_writes", &attempts.join("\n")).expect(4);
    let lines: Vec<_> =
        outcome.errors().iter().map(|error| error["spans"][0]["line_start"].clone()).collect();
    for (index, attempt) in attempts.iter().enumerate() {
        assert!(
            lines.contains(&(STRUCTURE.lines().count() + 1 + index).into()),
            "{attempt}\n{outcome}"
        );
    }
}

#[test]
fn what_cannot_be_closed_is_listed() {
    let outcome = verify(
        "doors_listed",
        "#[cfg(not(debug_assertions))]
        pub fn only_in_release(holder: &mut Holder) { holder.node = std::ptr::null_mut() }

        #[fwyb]
        impl Holder {
            pub fn tied(&mut self) -> &mut u8 { unsafe { &mut (*self.node).value } }
            #[requires(key > 0)]
            pub fn asks(&mut self, key: i32) { unsafe { (*self.node).key = key } }
            #[modifies(set![self.node])]
            pub fn through_shared(&self) { unsafe { (*self.node).key = 1 } }
        }

        #[fwyb]
        pub fn takes_a_pointer(node: *mut Node) {}

        #[fwyb]
        fn unbounded<'a>(node: *mut Node) -> Option<&'a Node> { unsafe { node.as_ref() } }",
    )
    .expect(0);
    let wanted = [
        "door Holder",
        "door through_shared",
        "door unbounded",
        "safe-requires asks",
        "safe-requires takes_a_pointer",
    ];
    assert_eq!(listed(&outcome), wanted, "{outcome}");
}

#[test]
fn a_private_precondition_is_listed_only_if_unverified_code_can_ignore_it() {
    let more = "#[fwyb] #[requires(n > 0)] fn proved(n: u8) -> u8 { n - 1 }
        #[fwyb] #[requires(n > 0)] fn called(n: u8) -> u8 { n - 1 }
        #[fwyb] #[requires(n > 0)] fn wrapped(n: u8) -> u8 { n - 1 }
        #[fwyb] #[requires(n > 0)] fn exported(n: u8) -> u8 { n - 1 }
        #[fwyb(inline)] fn wrapper(n: u8) -> u8 { wrapped(n) }
        #[fwyb(inline)] pub fn exporter(n: u8) -> u8 { exported(n) }
        #[fwyb] pub fn careful() -> u8 { proved(1) }
        pub fn careless() { called(0); wrapper(0); }";
    let outcome = verify("private_preconditions", more).expect(0);
    let wanted = ["safe-requires called", "safe-requires exported", "safe-requires wrapped"];
    assert_eq!(listed(&outcome), wanted, "{outcome}");
}

#[test]
fn each_form_of_conditional_code_is_listed() {
    let breaks = "pub fn breaks(holder: &mut Holder) { holder.node = std::ptr::null_mut() }";
    let forms = [
        format!("#[cfg_attr(debug_assertions, cfg(any()))] {breaks}"),
        format!("cfg_select! {{ debug_assertions => {{}} _ => {{ {breaks} }} }}"),
        "cfg_select! { debug_assertions => {} _ => { mod other; } }".to_owned(),
        "#[cfg_attr(debug_assertions, path = \"empty.rs\")] mod other;".to_owned(),
    ];
    for form in forms {
        let scratch = Scratch::library("doors_conditional", &format!("{STRUCTURE}{form}"));
        scratch.write("src/empty.rs", "");
        let outcome = scratch.verify(&[]).expect(0);
        assert!(listed(&outcome).contains(&"door Holder".to_owned()), "{form}\n{outcome}");
    }
    let inert = "#[cfg_attr(docsrs, doc(cfg(unix)))] pub fn ignores(_: &Holder) {}";
    assert_eq!(listed(&verify("doors_inert", inert).expect(0)), [""; 0]);
}

#[test]
fn a_conditional_module_is_listed_unless_the_run_checks_it() {
    let source = format!("{STRUCTURE}#[cfg(feature = \"extra\")] mod extra;");
    let scratch = Scratch::library("doors_feature", &source);
    scratch.extend_manifest("[features]\nextra = []\n");
    scratch.write("src/extra.rs", "#[ids_runtime::fwyb] pub fn more() {}");
    assert_eq!(listed(&scratch.verify(&[]).expect(0)).first().unwrap(), "door Arena");
    assert_eq!(listed(&scratch.verify(&["-F", "extra"]).expect(0)), [""; 0]);
}

#[test]
fn a_value_that_may_hide_the_owner_of_a_loose_node_is_listed() {
    let outcome = verify(
        "doors_hidden_owner",
        "macro_rules! declare { ($name:ident) => { pub struct $name(Holder); } }
        declare!(Hidden);
        pub struct Outer(Hidden);
        #[intrinsic] pub struct Plain(u8, String, Vec<f64>);
        #[intrinsic] pub struct Around(Option<Hidden>);
        #[intrinsic] pub struct Item<T> { #[payload] value: T, next: *mut Item<T> }

        #[fwyb] #[requires(node != nil)]
        unsafe fn by_macro(it: Hidden, node: *mut Node) -> i32 { drop(it); (*node).key }
        #[fwyb] unsafe fn in_a_field(it: Outer, node: *mut Node) {}
        #[fwyb] unsafe fn in_a_plain_type(it: &mut Around, node: &Node) {}
        #[fwyb] unsafe fn in_an_object(it: Box<dyn Send>, node: *mut Node) {}
        #[fwyb] unsafe fn in_a_parameter<T>(it: T, node: *mut Node) {}

        #[fwyb] unsafe fn seen_through(it: Plain, node: *mut Node) {}
        #[fwyb] unsafe fn stored<T>(value: T, item: *mut Item<T>) {}
        #[fwyb] fn owned(it: Hidden, holder: &mut Holder) {}",
    )
    .expect(0);
    let wanted = ["by_macro", "in_a_field", "in_a_parameter", "in_a_plain_type", "in_an_object"];
    assert_eq!(listed(&outcome), wanted.map(|name| format!("door {name}")), "{outcome}");
}

#[test]
fn code_that_may_reach_the_owner_of_a_loose_node_is_listed() {
    let outcome = verify(
        "doors_reached_owner",
        "use std::{cell::RefCell, collections::HashMap};
        thread_local!(static KEPT: RefCell<Option<Holder>> = RefCell::new(None));
        fn clear() { KEPT.take(); }
        pub struct Hasher(Holder);
        #[intrinsic] pub struct Item<T> { #[payload] value: T, next: *mut Item<T> }
        #[intrinsic] #[owns(set![self.item])] pub struct Items<T> { item: *mut Item<T> }
        pub struct Nested(Option<Items<Nested>>);
        #[intrinsic] pub struct Flat<T> { #[payload] value: T, next: *mut Flat<T> }
        #[intrinsic] #[owns(set![self.flat])] pub struct Flats<T> { flat: *mut Flat<T> }
        pub struct User(Flats<Hasher>);

        #[fwyb] fn clears() { clear() }
        #[fwyb] #[requires(node != nil)]
        pub unsafe fn in_a_static(node: *mut Node) -> i32 { clears(); (*node).key }
        #[fwyb] #[requires(node != nil)]
        pub unsafe fn in_a_hasher(map: HashMap<u8, u8, Hasher>, node: *mut Node) -> i32 {
            drop(map);
            (*node).key
        }
        #[fwyb] #[requires(item != nil)]
        unsafe fn in_the_contents<T>(value: T, item: *mut Item<T>) -> bool {
            drop(value);
            let next = (*item).next;
            true
        }

        #[fwyb] pub unsafe fn runs_nothing(node: *mut Node) {}
        #[fwyb] pub fn borrowed(node: &Node) { clears() }
        #[fwyb] pub unsafe fn never_nested<T>(value: T, flat: *mut Flat<T>) {}
        #[fwyb] pub unsafe fn with_its_owner(holder: &mut Holder, node: *mut Node) { clears() }
        #[fwyb] unsafe fn helper(node: *mut Node) { clears() }",
    )
    .expect(0);
    let mut doors = listed(&outcome);
    doors.retain(|entry| entry.starts_with("door"));
    assert_eq!(
        doors,
        ["door in_a_hasher", "door in_a_static", "door in_the_contents"],
        "{outcome}"
    );
}

#[test]
fn a_derive_that_could_call_a_restricted_function_is_listed() {
    let more = "#[fwyb(open)] fn reset(holder: &mut Holder) { holder.node = std::ptr::null_mut() }
        #[fwyb] fn harmless(holder: &mut Holder) {}";
    assert_eq!(listed(&verify("doors_no_derive", more).expect(0)), [""; 0]);

    let source = format!("{STRUCTURE}{more} #[derive(resets::Reset)] pub struct Any;");
    let scratch = Scratch::library("doors_derive", &source);
    scratch.extend_manifest("resets = { path = \"resets\" }\n");
    let package = "[package]\nname = \"resets\"\nedition = \"2024\"\n[lib]\nproc-macro = true\n";
    scratch.write("resets/Cargo.toml", package);
    scratch.write(
        "resets/src/lib.rs",
        r#"#[proc_macro_derive(Reset)]
        pub fn derive(_: proc_macro::TokenStream) -> proc_macro::TokenStream {
            "pub fn breaks(holder: &mut Holder) { reset(holder) }".parse().unwrap()
        }"#,
    );
    let outcome = scratch.verify(&[]).expect(0);
    assert_eq!(listed(&outcome), ["door reset"], "{outcome}");
}

#[test]
fn a_sealed_structure_lists_nothing() {
    let more =
        "#[cfg(test)] mod tests { fn peek(holder: &super::Holder) { let _ = holder.node; } }";
    assert_eq!(listed(&verify("doors_sealed", more).expect(0)), [""; 0]);
}

#[test]
fn an_arena_cannot_come_in_from_outside() {
    let more = "#[fwyb] pub fn adopt(slots: Vec<Slot>) -> Arena { Arena { slots } }";
    assert_eq!(verify("doors_arena", more).expect(1).status("adopt"), "failed");
}

#[test]
fn a_private_function_may_take_a_pointer_if_only_verified_code_calls_it() {
    let more = "#[fwyb] #[modifies(set![node])] fn proved(node: *mut Node) {}
        #[fwyb] #[modifies(set![node])] fn called(node: *mut Node) {}
        #[fwyb] pub fn careful(holder: &mut Holder) { proved(holder.node) }
        pub fn careless(holder: &Holder) { called(holder.node) }";
    let outcome = verify("private_pointers", more).expect(0);
    assert_eq!(listed(&outcome), ["door called", "safe-requires called"], "{outcome}");
}

/// Each module has a newtype whose `==` reads a node, and one way for other code to get a value.
#[test]
fn the_methods_of_a_pointer_newtype_are_proved_alone_if_other_code_can_get_one() {
    let ways = [
        ("confined", "#[intrinsic] struct Pair { hidden: Link0 } fn other(_: &Pair) {}"),
        ("by_name", "fn make() -> bool { Link1(std::ptr::null_mut()).0.is_null() }"),
        (
            "by_field",
            "#[intrinsic] struct Pair { one: Link2 } fn f(it: Pair) -> bool { it.one == it.one }",
        ),
        ("by_position", "#[intrinsic] struct Pair(u8, Link3);"),
        ("by_derive", "#[intrinsic] #[derive(PartialEq)] struct Pair { first: Link4 }"),
        (
            "by_result",
            "#[fwyb] fn null() -> Link5 { Link5(std::ptr::null_mut()) } fn f() -> bool { null() == null() }",
        ),
        (
            "by_trait",
            "#[fwyb] impl Default for Link6 { fn default() -> Self { Link6(std::ptr::null_mut()) } }",
        ),
        ("by_import", "use self::Link7 as Other;"),
        ("by_impl", "impl Link8 { fn same(&self) -> bool { self == self } }"),
        ("by_default", "struct Pick<T = Link9>(T);"),
        ("by_trait_default", "trait Pick<T = Link10> {}"),
    ];
    let module = |(number, (name, more))| {
        format!(
            "mod {name} {{ use super::*; #[intrinsic] struct Link{number}(*mut Node);
            #[fwyb(inline)] impl PartialEq for Link{number} {{
                fn eq(&self, other: &Self) -> bool {{ unsafe {{ (*self.0).key == (*other.0).key }} }}
            }}
            {more} }}\n"
        )
    };
    let modules: String = ways.into_iter().enumerate().map(module).collect();
    let outcome = verify("confined_newtypes", &modules).expect(1);
    let statuses = outcome.statuses();
    for (number, (name, _)) in ways.into_iter().enumerate() {
        let status = if number == 0 { "inline" } else { "failed" };
        let due = (format!("confined_newtypes::{name}::Link{number}::eq"), status.to_owned());
        assert!(statuses.contains(&due), "{due:?}: {outcome}");
    }
}
