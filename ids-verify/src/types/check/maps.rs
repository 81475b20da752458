//! The uses of a `HashMap` that no model in `models` can express: `entry`, lookups by a borrowed
//! form of the key, and [key pointers](crate::types::key_pointers).
//!
//! | Written | Becomes |
//! |---|---|
//! | `map.get(&KeyRef { k: &key })` | `Get(&map, &key)` |
//! | `map.get(Wrapper::from_ref(form))` | `Get(&map, form)` |
//! | any other `KeyRef { k: &(*node).key }` | `Pointer(&(*node).key)`, which `lower` takes for a reference |

use super::build::{NONE, SOME};
use super::call::Argument;
use super::iterate::tried_before;
use super::method::adjust;
use super::raw::RawUses;
use super::{Checker, inert, library, loops, refuse};
use crate::source::Loc;
use crate::types::evidence::{Adjustment, Fact, Form};
use crate::types::extent::{name, of_expr, token};
use crate::types::forwarders::Forwarder;
use crate::types::tree::{Builtin, Expr, ExprKind, Hashed, Pattern, PatternKind};
use crate::types::{AdtId, Checked, Mutability, Ty};

const ONLY_FOR_MAPS: &str = "make it from a reference to a key, and give it only to a map";

/// Whether a map with these keys is asked for a borrowed form of one, as `get::<Q>` may be.
pub fn is_borrowed_form(checker: &mut Checker, given: &Ty, key: &Ty, loc: Loc) -> bool {
    let (given, key, program) = (checker.resolved(given), checker.resolved(key), checker.program);
    let (key, form) = match (program.map_keys().pointed_key(&key), &given) {
        (Some(_), _) if program.map_keys().pointed_key(&given).is_some() => return false,
        (Some(key), _) => (key, program.map_keys().wrapped_key(&given).unwrap_or(&given)),
        (None, Ty::Param(_)) if given != key && !checker.is_free(&key) => (&key, &given),
        (None, _) => return false,
    };
    checker.facts.push(Fact::Borrows { loc, ty: Ty::Tuple(vec![key.clone(), form.clone()]) });
    true
}

/// The receiver of a method that takes a modelled map by `&mut`, and the type of that map.
pub fn lent_map(checker: &mut Checker, call: &syn::ExprMethodCall) -> Option<(Expr, Ty)> {
    let (loc, at) = (of_expr(&call.receiver), token(call.method.span()));
    if !is_named_place(&call.receiver) {
        return None;
    }
    let receiver = checker.expr(&call.receiver, None).ok()?;
    checker.last_checked = None;
    let inner = |ty: &Ty| Some(checker.shallow(&checker.pointee(ty)?));
    let steps = Vec::from_iter(std::iter::successors(Some(checker.shallow(&receiver.ty)), inner));
    let derefs = steps.len() - 1;
    let map = Some(steps[derefs].clone()).filter(|it| matches!(it, Ty::HashMap(..)))?;
    let mut absent = tried_before(&steps, derefs, Mutability::Mutable);
    absent.extend((derefs == 0).then_some(Adjustment { derefs, borrow: None }));
    checker.facts.push(Fact::Method { receiver: loc, ty: receiver.ty.clone(), name: at, absent });
    let to = Adjustment { derefs, borrow: Some(Mutability::Mutable) };
    Some((adjust(checker, receiver, to, at).ok()?, map))
}

/// Whether it is made of a variable, fields and `*`, so that it can be checked a second time.
fn is_named_place(syntax: &syn::Expr) -> bool {
    match loops::bare(syntax) {
        syn::Expr::Field(it) => is_named_place(&it.base),
        syn::Expr::Unary(it) => matches!(it.op, syn::UnOp::Deref(_)) && is_named_place(&it.expr),
        other => matches!(other, syn::Expr::Path(_)),
    }
}

