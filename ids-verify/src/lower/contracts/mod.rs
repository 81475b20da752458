//! What holds and what must be proved at the entry and the exits of a function.

mod contract;
mod leaks;
mod lent_boxes;
pub(super) mod lost_values;
mod measure;
mod panics;
mod slots;
mod unwinding;

pub(super) use contract::{Activation, Entry};
pub(super) use leaks::Leaks;

use std::collections::BTreeMap;

use super::machine::Machine;
use crate::types::{AdtId, Ty};

/// The node types whose values safe code may lend, each with whether their links are always null.
pub(super) type Outside = BTreeMap<AdtId, bool>;

/// Turns contracts into claims, for the function being proved and for its callees alike.
pub(super) struct Contracts<'p> {
    machine: Machine<'p>,
    /// The node types whose values safe code may lend to this function from outside the heap.
    outside: Outside,
    /// Only in the proof about leaks.
    pub leaks: Option<Leaks>,
}

embeds!(Contracts, machine: Machine);

impl<'p> Contracts<'p> {
    pub fn new(machine: Machine<'p>, outside: Outside) -> Self {
        Contracts { machine, outside, leaks: None }
    }

    /// Whether a reference to this type in a parameter may lead outside the heap.
    pub fn is_outside_heap(&self, ty: &Ty) -> bool {
        matches!(ty, Ty::Adt(id, _) if self.outside.contains_key(id))
    }

    pub fn nodes_outside_heap(&self) -> &Outside {
        &self.outside
    }
}
