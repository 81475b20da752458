//! A borrower's raw pointer to its own ghost lender.
//!
//! ```text
//! struct Entry<'a> { list: *mut List, marker: PhantomData<&'a ()>, #[ghost] lender: &'a mut List }
//! ```
//!
//! A literal sets such a *lender pointer* to the lender, and nothing else may write it. So `*self.list`
//! is `*self.lender`. The borrow checker does not see that borrow, so it is accepted only where it
//! cannot overlap another: as the receiver of a call that keeps nothing of it, in a function that
//! uses the borrower only by its fields.

use std::collections::BTreeMap;

use super::raw::bare;
use super::{Checker, refuse};
use crate::source::Loc;
use crate::types::regions::{Lifetimes, Region};
use crate::types::tree::{Expr, ExprKind, LocalId, Pattern, PatternKind, Stmt, StmtKind};
use crate::types::{Checked, FnId, Mutability, Ty, is_lender_pointer};

/// Rewrites one body, from the outside in.
pub struct LenderPointers<'c, 'a> {
    checker: &'c Checker<'a>,
    params: Vec<LocalId>,
    /// For `let pointer: *mut Self = self;`, the place `*self`.
    named: BTreeMap<LocalId, Expr>,
    /// How often each variable is used other than by a field.
    whole_uses: BTreeMap<LocalId, isize>,
    /// The parameters whose lender pointer is followed.
    followed: Vec<(LocalId, Loc)>,
}

impl<'c, 'a> LenderPointers<'c, 'a> {
    pub fn new(checker: &'c Checker<'a>, params: &[Pattern]) -> Self {
        let params = params.iter().filter_map(|it| fixed_binding(checker, it)).collect();
        let (named, whole_uses, followed) = Default::default();
        LenderPointers { checker, params, named, whole_uses, followed }
    }

    /// Notes a `let` that names a pointer to an owner. Only a literal can make use of it.
    pub fn define(&mut self, stmt: &mut Stmt) {
        if let StmtKind::Let { pattern, init: Some(init), otherwise: None } = &mut stmt.kind
            && let Some(local) = fixed_binding(self.checker, pattern)
            && let Some(owner) = self.pointed_at(init)
        {
            self.named.insert(local, owner);
            init.kind = ExprKind::Arbitrary;
        }
    }

    pub fn rewrite(&mut self, expr: &mut Expr) -> Checked<()> {
        let (program, ty) = (self.checker.program, expr.ty.clone());
        match &mut expr.kind {
            ExprKind::Local(local) => *self.whole_uses.entry(*local).or_default() += 1,
            ExprKind::Field(base, field) if is_lender_pointer(program, &self.ty(base), *field) => {
                return refuse(expr.loc, ONLY_CALLS, CALL_A_METHOD);
            }
            ExprKind::Field(base, _) if let Some(local) = root(base) => {
                *self.whole_uses.entry(local).or_default() -= 1;
            }
            // Lowering compares the place with the lender.
            ExprKind::Construct { fields, .. } => {
                for (_, init) in
                    fields.iter_mut().filter(|it| is_lender_pointer(program, &ty, it.0))
                {
                    let Some(owner) = self.pointed_at(init) else {
                        let message = "this pointer is not known to lead to the borrower's lender";
                        return refuse(init.loc, message, "make it from the `&mut` parameter");
                    };
                    *init = owner.borrow(Mutability::Shared);
                }
            }
            ExprKind::Call { callee, args, .. } => self.follow(*callee, args, &ty)?,
            _ => {}
        }
        Ok(())
    }

    /// Refuses a pattern that binds a lender pointer, since `ref mut` could write it.
    pub fn check_pattern(&self, pattern: &Pattern) -> Checked<()> {
        let binds = |(field, inner): &(usize, Pattern)| {
            is_lender_pointer(self.checker.program, &pattern.ty, *field)
                && !matches!(inner.kind, PatternKind::Wild)
        };
        match &pattern.kind {
            PatternKind::Construct { fields, .. } if fields.iter().any(binds) => {
                refuse(pattern.loc, ONLY_CALLS, CALL_A_METHOD)
            }
            _ => Ok(()),
        }
    }

    /// To be called after the whole body. `self.get()` could give a reference that outlasts a write.
    pub fn finish(&self) -> Checked<()> {
        match self.followed.iter().find(|(local, _)| self.whole_uses.get(local) != Some(&0)) {
            Some((_, loc)) => refuse(
                *loc,
                "this follows a lender pointer, in a function that also uses its borrower as a whole",
                "move this call into a method of its own",
            ),
            None => Ok(()),
        }
    }

