//! Safe functions with a `requires`, a `modifies` or a raw pointer that only verified code can call.
//!
//! Each verified call proves what the callee asks, as for an `unsafe` function. So what a private
//! function asks is no premise, unless rustc reports a use by unannotated code: of the function, or of
//! an `inline` one that calls it.

use super::{Item, Origin};
use crate::confirm::Confirmed;
use crate::lower::Summaries;
use crate::types::{FnId, Program};
use crate::verdict::Premise;

/// Notes for each such function which others' uses decide that, and has those watched.
pub(super) fn note_ways_in(program: &Program, summaries: &Summaries, items: &mut [Item]) {
    let mut watched = Vec::new();
    for item in items.iter_mut() {
        let Origin::Function(id) = item.origin else { continue };
        if !item.premises.iter().any(Premise::is_asked_of_callers) {
            continue;
        }
        let may_call = |caller: &FnId| {
            let function = program.function(*caller);
            let calls = summaries.get(caller).is_none_or(|it| it.unknown || it.calls.contains(&id));
            function.scope.unit == item.unit && function.mode().inline && calls
        };
        let inlined = (0..program.functions.len() as u32).map(FnId).filter(may_call);
        let ways_in: Vec<FnId> = inlined.chain([id]).collect();
        if ways_in.iter().all(|way| !program.function(*way).is_public) {
            watched.extend(ways_in.iter().copied().map(Origin::Function));
            item.ways_in = ways_in;
        }
    }
    items.iter_mut().for_each(|item| item.is_way_in = watched.contains(&item.origin));
}

impl Item {
    /// Whether each call of it is known to prove its precondition.
    pub(super) fn has_only_verified_callers(&self, confirmed: &Confirmed) -> bool {
        let is_unused = |way: &FnId| confirmed.exposures(Origin::Function(*way)).next().is_none();
        self.is_confined || !self.ways_in.is_empty() && self.ways_in.iter().all(is_unused)
    }
}
