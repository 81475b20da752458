//! Standing evidence that "verified" is never wrong. Each check has a quick, seeded part, and a
//! long run that a script in `scripts` starts.

mod erasure;
// The end-to-end tests use the rest of it.
#[allow(dead_code)]
#[path = "../e2e/harness.rs"]
mod harness;

mod crates;
mod encodings;
mod examples;
mod growth;
mod layers;
mod limits;
mod mir;
mod mutants;
mod predictable;
mod random;
