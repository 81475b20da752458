//! The programs of `tests/false_proofs`, which go wrong when they run, and their right twins.

use std::fs;

use crate::harness::{Scratch, workspace};
use crate::verdicts::verify_modules;

struct Case {
    name: String,
    source: String,
    rejected: Vec<String>,
    twin: String,
}

fn cases() -> Vec<Case> {
    let folder = workspace().join("tests/false_proofs");
    let table: toml::Table =
        fs::read_to_string(folder.join("cases.toml")).unwrap().parse().unwrap();
    assert_eq!(table.len() + 1, fs::read_dir(&folder).unwrap().count(), "each program is listed");
    let texts = |list: &toml::Value| -> Vec<String> {
        list.as_array().unwrap().iter().map(|text| text.as_str().unwrap().to_owned()).collect()
    };
    let case = |(name, entry): (String, toml::Value)| {
        let source = fs::read_to_string(folder.join(format!("{name}.rs"))).unwrap();
        let mut twin = source.clone();
        for edit in entry["twin"].as_array().unwrap().iter().map(texts) {
            assert_eq!(twin.matches(&edit[0]).count(), 1, "{name}: {}", edit[0]);
            twin = twin.replace(&edit[0], &edit[1]);
        }
        Case { name, source, rejected: texts(&entry["rejected"]), twin }
    };
    table.into_iter().map(case).collect()
}

#[test]
fn each_wrong_program_is_rejected_at_the_item_at_fault() {
    let cases = cases();
    let modules: Vec<_> = cases.iter().map(|it| (it.name.clone(), it.source.clone())).collect();
    let outcome = verify_modules("false_proofs", &modules).expect(1);
    for case in &cases {
        for item in &case.rejected {
            let status = outcome.status(&format!("{}::{item}", case.name));
            assert!(
                ["failed", "unsupported"].contains(&&*status),
                "{}: {item} is {status}",
                case.name
            );
        }
    }
}

#[test]
fn each_right_twin_verifies() {
    let twins: Vec<_> = cases().into_iter().map(|it| (it.name, it.twin)).collect();
    verify_modules("right_twins", &twins).expect(0);
}

/// One such `impl` or `where` clause counts for the whole crate, so each has a crate of its own.
#[test]
fn a_standard_trait_for_one_lifetime_may_keep_a_reference() {
    let verdict = |name: &str, rest: &str| {
        let source = format!(
            "use ids_runtime::prelude::*;
use std::fmt::{{Display, Formatter, Result}};
#[intrinsic] #[lc(positive: self.key > 0)] pub struct Cell<T> {{ key: i32, #[payload] value: T }}
#[intrinsic] #[owns(set![self.cell])] #[invariant(present: self.cell.key > 0)]
pub struct Holder<T> {{ cell: *mut Cell<T> }}
pub struct Key;
{rest}"
        );
        Scratch::library(name, &source).verify(&[]).status("put")
    };
    let printed = |ty: &str| {
        format!(
            "impl Display for {ty} {{ fn fmt(&self, _: &mut Formatter) -> Result {{ Ok(()) }} }}
#[fwyb] pub fn put(it: &Holder<Key>) {{ println!(\"{{}}\", unsafe {{ &(*it.cell).value }}); }}"
        )
    };
    assert_eq!(verdict("printed_briefly", &printed("Key")), "verified");
    assert_eq!(verdict("printed_for_ever", &printed("&'static Key")), "unsupported");
    for (name, bound, use_of_it) in [
        ("compared", "PartialEq", "value == value"),
        ("negated", "std::ops::Not<Output = bool>", "!value"),
    ] {
        let put = format!(
            "#[fwyb] pub fn put<T: 'static>(it: &Holder<T>) -> bool where &'static T: {bound} {{
    let value: &'static T = unsafe {{ &(*it.cell).value }};
    {use_of_it}
}}"
        );
        assert_eq!(verdict(name, &put), "unsupported", "{name}");
    }
}

/// An `impl` inside a body counts for every generic type of its crate.
#[test]
fn a_rival_of_a_derive_may_stand_inside_a_body() {
    let verdict = |name: &str, rival: &str| {
        let source = format!(
            "use ids_runtime::prelude::*;
#[intrinsic] pub struct Tag;
#[intrinsic] #[derive(Clone)] pub struct Count<T> {{ n: u8, tag: std::marker::PhantomData<T> }}
#[intrinsic] #[derive(Clone)] #[invariant(positive: self.count.n > 0)]
pub struct Started {{ count: Count<Tag> }}
{rival}"
        );
        Scratch::library(name, &source).verify(&[]).status("Started")
    };
    let body = "for Count<Tag> { fn clone(&self) -> Self { Count { n: 0, tag: self.tag } } }";
    let none = "impl Clone for Tag { fn clone(&self) -> Tag { Tag } }";
    assert_eq!(verdict("no_rival", none), "verified");
    assert_eq!(verdict("inner_rival", &format!("pub fn hide() {{ impl Clone {body} }}")), "failed");
    let renamed = format!("const _: () = {{ use Clone as Twin; impl Twin {body} }};");
    assert_eq!(verdict("renamed_rival", &renamed), "failed");
}
