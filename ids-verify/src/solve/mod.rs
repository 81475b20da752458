//! Decides a procedure's obligations. Only this stage knows z3.

use crate::ir::Procedure;
use crate::verdict::{Kind, Problem};

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Options {
    /// z3's resource limit for one query.
    pub limit: u32,
    pub seed: u32,
    /// Whether to fill [`Outcome::smt2`].
    pub emit_smt2: bool,
    /// Whether failures come with a heap. No verdict depends on it.
    pub counterexamples: bool,
}

impl Default for Options {
    fn default() -> Options {
        Options { limit: 50_000_000, seed: 0, emit_smt2: false, counterexamples: true }
    }
}

#[derive(Clone, Debug, Default)]
pub struct Outcome {
    /// Empty exactly if the procedure is proved.
    pub problems: Vec<Problem>,
    /// z3's resource count.
    pub work: u64,
    pub queries: u32,
    /// A script for a stand-alone z3, with each expected answer in a comment.
    pub smt2: Option<String>,
}

pub fn verify(procedure: &Procedure, _options: &Options) -> Outcome {
    let problem = Problem::new(Kind::Undecided, procedure.view.loc, "there is no solver yet");
    Outcome { problems: vec![problem], ..Outcome::default() }
}

/// The version of the linked library.
pub fn z3_version() -> String {
    z3::full_version().to_string()
}

/// Makes every running and later [`verify`] end soon, as undecided.
pub fn interrupt() {}
