//! Asks z3 whether a formula follows from a stack of facts. Only this folder calls z3.
//!
//! Sets and maps are eliminated and quantifiers are instantiated here, so every query is
//! quantifier-free. `solve` asks for proofs, and `counterexample` for small models.

pub mod axioms;
mod counted;
pub mod flatten;
pub mod ground;
mod instances;
pub mod model;
pub mod question;
mod reason;
pub mod refine;
mod script;
pub mod session;
pub mod shape;
mod witness;

use crate::obligations::TooLarge;

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Options {
    /// z3's resource limit for one goal.
    pub limit: u32,
    pub seed: u32,
    /// Whether to record the queries as an SMT-LIB script.
    pub emit_smt2: bool,
    /// Whether failures come with a heap. No verdict depends on it.
    pub counterexamples: bool,
}

impl Default for Options {
    fn default() -> Options {
        Options { limit: 50_000_000, seed: 0, emit_smt2: false, counterexamples: true }
    }
}

/// Why there is no verdict.
#[derive(Clone, Debug)]
pub enum Stop {
    Limit,
    TooLarge,
    Interrupted,
    Fault(String),
}

impl From<TooLarge> for Stop {
    fn from(_: TooLarge) -> Stop {
        Stop::TooLarge
    }
}
