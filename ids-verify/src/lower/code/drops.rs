//! Scopes and implicit drops.
//!
//! Each value whose type has a `drop` carries a flag, which a move clears. So whether it is
//! dropped is a question for the solver, exactly as it is one for the running code.

use super::Lowerer;
use crate::logic::Term;
use crate::lower::Lowering;
use crate::lower::builder::Nesting;
use crate::lower::memory::{Place, Val};
use crate::source::Loc;
use crate::types::tree::Expr;
use crate::types::{DropImpl, FnId, Mutability, Ty};

#[derive(Clone)]
pub(super) struct Pending {
    pub place: Place,
    pub loc: Loc,
    pub timing: Timing,
}

/// When a value is dropped.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Timing {
    /// At the end of its scope.
    Exact,
    /// It is a temporary, such as the `make()` in `make().len()`. When that is dropped depends on
    /// the edition and on fine points of syntax, so an annotated `drop` of it is refused unless it
    /// is moved away. Those of a condition, and those of `temporaries.rs`, are `Exact`.
    Temporary,
    /// It is a temporary of a scope that has ended: see `foreign_drops.rs`.
    Lingering,
}

impl Lowerer<'_> {
    /// Runs `lower` in a scope of its own, for drops, references and names.
    pub(super) fn scoped<T>(
        &mut self,
        lower: impl FnOnce(&mut Self) -> Lowering<T>,
    ) -> Lowering<T> {
        let (lenders, names) = (self.lenders.len(), self.frame().env.mark());
        let shown = self.shown_count();
        let result = self.dropping(lower)?;
        let end = self.flow.finished;
        self.end_scopes(shown, end);
        self.lenders.truncate(lenders);
        self.frame().env.forget(names);
        Ok(result)
    }

    /// Runs `lower`, then drops what it has scheduled.
    pub(super) fn dropping<T>(
        &mut self,
        lower: impl FnOnce(&mut Self) -> Lowering<T>,
    ) -> Lowering<T> {
        self.flow.scopes.push(Vec::new());
        let result = lower(self)?;
        self.unwind(self.flow.scopes.len() - 1)?;
        let ended = self.flow.scopes.pop().expect("it was pushed above");
        self.let_temporaries_linger(ended);
        Ok(result)
    }

    /// Drops all that is scheduled beyond the first `kept` scopes, innermost first.
    pub(super) fn unwind(&mut self, kept: usize) -> Lowering<()> {
        let pending: Vec<Pending> = self.flow.scopes[kept..].iter().flatten().cloned().collect();
        for Pending { place, loc, timing } in pending.into_iter().rev() {
            match timing {
                Timing::Exact => self.located(loc, |this| this.drop_place(&place, false))?,
                Timing::Temporary if !self.follows_panics() => {
                    self.located(loc, |this| this.drop_place(&place, true))?
                }
                // The function's own proof shows that no annotated `drop` runs here.
                Timing::Temporary | Timing::Lingering => {}
            }
        }
        self.temporaries_may_unwind(kept)
    }

    /// The places in all open scopes that may hold a value with an annotated `drop`.
    pub(super) fn annotated_drops(&self) -> Vec<Place> {
        let pending = self.flow.scopes.iter().flatten().filter(|it| it.timing != Timing::Lingering);
        pending.map(|it| it.place.clone()).filter(|it| self.program.needs_drop(&it.ty)).collect()
    }

    /// The same for a `return`, `break` or panic that leaves these scopes. Inside a match guard the
    /// drops get a block of their own, so that they do not count as changing the scrutinee: nothing
    /// reads it after them.
    pub(super) fn unwind_for_exit(&mut self, kept: usize) -> Lowering<()> {
        let Some((scopes, _)) = self.flow.guard else { return self.unwind(kept) };
        if kept >= scopes {
            return self.unwind(kept);
        }
        self.block_with_exit(|this, label| {
            this.flow.guard.iter_mut().for_each(|(_, exits)| _ = exits.insert(label));
            this.unwind(kept)
        })
    }

    /// Drops a place at the end of the innermost scope, unless it is moved out before.
    pub(super) fn schedule_drop(&mut self, place: &Place, must_move: bool) -> Lowering<()> {
        if self.follows_drop(&place.ty) {
            let timing = if must_move { Timing::Temporary } else { Timing::Exact };
            let pending = Pending { place: place.clone(), loc: self.loc, timing };
            self.flow.scopes.last_mut().expect("a scope is open").push(pending);
        }
        if self.unwinding.is_some() { self.track_moves(place) } else { Ok(()) }
    }

    pub(super) fn drop_value(&mut self, ty: &Ty, value: &Val) -> Lowering<()> {
        if !self.follows_drop(ty) {
            return Ok(());
        }
        let place = self.temporary(ty, value)?;
        self.dropping(|this| this.schedule_drop(&place, false))
    }

    pub(super) fn drop_place(&mut self, place: &Place, must_move: bool) -> Lowering<()> {
        if !self.program.needs_drop(&place.ty) {
            return self.drop_foreign(place);
        }
        if place.ty.manual_contents().is_some() {
            return self.mark_moved(place);
        }
        if let Ty::Box(_) = place.ty {
            let content = self.dereference(place)?;
            return self.drop_place(&content, must_move);
        }
        let value = self.peek(place)?;
        let begun = self.unwinding.as_ref().map_or(0, |it| it.being_dropped.len());
        if self.program.has_drop(&place.ty) {
            let undropped = value.parts().last().expect("it has a flag").leaf();
            self.when(undropped, |this| {
                this.temporaries_may_unwind(0)?;
                this.unwinding.iter_mut().for_each(|it| it.being_dropped.push(undropped));
                this.run_drop(place, must_move)
            })?;
        }
        let variants = match &place.ty {
            Ty::Adt(id, _) => self.program.adt(*id).variants.len(),
            _ => 1,
        };
        for variant in 0..variants {
            let present = self.is_variant(&place.ty, &value, variant);
            self.when(present, |this| {
                (0..this.program.field_types(&place.ty, variant).len()).try_for_each(|field| {
                    this.drop_place(&this.project(place, variant, field), must_move)
                })
            })?;
        }
        self.unwinding.iter_mut().for_each(|it| it.being_dropped.truncate(begun));
        self.mark_moved(place)
    }

    fn is_in_place(&self, function: FnId) -> bool {
        self.program.function(function).mode().inline
            && self.flow.frames.iter().any(|frame| frame.function == function)
    }

    fn run_drop(&mut self, place: &Place, must_move: bool) -> Lowering<()> {
        let Ty::Adt(id, args) = &place.ty else { unreachable!("only declared types have a drop") };
        let (name, never) = (self.show(&place.ty), self.terms.bool(false));
        match self.program.adt(*id).drop {
            _ if must_move => {
                let message = format!("a temporary `{name}` may be dropped here");
                self.supported_if(never, message, "bind it to a variable with `let`");
            }
            // A panic in an `inline` `drop` passes the scope of the value that is being dropped.
            DropImpl::Annotated(drop) if self.is_in_place(drop) => {
                let message = format!("a `{name}` may be dropped while that `drop` is running");
                self.supported_if(never, message, "give the `drop` a contract, with `#[fwyb]`");
            }
            DropImpl::Annotated(drop) => {
                let function = self.program.function(drop);
                if function.mode().may_panic {
                    return self.unsupported(
                        format!("this drops a `{name}`, whose `drop` is `may_panic`"),
                        "give that `drop` a plain `#[fwyb]`",
                    );
                }
                let lenders = self.lenders.len();
                let receiver = Val::Ref(self.refer_to(place, Mutability::Mutable)?);
                self.call_with(drop, args, &[receiver], Vec::new(), &Ty::UNIT)?;
                self.lenders.truncate(lenders);
            }
            DropImpl::Unannotated | DropImpl::None => {
                let message = format!("this may drop a `{name}`, whose `drop` is not annotated");
                self.supported_if(
                    never,
                    message,
                    "put `#[fwyb]` or `#[fwyb(trusted)]` on that `drop`",
                );
            }
        }
        Ok(())
    }
}

/// The truth of a condition without `let`. In every edition its temporaries are dropped as soon
/// as it is evaluated, as the `Tree` is in `if Tree::new().contains(key)`.
pub(super) fn plain_condition<'p>(lowerer: &mut Lowerer<'p>, expr: &'p Expr) -> Lowering<Term> {
    let outer = lowerer.flow.condition.replace(lowerer.flow.scopes.len() + 1);
    let truth = lowerer.dropping(|this| {
        let truth = this.truth(expr)?;
        let drops =
            this.flow.scopes.last().into_iter().flatten().any(|it| it.timing == Timing::Exact);
        Ok(if drops { this.freeze(truth) } else { truth })
    });
    lowerer.flow.condition = outer;
    truth
}

/// Schedules the drop of a temporary. Its time is only known directly inside a condition.
pub(super) fn schedule_temporary(lowerer: &mut Lowerer, place: &Place) -> Lowering<()> {
    let is_exact = lowerer.flow.condition == Some(lowerer.flow.scopes.len())
        && lowerer.program.needs_drop(&place.ty);
    lowerer.schedule_drop(place, !is_exact)
}
