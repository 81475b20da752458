//! Collecting the conditions under which the reads of a specification are safe.
//!
//! `x.next.key` is a total term, and is safe if `x` and `x.next` are live.

use std::mem;
use std::ops::DerefMut;

use super::Evaluator;
use crate::ir::Claim;
use crate::logic::Term;
use crate::lower::Lowering;
use crate::lower::builder::claim;
use crate::source::Loc;
use crate::verdict::Kind;

/// In a trait so that each closure gets the caller's own type, whichever type of the stack that is.
pub(in crate::lower) trait Safety<'p>: Sized {
    fn evaluator(&mut self) -> &mut Evaluator<'p>;

    /// Runs `evaluate`, and returns with its result what makes its reads safe.
    fn with_safety<T>(
        &mut self,
        evaluate: impl FnOnce(&mut Self) -> Lowering<T>,
    ) -> Lowering<(T, Term)> {
        let outer = mem::take(&mut self.evaluator().safety);
        let result = evaluate(self);
        let inner = mem::replace(&mut self.evaluator().safety, outer);
        Ok((result?, self.evaluator().terms.all(inner)))
    }

    /// Runs `evaluate`, whose reads only happen if `condition` holds.
    fn guarded<T>(
        &mut self,
        condition: Term,
        evaluate: impl FnOnce(&mut Self) -> Lowering<T>,
    ) -> Lowering<T> {
        let (result, safe) = self.with_safety(evaluate)?;
        let evaluator = self.evaluator();
        let safe = evaluator.terms.implies(condition, safe);
        evaluator.safety.push(safe);
        Ok(result)
    }

    /// Runs `evaluate`, and proves that its reads are safe.
    fn safely<T>(
        &mut self,
        loc: Loc,
        evaluate: impl FnOnce(&mut Self) -> Lowering<T>,
    ) -> Lowering<T> {
        let (value, safe) = self.with_safety(evaluate)?;
        let message = "this may read a node that is `nil` or dead, or a value that is not there";
        let is_safe = Claim { clause: Some(loc), ..claim(Kind::Dereference, loc, safe, message) };
        self.evaluator().check(vec![is_safe], false);
        Ok(value)
    }
}

impl<'p> Safety<'p> for Evaluator<'p> {
    fn evaluator(&mut self) -> &mut Evaluator<'p> {
        self
    }
}

impl<'p, Outer: DerefMut<Target: Safety<'p>>> Safety<'p> for Outer {
    fn evaluator(&mut self) -> &mut Evaluator<'p> {
        (**self).evaluator()
    }
}
