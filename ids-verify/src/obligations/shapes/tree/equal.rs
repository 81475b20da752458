//! Trees that are assumed to be the same sequence, as by `ensures(self.nodes == old(self.nodes))`.
//!
//! They have the same members at the same indices, so one can take those maps from the other. The
//! solver then need not carry each fact across each rotation.

use super::Tree;
use crate::logic::{Op, Part, Term, Terms};
use crate::obligations::shapes::Witness;

/// The maps that depend only on the sequence, and not on how the tree branches.
const OF_SEQUENCE: [Part; 5] = [Part::Members, Part::Len, Part::At, Part::Index, Part::Before];

/// The pairs of trees that a conjunct of `fact` says to exist and to be equal.
pub(in crate::obligations::shapes) fn equal_trees(terms: &mut Terms, fact: Term) -> Vec<[Term; 2]> {
    let node = terms.node(fact).clone();
    match (node.op, &node.args[..]) {
        _ if !terms.has_shape(fact) => Vec::new(),
        (Op::And, all) => all.iter().flat_map(|&it| equal_trees(terms, it)).collect(),
        (Op::WellFormed, &[first, clauses, consequence]) if Tree::of(terms, first).is_some() => {
            let mut others = terms.node(clauses).args.to_vec();
            others.retain(|&other| {
                Tree::of(terms, other).is_some()
                    && terms.shape_kind(other) == terms.shape_kind(first)
                    && terms.same_trees([first, other], consequence) == fact
            });
            others.into_iter().map(|other| [first, other]).collect()
        }
        _ => Vec::new(),
    }
}

/// Gives `witness` the sequence of an equal tree.
pub(in crate::obligations::shapes) fn share_sequence(witness: &mut Witness, equal: &Witness) {
    for (part, map) in witness.0.iter_mut().filter(|(part, _)| OF_SEQUENCE.contains(part)) {
        *map = equal.get(*part);
    }
}
