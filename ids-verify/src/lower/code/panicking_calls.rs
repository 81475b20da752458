//! The ways in which a call ends by a panic: one of the callee's own, or one of foreign code.

use super::Lowerer;
use super::lending::Lending;
use crate::logic::Term;
use crate::lower::builder::Nesting;
use crate::lower::contracts::{Activation, Entry};
use crate::lower::{Effects, Lowering};

impl<'p> Lowerer<'p> {
    /// The state in which a panic of foreign code leaves a callee that has changed something.
    pub(super) fn follow_unwinding(
        &mut self,
        callee: &Activation<'p>,
        entry: &Entry,
        mut lending: Lending,
        runs_drops: bool,
    ) -> Lowering<()> {
        if runs_drops {
            let mut effects = Effects::default();
            self.spell_out(&mut effects, &callee.classes);
            self.check_frame(callee, entry, &effects);
            self.end_loans_for_call(&effects, &entry.modifies, &lending.nodes);
            self.apply_frame(&effects, &entry.modifies, entry.moment.tick);
            for lent in &mut lending.copies {
                self.havoc_all(&lent.copy);
                lent.written = lent.copy.leaves();
            }
        }
        self.assume_unwound(callee, entry)?;
        self.callee_classes = None;
        self.take_back(&lending)
    }

    /// `condition` says when the callee panics, if its contract does.
    pub(super) fn follow_panic(
        &mut self,
        activation: &Activation<'p>,
        entry: &Entry,
        lending: &Lending,
        condition: Option<Term>,
    ) -> Lowering<()> {
        let (panics, message) =
            (self.nondet_choice(), format!("`{}` may panic", activation.function.name));
        self.when(panics, |this| {
            condition.into_iter().for_each(|holds| this.assume(holds));
            let claims = this.panic_claims(activation, entry)?;
            this.assume_all(&claims);
            let inner = this.callee_classes.take();
            this.take_back(lending)?;
            this.panic(&message)?;
            this.callee_classes = inner;
            Ok(())
        })?;
        if let Some(holds) = condition {
            let returns = self.terms.not(holds);
            self.assume(returns);
        }
        Ok(())
    }
}
