//! `NonZero<u32>` and its aliases, such as `NonZeroU32`.
//!
//! Each is an [`IntTy`] with `non_zero` set, so it is stored, copied and compared as its integer
//! is, and a specification reads it as that integer. While its argument is being inferred, as in
//! `NonZero::new(n)`, it is an opaque type with the name [`NON_ZERO`].

use num_bigint::BigInt;

use super::{IntTy, Program, Scope, Ty};

pub const NON_ZERO: &str = "NonZero";

impl IntTy {
    /// `u32` for `NonZeroU32`.
    pub fn plain(self) -> IntTy {
        IntTy { non_zero: false, ..self }
    }

    /// The value of `MIN`.
    pub(super) fn least(self) -> BigInt {
        if self.non_zero && !self.signed { 1.into() } else { self.range().0 }
    }

    pub(super) fn non_zero_alias(self) -> String {
        let name = self.plain().name();
        format!("{NON_ZERO}{}{}", name[..1].to_uppercase(), &name[1..])
    }
}

impl Ty {
    pub fn is_non_zero(&self) -> bool {
        matches!(self, Ty::Int(int) if int.non_zero)
    }

    /// `NonZero<T>` in the form that it has while `T` is not known, and any other type as it is.
    pub(super) fn with_non_zero_argument(self) -> Ty {
        match self {
            Ty::Int(int) if int.non_zero => Ty::Opaque(NON_ZERO.into(), vec![Ty::Int(int.plain())]),
            other => other,
        }
    }
}

/// The type at a path of the standard library such as `num::NonZeroU32`.
pub(super) fn aliased(program: &Program, scope: &Scope, path: &str) -> Option<Ty> {
    let name = path.strip_prefix("num::")?.strip_prefix(NON_ZERO)?;
    let int = program.int_named(scope, &name.to_lowercase())?;
    Some(Ty::Int(IntTy { non_zero: true, ..int }))
}
