//! What holds when a panic of foreign code leaves a function.
//!
//! The owners that survive must be valid. If a node is broken, then all nodes that the function may
//! change, and that no survivor owns, are leaked. They count as freed from then on, so the survivors'
//! nodes must be unbroken without them.

use super::lent_boxes::all_or_nothing;
use super::{Activation, Contracts, Entry};
use crate::ir::{Claim, Domain};
use crate::logic::{Scalar, Sort, Term};
use crate::lower::Lowering;
use crate::lower::builder::{Nesting, claim, reworded};
use crate::lower::memory::{Life, Place};
use crate::lower::spec::Owner;
use crate::types::{DropImpl, Role, Ty};
use crate::verdict::Kind;

const WHEN: &str = "after this panics";

impl<'p> Contracts<'p> {
    /// Proves what [`Contracts::assume_unwound`] assumes. `dropped` are the owners that are dropped
    /// on the way out, which their `drop`s need to be intact too.
    pub(in crate::lower) fn check_unwound(
        &mut self,
        activation: &Activation<'p>,
        entry: &Entry,
        dropped: &[Owner],
    ) -> Lowering<()> {
        let survivors = self.survivors(activation, entry)?;
        let all = [&survivors[..], dropped].concat();
        let mut claims = self.owner_claims(&all, WHEN, &activation.env)?;
        claims.extend(self.gain_claims(activation, entry, &all)?);
        claims.extend(all_or_nothing(self, activation, entry)?);
        self.check(claims, false);
        self.assume_something_broken(activation)?;
        if !dropped.is_empty() {
            let claims = self.leak_all_but(activation, entry, &all)?;
            self.check(claims, false);
        }
        let claims = self.leak_all_but(activation, entry, &survivors)?;
        self.check(claims, false);
        Ok(())
    }

    /// What a caller knows, once it has forgotten all that the callee may change.
    pub(in crate::lower) fn assume_unwound(
        &mut self,
        activation: &Activation<'p>,
        entry: &Entry,
    ) -> Lowering<()> {
        let lent = all_or_nothing(self, activation, entry)?;
        self.assume_all(&lent);
        if !restores_owners(activation, entry) {
            return Ok(());
        }
        let survivors = self.survivors(activation, entry)?;
        let leaks = self.nondet_choice();
        self.branch(
            leaks,
            |this| this.leak_all_but(activation, entry, &survivors).map(|it| this.assume_all(&it)),
            |this| {
                for group in this.groups_of(&activation.classes)? {
                    let claim = this.nothing_broken(&group)?;
                    this.assume(claim.term);
                }
                Ok(())
            },
        )?;
        let mut claims = self.owner_claims(&survivors, WHEN, &activation.env)?;
        claims.extend(self.gain_claims(activation, entry, &survivors)?);
        self.assume_all(&claims);
        Ok(())
    }

    /// Proves that no owner that survives has this node.
    pub(in crate::lower) fn check_abandoned(
        &mut self,
        activation: &Activation<'p>,
        entry: &Entry,
        node: Term,
    ) -> Lowering<()> {
        let survivors = self.survivors(activation, entry)?;
        let owned = self.owned_together(&survivors, &activation.env)?;
        let is_owned = self.is_among(node, &owned);
        let message = format!("`{{node}}` may keep its owner {WHEN}, though its value is gone");
        let abandoned = claim(Kind::Owner, self.loc, self.terms.not(is_owned), message);
        self.check(vec![Claim { subject: Some(node), ..abandoned }], false);
        Ok(())
    }

    /// Goes on only with the heaps in which some node is broken.
    fn assume_something_broken(&mut self, activation: &Activation) -> Lowering<()> {
        let mut cases = Vec::new();
        for &class in &activation.classes {
            let domain = Domain { non_nil: true, ..Domain::default() };
            let node = self.variable("broken", Sort::node(class), domain);
            self.havoc(node);
            self.name_node(node, |_| String::new());
            for group in self.groups_of(&[class])? {
                let (is_unbroken, _) = self.unbroken(node, &group)?;
                cases.push(self.terms.not(is_unbroken));
            }
        }
        let any = self.terms.any(cases);
        self.assume(any);
        Ok(())
    }

    fn survivors(&mut self, activation: &Activation, entry: &Entry) -> Lowering<Vec<Owner>> {
        match restores_owners(activation, entry) {
            true => self.remaining_owners(activation),
            false => Ok(Vec::new()),
        }
    }

