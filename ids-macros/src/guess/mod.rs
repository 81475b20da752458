//! Finds the uses of guarded fields in `#[fwyb]` bodies that are to run, without knowing types.
//!
//! It reads the crate's declarations from its source, and follows which structs each variable can
//! lead to. A wrong guess names a field that does not exist or that is read-only, so it can only
//! cause a compile error. No verdict depends on it.

mod catalogue;
mod rename;
mod scan;

use crate::items::{Function, map_functions};
use ids_syntax::ast::Data;
use ids_syntax::limits::check_nesting;
use proc_macro2::{TokenStream, TokenTree};
use quote::{ToTokens, quote};

pub use rename::allow_more_fields;

/// The erased form of a `#[fwyb]` item, with guarded fields under their new names.
pub fn rename_fields(written: &TokenStream, erased: TokenStream) -> TokenStream {
    let mut texts = Vec::new();
    map_functions(written.clone(), |function| {
        texts.push(scan::fingerprint(&function));
        TokenStream::new()
    });
    let written: Vec<TokenTree> = written.clone().into_iter().collect();
    let own_type =
        Function::of(&written).is_none().then(|| scan::implemented_type(&written)).flatten();
    scan::with_catalogue(|catalogue| {
        let place =
            texts.iter().find_map(|text| catalogue.functions.iter().find(|at| at.text == *text));
        let module = place.map(|place| place.module.clone()).unwrap_or_default();
        let own_type = own_type.or_else(|| place?.own_type.clone());
        map_functions(erased, |function| {
            let tokens = function.to_token_stream();
            match check_nesting(&tokens).and_then(|()| syn::parse2::<syn::ItemFn>(tokens.clone())) {
                Ok(mut function) => {
                    rename::function(catalogue, &module, own_type.as_deref(), &mut function);
                    quote!(#function)
                }
                // Reads work without renaming, and rustc reports what does not.
                Err(_) => tokens,
            }
        })
    })
}

/// Notes a type as it was expanded. The source does not show one that a macro declares, nor what
/// `#[cfg]` has made of one.
pub fn remember(data: &Data) {
    scan::with_catalogue(|catalogue| {
        for new in catalogue::Shape::of(data, &[]) {
            let shapes = &mut catalogue.shapes;
            if shapes.iter().any(|old| old.name == new.name && old.fields == new.fields) {
                continue;
            }
            match shapes.iter_mut().find(|old| old.may_become(&new)) {
                Some(old) => *old = catalogue::Shape { module: old.module.clone(), ..new },
                None => shapes.push(new),
            }
        }
    });
}

/// Whether the crate is seen to implement `Deref` for its only type of this name.
pub fn has_own_deref(name: &str) -> bool {
    scan::with_catalogue(|catalogue| {
        catalogue.derefs.iter().any(|each| each == name)
            && catalogue.shapes.iter().filter(|shape| shape.name == name).count() == 1
    })
}
