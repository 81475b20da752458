//! What a loop takes its items from: a range, a sequence, an annotated iterator, or unknown code.

use super::super::build::{NONE, SOME};
use super::super::call::Call;
use super::super::finish::is_copied;
use super::super::lookup::{Candidate, Lookup};
use super::super::loops::bare;
use super::super::method::{BORROWS, adjust};
use super::super::{inert, refuse, slot_iterator};
use super::{Keep, Loop, Origin, Stream, guess};
use crate::types::evidence::{Adjustment, Fact, Selector};
use crate::types::extent::{name, of_expr, token};
use crate::types::traits::standard_trait;
use crate::types::tree::{Block, Builtin, Expr, ExprKind, Pattern, SlotIterator, Vector};
use crate::types::{AdtId, Checked, Mutability, Route, Ty};

/// The trait by which an expression is used.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Role {
    /// As the receiver of an adaptor or a consumer.
    Iterator,
    IntoIterator,
}

impl Loop<'_, '_> {
    /// Any `IntoIterator`. If it has no model, its items are unknown.
    pub(super) fn any_iterable(&mut self, syntax: &syn::Expr) -> Checked<Stream> {
        let refusal = match self.attempt(|this| this.stream(syntax, Role::IntoIterator)) {
            Ok(Some(stream)) => return Ok(stream),
            Ok(None) => None,
            Err(refusal) => Some(refusal),
        };
        // Its closures run later, so it may change no variable unread.
        self.checker.unread.receiver = Some(of_expr(bare(syntax)));
        let value = match (self.checker.expr(syntax, None), refusal) {
            (Ok(value), Some(refusal)) if self.lends_structure(&value) => return Err(refusal),
            (Ok(value), _) => value,
            (Err(other), refusal) => return Err(refusal.unwrap_or(other)),
        };
        let item = guess::item(self.checker, syntax);
        let (loc, iterator) = (of_expr(syntax), None);
        self.checker.facts.push(Fact::Iterable { loc, item: item.clone(), iterator });
        let ty = Ty::projection(self.checker.known(&value.ty), "IntoIter");
        let iterator = self.checker.unknown("IntoIterator::into_iter", vec![value], ty, self.loc);
        Ok(self.foreign(iterator, item))
    }

    /// Whether it is a call of unannotated code that `lower` is bound to refuse.
    pub(super) fn lends_structure(&self, value: &Expr) -> bool {
        let reaches = |it: &Expr| {
            self.checker.program.reaches_structure(&self.checker.resolved(&it.ty))
                || self.lends_structure(it)
        };
        match &value.kind {
            ExprKind::Unknown { args, .. } => args.iter().any(reaches),
            ExprKind::Borrow(_, inner) => self.lends_structure(inner),
            _ => false,
        }
    }

    /// A chain that has a model. `None` if it starts with something that has none.
    pub(super) fn stream(&mut self, syntax: &syn::Expr, role: Role) -> Checked<Option<Stream>> {
        let stream = match bare(syntax) {
            syn::Expr::Range(range) => self.range(range)?,
            syn::Expr::MethodCall(call) => match self.attempt(|this| this.method(call))? {
                Some(stream) => Some(stream),
                None => self.value(syntax, role)?,
            },
            _ => self.value(syntax, role)?,
        };
        let fact = |it: &Stream| Fact::Iterable {
            loc: of_expr(syntax),
            item: it.next.ty.clone(),
            iterator: None,
        };
        self.checker.facts.extend(stream.as_ref().map(fact));
        Ok(stream)
    }

    fn range(&mut self, syntax: &syn::ExprRange) -> Checked<Option<Stream>> {
        let (Some(start), Some(end)) = (&syntax.start, &syntax.end) else { return Ok(None) };
        inert(&syntax.attrs)?;
        let ty = self.checker.fresh_integer();
        let [start, end] = [start, end].map(|bound| {
            let bound = self.checker.expr_as(bound, &ty)?;
            Checked::Ok(self.hold(Expr { ty: ty.clone(), ..self.as_value(bound) }, None))
        });
        let (mut counter, value, has_value) = self.counter(start?, end?);
        counter.inclusive = matches!(syntax.limits, syn::RangeLimits::Closed(_));
        counter.ends_loop = true;
        let is_short = match (self.checker.shallow(&ty), self.checker.int("usize")) {
            (Ty::Int(int), Ty::Int(usize)) => int.bits + u32::from(counter.inclusive) <= usize.bits,
            _ => false,
        };
        let next = has_value.choose(value, self.leave(), self.loc);
        Ok(Some(Stream::new(next, vec![counter], Origin::Range { is_short })))
    }

