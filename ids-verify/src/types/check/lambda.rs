//! A closure that is passed to an `inline` function. Its body is read, and runs where that function
//! calls it.

use super::Checker;
use crate::types::extent::of_expr;
use crate::types::tree::{Expr, ExprKind, Lambda};
use crate::types::{Checked, Ty};

/// Checks an expression with `unread`, unless it is such a closure and can be read. One whose
/// parameters all have written types is read only if it cannot be left unread.
pub fn or_in_place<'a>(
    checker: &mut Checker<'a>,
    syntax: &syn::Expr,
    unread: impl FnOnce(&mut Checker<'a>) -> Checked<Expr>,
) -> Checked<Expr> {
    let syn::Expr::Closure(closure) = syntax else { return unread(checker) };
    // A `move` closure has copies of its variables, which later arguments could leave behind.
    let bound = checker.inlined.remove(&of_expr(syntax)).filter(|_| closure.capture.is_none());
    let Some((inputs, result)) = bound else { return unread(checker) };
    let facts = checker.facts.len();
    let read = |checker: &mut Checker<'a>| {
        let loc = of_expr(syntax);
        let params: Vec<_> =
            inputs.iter().map(|ty| checker.new_local(None, ty.clone(), true)).collect();
        let inputs = params.iter().map(|local| checker.local(*local, loc)).collect();
        let body = checker.closure(closure, inputs, &result)?;
        runs_later(checker, &body);
        Ok(Expr::new(Ty::closure(loc), loc, ExprKind::Lambda(Lambda { params, body }.into())))
    };
    if closure.inputs.iter().all(|it| matches!(it, syn::Pat::Type(_))) {
        return unread(checker).or_else(|_| {
            checker.facts.truncate(facts);
            read(checker)
        });
    }
    read(checker).or_else(|refusal| {
        checker.facts.truncate(facts);
        unread(checker).map_err(|_| refusal)
    })
}

/// Notes that a closure is not called right where it is made. A function's name needs no note.
pub fn runs_later(checker: &mut Checker, applied: &Expr) {
    if let ExprKind::Closure { label, .. } = applied.kind {
        checker
            .closures
            .iter_mut()
            .filter(|it| it.label == label)
            .for_each(|it| it.runs_later = true);
    }
}
