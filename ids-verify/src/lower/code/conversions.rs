//! `into` and `from`. In an `inline` function, the type arguments of each call decide which impl runs.

use super::{Lowerer, integers};
use crate::lower::Lowering;
use crate::lower::memory::Val;
use crate::types::tree::Expr;
use crate::types::{Conversion, Ty};

/// The value of `whole`, which converts `operand`.
pub(super) fn convert(
    lowerer: &mut Lowerer,
    [operand, whole]: [&Expr; 2],
    value: &Val,
) -> Lowering<Val> {
    let (from, to) = (lowerer.concrete(&operand.ty), lowerer.concrete(&whole.ty));
    let is_vague =
        |it: &Ty| matches!(it, Ty::Opaque(..) | Ty::HashMap(..) | Ty::Marker | Ty::Const(None));
    let conversion = Conversion::between(&operand.ty, &whole.ty)
        .or_else(|| Conversion::between(&from, &to).filter(|_| !from.contains(&is_vague)));
    match (conversion, &to) {
        (Some(Conversion::Identity | Conversion::Boxed), _) => Ok(value.clone()),
        (Some(Conversion::Some), _) => lowerer.construct(&to, 1, vec![value.clone()]),
        (Some(Conversion::Widening), Ty::Int(int)) => {
            Ok(Val::Leaf(integers::convert(lowerer, &from, value.leaf(), *int)))
        }
        _ => lowerer.unknown_call("into", false, &[from], std::slice::from_ref(value), &to),
    }
}
