//! Tells a file's annotations from its own tokens. It shares no code with the verifier.
//!
//! An annotation is a `#[cfg_attr(ids, ..)]`, or a `#[cfg(ids)]` with the `use`, the macro or the
//! ghost field or parameter that it stands on. Anything else counts as the crate's own.

use std::ops::Range;

use anyhow::{Result, anyhow};
use proc_macro2::{Delimiter, Span, TokenStream, TokenTree};

/// A token of the crate, or a whole annotation.
pub struct Piece {
    pub is_annotation: bool,
    pub bytes: Range<usize>,
}

/// The pieces of a source file, in order.
pub fn pieces(source: &str) -> Result<Vec<Piece>> {
    let tokens: TokenStream = source.parse().map_err(|error: proc_macro2::LexError| {
        anyhow!("line {}: this is not made of Rust's tokens", error.span().start().line)
    })?;
    let mut found = Vec::new();
    collect(tokens, source, &mut found);
    Ok(found)
}

/// The text of each token that is no annotation.
pub fn own_tokens(source: &str) -> Result<Vec<&str>> {
    let own = pieces(source)?.into_iter().filter(|piece| !piece.is_annotation);
    Ok(own.map(|piece| &source[piece.bytes]).collect())
}

fn collect(tokens: TokenStream, source: &str, found: &mut Vec<Piece>) {
    let tokens = Vec::from_iter(tokens);
    let own = |span: Span| Piece { is_annotation: false, bytes: span.byte_range() };
    let mut at = 0;
    while let Some(token) = tokens.get(at) {
        let length = annotation_length(&tokens[at..]).max(appended_length(&tokens[at..]));
        let bytes = token.span().byte_range();
        match token {
            _ if length > 0 => {
                let end = tokens[at + length - 1].span().byte_range().end;
                found.push(Piece { is_annotation: true, bytes: bytes.start..end });
            }
            // A doc comment is several tokens, each with the place of all of it.
            _ if found.last().is_some_and(|last| last.bytes == bytes) => {}
            TokenTree::Group(group) if !source[bytes].starts_with('/') => {
                found.push(own(group.span_open()));
                collect(group.stream(), source, found);
                found.push(own(group.span_close()));
            }
            _ => found.push(own(token.span())),
        }
        at += length.max(1);
    }
}

/// How many tokens the annotation at the start has, which is zero if there is none.
fn annotation_length(tokens: &[TokenTree]) -> usize {
    match attribute(tokens) {
        Some(text) if text.starts_with("cfg_attr(ids,") => 2,
        Some(text) if text == "cfg(ids)" => guarded_length(&tokens[2..]).map_or(0, |rest| 2 + rest),
        _ => 0,
    }
}

/// The length of a last ghost parameter or argument with the comma before it, as in
/// `fn next(self, #[cfg(ids)] #[ghost] root: Ptr<Node>)`. It has no comma of its own.
fn appended_length(tokens: &[TokenTree]) -> usize {
    let [comma, rest @ .., last] = tokens else { return 0 };
    let is_appended = is_word(comma, ",")
        && !is_word(last, ",")
        && attribute(rest).is_some_and(|it| it == "cfg(ids)")
        && annotation_length(&tokens[1..]) == tokens.len() - 1;
    if is_appended { tokens.len() } else { 0 }
}

/// The length of what follows a `#[cfg(ids)]`, if that is something that only the proof has.
fn guarded_length(tokens: &[TokenTree]) -> Option<usize> {
    let is = |at: usize, text: &str| tokens.get(at).is_some_and(|it| is_word(it, text));
    match attribute(tokens) {
        Some(text) if text == "ghost" || text.starts_with("ghost(") => Some(field_length(tokens)),
        Some(_) => guarded_length(&tokens[2..]).map(|rest| 2 + rest),
        None if is(0, "use") || is(0, "extern") => {
            tokens.iter().position(|it| is_word(it, ";")).map(|at| at + 1)
        }
        None if is(1, "!") && tokens.len() > 2 => Some(3 + usize::from(is(3, ";"))),
        None => None,
    }
}

/// Up to the first comma outside angle brackets, and with it.
fn field_length(tokens: &[TokenTree]) -> usize {
    let mut depth = 0;
    let end = tokens.iter().position(|token| {
        depth += i32::from(is_word(token, "<")) - i32::from(is_word(token, ">"));
        depth <= 0 && is_word(token, ",")
    });
    end.map_or(tokens.len(), |at| at + 1)
}

/// What stands inside the outer attribute at the start, without spaces.
fn attribute(tokens: &[TokenTree]) -> Option<String> {
    let [hash, TokenTree::Group(group), ..] = tokens else { return None };
    let is_attribute = is_word(hash, "#") && group.delimiter() == Delimiter::Bracket;
    is_attribute.then(|| group.stream().to_string().split_whitespace().collect())
}

fn is_word(token: &TokenTree, text: &str) -> bool {
    !matches!(token, TokenTree::Group(_)) && token.to_string() == text
}

#[cfg(test)]
mod tests {
    use super::own_tokens;

    #[test]
    fn only_what_the_proof_alone_has_is_erased() {
        let plain = own_tokens("/// Doc.\nstruct S { a: u8 } fn f() { g(); }").unwrap();
        let annotated = "#[cfg(ids)] use a::*; /// Doc.\n#[cfg_attr(ids, intrinsic)] struct S {
            #[cfg(ids)] #[ghost(= a < b)] m: Map<K, V>, a: u8 } fn f() { #[cfg(ids)] fix!(x); g(); }";
        assert_eq!(own_tokens(annotated).unwrap(), plain);
        for real in ["#[cfg(ids)] h();", "#[cfg(not(ids))]", "#[cfg(ids)] let x = 1;"] {
            let edited = annotated.replace("g();", &format!("{real} g();"));
            assert_ne!(own_tokens(&edited).unwrap(), plain, "{real}");
        }
    }
}
