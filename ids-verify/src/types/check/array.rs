//! Arrays: literals, `len` and indexing.

use super::lookup::unsuffixed_integer;
use super::{Checker, refuse};
use crate::source::Loc;
use crate::types::evidence::Fact;
use crate::types::extent::of_expr;
use crate::types::generics::unknown_constant;
use crate::types::tree::{Builtin, Expr, ExprKind};
use crate::types::{Checked, LINK_ARRAYS, Mutability, Ty};

pub struct Arrays<'c, 'a>(pub &'c mut Checker<'a>);

impl Arrays<'_, '_> {
    /// `[a, b, c]`.
    pub fn literal(
        &mut self,
        syntax: &syn::ExprArray,
        hint: Option<&Ty>,
        loc: Loc,
    ) -> Checked<Expr> {
        let length = Ty::Const(Some(syntax.elems.len().into()));
        self.build(&syntax.elems, length, hint, loc)
    }

    /// `[value; length]`, which evaluates the value once.
    pub fn repeated(
        &mut self,
        syntax: &syn::ExprRepeat,
        hint: Option<&Ty>,
        loc: Loc,
    ) -> Checked<Expr> {
        let length = self.0.program.reader(loc).constant(self.0.scope, &syntax.len);
        let length = self.0.fill_holes(&length);
        self.build([&*syntax.expr], length, hint, loc)
    }

    fn build<'s>(
        &mut self,
        values: impl IntoIterator<Item = &'s syn::Expr>,
        length: Ty,
        hint: Option<&Ty>,
        loc: Loc,
    ) -> Checked<Expr> {
        let element = match hint.map(|it| self.0.shallow(it)) {
            Some(Ty::Opaque(name, mut parts)) if name == "array" || name == "slice" => {
                parts.remove(0)
            }
            _ => self.0.fresh(),
        };
        // The type of a bare number is left to the uses of the array, which may be unannotated.
        let values = values.into_iter().map(|it| match unsuffixed_integer(it) {
            Some(number) => Ok(Expr::new(element.clone(), of_expr(it), ExprKind::Int(number))),
            None => self.0.expr_as(it, &element),
        });
        let values = values.collect::<Checked<_>>()?;
        let ty = Ty::array(element, length);
        let (program, known) = (self.0.program, self.0.resolved(&ty));
        if !program.fits_in_array(known.children()[0]) && program.link_array(&known).is_none() {
            let message = format!("an array like `{}` is not supported", self.0.show(&ty));
            return refuse(loc, message, LINK_ARRAYS);
        }
        self.0.facts.push(Fact::Value { loc, ty: ty.clone(), guess: true });
        Ok(Expr::builtin(ty, loc, Builtin::ArrayNew, values))
    }

    /// `array.len()`.
    pub fn len(&self, array: Expr, loc: Loc) -> Expr {
        let args = vec![array.borrow(Mutability::Shared)];
        Expr::builtin(self.0.int("usize"), loc, Builtin::ArrayLen, args)
    }

    /// Whether this is an array whose length the verifier knows.
    pub fn has_length(&self, ty: &Ty) -> bool {
        self.0.resolved(ty).as_array().is_some_and(|(_, length)| length.is_known_constant())
    }

    /// The place `array[index]`, also in a `Vec` or a slice.
    pub fn element(
        &mut self,
        array: Expr,
        element: Ty,
        syntax: &syn::ExprIndex,
        loc: Loc,
    ) -> Checked<Expr> {
        if self.0.shallow(&array.ty).as_array().is_some() && !self.has_length(&array.ty) {
            return Err(unknown_constant(array.loc));
        }
        let (usize, index_loc) = (self.0.int("usize"), of_expr(&syntax.index));
        let index = self.0.expr_as(&syntax.index, &usize)?;
        self.0.facts.push(Fact::Operand { loc: index_loc, ty: usize });
        // rustc finds the array, runs the index, and only then borrows the element. The tree runs
        // the index first, which is the same unless one of the two affects the other.
        let is_constant = match index.kind {
            ExprKind::Local(local) => {
                !self.0.locals[local.0 as usize].mutable && !may_assign(&syntax.expr)
            }
            _ => matches!(index.kind, ExprKind::Int(_)),
        };
        let is_apart = array.only_reads() && index.only_reads()
            || is_behind_a_variable(&array) && writes_no_variable(&index);
        if !(is_constant || self.0.is_fixed(&array) || is_apart) {
            let message = "this index and the way to its array may affect each other";
            return refuse(index_loc, message, "compute the index first, in a `let`");
        }
        let index = match array.only_reads() && !self.0.is_fixed(&array) && indexings(&index) > 0 {
            true if indexings(&array) > MAX_REPEATED => {
                let message = "this index may panic after a long way to its array";
                return refuse(index_loc, message, "compute the index first, in a `let`");
            }
            true => after_the_way(&array, index),
            false => index,
        };
        let (ty, args) = (
            Ty::reference(Mutability::Shared, element),
            vec![index, array.borrow(Mutability::Shared)],
        );
        Ok(self.0.deref(Expr::builtin(ty, loc, Builtin::ArrayElement, args)))
    }
}

