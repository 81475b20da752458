//! Patterns: declaring their variables, testing them and binding them.

use std::collections::BTreeSet;

use super::Lowerer;
use super::drops::Timing;
use super::expr::is_place;
use super::manual::ManualCode;
use crate::ir::{Domain, EventKind};
use crate::logic::{Sort, Term};
use crate::lower::Lowering;
use crate::lower::builder::Nesting;
use crate::lower::memory::{Access, Place, Val, manual};
use crate::types::Ty;
use crate::types::tree::{Arm, Expr, ExprKind, LocalId, Pattern, PatternKind};

impl<'p> Lowerer<'p> {
    /// Makes storage for a variable, and shows it to ghost code. A `constant` needs no storage.
    pub(super) fn declare_local(&mut self, id: LocalId, constant: Option<Term>) -> Lowering<Place> {
        let place = self.reserve(id, constant)?;
        self.reveal(id, false)?;
        Ok(place)
    }

    fn reserve(&mut self, id: LocalId, constant: Option<Term>) -> Lowering<Place> {
        let local = &self.frame().body.locals[id.0 as usize];
        let ty = self.concrete(&local.ty);
        let storage = match constant {
            Some(constant) => Val::Leaf(constant),
            None => self.storage_for(&ty, local.name.as_deref().unwrap_or("temporary"))?,
        };
        let place = self.place_of(&ty, storage);
        self.schedule_drop(&place, false)?;
        self.mark_moved(&place)?;
        manual::flag_variable(self, &place);
        self.frame().locals.insert(id, place.clone());
        Ok(place)
    }

    fn reveal(&mut self, id: LocalId, is_parameter: bool) -> Lowering<()> {
        let Some(name) = &self.frame().body.locals[id.0 as usize].name else { return Ok(()) };
        let place = self.frame().locals[&id].clone();
        let storage = self.peek(&place)?;
        if !self.is_inlining() {
            self.show_local(name, &place.ty, &storage);
        }
        match is_parameter {
            true => self.frame().env.declare_parameter(name, place.ty, storage),
            false => self.frame().env.declare_local(name, place.ty, storage),
        }
        Ok(())
    }

    pub(super) fn declare(&mut self, pattern: &'p Pattern) -> Lowering<()> {
        for (id, loc) in bindings(pattern) {
            self.located(loc, |this| this.declare_local(id, None))?;
        }
        Ok(())
    }

    pub(super) fn bind_parameter(&mut self, pattern: &'p Pattern, value: &Val) -> Lowering<()> {
        self.located(pattern.loc, |this| {
            let locals = bindings(pattern);
            if let Some((id, constant)) = this.constant_binding(pattern, value) {
                this.reserve(id, Some(constant))?;
            } else {
                let ty = this.concrete(&pattern.ty);
                let place = this.temporary(&ty, value)?;
                this.schedule_drop(&place, false)?;
                locals.iter().try_for_each(|&(id, _)| this.reserve(id, None).map(drop))?;
                this.bind(pattern, &place, true)?;
            }
            locals.iter().try_for_each(|&(id, _)| this.reveal(id, true))
        })
    }

    /// After `let n = 4;`, `n` is treated as the constant 4, so that `x * n` stays linear.
    fn constant_binding(&mut self, pattern: &Pattern, value: &Val) -> Option<(LocalId, Term)> {
        match (&pattern.kind, value) {
            (PatternKind::Binding { local, by_ref: None, inner: None }, Val::Leaf(term))
                if self.terms.as_number(*term).is_some()
                    && !self.frame().body.locals[local.0 as usize].mutable =>
            {
                Some((*local, *term))
            }
            _ => None,
        }
    }

