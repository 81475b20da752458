//! Unions. One is modelled as an enum with a variant for each field, whose tag says which field was
//! written last. No code can test that tag, so only a specification can show which field may be read.

use super::{Checker, inert, refuse};
use crate::source::Loc;
use crate::types::extent::member;
use crate::types::tree::{Expr, ExprKind};
use crate::types::{Checked, Route, Ty};

/// The variant that stands for a field, if `ty` is a union.
pub fn variant(checker: &Checker, ty: &Ty, field: &syn::Member) -> Option<usize> {
    let Ty::Adt(id, _) = checker.shallow(ty) else { return None };
    checker.program.adt(id).variant_for(&member(field).0)
}

/// `Union { field: value }`. `None` for any other literal.
pub fn literal(
    checker: &mut Checker,
    syntax: &syn::ExprStruct,
    hint: Option<&Ty>,
    loc: Loc,
) -> Checked<Option<Expr>> {
    let is_possible = syntax.qself.is_none() && checker.program.adts.iter().any(|it| it.is_union);
    let (Some(field), true) = (syntax.fields.first(), is_possible) else { return Ok(None) };
    let (facts, length) = (checker.facts.len(), Route::of(&syntax.path).segments.len());
    let ty = checker.prefix(&syntax.path, length).ok().flatten();
    let Some((variant, ty)) = ty.and_then(|ty| Some((variant(checker, &ty, &field.member)?, ty)))
    else {
        checker.facts.truncate(facts);
        return Ok(None);
    };
    inert(&field.attrs)?;
    let (_, due) = checker.member(&ty, variant, &field.member, true)?;
    let expected = checker.expected_inputs(std::slice::from_ref(&due), &ty, hint).remove(0);
    let value = checker.expr(&field.expr, Some(&expected))?;
    let value = checker.towards(value, Some(&expected));
    let value = checker.coerce(value, &due)?;
    if field.colon_token.is_none() {
        checker.shorthand(&ty, variant, 0, member(&field.member).1);
    }
    Ok(Some(Expr::construct(ty, loc, variant, vec![value])))
}

/// The operands of an assignment. `union.field = value` replaces the whole union, and drops nothing.
pub fn assigned(checker: &Checker, place: Expr, value: Expr) -> Checked<(Expr, Expr)> {
    let program = checker.program;
    match place.kind {
        ExprKind::Field(union, variant) if checker.shallow(&union.ty).is_union(program) => {
            let ty = checker.shallow(&union.ty);
            if program.has_drop(&ty) {
                let message = "a write to a field of a union with a `Drop` is not supported";
                return refuse(place.loc, message, "implement `Drop` on a struct around it");
            }
            let loc = value.loc;
            Ok((*union, Expr::construct(ty, loc, variant, vec![value])))
        }
        _ => Ok((place, value)),
    }
}
