//! Turns a goal that does not follow into a diagnostic in the user's terms.
//!
//! The model that refutes a goal is partial: it obeys the quantifiers only where they were
//! instantiated. So the failure is first looked for again in a small, complete heap. Nothing here
//! can change a verdict.

mod advice;
mod culprit;
mod heap;
mod names;
mod remote;
mod scene;
mod search;
#[cfg(test)]
mod tests;

pub use advice::about;

use crate::ir::EventKind;
use crate::obligations::{Goal, Moment, Step};
use crate::solve::ground::Ground;
use crate::solve::{Options, Stop};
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
    let place = (culprit.outermost.kind, culprit.outermost.loc);
    if known.contains(&place) {
        return Ok(None);
    }
    let mut problem = advice::problem(&mut scene, failure, &culprit)?;
    if options.counterexamples && problem.kind != Kind::Unsupported {
        match illustrate(ground, failure, options, &problem) {
            Ok(better) => problem = better.unwrap_or(problem),
            // The failure stands, though there is no heap to show for it.
            Err(Stop::Limit | Stop::TooLarge) => {}
            Err(stop) => return Err(stop),
        }
    }
    known.extend(failure.goal.claims.iter().map(|(claim, _)| (claim.kind, claim.loc)));
    Ok(Some(problem))
}

fn illustrate<'a>(
    ground: &mut Ground<'a>,
    failure: Failure<'_, 'a>,
    options: &Options,
    plain: &Problem,
) -> Result<Option<Problem>, Stop> {
    let search = Search { failure, options, covered: None };
    if let Some(problem) = search.run(&mut ground.vocabulary, &[1, 2, 3, 4])? {
        return Ok(Some(problem));
    }
    let Some(wanted) = remote::wanted_nodes(ground, failure, options)? else {
        return search.run(&mut ground.vocabulary, &[5, 6, 8]);
    };
    let covered = ground.covered_nodes()?;
    let search = Search { covered: Some(&covered), ..search };
    let mut problem = search.run(&mut ground.vocabulary, &[3, 4, 6])?.unwrap_or(plain.clone());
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
