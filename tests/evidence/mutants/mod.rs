//! Mutants of the examples: none that still verifies may break what its contract promises.
//!
//! `IDS_MUTANTS` is how many to try, or `all`. `IDS_MUTANTS_OF` keeps the examples whose names
//! contain one of its comma-separated words. `IDS_MUTANTS_LIMIT` sets the solver's limit.

mod edits;
mod running;

use std::collections::{BTreeMap, BTreeSet};
use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::time::Duration;
use std::{env, fmt, fs, thread};

use ids_verify::engine::{Item, prepare};
use ids_verify::solve::{Options, verify};
use ids_verify::source::Sources;
use ids_verify::types::analyse;
use ids_verify::verdict::Status;

use ids_tests::reference::{self, Verdict};

use crate::harness::workspace;
pub use edits::edits_of;

const QUICK_COUNT: usize = 24;
/// The reference encoder judges one mutant in this many too.
const SAMPLE: usize = 25;
/// A long run prints its counts after this many.
const CHUNK: usize = 175;
const REFERENCE_CAP: Duration = Duration::from_secs(2);

type Counts = BTreeMap<String, usize>;

pub struct Example {
    name: String,
    source: String,
    /// The fingerprints of its own procedures, which need no second proof.
    proved: BTreeSet<String>,
}

#[derive(Clone)]
pub struct Mutant {
    example: Arc<Example>,
    edit: edits::Edit,
}

#[test]
fn no_mutant_that_verifies_breaks_its_contract() {
    let mut mutants = all_mutants();
    fastrand::Rng::with_seed(6).shuffle(&mut mutants);
    let wanted =
        env::var("IDS_MUTANTS").map_or(QUICK_COUNT, |count| count.parse().unwrap_or(usize::MAX));
    mutants.truncate(wanted);
    let mutants = running::compiling(mutants);

    let mut counts = Counts::new();
    for chunk in mutants.chunks(CHUNK) {
        judge(chunk, &mut counts);
        println!("{counts:?}");
    }
    let count = |name: &str| counts.get(name).copied().unwrap_or(0);
    assert_eq!(count("verified and fails"), 0, "some verify, and fail their tests");
    assert!(count("undecided") * 100 <= mutants.len(), "too many are undecided");
    assert!(count("failed") * 2 > mutants.len(), "too few are rejected");
}

fn judge(mutants: &[Mutant], counts: &mut Counts) {
    let mut count = |name: &str| *counts.entry(name.to_lowercase()).or_default() += 1;
    let mut survivors = Vec::new();
    for (mutant, status) in mutants.iter().zip(in_parallel(mutants, status_of)) {
        count("compile");
        match status {
            Status::Verified => survivors.push(mutant.clone()),
            other => count(&format!("{other:?}")),
        }
        if matches!(status, Status::Undecided | Status::Unsupported) {
            println!("{status:?}: {mutant}");
        }
    }
    for (mutant, behaviour) in survivors.iter().zip(running::behaviours(&survivors)) {
        println!("Verified, and {behaviour:?}: {mutant}");
        count(&format!("verified and {behaviour:?}"));
    }
    let sample: Vec<Mutant> = mutants.iter().step_by(SAMPLE).cloned().collect();
    for agrees in in_parallel(&sample, reference_agrees) {
        count(if agrees { "reference agrees" } else { "reference gives up" });
    }
}

fn options() -> Options {
    let usual = Options { counterexamples: false, ..Options::default() };
    let limit = env::var("IDS_MUTANTS_LIMIT").map_or(usual.limit, |limit| limit.parse().unwrap());
    Options { limit, ..usual }
}

fn all_mutants() -> Vec<Mutant> {
    let wanted = env::var("IDS_MUTANTS_OF").unwrap_or_default();
    let mut paths: Vec<_> = fs::read_dir(workspace().join("examples/src"))
        .unwrap()
        .map(|entry| entry.unwrap().path())
        .collect();
    paths.sort();
    let mut mutants = Vec::new();
    for path in paths.iter().filter(|path| path.is_file()) {
        let (name, source) = (
            path.file_stem().unwrap().to_str().unwrap().to_owned(),
            fs::read_to_string(path).unwrap(),
        );
        if source.contains("#[fwyb") && wanted.split(',').any(|word| name.contains(word)) {
            let proved = items_of(&source)
                .into_iter()
                .filter_map(|item| Some(item.procedure?.fingerprint()))
                .collect();
            let example = Arc::new(Example { name, source, proved });
            let edits = edits_of(&example.source).into_iter();
            mutants.extend(edits.map(|edit| Mutant { example: example.clone(), edit }));
        }
    }
    mutants
}

fn items_of(source: &str) -> Vec<Item> {
    let sources = Sources::from_text("example", "example.rs", source).unwrap();
    prepare(&analyse(&sources), &sources)
}

/// The status of the example as a whole. One failure settles it.
fn status_of(mutant: &Mutant) -> Status {
    let mut worst = Status::Verified;
    for item in items_of(&mutant.edit.apply(&mutant.example.source)) {
        let changed = item
            .procedure
            .filter(|procedure| !mutant.example.proved.contains(&procedure.fingerprint()));
        let found = changed.iter().flat_map(|procedure| verify(procedure, &options()).problems);
        for problem in item.problems.into_iter().chain(found) {
            match problem.kind.status() {
                Status::Failed => return Status::Failed,
                other => worst = worst.max(other),
            }
        }
    }
    worst
}

/// Whether the reference encoder decides the mutant's first changed procedure. It may not
/// contradict the product.
fn reference_agrees(mutant: &Mutant) -> bool {
    let mut procedures = items_of(&mutant.edit.apply(&mutant.example.source))
        .into_iter()
        .filter_map(|item| item.procedure);
    let Some(changed) =
        procedures.find(|procedure| !mutant.example.proved.contains(&procedure.fingerprint()))
    else {
        return false;
    };
    let problems = verify(&changed, &options()).problems;
    let ours = match problems.iter().map(|problem| problem.kind.status()).min() {
        None => Verdict::Proved,
        Some(Status::Undecided) => return false,
        Some(_) => Verdict::Refuted,
    };
    let theirs = reference::verify(&changed, REFERENCE_CAP);
    assert!(
        theirs == ours || theirs == Verdict::Unknown,
        "{mutant}: {ours:?}, but {theirs:?} by the reference"
    );
    theirs == ours
}

fn in_parallel<T: Send>(mutants: &[Mutant], judge: impl Fn(&Mutant) -> T + Sync) -> Vec<T> {
    let next = AtomicUsize::new(0);
    let work = || {
        let indices = std::iter::repeat_with(|| next.fetch_add(1, Ordering::Relaxed));
        indices.map_while(|index| Some((index, judge(mutants.get(index)?)))).collect::<Vec<_>>()
    };
    let mut results: Vec<_> = thread::scope(|scope| {
        let spawn =
            |_| thread::Builder::new().stack_size(1 << 28).spawn_scoped(scope, work).unwrap();
        let workers: Vec<_> =
            (0..thread::available_parallelism().unwrap().get()).map(spawn).collect();
        workers.into_iter().flat_map(|worker| worker.join().unwrap()).collect()
    });
    results.sort_by_key(|(index, _)| *index);
    results.into_iter().map(|(_, result)| result).collect()
}

impl fmt::Display for Mutant {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Mutant { example, edit } = self;
        let old = &example.source[edit.range.clone()];
        write!(
            f,
            "{}.rs:{}, {}: `{old}` becomes `{}`",
            example.name, edit.line, edit.kind, edit.text
        )
    }
}
