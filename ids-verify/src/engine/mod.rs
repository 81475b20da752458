//! The stages between the two ends that do I/O, as the command drives them.

use crate::ir::Procedure;
use crate::source::Loc;
use crate::verdict::{Premise, Problem, Status};

/// A function, node type or owner type of a selected crate, ready for the solver.
#[derive(Clone, Debug)]
pub struct Item {
    /// `my_crate::deque::Deque::pop_front`.
    pub path: String,
    pub unit: usize,
    /// The place of its name.
    pub loc: Loc,
    pub origin: Origin,
    /// Its status if there is no problem: `Verified`, `Trusted` or `Inline`.
    pub success: Status,
    /// What is wrong with it before any solving.
    pub problems: Vec<Problem>,
    /// What is left to prove.
    pub procedure: Option<Procedure>,
    pub premises: Vec<Premise>,
    /// Whether it is for `#[fwyb]` callers only.
    pub restricted: bool,
    /// The annotated functions that it calls or inlines, directly or not, and the types it uses.
    pub uses: Vec<Origin>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Origin {
    Function(crate::types::FnId),
    Type(crate::types::AdtId),
}
