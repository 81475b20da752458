//! Turns a model into a diagnostic in the user's terms.

mod scene;

use crate::obligations::{Goal, Step};
use crate::solve::ground::Ground;
use crate::solve::{Options, Stop};
use crate::source::Loc;
use crate::verdict::{Kind, Problem};
use scene::Scene;

/// A goal that does not follow from the steps before it.
#[derive(Clone, Copy)]
pub struct Failure<'f, 'a> {
    pub goal: &'f Goal<'a>,
    pub path: &'f [&'f Step<'a>],
}

pub fn explain<'a>(
    ground: &mut Ground<'a>,
    failure: Failure<'_, 'a>,
    _options: &Options,
    known: &mut Vec<(Kind, Loc)>,
) -> Result<Option<Problem>, Stop> {
    let universe = ground.universe();
    let mut scene = Scene::new(&mut ground.vocabulary, &mut ground.session, universe)?;
    let mut claim = failure.goal.claims[0].0;
    for &(each, term) in failure.goal.claims.iter().rev() {
        if !scene.holds(term)? {
            claim = each;
        }
    }
    if known.contains(&(claim.kind, claim.loc)) {
        return Ok(None);
    }
    known.push((claim.kind, claim.loc));
    Ok(Some(Problem::new(claim.kind, claim.loc, claim.message.replace("{node}", "some node"))))
}
