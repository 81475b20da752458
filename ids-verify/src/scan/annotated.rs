//! What the text of an annotated item shows.

use std::collections::BTreeSet;
use std::path::Path;

use crate::source::{Loc, Position, Sources};
use crate::types::{Adt, Function, Program, normal};

/// Where the `fn` of each annotated function stands in a file.
pub fn annotated_in(
    program: &Program,
    sources: &Sources,
    unit: usize,
    file: &str,
) -> BTreeSet<Position> {
    let file = normal(Path::new(file));
    let functions = program.functions.iter().map(|function| &function.syntax.sig);
    let signatures = functions.chain(program.spec_fns.iter().map(|function| &function.syntax.sig));
    let places = signatures.map(|signature| sources.place(Loc::of(&signature.fn_token)));
    let here = places.filter(|place| place.unit == unit && normal(Path::new(place.file)) == file);
    here.map(|place| place.start).collect()
}

/// Whether the word `unsafe` is in its body, even inside a macro call.
pub fn has_unsafe(function: &Function) -> bool {
    fn search(tokens: proc_macro2::TokenStream) -> bool {
        tokens.into_iter().any(|token| match token {
            proc_macro2::TokenTree::Group(group) => search(group.stream()),
            other => ids_syntax::tokens::is_word(&other, "unsafe"),
        })
    }
    search(quote::ToTokens::to_token_stream(&function.syntax.body))
}

/// Whether a type is declared `pub`, as the built-in ones are.
pub fn is_public(adt: &Adt) -> bool {
    adt.syntax.as_ref().is_none_or(|data| matches!(data.vis, syn::Visibility::Public(_)))
}
