//! Random formulas over sets and maps, against their values in a small, concrete world.

use fastrand::Rng;

use super::{CLASS, NODE};
use crate::ir::{Procedure, Stmt};
use crate::logic::{Op, Sort, Term, Terms};

/// The nodes are 0, which is `nil`, to 3.
const NODES: usize = 4;
const SET: Sort = Sort::Set(NODE);
const SORTS: [Sort; 5] =
    [Sort::BOOL, Sort::Scalar(NODE), SET, Sort::Map(NODE, NODE), Sort::SetMap(NODE, NODE)];

/// A Boolean, a node, or a set as a bit mask. A map has one such number for each node.
type Value = [usize; NODES];

#[test]
fn a_formula_is_proved_exactly_if_it_holds_in_a_world_that_is_pinned_down() {
    for seed in 0..60 {
        let mut world = World::new(seed, 100);
        // Deeper nests of quantifiers can need more generations than the rule allows.
        let (formulas, truth) = world.true_formulas(8, 2);
        assert!(world.procedure.proves(truth), "seed {seed}");
        let falsehood = world.procedure.terms.not(formulas[0]);
        assert!(!world.procedure.proves(falsehood), "seed {seed}");
    }
}

#[test]
fn nothing_false_follows_from_true_assumptions() {
    for seed in 100..160 {
        let mut world = World::new(seed, 60);
        let (_, assumption) = world.true_formulas(4, 3);
        world.procedure.body.push(Stmt::Assume(assumption));
        let (_, truth) = world.true_formulas(4, 3);
        let falsehood = world.procedure.terms.not(truth);
        assert!(!world.procedure.proves(falsehood), "seed {seed}");
    }
}

struct World {
    procedure: Procedure,
    rng: Rng,
    /// Variables, and the bound variables in scope.
    values: Vec<(Term, Value)>,
}

impl World {
    /// Each entry of each set and map is stated with a chance of `percent`.
    fn new(seed: u64, percent: u32) -> World {
        let (mut procedure, mut rng) = (Procedure::with_one_class(), Rng::with_seed(seed));
        let mut nodes = vec![procedure.terms.nil(CLASS)];
        for _ in 1..NODES {
            let node = procedure.arbitrary(Sort::Scalar(NODE));
            for &other in &nodes {
                procedure.body.push(Stmt::Assume(procedure.terms.ne(node, other)));
            }
            nodes.push(node);
        }
        let mut values: Vec<_> = nodes.iter().zip(0..).map(|(&it, n)| (it, [n; NODES])).collect();
        for sort in [SET, SET, SORTS[3], SORTS[4]] {
            let variable = procedure.arbitrary(sort);
            let mut value = [0; NODES];
            for key in 0..if sort == SET { 1 } else { NODES } {
                let terms = &mut procedure.terms;
                let entry = if sort == SET { variable } else { terms.select(variable, nodes[key]) };
                let is_set = terms.sort(entry) == SET;
                value[key] = if is_set { rng.usize(..1 << NODES) & !1 } else { rng.usize(..NODES) };
                let literal =
                    if is_set { set(terms, &nodes, value[key]) } else { nodes[value[key]] };
                if rng.u32(..100) < percent {
                    procedure.assume_equal(entry, literal);
                }
            }
            values.push((variable, value));
        }
        World { procedure, rng, values }
    }

    /// Some formulas that hold, and their conjunction.
    fn true_formulas(&mut self, count: usize, depth: u32) -> (Vec<Term>, Term) {
        let mut formulas = Vec::new();
        for _ in 0..count {
            let formula = self.term(Sort::BOOL, depth);
            let holds = self.evaluate(formula)[0] == 1;
            formulas.push(if holds { formula } else { self.procedure.terms.not(formula) });
        }
        (formulas.clone(), self.procedure.terms.all(formulas))
    }

