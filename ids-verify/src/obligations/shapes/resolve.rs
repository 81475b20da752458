//! Rewrites a term so that it holds no shape, and gives a witness to each that is new.

use rustc_hash::{FxHashMap, FxHashSet};

use super::{Met, Shapes, Witness, candidate, tree};
use crate::logic::{Op, Sort, Term};
use crate::obligations::Vocabulary;
use crate::obligations::state::Known;

/// What becomes of a term. It only picks among witnesses that are all sound.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(in crate::obligations) enum Stance {
    /// It is assumed. The symbols from this number on were chosen for that, as by a call.
    Assumed {
        since: usize,
    },
    Other,
    /// It is only shown in a counterexample.
    Shown,
}

pub(in crate::obligations) struct Resolver<'r, 'a> {
    vocabulary: &'r mut Vocabulary<'a>,
    shapes: &'r mut Shapes,
    known: &'r Known,
    stance: Stance,
    done: FxHashMap<Term, Term>,
    /// What defines the new symbols. The path must assume it.
    pub definitions: Vec<Term>,
}

impl<'r, 'a> Resolver<'r, 'a> {
    pub fn new(
        vocabulary: &'r mut Vocabulary<'a>,
        shapes: &'r mut Shapes,
        known: &'r Known,
        stance: Stance,
    ) -> Self {
        let (done, definitions) = Default::default();
        Resolver { vocabulary, shapes, known, stance, done, definitions }
    }

    pub fn resolve(&mut self, term: Term) -> Term {
        if !self.vocabulary.terms.has_shape(term) {
            return term;
        }
        if let Some(&value) = self.done.get(&term) {
            return value;
        }
        let node = self.vocabulary.terms.node(term).clone();
        let value = match node.op {
            Op::Shape(_) => self.meet(term).exists,
            Op::Part(part) => self.meet(node.args[0]).witness.get(part),
            // The consequences follow from the rest, so they may be put in or left out.
            Op::WellFormed => {
                let count = if matches!(self.stance, Stance::Assumed { .. }) { 3 } else { 2 };
                let all: Vec<Term> =
                    node.args[..count].iter().map(|&it| self.resolve(it)).collect();
                self.vocabulary.terms.all(all)
            }
            _ => {
                let args: Vec<Term> = node.args.iter().map(|&arg| self.resolve(arg)).collect();
                let rebuilt = self.vocabulary.terms.rebuild(term, &args);
                if node.op == Op::Lookup {
                    let (symbol, definition) = super::lookup::define(self.vocabulary, rebuilt);
                    self.definitions.push(definition);
                    symbol
                } else {
                    rebuilt
                }
            }
        };
        let value = self.known.get(&value).map_or(value, |&it| self.vocabulary.terms.bool(it));
        self.done.insert(term, value);
        value
    }

    /// Meets each tree that `fact` says to be equal to a known one, if nothing else is known of it.
    /// The path must assume `fact` next, under no guard.
    pub fn meet_equal_trees(&mut self, fact: Term) {
        for [one, other] in tree::equal_trees(&mut self.vocabulary.terms, fact) {
            let (shape, equal) = match [one, other].map(|it| self.shapes.find(it)) {
                [None, Some(known)] => (one, known.witness.clone()),
                [Some(known), None] => (other, known.witness.clone()),
                _ => continue,
            };
            self.meet_as(shape, Some(&equal));
        }
    }

    /// Whether the path has met each shape in a term.
    pub fn has_met(&self, term: Term) -> bool {
        let terms = &self.vocabulary.terms;
        let (mut seen, mut pending) = (FxHashSet::default(), vec![term]);
        while let Some(term) = pending.pop() {
            match terms.node(term).op {
                _ if !terms.has_shape(term) || !seen.insert(term) => {}
                Op::Shape(_) if self.shapes.find(term).is_none() => return false,
                _ => pending.extend(&terms.node(term).args),
            }
        }
        true
    }

