//! The known trees that a candidate is made of, as one forest.

use super::Tree;
use crate::logic::{Part, Term, Terms};
use crate::obligations::shapes::Met;
use crate::obligations::shapes::history::Source;
use crate::obligations::shapes::list::first_of;

/// The most known trees that one candidate is made of.
const MAX_SOURCES: usize = 4;

/// A node belongs to the first tree that has it. A node in none of them, as a new one is, counts as
/// a tree by itself.
pub(super) struct Forest<'s> {
    pub trees: Vec<(Tree, &'s Met)>,
    /// What stands for the empty tree. A known tree with another end is not used.
    pub end: Term,
}

/// Where a node is in the forest.
pub(super) struct Position {
    pub node: Term,
    /// For each tree, whether the node belongs to it.
    pub trees: Vec<Term>,
    pub low: Term,
    pub index: Term,
    pub high: Term,
}

impl<'s> Forest<'s> {
    /// What a callee has returned comes before the tree that its argument was part of. Of trees
    /// with the same links the older comes first, since the other may be its subtree.
    pub fn of(terms: &Terms, tree: &Tree, sources: &[Source<'s>]) -> Forest<'s> {
        let mut trees: Vec<(Tree, &Met)> = Vec::new();
        for source in sources.iter().filter(|source| source.met.is_assumed) {
            let Some(known) = Tree::of(terms, source.met.shape) else { continue };
            if terms.sort(known.root) == terms.sort(tree.root) {
                let at = trees.iter().position(|(newer, _)| newer.has_links_of(&known));
                trees.insert(at.unwrap_or(trees.len()), (known, source.met));
            }
        }
        trees.truncate(MAX_SOURCES);
        Forest { trees, end: tree.end }
    }

    /// The first tree with this root, if all before it have the same links.
    pub fn only_tree_at(&self, root: Term) -> Option<&(Tree, &'s Met)> {
        let (newest, _) = self.trees.first()?;
        let mut alike = self.trees.iter().take_while(|(tree, _)| tree.has_links_of(newest));
        alike.find(|(tree, _)| tree.root == root)
    }

    pub fn locate(&self, terms: &mut Terms, node: Term) -> Position {
        let (mut is_open, mut trees) = (terms.bool(true), Vec::new());
        for (tree, met) in &self.trees {
            let is_member = met.witness.entry(terms, Part::Members, node);
            let holds = [met.exists, terms.eq(tree.end, self.end), is_member];
            let holds = terms.all(holds);
            trees.push(terms.and(is_open, holds));
            let is_elsewhere = terms.not(holds);
            is_open = terms.and(is_open, is_elsewhere);
        }
        let (zero, one) = (terms.int(0), terms.int(1));
        let [low, index, high] = [(Part::Low, zero), (Part::Index, zero), (Part::High, one)]
            .map(|(part, alone)| self.entry(terms, &trees, part, node, alone));
        Position { node, trees, low, index, high }
    }

    /// An entry of a ghost map of the tree that `trees` selects, or `alone` if it selects none.
    pub fn entry(
        &self,
        terms: &mut Terms,
        trees: &[Term],
        part: Part,
        key: Term,
        alone: Term,
    ) -> Term {
        let entries = self.trees.iter().map(|(_, met)| met.witness.entry(terms, part, key));
        let cases: Vec<(Term, Term)> = trees.iter().copied().zip(entries).collect();
        first_of(terms, cases.into_iter(), alone)
    }

    /// Whether the link of a node on one side leads to `child` in the forest.
    pub fn has_child(&self, terms: &mut Terms, node: &Position, side: usize, child: Term) -> Term {
        let (found, is_end) = (self.locate(terms, child), terms.eq(child, self.end));
        let mut cases = Vec::new();
        for (number, (tree, _)) in self.trees.iter().enumerate() {
            let known = terms.select(tree.links[side], node.node);
            // An earlier tree may have taken the child.
            let stays = if number == 0 { terms.bool(true) } else { found.trees[number] };
            let both = [terms.eq(child, known), terms.or(is_end, stays)];
            cases.push((node.trees[number], terms.all(both)));
        }
        first_of(terms, cases.into_iter(), is_end)
    }
}

impl Position {
    /// Whether this node is in the tree of `other`, with an index in `from..to`.
    pub fn is_within(&self, terms: &mut Terms, other: &Position, [from, to]: [Term; 2]) -> Term {
        let is_shared = any_of_both(terms, &self.trees, &other.trees);
        let all = [is_shared, terms.le(from, self.index), terms.lt(self.index, to)];
        terms.all(all)
    }

    /// Whether this node is `other` or one of its descendants.
    pub fn is_below(&self, terms: &mut Terms, other: &Position) -> Term {
        let is_within = self.is_within(terms, other, [other.low, other.high]);
        let is_same = terms.eq(self.node, other.node);
        terms.or(is_same, is_within)
    }
}

/// Whether two lists of conditions both hold at some place.
pub(super) fn any_of_both(terms: &mut Terms, first: &[Term], second: &[Term]) -> Term {
    let both: Vec<Term> = first.iter().zip(second).map(|(&a, &b)| terms.and(a, b)).collect();
    terms.any(both)
}
