//! Finds the uses of `cfg(ids)` in a file, and what stands under each.

use std::ops::Range;

use ids_syntax::optional::{self, attributes_at_start};
use ids_syntax::tokens::{self, is_punct, is_word};
use proc_macro2::{Delimiter, Span, TokenStream, TokenTree};

use super::code_files::lex;
use crate::source::Position;

/// An attribute or a macro whose condition names `ids`.
pub struct Gate {
    /// From its start, to the end of the attribute or of the macro under it.
    pub extent: Range<Position>,
    pub gated: Gated,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Gated {
    /// Annotations, a ghost field or parameter, or an import of the runtime.
    Annotation,
    /// A macro with the name of one of ours, such as `fix!` or `spec!`.
    Macro,
    /// It is in the arguments of a macro, which can make anything of it.
    InArguments,
    RealCode,
}

/// The macros that declare items which only proofs use.
pub const ITEM_MACROS: [&str; 3] = ["extern_spec", "ghost", "spec"];

/// `runtime` is the name by which the crate knows `ids-runtime`.
pub fn gates(text: &str, runtime: &str) -> Vec<Gate> {
    let mut found = Vec::new();
    let mut pending = Vec::from_iter(lex(text).map(|tokens| (tokens, Delimiter::None, false)));
    while let Some((tokens, within, in_arguments)) = pending.pop() {
        let tokens: Vec<TokenTree> = tokens.into_iter().collect();
        for (at, token) in tokens.iter().enumerate() {
            let TokenTree::Group(group) = token else { continue };
            let called = called_macro(&tokens[..at]);
            let is_condition = match called.as_deref() {
                Some("cfg") => optional::mentions_cfg(group.stream()),
                _ => group.delimiter() == Delimiter::Bracket && tests_ids(group.stream()),
            };
            if !is_condition {
                let is_ours = |name: &str| {
                    ITEM_MACROS.contains(&name) || tokens::GHOST_MACROS.contains(&name)
                };
                let in_arguments = in_arguments || called.is_some_and(|name| !is_ours(&name));
                pending.push((group.stream(), group.delimiter(), in_arguments));
                continue;
            }
            let (gated, last) = match at.checked_sub(1) {
                _ if in_arguments && called.is_none() => (Gated::InArguments, token),
                Some(start) if called.is_none() => classify(&tokens, start, within, runtime),
                _ => (Gated::RealCode, token),
            };
            found.push(Gate { extent: extent(token.span(), last.span()), gated });
        }
    }
    found.sort_by_key(|gate| gate.extent.start);
    found
}

/// What is under the attribute whose `#`, or `!` if it is an inner one, is at `start`. Also gives
/// the last token of the gate.
fn classify<'t>(
    all: &'t [TokenTree],
    start: usize,
    within: Delimiter,
    runtime: &str,
) -> (Gated, &'t TokenTree) {
    let ((before, tokens), brackets) = (all.split_at(start), &all[start + 1]);
    let as_outer =
        [proc_macro2::Punct::new('#', proc_macro2::Spacing::Alone).into(), brackets.clone()];
    if optional::gated_annotations(&as_outer).is_some() {
        return (Gated::Annotation, brackets);
    }
    if !optional::is_gate(tokens) {
        return (Gated::RealCode, brackets);
    }
    let rest = &tokens[attributes_at_start(tokens)..];
    let path =
        rest.iter().take_while(|it| matches!(it, TokenTree::Ident(_)) || is_punct(it, ':')).count();
    let call = rest.get(path + 1).zip(rest.get(..=path).and_then(called_macro));
    let is_ghost = optional::gates_ghost_code(before, tokens, within);
    match call {
        Some((arguments, name)) if is_ghost || ITEM_MACROS.contains(&name.as_str()) => {
            (Gated::Macro, arguments)
        }
        _ if is_ghost || imports_runtime(rest, runtime) => (Gated::Annotation, brackets),
        _ => (Gated::RealCode, brackets),
    }
}

/// An import of a macro by its name could hide another of that name. A glob cannot.
fn imports_runtime(item: &[TokenTree], runtime: &str) -> bool {
    let words = item.iter().take_while(|it| !is_punct(it, ';')).filter(|it| !is_punct(it, ':'));
    let words: Vec<String> = words.take(5).map(ToString::to_string).collect();
    words == ["use", runtime, "prelude", "*"] || words == ["extern", "crate", runtime]
}

/// Whether these are the contents of a `cfg` or a `cfg_attr` with `ids` in a condition.
fn tests_ids(attribute: TokenStream) -> bool {
    let mut pending = vec![Vec::from_iter(attribute)];
    while let Some(attribute) = pending.pop() {
        let [name, TokenTree::Group(arguments)] = &attribute[..] else { continue };
        if is_word(name, "cfg") || is_word(name, "cfg_attr") {
            let arguments = Vec::from_iter(arguments.stream());
            let mut parts = arguments.split(|it| is_punct(it, ','));
            if parts.next().is_some_and(|it| optional::mentions_cfg(it.iter().cloned().collect())) {
                return true;
            }
            pending.extend(parts.map(<[TokenTree]>::to_vec));
        }
    }
    false
}

/// The name of the macro whose arguments follow these tokens.
pub(super) fn called_macro(before: &[TokenTree]) -> Option<String> {
    let [.., TokenTree::Ident(name), bang] = before else { return None };
    let is_keyword = ["if", "match", "return", "while"].iter().any(|it| name == it);
    (is_punct(bang, '!') && !is_keyword).then(|| name.to_string())
}

fn extent(first: Span, last: Span) -> Range<Position> {
    let position =
        |at: proc_macro2::LineColumn| Position { line: at.line as u32, column: at.column as u32 };
    position(first.start())..position(last.end())
}
