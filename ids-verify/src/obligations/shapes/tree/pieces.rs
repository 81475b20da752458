//! The candidate of a tree.
//!
//! Cutting the `k` changed links leaves at most `k + 1` *pieces* of the known trees that matter: the
//! one at the root, and one where each of those links now leads. A piece is a known subtree with a
//! *hole* for each changed link of its nodes. It keeps its order. So a node's index moves by the
//! shift of its piece, and by the growth of each hole of that piece before it.
//!
//! The rule: the result is the tree at the root, if the pieces that are reached do not overlap or
//! start at `nil`, and each link of their nodes is a hole or is as in its known tree. That premise
//! is a goal, so the known trees and the changed links may be any. The rule itself is trusted, and
//! `tests.rs` compares it with traversals of random heaps.

use super::Tree;
use super::edges::Edge;
use super::forest::{Forest, Position, any_of_both};
use crate::logic::{Part, Scalar, Term, Terms};
use crate::obligations::shapes::Witness;
use crate::obligations::shapes::list::first_of;

/// A changed link.
struct Hole {
    owner: Position,
    is_left: Term,
    /// False if an earlier hole is the same link.
    is_first: Term,
    /// The indices of the subtree that it led to.
    span: [Term; 2],
}

struct Piece {
    top: Position,
    is_empty: Term,
    /// Whether it is part of the new tree.
    is_reached: Term,
    /// For each hole, whether it is in this piece.
    holes: Vec<Term>,
    /// The number of nodes in the new subtree at its top.
    size: Term,
    /// The first index of that subtree.
    base: Term,
}

/// The piece with a hole's number fills that hole, and the last one is at the root.
struct Assembly<'a> {
    forest: &'a Forest<'a>,
    holes: Vec<Hole>,
    pieces: Vec<Piece>,
    /// For each hole, how many more nodes it has than it had.
    growth: Vec<Term>,
}

pub(super) fn reassemble(
    terms: &mut Terms,
    tree: &Tree,
    forest: &Forest,
    edges: &[Edge],
) -> (Witness, Term) {
    let holes =
        (0..edges.len()).map(|at| Hole::new(terms, forest, edges[at], &edges[..at])).collect();
    let mut assembly = Assembly { forest, holes, pieces: Vec::new(), growth: Vec::new() };
    for edge in edges {
        let [left, right] = tree.links.map(|link| terms.select(link, edge.node));
        let top = terms.ite(edge.is_left, left, right);
        assembly.cut(terms, tree, top);
    }
    assembly.cut(terms, tree, tree.root);
    let below = assembly.connect(terms);
    assembly.measure(terms, &below);
    assembly.place(terms, &below);
    let mut parts = assembly.maps_of_nodes(terms, terms.scalar(tree.root));
    parts.push((Part::Len, assembly.pieces[edges.len()].size));
    parts.push((Part::At, assembly.nodes_by_index(terms)));
    parts.push((Part::Before, assembly.order(terms, terms.scalar(tree.root), &below)));
    (Witness(parts), assembly.is_tree(terms, tree))
}

impl Hole {
    fn new(terms: &mut Terms, forest: &Forest, edge: Edge, earlier: &[Edge]) -> Hole {
        let (owner, one) = (forest.locate(terms, edge.node), terms.int(1));
        let after = terms.add(owner.index, one);
        let span = [(owner.low, after), (owner.index, owner.high)]
            .map(|(left, right)| terms.ite(edge.is_left, left, right));
        let differs = |other: &Edge| {
            let either = [terms.ne(edge.node, other.node), terms.ne(edge.is_left, other.is_left)];
            terms.any(either)
        };
        let differs: Vec<Term> = earlier.iter().map(differs).collect();
        Hole { owner, is_left: edge.is_left, is_first: terms.all(differs), span }
    }

    /// Whether it comes before the node with this index, in the same known tree.
    fn precedes(&self, terms: &mut Terms, index: Term) -> Term {
        let (sooner, at_most) =
            (terms.lt(self.owner.index, index), terms.le(self.owner.index, index));
        terms.ite(self.is_left, at_most, sooner)
    }
}

