//! The paths that a panic of foreign code takes out of a function.
//!
//! They are lowered only for the proof about unwinding, which is a procedure of its own. Each is a
//! branch that runs the drops of the open scopes, checks the owners, and ends.

use std::mem;
use std::rc::Rc;

use super::Lowerer;
use crate::ir::{EventKind, Label};
use crate::logic::Term;
use crate::lower::builder::Nesting;
use crate::lower::contracts::{Activation, Entry};
use crate::lower::{Lowering, UnwindSummaries, Unwinds};
use crate::types::{FnId, Ty};

/// What the proof about unwinding keeps while a function is lowered.
pub(in crate::lower) struct Unwinding<'p> {
    summaries: &'p UnwindSummaries,
    /// The function being proved, once it has been entered.
    pub function: Option<Rc<(Activation<'p>, Entry)>>,
    pub points: Vec<PanicPoint>,
    /// Whether a panic is under way. A second one aborts the process.
    is_panicking: bool,
    /// Whether that is a panic of foreign code, which only this proof follows.
    pub(super) is_after_foreign_panic: bool,
    /// The drop flags of the values whose `drop` has begun, and must not run again.
    pub(super) being_dropped: Vec<Term>,
}

/// A place where foreign code may panic.
pub(in crate::lower) struct PanicPoint {
    /// The block that holds its way out.
    pub label: Label,
    /// `after_changes` says whether the foreign code, or a `drop` on that way, may change something.
    pub cause: Unwinds,
}

impl<'p> Unwinding<'p> {
    pub fn new(summaries: &'p UnwindSummaries) -> Self {
        let (function, points, is_panicking, is_after_foreign_panic, being_dropped) =
            Default::default();
        Unwinding {
            summaries,
            function,
            points,
            is_panicking,
            is_after_foreign_panic,
            being_dropped,
        }
    }
}

impl<'p> Lowerer<'p> {
    /// Whether the code being lowered needs its panic points.
    pub(super) fn follows_panics(&self) -> bool {
        self.unwinding.as_ref().is_some_and(|it| !it.is_panicking)
    }

    /// Runs `lower` for code that runs while a panic is under way.
    pub(super) fn while_panicking(
        &mut self,
        lower: impl FnOnce(&mut Self) -> Lowering<()>,
    ) -> Lowering<()> {
        let outer = self.unwinding.as_mut().map(|it| mem::replace(&mut it.is_panicking, true));
        lower(self)?;
        self.unwinding.iter_mut().zip(outer).for_each(|(it, outer)| it.is_panicking = outer);
        Ok(())
    }

    /// Foreign code runs here. `what` names it.
    pub(super) fn may_unwind(&mut self, cause: Unwinds, what: &str) -> Lowering<()> {
        self.may_unwind_after(cause, what, |_| Ok(()))
    }

    /// A comparison of values of this type runs here.
    pub(super) fn comparison_may_unwind(&mut self, ty: &Ty) -> Lowering<()> {
        let program = self.program;
        let enter = |it: &Ty| program.pointee(it).is_none();
        if !self.follows_panics() || !program.holds(ty, enter, |it| program.has_foreign_code(it)) {
            return Ok(());
        }
        let what = format!("the comparison of `{}`", self.show(ty.without_references()));
        self.may_unwind(Unwinds::of_type(program, ty), &what)
    }

    /// The same as [`Lowerer::may_unwind`], where `change` does what the foreign code may have done
    /// before it panics. If that is anything, `cause` must say so.
    pub(super) fn may_unwind_after(
        &mut self,
        mut cause: Unwinds,
        what: &str,
        change: impl FnOnce(&mut Self) -> Lowering<()>,
    ) -> Lowering<()> {
        self.effects.may_unwind |= cause.is_possible();
        if !self.follows_panics() || !cause.is_possible() {
            return Ok(());
        }
        // What this branch does is no effect of the code that goes on. A loop's implicit invariants
        // depend on that, and must be those that the function's own proof has shown.
        let outer = (self.effects.clone(), self.may_be_broken, self.loans_in_use.clone());
        let (lenders, callee_classes) = (self.lenders.clone(), self.callee_classes.clone());
        cause.runs_drops |= !self.annotated_drops().is_empty();
        cause.after_changes |= cause.runs_drops;
        let panics = self.nondet_choice();
        self.unwinding.iter_mut().for_each(|it| it.is_after_foreign_panic = true);
        self.when(panics, |this| {
            let label = this.side_block(|this| {
                this.while_panicking(|this| {
                    change(this)?;
                    this.callee_classes = None;
                    this.event(EventKind::Branch(format!("{what} panics")));
                    this.leave_by_unwinding()
                })
            })?;
            this.unwinding
                .as_mut()
                .expect("panics are followed")
                .points
                .push(PanicPoint { label, cause });
            this.end_path();
            Ok(())
        })?;
        self.unwinding.iter_mut().for_each(|it| it.is_after_foreign_panic = false);
        (self.effects, self.may_be_broken, self.loans_in_use) = outer;
        (self.lenders, self.callee_classes) = (lenders, callee_classes);
        Ok(())
    }

    /// How a call may unwind. Generic code that is handed an owner may change it at any time.
    pub(super) fn unwinding_of(&self, callee: FnId, generics: &[Ty], has_owner: bool) -> Unwinds {
        let summary = self.unwinding.as_ref().and_then(|it| it.summaries.get(&callee));
        let mut unwinds =
            summary.map(|it| it.instantiate(self.program, generics)).unwrap_or_default();
        unwinds.after_changes |= has_owner;
        unwinds
    }

    fn leave_by_unwinding(&mut self) -> Lowering<()> {
        let unwinding = self.unwinding.as_ref().expect("panics are followed");
        let function = unwinding.function.clone().expect("the function has been entered");
        let done = self.terms.bool(false);
        for flag in
            self.unwinding.iter().flat_map(|it| it.being_dropped.clone()).collect::<Vec<_>>()
        {
            self.set(flag, done);
        }
        let (places, mut dropped) = (self.annotated_drops(), Vec::new());
        if places.iter().all(|place| self.drops_only_its_own(&place.ty)) {
            // Such drops cannot affect each other or a survivor, so each owner need only be intact.
            // Unlike a call of its `drop`, that allows for leaked nodes which are broken.
            for place in &places {
                let always = self.terms.bool(true);
                self.find_dropped_owners(place, always, &mut dropped)?;
            }
        } else {
            self.unwind(0)?;
        }
        self.check_still_lent(&function.0)?;
        self.check_unwound(&function.0, &function.1, &dropped)
    }
}
