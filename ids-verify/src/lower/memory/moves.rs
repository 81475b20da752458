//! Drop flags for values whose `drop` is foreign code: those of type parameters and opaque types.
//!
//! Such a drop changes nothing that a proof sees, but it may panic. So these flags exist only in the
//! proof about unwinding. They belong to variables, as rustc's do, and are no part of a value.

use super::{Fields, Memory, Place, Val};
use crate::ir::Domain;
use crate::logic::{Sort, Term};
use crate::lower::Lowering;
use crate::types::Ty;

/// A part of a value whose drop may panic.
pub(in crate::lower) struct ForeignPart {
    pub ty: Ty,
    /// Whether it is there: its variant is the chosen one, and it has not been moved out.
    pub present: Term,
    /// Its first leaf, which its flag is known by.
    leaf: Term,
}

impl Memory<'_> {
    /// Whether dropping a value of this type may run foreign code, besides annotated `drop`s.
    pub(in crate::lower) fn has_foreign_drop(&self, ty: &Ty) -> bool {
        let drops_contents = |it: &Ty| {
            !matches!(it, Ty::Ref(..) | Ty::Raw(..) | Ty::NonNull(_) | Ty::MaybeUninit(_))
                && it.manual_contents().is_none()
                && !it.borrows_slots()
        };
        self.program.holds(ty, drops_contents, |it| match it {
            Ty::Param(index) => !self.scope.generics[*index as usize].copy,
            other => self.program.has_foreign_code(other),
        })
    }

    /// The parts of a place whose drop may panic.
    pub(in crate::lower) fn foreign_parts(&mut self, place: &Place) -> Lowering<Vec<ForeignPart>> {
        let mut parts = Vec::new();
        if self.has_foreign_drop(&place.ty) {
            let (value, always) = (self.peek(place)?, self.terms.bool(true));
            self.find_foreign_parts(&place.ty, &value, always, &mut parts)?;
        }
        Ok(parts)
    }

    fn find_foreign_parts(
        &mut self,
        ty: &Ty,
        value: &Val,
        present: Term,
        parts: &mut Vec<ForeignPart>,
    ) -> Lowering<()> {
        if !self.has_foreign_drop(ty) {
            return Ok(());
        }
        if self.program.is_positional(ty)
            || matches!(ty, Ty::Adt(..) | Ty::Box(_)) && !self.program.is_boxed_node(ty)
        {
            return self.for_each_field(ty, value, |this, chosen, ty, field| {
                let present = this.terms.and(present, chosen);
                this.find_foreign_parts(ty, field, present, parts)
            });
        }
        // A place without a flag is behind a reference or a pointer, and always holds a value.
        let leaf = value.leaves()[0];
        let flag = self.move_flags.get(&leaf).copied();
        let present = self.terms.all(flag.into_iter().chain([present]));
        if !self.program.is_boxed_node(ty) {
            parts.push(ForeignPart { ty: ty.clone(), present, leaf });
            return Ok(());
        }
        // A boxed node has one flag, which a move out of a field leaves set.
        let Ty::Adt(id, _) = ty else { unreachable!("a boxed node is a struct or an enum") };
        for variant in 0..self.program.adt(*id).variants.len() {
            let chosen = self.is_variant(ty, value, variant);
            let (present, found) =
                (self.terms.and(present, chosen), std::cell::RefCell::new(&mut *parts));
            let is_open = |it: &Ty| matches!(it, Ty::Tuple(_) | Ty::Adt(..) | Ty::Box(_));
            self.program.holds(&Ty::Tuple(self.program.field_types(ty, variant)), is_open, |it| {
                if !is_open(it) && self.has_foreign_drop(it) {
                    found.borrow_mut().push(ForeignPart { ty: it.clone(), present, leaf });
                }
                false
            });
        }
        Ok(())
    }

    /// Gives flags to a variable or a temporary that holds a value now.
    pub(in crate::lower) fn track_moves(&mut self, place: &Place) -> Lowering<()> {
        for ForeignPart { leaf, .. } in self.foreign_parts(place)? {
            let flag = self.variable("unmoved", Sort::BOOL, Domain::default());
            self.move_flags.insert(leaf, flag);
        }
        let storage = self.peek(place)?;
        self.set_move_flags(&storage, true);
        Ok(())
    }

    /// Notes that storage has been filled, or emptied.
    pub(in crate::lower) fn set_move_flags(&mut self, storage: &Val, is_filled: bool) {
        if self.move_flags.is_empty() {
            return;
        }
        let is_filled = self.terms.bool(is_filled);
        for leaf in storage.leaves() {
            if let Some(&flag) = self.move_flags.get(&leaf) {
                self.set(flag, is_filled);
            }
        }
    }
}
