//! Sorts attributes into annotations, inert ones and foreign ones.

use super::Errors;
use crate::tokens::{is_annotation, is_word};
use syn::{Attribute, Meta};

/// Whether an attribute is known to leave the meaning of what it stands on alone.
pub fn is_inert(attribute: &Attribute) -> bool {
    const INERT: [&str; 15] = [
        "doc",
        "inline",
        "allow",
        "warn",
        "deny",
        "forbid",
        "expect",
        "must_use",
        "cold",
        "track_caller",
        "derive",
        "default",
        "non_exhaustive",
        "deprecated",
        "automatically_derived",
    ];
    let path = attribute.path();
    match (path.get_ident(), &attribute.meta) {
        (Some(name), Meta::List(list)) if name == "repr" => {
            !crate::tokens::ungrouped(list.tokens.clone()).iter().any(|at| is_word(at, "packed"))
        }
        (Some(name), _) => INERT.iter().any(|inert| name == inert),
        (None, _) => {
            let is_tool = |tool: &&str| path.segments.first().is_some_and(|at| at.ident == tool);
            path.leading_colon.is_none() && ["rustfmt", "clippy", "diagnostic"].iter().any(is_tool)
        }
    }
}

/// The attribute's name, if it belongs to the annotation language.
pub(super) fn annotation(attribute: &Attribute) -> Option<String> {
    attribute.path().get_ident().map(ToString::to_string).filter(|name| is_annotation(name))
}

/// Whether a path ends in this name, as `ids_runtime::fwyb` does in `fwyb`.
pub(super) fn ends_in(path: &syn::Path, name: &str) -> bool {
    path.segments.last().is_some_and(|last| last.ident == name)
}

/// Deals with an attribute that has no meaning for ids where it stands.
pub(super) fn other(attribute: &Attribute, foreign: &mut Vec<Attribute>, errors: &mut Errors) {
    if annotation(attribute).is_some() {
        misplaced(attribute, errors);
    } else if !is_inert(attribute) {
        foreign.push(attribute.clone());
    }
}

/// Reports an annotation, saying where it belongs. Other attributes pass.
pub(super) fn misplaced(attribute: &Attribute, errors: &mut Errors) {
    let Some(name) = annotation(attribute) else { return };
    let place = match name.as_str() {
        "requires" | "ensures" | "modifies" | "panics" => "a function, below `#[fwyb]`",
        "decreases" => "a loop, or a function below `#[fwyb]`",
        "invariant" => "a loop, or an owner type below `#[intrinsic]`",
        "lc" => "a node type, below `#[intrinsic]`",
        "owns" => "an owner type, below `#[intrinsic]`",
        "ghost" => "a field or a trailing parameter; for ghost code, write `ghost! { .. }`",
        _ => "a field of an `#[intrinsic]` type",
    };
    errors.at(attribute, format!("`#[{name}]` is misplaced: put it on {place}"));
}

/// The tokens between an attribute's parentheses. `form` shows what is expected there.
pub(super) fn arguments(
    attribute: &Attribute,
    form: &str,
) -> syn::Result<proc_macro2::TokenStream> {
    match &attribute.meta {
        Meta::List(list) if !list.tokens.is_empty() => Ok(list.tokens.clone()),
        _ => {
            let name = annotation(attribute).unwrap_or_default();
            let message = format!("this annotation is incomplete: write `#[{name}({form})]`");
            Err(syn::Error::new_spanned(attribute, message))
        }
    }
}
