//! A closure that is passed to an annotated function. Unless it is [run in place](super::super::lambda),
//! it is not read, so it can reach no node or owner.
//!
//! The callee's proof holds for each closure, and what this one may change is unknown afterwards.

use quote::ToTokens;

use super::super::Checker;
use super::super::call::{Argument, Call};
use super::super::loops::bare;
use super::must_be_proved;
use super::scan::Scan;
use crate::source::Loc;
use crate::types::evidence::{Fact, is_spellable};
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
        let Some((inputs, result)) = bound else { continue };
        let inputs: Vec<Ty> = inputs.iter().map(|ty| ty.substitute(generics)).collect();
        if !needs_contract(checker, function, signature, generics)
            && !is_simple(checker, function, generics, closure, &inputs)
        {
            continue;
        }
        // The callee could give the closure back, and its changes would come later.
        let is_used_up = !signature.result.contains(&|part| *part == param.ty)
            && signature
                .params
                .iter()
                .filter(|it| it.ty.contains(&|part| *part == param.ty))
                .count()
                == 1;
        checker.unread.passed.insert(of_expr(bare(syntax)), is_used_up);
        if function.mode().inline && is_used_up && matches!(param.ty, Ty::Param(_)) {
            let bound = (inputs.clone(), result.substitute(generics));
            checker.inlined.insert(of_expr(bare(syntax)), bound);
        }
        let untyped =
            closure.inputs.iter().zip(inputs).filter(|it| !matches!(it.0, syn::Pat::Type(_)));
        checker.facts.extend(
            untyped.map(|(pattern, ty)| Fact::ClosureParameter { loc: Loc::of(pattern), ty }),
        );
    }
}

/// Whether a call of this function could not be left unread as a whole.
fn needs_contract(
    checker: &Checker,
    function: &Function,
    signature: &Signature,
    generics: &[Ty],
) -> bool {
    let mut types = signature.params.iter().map(|it| &it.ty).chain([&signature.result]);
    let reaches =
        |ty: &Ty| checker.program.reaches_structure(&checker.resolved(&ty.substitute(generics)));
    must_be_proved(function) || types.any(reaches)
}

/// Whether the callee's contract is sure to apply: all types are known and can be written, and
/// neither a type argument nor a captured variable holds a reference.
fn is_simple(
    checker: &Checker,
    function: &Function,
    generics: &[Ty],
    closure: &syn::ExprClosure,
    inputs: &[Ty],
) -> bool {
    let program = checker.program;
    let is_known = |ty: &Ty| {
        let ty = checker.resolved(ty);
        is_spellable(&ty)
            && !ty
                .contains(&|it| checker.is_free(it) || matches!(it, Ty::Opaque(..) | Ty::Param(_)))
    };
    let is_owned = |ty: &Ty| !crate::types::has_any_reference(program, &checker.resolved(ty));
    let is_closure =
        |index| program.traits().closure_signature(&function.scope, &Ty::Param(index)).is_some();
    let mentions = Scan::of(closure.to_token_stream()).mentions;
    let mut captured = mentions.iter().filter_map(|it| checker.local_named(&it.name));
    inputs.iter().all(is_known)
        && (0..).zip(generics).all(|(index, ty)| is_closure(index) || is_known(ty) && is_owned(ty))
        && captured.all(|local| is_owned(&checker.locals[local.0 as usize].ty))
}

/// Splits the call that makes a closure in two: one that changes all that it captures mutably, and
/// one that gives its value. The borrow checker keeps other code from those variables in between.
pub fn with_early_writes(mut made: Expr) -> Expr {
    let (ty, loc) = (made.ty.clone(), made.loc);
    let writes = Expr { ty: Ty::UNIT, ..made.clone() };
    if let ExprKind::Unknown { args, .. } = &mut made.kind {
        for arg in args {
            if let ExprKind::Borrow(Mutability::Mutable, place) = &arg.kind {
                *arg = place.clone().borrow(Mutability::Shared);
            }
        }
    }
    let stmts = vec![Stmt { loc, kind: StmtKind::Expr(writes) }];
    Expr::new(ty, loc, ExprKind::Block(None, Block { stmts, tail: Some(made.into()) }))
}
