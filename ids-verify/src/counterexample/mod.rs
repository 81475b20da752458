//! Turns a goal that does not follow into a diagnostic in the user's terms.
//!
//! The model that refutes a goal is partial: it obeys the quantifiers only where they were
//! instantiated. So the failure is first looked for again in a small, complete heap. Nothing here
//! can prove a goal, or refute one that the instantiation rule proves.

mod advice;
mod cause;
mod culprit;
mod heap;
mod names;
mod remote;
mod scene;
mod search;
mod sieve;
#[cfg(test)]
mod tests;
mod unpictured;

pub use advice::about;
pub use sieve::{Sifted, sift};
pub use unpictured::costly_form;

use crate::ir::EventKind;
use crate::obligations::{Goal, Moment, Step};
use crate::smt::ground::Ground;
use crate::smt::{Options, Stop};
use crate::source::Loc;
use crate::verdict::{Kind, Problem};
use culprit::Culprit;
use scene::Scene;
use search::{Search, Searched};
use unpictured::Unpictured;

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
    Ok(Search { failure, options, covered: None }.run(&mut ground.vocabulary, sizes)?.found)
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
    let kind = found.problem.kind;
    if options.counterexamples && kind != Kind::Unsupported && !known.contains(&found.claim) {
        let unpictured = Unpictured::new(&mut scene, failure, &culprit)?;
        found.problem = illustrate(ground, failure, options, found.problem, unpictured)?;
    }
    Ok(found.unless_known(failure, known))
}

/// The failure `plain` stands even if there is no heap to show for it.
fn illustrate<'a>(
    ground: &mut Ground<'a>,
    failure: Failure<'_, 'a>,
    options: &Options,
    mut plain: Problem,
    unpictured: Unpictured,
) -> Result<Problem, Stop> {
    let search = Search { failure, options, covered: None };
    let Searched { found, mut cleared } = search.run(&mut ground.vocabulary, &[1, 2, 3, 4])?;
    if let Some(found) = found {
        return Ok(found.problem);
    }
    if let Some(wanted) = unless_too_hard(remote::wanted_nodes(ground, failure, options))? {
        let covered = unless_too_hard(ground.covered_nodes().map(Some))?.unwrap_or_default();
        let search = Search { covered: Some(&covered), ..search };
        let found = search.run(&mut ground.vocabulary, &[3, 4, 6])?.found;
        let mut problem = found.map_or(plain, |found| found.problem);
        remote::advise(&mut problem, failure, &wanted);
        return Ok(problem);
    }
    if cleared == 4 {
        let larger = search.run(&mut ground.vocabulary, &[5, 6, 8])?;
        if let Some(found) = larger.found {
            return Ok(found.problem);
        }
        cleared = cleared.max(larger.cleared);
    }
    unpictured.explain(&mut plain, cleared);
    Ok(plain)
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
