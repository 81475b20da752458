//! The contents of vectors: `Vec`s, slices and arrays of plain values.
//!
//! Like any opaque value, a vector is one integer, its *identity*, which changes whenever it may be
//! written. Its length and its items are fixed functions of that. So an unknown call makes the
//! contents unknown, and a modelled write picks a new identity and says what that holds.

use super::{Seq, Value, Values};
use crate::ir::Domain;
use crate::logic::{Scalar, Sort, Term, Terms};
use crate::lower::Lowering;
use crate::lower::builder::Nesting;
use crate::lower::memory::Val;
use crate::lower::memory::elements::{VectorType, vector_type};
use crate::types::{IntTy, Ty};

#[derive(Clone, Copy)]
pub(in crate::lower) struct Contents {
    pub identity: Term,
    pub ty: VectorType,
    pub len: Term,
}

/// A vector of integers.
#[derive(Clone, Copy)]
pub(in crate::lower) struct Integers {
    pub identity: Term,
    pub element: IntTy,
    pub len: Term,
    items: Term,
}

impl Contents {
    pub fn of(this: &mut Values, ty: VectorType, identity: Term) -> Contents {
        let len = ty.length.unwrap_or_else(|| Contents::slice_length(this, ty, identity));
        Contents { identity, ty, len }
    }

    /// The length that a slice with this identity has. For an array, it is only assumed to be the
    /// array's where a slice is made of it.
    pub fn slice_length(this: &mut Values, ty: VectorType, identity: Term) -> Term {
        let lengths = this.elements.columns(ty).lengths;
        this.terms.select(lengths, identity)
    }

    /// The contents of a real value, if it is a vector.
    pub fn in_val(this: &mut Values, ty: &Ty, val: &Val) -> Lowering<Option<Contents>> {
        Ok(vector_type(this, ty)?.map(|ty| Contents::of(this, ty, val.leaf())))
    }

    /// A vector of which nothing is known but its length. No path goes on with a greater one than
    /// such a vector can have.
    pub fn with_len(this: &mut Values, ty: VectorType, len: Term) -> Contents {
        let identity = this.variable("vector", Sort::INT, Domain::default());
        this.havoc(identity);
        let new = Contents::of(this, ty, identity);
        let is_as_long = this.terms.eq(new.len, len);
        this.assume(is_as_long);
        new
    }

    /// A vector that has `item(i)` at each index `i`.
    pub fn from_fn(
        this: &mut Values,
        ty: VectorType,
        len: Term,
        item: impl FnOnce(&mut Values, Term) -> Val,
    ) -> Contents {
        let new = Contents::with_len(this, ty, len);
        let (index, body) = this.under_binder(Scalar::Int, |this, index| {
            let wanted = item(this, index);
            new.has(this, index, &wanted)
        });
        let all = this.terms.every_index(index, new.len, body);
        this.assume(all);
        new
    }

    /// A vector that has at each index `i` what this one has at `source(i)`.
    pub fn rearranged(
        self,
        this: &mut Values,
        len: Term,
        source: impl FnOnce(&mut Terms, Term) -> Term,
    ) -> Contents {
        Contents::from_fn(this, self.ty, len, |this, index| {
            let source = source(&mut this.terms, index);
            self.at(this, source)
        })
    }

    /// This vector with `value` at `place`, which may be the index after its last if `len` is greater.
    pub fn with(self, this: &mut Values, len: Term, place: Term, value: &Val) -> Contents {
        Contents::from_fn(this, self.ty, len, |this, index| {
            let (is_here, old) = (this.terms.eq(index, place), self.at(this, index));
            either(&mut this.terms, is_here, value, &old)
        })
    }

    /// For each leaf of an element, what is stored at an index.
    fn stored(self, this: &mut Values, index: Term) -> Vec<Term> {
        let columns = this.elements.columns(self.ty);
        let stored = columns.items.iter().map(|&function| {
            let items = this.terms.select(function, self.identity);
            this.terms.select(items, index)
        });
        stored.collect()
    }

    /// The item as code sees it.
    pub fn at(self, this: &mut Values, index: Term) -> Val {
        let (mut stored, one) = (self.stored(this, index).into_iter(), this.terms.int(1));
        this.elements.columns(self.ty).shape.map(&mut |leaf| {
            let item = stored.next().expect("each leaf has a column");
            if this.terms.sort(leaf) == Sort::BOOL { this.terms.eq(item, one) } else { item }
        })
    }

