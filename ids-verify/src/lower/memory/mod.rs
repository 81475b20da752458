//! Values, places, references and the heap, laid out in IR variables.

mod arbitrary;
mod frame;
mod heap;
mod layout;
mod place;
mod reference;
mod rounds;
mod write;

pub(super) use heap::{Heap, Life};
pub(super) use layout::{Style, Val};
pub(super) use place::{Access, Base, Place, Target};
pub(super) use reference::{Loan, RefId};

use std::collections::{BTreeMap, BTreeSet};
use std::rc::Rc;

use crate::logic::{ClassId, Term};
use crate::types::{AdtId, Ty};

#[derive(Default)]
pub(super) struct Memory {
    /// The storage of local variables and temporaries.
    slots: Vec<Val>,
    /// The slots that stand for wherever a callee's `&mut` result leads, with the callee's name.
    untraced: BTreeMap<usize, String>,
    /// The slots that stand for a safe callee's result, whose lifetime the borrow checker bounds.
    pub borrow_checked: BTreeSet<usize>,
    /// Those of them that may stand for a part of a node which the callee left without an owner.
    pub ownerless: BTreeSet<usize>,
    /// For each open loop, the first slot that its body made.
    round_slots: Vec<usize>,
    /// The references that the open loops may carry from one round into the next.
    carried: Vec<rounds::Carried>,
    references: Vec<reference::Reference>,
    /// The references that are in scope, whose loans an access may end.
    pub lenders: Vec<RefId>,
    /// Counts the places where a reference is made from a raw pointer.
    sites: u32,
    /// The variables that say whether a value has yet to be dropped.
    pub drop_flags: BTreeSet<Term>,
    /// The variables that say whether a loan is still valid.
    pub loan_flags: BTreeSet<Term>,
    class_ids: Vec<(Ty, ClassId)>,
    heaps: BTreeMap<ClassId, Rc<Heap>>,
    pub types_seen: BTreeSet<AdtId>,
}

impl Memory {
    pub fn slot_count(&self) -> usize {
        self.slots.len()
    }

    pub fn class_types(&self) -> Vec<Ty> {
        self.class_ids.iter().map(|(ty, _)| ty.clone()).collect()
    }

    /// False for the headers of arenas.
    pub fn is_node_class(&self, class: ClassId) -> bool {
        self.class_ids.iter().any(|&(_, id)| id == class)
    }

    pub fn heap(&self, class: ClassId) -> Rc<Heap> {
        self.heaps[&class].clone()
    }

    pub fn heaps(&self) -> Vec<Rc<Heap>> {
        self.heaps.values().cloned().collect()
    }
}
