//! `Map<K, V>`: a set of keys, and for each scalar of the value a map from keys.
//!
//! A value with maps in place of its scalars is *tabulated*. Sequences keep their elements so too.

use super::{Value, Values};
use crate::ir::Shown;
use crate::logic::{Op, Scalar, Sort, Term, Terms};
use crate::lower::Lowering;
use crate::lower::builder::Nesting;

#[derive(Clone, Debug)]
pub struct Table {
    /// A set.
    pub keys: Value,
    /// Tabulated. It means nothing at other keys. `None` for `map![]`, which has no type yet.
    pub values: Option<Value>,
}

/// The tabulated value that has `value(k)` at each key `k`.
pub(in crate::lower) fn tabulate<'p, N: Nesting<'p>>(
    this: &mut N,
    sort: Scalar,
    value: impl FnOnce(&mut N, Term) -> Lowering<Value>,
) -> Lowering<Value> {
    let (key, value) = this.under_binder(sort, value);
    let (builder, mut is_flat) = (this.builder(), true);
    let tabulated = value?.map(&mut |term| {
        is_flat &= matches!(builder.terms.sort(term), Sort::Scalar(_));
        if is_flat { abstracted(&mut builder.terms, key, term) } else { term }
    });
    if !is_flat {
        return builder.unsupported(
            "a `Seq` or a `Map` cannot hold sets, sequences or maps",
            "keep numbers, nodes and opaque values in it, or tuples, `Option`s and structs of these",
        );
    }
    Ok(tabulated)
}

/// The map from `key` to `term`. For `map[key]` that is `map` itself, so storage stays storage.
fn abstracted(terms: &mut Terms, key: Term, term: Term) -> Term {
    let node = terms.node(term);
    match node.args[..] {
        [map, at]
            if node.op == Op::Select
                && at == key
                && matches!(terms.sort(map), Sort::Map(..))
                && !terms.free_variables(map).contains(&key) =>
        {
            map
        }
        _ => terms.map_of(key, term),
    }
}

/// What a tabulated value has at a key.
pub(in crate::lower) fn entry(terms: &mut Terms, tabulated: &Value, key: Term) -> Value {
    tabulated.map(&mut |map| match (&terms.node(map).op, &terms.node(map).args[..]) {
        (Op::Lambda, &[bound, body]) if !terms.free_variables(body).contains(&bound) => body,
        _ => terms.select(map, key),
    })
}

/// What must be assigned to each map of tabulated `storage` for it to hold `value`.
pub(super) fn assignments(
    this: &mut Values,
    sort: Scalar,
    storage: Option<&Value>,
    value: Option<&Value>,
) -> Lowering<Vec<(Term, Term)>> {
    let Some(storage) = storage else { return this.needs_type() };
    let Some(value) = value else { return Ok(Vec::new()) };
    let (key, pairs) = this.under_binder(sort, |this, key| {
        let [into, from] = [storage, value].map(|it| entry(&mut this.terms, it, key));
        this.assignments(&into, &from)
    });
    let lift = |(into, from)| [into, from].map(|it| abstracted(&mut this.terms, key, it)).into();
    Ok(pairs?.into_iter().map(lift).collect())
}

/// `range` is a length or a set of keys.
pub(super) fn shown(this: &mut Values, range: Term, sort: Scalar, all: Option<&Value>) -> Shown {
    let Some(all) = all else { return Shown::Compound("[]".to_owned(), Vec::new()) };
    // No binder has this level, so none that is open is confused with it.
    let key = this.terms.bound(u32::MAX, sort);
    let one = entry(&mut this.terms, all, key);
    Shown::Entries { range, key, entry: Box::new(this.shown(&one)) }
}

/// Whether a term is part of an entry that [`shown`] is at work on.
pub(super) fn is_shown_entry(terms: &mut Terms, term: Term) -> bool {
    let key = terms.bound(u32::MAX, Scalar::Int);
    terms.free_variables(term).contains(&key)
}

impl Table {
    pub const EMPTY: Table = Table { keys: Value::Empty, values: None };

    pub(in crate::lower) fn single(
        this: &mut Values,
        key: &Value,
        value: &Value,
    ) -> Lowering<Table> {
        let table = Table { keys: this.singleton(key)?, values: None };
        let Some((_, sort)) = table.key_set(&this.terms) else { return Ok(table) };
        Ok(Table { values: Some(tabulate(this, sort, |_, _| Ok(value.clone()))?), ..table })
    }