impl Assembly<'_> {
    /// Adds the piece that has `top` at its top, for now with the size of its known subtree.
    fn cut(&mut self, terms: &mut Terms, tree: &Tree, top: Term) {
        let (is_empty, top) = (terms.eq(top, tree.end), self.forest.locate(terms, top));
        let (base, size) = (terms.int(0), terms.sub(top.high, top.low));
        let (size, is_reached) = (terms.ite(is_empty, base, size), terms.bool(true));
        let mut piece = Piece { top, is_empty, is_reached, holes: Vec::new(), size, base };
        for (number, hole) in self.holes.iter().enumerate() {
            // A piece that fills its own hole is reached only if it overlaps another.
            let is_other = terms.bool(number != self.pieces.len());
            let has_owner = self.holds(terms, &piece, &hole.owner);
            piece.holes.push(terms.all([is_other, hole.is_first, has_owner]));
        }
        self.pieces.push(piece);
    }

    /// Whether a node is in a piece: below its top, with no changed link between.
    fn holds(&self, terms: &mut Terms, piece: &Piece, node: &Position) -> Term {
        let mut all = vec![terms.not(piece.is_empty), node.is_below(terms, &piece.top)];
        for hole in self.holes.iter().filter(|hole| hole.owner.node != node.node) {
            let is_behind = node.is_within(terms, &hole.owner, hole.span);
            let is_lower = hole.owner.is_below(terms, &piece.top);
            let is_cut_off = terms.and(is_lower, is_behind);
            all.push(terms.not(is_cut_off));
        }
        terms.all(all)
    }

    /// For each piece and each hole, whether the hole is in the piece or below it in the new tree.
    fn connect(&mut self, terms: &mut Terms) -> Vec<Vec<Term>> {
        let count = self.holes.len();
        let mut below: Vec<Vec<Term>> = self.pieces.iter().map(|it| it.holes.clone()).collect();
        // Warshall's algorithm. In a tree no piece is below itself.
        for via in 0..count {
            for from in 0..=count {
                for to in (0..count).filter(|&to| to != from) {
                    let leads = terms.and(below[from][via], below[via][to]);
                    below[from][to] = terms.or(below[from][to], leads);
                }
            }
        }
        for (piece, &is_reached) in self.pieces.iter_mut().zip(&below[count]) {
            piece.is_reached = is_reached;
        }
        below
    }

    /// For each piece, whether it is reached and has this node.
    fn pieces_of(&self, terms: &mut Terms, node: &Position) -> Vec<Term> {
        let is_inside = |piece: &Piece| {
            let holds = self.holds(terms, piece, node);
            terms.and(piece.is_reached, holds)
        };
        self.pieces.iter().map(is_inside).collect()
    }

    /// The premise of the rule. Two pieces overlap only if one has the top of the other.
    fn is_tree(&self, terms: &mut Terms, tree: &Tree) -> Term {
        let mut all = Vec::new();
        for (number, piece) in self.pieces.iter().enumerate() {
            let mut faults = self.pieces_of(terms, &piece.top);
            faults[number] = terms.is_nil(piece.top.node);
            let is_faulty = terms.any(faults);
            let cases = [terms.not(piece.is_reached), piece.is_empty, terms.not(is_faulty)];
            all.push(terms.any(cases));
        }
        let node = terms.bound(0, terms.scalar(tree.root));
        let was = self.forest.locate(terms, node);
        let kept = [0, 1].map(|side| {
            let child = terms.select(tree.links[side], node);
            let mut cases = vec![self.forest.has_child(terms, &was, side, child)];
            let is_left = terms.bool(side == 0);
            for hole in &self.holes {
                let both = [terms.eq(hole.owner.node, node), terms.eq(hole.is_left, is_left)];
                cases.push(terms.all(both));
            }
            terms.any(cases)
        });
        let inside = self.pieces_of(terms, &was);
        let (is_member, kept) = (terms.any(inside), terms.all(kept));
        let each = terms.implies(is_member, kept);
        all.push(terms.forall(node, each));
        terms.all(all)
    }

    fn measure(&mut self, terms: &mut Terms, below: &[Vec<Term>]) {
        let spans: Vec<Term> =
            self.holes.iter().map(|it| terms.sub(it.span[1], it.span[0])).collect();
        let gains: Vec<Term> =
            self.pieces.iter().zip(&spans).map(|(it, &span)| terms.sub(it.size, span)).collect();
        for (piece, below) in self.pieces.iter_mut().zip(below) {
            piece.size = add_where(terms, piece.size, below, &gains);
        }
        self.growth =
            self.pieces.iter().zip(spans).map(|(it, span)| terms.sub(it.size, span)).collect();
    }

    /// The base of a piece is the sum of the offsets on the way to it. The offset of a hole is the
    /// number of nodes before it in the new subtree at the top of its own piece.
    fn place(&mut self, terms: &mut Terms, below: &[Vec<Term>]) {
        let (mut offsets, zero) = (Vec::new(), terms.int(0));
        for (number, hole) in self.holes.iter().enumerate() {
            let homes = self.homes_of(terms, number);
            let lows = homes.into_iter().zip(self.pieces.iter().map(|it| it.top.low));
            let (low, sooner) = (first_of(terms, lows, zero), self.holes_before(terms, number));
            let known = terms.sub(hole.span[0], low);
            offsets.push(add_where(terms, known, &sooner, &self.growth));
        }
        for (number, &offset) in offsets.iter().enumerate() {
            let rows = self.pieces.iter().zip(below);
            let above: Vec<Term> =
                rows.map(|(it, row)| terms.and(it.is_reached, row[number])).collect();
            self.pieces[number].base = add_where(terms, offset, &above, &offsets);
        }
    }

    /// For each piece, whether it is reached and has the hole of this number.
    fn homes_of(&self, terms: &mut Terms, hole: usize) -> Vec<Term> {
        let has_it = |piece: &Piece| terms.and(piece.is_reached, piece.holes[hole]);
        self.pieces.iter().map(has_it).collect()
    }

    /// For each hole, whether it comes before the one of this number, in the same piece.
    fn holes_before(&self, terms: &mut Terms, number: usize) -> Vec<Term> {
        let homes = self.homes_of(terms, number);
        let beside = self.holes_of(terms, &homes);
        let is_sooner = |(hole, is_beside): (&Hole, Term)| {
            let precedes = terms.lt(hole.span[0], self.holes[number].span[0]);
            terms.and(is_beside, precedes)
        };
        self.holes.iter().zip(beside).map(is_sooner).collect()
    }

    /// For each hole, whether it is in the piece that `chosen` selects.
    fn holes_of(&self, terms: &mut Terms, chosen: &[Term]) -> Vec<Term> {
        let is_there = |hole: usize| {
            let homes: Vec<Term> = self.pieces.iter().map(|piece| piece.holes[hole]).collect();
            any_of_both(terms, chosen, &homes)
        };
        (0..self.holes.len()).map(is_there).collect()
    }

    /// How far the indices of the piece that `chosen` selects have moved, before its first hole.
    fn shift(&self, terms: &mut Terms, chosen: &[Term]) -> Term {
        let shifts: Vec<Term> =
            self.pieces.iter().map(|it| terms.sub(it.base, it.top.low)).collect();
        let (root, others) = shifts.split_last().expect("there is a piece at the root");
        first_of(terms, chosen.iter().copied().zip(others.iter().copied()), *root)
    }

    fn maps_of_nodes(&self, terms: &mut Terms, class: Scalar) -> Vec<(Part, Term)> {
        let node = terms.bound(0, class);
        let was = self.forest.locate(terms, node);
        let inside = self.pieces_of(terms, &was);
        let is_member = terms.any(inside.iter().copied());
        let mut parts = vec![(Part::Members, terms.set_of(node, is_member))];

        let (shift, beside) = (self.shift(terms, &inside), self.holes_of(terms, &inside));
        let grown = |terms: &mut Terms, start, counts: &dyn Fn(&mut Terms, &Hole) -> Term| {
            let is_counted = |(hole, &is_beside): (&Hole, &Term)| {
                let counts = counts(terms, hole);
                terms.and(is_beside, counts)
            };
            let counted: Vec<Term> = self.holes.iter().zip(&beside).map(is_counted).collect();
            add_where(terms, start, &counted, &self.growth)
        };
        let [low, index] = [was.low, was.index].map(|place| terms.add(place, shift));
        let low = grown(terms, low, &|terms, hole| terms.lt(hole.owner.index, was.low));
        let index = grown(terms, index, &|terms, hole| hole.precedes(terms, was.index));
        // In `high - low` the shifts cancel, so the size of a subtree is a short sum.
        let size = terms.sub(was.high, was.low);
        let size = grown(terms, size, &|terms, hole| hole.owner.is_below(terms, &was));
        let high = terms.add(low, size);
        for (part, place) in [(Part::Low, low), (Part::Index, index), (Part::High, high)] {
            parts.push((part, terms.map_of(node, place)));
        }

        let nil = terms.zero_like(node);
        let owners = self.holes.iter().map(|hole| hole.owner.node).chain([nil]);
        let mut parent = self.forest.entry(terms, &was.trees, Part::Parent, node, nil);
        for (piece, owner) in self.pieces.iter().zip(owners) {
            let is_top = terms.eq(node, piece.top.node);
            let is_top = terms.and(piece.is_reached, is_top);
            parent = terms.ite(is_top, owner, parent);
        }
        parts.push((Part::Parent, terms.map_of(node, parent)));
        parts
    }

    /// Two nodes are ordered in the lowest piece that is above both. There, each is a node of that
    /// piece or is in one of its holes.
    fn order(&self, terms: &mut Terms, class: Scalar, below: &[Vec<Term>]) -> Term {
        let nodes = [1, 0].map(|level| terms.bound(level, class));
        let [first, second] = nodes.map(|node| self.forest.locate(terms, node));
        let inside = [&first, &second].map(|node| self.pieces_of(terms, node));
        let beside = inside.each_ref().map(|inside| self.holes_of(terms, inside));
        let within = inside.each_ref().map(|inside| {
            let is_in = |hole: usize| {
                let is_lower = any_of_both(terms, &below[hole], inside);
                terms.or(inside[hole], is_lower)
            };
            (0..self.holes.len()).map(is_in).collect::<Vec<Term>>()
        });
        let both =
            [any_of_both(terms, &inside[0], &inside[1]), terms.lt(first.index, second.index)];
        let mut cases = vec![terms.all(both)];
        for (number, hole) in self.holes.iter().enumerate() {
            let precedes = [&first, &second].map(|node| hole.precedes(terms, node.index));
            let follows = terms.not(precedes[0]);
            cases.push(terms.all([beside[0][number], within[1][number], follows]));
            cases.push(terms.all([beside[1][number], within[0][number], precedes[1]]));
            let sooner = self.holes_before(terms, number);
            let is_sooner = any_of_both(terms, &sooner, &within[0]);
            cases.push(terms.and(within[1][number], is_sooner));
        }
        let is_before = terms.any(cases);
        let before = terms.set_of(nodes[0], is_before);
        terms.map_of(nodes[1], before)
    }

    /// Each known tree is read once, at a shifted index, since each read is a term to instantiate at.
    fn nodes_by_index(&self, terms: &mut Terms) -> Term {
        let index = terms.bound(0, Scalar::Int);
        let (mut covers, mut is_past) = (Vec::new(), Vec::new());
        for piece in &self.pieces {
            let end = terms.add(piece.base, piece.size);
            let all = [piece.is_reached, terms.le(piece.base, index), terms.lt(index, end)];
            covers.push(terms.all(all));
            is_past.push(terms.le(end, index));
        }
        let mut inside = Vec::new();
        for (number, piece) in self.pieces.iter().enumerate() {
            let mut all = vec![covers[number]];
            for (hole, &is_here) in piece.holes.iter().enumerate() {
                let is_in_hole = terms.and(is_here, covers[hole]);
                all.push(terms.not(is_in_hole));
            }
            inside.push(terms.all(all));
        }
        let (shift, beside) = (self.shift(terms, &inside), self.holes_of(terms, &inside));
        let sooner: Vec<Term> = beside.iter().zip(is_past).map(|(&a, b)| terms.and(a, b)).collect();
        let moved = add_where(terms, shift, &sooner, &self.growth);
        let place = terms.sub(index, moved);

        let is_from = |tree: usize| {
            let pieces: Vec<Term> = self.pieces.iter().map(|it| it.top.trees[tree]).collect();
            any_of_both(terms, &inside, &pieces)
        };
        let trees: Vec<Term> = (0..self.forest.trees.len()).map(is_from).collect();
        let tops = inside.iter().copied().zip(self.pieces.iter().map(|it| it.top.node));
        let nil = terms.zero_like(self.pieces[0].top.node);
        let alone = first_of(terms, tops, nil);
        let node = self.forest.entry(terms, &trees, Part::At, place, alone);
        terms.map_of(index, node)
    }
}

/// `start` plus each amount whose condition holds.
fn add_where(terms: &mut Terms, start: Term, conditions: &[Term], amounts: &[Term]) -> Term {
    let zero = terms.int(0);
    conditions.iter().zip(amounts).fold(start, |sum, (&condition, &amount)| {
        let amount = terms.ite(condition, amount, zero);
        terms.add(sum, amount)
    })
}
