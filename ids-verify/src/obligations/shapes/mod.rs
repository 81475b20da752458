//! Replaces each shape by ghost maps, so that queries stay free of quantifiers and reachability.
//!
//! A *witness* of a shape is a value for each of its ghost maps. It has a *local condition*, which
//! speaks of each member and its neighbours, and of which two things are true: if the shape exists,
//! its own maps satisfy the condition, and maps that satisfy the condition are the shape's.
//!
//! | Where a path first meets the shape | Its witness is |
//! |---|---|
//! | in an assumption | new symbols, which satisfy the condition if the shape exists |
//! | in a check that demands it | a *candidate*, whose condition is a goal |
//! | elsewhere | the candidate if its condition holds, and otherwise new symbols |
//!
//! A candidate is computed from the shapes that the path has assumed, and the writes since. It is
//! only a suggestion: a wrong one loses a proof. Equal arguments make the same term, so a shape
//! keeps its witness for as long as its links are not written. For a tree the goal is not the
//! condition, but the premise of a trusted rule: see `tree/pieces.rs`.
//!
//! A kind of shape has a file with its `condition` and its `candidate`.

mod forest;
mod history;
mod list;
mod lookup;
mod resolve;
mod tree;
mod witness;

pub(super) use resolve::{Resolver, Stance};
pub use witness::Witness;

use std::rc::Rc;

use crate::logic::{ShapeKind, Term, Terms};
use crate::obligations::Vocabulary;

/// The shapes that a path has met, the oldest first.
#[derive(Clone, Debug, Default)]
pub(super) struct Shapes(Rc<Vec<Met>>);

#[derive(Clone, Debug)]
struct Met {
    /// An `Op::Shape` without variables.
    written: Term,
    /// The same without other shapes in its arguments.
    shape: Term,
    witness: Witness,
    exists: Term,
    /// Whether it was first met in an assumption, so that candidates may be made of its pieces.
    is_assumed: bool,
}

impl Shapes {
    fn find(&self, shape: Term) -> Option<&Met> {
        self.0.iter().rfind(|met| met.written == shape)
    }

    fn add(&mut self, met: Met) {
        Rc::make_mut(&mut self.0).push(met);
    }
}

/// A witness of new symbols, and its local condition.
fn unknown(vocabulary: &mut Vocabulary, shape: Term) -> (Witness, Term) {
    let condition = match vocabulary.terms.shape_kind(shape).0 {
        ShapeKind::List | ShapeKind::Ring => list::condition,
        ShapeKind::Tree => tree::condition,
        ShapeKind::Forest => return forest::unknown(vocabulary, shape),
    };
    let witness = Witness::unknown(vocabulary, shape);
    let holds = condition(&mut vocabulary.terms, shape, &witness);
    (witness, holds)
}

/// A candidate, and what suffices for it to be right.
fn candidate(terms: &mut Terms, shape: Term, shapes: &Shapes) -> (Witness, Term) {
    let sources = history::sources(terms, shape, shapes);
    let witness = match terms.shape_kind(shape).0 {
        ShapeKind::List | ShapeKind::Ring => history::untouched(terms, shape, &sources)
            .unwrap_or_else(|| list::candidate(terms, shape, &sources)),
        ShapeKind::Tree => return tree::candidate(terms, shape, &sources, shapes),
        ShapeKind::Forest => return forest::candidate(terms, shape, &sources),
    };
    let holds = list::condition(terms, shape, &witness);
    (witness, holds)
}
