//! The proof rules: what holds and what must be proved at entries, exits, calls and loops.

pub(super) mod broken;
mod call;
pub(super) mod contract;
pub(super) mod definition;
pub(super) mod function;
pub(super) mod loops;
mod measure;
pub(super) mod owners;
mod slots;
