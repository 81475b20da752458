//! Coercions.
//!
//! The verifier cannot tell opaque types apart. Passing `&wrapper` for a `&Target` may run a `deref`, which may give another value each time. So
//! a value keeps its identity only if rustc confirms that both types are one.

use super::Checker;
use super::infer::Join;
use crate::source::Loc;
use crate::types::evidence::Fact;
use crate::types::tree::Expr;
use crate::types::{Checked, Mutability, Ty};

impl Checker<'_> {
    pub(super) fn coerce(&mut self, expr: Expr, target: &Ty) -> Checked<Expr> {
        self.try_coerce(expr, target).or_else(|expr| self.mismatch(&expr.ty, target, expr.loc))
    }

    /// The expression with its coercion spelled out, or else unchanged.
    fn try_coerce(&mut self, expr: Expr, target: &Ty) -> Result<Expr, Box<Expr>> {
        match (self.shallow(&expr.ty), self.shallow(target)) {
            (Ty::Never, _) => Ok(expr),
            (Ty::Ref(from, mut source), Ty::Ref(to, wanted)) if from >= to => {
                let (mut derefs, due) = (0, self.shallow(&wanted));
                let mut found = self.shallow(&source);
                while !self.try_unify(&source, &wanted) {
                    let Some(inner) = self.pointee(&source) else { return Err(expr.into()) };
                    (found, derefs) = (self.shallow(&inner), derefs + 1);
                    *source = inner;
                }
                let is_kept =
                    derefs == 0 && from == to && (to == Mutability::Shared || !expr.is_place());
                let value = match is_kept {
                    true => expr,
                    false => (0..=derefs).fold(expr, |expr, _| self.deref(expr)).borrow(to),
                };
                let referent = Referent { from, derefs, source: found, wanted: due };
                Ok(of_reference(self, value, target, referent))
            }
            (Ty::Ref(from, source), Ty::Raw(to, wanted))
                if from >= to && self.try_unify(&source, &wanted) =>
            {
                Ok(self.reborrow(expr).cast(target.clone()))
            }
            (Ty::Raw(from, source), Ty::Raw(to, wanted))
                if from > to && self.try_unify(&source, &wanted) =>
            {
                Ok(expr.cast(target.clone()))
            }
            _ if self.try_unify(&expr.ty, target) => Ok(of_value(self, expr, target)),
            _ => Err(expr.into()),
        }
    }

    /// Makes a branch agree with those before it.
    pub(super) fn join(&mut self, join: &mut Join, branch: Expr) -> Checked<Expr> {
        if self.shallow(&branch.ty) == Ty::Never {
            return Ok(branch);
        }
        if let Some(ty) = &join.ty {
            return self.coerce(branch, ty);
        }
        let branch = self.towards(branch, join.hint.as_ref());
        join.ty = Some(branch.ty.clone());
        Ok(branch)
    }

    /// Coerces to what the context expects if that works, as the expectation may be wrong.
    pub(super) fn towards(&mut self, expr: Expr, hint: Option<&Ty>) -> Expr {
        match hint.filter(|hint| !self.is_free(hint)) {
            Some(hint) => self.try_coerce(expr, hint).unwrap_or_else(|expr| *expr),
            None => expr,
        }
    }
}

/// A reference to an opaque type, after `derefs` steps through references and boxes.
struct Referent {
    from: Mutability,
    derefs: usize,
    source: Ty,
    wanted: Ty,
}

/// `value` has been coerced to `target`. The types in `referent` are those from before that.
fn of_reference(checker: &mut Checker, value: Expr, target: &Ty, referent: Referent) -> Expr {
    let Referent { from, derefs, source, wanted } = referent;
    let is_written = |loc: &Loc| loc.contains(value.loc) && loc.last == value.loc.last;
    let (Ty::Opaque(to, _), Some(loc)) = (&wanted, checker.last_checked.take().filter(is_written))
    else {
        return value;
    };
    match &source {
        // rustc confirms these types elsewhere, and their slices have the same contents.
        Ty::Opaque(name, _) if ["String", "Vec", "str"].contains(&name.as_str()) => value,
        Ty::Opaque(..) if source.as_array().is_some() => value,
        Ty::Opaque(name, _) if name != to && name != "_" && to != "_" => {
            checker.unknown("Deref::deref", vec![value], checker.resolved(target), loc)
        }
        _ => {
            checker.facts.push(Fact::SameReferent { loc, mutability: from, derefs });
            value
        }
    }
}

/// A value that becomes a trait object, as in `Box<dyn Trait>`, gets another `==`.
fn of_value(checker: &mut Checker, value: Expr, target: &Ty) -> Expr {
    let is_object = |it: &Ty| matches!(it, Ty::Opaque(name, _) if name == "dyn");
    let (source, target, loc) = (checker.resolved(&value.ty), checker.resolved(target), value.loc);
    match target.contains(&is_object) && !source.contains(&is_object) {
        true => checker.unknown("as", vec![value], target, loc),
        false => value,
    }
}
