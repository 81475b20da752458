//! The contents of `Vec`s and slices of integers. A `bool` is stored as 0 or 1.
//!
//! Like any opaque value, a vector is one integer, its *identity*, which changes whenever it may be
//! written. Its length and its items are fixed functions of that. So an unknown call makes the
//! contents unknown, and a modelled write picks a new identity and says what that holds.

use super::{Seq, Value, Values};
use crate::ir::Domain;
use crate::logic::{Scalar, Sort, Term, Terms};
use crate::lower::builder::Nesting;
use crate::types::IntTy;

#[derive(Clone, Copy)]
pub(in crate::lower) struct Contents {
    pub identity: Term,
    pub element: IntTy,
    pub len: Term,
    pub items: Term,
}

impl Contents {
    pub fn of(this: &mut Values, element: IntTy, identity: Term) -> Contents {
        let (lengths, items) = (Some((0.into(), this.max_length())), Some(element.range()));
        let [len, items] =
            [("len", Sort::INT, lengths), ("items", INTEGERS, items)].map(|(name, sort, range)| {
                let domain = Domain { range, ..Domain::default() };
                property(this, (element, identity), name, sort, domain)
            });
        Contents { identity, element, len, items }
    }

    /// A vector of which nothing is known but its length. That is at most `isize::MAX`, so no path
    /// goes on with a greater one.
    pub fn with_len(this: &mut Values, element: IntTy, len: Term) -> Contents {
        let identity = this.variable("vector", Sort::INT, Domain::default());
        this.havoc(identity);
        let new = Contents::of(this, element, identity);
        let is_as_long = this.terms.eq(new.len, len);
        this.assume(is_as_long);
        new
    }

    /// A vector that has `item(i)` at each index `i`.
    pub fn from_fn(
        this: &mut Values,
        element: IntTy,
        len: Term,
        item: impl FnOnce(&mut Terms, Term) -> Term,
    ) -> Contents {
        let new = Contents::with_len(this, element, len);
        let all = new.for_all(this, |terms, index| {
            let (actual, wanted) = (new.at(terms, index), item(terms, index));
            terms.eq(actual, wanted)
        });
        this.assume(all);
        new
    }

    /// This vector with `value` at `place`, which may be the index after its last if `len` is greater.
    pub fn with(self, this: &mut Values, len: Term, place: Term, value: Term) -> Contents {
        Contents::from_fn(this, self.element, len, |terms, index| {
            let (is_here, old) = (terms.eq(index, place), self.at(terms, index));
            terms.ite(is_here, value, old)
        })
    }

    pub fn at(self, terms: &mut Terms, index: Term) -> Term {
        terms.select(self.items, index)
    }

    /// The item as code sees it.
    pub fn value_at(self, terms: &mut Terms, index: Term) -> Term {
        let (item, one) = (self.at(terms, index), terms.int(1));
        if self.element == IntTy::BIT { terms.eq(item, one) } else { item }
    }

    /// An integer or a `bool` as it is stored.
    pub fn stored(terms: &mut Terms, value: Term) -> Term {
        let (one, zero) = (terms.int(1), terms.int(0));
        if terms.sort(value) == Sort::BOOL { terms.ite(value, one, zero) } else { value }
    }

    pub fn for_all(self, this: &mut Values, holds: impl FnOnce(&mut Terms, Term) -> Term) -> Term {
        let (index, body) = this.under_binder(Scalar::Int, |this, it| holds(&mut this.terms, it));
        this.terms.every_index(index, self.len, body)
    }

    /// The contents of a value of a specification, if it is a vector.
    pub fn in_value(this: &mut Values, value: &Value) -> Option<Contents> {
        match *value {
            Value::Abstract(identity, Some(element)) if this.terms.sort(identity) == Sort::INT => {
                Some(Contents::of(this, element, identity))
            }
            _ => None,
        }
    }

    /// A vector as a `Seq`, and any other value as it is.
    pub fn as_seq(this: &mut Values, value: &Value) -> Value {
        match Contents::in_value(this, value) {
            Some(it) if it.element == IntTy::BIT => {
                let (index, item) = this
                    .under_binder(Scalar::Int, |this, index| it.value_at(&mut this.terms, index));
                Seq::new(it.len, Some(Value::Term(this.terms.map_of(index, item)))).into()
            }
            Some(it) => Seq::new(it.len, Some(Value::Term(it.items))).into(),
            None => value.clone(),
        }
    }
}

pub(super) const INTEGERS: Sort = Sort::Map(Scalar::Int, Scalar::Int);

/// The value at an identity of the fixed function `name`. Each element type has its own.
pub(super) fn property(
    this: &mut Values,
    (element, identity): (IntTy, Term),
    name: &str,
    sort: Sort,
    domain: Domain,
) -> Term {
    let name = format!("{name} of [{}]", element.name());
    let function = this.builtin_function(name, sort.keyed_by(Scalar::Int), domain);
    this.terms.select(function, identity)
}
