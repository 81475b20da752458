//! What std's iterators over an arena do, once they are values: see [`crate::types::slot_iterators`].
//!
//! An iterator owns its arena, so an owner that stores one can state invariants about the slots.
//! `into_iter` and `drain(..)` take the arena. `iter` and `iter_mut` copy it, since nothing else can
//! change it while it is borrowed. What is written through `iter_mut` reaches only the copy. So the
//! payloads of the original are unknown from the start, and no other field may be written that way.

use super::Lowerer;
use super::arenas::ArenaCode;
use crate::logic::Term;
use crate::lower::effects::Column;
use crate::lower::machine::Arena;
use crate::lower::memory::{Place, Val};
use crate::lower::{Effects, Lowering};
use crate::types::tree::SlotIterator;
use crate::types::{AdtId, Mutability, Ty};
use crate::verdict::Refusal;

pub(in crate::lower) struct SlotIterators<'l, 'p>(pub &'l mut Lowerer<'p>);

/// The slots from `start` up to `end`.
pub(super) struct Extent {
    pub arena: Arena,
    pub start: Term,
    pub end: Term,
}

/// The indices of the fields.
const SLOTS: usize = 0;
const START: usize = 1;
const END: usize = 2;
const ITER: usize = 0;
const COUNT: usize = 1;

impl SlotIterators<'_, '_> {
    pub(super) fn builtin(
        &mut self,
        method: SlotIterator,
        types: &[Ty],
        args: &[Val],
        ty: &Ty,
    ) -> Lowering<Val> {
        let receiver = match &types[0] {
            Ty::Ref(..) => self.0.behind(&types[0], &args[0])?,
            other => self.0.place_of(other, args[0].clone()),
        };
        match method {
            SlotIterator::New => self.make(&receiver, ty),
            SlotIterator::Enumerate => {
                let count = Val::Leaf(self.0.terms.int(0));
                self.0.construct(ty, 0, vec![args[0].clone(), count])
            }
            SlotIterator::Clone => {
                let (value, extent) = (self.0.read(&receiver)?, self.extent(&receiver)?);
                let copy = self.0.temporary(ty, &value)?;
                let slots = self.0.project(&self.without_count(&copy), 0, SLOTS);
                let header = extent.arena.copy(self.0, &[])?.header;
                self.0.write(&slots, &Val::Leaf(header))?;
                self.0.read(&copy)
            }
            SlotIterator::Len => {
                let Extent { start, end, .. } = self.extent(&receiver)?;
                Ok(Val::Leaf(self.0.terms.sub(end, start)))
            }
            SlotIterator::Split => self.split(&receiver, args[1].leaf(), ty),
            SlotIterator::Next => self.advance(&receiver, false, ty),
            SlotIterator::NextBack => self.advance(&receiver, true, ty),
        }
    }

    fn without_count(&self, iterator: &Place) -> Place {
        match iterator.ty.is_adt(AdtId::ENUMERATE) {
            true => self.0.project(iterator, 0, ITER),
            false => iterator.clone(),
        }
    }

    /// The slots that are left in an iterator, or those of a slice or of a whole arena.
    pub(super) fn extent(&mut self, place: &Place) -> Lowering<Extent> {
        let zero = self.0.terms.int(0);
        if let Ty::Arena(_) = place.ty {
            let header = self.0.read(place)?.leaf();
            let arena = ArenaCode(self.0).arena(&place.ty, header)?;
            return Ok(Extent { arena, start: zero, end: arena.len(self.0) });
        }
        let place = self.without_count(place);
        let [slots, start, end] = [SLOTS, START, END].map(|at| self.0.project(&place, 0, at));
        let (whole, start, end) =
            (self.extent(&slots)?, self.0.read(&start)?.leaf(), self.0.read(&end)?.leaf());
        for (low, high) in [(zero, start), (start, end), (end, whole.end)] {
            let is_ordered = self.0.terms.le(low, high);
            self.0.assume(is_ordered);
        }
        Ok(Extent { start, end, ..whole })
    }

    fn value(&mut self, ty: &Ty, extent: Extent) -> Lowering<Val> {
        let fields = [extent.arena.header, extent.start, extent.end];
        self.0.construct(ty, 0, fields.map(Val::Leaf).into())
    }

    fn make(&mut self, vector: &Place, ty: &Ty) -> Lowering<Val> {
        let whole = self.extent(vector)?;
        let arena = if ty.borrows_slots() { whole.arena.copy(self.0, &[])? } else { whole.arena };
        if ty.is_adt(AdtId::ITER_MUT) {
            self.forget_payloads(whole.arena)?;
        }
        if ty.is_adt(AdtId::DRAIN) {
            let empty = self.0.new_arena(arena.class);
            self.0.write(vector, &Val::Leaf(empty))?;
        }
        self.value(ty, Extent { arena, ..whole })
    }

