//! Tests that run `cargo ids-verify` on scratch crates.

mod acceptance;
mod cache;
mod collection;
mod command;
mod crates;
mod doors;
mod explain;
mod exposure;
mod harness;
mod input;
#[cfg(unix)]
mod processes;
mod readme;
mod report;
mod verdicts;
