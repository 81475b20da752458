//! Registers an item's tokens, as one static string that the verifier finds in the built crate.

use crate::items::named;
use crate::rustc;
use ids_syntax::record::{Macro, Record};
use proc_macro2::{TokenStream, TokenTree};
use quote::quote;

/// The item that adds an annotated item to the registry.
pub fn entry(made_by: Macro, args: TokenStream, item: TokenStream) -> TokenStream {
    let name = name(&item);
    let (before, after) = Record::new(made_by, args, item).0.encode_around_module();
    // In pieces, so that only the whole record starts with the mark that the verifier looks for.
    let (first, before) = before.split_at(1);
    let runtime = rustc::runtime();
    quote! {
        #runtime::__private::submit! {
            #runtime::registry::Entry::new(
                ::core::module_path!(),
                #name,
                ::core::concat!(#first, #before, ::core::module_path!(), #after),
            )
        }
    }
}

/// The name of the item, or of the first function of a `ghost!`. An `impl` block has none.
fn name(item: &TokenStream) -> String {
    let item: Vec<TokenTree> = item.clone().into_iter().collect();
    let is_impl = |at| item[..at].iter().any(|token| ids_syntax::tokens::is_word(token, "impl"));
    let found =
        ["fn", "struct", "enum", "union", "type", "const"].iter().find_map(|at| named(&item, at));
    found
        .filter(|(at, _)| !is_impl(*at))
        .map_or_else(|| "impl".into(), |(_, name)| name.to_string())
}
