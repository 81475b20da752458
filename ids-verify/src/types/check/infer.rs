//! Type variables and unification.

use super::refuse;
use crate::source::Loc;
use crate::types::tree::{Expr, ExprKind};
use crate::types::written::HOLE;
use crate::types::{Checked, FnId, Mutability, Program, Scope, Ty};

/// How many parts a type may have. Each `let b = (a, a)` doubles them.
const MAX_TYPE_SIZE: usize = 2000;
/// The longest tuple that `ids-runtime` can confirm.
const MAX_TUPLE: usize = 16;

#[derive(Clone)]
enum Variable {
    Free,
    Integer,
    Bound(Ty),
}

/// The common type of branches.
pub struct Join {
    pub hint: Option<Ty>,
    /// `None` as long as all branches diverge.
    pub ty: Option<Ty>,
}

impl Join {
    pub fn new(hint: Option<&Ty>) -> Join {
        Join { hint: hint.cloned(), ty: None }
    }

    pub fn ty(self) -> Ty {
        self.ty.unwrap_or(Ty::Never)
    }
}

/// The type variables of one body, and what has been found out about them.
pub struct Inference<'a> {
    program: &'a Program,
    scope: &'a Scope,
    variables: Vec<Variable>,
}

impl<'a> Inference<'a> {
    pub(super) fn new(program: &'a Program, scope: &'a Scope) -> Inference<'a> {
        Inference { program, scope, variables: Vec::new() }
    }

    pub(super) fn show(&self, ty: &Ty) -> String {
        match self.is_integer_variable(ty) {
            true => "{integer}".into(),
            false => self.program.display(self.scope, &self.resolved(ty)),
        }
    }

    pub(super) fn int(&self, name: &str) -> Ty {
        Ty::Int(self.program.int_named(self.scope, name).expect("the name of an integer type"))
    }

    /// An integer that nothing constrains is an `i32`. Anything else came from unannotated code.
    pub(super) fn settled(&self, ty: &Ty) -> Ty {
        match self.shallow(ty) {
            Ty::Infer(_) if self.is_integer_variable(ty) => self.int("i32"),
            Ty::Infer(_) => Ty::opaque("_"),
            other => self.program.modelled(other.map(|child| self.settled(child))),
        }
    }

    pub(super) fn is_scalar(&self, ty: &Ty) -> bool {
        self.is_integer(ty) || self.shallow(ty) == Ty::Bool
    }

    pub(super) fn fresh_generics(&mut self, id: FnId) -> Vec<Ty> {
        self.program.function(id).scope.generics.iter().map(|_| self.fresh()).collect()
    }

    pub(super) fn fresh(&mut self) -> Ty {
        self.variables.push(Variable::Free);
        Ty::Infer(self.variables.len() as u32 - 1)
    }

    pub(super) fn fresh_integer(&mut self) -> Ty {
        self.variables.push(Variable::Integer);
        Ty::Infer(self.variables.len() as u32 - 1)
    }

    pub(super) fn fill_holes(&mut self, ty: &Ty) -> Ty {
        if *ty == HOLE { self.fresh() } else { ty.map(|child| self.fill_holes(child)) }
    }

    /// A type with as much of its outermost part as is known.
    pub(super) fn shallow(&self, ty: &Ty) -> Ty {
        match ty {
            Ty::Infer(index) => match &self.variables[*index as usize] {
                Variable::Bound(ty) => self.shallow(ty),
                Variable::Free | Variable::Integer => ty.clone(),
            },
            Ty::Opaque(..) => self.program.modelled(ty.map(|child| self.shallow(child))),
            _ => ty.clone(),
        }
    }

    /// A type with all that is known of it.
    pub(super) fn resolved(&self, ty: &Ty) -> Ty {
        self.shallow(ty).map(|child| self.resolved(child))
    }

    pub(super) fn is_integer_variable(&self, ty: &Ty) -> bool {
        matches!(self.shallow(ty), Ty::Infer(index) if matches!(self.variables[index as usize], Variable::Integer))
    }

    pub(super) fn is_integer(&self, ty: &Ty) -> bool {
        matches!(self.shallow(ty), Ty::Int(int) if !int.non_zero) || self.is_integer_variable(ty)
    }

    /// Whether nothing at all is known of a type.
    pub(super) fn is_free(&self, ty: &Ty) -> bool {
        matches!(self.shallow(ty), Ty::Infer(_)) && !self.is_integer_variable(ty)
    }

    /// A type that has to be known here. rustc knows it, so it came from unannotated code.
    pub(super) fn known(&mut self, ty: &Ty) -> Ty {
        if self.is_free(ty) {
            self.try_unify(ty, &Ty::opaque("_"));
        }
        self.shallow(ty)
    }

    pub(super) fn limit_size(&self, ty: &Ty, loc: Loc) -> Checked<()> {
        let (mut pending, mut size) = (vec![ty], 0);
        while let Some(ty) = pending.pop() {
            size += 1;
            if size > MAX_TYPE_SIZE {
                return refuse(
                    loc,
                    "the type of this value is too large",
                    "use a struct under `#[intrinsic]`",
                );
            }
            match ty {
                Ty::Infer(index) => {
                    if let Variable::Bound(bound) = &self.variables[*index as usize] {
                        pending.push(bound);
                    }
                }
                Ty::Tuple(elements) if elements.len() > MAX_TUPLE => {
                    let message = format!("a tuple has more than {MAX_TUPLE} elements");
                    return refuse(loc, message, "use a struct under `#[intrinsic]`");
                }
                other => pending.extend(other.children()),
            }
        }
        Ok(())
    }

    /// Makes two types equal, or changes nothing.
    pub(super) fn try_unify(&mut self, left: &Ty, right: &Ty) -> bool {
        let mut trail = Vec::new();
        let unified = self.unify_parts(left, right, &mut trail);
        if !unified {
            trail.into_iter().rev().for_each(|(index, old)| self.variables[index] = old);
        }
        unified
    }

    /// Whether all these pairs of types could be unified at once. It changes nothing.
    pub(super) fn could_unify(&mut self, pairs: &[(Ty, Ty)]) -> bool {
        self.trial(pairs, |_| true)
    }

    /// The same, where opaque types with different names count as different.
    pub(super) fn could_equal(&mut self, pairs: &[(Ty, Ty)]) -> bool {
        self.trial(pairs, |this| pairs.iter().all(|(a, b)| this.resolved(a) == this.resolved(b)))
    }

    fn trial(&mut self, pairs: &[(Ty, Ty)], test: impl FnOnce(&Self) -> bool) -> bool {
        let mut trail = Vec::new();
        let fits = pairs.iter().all(|(a, b)| self.unify_parts(a, b, &mut trail)) && test(self);
        trail.into_iter().rev().for_each(|(index, old)| self.variables[index] = old);
        fits
    }

    pub(super) fn unify(&mut self, found: &Ty, expected: &Ty, loc: Loc) -> Checked<()> {
        if self.try_unify(found, expected) { Ok(()) } else { self.mismatch(found, expected, loc) }
    }

    fn unify_parts(&mut self, left: &Ty, right: &Ty, trail: &mut Vec<(usize, Variable)>) -> bool {
        let (left, right) = (self.shallow(left), self.shallow(right));
        if left == right {
            return true;
        }
        for (variable, other) in [(&left, &right), (&right, &left)] {
            if let Ty::Infer(index) = variable
                && (self.is_free(variable) || self.is_integer(other))
            {
                if self.resolved(other).contains(&|part| part == variable) {
                    return false;
                }
                let slot = &mut self.variables[*index as usize];
                trail.push((
                    *index as usize,
                    std::mem::replace(slot, Variable::Bound(other.clone())),
                ));
                return true;
            }
        }
        let head = |ty: &Ty| match ty {
            Ty::Arena(_) => Ty::Opaque("Vec".into(), vec![Ty::Never]),
            Ty::HashMap(..) => Ty::Opaque("HashMap".into(), vec![Ty::Never; 2]),
            other => other.map(|_| Ty::Never),
        };
        let is_non_zero = left.is_non_zero() || right.is_non_zero();
        let (left, right) = (left.with_non_zero_argument(), right.with_non_zero_argument());
        if head(&left) == head(&right) {
            let mut pairs = left.children().into_iter().zip(right.children());
            return pairs.all(|(left, right)| self.unify_parts(left, right, trail));
        }
        // No other type has the values of a `NonZero`, or the layout of a link array.
        if is_non_zero
            || [&left, &right]
                .iter()
                .any(|it| self.program.link_array(&self.resolved(it)).is_some())
        {
            return false;
        }
        // A reference to an array coerces to one to a slice.
        if let (Some((element, _)), Ty::Opaque(name, parts)) = (left.as_array(), &right)
            && name == "slice"
        {
            self.unify_parts(element, &parts[0], trail);
        }
        // One opaque type may have many names, and an unknown length any value. Nothing is
        // concluded from either.
        matches!(
            (&left, &right),
            (Ty::Opaque(..), Ty::Opaque(..)) | (Ty::Const(None), _) | (_, Ty::Const(None))
        )
    }

    pub(super) fn mismatch<T>(&self, found: &Ty, expected: &Ty, loc: Loc) -> Checked<T> {
        let (found, expected) = (self.show(found), self.show(expected));
        refuse(
            loc,
            format!(
                "this has the type `{found}` where `{expected}` is due, as far as the verifier can tell"
            ),
            "give the value its type with `let`, or put `#[intrinsic]` on the types and aliases involved",
        )
    }

    /// What the parameters of a call should be, given what is expected of its result.
    pub(super) fn expected_inputs(
        &mut self,
        inputs: &[Ty],
        result: &Ty,
        hint: Option<&Ty>,
    ) -> Vec<Ty> {
        let mut trail = Vec::new();
        let fits = hint.is_some_and(|hint| self.unify_parts(result, hint, &mut trail));
        let expected =
            inputs.iter().map(|ty| if fits { self.resolved(ty) } else { ty.clone() }).collect();
        trail.into_iter().rev().for_each(|(index, old)| self.variables[index] = old);
        expected
    }

    /// What auto-dereferencing leads to.
    pub(super) fn pointee(&self, ty: &Ty) -> Option<Ty> {
        match self.shallow(ty) {
            Ty::Ref(_, inner) | Ty::Box(inner) => Some(*inner),
            _ => None,
        }
    }

    /// The same, or the contents of a `ManuallyDrop`, whose `Deref` is known.
    pub(super) fn deref_step(&self, ty: &Ty) -> Option<Ty> {
        self.pointee(ty).or_else(|| self.shallow(ty).manual_contents().cloned())
    }

    /// The place that a reference, box, pointer or `ManuallyDrop` leads to.
    pub(super) fn deref(&self, pointer: Expr) -> Expr {
        let ty = match self.shallow(&pointer.ty) {
            ref ty if let Some(contents) = ty.manual_contents() => {
                return Expr::new(
                    contents.clone(),
                    pointer.loc,
                    ExprKind::Field(pointer.into(), 0),
                );
            }
            Ty::Ref(_, inner) | Ty::Box(inner) | Ty::Raw(_, inner) | Ty::NonNull(inner) => *inner,
            other => other,
        };
        Expr { ty, loc: pointer.loc, kind: ExprKind::Deref(pointer.into()) }
    }

    /// `&mut *place`, which leaves a mutable reference usable afterwards.
    pub(super) fn reborrow(&self, expr: Expr) -> Expr {
        match self.shallow(&expr.ty) {
            Ty::Ref(Mutability::Mutable, _) if expr.is_place() => {
                self.deref(expr).borrow(Mutability::Mutable)
            }
            _ => expr,
        }
    }
}
