//! The arguments of a call. The callee works on a copy of what each reference leads to, and what it
//! writes there is copied back.

use super::Lowerer;
use crate::logic::Term;
use crate::lower::builder::Nesting;
use crate::lower::memory::{Fields, Loan, Place, Val};
use crate::lower::{Effects, Lowering};
use crate::types::{Mutability, Ty};

/// What the caller lends for the time of a call.
#[derive(Clone, Default)]
pub(super) struct Lending {
    /// The `&mut`s to other data than nodes.
    pub copies: Vec<Lent>,
    /// The references to whole nodes.
    pub nodes: Vec<(Term, Term, Loan)>,
}

#[derive(Clone)]
pub(super) struct Lent {
    pub present: Term,
    pub place: Place,
    /// What the callee works on.
    pub copy: Val,
    /// The variables of `copy` that it may write.
    pub written: Vec<Term>,
    /// Whether it is the lender of a borrower.
    pub is_lender: bool,
}

impl Lowerer<'_> {
    /// A value in which each reference to other data than a node in the heap leads to a copy.
    pub(in crate::lower) fn with_copied_referents(
        &mut self,
        ty: &Ty,
        value: &Val,
    ) -> Lowering<Val> {
        let always = self.terms.bool(true);
        self.lend(ty, value, always, &mut Lending::default())
    }

    /// The argument as the callee gets it: each reference to other data than a node leads to a copy.
    pub(super) fn lend(
        &mut self,
        ty: &Ty,
        arg: &Val,
        present: Term,
        lending: &mut Lending,
    ) -> Lowering<Val> {
        if let (Ty::Ref(mutability, target), Val::Ref(_)) = (ty, arg) {
            let place = self.behind(ty, arg)?;
            if self.program.is_heap_node(target) {
                let (node, loan) = self.referent(&place)?;
                lending.nodes.push((present, node, loan));
                return Ok(arg.clone());
            }
            let content = self.peek(&place)?;
            let content = self.lend(target, &content, present, lending)?;
            let copy = self.temporary(target, &content)?;
            if *mutability == Mutability::Mutable {
                self.refuse_lent_parameter(target)?;
                let copy = self.peek(&copy)?;
                lending.copies.push(Lent {
                    present,
                    place,
                    written: copy.leaves(),
                    copy,
                    is_lender: false,
                });
            }
            return Ok(Val::Ref(self.refer_to(&copy, *mutability)?));
        }
        let mut references = Vec::new();
        if self.program.holds_reference(ty) {
            self.for_each_field(ty, arg, |this, chosen, ty, field| {
                let present = this.terms.and(present, chosen);
                references.push((field.clone(), this.lend(ty, field, present, lending)?));
                Ok(())
            })?;
        }
        Ok(references.iter().fold(arg.clone(), |whole, (old, new)| whole.replace(old, new)))
    }

    /// Copies back what the callee wrote behind its `&mut` parameters. For `f(&mut (*p).key)` that
    /// is a write to the node, with all that a write must prove.
    pub(super) fn take_back(&mut self, lending: &Lending) -> Lowering<()> {
        for Lent { present, place, copy, written, is_lender } in &lending.copies {
            if *is_lender && written.is_empty() {
                continue;
            }
            let before = self.peek(place)?;
            let mut kept = before.leaves().into_iter();
            let value = copy.with_references_of(&before).map(&mut |new| {
                let old = kept.next().expect("one layout");
                if written.contains(&new) || place.targets.len() > 1 { new } else { old }
            });
            self.when(*present, |this| this.write(place, &value))?;
        }
        Ok(())
    }

    /// What the callee never writes in the lender of a borrower keeps its value. `copies` are those
    /// of one parameter, whose type is `declared`. The lender's comes first.
    pub(super) fn spare_lender(
        &self,
        declared: &Ty,
        index: usize,
        effects: &Effects,
        copies: &mut [Lent],
    ) {
        let lender = self.program.lender(declared.without_references());
        if let (Some(lender), Some(lent), false) = (lender, copies.first_mut(), effects.unknown)
            && lender.mutability == Mutability::Mutable
            && self.program.has_only_lenders(declared.without_references())
        {
            let paths = effects.lenders.iter().filter(|(param, _)| *param == index);
            lent.written = paths.flat_map(|(_, path)| lent.copy.part(path).leaves()).collect();
            lent.is_lender = true;
        }
    }
}
