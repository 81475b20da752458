//! Decides which functions get their defined fields recomputed without `fix!`.
//!
//! That is a write, which callers must allow for. So it is decided before any proof, and only for a
//! function that fails without it: a small heap must show that it leaves a node broken.

use crate::counterexample::sift;
use crate::ir::{Claim, Hint, Procedure};
use crate::smt::Stop;
use crate::{obligations, solve};

/// Answers [`leaves_node_broken`] for each procedure, perhaps in parallel or from a cache.
pub type MendingCheck<'a> = &'a dyn Fn(&[&Procedure]) -> Vec<Option<bool>>;

/// The sizes of the heaps that are tried.
const SIZES: [usize; 2] = [2, 3];

/// Whether a procedure breaks a node that has defined fields, or nothing if that is too hard to say.
pub fn leaves_node_broken(procedure: &Procedure) -> Option<bool> {
    let is_wanted = |claim: &Claim, found: &[&Claim]| found.is_empty() && has_definition(claim);
    let search = || {
        let (mut obligations, mut is_partial) = (obligations::generate(procedure)?, false);
        for size in SIZES {
            let sifted = sift(&mut obligations, size, &is_wanted)?;
            if !sifted.refuted.is_empty() {
                return Ok(Some(true));
            }
            is_partial |= sifted.is_partial;
        }
        Ok::<_, Stop>((!is_partial).then_some(false))
    };
    solve::on_own_thread(search).ok().flatten()
}

fn has_definition(claim: &Claim) -> bool {
    matches!(claim.hint, Some(Hint::Fix)) || claim.cases.iter().any(has_definition)
}
