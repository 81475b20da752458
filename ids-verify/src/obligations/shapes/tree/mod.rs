//! The local condition of binary trees, and their subtrees.
//!
//! A tree is the sequence of its nodes in order. Each subtree is an interval `low..high` of it, so
//! "is below" is two comparisons.

mod edges;
mod equal;
mod forest;
mod pieces;
#[cfg(test)]
mod tests;

pub(super) use equal::{equal_trees, share_sequence};

use super::history::Source;
use super::{Met, Shapes, Witness};
use crate::logic::{ClassId, Op, Part, Scalar, ShapeKind, Term, Terms};

/// The arguments of a tree.
#[derive(Clone, Copy)]
struct Tree {
    root: Term,
    /// What stands for the empty tree.
    end: Term,
    /// The left link and the right one.
    links: [Term; 2],
}

impl Tree {
    fn of(terms: &Terms, shape: Term) -> Option<Tree> {
        match (&terms.node(shape).op, &terms.node(shape).args[..]) {
            (Op::Shape(ShapeKind::Tree), &[root, end, left, right]) => {
                Some(Tree { root, end, links: [left, right] })
            }
            _ => None,
        }
    }

    /// Whether the two differ at most in their roots.
    fn has_links_of(&self, other: &Tree) -> bool {
        (self.end, self.links) == (other.end, other.links)
    }
}

/// The root's interval is the whole sequence, and the index of each member splits its interval
/// between its children. Intervals shrink, so by induction the links visit a member for each index,
/// once and in order. Since `at` finds each member by its index, there are no others. The last
/// two conjuncts follow from the rest by an induction that the solver cannot make.
pub(super) fn condition(terms: &mut Terms, shape: Term, witness: &Witness) -> Term {
    let tree = Tree::of(terms, shape).expect("it is a tree");
    let fills = |terms: &mut Terms, child, parent, [low, high]: [Term; 2]| {
        let mut all = vec![witness.entry(terms, Part::Members, child)];
        for (part, due) in [(Part::Low, low), (Part::High, high), (Part::Parent, parent)] {
            let actual = witness.entry(terms, part, child);
            all.push(terms.eq(actual, due));
        }
        let (is_empty, has_none) = (terms.eq(child, tree.end), terms.eq(low, high));
        let all = terms.all(all);
        terms.ite(is_empty, has_none, all)
    };
    let (zero, one, nil) = (terms.int(0), terms.int(1), terms.zero_like(tree.root));
    let len = witness.get(Part::Len);
    let starts = fills(terms, tree.root, nil, [zero, len]);

    let node = terms.bound(0, terms.scalar(tree.root));
    let [low, index, high] =
        [Part::Low, Part::Index, Part::High].map(|it| witness.entry(terms, it, node));
    let ([left, right], after) =
        (tree.links.map(|it| terms.select(it, node)), terms.add(index, one));
    let holds = [
        witness.finds(terms, node),
        terms.le(zero, low),
        terms.le(low, index),
        terms.le(after, high),
        terms.le(high, len),
        fills(terms, left, node, [low, index]),
        fills(terms, right, node, [after, high]),
    ];
    let holds = terms.all(holds);
    let each = of_each_member(terms, witness, node, holds);
    let has_end = witness.entry(terms, Part::Members, tree.end);
    let mut all = vec![starts, each, terms.not(has_end)];
    all.extend([subtrees_nest(terms, &tree, witness), members_have_parents(terms, &tree, witness)]);
    terms.all(all)
}

/// Of two members, one is on one side of the other with all its subtree, or the two subtrees have a
/// common ancestor between them.
fn subtrees_nest(terms: &mut Terms, tree: &Tree, witness: &Witness) -> Term {
    let nodes = [0, 1].map(|level| terms.bound(level, terms.scalar(tree.root)));
    let [[low, index, high], [later_low, later, later_high]] = nodes
        .map(|node| [Part::Low, Part::Index, Part::High].map(|it| witness.entry(terms, it, node)));
    let to_the_right = [terms.lt(index, later_low), terms.le(later_high, high)];
    let to_the_left = [terms.le(later_low, low), terms.le(high, later)];
    let cases = [
        terms.le(later, index),
        terms.all(to_the_right),
        terms.all(to_the_left),
        terms.lt(high, later_low),
    ];
    let nest = terms.any(cases);
    nodes.into_iter().rfold(nest, |holds, node| of_each_member(terms, witness, node, holds))
}

/// Each member but the root is a child of a member.
fn members_have_parents(terms: &mut Terms, tree: &Tree, witness: &Witness) -> Term {
    let node = terms.bound(0, terms.scalar(tree.root));
    let parent = witness.entry(terms, Part::Parent, node);
    let sides =
        tree.links.map(|link| terms.select(link, parent)).map(|child| terms.eq(child, node));
    let is_child = [witness.entry(terms, Part::Members, parent), terms.any(sides)];
    let either = [terms.eq(node, tree.root), terms.all(is_child)];
    let either = terms.any(either);
    of_each_member(terms, witness, node, either)
}

