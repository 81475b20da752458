//! Eliminates maps and sets, leaving uninterpreted functions and linear arithmetic.
//!
//! A read is resolved through the writes before it, and membership is pushed through the set
//! operators, until both rest on symbols. Only closed terms are ever flattened.

use std::collections::BTreeMap;

use rustc_hash::FxHashMap;

use crate::logic::{Linear, Op, Scalar, Sort, Term, Terms};
use crate::obligations::{MAX_DEPTH, MAX_TERMS, TooLarge};

/// For each sort, flat terms that stand for all its values.
pub type Universe = BTreeMap<Scalar, Vec<Term>>;

/// A flat term is built from scalar operators and the applications of [`super::shape`].
#[derive(Default)]
pub struct Flattener {
    /// If there is a universe, a quantifier becomes a conjunction over it. Otherwise it stays, as a
    /// proxy.
    universe: Option<Universe>,
    /// Nodes of the universe that `Op::EveryNode` passes over.
    exempt: Vec<Term>,
    /// With a universe, how many indices a quantifier over indices is written out for.
    pub max_len: usize,
    /// The lengths that were so taken to be at most `max_len`.
    pub lengths: Vec<Term>,
    scalars: FxHashMap<Term, Term>,
    entries: FxHashMap<(Term, Term, Option<Term>), Term>,
}

impl Flattener {
    pub fn over(universe: Universe, exempt: Vec<Term>) -> Flattener {
        let max_len = universe.get(&Scalar::Int).map_or(0, Vec::len);
        Flattener { universe: Some(universe), exempt, max_len, ..Flattener::default() }
    }

    pub fn flatten(&mut self, terms: &mut Terms, term: Term) -> Result<Term, TooLarge> {
        if let Some(&flat) = self.scalars.get(&term) {
            return Ok(flat);
        }
        let mut args = terms.node(term).args.clone();
        let flat = match terms.node(term).op {
            _ if terms.is_quantifier(term) => self.quantifier(terms, term)?,
            Op::Var(_) | Op::Bound(_) => unreachable!("only closed values are flattened"),
            Op::Select => {
                let mut key = self.flatten(terms, args[1])?;
                if matches!(terms.sort(args[0]), Sort::Map(Scalar::Int, _)) {
                    key = Linear::of(terms, key).term(terms);
                }
                self.entry(terms, args[0], key, None)?
            }
            Op::Ite => {
                let condition = self.flatten(terms, args[0])?;
                self.choose(terms, condition, |this, terms, arm| this.flatten(terms, args[arm]))?
            }
            _ if args.is_empty() => term,
            _ => {
                for arg in &mut args {
                    *arg = self.flatten(terms, *arg)?;
                }
                terms.rebuild(term, &args)
            }
        };
        self.scalars.insert(term, flat);
        self.finish(terms, flat)
    }

    fn finish(&mut self, terms: &Terms, flat: Term) -> Result<Term, TooLarge> {
        self.scalars.insert(flat, flat);
        if terms.count() > MAX_TERMS || terms.depth(flat) > MAX_DEPTH {
            return Err(TooLarge);
        }
        Ok(flat)
    }

    fn quantifier(&mut self, terms: &mut Terms, atom: Term) -> Result<Term, TooLarge> {
        let Some(universe) = &self.universe else { return Ok(atom) };
        let mut instances = universe.get(&range(terms, atom)).cloned().unwrap_or_default();
        if terms.node(atom).op == Op::EveryNode {
            instances.retain(|node| !self.exempt.contains(node));
        }
        if let Some(len) = terms.index_limit(atom) {
            instances = (0..self.max_len).map(|index| terms.int(index)).collect();
            let len = self.flatten(terms, len)?;
            self.lengths.push(len);
        }
        for each in &mut instances {
            let instance = body_at(terms, atom, *each);
            *each = self.flatten(terms, instance)?;
        }
        Ok(terms.all(instances))
    }

    /// An `ite` whose arms, numbered 1 and 2, are worked out only if they can be taken.
    fn choose(
        &mut self,
        terms: &mut Terms,
        condition: Term,
        mut arm: impl FnMut(&mut Self, &mut Terms, usize) -> Result<Term, TooLarge>,
    ) -> Result<Term, TooLarge> {
        if let Some(value) = terms.as_bool(condition) {
            return arm(self, terms, if value { 1 } else { 2 });
        }
        let (then, otherwise) = (arm(self, terms, 1)?, arm(self, terms, 2)?);
        Ok(terms.ite(condition, then, otherwise))
    }

