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

/// The size of a function.
#[derive(Clone, Copy, Debug, Default)]
pub struct Stats {
    pub code: usize,
    pub contract: usize,
    pub ghost: usize,
}

/// The items of the selected units, in source order.
pub fn prepare(_: &crate::types::Program, _: &crate::source::Sources) -> Vec<Item> {
    todo!("lowering")
}

/// For each field of a node type its impact set, or `None` if none is finite.
#[allow(clippy::type_complexity)]
pub fn impact_sets(
    _: &crate::types::Program,
    _: &crate::source::Sources,
    _: crate::types::AdtId,
    _: &crate::solve::Options,
) -> Result<Vec<(String, Option<Vec<String>>)>, crate::verdict::Refusal> {
    todo!("impact sets")
}

pub fn stats(_: &crate::types::Program, _: crate::types::FnId) -> Stats {
    todo!("counting")
}
