//! The hidden field that keeps code outside `#[fwyb]` from building a guarded struct.

use crate::items::ends_in;
use ids_syntax::ast::{Data, Role};
use proc_macro2::{Ident, Span};

/// The hidden field of a guarded struct.
pub fn seal_name() -> Ident {
    Ident::new("__built_only_in_fwyb", Span::call_site())
}

/// Whether a guarded struct has the hidden field in this build.
///
/// An owner needs one that is not `Copy`, or `Owner { ..*other }` would forge an owner without
/// naming a field. `Node { ..*other }` would likewise make a node outside the heap, which a node
/// with other derives than these is taken to allow anyway.
pub fn has_seal(data: &Data) -> bool {
    data.role == Role::Owner || can_hold_a_pointer(data)
}

/// Whether an atomic pointer can be added to the struct without upsetting its attributes.
pub fn can_hold_a_pointer(data: &Data) -> bool {
    const DERIVES: [&str; 8] =
        ["Clone", "Debug", "Default", "PartialEq", "Eq", "PartialOrd", "Ord", "Hash"];
    data.foreign_attributes.iter().all(|each| !each.path().is_ident("repr"))
        && data.derives.iter().all(|path| DERIVES.iter().any(|name| ends_in(path, name)))
}
