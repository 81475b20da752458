//! Whether a crate verifies with nothing left open: quickly in this process, or by the command.
//!
//! Calls of unannotated code do not count as open, since that code is safe. Nor do leaks, or paths of
//! unwinding where the client never panics, so that neither can excuse a crate that goes wrong.

use std::collections::HashMap;
use std::hash::{BuildHasher, RandomState};

use ids_tests::programs::{Entry, Library};
use ids_verify::engine::{SafeEntry, SideProof};
use ids_verify::ir::Procedure;
use ids_verify::solve::{self, Options};
use ids_verify::source::Sources;
use ids_verify::verdict::{PremiseKind, Status};

use super::feature::Feature;
use super::generate::Crate;
use crate::harness::{Scratch, text};

/// Why a crate is not accepted.
pub type Objection = String;

/// Verifies without cargo. It remembers each verdict, as many crates have items in common.
#[derive(Default)]
pub struct Filter {
    hasher: RandomState,
    /// Whether an item is proved, by the hash of its obligations.
    proved: HashMap<u64, bool>,
}

impl Filter {
    pub fn check(&mut self, generated: &Crate) -> Result<(), Objection> {
        // What the macros refuse would make `Library` panic.
        Sources::from_text("parsed", "lib.rs", &generated.source)
            .map_err(|error| format!("refused: {error}"))?;
        let library = Library::from_text(&generated.source);
        let is_called = |origin| {
            let mut entries = library.entries.iter();
            entries.any(|it| it.item.origin == origin && generated.called.contains(&it.name))
        };
        let mut tasks = Vec::new();
        for entry in &library.entries {
            let second =
                entry.item.entry.as_ref().filter(|it| it.is_due(entry.item.origin, is_called));
            let task = Task {
                entry,
                is_called: is_called(entry.item.origin),
                second,
                unwinds: generated.features.contains(&Feature::Panics),
            };
            task.check_without_solving()?;
            tasks.push((self.hasher.hash_one(task.fingerprints()), task));
        }
        // Known verdicts cost nothing. Of the rest, random bodies are the likeliest to fail.
        tasks.sort_by_key(|(key, Task { entry: Entry { name, .. }, .. })| {
            (!self.proved.contains_key(key), !name.starts_with("scenario"), !name.starts_with('f'))
        });
        for (key, task) in tasks {
            if !*self.proved.entry(key).or_insert_with(|| task.is_proved()) {
                return Err(format!("not proved: {}", task.entry.name));
            }
        }
        Ok(())
    }
}

/// An item to verify.
struct Task<'l> {
    entry: &'l Entry,
    /// Whether the client calls it. The command learns that from rustc.
    is_called: bool,
    /// Its second proof, for callers that are not verified, if it needs one.
    second: Option<&'l SafeEntry>,
    /// Whether foreign code may panic.
    unwinds: bool,
}

impl Task<'_> {
    fn check_without_solving(&self) -> Result<(), Objection> {
        let (item, second) = (&self.entry.item, self.second);
        let refusal = second.and_then(|entry| entry.procedure.as_ref().err());
        if let Some(problem) = item.problems.first().or(refusal) {
            return Err(format!("refused: {}", problem.message));
        }
        if item.restricted && self.is_called {
            return Err("refused: the client calls a restricted function".into());
        }
        let mut premises = item.premises.iter().chain(second.iter().flat_map(|it| &it.premises));
        match premises.find(|premise| premise.kind != PremiseKind::UnannotatedCall) {
            Some(open) => Err(format!("left open: {:?} {}", open.kind, open.detail)),
            None => Ok(()),
        }
    }

    /// The procedures about unwinding that count, with `None` for one that is refused.
    fn unwinding(&self) -> impl Iterator<Item = Option<&Procedure>> {
        let second = self.second.iter().flat_map(|entry| &entry.side_proof);
        let counts = |proof: &&SideProof| self.unwinds && proof.kind == PremiseKind::Unwinding;
        let proofs = self.entry.item.side_proofs.iter().chain(second).filter(counts);
        proofs.map(|proof| proof.procedure.as_ref().ok())
    }

    /// All that [`Self::is_proved`] depends on.
    fn fingerprints(&self) -> Vec<Option<String>> {
        let second = self.second.and_then(|entry| entry.procedure.as_ref().ok());
        let all = [self.entry.item.procedure.as_ref(), second].into_iter().chain(self.unwinding());
        all.map(|each| each.map(Procedure::fingerprint)).collect()
    }

    fn is_proved(&self) -> bool {
        let options = Options { counterexamples: false, ..Options::default() };
        let solve = |procedure: &Procedure| solve::verify(procedure, &options).problems;
        // `Entry::solve` covers the second proof only where it is due whatever the client calls.
        let private = self.second.filter(|entry| !entry.is_due(self.entry.item.origin, |_| false));
        matches!(self.entry.status(&self.entry.solve(0)), Status::Verified | Status::Inline)
            && private.is_none_or(|entry| entry.problems(solve).is_empty())
            && self.unwinding().all(|each| each.is_some_and(|it| solve(it).is_empty()))
    }
}

/// The command also has rustc confirm names and types, and look for uses of restricted functions.
pub fn by_command(scratch: &Scratch, generated: &Crate) -> Result<(), Objection> {
    scratch.write("src/lib.rs", &generated.source);
    let outcome = scratch.verify(&[]);
    assert!([0, 1, 3, 4].contains(&outcome.code), "crate {}: {outcome}", generated.seed);
    if outcome.code != 0 {
        return Err(outcome.errors().first().map(|it| text(&it["message"])).unwrap_or_default());
    }
    let summary = outcome.with_reason("ids-summary").remove(0);
    let mut premises = summary["rests_on"].as_array().unwrap().iter();
    let is_harmless = |kind: &str| match kind {
        "unwinding" => !generated.features.contains(&Feature::Panics),
        _ => ["unannotated-call", "leak"].contains(&kind),
    };
    match premises.find(|premise| !is_harmless(&text(&premise["kind"]))) {
        Some(open) => Err(format!("left open: {} {}", open["kind"], open["detail"])),
        None => Ok(()),
    }
}
