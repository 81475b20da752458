//! Nodes that a function can reach, but that some owner out of its sight may own.
//!
//! Unannotated code can run any safe function of an owner that it holds, and drop it. So such an
//! *exposed* node may have changed, or been freed, whenever it is looked at. A node is exposed if
//!
//! - its type is *shared*, and it is neither new nor one of those that the parameters own, or
//! - its owner went to unannotated code as a value of a type parameter.
//!
//! Few types are shared: see `engine::sharing`. Most functions have no exposed node.

use super::Boundary;
use crate::ir::Domain;
use crate::logic::{Scalar, Sort};
use crate::lower::builder::Nesting;
use crate::lower::contracts::{Activation, Entry};
use crate::lower::spec::Nodes;
use crate::lower::{Effects, Lowering};
use crate::types::{FnId, Mutability, Role, Ty};

impl<'p> Boundary<'p> {
    /// Notes that the function has got hold of a value, for [`Boundary::may_link_owners`].
    pub(in crate::lower) fn count_owners(&mut self, ty: &Ty) {
        // An owner that is made in a loop stands for several.
        self.owners += self.owners_held(ty) * (1 + self.open_loops());
    }

    /// The same for a new owner, whose fields have been counted.
    pub(in crate::lower) fn count_built_owner(&mut self, ty: &Ty) {
        if matches!(ty, Ty::Adt(id, _) if !self.program.adt(*id).owns.is_empty()) {
            self.owners += 1 + self.open_loops();
        }
    }

    /// The same for what a callee has written behind a `&mut`. One owner in place of another is
    /// still one, unless the old one went to unannotated code.
    pub(in crate::lower) fn count_replaced_owners(&mut self, ty: &Ty, trades_owners: bool) {
        if trades_owners || !self.program.is_owner(ty) || self.owners_held(ty) > 1 {
            self.count_owners(ty);
        }
    }

    fn owners_held(&self, ty: &Ty) -> usize {
        let inside = |ty: &Ty| self.owners_held(ty);
        match ty {
            // A reference to a node comes from an owner.
            Ty::Ref(_, target) if self.program.is_heap_node(target) => 1,
            Ty::Opaque(..) => 0,
            _ if !self.program.holds_owner(ty) && !self.program.holds_reference(ty) => 0,
            Ty::Adt(id, arguments) => {
                let adt = self.program.adt(*id);
                let fields = adt.fields().map(|field| inside(&field.ty.substitute(arguments)));
                usize::from(!adt.owns.is_empty()) + fields.sum::<usize>()
            }
            Ty::HashMap(_, element) | Ty::Arena(element) => 2 * inside(element),
            other => other.children().into_iter().map(inside).sum(),
        }
    }

    /// With one owner in hand, a function can link its nodes only to each other, and to nodes that
    /// no owner will ever get.
    pub(in crate::lower) fn may_link_owners(&self) -> bool {
        let effects = &self.effects;
        let nests_owners = effects.classes.iter().any(|node| self.program.holds_owner(node));
        // An owner that a callee trades with unannotated code is never in hand here.
        (self.owners > 1 || nests_owners || effects.trades_owners)
            && (effects.writes_tracked || effects.unknown)
    }

    /// A parameter such as `&mut T` may lead into a node that another owner has lent. A write
    /// through it changes that node unseen, so it counts as running unannotated code.
    pub(in crate::lower) fn note_mutable_parameter(&mut self, ty: &Ty) {
        let program = self.program;
        let may_be_payload = |it: &Ty| matches!(it, Ty::Ref(Mutability::Mutable, to) if !program.holds(to, |it| program.pointee(it).is_none(), |it| program.is_owner(it)));
        self.effects.runs_foreign_code |= program.holds(ty, |_| true, may_be_payload);
    }

    /// Whether nodes of this type are shared, or of any type here if none is given.
    pub(super) fn may_be_shared(&self, class: Option<&Ty>) -> bool {
        let heaps = self.heaps();
        let mut heaps = heaps.iter().filter(|heap| class.is_none_or(|class| *class == heap.ty));
        heaps.any(|heap| self.shared.contains(&heap.adt))
    }

