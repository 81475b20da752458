//! Changes that unannotated code may make to *exposed* nodes while a verified function runs.
//!
//! `boundary/sharing.rs` says which nodes are exposed.

use super::Machine;
use crate::ir::{Claim, EventKind, Hint};
use crate::logic::{ClassId, Term};
use crate::lower::builder::{Nesting, claim};
use crate::lower::memory::{Base, Place};
use crate::lower::spec::Nodes;
use crate::lower::{Effects, Lowering};
use crate::verdict::Kind;

impl Machine<'_> {
    /// Makes `nodes`, a variable, the set of exposed nodes of a type.
    pub(in crate::lower) fn track_exposed(&mut self, class: ClassId, nodes: Term) {
        self.exposed.insert(class, nodes);
    }

    pub(in crate::lower) fn exposed_nodes(&self) -> &Nodes {
        &self.exposed
    }

    /// Lets unannotated code do to the exposed nodes what a verified function could.
    pub(in crate::lower) fn interfere(&mut self) -> Lowering<()> {
        let exposed = self.exposed.clone();
        if exposed.is_empty() {
            return Ok(());
        }
        let what = "unannotated code may change nodes that the owners here are not known to own";
        self.event(EventKind::Branch(what.to_owned()));
        let (before, mut effects) = (self.snapshot(), Effects::default());
        self.spell_out(&mut effects, &Vec::from_iter(exposed.keys().copied()));
        // The exposed nodes that nothing links to can stand for any that it allocates.
        effects.allocates.clear();
        let now = self.clock;
        self.apply_frame(&effects, &exposed, now);
        for group in self.all_groups()? {
            let claims = self.no_more_broken(&group, before, None)?;
            self.assume_all(&claims);
        }
        Ok(())
    }

    /// To be called before each access to a node, and before its address is compared.
    pub(in crate::lower) fn interfere_at(&mut self, node: Term) -> Lowering<()> {
        let is_exposed = self.is_exposed(node);
        match self.terms.as_bool(is_exposed) {
            Some(false) => Ok(()),
            _ => self.when(is_exposed, Self::interfere),
        }
    }

    fn is_exposed(&mut self, node: Term) -> Term {
        let set = self.exposed.get(&self.heap_of(node).class).copied();
        let is_member = set.map(|set| self.terms.select(set, node));
        self.terms.any(is_member)
    }

    /// No reference may lead into an exposed node, as it could change under the reference.
    pub(in crate::lower) fn require_unexposed(&mut self, place: &Place) {
        for (chosen, target) in
            place.targets.iter().filter(|_| !self.exposed.is_empty()).collect::<Vec<_>>()
        {
            let is_exposed = match target.base {
                Base::Node(node) => self.is_exposed(node),
                Base::Slot(slot) | Base::Cursor { slot, .. } => {
                    let is_in_any_node =
                        target.loan.is_some() && !self.borrow_checked.contains(&slot);
                    self.terms.bool(is_in_any_node)
                }
                Base::Entry { .. } => continue,
            };
            let is_at_risk = self.terms.and(*chosen, is_exposed);
            let is_safe = self.terms.not(is_at_risk);
            let claim = self.exposed_claim(is_safe, "this refers to");
            self.check(vec![claim], true);
        }
    }

    /// To be called after generic code may have passed an owner to or from unannotated code. The
    /// nodes that were `given` to the call, and are not among those `remaining` afterwards, become
    /// exposed.
    pub(in crate::lower) fn expose_lost(&mut self, given: &Nodes, remaining: &Nodes) {
        for (class, exposed) in self.exposed.clone() {
            let mut all = given.get(&class).map_or(exposed, |&set| self.terms.union(exposed, set));
            if let Some(&kept) = remaining.get(&class) {
                all = self.terms.difference(all, kept);
            }
            self.set(exposed, all);
        }
    }

    pub(in crate::lower) fn exposed_claim(&self, term: Term, what: &str) -> Claim {
        let message =
            format!("{what} a node that another owner may own, and unannotated code may change");
        let help = "copy the field out, or let a contract or an invariant show that an owner here owns the node";
        Claim {
            hint: Some(Hint::Help(help.to_owned())),
            ..claim(Kind::Aliasing, self.loc, term, message)
        }
    }
}
