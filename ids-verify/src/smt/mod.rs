//! Asks z3 whether a formula follows from a stack of facts. Only this folder calls z3.
//!
//! Sets and maps are eliminated and quantifiers are instantiated here, so every query is
//! quantifier-free. `solve` asks for proofs, and `counterexample` for small models.
//!
//! | Word | Meaning |
//! |---|---|
//! | flat term | A term without sets and maps: `s.contains(x)` has become the application `s(x)`. |
//! | atom, proxy | A quantifier, and the Boolean constant that z3 sees in its place. |
//! | instance | The assertion `proxy ==> body(t)`, for a term `t`. |
//! | witness | A Skolem constant: the value at which a denied quantifier fails. |
//! | element term | A term that the quantifiers over sets are instantiated at. |
//! | generation | How many instances in a row it took to make a term. The program's own are of generation 0. |
//! | pattern, hole | The flat body of a quantifier, and the constant that stands for its variable there. Giving the hole a value evaluates an instance in a model, without building it. |
//! | landmark | A place that some path must reach, or else the precondition or invariant before it is vacuous. |

pub mod axioms;
mod counted;
pub mod flatten;
pub mod ground;
mod indices;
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
