//! `Seq<T>`: a length, and for each scalar of the element a map from indices.
//!
//! What the maps hold outside the length has no meaning, and no specification can observe it.

use super::table::{Table, entry, tabulate};
use super::{Value, Values};
use crate::ir::Shown;
use crate::logic::{Scalar, Sort, Term, Terms};
use crate::lower::Lowering;
use crate::lower::builder::Nesting;

#[derive(Clone, Debug)]
pub struct Seq {
    /// Never negative.
    pub len: Term,
    /// An element with maps in place of its scalars. `None` for `seq![]`, which has no type yet.
    pub items: Option<Value>,
    pub inverse: Option<Inverse>,
    /// For a shape with an order, the node that has each key.
    pub by_key: Option<Table>,
}

/// Where the nodes of a sequence are, so that `contains` and `index_of` need no search.
#[derive(Clone, Copy, Debug)]
pub struct Inverse {
    /// The elements other than `nil`.
    pub members: Term,
    /// The first index of each member.
    pub index: Term,
    /// Whether it is known that no element is `nil` or occurs twice, as in a shape.
    pub is_distinct: bool,
}

impl Seq {
    pub fn new(len: Term, items: Option<Value>) -> Seq {
        Seq { len, items, inverse: None, by_key: None }
    }

    /// The distinct nodes `at[0]` to `at[len - 1]`, none of which is `nil`.
    pub fn of_shape(len: Term, at: Term, members: Term, index: Term) -> Seq {
        let inverse = Some(Inverse { members, index, is_distinct: true });
        Seq { inverse, ..Seq::new(len, Some(Value::Term(at))) }
    }

    /// The sequence that has `element(i)` at each index `i`.
    pub(in crate::lower) fn from_fn<'p, N: Nesting<'p>>(
        this: &mut N,
        len: Term,
        element: impl FnOnce(&mut N, Term) -> Lowering<Value>,
    ) -> Lowering<Seq> {
        Ok(Seq::new(len, Some(tabulate(this, Scalar::Int, element)?)))
    }

    pub(in crate::lower) fn single(this: &mut Values, element: &Value) -> Lowering<Seq> {
        let (zero, one) = (this.terms.int(0), this.terms.int(1));
        let mut seq = Seq::from_fn(this, one, |_, _| Ok(element.clone()))?;
        if let (Value::Term(node), Some(class)) = (element, seq.class(&this.terms)) {
            let (any, _) = this.under_binder(class, |_, _| ());
            let (members, index) = (this.terms.single(*node), this.terms.map_of(any, zero));
            seq.inverse = Some(Inverse { members, index, is_distinct: false });
        }
        Ok(seq)
    }

    pub fn map_terms(&self, change: &mut dyn FnMut(Term) -> Term) -> Seq {
        let mut change = change;
        Seq {
            len: change(self.len),
            items: self.items.as_ref().map(|items| items.map(&mut change)),
            inverse: (self.inverse).map(|it| Inverse {
                members: change(it.members),
                index: change(it.index),
                ..it
            }),
            by_key: self.by_key.as_ref().map(|table| table.map_terms(change)),
        }
    }

    /// The sort of its elements, if they are nodes.
    pub fn class(&self, terms: &Terms) -> Option<Scalar> {
        let Some(Value::Term(at)) = self.items else { return None };
        match terms.sort(at) {
            Sort::Map(_, class @ Scalar::Node(_)) => Some(class),
            _ => None,
        }
    }

    /// The inverse of a sequence that has no repeats and no `nil`.
    pub fn distinct(&self) -> Option<Inverse> {
        self.inverse.filter(|it| it.is_distinct)
    }

    pub fn has_index(&self, terms: &mut Terms, index: Term) -> Term {
        terms.is_index(index, self.len)
    }

    /// The element at an index, which means nothing out of range.
    pub fn at(&self, terms: &mut Terms, index: Term) -> Option<Value> {
        self.items.as_ref().map(|items| entry(terms, items, index))
    }

    /// Whether `holds` is true of each index and the element there.
    pub(in crate::lower) fn for_all<'p, N: Nesting<'p>>(
        &self,
        this: &mut N,
        holds: impl FnOnce(&mut N, Term, Value) -> Lowering<Term>,
    ) -> Lowering<Term> {
        let (index, body) = this.under_binder(Scalar::Int, |this, index| {
            match self.at(&mut this.builder().terms, index) {
                Some(element) => holds(this, index, element),
                None => Ok(this.builder().terms.bool(true)),
            }
        });
        Ok(this.builder().terms.every_index(index, self.len, body?))
    }

