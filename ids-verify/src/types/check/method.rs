//! Method calls: rustc's search through dereferences and borrows of the receiver.

use super::Checker;
use super::array::Arrays;
use super::call::{Argument, Call};
use super::conversion::Conversions;
use super::foreign::ByReceiver;
use super::lookup::{Candidate, Lookup};
use super::loops::bare;
use super::overload::Overloads;
use super::vector::Vectors;
use crate::source::Loc;
use crate::types::evidence::{Adjustment, Fact, Selector};
use crate::types::extent::{name, of_expr, token};
use crate::types::tree::Expr;
use crate::types::{Checked, FnId, Function, Mutability, Ty};

/// In the order in which rustc tries them at each step.
pub const BORROWS: [Option<Mutability>; 3] =
    [None, Some(Mutability::Shared), Some(Mutability::Mutable)];

/// How many annotated `Deref`s a receiver or a field is followed through. They may go in a circle.
pub const MAX_DEREFS: usize = 16;

/// The methods that a type can have through a derive or a blanket impl of the standard library.
const UNWRITTEN: [&str; 9] = ["clone", "cmp", "eq", "fmt", "hash", "into", "max", "min", "ne"];

enum Found {
    Annotated(Vec<Candidate>),
    /// A method of this built-in type.
    Library(Ty),
}

impl Checker<'_> {
    pub(super) fn method_call(
        &mut self,
        syntax: &syn::ExprMethodCall,
        hint: Option<&Ty>,
        loc: Loc,
    ) -> Checked<Expr> {
        if let Some(value) = super::maps::entry(self, syntax, loc)? {
            return Ok(value);
        }
        self.unread.receiver = Some(of_expr(bare(&syntax.receiver)));
        let receiver = self.expr(&syntax.receiver, None)?;
        self.last_checked = None;
        let mut call = self.begin_call(&syntax.args, hint, loc)?;
        (call.name, call.token) = (name(&syntax.method), token(syntax.method.span()));
        call.turbofish = self.turbofish(syntax.turbofish.as_ref())?;
        if let Some(found) = ByReceiver::find(self, &receiver.ty, &call.name) {
            return found.call(self, receiver, of_expr(&syntax.receiver), call);
        }
        if self.is_free(&receiver.ty) && ["is_some", "is_none"].contains(&call.name.as_str()) {
            let guess = Ty::option(self.fresh());
            self.try_unify(&receiver.ty, &guess);
        }
        let mut steps = vec![self.known(&receiver.ty)];
        while let Some(inner) = steps.last().and_then(|ty| self.pointee(ty)) {
            steps.push(self.known(&inner));
        }

        let (ty, mut absent) = (receiver.ty.clone(), Vec::new());
        let value = match search(self, &steps[0], &call, &mut absent) {
            _ if let Some(found) = Conversions(self).find_into(&ty, &call) => {
                absent.clear();
                let at = of_expr(&syntax.receiver);
                let value = Conversions(self).call_into(found, receiver, at, &call)?;
                self.facts.push(Fact::Value { loc, ty: value.ty.clone(), guess: true });
                value
            }
            Some((found, adjustment)) => {
                let receiver = adjust(self, receiver, adjustment, call.token)?;
                call.args.push_front(Argument::Checked(receiver.into()));
                match found {
                    Found::Annotated(candidates) => {
                        Lookup(self).call_one_of(candidates, call, Selector::Method)?
                    }
                    Found::Library(owner) => {
                        absent.extend(super::arena::rivals(&owner, &call.name, adjustment));
                        self.library_method(&owner, call)?
                    }
                }
            }
            // rustc goes on to the slice, whose own `len` comes before that of any trait.
            None if let Some(Adjustment { derefs, .. }) = absent.last()
                && call.name == "len"
                && last_is_array(self, &steps, *derefs) =>
            {
                let array = adjust(
                    self,
                    receiver,
                    Adjustment { derefs: *derefs, borrow: None },
                    call.token,
                )?;
                call.end().map(|()| Arrays(self).len(array, loc))?
            }
            None if let Some(found) = super::slot_iterator::find(&steps, &call) => {
                found.call(self, (receiver, &steps), call, &mut absent)?
            }
            None if let Some(found) = Vectors(self).find(&steps, &mut call)? => {
                let receiver = (receiver, of_expr(&syntax.receiver));
                Vectors(self).call(found, receiver, &steps, call, &mut absent)?
            }
            None => self.unknown_method(receiver, &steps, call, &mut absent)?,
        };
        let name = token(syntax.method.span());
        self.facts.push(Fact::Method { receiver: of_expr(&syntax.receiver), ty, name, absent });
        Ok(value)
    }

    /// The annotated function of this name whose `key` type fits `ty`, with its type arguments.
    /// Inherent functions come before those of traits. `token` stands for the name in the call.
    pub(super) fn find_method(
        &mut self,
        name: &str,
        token: u32,
        loc: Loc,
        key: impl Fn(&Function) -> Option<&Ty>,
        ty: &Ty,
    ) -> Checked<Option<(FnId, Vec<Ty>)>> {
        let first = Lookup(self).candidates(name, key, ty).into_iter().next();
        first.map(|candidate| Lookup(self).commit(candidate, token, loc)).transpose()
    }
}

