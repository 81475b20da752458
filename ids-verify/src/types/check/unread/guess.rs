//! Guesses at the types of unread expressions, for rustc to confirm.

use syn::Expr as Syntax;

use super::super::Checker;
use crate::source::Loc;
use crate::types::evidence::Position;
use crate::types::extent::{member, name};
use crate::types::{Route, Ty};

/// A new type variable if nothing tells. `None` if a type that is written in it cannot be read.
pub fn result(checker: &mut Checker, syntax: &Syntax, position: Position) -> Option<Ty> {
    let guess = match syntax {
        _ if position != Position::Value => Some(Ty::UNIT),
        Syntax::Assign(_) => Some(Ty::UNIT),
        Syntax::Closure(_) | Syntax::Range(_) => Some(Ty::opaque("_")),
        Syntax::Field(it) => declared_field(checker, it),
        Syntax::Macro(it) => match Route::of(&it.mac.path).last() {
            "cfg" => Some(Ty::Bool),
            "format" => Some(Ty::opaque("String")),
            "vec" => Some(Ty::Opaque("Vec".into(), vec![checker.fresh()])),
            _ => None,
        },
        Syntax::MethodCall(it) => {
            let turbofish = checker.turbofish(it.turbofish.as_ref()).ok()?;
            consumer_result(checker, &name(&it.method), &turbofish)
        }
        _ => None,
    };
    Some(guess.unwrap_or_else(|| checker.fresh()))
}

/// The type that a method of `Iterator` gives, if its name or its type argument tells.
pub fn consumer_result(checker: &Checker, method: &str, turbofish: &[Ty]) -> Option<Ty> {
    match method {
        "all" | "any" => Some(Ty::Bool),
        "collect" | "product" | "sum" => turbofish.first().cloned(),
        "count" => Some(checker.int("usize")),
        "for_each" => Some(Ty::UNIT),
        "position" => Some(Ty::option(checker.int("usize"))),
        _ => None,
    }
}

/// The type of `variable.field`, if the source files show it to be an integer or a `bool`.
fn declared_field(checker: &Checker, syntax: &syn::ExprField) -> Option<Ty> {
    let Syntax::Path(base) = &*syntax.base else { return None };
    let local = checker.local_named(&name(base.path.get_ident()?))?;
    let whole = checker.resolved(&checker.locals[local.0 as usize].ty);
    let Ty::Opaque(path, _) = whole.without_references() else { return None };
    let key = (path.rsplit("::").next()?.to_owned(), member(&syntax.member).0);
    let written = checker.program.index.field_types.get(&key)?;
    let ty = checker.program.reader(Loc::default()).ty(checker.scope, written).ok()?;
    checker.is_scalar(&ty).then_some(ty)
}
