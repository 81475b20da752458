//! Finds the finest false claim of a goal.

use crate::ir::{Claim, Hint};
use crate::logic::{Op, Scalar, Term};
use crate::obligations::{Goal, State, Vocabulary};
use crate::smt::Stop;
use crate::smt::flatten::body_at;
use crate::source::Loc;

/// A model, or a set of them that narrows with each wish that it grants.
pub trait World<'a> {
    fn vocabulary(&mut self) -> &mut Vocabulary<'a>;
    fn elements(&self, sort: Scalar) -> Vec<Term>;
    fn grants(&mut self, wish: Term) -> Result<bool, Stop>;
}

/// Values for bound variables, the innermost last.
#[derive(Clone, Default)]
pub struct Bindings(pub Vec<(Term, Term)>);

/// A false claim, with what it inherits from those that it is a case of.
pub struct Culprit<'a> {
    pub outermost: &'a Claim,
    pub claim: &'a Claim,
    pub bindings: Bindings,
    pub subject: Option<Term>,
    pub clause: Option<Loc>,
    /// The whole of the first claim that is one clause.
    pub clause_term: Option<Term>,
    pub hint: Option<&'a Hint>,
    /// The finest claim that has parts.
    pub detailed: &'a Claim,
}

impl Bindings {
    pub fn with(&self, bound: Term, value: Term) -> Bindings {
        Bindings([&self.0[..], &[(bound, value)]].concat())
    }

    /// A term of the IR in a state. Gives nothing if one of its free variables has no value.
    pub fn read(&self, vocabulary: &mut Vocabulary, state: &State, term: Term) -> Option<Term> {
        let mut term = vocabulary.read(state, term);
        for &(bound, value) in self.0.iter().rev() {
            term = vocabulary.terms.instantiate(term, bound, value);
        }
        vocabulary.terms.free_variables(term).is_empty().then_some(term)
    }
}

impl<'a> Culprit<'a> {
    /// Earlier claims and cases are preferred.
    pub fn find(world: &mut impl World<'a>, goal: &Goal<'a>) -> Result<Culprit<'a>, Stop> {
        let mut claim = goal.claims[0].0;
        for &(each, term) in &goal.claims {
            if refutes(world, term)? {
                claim = each;
                break;
            }
        }
        let (outermost, detailed, bindings) = (claim, claim, Bindings::default());
        let (subject, clause, clause_term, hint) = (None, None, None, None);
        let mut culprit =
            Culprit { outermost, claim, bindings, subject, clause, clause_term, hint, detailed };
        while let Some(case) = culprit.enter(world, &goal.state)? {
            culprit.claim = case;
        }
        Ok(culprit)
    }

    /// Takes in the present claim, and gives its first false case.
    fn enter(
        &mut self,
        world: &mut impl World<'a>,
        state: &State,
    ) -> Result<Option<&'a Claim>, Stop> {
        let claim = self.claim;
        let binder = world.vocabulary().terms.node(claim.term).clone();
        if matches!(binder.op, Op::Forall | Op::EveryNode) {
            let bound = binder.args[0];
            let sort = world.vocabulary().terms.scalar(bound);
            for element in world.elements(sort) {
                let body = body_at(&mut world.vocabulary().terms, claim.term, element);
                if let Some(body) = self.bindings.read(world.vocabulary(), state, body)
                    && refutes(world, body)?
                {
                    self.bindings.0.push((bound, element));
                    break;
                }
            }
        }
        let subject =
            claim.subject.and_then(|it| self.bindings.read(world.vocabulary(), state, it));
        self.subject = subject.or(self.subject);
        self.clause = claim.clause.or(self.clause);
        self.clause_term = self.clause_term.or(claim.clause.map(|_| claim.term));
        self.hint = claim.hint.as_ref().or(self.hint);
        if !claim.parts.is_empty() {
            self.detailed = claim;
        }
        for case in &claim.cases {
            if let Some(term) = self.bindings.read(world.vocabulary(), state, case.term)
                && refutes(world, term)?
            {
                self.note_stale_field(world, state)?;
                return Ok(Some(case));
            }
        }
        Ok(None)
    }

    /// Whichever clause is blamed, a node lacks its `fix!` if a field that could be recomputed is
    /// out of date.
    fn note_stale_field(&mut self, world: &mut impl World<'a>, state: &State) -> Result<(), Stop> {
        for case in self.claim.cases.iter().filter(|case| matches!(case.hint, Some(Hint::Fix))) {
            let terms = &mut world.vocabulary().terms;
            let fails = terms.not(case.term);
            let stale = terms.all(case.cases.iter().map(|readable| readable.term).chain([fails]));
            if let Some(stale) = self.bindings.read(world.vocabulary(), state, stale)
                && world.grants(stale)?
            {
                self.hint = case.hint.as_ref();
                break;
            }
        }
        Ok(())
    }
}

fn refutes<'a>(world: &mut impl World<'a>, term: Term) -> Result<bool, Stop> {
    let negation = world.vocabulary().terms.not(term);
    world.grants(negation)
}
