//! Makes an item's verdict from what lowering, the solver and rustc's confirmation say of it.

use std::collections::BTreeSet;

use super::{Item, Origin, SafeEntry};
use crate::confirm::{Confirmed, Exposure};
use crate::types::{FnId, Program};
use crate::verdict::{Kind, Premise, PremiseKind, Problem, Status};

/// The functions whose uses by unannotated code rustc must report.
pub fn watched(items: &[Item]) -> BTreeSet<FnId> {
    let function = |item: &Item| match item.origin {
        Origin::Function(id) => item.is_watched().then_some(id),
        Origin::Type(_) => None,
    };
    items.iter().filter_map(function).collect()
}

/// The calls whose callee was taken for unannotated code, so that no contract was applied.
pub fn unannotated_calls(items: &[Item]) -> Vec<&Premise> {
    let premises = items.iter().flat_map(|item| &item.premises);
    premises.filter(|premise| premise.kind == PremiseKind::UnannotatedCall).collect()
}

impl Item {
    /// Whether it matters if unannotated code in its crate uses it.
    pub fn is_watched(&self) -> bool {
        self.restricted
            || self.is_supplier
            || self.is_way_in
            || self.entry.as_ref().is_some_and(|entry| !entry.is_public)
    }

    /// Its proof for callers that are not verified, if it can have such callers.
    pub fn due_entry(&self, confirmed: &Confirmed) -> Option<&SafeEntry> {
        let is_used = |origin| confirmed.exposures(origin).next().is_some();
        self.entry.as_ref().filter(|entry| entry.is_due(self.origin, is_used))
    }

    /// The uses by unannotated code that make it fail.
    pub fn forbidden_uses<'c>(
        &self,
        confirmed: &'c Confirmed,
    ) -> impl Iterator<Item = &'c Exposure> {
        confirmed.exposures(self.origin).filter(|_| self.restricted)
    }

    /// Its problems, given those that the solver found. The solver's answer counts only if rustc
    /// confirmed the item and all that it uses.
    pub fn all_problems(
        &self,
        program: &Program,
        confirmed: &Confirmed,
        solved: Vec<Problem>,
    ) -> Vec<Problem> {
        let mut problems = self.problems.clone();
        problems.extend(self.unconfirmed(program, confirmed).map_or(solved, |it| vec![it]));
        problems
    }

    /// Its status, given the kind of each of its errors. An error without a kind is a failure.
    pub fn status(&self, errors: impl Iterator<Item = Option<Kind>>) -> Status {
        let statuses = errors.map(|kind| kind.map_or(Status::Failed, Kind::status));
        // `Status` is declared with failed before unsupported, and that before undecided.
        statuses.min().unwrap_or(self.success)
    }

    fn unconfirmed(&self, program: &Program, confirmed: &Confirmed) -> Option<Problem> {
        if let Some(refusal) = confirmed.refusal(self.origin) {
            return Some(refusal.clone().into());
        }
        let (used, refusal) =
            self.uses.iter().find_map(|&used| Some((used, confirmed.refusal(used)?)))?;
        let (name, _) = used.name(program);
        let message = format!("this relies on `{name}`, which is unsupported");
        let mut problem = Problem::new(Kind::Unsupported, self.loc, message);
        problem.labels.push((refusal.loc, refusal.message.clone()));
        problem.helps.push(refusal.help.clone());
        Some(problem)
    }
}
