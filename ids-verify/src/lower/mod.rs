//! From typed Rust and its annotations to the IR. Every proof rule is applied here.
//!
//! The work is shared by a stack of types, one in each folder. Each embeds the one before it and
//! dereferences to it, so it can use all that is listed above it and nothing below.
//!
//! | Folder | Type | Adds |
//! |---|---|---|
//! | [`builder`] | `Builder` | IR variables, statements, claims and snapshots |
//! | [`memory`] | `Memory` | the layout of values, places, references and heaps |
//! | [`values`] | `Values` | the values of specifications, and their types |
//! | [`spec`] | `Evaluator` | specifications, local conditions and the validity of owners |
//! | [`machine`] | `Machine` | reads, writes, allocation and freeing, each with its obligations |
//! | [`contracts`] | `Contracts` | preconditions, postconditions and measures, as claims |
//! | [`boundary`] | `Boundary` | what lets a proof hold for every type argument and safe caller |
//! | [`code`] | `Lowerer` | real code and ghost statements, with calls and loops |
//! | [`items`] | `ItemLowerer` | the whole proof of one function or type |
//!
//! A term over IR variables has no time of its own: it means what the variables hold wherever it
//! is used. So a loop invariant or a local condition is built once and used at several places.

/// Lets a type of the stack dereference to the one that it embeds.
macro_rules! embeds {
    ($outer:ident, $field:ident: $inner:ident) => {
        impl<'p> std::ops::Deref for $outer<'p> {
            type Target = $inner<'p>;

            fn deref(&self) -> &$inner<'p> {
                &self.$field
            }
        }

        impl<'p> std::ops::DerefMut for $outer<'p> {
            fn deref_mut(&mut self) -> &mut $inner<'p> {
                &mut self.$field
            }
        }
    };
}

mod boundary;
mod builder;
mod code;
mod contracts;
mod effects;
mod faults;
mod items;
mod machine;
mod memory;
mod spec;
mod unwinds;
mod values;

pub use boundary::{EntryNeeds, closure_proofs};
pub use effects::{Effects, Summaries};
pub use faults::{containing_faults, fault};
pub use items::{
    Candidate, clause_errors, impact_candidates, lower_closure, lower_entry, lower_function,
    lower_impact, lower_leaks, lower_type, lower_unwinding,
};
pub use unwinds::{UnwindSummaries, Unwinds};

use std::collections::BTreeSet;

use crate::ir::Procedure;
use crate::source::{Loc, Sources};
use crate::types::{AdtId, BriefCall, FnId, Program};
use crate::verdict::{PremiseKind, Refusal};

type Lowering<T> = Result<T, Refusal>;

/// What lowering reads.
#[derive(Clone, Copy)]
pub struct Context<'p> {
    pub program: &'p Program,
    pub sources: &'p Sources,
    pub summaries: &'p Summaries,
    /// The node types that one owner may link to while another owns them.
    pub shared: &'p BTreeSet<AdtId>,
}

/// What lowering one item gives.
pub struct Lowered {
    pub procedure: Lowering<Procedure>,
    /// Those found so far, if the item is refused.
    pub effects: Effects,
    /// False if it met a node type that it did not know on entry, and must be lowered again.
    pub is_settled: bool,
    /// The functions whose summaries were read.
    pub callees: BTreeSet<FnId>,
    pub premises: Vec<(PremiseKind, String, Loc)>,
    /// The calls that the proof takes to let no reference escape, for rustc to confirm.
    pub brief_calls: BTreeSet<BriefCall>,
    /// Why safe, unannotated code could break a structure by calling the function.
    pub exposure: Option<&'static str>,
    /// Whether it changes nodes while it has several owners, and so could link one to another.
    pub may_link_owners: bool,
    /// Whether it has no `fix!`, and writes something that a defined field depends on.
    pub may_need_mending: bool,
    /// If it is mended: its writes, each with the line that stands for it.
    pub fixes: Vec<(Loc, String)>,
}
