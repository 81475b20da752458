//! What code does to vectors: the primitives of `models/slice.rs`, literals and indexing.

use super::Lowerer;
use super::collections::entry_drop_may_unwind;
use crate::logic::{Scalar, Term};
use crate::lower::builder::Nesting;
use crate::lower::machine::elements::contents;
use crate::lower::memory::elements::{Element, VectorType, is_in_variable, vector_type};
use crate::lower::memory::{Place, Val};
use crate::lower::values::{Contents, Forest, either};
use crate::lower::{Lowering, Unwinds};
use crate::types::tree::{Builtin, Expr, ExprKind, Vector};
use crate::types::{Mutability, Ty};
use crate::verdict::PremiseKind;

pub(super) struct VectorCode<'l, 'p>(pub &'l mut Lowerer<'p>);

impl<'p> VectorCode<'_, 'p> {
    /// A place that is read or written at once. So if it is `v[i]` or a field of that, it is followed
    /// wherever the vector is.
    pub fn brief_place(&mut self, place: &'p Expr) -> Lowering<Place> {
        if !self.is_in_element(place) {
            return self.0.place(place);
        }
        if let ExprKind::Field(base, field) = &place.kind {
            let base = self.brief_place(base)?;
            return self.0.located(place.loc, |this| super::unions::field(this, &base, *field));
        }
        let [index, vector] = indexing(place).expect("it is an element");
        self.0.located(place.loc, |this| {
            let index = this.value_as(index, &Ty::Integer)?.leaf();
            let (index, lent) = (this.freeze(index), this.value(vector)?);
            let ty = this.concrete(&vector.ty);
            let vector = this.behind(&ty, &lent)?;
            let old = VectorCode(this).check_bounds(&vector, index)?;
            VectorCode(this).stand_in(old, Element { vector, index, is_mutable: true })
        })
    }

    fn is_in_element(&self, place: &Expr) -> bool {
        match &place.kind {
            ExprKind::Field(base, _) => self.is_in_element(base),
            _ => indexing(place)
                .is_some_and(|[_, vector]| self.is_vector(&self.0.concrete(&vector.ty))),
        }
    }

    /// Whether it is a vector, or a reference to one.
    pub fn is_vector(&self, ty: &Ty) -> bool {
        self.0.program.vector_of(ty.without_references()).is_some()
    }

    /// The value of `mem::replace(&mut v[i], x)`, which keeps no reference to the element either.
    pub fn replacement(&mut self, expr: &'p Expr, ty: &Ty) -> Lowering<Option<Val>> {
        let ExprKind::Builtin(Builtin::Replace, args) = &expr.kind else { return Ok(None) };
        let place = borrowed(&args[0]).filter(|it| self.is_in_element(it) && args[1].only_reads());
        let Some(place) = place else { return Ok(None) };
        let place = self.brief_place(place)?;
        let (value, old) = (self.0.value_as(&args[1], ty)?, self.0.read(&place)?);
        self.0.write(&place, &value).map(|()| Some(old))
    }

    fn check_bounds(&mut self, vector: &Place, index: Term) -> Lowering<Contents> {
        let old = contents(self.0, vector)?;
        let is_inside = self.0.terms.lt(index, old.len);
        self.0.check_index(is_inside).map(|()| old)
    }

    /// A variable that stands for an element of the vector with the contents `old`.
    fn stand_in(&mut self, old: Contents, mut element: Element) -> Lowering<Place> {
        let (item, ty) = (old.at(self.0, element.index), element.vector.ty.children()[0].clone());
        let copy = self.0.temporary(&ty, &item)?;
        // The reference that led to the vector may be assigned while the element is borrowed.
        for (condition, _) in &mut element.vector.targets {
            *condition = self.0.freeze(*condition);
        }
        self.0.elements.link(&copy, element);
        Ok(copy)
    }

    /// `&v[i]` or `&mut v[i]`. An index that is not `is_checked` is known to be in bounds.
    pub fn borrow(
        &mut self,
        is_checked: bool,
        types: &[Ty],
        args: &[Val],
        ty: &Ty,
    ) -> Lowering<Val> {
        let (index, vector) = (self.0.freeze(args[0].leaf()), self.0.behind(&types[1], &args[1])?);
        let old = match is_checked {
            true => self.check_bounds(&vector, index)?,
            false => contents(self.0, &vector)?,
        };
        let mutability = Mutability::of(matches!(ty, Ty::Ref(Mutability::Mutable, _)));
        if is_in_variable(self.0, &vector) {
            let is_mutable = mutability == Mutability::Mutable;
            let copy = self.stand_in(old, Element { vector, index, is_mutable })?;
            return self.0.reference_to(&copy, mutability);
        }
        // Writes through this reference are not followed, so the element is unknown from here on.
        let reference = self.0.opaque_operation("indexing", types, args, ty)?;
        let referent = self.0.behind(ty, &reference)?;
        let found = self.0.peek(&referent)?;
        let is_item = old.has(self.0, index, &found);
        self.0.assume(is_item);
        if mutability == Mutability::Mutable {
            let identity = self.0.peek(&vector)?.leaf();
            let new = Contents::of(self.0, old.ty, identity);
            let (other, stays) = self.0.under_binder(Scalar::Int, |this, other| {
                let before = old.at(this, other);
                let cases = [this.terms.eq(other, index), new.has(this, other, &before)];
                this.terms.any(cases)
            });
            let terms = &mut self.0.terms;
            let known = [terms.eq(new.len, old.len), terms.every_index(other, old.len, stays)];
            known.into_iter().for_each(|it| self.0.assume(it));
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
        let subject = match operation {
            Vector::Empty | Vector::List | Vector::Repeat | Vector::Range => ty,
            Vector::Item => types[1].without_references(),
            _ => types[0].without_references(),
        };
        // In an `inline` function, a type argument may make the elements ones that are not followed.
        let Some(vector) = vector_type(self.0, subject)? else {
            return self.0.unknown_call(operation.name(), false, types, args, ty);
        };
        // A value of a type parameter may be an owner to a caller, who cannot see where it goes.
        if !matches!(operation, Vector::Item | Vector::Len | Vector::Slice) {
            self.0.effects.gives_away.extend(subject.parameters());
            self.0.effects.obtains.extend(subject.parameters());
        }
        match operation {
            Vector::Item => self.borrow(false, types, args, ty),
            Vector::Empty => self.may_overflow().map(|()| self.listed(vector, &[])),
            Vector::List => Ok(self.listed(vector, args)),
            Vector::Repeat => {
                self.may_overflow().map(|()| self.repeated(vector, &args[0], args[1].leaf()))
            }
            Vector::Range => self.may_overflow().map(|()| self.counted(vector, args)),
            Vector::Slice => {
                if let Some(length) = vector.length {
                    let array = self.0.behind(&types[0], &args[0])?;
                    let identity = self.0.peek(&array)?.leaf();
                    let of_slice = Contents::slice_length(self.0, vector, identity);
                    let is_as_long = self.0.terms.eq(of_slice, length);
                    self.0.assume(is_as_long);
                }
                Ok(args[0].clone())
            }
            _ => {
                let vector = self.0.behind(&types[0], &args[0])?;
                self.method(operation, &vector, &args[1..], ty)
            }
        }
    }

    /// A capacity of more than `isize::MAX` bytes is a panic, which counts as one of foreign code.
    fn may_overflow(&mut self) -> Lowering<()> {
        self.0.may_unwind(Unwinds::ALWAYS, "the allocation of a `Vec`")
    }

    pub fn listed(&mut self, ty: VectorType, items: &[Val]) -> Val {
        let (len, this) = (self.0.terms.int(items.len()), &mut *self.0);
        let new = Contents::with_len(this, ty, len);
        for (index, item) in items.iter().enumerate() {
            let index = this.terms.int(index);
            let is_given = new.has(this, index, item);
            this.assume(is_given);
        }
        if items.is_empty() {
            Forest::suggest_roots(this, new);
        }
        Val::Leaf(new.identity)
    }

    pub fn repeated(&mut self, ty: VectorType, item: &Val, len: Term) -> Val {
        Val::Leaf(Contents::from_fn(self.0, ty, len, |_, _| item.clone()).identity)
    }

    fn counted(&mut self, ty: VectorType, ends: &[Val]) -> Val {
        let (start, terms) = (ends[0].leaf(), &mut self.0.terms);
        let (count, zero) = (terms.sub(ends[1].leaf(), start), terms.int(0));
        let len = terms.max(count, zero);
        let new = Contents::from_fn(self.0, ty, len, |it, at| Val::Leaf(it.terms.add(start, at)));
        Forest::suggest_roots(self.0, new);
        Val::Leaf(new.identity)
    }

    fn method(
        &mut self,
        operation: Vector,
        vector: &Place,
        args: &[Val],
        ty: &Ty,
    ) -> Lowering<Val> {
        let (old, mut result) = (contents(self.0, vector)?, Val::UNIT);
        let [zero, one] = [0, 1].map(|it| self.0.terms.int(it));
        let (longer, last) = (self.0.terms.add(old.len, one), self.0.terms.sub(old.len, one));
        let new = match (operation, args) {
            (Vector::Len, _) => return Ok(Val::Leaf(self.0.freeze(old.len))),
            (Vector::Clone, _) => return Ok(Val::Leaf(old.identity)),
            (Vector::Reserve, _) => return self.may_overflow().map(|()| result),
            (Vector::Push, [value]) => {
                self.may_overflow()?;
                let new = old.with(self.0, longer, old.len, value);
                Forest::suggest_link(self.0, [old, new], old.len, value);
                new
            }
            (Vector::Pop, []) => {
                let (item, terms) = (old.at(self.0, last), &mut self.0.terms);
                let (has_one, nothing) =
                    (terms.lt(zero, old.len), item.map(&mut |it| terms.zero_like(it)));
                let (item, len) = (either(terms, has_one, &item, &nothing), terms.max(last, zero));
                result = self.0.optional(ty, has_one, item)?;
                old.rearranged(self.0, len, |_, index| index)
            }
            (Vector::Truncate, &[Val::Leaf(kept)]) => {
                let len = self.0.terms.min(kept, old.len);
                old.rearranged(self.0, len, |_, index| index)
            }
            (Vector::Reverse, []) => {
                old.rearranged(self.0, old.len, |terms, at| terms.sub(last, at))
            }
            (Vector::Swap, &[Val::Leaf(first), Val::Leaf(second)]) => {
                let greater = self.0.terms.max(first, second);
                self.panics_unless(operation, greater, old.len)?;
                Contents::from_fn(self.0, old.ty, old.len, |this, index| {
                    let kept = old.at(this, index);
                    [(first, second), (second, first)].into_iter().fold(kept, |kept, (at, from)| {
                        let (is_here, item) = (this.terms.eq(index, at), old.at(this, from));
                        either(&mut this.terms, is_here, &item, &kept)
                    })
                })
            }
            (Vector::Insert, &[Val::Leaf(gap), ref value]) => {
                self.panics_unless(operation, gap, longer)?;
                self.may_overflow()?;
                Contents::from_fn(self.0, old.ty, longer, |this, index| {
                    let (is_here, previous) =
                        (this.terms.eq(index, gap), this.terms.sub(index, one));
                    let moved = old.at(this, previous);
                    let rest = either(&mut this.terms, is_here, value, &moved);
                    let (is_before, kept) = (this.terms.lt(index, gap), old.at(this, index));
                    either(&mut this.terms, is_before, &kept, &rest)
                })
            }
            (Vector::Remove, &[Val::Leaf(gap)]) => {
                self.panics_unless(operation, gap, old.len)?;
                result = old.at(self.0, gap);
                Contents::from_fn(self.0, old.ty, last, |this, index| {
                    let (is_before, next) = (this.terms.lt(index, gap), this.terms.add(index, one));
                    let (kept, moved) = (old.at(this, index), old.at(this, next));
                    either(&mut this.terms, is_before, &kept, &moved)
                })
            }
            _ => unreachable!("`{}` takes other arguments", operation.name()),
        };
        self.0.write(vector, &Val::Leaf(new.identity))?;
        // The length is set before the first element is dropped.
        if operation == Vector::Truncate {
            let drops = self.0.terms.lt(new.len, old.len);
            self.0.when(drops, |this| entry_drop_may_unwind(this, vector.ty.children()[0]))?;
        }
        Ok(result)
    }

    /// The bounds of a method are not proved. It is listed as unannotated code, which may panic.
    fn panics_unless(&mut self, method: Vector, index: Term, limit: Term) -> Lowering<()> {
        let (this, name) = (&mut *self.0, method.name());
        let premise = (PremiseKind::UnannotatedCall, name.to_owned(), this.loc);
        this.premises.push(premise);
        let is_outside = this.terms.le(limit, index);
        this.when(is_outside, |it| {
            it.may_unwind(Unwinds::ALWAYS, &format!("`{name}`")).map(|()| it.end_path())
        })
    }
}

/// The index and the reference to the vector or array, if this place is an element of one.
fn indexing(place: &Expr) -> Option<[&Expr; 2]> {
    let ExprKind::Deref(element) = &place.kind else { return None };
    let ExprKind::Builtin(Builtin::ArrayElement, args) = &element.kind else { return None };
    Some([&args[0], &args[1]])
}

/// The place in `&mut place`, or in a reborrow of that.
fn borrowed(reference: &Expr) -> Option<&Expr> {
    let ExprKind::Borrow(Mutability::Mutable, place) = &reference.kind else { return None };
    match &place.kind {
        ExprKind::Deref(inner) => borrowed(inner).or(Some(place)),
        _ => Some(place),
    }
}
