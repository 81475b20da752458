//! The proof rules: what holds and what must be proved at entries, exits, calls and loops.

pub(super) mod broken;
mod call;
mod contract;
pub(super) mod definition;
pub(super) mod function;
pub(super) mod loops;
mod measure;
mod owners;
