//! What has happened to the links between an earlier shape and a later one.
//!
//! It is read off the terms: the value of a field is a chain of writes and frames over a symbol.
//! Nothing here is trusted, as it only goes into candidates.

use rustc_hash::FxHashSet;

use super::{Met, Shapes, Witness};
use crate::logic::{Op, Part, Scalar, ShapeKind, Sort, Term, Terms};

/// An earlier shape whose nodes no call or loop is known to have relinked since.
pub(super) struct Source<'s> {
    pub met: &'s Met,
    /// The nodes whose links may have been written since, new nodes included.
    pub written: Vec<Term>,
}

/// The sources for a candidate of `shape`, the newest first.
pub(super) fn sources<'s>(terms: &Terms, shape: Term, shapes: &'s Shapes) -> Vec<Source<'s>> {
    let now = versions(terms, shape);
    let is_past: FxHashSet<Term> = now.iter().copied().collect();
    let mut sources = Vec::new();
    for met in shapes.0.iter().rev() {
        let then: FxHashSet<Term> = versions(terms, met.shape).into_iter().collect();
        let since = || now.iter().filter(|version| !then.contains(version));
        if !then.is_subset(&is_past) || since().any(|&version| forgets(terms, version, met, &then))
        {
            continue;
        }
        sources.push(Source { met, written: written_in(terms, since()) });
    }
    sources
}

/// The nodes whose links the path may have written, new nodes included.
pub(super) fn all_written(terms: &Terms, shape: Term) -> Vec<Term> {
    written_in(terms, versions(terms, shape).iter())
}

fn written_in<'v>(terms: &Terms, versions: impl Iterator<Item = &'v Term>) -> Vec<Term> {
    let stores = versions.map(|&it| terms.node(it)).filter(|node| node.op == Op::Store);
    let mut written: Vec<Term> = stores.map(|store| store.args[1]).collect();
    written.sort();
    written.dedup();
    written
}

/// The witness of the newest source that starts where `shape` does, if it is the same shape and no
/// link has been written since. So it goes with a list while a callee changes another.
pub(super) fn untouched(terms: &Terms, shape: Term, sources: &[Source]) -> Option<Witness> {
    let ends = |shape| {
        let node = terms.node(shape);
        let nodes = node.args.iter().filter(|&&arg| matches!(terms.sort(arg), Sort::Scalar(_)));
        (&node.op, nodes.collect::<Vec<_>>())
    };
    let first = |shape| terms.node(shape).args[0];
    let newest = sources.iter().find(|source| first(source.met.shape) == first(shape))?;
    (newest.written.is_empty() && ends(newest.met.shape) == ends(shape))
        .then(|| newest.met.witness.clone())
}

/// Whether a call or a loop seems to have left a known list, ring or forest alone, as one does that only
/// reads it and builds another.
pub(super) fn is_spared(terms: &Terms, shape: Term, shapes: &Shapes) -> bool {
    terms.shape_kind(shape).0 != ShapeKind::Tree
        && untouched(terms, shape, &sources(terms, shape, shapes)).is_some()
}

/// Each value that the fields behind the links of a shape have had.
pub(super) fn versions(terms: &Terms, shape: Term) -> Vec<Term> {
    let is_map = |term: Term| matches!(terms.sort(term), Sort::Map(..));
    let links = terms.node(shape).args.iter().filter(|&&arg| is_map(arg));
    let mut pending: Vec<Term> = links.map(|&link| terms.node(link).args[1]).collect();
    let (mut seen, mut versions) = (FxHashSet::default(), Vec::new());
    while let Some(term) = pending.pop() {
        if !seen.insert(term) {
            continue;
        }
        let node = terms.node(term);
        match node.op {
            _ if is_map(term) => {
                versions.push(term);
                match node.op {
                    Op::Store => pending.push(node.args[0]),
                    Op::Ite => pending.extend(&node.args[1..]),
                    Op::Lambda => pending.extend(
                        framed(terms, term).map_or([node.args[1]; 2], |(_, entries)| entries),
                    ),
                    _ => {}
                }
            }
            _ if terms.free_variables(term).is_empty() => {}
            _ => pending.extend(&node.args),
        }
    }
    versions
}

/// The condition and the two entries of a frame, `|n| if changed { unknown[n] } else { old[n] }`.
pub(super) fn framed(terms: &Terms, version: Term) -> Option<(Term, [Term; 2])> {
    let map = Some(terms.node(version)).filter(|node| node.op == Op::Lambda)?;
    let entry = Some(terms.node(map.args[1])).filter(|node| node.op == Op::Ite)?;
    Some((entry.args[0], [entry.args[1], entry.args[2]]))
}

/// Whether a version of a field is a frame that forgets all members of a shape, or their arena.
/// `known` are the versions that the shape rests on.
fn forgets(terms: &Terms, version: Term, met: &Met, known: &FxHashSet<Term>) -> bool {
    let Some((changed, [entry, _])) = framed(terms, version) else { return false };
    // A frame that forgets all other nodes has its entries the other way round.
    if terms.node(entry).args.first().is_some_and(|map| known.contains(map)) {
        return false;
    }
    let header = arena_of(terms, terms.node(met.shape).args[0]);
    let (mut seen, mut pending) = (FxHashSet::default(), vec![changed]);
    while let Some(term) = pending.pop() {
        let node = terms.node(term);
        match node.op {
            _ if term == met.witness.get(Part::Members) => return true,
            Op::Single if Some(node.args[0]) == header => return true,
            Op::Or | Op::Union if seen.insert(term) => pending.extend(&node.args),
            Op::Select => pending.push(node.args[0]),
            _ => {}
        }
    }
    false
}

/// The header of the arena that a link leads into, or that has a set of slots, if its term shows that.
fn arena_of(terms: &Terms, link: Term) -> Option<Term> {
    let node = terms.node(link);
    let slot = match node.op {
        // `|slot| home(slot) == header && ..`, perhaps under a `filter`.
        Op::Lambda | Op::And | Op::Select
            if !matches!(node.sort, Sort::Scalar(Scalar::Node(_)) | Sort::Map(..)) =>
        {
            return node.args.iter().find_map(|&arg| arena_of(terms, arg));
        }
        Op::Eq => {
            let home = node.args.iter().position(|&arg| terms.node(arg).op == Op::Home)?;
            return Some(node.args[1 - home]);
        }
        Op::Ite => {
            node.args[1..].iter().map(|&arm| terms.node(arm)).find(|it| it.op == Op::Slot)?
        }
        _ => node,
    };
    (slot.op == Op::Slot).then(|| slot.args[0])
}
