//! The instantiation rule for quantifiers over the indices of a sequence.
//!
//! `all i. s[i] == t[i + 1]` is used wherever `s` or `t` is read: `t[k]` gives the instance at
//! `k - 1`, which reads `s[k - 1]`. So a read is followed through any number of equalities. A
//! quantifier is also used where its body changes, as at `len` for `s.push(x)`, and at both ends.

use std::rc::Rc;

use num_bigint::BigInt;
use num_traits::{One, Signed};
use rustc_hash::FxHashSet;

use super::Stop;
use super::flatten::body_at;
use super::ground::{GENERATIONS, Ground, Map, Origin};
use super::model::Value;
use super::reason::Reason;
use super::refine::{Candidate, Rank};
use super::shape::{Function, Head, shape};
use crate::logic::{Linear, Op, Scalar, Sort, Term, Terms};

/// How often one quantifier may be used on the way to a read. `all i. s[i] <= s[i + 1]` would
/// otherwise lead on without end.
const MAX_REPEATS: usize = 2;
/// The most instances on the way to a read.
const MAX_STEPS: usize = 100;
/// The most cases into which the `ite`s of an index are split.
const MAX_CASES: usize = 16;

/// The instances that led to a term: one more than the index of the last in [`Trails`], or 0.
#[derive(Clone, Copy, Default)]
pub(super) struct Trail(usize);

/// Each step has its quantifier, and the trail before it.
#[derive(Default)]
pub(super) struct Trails(Vec<(Term, Trail)>);

/// An entry of a map from integers.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) struct Read {
    function: Function,
    /// What has the map, such as a node with a ghost sequence.
    holder: Option<Term>,
    index: Term,
}

/// The reads and comparisons in the body of a quantifier, by which its instances are found.
#[derive(Default)]
pub(super) struct Triggers {
    /// Reads at `factor * i + index`, with a factor of 1 or -1.
    reads: Vec<(Read, BigInt)>,
    /// The indices at which a comparison changes.
    edges: Vec<Term>,
}

impl Trails {
    fn steps(&self, trail: Trail) -> impl Iterator<Item = Term> {
        let last = |trail: Trail| trail.0.checked_sub(1).map(|at| self.0[at]);
        std::iter::successors(last(trail), move |step| last(step.1)).map(|step| step.0)
    }
}

impl Read {
    pub fn of(function: Function, args: &[Term]) -> Option<Read> {
        let Function::Symbol(_, Sort::Map(Scalar::Int, _) | Sort::MapMap(_, Scalar::Int, _)) =
            function
        else {
            return None;
        };
        let (&index, holder) = args.split_last()?;
        Some(Read { function, holder: holder.first().copied(), index })
    }
}

