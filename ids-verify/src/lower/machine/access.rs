//! Reading, writing and borrowing places.

use super::{Machine, Storage};
use crate::lower::Lowering;
use crate::lower::builder::Nesting;
use crate::lower::memory::{Access, Base, Life, Place, Target, Val, boxes};
use crate::types::{Mutability, Ty};

impl Machine<'_> {
    /// The place that a reference, box or pointer in `place` leads to.
    pub(in crate::lower) fn dereference(&mut self, place: &Place) -> Lowering<Place> {
        match &place.ty {
            Ty::Box(content) => {
                Storage(self).require_box(place)?;
                Ok(Place { ty: (**content).clone(), targets: place.targets.clone() })
            }
            Ty::Ref(..) => {
                let reference = self.peek(place)?;
                self.behind(&place.ty, &reference)
            }
            _ => {
                let pointer = self.read(place)?;
                self.behind(&place.ty, &pointer)
            }
        }
    }

    /// Checks that a place can be accessed, and ends the loans that conflict with it.
    pub(in crate::lower) fn access(&mut self, place: &Place, access: Access) -> Lowering<()> {
        for (condition, target) in &place.targets {
            self.when(*condition, |this| {
                boxes::access(this, &place.ty, target);
                this.reach(target, access).map(|()| Storage(this).require_value(target, false))
            })?;
        }
        Ok(())
    }

    /// The same for one target, which need not hold a value.
    pub(in crate::lower) fn reach(&mut self, target: &Target, access: Access) -> Lowering<()> {
        self.refuse_untraced(target)?;
        self.effects.writes_tracked |= access == Access::Write && target.tracked;
        if let Some(loan) = &target.loan {
            self.require_loan(loan);
        }
        if let Base::Node(node) = target.base
            && let Life::Pointers(_) = self.heap_of(node).life
        {
            self.interfere_at(node)?;
            self.require_live(node, "this pointer");
            self.require_unlent(node, target, access);
            self.end_loans(node, target, access);
        }
        Ok(())
    }

    /// Checks the access, and copies the contents, so that later assignments do not change them.
    pub(in crate::lower) fn read(&mut self, place: &Place) -> Lowering<Val> {
        self.access(place, Access::Read)?;
        let value = self.peek(place)?;
        if self.program.holds_reference(&place.ty) {
            let copy = self.storage_for(&place.ty, "value")?;
            self.store(&copy, &value)?;
            return Ok(copy);
        }
        Ok(value.map(&mut |leaf| self.freeze(leaf)))
    }

    /// Reads a place, and leaves nothing there to be dropped.
    pub(in crate::lower) fn move_out(&mut self, place: &Place) -> Lowering<Val> {
        let value = self.read(place)?;
        place.targets.iter().for_each(|(_, target)| Storage(self).count_moved(target));
        if self.program.needs_drop(&place.ty) || !self.move_flags.is_empty() {
            self.mark_moved(place)?;
        }
        Ok(value)
    }

    /// Overwrites a place without dropping what was there.
    pub(in crate::lower) fn write(&mut self, place: &Place, value: &Val) -> Lowering<()> {
        if let [(_, target)] = &place.targets[..] {
            Storage(self).refill(target);
        }
        self.access(place, Access::Write)?;
        for (condition, target) in &place.targets {
            self.when(*condition, |this| {
                Storage(this).count_write(&place.ty, target, value)?;
                this.write_target(target, value)
            })?;
        }
        Ok(())
    }

    pub(super) fn write_target(&mut self, target: &Target, value: &Val) -> Lowering<()> {
        match &target.base {
            Base::Slot(slot) if !boxes::is_inside(self, target) => {
                let storage = self.slot_storage(*slot, &target.path).clone();
                self.set_move_flags(&storage, true);
                self.forget_aliases(*slot);
                self.store(&storage, value)?;
                super::elements::write_back(self, *slot, &target.path, value)
            }
            Base::Slot(_) | Base::Cursor { .. } => {
                let (variable, tree) = boxes::write(self, target, value);
                self.write_target(&variable, &tree)
            }
            Base::Entry { slot, path, key } => {
                let maps = self.slot_storage(*slot, path).part(&target.path).clone();
                crate::lower::memory::node_maps::check_write(self, &maps)?;
                self.store_entries(&maps, *key, value);
                Ok(())
            }
            Base::Node(node) => {
                let heap = self.heap_of(*node);
                let columns = self.columns_at(*node, &target.path);
                self.write_columns(
                    *node,
                    (&columns, target.path.get(2..).unwrap_or_default()),
                    |this| {
                        this.store_entries(heap.real.part(&target.path), *node, value);
                        Ok(())
                    },
                )
            }
        }
    }

    /// `&place` or `&mut place`. Making a reference counts as an access.
    pub(in crate::lower) fn borrow(
        &mut self,
        place: &Place,
        mutability: Mutability,
    ) -> Lowering<Val> {
        let is_mutable = mutability == Mutability::Mutable;
        let tracked = self.effects.writes_tracked;
        self.access(place, if is_mutable { Access::Write } else { Access::Read })?;
        self.effects.writes_tracked = tracked;
        self.require_unexposed(place);
        self.reference_to(place, mutability)
    }

    /// Checks that the references in a value can still be used.
    pub(in crate::lower) fn use_references(&mut self, ty: &Ty, value: &Val) -> Lowering<()> {
        for (present, _, place) in self.references_in(ty, value)? {
            self.when(present, |this| {
                this.access(&place, Access::Read)?;
                let inner = this.peek(&place)?;
                this.use_references(&place.ty, &inner)
            })?;
        }
        Ok(())
    }
}
