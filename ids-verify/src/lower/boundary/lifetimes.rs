//! What a safe function returns must not outlive the borrow of the owner that it looks into.
//!
//! `&(*pointer).field` has any lifetime, so rustc cannot check this. The signature says which
//! parameters stay borrowed while the result is in use. The node must belong to one of those.

use super::Boundary;
use super::borrows::{Borrow, Tie};
use crate::ir::{Claim, Hint};
use crate::logic::Term;
use crate::lower::Lowering;
use crate::lower::builder::claim;
use crate::lower::contracts::Activation;
use crate::lower::memory::{Base, Target, Val};
use crate::lower::spec::Nodes;
use crate::types::regions::SignatureLifetimes;
use crate::types::{Function, Mutability, Ty};
use crate::verdict::{Kind, PremiseKind};

/// What keeps some nodes alive after the function has returned.
struct Holder {
    /// `None` for an owner in the result, which nothing keeps borrowed.
    tie: Option<Tie>,
    is_result: bool,
    /// The owner, or the node that a parameter refers to.
    ty: Ty,
    nodes: Nodes,
    /// The variables that hold it.
    variables: Vec<Term>,
}

impl Holder {
    /// Whether it stays borrowed, as `borrow` needs, for as long as that is in use.
    fn is_tied(&self, borrow: &Borrow, lifetimes: &SignatureLifetimes) -> bool {
        borrow.ties.iter().any(|(region, mutability)| match &self.tie {
            // A shared owner in the result cannot change what another shared reference sees.
            Some((_, how)) if self.is_result => *how.max(mutability) == Mutability::Shared,
            Some((lent, how)) => how >= mutability && lifetimes.outlives(lent, region),
            None => false,
        })
    }
}

impl<'p> Boundary<'p> {
    pub(in crate::lower) fn check_lifetimes(
        &mut self,
        activation: &Activation<'p>,
        ty: &Ty,
        result: &Val,
    ) -> Lowering<()> {
        let (program, function) = (self.program, activation.function);
        if function.is_unsafe || !program.holds_reference(ty) && !program.holds_loose_pointer(ty) {
            return Ok(());
        }
        let lifetimes = program.signature_lifetimes(function);
        let returned = self.borrows_in(ty, result, &lifetimes.result)?;
        let mut holders = self.holders(activation, &returned, true)?;
        holders.extend(self.owners_of(activation, (ty, result), None, true)?);
        for ((_, ty, arg), lifetimes) in activation.params.iter().zip(&lifetimes.params) {
            let lent = self.borrows_in(ty, arg, lifetimes)?;
            holders.extend(self.holders(activation, &lent, false)?);
            holders.extend(self.lending_holders(activation, &lent)?);
        }
        self.refuse_links_to_lent(&returned)?;
        let mut claims = Vec::new();
        for borrow in &returned {
            for (chosen, target) in &borrow.place.targets {
                let Some(held) =
                    self.is_held_long_enough(activation, (borrow, target), &holders, &lifetimes)
                else {
                    continue;
                };
                let reached = self.terms.and(borrow.present, *chosen);
                let mutability =
                    borrow.ties.iter().map(|(_, it)| *it).max().unwrap_or(Mutability::Shared);
                claims.push(outliving_claim(
                    function,
                    self.terms.implies(reached, held),
                    mutability,
                ));
            }
        }
        self.check(claims, false);
        Ok(())
    }

    /// Refuses a result such as `(&Node, &mut T)`. Safe functions can follow the links of the
    /// `&Node`, and so reach the node that the `&mut T` leads into.
    fn refuse_links_to_lent(&self, returned: &[Borrow]) -> Lowering<()> {
        let is_lent = |it: &Borrow| {
            it.ties.iter().any(|(_, how)| *how == Mutability::Mutable)
                && it.place.targets.iter().any(|(_, to)| to.loan.is_some() || !it.is_reference)
        };
        for (index, node) in returned.iter().enumerate().filter(|(_, it)| self.has_links(it)) {
            if returned.iter().enumerate().any(|(other, it)| other != index && is_lent(it)) {
                return self.unsupported(
                    format!("the result refers to a `{}`, whose links may lead to what it also lends mutably", self.show(&node.place.ty)),
                    "return references to the fields of that node",
                );
            }
        }
        Ok(())
    }

    /// Whether it is a reference to a whole node that has links.
    fn has_links(&self, borrow: &Borrow) -> bool {
        let (program, ty) = (self.program, &borrow.place.ty);
        borrow.is_reference
            && program.is_heap_node(ty)
            && program.holds(ty, |_| true, |it| program.pointee(it).is_some())
    }