/// `map.entry(key)`, followed at once by `or_insert`, `or_insert_with` or `or_default`.
pub fn entry(
    checker: &mut Checker,
    outer: &syn::ExprMethodCall,
    loc: Loc,
) -> Checked<Option<Expr>> {
    let (syn::Expr::MethodCall(inner), method) =
        (loops::bare(&outer.receiver), name(&outer.method))
    else {
        return Ok(None);
    };
    let fills = matches!(
        (&*method, outer.args.len()),
        ("or_insert" | "or_insert_with", 1) | ("or_default", 0)
    );
    if !fills || inner.method != "entry" || inner.args.len() != 1 {
        return Ok(None);
    }
    let facts = checker.facts.len();
    let Some((map, Ty::HashMap(key, value))) = lent_map(checker, inner) else {
        checker.facts.truncate(facts);
        return Ok(None);
    };
    inert(&inner.attrs)?;
    checker.facts.extend([
        Fact::Hashes { loc: of_expr(&inner.receiver), token: token(inner.method.span()) },
        Fact::Expression {
            loc: of_expr(&outer.receiver),
            ty: Ty::opaque("_"),
            form: Form::Operation,
        },
    ]);
    let key = checker.expr_as(&inner.args[0], &key)?;
    let mut call = checker.begin_call(&outer.args, None, loc)?;
    call.name.clone_from(&method);
    let result = Ty::reference(Mutability::Mutable, (*value).clone());
    let entry = checker.with([map, key], loc, |this, [map, key]| {
        let on_map = |this: &Checker, ty: &Ty, builtin, others: Vec<Expr>| {
            let args = [this.reborrow(map.clone())].into_iter().chain(others).collect();
            Expr::builtin(ty.clone(), loc, builtin, args)
        };
        let grown = on_map(this, &Ty::UNIT, Builtin::Map(Hashed::Rehash), Vec::new());
        let new = match (&*method, call.args.front()) {
            ("or_insert", Some(Argument::Written(syntax))) => this.expr_as(syntax, &value)?,
            ("or_default", _) => library::default(this, &value, loc)?,
            _ => this.apply(&mut call, Vec::new(), &value)?,
        };
        let mut filled =
            on_map(this, &result, Builtin::Map(Hashed::OrInsert), vec![key.clone(), new]);
        if method != "or_insert" {
            let option = Ty::option(result.clone());
            let found =
                on_map(this, &option, Builtin::MapGet, vec![key.borrow(Mutability::Shared)]);
            let (binder, old) = this.binder(&result, None, loc);
            let some = Pattern::construct(option.clone(), loc, SOME, vec![binder]);
            let none = Pattern::construct(option, loc, NONE, Vec::new());
            filled = found.matching(vec![(some, old), (none, filled)], loc);
        }
        this.with([grown], loc, |_, _| Ok(filled))
    });
    entry.map(Some)
}

/// Rewrites one expression as the table above says, and refuses any other use of a key pointer.
pub fn settle(checker: &Checker, raw: &RawUses, expr: &mut Expr) -> Checked<()> {
    let (program, loc) = (checker.program, expr.loc);
    if program.forwarders.is_empty() {
        return Ok(());
    }
    let has_pointer =
        |it: &Expr| program.map_keys().has_loose_key_pointer(&checker.settled(&it.ty));
    let is_misused = match &mut expr.kind {
        ExprKind::Builtin(Builtin::MapGet | Builtin::MapContains | Builtin::MapRemove, args) => {
            let map = checker.settled(&args[0].ty);
            if let Ty::HashMap(pointer, _) = map.without_references()
                && program.map_keys().pointed_key(pointer).is_some()
            {
                args[1] = looked_up(checker, raw, pointer, &args[1])?;
            }
            false
        }
        ExprKind::Construct { fields, .. }
            if program.map_keys().pointed_key(&expr.ty).is_some() =>
        {
            let key = referent(checker, raw, &fields[0].1)?;
            expr.kind = ExprKind::Builtin(Builtin::Map(Hashed::Pointer), vec![key]);
            false
        }
        ExprKind::Builtin(Builtin::MapInsert | Builtin::Map(_), _) => false,
        ExprKind::Call { callee, .. } if program.map_keys().is_forwarder(*callee) => {
            let message = format!("only a map may use `{}`", program.function(*callee).name);
            return refuse(loc, message, "write a wrapper's call as the argument of a lookup");
        }
        ExprKind::Call { args, .. }
        | ExprKind::Builtin(_, args)
        | ExprKind::Unknown { args, .. }
        | ExprKind::Panic { args, .. } => {
            args.iter().any(has_pointer) || program.map_keys().has_loose_key_pointer(&expr.ty)
        }
        ExprKind::Field(base, _) => {
            program.map_keys().pointed_key(&checker.settled(&base.ty)).is_some()
        }
        ExprKind::Compare(_, left, right) => has_pointer(left) || has_pointer(right),
        _ => false,
    };
    match is_misused || !is_in_sight(checker, &expr.ty) {
        true => refuse(loc, "this use of a key pointer is not supported", ONLY_FOR_MAPS),
        false => Ok(()),
    }
}

