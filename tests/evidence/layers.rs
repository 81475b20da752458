//! The layers of `docs/architecture.md`, checked on the sources: what each may use, that no
//! modules of a crate or folders of `lower` use each other in a circle, and that no type is too large.
//!
//! A *module* here is a folder or file directly under `src`. Code under `#[cfg(test)]` is exempt.

mod mentions;

use std::collections::BTreeSet;
use std::sync::LazyLock;

use crate::harness::workspace;
use mentions::{Crate, Mention, SYNTAX_FIELD};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Layer {
    /// What every layer may name: `verdict`, and `source::Loc`.
    Vocabulary,
    FrontEnd,
    Rules,
    Prover,
    Command,
}

use Layer::*;

/// A new module of `ids-verify` fails the test until it is listed here.
fn layer(module: &str) -> Option<Layer> {
    Some(match module {
        "verdict" => Vocabulary,
        "source" | "scan" | "types" | "confirm" => FrontEnd,
        "lower" | "engine" => Rules,
        "logic" | "ir" | "obligations" | "smt" | "solve" | "counterexample" => Prover,
        "cli" | "collect" | "cache" | "report" | "files" => Command,
        _ => return None,
    })
}

fn may_use(user: Layer, used: Layer) -> bool {
    match user {
        _ if used == user || used == Vocabulary => true,
        Command => true,
        Rules => matches!(used, FrontEnd | Prover),
        FrontEnd | Prover | Vocabulary => false,
    }
}

/// The rule that a path in a module of this layer breaks, if any.
fn broken_rule(user: Layer, mention: &Mention) -> Option<String> {
    let path: Vec<&str> = mention.path.iter().map(String::as_str).collect();
    match path[..] {
        ["crate", "source", "Loc", ..] => None,
        ["crate", "lower", ..] if user == Command => {
            Some("the command reaches the proof rules only through `engine`".into())
        }
        ["crate", module, ..] => layer(module)
            .filter(|&used| !may_use(user, used))
            .map(|used| format!("{user:?} must not use {used:?}")),
        ["z3" | "z3_sys", ..] if mention.module != "smt" => Some("only `smt` calls z3".into()),
        ["syn" | "quote" | "proc_macro2" | "ids_syntax", ..]
            if matches!(user, Rules | Prover | Vocabulary) =>
        {
            Some(format!("{user:?} must not know Rust's syntax"))
        }
        [SYNTAX_FIELD] if user == Rules => Some("Rules must not know Rust's syntax".into()),
        _ => None,
    }
}

fn layer_violations(verifier: &Crate) -> Vec<String> {
    let unlisted = verifier.modules.iter().filter(|module| layer(module).is_none());
    let broken = verifier.mentions.iter().filter_map(|mention| {
        Some(format!("{mention}: {}", broken_rule(layer(&mention.module)?, mention)?))
    });
    unlisted.map(|module| format!("`{module}` is in no layer")).chain(broken).collect()
}

/// Each use of one module by another that is part of a circle, or that could hide one.
fn circles(checked: &Crate) -> Vec<String> {
    let edges: BTreeSet<(&str, &str)> =
        checked.mentions.iter().filter_map(|it| Some((&*it.module, it.target()?))).collect();
    let circular: BTreeSet<_> =
        edges.iter().filter(|(from, to)| reaches(&edges, to, from)).collect();
    let violation = |mention: &Mention| {
        let target = mention.target().filter(|target| *target != mention.module)?;
        if !checked.modules.contains(target) && !checked.root_items.contains(target) {
            return Some(format!(
                "{mention}: name the module, not a re-export of the crate's root"
            ));
        }
        let is_circle = circular.contains(&(&*mention.module, target));
        is_circle.then(|| format!("{mention}: a circle, as `{target}` uses `{}`", mention.module))
    };
    checked.mentions.iter().filter_map(violation).collect()
}

fn reaches(edges: &BTreeSet<(&str, &str)>, from: &str, to: &str) -> bool {
    let (mut seen, mut pending) = (BTreeSet::new(), vec![from]);
    while let Some(module) = pending.pop() {
        if seen.insert(module) {
            pending.extend(edges.iter().filter(|edge| edge.0 == module).map(|edge| edge.1));
        }
    }
    seen.contains(to)
}

/// The same among the folders of `lower`, which may all use the types of its interface.
fn circles_in_lower(verifier: &Crate) -> Vec<String> {
    circles(&verifier.inside(
        "lower",
        &["Context", "Effects", "Lowered", "Lowering", "Summaries", "UnwindSummaries", "Unwinds"],
    ))
}

const MAX_METHODS: usize = 150;

fn large_types(checked: &Crate) -> Vec<String> {
    (checked.methods.iter())
        .filter(|(_, count)| **count > MAX_METHODS)
        .map(|(name, count)| format!("`{name}` has {count} methods, more than {MAX_METHODS}"))
        .collect()
}

fn read(package: &str) -> Crate {
    Crate::read(&workspace().join(package).join("src"))
}

static VERIFIER: LazyLock<Crate> = LazyLock::new(|| read("ids-verify"));

