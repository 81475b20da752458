//! Questions about Rust's grammar that are answered on tokens, which may be those of a macro.

use std::collections::BTreeSet;

use ids_syntax::tokens::{is_punct, is_word};
use proc_macro2::{Delimiter, TokenTree};

/// An identifier without `r#`, or nothing for another token.
pub fn word(token: &TokenTree) -> String {
    match token {
        TokenTree::Ident(word) => word.to_string().trim_start_matches("r#").to_owned(),
        _ => String::new(),
    }
}

/// All identifiers at any depth, and `$` if there is a macro's variable.
pub fn words(tokens: &[TokenTree]) -> BTreeSet<String> {
    let (mut words, mut pending) = (BTreeSet::new(), tokens.to_vec());
    while let Some(token) = pending.pop() {
        match token {
            TokenTree::Group(group) => pending.extend(group.stream()),
            TokenTree::Ident(_) => drop(words.insert(word(&token))),
            _ if is_punct(&token, '$') => drop(words.insert("$".to_owned())),
            _ => {}
        }
    }
    words
}

/// What a group holds, or nothing for another token.
pub fn inside(token: &TokenTree) -> Vec<TokenTree> {
    match token {
        TokenTree::Group(group) => group.stream().into_iter().collect(),
        _ => Vec::new(),
    }
}

pub fn is_group(token: &TokenTree, delimiter: Delimiter) -> bool {
    matches!(token, TokenTree::Group(group) if group.delimiter() == delimiter)
}

/// The `name` or `$name` that the tokens start with, and its length in tokens.
pub fn name(tokens: &[TokenTree]) -> Option<(String, usize)> {
    match tokens {
        [name @ TokenTree::Ident(_), ..] => Some((word(name), 1)),
        [dollar, name, ..] if is_punct(dollar, '$') => Some((format!("${}", word(name)), 2)),
        _ => None,
    }
}

/// Each token with the number of `<` that are open after it.
fn with_angles(tokens: &[TokenTree]) -> impl Iterator<Item = (usize, &TokenTree, usize)> {
    let mut angles = 0_usize;
    tokens.iter().enumerate().map(move |(at, token)| {
        let is_arrow = at > 0 && is_punct(&tokens[at - 1], '-');
        angles += usize::from(is_punct(token, '<'));
        angles = angles.saturating_sub(usize::from(is_punct(token, '>') && !is_arrow));
        (at, token, angles)
    })
}

/// The length of an item that ends in `;` or in braces. Braces inside `<..>` are a const argument.
pub fn item_length(tokens: &[TokenTree]) -> usize {
    let last = with_angles(tokens).find(|(_, token, angles)| {
        is_punct(token, ';') || *angles == 0 && is_group(token, Delimiter::Brace)
    });
    last.map_or(tokens.len(), |(at, ..)| at + 1)
}

/// The length up to and with the first `;`.
pub fn statement_length(tokens: &[TokenTree]) -> usize {
    tokens.iter().position(|token| is_punct(token, ';')).map_or(tokens.len(), |at| at + 1)
}

/// The length of what an attribute before these tokens applies to, or less: that may be an item,
/// but also a field or a match arm, which ends at a comma.
pub fn attributed_length(tokens: &[TokenTree]) -> usize {
    let qualifiers = ["pub", "const", "async", "unsafe", "safe", "extern", "default"];
    let is_qualifier = |token: &TokenTree| match token {
        TokenTree::Ident(_) => qualifiers.iter().any(|it| is_word(token, it)),
        TokenTree::Group(group) => group.delimiter() != Delimiter::Brace,
        TokenTree::Literal(_) => true,
        TokenTree::Punct(punct) => punct.as_char() == '#',
    };
    let keyword = tokens.iter().find(|token| !is_qualifier(token));
    // A macro's variable may be a whole item.
    let is_end = |token| {
        [',', ';', '$'].iter().any(|sign| is_punct(token, *sign))
            || is_group(token, Delimiter::Brace)
    };
    match keyword.map(ToString::to_string).as_deref() {
        Some("fn" | "impl" | "trait" | "struct" | "enum") => item_length(tokens),
        Some("let" | "static" | "type") => statement_length(tokens),
        _ => tokens.iter().position(is_end).map_or(tokens.len(), |at| at + 1),
    }
}

/// Whether an attribute keeps its item out of every build that ships.
pub fn is_for_tests(attribute: &[TokenTree]) -> bool {
    fn needs_test(condition: &[TokenTree]) -> bool {
        match condition {
            [name] => ["test", "doc", "doctest"].iter().any(|it| is_word(name, it)),
            [all, parts] if is_word(all, "all") => {
                inside(parts).split(|token| is_punct(token, ',')).any(needs_test)
            }
            _ => false,
        }
    }
    match attribute {
        [name] => is_word(name, "test"),
        [name, condition] => is_word(name, "cfg") && needs_test(&inside(condition)),
        _ => false,
    }
}

/// Whether the tokens start with generics that declare a type, as `<'a, T>` does.
pub fn declares_type_parameter(tokens: &[TokenTree]) -> bool {
    with_angles(tokens).take_while(|(.., angles)| *angles > 0).any(|(at, token, angles)| {
        let is_first = at == 0 || angles == 1 && is_punct(token, ',');
        let is_type =
            |next| !is_punct(next, '\'') && !is_punct(next, '>') && !is_word(next, "const");
        is_first && tokens.get(at + 1).is_some_and(is_type)
    })
}

/// The name of the type that an `impl` is for, given what follows the keyword.
pub fn self_type(header: &[TokenTree]) -> String {
    let outside = with_angles(header).filter(|(.., angles)| *angles == 0);
    let names = outside.map(|(_, token, _)| word(token)).filter(|name| !name.is_empty());
    names.take_while(|name| name != "where").last().unwrap_or_default()
}

/// Whether an `unsafe` before these tokens may start a block. One that is passed to a macro may.
pub fn may_be_unsafe_block(after: &[TokenTree]) -> bool {
    let is_other = |next: &TokenTree| {
        ["fn", "extern", "impl", "trait", "auto", "static"].iter().any(|it| is_word(next, it))
    };
    !after.first().is_some_and(is_other)
}

/// The word before `fn` or before `extern "C" fn`, given the tokens up to the keyword.
pub fn safety(before: &[TokenTree]) -> String {
    let from_extern = before.iter().rev().take(3).position(|token| is_word(token, "extern"));
    before.iter().rev().nth(from_extern.map_or(0, |at| at + 1)).map(word).unwrap_or_default()
}
