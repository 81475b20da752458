//! The constructs of the IR that have others inside them: branches, blocks and binders.

use std::mem;
use std::ops::DerefMut;

use super::Builder;
use crate::ir::{Label, Stmt};
use crate::logic::{Scalar, Sort, Term};
use crate::lower::Lowering;
use crate::source::Loc;

/// The methods of [`Builder`] that take a closure. They are in a trait so that the closure gets the
/// caller's own type, whichever type of the stack that is.
pub(in crate::lower) trait Nesting<'p>: Sized {
    fn builder(&mut self) -> &mut Builder<'p>;

    /// Runs `lower` with `loc` as the place that refusals and claims blame.
    fn located<T>(&mut self, loc: Loc, lower: impl FnOnce(&mut Self) -> T) -> T {
        let outer = mem::replace(&mut self.builder().loc, loc);
        let result = lower(self);
        self.builder().loc = outer;
        result
    }

    /// Runs `write`, and returns the statements that it emits in place of emitting them.
    fn capture<T>(
        &mut self,
        write: impl FnOnce(&mut Self) -> Lowering<T>,
    ) -> Lowering<(Vec<Stmt>, T)> {
        let outer = mem::take(&mut self.builder().out);
        let result = write(self);
        let inner = mem::replace(&mut self.builder().out, outer);
        Ok((inner, result?))
    }

    /// Both arms are lowered even if the condition is constant, so that neither hides a refusal.
    fn branch(
        &mut self,
        condition: Term,
        then: impl FnOnce(&mut Self) -> Lowering<()>,
        otherwise: impl FnOnce(&mut Self) -> Lowering<()>,
    ) -> Lowering<()> {
        let (then, otherwise) = (self.capture(then)?.0, self.capture(otherwise)?.0);
        let builder = self.builder();
        match builder.terms.as_bool(condition) {
            Some(true) => builder.splice(then),
            Some(false) => builder.splice(otherwise),
            None if then.is_empty() && otherwise.is_empty() => {}
            None => builder.emit(Stmt::If { condition, then, otherwise }),
        }
        Ok(())
    }

    fn when(
        &mut self,
        condition: Term,
        then: impl FnOnce(&mut Self) -> Lowering<()>,
    ) -> Lowering<()> {
        self.branch(condition, then, |_| Ok(()))
    }

    /// A block that `write` can leave through the label that it is given.
    fn block_with_exit(
        &mut self,
        write: impl FnOnce(&mut Self, Label) -> Lowering<()>,
    ) -> Lowering<()> {
        let label = Label(self.builder().labels);
        self.builder().labels += 1;
        let (body, ()) = self.capture(|this| write(this, label))?;
        self.builder().emit(Stmt::Block(label, body));
        Ok(())
    }

    /// A block after which the path ends, so that no other code sees what it assigns.
    fn side_block(&mut self, write: impl FnOnce(&mut Self) -> Lowering<()>) -> Lowering<Label> {
        let label = Label(self.builder().labels);
        self.builder().side_blocks.insert(label);
        self.block_with_exit(|this, _| write(this)).map(|()| label)
    }

    /// Builds a term under a new binder, and returns the binder's variable with it.
    fn under_binder<T>(
        &mut self,
        scalar: Scalar,
        build: impl FnOnce(&mut Self, Term) -> T,
    ) -> (Term, T) {
        let builder = self.builder();
        let bound = builder.terms.bound(builder.level, scalar);
        builder.level += 1;
        let built = build(self, bound);
        self.builder().level -= 1;
        (bound, built)
    }

    /// Builds a term as if no binder were open. It must use none of their variables.
    fn outside_binders<T>(&mut self, build: impl FnOnce(&mut Self) -> T) -> T {
        let level = mem::take(&mut self.builder().level);
        let built = build(self);
        self.builder().level = level;
        built
    }

    /// Whether `holds` is true of every element of a set, with the variable that ranges over it.
    fn for_all_in(
        &mut self,
        set: Term,
        holds: impl FnOnce(&mut Self, Term) -> Term,
    ) -> (Term, Term) {
        let Sort::Set(scalar) = self.builder().terms.sort(set) else {
            unreachable!("a set is expected")
        };
        let (bound, body) = self.under_binder(scalar, holds);
        let terms = &mut self.builder().terms;
        let member = terms.select(set, bound);
        let body = terms.implies(member, body);
        (bound, terms.forall(bound, body))
    }
}

impl<'p> Nesting<'p> for Builder<'p> {
    fn builder(&mut self) -> &mut Builder<'p> {
        self
    }
}

impl<'p, Outer: DerefMut<Target: Nesting<'p>>> Nesting<'p> for Outer {
    fn builder(&mut self) -> &mut Builder<'p> {
        (**self).builder()
    }
}
