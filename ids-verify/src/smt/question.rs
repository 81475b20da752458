//! Asks whether a goal follows from the stack, and takes the question back afterwards.

use rustc_hash::FxHashSet;

use super::Stop;
use super::ground::{Ground, Origin};
use super::refine::Effort;
use super::session::Answer;
use super::witness::Denied;
use crate::logic::{Op, Sort, Term, Terms};

/// The negation of a goal, which stays on the stack until it is withdrawn.
#[must_use]
pub struct Question {
    /// `Unsat` if the goal follows, and nothing if the search has paused.
    pub answer: Option<Answer>,
    negation: Term,
    /// The activation literal `s` of the assertion `s ==> negation`. There is none if the negation
    /// was asserted after a `push` instead.
    switch: Option<Term>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Purpose {
    /// z3 keeps the question's instances and lemmas, most of which the next goals need too.
    Goal,
    /// A goal that is asked between a `push` and a `pop`, so that z3 forgets its instances.
    Isolated,
    /// Whether a place can be reached. It is isolated too, and gets less effort.
    Landmark,
}

/// The resource count after which a goal's search first pauses. Nearly every proof needs less.
const USUAL_WORK: u64 = 500_000;

impl Ground<'_> {
    pub fn ask(&mut self, goal: Term, purpose: Purpose) -> Result<Question, Stop> {
        let negation = self.vocabulary.terms.not(goal);
        let (negation, uses) = self.goal_witnesses.skolemise(&mut self.vocabulary, negation);
        let negation = self.flatten(negation)?;
        self.settle()?;
        let switch = (purpose == Purpose::Goal).then(|| self.vocabulary.fresh(Sort::BOOL, None));
        let assertion = match switch {
            Some(switch) => {
                let off = self.vocabulary.terms.not(switch);
                self.vocabulary.terms.intern(Op::Or, &[off, negation], Sort::BOOL)
            }
            None => self.push().map(|()| negation)?,
        };
        // Naming a witness only allows more instances of the facts, so it stays sound after the
        // question is withdrawn.
        for each in &uses {
            self.add_node(each.witness, each.kind == Denied::ComparisonOfSets);
        }
        self.visit(negation, true, Origin::default())?;
        self.assert(assertion)?;
        self.session.suppose(&self.vocabulary.terms, switch)?;
        for each in uses.iter().filter(|each| each.kind == Denied::EveryNode) {
            self.recall_bounds(each.witness)?;
        }
        // A landmark only finds vacuity, so it can do without the unlikely instances, which cost
        // the most.
        let effort =
            if purpose == Purpose::Landmark { Effort::Glance } else { Effort::Until(USUAL_WORK) };
        Ok(Question { answer: self.decide(negation, effort)?, negation, switch })
    }

    /// Goes on with a search that has paused.
    pub fn insist(&mut self, question: &mut Question, effort: Effort) -> Result<(), Stop> {
        if question.answer.is_none() {
            question.answer = self.decide(question.negation, effort)?;
        }
        Ok(())
    }

    /// Takes the negation off the stack, and tells whether the goal was proved.
    pub fn withdraw(&mut self, question: Question) -> Result<bool, Stop> {
        self.session.suppose(&self.vocabulary.terms, None)?;
        match question.switch {
            Some(switch) => {
                let off = self.vocabulary.terms.not(switch);
                self.assert(off)?;
            }
            None => self.pop()?,
        }
        Ok(question.answer == Some(Answer::Unsat))
    }
}

/// Whether a goal bounds the broken set. Its proof needs many instances at its arbitrary node,
/// which would only slow the other goals down.
pub fn is_about_every_node(terms: &Terms, goal: Term) -> bool {
    let (mut seen, mut stack) = (FxHashSet::default(), vec![goal]);
    while let Some(term) = stack.pop() {
        let node = terms.node(term);
        match node.op {
            Op::EveryNode => return true,
            Op::Not | Op::And | Op::Or if seen.insert(term) => stack.extend(&node.args),
            _ => {}
        }
    }
    false
}
