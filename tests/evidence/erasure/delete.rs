//! Deletes annotations from source text. It shares no code with `ids-syntax` or `ids-macros`.
//!
//! Spaces take their place, so the positions in panic messages stay the same.

use std::ops::Range;

use proc_macro2::{Delimiter, TokenStream, TokenTree};

const ATTRIBUTES: [&str; 14] = [
    "intrinsic",
    "fwyb",
    "lc",
    "invariant",
    "owns",
    "impact",
    "payload",
    "arena",
    "link",
    "requires",
    "ensures",
    "panics",
    "modifies",
    "decreases",
];
const MACROS: [&str; 7] = ["ghost", "spec", "fix", "assert_lc", "infer_lc", "check", "assume"];

pub fn without_annotations(source: &str) -> String {
    let mut doomed = Vec::new();
    find(source.parse().unwrap(), &mut doomed);
    let blank = |(at, letter): (usize, char)| {
        let is_doomed = doomed.iter().any(|range| range.contains(&at));
        if is_doomed && letter != '\n' { ' ' } else { letter }
    };
    source.char_indices().map(blank).collect()
}

fn find(tokens: TokenStream, doomed: &mut Vec<Range<usize>>) {
    let tokens: Vec<TokenTree> = tokens.into_iter().collect();
    let (mut at, mut attributes_start) = (0, 0);
    while at < tokens.len() {
        let rest = &tokens[at..];
        let is = |index: usize, text: &str| rest.get(index).is_some_and(|token| is(token, text));
        let attribute = attribute_name(rest);
        let (mut first, mut length) = (at, 0);
        if attribute.as_deref() == Some("ghost") {
            (first, length) = (attributes_start, field_length(rest));
        } else if attribute.as_deref().is_some_and(|name| ATTRIBUTES.contains(&name)) {
            length = 2;
        } else if MACROS.iter().any(|name| is(0, name)) && is(1, "!") && !is(2, "=") {
            // As the body of a match arm, it leaves its empty delimiters.
            if at > 0 && self::is(&tokens[at - 1], ">") {
                let inside = rest[2].span().byte_range();
                doomed.push(rest[0].span().byte_range().start..inside.start);
                doomed.push(inside.start + 1..inside.end - 1);
                at += 3;
                continue;
            }
            length = 3 + usize::from(is(3, ";") || is(3, ","));
        } else if is(0, "use") && is(1, "ids_runtime") {
            length = 1 + rest.iter().position(|token| self::is(token, ";")).unwrap();
        } else if let TokenTree::Group(group) = &rest[0] {
            find(group.stream(), doomed);
        }
        if length > 0 {
            let (first, last) = (tokens[first].span(), rest[length - 1].span());
            doomed.push(first.byte_range().start..last.byte_range().end);
        }
        at += length.max(if attribute.is_some() { 2 } else { 1 });
        if attribute.is_none() || length > 2 {
            attributes_start = at;
        }
    }
}

fn is(token: &TokenTree, text: &str) -> bool {
    !matches!(token, TokenTree::Group(_)) && token.to_string() == text
}

fn attribute_name(tokens: &[TokenTree]) -> Option<String> {
    match tokens {
        [pound, TokenTree::Group(group), ..]
            if is(pound, "#") && group.delimiter() == Delimiter::Bracket =>
        {
            group.stream().into_iter().next().map(|name| name.to_string())
        }
        _ => None,
    }
}

/// The tokens of a field or a parameter, with its comma.
fn field_length(tokens: &[TokenTree]) -> usize {
    let mut open = 0;
    let ends = |token: &TokenTree| {
        open += i32::from(is(token, "<")) - i32::from(is(token, ">"));
        open == 0 && is(token, ",")
    };
    tokens.iter().position(ends).map_or(tokens.len(), |comma| comma + 1)
}
