//! The declarations of the standard library's traits, as far as typing needs them.

use std::rc::Rc;

use super::TraitRef;
use crate::types::Ty;
use crate::types::index::Def;

/// Each trait's path, and what follows its name in its declaration.
const DECLARATIONS: [(&str, &str); 20] = [
    ("borrow::Borrow", "<Q> { fn borrow(&self) -> &Q; }"),
    ("borrow::BorrowMut", "<Q>: core::borrow::Borrow<Q> { fn borrow_mut(&mut self) -> &mut Q; }"),
    ("clone::Clone", "{ fn clone(&self) -> Self; }"),
    ("cmp::Eq", ": PartialEq {}"),
    ("cmp::Ord", ": Eq + PartialOrd {}"),
    ("cmp::PartialEq", "<R> { fn eq(&self, other: &R) -> bool; fn ne(&self, other: &R) -> bool; }"),
    (
        "cmp::PartialOrd",
        "<R>: PartialEq {
            fn partial_cmp(&self, other: &R) -> Option<core::cmp::Ordering>;
            fn lt(&self, other: &R) -> bool;
            fn le(&self, other: &R) -> bool;
            fn gt(&self, other: &R) -> bool;
            fn ge(&self, other: &R) -> bool;
        }",
    ),
    ("convert::AsMut", "<T> { fn as_mut(&mut self) -> &mut T; }"),
    ("convert::AsRef", "<T> { fn as_ref(&self) -> &T; }"),
    ("convert::From", "<T> { fn from(value: T) -> Self; }"),
    ("convert::Into", "<T> { fn into(self) -> T; }"),
    ("default::Default", "{ fn default() -> Self; }"),
    (
        "hash::BuildHasher",
        "{
            type Hasher: core::hash::Hasher;
            fn build_hasher(&self) -> Self::Hasher;
            fn hash_one<T>(&self, value: T) -> u64;
        }",
    ),
    ("hash::Hash", "{ fn hash<H>(&self, state: &mut H); }"),
    ("hash::Hasher", "{ fn finish(&self) -> u64; }"),
    ("iter::DoubleEndedIterator", ": Iterator { fn next_back(&mut self) -> Option<Self::Item>; }"),
    ("iter::ExactSizeIterator", ": Iterator { fn len(&self) -> usize; }"),
    (
        "iter::IntoIterator",
        "{
            type Item;
            type IntoIter: Iterator<Item = Self::Item>;
            fn into_iter(self) -> Self::IntoIter;
        }",
    ),
    (
        "iter::Iterator",
        "{
            type Item;
            fn next(&mut self) -> Option<Self::Item>;
            fn nth(&mut self, n: usize) -> Option<Self::Item>;
            fn last(self) -> Option<Self::Item>;
            fn count(self) -> usize;
            fn size_hint(&self) -> (usize, Option<usize>);
        }",
    ),
    ("marker::Copy", ": Clone {}"),
];

/// The traits of the prelude that matter only in bounds and in the headers of impls.
const PRELUDE: [&str; 11] = [
    "borrow::ToOwned",
    "convert::AsMut",
    "convert::AsRef",
    "convert::TryFrom",
    "convert::TryInto",
    "iter::ExactSizeIterator",
    "iter::Extend",
    "iter::FromIterator",
    "ops::Fn",
    "ops::FnMut",
    "ops::FnOnce",
];

/// The traits that other crates implement for types whose methods verified code calls.
pub const HASHING: [&str; 2] = ["hash::BuildHasher", "hash::Hasher"];

pub fn def(path: &str) -> Def {
    Def::Std(["core"].into_iter().chain(path.split("::")).map(str::to_owned).collect())
}

pub fn in_prelude(name: &str) -> Option<Def> {
    PRELUDE.into_iter().find(|path| path.rsplit("::").next() == Some(name)).map(def)
}

pub fn declaration(path: &str) -> Option<Rc<syn::ItemTrait>> {
    thread_local! {
        static PARSED: [Rc<syn::ItemTrait>; DECLARATIONS.len()] = DECLARATIONS.map(|(_, text)| {
            Rc::new(syn::parse_str(&format!("trait Standard {text}")).expect("the table is Rust"))
        });
    }
    let index = DECLARATIONS.iter().position(|(known, _)| *known == path)?;
    Some(PARSED.with(|parsed| parsed[index].clone()))
}

/// The traits of an opaque type of the standard library, by the name of that type.
pub fn implemented_by(name: &str) -> Vec<TraitRef> {
    let (path, bindings) = match name.strip_prefix("std::").and_then(|it| it.rsplit("::").next()) {
        Some("DefaultHasher") => ("hash::Hasher", Vec::new()),
        Some("RandomState") => (
            "hash::BuildHasher",
            vec![("Hasher".to_owned(), Ty::opaque("std::hash::DefaultHasher"))],
        ),
        _ => return Vec::new(),
    };
    vec![TraitRef { def: def(path), arguments: Vec::new(), bindings }]
}
