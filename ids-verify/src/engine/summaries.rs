//! Lowering functions until the summary of each holds all that it and its callees do.

use std::collections::{BTreeMap, BTreeSet};

use super::mending::MendingCheck;
use crate::lower::{self, Context, Lowered, Summaries};
use crate::source::Sources;
use crate::types::{FnId, Program};
use crate::verdict::Refusal;

/// Summaries only grow, and settle in a few rounds unless type arguments grow without end.
const MAX_ROUNDS: u32 = 200;

struct Search<'p> {
    program: &'p Program,
    sources: &'p Sources,
    summaries: Summaries,
    lowered: BTreeMap<FnId, Lowered>,
    rounds: BTreeMap<FnId, u32>,
    callers: BTreeMap<FnId, BTreeSet<FnId>>,
    /// Those whose last lowering read a summary that has grown since.
    stale: BTreeSet<FnId>,
    /// Those that have been lowered since it was last asked whether they need mending.
    untried: BTreeSet<FnId>,
}

/// Lowers these functions, and those that they call.
pub(super) fn settle(
    program: &Program,
    sources: &Sources,
    roots: &[FnId],
    check: MendingCheck,
) -> (Summaries, BTreeMap<FnId, Lowered>) {
    let (summaries, lowered, rounds, callers, stale, untried) = Default::default();
    let mut search =
        Search { program, sources, summaries, lowered, rounds, callers, stale, untried };
    search.settle(roots.iter().rev().copied().collect());
    while search.mend(check) {
        search.settle(Vec::new());
    }
    (search.summaries, search.lowered)
}

impl Search<'_> {
    fn settle(&mut self, mut pending: Vec<FnId>) {
        // Callees settle before their callers are lowered again, so only cycles take many rounds.
        while let Some(id) = pending.pop().or_else(|| self.stale.first().copied()) {
            if self.lowered.contains_key(&id) && !self.stale.remove(&id) {
                continue;
            }
            let callees = self.lower(id);
            pending.push(id);
            pending.extend(callees.into_iter().filter(|callee| !self.lowered.contains_key(callee)));
        }
    }

    /// Marks the functions that fail without mending, and tells whether there is a new one.
    fn mend(&mut self, check: MendingCheck) -> bool {
        let (mut ids, mut procedures) = (Vec::new(), Vec::new());
        for id in std::mem::take(&mut self.untried) {
            let lowered = &self.lowered[&id];
            if let Ok(procedure) = &lowered.procedure
                && lowered.may_need_mending
                && !self.summaries[&id].is_mended
                && !self.program.function(id).mode().inline
            {
                ids.push(id);
                procedures.push(procedure);
            }
        }
        for (id, answer) in ids.into_iter().zip(check(&procedures)) {
            // In doubt, the run that proves another crate's function may have mended it.
            let is_selected = self.sources.units[self.program.function(id).scope.unit].selected;
            if answer.unwrap_or(!is_selected) {
                self.summaries.entry(id).or_default().is_mended = true;
                self.stale.insert(id);
            }
        }
        !self.stale.is_empty()
    }

    /// Returns the function's callees.
    fn lower(&mut self, id: FnId) -> BTreeSet<FnId> {
        let loc = self.program.function(id).loc;
        let (program, sources, shared) = (self.program, self.sources, &BTreeSet::new());
        let context = Context { program, sources, summaries: &self.summaries, shared };
        let mut lowered = lower::containing_faults(loc, || lower::lower_function(context, id));
        for &callee in &lowered.callees {
            self.callers.entry(callee).or_default().insert(id);
        }
        let summary = self.summaries.entry(id).or_default();
        let before = summary.clone();
        let rounds = self.rounds.entry(id).or_default();
        *rounds += 1;
        if *rounds > MAX_ROUNDS {
            let message = "the effects of this function's cycle of calls do not settle";
            lowered.procedure = Err(Refusal::unsupported(
                loc,
                message,
                "let recursive calls keep their type arguments",
            ));
            summary.unknown = true;
        } else if !lowered.is_settled
            && lowered.effects.classes.iter().any(|class| !before.classes.contains(class))
            || !lowered.effects.walks.is_subset(&before.walks)
        {
            // Only the new node types and walks are kept. Its other effects, and any refusal, may be
            // due to those having been unknown on entry.
            summary.absorb(&lower::Effects {
                classes: lowered.effects.classes.clone(),
                walks: lowered.effects.walks.clone(),
                ..Default::default()
            });
            self.stale.insert(id);
        } else {
            assert!(
                lowered.is_settled || lowered.procedure.is_err(),
                "all its node types were known"
            );
            summary.absorb(&lowered.effects);
        }
        // It lowers differently once it is known to trade owners.
        if summary.trades_owners != before.trades_owners {
            self.stale.insert(id);
        }
        if *summary != before {
            self.stale.extend(self.callers.get(&id).into_iter().flatten());
        }
        let callees = lowered.callees.clone();
        self.untried.insert(id);
        self.lowered.insert(id, lowered);
        callees
    }
}
