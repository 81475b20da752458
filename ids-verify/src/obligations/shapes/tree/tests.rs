//! The rules that the solver does not check, against traversals of small random heaps.

use fastrand::Rng;
use num_traits::ToPrimitive;
use rustc_hash::FxHashMap;

use super::edges::Edge;
use super::forest::Forest;
use super::{Met, Tree, Witness, add_order, condition, pieces, restrict};
use crate::logic::{ClassId, Op, Part, Scalar, ShapeKind, Sort, SymbolId, Term, Terms};

const CLASS: ClassId = ClassId(0);
const NODE: Scalar = Scalar::Node(CLASS);
/// The nodes are 0, which is `nil`, to 9.
const NODES: usize = 10;

type Links = [[usize; NODES]; 2];

#[test]
fn pieces_that_satisfy_the_premise_give_the_maps_of_the_tree() {
    let mut trees = 0;
    for seed in 0..600 {
        let mut world = World::new(seed);
        let (mut known, is_tidy) = (Vec::new(), seed % 2 == 0);
        let (mut now, mut spare) = ([[world.end; NODES]; 2], world.all_nodes());
        let mut loose = vec![world.end];
        for _ in 0..world.rng.usize(1..4) {
            let mut pool = if is_tidy { spare.clone() } else { world.all_nodes() };
            pool.truncate(world.rng.usize(..8));
            spare.retain(|node| !pool.contains(node));
            let (links, root) = world.random_tree(&pool);
            let exists = is_tidy || world.rng.u8(..8) > 0;
            known.insert(0, world.known(&links, root, exists));
            for &node in &pool {
                (now[0][node], now[1][node]) = (links[0][node], links[1][node]);
            }
            loose.push(root);
        }
        loose.extend(spare.pop());

        // Each write hands the subtree that it displaces to the later ones.
        let mut root = loose.swap_remove(world.rng.usize(..loose.len()));
        let mut edges = Vec::new();
        for _ in 0..world.rng.usize(..6) {
            let (node, side) = (world.rng.usize(1..NODES), world.rng.usize(..2));
            let at = world.rng.usize(..loose.len());
            match world.rng.u8(..12) {
                0 => now[side][node] = world.rng.usize(..NODES),
                1 => std::mem::swap(&mut root, &mut now[side][node]),
                2 => root = now[side][node],
                3 => loose[at] = now[side][node],
                _ => std::mem::swap(&mut now[side][node], &mut loose[at]),
            }
            if is_tidy || world.rng.u8(..12) > 0 {
                edges.push(Edge { node: world.node(node), is_left: world.terms.bool(side == 0) });
            }
        }

        let (tree, _) = world.tree(&now, root);
        let forest =
            Forest { trees: known.iter().map(|(it, met)| (*it, met)).collect(), end: tree.end };
        let (witness, premise) = pieces::reassemble(&mut world.terms, &tree, &forest, &edges);
        let (holds, visits) = (world.value(premise, &[]) == 1, traverse(&now, root, world.end));
        assert!(!holds || visits.is_some(), "seed {seed}: no tree satisfies the premise");
        assert!(holds || !is_tidy || visits.is_none(), "seed {seed}: a tree is missed");
        if let (true, Some(visits)) = (holds, visits) {
            world.assert_maps(&witness, &visits, seed);
            trees += usize::from(visits.len() > 3 && edges.len() > 2);
        }
    }
    assert!(trees > 20, "only {trees} cases were of some size");
}

#[test]
fn a_tree_satisfies_its_condition_and_each_subtree_is_an_interval() {
    for seed in 0..100 {
        let mut world = World::new(seed);
        let mut pool = world.all_nodes();
        pool.truncate(world.rng.usize(..NODES));
        let (links, root) = world.random_tree(&pool);
        let (_, met) = world.known(&links, root, true);
        let holds = condition(&mut world.terms, met.shape, &met.witness);
        assert_eq!(world.value(holds, &[]), 1, "seed {seed}");
        for member in pool {
            let top = world.node(member);
            let interval = restrict(&mut world.terms, &met.witness, top);
            world.assert_maps(&interval, &traverse(&links, member, world.end).unwrap(), seed);
        }
    }
}

#[derive(Clone, Copy)]
struct Visit {
    node: usize,
    low: usize,
    high: usize,
    parent: usize,
}