    /// For a goal that implies that `shape` exists: the shapes of the path, with a candidate that
    /// counts as existing only if its condition holds. If that goal is proved, the candidate is
    /// right wherever `premise` holds, and the path goes on with it.
    pub fn propose(&mut self, shape: Term, premise: Term) -> Shapes {
        if self.shapes.find(shape).is_some() {
            return self.shapes.clone();
        }
        let plain = self.plain(shape);
        let terms = &mut self.vocabulary.terms;
        let (witness, exists) = candidate(terms, plain, self.shapes);
        let (met, mut on_trial) = (
            Met { written: shape, shape: plain, witness, exists, is_assumed: false },
            self.shapes.clone(),
        );
        on_trial.add(met.clone());
        let proved = match terms.as_bool(premise) {
            Some(true) => Met { exists: premise, ..met },
            _ => {
                let (either, is_right) = self.either(met);
                self.definitions.push(self.vocabulary.terms.implies(premise, is_right));
                either
            }
        };
        self.shapes.add(proved);
        on_trial
    }

    fn meet(&mut self, shape: Term) -> Met {
        self.meet_as(shape, None)
    }

    /// `equal` is the witness of a tree that is the same sequence.
    fn meet_as(&mut self, shape: Term, equal: Option<&Witness>) -> Met {
        if let Some(met) = self.shapes.find(shape) {
            return met.clone();
        }
        let plain = self.plain(shape);
        let is_unrelated = match self.stance {
            Stance::Assumed { since } => {
                self.has_symbol_from(plain, since)
                    && !super::history::is_spared(&self.vocabulary.terms, plain, self.shapes)
            }
            Stance::Other => false,
            Stance::Shown => true,
        };
        let met = if is_unrelated {
            self.unknown(shape, plain, equal)
        } else {
            let terms = &mut self.vocabulary.terms;
            let (witness, exists) = candidate(terms, plain, self.shapes);
            self.either(Met { written: shape, shape: plain, witness, exists, is_assumed: false }).0
        };
        let met = tree::or_subtree(&mut self.vocabulary.terms, met, self.shapes);
        let met = Met { is_assumed: matches!(self.stance, Stance::Assumed { .. }), ..met };
        self.shapes.add(met.clone());
        met
    }

    /// A shape without others in its arguments, as `list(nodes[1], next)` has one.
    fn plain(&mut self, shape: Term) -> Term {
        let args = self.vocabulary.terms.node(shape).args.clone();
        let args: Vec<Term> = args.iter().map(|&arg| self.resolve(arg)).collect();
        self.vocabulary.terms.rebuild(shape, &args)
    }

    fn unknown(&mut self, written: Term, shape: Term, equal: Option<&Witness>) -> Met {
        let (mut witness, mut holds) = super::unknown(self.vocabulary, shape);
        if let Some(equal) = equal {
            tree::share_sequence(&mut witness, equal);
            holds = tree::condition(&mut self.vocabulary.terms, shape, &witness);
        }
        let exists = self.vocabulary.fresh(Sort::BOOL, None);
        self.definitions.push(self.vocabulary.terms.implies(exists, holds));
        Met { written, shape, witness, exists, is_assumed: false }
    }

    /// The candidate where its condition holds, and otherwise an unknown witness. Also returns a
    /// new symbol for whether it holds.
    fn either(&mut self, candidate: Met) -> (Met, Term) {
        let unknown = self.unknown(candidate.written, candidate.shape, None);
        let is_right = self.vocabulary.fresh(Sort::BOOL, None);
        let terms = &mut self.vocabulary.terms;
        self.definitions.push(terms.implies(is_right, candidate.exists));
        self.definitions.push(terms.implies(candidate.exists, is_right));
        let witness = candidate.witness.choose(terms, is_right, &unknown.witness);
        (Met { witness, exists: terms.or(is_right, unknown.exists), ..candidate }, is_right)
    }

    fn has_symbol_from(&self, term: Term, first: usize) -> bool {
        let (mut seen, mut pending) = (FxHashSet::default(), vec![term]);
        while let Some(term) = pending.pop() {
            let node = self.vocabulary.terms.node(term);
            match node.op {
                Op::Symbol(symbol) if symbol.0 as usize >= first => return true,
                _ if seen.insert(term) => pending.extend(&node.args),
                _ => {}
            }
        }
        false
    }
}
