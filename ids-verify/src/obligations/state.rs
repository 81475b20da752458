//! The values of the variables at one point of a path.

use std::rc::Rc;

use rustc_hash::FxHashMap;

use super::shapes::Shapes;
use crate::logic::{Op, SymbolId, Term, Terms, VarId};

/// Boolean terms whose value follows from the facts of a path.
pub(super) type Known = FxHashMap<Term, bool>;

const CHUNK: usize = 64;

/// Copies share the chunks that they agree on, so it is cheap to keep one at every event.
#[derive(Clone, Debug)]
pub struct State {
    chunks: Vec<Rc<[Option<Term>; CHUNK]>>,
    /// Those of the path, once the state is kept for a counterexample.
    pub(super) shapes: Shapes,
}

impl State {
    pub fn get(&self, var: VarId) -> Option<Term> {
        self.chunks[var.0 as usize / CHUNK][var.0 as usize % CHUNK]
    }

    pub(super) fn new(vars: usize) -> State {
        let unset = Rc::new([None; CHUNK]);
        State { chunks: vec![unset; vars.div_ceil(CHUNK)], shapes: Shapes::default() }
    }

    pub(super) fn with_shapes(&self, shapes: &Shapes) -> State {
        State { chunks: self.chunks.clone(), shapes: shapes.clone() }
    }

    pub(super) fn set(&mut self, var: VarId, value: Option<Term>) {
        if self.get(var) != value {
            Rc::make_mut(&mut self.chunks[var.0 as usize / CHUNK])[var.0 as usize % CHUNK] = value;
        }
    }

    /// Takes the values of `other` where `condition` holds.
    pub(super) fn merge(&mut self, terms: &mut Terms, condition: Term, other: &State) {
        for (ours, theirs) in self.chunks.iter_mut().zip(&other.chunks) {
            if ours == theirs {
                continue;
            }
            for (ours, &theirs) in Rc::make_mut(ours).iter_mut().zip(theirs.iter()) {
                *ours = match (theirs, *ours) {
                    (Some(then), Some(otherwise)) => Some(terms.ite(condition, then, otherwise)),
                    (then, otherwise) => then.or(otherwise),
                };
            }
        }
    }

    /// Values are closed terms, so putting them under binders captures nothing.
    pub(super) fn read(&self, terms: &mut Terms, term: Term, known: &Known) -> Term {
        Reader { state: self, terms, known, done: FxHashMap::default() }.read(term)
    }
}

struct Reader<'a> {
    state: &'a State,
    terms: &'a mut Terms,
    known: &'a Known,
    done: FxHashMap<Term, Term>,
}

impl Reader<'_> {
    fn read(&mut self, term: Term) -> Term {
        if !self.terms.reads_state(term) {
            return term;
        }
        if let Some(&value) = self.done.get(&term) {
            return value;
        }
        let node = self.terms.node(term);
        let value = if let Op::Var(var) = node.op {
            let (unset, sort) = (Op::Symbol(SymbolId(var.0)), node.sort);
            self.state.get(var).unwrap_or_else(|| self.terms.intern(unset, &[], sort))
        } else if matches!(node.op, Op::Shape(_)) && !self.known.is_empty() {
            // A shape stays the same term, whatever the path has learnt.
            self.state.read(self.terms, term, &Known::default())
        } else {
            let mut args = node.args.clone();
            args.iter_mut().for_each(|arg| *arg = self.read(*arg));
            self.terms.rebuild(term, &args)
        };
        let value = self.known.get(&value).map_or(value, |&truth| self.terms.bool(truth));
        self.done.insert(term, value);
        value
    }
}