/// Whether the search ended after `derefs` steps at the last of `steps`, which is an array.
fn last_is_array(checker: &mut Checker, steps: &[Ty], derefs: usize) -> bool {
    derefs + 1 == steps.len() && Arrays(checker).has_length(&steps[derefs])
}

/// The first method that fits. The forms of the receiver before it are added to `absent`.
fn search(
    checker: &mut Checker,
    receiver: &Ty,
    call: &Call,
    absent: &mut Vec<Adjustment>,
) -> Option<(Found, Adjustment)> {
    let (mut step, mut overloaded) = (receiver.clone(), 0);
    for derefs in 0.. {
        for borrow in BORROWS {
            let offered = borrow.map_or(step.clone(), |it| Ty::reference(it, step.clone()));
            if let Some(owner) = checker.library_owner(&offered, &call.name) {
                return Some((Found::Library(owner), Adjustment { derefs, borrow }));
            }
            let candidates = Lookup(checker).candidates(&call.name, receiver_of, &offered);
            if !candidates.is_empty() {
                return Some((Found::Annotated(candidates), Adjustment { derefs, borrow }));
            }
            absent.push(Adjustment { derefs, borrow });
        }
        let inner = checker.pointee(&step).or_else(|| {
            overloaded += 1;
            let target =
                Overloads(checker).deref_target(&step).filter(|_| overloaded <= MAX_DEREFS)?;
            let has_its_own = UNWRITTEN.contains(&call.name.as_str())
                || checker.hinted_methods(&step, &call.name).next().is_some();
            (!has_its_own).then_some(target)
        })?;
        step = checker.known(&inner);
    }
    None
}

fn receiver_of(function: &Function) -> Option<&Ty> {
    function.syntax.sig.receiver()?;
    match &function.signature {
        Ok(signature) => Some(&signature.params.first()?.ty),
        // It is found all the same, so that the caller learns why it is refused.
        Err(_) => function.scope.self_ty.as_ref(),
    }
}

/// The receiver in the form in which the method takes it. `token` is the method's name.
pub fn adjust(checker: &mut Checker, receiver: Expr, to: Adjustment, token: u32) -> Checked<Expr> {
    let mut place =
        (0..to.derefs).try_fold(receiver, |it, _| Overloads(checker).deref(it, token))?;
    if to.borrow == Some(Mutability::Mutable) {
        Overloads(checker).make_mutable(&mut place)?;
    }
    Ok(match to.borrow {
        Some(mutability) => place.borrow(mutability),
        None => checker.reborrow(place),
    })
}