#[test]
fn each_layer_uses_only_what_it_may() {
    let found = layer_violations(&VERIFIER);
    assert!(found.is_empty(), "{}", found.join("\n"));
}

#[test]
fn no_modules_use_each_other() {
    let (macros, syntax) = (read("ids-macros"), read("ids-syntax"));
    for (package, sources) in
        [("ids-verify", &*VERIFIER), ("ids-macros", &macros), ("ids-syntax", &syntax)]
    {
        let found = circles(sources);
        assert!(found.is_empty(), "in {package}:\n{}", found.join("\n"));
    }
}

#[test]
fn no_folders_of_lower_use_each_other() {
    let found = circles_in_lower(&VERIFIER);
    assert!(found.is_empty(), "{}", found.join("\n"));
}

#[test]
fn no_type_has_too_many_methods() {
    for sources in [&*VERIFIER, &read("ids-macros"), &read("ids-syntax")] {
        println!("{:?}", sources.methods);
        let found = large_types(sources);
        assert!(found.is_empty(), "{}", found.join("\n"));
    }
}

#[test]
fn a_planted_large_type_is_found() {
    let methods = |count: usize| "fn f(&self) {} ".repeat(count);
    let mut planted = Crate::default();
    planted.add("a.rs", &format!("impl<'p> Large<'p> {{ {} }}", methods(MAX_METHODS)));
    assert!(large_types(&planted).is_empty());
    planted.add("b.rs", &format!("impl crate::a::Large<'_> {{ {} }}", methods(1)));
    planted.add("c.rs", &format!("trait Wide {{ {} }}", methods(MAX_METHODS + 1)));
    assert_eq!(large_types(&planted).len(), 2);
}

#[test]
fn a_planted_circle_in_lower_is_found() {
    for (file, text, expected) in [
        ("lower/memory/x.rs", "use crate::lower::spec::Env;", "a circle"),
        ("lower/builder/mod.rs", "fn f(_: &super::code::Lowerer) {}", "a circle"),
        ("lower/effects.rs", "use super::memory::Val;", "a circle"),
        ("lower/spec/x.rs", "use crate::lower::lower_function;", "name the module"),
    ] {
        let mut planted = VERIFIER.clone();
        planted.add(file, text);
        let found = circles_in_lower(&planted);
        assert!(found.iter().any(|each| each.contains(expected)), "{file}: {text}: {found:?}");
    }
}

#[test]
fn a_planted_violation_is_found() {
    let mut verifier = VERIFIER.clone();
    // Only the uses of other modules bear on what is planted, and the rest would cost time.
    verifier.mentions.retain(|it| it.target().is_some_and(|target| target != it.module));
    for (file, text, expected) in [
        ("types/x.rs", "use crate::logic::Term;", "FrontEnd must not use Prover"),
        ("confirm/x.rs", "use crate::{source::Loc, engine as e};", "FrontEnd must not use Rules"),
        ("lower/a/x.rs", "fn f(_: super::super::super::cli::Exit) {}", "must not use Command"),
        ("ir/a/mod.rs", "mod b { use super::super::super::types::*; }", "must not use FrontEnd"),
        ("solve/x.rs", "use crate::source::Sources;", "Prover must not use FrontEnd"),
        ("ir/x.rs", "fn f() { vec![(crate::types::Ty::Bool, 1)]; }", "must not use FrontEnd"),
        ("verdict/x.rs", "use crate::ir::Claim;", "Vocabulary must not use Prover"),
        ("logic/x.rs", "struct S(Vec<::syn::Expr>);", "must not know Rust's syntax"),
        ("lower/x.rs", "fn f(_: &syn::Expr) {}", "Rules must not know Rust's syntax"),
        ("engine/x.rs", "use ids_syntax::ast;", "Rules must not know Rust's syntax"),
        ("lower/x.rs", "fn f(it: &Function) { it.syntax.sig.inputs.len(); }", "Rust's syntax"),
        ("lower/x.rs", "fn f(it: &Function) { dbg!(&it.syntax.sig); }", "Rust's syntax"),
        ("lower/x.rs", "#[cfg(not(test))] use z3_sys::*;", "only `smt` calls z3"),
        ("cli/x.rs", "extern crate z3 as solver;", "only `smt` calls z3"),
        ("cli/x.rs", "use crate::lower::Context;", "only through `engine`"),
        ("extra/mod.rs", "", "`extra` is in no layer"),
        ("collect/x.rs", "use crate::cli::Stop;", "a circle"),
        ("logic/x.rs", "use crate::solve::verify;", "a circle"),
        ("ir/x.rs", "use crate::*;", "name the module"),
        ("ir/x.rs", "use crate as root;", "name the module"),
    ] {
        let mut planted = verifier.clone();
        planted.add(file, text);
        let found = [layer_violations(&planted), circles(&planted)].concat();
        assert!(found.iter().any(|each| each.contains(expected)), "{file}: {text}: {found:?}");
    }
    let mut macros = read("ids-macros");
    macros.add("checking/x.rs", "use crate::expand::fwyb;");
    assert!(!circles(&macros).is_empty());
}
