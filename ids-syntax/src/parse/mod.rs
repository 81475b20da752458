//! Parses annotated items and checks that they are well-behaved.
//!
//! An error here fails the user's ordinary build, so it is only for what is ill-behaved or
//! malformed. What is merely unsupported is passed on, for the verifier to refuse. The one
//! exception is the nesting limit, which the macros test first and do not report.

mod attributes;
mod body;
mod data;
mod data_rules;
mod foreign;
mod function;
mod spec;
mod statement;

pub use attributes::is_inert;
pub use data::intrinsic;
pub use data_rules::has_shared_cell;
pub use foreign::{Proxy, RECEIVER, extern_spec, foreign};
pub use function::{fwyb, ghost_items, spec_items};
pub use statement::{ghost_argument, ghost_stmt, loop_spec};

use quote::ToTokens;
use std::fmt::Display;

/// Collects errors, so that one build reports them all.
#[derive(Default)]
struct Errors(Option<syn::Error>);

impl Errors {
    fn at(&mut self, culprit: impl ToTokens, message: impl Display) {
        self.push(syn::Error::new_spanned(culprit, message));
    }

    fn push(&mut self, error: syn::Error) {
        match &mut self.0 {
            Some(first) => first.combine(error),
            None => self.0 = Some(error),
        }
    }

    fn keep<T>(&mut self, result: syn::Result<T>) -> Option<T> {
        result.map_err(|error| self.push(error)).ok()
    }

    fn finish<T>(self, value: T) -> syn::Result<T> {
        self.0.map_or(Ok(value), Err)
    }
}
