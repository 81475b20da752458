//! References, and the rule that none is used after a conflicting access.
//!
//! A reference is the places that it may lead to, which are known while lowering, and a variable
//! that selects one. The borrow checker answers for references to variables and arenas. One that
//! is made from a raw pointer carries a *loan*: a flag that each conflicting access by other means
//! clears, and that each use of the reference must find set. Reborrows share their origin's site,
//! and do not conflict with it here, because the borrow checker orders their uses.

use std::collections::BTreeMap;

use super::place::Target;
use super::rounds::Carried;
use super::{Access, Base, Fields, Life, Memory, Place, Val, boxes, cursors, walks};
use crate::ir::Domain;
use crate::logic::{ClassId, Sort, Term};
use crate::lower::{Effects, Lowering};
use crate::source::Loc;
use crate::types::{Mutability, Ty};
use crate::verdict::Kind;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct RefId(usize);

pub(super) struct Reference {
    pub(super) declared: Loc,
    mutability: Mutability,
    pub(super) selector: Term,
    /// The places that it may lead to. No two have the same kind of base and the same path. The
    /// node or key of each is a variable.
    pub(super) targets: Vec<Target>,
    /// How many loops enclose its declaration.
    loops: usize,
    /// Whether it has been used inside a loop that began after its declaration. That use has seen
    /// only the targets so far, so no more may be added.
    settled: bool,
    /// Whether an open loop keeps it as a cursor: see [`cursors`].
    pub(super) is_cursor: bool,
}

#[derive(Clone, Debug)]
pub struct Loan {
    pub site: Term,
    pub valid: Term,
}