    pub(super) fn let_statement(
        &mut self,
        pattern: &'p Pattern,
        init: Option<&'p Expr>,
        otherwise: Option<&'p Expr>,
    ) -> Lowering<()> {
        let Some(init) = init else { return self.declare(pattern) };
        if let ExprKind::Int(number) = &init.kind {
            let value = Val::Leaf(self.terms.int(number.clone()));
            if let Some((id, constant)) = self.constant_binding(pattern, &value) {
                return self.declare_local(id, Some(constant)).map(drop);
            }
        }
        let locals = bindings(pattern);
        for &(id, loc) in &locals {
            self.located(loc, |this| this.reserve(id, None))?;
        }
        self.scoped(|this| {
            if ManualCode(this).bind(pattern, init)? {
                return Ok(());
            }
            let place = if is_place(init) {
                this.place(init)?
            } else {
                let ty = this.concrete(&pattern.ty);
                let value = this.value_as(init, &ty)?;
                let place = this.temporary(&ty, &value)?;
                // What the pattern leaves is dropped at the semicolon, unless it is borrowed.
                this.schedule_drop(&place, otherwise.is_some() || borrows(pattern))?;
                place
            };
            if let Some(otherwise) = otherwise {
                let matches = this.matches(pattern, &place, false)?;
                let fails = this.terms.not(matches);
                this.when(fails, |this| {
                    let text = this.sources.text(pattern.loc);
                    this.event(EventKind::Branch(format!("`{text}` does not match")));
                    this.temporaries_may_unwind(this.flow.scopes.len() - 1)?;
                    this.value_into(otherwise, &Val::UNIT)
                })?;
            }
            this.bind(pattern, &place, true)
        })?;
        locals.iter().try_for_each(|&(id, _)| self.reveal(id, false))
    }

    /// A `let` in a chain of conditions.
    pub(super) fn chained_let(
        &mut self,
        pattern: &'p Pattern,
        scrutinee: &'p Expr,
    ) -> Lowering<Term> {
        let place = self.place(scrutinee)?;
        let matches = self.matches(pattern, &place, false)?;
        self.declare(pattern)?;
        let mut bound =
            bindings(pattern).into_iter().map(|(id, _)| self.frame().locals[&id].ty.clone());
        if bound.by_ref().collect::<Vec<Ty>>().iter().any(|ty| self.program.needs_drop(ty)) {
            return self.unsupported(
                "a chain of `let`s moves a value that has a `drop`",
                "nest the `if`s",
            );
        }
        // Under a guard its temporaries outlast the scope, and elsewhere its variables do.
        let is_in_guard = self.flow.guard.is_some();
        let pending = self.flow.scopes.last().into_iter().flatten();
        for it in pending.filter(|it| is_in_guard || it.timing == Timing::Exact) {
            self.refuse_foreign_drop(&it.place.ty, "a chain of `let`s holds", "nest the `if`s")?;
        }
        self.when(matches, |this| this.bind(pattern, &place, true))?;
        Ok(matches)
    }

    pub(super) fn arms_into(
        &mut self,
        (scrutinee, place): (&Expr, &Place),
        arms: &'p [Arm],
        result: &Val,
    ) -> Lowering<()> {
        let Some((arm, rest)) = arms.split_first() else {
            // rustc has checked that the arms cover everything.
            self.end_path();
            return Ok(());
        };
        let mut taken = self.matches(&arm.pattern, place, arm.guard.is_some())?;
        let (lenders, names) = (self.lenders.len(), self.frame().env.mark());
        if let Some(guard) = &arm.guard {
            let passed = self.variable("guard", Sort::BOOL, Domain::default());
            self.set(passed, taken);
            // A guard sees the variables before anything is moved into them.
            self.flow.scopes.push(Vec::new());
            let shown = self.shown_count();
            self.declare(&arm.pattern)?;
            self.flow.scopes.last_mut().expect("just pushed").clear();
            self.when(taken, |this| {
                this.bind(&arm.pattern, place, false)?;
                let holds = this.located(guard.loc, |this| this.guard(guard, scrutinee, place))?;
                this.set(passed, holds);
                Ok(())
            })?;
            self.flow.scopes.pop();
            let end = self.flow.finished;
            self.end_scopes(shown, end);
            taken = passed;
        }
        self.branch(
            taken,
            |this| {
                let text = this.sources.text(arm.pattern.loc);
                this.located(arm.pattern.loc, |this| {
                    this.event(EventKind::Branch(format!("`{text}` matches")))
                });
                this.note_empty_link(&arm.pattern, place)?;
                this.scoped(|this| {
                    this.declare(&arm.pattern)?;
                    this.bind(&arm.pattern, place, true)?;
                    this.value_into(&arm.body, result)
                })
            },
            |this| {
                this.lenders.truncate(lenders);
                this.frame().env.forget(names);
                this.arms_into((scrutinee, place), rest, result)
            },
        )
    }

