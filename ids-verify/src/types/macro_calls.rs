//! What the macros in a body could declare or name, beyond the tokens that are written there.

use std::collections::BTreeSet;

use ids_syntax::tokens::{GHOST_MACROS, is_punct};
use proc_macro2::{TokenStream, TokenTree};
use quote::ToTokens;

use super::evidence::Fact;
use super::extent::name;
use super::nested::words;
use super::{Function, Program, Route};
use crate::source::{Loc, Sources, VARIANTS};
use crate::verdict::Refusal;

/// These name nothing but their arguments. Where verified code calls one, rustc confirms it.
const TRANSPARENT: &str = "addr_of addr_of_mut assert assert_eq assert_ne debug_assert debug_assert_eq \
    debug_assert_ne eprint eprintln format matches panic print println todo unimplemented unreachable vec";
/// The keywords that the operator `!` can follow, as in `if !(a && b)`.
const KEYWORDS: [&str; 7] = ["break", "else", "if", "in", "match", "return", "while"];

impl Program {
    /// Whether a body may hold an `impl`, written out or by a macro of the crates that are read.
    /// Such an `impl` counts everywhere: a `Drop` in it changes what other functions do.
    pub fn may_declare_impl(&self, function: &Function) -> bool {
        let (mut pending, mut seen) =
            (vec![function.syntax.body.to_token_stream()], BTreeSet::new());
        while let Some(tokens) = pending.pop() {
            // A macro can be handed to another by its bare name.
            for word in words(tokens) {
                if word == "impl" || word == "include" {
                    return true;
                }
                let rules = self.index.macros.get(&word).filter(|_| seen.insert(word));
                pending.extend(rules.into_iter().flatten().cloned());
            }
        }
        false
    }
}

/// Has rustc confirm that each call which was expanded is of the macro whose rules were used.
pub(super) fn confirm_expansions(program: &mut Program, sources: &Sources) {
    let mut previous = None;
    for function in &mut program.functions {
        let record = sources.record_of(function.loc.first);
        // A function answers for the calls in its contract too, which stand before it.
        let start = previous.replace(function.extent.last).unwrap_or(0);
        for call in sources.expansion(record).iter().flat_map(|it| &it.calls) {
            let token = sources.start_of(record) + call.token as u32;
            if !(start..=function.extent.last).contains(&token) {
                continue;
            }
            if let Some(loc) = variable_named_as_variant(&function.evidence, sources) {
                let message = "a variable with this name is not supported beside a macro";
                function.body = Some(Err(Refusal::unsupported(loc, message, "rename it")));
                function.evidence.clear();
                break;
            }
            let home = program.index.macro_homes.get(&call.alias).map_or(&[][..], |it| &it.1[1..]);
            let segments =
                [&["crate".to_owned()], home, std::slice::from_ref(&call.alias)].concat();
            function.evidence.push(Fact::Name {
                loc: Loc { first: token, last: token },
                written: Route { absolute: false, segments: vec![call.name.clone()] },
                route: Route { absolute: false, segments },
            });
        }
    }
}

/// Expansion keeps a macro's variables apart from its caller's, but takes `Ok` for no variable.
fn variable_named_as_variant(evidence: &[Fact], sources: &Sources) -> Option<Loc> {
    let mut bindings = evidence.iter().filter_map(|fact| match *fact {
        Fact::Binding { token, .. } => Some(Loc { first: token, last: token }),
        _ => None,
    });
    bindings.find(|&loc| VARIANTS.contains(&sources.text(loc).trim_start_matches("r#")))
}

/// Whether some code calls a macro that may name what the code does not spell.
pub fn calls_unknown_macro(tokens: TokenStream) -> bool {
    let is_known =
        |it: &str| TRANSPARENT.split(' ').any(|known| known == it) || GHOST_MACROS.contains(&it);
    called_macros(tokens).iter().any(|it| !is_known(it))
}

pub fn called_macros(tokens: TokenStream) -> Vec<String> {
    let (tokens, mut found) = (Vec::from_iter(tokens), Vec::new());
    for (at, token) in tokens.iter().enumerate() {
        let TokenTree::Group(group) = token else { continue };
        if let [.., TokenTree::Ident(word), bang] = &tokens[..at]
            && is_punct(bang, '!')
            && !KEYWORDS.iter().any(|keyword| word == keyword)
        {
            found.push(name(word));
        }
        found.extend(called_macros(group.stream()));
    }
    found
}
