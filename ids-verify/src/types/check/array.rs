//! Arrays. Their lengths are exact, and their contents unknown.

use super::lookup::is_unsuffixed_integer;
use super::{Checker, refuse};
use crate::source::Loc;
use crate::types::evidence::Fact;
use crate::types::extent::of_expr;
use crate::types::generics::unknown_constant;
use crate::types::tree::{Builtin, Expr, ExprKind};
use crate::types::{Checked, Mutability, Ty};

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
        // The contents are unknown, so a number matters only for its type, which its uses decide.
        let values = values.into_iter().filter(|it| !is_unsuffixed_integer(it));
        let values = values.map(|it| self.0.expr_as(it, &element)).collect::<Checked<_>>()?;
        if !self.0.program.fits_in_array(&self.0.resolved(&element)) {
            let message = format!("an array of `{}` is not supported", self.0.show(&element));
            return refuse(loc, message, "use a tuple, or separate variables");
        }
        let ty = Ty::array(element, length);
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

    /// The place `array[index]`.
    pub fn element(
        &mut self,
        array: Expr,
        element: Ty,
        syntax: &syn::ExprIndex,
        loc: Loc,
    ) -> Checked<Expr> {
        if !self.has_length(&array.ty) {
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
        if !(is_constant || self.0.is_fixed(&array) || array.only_reads() && index.only_reads()) {
            let message = "this index and the way to its array may affect each other";
            return refuse(index_loc, message, "compute the index first, in a `let`");
        }
        let (ty, args) = (
            Ty::reference(Mutability::Shared, element),
            vec![index, array.borrow(Mutability::Shared)],
        );
        Ok(self.0.deref(Expr::builtin(ty, loc, Builtin::ArrayElement, args)))
    }
}

/// Even a variable without `mut` can be assigned, once, after `let index;`.
fn may_assign(syntax: &syn::Expr) -> bool {
    quote::ToTokens::to_token_stream(syntax).to_string().contains('=')
}