    /// A link that has matched `None` holds nothing whose drop could panic.
    fn note_empty_link(&mut self, pattern: &Pattern, place: &Place) -> Lowering<()> {
        match pattern.kind {
            PatternKind::Construct { variant, .. }
                if self.program.empty_link(&place.ty) == Some(variant)
                    && self.unwinding.is_some() =>
            {
                self.mark_moved(place)
            }
            _ => Ok(()),
        }
    }

    /// The truth of a guard. Its variables refer to the scrutinee, which later arms read again, so
    /// a guard that may change the scrutinee is refused.
    fn guard(&mut self, guard: &'p Expr, scrutinee: &Expr, place: &Place) -> Lowering<Term> {
        let own = self.peek(place)?.leaves();
        let is_self_contained =
            !has_indirection(scrutinee) && !self.program.holds_reference(&place.ty);
        let first_inside = self.terms.count();
        let results: Vec<Term> =
            self.frame().breaks.values().flat_map(|it| it.result.leaves()).collect();
        self.require_unexposed(place);
        let outer = self.flow.guard.replace((self.flow.scopes.len(), BTreeSet::new()));
        let (stmts, holds) = self.capture(|this| this.dropping(|this| this.condition(guard)))?;
        let (_, exits) = std::mem::replace(&mut self.flow.guard, outer).expect("it was set above");
        let is_outer =
            |variable: &Term| (variable.0 as usize) < first_inside && !results.contains(variable);
        let assigned = self.assigned_outside(&stmts, &exits);
        let changes_scrutinee = assigned.iter().any(|variable| match is_self_contained {
            true => own.contains(variable),
            false => is_outer(variable) && !self.loan_flags.contains(variable),
        });
        if changes_scrutinee {
            return self.unsupported(
                "this guard may change the value that is being matched",
                "copy that value into a variable first, or move the change into the arm",
            );
        }
        self.splice(stmts);
        Ok(holds)
    }

    /// Whether a place matches a pattern now.
    pub(super) fn matches(
        &mut self,
        pattern: &'p Pattern,
        place: &Place,
        guarded: bool,
    ) -> Lowering<Term> {
        let always = self.terms.bool(true);
        let matches = self.test(pattern, place, always, guarded)?;
        Ok(self.freeze(matches))
    }

    /// Whether a place matches a pattern. `reached` is the condition under which the test happens,
    /// as the inner `Some` of `Some(Some(x))` is tested only if the outer one matched.
    fn test(
        &mut self,
        pattern: &'p Pattern,
        place: &Place,
        reached: Term,
        guarded: bool,
    ) -> Lowering<Term> {
        let look = |this: &mut Self| {
            this.when(reached, |this| this.access(place, Access::Read))?;
            this.peek(place)
        };
        match &pattern.kind {
            _ if place.ty == Ty::Never => Ok(self.terms.bool(true)),
            PatternKind::Wild | PatternKind::Binding { inner: None, .. } => {
                Ok(self.terms.bool(true))
            }
            PatternKind::Binding { inner: Some(inner), .. } => {
                self.test(inner, place, reached, guarded)
            }
            PatternKind::Bool(wanted) => {
                let (value, wanted) = (look(self)?.leaf(), self.terms.bool(*wanted));
                Ok(self.terms.eq(value, wanted))
            }
            PatternKind::Range(low, high) => {
                let value = look(self)?.leaf();
                Ok(self.terms.within(value, (low.clone(), high.clone())))
            }
            PatternKind::Construct { variant, fields } => {
                let mut matches = self.terms.bool(true);
                if matches!(&place.ty, Ty::Adt(id, _) if self.program.adt(*id).is_enum) {
                    let value = look(self)?;
                    matches = self.is_variant(&place.ty, &value, *variant);
                }
                for (index, field) in fields {
                    let reached = self.terms.and(reached, matches);
                    let inner =
                        self.test(field, &self.project(place, *variant, *index), reached, guarded)?;
                    matches = self.terms.and(matches, inner);
                }
                Ok(matches)
            }
            PatternKind::Deref(inner) => {
                let target = self.dereference(place)?;
                self.test(inner, &target, reached, guarded)
            }
            PatternKind::Or(cases) => {
                let mut matches = self.terms.bool(false);
                for case in cases {
                    let this_one = self.test(case, place, reached, guarded)?;
                    if guarded {
                        // Rust runs the guard again for each alternative that matches.
                        let both = self.terms.all([reached, matches, this_one]);
                        let (alone, message) =
                            (self.terms.not(both), "alternatives overlap under a guard");
                        self.supported_if(alone, message.to_owned(), "give each its own arm");
                    }
                    matches = self.terms.or(matches, this_one);
                }
                Ok(matches)
            }
        }
    }

