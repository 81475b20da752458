//! The local condition of lists and rings, and their candidates.
//!
//! `k` writes cut the known lists into a bounded number of *runs*. A candidate follows the present
//! links from run to run, and shifts the indices of each by the length of those before it.

use super::Witness;
use super::history::Source;
use crate::logic::{Op, Part, Scalar, ShapeKind, Sort, Term, Terms};

/// The most known lists that one candidate is made of.
const MAX_SOURCES: usize = 5;
/// The most runs in one candidate.
const MAX_RUNS: usize = 12;

/// The arguments of a list or a ring.
struct Chain {
    first: Term,
    /// Where the last node leads.
    end: Term,
    next: Term,
    is_ring: bool,
}

impl Chain {
    fn of(terms: &Terms, shape: Term) -> Option<Chain> {
        match (&terms.node(shape).op, &terms.node(shape).args[..]) {
            (Op::Shape(ShapeKind::List), &[first, end, next]) => {
                Some(Chain { first, end, next, is_ring: false })
            }
            (Op::Shape(ShapeKind::Ring), &[first, next]) => {
                Some(Chain { first, end: first, next, is_ring: true })
            }
            _ => None,
        }
    }

    fn is_empty(&self, terms: &mut Terms) -> Term {
        if self.is_ring { terms.is_nil(self.first) } else { terms.eq(self.first, self.end) }
    }
}

/// The first node has index 0, and each member leads to the member with the next index, or to the
/// end if it has the last. By induction, the links visit a member for each index. Since `at` finds
/// each member by its index, there are no others.
pub(super) fn condition(terms: &mut Terms, shape: Term, witness: &Witness) -> Term {
    let chain = Chain::of(terms, shape).expect("it is a list or a ring");
    let (zero, one, len) = (terms.int(0), terms.int(1), witness.get(Part::Len));
    let stands_at = |terms: &mut Terms, node, index| {
        let actual = witness.entry(terms, Part::Index, node);
        let both = [witness.entry(terms, Part::Members, node), terms.eq(actual, index)];
        terms.all(both)
    };
    let (is_empty, has_none) = (chain.is_empty(terms), terms.eq(len, zero));
    let starts = stands_at(terms, chain.first, zero);

    let node = terms.bound(0, terms.scalar(chain.first));
    let (index, next) = (witness.entry(terms, Part::Index, node), terms.select(chain.next, node));
    let following = terms.add(index, one);
    let (is_last, ends) = (terms.eq(following, len), terms.eq(next, chain.end));
    let goes_on = stands_at(terms, next, following);
    let holds = [witness.finds(terms, node), terms.ite(is_last, ends, goes_on)];
    let (is_member, holds) = (witness.entry(terms, Part::Members, node), terms.all(holds));
    let each = terms.implies(is_member, holds);

    let mut all = vec![terms.ite(is_empty, has_none, starts), terms.forall(node, each)];
    if !chain.is_ring {
        let has_end = witness.entry(terms, Part::Members, chain.end);
        all.push(terms.not(has_end));
    }
    terms.all(all)
}

/// Consecutive nodes of a source, from the index `from` to the index `to`.
struct Run {
    is_taken: Term,
    from: Term,
    to: Term,
    /// The index of its first node in the candidate.
    offset: Term,
}

/// A node that is in no source, as a new one is.
struct Single {
    is_taken: Term,
    node: Term,
    offset: Term,
}

pub(super) fn candidate(terms: &mut Terms, shape: Term, sources: &[Source]) -> Witness {
    let chain = Chain::of(terms, shape).expect("it is a list or a ring");
    let (sources, steps) = plan(terms, shape, &chain, sources);
    let mut runs: Vec<Vec<Run>> = sources.iter().map(|_| Vec::new()).collect();
    let mut singles = Vec::new();
    let (zero, one) = (terms.int(0), terms.int(1));
    let (mut node, mut offset, mut is_done) = (chain.first, zero, chain.is_empty(terms));
    for _ in 0..steps {
        let mut is_open = terms.not(is_done);
        // For each way to go on: whether it is taken, its length, and the node after it.
        let mut ways = Vec::new();
        for (source, runs) in sources.iter().zip(&mut runs) {
            let witness = &source.met.witness;
            let is_member = witness.entry(terms, Part::Members, node);
            let holds = terms.and(source.met.exists, is_member);
            let (is_taken, is_elsewhere) = (terms.and(is_open, holds), terms.not(holds));
            is_open = terms.and(is_open, is_elsewhere);
            let from = witness.entry(terms, Part::Index, node);
            let (to, after) = end_of_run(terms, &chain, source, from);
            let distance = terms.sub(to, from);
            ways.push((is_taken, terms.add(distance, one), after));
            runs.push(Run { is_taken, from, to, offset });
        }
        ways.push((is_open, one, terms.select(chain.next, node)));
        singles.push(Single { is_taken: is_open, node, offset });
        let length = first_of(terms, ways.iter().map(|way| (way.0, way.1)), zero);
        node = first_of(terms, ways.iter().map(|way| (way.0, way.2)), chain.end);
        offset = terms.add(offset, length);
        is_done = terms.eq(node, chain.end);
    }
    let pieces: Vec<_> = sources.iter().map(|source| &source.met.witness).zip(runs).collect();
    let class = terms.scalar(chain.first);
    let (members, index) = members_and_index(terms, class, &pieces, &singles);
    let at = nodes_by_index(terms, class, &pieces, &singles);
    Witness(vec![
        (Part::Members, members),
        (Part::Len, offset),
        (Part::At, at),
        (Part::Index, index),
    ])
}

