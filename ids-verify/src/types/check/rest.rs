//! Struct update syntax. `Point { x, ..base }` evaluates `x`, then `base`, and then moves or copies the
//! other fields out of that, as `match base { Point { y, .. } => Point { x, y } }` does.

use super::Checker;
use super::build::bind_operands;
use crate::source::Loc;
use crate::types::tree::{Expr, ExprKind, Pattern, PatternKind};
use crate::types::{Checked, Ty};

/// A struct of the type `ty` with the `given` fields, and all others from `base`.
pub fn with_rest(
    checker: &mut Checker,
    (ty, loc): (Ty, Loc),
    given: Vec<(usize, Expr)>,
    base: &syn::Expr,
) -> Checked<Expr> {
    let base = checker.expr(base, Some(&ty))?;
    checker.unify(&base.ty, &ty, base.loc)?;
    let (indices, values): (Vec<_>, Vec<_>) = given.into_iter().unzip();
    let (scrutinee, pattern, locals) = bind_operands(checker, values, loc);
    let (mut fields, mut taken): (Vec<_>, _) = (indices.into_iter().zip(locals).collect(), vec![]);
    for (index, (_, field)) in checker.fields(&ty, 0).into_iter().enumerate() {
        if fields.iter().all(|(known, _)| *known != index) {
            let (pattern, value) = checker.binder(&field, None, base.loc);
            taken.push((index, pattern));
            fields.push((index, value));
        }
    }
    let kind = PatternKind::Construct { variant: 0, fields: taken };
    let rest = Pattern { ty: ty.clone(), loc: base.loc, kind };
    let whole = Expr::new(ty, loc, ExprKind::Construct { variant: 0, fields });
    Ok(scrutinee.matching(vec![(pattern, base.matching(vec![(rest, whole)], loc))], loc))
}