/// The way to an array is repeated only if it has at most so many indexings, as each may double it.
const MAX_REPEATED: usize = 30;

/// `(&array, index).1`. Under `#[panics]`, the index of `a[y - 1][b[j]]` may end the function, which
/// must not hide an overflow on the way to it.
fn after_the_way(array: &Expr, index: Expr) -> Expr {
    let (way, ty, loc) = (array.clone().borrow(Mutability::Shared), index.ty.clone(), index.loc);
    let pair = Ty::Tuple(vec![way.ty.clone(), ty.clone()]);
    Expr::new(ty, loc, ExprKind::Field(Expr::construct(pair, loc, 0, vec![way, index]).into(), 1))
}

/// How many indexings an expression that only reads has.
fn indexings(expr: &Expr) -> usize {
    match &expr.kind {
        ExprKind::Field(inner, _)
        | ExprKind::Deref(inner)
        | ExprKind::Borrow(_, inner)
        | ExprKind::Not(inner)
        | ExprKind::Neg(inner)
        | ExprKind::Cast(inner) => indexings(inner),
        ExprKind::Index(left, right) => 1 + indexings(left) + indexings(right),
        ExprKind::Arithmetic(_, left, right) | ExprKind::Compare(_, left, right) => {
            indexings(left) + indexings(right)
        }
        ExprKind::Construct { fields, .. } => fields.iter().map(|(_, it)| indexings(it)).sum(),
        ExprKind::Block(_, block) => block.tail.as_deref().map_or(0, indexings),
        ExprKind::Builtin(builtin, args) => {
            usize::from(*builtin == Builtin::ArrayElement)
                + args.iter().map(indexings).sum::<usize>()
        }
        _ => 0,
    }
}

/// As `(*at).next` is.
fn is_behind_a_variable(place: &Expr) -> bool {
    match &place.kind {
        ExprKind::Field(base, _) => is_behind_a_variable(base),
        ExprKind::Deref(pointer) => matches!(pointer.kind, ExprKind::Local(_)),
        _ => false,
    }
}

/// As `side(key) as usize` does not.
fn writes_no_variable(index: &Expr) -> bool {
    let is_plain = |it: &Expr| {
        !matches!(it.kind, ExprKind::Local(_))
            || matches!(
                it.ty,
                Ty::Int(_)
                    | Ty::Bool
                    | Ty::Raw(..)
                    | Ty::NonNull(_)
                    | Ty::Ref(Mutability::Shared, _)
            )
    };
    match &index.kind {
        ExprKind::Cast(inner) | ExprKind::Not(inner) => writes_no_variable(inner),
        ExprKind::Call { args, .. } => args.iter().all(|it| it.only_reads() && is_plain(it)),
        _ => false,
    }
}

/// Even a variable without `mut` can be assigned, once, after `let index;`.
fn may_assign(syntax: &syn::Expr) -> bool {
    quote::ToTokens::to_token_stream(syntax).to_string().contains('=')
}
