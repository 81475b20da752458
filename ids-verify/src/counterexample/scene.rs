//! Evaluates terms in a model.

use rustc_hash::FxHashSet;

use super::Failure;
use super::culprit::World;
use crate::logic::{Scalar, SymbolId, Term, Terms};
use crate::obligations::{Moment, Vocabulary};
use crate::smt::Stop;
use crate::smt::flatten::{Flattener, Universe};
use crate::smt::model::{Model, Value};
use crate::smt::session::Session;
use crate::smt::shape::{Function, Head, shape};

/// No small heap has a longer sequence that a quantifier ranges over.
pub const MAX_LEN: usize = 10;

/// A model, with the values that quantifiers range over in it.
pub struct Scene<'s, 'a> {
    pub vocabulary: &'s mut Vocabulary<'a>,
    pub model: &'s mut Model,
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
        session.read_model()?;
        let model = &mut session.model;
        model.is_total = true;
        for (&sort, elements) in &mut universe {
            // A quantifier cannot range over a term that holds it.
            elements.retain(|&element| !vocabulary.terms.has_quantifier(element));
            let mut values = FxHashSet::default();
            if let Scalar::Node(class) = sort {
                let nil = vocabulary.terms.nil(class);
                values.insert(model.value(&vocabulary.terms, nil));
            }
            for element in std::mem::take(elements) {
                if values.insert(model.value(&vocabulary.terms, element)) {
                    elements.push(element);
                }
            }
        }
        let mut flattener = Flattener::over(universe.clone(), Vec::new());
        flattener.max_len = MAX_LEN;
        Ok(Scene { vocabulary, model, flattener, universe })
    }

    pub fn terms(&mut self) -> &mut Terms {
        &mut self.vocabulary.terms
    }

    pub fn value(&mut self, term: Term) -> Result<Value, Stop> {
        let flat = self.flattener.flatten(&mut self.vocabulary.terms, term)?;
        Ok(self.model.value(&self.vocabulary.terms, flat).expect("the model is total"))
    }

    pub fn holds(&mut self, term: Term) -> Result<bool, Stop> {
        Ok(self.value(term)? == Value::Bool(true))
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
    /// Each comes with its application.
    pub fn support(&mut self, term: Term) -> Result<Vec<(SymbolId, Term)>, Stop> {
        let terms = &mut self.vocabulary.terms;
        let flat = self.flattener.flatten(terms, term)?;
        let symbol = |term| match shape(terms, term).0 {
            Head::Function(Function::Symbol(symbol, _)) => Some((symbol, term)),
            _ => None,
        };
        Ok(self.model.support(terms, flat).into_iter().filter_map(symbol).collect())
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
