//! `place += value` and its kin on other types than integers and `bool`.
//!
//! On two floats, rustc evaluates the value and then the place. On all other types it calls
//! `add_assign(&mut place, value)`, which evaluates the place first. An opaque type may be a float
//! under another name, so there the order must not matter.

use super::{Checker, refuse};
use crate::source::Loc;
use crate::types::tree::{Expr, ExprKind};
use crate::types::{Checked, Mutability, Ty};

impl Checker<'_> {
    pub(super) fn unknown_update(
        &mut self,
        name: &str,
        place: Expr,
        value: Expr,
        loc: Loc,
    ) -> Checked<Expr> {
        let commutes = self.is_fixed(&place) || place.only_reads() && self.changes_nothing(&value);
        let (left, right) = (self.shallow(&place.ty), self.shallow(&value.ty));
        let call = |me: &mut Self, value| {
            me.unknown(name, vec![place.borrow(Mutability::Mutable), value], Ty::UNIT, loc)
        };
        if commutes || !may_be_float(&left) || !may_be_float(&right) {
            Ok(call(self, value))
        } else if is_float(&left) && is_float(&right) {
            self.with([value], loc, |me, [value]| Ok(call(me, value)))
        } else {
            let message = format!("the order of the operands of `{name}` depends on their types");
            refuse(value.loc, message, "compute this operand first, in a `let`")
        }
    }

    /// Whether a place is the same whenever it is evaluated, as `total` and `self.total` are.
    pub(super) fn is_fixed(&self, place: &Expr) -> bool {
        match &place.kind {
            ExprKind::Local(_) => true,
            ExprKind::Field(base, _) => self.is_fixed(base),
            ExprKind::Deref(pointer) => {
                matches!(pointer.kind, ExprKind::Local(id) if !self.locals[id.0 as usize].mutable)
            }
            _ => false,
        }
    }

    /// Whether a value only reads, or hands numbers to unannotated code, as `x * 2.0` does.
    fn changes_nothing(&self, value: &Expr) -> bool {
        let ExprKind::Unknown { args, .. } = &value.kind else { return value.only_reads() };
        let is_plain = |ty: &Ty| self.is_scalar(ty) || matches!(self.shallow(ty), Ty::Opaque(..));
        args.iter().all(|arg| is_plain(&arg.ty) && self.changes_nothing(arg))
    }
}

fn is_float(ty: &Ty) -> bool {
    matches!(ty, Ty::Opaque(name, _) if name == "f32" || name == "f64")
}

/// `!` counts, because it coerces to a float.
fn may_be_float(ty: &Ty) -> bool {
    match ty {
        Ty::Opaque(name, _) => name != "String",
        other => matches!(other, Ty::Infer(_) | Ty::Never),
    }
}
