//! The sequences of `list` and `tree` on boxed nodes.
//!
//! Three kinds of value have a sequence, or *run*: a node has those below it in order, and the
//! context of a cursor has those before its hole and those after it. Each run is the concatenation
//! of a few others, and one law of concatenation unfolds them all:
//!
//! | Run | Is |
//! |---|---|
//! | a node's | its left child's, its own data, its right child's |
//! | before a context | before the parent's context, and what the parent has to the left of the hole |
//! | after a context | what the parent has to the right of the hole, and after the parent's context |
//! | a position's whole tree's | before its context, the hole's, after its context |

use std::collections::{BTreeMap, BTreeSet};

use rustc_hash::FxHashSet;

use super::add_axiom;
use crate::ir::{Domain, Stmt};
use crate::logic::{ClassId, Op, Scalar, Sort, Term, Terms};
use crate::lower::Lowering;
use crate::lower::builder::Nesting;
use crate::lower::memory::{Val, boxes};
use crate::lower::spec::Evaluator;
use crate::lower::values::{Seq, Value};

/// A way through the nodes of one type.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(in crate::lower::spec) struct Order {
    pub class: ClassId,
    /// The variant that has the links. A node of another variant ends the sequence, as `nil` does.
    pub variant: usize,
    /// The maps of the links. A list has only a right one.
    pub left: Option<Term>,
    pub right: Term,
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(in crate::lower::spec) enum Side {
    Below,
    Before,
    After,
}

/// The run of a node or a context. That of `nil` is empty.
#[derive(Clone, Copy)]
pub(in crate::lower::spec) struct Run {
    pub order: Order,
    pub side: Side,
    pub of: Term,
}

/// What one law of concatenation speaks of.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Aspect {
    Length,
    Elements,
    /// With the map of the key's field.
    Keys(Term),
    KeysByIndex(Term),
    /// The same, and whether the greatest key is on top. Only a node's run has it.
    Heap(Term, bool),
}

#[derive(Clone, Copy)]
enum Part {
    Run(Run),
    /// The data of one node, if the condition holds.
    One(Term, Term),
}

