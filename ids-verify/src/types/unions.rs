//! Unions as enums. `union Links { used: Pair, free: u32 }` has the variants `used { used: Pair }` and
//! `free { free: u32 }`, which no path can name.

use super::{Adt, Program, Ty};

impl Adt {
    /// The variant that stands for a field, if this is a union.
    pub fn variant_for(&self, field: &str) -> Option<usize> {
        self.variants.iter().position(|variant| self.is_union && variant.name == field)
    }
}

impl Ty {
    pub fn is_union(&self, program: &Program) -> bool {
        matches!(self, Ty::Adt(id, _) if program.adt(*id).is_union)
    }
}