    fn method(&mut self, call: &syn::ExprMethodCall) -> Checked<Option<Stream>> {
        inert(&call.attrs)?;
        let mutability = match name(&call.method).as_str() {
            _ if !call.args.is_empty() || call.turbofish.is_some() => return self.adaptor(call),
            "iter" => Some(Mutability::Shared),
            "iter_mut" => Some(Mutability::Mutable),
            "into_iter" => None,
            "drain" if let Some(stream) = self.attempt(|this| this.drained_map(call))? => {
                return Ok(Some(stream));
            }
            _ => return self.adaptor(call),
        };
        self.checker.unread.receiver = Some(of_expr(&call.receiver));
        let receiver = self.checker.expr(&call.receiver, None)?;
        let (loc, at, ty) =
            (of_expr(&call.receiver), token(call.method.span()), receiver.ty.clone());
        let steps = self.steps(&ty);
        let (derefs, whole) = (steps.len() - 1, &steps[steps.len() - 1]);
        let Some(element) = element(whole) else { return Ok(None) };
        let is_array = whole.as_array().is_some();
        let (source, absent) = match mutability {
            // What `array.into_iter()` means depends on the edition.
            None if is_array || !is_iterable(&steps) => return Ok(None),
            None => {
                let route = Route::core("iter::IntoIterator");
                self.checker.facts.push(Fact::Trait { loc: of_expr(&call.receiver), route });
                (self.checker.reborrow(receiver), Vec::new())
            }
            // rustc cannot be asked about the `&[T]` that it tries first.
            Some(Mutability::Mutable) if is_array => return Ok(None),
            Some(mutability) => {
                let is_slice = matches!(whole, Ty::Opaque(name, _) if name == "slice");
                let slice = derefs + usize::from(!is_slice);
                let to = Adjustment { derefs, borrow: Some(mutability) };
                (adjust(self.checker, receiver, to, at)?, tried_before(&steps, slice, mutability))
            }
        };
        self.checker.facts.push(Fact::Method { receiver: loc, ty, name: at, absent });
        self.checker.facts.push(Fact::Sequence { loc, derefs });
        Ok(Some(self.sequence(source, element)))
    }

    /// The types that a receiver dereferences to, itself first.
    pub(super) fn steps(&self, ty: &Ty) -> Vec<Ty> {
        let inner = |ty: &Ty| Some(self.checker.shallow(&self.checker.pointee(ty)?));
        std::iter::successors(Some(self.checker.shallow(ty)), inner).collect()
    }

    /// An expression that is iterated by virtue of its type.
    fn value(&mut self, syntax: &syn::Expr, role: Role) -> Checked<Option<Stream>> {
        self.checker.unread.receiver = Some(of_expr(bare(syntax)));
        let (value, loc) = (self.checker.expr(syntax, None)?, of_expr(syntax));
        let (steps, at) = (self.steps(&value.ty), self.loc);
        self.checker.facts.push(Fact::Operand { loc, ty: value.ty.clone() });
        let is_iterator = match &steps[..] {
            [Ty::Ref(Mutability::Mutable, _), ty] if role == Role::IntoIterator => ty,
            _ => &steps[0],
        };
        if is_iterator.is_slot_iterator() {
            let (ty, kept) = (self.checker.resolved(is_iterator), self.keep_iterator(value)?);
            let option =
                slot_iterator::advance(self.lend(&kept), &ty, SlotIterator::Next, self.checker);
            let next = self.unwrapped(option, &slot_iterator::item(self.checker, &ty));
            return Ok(Some(Stream::new(next, Vec::new(), Origin::Other { is_short: true })));
        }
        if self.annotated("iter::Iterator", "next", is_iterator).is_some() {
            return self.iterator(value).map(Some);
        }
        if role == Role::Iterator {
            return Ok(None);
        }
        if let Some(element) = steps.last().and_then(element).filter(|_| is_iterable(&steps)) {
            self.checker.facts.push(Fact::Sequence { loc, derefs: steps.len() - 1 });
            return Ok(Some(self.sequence(value, element)));
        }
        let Some(into_iter) = self.annotated("iter::IntoIterator", "into_iter", &steps[0]) else {
            return Ok(None);
        };
        let made = self.call(into_iter, "into_iter", value)?;
        let stream = match self.annotated("iter::Iterator", "next", &made.ty) {
            Some(_) => self.iterator(made.clone())?,
            None => {
                let item = guess::item_of(self.checker, &made.ty);
                self.foreign(Expr { loc: at, ..made.clone() }, item)
            }
        };
        let (item, iterator) = (stream.next.ty.clone(), Some(made.ty));
        self.checker.facts.push(Fact::Iterable { loc, item, iterator });
        Ok(Some(stream))
    }

