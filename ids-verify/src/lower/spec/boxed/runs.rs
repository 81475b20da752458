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
//!
//! A function of a run and an integer is a *row* of one table: `table[start(run) + i]`. Only finitely
//! many entries of a row have a meaning, so there is room for all rows.

use std::collections::{BTreeMap, BTreeSet};

use super::add_axiom;
use crate::ir::Domain;
use crate::logic::{ClassId, Scalar, Sort, Term};
use crate::lower::Lowering;
use crate::lower::builder::Nesting;
use crate::lower::memory::{Val, boxes};
use crate::lower::spec::Evaluator;

/// A way through the nodes of one type.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Order {
    pub class: ClassId,
    /// The variant that has the links. A node of another variant ends the sequence, as `nil` does.
    pub variant: usize,
    /// The maps of the links. A list has only a right one.
    pub left: Option<Term>,
    pub right: Term,
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Side {
    Below,
    Before,
    After,
}

/// The run of a node or a context. That of `nil` is empty.
#[derive(Clone, Copy)]
pub(super) struct Run {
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
    used: BTreeSet<(Order, Aspect)>,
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
        this.boxed.runs.used.insert((self.order, aspect));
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
        let domain = Domain { non_nil: true, ..Domain::default() };
        let table = self.function(this, (aspect, "table"), (Scalar::Int, Sort::node(data)), domain);
        let start = self.measure(this, (aspect, "start"), Sort::INT);
        let place = this.terms.add(start, index);
        this.terms.select(table, place)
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
    let (index, body) = this.under_binder(Scalar::Int, |this, index| {
        let (zero, len) = (this.terms.int(0), run.len(this));
        let inside = [this.terms.le(zero, index), this.terms.lt(index, len)];
        let (inside, claim) = (this.terms.all(inside), claim(this, index));
        this.terms.implies(inside, claim)
    });
    this.terms.forall(index, body)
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

    /// Whether it follows all the links of its type, in the order of their declaration. Only then
    /// does each cursor cut its sequence in three.
    pub fn is_complete(self, this: &Evaluator) -> bool {
        let class = this.boxes.find(self.class).expect("it is boxed");
        let links =
            class.fields.leaves().into_iter().filter(|&it| boxes::is_link(this, &class, it));
        links.eq(self.left.into_iter().chain([self.right]))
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
        let Some(fields) = this.boxes.positions(self.class).filter(|_| self.is_complete(this))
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

/// Adds the axioms of one aspect that has been used and has none yet. False if there is none.
pub(super) fn unfold_next(this: &mut Evaluator) -> Lowering<bool> {
    let runs = &mut this.boxed.runs;
    let Some(&(order, aspect)) = runs.used.difference(&runs.unfolded).next() else {
        return Ok(false);
    };
    runs.unfolded.insert((order, aspect));
    order.unfold_nodes(this, aspect)?;
    order.unfold_cursors(this, aspect).map(|()| true)
}
