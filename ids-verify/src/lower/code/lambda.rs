//! Closures that `inline` functions call. Each has a type of its own, by which a call finds its body.
//! No other code may get a value of that type, so these calls are the only ones.

use super::{Frame, Lowerer};
use crate::lower::Lowering;
use crate::lower::memory::Val;
use crate::types::Ty;
use crate::types::tree::{CALL_CLOSURE, Expr, ExprKind, Lambda};

const HANDED_ON: &str = "this hands on a closure that is run in place";
const HELP: &str = "let the `inline` function only call it, or write the types of its parameters";

pub(super) fn make_lambda<'p>(
    lowerer: &mut Lowerer<'p>,
    lambda: &'p Lambda,
    ty: &Ty,
) -> Lowering<Val> {
    // It would take the value now, and a later argument could assign the variable again.
    if matches!(&lambda.body.kind, ExprKind::Closure { captures, .. } if !captures.is_empty()) {
        return lowerer
            .unsupported("this closure takes over a variable", "let it borrow the variable");
    }
    lowerer.frame().lambdas.insert(ty.clone(), lambda);
    lowerer.arbitrary(ty, "closure", false)
}

/// A function with a contract could run the closure unseen, even if it is only a `drop`.
pub(super) fn refuse_lambdas(lowerer: &Lowerer, generics: &[Ty]) -> Lowering<()> {
    match generics.iter().any(|ty| ty.contains(&Ty::is_closure)) {
        true => lowerer.unsupported(HANDED_ON, HELP),
        false => Ok(()),
    }
}

/// Runs `expr` if it is a call of such a closure, and refuses it if it hands one to other code.
/// `types` and `args` are its operands.
pub(super) fn call_lambda(
    lowerer: &mut Lowerer,
    expr: &Expr,
    types: &[Ty],
    args: &[Val],
) -> Lowering<Option<Val>> {
    let is_foreign = match &expr.kind {
        ExprKind::Call { callee, .. } => !lowerer.program.function(*callee).mode().inline,
        ExprKind::Unknown { .. } | ExprKind::Builtin(..) | ExprKind::Panic { .. } => true,
        ExprKind::Arbitrary => true,
        _ => false,
    };
    // rustc may have coerced the closure to a function pointer, of which other code has more.
    if is_foreign && lowerer.concrete(&expr.ty).contains(&Ty::is_closure) {
        return lowerer.unsupported("this may be another function than the closure", HELP);
    }
    if !is_foreign || !types.iter().any(|ty| ty.contains(&Ty::is_closure)) {
        return Ok(None);
    }
    let is_call = matches!(&expr.kind, ExprKind::Unknown { name, .. } if name == CALL_CLOSURE);
    let mut frames = lowerer.flow.frames.iter().rev().filter(|_| is_call);
    let made = frames.find_map(|it| Some((it, *it.lambdas.get(types[0].without_references())?)));
    let Some((maker, lambda)) = made.filter(|(_, it)| it.params.len() + 1 == args.len()) else {
        return lowerer.unsupported(HANDED_ON, HELP);
    };
    if lowerer.flow.frames.len() > super::MAX_INLINING {
        return lowerer.unsupported("closures call each other too deeply here", HELP);
    }
    let (frame, expected) = (Frame::clone(maker), lowerer.concrete(&expr.ty));
    lowerer.flow.frames.push(frame);
    let ty = lowerer.concrete(&lambda.body.ty);
    if ty != expected {
        return lowerer.unsupported("the result of this closure has an unexpected type", HELP);
    }
    let result = lowerer.storage_for(&ty, "result")?;
    lowerer.scoped(|this| {
        for ((param, ty), arg) in lambda.params.iter().zip(&types[1..]).zip(&args[1..]) {
            let place = this.declare_local(*param, None)?;
            if place.ty != *ty {
                let help = "pass it a variable of the type that its bound names";
                return this.unsupported("an argument of this closure needs a coercion", help);
            }
            this.write(&place, arg)?;
        }
        this.value_into(&lambda.body, &result)
    })?;
    lowerer.flow.frames.pop();
    Ok(Some(result))
}
