//! The local condition of a forest of parent links, and its candidates.
//!
//! Cutting an edge, and adding one at a root, change roots, depths and ancestors by formulas without
//! quantifiers (Itzhaky et al., CAV 2013). A candidate cuts the known forests at each node whose link
//! was written, and then adds the present links. If these have no cycle, no step on the way has one.

use super::Witness;
use super::history::{self, Source};
use super::list::first_of;
use crate::logic::{Part, Scalar, ShapeKind, Term, Terms};
use crate::obligations::Vocabulary;

/// The most known forests that one candidate is made of.
const MAX_SOURCES: usize = 3;
/// The most written links that one candidate allows for.
const MAX_WRITES: usize = 8;

/// The arguments of a forest, and two variables that range over its type of node.
#[derive(Clone, Copy)]
struct Forest {
    members: Term,
    parents: Term,
    node: Term,
    other: Term,
}

/// Where [`Forest::node`] stands.
struct Position {
    root: Term,
    depth: Term,
    /// Whether it is [`Forest::other`], or below that.
    is_below: Term,
}

impl Forest {
    fn of(terms: &mut Terms, shape: Term) -> Forest {
        let [members, parents] = [0, 1].map(|at| terms.node(shape).args[at]);
        let class = Scalar::Node(terms.shape_kind(shape).1);
        let [node, other] = [0, 1].map(|level| terms.bound(level, class));
        Forest { members, parents, node, other }
    }

    fn witness(self, terms: &mut Terms, position: Position) -> Witness {
        let ancestors = terms.set_of(self.other, position.is_below);
        let maps =
            [(Part::Root, position.root), (Part::Depth, position.depth), (Part::Above, ancestors)];
        let maps = maps.map(|(part, entry)| (part, terms.map_of(self.node, entry)));
        Witness([&[(Part::Members, self.members)], &maps[..]].concat())
    }

    fn position(self, terms: &mut Terms, witness: &Witness, node: Term) -> Position {
        let [root, depth] = [Part::Root, Part::Depth].map(|it| witness.entry(terms, it, node));
        Position { root, depth, is_below: is_below(terms, witness, node, self.other) }
    }

    fn of_each_member(self, terms: &mut Terms, variable: Term, holds: Term) -> Term {
        let is_member = terms.select(self.members, variable);
        let each = terms.implies(is_member, holds);
        terms.forall(variable, each)
    }

    /// The local condition, with more to say of each member and of each two. A root is its own root
    /// and its only ancestor. Any other member has the root and the ancestors of its parent, and is
    /// one deeper. So every way up ends, and by induction on the depth the maps are the forest's.
    fn condition(self, terms: &mut Terms, witness: &Witness, [of_one, of_two]: [Term; 2]) -> Term {
        let (zero, one, parent) =
            (terms.int(0), terms.int(1), terms.select(self.parents, self.node));
        let [here, up] = [self.node, parent].map(|it| self.position(terms, witness, it));
        let (has_parent, deeper) = (terms.non_nil(parent), terms.add(up.depth, one));
        let as_root = [terms.eq(here.root, self.node), terms.eq(here.depth, zero)];
        let as_child = [
            terms.select(self.members, parent),
            terms.eq(here.root, up.root),
            terms.eq(here.depth, deeper),
            terms.le(zero, up.depth),
        ];
        let (as_root, as_child) = (terms.all(as_root), terms.all(as_child));
        let placed = terms.ite(has_parent, as_child, as_root);
        let placed = terms.and(placed, of_one);

        let ways = [terms.eq(self.node, self.other), terms.and(has_parent, up.is_below)];
        let is_due = terms.any(ways);
        let inherits = terms.eq(here.is_below, is_due);
        let inherits = terms.and(inherits, of_two);
        let inherits = self.of_each_member(terms, self.other, inherits);
        let both = [placed, inherits].map(|it| self.of_each_member(terms, self.node, it));
        terms.all(both)
    }

    /// Each node as the first source that has it knows it, or else as a tree of its own.
    fn known(self, terms: &mut Terms, sources: &[&Source]) -> Witness {
        let mut cases = Vec::new();
        for Source { met, .. } in sources {
            let [has_node, has_other] =
                [self.node, self.other].map(|it| met.witness.entry(terms, Part::Members, it));
            let mut position = self.position(terms, &met.witness, self.node);
            position.is_below = terms.and(has_other, position.is_below);
            cases.push((terms.and(met.exists, has_node), position));
        }
        let (zero, is_same) = (terms.int(0), terms.eq(self.node, self.other));
        let position = Position {
            root: first_of(terms, cases.iter().map(|it| (it.0, it.1.root)), self.node),
            depth: first_of(terms, cases.iter().map(|it| (it.0, it.1.depth)), zero),
            is_below: first_of(terms, cases.iter().map(|it| (it.0, it.1.is_below)), is_same),
        };
        self.witness(terms, position)
    }

    /// Makes `top` the root of its subtree.
    fn cut(self, terms: &mut Terms, before: &Witness, top: Term) -> Witness {
        let here = self.position(terms, before, self.node);
        let [moves, other_moves] =
            [self.node, self.other].map(|it| is_below(terms, before, it, top));
        let lost = before.entry(terms, Part::Depth, top);
        let (higher, stay_together) =
            (terms.sub(here.depth, lost), terms.implies(moves, other_moves));
        let position = Position {
            root: terms.ite(moves, top, here.root),
            depth: terms.ite(moves, higher, here.depth),
            is_below: terms.and(here.is_below, stay_together),
        };
        self.witness(terms, position)
    }