pub fn check_pattern(checker: &Checker, pattern: &Pattern) -> Checked<()> {
    match (checker.program.map_keys().pointed_key(&pattern.ty), &pattern.kind) {
        (Some(_), PatternKind::Construct { .. }) => {
            refuse(pattern.loc, "a key pointer cannot be taken apart", ONLY_FOR_MAPS)
        }
        _ => Ok(()),
    }
}

/// Whether each key pointer in a type is only behind references, or in tuples and `Option`s.
fn is_in_sight(checker: &Checker, ty: &Ty) -> bool {
    match ty {
        Ty::Ref(..) | Ty::Tuple(_) | Ty::Adt(AdtId::OPTION, _) => {
            ty.children().into_iter().all(|it| is_in_sight(checker, it))
        }
        _ => {
            checker.program.map_keys().pointed_key(ty).is_some()
                || !checker.program.map_keys().has_loose_key_pointer(ty)
        }
    }
}

/// A reference to the key, or to the form of one, that the argument of a lookup stands for.
fn looked_up(checker: &Checker, raw: &RawUses, pointer: &Ty, given: &Expr) -> Checked<Expr> {
    let (program, ty) = (checker.program, checker.settled(&given.ty));
    let borrows_as =
        |form| program.map_keys().forwarder(pointer, Forwarder::Borrow(form)).is_some();
    // No block is looked into, as the temporaries of its tail may end before the lookup.
    match &given.kind {
        ExprKind::Borrow(_, place) => match &place.kind {
            ExprKind::Construct { fields, .. } if checker.settled(&place.ty) == *pointer => {
                return referent(checker, raw, &fields[0].1);
            }
            ExprKind::Deref(inner) if checker.settled(&inner.ty) == ty => {
                return looked_up(checker, raw, pointer, inner);
            }
            _ => {}
        },
        ExprKind::Call { callee, args, .. }
            if program.forwarders.get(callee) == Some(&Forwarder::Wrap)
                && matches!(ty.without_references(), Ty::Adt(id, _) if borrows_as(Some(*id))) =>
        {
            return Ok(args[0].clone());
        }
        _ => {}
    }
    let target = ty.children().first().copied();
    if target == Some(pointer)
        || target == program.map_keys().pointed_key(pointer) && borrows_as(None)
    {
        return Ok(given.clone());
    }
    let help = "pass a key pointer, or the call that makes a transparent wrapper, with `#[fwyb]` on their impls";
    refuse(given.loc, "this is not known to be compared as the map's keys are", help)
}

/// `&*pointer`, for a raw pointer to a key that is made on the spot.
fn referent(checker: &Checker, raw: &RawUses, pointer: &Expr) -> Checked<Expr> {
    match raw.field_behind(pointer) {
        Some(place) => {
            Ok(Expr { ty: checker.settled(&place.ty), ..place }.borrow(Mutability::Shared))
        }
        None => refuse(pointer.loc, "it is not known which key this points at", ONLY_FOR_MAPS),
    }
}
