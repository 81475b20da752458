//! Finds the call or the loop that made a value of a false claim unknown.

use super::Failure;
use super::culprit::Culprit;
use super::scene::Scene;
use crate::ir::EventKind;
use crate::logic::{Sort, SymbolId, Term};
use crate::obligations::{Moment, Step};
use crate::smt::Stop;
use crate::verdict::Problem;

/// Labels the last loop head or call whose choices the false claim reads, and says what to do.
pub fn point_at<'a>(
    scene: &mut Scene<'_, 'a>,
    failure: Failure<'_, 'a>,
    culprit: &Culprit<'a>,
    problem: &mut Problem,
) -> Result<(), Stop> {
    let Culprit { bindings, claim, .. } = culprit;
    let Some(term) = bindings.read(scene.vocabulary, &failure.goal.state, claim.term) else {
        return Ok(());
    };
    let history = scene.history(failure)?;
    let support = scene.support(term)?;
    let choosers = support.iter().filter_map(|&(symbol, _)| chooser(scene, &history, symbol));
    let Some(mut last) = choosers.max_by_key(|moment| moment.symbols) else { return Ok(()) };
    if matches!(last.event.kind, EventKind::Call { .. }) {
        last = handed_on(scene, failure, &history, &support, last)?.unwrap_or(last);
    }
    let (label, help) = match &last.event.kind {
        EventKind::Call { name: callee, .. } => (
            format!("only the contract of `{callee}` is known after this call"),
            format!("if `{callee}` cannot leave this state behind, say so in its `ensures`"),
        ),
        EventKind::Unannotated(callee) => (
            format!("{callee} has no contract, so it may return anything"),
            format!(
                "if the claim rests on what {callee} returns, give that a contract, or claim nothing of the value: the methods of a type parameter can be any code"
            ),
        ),
        _ => (
            "only the invariants are known of what this loop changes".into(),
            "if the loop cannot get into this state, say so in an `#[invariant]`".into(),
        ),
    };
    problem.labels.push((last.event.loc, label));
    problem.helps.push(help);
    Ok(())
}

/// The call or loop head at which a symbol was chosen, if it was.
fn chooser<'m, 'a>(
    scene: &Scene,
    history: &[&'m Moment<'a>],
    symbol: SymbolId,
) -> Option<&'m Moment<'a>> {
    use EventKind::{Call, LoopHead, Unannotated};
    scene.vocabulary.symbols[symbol.0 as usize]?;
    let moment = *history.iter().find(|moment| moment.symbols > symbol.0 as usize)?;
    matches!(moment.event.kind, LoopHead | Call { .. } | Unannotated(_)).then_some(moment)
}

/// An unannotated call whose result the contract of `call` speaks of, and which the claim reads.
/// In `out.push(value.clone())`, that is `clone`.
fn handed_on<'m, 'a>(
    scene: &mut Scene<'_, 'a>,
    failure: Failure<'_, 'a>,
    history: &[&'m Moment<'a>],
    read: &[(SymbolId, Term)],
    call: &Moment,
) -> Result<Option<&'m Moment<'a>>, Stop> {
    let is_call = |step: &&&Step| matches!(step, Step::Event(it) if std::ptr::eq(it, call));
    let earlier = failure.path.iter().rev().skip_while(|step| !is_call(step)).skip(1);
    for step in earlier.take_while(|step| !matches!(step, Step::Event(_))) {
        let Step::Fact(fact) = step else { continue };
        for (symbol, result) in scene.support(*fact)? {
            let Some(moment) = chooser(scene, history, symbol) else { continue };
            if matches!(moment.event.kind, EventKind::Unannotated(_))
                && scene.terms().sort(result) != Sort::BOOL
            {
                for &(_, term) in read {
                    if scene.equal(term, result)? {
                        return Ok(Some(moment));
                    }
                }
            }
        }
    }
    Ok(None)
}
