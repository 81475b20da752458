//! Guesses at the item types of iterators that have no model, for rustc to confirm.

use super::super::Checker;
use super::super::loops::bare;
use crate::types::evidence::Fact;
use crate::types::extent::{name, of_expr};
use crate::types::{AdtId, Mutability, Ty};

/// The collections of std whose items are their one type argument.
const COLLECTIONS: [&str; 8] =
    ["BTreeSet", "BinaryHeap", "HashSet", "IntoIter", "LinkedList", "Vec", "VecDeque", "slice"];

/// The item type of an expression that has just been checked. A new variable if nothing tells.
pub fn item(checker: &mut Checker, syntax: &syn::Expr) -> Ty {
    let syn::Expr::MethodCall(call) = bare(syntax) else {
        let ty = checked_type(checker, syntax);
        return item_of(checker, &ty);
    };
    let borrowed = |checker: &mut Checker, mutability| {
        let ty = checked_type(checker, &call.receiver);
        item_of(checker, &Ty::reference(mutability, ty.without_references().clone()))
    };
    match (name(&call.method).as_str(), call.args.first()) {
        ("iter", None) => borrowed(checker, Mutability::Shared),
        ("iter_mut", None) => borrowed(checker, Mutability::Mutable),
        ("bytes", None) => checker.int("u8"),
        ("chars", None) => Ty::opaque("char"),
        ("into_iter" | "by_ref" | "rev", None)
        | ("chain" | "skip" | "step_by" | "take", Some(_)) => item(checker, &call.receiver),
        ("enumerate", None) => Ty::Tuple(vec![checker.int("usize"), item(checker, &call.receiver)]),
        ("zip", Some(other)) => {
            Ty::Tuple(vec![item(checker, &call.receiver), item(checker, other)])
        }
        ("cloned" | "copied", None) => {
            let reference = item(checker, &call.receiver);
            checker.pointee(&reference).unwrap_or_else(|| checker.fresh())
        }
        _ => {
            let ty = checked_type(checker, syntax);
            item_of(checker, &ty)
        }
    }
}

pub fn item_of(checker: &mut Checker, ty: &Ty) -> Ty {
    let ty = checker.resolved(ty);
    let lent = |element: &Ty| match &ty {
        Ty::Ref(mutability, _) => Ty::reference(*mutability, element.clone()),
        _ => element.clone(),
    };
    let guess = match ty.without_references() {
        whole if matches!(whole, Ty::Param(_)) || whole.as_projection().is_some() => {
            // `I::IntoIter` has the items of `I`.
            let base =
                whole.as_projection().filter(|it| it.1 == "IntoIter").map_or(whole, |it| it.0);
            let item = Ty::projection(base.clone(), "Item");
            Some(checker.program.traits().normalize(checker.scope, &item))
        }
        Ty::Adt(AdtId::OPTION, parts) => parts.first().map(lent),
        Ty::HashMap(key, value) => Some(Ty::Tuple(match &ty {
            Ty::Ref(..) => vec![Ty::reference(Mutability::Shared, (**key).clone()), lent(value)],
            _ => vec![(**key).clone(), (**value).clone()],
        })),
        whole if let Some((element, _)) = whole.as_array() => Some(lent(element)),
        Ty::Opaque(path, parts)
            if path.rsplit("::").next().is_some_and(|it| COLLECTIONS.contains(&it)) =>
        {
            parts.first().map(lent)
        }
        _ => None,
    };
    guess.unwrap_or_else(|| checker.fresh())
}

fn checked_type(checker: &mut Checker, syntax: &syn::Expr) -> Ty {
    let found = checker.facts.iter().rev().find_map(|fact| match fact {
        Fact::Expression { loc, ty, .. } if *loc == of_expr(syntax) => Some(checker.resolved(ty)),
        _ => None,
    });
    found.unwrap_or_else(|| checker.fresh())
}