    fn term(&mut self, sort: Sort, depth: u32) -> Term {
        let [boolean, node, _, map, set_map] = SORTS;
        let terms = &self.procedure.terms;
        let leaves: Vec<_> = self.values.iter().filter(|it| terms.sort(it.0) == sort).collect();
        if !leaves.is_empty() && (depth == 0 || self.rng.u32(..4) == 0) {
            return leaves[self.rng.usize(..leaves.len())].0;
        }
        let comparisons = [
            (Op::Eq, vec![node, node]),
            (Op::Eq, vec![SET, SET]),
            (Op::Subset, vec![SET, SET]),
            (Op::Select, vec![SET, node]),
        ];
        let mut forms = match sort {
            _ if sort == boolean => comparisons.to_vec(),
            _ if sort == node => vec![(Op::Select, vec![map, node])],
            SET => vec![(Op::Select, vec![set_map, node]), (Op::Single, vec![node])],
            _ => vec![(Op::Store, vec![sort, node, sort.selected()])],
        };
        if depth > 0 {
            let binary = match sort {
                Sort::BOOL => vec![Op::And, Op::Or, Op::Eq],
                SET => vec![Op::Union, Op::Intersection, Op::Difference],
                _ => vec![],
            };
            forms.extend(binary.into_iter().map(|op| (op, vec![sort, sort])));
            forms.push((Op::Ite, vec![boolean, sort, sort]));
            forms.extend((sort == boolean).then(|| (Op::Not, vec![boolean])));
            if sort != node && self.rng.u32(..4) == 0 {
                return self.binder(sort, depth - 1);
            }
        }
        let (op, sorts) = forms.swap_remove(self.rng.usize(..forms.len()));
        let args: Vec<_> =
            sorts.into_iter().map(|it| self.term(it, depth.saturating_sub(1))).collect();
        self.procedure.terms.intern(op, &args, sort)
    }

    /// Levels are chosen at random, so that binders shadow each other.
    fn binder(&mut self, sort: Sort, depth: u32) -> Term {
        let range = self.term(SET, 0);
        let bound = self.procedure.terms.bound(self.rng.u32(..2), NODE);
        self.values.push((bound, [0; NODES]));
        let body = self.term(if sort == Sort::BOOL { sort } else { sort.selected() }, depth);
        self.values.pop();
        let terms = &mut self.procedure.terms;
        let member = terms.select(range, bound);
        match sort {
            Sort::BOOL => {
                let body = terms.implies(member, body);
                terms.forall(bound, body)
            }
            SET => {
                let body = terms.and(member, body);
                terms.set_of(bound, body)
            }
            _ => terms.map_of(bound, body),
        }
    }

    fn evaluate(&mut self, term: Term) -> Value {
        if let Some(known) = self.values.iter().rfind(|each| each.0 == term) {
            return known.1;
        }
        let node = self.procedure.terms.node(term).clone();
        if matches!(node.op, Op::Lambda | Op::Forall) {
            let at: Value = std::array::from_fn(|key| {
                self.values.push((node.args[0], [key; NODES]));
                let value = self.evaluate(node.args[1])[0];
                self.values.pop();
                value
            });
            return match node.sort {
                Sort::BOOL => [usize::from(at == [1; NODES]); NODES],
                SET => [(1..NODES).map(|key| at[key] << key).sum(); NODES],
                _ => at,
            };
        }
        let mut args: Vec<Value> = node.args.iter().map(|&arg| self.evaluate(arg)).collect();
        let first: Vec<usize> = args.iter().map(|arg| arg[0]).collect();
        let scalar = match node.op {
            Op::Ite => return args[2 - first[0]],
            Op::Store => {
                args[0][first[1]] = first[2];
                return args[0];
            }
            Op::Bool(value) => usize::from(value),
            Op::Not => 1 - first[0],
            Op::And | Op::Intersection => first.iter().fold(!0, |all, each| all & each),
            Op::Or | Op::Union => first.iter().fold(0, |any, each| any | each),
            Op::Difference => first[0] & !first[1],
            Op::Eq => usize::from(first[0] == first[1]),
            Op::Subset => usize::from(first[0] & !first[1] == 0),
            Op::Single => (1 << first[0]) & !1,
            Op::Select if node.sort == Sort::BOOL => first[0] >> first[1] & 1,
            Op::Select => args[0][first[1]],
            other => panic!("{other:?} is not generated"),
        };
        [scalar; NODES]
    }
}

fn set(terms: &mut Terms, nodes: &[Term], mask: usize) -> Term {
    (0..NODES).filter(|node| mask >> node & 1 == 1).fold(terms.zero(SET), |set, node| {
        let single = terms.single(nodes[node]);
        terms.union(set, single)
    })
}
