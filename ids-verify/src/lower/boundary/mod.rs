//! Where a proof meets code that it does not see: safe callers, and the code of type parameters.
//!
//! | Rule | File |
//! |---|---|
//! | A proof for `T` is used only at types that it covers | [`generics`], `memory/instances.rs` |
//! | No node is written through a type with a shorter lifetime than its own | `memory/covariance.rs` |
//! | Every function that safe code can run is proved for what safe code can pass | [`entry`] |
//! | A derived `Clone` gives a valid owner | [`derives`] |
//! | Verified code that reaches a function through a trait owes it its precondition | [`dispatch`] |
//! | A reference into a node lasts no longer than the borrow of the node's owner | [`lifetimes`], [`borrows`], [`origins`] |
//! | A borrower stays valid between calls, and lends each node once | [`borrowers`], `machine/lent.rs` |
//! | No callee keeps a reference into a node where the verifier cannot follow it | `code/escape.rs` |
//! | A node of another owner may change whenever other code runs | [`sharing`], [`closure`], `machine/interference.rs` |
//!
//! `docs/soundness.md` says why these suffice.

mod borrowers;
mod borrows;
mod closure;
mod derives;
mod dispatch;
mod entry;
mod generics;
mod lifetimes;
mod origins;
mod sharing;

pub use closure::{ClosureProof, closure_proofs};
pub use entry::EntryNeeds;

use super::Summaries;
use super::contracts::Contracts;
use crate::logic::Term;
use crate::source::Loc;
use crate::verdict::PremiseKind;

/// Applies the rules of the table above.
pub(super) struct Boundary<'p> {
    contracts: Contracts<'p>,
    pub summaries: &'p Summaries,
    /// What the proof takes for granted, for the closing list.
    pub premises: Vec<(PremiseKind, String, Loc)>,
    /// How many owners of nodes the function has got hold of so far.
    owners: usize,
    /// For each call: the variables that it sets, and the terms that their pointers may come from.
    flows: Vec<(Vec<Term>, Vec<Term>)>,
    borrowing: borrowers::Borrowing,
}

embeds!(Boundary, contracts: Contracts);

impl<'p> Boundary<'p> {
    pub fn new(contracts: Contracts<'p>, summaries: &'p Summaries) -> Self {
        let (premises, flows, borrowing) = Default::default();
        Boundary { contracts, summaries, premises, owners: 0, flows, borrowing }
    }
}
