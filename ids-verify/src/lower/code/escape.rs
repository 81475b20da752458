//! A callee must not keep a reference into a node where no loan follows it.
//!
//! The types tell whether it could put one into its result or into an opaque value that it is lent.
//! For statics, and for the values of type parameters, rustc confirms that the call would take a
//! reference of any lifetime.

use std::collections::BTreeSet;
use std::mem;

use super::Lowerer;
use crate::lower::Lowering;
use crate::lower::builder::Nesting;
use crate::lower::memory::{Place, Val};
use crate::source::Loc;
use crate::types::{BriefCall, Mutability, Ty};
use crate::verdict::Refusal;

/// The calls so far that are lent something which they must not keep.
#[derive(Default)]
pub(super) struct Escapes {
    /// A call that lends an owner to generic code, which may keep the borrow where no loan shows it.
    lent_owner: Option<Loc>,
    is_lent_mutably: bool,
    /// The calls that lend an owner to such code, which must be brief if pointers are in use.
    owner_calls: Vec<BriefCall>,
    brief_calls: BTreeSet<BriefCall>,
}

impl Lowerer<'_> {
    /// See [`Lowered::brief_calls`](crate::lower::Lowered::brief_calls).
    pub(in crate::lower) fn take_brief_calls(&mut self) -> BTreeSet<BriefCall> {
        mem::take(&mut self.escapes.brief_calls)
    }

    /// Has the current call confirmed, if it is lent a field of a node.
    pub(in crate::lower) fn confirm_no_escape(
        &mut self,
        types: &[Ty],
        args: &[Val],
    ) -> Lowering<()> {
        let calls = self.brief_calls(types, args, |this, _, it| this.is_lent_field(it))?;
        self.escapes.brief_calls.extend(calls);
        Ok(())
    }

    /// The contract of an `extern_spec!` speaks of the moment of the return. So the call must keep no
    /// `&mut`, but in a result that shows it, through which what was lent may then change in any way.
    pub(super) fn end_foreign_loans(
        &mut self,
        types: &[Ty],
        args: &[Val],
        result: &Ty,
    ) -> Lowering<()> {
        let calls = self.brief_calls(types, args, |_, how, _| how == Mutability::Mutable)?;
        self.escapes.brief_calls.extend(calls);
        let program = self.program;
        let may_write = |it: &Ty| matches!(it, Ty::Ref(Mutability::Mutable, _) | Ty::Marker);
        if !program.shows_borrow(result)
            || !program.may_hide_borrow(result) && !program.holds(result, |_| true, may_write)
        {
            return Ok(());
        }
        for (ty, arg) in types.iter().zip(args) {
            for (present, mutability, place) in self.references_in(ty, arg)? {
                if mutability == Mutability::Mutable && program.reaches_structure(&place.ty) {
                    return self.unsupported(
                        "the result may keep a `&mut` that leads to a node or an owner",
                        "lend it a copy",
                    );
                } else if mutability == Mutability::Mutable {
                    self.when(present, |this| this.overwrite_with_unknown(&place))?;
                }
            }
        }
        Ok(())
    }

    /// Notes a call through which unannotated code may be lent an owner. It must not keep a `&mut`,
    /// through which it could change the owner at any later time.
    pub(in crate::lower) fn note_lent_owners(
        &mut self,
        types: &[Ty],
        args: &[Val],
        result: &Ty,
        at_most: Mutability,
    ) -> Lowering<()> {
        let program = self.program;
        let calls = self.brief_calls(types, args, |_, _, it| program.holds_owner(&it.ty))?;
        let mutable = self.brief_calls(types, args, |_, mutability, it| {
            mutability.min(at_most) == Mutability::Mutable && program.holds_owner(&it.ty)
        })?;
        self.effects.lends_owners |= !calls.is_empty();
        // rustc confirms that a result borrows nothing only if it shows no borrow.
        if program.may_hide_borrow(result) && program.shows_borrow(result) && !calls.is_empty() {
            self.escapes.lent_owner = self.escapes.lent_owner.or(Some(self.loc));
            self.escapes.is_lent_mutably |= !mutable.is_empty();
        }
        self.escapes.brief_calls.extend(mutable);
        self.escapes.owner_calls.extend(calls);
        Ok(())
    }

    /// The borrow checker does not see a raw pointer get round the borrow of an owner.
    pub(in crate::lower) fn refuse_writes_past_lent_owner(
        &mut self,
        lends_mutably: bool,
    ) -> Lowering<()> {
        if !self.may_go_past_owner() && !lends_mutably && !self.escapes.is_lent_mutably {
            return Ok(());
        }
        self.escapes.brief_calls.extend(mem::take(&mut self.escapes.owner_calls));
        self.escapes.lent_owner.map_or(Ok(()), |loc| {
            Err(Refusal::unsupported(
                loc,
                "generic code may keep this borrow of an owner, while the function relies on its nodes",
                "lend it with `&`, in a function that uses no pointer to a node",
            ))
        })
    }

    /// What rustc must confirm so that the current call keeps no reference to a guarded place.
    fn brief_calls(
        &mut self,
        types: &[Ty],
        args: &[Val],
        is_guarded: impl Fn(&Self, Mutability, &Place) -> bool,
    ) -> Lowering<Vec<BriefCall>> {
        let mut arguments = Vec::new();
        for index in 0..types.len().min(args.len()) {
            let lent = self.lent_places(&types[index..=index], &args[index..=index])?;
            arguments
                .extend(lent.iter().any(|(how, it)| is_guarded(self, *how, it)).then_some(index));
        }
        if arguments.is_empty() {
            return Ok(Vec::new());
        }
        // Inside an `inline` function, rustc does not see that a `T` is a reference.
        let (function, inlinings) = self.flow.calls_at_references(self.program);
        let outer = inlinings.into_iter().map(|(id, at)| self.program.brief_call(id, at, None));
        let own = function.and_then(|id| self.program.brief_call(id, self.loc, Some(&arguments)));
        match outer.chain([own]).collect() {
            Some(calls) => Ok(calls),
            None => self.unsupported(
                "an implicit call here may keep a reference into a node",
                "write the call out, or pass it a copy",
            ),
        }
    }
}