impl Memory<'_> {
    pub(super) fn new_reference(&mut self, mutability: Mutability) -> RefId {
        let selector = self.variable("target", Sort::INT, Domain::default());
        let (targets, loops) = (Vec::new(), self.open_loops());
        let id = RefId(self.references.len());
        self.references.push(Reference {
            declared: self.loc,
            mutability,
            selector,
            targets,
            loops,
            settled: false,
            is_cursor: false,
        });
        self.lenders.push(id);
        id
    }

    pub(super) fn reference(&mut self, id: RefId) -> &mut Reference {
        &mut self.references[id.0]
    }

    pub(super) fn targets_of(&mut self, id: RefId) -> Lowering<Vec<(Term, Target)>> {
        let loops = self.open_loops();
        let reference = &mut self.references[id.0];
        reference.settled |= loops > reference.loops;
        let (selector, targets) = (reference.selector, reference.targets.clone());
        if targets.iter().any(|target| target.loan.is_some()) && !self.lenders.contains(&id) {
            return self.unsupported(
                "this reference into a node is kept in a temporary",
                "bind it to a variable of its own with `let`",
            );
        }
        let mut earlier = Vec::new();
        let last = targets.len().saturating_sub(1);
        let guarded = targets.into_iter().enumerate().map(|(index, target)| {
            let number = self.terms.int(index);
            let condition = match index == last {
                true => self.terms.all(earlier.iter().copied()),
                false => self.terms.eq(selector, number),
            };
            earlier.push(self.terms.ne(selector, number));
            (condition, target)
        });
        Ok(guarded.collect())
    }

    /// A reference to a place that is known to be accessible.
    pub(in crate::lower) fn refer_to(
        &mut self,
        place: &Place,
        mutability: Mutability,
    ) -> Lowering<RefId> {
        let mut targets = place.targets.clone();
        for (_, target) in &mut targets {
            if let (Base::Node(node), None) = (&target.base, &target.loan)
                && let Life::Pointers(_) = self.heap_of(*node).life
            {
                target.loan = Some(self.new_loan());
            }
        }
        let id = self.new_reference(mutability);
        self.point(id, targets)?;
        Ok(id)
    }

    /// The value of `&place` or `&mut place`, where the place is known to be accessible.
    pub(in crate::lower) fn reference_to(
        &mut self,
        place: &Place,
        mutability: Mutability,
    ) -> Lowering<Val> {
        if mutability == Mutability::Shared
            && let Some(copy) = boxes::share(self, place)?
        {
            return Ok(copy);
        }
        self.refer_to(place, mutability).map(Val::Ref)
    }

    pub(super) fn new_loan(&mut self) -> Loan {
        self.sites += 1;
        let site = self.sites;
        Loan { site: self.terms.int(site), valid: self.terms.bool(true) }
    }

    fn loan_storage(&mut self) -> Loan {
        let site = self.variable("site", Sort::INT, Domain::default());
        let valid = self.variable("loan", Sort::BOOL, Domain::default());
        self.loan_flags.insert(valid);
        Loan { site, valid }
    }

    /// Gives a new reference, which leads to a temporary, a loan.
    pub(super) fn add_loan(&mut self, id: RefId) {
        let (storage, loan) = (self.loan_storage(), self.new_loan());
        self.set(storage.site, loan.site);
        self.set(storage.valid, loan.valid);
        self.references[id.0].targets[0].loan = Some(storage);
    }

    pub(super) fn copy_reference(&mut self, into: RefId, from: RefId) -> Lowering<()> {
        let mut targets = self.targets_of(from)?;
        if self.references[into.0].is_cursor {
            let Some(cursors) = cursors::as_cursors(self, &targets)? else {
                return self.unsupported(
                    "this reference walks through boxed nodes of several types in a loop",
                    "use recursion",
                );
            };
            targets = cursors;
        }
        self.point(into, targets)
    }

    /// Makes a reference lead to whichever of `targets` is the one.
    pub(super) fn point(&mut self, id: RefId, targets: Vec<(Term, Target)>) -> Lowering<()> {
        let selector = self.references[id.0].selector;
        let mut values: BTreeMap<Term, Term> = BTreeMap::new();
        for (condition, target) in targets {
            let index = self.target_like(id, &target)?;
            let stored = &self.references[id.0].targets[index];
            let pairs = dynamic_parts(stored).into_iter().zip(dynamic_parts(&target));
            for (variable, value) in pairs.chain([(selector, self.terms.int(index))]) {
                let earlier = values.get(&variable).copied().unwrap_or(value);
                values.insert(variable, self.terms.ite(condition, value, earlier));
            }
        }
        values.into_iter().for_each(|(variable, value)| self.set(variable, value));
        Ok(())
    }

    /// The index of the reference's target that has the shape of `like`, made if it is missing.
    pub(super) fn target_like(&mut self, id: RefId, like: &Target) -> Lowering<usize> {
        let reference = &self.references[id.0];
        let has_shape = |known: &Target| {
            let same_base = match (&known.base, &like.base) {
                (Base::Slot(one), Base::Slot(other)) => one == other,
                (Base::Node(one), Base::Node(other)) => {
                    self.terms.sort(*one) == self.terms.sort(*other)
                }
                (Base::Entry { slot, path, .. }, Base::Entry { slot: other, path: steps, .. })
                | (
                    Base::Cursor { slot, path, .. },
                    Base::Cursor { slot: other, path: steps, .. },
                ) => (slot, path) == (other, steps),
                _ => false,
            };
            same_base && known.path == like.path && known.loan.is_some() == like.loan.is_some()
        };
        if let Some(index) = reference.targets.iter().position(has_shape) {
            return Ok(index);
        }
        if reference.settled {
            walks::note(self, id, like);
            return self.unsupported(
                "this reference leads to a different variable or field in each round of a loop",
                "keep a pointer to the node in the loop, and borrow its field where it is needed",
            );
        }
        let (loops, selector) = (reference.loops, reference.selector);
        let index = self.add_target(id, like.clone());
        if let Base::Slot(slot) | Base::Entry { slot, .. } | Base::Cursor { slot, .. } = like.base
            && self.is_remade(slot, loops)
        {
            let (target, mut earlier) = self.earlier_target(like, slot, loops)?;
            let added = self.add_target(id, target);
            earlier.extend(dynamic_parts(&self.references[id.0].targets[added]));
            let number = self.terms.int(index);
            let is_current = self.terms.eq(selector, number);
            self.carried.push(Carried { loops, slot, is_current, earlier });
        }
        Ok(index)
    }

    /// Gives a reference a target of this shape, with variables of its own, and returns its index.
    fn add_target(&mut self, id: RefId, mut target: Target) -> usize {
        if let Base::Node(term)
        | Base::Entry { key: term, .. }
        | Base::Cursor { locate: term, .. } = &mut target.base
        {
            let sort = self.terms.sort(*term);
            *term = self.variable("referent", sort, Domain::default());
        }
        target.loan = target.loan.map(|_| self.loan_storage());
        let targets = &mut self.references[id.0].targets;
        targets.push(target);
        targets.len() - 1
    }

    pub(in crate::lower) fn require_loan(&mut self, loan: &Loan) {
        self.loans_in_use.insert(loan.valid);
        let message = "this reference may be used after a conflicting access to its node";
        self.require(Kind::Aliasing, loan.valid, message);
    }

    /// The targets with loans of all references in scope.
    pub(super) fn loans(&self) -> Vec<(Mutability, Target, Loan)> {
        let references = self.lenders.iter().map(|id| &self.references[id.0]);
        let loans = references.flat_map(|reference| {
            let with_loan =
                |to: &Target| Some((reference.mutability, to.clone(), to.loan.clone()?));
            reference.targets.iter().filter_map(with_loan)
        });
        loans.collect()
    }

    pub(super) fn end_loan(&mut self, loan: &Loan, conflict: Term) {
        let spared = self.terms.not(conflict);
        let valid = self.terms.and(loan.valid, spared);
        self.set(loan.valid, valid);
    }

    /// Ends the loans that conflict with an access to `target`, which is in `node`.
    pub(in crate::lower) fn end_loans(&mut self, node: Term, target: &Target, access: Access) {
        for (mutability, lent, loan) in self.loans() {
            if access == Access::Read && mutability == Mutability::Shared {
                continue;
            }
            let mut conflict = match lent.base {
                Base::Node(other) if self.terms.sort(other) != self.terms.sort(node) => continue,
                Base::Node(_) if lent.path.iter().zip(&target.path).any(|(a, b)| a != b) => {
                    continue;
                }
                Base::Node(other) => self.terms.eq(node, other),
                Base::Slot(slot) if self.is_apart_from_result(slot, node, target, access) => {
                    continue;
                }
                // A callee's result may be in any node.
                Base::Slot(_) | Base::Entry { .. } | Base::Cursor { .. } => self.terms.bool(true),
            };
            if let Some(own) = &target.loan {
                let unrelated = self.terms.ne(own.site, loan.site);
                conflict = self.terms.and(conflict, unrelated);
            }
            self.end_loan(&loan, conflict);
        }
    }

    /// Ends the loans that a call may conflict with. The callee may read any node of a type that it
    /// touches. `passed` are the references to nodes among its arguments: its own proof covers
    /// their use, so they stay valid.
    pub(in crate::lower) fn end_loans_for_call(
        &mut self,
        effects: &Effects,
        modifies: &BTreeMap<ClassId, Term>,
        passed: &[(Term, Term, Loan)],
    ) {
        for (mutability, lent, loan) in self.loans() {
            let Base::Node(node) = lent.base else {
                let conflict = self.terms.bool(effects.changes_heap());
                self.end_loan(&loan, conflict);
                continue;
            };
            let ty = self.heap_of(node).ty.clone();
            let mut columns = self.columns_at(node, &lent.path).into_iter();
            let is_written = effects.frees.contains(&ty)
                || columns.any(|column| effects.writes.contains(&(ty.clone(), column)));
            let mut conflict = match mutability {
                Mutability::Mutable => self.terms.bool(effects.classes.contains(&ty)),
                Mutability::Shared if is_written => self.is_within(node, modifies, self.clock),
                Mutability::Shared => continue,
            };
            for (present, argument, own) in passed {
                if self.terms.sort(*argument) == self.terms.sort(node) {
                    let same = [
                        *present,
                        self.terms.eq(*argument, node),
                        self.terms.eq(own.site, loan.site),
                    ];
                    let same = self.terms.all(same);
                    let other = self.terms.not(same);
                    conflict = self.terms.and(conflict, other);
                }
            }
            self.end_loan(&loan, conflict);
        }
    }

    /// The references directly in a value: the condition that each is there, and its place.
    pub(in crate::lower) fn references_in(
        &mut self,
        ty: &Ty,
        value: &Val,
    ) -> Lowering<Vec<(Term, Mutability, Place)>> {
        if let Ty::Ref(mutability, _) = ty
            && !self.program.is_box_view(ty)
        {
            return Ok(vec![(self.terms.bool(true), *mutability, self.behind(ty, value)?)]);
        }
        let mut found = Vec::new();
        if self.program.holds_reference(ty) {
            self.for_each_field(ty, value, |this, present, ty, value| {
                for (inner, mutability, place) in this.references_in(ty, value)? {
                    found.push((this.terms.and(present, inner), mutability, place));
                }
                Ok(())
            })?;
        }
        Ok(found)
    }

    /// The node that a reference to a whole node leads to, with its loan.
    pub(in crate::lower) fn referent(&mut self, place: &Place) -> Lowering<(Term, Loan)> {
        match &place.targets[..] {
            [] => {
                let class = self.class_of(&place.ty)?;
                Ok((self.terms.nil(class), self.new_loan()))
            }
            [(_, Target { base: Base::Node(node), path, loan: Some(loan), .. })] if path.is_empty() => {
                Ok((*node, loan.clone()))
            }
            _ => self.unsupported(
                "this reference may lead to a node that is not in the heap",
                "allocate the node with `Box::into_raw` first, or mark the callee `#[fwyb(inline)]`",
            ),
        }
    }
}

/// The parts of a target that are only known when the code runs.
fn dynamic_parts(target: &Target) -> Vec<Term> {
    let base = match target.base {
        Base::Slot(_) => None,
        Base::Node(term) | Base::Entry { key: term, .. } | Base::Cursor { locate: term, .. } => {
            Some(term)
        }
    };
    base.into_iter().chain(target.loan.iter().flat_map(|loan| [loan.site, loan.valid])).collect()
}
