//! The operations on the heap, each with what must be proved of it.

mod access;
mod arenas;
pub(super) mod elements;
mod init;
mod interference;
mod lent;
mod mending;
mod pointwise;
mod repair;
mod write;

pub(super) use arenas::Arena;
pub(super) use init::Storage;
pub(super) use mending::{begin_mending, forget_due, mend_due};

use std::collections::BTreeMap;

use super::spec::{Evaluator, Nodes};
use crate::logic::{ClassId, Term};
use crate::source::Loc;
use crate::types::FnId;

/// Reads, writes, allocates and frees, in real and in ghost code.
pub(super) struct Machine<'p> {
    evaluator: Evaluator<'p>,
    /// The function being proved. There is none in the proof of a type.
    pub function: Option<FnId>,
    /// Its frame condition: the nodes and arena headers that existed on entry and may be written.
    pub frame_condition: Nodes,
    /// Whether the text so far may have left a node broken.
    pub may_be_broken: bool,
    /// For each node type, the nodes that unannotated code may own. A type has no entry if that
    /// code owns no node that this function can reach.
    exposed: Nodes,
    /// The nodes that the borrowers among its parameters had lent out on entry.
    lent: Nodes,
    pub mending: mending::Mending,
    /// In the proof about leaks, the variable that counts the values which may be lost.
    pub loose: Option<Term>,
    /// For each node type, a place that takes a slot from a stored `iter_mut`.
    pub lent_copies: BTreeMap<ClassId, Loc>,
}

embeds!(Machine, evaluator: Evaluator);

impl<'p> Machine<'p> {
    pub fn new(evaluator: Evaluator<'p>) -> Self {
        let (frame_condition, exposed, lent, mending) = Default::default();
        Machine {
            evaluator,
            function: None,
            frame_condition,
            may_be_broken: false,
            exposed,
            lent,
            mending,
            loose: None,
            lent_copies: BTreeMap::new(),
        }
    }
}