    /// Takes the nodes that the function may change, and that none of `owners` owns, for dead.
    /// Returns the claims that this leaves no node of an owner broken.
    fn leak_all_but(
        &mut self,
        activation: &Activation<'p>,
        entry: &Entry,
        owners: &[Owner],
    ) -> Lowering<Vec<Claim>> {
        let mut owned = self.owned_together(owners, &activation.env)?;
        owned.values_mut().for_each(|set| *set = self.freeze(*set));
        for &class in &activation.classes {
            let Life::Pointers(live) = self.heap(class).life else { continue };
            let (node, stays) = self.under_binder(Scalar::Node(class), |this, node| {
                let is_in_frame = this.is_within(node, &entry.modifies, entry.moment.tick);
                let is_owned = this.is_among(node, &owned);
                let (was_live, is_kept) =
                    (this.terms.select(live, node), this.terms.implies(is_in_frame, is_owned));
                this.terms.and(was_live, is_kept)
            });
            let rest = self.terms.set_of(node, stays);
            self.set(live, rest);
        }
        // With a `modifies`, the owners of the other nodes are its callers' concern.
        let answers_for_all = restores_owners(activation, entry)
            && activation.function.contract().modifies.is_empty();
        let mut claims = Vec::new();
        for group in self.groups_of(&activation.classes)? {
            // An owner that is out of sight can link to these nodes only if their type is shared.
            let is_shared = self.shared.contains(&self.heap(group.0).adt);
            let header = self.classes[group.0.0 as usize].header;
            if is_shared && answers_for_all {
                claims.push(self.nothing_broken(&group)?);
            } else if owned.contains_key(&header.unwrap_or(group.0)) {
                claims.push(self.none_broken(&group, |this, it| Ok(this.is_among(it, &owned)))?);
            }
        }
        Ok(claims.into_iter().map(|claim| reworded(claim, &|it| it.hint = None)).collect())
    }

    /// Whether the annotated `drop`s in a value need nothing but valid owners, and change nothing
    /// else. That of a guard, which holds a reference or a pointer, may do more.
    pub(in crate::lower) fn drops_only_its_own(&self, ty: &Ty) -> bool {
        let program = self.program;
        let does_more = |it: &Ty| match it {
            Ty::Adt(id, _) => match program.adt(*id).drop {
                DropImpl::None => false,
                DropImpl::Unannotated => true,
                DropImpl::Annotated(drop) => {
                    let (drop, is_node) = (program.function(drop), program.role(*id) == Role::Node);
                    let mode = drop.mode();
                    is_node
                        || mode.open
                        || mode.inline
                        || mode.may_panic
                        || !drop.contract().modifies.is_empty()
                        || program.holds_loose_pointer(it)
                        || program.holds_reference(it)
                }
            },
            _ => false,
        };
        !program.holds(
            ty,
            |it| !matches!(it, Ty::Ref(..) | Ty::Raw(..) | Ty::NonNull(_)),
            does_more,
        )
    }

    /// The owners in a place that a `drop` would get now.
    pub(in crate::lower) fn find_dropped_owners(
        &mut self,
        place: &Place,
        mut present: Term,
        found: &mut Vec<Owner>,
    ) -> Lowering<()> {
        if !self.program.needs_drop(&place.ty) || place.ty.manual_contents().is_some() {
            return Ok(());
        }
        if let Ty::Box(_) = place.ty {
            let content = self.dereference(place)?;
            return self.find_dropped_owners(&content, present, found);
        }
        let value = self.peek(place)?;
        if self.program.has_drop(&place.ty) {
            let undropped = value.parts().last().expect("it has a flag").leaf();
            let (is_whole, seen) =
                (self.terms.and(present, undropped), self.view(&place.ty, &value)?);
            let name = format!("the dropped {}", self.show(&place.ty));
            for owner in self.owners_in(&name, &place.ty, &seen) {
                found.push(Owner { present: self.terms.and(is_whole, owner.present), ..owner });
            }
            // Once its own `drop` has begun, its fields are still to be dropped.
            let has_begun = self.terms.not(undropped);
            present = self.terms.and(present, has_begun);
        }
        let variants = match &place.ty {
            Ty::Adt(id, _) => self.program.adt(*id).variants.len(),
            _ => 1,
        };
        for variant in 0..variants {
            let chosen = self.is_variant(&place.ty, &value, variant);
            let present = self.terms.and(present, chosen);
            for field in 0..self.program.field_types(&place.ty, variant).len() {
                self.find_dropped_owners(&self.project(place, variant, field), present, found)?;
            }
        }
        Ok(())
    }
}

/// A helper that starts from invalid owners or broken nodes promises nothing, and leaves all to its
/// callers. Safe code cannot call one that changes anything.
fn restores_owners(activation: &Activation, entry: &Entry) -> bool {
    let function = activation.function;
    !(function.mode().open || function.is_unsafe && entry.allows_broken())
}
