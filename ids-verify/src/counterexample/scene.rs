//! Evaluates terms in a model.

use rustc_hash::FxHashSet;

use crate::logic::{Scalar, Term, Terms};
use crate::obligations::{State, Vocabulary};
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
        Ok(Scene { vocabulary, session, flattener: Flattener::over(universe.clone()), universe })
    }

    pub fn terms(&mut self) -> &mut Terms {
        &mut self.vocabulary.terms
    }

    pub fn elements(&self, sort: Scalar) -> Vec<Term> {
        self.universe.get(&sort).cloned().unwrap_or_default()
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

    /// A term of the IR in a state, with values for its free bound variables. Gives nothing if one
    /// of those has no value.
    pub fn read(&mut self, state: &State, term: Term, bindings: &[(Term, Term)]) -> Option<Term> {
        let mut term = self.vocabulary.read(state, term);
        for &(bound, value) in bindings.iter().rev() {
            term = self.terms().instantiate(term, bound, value);
        }
        self.terms().free_variables(term).is_empty().then_some(term)
    }
}