impl Ground<'_> {
    /// The instances of a quantifier over indices that the model may not satisfy.
    pub(super) fn of_indices(
        &mut self,
        atom: Term,
        reason: &Reason,
    ) -> Result<Vec<Candidate>, Stop> {
        let triggers = self.triggers(atom)?;
        let (own, root) = (self.stack.index_atoms[&atom], self.root(atom));
        let mut places = Vec::new();
        for (read, origin) in self.stack.reads.clone() {
            let steps = || self.trails.steps(origin.trail);
            if origin.others > GENERATIONS
                || triggers.reads.iter().all(|it| it.0.function != read.function)
                || steps().count() >= MAX_STEPS
                || steps().filter(|&it| it == root).count() >= MAX_REPEATS
            {
                continue;
            }
            let (terms, model) = (&mut self.vocabulary.terms, &mut self.session.model);
            for (trigger, factor) in
                triggers.reads.iter().filter(|it| it.0.function == read.function)
            {
                let [ours, theirs] =
                    [trigger, &read].map(|it| it.holder.and_then(|it| model.value(terms, it)));
                if ours.zip(theirs).is_some_and(|(ours, theirs)| ours != theirs) {
                    continue;
                }
                let mut at = Linear::default();
                at.add(terms, read.index, factor);
                at.add(terms, trigger.index, &-factor);
                let index = model.value(terms, read.index);
                let rank = match origin.others {
                    _ if index.is_some_and(|it| reason.entries.contains(&(read.function, it))) => {
                        Rank::Meeting
                    }
                    0 => Rank::Direct,
                    1 => Rank::Named,
                    late => Rank::Generated(late, false),
                };
                places.push((rank, at.term(terms), origin));
            }
        }
        places.extend(triggers.edges.iter().map(|&at| (Rank::Generated(0, false), at, own)));
        places.sort_by_key(|place| place.0);

        let mut by_value: Map<Result<Value, Term>, Vec<_>> = Map::default();
        for place in places {
            let value = self.session.model.value(&self.vocabulary.terms, place.1);
            by_value.entry(value.ok_or(place.1)).or_default().push(place);
        }
        let mut candidates = Vec::new();
        for (value, places) in by_value {
            let class: Vec<_> = places.iter().map(|place| (place.1, 0)).collect();
            let (rank, at, Origin { others: generation, trail, .. }) = places[0];
            for (atom, is_open) in self.unsatisfied(&[atom], value.ok(), &class)? {
                candidates.push(Candidate { rank, is_open, atom, at, generation, trail });
            }
        }
        Ok(candidates)
    }

    pub(super) fn instantiate_index(&mut self, chosen: &Candidate) -> Result<(), Stop> {
        let own = self.stack.index_atoms[&chosen.atom];
        let trails = [own.trail, chosen.trail].into_iter();
        let longer = trails.max_by_key(|&it| self.trails.steps(it).count()).unwrap_or_default();
        self.trails.0.push((self.root(chosen.atom), longer));
        let (trail, now) = (Trail(self.trails.0.len()), own.others.max(chosen.generation));
        let origin = |it| Origin { singles: it, others: it, is_instance: true, trail };
        // The reads at the index itself start no new generation. Others, such as `s[t[i]]`, do.
        for (trigger, factor) in &self.triggers(chosen.atom)?.reads {
            let terms = &mut self.vocabulary.terms;
            let mut index = Linear::of(terms, trigger.index);
            index.add(terms, chosen.at, factor);
            let read = Read { index: index.term(terms), ..*trigger };
            self.stack.reads.entry(read).or_insert(origin(now));
        }
        self.instantiate(chosen.atom, chosen.at, origin(now + 1))
    }

    /// The quantifier itself, or the one that it is nested in.
    fn root(&self, atom: Term) -> Term {
        self.trails.steps(self.stack.index_atoms[&atom].trail).next().unwrap_or(atom)
    }

    fn triggers(&mut self, atom: Term) -> Result<Rc<Triggers>, Stop> {
        if let Some(known) = self.index_triggers.get(&atom) {
            return Ok(known.clone());
        }
        let (hole, mut triggers) = (self.hole(Scalar::Int), Triggers::default());
        // The variables of inner quantifiers, and the terms that hold one or the hole.
        let mut open = FxHashSet::from_iter([hole]);
        let (mut seen, mut pending) = (FxHashSet::default(), vec![(self.pattern(atom)?, false)]);
        while let Some((term, is_done)) = pending.pop() {
            let terms = &mut self.vocabulary.terms;
            if is_done {
                if shape(terms, term).1.iter().any(|arg| open.contains(arg)) {
                    open.insert(term);
                    triggers.add(terms, term, hole, &open);
                }
            } else if !seen.insert(term) {
            } else if terms.is_quantifier(term) {
                open.insert(term);
                let sort = Sort::Scalar(super::flatten::range(terms, term));
                let inner = self.vocabulary.fresh(sort, None);
                open.insert(inner);
                let body = body_at(&mut self.vocabulary.terms, term, inner);
                pending.push((self.flatten(body)?, false));
            } else {
                pending.push((term, true));
                pending.extend(shape(terms, term).1.iter().map(|&arg| (arg, false)));
            }
        }
        triggers.edges.sort_unstable();
        triggers.edges.dedup();
        Ok(self.index_triggers.entry(atom).or_insert(Rc::new(triggers)).clone())
    }
}

impl Triggers {
    fn add(&mut self, terms: &mut Terms, term: Term, hole: Term, open: &FxHashSet<Term>) {
        let (head, args) = shape(terms, term);
        match head {
            Head::Function(function) if let Some(read) = Read::of(function, &args) => {
                let holder = read.holder.filter(|it| !open.contains(it));
                for (factor, rest) in solved(terms, Linear::of(terms, read.index), hole, open) {
                    self.reads.push((Read { function, holder, index: rest.term(terms) }, factor));
                }
            }
            Head::Eq | Head::InSingle | Head::Le if terms.sort(args[0]) == Sort::INT => {
                let (is_order, mut gap) = (head == Head::Le, Linear::of(terms, args[0]));
                gap.add(terms, args[1], &(-1).into());
                for (factor, mut rest) in solved(terms, gap, hole, open) {
                    // The gap is 0 on one side of an order's edge, and 1 on the other.
                    for _ in 0..=u8::from(is_order) {
                        let (mut edge, whole) = (Linear::default(), rest.term(terms));
                        edge.add(terms, whole, &-&factor);
                        self.edges.push(edge.term(terms));
                        rest.constant -= 1;
                    }
                }
            }
            _ => {}
        }
    }
}

/// The cases of a sum that have the form `hole + rest` or `-hole + rest`, as that sign and `rest`.
fn solved(terms: &Terms, sum: Linear, hole: Term, open: &FxHashSet<Term>) -> Vec<(BigInt, Linear)> {
    let (mut found, mut cases) = (Vec::new(), vec![sum]);
    for _ in 0..2 * MAX_CASES {
        let Some(mut case) = cases.pop() else { break };
        match case.factors.keys().copied().find(|it| *it != hole && open.contains(it)) {
            None => {
                let factor = case.factors.remove(&hole).filter(|it| it.abs().is_one());
                found.extend(factor.map(|factor| (factor, case)));
            }
            Some(choice) if terms.node(choice).op == Op::Ite => {
                let factor = case.factors.remove(&choice).unwrap_or_default();
                for &arm in &terms.node(choice).args[1..] {
                    let mut case = case.clone();
                    case.add(terms, arm, &factor);
                    cases.push(case);
                }
            }
            Some(_) => {}
        }
    }
    found
}
