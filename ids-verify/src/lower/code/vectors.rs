//! What code does to `Vec`s and slices of integers or `bool`s.

use super::{Lowerer, integers};
use crate::logic::Term;
use crate::lower::builder::Nesting;
use crate::lower::memory::{Place, Val};
use crate::lower::values::{Contents, Forest};
use crate::lower::{Lowering, Unwinds};
use crate::types::tree::{Builtin, Expr, ExprKind, Vector};
use crate::types::{IntTy, Mutability, Ty};
use crate::verdict::PremiseKind;

pub(super) struct VectorCode<'l, 'p>(pub &'l mut Lowerer<'p>);

/// An element whose index is in bounds.
struct Element {
    vector: Place,
    index: Term,
}

impl<'p> VectorCode<'_, 'p> {
    /// The value of `v[i]`, `v[i] = x`, `v[i] += x` or `mem::replace(&mut v[i], x)`. These keep no
    /// reference to the element, so it is known what they leave there.
    pub fn evaluate(&mut self, expr: &'p Expr, ty: &Ty) -> Lowering<Option<Val>> {
        Ok(Some(match &expr.kind {
            _ if let Some(operands) = indexing(expr) => {
                let element = self.element(expr, operands)?;
                Val::Leaf(self.item(&element)?)
            }
            ExprKind::Assign(place, value) | ExprKind::Update(_, place, value)
                if let Some(operands) = indexing(place) =>
            {
                let mut value = self.0.value_as(value, &place.ty)?.leaf();
                let element = self.element(place, operands)?;
                if let ExprKind::Update(op, ..) = expr.kind {
                    let old = self.item(&element)?;
                    value = integers::arithmetic(self.0, op, &place.ty, old, value)?;
                }
                self.store(&element, value).map(|()| Val::UNIT)?
            }
            ExprKind::Builtin(Builtin::Replace, args)
                if let Some(place) = borrowed(&args[0])
                    && let Some(operands) = indexing(place)
                    && args[1].only_reads() =>
            {
                let element = self.element(place, operands)?;
                let (value, old) = (self.0.value_as(&args[1], ty)?.leaf(), self.item(&element)?);
                self.store(&element, value).map(|()| Val::Leaf(old))?
            }
            _ => return Ok(None),
        }))
    }

    fn element(&mut self, whole: &Expr, [index, vector]: [&'p Expr; 2]) -> Lowering<Element> {
        self.0.located(whole.loc, |this| {
            let index = this.value_as(index, &Ty::Integer)?.leaf();
            let (index, lent) = (this.freeze(index), this.value(vector)?);
            let vector = this.behind(&vector.ty, &lent)?;
            let len = VectorCode(this).contents(&vector)?.len;
            let is_inside = this.terms.lt(index, len);
            this.check_index(is_inside).map(|()| Element { vector, index })
        })
    }

    fn contents(&mut self, vector: &Place) -> Lowering<Contents> {
        let (element, identity) = (self.element_type(&vector.ty)?, self.0.read(vector)?.leaf());
        Ok(Contents::of(self.0, element, identity))
    }

    fn element_type(&self, vector: &Ty) -> Lowering<IntTy> {
        let message = "this is not known to be a `Vec` or a slice of integers";
        vector
            .vector_of()
            .map_or_else(|| self.0.unsupported(message, "give its type with `let`"), Ok)
    }

    fn item(&mut self, element: &Element) -> Lowering<Term> {
        let item = self.contents(&element.vector)?.value_at(&mut self.0.terms, element.index);
        Ok(self.0.freeze(item))
    }

    fn store(&mut self, Element { vector, index }: &Element, value: Term) -> Lowering<()> {
        let (old, value) = (self.contents(vector)?, Contents::stored(&mut self.0.terms, value));
        let new = old.with(self.0, old.len, *index, value);
        Forest::suggest_link(self.0, [old, new], *index, value);
        self.0.write(vector, &Val::Leaf(new.identity))
    }

    /// `&v[i]` or `&mut v[i]`. Writes through the latter are not followed, so that element is
    /// unknown from here on. An index that is not `is_checked` is known to be in bounds.
    pub fn borrow(
        &mut self,
        is_checked: bool,
        types: &[Ty],
        args: &[Val],
        ty: &Ty,
    ) -> Lowering<Val> {
        let (index, vector) = (self.0.freeze(args[0].leaf()), self.0.behind(&types[1], &args[1])?);
        let old = self.contents(&vector)?;
        let is_inside = self.0.terms.lt(index, old.len);
        if is_checked {
            self.0.check_index(is_inside)?;
        }
        let reference = self.0.opaque_operation("indexing", types, args, ty)?;
        let referent = self.0.behind(ty, &reference)?;
        let (found, item) =
            (self.0.peek(&referent)?.leaf(), old.value_at(&mut self.0.terms, index));
        let is_item = self.0.terms.eq(found, item);
        self.0.assume(is_item);
        if let Ty::Ref(Mutability::Mutable, _) = ty {
            let identity = self.0.peek(&vector)?.leaf();
            let new = Contents::of(self.0, old.element, identity);
            let others_stay = old.for_all(self.0, |terms, other| {
                let (before, after) = (old.at(terms, other), new.at(terms, other));
                let cases = [terms.eq(other, index), terms.eq(before, after)];
                terms.any(cases)
            });
            let is_as_long = self.0.terms.eq(new.len, old.len);
            self.0.assume(is_as_long);
            self.0.assume(others_stay);
        }
        Ok(reference)
    }

    pub fn builtin(
        &mut self,
        operation: Vector,
        types: &[Ty],
        args: &[Val],
        ty: &Ty,
    ) -> Lowering<Val> {
        match operation {
            Vector::Item => self.borrow(false, types, args, ty),
            Vector::Empty => self.may_overflow().and_then(|()| self.make(Vector::List, &[], ty)),
            Vector::List | Vector::Repeat | Vector::Range => self.make(operation, args, ty),
            _ => {
                let vector = self.0.behind(&types[0], &args[0])?;
                self.method(operation, &vector, &args[1..], ty)
            }
        }
    }

    fn stored(&mut self, args: &[Val]) -> Vec<Term> {
        args.iter().map(|it| Contents::stored(&mut self.0.terms, it.leaf())).collect()
    }

    /// A capacity of more than `isize::MAX` bytes is a panic, which counts as one of foreign code.
    fn may_overflow(&mut self) -> Lowering<()> {
        self.0.may_unwind(Unwinds::ALWAYS, "the allocation of a `Vec`")
    }

    fn make(&mut self, operation: Vector, args: &[Val], ty: &Ty) -> Lowering<Val> {
        let (element, args) = (self.element_type(ty)?, self.stored(args));
        if operation != Vector::List {
            self.may_overflow()?;
        }
        let this = &mut *self.0;
        let new = match (operation, &args[..]) {
            (Vector::Repeat, &[value, len]) => Contents::from_fn(this, element, len, |_, _| value),
            (Vector::Range, &[start, end]) => {
                let (count, zero) = (this.terms.sub(end, start), this.terms.int(0));
                let len = this.terms.max(count, zero);
                Contents::from_fn(this, element, len, |terms, index| terms.add(start, index))
            }
            _ => {
                let len = this.terms.int(args.len());
                let new = Contents::with_len(this, element, len);
                for (index, &value) in args.iter().enumerate() {
                    let index = this.terms.int(index);
                    let item = new.at(&mut this.terms, index);
                    let is_given = this.terms.eq(item, value);
                    this.assume(is_given);
                }
                new
            }
        };
        if operation == Vector::Range || args.is_empty() {
            Forest::suggest_roots(this, new);
        }
        Ok(Val::Leaf(new.identity))
    }

    fn method(
        &mut self,
        operation: Vector,
        vector: &Place,
        args: &[Val],
        ty: &Ty,
    ) -> Lowering<Val> {
        let (old, args) = (self.contents(vector)?, self.stored(args));
        let (zero, one, mut result) = (self.0.terms.int(0), self.0.terms.int(1), Val::UNIT);
        let new = match (operation, &args[..]) {
            (Vector::Len, _) => return Ok(Val::Leaf(self.0.freeze(old.len))),
            (Vector::Push, &[value]) => {
                self.may_overflow()?;
                let len = self.0.terms.add(old.len, one);
                let new = old.with(self.0, len, old.len, value);
                Forest::suggest_link(self.0, [old, new], old.len, value);
                new
            }
            (Vector::Swap, &[first, second]) => self.swapped(old, first, second)?,
            _ => {
                let mut kept = args.first().copied().unwrap_or(zero);
                if operation == Vector::Pop {
                    let terms = &mut self.0.terms;
                    let (last, has_one) = (terms.sub(old.len, one), terms.lt(zero, old.len));
                    let item = old.value_at(terms, last);
                    let nothing = terms.zero_like(item);
                    let item = terms.ite(has_one, item, nothing);
                    kept = terms.max(last, zero);
                    result = self.0.optional(ty, has_one, Val::Leaf(item))?;
                }
                let len = self.0.terms.min(kept, old.len);
                Contents::from_fn(self.0, old.element, len, |terms, index| old.at(terms, index))
            }
        };
        self.0.write(vector, &Val::Leaf(new.identity)).map(|()| result)
    }

    /// The bounds of `swap` are not proved. It is listed as unannotated code, which may panic.
    fn swapped(&mut self, old: Contents, first: Term, second: Term) -> Lowering<Contents> {
        let this = &mut *self.0;
        let premise = (PremiseKind::UnannotatedCall, "swap".to_owned(), this.loc);
        this.premises.push(premise);
        let last = this.terms.max(first, second);
        let is_outside = this.terms.le(old.len, last);
        this.when(is_outside, |it| {
            it.may_unwind(Unwinds::ALWAYS, "`swap`").map(|()| it.end_path())
        })?;
        Ok(Contents::from_fn(this, old.element, old.len, |terms, index| {
            [(first, second), (second, first)].into_iter().fold(
                old.at(terms, index),
                |otherwise, (place, source)| {
                    let (is_here, item) = (terms.eq(index, place), old.at(terms, source));
                    terms.ite(is_here, item, otherwise)
                },
            )
        }))
    }
}

/// The index and the reference to the vector, if this place is an element of one.
fn indexing(place: &Expr) -> Option<[&Expr; 2]> {
    let ExprKind::Deref(element) = &place.kind else { return None };
    let ExprKind::Builtin(Builtin::ArrayElement, args) = &element.kind else { return None };
    args[1].ty.without_references().vector_of().map(|_| [&args[0], &args[1]])
}

/// The place in `&mut place`, or in a reborrow of that.
fn borrowed(reference: &Expr) -> Option<&Expr> {
    let ExprKind::Borrow(Mutability::Mutable, place) = &reference.kind else { return None };
    match &place.kind {
        ExprKind::Deref(inner) => borrowed(inner).or(Some(place)),
        _ => Some(place),
    }
}