    /// Settles which nodes are exposed on entry.
    pub(in crate::lower) fn expose_on_entry(
        &mut self,
        id: FnId,
        activation: &Activation,
        entry: &Entry,
    ) -> Lowering<()> {
        let Some(summary) = self.summaries.get(&id).filter(|it| it.runs_foreign_code) else {
            return Ok(());
        };
        let is_at_risk = |adt| summary.trades_owners || self.shared.contains(&adt);
        let mut heaps = self.heaps();
        heaps.retain(|heap| is_at_risk(heap.adt) && self.program.is_heap_node(&heap.ty));
        if heaps.is_empty() {
            return Ok(());
        }
        let protected = self.protected_nodes(activation, entry)?;
        for heap in heaps {
            let (node, is_exposed) = self.under_binder(Scalar::Node(heap.class), |this, node| {
                let is_protected = this.is_within(node, &protected, 0);
                let (is_open, exists) = (this.terms.not(is_protected), this.terms.non_nil(node));
                let is_shared = this.shared.contains(&heap.adt);
                let is_shared = this.terms.bool(is_shared);
                this.terms.all([is_shared, is_open, exists])
            });
            let exposed =
                self.variable("exposed", Sort::Set(Scalar::Node(heap.class)), Domain::default());
            let nodes = self.terms.set_of(node, is_exposed);
            self.set(exposed, nodes);
            self.track_exposed(heap.class, exposed);
        }
        Ok(())
    }

    /// The nodes that a function takes to be its own: those of its owners, those that it may
    /// modify, and those that its parameters point at.
    fn protected_nodes(&mut self, activation: &Activation, entry: &Entry) -> Lowering<Nodes> {
        let mut nodes = entry.modifies.clone();
        self.add_nodes(&mut nodes, &entry.owned);
        for (_, ty, arg) in &activation.params {
            let pointers = self.pointer_claims(ty, arg, false, "")?;
            for node in pointers.iter().filter_map(|claim| claim.subject) {
                let single = Nodes::from([(self.heap_of(node).class, self.terms.single(node))]);
                self.add_nodes(&mut nodes, &single);
            }
        }
        Ok(nodes)
    }

    /// Proves that no node is exposed which a callee takes to be its own, if that callee runs
    /// unannotated code.
    pub(in crate::lower) fn check_protected(
        &mut self,
        activation: &Activation,
        entry: &Entry,
        effects: &Effects,
    ) -> Lowering<()> {
        if self.exposed_nodes().is_empty() || !effects.runs_foreign_code {
            return Ok(());
        }
        let name = &activation.function.name;
        let has_traded =
            self.effects.trades_owners || self.open_loops() > 0 && self.trades_owners();
        if has_traded
            && activation.params.iter().any(|(_, ty, _)| self.program.holds_loose_pointer(ty))
        {
            return self.unsupported(
                format!("`{name}` gets a pointer to a node, whose owner generic code may have given away"),
                "give it the owner, or call it before the owner goes to generic code",
            );
        }
        let mut claims = Vec::new();
        for (class, set) in self.protected_nodes(activation, entry)? {
            if let Some(&exposed) = self.exposed_nodes().get(&class) {
                let is_safe = self.terms.disjoint(set, exposed);
                claims.push(self.exposed_claim(is_safe, &format!("`{name}` relies on")));
            }
        }
        self.check(claims, false);
        Ok(())
    }

    fn trades_owners(&self) -> bool {
        let own = self.function.and_then(|id| self.summaries.get(&id));
        own.is_some_and(|summary| summary.trades_owners)
    }

    /// Whether generic code with these effects may swap an owner in `generics` with unannotated code.
    pub(in crate::lower) fn trades_arguments(&self, effects: &Effects, generics: &[Ty]) -> bool {
        let owns_nodes = |ty: &Ty| matches!(ty, Ty::Adt(id, _) if self.program.role(*id) == Role::Owner && !self.program.adt(*id).owns.is_empty());
        (0..).zip(generics).any(|(index, ty)| {
            (effects.gives_away.contains(&index) || effects.obtains.contains(&index))
                && self.program.holds(ty, |_| true, owns_nodes)
        })
    }
}
