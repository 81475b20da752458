//! Tests that run `cargo ids-verify` on scratch crates.

mod acceptance;
mod harness;
mod verdicts;
