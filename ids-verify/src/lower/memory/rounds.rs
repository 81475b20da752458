//! References that outlast the round of a loop that made their target:
//!
//! ```text
//! let mut last = &0;
//! loop { use_it(last); last = list.front(); }
//! ```
//!
//! A loop's body is lowered once, so the target of `list.front()` has one slot for all rounds.
//! `last` therefore gets a second target, a slot with unknown contents that stands for earlier
//! rounds. At the head of the loop it leads there.

use super::place::Target;
use super::{Base, Memory, Val};
use crate::logic::Term;
use crate::lower::Lowering;

pub(super) struct Carried {
    /// How many loops enclose the reference's declaration.
    pub loops: usize,
    /// The slot that a round makes.
    pub slot: usize,
    /// The condition that the reference leads there.
    pub is_current: Term,
    /// The variables of the target that stands for earlier rounds.
    pub earlier: Vec<Term>,
}

impl Memory<'_> {
    pub(in crate::lower) fn open_round(&mut self) {
        self.round_slots.push(self.slots.len());
    }

    pub(in crate::lower) fn close_round(&mut self) {
        self.round_slots.pop();
    }

    /// Whether a slot belongs to the body of a loop that a reference outlives. `loops` is how many
    /// loops enclose the reference's declaration.
    pub(super) fn is_remade(&self, slot: usize, loops: usize) -> bool {
        self.round_slots.get(loops).is_some_and(|&first| first <= slot)
    }

    /// A target like `current`, in a new slot, and the variables of that slot.
    pub(super) fn earlier_target(
        &mut self,
        current: &Target,
        slot: usize,
        loops: usize,
    ) -> Lowering<(Target, Vec<Term>)> {
        let storage = self.slots[slot].clone();
        if storage.holds_reference() {
            return self.unsupported(
                "this keeps a reference to another reference beyond one round of a loop",
                "keep the inner reference",
            );
        }
        let storage: Val = storage.map(&mut |leaf| match self.as_variable(leaf) {
            Some(_) => self.variable_like(leaf),
            None => leaf,
        });
        let (mut target, copy) = (current.clone(), self.slots.len());
        if let Base::Slot(slot) | Base::Entry { slot, .. } | Base::Cursor { slot, .. } =
            &mut target.base
        {
            *slot = copy;
        }
        if let Some(callee) = self.untraced.get(&slot).cloned() {
            self.untraced.insert(copy, callee);
        }
        for marked in [&mut self.borrow_checked, &mut self.ownerless] {
            if marked.contains(&slot) {
                marked.insert(copy);
            }
        }
        let mut variables = storage.leaves();
        variables.retain(|&leaf| self.as_variable(leaf).is_some());
        self.slots.push(storage);
        variables.extend(super::elements::link_earlier(self, [slot, copy], loops)?);
        Ok((target, variables))
    }

    /// To be called at the head of a loop. Havocs the targets that stand for earlier rounds, and
    /// assumes that no outer reference leads to a slot that this round has yet to make.
    pub(in crate::lower) fn forget_earlier_targets(&mut self) {
        let (depth, first) = (self.open_loops(), *self.round_slots.last().expect("a loop is open"));
        let carried = self.carried.iter().filter(|it| it.loops < depth && first <= it.slot);
        for (is_current, earlier) in
            carried.map(|it| (it.is_current, it.earlier.clone())).collect::<Vec<_>>()
        {
            earlier.into_iter().for_each(|variable| self.havoc(variable));
            let is_elsewhere = self.terms.not(is_current);
            self.assume(is_elsewhere);
        }
    }
}
