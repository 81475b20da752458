//! From typed Rust and its annotations to the IR. Every proof rule is applied here.
//!
//! - [`memory`]: how values, places, references and the heap are laid out in IR variables.
//! - [`code`]: what real code means.
//! - [`spec`]: what specifications and ghost code mean.
//! - [`rules`]: what must be proved at entries, exits, calls and loops, and of each definition.
//! - [`boundary`]: what lets a proof hold for every type argument and every safe caller.
//!
//! A term over IR variables has no time of its own: it means what the variables hold wherever it
//! is used. So a loop invariant or a local condition is built once and used at several places.

mod boundary;
mod code;
mod effects;
mod emit;
mod memory;
mod rules;
mod spec;

pub use boundary::{EntryNeeds, closure_proofs, lower_closure, lower_entry};
pub use effects::{Effects, Summaries};
pub use rules::definition::{Candidate, impact_candidates, lower_impact, lower_type};
pub use rules::function::lower_function;

use std::collections::{BTreeMap, BTreeSet};

use rustc_hash::FxHashMap;

use crate::ir::{self, Label, Procedure};
use crate::logic::{ClassId, Term, Terms, VarId};
use crate::source::{Loc, Sources};
use crate::types::{AdtId, BriefCall, FnId, Program, Scope};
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
}

/// Runs `lower`. If it panics, as it may where types were guessed wrongly, that one item is refused.
pub fn containing_faults(loc: Loc, lower: impl FnOnce() -> Lowered) -> Lowered {
    std::panic::catch_unwind(std::panic::AssertUnwindSafe(lower)).unwrap_or_else(|_| Lowered {
        procedure: Err(Refusal::unsupported(
            loc,
            "the verifier failed while it translated this item",
            "this is a fault of the tool: please report it, with the item's source",
        )),
        effects: Effects { unknown: true, ..Effects::default() },
        is_settled: true,
        callees: BTreeSet::new(),
        premises: Vec::new(),
        brief_calls: BTreeSet::new(),
        exposure: None,
        may_link_owners: true,
    })
}

/// A point of execution whose state a specification can speak of.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
struct Moment {
    snapshot: usize,
    tick: u32,
}

/// The state of lowering one item.
struct Lowerer<'p> {
    program: &'p Program,
    sources: &'p Sources,
    summaries: &'p Summaries,
    /// The scope of the item. All types here are in terms of its generics.
    scope: &'p Scope,

    terms: Terms,
    vars: Vec<ir::Var>,
    classes: Vec<ir::Class>,
    snapshots: Vec<Vec<(VarId, VarId)>>,
    /// Terms as they were at a snapshot.
    shifted: FxHashMap<(usize, Term), Term>,
    view: ir::View,
    /// The block being written.
    out: Vec<ir::Stmt>,
    emitted: usize,
    labels: u32,
    /// Counts the points at which nodes may be allocated, in the order of the text. It grows along
    /// every path, which is all that freshness needs.
    clock: u32,

    memory: memory::Memory,
    flow: code::Flow<'p>,
    specs: spec::State,
    duty: Duty,
    boundary: boundary::State<'p>,

    effects: Effects,
    callees: BTreeSet<FnId>,
    premises: Vec<(PremiseKind, String, Loc)>,
    /// The construct at hand, for refusals and claims that know no better place.
    loc: Loc,
}

/// What the contract of the function being proved allows and asks of its body.
#[derive(Default)]
struct Duty {
    function: Option<FnId>,
    /// The nodes and arena headers that existed on entry and may be written.
    modifies: BTreeMap<ClassId, Term>,
    /// How many node types its entry speaks of.
    classes_on_entry: usize,
    /// Where an explicit panic goes, if one is allowed.
    panic: Option<Label>,
    /// The components of its measure on entry.
    measure: Option<Vec<Term>>,
    /// The loans of its parameters, which are in use until it returns.
    protected: BTreeSet<Term>,
    /// Whether the text so far may have left a node broken.
    may_be_broken: bool,
}

impl<'p> Lowerer<'p> {
    fn new(context: Context<'p>, scope: &'p Scope, loc: Loc) -> Lowerer<'p> {
        Lowerer {
            program: context.program,
            sources: context.sources,
            summaries: context.summaries,
            scope,
            terms: Terms::default(),
            vars: Vec::new(),
            classes: Vec::new(),
            snapshots: Vec::new(),
            shifted: FxHashMap::default(),
            view: ir::View { loc, ..ir::View::default() },
            out: Vec::new(),
            emitted: 0,
            labels: 0,
            clock: 0,
            memory: memory::Memory::default(),
            flow: code::Flow::default(),
            specs: spec::State::default(),
            duty: Duty::default(),
            boundary: boundary::State::new(context.shared),
            effects: Effects::default(),
            callees: BTreeSet::new(),
            premises: Vec::new(),
            loc,
        }
    }

    fn finish(mut self, outcome: Lowering<()>, exposure: Option<&'static str>) -> Lowered {
        let outcome = outcome.and_then(|()| self.describe_classes());
        let may_link_owners = self.may_link_owners();
        self.effects.classes = self.memory.class_types();
        let is_settled = self.effects.classes.len() == self.duty.classes_on_entry;
        self.effects.types = std::mem::take(&mut self.memory.types_seen);
        let procedure = outcome.map(|()| Procedure {
            terms: self.terms,
            vars: self.vars,
            classes: self.classes,
            snapshots: self.snapshots,
            body: self.out,
            view: self.view,
        });
        let (effects, callees, premises) = (self.effects, self.callees, self.premises);
        let brief_calls = self.boundary.brief_calls;
        Lowered {
            procedure,
            effects,
            is_settled,
            callees,
            premises,
            brief_calls,
            exposure,
            may_link_owners,
        }
    }

    fn unsupported<T>(&self, message: impl Into<String>, help: impl Into<String>) -> Lowering<T> {
        Err(Refusal::unsupported(self.loc, message, help))
    }

    fn show(&self, ty: &crate::types::Ty) -> String {
        self.program.display(self.scope, ty)
    }
}
