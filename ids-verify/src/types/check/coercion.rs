//! Coercions.
//!
//! The verifier cannot tell opaque types apart. Passing `&wrapper` for a `&Target` may run a `deref`, which may give another value each time. So
//! a value keeps its identity only if rustc confirms that both types are one.

use super::Checker;
use super::infer::Join;
use crate::source::Loc;
use crate::types::evidence::Fact;
use crate::types::tree::{Builtin, Expr, Vector};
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
                // A slice does not show the links of the array that it is made from.
                if self.program.link_array(&self.resolved(&found)).is_some()
                    && matches!(&due, Ty::Opaque(name, _) if name == "slice")
                    && self.try_unify(found.children()[0], due.children()[0])
                {
                    let (loc, array) = (expr.loc, self.deref(expr).borrow(to));
                    return Ok(self.unknown("as_slice", vec![array], target.clone(), loc));
                }
                while !self.try_unify(&source, &wanted) {
                    let Some(inner) = self.deref_step(&source) else { return Err(expr.into()) };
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
            _ => {
                let before = (self.resolved(&expr.ty), self.resolved(target));
                match self.try_unify(&expr.ty, target) {
                    true => Ok(of_value(self, expr, before)),
                    false => Err(expr.into()),
                }
            }
        }
    }

    /// Makes a branch agree with those before it.
    pub(super) fn join(&mut self, join: &mut Join, branch: Expr) -> Checked<Expr> {
        if self.shallow(&branch.ty) == Ty::Never {
            return Ok(branch);
        }
        if let Some(ty) = &join.ty {
            let (found, calls) = (branch.ty.clone(), self.unknown_calls);
            let branch = self.coerce(branch, ty)?;
            // rustc could as well convert the earlier branches to the type of this one.
            let is_guided = join.hint.as_ref().is_some_and(|hint| !self.is_free(hint));
            return match self.unknown_calls == calls || is_guided {
                true => Ok(branch),
                false => self.mismatch(&found, ty, branch.loc),
            };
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
    let (Ty::Opaque(to, _), Some(loc)) = (&wanted, written_at(checker, &value)) else {
        return value;
    };
    let is_sequence = |ty: &Ty| {
        ty.as_array().is_some()
            || matches!(ty, Ty::Opaque(name, _) if ["String", "Vec", "slice", "str"].contains(&name.as_str()))
    };
    match &source {
        _ if to == "slice"
            && source.as_array().is_some()
            && checker.program.vector_of(&checker.resolved(&source)).is_some() =>
        {
            let at = value.loc;
            Expr::builtin(target.clone(), at, Builtin::Vector(Vector::Slice), vec![value])
        }
        // These are confirmed where they are written, and a slice has the contents of its source.
        _ if is_sequence(&source) && is_sequence(&wanted) => value,
        Ty::Opaque(name, _) if name != to && name != "_" && to != "_" => {
            checker.unknown("Deref::deref", vec![value], checker.resolved(target), loc)
        }
        _ => {
            checker.facts.push(Fact::SameReferent { loc, mutability: from, derefs });
            value
        }
    }
}

/// A pointer such as an `Rc<T>` may become an `Rc<dyn Trait>`, which has another `==`. The types of
/// the value and of the target are those from before they were unified.
fn of_value(checker: &mut Checker, value: Expr, (source, target): (Ty, Ty)) -> Expr {
    let Some(loc) = written_at(checker, &value).filter(|_| may_unsize(checker, &target)) else {
        return value;
    };
    let is_vague =
        |ty: &Ty| ty.contains(&|it| matches!(it, Ty::Infer(_)) || *it == Ty::opaque("_"));
    if source != target && !is_vague(&source) && !is_vague(&target) {
        return checker.unknown("as", vec![value], target, loc);
    }
    checker.facts.push(Fact::Uncoerced { loc });
    value
}

fn may_unsize(checker: &Checker, target: &Ty) -> bool {
    let may_be_pointer = |name: &String| {
        !["HashMap", "String", "Vec", "array", "char", "f32", "f64"].contains(&name.as_str())
            && !checker.program.index.types.iter().any(|it| it.path() == *name)
    };
    match target {
        Ty::Box(content) => matches!(**content, Ty::Opaque(..)),
        Ty::Opaque(name, _) => may_be_pointer(name),
        _ => false,
    }
}

/// Whether a coercion to this type may be one that only rustc can rule out.
pub fn may_be_converted_to(checker: &Checker, target: &Ty) -> bool {
    match checker.resolved(target) {
        Ty::Ref(_, referent) => matches!(*referent, Ty::Opaque(..)),
        other => may_unsize(checker, &other),
    }
}

/// The place of a value that is coerced as it is written, and not as a method's receiver.
fn written_at(checker: &mut Checker, value: &Expr) -> Option<Loc> {
    checker.last_checked.take().filter(|it| it.contains(value.loc) && it.last == value.loc.last)
}