    /// As in a set, `nil` is never found among nodes.
    pub(in crate::lower) fn contains(&self, this: &mut Values, wanted: &Value) -> Lowering<Term> {
        if let Some(inverse) = self.inverse {
            return this.member(&Value::Term(inverse.members), wanted);
        }
        let nowhere = self.for_all(this, |this, _, element| {
            let mut is_found = this.same(&element, wanted)?;
            // An untyped `None` reads as `nil`, but may as well be the `None` of a number.
            if let (Some(link), Some(other)) = (this.as_link(&element), this.as_link(wanted)) {
                if matches!((&link, other), (Value::Nil, Value::Nil)) {
                    return this.needs_type();
                }
                let is_nil = this.same(&link, &Value::Nil)?;
                let exists = this.terms.not(is_nil);
                is_found = this.terms.and(is_found, exists);
            }
            Ok(this.terms.not(is_found))
        })?;
        Ok(this.terms.not(nowhere))
    }

    /// The set of its elements.
    pub(in crate::lower) fn to_set(&self, this: &mut Values) -> Lowering<Value> {
        match (&self.items, self.inverse) {
            (None | Some(Value::Nil), _) => Ok(Value::Empty),
            (_, Some(inverse)) => Ok(Value::Term(inverse.members)),
            (Some(kind @ (Value::Term(at) | Value::Abstract(at, _))), _) => {
                let Sort::Map(_, scalar) = this.terms.sort(*at) else { unreachable!("no map") };
                let (member, is_found) =
                    this.under_binder(scalar, |this, it| self.contains(this, &kind.like(it)));
                Ok(kind.like(this.terms.set_of(member, is_found?)))
            }
            _ => this.type_error("a set", &Value::Seq(Box::new(self.clone()))),
        }
    }

    pub(in crate::lower) fn concat(&self, this: &mut Values, other: &Seq) -> Lowering<Seq> {
        let (Some(first), Some(second)) = (&self.items, &other.items) else {
            return Ok(if self.items.is_some() { self } else { other }.clone());
        };
        let len = this.terms.add(self.len, other.len);
        let mut seq = Seq::from_fn(this, len, |this, index| {
            let (is_first, later) =
                (this.terms.lt(index, self.len), this.terms.sub(index, self.len));
            let (one, other) =
                (entry(&mut this.terms, first, index), entry(&mut this.terms, second, later));
            this.choose(is_first, &one, &other)
        })?;
        if let (Some(one), Some(other), Some(class)) =
            (self.inverse, other.inverse, seq.class(&this.terms))
        {
            let (node, _) = this.under_binder(class, |_, _| ());
            let terms = &mut this.terms;
            let (is_first, early, late) = (
                terms.select(one.members, node),
                terms.select(one.index, node),
                terms.select(other.index, node),
            );
            let late = terms.add(self.len, late);
            let index = terms.ite(is_first, early, late);
            let (members, index) =
                (terms.union(one.members, other.members), terms.map_of(node, index));
            seq.inverse = Some(Inverse { members, index, is_distinct: false });
        }
        Ok(seq)
    }

    /// The first `count` elements, or all if there are fewer.
    pub(in crate::lower) fn take(&self, this: &mut Values, count: Term) -> Seq {
        let zero = this.terms.int(0);
        let count = this.terms.max(count, zero);
        let inverse = self.inverse.map(|it| it.moved(this, |terms, at| (terms.lt(at, count), at)));
        Seq { inverse, ..Seq::new(this.terms.min(count, self.len), self.items.clone()) }
    }

    /// All but the first `count` elements.
    pub(in crate::lower) fn skip(&self, this: &mut Values, count: Term) -> Lowering<Seq> {
        let zero = this.terms.int(0);
        let count = this.terms.max(count, zero);
        let rest = this.terms.sub(self.len, count);
        let len = this.terms.max(rest, zero);
        self.rearranged(
            this,
            len,
            |terms, index| terms.add(index, count),
            |terms, at| (terms.le(count, at), terms.sub(at, count)),
        )
    }

    pub(in crate::lower) fn rev(&self, this: &mut Values) -> Lowering<Seq> {
        let one = this.terms.int(1);
        let last = this.terms.sub(self.len, one);
        self.rearranged(
            this,
            self.len,
            |terms, index| terms.sub(last, index),
            |terms, at| (terms.bool(true), terms.sub(last, at)),
        )
    }

    /// Without the element at `gap`, if there is one.
    pub(in crate::lower) fn remove(&self, this: &mut Values, gap: Term) -> Lowering<Seq> {
        let (one, exists) = (this.terms.int(1), self.has_index(&mut this.terms, gap));
        let (fewer, gap) = (this.terms.sub(self.len, one), this.terms.ite(exists, gap, self.len));
        let len = this.terms.ite(exists, fewer, self.len);
        let shifted = |terms: &mut Terms, index, by: i32| {
            let (is_before, by) = (terms.lt(index, gap), terms.int(by));
            let other = terms.add(index, by);
            terms.ite(is_before, index, other)
        };
        self.rearranged(
            this,
            len,
            |terms, index| shifted(terms, index, 1),
            |terms, at| (terms.ne(at, gap), shifted(terms, at, -1)),
        )
    }