    /// Hangs the tree whose root is `top` below the present parent of that node, if it has one.
    fn link(self, terms: &mut Terms, before: &Witness, top: Term) -> Witness {
        let (one, parent) = (terms.int(1), terms.select(self.parents, top));
        let [here, up] = [self.node, parent].map(|it| self.position(terms, before, it));
        let moves =
            [terms.select(self.members, top), terms.non_nil(parent), terms.eq(here.root, top)];
        let (moves, gained) = (terms.all(moves), terms.add(up.depth, one));
        let (deeper, is_below_now) = (terms.add(here.depth, gained), terms.and(moves, up.is_below));
        let position = Position {
            root: terms.ite(moves, up.root, here.root),
            depth: terms.ite(moves, deeper, here.depth),
            is_below: terms.or(here.is_below, is_below_now),
        };
        self.witness(terms, position)
    }
}

fn is_below(terms: &mut Terms, witness: &Witness, node: Term, top: Term) -> Term {
    let ancestors = witness.entry(terms, Part::Above, node);
    terms.select(ancestors, top)
}

/// New symbols, and what holds of them if the forest exists: the local condition, and what follows
/// from it by induction.
///
/// A walk around the trees enters each node at a time `low`, and leaves it at a time `high`. A node
/// is below another if its interval lies in the other's. That makes the relation transitive with no
/// quantifier over three nodes. Two intervals nest or are apart, so a node's ancestors form a chain.
pub(super) fn unknown(vocabulary: &mut Vocabulary, shape: Term) -> (Witness, Term) {
    let class = vocabulary.terms.shape_kind(shape).1;
    let mut maps = [Part::Root, Part::Depth, Part::Low, Part::High]
        .map(|part| vocabulary.fresh(part.sort(class), None));
    let is_in_arena = vocabulary.procedure.classes[class.0 as usize].header.is_some();
    let marked = is_in_arena.then(|| vocabulary.fresh(Part::Members.sort(class), None));
    let terms = &mut vocabulary.terms;
    let forest @ Forest { members, parents, node, other } = Forest::of(terms, shape);
    // Quantifiers are used at the nodes that are looked for in a set, but a slot is in its arena by
    // arithmetic. So each entry looks for its slot in a new set, which has all members.
    if let Some(marked) = marked {
        let is_marked = terms.select(marked, node);
        for map in &mut maps[..2] {
            let entry = terms.select(*map, node);
            let nothing = terms.zero_like(entry);
            let entry = terms.ite(is_marked, entry, nothing);
            *map = terms.map_of(node, entry);
        }
    }
    let [[root, depth, low, high], [other_root, other_depth, other_low, other_high]] =
        [node, other].map(|it| maps.map(|map| terms.select(map, it)));
    let is_inside = [
        terms.eq(root, other_root),
        terms.lt(other_depth, depth),
        terms.le(other_low, low),
        terms.le(high, other_high),
    ];
    let ways = [terms.eq(node, other), terms.all(is_inside)];
    let position = Position { root, depth, is_below: terms.any(ways) };
    let witness = forest.witness(terms, position);

    let (zero, above_root) = (terms.int(0), terms.select(parents, root));
    let parent = terms.select(parents, node);
    let is_below_parent = [terms.is_nil(parent), is_below(terms, &witness, node, parent)];
    let root_depth = witness.entry(terms, Part::Depth, root);
    let of_one = [
        terms.select(members, root),
        terms.is_nil(above_root),
        terms.eq(root_depth, zero),
        is_below(terms, &witness, node, root),
        terms.any(is_below_parent),
        terms.le(low, high),
        terms.select(marked.unwrap_or(members), node),
    ];
    let of_two = [
        is_below(terms, &witness, node, other),
        is_below(terms, &witness, other, node),
        terms.lt(high, other_low),
        terms.lt(other_high, low),
    ];
    let laws = [terms.all(of_one), terms.any(of_two)];
    let holds = forest.condition(terms, &witness, laws);
    (witness, holds)
}

/// A candidate, and its local condition.
pub(super) fn candidate(terms: &mut Terms, shape: Term, sources: &[Source]) -> (Witness, Term) {
    let forest = Forest::of(terms, shape);
    let mut chosen = Vec::<&Source>::new();
    for source in sources.iter().filter(|it| it.met.is_assumed) {
        let members = |source: &Source| source.met.witness.get(Part::Members);
        if terms.shape_kind(source.met.shape) == (ShapeKind::Forest, terms.shape_kind(shape).1)
            && chosen.iter().all(|newer| members(newer) != members(source))
            && chosen.len() < MAX_SOURCES
        {
            chosen.push(source);
        }
    }
    // An older source has seen the writes that a newer one has, and perhaps more.
    let mut written = match chosen.last() {
        Some(oldest) => oldest.written.clone(),
        None => history::all_written(terms, shape),
    };
    written.drain(..written.len().saturating_sub(MAX_WRITES));
    let known = forest.known(terms, &chosen);
    let pieces = written.iter().fold(known, |before, &top| forest.cut(terms, &before, top));
    let witness = written.iter().fold(pieces, |before, &top| forest.link(terms, &before, top));
    let always = terms.bool(true);
    let holds = forest.condition(terms, &witness, [always; 2]);
    (witness, holds)
}
