//! Finds the `impl` block of a method that a `macro_rules!` macro writes.
//!
//! ```text
//! macro_rules! clearing { () => { #[fwyb] fn clear(&mut self) { .. } } }
//! impl List { clearing!(); }
//! ```
//!
//! The method's tokens stand in the macro. They tell the block only if the crate calls that macro
//! nowhere but in `impl` blocks, and in just one of the method's module.

use std::path::Path;

use ids_syntax::record::Position;
use proc_macro2::{Delimiter, LineColumn, TokenStream, TokenTree};

use super::extent::name;
use super::index::{Definition, Impl, Index, ModuleId, normal, parse_file};
use crate::source::Unit;

pub fn impl_of_expansion<'a>(
    index: &'a Index,
    unit: &Unit,
    module: &ModuleId,
    file: &str,
    at: Position,
) -> Option<&'a Impl> {
    let at = LineColumn { line: at.line as usize, column: at.column as usize };
    let is_writer = |it: &&Definition| {
        it.unit == module.0
            && normal(Path::new(&it.file)) == normal(Path::new(file))
            && writes_item(it.rules.clone(), at, true)
    };
    let called = &index.definitions.iter().find(is_writer)?.name;
    let calls = |block: &Impl| {
        let is_call = |it: &&syn::ImplItem| matches!(it, syn::ImplItem::Macro(it) if it.mac.path.get_ident().is_some_and(|it| name(it) == *called));
        block.item.items.iter().filter(is_call).count()
    };
    let blocks = || index.impls.iter().filter(|it| it.module.0 == module.0 && calls(it) > 0);
    let mut mentions = 0;
    for (_, text) in
        unit.files.iter().filter(|(name, text)| !name.ends_with(".md") && text.contains(called))
    {
        mentions += count(quote::ToTokens::into_token_stream(parse_file(text).ok()?), called);
    }
    let here: Vec<&Impl> = blocks().filter(|it| it.module == *module).collect();
    match here[..] {
        // The one mention more is its definition.
        [block] if mentions == blocks().map(calls).sum::<usize>() + 1 => Some(block),
        _ => None,
    }
}

/// Whether a word starts at this position in the head of an item of a rule, and not in its body.
fn writes_item(tokens: TokenStream, at: LineColumn, is_rules: bool) -> bool {
    tokens.into_iter().any(|token| match token {
        TokenTree::Ident(word) => word.span().start() == at,
        TokenTree::Group(group) if is_rules || group.delimiter() == Delimiter::Parenthesis => {
            writes_item(group.stream(), at, false)
        }
        _ => false,
    })
}

fn count(tokens: TokenStream, word: &str) -> usize {
    let each = |token| match token {
        TokenTree::Ident(it) => usize::from(name(&it) == word),
        TokenTree::Group(group) => count(group.stream(), word),
        TokenTree::Punct(_) | TokenTree::Literal(_) => 0,
    };
    tokens.into_iter().map(each).sum()
}