    pub(in crate::lower) fn insert(
        &self,
        this: &mut Values,
        index: Term,
        element: &Value,
    ) -> Lowering<Seq> {
        let (before, single) = (self.take(this, index), Seq::single(this, element)?);
        let after = self.skip(this, index)?;
        before.concat(this, &single)?.concat(this, &after)
    }

    pub(in crate::lower) fn update(
        &self,
        this: &mut Values,
        place: Term,
        element: &Value,
    ) -> Lowering<Seq> {
        let Some(items) = &self.items else { return Ok(self.clone()) };
        Seq::from_fn(this, self.len, |this, index| {
            let (is_here, old) =
                (this.terms.eq(index, place), entry(&mut this.terms, items, index));
            this.choose(is_here, element, &old)
        })
    }

    /// Some of its elements, each at most once. `source` gives the old index for a new one, and
    /// `target` is as for [`Inverse::moved`].
    fn rearranged(
        &self,
        this: &mut Values,
        len: Term,
        source: impl FnOnce(&mut Terms, Term) -> Term,
        target: impl FnOnce(&mut Terms, Term) -> (Term, Term),
    ) -> Lowering<Seq> {
        let Some(items) = &self.items else { return Ok(self.clone()) };
        let seq = Seq::from_fn(this, len, |this, index| {
            let source = source(&mut this.terms, index);
            Ok(entry(&mut this.terms, items, source))
        })?;
        // With repeats, a node's first index would not tell whether it stays, or where it is first.
        Ok(Seq { inverse: self.distinct().map(|it| it.moved(this, target)), ..seq })
    }

    pub(super) fn same(&self, this: &mut Values, other: &Seq) -> Lowering<Term> {
        let is_as_long = this.terms.eq(self.len, other.len);
        let agree =
            self.for_all(this, |this, index, ours| match other.at(&mut this.terms, index) {
                Some(theirs) => this.same(&ours, &theirs),
                None => Ok(this.terms.bool(true)),
            })?;
        let is_same = this.terms.and(is_as_long, agree);
        Ok(
            match [self, other]
                .map(|it| it.distinct().and_then(|it| this.terms.tree_of(it.members, it.index)))
            {
                [Some(ours), Some(theirs)] if ours != theirs => {
                    this.terms.same_trees([ours, theirs], is_same)
                }
                _ => is_same,
            },
        )
    }

    pub(super) fn choose(&self, this: &mut Values, condition: Term, other: &Seq) -> Lowering<Seq> {
        let [then, otherwise] = [(self, other), (other, self)].map(|(it, like)| match it.items {
            None => like.map_terms(&mut |term| this.terms.zero_like(term)),
            Some(_) => it.clone(),
        });
        let (Some(one), Some(other)) = (&then.items, &otherwise.items) else { return Ok(then) };
        let len = this.terms.ite(condition, then.len, otherwise.len);
        let mut seq = Seq::from_fn(this, len, |this, index| {
            let [one, other] = [one, other].map(|it| entry(&mut this.terms, it, index));
            this.choose(condition, &one, &other)
        })?;
        seq.inverse = then.inverse.zip(otherwise.inverse).map(|(one, other)| Inverse {
            members: this.terms.ite(condition, one.members, other.members),
            index: this.terms.ite(condition, one.index, other.index),
            is_distinct: one.is_distinct && other.is_distinct,
        });
        if let (Some(one), Some(other)) = (&then.by_key, &otherwise.by_key) {
            seq.by_key = Some(one.choose(this, condition, other)?);
        }
        Ok(seq)
    }

    pub(super) fn shown(&self, this: &mut Values) -> Shown {
        super::table::shown(this, self.len, Scalar::Int, self.items.as_ref())
    }
}

impl Inverse {
    /// `target` says, for a node's index, whether the node stays and at which index.
    fn moved(
        self,
        this: &mut Values,
        target: impl FnOnce(&mut Terms, Term) -> (Term, Term),
    ) -> Inverse {
        let Sort::Set(class) = this.terms.sort(self.members) else { unreachable!("not a set") };
        let (node, _) = this.under_binder(class, |_, _| ());
        let terms = &mut this.terms;
        let (is_member, index) = (terms.select(self.members, node), terms.select(self.index, node));
        let (stays, index) = target(terms, index);
        let is_member = terms.and(is_member, stays);
        Inverse { members: terms.set_of(node, is_member), index: terms.map_of(node, index), ..self }
    }
}
