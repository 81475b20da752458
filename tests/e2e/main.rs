//! Tests that run `cargo ids-verify` on scratch crates.

mod acceptance;
mod adoption;
mod advice;
mod cache;
#[cfg(unix)]
mod channels;
mod collection;
mod command;
mod corners;
mod crates;
mod deny;
mod doors;
mod explain;
mod exposure;
mod false_proofs;
mod foreign;
mod guide;
mod harness;
mod inference;
mod input;
mod library;
mod natural;
#[cfg(unix)]
mod processes;
mod readme;
mod report;
mod sequences;
mod shapes;
mod type_errors;
mod unannotated;
mod verdicts;
mod warnings;

/// Tests start in the order of their names. This is the longest, so it must not come last.
#[test]
fn all_verdicts() {
    verdicts::each_item_has_the_verdict_that_its_name_demands();
}