    /// What must hold if a borrow leads to `target`. `None` if it is safe in any case.
    fn is_held_long_enough(
        &mut self,
        activation: &Activation,
        (borrow, target): (&Borrow, &Target),
        holders: &[Holder],
        lifetimes: &SignatureLifetimes,
    ) -> Option<Term> {
        let program = self.program;
        // A callee's result leads into a node that is not known.
        let (node, carrier) = match (&target.base, &target.loan) {
            (Base::Node(node), loan) if loan.is_some() || !borrow.is_reference => {
                (Some(*node), *node)
            }
            (Base::Slot(slot), Some(loan)) if !self.is_borrow_checked(*slot) => (None, loan.site),
            // The borrow checker answers for all that is not reached through a raw pointer.
            _ => return None,
        };
        let class = node.map(|node| self.heap_of(node).ty.clone());
        // From a whole node, safe functions go on to those that it links to.
        let is_seen = |ty: &Ty| match &class {
            Some(class) if *class == borrow.place.ty => {
                program.holds(class, |_| true, |it| it == ty)
            }
            class => class.as_ref().is_none_or(|class| class == ty),
        };
        let may_hold = |holder: &&Holder| {
            program.holds(&holder.ty, |_| true, |it| program.is_heap_node(it) && is_seen(it))
        };
        let (tied, untied): (Vec<_>, Vec<_>) =
            holders.iter().filter(may_hold).partition(|it| it.is_tied(borrow, lifetimes));
        if tied.is_empty() {
            self.note_unseen_owner(activation);
        }
        // An owner that went to unannotated code is no holder, but links may still lead into it.
        let may_link_out = self.effects.trades_owners && self.has_links(borrow);
        if !may_link_out
            && !self.may_be_shared(class.as_ref())
            && self.is_apart_from(carrier, &untied, activation)
        {
            return None;
        }
        let has_no_holder = tied.is_empty() && untied.is_empty() && !may_link_out;
        Some(match node {
            Some(_) if has_no_holder && self.has_raw_parameter(activation) => return None,
            Some(node) if has_no_holder => self.is_born_after(node, 0),
            Some(node) => self.is_held(node, &tied, &untied),
            None => self.terms.bool(false),
        })
    }

    /// Whether the borrow checker bounds the lifetime of this reference, which a callee returned.
    /// It does not if the callee left the node without an owner, and this function may have given
    /// it one since.
    fn is_borrow_checked(&self, slot: usize) -> bool {
        let may_be_adopted = self.ownerless.contains(&slot) && self.effects.writes_tracked;
        self.borrow_checked.contains(&slot) && !may_be_adopted
    }

    /// Whether a pointer cannot have come from these holders, nor have gone to them.
    fn is_apart_from(
        &mut self,
        pointer: Term,
        holders: &[&Holder],
        activation: &Activation,
    ) -> bool {
        if holders.is_empty() {
            return true;
        }
        let is_unchanged =
            |it: &&Holder| !it.is_result && matches!(it.tie, Some((_, Mutability::Shared)));
        // A pointer in a borrower is a copy of one of its lender's.
        let may_be_copy = self.borrowing.has_parameter;
        if may_be_copy || self.effects.changes_heap() || !holders.iter().all(is_unchanged) {
            return false;
        }
        let origins = self.origins_of(pointer);
        // A pointer in a parameter itself, as in a cursor, may be a copy of any holder's.
        let copies = activation.params.iter().flat_map(|(_, _, arg)| arg.leaves());
        let mut variables = holders.iter().flat_map(|it| it.variables.clone()).chain(copies);
        variables.all(|variable| !origins.contains(&variable))
    }

    /// Whether a node is `nil`, or belongs to a parameter that stays borrowed and to no result.
    fn is_held(&mut self, node: Term, tied: &[&Holder], untied: &[&Holder]) -> Term {
        let class = self.heap_of(node).class;
        let mut is_in = |holders: &[&Holder], is_result: bool| {
            let sets = holders
                .iter()
                .filter(|it| it.is_result == is_result)
                .filter_map(|it| it.nodes.get(&class));
            let each: Vec<Term> = sets.map(|&set| self.terms.select(set, node)).collect();
            self.terms.any(each)
        };
        let (borrowed, returned) = (is_in(tied, false), is_in(untied, true));
        let kept = self.terms.not(returned);
        let (held, nil) = (self.terms.and(borrowed, kept), self.terms.is_nil(node));
        self.terms.or(nil, held)
    }