    /// Gives the variables of a pattern that matches their values.
    pub(super) fn bind(
        &mut self,
        pattern: &'p Pattern,
        place: &Place,
        moves: bool,
    ) -> Lowering<()> {
        match &pattern.kind {
            _ if place.ty == Ty::Never || bindings(pattern).is_empty() => Ok(()),
            PatternKind::Wild | PatternKind::Bool(_) | PatternKind::Range(..) => Ok(()),
            PatternKind::Binding { local, by_ref, inner } => {
                if let Some(inner) = inner {
                    self.bind(inner, place, moves)?;
                }
                let value = match by_ref {
                    Some(mutability) => self.borrow(place, *mutability)?,
                    None if moves => self.move_out(place)?,
                    None => self.read(place)?,
                };
                let variable = self.frame().locals[local].clone();
                self.write(&variable, &value)?;
                if let (Val::Leaf(term), false) = (value, self.is_inlining()) {
                    let name = self.frame().body.locals[local.0 as usize].name.clone();
                    self.name_node(term, |_| name.unwrap_or_default());
                }
                Ok(())
            }
            PatternKind::Construct { variant, fields } => {
                fields.iter().try_for_each(|(index, field)| {
                    self.bind(field, &self.project(place, *variant, *index), moves)
                })
            }
            PatternKind::Deref(inner) => {
                let target = self.dereference(place)?;
                self.bind(inner, &target, moves)
            }
            PatternKind::Or(cases) => self.bind_first(cases, place, moves),
        }
    }

    fn bind_first(&mut self, cases: &'p [Pattern], place: &Place, moves: bool) -> Lowering<()> {
        match cases {
            [] => Ok(()),
            [only] => self.bind(only, place, moves),
            [first, rest @ ..] => {
                let matches = self.matches(first, place, false)?;
                self.branch(
                    matches,
                    |this| this.bind(first, place, moves),
                    |this| this.bind_first(rest, place, moves),
                )
            }
        }
    }
}

/// Whether a place is reached through a pointer, a reference or an index.
fn has_indirection(expr: &Expr) -> bool {
    match &expr.kind {
        ExprKind::Field(base, _) => has_indirection(base),
        other => matches!(other, ExprKind::Deref(_) | ExprKind::Index(..)),
    }
}

/// The variables of a pattern, in the order of their declaration.
fn bindings(pattern: &Pattern) -> Vec<(LocalId, crate::source::Loc)> {
    let own = match pattern.kind {
        PatternKind::Binding { local, .. } => Some((local, pattern.loc)),
        _ => None,
    };
    own.into_iter().chain(parts(pattern).into_iter().flat_map(bindings)).collect()
}

pub(super) fn borrows(pattern: &Pattern) -> bool {
    matches!(pattern.kind, PatternKind::Binding { by_ref: Some(_), .. })
        || parts(pattern).into_iter().any(borrows)
}

/// The patterns directly inside one. Of alternatives, the first stands for all.
fn parts(pattern: &Pattern) -> Vec<&Pattern> {
    match &pattern.kind {
        PatternKind::Wild | PatternKind::Bool(_) | PatternKind::Range(..) => Vec::new(),
        PatternKind::Binding { inner, .. } => inner.as_deref().into_iter().collect(),
        PatternKind::Construct { fields, .. } => fields.iter().map(|(_, field)| field).collect(),
        PatternKind::Deref(inner) => vec![inner],
        PatternKind::Or(cases) => cases.iter().take(1).collect(),
    }
}
