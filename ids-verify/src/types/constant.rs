//! `#[intrinsic]` constants, which are typed when first asked for and folded to their values.

use std::cell::{Cell, OnceCell};

use num_bigint::BigInt;
use num_integer::Integer;
use num_traits::{ToPrimitive, Zero};

use super::check::Checker;
use super::evidence::Fact;
use super::index::Visibility;
use super::tree::{Arithmetic, Builtin, Expr, ExprKind};
use super::{Checked, IntTy, Program, Scope, Ty};
use crate::source::Loc;
use crate::verdict::Refusal;

pub struct Constant {
    pub name: String,
    /// The place of its name.
    pub loc: Loc,
    pub scope: Scope,
    pub syntax: syn::ItemConst,
    /// What was concluded about the `impl` block around it.
    header: Vec<Fact>,
    value: OnceCell<Checked<(Expr, Vec<Fact>)>>,
    in_progress: Cell<bool>,
}

impl Constant {
    pub(super) fn new(syntax: syn::ItemConst, scope: Scope, header: Vec<Fact>) -> Constant {
        Constant {
            name: super::extent::name(&syntax.ident),
            loc: Loc::of(&syntax.ident),
            scope,
            syntax,
            header,
            value: OnceCell::new(),
            in_progress: Cell::new(false),
        }
    }

    /// `None` if it is refused, so that nothing relies on it.
    pub fn evidence(&self) -> Option<&[Fact]> {
        self.value.get()?.as_ref().ok().map(|(_, evidence)| evidence.as_slice())
    }
}

impl Program {
    /// A constant's value, as if it were written at `loc`.
    pub(super) fn constant_value(&self, index: usize, loc: Loc) -> Checked<Expr> {
        let constant = &self.constants[index];
        if constant.in_progress.replace(true) {
            return Err(unfoldable(loc));
        }
        let value = constant.value.get_or_init(|| {
            let (value, mut evidence) = Checker::constant(self, constant)?;
            evidence.extend(self.own_names(&constant.scope, &constant.name, constant.loc, false));
            evidence.extend(constant.header.iter().cloned());
            Ok((fold(&value, constant.loc)?, evidence))
        });
        constant.in_progress.set(false);
        fold(&value.as_ref().map_err(Refusal::clone)?.0, loc)
    }

    pub(super) fn associated_constant(
        &self,
        user: &Scope,
        owner: &Ty,
        name: &str,
        loc: Loc,
    ) -> Option<Checked<Expr>> {
        let number =
            |int, value| Some(Ok(Expr { ty: Ty::Int(int), loc, kind: ExprKind::Int(value) }));
        match (owner, name) {
            (Ty::Int(int), "MIN") => number(*int, int.least()),
            (Ty::Int(int), "MAX") => number(*int, int.range().1),
            (Ty::Int(int), "BITS") => number(self.int_named(user, "u32")?, int.bits.into()),
            (Ty::Adt(id, _), _) => {
                // Only an `impl` for all instances of the type is sure to be the one that is meant.
                let is_general = |scope: &Scope| {
                    let all = (0..scope.generics.len() as u32).map(Ty::Param).collect();
                    scope.self_ty == Some(Ty::Adt(*id, all))
                };
                let index = self.constants.iter().position(|it| {
                    let visibility = Visibility::of(&it.syntax.vis, &it.scope.module_id());
                    it.name == name
                        && is_general(&it.scope)
                        && visibility.reaches(user.unit, &user.module)
                })?;
                Some(self.constant_value(index, loc))
            }
            _ => None,
        }
    }
}

/// The value of a constant expression. rustc has already refused any that overflows.
fn fold(expr: &Expr, loc: Loc) -> Checked<Expr> {
    let number = |operand: &Expr| match fold(operand, loc)?.kind {
        ExprKind::Int(value) => Ok(value),
        ExprKind::Bool(value) => Ok(u8::from(value).into()),
        _ => Err(unfoldable(expr.loc)),
    };
    let kind = match (&expr.kind, &expr.ty) {
        (_, ty) if ty.contains(&|part| matches!(part, Ty::Param(_))) => {
            return Err(unfoldable(expr.loc));
        }
        (ExprKind::Int(_) | ExprKind::Bool(_) | ExprKind::Arbitrary, _)
        | (ExprKind::Builtin(Builtin::Null, _), _) => expr.kind.clone(),
        (ExprKind::Construct { variant, fields }, _) => {
            let fields = fields.iter().map(|(index, value)| Ok((*index, fold(value, loc)?)));
            ExprKind::Construct { variant: *variant, fields: fields.collect::<Checked<_>>()? }
        }
        (ExprKind::Cast(operand), Ty::Int(int)) => ExprKind::Int(wrap(number(operand)?, *int)),
        (ExprKind::Neg(operand), Ty::Int(_)) => ExprKind::Int(-number(operand)?),
        (ExprKind::Not(operand), Ty::Int(int)) => ExprKind::Int(wrap(!number(operand)?, *int)),
        (ExprKind::Arithmetic(operator, left, right), Ty::Int(int)) => {
            let value = apply(*operator, number(left)?, number(right)?);
            ExprKind::Int(wrap(value.ok_or_else(|| unfoldable(expr.loc))?, *int))
        }
        _ => return Err(unfoldable(expr.loc)),
    };
    Ok(Expr { ty: expr.ty.clone(), loc, kind })
}

pub(super) fn apply(operator: Arithmetic, left: BigInt, right: BigInt) -> Option<BigInt> {
    Some(match operator {
        Arithmetic::Div | Arithmetic::Rem if right.is_zero() => return None,
        Arithmetic::Add => left + right,
        Arithmetic::Sub => left - right,
        Arithmetic::Mul => left * right,
        Arithmetic::Div => left / right,
        Arithmetic::Rem => left % right,
        Arithmetic::BitAnd => left & right,
        Arithmetic::BitOr => left | right,
        Arithmetic::BitXor => left ^ right,
        Arithmetic::Shl => left << right.to_u8()?,
        Arithmetic::Shr => left >> right.to_u8()?,
    })
}

fn wrap(value: BigInt, int: IntTy) -> BigInt {
    let (least, _) = int.range();
    (value - &least).mod_floor(&(BigInt::from(1) << int.bits)) + least
}

fn unfoldable(loc: Loc) -> Refusal {
    Refusal::unsupported(
        loc,
        "the value of this constant cannot be computed",
        "use only literals, other `#[intrinsic]` constants, integer operators and constructors",
    )
}