    /// A map's value at `key`, or whether a set holds `key`, or whether the set that a map has at
    /// `key` holds `element`. Both are flat.
    fn entry(
        &mut self,
        terms: &mut Terms,
        table: Term,
        key: Term,
        element: Option<Term>,
    ) -> Result<Term, TooLarge> {
        if let Some(&flat) = self.entries.get(&(table, key, element)) {
            return Ok(flat);
        }
        let is_set = matches!(terms.sort(table), Sort::Set(_));
        if is_set && terms.node(key).op == Op::Nil {
            return Ok(terms.bool(false));
        }
        let args = terms.node(table).args.clone();
        let flat = match terms.node(table).op {
            Op::Symbol(_) => {
                let value = terms.select(table, key);
                element.map_or(value, |element| terms.select(value, element))
            }
            Op::Ite => {
                let condition = self.flatten(terms, args[0])?;
                self.choose(terms, condition, |this, terms, arm| {
                    this.entry(terms, args[arm], key, element)
                })?
            }
            Op::Store => {
                let written = self.flatten(terms, args[1])?;
                let hit = terms.eq(written, key);
                self.choose(terms, hit, |this, terms, arm| match arm {
                    1 => this.value(terms, args[2], element),
                    _ => this.entry(terms, args[0], key, element),
                })?
            }
            Op::Lambda => {
                let body = terms.instantiate(args[1], args[0], key);
                let value = self.value(terms, body, element)?;
                if is_set { unless_nil(terms, key, value) } else { value }
            }
            Op::Select => {
                let owner = self.flatten(terms, args[1])?;
                self.entry(terms, args[0], owner, Some(key))?
            }
            Op::Empty => terms.bool(false),
            Op::Single => {
                // `set![a].contains(k)` means `a == k`. It keeps the form of a membership, so that
                // `a` is recognised as an element term.
                let only = self.flatten(terms, args[0])?;
                let (single, equal) = (terms.single(only), terms.eq(only, key));
                let holds = terms.as_bool(equal).map_or(terms.select(single, key), |_| equal);
                unless_nil(terms, only, holds)
            }
            Op::Union | Op::Intersection | Op::Difference => {
                let left = self.entry(terms, args[0], key, None)?;
                let right = self.entry(terms, args[1], key, None)?;
                match terms.node(table).op {
                    Op::Union => terms.or(left, right),
                    Op::Intersection => terms.and(left, right),
                    _ => {
                        let outside = terms.not(right);
                        terms.and(left, outside)
                    }
                }
            }
            ref other => unreachable!("{other:?} is neither a map nor a set"),
        };
        self.entries.insert((table, key, element), flat);
        self.finish(terms, flat)
    }

    /// A scalar, or whether a set holds `element`.
    fn value(
        &mut self,
        terms: &mut Terms,
        value: Term,
        element: Option<Term>,
    ) -> Result<Term, TooLarge> {
        match element {
            Some(element) => self.entry(terms, value, element, None),
            None => self.flatten(terms, value),
        }
    }
}

/// The sort that a quantifier ranges over.
pub fn range(terms: &Terms, atom: Term) -> Scalar {
    match terms.sort(terms.node(atom).args[0]) {
        Sort::Scalar(scalar) | Sort::Set(scalar) => scalar,
        Sort::Map(..) | Sort::SetMap(..) | Sort::MapMap(..) => {
            unreachable!("maps are not compared")
        }
    }
}

/// What a quantifier says of one value.
pub fn body_at(terms: &mut Terms, atom: Term, value: Term) -> Term {
    let [first, second] = [0, 1].map(|index| terms.node(atom).args[index]);
    match terms.node(atom).op {
        Op::Forall => terms.instantiate(second, first, value),
        Op::EveryNode => {
            let (is_nil, body) = (terms.is_nil(value), terms.instantiate(second, first, value));
            terms.or(is_nil, body)
        }
        Op::Subset | Op::Eq => {
            let (left, right) = (terms.select(first, value), terms.select(second, value));
            match terms.node(atom).op {
                Op::Subset => terms.implies(left, right),
                _ => terms.eq(left, right),
            }
        }
        ref other => unreachable!("{other:?} is not a quantifier"),
    }
}

/// No set holds `nil`.
fn unless_nil(terms: &mut Terms, element: Term, holds: Term) -> Term {
    if !matches!(terms.scalar(element), Scalar::Node(_)) {
        return holds;
    }
    let non_nil = terms.non_nil(element);
    terms.and(non_nil, holds)
}
