//! Repeats the confirm pass until rustc accepts all that is left of the verifier's conclusions.

use std::collections::{BTreeMap, BTreeSet};
use std::thread;

use cargo_metadata::diagnostic::DiagnosticSpan;
use ids_syntax::record::Position;

use super::run::Run;
use super::{Stop, exposure};
use crate::collect::{self, Checked, RustcMessage};
use crate::confirm;
use crate::engine::{Item, Origin, SafeEntry};
use crate::report::Diagnostic;
use crate::verdict::{Kind, Problem, Refusal};

/// Only a clean confirm pass makes one of these, and no verdict is given without one.
pub struct Confirmed {
    /// The items whose confirmation had to be left out.
    refused: BTreeMap<Origin, Refusal>,
    /// The uses of restricted functions by unannotated code.
    exposures: Vec<(Origin, Diagnostic)>,
}

impl Confirmed {
    /// A clean pass counts only if the compiler rejects what it should, which is tested meanwhile.
    pub fn obtain(run: &Run) -> Result<Confirmed, Stop> {
        let (project, collected) = (run.project, run.collected);
        thread::scope(|scope| {
            let self_test = scope.spawn(|| collect::self_test(project, collected));
            let confirmed = Confirmed::repeat(run)?;
            self_test.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic))?;
            Ok(confirmed)
        })
    }

    fn repeat(run: &Run) -> Result<Confirmed, Stop> {
        let restricted = run.items.iter().filter_map(|item| match item.origin {
            Origin::Function(id) => item.is_watched().then_some(id),
            Origin::Type(_) => None,
        });
        let restricted: BTreeSet<_> = restricted.collect();
        let mut refused = BTreeMap::new();
        let mut is_rebuilt = false;
        // Each round but the last and one rebuild refuses another item, so this ends.
        loop {
            let stubbed = refused.keys().copied().collect();
            let plan = confirm::plan(run.program, &run.collected.sources, &restricted, &stubbed);
            let failure = match run.collected.confirm(run.project, &plan, run.reporter.voice())? {
                Checked::Failed(failure) => failure,
                Checked::Clean { warnings } => {
                    let uses = exposure::uses(run, &warnings);
                    let heard = uses.and_then(|uses| {
                        match exposure::silent_crate(run, &restricted, &uses) {
                            None => exposure::find(run, &restricted, &uses),
                            Some(unit) => Err(lost_warnings(run, unit)),
                        }
                    });
                    // Cargo replays old warnings, which an earlier wrapper may have spoilt.
                    if heard.is_err() && !std::mem::replace(&mut is_rebuilt, true) {
                        run.collected.forget_confirmations(run.project);
                        continue;
                    }
                    return Ok(Confirmed { refused, exposures: heard? });
                }
            };
            for (origin, refusal) in failure.errors.iter().flat_map(|error| blame(run, error)) {
                refused.entry(origin).or_insert(refusal);
            }
            if refused.len() == stubbed.len() {
                return Err(Stop::DoesNotBuild(failure));
            }
        }
    }

    /// Why nothing that the solver says about this item counts, if that is so.
    pub fn doubt(&self, run: &Run, item: &Item) -> Option<Problem> {
        if let Some(refusal) = self.refused.get(&item.origin) {
            return Some(refusal.clone().into());
        }
        let (used, refusal) = item.uses.iter().find_map(|used| self.refused.get_key_value(used))?;
        let (name, _) = run.name_of(*used);
        let message = format!("this relies on `{name}`, which is unsupported");
        let mut problem = Problem::new(Kind::Unsupported, item.loc, message);
        problem.labels.push((refusal.loc, refusal.message.clone()));
        problem.helps.push(refusal.help.clone());
        Some(problem)
    }

    /// The errors for the uses of a restricted function by unannotated code.
    pub fn exposures(&self, item: &Item) -> impl Iterator<Item = Diagnostic> {
        let own = self.exposures.iter().filter(|(origin, _)| *origin == item.origin);
        own.filter(|_| item.restricted).map(|(_, diagnostic)| diagnostic.clone())
    }

    /// An item's proof for callers that are not verified, if it can have such callers.
    pub fn due_entry<'i>(&self, item: &'i Item) -> Option<&'i SafeEntry> {
        let is_used = |wanted| self.exposures.iter().any(|(origin, _)| *origin == wanted);
        item.entry.as_ref().filter(|entry| entry.is_due(item.origin, is_used))
    }
}

fn lost_warnings(run: &Run, unit: usize) -> Stop {
    Stop::Fault(format!(
        "a warning that was planted in `{}` did not come back from rustc, so uses of functions \
         for `#[fwyb]` callers only could go unseen\n\
         help: run without any `RUSTC_WRAPPER` or flag that hides or rewrites warnings",
        run.collected.sources.units[unit].crate_name
    ))
}

/// The primary spans of a message, each followed by the macro calls that it was expanded from.
pub fn places(message: &RustcMessage) -> impl Iterator<Item = &DiagnosticSpan> {
    let primary = message.parsed.message.spans.iter().filter(|span| span.is_primary);
    primary.flat_map(|span| {
        std::iter::successors(Some(span), |span| Some(&span.expansion.as_ref()?.span))
    })
}

/// rustc's JSON counts columns from 1.
pub fn position(line: usize, column: usize) -> Position {
    Position { line: line as u32, column: column.saturating_sub(1) as u32 }
}

/// The items whose confirmations stand where the error is. One macro can make several there.
fn blame(run: &Run, error: &RustcMessage) -> Vec<(Origin, Refusal)> {
    let (sources, message) = (&run.collected.sources, &error.parsed.message.message);
    let Some(unit) = run.collected.crate_of(&error.parsed) else { return Vec::new() };
    let at_span = |span: &DiagnosticSpan| -> Vec<_> {
        let (file, at) = (&span.file_name, position(span.line_start, span.column_start));
        let refuse =
            |origin| (origin, confirm::refusal(run.program, sources, origin, file, at, message));
        confirm::blame_all(run.program, sources, unit, file, at).into_iter().map(refuse).collect()
    };
    places(error).map(at_span).find(|blamed| !blamed.is_empty()).unwrap_or_default()
}
