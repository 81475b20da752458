//! The proof that a function loses no node on a path that returns.
//!
//! A function *owes* the nodes of the owners that it may change, and those that it allocates. At its
//! exit each must be freed or have an owner. A node stops being owed when it is forgotten, and when
//! a callee or a loop may free it: a contract need not say what became of it.

use std::collections::BTreeSet;

use super::{Activation, Contracts, Entry};
use crate::ir::{Claim, Domain, Label};
use crate::logic::{Scalar, Sort, Term};
use crate::lower::builder::{Nesting, claim};
use crate::lower::machine::Storage;
use crate::lower::memory::{Life, Val};
use crate::lower::spec::{Env, Nodes};
use crate::lower::values::Value;
use crate::lower::{Effects, Lowering};
use crate::types::{Function, Mutability, Program, Ty};
use crate::verdict::Kind;

#[derive(Default)]
pub(in crate::lower) struct Leaks {
    /// For each type of nodes behind pointers, the variable that holds those that are owed.
    owed: Nodes,
    /// The blocks with the checks: at the exit, and after the rounds of loops.
    pub checks: BTreeSet<Label>,
}

impl Leaks {
    /// Whether all nodes that a function keeps must end up in owners. Any other may hand a node to
    /// its caller by a pointer, or link it to one of the caller's.
    pub fn applies_to(program: &Program, function: &Function) -> bool {
        let Ok(signature) = &function.signature else { return false };
        let lends_pointer = |ty: &Ty| matches!(ty, Ty::Ref(Mutability::Mutable, to) if program.holds_raw_pointer(to));
        let hands_out = |ty: &Ty| program.holds(ty, |it| !program.is_owner(it), lends_pointer);
        !function.is_ghost
            && !function.mode().open
            && function.contract().modifies.is_empty()
            && !program.holds_loose_pointer(&signature.result)
            && !signature.params.iter().any(|param| hands_out(&param.ty))
    }
}

impl<'p> Contracts<'p> {
    pub(in crate::lower) fn owe_on_entry(&mut self, entry: &Entry) {
        for heap in self.heaps().iter().filter(|it| matches!(it.life, Life::Pointers(_))) {
            let owed =
                self.variable("owed", Sort::Set(Scalar::Node(heap.class)), Domain::default());
            let given = entry.modifies.get(&heap.class).copied();
            let given = given.unwrap_or_else(|| self.terms.zero_like(owed));
            self.set(owed, given);
            self.leaks.iter_mut().for_each(|leaks| _ = leaks.owed.insert(heap.class, owed));
        }
    }

    fn owed(&self) -> Nodes {
        self.leaks.as_ref().map(|leaks| leaks.owed.clone()).unwrap_or_default()
    }

    fn change_owed(&mut self, nodes: &Nodes, is_owed: bool) {
        for (class, owed) in self.owed() {
            if let Some(&set) = nodes.get(&class) {
                let changed = match is_owed {
                    true => self.terms.union(owed, set),
                    false => self.terms.difference(owed, set),
                };
                self.set(owed, changed);
            }
        }
    }

    pub(in crate::lower) fn owe_new(&mut self, node: Term) {
        if self.leaks.is_some() {
            let nodes = [(self.heap_of(node).class, self.terms.single(node))].into();
            self.change_owed(&nodes, true);
        }
    }

    /// For `mem::forget(value)`.
    pub(in crate::lower) fn excuse_leak(&mut self, ty: &Ty, value: &Val) -> Lowering<()> {
        Storage(self).count(ty, value, false)?;
        if self.leaks.is_some() && self.program.holds_owner(ty) {
            let seen = self.view(ty, value)?;
            let mut owners = self.owners_in("it", ty, &seen);
            owners.retain(|owner| owner.borrowed.is_none());
            let env = Env::new(self.scope, &[]);
            let nodes = self.owned_together(&owners, &env)?;
            self.change_owed(&nodes, false);
        }
        Ok(())
    }

