//! The links that may have changed since the known trees were assumed.
//!
//! They are read off the terms, and only go into candidates. Listing a link that has not changed
//! does no harm.

use rustc_hash::{FxHashMap, FxHashSet};

use super::Tree;
use super::forest::Forest;
use crate::logic::{Op, Part, Sort, Term, Terms};
use crate::obligations::shapes::Shapes;
use crate::obligations::shapes::history::{Source, framed, versions};

/// The most changed links on one way through a function that a candidate allows for.
const MAX_EDGES: usize = 10;

/// The left or the right link of a node.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) struct Edge {
    pub node: Term,
    pub is_left: Term,
}

/// A write, with the conditions of the merged branches that it is in.
#[derive(Clone)]
struct Write {
    edge: Edge,
    guards: Vec<Term>,
}

pub(super) fn changed(
    terms: &mut Terms,
    tree: &Tree,
    forest: &Forest,
    sources: &[Source],
    met: &Shapes,
) -> Vec<Edge> {
    let known = forest.trees.last().map(|(_, oldest)| versions(terms, oldest.shape));
    let known: FxHashSet<Term> = known.into_iter().flatten().collect();
    let mut writes = Vec::new();
    for (link, is_left) in tree.links.into_iter().zip([true, false]) {
        let (is_left, done) = (terms.bool(is_left), FxHashMap::default());
        let mut search = Search { terms, known: &known, is_left, done };
        join(&mut writes, search.writes_in(link));
    }
    writes.retain(|write| terms.free_variables(write.edge.node).is_empty());
    let lent = lent_subtrees(terms, tree, forest, sources, met, &writes);
    join(&mut writes, lent.into_iter().map(|edge| Write { edge, guards: Vec::new() }).collect());
    let mut edges = pack(terms, writes);
    edges.truncate(MAX_EDGES);
    edges
}

/// Finds the writes in the history of one link.
struct Search<'a> {
    terms: &'a mut Terms,
    /// The versions of the fields at which it stops.
    known: &'a FxHashSet<Term>,
    is_left: Term,
    done: FxHashMap<Term, Vec<Write>>,
}

impl Search<'_> {
    fn writes_in(&mut self, term: Term) -> Vec<Write> {
        let is_map = matches!(self.terms.sort(term), Sort::Map(..));
        if self.known.contains(&term) || !is_map && self.terms.free_variables(term).is_empty() {
            return Vec::new();
        }
        if let Some(writes) = self.done.get(&term) {
            return writes.clone();
        }
        let (node, mut writes) = (self.terms.node(term).clone(), Vec::new());
        match node.op {
            Op::Store => {
                writes = self.writes_in(node.args[0]);
                let edge = Edge { node: node.args[1], is_left: self.is_left };
                join(&mut writes, vec![Write { edge, guards: Vec::new() }]);
            }
            Op::Ite if is_map => {
                let guards = [node.args[0], self.terms.not(node.args[0])];
                for (guard, &arm) in guards.into_iter().zip(&node.args[1..]) {
                    let mut inside = self.writes_in(arm);
                    inside.iter_mut().for_each(|write| write.guards.push(guard));
                    join(&mut writes, inside);
                }
            }
            _ => {
                let entries = framed(self.terms, term).map(|(_, entries)| entries.to_vec());
                for part in entries.unwrap_or(node.args.to_vec()) {
                    join(&mut writes, self.writes_in(part));
                }
            }
        }
        self.done.insert(term, writes.clone());
        writes
    }
}

/// Adds writes to a list that has each link once, with the guards that all its writes share.
fn join(writes: &mut Vec<Write>, more: Vec<Write>) {
    for write in more {
        match writes.iter_mut().find(|other| other.edge == write.edge) {
            Some(other) => other.guards.retain(|guard| write.guards.contains(guard)),
            None => writes.push(write),
        }
    }
}

/// The links to subtrees that a callee has changed. After `insert((*x).left)` the left link of `x`
/// is as it was, but leads to another tree.
fn lent_subtrees(
    terms: &mut Terms,
    tree: &Tree,
    forest: &Forest,
    sources: &[Source],
    met: &Shapes,
    writes: &[Write],
) -> Vec<Edge> {
    let mut edges = Vec::new();
    let trees = met.0.iter().filter(|it| it.is_assumed).filter_map(|it| Tree::of(terms, it.shape));
    let roots: Vec<Term> = trees.map(|it| it.root).collect();
    for (position, lent) in met.0.iter().enumerate() {
        let Some(subtree) = Tree::of(terms, lent.shape) else { continue };
        let is_older = |whole: Term| met.0[..position].iter().any(|it| it.shape == whole);
        let wholes: Vec<_> = forest.trees.iter().filter(|it| is_older(it.1.shape)).collect();
        if lent.is_assumed
            || terms.sort(subtree.root) != terms.sort(tree.root)
            || wholes.is_empty()
            || is_among(terms, subtree.root, &roots)
            || sources.iter().any(|source| source.met.shape == lent.shape)
            || writes.iter().any(|write| leads_to_root(terms, write.edge, &subtree))
        {
            continue;
        }
        let nil = terms.zero_like(subtree.root);
        let node = wholes.iter().rfold(nil, |otherwise, (_, whole)| {
            let is_member = whole.witness.entry(terms, Part::Members, subtree.root);
            let parent = whole.witness.entry(terms, Part::Parent, subtree.root);
            terms.ite(is_member, parent, otherwise)
        });
        let left = terms.select(subtree.links[0], node);
        edges.push(Edge { node, is_left: terms.eq(left, subtree.root) });
    }
    edges
}

/// Whether a node is written as one of these, or as a choice between them.
fn is_among(terms: &Terms, node: Term, nodes: &[Term]) -> bool {
    let choice = terms.node(node);
    nodes.contains(&node)
        || choice.op == Op::Ite && choice.args[1..].iter().all(|arm| nodes.contains(arm))
}

/// Whether the root of a tree is written as this link.
fn leads_to_root(terms: &mut Terms, edge: Edge, tree: &Tree) -> bool {
    let link = tree.links[usize::from(terms.as_bool(edge.is_left) == Some(false))];
    let [bound, body] = [0, 1].map(|at| terms.node(link).args[at]);
    terms.instantiate(body, bound, edge.node) == tree.root
}

/// Lets writes in different arms of an `if` share an edge, since the cost grows with their number.
fn pack(terms: &mut Terms, writes: Vec<Write>) -> Vec<Edge> {
    let mut groups: Vec<Vec<Write>> = Vec::new();
    for write in writes {
        let opposites: Vec<Term> = write.guards.iter().map(|&guard| terms.not(guard)).collect();
        let excludes = |other: &Write| other.guards.iter().any(|it| opposites.contains(it));
        let fitting = groups.iter_mut().filter(|group| group.iter().all(excludes));
        // Sharing with the same node keeps the terms small.
        match fitting.min_by_key(|group| group[0].edge.node != write.edge.node) {
            Some(group) => group.push(write),
            None => groups.push(vec![write]),
        }
    }
    let choose = |group: Vec<Write>| {
        group[1..].iter().fold(group[0].edge, |other, write| {
            let is_taken = terms.all(write.guards.iter().copied());
            let node = terms.ite(is_taken, write.edge.node, other.node);
            Edge { node, is_left: terms.ite(is_taken, write.edge.is_left, other.is_left) }
        })
    };
    groups.into_iter().map(choose).collect()
}
