//! The functions of `ManuallyDrop`.
//!
//! In a run whose specifications ask `is_init()` of one, the type is a built-in struct with one
//! field, which `*` leads to. In any other it is opaque and these functions are unknown calls, but
//! for a `ManuallyDrop::new(owner)`: no unknown call may get an owner, so that makes the struct too.

use super::Checker;
use super::call::{Argument, Call};
use super::unknown::is_literal;
use crate::source::Loc;
use crate::types::tree::{Builtin, Expr, Manual};
use crate::types::{AdtId, Checked, Mutability, Route, Ty};

/// The operation that `owner::name` is, if it is one of these.
pub fn operation(owner: &Ty, name: &str) -> Option<Manual> {
    match name {
        _ if owner.manual_contents().is_none() && !owner.is_opaque_manual() => None,
        "new" => Some(Manual::New),
        "into_inner" => Some(Manual::Into),
        "take" => Some(Manual::Take),
        "drop" => Some(Manual::Drop),
        _ => None,
    }
}

/// `written` is the function's path, at `loc`.
pub fn call(
    checker: &mut Checker,
    (owner, op): (&Ty, Manual),
    (written, loc): (Route, Loc),
    mut call: Call,
) -> Checked<Expr> {
    let contents = owner.children().first().map_or_else(|| checker.fresh(), |it| (*it).clone());
    if owner.is_opaque_manual() {
        let (Some(written), true) = (written.parent(), is_followed(checker, op, &mut call)?) else {
            return checker.library_associated(owner, call);
        };
        checker.named(loc, written, Route::core(Ty::MANUALLY_DROP));
    }
    let whole = Ty::Adt(AdtId::MANUALLY_DROP, vec![contents.clone()]);
    let (param, result) = match op {
        Manual::New => (contents, whole),
        Manual::Into => (whole, contents),
        Manual::Take => (Ty::reference(Mutability::Mutable, whole), contents),
        Manual::Drop => (Ty::reference(Mutability::Mutable, whole), Ty::UNIT),
    };
    let args = checker.arguments(&mut call, &[param], &result)?;
    call.end().map(|()| Expr::builtin(result, call.loc, Builtin::Manual(op), args))
}

/// Whether a call on the opaque type is modelled all the same. This checks its argument.
fn is_followed(checker: &mut Checker, op: Manual, call: &mut Call) -> Checked<bool> {
    let argument = call.next()?;
    if matches!(argument, Argument::Written(syntax) if is_literal(syntax)) {
        call.args.push_front(argument);
        return Ok(false);
    }
    let value = checker.operand(argument, None)?;
    let (ty, program) = (checker.resolved(&value.ty), checker.program);
    call.args.push_front(Argument::Checked(value.into()));
    Ok(match op {
        Manual::New => program.reaches_structure(&ty) || program.needs_drop(&ty),
        _ => ty.without_references().manual_contents().is_some(),
    })
}
