//! Accesses to nodes that are lent: by a borrower to its user, or by a callee to this function.

use super::Machine;
use crate::ir::{Claim, Hint};
use crate::logic::Term;
use crate::lower::Effects;
use crate::lower::builder::{Nesting, claim};
use crate::lower::memory::{Access, Target, Val};
use crate::lower::spec::Nodes;
use crate::types::pointer_newtypes::is_pointer_link;
use crate::verdict::Kind;

impl Machine<'_> {
    /// Real code must not touch these nodes, as its caller may hold a `&mut` into each.
    pub(in crate::lower) fn forbid_access(&mut self, nodes: &Nodes) {
        let mut lent = self.lent.clone();
        self.add_nodes(&mut lent, nodes);
        self.lent = lent;
    }

    pub(in crate::lower) fn has_lent_nodes(&self) -> bool {
        !self.lent.is_empty()
    }

    /// The links of a lent node may still be read, as an iterator over a tree does on its way up.
    /// Safe code cannot get a `&mut` to them.
    pub(super) fn require_unlent(&mut self, node: Term, target: &Target, access: Access) {
        let heap = self.heap_of(node);
        let Some(&lent) = self.lent.get(&heap.class) else { return };
        if let (Access::Read, &[1, field, ..]) = (access, &target.path[..]) {
            let field = &self.program.adt(heap.adt).variants[0].fields[field];
            if !field.payload && is_pointer_link(self.program, &field.ty) {
                return;
            }
        }
        let is_lent = self.terms.select(lent, node);
        let (is_free, message) =
            (self.terms.not(is_lent), "this may touch `{node}` after it has been lent");
        let help = "a borrower that lends `&mut` may touch only the nodes in its `#[owns]`, and read the links of others";
        let (subject, hint) = (Some(node), Some(Hint::Help(help.to_owned())));
        let claim = Claim { subject, hint, ..claim(Kind::Aliasing, self.loc, is_free, message) };
        self.check(vec![claim], true);
    }

    /// To be called at each write to a slot. If that is the target of a `&mut` which a callee has
    /// returned, every place where the target may really be gets an unknown value.
    pub(super) fn forget_aliases(&mut self, slot: usize) {
        let Some(aliases) = self.aliases_of(slot) else { return };
        let mut claims = Vec::new();
        for &set in aliases.nodes.values().filter(|_| !aliases.columns.is_empty()) {
            let (node, allowed) = self.for_all_in(set, |this, node| this.is_modifiable(node));
            claims.push(self.modifies_claim(allowed, node, "this may write to"));
        }
        self.check(claims, false);
        let effects = Effects { writes: aliases.columns.clone(), ..Effects::default() };
        // A write to the contents of a `MaybeUninit` leaves its state alone.
        let mut states = Vec::new();
        for heap in self.heaps() {
            for (field, declared) in self.program.adt(heap.adt).fields().enumerate() {
                if declared.holds_payload {
                    let tag = heap.real.part(&[1, field, 0]).leaf();
                    states.push((tag, self.freeze(tag)));
                }
            }
        }
        self.apply_frame(&effects, &aliases.nodes, aliases.since);
        states.into_iter().for_each(|(tag, before)| self.set(tag, before));
        self.effects.absorb(&effects);
        aliases.variables.iter().for_each(|&variable| self.havoc_all(&Val::Leaf(variable)));
    }
}
