//! The product and the reference encoder never contradict each other.
//!
//! The reference states `all` as a full quantifier and compares sets by extensionality, so it may
//! prove what the instantiation rule does not. Such an item has to be listed in `BEYOND_THE_RULE`.
//! Nothing excuses a proof by the product that the reference refutes.
//!
//! The quick run takes the items whose names fall in a sample. `IDS_LONG=1` takes all, with a
//! longer cap.

use std::fs;
use std::hash::{DefaultHasher, Hash, Hasher};
use std::time::Duration;

use ids_tests::programs::{Entry, Library};
use ids_tests::reference::{self, Verdict};
use ids_verify::verdict::Status;

use crate::harness::workspace;

/// Items that are correct, and that the product rejects by its rule, as `file.rs::name`.
const BEYOND_THE_RULE: [&str; 0] = [];

#[test]
fn the_encodings_agree_on_the_verdict_and_acceptance_programs() {
    let mut tally = Tally::default();
    for folder in ["tests/verdicts", "tests/acceptance"] {
        let files = fs::read_dir(workspace().join(folder)).unwrap();
        let files = files.map(|entry| entry.unwrap().path());
        for path in files.filter(|path| path.extension().is_some_and(|end| end == "rs")) {
            let file = path.file_name().unwrap().to_str().unwrap();
            for entry in &Library::from_files(&path).entries {
                tally.compare(format!("{file}::{}", entry.name), entry, 20);
            }
        }
    }
    tally.conclude();
    assert!(tally.proved >= 10 && tally.refuted >= 10, "{tally:?}");
}

#[test]
fn the_encodings_agree_on_the_wrong_edits_of_the_acceptance_programs() {
    let read = |file| fs::read_to_string(workspace().join("tests/acceptance").join(file)).unwrap();
    let edits = read("edits.toml").parse::<toml::Table>().unwrap();
    let mut tally = Tally::default();
    for edit in edits["edit"].as_array().unwrap() {
        let field = |name: &str| edit.get(name).and_then(toml::Value::as_str);
        let Some(fails) = field("fails") else { continue };
        let [name, case, find, replace] =
            ["name", "case", "find", "replace"].map(|name| field(name).unwrap());
        let library = Library::from_text(&read(case).replacen(find, replace, 1));
        let is_named =
            |entry: &&Entry| format!("::{}", entry.name).ends_with(&format!("::{fails}"));
        for entry in library.entries.iter().filter(is_named) {
            tally.compare(format!("{case}: {name}"), entry, 3);
        }
    }
    tally.conclude();
    assert!(tally.refuted >= 1, "{tally:?}");
}

#[derive(Debug, Default)]
struct Tally {
    proved: usize,
    refuted: usize,
    beyond_the_rule: usize,
    /// One of the two gave no answer.
    open: usize,
    contradictions: Vec<String>,
}

impl Tally {
    /// The quick run compares one item in `one_in`.
    fn compare(&mut self, name: String, entry: &Entry, one_in: u64) {
        let is_long = std::env::var_os("IDS_LONG").is_some();
        let mut hasher = DefaultHasher::new();
        name.hash(&mut hasher);
        let is_taken = is_long || hasher.finish().is_multiple_of(one_in);
        let Some(procedure) = entry.item.procedure.as_ref().filter(|_| is_taken) else { return };
        let ours = entry.solve(0).problems.iter().map(|problem| problem.kind.status()).min();
        let cap = Duration::from_secs(if is_long { 5 } else { 1 });
        match (ours, reference::verify(procedure, cap)) {
            (None, Verdict::Proved) => self.proved += 1,
            (Some(Status::Failed), Verdict::Refuted) => self.refuted += 1,
            (Some(Status::Failed), Verdict::Proved) if BEYOND_THE_RULE.contains(&name.as_str()) => {
                self.beyond_the_rule += 1;
            }
            (None | Some(Status::Failed), theirs @ (Verdict::Proved | Verdict::Refuted)) => {
                self.contradictions.push(format!("{name} is {theirs:?} by the reference only"));
            }
            _ => self.open += 1,
        }
    }

    fn conclude(&self) {
        println!("{self:#?}");
        assert!(self.contradictions.is_empty(), "{}", self.contradictions.join("\n"));
    }
}
