//! Unions as enums. `union Links { used: Pair, free: u32 }` has the variants `used { used: Pair }` and
//! `free { free: u32 }`, which no path can name.

use super::{Adt, Program, Ty};

impl Adt {
    /// The variant that stands for a field, if this is a union.
    pub fn variant_for(&self, field: &str) -> Option<usize> {
        self.variants.iter().position(|variant| self.is_union && variant.name == field)
    }
}

impl Program {
    pub(crate) fn is_union(&self, ty: &Ty) -> bool {
        matches!(ty, Ty::Adt(id, _) if self.adt(*id).is_union)
    }
}