    /// `source` is a sequence or a reference to one. The items of an arena or a vector are known.
    fn sequence(&mut self, source: Expr, element: Ty) -> Stream {
        let mutability = match self.checker.shallow(&source.ty) {
            Ty::Ref(mutability, _) => Some(mutability),
            _ => None,
        };
        // The elements that are left over are dropped with the iterator, which may be a temporary.
        let source = match (mutability, self.keep) {
            (None, Keep::Temporary | Keep::Borrowed) => {
                self.as_value(source).borrow(Mutability::Mutable)
            }
            (Some(_), _) | (None, Keep::Owned) => source,
        };
        let (held, loc, usize) = (self.hold(source, None), self.loc, self.checker.int("usize"));
        let whole = match self.checker.shallow(&held.ty) {
            Ty::Ref(..) => self.checker.deref(held.clone()),
            _ => held.clone(),
        };
        let (ty, shared) =
            (self.checker.shallow(&whole.ty), whole.clone().borrow(Mutability::Shared));
        let is_followed = self.checker.program.vector_of(&self.checker.resolved(&ty)).is_some();
        let length = match &ty {
            _ if is_followed => {
                Expr::builtin(usize, loc, Builtin::Vector(Vector::Len), vec![shared])
            }
            Ty::Arena(_) => Expr::builtin(usize, loc, Builtin::ArenaLen, vec![shared]),
            _ if ty.as_array().is_some_and(|(_, length)| length.is_known_constant()) => {
                Expr::builtin(usize, loc, Builtin::ArrayLen, vec![shared])
            }
            _ => self.checker.unknown("len", vec![shared], usize, loc),
        };
        let length = self.hold(length, None);
        let (mut counter, index, has_value) = self.counter(self.number(0), length.clone());
        counter.ends_loop = true;
        let item = match (ty, mutability) {
            (Ty::Arena(_), Some(mutability)) => {
                Expr::new(element, loc, ExprKind::Index(whole.into(), index.into()))
                    .borrow(mutability)
            }
            (Ty::Arena(_), None) => {
                self.as_value(Expr::new(element, loc, ExprKind::Index(whole.into(), index.into())))
            }
            (ty, _)
                if self.checker.program.link_array(&self.checker.resolved(&ty)).is_some()
                    && (mutability.is_some() || is_copied(&self.checker.resolved(&element))) =>
            {
                let lent = mutability.unwrap_or(Mutability::Shared);
                let (ty, args) = (Ty::reference(lent, element), vec![index, whole.borrow(lent)]);
                let place = self.checker.deref(Expr::builtin(ty, loc, Builtin::ArrayElement, args));
                mutability.into_iter().fold(place, Expr::borrow)
            }
            _ if is_followed => {
                let lent = mutability.unwrap_or(Mutability::Shared);
                let (ty, args) = (Ty::reference(lent, element), vec![index, whole.borrow(lent)]);
                let item = Expr::builtin(ty, loc, Builtin::Vector(Vector::Item), args);
                if mutability.is_some() { item } else { self.checker.deref(item) }
            }
            // Each round uses the borrow, so the sequence must still be there.
            _ => {
                let ty = mutability.map_or(element.clone(), |it| Ty::reference(it, element));
                let lent = self.lend(&held);
                self.checker.unknown("Iterator::next", vec![lent], ty, loc)
            }
        };
        let next = has_value.choose(item, self.leave(), loc);
        Stream::new(next, vec![counter], Origin::Sequence(length.into()))
    }

    /// The variable that holds an iterator, or a `&mut` to it, during the loop.
    fn keep_iterator(&mut self, value: Expr) -> Checked<Expr> {
        let kept = match self.keep {
            _ if matches!(self.checker.shallow(&value.ty), Ty::Ref(..)) => value,
            Keep::Owned => value,
            Keep::Temporary => self.as_value(value).borrow(Mutability::Mutable),
            Keep::Borrowed => {
                let to = Adjustment { derefs: 0, borrow: Some(Mutability::Mutable) };
                adjust(self.checker, value, to, self.loc.last)?
            }
        };
        let name = self.iterator_name.take();
        Ok(self.hold(kept, name))
    }

    /// `value` has an annotated `next`, or is a `&mut` to what has one.
    fn iterator(&mut self, value: Expr) -> Checked<Stream> {
        let (ty, held) = (value.ty.clone(), self.keep_iterator(value)?);
        let lent = self.lend(&held);
        let mut stream =
            Stream::new(self.leave(), Vec::new(), Origin::Annotated(lent.clone().into()));
        stream.bare_type = Some(ty);
        self.advance(&mut stream, lent, "iter::Iterator", "next")?;
        let mode = self.checker.program.function(stream.annotated[0]).mode();
        if let (ExprKind::Local(local), false) = (held.kind, mode.open || mode.inline) {
            stream.iterators.push(local);
        }
        Ok(stream)
    }

