//! The impls of `From` in the standard library whose meaning is known.

use super::{AdtId, Ty};

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Conversion {
    Identity,
    /// `T` to `Option<T>`.
    Some,
    /// `T` to `Box<T>`.
    Boxed,
    /// Between integers, or from a `bool`. Those that exist lose nothing.
    Widening,
}

impl Conversion {
    /// Types that are equal here must be equal to rustc, so neither may have an opaque part that
    /// nothing confirms.
    pub fn between(from: &Ty, to: &Ty) -> Option<Conversion> {
        match (from, to) {
            (Ty::Int(_) | Ty::Bool, Ty::Int(_)) => Some(Conversion::Widening),
            _ if from == to => Some(Conversion::Identity),
            (_, Ty::Adt(AdtId::OPTION, content)) if content[0] == *from => Some(Conversion::Some),
            (_, Ty::Box(content)) if **content == *from => Some(Conversion::Boxed),
            _ => None,
        }
    }
}
