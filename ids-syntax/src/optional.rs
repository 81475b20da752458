//! Annotations under `cfg(ids)`, which an ordinary build drops without any crate of ours.
//!
//! ```text
//! #[cfg_attr(ids, fwyb, ensures(self.len == 0))]
//! fn clear(&mut self) { ..; #[cfg(ids)] fix!(self.head); }
//! ```
//!
//! The macros and the verifier agree here on the forms that leave the real code as it is.

use crate::tokens::{self, is_annotation, is_punct, is_word, refilled, ungrouped};
use proc_macro2::{Delimiter, TokenStream, TokenTree};

/// The `cfg` that `cargo ids-verify` sets.
pub const CFG: &str = "ids";

/// Whether the tokens start with `#[cfg(ids)]`.
pub fn is_gate(tokens: &[TokenTree]) -> bool {
    tokens::attribute(tokens).is_some_and(|it| {
        it.is_any(&["cfg"]) && matches!(&ungrouped(it.arguments)[..], [word] if is_word(word, CFG))
    })
}

/// Whether the tokens start with `#[cfg(ids)]` on a ghost field, parameter, statement or argument.
/// `before` are the earlier tokens between the brackets `within`.
pub fn gates_ghost_code(before: &[TokenTree], tokens: &[TokenTree], within: Delimiter) -> bool {
    if !is_gate(tokens) {
        return false;
    }
    let (earlier, later) = (attributes_at_end(before), attributes_at_start(tokens));
    let is_ghost =
        |two: &[TokenTree]| tokens::attribute(two).is_some_and(|it| it.is_any(&["ghost"]));
    let (before, earlier) = before.split_at(before.len() - earlier);
    let (later, rest) = tokens.split_at(later);
    if earlier.chunks(2).chain(later.chunks(2)).any(is_ghost) {
        return true;
    }
    let Some(length) = tokens::ghost_macro(rest) else { return false };
    // The attribute covers a whole statement or argument, so the macro must be all of it.
    let next = rest.get(length);
    match within {
        Delimiter::Parenthesis => {
            is_word(&rest[length - 3], "ghost") && next.is_none_or(|it| is_punct(it, ','))
        }
        Delimiter::Brace => {
            let goes_on = next.is_some_and(|it| is_punct(it, '.') || is_punct(it, '?'));
            before.last().is_none_or(|it| is_punct(it, ';') || is_brace(it))
                && (next.is_none_or(|it| is_punct(it, ';'))
                    || is_brace(&rest[length - 1]) && !goes_on)
        }
        Delimiter::Bracket | Delimiter::None => false,
    }
}

/// The attributes in the `#[cfg_attr(ids, ..)]` that the tokens start with, if none changes code.
pub fn gated_annotations(tokens: &[TokenTree]) -> Option<Vec<TokenStream>> {
    let arguments =
        ungrouped(tokens::attribute(tokens).filter(|it| it.is_any(&["cfg_attr"]))?.arguments);
    let mut parts = arguments.split(|it| is_punct(it, ','));
    matches!(parts.next()?, [word] if is_word(word, CFG)).then_some(())?;
    let parts = parts.filter(|part| !part.is_empty());
    parts.map(|part| changes_no_code(part).then(|| part.iter().cloned().collect())).collect()
}

fn changes_no_code(attribute: &[TokenTree]) -> bool {
    let (path, arguments) = match attribute {
        [path @ .., TokenTree::Group(arguments)] => (path, ungrouped(arguments.stream())),
        path => (path, Vec::new()),
    };
    let Some(TokenTree::Ident(name)) = path.last() else { return false };
    match name.to_string().as_str() {
        "fwyb" | "intrinsic" => true,
        _ if path.len() > 1 => false,
        // It would turn a real field into a ghost one.
        "ghost" => false,
        // Rust has a `#[link(name = ..)]` of its own.
        "link" => arguments.first().is_none_or(|it| is_word(it, "nil") || is_word(it, "index")),
        "allow" | "expect" => true,
        name => is_annotation(name),
    }
}

/// An item as if these forms had been written without their condition. Any other use of
/// `cfg(ids)` stays, for the verifier to refuse.
pub fn ungated(item: TokenStream) -> TokenStream {
    ungate(item, Delimiter::None)
}

fn ungate(tokens: TokenStream, within: Delimiter) -> TokenStream {
    let tokens: Vec<TokenTree> = tokens.into_iter().collect();
    let (mut out, mut at) = (Vec::<TokenTree>::new(), 0);
    while at < tokens.len() {
        let (before, rest) = tokens.split_at(at);
        at += 1;
        if gates_ghost_code(before, rest, within) {
            at += 1;
        } else if let (Some(all), [pound, TokenTree::Group(brackets), ..]) =
            (gated_annotations(rest), rest)
        {
            out.extend(
                all.into_iter().flat_map(|it| [pound.clone(), refilled(brackets, it).into()]),
            );
            at += 1;
        } else if let TokenTree::Group(group) = &rest[0] {
            out.push(refilled(group, ungate(group.stream(), group.delimiter())).into());
        } else {
            out.push(rest[0].clone());
        }
    }
    out.into_iter().collect()
}

/// Whether the word `ids` is among the tokens, at any depth.
pub fn mentions_cfg(tokens: TokenStream) -> bool {
    let mut pending = vec![tokens];
    while let Some(tokens) = pending.pop() {
        for token in tokens {
            match token {
                TokenTree::Group(group) => pending.push(group.stream()),
                TokenTree::Ident(word) if word == CFG || word == "r#ids" => return true,
                _ => {}
            }
        }
    }
    false
}

/// The number of tokens in the outer attributes that the tokens start with.
pub fn attributes_at_start(tokens: &[TokenTree]) -> usize {
    2 * tokens.chunks(2).take_while(|two| tokens::attribute(two).is_some()).count()
}

fn attributes_at_end(tokens: &[TokenTree]) -> usize {
    2 * tokens.rchunks(2).take_while(|two| tokens::attribute(two).is_some()).count()
}

fn is_brace(token: &TokenTree) -> bool {
    matches!(token, TokenTree::Group(group) if group.delimiter() == Delimiter::Brace)
}
