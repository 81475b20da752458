//! The items that a `#[fwyb]` body declares among its own statements.
//!
//! They count as annotated, and their functions as `inline`. The checking build takes them out of
//! the body, writes those attributes on them, and puts them back at its start. So each makes a
//! record of its own, and is in scope for the confirmation that replaces the body.

use crate::items::{self, Function, has_attribute, map_functions, split_items, stream};
use crate::rustc;
use ids_syntax::tokens::{self, is_punct};
use proc_macro2::{TokenStream, TokenTree};
use quote::{ToTokens, quote};
use syn::Item;

/// For each function of a `#[fwyb]` item, the annotated items of its body.
#[derive(Default)]
pub struct Nested(Vec<TokenStream>);

impl Nested {
    /// Takes them out of the item under `#[fwyb(args)]`. A trusted body is not read, and keeps its own.
    pub fn take(args: &TokenStream, item: TokenStream) -> (Nested, TokenStream) {
        let mut nested = Nested::default();
        let rest = map_functions(item, |function| {
            let attributes =
                items::split_attributes(&function.head).0.chunks(2).filter_map(tokens::attribute);
            let modes = attributes.filter(|it| it.name == "fwyb").map(|it| it.arguments);
            let is_trusted =
                modes.chain([args.clone()]).flat_map(items::words).any(|it| it == "trusted");
            // A macro is known only below its definition, so nothing may move past that.
            let defines_macro =
                function.body.stream().into_iter().any(|it| tokens::is_word(&it, "macro_rules"));
            let mut found = TokenStream::new();
            let rest = match is_trusted || defines_macro {
                true => function.to_token_stream(),
                false => function.with_body(|body| without_items(body, &mut found)),
            };
            let rest = if found.is_empty() { function.into_token_stream() } else { rest };
            nested.0.push(found);
            rest
        });
        (nested, rest)
    }

    /// Puts them into the same functions, as these are to be emitted.
    pub fn restore(self, item: TokenStream) -> TokenStream {
        if self.0.iter().all(TokenStream::is_empty) {
            return item;
        }
        let mut nested = self.0.into_iter();
        map_functions(item, |function| {
            let items = nested.next();
            function.with_body(|statements| quote!(#items #statements))
        })
    }
}

fn without_items(body: TokenStream, found: &mut TokenStream) -> TokenStream {
    let (mut pieces, mut rest) = (split_items(body).into_iter().peekable(), TokenStream::new());
    while let Some(mut piece) = pieces.next() {
        // `use a::{b, c};` comes in two pieces.
        let end = pieces.next_if(|next| matches!(&next[..], [it] if is_punct(it, ';')));
        let parse = |piece: &[TokenTree]| syn::parse2::<Item>(stream(piece)).ok();
        let mut item = parse(&piece);
        if item.is_none()
            && let Some(end) = &end
        {
            piece.extend(end.iter().cloned());
            item = parse(&piece);
        } else if item.is_none() || matches!(item, Some(Item::Macro(_) | Item::Verbatim(_))) {
            piece.extend(end.into_iter().flatten());
        }
        match item {
            None | Some(Item::Macro(_) | Item::Verbatim(_)) => rest.extend(piece),
            Some(item) => {
                found.extend(annotated(&item, &piece));
                rest.extend(quote!(;));
            }
        }
    }
    rest
}

fn annotated(item: &Item, tokens: &[TokenTree]) -> TokenStream {
    let (runtime, written) = (rustc::runtime(), stream(tokens));
    let inline = |function: Function| match has_attribute(&function.head, "fwyb") {
        true => function.into_token_stream(),
        false => quote!(#[#runtime::fwyb(inline)] #function),
    };
    match item {
        _ if has_attribute(tokens, "fwyb") || has_attribute(tokens, "intrinsic") => written,
        Item::Const(_) | Item::Enum(_) | Item::Struct(_) | Item::Type(_) => {
            quote!(#[#runtime::intrinsic] #written)
        }
        Item::Fn(_) => map_functions(written, inline),
        Item::Impl(_) => {
            let block = map_functions(written, inline);
            quote!(#[#runtime::fwyb] #block)
        }
        _ => written,
    }
}
