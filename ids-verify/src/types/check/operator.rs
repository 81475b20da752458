//! Operators and casts. One that no annotated impl defines is built in, or an unknown call.

use syn::{BinOp, UnOp};

use super::loops::bare;
use super::overload::{Operation, Overloads};
use super::{Checker, MOVE_IT_OUT, refuse};
use crate::source::Loc;
use crate::types::evidence::Fact;
use crate::types::extent::of_expr;
use crate::types::tree::{Arithmetic, Builtin, Comparison, Expr, ExprKind, Raw};
use crate::types::{Checked, Mutability, Ty};

enum Operator {
    Arithmetic(Arithmetic),
    Update(Arithmetic),
    Compare(Comparison),
    Logical(fn(Box<Expr>, Box<Expr>) -> ExprKind),
}

impl Checker<'_> {
    pub(super) fn unary(
        &mut self,
        syntax: &syn::ExprUnary,
        hint: Option<&Ty>,
        loc: Loc,
    ) -> Checked<Expr> {
        let (name, kind): (_, fn(_) -> _) = match (&syntax.op, bare(&syntax.expr)) {
            (UnOp::Deref(_), _) => return self.dereference(&syntax.expr, loc),
            (UnOp::Neg(_), syn::Expr::Lit(it)) if it.attrs.is_empty() => {
                return self.literal(&it.lit, true, hint, loc);
            }
            (UnOp::Neg(_), _) => ("-", ExprKind::Neg),
            (UnOp::Not(_), _) => ("!", ExprKind::Not),
            _ => return refuse(loc, "this operator is not supported", MOVE_IT_OUT),
        };
        let operand = self.expr(&syntax.expr, hint)?;
        let operation = match name {
            "-" => Operation::new("ops::Neg", "neg"),
            _ => Operation::new("ops::Not", "not"),
        };
        if let Some(found) = Overloads(self).find(&operation, std::slice::from_ref(&operand.ty)) {
            return Overloads(self).operator(found, vec![(operand, &syntax.expr)], loc.first, loc);
        }
        let operand = self.scalar(operand);
        if let Some(hint) = hint.filter(|hint| self.is_free(&operand.ty) && self.is_scalar(hint)) {
            self.try_unify(&operand.ty, hint);
        }
        if self.is_scalar(&operand.ty) {
            return Ok(Expr::new(operand.ty.clone(), loc, kind(operand.into())));
        }
        self.facts.push(Fact::Overloaded { loc: of_expr(&syntax.expr) });
        let ty = self.opaque_or_fresh(&operand.ty);
        Ok(self.unknown(name, vec![operand], ty, loc))
    }

    fn dereference(&mut self, syntax: &syn::Expr, loc: Loc) -> Checked<Expr> {
        let pointer = self.expr(syntax, None)?;
        match self.known(&pointer.ty) {
            Ty::Ref(..) | Ty::Box(_) | Ty::Raw(..) => Ok(self.deref(pointer).at(loc)),
            ty if Overloads(self).deref_target(&ty).is_some() => {
                self.facts.push(Fact::Operand { loc: of_expr(syntax), ty });
                Ok(Overloads(self).deref(pointer, loc.first)?.at(loc))
            }
            other => refuse(
                loc,
                format!(
                    "`*` on `{}` is not supported, as it may panic or alias",
                    self.show(&other)
                ),
                format!(
                    "if it is a reference, give it its type with `let`; otherwise {MOVE_IT_OUT}"
                ),
            ),
        }
    }

    pub(super) fn binary(&mut self, syntax: &syn::ExprBinary, loc: Loc) -> Checked<Expr> {
        let name = quote::ToTokens::to_token_stream(&syntax.op).to_string();
        let (operator, updates) = match operator(&syntax.op) {
            Some(Operator::Logical(kind)) => {
                let (left, right) = (
                    self.expr_as(&syntax.left, &Ty::Bool)?,
                    self.expr_as(&syntax.right, &Ty::Bool)?,
                );
                return Ok(Expr::new(Ty::Bool, loc, kind(left.into(), right.into())));
            }
            Some(Operator::Compare(comparison)) => {
                return self.comparison(comparison, syntax, loc);
            }
            Some(Operator::Arithmetic(operator)) => (operator, false),
            Some(Operator::Update(operator)) => (operator, true),
            None => return refuse(loc, "this operator is not supported", MOVE_IT_OUT),
        };
        let (mut left, right) = (self.expr(&syntax.left, None)?, self.expr(&syntax.right, None)?);
        let first = if updates {
            Ty::reference(Mutability::Mutable, left.ty.clone())
        } else {
            left.ty.clone()
        };
        if updates {
            Overloads(self).make_mutable(&mut left)?;
            // A built-in `+=` evaluates its right side first.
            if self.is_scalar(&left.ty) && self.is_scalar(&right.ty) {
                self.late_writes.retain(|it| it.loc.first != of_expr(&syntax.left).first);
            }
        }
        let operation = Operation::arithmetic(operator, updates);
        if let Some(found) = Overloads(self).find(&operation, &[first, right.ty.clone()]) {
            let operands = vec![(left, &*syntax.left), (right, &*syntax.right)];
            return Overloads(self).operator(found, operands, Loc::of(&syntax.op).first, loc);
        }
        if updates
            && self.pointee(&right.ty).is_some()
            && self.is_scalar(&left.ty)
            && !matches!(left.kind, ExprKind::Local(_))
        {
            let message =
                format!("`{name}` with a reference evaluates its operands in another order");
            return refuse(right.loc, message, "put `*` before this operand");
        }
        let is_read_late = !updates && self.pointee(&left.ty).is_some() && !right.only_reads();
        let was_reference = [&left, &right].map(|it| matches!(self.shallow(&it.ty), Ty::Ref(..)));
        let (left, right) = (if updates { left } else { self.scalar(left) }, self.scalar(right));
        let is_builtin = if matches!(operator, Arithmetic::Shl | Arithmetic::Shr) {
            self.is_integer(&left.ty) && self.is_integer(&right.ty)
        } else {
            let diverges = self.is_scalar(&left.ty) && right.ty == Ty::Never;
            diverges
                || (self.is_scalar(&left.ty) || self.is_scalar(&right.ty))
                    && self.try_unify(&left.ty, &right.ty)
        };
        if !is_builtin
            && self.is_scalar(&left.ty)
            && (self.is_scalar(&right.ty) || self.is_free(&right.ty))
        {
            return self.mismatch(&right.ty, &left.ty, right.loc);
        }
        for (operand, syntax) in [(&left, &syntax.left), (&right, &syntax.right)] {
            if !is_builtin && !self.is_scalar(&operand.ty) {
                self.facts.push(Fact::Overloaded { loc: of_expr(syntax) });
            }
        }
        Ok(match (is_builtin, updates) {
            (true, true) => {
                Expr::new(Ty::UNIT, loc, ExprKind::Update(operator, left.into(), right.into()))
            }
            // In `&a + b`, the operator follows the reference once `b` has run.
            (true, false) if is_read_late && right.ty != Ty::Never => {
                self.with([left.borrow(Mutability::Shared), right], loc, |me, [left, right]| {
                    let left = me.deref(left);
                    let ty = left.ty.clone();
                    Ok(Expr::new(
                        ty,
                        loc,
                        ExprKind::Arithmetic(operator, left.into(), right.into()),
                    ))
                })?
            }
            (true, false) => Expr::new(
                left.ty.clone(),
                loc,
                ExprKind::Arithmetic(operator, left.into(), right.into()),
            ),
            (false, true) => {
                let right = self.as_written(right, was_reference[1]);
                self.unknown_update(&name, left, right, loc)?
            }
            (false, false) => {
                let ty = self.opaque_or_fresh(&left.ty);
                let left = self.as_written(left, was_reference[0] || is_read_late);
                let right = self.as_written(right, was_reference[1]);
                self.unknown(&name, vec![left, right], ty, loc)
            }
        })
    }

    /// Whether this is the built-in comparison is settled once all types are known.
    fn comparison(
        &mut self,
        comparison: Comparison,
        syntax: &syn::ExprBinary,
        loc: Loc,
    ) -> Checked<Expr> {
        let (left, right, written) = self.compared(&syntax.left, &syntax.right, comparison)?;
        let by_reference = matches!(self.shallow(&written[0]), Ty::Ref(..));
        if let Some(call) =
            Overloads(self).comparison(comparison, [&left, &right], syntax, written)?
        {
            return Ok(call);
        }
        let comparison = left.compare(comparison, right, loc);
        Ok(if by_reference { borrow_operands(comparison) } else { comparison })
    }

    /// The operands of a comparison without their references, and their types with them.
    pub(super) fn compared(
        &mut self,
        left: &syn::Expr,
        right: &syn::Expr,
        comparison: Comparison,
    ) -> Checked<(Expr, Expr, [Ty; 2])> {
        let mut left = self.expr(left, None)?;
        let mut right = self.expr(right, Some(&left.ty))?;
        if let Ty::Raw(..) = self.shallow(&left.ty) {
            right = self.coerce(right, &left.ty)?;
        }
        let written = [left.ty.clone(), right.ty.clone()];
        let is_equality = matches!(comparison, Comparison::Eq | Comparison::Ne);
        // std does not order a `&mut T` and a `&T`, so the user's code may do that in any way.
        while let (Ty::Ref(one, target), Ty::Ref(other, _)) =
            (self.shallow(&left.ty), self.shallow(&right.ty))
            && (one == other || is_equality || self.is_scalar(&target))
        {
            (left, right) = (self.referent(left), self.referent(right));
        }
        if right.ty != Ty::Never {
            self.try_unify(&left.ty, &right.ty);
        }
        Ok((left, right, written))
    }

    pub(super) fn cast(&mut self, syntax: &syn::ExprCast, loc: Loc) -> Checked<Expr> {
        let (target, facts) = (self.written(&syntax.ty)?, self.facts.len());
        let operand = match innermost(&syntax.expr) {
            // The cast gives such a literal its type, and a witness around it would prevent that.
            syn::Expr::Lit(_) if !self.is_free(&target) => {
                let operand = self.expr(&syntax.expr, Some(&target))?;
                self.facts.truncate(facts);
                operand
            }
            inner => {
                let operand = self.expr(&syntax.expr, None)?;
                let has_branches = matches!(
                    inner,
                    syn::Expr::Block(_)
                        | syn::Expr::Unsafe(_)
                        | syn::Expr::If(_)
                        | syn::Expr::Match(_)
                        | syn::Expr::Loop(_)
                        | syn::Expr::Group(_)
                        | syn::Expr::Lit(_)
                );
                if has_branches && self.is_integer_variable(&operand.ty) {
                    let message = "the type of the numbers under this cast is not certain";
                    return refuse(loc, message, "give them a suffix, as in `1_u32`");
                }
                operand
            }
        };
        match (self.shallow(&operand.ty), self.shallow(&target)) {
            (from @ Ty::Ref(..), to)
                if self.resolved(&from) == self.resolved(&to)
                    && !self
                        .resolved(&to)
                        .contains(&|it| matches!(it, Ty::Opaque(..) | Ty::Infer(_))) =>
            {
                Ok(self.reborrow(operand).at(loc))
            }
            (Ty::Ref(_, from), Ty::Raw(_, to)) => {
                self.try_unify(&from, &to);
                Ok(self.reborrow(operand).cast(target).at(loc))
            }
            (from @ Ty::Raw(Mutability::Mutable, _), Ty::Raw(Mutability::Mutable, to))
                if super::raw::is_retyped(self, &operand, &from, &to) =>
            {
                Ok(Expr::builtin(target, loc, Builtin::Raw(Raw::Retype), vec![operand]))
            }
            (from @ (Ty::Raw(..) | Ty::Infer(_)), Ty::Raw(_, to)) => {
                from.children().into_iter().for_each(|from| _ = self.try_unify(from, &to));
                let operand_loc = of_expr(&syntax.expr);
                self.facts.push(Fact::PointerCast { operand: operand_loc, loc, target: *to });
                Ok(operand.cast(target).at(loc))
            }
            (Ty::Opaque(..), Ty::Int(_) | Ty::Opaque(..)) => {
                Ok(self.unknown("as", vec![operand], target, loc))
            }
            (_, Ty::Opaque(..)) if self.is_scalar(&operand.ty) => {
                Ok(self.unknown("as", vec![operand], target, loc))
            }
            _ => Ok(operand.cast(target).at(loc)),
        }
    }

    /// Operators read through one shared reference to an integer or `bool`.
    fn scalar(&self, operand: Expr) -> Expr {
        match self.shallow(&operand.ty) {
            Ty::Ref(Mutability::Shared, inner) if self.is_scalar(&inner) => self.deref(operand),
            _ => operand,
        }
    }

    /// Undoes [`Self::scalar`], since the user's operator gets the reference itself.
    fn as_written(&self, operand: Expr, was_reference: bool) -> Expr {
        match was_reference && self.is_scalar(&operand.ty) {
            true => operand.borrow(Mutability::Shared),
            false => operand,
        }
    }

    fn opaque_or_fresh(&mut self, ty: &Ty) -> Ty {
        match self.shallow(ty) {
            Ty::Opaque(..) => Ty::opaque("_"),
            _ => self.fresh(),
        }
    }
}

