//! The constant arguments that a call leaves to inference.
//!
//! A contract holds for the `N` that rustc passes, so the verifier's `N` must come from a type that
//! rustc confirms. The arguments of an opaque type, as in `Buffer<N>`, are not confirmed.

use super::Checker;
use crate::source::Loc;
use crate::types::generics::unknown_constant;
use crate::types::tree::Expr;
use crate::types::{Checked, Function, Signature, Ty};

/// The constant parameters of a callee that neither its path nor its receiver has fixed.
pub fn left_to_inference(checker: &Checker, callee: &Function, generics: &[Ty]) -> Vec<Ty> {
    let params = callee.scope.generics.iter().zip(generics).zip(0..);
    let open = params.filter(|((param, ty), _)| param.constant.is_some() && checker.is_free(ty));
    open.map(|(_, index)| Ty::Param(index)).collect()
}

/// Checks that an argument or the result shows each of the `inferred` parameters. `inputs` are the
/// types that are due for the `args`.
pub fn check_inferred(
    checker: &Checker,
    signature: &Signature,
    inferred: &[Ty],
    (inputs, args): (&[Ty], &[Expr]),
    loc: Loc,
) -> Checked<()> {
    let is_evident = |constant: &Ty| {
        let mut passed = signature.params.iter().zip(inputs).zip(args);
        let is_in_params =
            signature.params.iter().any(|it| it.ty.contains(&|part| part == constant));
        passed.any(|((param, input), arg)| {
            shows(&param.ty, constant) && checker.resolved(input) == checker.resolved(&arg.ty)
        }) || !is_in_params && shows(&signature.result, constant)
    };
    if inferred.iter().all(is_evident) { Ok(()) } else { Err(unknown_constant(loc)) }
}

/// Whether confirming `ty` confirms the constant in it.
fn shows(ty: &Ty, constant: &Ty) -> bool {
    let is_hidden = matches!(ty, Ty::Opaque(..)) && ty.as_array().is_none();
    ty == constant || !is_hidden && ty.children().into_iter().any(|it| shows(it, constant))
}
