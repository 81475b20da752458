//! Finds the code under `cfg`, `cfg_attr` and `cfg_select!` in a file. Test code is left out.

use std::collections::BTreeSet;

use ids_syntax::optional::CFG;
use ids_syntax::tokens::is_word;
use proc_macro2::{Delimiter, TokenStream, TokenTree};

use super::code_files::{code_files, lex};
use crate::source::Unit;

/// One piece of conditional code.
pub struct Conditional {
    /// `src/lib.rs:7`.
    pub place: String,
    /// The identifiers in it.
    pub names: BTreeSet<String>,
    /// Whether its text is in another file.
    pub is_module: bool,
    /// For `#[cfg(..)] mod name;` with no other attribute, the files that may hold its text.
    pub files: Vec<String>,
}

/// `None` for a file of code that cannot be read.
pub fn conditional_code(unit: &Unit, file: &str, text: &str) -> Option<Vec<Conditional>> {
    let mut found = Vec::new();
    match lex(text) {
        Some(tokens) => search(tokens, file, &mut found),
        None if code_files(unit).iter().any(|it| it.name == file) => return None,
        // What is not even tokens is mostly data, as in `include_str!("README.md")`.
        None => {}
    }
    Some(found)
}

fn search(tokens: TokenStream, file: &str, found: &mut Vec<Conditional>) {
    let mut pending = vec![(tokens, true)];
    while let Some((tokens, is_outermost)) = pending.pop() {
        let tokens: Vec<TokenTree> = tokens.into_iter().collect();
        for (at, token) in tokens.iter().enumerate() {
            let TokenTree::Group(group) = token else { continue };
            if !is_test_module(&tokens[..at]) {
                pending.push((group.stream(), false));
            }
            let before = |back: usize, sign: char| matches!(at.checked_sub(back).map(|at| &tokens[at]), Some(TokenTree::Punct(punct)) if punct.as_char() == sign);
            if before(1, '!') && at >= 2 && is_word(&tokens[at - 2], "cfg_select") {
                let names = names_in(std::slice::from_ref(token));
                let place = format!("{file}:{}", group.span().start().line);
                found.push(Conditional {
                    place,
                    is_module: names.contains("mod"),
                    names,
                    files: Vec::new(),
                });
                continue;
            }
            let is_inner = before(1, '!') && before(2, '#');
            if group.delimiter() != Delimiter::Bracket
                || !(before(1, '#') || is_inner)
                || !is_condition(&Vec::from_iter(group.stream()))
            {
                continue;
            }
            let rest = &tokens[at + 1..];
            let is_last = |&at: &usize| {
                !is_inner
                    && ends_item(&rest[at])
                    && !rest.get(at + 1).is_some_and(|next| is_word(next, "else"))
            };
            let length = (0..rest.len()).find(is_last).map_or(rest.len(), |last| last + 1);
            let names = names_in(&rest[..length]);
            let is_module = names.contains("mod")
                && !matches!(rest[..length].last(), Some(TokenTree::Group(_)));
            let is_alone = is_outermost
                && !is_inner
                && group.stream().into_iter().next().is_some_and(|it| is_word(&it, "cfg"))
                && (at < 2 || ends_item(&tokens[at - 2]));
            let files = if is_alone { module_files(file, &rest[..length]) } else { Vec::new() };
            found.push(Conditional {
                place: format!("{file}:{}", group.span().start().line),
                files,
                names,
                is_module,
            });
        }
    }
}

/// Where rustc looks for the module, if the item is `mod name;` or `pub mod name;` in `file`.
fn module_files(file: &str, item: &[TokenTree]) -> Vec<String> {
    let item = &item[usize::from(item.first().is_some_and(|it| is_word(it, "pub")))..];
    let ([keyword, name, TokenTree::Punct(_)], Some(stem)) = (item, file.strip_suffix(".rs"))
    else {
        return Vec::new();
    };
    let folder = match stem.rsplit_once('/') {
        Some((folder, "lib" | "main" | "mod")) => folder,
        _ => stem,
    };
    let files = [format!("{folder}/{name}.rs"), format!("{folder}/{name}/mod.rs")];
    files.into_iter().filter(|_| is_word(keyword, "mod")).collect()
}

/// Whether the tokens end in `#[cfg(test)] mod name`.
fn is_test_module(tokens: &[TokenTree]) -> bool {
    matches!(tokens, [.., TokenTree::Punct(hash), attribute, keyword, TokenTree::Ident(_)]
        if hash.as_char() == '#' && is_word(keyword, "mod") && attribute.to_string().replace(' ', "") == "[cfg(test)]")
}

/// Whether an attribute can make its item's code differ between builds that ship.
fn is_condition(attribute: &[TokenTree]) -> bool {
    let [TokenTree::Ident(name), TokenTree::Group(arguments)] = attribute else { return false };
    let arguments = Vec::from_iter(arguments.stream());
    let is_comma = |token: &TokenTree| matches!(token, TokenTree::Punct(it) if it.as_char() == ',');
    let mut parts = arguments.split(is_comma);
    let never_ships = matches!(parts.next(), Some([word]) if ["test", "doc", "doctest"].iter().any(|it| is_word(word, it)));
    let is_ours = name == "cfg" && matches!(&arguments[..], [word] if is_word(word, CFG));
    let selects_code = |part: &[TokenTree]| {
        is_condition(part) || part.first().is_some_and(|it| is_word(it, "path"))
    };
    // Only annotations stand under `cfg(ids)`: any other use ends the run.
    !never_ships && !is_ours && (name == "cfg" || name == "cfg_attr" && parts.any(selects_code))
}

fn ends_item(token: &TokenTree) -> bool {
    match token {
        TokenTree::Group(group) => group.delimiter() == Delimiter::Brace,
        TokenTree::Punct(punct) => punct.as_char() == ';',
        TokenTree::Ident(_) | TokenTree::Literal(_) => false,
    }
}

fn names_in(tokens: &[TokenTree]) -> BTreeSet<String> {
    let (mut names, mut pending) = (BTreeSet::new(), tokens.to_vec());
    while let Some(token) = pending.pop() {
        match token {
            TokenTree::Ident(name) => {
                names.insert(name.to_string().trim_start_matches("r#").to_owned());
            }
            TokenTree::Group(group) => pending.extend(group.stream()),
            TokenTree::Punct(_) | TokenTree::Literal(_) => {}
        }
    }
    names
}