fn of_each_member(terms: &mut Terms, witness: &Witness, node: Term, holds: Term) -> Term {
    let is_member = witness.entry(terms, Part::Members, node);
    let each = terms.implies(is_member, holds);
    terms.forall(node, each)
}

/// Gives a witness its `Part::Before`, in terms of its indices.
pub(super) fn add_order(terms: &mut Terms, witness: &mut Witness, class: ClassId) {
    let nodes = [0, 1].map(|level| terms.bound(level, Scalar::Node(class)));
    let [index, other] = nodes.map(|node| witness.entry(terms, Part::Index, node));
    let is_before = terms.lt(other, index);
    let before = terms.set_of(nodes[1], is_before);
    witness.0.push((Part::Before, terms.map_of(nodes[0], before)));
}

/// A candidate, and what suffices for it to be right. That is not its local condition, which takes
/// the solver seconds for one rotation, but the premise of the rule in [`pieces`].
pub(super) fn candidate(
    terms: &mut Terms,
    shape: Term,
    sources: &[Source],
    met: &Shapes,
) -> (Witness, Term) {
    let tree = Tree::of(terms, shape).expect("it is a tree");
    let forest = forest::Forest::of(terms, &tree, sources);
    let edges = edges::changed(terms, &tree, &forest, sources, met);
    match forest.only_tree_at(tree.root) {
        Some((known, met)) if edges.is_empty() => {
            (met.witness.clone(), is_same(terms, &tree, known, met))
        }
        _ => pieces::reassemble(terms, &tree, &forest, &edges),
    }
}

/// Whether a tree is the known one with its root, since no link of a member has changed.
fn is_same(terms: &mut Terms, tree: &Tree, known: &Tree, met: &Met) -> Term {
    let node = terms.bound(0, terms.scalar(tree.root));
    let kept = [0, 1].map(|side| {
        let [now, then] = [tree, known].map(|it| terms.select(it.links[side], node));
        terms.eq(now, then)
    });
    let kept = terms.all(kept);
    let all = [
        met.exists,
        terms.eq(tree.end, known.end),
        of_each_member(terms, &met.witness, node, kept),
    ];
    terms.all(all)
}

/// A tree whose root is a member of another with the same links is an interval of that one. This
/// takes an induction to see, so it is no candidate. `met` is what is known otherwise.
pub(super) fn or_subtree(terms: &mut Terms, mut met: Met, shapes: &Shapes) -> Met {
    let Some(tree) = Tree::of(terms, met.shape) else { return met };
    for whole in shapes.0.iter().rev() {
        if Tree::of(terms, whole.shape).is_some_and(|whole| whole.has_links_of(&tree)) {
            let is_member = whole.witness.entry(terms, Part::Members, tree.root);
            let is_inside = terms.and(whole.exists, is_member);
            let interval = restrict(terms, &whole.witness, tree.root);
            met.witness = interval.choose(terms, is_inside, &met.witness);
            met.exists = terms.or(is_inside, met.exists);
        }
    }
    met
}

/// The witness of the subtree at `root`, which is a member.
fn restrict(terms: &mut Terms, whole: &Witness, root: Term) -> Witness {
    let (low, high) = (whole.entry(terms, Part::Low, root), whole.entry(terms, Part::High, root));
    let (node, place) = (terms.bound(0, terms.scalar(root)), terms.bound(0, terms.scalar(low)));
    let index = whole.entry(terms, Part::Index, node);
    let inside =
        [whole.entry(terms, Part::Members, node), terms.le(low, index), terms.lt(index, high)];
    let (inside, shifted) = (terms.all(inside), terms.add(place, low));
    let (found, nil) = (whole.entry(terms, Part::At, shifted), terms.zero_like(root));
    let in_range = [terms.le(low, shifted), terms.lt(shifted, high)];
    let in_range = terms.all(in_range);
    let (is_root, parent) = (terms.eq(node, root), whole.entry(terms, Part::Parent, node));
    let (found, parent) = (terms.ite(in_range, found, nil), terms.ite(is_root, nil, parent));
    let mut parts = vec![
        (Part::Members, terms.set_of(node, inside)),
        (Part::Len, terms.sub(high, low)),
        (Part::At, terms.map_of(place, found)),
        (Part::Parent, terms.map_of(node, parent)),
        (Part::Before, whole.get(Part::Before)),
    ];
    for part in [Part::Low, Part::Index, Part::High] {
        let position = whole.entry(terms, part, node);
        let position = terms.sub(position, low);
        parts.push((part, terms.map_of(node, position)));
    }
    Witness(parts)
}
