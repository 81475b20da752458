//! The macros that may be given `self.len`, though the confirmation must spell that otherwise.
//!
//! A macro could tell one spelling from the other, unless it takes its arguments only as
//! expressions. That holds of the `log` and `tracing` crates, and the rules of a local one show it.

use proc_macro2::{TokenStream, TokenTree};

use super::super::Checker;
use super::scan::is_standard;
use super::{LOGGING, Scan, expansions};
use crate::source::Loc;
use crate::types::Route;
use crate::types::index::Import;
use crate::types::nested::words;

/// The crates whose logging macros are known.
const CRATES: [&str; 2] = ["log", "tracing"];

/// Whether each of these macros, named at the given token, takes `self.len` as any other expression.
pub fn take_expressions(checker: &mut Checker, call: &syn::Expr, macros: &[(String, u32)]) -> bool {
    macros.iter().filter(|(name, _)| !is_standard(name)).all(|(name, token)| {
        let syn::Expr::Macro(call) = call else { return false };
        let (written, loc) = (Route::of(&call.mac.path), Loc::of(&call.mac.path));
        let program = checker.program;
        match program.index.macros.get(name) {
            _ if loc.last != *token => false,
            Some(definitions) => definitions.iter().all(only_passes_on),
            None if LOGGING.contains(&written.last()) => {
                confirm_name(checker, written, loc);
                true
            }
            None => false,
        }
    })
}

/// Has rustc confirm that a macro is the one of its name in the crate that it seems to come from.
fn confirm_name(checker: &mut Checker, mut written: Route, loc: Loc) {
    let modules = &checker.program.index.modules;
    let imports: Vec<&Import> = checker
        .scope
        .enclosing()
        .filter_map(|it| modules.get(&it))
        .flat_map(|it| &it.imports)
        .collect();
    let is_named = |it: &&Import| it.name.as_deref() == Some(written.last());
    let from_known = |path: &Route| {
        CRATES.into_iter().find(|it| path.parent().is_some_and(|at| at.last() == *it))
    };
    let is_known_glob = |it: &&Import| it.name.is_none() && CRATES.contains(&it.path.last());
    let (named, glob) =
        (imports.iter().copied().find(is_named), imports.iter().copied().find(is_known_glob));
    let source = from_known(&written)
        .or(named.and_then(|it| from_known(&it.path)))
        .or(glob.map(|it| it.path.last()));
    // An import of a bare `warn` could also mean the attribute. Under `#[macro_use]` the macro has
    // no other path, so `info` answers for it.
    if written.segments == ["warn"] {
        written.segments = match named.or(glob) {
            Some(_) => vec!["self".into(), "warn".into()],
            None => vec!["info".into()],
        };
    }
    let segments = vec![source.unwrap_or(CRATES[0]).to_owned(), written.last().to_owned()];
    checker.named(loc, written, Route { absolute: true, segments });
}

/// Whether each rule matches only expressions and literals, or there is one rule, which hands all
/// its tokens to standard macros.
fn only_passes_on(rules: &TokenStream) -> bool {
    let groups = rules.clone().into_iter().filter_map(|it| match it {
        TokenTree::Group(group) => Some(group.stream()),
        _ => None,
    });
    let matchers: Vec<TokenStream> = groups.step_by(2).collect();
    let shape = |matcher: &TokenStream| matcher.to_string().replace(' ', "");
    match &matchers[..] {
        [all]
            if words(all.clone()).len() == 2
                && shape(all).starts_with("$($")
                && [":tt)*", ":tt)+"].iter().any(|it| shape(all).ends_with(it)) =>
        {
            expansions(rules).map(Scan::of).all(|it| {
                it.macros.iter().all(|(name, _)| is_standard(name))
                    && it.mentions.iter().all(|it| !it.macros.is_empty())
            })
        }
        _ => matchers.iter().all(|it| matches_only_expressions(it.clone())),
    }
}

fn matches_only_expressions(matcher: TokenStream) -> bool {
    let tokens = Vec::from_iter(matcher);
    let mut rest = &tokens[..];
    let is = ids_syntax::tokens::is_punct;
    loop {
        rest = match rest {
            [] => return true,
            [dollar, TokenTree::Ident(_), colon, TokenTree::Ident(kind), rest @ ..]
                if is(dollar, '$') && is(colon, ':') && (kind == "expr" || kind == "literal") =>
            {
                rest
            }
            [dollar, TokenTree::Group(inner), rest @ ..]
                if is(dollar, '$') && matches_only_expressions(inner.stream()) =>
            {
                rest
            }
            [sign, rest @ ..] if ",*+?".chars().any(|it| is(sign, it)) => rest,
            _ => return false,
        };
    }
}