#[derive(Default)]
pub(super) struct Runs {
    functions: BTreeMap<(Order, Side, Aspect, &'static str), Term>,

    unfolded: BTreeSet<(Order, Aspect)>,
}

impl Run {
    fn function(
        self,
        this: &mut Evaluator,
        (aspect, name): (Aspect, &'static str),
        sorts: (Scalar, Sort),
        domain: Domain,
    ) -> Term {
        let id = (self.order, self.side, aspect, name);
        let known = this.boxed.runs.functions.get(&id).copied();
        let map = known.unwrap_or_else(|| boxes::function(this, name, sorts, domain));
        this.boxed.runs.functions.insert(id, map);

        map
    }

    /// A function of the run, which is zero for `nil`.
    fn measure(self, this: &mut Evaluator, id: (Aspect, &'static str), sort: Sort) -> Term {
        // A node has a link and so a size, and no two share their memory.
        let range = (id.0 == Aspect::Length).then(|| (0.into(), this.max_length()));
        let domain = Domain { range, zero_at_nil: true, ..Domain::default() };
        let map = self.function(this, id, (this.terms.scalar(self.of), sort), domain);
        this.terms.select(map, self.of)
    }

    fn entry(self, this: &mut Evaluator, aspect: Aspect, index: Term) -> Term {
        let data = this.boxes.find(self.order.class).expect("it is boxed").data_class;
        let sorts = (this.terms.scalar(self.of), Sort::node(data).keyed_by(Scalar::Int));
        let table = self.function(
            this,
            (aspect, "data"),
            sorts,
            Domain { non_nil: true, ..Domain::default() },
        );
        let row = this.terms.select(table, self.of);
        this.terms.select(row, index)
    }

    pub fn sequence(self, this: &mut Evaluator) -> Lowering<Seq> {
        let len = self.len(this);
        Seq::from_fn(this, len, |this, index| Ok(Value::Term(self.at(this, index))))
    }

    /// Whether no node has a smaller key than its parent, or no greater one if `is_max`.
    pub fn is_heap(self, this: &mut Evaluator, by: Term, is_max: bool) -> Term {
        let fails = self.measure(this, (Aspect::Heap(by, is_max), "disordered"), Sort::BOOL);
        this.terms.not(fails)
    }

    pub fn len(self, this: &mut Evaluator) -> Term {
        self.measure(this, (Aspect::Length, "len"), Sort::INT)
    }

    /// The data at an index, which must be in bounds.
    pub fn at(self, this: &mut Evaluator, index: Term) -> Term {
        self.entry(this, Aspect::Elements, index)
    }

    pub fn keys(self, this: &mut Evaluator, by: Term) -> Term {
        self.measure(this, (Aspect::Keys(by), "keys"), Sort::Set(Scalar::Int))
    }

    /// The data of the first node with a key, which must be there.
    pub fn find(self, this: &mut Evaluator, by: Term, key: Term) -> Term {
        self.entry(this, Aspect::Keys(by), key)
    }

    /// Whether the keys rise strictly.
    pub fn is_sorted(self, this: &mut Evaluator, by: Term) -> Term {
        let falls = self.measure(this, (Aspect::Keys(by), "unsorted"), Sort::BOOL);
        this.terms.not(falls)
    }
}

impl Part {
    fn len(self, this: &mut Evaluator) -> Term {
        match self {
            Part::Run(run) => run.len(this),
            Part::One(present, _) => {
                let (one, none) = (this.terms.int(1), this.terms.int(0));
                this.terms.ite(present, one, none)
            }
        }
    }

    fn is_present(self, this: &mut Evaluator) -> Term {
        let (len, zero) = (self.len(this), this.terms.int(0));
        this.terms.ne(len, zero)
    }

    fn keys(self, this: &mut Evaluator, by: Term) -> Term {
        match self {
            Part::Run(run) => run.keys(this, by),
            Part::One(present, data) => {
                let key = this.terms.select(by, data);
                let single = this.terms.single(key);
                let none = this.terms.zero_like(single);
                this.terms.ite(present, single, none)
            }
        }
    }

    /// Its first key and its last, if it is not empty.
    fn ends(self, this: &mut Evaluator, by: Term) -> [Term; 2] {
        match self {
            Part::Run(run) => {
                ["first", "last"].map(|it| run.measure(this, (Aspect::Keys(by), it), Sort::INT))
            }
            Part::One(_, data) => [this.terms.select(by, data); 2],
        }
    }
}

/// The value of the first case whose condition holds, or else of the last.
fn first_of(this: &mut Evaluator, cases: impl DoubleEndedIterator<Item = (Term, Term)>) -> Term {
    let mut cases = cases.rev();
    let (_, last) = cases.next().expect("a run has parts");
    cases.fold(last, |otherwise, (condition, then)| this.terms.ite(condition, then, otherwise))
}

/// That `claim` holds at each index of a run.
fn at_each_index(
    this: &mut Evaluator,
    run: Run,
    claim: impl FnOnce(&mut Evaluator, Term) -> Term,
) -> Term {
    let ((index, body), len) = (this.under_binder(Scalar::Int, claim), run.len(this));
    this.terms.every_index(index, len, body)
}

/// Whether a term is an entry of a run, and so not `nil`.
pub(super) fn is_element(this: &Evaluator, term: Term) -> bool {
    let table =
        |it: Term| Some(this.terms.node(it)).filter(|it| it.op == Op::Select).map(|it| it.args[0]);
    let table = table(term).and_then(table);
    table.is_some_and(|table| this.boxed.runs.functions.values().any(|it| *it == table))
}

/// How the keys of a run's elements follow from its order, by induction.
fn keys_by_index(this: &mut Evaluator, by: Term, run: Run) -> Vec<Term> {
    let (keys, is_sorted, len) = (run.keys(this, by), run.is_sorted(this, by), run.len(this));
    let (present, ends) = (Part::Run(run).is_present(this), Part::Run(run).ends(this, by));
    let key_at = |this: &mut Evaluator, index| {
        let data = run.at(this, index);
        this.terms.select(by, data)
    };
    let (zero, one) = (this.terms.int(0), this.terms.int(1));
    let mut facts = Vec::new();
    for (end, index) in ends.into_iter().zip([zero, this.terms.sub(len, one)]) {
        let key = key_at(this, index);
        let same = this.terms.eq(end, key);
        facts.push(this.terms.implies(present, same));
    }
    facts.push(at_each_index(this, run, |this, index| {
        let key = key_at(this, index);
        let between = [this.terms.le(ends[0], key), this.terms.le(key, ends[1])];
        let between = this.terms.all(between);
        let (is_key, between) =
            (this.terms.select(keys, key), this.terms.implies(is_sorted, between));
        this.terms.and(is_key, between)
    }));
    facts
}

/// The order of a heap at one node, and that its key then bounds all below it.
fn heap(this: &mut Evaluator, (by, is_max): (Term, bool), whole: Run, parts: &[Part]) -> Vec<Term> {
    let is_above = |this: &mut Evaluator, data| {
        let top = boxes::data_of(this, whole.of);
        let [top, key] = [top, data].map(|it| this.terms.select(by, it));
        if is_max { this.terms.le(key, top) } else { this.terms.le(top, key) }
    };
    let mut holds = Vec::new();
    for part in parts {
        let Part::Run(child) = *part else { continue };
        let (present, data) = (part.is_present(this), boxes::data_of(this, child.of));
        let is_above = is_above(this, data);
        holds.extend([this.terms.implies(present, is_above), child.is_heap(this, by, is_max)]);
    }
    let (is_heap, holds) = (whole.is_heap(this, by, is_max), this.terms.all(holds));
    let bounds_all = at_each_index(this, whole, |this, index| {
        let data = whole.at(this, index);
        is_above(this, data)
    });
    vec![this.terms.eq(is_heap, holds), this.terms.implies(is_heap, bounds_all)]
}

/// That `whole` is the concatenation of `parts`.
fn concatenation(this: &mut Evaluator, aspect: Aspect, whole: Run, parts: &[Part]) -> Vec<Term> {
    let mut starts = vec![this.terms.int(0)];
    for part in parts {
        let len = part.len(this);
        starts.push(this.terms.add(starts[starts.len() - 1], len));
    }
    match aspect {
        Aspect::Length => {
            let len = whole.len(this);
            vec![this.terms.eq(len, starts[parts.len()])]
        }
        Aspect::Elements => vec![at_each_index(this, whole, |this, index| {
            let mut cases = Vec::new();
            for (part, bounds) in parts.iter().zip(starts.windows(2)) {
                let within = this.terms.sub(index, bounds[0]);
                let data = match *part {
                    Part::Run(run) => run.at(this, within),
                    Part::One(_, data) => data,
                };
                cases.push((this.terms.lt(index, bounds[1]), data));
            }
            let (found, wanted) = (whole.at(this, index), first_of(this, cases.into_iter()));
            this.terms.eq(found, wanted)
        })],
        Aspect::KeysByIndex(by) => keys_by_index(this, by, whole),
        Aspect::Heap(by, is_max) => heap(this, (by, is_max), whole, parts),
        Aspect::Keys(by) => [
            joined_keys(this, by, whole, parts),
            joined_order(this, by, whole, parts),
            bounds(this, by, whole),
        ]
        .concat(),
    }
}

fn joined_keys(this: &mut Evaluator, by: Term, whole: Run, parts: &[Part]) -> Vec<Term> {
    let keys = whole.keys(this, by);
    let sets: Vec<Term> = parts.iter().map(|part| part.keys(this, by)).collect();
    let union = sets[1..].iter().fold(sets[0], |all, &set| this.terms.union(all, set));
    let (_, same_data) = this.for_all_in(keys, |this, key| {
        let mut cases = Vec::new();
        for (part, &set) in parts.iter().zip(&sets) {
            let data = match *part {
                Part::Run(run) => run.find(this, by, key),
                Part::One(_, data) => data,
            };
            cases.push((this.terms.select(set, key), data));
        }
        let (found, wanted) = (whole.find(this, by, key), first_of(this, cases.into_iter()));
        let own = this.terms.select(by, found);
        let both = [this.terms.eq(found, wanted), this.terms.eq(own, key)];
        this.terms.all(both)
    });
    vec![this.terms.eq(keys, union), same_data]
}

fn joined_order(this: &mut Evaluator, by: Term, whole: Run, parts: &[Part]) -> Vec<Term> {
    let ends: Vec<_> = parts.iter().map(|it| (it.is_present(this), it.ends(this, by))).collect();
    let mut rises = Vec::new();
    for (index, (part, &(present, [_, last]))) in parts.iter().zip(&ends).enumerate() {
        if let Part::Run(run) = part {
            rises.push(run.is_sorted(this, by));
        }
        for &(also, [first, _]) in &ends[index + 1..] {
            let (both, is_less) = (this.terms.and(present, also), this.terms.lt(last, first));
            rises.push(this.terms.implies(both, is_less));
        }
    }
    let wanted = [
        first_of(this, ends.iter().map(|&(present, [first, _])| (present, first))),
        first_of(this, ends.iter().rev().map(|&(present, [_, last])| (present, last))),
    ];
    let (is_sorted, rises) = (whole.is_sorted(this, by), this.terms.all(rises));
    let (mut facts, present) =
        (vec![this.terms.eq(is_sorted, rises)], Part::Run(whole).is_present(this));
    for (end, wanted) in Part::Run(whole).ends(this, by).into_iter().zip(wanted) {
        let same = this.terms.eq(end, wanted);
        facts.push(this.terms.implies(present, same));
    }
    facts
}

/// What induction shows of the keys of any run.
fn bounds(this: &mut Evaluator, by: Term, run: Run) -> Vec<Term> {
    let (keys, is_sorted) = (run.keys(this, by), run.is_sorted(this, by));
    let (present, [first, last]) = (Part::Run(run).is_present(this), Part::Run(run).ends(this, by));
    let (_, are_between) = this.for_all_in(keys, |this, key| {
        let between = [this.terms.le(first, key), this.terms.le(key, last)];
        let between = this.terms.all(between);
        let between = this.terms.implies(is_sorted, between);
        this.terms.and(present, between)
    });
    let are_keys = [first, last].map(|end| this.terms.select(keys, end));
    let are_keys = this.terms.all(are_keys);
    vec![are_between, this.terms.implies(present, are_keys), this.terms.or(present, is_sorted)]
}

impl Order {
    pub fn below(self, node: Term) -> Run {
        Run { order: self, side: Side::Below, of: node }
    }

    /// The order that follows all the links of a type, as they are declared, if it has one or two
    /// and they are in one variant. Only this is cut in three by each cursor.
    pub fn complete(this: &Evaluator, class: ClassId) -> Option<Order> {
        let boxed = this.boxes.find(class)?;
        let mut links = Vec::new();
        for (variant, fields) in boxed.fields.parts().iter().skip(1).enumerate() {
            let maps = fields.leaves().into_iter().filter(|&it| boxes::is_link(this, &boxed, it));
            for map in maps {
                let is_field = fields.parts().contains(&Val::Leaf(map));
                links.push(
                    (is_field && this.terms.sort(map).selected() == Sort::node(class))
                        .then_some((variant, map))?,
                );
            }
        }
        match links[..] {
            [(variant, right)] => Some(Order { class, variant, left: None, right }),
            [(variant, left), (same, right)] if variant == same => {
                Some(Order { class, variant, left: Some(left), right })
            }
            _ => None,
        }
    }

    /// The run of a node's child, if the condition holds.
    fn child(self, this: &mut Evaluator, link: Term, node: Term, condition: Term) -> Part {
        let (child, nil) = (this.terms.select(link, node), this.terms.nil(self.class));
        Part::Run(self.below(this.terms.ite(condition, child, nil)))
    }

    fn unfold_nodes(self, this: &mut Evaluator, aspect: Aspect) -> Lowering<()> {
        let ty = this.type_of_class(self.class);
        add_axiom(this, self.class, |this, node| {
            let counts = this.is_variant(&ty, &Val::Leaf(node), self.variant);
            let mut parts: Vec<Part> =
                self.left.iter().map(|&it| self.child(this, it, node, counts)).collect();
            parts.push(Part::One(counts, boxes::data_of(this, node)));
            parts.push(self.child(this, self.right, node, counts));
            Ok((
                concatenation(this, aspect, self.below(node), &parts),
                super::neighbours(this, node),
            ))
        })
    }

    fn unfold_cursors(self, this: &mut Evaluator, aspect: Aspect) -> Lowering<()> {
        let Some(fields) = this
            .boxes
            .positions(self.class)
            .filter(|_| Order::complete(this, self.class) == Some(self))
        else {
            return Ok(());
        };
        let run = |side, of| Run { order: self, side, of };
        let leaves = this.boxes.find(self.class).expect("it is boxed").fields.leaves();
        let right = leaves.iter().position(|it| *it == self.right).expect("it is a field");
        add_axiom(this, fields.context_class, |this, context| {
            let [parent, link, outer] =
                [fields.parent, fields.link, fields.outer].map(|it| this.terms.select(it, context));
            let (data, right) = (boxes::data_of(this, parent), this.terms.int(right));
            let went_right = if self.left.is_some() {
                this.terms.eq(link, right)
            } else {
                this.terms.bool(true)
            };
            let went_left = this.terms.not(went_right);
            let mut before = vec![Part::Run(run(Side::Before, outer))];
            before.extend(self.left.map(|it| self.child(this, it, parent, went_right)));
            before.push(Part::One(went_right, data));
            let mut facts = concatenation(this, aspect, run(Side::Before, context), &before);
            let after = run(Side::After, context);
            if self.left.is_some() {
                let sibling = self.child(this, self.right, parent, went_left);
                let parts =
                    [Part::One(went_left, data), sibling, Part::Run(run(Side::After, outer))];
                facts.extend(concatenation(this, aspect, after, &parts));
            } else {
                let (len, zero) = (after.len(this), this.terms.int(0));
                facts.push(this.terms.eq(len, zero));
            }
            Ok((facts, Vec::new()))
        })?;
        add_axiom(this, fields.class, |this, position| {
            let [whole, hole, context] = [fields.whole, fields.hole, fields.context]
                .map(|it| this.terms.select(it, position));
            let mut parts =
                vec![Part::Run(run(Side::Before, context)), Part::Run(self.below(hole))];
            parts.extend(self.left.map(|_| Part::Run(run(Side::After, context))));
            Ok((concatenation(this, aspect, self.below(whole), &parts), vec![whole, hole, context]))
        })
    }
}

/// Adds the terms that statements hold, with their subterms.
fn add_terms(terms: &Terms, stmts: &[Stmt], found: &mut FxHashSet<Term>) {
    for stmt in stmts {
        let mut pending = match stmt {
            Stmt::Assign(_, term) | Stmt::Assume(term) => vec![*term],
            Stmt::Check(check) => check.claims.iter().map(|claim| claim.term).collect(),
            Stmt::If { condition, then, otherwise } => {
                [then, otherwise].into_iter().for_each(|arm| add_terms(terms, arm, found));
                vec![*condition]
            }
            Stmt::Block(_, body) => {
                add_terms(terms, body, found);
                continue;
            }
            _ => continue,
        };
        while let Some(term) = pending.pop() {
            if found.insert(term) {
                pending.extend(&terms.node(term).args);
            }
        }
    }
}

/// Adds the axioms of one aspect that the procedure reads and that has none yet. False if there is
/// none. Most proofs about keys read no element by its index, and are faster without those laws.
pub(super) fn unfold_next(this: &mut Evaluator) -> Lowering<bool> {
    if this.boxed.runs.functions.is_empty() {
        return Ok(false);
    }
    let (mut read, axioms) = (FxHashSet::default(), this.axioms.iter().copied().map(Stmt::Assume));
    add_terms(&this.terms, &axioms.collect::<Vec<_>>(), &mut read);
    add_terms(&this.terms, this.statements(), &mut read);
    let runs = &mut this.boxed.runs;
    let used = runs.functions.iter().filter(|(_, map)| read.contains(map));
    let mut used: BTreeSet<_> = used.map(|(&(order, _, aspect, _), _)| (order, aspect)).collect();
    for (order, aspect) in used.clone() {
        if let (Aspect::Keys(by), true) = (aspect, used.contains(&(order, Aspect::Elements))) {
            used.insert((order, Aspect::KeysByIndex(by)));
        }
    }
    let Some(&(order, aspect)) = used.difference(&runs.unfolded).next() else { return Ok(false) };
    runs.unfolded.insert((order, aspect));
    order.unfold_nodes(this, aspect)?;
    if !matches!(aspect, Aspect::Heap(..)) {
        order.unfold_cursors(this, aspect)?;
    }
    Ok(true)
}
