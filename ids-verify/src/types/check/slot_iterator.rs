//! The methods that make, advance or split the types of [`slot_iterators`](crate::types::slot_iterators),
//! and `clone` of an arena.

use super::Checker;
use super::call::{Argument, Call};
use super::iterate::tried_before;
use super::loops::bare;
use super::method::adjust;
use crate::source::Loc;
use crate::types::evidence::{Adjustment, Fact};
use crate::types::tree::{ArenaMethod, Builtin, Comparison, Expr, ExprKind, SlotIterator};
use crate::types::{AdtId, Checked, Mutability, Route, Ty};

/// A method with a model.
pub struct Method {
    /// How it takes the last step of its receiver.
    borrow: Option<Mutability>,
    /// Whether it is a method of slices, and the receiver is a `Vec`.
    is_beyond: bool,
    /// The trait that declares it.
    of_trait: Option<&'static str>,
}

/// `steps` are the types that the receiver dereferences to.
pub fn find(steps: &[Ty], call: &Call) -> Option<Method> {
    let (shared, mutable) = (Some(Mutability::Shared), Some(Mutability::Mutable));
    let (owner, is_value) = (steps.last()?, steps.len() == 1);
    let (borrow, is_beyond, of_trait) = match (owner, call.name.as_str(), call.args.len()) {
        _ if !call.turbofish.is_empty() => return None,
        (Ty::Arena(_), "iter", 0) | (Ty::Arena(_), "split_at", 1) => (shared, true, None),
        (Ty::Arena(_), "iter_mut", 0) | (Ty::Arena(_), "split_at_mut", 1) => (mutable, true, None),
        (Ty::Arena(_), "into_iter", 0) if is_value => (None, false, Some("iter::IntoIterator")),
        (Ty::Arena(_), "drain", 1) if is_full_range(&call.args[0]) => (mutable, false, None),
        (Ty::Arena(_), "clone", 0) => (shared, false, Some("clone::Clone")),
        (Ty::Arena(_), "clone_from", 1) => (mutable, false, Some("clone::Clone")),
        (Ty::Adt(AdtId::SUBSLICE, _), "len", 0) => (shared, false, None),
        (Ty::Adt(AdtId::SUBSLICE, _), "get", 1) => (shared, false, None),
        (Ty::Adt(AdtId::SUBSLICE, _), "get_mut", 1) => (mutable, false, None),
        _ if !owner.is_slot_iterator() => return None,
        (_, "next", 0) => (mutable, false, Some("iter::Iterator")),
        (_, "next_back", 0) => (mutable, false, Some("iter::DoubleEndedIterator")),
        (_, "len", 0) => (shared, false, Some("iter::ExactSizeIterator")),
        (_, "size_hint", 0) => (shared, false, Some("iter::Iterator")),
        (_, "clone", 0) if owner.contains(&|it| it.is_adt(AdtId::ITER)) => {
            (shared, false, Some("clone::Clone"))
        }
        (_, "enumerate", 0) if is_value && !owner.is_adt(AdtId::ENUMERATE) => {
            (None, false, Some("iter::Iterator"))
        }
        _ => return None,
    };
    Some(Method { borrow, is_beyond, of_trait })
}

fn is_full_range(argument: &Argument) -> bool {
    matches!(argument, Argument::Written(syntax) if matches!(bare(syntax),
        syn::Expr::Range(it) if it.start.is_none() && it.end.is_none() && it.attrs.is_empty()))
}

