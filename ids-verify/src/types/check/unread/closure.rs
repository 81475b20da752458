//! A closure that is passed to an annotated function. It is not read, so it can reach no node or
//! owner. The callee's proof holds for each closure, and what this one may change is unknown afterwards.

use super::super::Checker;
use super::super::call::{Argument, Call};
use super::super::loops::bare;
use crate::source::Loc;
use crate::types::evidence::Fact;
use crate::types::extent::of_expr;
use crate::types::tree::{Block, Expr, ExprKind, Stmt, StmtKind};
use crate::types::{Function, Mutability, Signature, Ty};

/// Lets each closure among the arguments of a call be left unread, with the parameter types that
/// the callee's bounds give it.
pub fn expect_closures(
    checker: &mut Checker,
    (function, signature): (&Function, &Signature),
    generics: &[Ty],
    call: &Call,
) {
    for (param, argument) in signature.params.iter().zip(&call.args) {
        let Argument::Written(syntax) = argument else { continue };
        let syn::Expr::Closure(closure) = bare(syntax) else { continue };
        let bound = checker.program.traits().closure_signature(&function.scope, &param.ty);
        let Some((inputs, _)) = bound else { continue };
        // The callee could give the closure back, and its changes would come later.
        let is_used_up = !signature.result.contains(&|part| *part == param.ty)
            && signature.params.iter().filter(|it| it.ty.contains(&|part| *part == param.ty)).count() == 1;
        checker.unread.passed.insert(of_expr(bare(syntax)), is_used_up);
        let untyped = closure.inputs.iter().zip(inputs).filter(|it| !matches!(it.0, syn::Pat::Type(_)));
        checker.facts.extend(untyped.map(|(pattern, ty)| Fact::ClosureParameter {
            loc: Loc::of(pattern),
            ty: ty.substitute(generics),
        }));
    }
}

/// Splits the call that makes a closure in two: one that changes all that it captures mutably, and
/// one that gives its value. The borrow checker keeps other code from those variables in between.
pub fn with_early_writes(mut made: Expr) -> Expr {
    let (ty, loc) = (made.ty.clone(), made.loc);
    let writes = Expr { ty: Ty::UNIT, ..made.clone() };
    if let ExprKind::Unknown { args, .. } = &mut made.kind {
        for arg in args {
            if let ExprKind::Borrow(Mutability::Mutable, place) = &arg.kind {
                *arg = shared(place);
            }
        }
    }
    let stmts = vec![Stmt { loc, kind: StmtKind::Expr(writes) }];
    Expr::new(ty, loc, ExprKind::Block(None, Block { stmts, tail: Some(made.into()) }))
}

fn shared(place: &Expr) -> Expr {
    place.clone().borrow(Mutability::Shared)
}