    fn forget_payloads(&mut self, arena: Arena) -> Lowering<()> {
        let (heap, mut effects) = (self.0.heap(arena.class), Effects::default());
        for (variant, declared) in self.0.program.adt(heap.adt).variants.iter().enumerate() {
            for (field, declared) in declared.fields.iter().enumerate() {
                if declared.holds_payload {
                    let message = format!("a stored `iter_mut` could change `{}`", declared.name);
                    return self.0.unsupported(message, "iterate with `for`, or by index");
                }
                let column = (heap.ty.clone(), Column::Real { variant, field });
                effects.writes.extend(declared.payload.then_some(column));
            }
        }
        self.0.loose = None;
        arena.forget(self.0, &effects);
        Ok(())
    }

    fn split(&mut self, vector: &Place, middle: Term, ty: &Ty) -> Lowering<Val> {
        let (whole, middle) = (self.extent(vector)?, self.0.freeze(middle));
        let is_inside = self.0.terms.le(middle, whole.end);
        self.0.check_index(is_inside)?;
        let Ty::Ref(mutability, part) = ty.children()[0] else { unreachable!("it gives slices") };
        let halves = [Extent { end: middle, ..whole }, Extent { start: middle, ..whole }];
        let halves = halves.into_iter().map(|half| {
            let value = self.value(part, half)?;
            let place = self.0.temporary(part, &value)?;
            self.0.refer_to(&place, *mutability).map(Val::Ref)
        });
        halves.collect::<Lowering<_>>().map(Val::Group)
    }

    fn advance(&mut self, iterator: &Place, is_backwards: bool, ty: &Ty) -> Lowering<Val> {
        let (Extent { arena, start, end }, inner) =
            (self.extent(iterator)?, self.without_count(iterator));
        let (zero, one) = (self.0.terms.int(0), self.0.terms.int(1));
        let has_item = self.0.terms.lt(start, end);
        let step = self.0.terms.ite(has_item, one, zero);
        let (index, field, moved) = match is_backwards {
            true => (self.0.terms.sub(end, one), END, self.0.terms.sub(end, step)),
            false => (start, START, self.0.terms.add(start, step)),
        };
        let bound = self.0.project(&inner, 0, field);
        self.0.write(&bound, &Val::Leaf(moved))?;
        let slot = ArenaCode(self.0).slot(arena, index);
        let mut item = match inner.ty {
            Ty::Adt(AdtId::ITER, _) => Val::Ref(self.0.refer_to(&slot, Mutability::Shared)?),
            Ty::Adt(AdtId::ITER_MUT, _) => {
                let loc = self.0.loc;
                self.0.lent_copies.entry(arena.class).or_insert(loc);
                Val::Ref(self.0.refer_to(&slot, Mutability::Mutable)?)
            }
            _ => {
                self.0.loose = None;
                self.0.read(&slot)?
            }
        };
        if iterator.ty.is_adt(AdtId::ENUMERATE) {
            let place = self.0.project(iterator, 0, COUNT);
            // It has counted some of the slots that were taken from the front.
            let count = self.0.read(&place)?.leaf();
            let bounds = [self.0.terms.le(zero, count), self.0.terms.le(count, start)];
            bounds.into_iter().for_each(|it| self.0.assume(it));
            let offset = self.0.terms.sub(index, start);
            item = Val::Group(vec![Val::Leaf(self.0.terms.add(count, offset)), item]);
            if !is_backwards {
                let following = self.0.terms.add(count, step);
                self.0.write(&place, &Val::Leaf(following))?;
            }
        }
        self.0.optional(ty, has_item, item)
    }

    /// Refuses a function that may write more than a payload through an item of a stored `IterMut`.
    pub fn refuse_lost_writes(&self) -> Lowering<()> {
        for (&class, &loc) in &self.0.lent_copies {
            let heap = self.0.heap(class);
            let variants = &self.0.program.adt(heap.adt).variants;
            let is_tracked = |column: &Column| match *column {
                Column::Real { variant, field } => !variants[variant].fields[field].payload,
                other => other == Column::Tag,
            };
            if self.0.effects.writes.iter().any(|(ty, it)| *ty == heap.ty && is_tracked(it)) {
                return Err(Refusal::unsupported(
                    loc,
                    "a function that takes slots from a stored `iter_mut` may write only their payloads",
                    "iterate with `for slot in &mut arena`, or by index",
                ));
            }
        }
        Ok(())
    }
}