impl Method {
    /// `absent` becomes what rustc must confirm.
    pub fn call(
        self,
        checker: &mut Checker,
        (receiver, steps): (Expr, &[Ty]),
        mut call: Call,
        absent: &mut Vec<Adjustment>,
    ) -> Checked<Expr> {
        let (derefs, loc, usize) = (steps.len() - 1, call.loc, checker.int("usize"));
        let owner = checker.resolved(&steps[derefs]);
        *absent = self.rivals(steps);
        checker.facts.extend(self.of_trait.map(|it| Fact::Trait { loc, route: Route::core(it) }));
        let to = Adjustment { derefs, borrow: self.borrow };
        let mut args = vec![adjust(checker, receiver, to, call.token)?];
        let wanted = match call.name.as_str() {
            "drain" => call.next().map(|_| None)?,
            "clone_from" => Some(Ty::reference(Mutability::Shared, owner.clone())),
            _ => Some(usize.clone()).filter(|_| !call.args.is_empty()),
        };
        if let Some(wanted) = wanted {
            let value = checker.operand(call.next()?, Some(&wanted))?;
            args.push(checker.coerce(value, &wanted)?);
        }
        call.end()?;
        let (inner, lent) =
            (owner.children()[0].clone(), self.borrow.unwrap_or(Mutability::Shared));
        let over = |id| Ty::Adt(id, vec![inner.clone()]);
        let (ty, builtin) = match (call.name.as_str(), &owner) {
            ("clone", Ty::Arena(_)) => (owner.clone(), Builtin::Arena(ArenaMethod::Clone)),
            ("clone_from", _) => (Ty::UNIT, Builtin::Arena(ArenaMethod::CloneFrom)),
            ("get" | "get_mut", _) => return get(checker, args, Ty::reference(lent, inner), loc),
            ("next", _) => return Ok(advance(args.remove(0), &owner, SlotIterator::Next, checker)),
            ("next_back", _) => {
                return Ok(advance(args.remove(0), &owner, SlotIterator::NextBack, checker));
            }
            ("size_hint", _) => {
                return checker.with([len(checker, args, loc)], loc, |_, [len]| {
                    let most = Expr::construct(Ty::option(usize), loc, 1, vec![len.clone()]);
                    Ok(Expr::tuple(loc, vec![len, most]))
                });
            }
            ("len", _) => return Ok(len(checker, args, loc)),
            ("iter", _) => (over(AdtId::ITER), Builtin::Slots(SlotIterator::New)),
            ("iter_mut", _) => (over(AdtId::ITER_MUT), Builtin::Slots(SlotIterator::New)),
            ("into_iter", _) => (over(AdtId::INTO_ITER), Builtin::Slots(SlotIterator::New)),
            ("drain", _) => (over(AdtId::DRAIN), Builtin::Slots(SlotIterator::New)),
            ("clone", _) => (owner.clone(), Builtin::Slots(SlotIterator::Clone)),
            ("enumerate", _) => {
                let ty = Ty::Adt(AdtId::ENUMERATE, vec![owner.clone()]);
                (ty, Builtin::Slots(SlotIterator::Enumerate))
            }
            _ => {
                let part = Ty::reference(lent, over(AdtId::SUBSLICE));
                (Ty::Tuple(vec![part; 2]), Builtin::Slots(SlotIterator::Split))
            }
        };
        Ok(Expr::builtin(ty, loc, builtin, args))
    }

    /// The forms of the receiver that rustc tries first.
    fn rivals(&self, steps: &[Ty]) -> Vec<Adjustment> {
        let (Some(mutability), derefs) = (self.borrow, steps.len() - 1) else { return Vec::new() };
        let mut absent = tried_before(steps, derefs + usize::from(self.is_beyond), mutability);
        let is_taken_as_it_is = matches!(steps, [.., Ty::Ref(it, _), _] if *it == mutability);
        if !is_taken_as_it_is && !steps[derefs].is_adt(AdtId::SUBSLICE) {
            absent.push(Adjustment { derefs, borrow: None });
        }
        absent
    }
}

fn len(checker: &Checker, args: Vec<Expr>, loc: Loc) -> Expr {
    Expr::builtin(checker.int("usize"), loc, Builtin::Slots(SlotIterator::Len), args)
}

/// `part.get(index)`, where `found` is the type of the reference.
fn get(checker: &mut Checker, mut args: Vec<Expr>, found: Ty, loc: Loc) -> Checked<Expr> {
    let (index, part) = (args.remove(1), args.remove(0));
    let Ty::Ref(mutability, slot) = found.clone() else { unreachable!("it is a reference") };
    checker.with([part, index], loc, |checker, [part, index]| {
        let part = checker.deref(part);
        let len = len(checker, vec![part.clone().borrow(Mutability::Shared)], loc);
        let item = Expr::new(*slot, loc, ExprKind::Index(part.into(), index.clone().into()));
        let some =
            Expr::construct(Ty::option(found.clone()), loc, 1, vec![item.borrow(mutability)]);
        Ok(index.compare(Comparison::Lt, len, loc).choose(some, Expr::none(found, loc), loc))
    })
}

/// `next` or `next_back` of the iterator that `lent` leads to, whose type is `iterator`.
pub fn advance(lent: Expr, iterator: &Ty, method: SlotIterator, checker: &Checker) -> Expr {
    Expr::builtin(Ty::option(item(checker, iterator)), lent.loc, Builtin::Slots(method), vec![lent])
}

pub fn item(checker: &Checker, iterator: &Ty) -> Ty {
    let inner = iterator.children()[0].clone();
    match iterator {
        Ty::Adt(AdtId::ENUMERATE, _) => {
            Ty::Tuple(vec![checker.int("usize"), item(checker, &inner)])
        }
        Ty::Adt(AdtId::ITER, _) => Ty::reference(Mutability::Shared, inner),
        Ty::Adt(AdtId::ITER_MUT, _) => Ty::reference(Mutability::Mutable, inner),
        _ => inner,
    }
}
