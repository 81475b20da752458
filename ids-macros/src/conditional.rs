//! Lets rustc decide the `#[cfg]` and `#[cfg_attr]` of methods, fields and variants.
//!
//! A macro sees these attributes undecided. So it emits the item twice, once for each value of
//! one condition, under `#[cfg]` and under itself again. Only one of the two is expanded further.

use crate::items::{self, split_attributes, split_list, stream, words};
use crate::rustc;
use ids_syntax::limits::check_nesting;
use ids_syntax::optional;
use ids_syntax::record::Macro;
use ids_syntax::tokens::{self, is_annotation, is_punct};
use proc_macro2::{TokenStream, TokenTree};
use quote::{ToTokens, quote};

/// The item with its annotations under `cfg(ids)` as plain ones, if that `cfg` is set.
pub fn ungated(item: TokenStream) -> TokenStream {
    let is_gated = rustc::has_flag("--cfg", optional::CFG) && optional::mentions_cfg(item.clone());
    if is_gated && check_nesting(&item).is_ok() { optional::ungated(item) } else { item }
}

/// The two versions of an item, if it has a condition. With `only_annotations`, only a
/// `#[cfg_attr]` that holds an annotation counts, which is all that erasure needs to have decided.
pub fn split(
    made_by: Macro,
    args: &TokenStream,
    item: &TokenStream,
    only_annotations: bool,
) -> Option<TokenStream> {
    let mut choice = Choice { condition: None, holds: true, only_annotations };
    let if_true = choice.apply(made_by, item.clone());
    let condition = choice.condition.clone()?;
    choice.holds = false;
    let if_false = choice.apply(made_by, item.clone());
    let runtime = rustc::runtime();
    let again = match made_by {
        Macro::Intrinsic => quote!(#[#runtime::intrinsic(#args)]),
        _ => quote!(#[#runtime::fwyb(#args)]),
    };
    Some(quote!(#[cfg(#condition)] #again #if_true #[cfg(not(#condition))] #again #if_false))
}

struct Choice {
    /// The first condition that was met.
    condition: Option<TokenStream>,
    holds: bool,
    only_annotations: bool,
}

impl Choice {
    fn apply(&mut self, made_by: Macro, item: TokenStream) -> TokenStream {
        if made_by == Macro::Intrinsic {
            return items::map_fields(item, &mut |field| self.decide(&field));
        }
        items::map_functions(item, |function| {
            self.decide(&function.into_token_stream().into_iter().collect::<Vec<_>>())
        })
    }

    fn decide(&mut self, part: &[TokenTree]) -> TokenStream {
        let (attributes, rest) = split_attributes(part);
        let mut out = TokenStream::new();
        for attribute in attributes.chunks(2) {
            match self.governed_by_condition(attribute) {
                None => out.extend(stream(attribute)),
                Some((true, _)) if !self.holds => return TokenStream::new(),
                Some((_, inner)) if self.holds => {
                    let (pound, TokenTree::Group(brackets)) = (&attribute[0], &attribute[1]) else {
                        continue;
                    };
                    let each = inner.into_iter().map(|each| tokens::refilled(brackets, each));
                    out.extend(quote!(#(#pound #each)*));
                }
                Some(_) => {}
            }
        }
        out.extend(stream(rest));
        out
    }

    /// Whether the attribute is a `cfg`, and what a `cfg_attr` holds, if it tests the condition.
    fn governed_by_condition(
        &mut self,
        attribute: &[TokenTree],
    ) -> Option<(bool, Vec<TokenStream>)> {
        let attribute =
            tokens::attribute(attribute).filter(|at| at.is_any(&["cfg", "cfg_attr"]))?;
        let without_comma = |element: Vec<TokenTree>| -> TokenStream {
            element.into_iter().filter(|token| !is_punct(token, ',')).collect()
        };
        let mut elements = split_list(attribute.arguments, false).into_iter().map(without_comma);
        let (condition, inner): (_, Vec<_>) = (elements.next()?, elements.collect());
        let annotates = |each: &TokenStream| {
            words(each.clone()).iter().any(|word| is_annotation(word) || word == "fwyb")
        };
        if self.only_annotations && !inner.iter().any(annotates) {
            return None;
        }
        let chosen = self.condition.get_or_insert_with(|| condition.clone());
        (chosen.to_string() == condition.to_string()).then(|| (attribute.name == "cfg", inner))
    }
}