/// The nodes in order, if they are a tree.
fn traverse(links: &Links, root: usize, end: usize) -> Option<Vec<Visit>> {
    fn visit(
        tree: (&Links, usize),
        [node, parent]: [usize; 2],
        seen: &mut [bool],
        visits: &mut Vec<Visit>,
    ) -> Option<()> {
        if node == tree.1 {
            return Some(());
        }
        if node == 0 || std::mem::replace(&mut seen[node], true) {
            return None;
        }
        let low = visits.len();
        visit(tree, [tree.0[0][node], node], seen, visits)?;
        let index = visits.len();
        visits.push(Visit { node, low, high: 0, parent });
        visit(tree, [tree.0[1][node], node], seen, visits)?;
        visits[index].high = visits.len();
        Some(())
    }
    let mut visits = Vec::new();
    visit((links, end), [root, 0], &mut [false; NODES], &mut visits).map(|()| visits)
}

struct World {
    terms: Terms,
    rng: Rng,
    /// `nil`, or a sentinel.
    end: usize,
    /// The entries of each symbol. Booleans and nodes are numbers too.
    symbols: Vec<[i64; NODES]>,
    values: FxHashMap<(Term, Vec<i64>), i64>,
}

impl World {
    fn new(seed: u64) -> World {
        let (terms, symbols, values) = Default::default();
        World {
            terms,
            rng: Rng::with_seed(seed),
            end: usize::from(seed.is_multiple_of(3)),
            symbols,
            values,
        }
    }

    fn all_nodes(&mut self) -> Vec<usize> {
        let mut nodes: Vec<usize> = (self.end + 1..NODES).collect();
        self.rng.shuffle(&mut nodes);
        nodes
    }

    /// A tree with these nodes in order, and its root. The links of other nodes are random.
    fn random_tree(&mut self, nodes: &[usize]) -> (Links, usize) {
        let mut links = [[0; NODES]; 2].map(|side| side.map(|_| self.rng.usize(..NODES)));
        let root = self.grow(nodes, &mut links);
        (links, root)
    }

    fn grow(&mut self, nodes: &[usize], links: &mut Links) -> usize {
        let Some(at) = self.rng.choice(0..nodes.len()) else { return self.end };
        links[0][nodes[at]] = self.grow(&nodes[..at], links);
        links[1][nodes[at]] = self.grow(&nodes[at + 1..], links);
        nodes[at]
    }

    fn symbol(&mut self, sort: Sort, entries: [usize; NODES]) -> Term {
        self.symbols.push(entries.map(|entry| entry as i64));
        self.terms.intern(Op::Symbol(SymbolId(self.symbols.len() as u32 - 1)), &[], sort)
    }

    /// A new symbol each time, so that no comparison is folded.
    fn node(&mut self, node: usize) -> Term {
        self.symbol(Sort::Scalar(NODE), [node; NODES])
    }

    fn tree(&mut self, links: &Links, root: usize) -> (Tree, Term) {
        let (root, end) = (self.node(root), self.node(self.end));
        let links = links.map(|side| self.symbol(Sort::Map(NODE, NODE), side));
        let shape = self.terms.shape(ShapeKind::Tree, &[root, end, links[0], links[1]]);
        (Tree { root, end, links }, shape)
    }

    /// A tree with its witness, which is random wherever it is free to be.
    fn known(&mut self, links: &Links, root: usize, exists: bool) -> (Tree, Met) {
        let visits = traverse(links, root, self.end).expect("it was grown as a tree");
        let mut witness = Witness(Vec::new());
        for &part in ShapeKind::Tree.parts() {
            let mut entries = [0; NODES].map(|_| self.rng.usize(..NODES));
            match part {
                Part::Len => entries = [visits.len(); NODES],
                Part::Members | Part::At => entries = [0; NODES],
                _ => {}
            }
            for (index, &visit) in visits.iter().enumerate() {
                match part {
                    Part::Len => {}
                    Part::At => entries[index] = visit.node,
                    _ => entries[visit.node] = entry(part, index, visit),
                }
            }
            witness.0.push((part, self.symbol(part.sort(CLASS), entries)));
        }
        add_order(&mut self.terms, &mut witness, CLASS);
        let (tree, shape) = self.tree(links, root);
        let exists = self.symbol(Sort::BOOL, [usize::from(exists); NODES]);
        (tree, Met { written: shape, shape, witness, exists, is_assumed: true })
    }

