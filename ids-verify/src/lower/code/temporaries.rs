//! Temporaries with an annotated `drop` that live to the end of their statement, as the clone does
//! in `let n = list.clone().len();`. `types/temporaries.rs` says which those are.

use super::Lowerer;
use super::drops::{Pending, Timing};
use crate::lower::Lowering;
use crate::lower::builder::Nesting;
use crate::lower::memory::Place;
use crate::source::Loc;
use crate::types::tree::{Expr, ExprKind};

/// A statement that is being lowered.
#[derive(Clone)]
pub(super) struct OpenStatement {
    loc: Loc,
    /// The index of its block's scope.
    scope: usize,
    /// The places of the calls whose results it drops.
    temporaries: Vec<Loc>,
}

/// Runs `lower` on the statement at `loc`, and then drops its temporaries, the last first.
pub(super) fn with_temporaries<'p>(
    lowerer: &mut Lowerer<'p>,
    loc: Loc,
    lower: impl FnOnce(&mut Lowerer<'p>) -> Lowering<()>,
) -> Lowering<()> {
    let scope = lowerer.flow.scopes.len() - 1;
    lowerer.flow.statements.push(OpenStatement { loc, scope, temporaries: Vec::new() });
    lower(lowerer)?;
    let statement = lowerer.flow.statements.pop().expect("it was pushed above");
    for call in statement.temporaries.into_iter().rev() {
        let scope = &mut lowerer.flow.scopes[scope];
        let at = scope.iter().rposition(|it| it.loc == call).expect("it has been scheduled");
        let Pending { place, .. } = scope[at].clone();
        lowerer.located(call, |this| this.drop_place(&place, false))?;
        lowerer.flow.scopes[statement.scope].remove(at);
    }
    Ok(())
}

/// Schedules the drop of the temporary `place`, which holds the value of `expr`.
pub(super) fn schedule(lowerer: &mut Lowerer, expr: &Expr, place: &Place) -> Lowering<()> {
    let (program, function) = (lowerer.program, lowerer.frame().function);
    let semicolon = match expr.kind {
        ExprKind::Call { .. } if program.needs_drop(&place.ty) => {
            program.end_of_temporary(program.function(function), expr.loc)
        }
        _ => None,
    };
    let mut open = lowerer.flow.statements.iter_mut();
    let Some(statement) = open.rfind(|it| Some(it.loc.last) == semicolon) else {
        return super::drops::schedule_temporary(lowerer, place);
    };
    statement.temporaries.push(expr.loc);
    let pending = Pending { place: place.clone(), loc: expr.loc, timing: Timing::Exact };
    lowerer.flow.scopes[statement.scope].push(pending);
    if lowerer.unwinding.is_some() { lowerer.track_moves(place) } else { Ok(()) }
}