    /// Makes a stream take its items from an annotated method of the iterator that `lent` leads to.
    pub(super) fn advance(
        &mut self,
        stream: &mut Stream,
        lent: Expr,
        path: &str,
        method: &str,
    ) -> Checked<()> {
        let ty = self.checker.deref(lent.clone()).ty;
        let Some(candidate) = self.annotated(path, method, &ty) else {
            let message = format!("`{method}` of `{}` is not annotated", self.checker.show(&ty));
            return refuse(self.loc, message, "put `#[fwyb]` on it");
        };
        stream.annotated.push(candidate.id);
        let option = self.call(candidate, method, lent)?;
        let Ty::Adt(AdtId::OPTION, item) = self.checker.shallow(&option.ty) else {
            let message = format!("the verifier cannot see that `{method}` returns an `Option`");
            return refuse(self.loc, message, "write its result as `Option<..>`");
        };
        stream.next = self.unwrapped(option, &item[0]);
        Ok(())
    }

    /// An iterator whose `next` is a call of unannotated code.
    fn foreign(&mut self, iterator: Expr, item: Ty) -> Stream {
        let held = self.hold(iterator, None);
        let (lent, ty) = (self.lend(&held), Ty::option(item.clone()));
        let option = self.checker.unknown("Iterator::next", vec![lent], ty, self.loc);
        let origin = Origin::Other { is_short: false };
        Stream {
            is_foreign: true,
            ..Stream::new(self.unwrapped(option, &item), Vec::new(), origin)
        }
    }

    /// `match option { Some(item) => item, None => break }`.
    pub(super) fn unwrapped(&mut self, option: Expr, item: &Ty) -> Expr {
        let ((binder, item), loc) = (self.checker.binder(item, None, self.loc), self.loc);
        let some = Pattern::construct(option.ty.clone(), loc, SOME, vec![binder]);
        let none = Pattern::construct(option.ty.clone(), loc, NONE, Vec::new());
        option.matching(vec![(some, item), (none, self.leave())], loc)
    }

    /// The one annotated function of a standard trait for this type.
    fn annotated(&mut self, path: &str, method: &str, ty: &Ty) -> Option<Candidate> {
        let Ty::Adt(..) = self.checker.resolved(ty).without_references() else { return None };
        let mut found = Lookup(self.checker).in_trait(&standard_trait(path), method, ty);
        found.pop().filter(|_| found.is_empty())
    }

    fn call(&mut self, candidate: Candidate, method: &str, receiver: Expr) -> Checked<Expr> {
        let call = Call::checked(method, vec![receiver], self.loc);
        Lookup(self.checker).call_selected(candidate, call, Selector::Operator, vec![None])
    }

    /// `{ expr }`, which moves out of a place.
    fn as_value(&self, expr: Expr) -> Expr {
        let (ty, loc) = (expr.ty.clone(), expr.loc);
        Expr::new(
            ty,
            loc,
            ExprKind::Block(None, Block { stmts: Vec::new(), tail: Some(expr.into()) }),
        )
    }
}

/// The type of the elements of an arena, a `Vec`, a slice or an array.
pub fn element(ty: &Ty) -> Option<Ty> {
    match ty {
        Ty::Arena(node) => Some((**node).clone()),
        Ty::Opaque(name, parts) if ["Vec", "slice", "array"].contains(&name.as_str()) => {
            parts.first().cloned()
        }
        _ => None,
    }
}

/// Whether these steps are those of a sequence or of one reference to it.
fn is_iterable(steps: &[Ty]) -> bool {
    matches!(steps, [_] | [Ty::Ref(..), _])
}

/// The forms of a receiver that rustc tries before it borrows the type at step `target`. That is
/// the last of `steps`, or the slice beyond it.
pub fn tried_before(steps: &[Ty], target: usize, mutability: Mutability) -> Vec<Adjustment> {
    let mut absent = Vec::new();
    for (derefs, step) in steps.iter().enumerate().take(target) {
        if derefs + 1 == target && matches!(step, Ty::Ref(it, _) if *it == mutability) {
            return absent;
        }
        absent.extend(BORROWS.map(|borrow| Adjustment { derefs, borrow }));
    }
    // No method takes a slice by value.
    if matches!(steps.get(target), Some(Ty::Opaque(name, _)) if name == "Vec") {
        absent.push(Adjustment { derefs: target, borrow: None });
    }
    if mutability == Mutability::Mutable {
        absent.push(Adjustment { derefs: target, borrow: Some(Mutability::Shared) });
    }
    absent
}
