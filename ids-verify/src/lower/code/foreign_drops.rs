//! The drops of values of type parameters and opaque types, as places where a panic may start.
//!
//! A variable is dropped exactly where rustc drops it. When a temporary is dropped depends on the
//! edition and on syntax that the typed tree has lost. So it *lingers*: it may panic at the end of
//! each scope around it and before each annotated `drop`, up to the end of its statement.

use super::Lowerer;
use super::drops::{Pending, Timing};
use crate::lower::builder::Nesting;
use crate::lower::memory::{Base, Place, Val};
use crate::lower::{Lowering, Unwinds};
use crate::source::Loc;
use crate::types::Ty;
use crate::types::tree::{Stmt, StmtKind};

impl Lowerer<'_> {
    /// Whether the proof at hand follows the drops of values of this type.
    pub(super) fn follows_drop(&self, ty: &Ty) -> bool {
        self.program.needs_drop(ty) || self.unwinding.is_some() && self.has_foreign_drop(ty)
    }

    /// Drops a place that has no annotated `drop` in it.
    pub(super) fn drop_foreign(&mut self, place: &Place) -> Lowering<()> {
        if self.follows_panics() {
            self.drop_may_unwind(place)?;
            self.mark_moved(place)?;
        }
        Ok(())
    }

    fn drop_may_unwind(&mut self, place: &Place) -> Lowering<()> {
        let (mut cause, mut present) = (Unwinds::default(), Vec::new());
        for part in self.foreign_parts(place)? {
            cause.absorb(&Unwinds::of_type(self.program, &part.ty));
            present.push(part.present);
        }
        let (any, what) =
            (self.terms.any(present), format!("a drop of `{}`", self.show(&place.ty)));
        self.when(any, |this| this.may_unwind(cause, &what))
    }

    /// `assume_init_drop`. If it panics, the value is gone, so the node that held it must have no
    /// owner that would use it again.
    pub(super) fn drop_in_place_may_unwind(&mut self, place: &Place) -> Lowering<()> {
        let Ty::MaybeUninit(content) = &place.ty else { return Ok(()) };
        let function = self.unwinding.as_ref().and_then(|it| it.function.clone());
        let Some(function) = function.filter(|_| self.has_foreign_drop(content)) else {
            return Ok(());
        };
        let cause = Unwinds::of_type(self.program, content);
        self.may_unwind_after(cause, &format!("a drop of `{}`", self.show(content)), |this| {
            for (is_there, target) in &place.targets {
                if let Base::Node(node) = target.base {
                    this.when(*is_there, |me| me.check_abandoned(&function.0, &function.1, node))?;
                }
            }
            Ok(())
        })
    }

    /// The temporaries beyond the first `kept` scopes may be dropped here.
    pub(super) fn temporaries_may_unwind(&mut self, kept: usize) -> Lowering<()> {
        if !self.follows_panics() {
            return Ok(());
        }
        let pending = self.flow.scopes[kept..].iter().flatten();
        let temporaries: Vec<Pending> =
            pending.filter(|it| it.timing != Timing::Exact).cloned().collect();
        temporaries
            .iter()
            .try_for_each(|it| self.located(it.loc, |me| me.drop_may_unwind(&it.place)))
    }

    /// Hands the temporaries of a scope that has ended to the one around it.
    pub(super) fn let_temporaries_linger(&mut self, ended: Vec<Pending>) {
        if self.unwinding.is_none() {
            return;
        }
        let lingers =
            |it: &Pending| it.timing != Timing::Exact && self.has_foreign_drop(&it.place.ty);
        let lingering: Vec<Pending> = ended.into_iter().filter(lingers).collect();
        if let Some(outer) = self.flow.scopes.last_mut() {
            outer.extend(
                lingering.into_iter().map(|it| Pending { timing: Timing::Lingering, ..it }),
            );
        }
    }

    /// Runs `lower`. If `is_over` then, all temporaries that it has made have been dropped.
    pub(super) fn ending_temporaries(
        &mut self,
        lower: impl FnOnce(&mut Self) -> Lowering<()>,
        is_over: impl FnOnce(&Self) -> bool,
    ) -> Lowering<()> {
        let earlier = self.flow.scopes.last().map_or(0, Vec::len);
        lower(self)?;
        if self.unwinding.is_some() && is_over(self) {
            let scope = self.flow.scopes.last_mut().expect("a scope is open");
            scope.extract_if(earlier.., |it| it.timing == Timing::Lingering).for_each(drop);
        }
        Ok(())
    }

    /// Whether a statement's temporaries end with it. They do not in `let r = &make();`, nor in a
    /// statement that stands for a part of a library call.
    pub(super) fn ends_temporaries(&self, stmt: &Stmt) -> bool {
        let text = self.sources.text(stmt.loc);
        match &stmt.kind {
            StmtKind::Let { pattern, .. } => {
                text.ends_with(';')
                    && !super::pattern::borrows(pattern)
                    && !crate::types::has_any_reference(self.program, &pattern.ty)
            }
            StmtKind::Expr(_) | StmtKind::Ghost(_) => text.ends_with([';', '}']),
        }
    }

    /// An expression that is not read may have temporaries of any type, which outlast it.
    pub(super) fn note_unread_temporaries(&mut self, loc: Loc) -> Lowering<()> {
        let function = self.frame().function;
        if self.unwinding.is_some() && self.program.function(function).is_unread(loc) {
            let ty = Ty::Opaque("_".to_owned(), Vec::new());
            let storage = self.storage_for(&ty, "temporary")?;
            let place = self.place_of(&ty, storage);
            self.schedule_drop(&place, true)?;
        }
        Ok(())
    }

    /// `place = value`. If the old value's drop panics, the new one is stored all the same. No
    /// `drop` can see the place, so this stores first.
    pub(super) fn assign_then_drop(&mut self, place: &Place, value: &Val) -> Lowering<()> {
        let held: Vec<_> = self.foreign_parts(place)?.iter().map(|it| it.present).collect();
        let held = self.terms.any(held);
        let (held, old) = (self.freeze(held), self.peek(place)?);
        let old = self.temporary(&place.ty, &old)?;
        self.write(place, value)?;
        self.dropping(|this| {
            this.schedule_drop(&old, false)?;
            let storage = this.peek(&old)?;
            for leaf in storage.leaves() {
                if let Some(&flag) = this.move_flags.get(&leaf) {
                    this.set(flag, held);
                }
            }
            Ok(())
        })
    }

    /// Refuses, in the proof about unwinding, a construct that drops such a value at a place which
    /// the typed tree does not show.
    pub(super) fn refuse_foreign_drop(&self, ty: &Ty, construct: &str, help: &str) -> Lowering<()> {
        if self.unwinding.is_none() || !self.has_foreign_drop(ty) {
            return Ok(());
        }
        self.unsupported(format!("{construct} a `{}`, whose drop may panic", self.show(ty)), help)
    }
}
