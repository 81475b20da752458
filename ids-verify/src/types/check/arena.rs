//! The uses of an arena that no model in `models/vec.rs` can describe.

use syn::punctuated::Punctuated;

use super::Checker;
use super::method::BORROWS;
use crate::source::Loc;
use crate::types::evidence::{Adjustment, Fact};
use crate::types::tree::{ArenaMethod, Builtin, Expr, ExprKind, Vector};
use crate::types::{Checked, Mutability, Route, Ty};

/// The modelled methods that a `Vec` gets from its slice.
const OF_SLICES: [&str; 9] = [
    "first",
    "first_mut",
    "get",
    "get_mut",
    "get_unchecked",
    "get_unchecked_mut",
    "last",
    "last_mut",
    "swap",
];

/// A trait's method for the `Vec` comes before that of its slice, so rustc must confirm that there
/// is none. `found` is how the model takes the receiver.
pub fn rivals(owner: &Ty, name: &str, found: Adjustment) -> Vec<Adjustment> {
    if !matches!(owner, Ty::Arena(_)) || !OF_SLICES.contains(&name) {
        return Vec::new();
    }
    let vector = found.derefs + usize::from(found.borrow.is_none());
    let forms = |derefs| BORROWS.map(|borrow| Adjustment { derefs, borrow });
    let shared = Adjustment { derefs: vector + 1, borrow: Some(Mutability::Shared) };
    let writes = name == "swap" || name.ends_with("_mut");
    (found.derefs..=vector).flat_map(forms).chain(writes.then_some(shared)).collect()
}

/// `vec![a, b]` or `vec![a; n]`, if an arena is due or `a` is a slot.
pub fn literal(
    checker: &mut Checker,
    mac: &syn::Macro,
    hint: Option<&Ty>,
    loc: Loc,
) -> Option<Checked<Expr>> {
    let program = checker.program;
    // An attribute could remove an element.
    if !mac.path.is_ident("vec")
        || program.index.macros.contains_key("vec")
        || mac.tokens.to_string().contains('#')
    {
        return None;
    }
    let list = mac.parse_body_with(Punctuated::<syn::Expr, syn::Token![,]>::parse_terminated);
    let (values, count): (Vec<_>, _) = match list {
        Ok(list) => (list.into_iter().collect(), None),
        Err(_) => {
            let pair = Punctuated::<syn::Expr, syn::Token![;]>::parse_separated_nonempty;
            let pair = Vec::from_iter(mac.parse_body_with(pair).ok()?);
            let [value, count] = pair.try_into().ok()?;
            (vec![value], Some(count))
        }
    };
    let slot = match hint.map(|it| checker.resolved(it)) {
        Some(Ty::Arena(slot)) => *slot,
        _ if !program.adts.iter().any(|adt| adt.in_arena) => return None,
        // The first element is checked twice, which would multiply with each level.
        _ if mac.tokens.to_string().contains("vec !") => return None,
        _ => {
            let facts = checker.facts.len();
            let first = checker.expr(values.first()?, None);
            checker.facts.truncate(facts);
            Some(checker.resolved(&first.ok()?.ty)).filter(|it| program.is_slot(it))?
        }
    };
    let usize = checker.int("usize");
    let operands = values.iter().map(|it| (it, &slot)).chain(count.iter().map(|it| (it, &usize)));
    let args = operands.map(|(it, ty)| checker.expr_as(it, ty)).collect::<Checked<_>>();
    let method = if count.is_some() { ArenaMethod::Repeat } else { ArenaMethod::List };
    let (ty, written) = (Ty::Arena(slot.into()), Route::of(&mac.path));
    let route = Route::standard("alloc", "vec");
    checker.facts.push(Fact::Name { loc: Loc::of(&mac.path), written, route });
    Some(args.map(|args| Expr::builtin(ty, loc, Builtin::Arena(method), args)))
}

/// `Vec::with_capacity(n)` is an unknown call until its type is settled.
pub fn settle(expr: &mut Expr) {
    if let (Ty::Arena(_), ExprKind::Builtin(Builtin::Vector(Vector::Empty), call)) =
        (&expr.ty, &mut expr.kind)
        && let [Expr { kind: ExprKind::Unknown { args, .. }, .. }] = &mut call[..]
    {
        let args = std::mem::take(args);
        expr.kind = ExprKind::Builtin(Builtin::Arena(ArenaMethod::WithCapacity), args);
    }
}
