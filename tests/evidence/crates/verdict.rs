//! Whether a crate verifies with nothing left open: quickly in this process, or by the command.
//!
//! Calls of unannotated code do not count as open, since that code is safe and never panics.

use std::collections::HashMap;
use std::hash::{BuildHasher, RandomState};

use ids_tests::programs::{Entry, Library};
use ids_verify::source::Sources;
use ids_verify::verdict::{PremiseKind, Status};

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
        for Entry { name, item, .. } in &library.entries {
            if let Some(problem) = item.problems.first() {
                return Err(format!("refused: {}", problem.message));
            }
            if let Some(open) =
                item.premises.iter().find(|it| it.kind != PremiseKind::UnannotatedCall)
            {
                return Err(format!("left open: {:?} {}", open.kind, open.detail));
            }
            if item.restricted && generated.called.contains(name) {
                return Err("refused: the client calls a restricted function".into());
            }
        }
        let mut entries = Vec::from_iter(library.entries.iter().map(|it| (self.key(it), it)));
        // Known verdicts cost nothing. Of the rest, random bodies are the likeliest to fail.
        entries.sort_by_key(|(key, Entry { name, .. })| {
            (!self.proved.contains_key(key), !name.starts_with("scenario"), !name.starts_with('f'))
        });
        for (key, entry) in entries {
            let solve =
                || matches!(entry.status(&entry.solve(0)), Status::Verified | Status::Inline);
            if !*self.proved.entry(key).or_insert_with(solve) {
                return Err(format!("not proved: {}", entry.name));
            }
        }
        Ok(())
    }

    fn key(&self, entry: &Entry) -> u64 {
        self.hasher.hash_one(entry.item.procedure.as_ref().map(|each| each.fingerprint()))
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
    match premises.find(|premise| premise["kind"] != "unannotated-call") {
        Some(open) => Err(format!("left open: {} {}", open["kind"], open["detail"])),
        None => Ok(()),
    }
}
