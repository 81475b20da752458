//! The models of the standard library do what the real functions do.
//!
//! Each model in `ids-verify/models` is compiled, and run beside the real function on the same
//! seeded arguments. Both must give the same result or both panic, and they must call closures,
//! clone, and drop in the same order. A primitive has no code to run: `tests/evidence` tests those.

#[macro_use]
mod compare;
mod cases;
#[path = "../../ids-verify/models/mod.rs"]
mod models;
mod values;

use std::collections::BTreeMap;
use std::fs;

use compare::{Comparisons, difference};
use values::{Token, any, call};

#[test]
fn each_model_agrees_with_the_real_function() {
    let faults = cases::all().faults;
    assert!(faults.is_empty(), "{}", faults.join("\n"));
}

#[test]
fn each_model_is_compared() {
    let missing = uncompared(&cases::all());
    assert!(missing.is_empty(), "add these to `tests/models/cases.rs`: {missing:?}");
    assert!(uncompared(&Comparisons::default()).contains(&"option::map".to_owned()));
}

#[test]
fn a_wrong_result_drop_call_or_panic_is_seen() {
    let option = any::<Option<Token>>;
    let real = || option().xor(option());
    assert!(difference(real, real).is_none());
    assert!(difference(real, || option().or(option())).is_some());
    let swapped = || {
        let (first, second) = (option(), option());
        second.xor(first)
    };
    assert!(difference(real, swapped).is_some());
    let lazy = || option().unwrap_or_else(|| call(()));
    assert!(difference(lazy, || option().unwrap_or(call(()))).is_some());
    assert!(difference(|| any::<i8>().abs(), || any::<i8>().wrapping_abs()).is_some());
}

/// The models with a body to run that have fewer comparisons than `impl` blocks.
fn uncompared(comparisons: &Comparisons) -> Vec<String> {
    let mut wanted = BTreeMap::<String, usize>::new();
    for entry in fs::read_dir(concat!(env!("CARGO_MANIFEST_DIR"), "/../ids-verify/models")).unwrap()
    {
        let path = entry.unwrap().path();
        let module = path.file_stem().unwrap().to_str().unwrap();
        let file = syn::parse_file(&fs::read_to_string(&path).unwrap()).unwrap();
        for (signature, body) in file.items.iter().flat_map(functions) {
            let is_primitive = matches!(&body.stmts[..], [syn::Stmt::Expr(syn::Expr::Macro(it), None)]
                if it.mac.path.is_ident("primitive"));
            *wanted.entry(format!("{module}::{}", signature.ident)).or_default() +=
                usize::from(!is_primitive);
        }
    }
    let compared = |name: &String| comparisons.owners.get(name).map_or(0, |owners| owners.len());
    wanted.into_iter().filter(|(name, count)| compared(name) < *count).map(|it| it.0).collect()
}

fn functions(item: &syn::Item) -> Vec<(&syn::Signature, &syn::Block)> {
    match item {
        syn::Item::Fn(it) => vec![(&it.sig, &it.block)],
        syn::Item::Impl(block) => (block.items.iter())
            .filter_map(|item| match item {
                syn::ImplItem::Fn(it) => Some((&it.sig, &it.block)),
                _ => None,
            })
            .collect(),
        _ => Vec::new(),
    }
}
