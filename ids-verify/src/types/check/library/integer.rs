//! Integers and orderings.

use super::super::Checker;
use super::super::call::Call;
use super::unlisted;
use crate::types::tree::{Arithmetic, Builtin, Comparison, Expr, ExprKind, Pattern};
use crate::types::{AdtId, Checked, IntTy, Ty};

const ORDERING: Ty = Ty::Adt(AdtId::ORDERING, Vec::new());

impl Checker<'_> {
    pub(super) fn integer_method(&mut self, this: Expr, call: &mut Call) -> Checked<Expr> {
        let (loc, ty, name) = (call.loc, this.ty.clone(), call.name.clone());
        let zero = Expr::zero(ty.clone(), loc);
        match name.as_str() {
            "into" => return Ok(this.cast(self.fresh_integer())),
            "is_negative" => return Ok(this.compare(Comparison::Lt, zero, loc)),
            "is_positive" => return Ok(this.compare(Comparison::Gt, zero, loc)),
            "abs_diff" => return self.distance(this, call),
            "abs" => {
                return self.with([this], loc, |_, [value]| {
                    let negated = Expr::new(ty, loc, ExprKind::Neg(value.clone().into()));
                    Ok(value.clone().compare(Comparison::Lt, zero, loc).choose(negated, value, loc))
                });
            }
            _ => {}
        }
        let Some((mode, operation)) = name.split_once('_') else { return unlisted(call) };
        let operator = match operation {
            "add" => Arithmetic::Add,
            "sub" | "neg" => Arithmetic::Sub,
            "mul" => Arithmetic::Mul,
            "div" => Arithmetic::Div,
            "rem" => Arithmetic::Rem,
            _ => return unlisted(call),
        };
        let args = if operation == "neg" {
            vec![zero, this]
        } else {
            vec![this, self.argument(call, &ty)?]
        };
        match mode {
            "checked" => Ok(Expr::builtin(Ty::option(ty), loc, Builtin::Checked(operator), args)),
            "wrapping" => Ok(Expr::builtin(ty, loc, Builtin::Wrapping(operator), args)),
            "saturating" => Ok(Expr::builtin(ty, loc, Builtin::Saturating(operator), args)),
            _ => unlisted(call),
        }
    }

    /// `abs_diff`. The difference fits the unsigned type, so it is exact modulo that type's size.
    fn distance(&mut self, this: Expr, call: &mut Call) -> Checked<Expr> {
        let Ty::Int(int) = self.shallow(&this.ty) else { return unlisted(call) };
        let (loc, other) = (call.loc, self.argument(call, &Ty::Int(int))?);
        let difference = |larger: &Expr, smaller: &Expr| {
            let args = vec![larger.clone(), smaller.clone()];
            let wrapped =
                Expr::builtin(Ty::Int(int), loc, Builtin::Wrapping(Arithmetic::Sub), args);
            wrapped.cast(Ty::Int(IntTy { signed: false, ..int }))
        };
        self.with([this, other], loc, |_, [left, right]| {
            let (down, up) = (difference(&left, &right), difference(&right, &left));
            Ok(left.compare(Comparison::Lt, right, loc).choose(up, down, loc))
        })
    }

    /// Only lossless conversions between integers exist, and they are casts.
    pub(super) fn integer_from(&mut self, ty: &Ty, call: &mut Call) -> Checked<Expr> {
        let value = self.operand(call.next()?, None)?;
        Ok(match self.is_scalar(&value.ty) {
            true => value.cast(ty.clone()),
            false => self.unknown("From::from", vec![value], ty.clone(), call.loc),
        })
    }

    pub(super) fn ordered_method(&mut self, this: Expr, call: &mut Call) -> Checked<Expr> {
        let (ty, builtin) = match call.name.as_str() {
            "cmp" => (ORDERING, Builtin::Cmp),
            "min" => (this.ty.clone(), Builtin::Min),
            "max" => (this.ty.clone(), Builtin::Max),
            _ => return unlisted(call),
        };
        let other = self.argument(call, &this.ty)?;
        Ok(Expr::builtin(ty, call.loc, builtin, vec![this, other]))
    }
}

pub fn ordering_method(this: Expr, call: &Call) -> Checked<Expr> {
    let loc = call.loc;
    let answers =
        |less, equal, greater| [less, equal, greater].map(|answer| Expr::bool(loc, answer));
    let answers = match call.name.as_str() {
        "is_lt" => answers(true, false, false),
        "is_le" => answers(true, true, false),
        "is_eq" => answers(false, true, false),
        "is_ne" => answers(true, false, true),
        "is_ge" => answers(false, true, true),
        "is_gt" => answers(false, false, true),
        "reverse" => [2, 1, 0].map(|variant| Expr::construct(ORDERING, loc, variant, Vec::new())),
        _ => return unlisted(call),
    };
    let patterns = (0..).map(|variant| Pattern::construct(ORDERING, loc, variant, Vec::new()));
    Ok(this.matching(patterns.zip(answers).collect(), loc))
}
