//! Where a `&mut` that a callee has returned may lead.
//!
//! After `let r = list.front_mut();`, `*r` is a slot of its own. No contract can say which field it
//! really is, but it is no tracked one, its type fits, and it is in what the call was lent mutably.

use std::collections::{BTreeMap, BTreeSet};
use std::rc::Rc;

use super::{Access, Base, Memory, Target, Val};
use crate::logic::{ClassId, Term};
use crate::lower::Lowering;
use crate::lower::effects::Column;
use crate::types::{Mutability, Ty};

pub(in crate::lower) struct Aliases {
    /// The payload fields that it may be in.
    pub columns: BTreeSet<(Ty, Column)>,
    /// The nodes that it may be in, besides those allocated after the tick `since`.
    pub nodes: BTreeMap<ClassId, Term>,
    pub since: u32,
    /// The caller's variables that it may be in.
    pub variables: Vec<Term>,
}

impl Memory<'_> {
    pub(in crate::lower) fn aliases_of(&self, slot: usize) -> Option<Rc<Aliases>> {
        self.aliases.get(&slot).cloned()
    }

    /// Lets the `&mut`s in a call's result be used, if it is known where they may lead.
    pub(in crate::lower) fn trace_result(
        &mut self,
        ty: &Ty,
        result: &Val,
        aliases: Option<Aliases>,
    ) -> Lowering<()> {
        let Some(aliases) = aliases.map(Rc::new) else { return Ok(()) };
        for (_, mutability, place) in self.references_in(ty, result)? {
            if let (Mutability::Mutable, Some((slot, _))) = (mutability, place.as_variable()) {
                self.aliases.insert(slot, aliases.clone());
            }
        }
        Ok(())
    }

    fn overlaps(&self, aliases: &Aliases, node: Term, path: &[usize]) -> bool {
        let ty = &self.heap_of(node).ty;
        self.columns_at(node, path)
            .into_iter()
            .any(|it| aliases.columns.contains(&(ty.clone(), it)))
    }

    /// Whether an access to `target`, in `node`, leaves alone the result that `slot` stands for. A
    /// write to a tracked field never does, as it may take the node from its owner.
    pub(super) fn is_apart_from_result(
        &self,
        slot: usize,
        node: Term,
        target: &Target,
        access: Access,
    ) -> bool {
        !(access == Access::Write && target.tracked)
            && self.aliases.get(&slot).is_some_and(|it| !self.overlaps(it, node, &target.path))
    }

    /// Whether a reference in scope leads to a callee's result, which may be in a node.
    pub(in crate::lower) fn has_lent_results(&self) -> bool {
        self.loans().iter().any(|(_, lent, _)| !matches!(lent.base, Base::Node(_)))
    }

    /// Ends the loans that a call which touches nodes may conflict with: it may read what an
    /// earlier callee has lent mutably, and what it `returns` may overlap any earlier reference.
    /// If `is_ordered`, the borrow checker rules out both for the results of safe callees.
    pub(in crate::lower) fn end_loans_by_aliases(
        &mut self,
        returns: Option<&Aliases>,
        is_ordered: bool,
    ) {
        for (_, lent, loan) in self.loans() {
            let conflict = match (lent.base, returns) {
                (Base::Node(node), Some(aliases)) if self.overlaps(aliases, node, &lent.path) => {
                    self.is_within(node, &aliases.nodes, aliases.since)
                }
                (Base::Node(_), _) => continue,
                (Base::Slot(slot) | Base::Entry { slot, .. } | Base::Cursor { slot, .. }, _) => {
                    let is_at_risk = returns.is_some() || self.aliases.contains_key(&slot);
                    let is_checked = is_ordered && self.borrow_checked.contains(&slot);
                    if !is_at_risk || is_checked {
                        continue;
                    }
                    self.terms.bool(true)
                }
            };
            self.end_loan(&loan, conflict);
        }
    }
}
