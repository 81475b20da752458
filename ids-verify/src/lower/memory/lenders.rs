//! The lenders of borrowers, as places.
//!
//! A borrower's lender is an ordinary reference. A callee cannot make it lead elsewhere, and a
//! borrower that it returns looks into the owner that its signature names. So the caller always
//! knows which of its variables a borrower reads and changes.

use super::{Base, Fields, Memory, Place, Val};
use crate::lower::Lowering;
use crate::types::{Function, Source, Step, Ty};

/// A borrower inside a value.
pub(in crate::lower) struct Borrower {
    pub ty: Ty,
    pub value: Val,
    pub lender: Place,
    pub is_behind_reference: bool,
}

impl Place {
    /// The slot and the path, if it is known to be in a variable.
    pub(in crate::lower) fn as_variable(&self) -> Option<(usize, &[usize])> {
        match &self.targets[..] {
            [(_, target)] if let Base::Slot(slot) = target.base => Some((slot, &target.path)),
            _ => None,
        }
    }
}

impl Val {
    /// This value with the references of another, which has the same layout.
    pub(in crate::lower) fn with_references_of(&self, other: &Val) -> Val {
        match (self, other) {
            (Val::Group(ours), Val::Group(theirs)) => Val::Group(
                ours.iter()
                    .zip(theirs)
                    .map(|(ours, theirs)| ours.with_references_of(theirs))
                    .collect(),
            ),
            (Val::Ref(_), _) => other.clone(),
            _ => self.clone(),
        }
    }
}

impl Memory<'_> {
    /// The borrowers in a value, also behind references.
    pub(in crate::lower) fn borrowers_in(
        &mut self,
        ty: &Ty,
        value: &Val,
    ) -> Lowering<Vec<Borrower>> {
        let mut found = Vec::new();
        if !self.program.holds_borrower(ty, |_| true) {
            return Ok(found);
        }
        if let Ty::Ref(_, target) = ty {
            let place = self.behind(ty, value)?;
            let content = self.peek(&place)?;
            found = self.borrowers_in(target, &content)?;
            found.iter_mut().for_each(|it| it.is_behind_reference = true);
            return Ok(found);
        }
        if let Some(lender) = self.program.lender(ty) {
            let reference = self.program.field_types(ty, 0).swap_remove(lender.field);
            let lender =
                self.behind(&reference, value.part(&self.field_path(ty, 0, lender.field)))?;
            found.push(Borrower {
                ty: ty.clone(),
                value: value.clone(),
                lender,
                is_behind_reference: false,
            });
        }
        self.for_each_field(ty, value, |this, _, ty, field| {
            this.borrowers_in(ty, field).map(|inner| found.extend(inner))
        })?;
        Ok(found)
    }

    /// Refuses a `&mut` parameter through which a callee could redirect a reference unseen.
    pub(in crate::lower) fn refuse_lent_parameter(&self, lent: &Ty) -> Lowering<()> {
        if self.program.has_only_lenders(lent) { Ok(()) } else { self.refuse_lent_references(lent) }
    }

    /// The owner that `source` leads to from these arguments.
    pub(in crate::lower) fn follow_source(
        &mut self,
        source: &Source,
        types: &[Ty],
        args: &[Val],
    ) -> Lowering<Place> {
        let mut place = self.place_of(&types[source.param], args[source.param].clone());
        for step in &source.steps {
            place = match step {
                Step::Field(index) => self.project(&place, 0, *index),
                Step::Deref => {
                    let reference = self.peek(&place)?;
                    self.behind(&place.ty, &reference)?
                }
            };
        }
        Ok(place)
    }

    /// The result of a call, with the lender of each borrower in it set to the owner that `args`
    /// lend. `declared` is its type in the callee's signature.
    pub(in crate::lower) fn with_lenders(
        &mut self,
        callee: &Function,
        (declared, result): (&Ty, &Val),
        types: &[Ty],
        args: &[Val],
    ) -> Lowering<Val> {
        let program = self.program;
        if !program.holds_borrower(declared, |_| true) {
            return Ok(result.clone());
        }
        if let Some(lender) = program.lender(declared) {
            let Some(source) = program.lender_source(callee, declared) else {
                return self.unsupported(
                    format!("`{}` returns a borrower, and its signature does not show which owner that looks into", callee.name),
                    "let its parameters refer to just one owner of that type",
                );
            };
            let place = self.follow_source(&source, types, args)?;
            let reference = Val::Ref(self.refer_to(&place, lender.mutability)?);
            let unknown = result.part(&self.field_path(declared, 0, lender.field));
            return Ok(result.replace(unknown, &reference));
        }
        let mut whole = result.clone();
        self.for_each_field(declared, result, |this, _, ty, field| {
            whole = whole.replace(field, &this.with_lenders(callee, (ty, field), types, args)?);
            Ok(())
        })?;
        Ok(whole)
    }
}