    fn has_raw_parameter(&self, activation: &Activation) -> bool {
        activation.params.iter().any(|(_, ty, _)| self.program.holds_raw_pointer(ty))
    }

    /// Lists the function as a door if it gets a raw pointer but not its owner, as an iterator's
    /// `next` does. Nothing then proves that the owner is still borrowed.
    fn note_unseen_owner(&mut self, activation: &Activation) {
        if self.has_raw_parameter(activation) {
            let text = "returns a reference into a node that may outlive the borrow of its owner";
            self.premises.push((PremiseKind::Door, text.to_owned(), activation.function.loc));
        }
    }

    /// The owners behind these references, and the nodes that parameters refer to.
    fn holders(
        &mut self,
        activation: &Activation<'p>,
        borrows: &[Borrow],
        is_result: bool,
    ) -> Lowering<Vec<Holder>> {
        let mut holders = Vec::new();
        for Borrow { present, ties, place, .. } in borrows.iter().filter(|it| it.is_reference) {
            let tie = ties.first().cloned();
            if !self.program.is_heap_node(&place.ty) {
                let content = self.peek(place)?;
                let mut found =
                    self.owners_of(activation, (&place.ty, &content), tie, is_result)?;
                found
                    .iter_mut()
                    .flat_map(|it| it.nodes.values_mut())
                    .for_each(|set| *set = self.only_if(*present, *set));
                holders.extend(found);
            } else if !is_result && !self.is_outside_heap(&place.ty) {
                let (node, _) = self.referent(place)?;
                let single = self.terms.single(node);
                let nodes =
                    Nodes::from([(self.heap_of(node).class, self.only_if(*present, single))]);
                holders.push(Holder {
                    tie,
                    is_result,
                    ty: place.ty.clone(),
                    nodes,
                    variables: vec![node],
                });
            }
        }
        Ok(holders)
    }

    /// A node that a lending borrower has given up is free for the borrower's whole lifetime,
    /// however briefly the borrower itself is borrowed.
    fn lending_holders(
        &mut self,
        activation: &Activation<'p>,
        borrows: &[Borrow],
    ) -> Lowering<Vec<Holder>> {
        let mut holders = Vec::new();
        for borrow in borrows {
            if let (Some(region), [(_, Mutability::Mutable)]) = (&borrow.lender, &borrow.ties[..])
                && let Some(mut nodes) = self.lent_from(activation, borrow)?
            {
                nodes.values_mut().for_each(|set| *set = self.only_if(borrow.present, *set));
                let (tie, ty) =
                    (Some((region.clone(), Mutability::Mutable)), borrow.place.ty.clone());
                holders.push(Holder { tie, is_result: false, ty, nodes, variables: Vec::new() });
            }
        }
        Ok(holders)
    }

    fn only_if(&mut self, condition: Term, set: Term) -> Term {
        let nothing = self.terms.zero_like(set);
        self.terms.ite(condition, set, nothing)
    }

    /// The owners that a value holds, not through references.
    fn owners_of(
        &mut self,
        activation: &Activation<'p>,
        (ty, value): (&Ty, &Val),
        tie: Option<Tie>,
        is_result: bool,
    ) -> Lowering<Vec<Holder>> {
        if !self.program.holds_owner(ty) {
            return Ok(Vec::new());
        }
        let (variables, value) = (value.leaves(), self.view(ty, value)?);
        let mut holders = Vec::new();
        for owner in self.owners_in("", ty, &value).into_iter().filter(|it| it.borrowed.is_none()) {
            let (nodes, _) = self.owned_by(&owner, &activation.env)?;
            holders.push(Holder {
                tie: tie.clone(),
                is_result,
                ty: owner.ty,
                nodes,
                variables: variables.clone(),
            });
        }
        Ok(holders)
    }
}

fn outliving_claim(function: &Function, term: Term, mutability: Mutability) -> Claim {
    let (message, help) = match mutability {
        Mutability::Shared => (
            "the result may outlive the borrow of the owner whose node it points into",
            "give it the lifetime of the reference to that owner, or make the function `unsafe`",
        ),
        Mutability::Mutable => (
            "the result lends a node mutably, and its owner may not be borrowed mutably for as long",
            "take that owner by `&mut` with the result's lifetime, or make the function `unsafe`",
        ),
    };
    Claim {
        hint: Some(Hint::Help(help.to_owned())),
        ..claim(Kind::Exposure, function.loc, term, message)
    }
}