    fn assert_maps(&mut self, witness: &Witness, visits: &[Visit], seed: u64) {
        let mut check = |part: Part, keys: &[i64], due: usize| {
            let actual = self.entry(witness.get(part), keys, &[]);
            assert_eq!(actual, due as i64, "seed {seed}: {part:?} at {keys:?}");
        };
        check(Part::Len, &[], visits.len());
        check(Part::At, &[-1], 0);
        for node in 0..NODES {
            let is_member = visits.iter().any(|visit| visit.node == node);
            check(Part::Members, &[node as i64], usize::from(is_member));
            check(Part::At, &[node as i64], visits.get(node).map_or(0, |visit| visit.node));
        }
        for (index, &visit) in visits.iter().enumerate() {
            for part in [Part::Index, Part::Low, Part::High, Part::Parent] {
                check(part, &[visit.node as i64], entry(part, index, visit));
            }
            for (at, other) in visits.iter().enumerate() {
                check(
                    Part::Before,
                    &[visit.node as i64, other.node as i64],
                    usize::from(at < index),
                );
            }
        }
    }

    /// The entry of a table at these keys. `bound` has the values of the bound variables.
    fn entry(&mut self, table: Term, keys: &[i64], bound: &[(Term, i64)]) -> i64 {
        let node = self.terms.node(table).clone();
        match (&node.op, keys) {
            (_, []) => self.value(table, bound),
            (Op::Symbol(symbol), &[key]) => {
                self.symbols[symbol.0 as usize].get(key as usize).copied().unwrap_or(0)
            }
            (Op::Lambda, &[key, ref rest @ ..]) => {
                self.entry(node.args[1], rest, &[&[(node.args[0], key)], bound].concat())
            }
            (Op::Select, _) => {
                let key = self.value(node.args[1], bound);
                self.entry(node.args[0], &[&[key], keys].concat(), bound)
            }
            other => panic!("{other:?} is no table"),
        }
    }

    fn value(&mut self, term: Term, bound: &[(Term, i64)]) -> i64 {
        let lookup = |it: &Term| bound.iter().find(|(known, _)| known == it).unwrap().1;
        let key = (term, self.terms.free_variables(term).iter().map(lookup).collect());
        if let Some(&value) = self.values.get(&key) {
            return value;
        }
        let node = self.terms.node(term).clone();
        let mut arg = |at: usize| self.value(node.args[at], bound);
        let value = match &node.op {
            Op::Bool(value) => i64::from(*value),
            Op::Number(value) => value.to_i64().unwrap(),
            Op::Nil => 0,
            Op::Bound(_) => lookup(&term),
            Op::Not => 1 - arg(0),
            Op::And => i64::from((0..node.args.len()).all(|at| arg(at) == 1)),
            Op::Or => i64::from((0..node.args.len()).any(|at| arg(at) == 1)),
            Op::Ite => {
                let arm = 2 - arg(0) as usize;
                arg(arm)
            }
            Op::Eq => i64::from(arg(0) == arg(1)),
            Op::Le => i64::from(arg(0) <= arg(1)),
            Op::Add => arg(0) + arg(1),
            Op::Scale(factor) => factor.to_i64().unwrap() * arg(0),
            Op::Symbol(symbol) => self.symbols[symbol.0 as usize][0],
            Op::Select => {
                let key = arg(1);
                self.entry(node.args[0], &[key], bound)
            }
            Op::Forall => i64::from((0..NODES as i64).all(|each| {
                self.value(node.args[1], &[&[(node.args[0], each)], bound].concat()) == 1
            })),
            other => panic!("{other:?} is in no witness"),
        };
        self.values.insert(key, value);
        value
    }
}

/// What a map of nodes has for the member with this index.
fn entry(part: Part, index: usize, visit: Visit) -> usize {
    match part {
        Part::Members => 1,
        Part::Index => index,
        Part::Low => visit.low,
        Part::High => visit.high,
        Part::Parent => visit.parent,
        _ => unreachable!("{part:?} has no number for a node"),
    }
}