    /// After a call. The callee answers for the nodes that it may change, but for those that it
    /// hands back: as a pointer that it returns, or in its owners if it frees nothing.
    pub(in crate::lower) fn owe_after_call(
        &mut self,
        callee: &Activation<'p>,
        (entry, effects): (&Entry, &Effects),
        (ty, result): (&Ty, &Value),
    ) -> Lowering<()> {
        if self.leaks.is_none() || callee.function.is_ghost {
            return Ok(());
        }
        let mut handed_back = Nodes::new();
        if let Some(Value::Term(node)) = self.as_link(result) {
            let class = self.heap_of(node).class;
            if let Some(&owed) = self.owed().get(&class) {
                let single = self.terms.single(node);
                let kept = self.terms.intersection(owed, single);
                handed_back.insert(class, self.freeze(kept));
            }
        }
        if !callee.function.mode().open && effects.frees.is_empty() {
            let kept = self.kept_nodes(callee, (ty, result))?;
            self.add_nodes(&mut handed_back, &kept);
        }
        self.change_owed(&entry.modifies, false);
        self.change_owed(&handed_back, true);
        Ok(())
    }

    /// The nodes of the owners that a function leaves to its caller, who may change them.
    fn kept_nodes(&mut self, function: &Activation<'p>, result: (&Ty, &Value)) -> Lowering<Nodes> {
        let mut owners = self.remaining_owners(function)?;
        owners.retain(|owner| owner.borrowed != Some(Mutability::Shared));
        let returned = self.owners_in("result", result.0, result.1);
        owners.extend(returned.into_iter().filter(|owner| owner.borrowed.is_none()));
        self.owned_together(&owners, &function.env)
    }

    /// Whether the function has an owner that outlasts it, or that it makes itself.
    fn may_keep_nodes(&self) -> bool {
        self.function.is_none_or(|id| self.program.has_lasting_owner(self.program.function(id)))
    }

    /// At the head of a loop whose rounds assign `changed` and have these effects.
    pub(in crate::lower) fn owe_at_loop_head(
        &mut self,
        changed: &BTreeSet<Term>,
        effects: &Effects,
    ) {
        for (class, owed) in self.owed() {
            // A loop that frees nothing can only move nodes between owners, and needs one for that.
            let ty = &self.heap(class).ty.clone();
            let may_settle =
                effects.frees.contains(ty) || effects.alters(ty) && self.may_keep_nodes();
            if changed.contains(&owed) || may_settle {
                let nothing = self.terms.zero_like(owed);
                self.set(owed, nothing);
            }
        }
    }

    /// At the exit, where the function's own proof shows `proved`.
    pub(in crate::lower) fn check_leaks(
        &mut self,
        function: &Activation<'p>,
        result: (&Ty, &Value),
        real: Option<&Val>,
        proved: &[Claim],
    ) -> Lowering<()> {
        if self.leaks.is_none() {
            return Ok(());
        }
        let exit = self.side_block(|this| {
            this.prove_shapes_again(proved);
            this.assume_all(proved);
            let (kept, mut claims) = (this.kept_nodes(function, result)?, Vec::new());
            for owed in this.owed().into_values() {
                let (node, term) = this.for_all_in(owed, |this, node| {
                    let (live, is_kept) = (this.is_live(node), this.is_among(node, &kept));
                    this.terms.implies(live, is_kept)
                });
                let message = "`{node}` may be lost: it is not freed, and has no owner at the exit";
                let lost = claim(Kind::Owner, function.function.loc, term, message);
                claims.push(Claim { subject: Some(node), ..lost });
            }
            this.check(claims, false);
            super::lost_values::at_exit(this, function, real)?;
            Ok(())
        })?;
        self.leaks.iter_mut().for_each(|leaks| _ = leaks.checks.insert(exit));
        self.end_path();
        Ok(())
    }
}