/// The sources to use, and how many runs may be needed.
fn plan<'s>(
    terms: &Terms,
    shape: Term,
    chain: &Chain,
    sources: &'s [Source<'s>],
) -> (Vec<&'s Source<'s>>, usize) {
    let is_alike = |source: &&Source| {
        let class = terms.shape_kind(source.met.shape).1;
        source.met.is_assumed
            && Chain::of(terms, source.met.shape).is_some()
            && class == terms.shape_kind(shape).1
    };
    let chosen: Vec<&Source> = sources.iter().filter(is_alike).take(MAX_SOURCES).collect();
    let cuts = match chosen.iter().map(|source| source.written.len()).max() {
        Some(most) => most,
        None => super::history::all_written(terms, shape).len(),
    };
    // A run ends at a written node, with a source, or before `end`. One more is for a node that a
    // contract describes by itself, as in `requires(node.next == nil)`.
    let has_end = terms.node(chain.end).op != Op::Nil;
    let steps = cuts + chosen.len() + usize::from(has_end) + 1;
    (chosen, steps.min(MAX_RUNS))
}

/// The last index of the run that starts at the index `from` of a source, and the node after it.
fn end_of_run(terms: &mut Terms, chain: &Chain, source: &Source, from: Term) -> (Term, Term) {
    let (witness, one) = (&source.met.witness, terms.int(1));
    let mut to = terms.sub(witness.get(Part::Len), one);
    let mut after = Chain::of(terms, source.met.shape).expect("a source is a chain").end;
    let mut cut = |terms: &mut Terms, node, index, next| {
        let is_member = witness.entry(terms, Part::Members, node);
        let is_sooner = [is_member, terms.le(from, index), terms.le(index, to)];
        let is_sooner = terms.all(is_sooner);
        (to, after) = (terms.ite(is_sooner, index, to), terms.ite(is_sooner, next, after));
    };
    if terms.node(chain.end).op != Op::Nil {
        let index = witness.entry(terms, Part::Index, chain.end);
        let before = terms.sub(index, one);
        cut(terms, chain.end, before, chain.end);
    }
    for &node in &source.written {
        let (index, next) =
            (witness.entry(terms, Part::Index, node), terms.select(chain.next, node));
        cut(terms, node, index, next);
    }
    (to, after)
}

fn members_and_index(
    terms: &mut Terms,
    class: Scalar,
    pieces: &[(&Witness, Vec<Run>)],
    singles: &[Single],
) -> (Term, Term) {
    let node = terms.bound(0, class);
    let mut cases = Vec::new();
    for (witness, runs) in pieces {
        let is_member = witness.entry(terms, Part::Members, node);
        let index = witness.entry(terms, Part::Index, node);
        for run in runs {
            let inside =
                [run.is_taken, is_member, terms.le(run.from, index), terms.le(index, run.to)];
            let shift = terms.sub(run.offset, run.from);
            cases.push((terms.all(inside), terms.add(index, shift)));
        }
    }
    for single in singles {
        let is_it = terms.eq(node, single.node);
        cases.push((terms.and(single.is_taken, is_it), single.offset));
    }
    let (is_member, zero) = (terms.any(cases.iter().map(|case| case.0)), terms.int(0));
    let index = first_of(terms, cases.into_iter(), zero);
    (terms.set_of(node, is_member), terms.map_of(node, index))
}

/// Each source is read once, at a shifted index, since each read is a term to instantiate at.
fn nodes_by_index(
    terms: &mut Terms,
    class: Scalar,
    pieces: &[(&Witness, Vec<Run>)],
    singles: &[Single],
) -> Term {
    let index = terms.bound(0, Scalar::Int);
    let mut cases = Vec::new();
    for (witness, runs) in pieces {
        let mut places = Vec::new();
        for run in runs {
            let shift = terms.sub(run.from, run.offset);
            let place = terms.add(index, shift);
            let inside = [run.is_taken, terms.le(run.offset, index), terms.le(place, run.to)];
            places.push((terms.all(inside), place));
        }
        let is_inside = terms.any(places.iter().map(|place| place.0));
        let place = first_of(terms, places.into_iter(), index);
        cases.push((is_inside, witness.entry(terms, Part::At, place)));
    }
    for single in singles {
        let is_here = terms.eq(index, single.offset);
        cases.push((terms.and(single.is_taken, is_here), single.node));
    }
    let nil = terms.zero(Sort::Scalar(class));
    let node = first_of(terms, cases.into_iter(), nil);
    terms.map_of(index, node)
}

/// The value of the first case whose condition holds.
pub(super) fn first_of(
    terms: &mut Terms,
    cases: impl DoubleEndedIterator<Item = (Term, Term)>,
    otherwise: Term,
) -> Term {
    cases.rfold(otherwise, |rest, (condition, value)| terms.ite(condition, value, rest))
}
