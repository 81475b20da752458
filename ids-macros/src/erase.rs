//! Removes the annotations from the user's tokens, and changes nothing else.

use crate::items::{self, has_attribute, is_brace, split_list, stream, without_attributes};
use ids_syntax::tokens::{self, Attribute, is_punct, is_word, refilled, ungrouped};
use proc_macro2::{Delimiter, Group, TokenStream, TokenTree};
use quote::quote_spanned;

/// An `#[intrinsic]` item without its annotations and ghost fields.
pub fn data(item: TokenStream) -> TokenStream {
    let item: Vec<TokenTree> = item.into_iter().collect();
    items::map_fields(without_attributes(&item, Attribute::is_annotation), &mut |field| {
        if has_attribute(&field, "ghost") {
            TokenStream::new()
        } else {
            without_attributes(&field, Attribute::is_annotation)
        }
    })
}

/// A `#[fwyb]` item without contracts, loop annotations and ghost code, which go to `erased`.
///
/// A ghost statement leaves its macro behind, with arguments that make it expand to `{}`. So an
/// import of the macro stays used, a lookalike of the user's own is an error and is not silently
/// dropped, and lints see a statement where the user wrote one.
pub fn code(item: TokenStream, erased: &mut TokenStream) -> TokenStream {
    erase(item, false, erased)
}

fn erase(tokens: TokenStream, in_body: bool, erased: &mut TokenStream) -> TokenStream {
    let tokens: Vec<TokenTree> = tokens.into_iter().collect();
    let mut out = Vec::with_capacity(tokens.len());
    let mut rest = &tokens[..];
    let mut after_fn = false;
    while let Some(first) = rest.first() {
        let mut length = 1;
        if let Some(attribute) = tokens::attribute(rest) {
            length = 2;
            if in_body && (attribute.name == "fwyb" || attribute.name == "intrinsic") {
                // A nested item's own macro will see to it.
                let end = rest.iter().position(|token| is_brace(token) || is_punct(token, ';'));
                length = end.map_or(rest.len(), |end| end + 1);
                out.extend_from_slice(&rest[..length]);
            } else if attribute.name == "fwyb"
                || attribute.is_annotation() && attribute.name != "link"
            {
                erased.extend(attribute.arguments);
            } else {
                out.extend_from_slice(&rest[..length]);
            }
        } else if let Some(call) = tokens::ghost_macro(rest)
            && let TokenTree::Group(arguments) = &rest[call - 1]
        {
            length = call;
            erased.extend(arguments.stream());
            out.extend_from_slice(&rest[..call - 1]);
            let name = &rest[call - 3];
            let message = format!(
                "under `#[fwyb]`, `{name}!` is a ghost statement and is erased: rename your own macro"
            );
            let error = quote_spanned!(name.span()=> ::core::compile_error!(#message));
            out.push(refilled(arguments, error).into());
        } else if let TokenTree::Group(group) = first {
            let is_macro_call = out.last().is_some_and(|last| is_punct(last, '!'))
                && matches!(out.iter().nth_back(1), Some(TokenTree::Ident(_)));
            let contents = if group.delimiter() == Delimiter::Parenthesis && !is_macro_call {
                without_ghost_elements(group, erased)
            } else {
                group.stream()
            };
            let is_body = after_fn && group.delimiter() != Delimiter::Parenthesis;
            out.push(refilled(group, erase(contents, in_body || is_body, erased)).into());
            after_fn &= !is_brace(first);
        } else {
            after_fn |= is_word(first, "fn") && matches!(rest.get(1), Some(TokenTree::Ident(_)));
            out.push(first.clone());
        }
        rest = &rest[length..];
    }
    stream(&out)
}

/// Parameters without those that are `#[ghost]`, or arguments without those that are `ghost!(E)`.
fn without_ghost_elements(list: &Group, erased: &mut TokenStream) -> TokenStream {
    let is_ghost_argument = |element: &[TokenTree]| {
        let element = ungrouped(stream(element));
        tokens::ghost_macro(&element).is_some_and(|length| {
            is_word(&element[length - 3], "ghost")
                && element.get(length).is_none_or(|next| is_punct(next, ','))
        })
    };
    let is_ghost_parameter = |element: &[TokenTree]| has_attribute(element, "ghost");
    let holds_types = split_list(list.stream(), false).iter().any(|each| is_ghost_parameter(each));
    let mut kept = TokenStream::new();
    for element in split_list(list.stream(), holds_types) {
        let is_ghost = is_ghost_parameter(&element) || is_ghost_argument(&element);
        (if is_ghost { &mut *erased } else { &mut kept }).extend(element);
    }
    kept
}