/// Makes a comparison hold a reference to its left operand while the right one runs, as
/// `PartialEq::eq(&left, &right)` does.
pub fn borrow_operands(mut comparison: Expr) -> Expr {
    if let ExprKind::Compare(_, left, right) = &mut comparison.kind
        && !right.only_reads()
        && right.ty != Ty::Never
    {
        for operand in [left, right] {
            let value = std::mem::replace(&mut **operand, Expr::unit(comparison.loc));
            **operand = value.borrow(Mutability::Shared);
        }
    }
    comparison
}

/// What stands under parentheses, `-` and `!`, which all pass an expectation on.
fn innermost(syntax: &syn::Expr) -> &syn::Expr {
    match bare(syntax) {
        syn::Expr::Unary(unary) if !matches!(unary.op, UnOp::Deref(_)) => innermost(&unary.expr),
        other => other,
    }
}

fn operator(syntax: &BinOp) -> Option<Operator> {
    use Arithmetic::{Add, BitAnd, BitOr, BitXor, Div, Mul, Rem, Shl, Shr, Sub};
    Some(match syntax {
        BinOp::Add(_) => Operator::Arithmetic(Add),
        BinOp::Sub(_) => Operator::Arithmetic(Sub),
        BinOp::Mul(_) => Operator::Arithmetic(Mul),
        BinOp::Div(_) => Operator::Arithmetic(Div),
        BinOp::Rem(_) => Operator::Arithmetic(Rem),
        BinOp::BitAnd(_) => Operator::Arithmetic(BitAnd),
        BinOp::BitOr(_) => Operator::Arithmetic(BitOr),
        BinOp::BitXor(_) => Operator::Arithmetic(BitXor),
        BinOp::Shl(_) => Operator::Arithmetic(Shl),
        BinOp::Shr(_) => Operator::Arithmetic(Shr),
        BinOp::AddAssign(_) => Operator::Update(Add),
        BinOp::SubAssign(_) => Operator::Update(Sub),
        BinOp::MulAssign(_) => Operator::Update(Mul),
        BinOp::DivAssign(_) => Operator::Update(Div),
        BinOp::RemAssign(_) => Operator::Update(Rem),
        BinOp::BitAndAssign(_) => Operator::Update(BitAnd),
        BinOp::BitOrAssign(_) => Operator::Update(BitOr),
        BinOp::BitXorAssign(_) => Operator::Update(BitXor),
        BinOp::ShlAssign(_) => Operator::Update(Shl),
        BinOp::ShrAssign(_) => Operator::Update(Shr),
        BinOp::Eq(_) => Operator::Compare(Comparison::Eq),
        BinOp::Ne(_) => Operator::Compare(Comparison::Ne),
        BinOp::Lt(_) => Operator::Compare(Comparison::Lt),
        BinOp::Le(_) => Operator::Compare(Comparison::Le),
        BinOp::Gt(_) => Operator::Compare(Comparison::Gt),
        BinOp::Ge(_) => Operator::Compare(Comparison::Ge),
        BinOp::And(_) => Operator::Logical(ExprKind::And),
        BinOp::Or(_) => Operator::Logical(ExprKind::Or),
        _ => return None,
    })
}
