//! Evaluates terms in a model.

use rustc_hash::FxHashSet;

use super::Failure;
use super::culprit::World;
use crate::logic::{Node, Op, Scalar, SymbolId, Term, Terms};
use crate::obligations::{Moment, Vocabulary};
use crate::solve::Stop;
use crate::solve::flatten::{Flattener, Universe};
use crate::solve::session::{Constant, Session};

/// A model, with the values that quantifiers range over in it.
pub struct Scene<'s, 'a> {
    pub vocabulary: &'s mut Vocabulary<'a>,
    session: &'s mut Session,
    flattener: Flattener,
    /// No two of its terms have the same value, and none is `nil`.
    universe: Universe,
}

impl<'s, 'a> Scene<'s, 'a> {
    /// The session's last check must have found a model.
    pub fn new(
        vocabulary: &'s mut Vocabulary<'a>,
        session: &'s mut Session,
        mut universe: Universe,
    ) -> Result<Self, Stop> {
        for (&sort, elements) in &mut universe {
            // A quantifier cannot range over a term that holds it.
            elements.retain(|&element| !vocabulary.terms.has_quantifier(element));
            let mut values = FxHashSet::default();
            if let Scalar::Node(class) = sort {
                let nil = vocabulary.terms.nil(class);
                values.insert(session.value(&vocabulary.terms, nil)?);
            }
            for element in std::mem::take(elements) {
                if values.insert(session.value(&vocabulary.terms, element)?) {
                    elements.push(element);
                }
            }
        }
        Ok(Scene {
            vocabulary,
            session,
            flattener: Flattener::over(universe.clone(), Vec::new()),
            universe,
        })
    }

    pub fn terms(&mut self) -> &mut Terms {
        &mut self.vocabulary.terms
    }

    pub fn value(&mut self, term: Term) -> Result<Constant, Stop> {
        let flat = self.flattener.flatten(&mut self.vocabulary.terms, term)?;
        self.session.value(&self.vocabulary.terms, flat)
    }

    pub fn holds(&mut self, term: Term) -> Result<bool, Stop> {
        Ok(self.value(term)? == Constant::Bool(true))
    }

    pub fn equal(&mut self, left: Term, right: Term) -> Result<bool, Stop> {
        let comparable = self.terms().sort(left) == self.terms().sort(right);
        Ok(comparable && self.value(left)? == self.value(right)?)
    }

    /// The events that take place on the path.
    pub fn history<'f>(&mut self, failure: Failure<'f, 'a>) -> Result<Vec<&'f Moment<'a>>, Stop> {
        let mut history = Vec::new();
        for moment in failure.moments() {
            if self.holds(moment.guard)? {
                history.push(moment);
            }
        }
        Ok(history)
    }

    /// The symbols that give a term its value, leaving out arms and operands that do not matter.
    pub fn support(&mut self, term: Term) -> Result<Vec<SymbolId>, Stop> {
        let mut stack = vec![self.flattener.flatten(&mut self.vocabulary.terms, term)?];
        let (mut seen, mut symbols) = (FxHashSet::default(), Vec::new());
        while let Some(term) = stack.pop() {
            if !seen.insert(term) {
                continue;
            }
            let Node { op, args, .. } = self.terms().node(term).clone();
            match op {
                Op::Symbol(symbol) => symbols.push(symbol),
                Op::Ite => stack.push(args[if self.holds(args[0])? { 1 } else { 2 }]),
                Op::And | Op::Or if self.holds(term)? == (op == Op::Or) => {
                    for arg in args {
                        if self.holds(arg)? == (op == Op::Or) {
                            stack.push(arg);
                            break;
                        }
                    }
                }
                _ => stack.extend(args),
            }
        }
        Ok(symbols)
    }
}

impl<'a> World<'a> for Scene<'_, 'a> {
    fn vocabulary(&mut self) -> &mut Vocabulary<'a> {
        self.vocabulary
    }

    fn elements(&self, sort: Scalar) -> Vec<Term> {
        self.universe.get(&sort).cloned().unwrap_or_default()
    }

    fn grants(&mut self, wish: Term) -> Result<bool, Stop> {
        self.holds(wish)
    }
}
