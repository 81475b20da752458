//! Turns a goal that does not follow into a diagnostic in the user's terms.
//!
//! The model that refutes a goal is partial: it obeys the quantifiers only where they were
//! instantiated. So the failure is first looked for again in a small, complete heap. Nothing here
//! can prove a goal, or refute one that the instantiation rule proves.

mod advice;
mod culprit;
mod heap;
mod names;
mod remote;
mod scene;
mod search;
mod sieve;
#[cfg(test)]
mod tests;

pub use advice::about;
pub use sieve::{Sifted, sift};

use crate::ir::EventKind;
use crate::logic::Term;
use crate::obligations::{Goal, Moment, Step};
use crate::smt::ground::Ground;
use crate::smt::{Options, Stop};
use crate::source::Loc;
use crate::verdict::{Kind, Problem};
use culprit::Culprit;
use scene::Scene;
use search::Search;

/// A goal that does not follow from the steps before it.
#[derive(Clone, Copy)]
pub struct Failure<'f, 'a> {
    pub goal: &'f Goal<'a>,
    pub path: &'f [&'f Step<'a>],
}

/// z3's resource limit for each query that only serves an explanation.
const LIMIT: u32 = 3_000_000;

/// A failure in words.
pub struct Finding {
    problem: Problem,
    /// The kind and the place of the claim that is false.
    claim: (Kind, Loc),
}

impl Finding {
    fn new(problem: Problem, culprit: &Culprit) -> Finding {
        Finding { problem, claim: (culprit.outermost.kind, culprit.outermost.loc) }
    }

    /// Its problem, unless its claim is among those that have been reported.
    pub fn unless_known(self, failure: Failure, known: &mut Vec<(Kind, Loc)>) -> Option<Problem> {
        if known.contains(&self.claim) {
            return None;
        }
        known.extend(failure.goal.claims.iter().map(|(claim, _)| (claim.kind, claim.loc)));
        Some(self.problem)
    }
}

/// Looks for a heap of one of these sizes that refutes a goal which is still open. Such a heap
/// satisfies every instance of the rule, so the rule could not have proved the goal.
pub fn refute<'a>(
    ground: &mut Ground<'a>,
    failure: Failure<'_, 'a>,
    options: &Options,
    sizes: &[usize],
) -> Result<Option<Finding>, Stop> {
    unless_too_hard(Search { failure, options, covered: None }.run(&mut ground.vocabulary, sizes))
}

fn unless_too_hard<T>(found: Result<Option<T>, Stop>) -> Result<Option<T>, Stop> {
    match found {
        Err(Stop::Limit | Stop::TooLarge) => Ok(None),
        other => other,
    }
}

/// `ground` must have just found a model of the goal's negation. `known` lists the claims that
/// have been reported, and gives no problem if this is one of them.
pub fn explain<'a>(
    ground: &mut Ground<'a>,
    failure: Failure<'_, 'a>,
    options: &Options,
    known: &mut Vec<(Kind, Loc)>,
) -> Result<Option<Problem>, Stop> {
    let universe = ground.universe();
    let mut scene = Scene::new(&mut ground.vocabulary, &mut ground.session, universe)?;
    let culprit = Culprit::find(&mut scene, failure.goal)?;
    let mut found = Finding::new(advice::problem(&mut scene, failure, &culprit)?, &culprit);
    let plain = &found.problem;
    if options.counterexamples && plain.kind != Kind::Unsupported && !known.contains(&found.claim) {
        // The failure stands even if there is no heap to show for it.
        let better = unless_too_hard(illustrate(ground, failure, options, plain))?;
        found.problem = better.unwrap_or(found.problem);
    }
    Ok(found.unless_known(failure, known))
}

fn illustrate<'a>(
    ground: &mut Ground<'a>,
    failure: Failure<'_, 'a>,
    options: &Options,
    plain: &Problem,
) -> Result<Option<Problem>, Stop> {
    let run = |ground: &mut Ground<'a>, covered: Option<&[Term]>, sizes: &[usize]| {
        let found = Search { failure, options, covered }.run(&mut ground.vocabulary, sizes)?;
        Ok::<_, Stop>(found.map(|found| found.problem))
    };
    if let Some(problem) = run(ground, None, &[1, 2, 3, 4])? {
        return Ok(Some(problem));
    }
    let Some(wanted) = remote::wanted_nodes(ground, failure, options)? else {
        return run(ground, None, &[5, 6, 8]);
    };
    let covered = ground.covered_nodes()?;
    let mut problem = run(ground, Some(&covered), &[3, 4, 6])?.unwrap_or(plain.clone());
    remote::advise(&mut problem, failure, &wanted);
    Ok(Some(problem))
}

impl<'f, 'a> Failure<'f, 'a> {
    fn moments(self) -> impl DoubleEndedIterator<Item = &'f Moment<'a>> {
        self.path.iter().filter_map(|step| match step {
            Step::Event(moment) => Some(moment),
            _ => None,
        })
    }

    fn entry(self) -> Option<&'f Moment<'a>> {
        self.moments().find(|moment| moment.event.kind == EventKind::Entry)
    }
}
