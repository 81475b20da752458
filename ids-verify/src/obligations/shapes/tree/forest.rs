//! The known trees that a candidate is made of, as one forest.

use super::Tree;
use crate::logic::{Part, Term, Terms};
use crate::obligations::shapes::history::Source;
use crate::obligations::shapes::list::first_of;
use crate::obligations::shapes::{Met, Witness};

/// The most known trees that one candidate is made of.
const MAX_SOURCES: usize = 4;

/// A node belongs to the first tree that has it. A node in none of them, as a new one is, counts as
/// a tree by itself.
pub(super) struct Forest<'s> {
    pub trees: Vec<(Tree, &'s Met)>,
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
        Forest { trees }
    }

    /// The witness of the first tree with this root, if all before it have the same links.
    pub fn only_tree_at(&self, root: Term) -> Option<&'s Witness> {
        let (newest, _) = self.trees.first()?;
        let mut alike = self.trees.iter().take_while(|(tree, _)| tree.has_links_of(newest));
        alike.find(|(tree, _)| tree.root == root).map(|(_, met)| &met.witness)
    }

    pub fn locate(&self, terms: &mut Terms, node: Term) -> Position {
        let (mut is_open, mut trees) = (terms.bool(true), Vec::new());
        for (_, met) in &self.trees {
            let is_member = met.witness.entry(terms, Part::Members, node);
            let holds = terms.and(met.exists, is_member);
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
}

impl Position {
    /// Whether this node is in the tree of `other`, with an index in `from..to`.
    pub fn is_within(&self, terms: &mut Terms, other: &Position, [from, to]: [Term; 2]) -> Term {
        let both = self.trees.iter().zip(&other.trees);
        let shared: Vec<Term> = both.map(|(&ours, &theirs)| terms.and(ours, theirs)).collect();
        let all = [terms.any(shared), terms.le(from, self.index), terms.lt(self.index, to)];
        terms.all(all)
    }

    /// Whether this node is `other` or one of its descendants.
    pub fn is_below(&self, terms: &mut Terms, other: &Position) -> Term {
        let is_within = self.is_within(terms, other, [other.low, other.high]);
        let is_same = terms.eq(self.node, other.node);
        terms.or(is_same, is_within)
    }
}
