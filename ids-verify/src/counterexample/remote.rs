//! Failures that exist only because a node lies beyond the instantiation rule.

use super::names::{self, Path};
use super::{Failure, LIMIT};
use crate::ir::{Event, EventKind};
use crate::smt::ground::Ground;
use crate::smt::refine::Effort;
use crate::smt::session::Answer;
use crate::smt::{Options, Stop};
use crate::verdict::{Problem, Suggestion};

/// With more nodes than this to try, the queries are too large to be worth it.
const MAX_CANDIDATES: usize = 40;

/// A few nodes that make the goal follow once they are named, if there are such.
pub fn wanted_nodes(
    ground: &mut Ground,
    failure: Failure,
    options: &Options,
) -> Result<Option<Vec<String>>, Stop> {
    ground.session.set_limit(options.limit.min(LIMIT))?;
    let wanted = search(ground, failure);
    ground.session.set_limit(options.limit)?;
    wanted
}

pub fn advise(problem: &mut Problem, failure: Failure, wanted: &[String]) {
    let line = format!("infer_lc!({});", wanted.join(", "));
    problem.labels.retain(|(_, label)| !label.starts_with("only the "));
    problem.notes.push(format!(
        "this can only happen if a node next to `{}` is broken: local conditions are assumed for \
         the nodes that are named and their direct neighbours, and no further",
        wanted.join("` or `")
    ));
    let message = "it is proved once that node's local condition is assumed".to_owned();
    problem.helps.clear();
    problem.suggestion = exit(failure)
        .map(|exit| Suggestion::new(message.clone(), line.clone(), exit.statement, true));
    if problem.suggestion.is_none() {
        problem.helps.push(format!("{message}: add `{line}` before this statement"));
    }
}

/// Only a `return` is sure to be the statement that holds the failure.
fn exit<'a>(failure: Failure<'_, 'a>) -> Option<&'a Event> {
    let last = failure.moments().next_back().map(|moment| moment.event);
    last.filter(|event| event.kind == EventKind::Return)
}

fn search(ground: &mut Ground, failure: Failure) -> Result<Option<Vec<String>>, Stop> {
    let state = &failure.goal.state;
    let beside = exit(failure).map_or(failure.goal.claims[0].0.loc, |exit| exit.statement);
    let mut frontier = names::variables_beside(&mut ground.vocabulary, state, beside);
    let mut candidates = frontier.clone();
    for _ in 0..2 {
        frontier = names::follow(&mut ground.vocabulary, state, &frontier);
        candidates.extend(frontier.iter().cloned());
        if candidates.is_empty() || candidates.len() > MAX_CANDIDATES {
            break;
        }
        if proves(ground, &candidates)? {
            for index in (0..candidates.len()).rev() {
                let spared = candidates.remove(index);
                if candidates.is_empty() || !proves(ground, &candidates)? {
                    candidates.insert(index, spared);
                }
            }
            return Ok(Some(candidates.into_iter().map(|(text, _)| text).collect()));
        }
    }
    Ok(None)
}

fn proves(ground: &mut Ground, named: &[Path]) -> Result<bool, Stop> {
    let focus = ground.vocabulary.terms.bool(true);
    ground.push()?;
    let answer = (named.iter().try_for_each(|&(_, node)| ground.name(node)))
        .and_then(|()| ground.decide(focus, Effort::Full));
    ground.pop()?;
    Ok(answer? == Some(Answer::Unsat))
}