    pub fn map_terms(&self, mut change: &mut dyn FnMut(Term) -> Term) -> Table {
        let keys = self.keys.map(&mut change);
        Table { keys, values: self.values.as_ref().map(|values| values.map(&mut change)) }
    }

    /// The term of its keys and their sort, unless it is `map![]`.
    pub fn key_set(&self, terms: &Terms) -> Option<(Term, Scalar)> {
        let (Value::Term(set) | Value::Abstract(set, _)) = self.keys else { return None };
        let Sort::Set(sort) = terms.sort(set) else { unreachable!("keys are a set") };
        Some((set, sort))
    }

    /// Whether it has a key, and the value there. `None` for `map![]`.
    pub(in crate::lower) fn get(
        &self,
        this: &mut Values,
        key: &Value,
    ) -> Lowering<Option<(Term, Value)>> {
        let (Some((set, sort)), Some(values)) = (self.key_set(&this.terms), &self.values) else {
            return Ok(None);
        };
        let key = this.as_element(&self.keys, sort, key)?;
        Ok(Some((this.terms.select(set, key), entry(&mut this.terms, values, key))))
    }

    /// The entries of both. Where they share a key, `other` wins.
    pub(in crate::lower) fn union(&self, this: &mut Values, other: &Table) -> Lowering<Table> {
        let Some((kind, ours, theirs)) = this.two_sets(&self.keys, &other.keys)? else {
            return Ok(Table::EMPTY);
        };
        let keys = kind.like(this.terms.union(ours, theirs));
        other.merged(this, self, keys, |terms, key| terms.select(theirs, key))
    }

    pub(in crate::lower) fn remove(&self, this: &mut Values, key: &Value) -> Lowering<Table> {
        let single = this.singleton(key)?;
        Ok(match (this.two_sets(&self.keys, &single)?, &self.values) {
            (Some((kind, keys, single)), Some(_)) => {
                Table { keys: kind.like(this.terms.difference(keys, single)), ..self.clone() }
            }
            _ => Table::EMPTY,
        })
    }

    /// The table with these keys, whose values are ours where `is_ours` holds and else the other's.
    fn merged(
        &self,
        this: &mut Values,
        other: &Table,
        keys: Value,
        is_ours: impl FnOnce(&mut Terms, Term) -> Term,
    ) -> Lowering<Table> {
        let values = match (&self.values, &other.values, self.key_set(&this.terms)) {
            (Some(ours), Some(theirs), Some((_, sort))) => {
                Some(tabulate(this, sort, |this, key| {
                    let is_ours = is_ours(&mut this.terms, key);
                    let [ours, theirs] = [ours, theirs].map(|it| entry(&mut this.terms, it, key));
                    this.choose(is_ours, &ours, &theirs)
                })?)
            }
            (ours, theirs, _) => ours.clone().or(theirs.clone()),
        };
        Ok(Table { keys, values })
    }

    pub(super) fn choose(&self, this: &mut Values, holds: Term, other: &Table) -> Lowering<Table> {
        let keys = this.choose(holds, &self.keys, &other.keys)?;
        self.merged(this, other, keys, |_, _| holds)
    }

    pub(super) fn same(&self, this: &mut Values, other: &Table) -> Lowering<Term> {
        let same_keys = this.same(&self.keys, &other.keys)?;
        let (Some(ours), Some(theirs), Some((set, sort))) =
            (&self.values, &other.values, self.key_set(&this.terms))
        else {
            return Ok(same_keys);
        };
        let (key, same) = this.under_binder(sort, |this, key| {
            let [ours, theirs] = [ours, theirs].map(|it| entry(&mut this.terms, it, key));
            this.same(&ours, &theirs)
        });
        let is_key = this.terms.select(set, key);
        let agrees = this.terms.implies(is_key, same?);
        let all_agree = this.terms.forall(key, agrees);
        Ok(this.terms.and(same_keys, all_agree))
    }

    pub(super) fn assignments(
        &self,
        this: &mut Values,
        from: &Table,
    ) -> Lowering<Vec<(Term, Term)>> {
        let Some((_, sort)) = self.key_set(&this.terms) else { return this.needs_type() };
        let mut pairs = this.assignments(&self.keys, &from.keys)?;
        pairs.extend(assignments(this, sort, self.values.as_ref(), from.values.as_ref())?);
        Ok(pairs)
    }

    pub(super) fn shown(&self, this: &mut Values) -> Shown {
        match self.key_set(&this.terms) {
            Some((set, sort)) => shown(this, set, sort, self.values.as_ref()),
            None => this.shown(&Value::Empty),
        }
    }
}
