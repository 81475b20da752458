//! `T::default()` and `T::clone(..)`, whose meaning depends on what `T` turns out to be.

use ids_syntax::ast::Role;

use super::super::call::Call;
use super::super::{Checker, refuse};
use super::expand::Expansion;
use super::lookup;
use crate::source::Loc;
use crate::types::tree::{Builtin, Expr, ExprKind, Vector};
use crate::types::{Checked, Function, Ty};

pub const DEFAULT: &str = "default::Default";

/// A modelled default, else that of an annotated `impl`, else an unknown call.
pub fn default(checker: &mut Checker, ty: &Ty, loc: Loc) -> Checked<Expr> {
    fn owner(function: &Function) -> Option<&Ty> {
        let implemented = function.implements.as_ref()?.def.in_std()?;
        function.scope.self_ty.as_ref().filter(|_| implemented == DEFAULT)
    }
    let ty = checker.shallow(ty);
    if let Some(value) = standard_default(checker, &ty, loc)? {
        return Ok(value);
    }
    match checker.find_method("default", loc.last, loc, owner, &ty)? {
        Some((callee, generics)) => {
            let (args, ghost_args) = (Vec::new(), Vec::new());
            Ok(Expr::new(ty, loc, ExprKind::Call { callee, generics, args, ghost_args }))
        }
        None if matches!(ty, Ty::Opaque(..) | Ty::Param(_) | Ty::Infer(_)) => {
            Ok(checker.unknown("Default::default", Vec::new(), ty, loc))
        }
        None => refuse(
            loc,
            format!("the verifier does not know the default value of `{}`", checker.show(&ty)),
            "write the value out, or implement `Default` under `#[fwyb]`",
        ),
    }
}

/// The default of a type in `models/default.rs`, or of a tuple or a deriving struct of such types.
pub fn standard_default(checker: &mut Checker, ty: &Ty, loc: Loc) -> Checked<Option<Expr>> {
    if let Ty::Tuple(types) = checker.shallow(ty) {
        let fields = types.iter().map(|ty| standard_default(checker, ty, loc));
        return Ok(fields.collect::<Checked<Option<_>>>()?.map(|it| Expr::tuple(loc, it)));
    }
    if let ty @ Ty::Adt(id, _) = checker.shallow(ty)
        && let adt = checker.program.adt(id)
        && adt.derives.default
        && (adt.role == Role::Plain && !adt.is_enum && !adt.is_boxed)
        // With parameters, the derive would hold only for some arguments.
        && (adt.scope.generics.is_empty() && adt.refusal.is_none())
        && checker.hinted_methods(&ty, "default").next().is_none()
    {
        let fields = adt.fields().map(|field| standard_default(checker, &field.ty, loc));
        let fields = fields.collect::<Checked<Option<Vec<_>>>>()?;
        return Ok(fields.map(|fields| Expr::construct(ty, loc, 0, fields)));
    }
    let Some(model) = lookup::associated(checker, ty, "default") else {
        let ty = checker.resolved(ty);
        let is_vec = ty.is_vec() && checker.program.vector_of(&ty).is_some();
        return Ok(is_vec.then(|| Expr::builtin(ty, loc, Builtin::Vector(Vector::List), vec![])));
    };
    let call = Call::checked(&model.name, Vec::new(), loc);
    Expansion::call(checker, model, Some(ty), call).map(|(value, _)| Some(value))
}

/// A copy where `clone` is known to be one, else an unknown call.
pub fn clone(checker: &mut Checker, ty: &Ty, reference: Expr, loc: Loc) -> Expr {
    match lookup::clones_by_copy(checker, ty) {
        true => checker.referent(reference),
        false => checker.unknown("clone", vec![reference], ty.clone(), loc),
    }
}
