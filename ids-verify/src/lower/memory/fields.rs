//! Visiting the fields of a value.

use std::ops::DerefMut;

use super::{Memory, Val};
use crate::logic::Term;
use crate::lower::Lowering;
use crate::types::Ty;

/// In a trait so that the closure gets the caller's own type, whichever type of the stack that is.
pub(in crate::lower) trait Fields<'p>: Sized {
    fn memory(&mut self) -> &mut Memory<'p>;

    /// Calls `visit` on each field of a tuple, struct, enum or box, with the condition that the
    /// field is there.
    fn for_each_field(
        &mut self,
        ty: &Ty,
        val: &Val,
        mut visit: impl FnMut(&mut Self, Term, &Ty, &Val) -> Lowering<()>,
    ) -> Lowering<()> {
        let program = self.memory().program;
        let variants = match ty {
            Ty::Box(content) => {
                let always = self.memory().terms.bool(true);
                return visit(self, always, content, val);
            }
            _ if program.is_positional(ty) => 1,
            // It holds no reference, pointer or owner.
            _ if program.is_boxed_node(ty) => 0,
            Ty::Adt(id, _) => program.adt(*id).variants.len(),
            _ => 0,
        };
        for variant in 0..variants {
            let present = self.memory().is_variant(ty, val, variant);
            for (index, field) in program.field_types(ty, variant).iter().enumerate() {
                let path = self.memory().field_path(ty, variant, index);
                visit(self, present, field, val.part(&path))?;
            }
        }
        Ok(())
    }
}

impl<'p> Fields<'p> for Memory<'p> {
    fn memory(&mut self) -> &mut Memory<'p> {
        self
    }
}

impl<'p, Outer: DerefMut<Target: Fields<'p>>> Fields<'p> for Outer {
    fn memory(&mut self) -> &mut Memory<'p> {
        (**self).memory()
    }
}