    /// Whether the item at an index is this value, leaf for leaf.
    pub fn has(self, this: &mut Values, index: Term, value: &Val) -> Term {
        let pairs = self.at(this, index).leaves().into_iter().zip(self.storable(this, value));
        let each: Vec<Term> = pairs.map(|(item, wanted)| this.terms.eq(item, wanted)).collect();
        this.terms.all(each)
    }

    /// The leaves of a value, each in the range of its column. The fields of a variant that it is not
    /// get fixed values, so that equal elements have equal leaves. That is 0 where it fits, which it
    /// does not in a `None::<NonZeroU8>`.
    fn storable(self, this: &mut Values, value: &Val) -> Vec<Term> {
        let columns = this.elements.columns(self.ty);
        let mut leaves = without_absent_fields(this, &columns.element, value).leaves();
        for (leaf, like) in leaves.iter_mut().zip(columns.shape.leaves()) {
            let domain = this.domain_of(this.as_variable(like).expect("it is storage")).clone();
            let Some(range) = domain.range.filter(|_| columns.has_variants) else { continue };
            let (greatest, zero) = (this.terms.int(range.1.clone()), this.terms.int(0));
            let is_allowed = domain.non_zero.then(|| this.terms.ne(*leaf, zero));
            let is_inside = this.terms.within(*leaf, range);
            let fits = this.terms.all(is_allowed.into_iter().chain([is_inside]));
            *leaf = this.terms.ite(fits, *leaf, greatest);
        }
        leaves
    }

    pub fn as_integers(self, this: &mut Values) -> Option<Integers> {
        let columns = this.elements.columns(self.ty);
        let Ty::Int(element) = columns.element else { return None };
        let items = this.terms.select(columns.items[0], self.identity);
        // What is known of a forest goes by identity, which does not fix the length of an array.
        let integers = Integers { identity: self.identity, element, len: self.len, items };
        (self.ty.length.is_none() && !element.non_zero).then_some(integers)
    }

    /// The contents of a value of a specification, if it is a vector.
    pub fn in_value(this: &mut Values, value: &Value) -> Option<Contents> {
        match *value {
            Value::Abstract(identity, Some(ty)) if this.terms.sort(identity) == Sort::INT => {
                Some(Contents::of(this, ty, identity))
            }
            _ => None,
        }
    }

    /// A vector as a `Seq`, and any other value as it is.
    pub fn as_seq(this: &mut Values, value: &Value) -> Value {
        let Some(contents) = Contents::in_value(this, value) else { return value.clone() };
        let columns = this.elements.columns(contents.ty);
        let seq = Seq::from_fn(this, contents.len, |this, index| {
            let item = contents.at(this, index);
            this.view(&columns.element, &item)
        });
        seq.map_or_else(|_| value.clone(), Value::from)
    }
}

impl Integers {
    /// Those of a value of a specification.
    pub fn in_value(this: &mut Values, value: &Value) -> Option<Integers> {
        Contents::in_value(this, value)?.as_integers(this)
    }

    pub fn at(self, terms: &mut Terms, index: Term) -> Term {
        terms.select(self.items, index)
    }

    pub fn for_all(self, this: &mut Values, holds: impl FnOnce(&mut Terms, Term) -> Term) -> Term {
        let (index, body) = this.under_binder(Scalar::Int, |this, it| holds(&mut this.terms, it));
        this.terms.every_index(index, self.len, body)
    }
}

/// A value with zeros in the fields of the variants that it is not.
fn without_absent_fields(this: &mut Values, ty: &Ty, value: &Val) -> Val {
    let variants = match (ty, value) {
        (Ty::Box(content), _) => return without_absent_fields(this, content, value),
        (Ty::Tuple(_), Val::Group(_)) => 1,
        (Ty::Adt(id, _), Val::Group(_)) => this.program.adt(*id).variants.len(),
        _ => 0,
    };
    let mut whole = value.clone();
    for variant in 0..variants {
        let is_present = this.is_variant(ty, value, variant);
        for (field, inner) in this.program.field_types(ty, variant).iter().enumerate() {
            let path = this.field_path(ty, variant, field);
            let part = without_absent_fields(this, inner, value.part(&path));
            let zeros = part.map(&mut |leaf| this.terms.zero_like(leaf));
            whole = whole.with_part(&path, &either(&mut this.terms, is_present, &part, &zeros));
        }
    }
    whole
}

/// `if condition { then } else { otherwise }`, for two elements.
pub(in crate::lower) fn either(
    terms: &mut Terms,
    condition: Term,
    then: &Val,
    otherwise: &Val,
) -> Val {
    let mut then = then.leaves().into_iter();
    otherwise.map(&mut |leaf| terms.ite(condition, then.next().expect("one layout"), leaf))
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
