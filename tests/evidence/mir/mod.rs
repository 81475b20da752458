//! The verifier's model calls and drops in the order that rustc does.
//!
//! A function has a set of paths, each a sequence of calls of annotated functions, `drop` among
//! them. `model` finds that set in the lowered procedure, and `rustc` in the MIR of an ordinary
//! build. Both propagate constants, follow `inline` functions and closures, ignore contracts, and
//! take one arbitrary round for a loop. The two sets must be equal.
//!
//! `programs/constructs` has a small function for each construct in which order matters. Those are
//! also run, by `native`.
//!
//! `cargo test -p ids-tests --test evidence mir:: -- --nocapture` prints the figures.

mod crates;
mod model;
mod native;
mod paths;
mod rustc;

use std::collections::BTreeMap;

use self::crates::{Compared, EDITION};
use self::paths::differences;
use crate::harness::Scratch;

const CONSTRUCTS: &str = "tests/evidence/mir/programs/constructs";

#[test]
fn the_examples_agree() {
    assert_agreement("mir_examples", "examples/src", 100);
}

#[test]
fn the_verdict_cases_agree() {
    assert_agreement("mir_verdicts", "tests/verdicts", 90);
}

#[test]
fn the_acceptance_cases_agree() {
    assert_agreement("mir_acceptance", "tests/acceptance", 10);
}

#[test]
fn each_construct_agrees() {
    assert_agreement("mir_constructs", CONSTRUCTS, 230);
}

/// Edition 2024 drops the temporaries of a tail expression and of an `if let` earlier.
#[test]
fn temporaries_agree_in_each_edition() {
    for edition in ["2021", "2024"] {
        let scratch = Scratch::library("mir_editions", "pub mod marks;\npub mod temporaries;\n");
        scratch.write("src/marks.rs", include_str!("programs/constructs/marks.rs"));
        scratch.write("src/temporaries.rs", include_str!("programs/constructs/temporaries.rs"));
        let functions = crates::compare(&scratch, edition);
        assert_all_agree(&format!("temporaries in {edition}"), &functions, 30);
    }
}

#[test]
fn each_construct_runs_as_the_model_says() {
    let cases = native::run(&crates::of_folder("mir_native", CONSTRUCTS));
    let mut faults = String::new();
    for native::Case { call, model, real } in &cases {
        if !model.contains(real) {
            faults += &format!("{call}\n{}", differences(model, &[real.clone()].into()));
        }
    }
    let exact = cases.iter().filter(|case| case.model.len() == 1).count();
    println!("{} runs compared, of which {exact} have only one path in the model", cases.len());
    assert!(faults.is_empty(), "the model and a real run disagree:\n{faults}");
    assert!(exact >= 400, "too few runs are compared");
}

/// Each twin's model is held against the MIR of the original, as if the verifier had that fault.
#[test]
fn the_comparison_sees_a_swapped_a_missing_and_a_late_drop() {
    let scratch = Scratch::library("mir_twins", "pub mod marks;\npub mod twins;\n");
    scratch.write("src/marks.rs", include_str!("programs/constructs/marks.rs"));
    scratch.write("src/twins.rs", include_str!("programs/twins.rs"));
    let functions = crates::compare(&scratch, EDITION);
    let paths = |name: &str| {
        let found = functions.iter().find(|function| function.name == format!("twins::{name}"));
        found.unwrap().paths.as_ref().unwrap()
    };
    let (model, rustc) = paths("original");
    assert_eq!(differences(model, rustc), "");
    for twin in ["swapped_calls", "swapped_drops", "missing_drop", "late_drop"] {
        let found = differences(&paths(twin).0, rustc);
        assert!(found.contains("only the model") && found.contains("only rustc"), "{twin}");
    }
}

fn assert_agreement(crate_name: &str, folder: &str, floor: usize) {
    assert_all_agree(
        folder,
        &crates::compare(&crates::of_folder(crate_name, folder), EDITION),
        floor,
    );
}

/// Prints the figures. At least `floor` functions must be compared that call or drop anything.
fn assert_all_agree(title: &str, functions: &[Compared], floor: usize) {
    let (mut compared, mut calling, mut paths, mut faults) = (0, 0, 0, String::new());
    let mut skipped: BTreeMap<&str, Vec<&str>> = BTreeMap::new();
    for Compared { name, paths: outcome } in functions {
        match outcome {
            Ok((model, rustc)) => {
                compared += 1;
                calling += usize::from(rustc.iter().any(|path| !path.calls.is_empty()));
                paths += rustc.len();
                let found = differences(model, rustc);
                if !found.is_empty() {
                    faults += &format!("{name}\n{found}");
                }
            }
            Err(reason) => skipped.entry(reason).or_default().push(name),
        }
    }
    println!("{title}: {compared} functions ({calling} call or drop), {paths} paths");
    for (reason, names) in skipped {
        println!("{} skipped, as {reason}: {}", names.len(), names.join(", "));
    }
    assert!(faults.is_empty(), "the model and rustc disagree:\n{faults}");
    assert!(calling >= floor, "fewer than {floor} functions with calls are compared");
}