    /// Turns the receiver `&mut *self.pointer` into `&mut *self.lender`.
    fn follow(&mut self, callee: FnId, args: &mut [Expr], result: &Ty) -> Checked<()> {
        let program = self.checker.program;
        let Some((receiver, others)) = args.split_first_mut() else { return Ok(()) };
        let ExprKind::Borrow(_, owner) = &mut receiver.kind else { return Ok(()) };
        let ExprKind::Deref(pointer) = &mut owner.kind else { return Ok(()) };
        let ExprKind::Field(base, field) = &mut pointer.kind else { return Ok(()) };
        let borrower = self.ty(base);
        let lender = program.lender(&borrower);
        let Some(lender) = lender.filter(|_| is_lender_pointer(program, &borrower, *field)) else {
            return Ok(());
        };
        let is_exclusive = match &base.kind {
            ExprKind::Deref(inner) => matches!(self.ty(inner), Ty::Ref(Mutability::Mutable, _)),
            _ => true,
        };
        let Some(local) = root(base).filter(|it| is_exclusive && self.params.contains(it)) else {
            let message =
                "a lender pointer is followed only from a parameter that holds its borrower";
            return refuse(pointer.loc, message, "take the borrower by value or by `&mut`");
        };
        let lifetimes = program.signature_lifetimes(program.function(callee));
        if !matches!(lifetimes.params.first(), Some(Lifetimes::Ref(Region::Anonymous(_), ..)))
            || program.shows_borrow(result)
            || program.may_hide_reference(result)
            || program.holds_hasher(result)
            || !others.iter().all(is_path)
        {
            return refuse(
                pointer.loc,
                "this borrow of the lender could overlap another, or outlast the call",
                "bind the arguments with `let`, and call a method that returns no reference",
            );
        }
        self.followed.push((local, pointer.loc));
        *field = lender.field;
        pointer.ty = program.field_types(&borrower, 0).swap_remove(lender.field);
        Ok(())
    }

    /// The owner that a `*mut` leads to, if it is made from a `&mut` that cannot be assigned.
    fn pointed_at(&self, pointer: &Expr) -> Option<Expr> {
        let reference = match &bare(pointer).kind {
            ExprKind::Local(local) => return self.named.get(local).cloned(),
            ExprKind::Cast(inner) => &**inner,
            _ => return None,
        };
        let place = match &reference.kind {
            ExprKind::Borrow(Mutability::Mutable, place) => (**place).clone(),
            ExprKind::Local(_) if matches!(self.ty(reference), Ty::Ref(..)) => {
                self.checker.deref(reference.clone())
            }
            _ => return None,
        };
        let (ExprKind::Deref(variable), owner) = (&place.kind, self.ty(&place)) else {
            return None;
        };
        let is_known = matches!(variable.kind, ExprKind::Local(it) if self.params.contains(&it))
            && self.checker.program.is_owner(&owner)
            && self.ty(variable) == Ty::reference(Mutability::Mutable, owner.clone())
            && self.ty(pointer) == Ty::Raw(Mutability::Mutable, owner.into());
        is_known.then_some(place)
    }

    fn ty(&self, expr: &Expr) -> Ty {
        self.checker.settled(&expr.ty)
    }
}

const ONLY_CALLS: &str = "a lender pointer can only be the receiver of an annotated method";
const CALL_A_METHOD: &str = "write `(*self.pointer).method(..)`";

/// The variable of a pattern that is just a name, without `mut`.
fn fixed_binding(checker: &Checker, pattern: &Pattern) -> Option<LocalId> {
    let PatternKind::Binding { local, by_ref: None, inner: None } = pattern.kind else {
        return None;
    };
    (!checker.locals[local.0 as usize].mutable).then_some(local)
}

/// The variable of the place `v` or `*v`.
fn root(place: &Expr) -> Option<LocalId> {
    let variable = if let ExprKind::Deref(inner) = &place.kind { inner } else { place };
    if let ExprKind::Local(local) = variable.kind { Some(local) } else { None }
}

/// Whether it is a literal or a place, perhaps borrowed, so that it runs no code.
fn is_path(expr: &Expr) -> bool {
    match &expr.kind {
        ExprKind::Local(_) | ExprKind::Bool(_) | ExprKind::Int(_) => true,
        ExprKind::Field(inner, _) | ExprKind::Deref(inner) => is_path(inner),
        ExprKind::Borrow(_, inner) | ExprKind::Cast(inner) => is_path(inner),
        _ => false,
    }
}
