//! Where a proof meets code that it does not see: safe callers, and the code of type parameters.
//!
//! | Rule | File |
//! |---|---|
//! | A proof for `T` is used only at types that it covers | [`generics`] |
//! | No node is written through a type with a shorter lifetime than its own | [`covariance`] |
//! | Every function that safe code can run is proved for what safe code can pass | [`entry`] |
//! | A derived `Clone` gives a valid owner | [`derives`] |
//! | Verified code that reaches a function through a trait owes it its precondition | [`dispatch`] |
//! | A reference into a node lasts no longer than the borrow of the node's owner | [`lifetimes`], [`borrows`], [`origins`] |
//! | No callee keeps a reference into a node where the verifier cannot follow it | [`escape`] |
//! | A node of another owner may change whenever other code runs | [`sharing`], [`closure`] |
//!
//! `docs/soundness.md` says why these suffice.

mod borrows;
mod closure;
mod covariance;
mod derives;
mod dispatch;
mod entry;
mod escape;
mod generics;
mod lifetimes;
mod origins;
mod sharing;

pub use closure::{closure_proofs, lower_closure};
pub use entry::{EntryNeeds, lower_entry};

use std::collections::BTreeSet;

use super::rules::owners::Nodes;
use crate::logic::Term;
use crate::source::Loc;
use crate::types::{AdtId, BriefCall, Ty};

pub(super) struct State<'p> {
    /// See [`Context::shared`](super::Context::shared).
    shared: &'p BTreeSet<AdtId>,
    /// For each node type, the nodes that unannotated code may own. None is listed if it owns no
    /// node that this function can reach.
    exposed: Nodes,
    /// How many owners of nodes the function has got hold of so far.
    owners: usize,
    /// The node types whose values safe code may lend to this function from outside the heap.
    outside: entry::Outside,
    /// For each call: the variables that it sets, and the terms that their pointers may come from.
    flows: Vec<(Vec<Term>, Vec<Term>)>,
    /// The instances of generic types that have been checked.
    instances: BTreeSet<Ty>,
    covariance: covariance::Uses,
    /// A call that lends an owner to generic code, which may keep the borrow where no loan shows it.
    lent_owner: Option<Loc>,
    /// The calls that lend an owner to generic code, which could keep it only in a static.
    owner_calls: Vec<BriefCall>,
    /// See [`Lowered::brief_calls`](super::Lowered::brief_calls).
    pub brief_calls: BTreeSet<BriefCall>,
}

impl<'p> State<'p> {
    pub fn new(shared: &'p BTreeSet<AdtId>) -> State<'p> {
        let (exposed, outside, flows, instances, covariance) = Default::default();
        State {
            shared,
            exposed,
            owners: 0,
            outside,
            flows,
            instances,
            covariance,
            lent_owner: None,
            owner_calls: Vec::new(),
            brief_calls: BTreeSet::new(),
        }
    }
}
