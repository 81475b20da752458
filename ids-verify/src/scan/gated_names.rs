//! The words of real code that could mean one thing under `cfg(ids)`, and another without it.

use std::collections::BTreeSet;

use ids_syntax::tokens::{self, is_punct, is_word};
use proc_macro2::{Delimiter, TokenStream, TokenTree};

use super::code_files::lex;
use super::gates::{Gated, ITEM_MACROS, called_macro, gates};

/// A word, with its line.
pub type Word = (String, u32);

/// The functions that the macros under `#[cfg(ids)]` declare. Each hides an imported constant of its
/// name, which turns a pattern of that name into a variable.
pub fn gated_functions(text: &str, runtime: &str) -> BTreeSet<String> {
    let gates = gates(text, runtime);
    let is_gated = |line: u32| {
        let mut macros = gates.iter().filter(|it| it.gated == Gated::Macro);
        macros.any(|it| (it.extent.start.line..=it.extent.end.line).contains(&line))
    };
    let declared =
        search(text, true, &|before, _| before.last().is_some_and(|it| is_word(it, "fn")));
    declared.into_iter().filter(|(_, line)| is_gated(*line)).map(|(name, _)| name).collect()
}

/// The words outside annotations that may be patterns: they are no call, member or part of a path.
pub fn bare_words(text: &str) -> Vec<Word> {
    search(text, false, &|before, after| {
        let is_call =
            matches!(after, [TokenTree::Group(it), ..] if it.delimiter() == Delimiter::Parenthesis);
        let is_member = match before {
            [.., first, second] if is_punct(first, ':') && is_punct(second, ':') => true,
            [.., first, second] if is_punct(first, '.') && is_punct(second, '.') => false,
            _ => before.last().is_some_and(|it| is_punct(it, '.') || is_word(it, "fn")),
        };
        !is_call && !is_member
    })
}

/// The places where `runtime` may name something of the crate's own, as in `mod ids_runtime`.
pub fn rival_runtimes(text: &str, runtime: &str) -> Vec<Word> {
    let mut found = search(text, false, &|before, after| {
        let is_import = before.last().is_some_and(|it| is_word(it, "crate"))
            && after.first().is_some_and(|it| is_punct(it, ';'));
        !is_import && !after.first().is_some_and(|it| is_punct(it, ':'))
    });
    found.retain(|(word, _)| word == runtime);
    found
}

/// Each word that `wanted` accepts, given the tokens before and after it.
fn search(
    text: &str,
    enters_annotations: bool,
    wanted: &dyn Fn(&[TokenTree], &[TokenTree]) -> bool,
) -> Vec<Word> {
    let (mut pending, mut found): (Vec<TokenStream>, _) =
        (lex(text).into_iter().collect(), Vec::new());
    while let Some(tokens) = pending.pop() {
        let tokens = Vec::from_iter(tokens);
        for (at, token) in tokens.iter().enumerate() {
            let (before, after) = (&tokens[..at], &tokens[at + 1..]);
            match token {
                TokenTree::Group(group) if enters_annotations || !opens_annotation(before) => {
                    pending.push(group.stream());
                }
                TokenTree::Ident(word) if wanted(before, after) => {
                    let name = word.to_string().trim_start_matches("r#").to_owned();
                    found.push((name, word.span().start().line as u32));
                }
                _ => {}
            }
        }
    }
    found
}

/// Whether an attribute follows these tokens, or the arguments of one of our macros.
fn opens_annotation(before: &[TokenTree]) -> bool {
    let is_ours =
        |name: String| ITEM_MACROS.iter().chain(&tokens::GHOST_MACROS).any(|it| *it == name);
    before.last().is_some_and(|it| is_punct(it, '#')) || called_macro(before).is_some_and(is_ours)
}
