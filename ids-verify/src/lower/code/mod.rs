//! What code means: evaluation order, control flow, calls, moves, drops, machine arithmetic, and
//! ghost statements.
//!
//! Evaluating an expression emits its effects and gives a value that later effects cannot change.

mod arenas;
mod arrays;
mod builtin;
mod call;
mod collections;
mod comparison;
mod control;
mod conversions;
mod drops;
mod escape;
mod expr;
mod foreign_drops;
mod ghost;
mod ghost_storage;
mod guesses;
mod integers;
mod iteration;
mod lambda;
mod lending;
mod local_nodes;
mod loops;
mod manual;
mod maps;
mod panicking_calls;
mod pattern;
mod printing;
mod raw;
mod returned;
mod slot_iterators;
mod stand_ins;
mod temporaries;
mod unions;
mod unknown;
mod unwinding;
mod vectors;
mod walking;

pub(super) use slot_iterators::SlotIterators;
pub(super) use unwinding::Unwinding;

use std::collections::{BTreeMap, BTreeSet};

use super::Lowering;
use super::boundary::Boundary;
use super::memory::{Place, Val};
use super::spec::Env;
use crate::ir::{EventKind, Label};
use crate::logic::Term;
use crate::source::Loc;
use crate::types::tree::{Body, LabelId, Lambda, LocalId};
use crate::types::{FnId, Program, Ty};

/// How deep `#[fwyb(inline)]` functions may call each other.
const MAX_INLINING: usize = 32;

/// Lowers real and ghost code.
pub(super) struct Lowerer<'p> {
    boundary: Boundary<'p>,
    flow: Flow<'p>,
    escapes: escape::Escapes,
    /// Where an explicit panic goes, if one is allowed.
    pub panic_exit: Option<Label>,
    /// The components of the function's measure on entry.
    pub entry_measure: Option<Vec<Term>>,
    /// The loans of its parameters, which are in use until it returns.
    pub parameter_loans: BTreeSet<Term>,
    /// The functions whose summaries have been read.
    pub callees: BTreeSet<FnId>,
    /// Only in the proof about unwinding.
    pub unwinding: Option<Unwinding<'p>>,
}

embeds!(Lowerer, boundary: Boundary);

/// The constructs that enclose the code being lowered.
#[derive(Default)]
struct Flow<'p> {
    copies: raw::Copies,
    /// The function being proved, then those being inlined into it.
    frames: Vec<Frame<'p>>,
    /// For each open scope, what it drops at its end.
    scopes: Vec<Vec<drops::Pending>>,
    statements: Vec<temporaries::OpenStatement>,
    /// For the innermost guard: how many scopes enclose it, and the blocks that drop variables on
    /// a way out of it.
    guard: Option<(usize, BTreeSet<Label>)>,
    /// How many scopes are open directly inside the innermost condition without `let`.
    condition: Option<usize>,
    /// The last token of the latest statement that has been lowered, outside inlined bodies.
    finished: u32,
    /// Where ghost code's `break`, `continue` and `return` go.
    jumps: ghost::Jumps,
}

/// One function's body, being lowered.
#[derive(Clone)]
struct Frame<'p> {
    function: FnId,
    /// Where it is called, if it is being inlined.
    call: Loc,
    body: &'p Body,
    locals: BTreeMap<LocalId, Place>,
    breaks: BTreeMap<LabelId, Jump>,
    continues: BTreeMap<LabelId, Jump>,
    /// The closures that it has made, by their types.
    lambdas: BTreeMap<Ty, &'p Lambda>,
    /// What its ghost code sees, with its type arguments.
    env: Env<'p>,
}

/// Where a `break`, `continue` or `return` goes.
#[derive(Clone)]
struct Jump {
    label: Label,
    /// How many scopes stay open.
    scopes: usize,
    result: Val,
}

impl Flow<'_> {
    /// The function whose body is being lowered, and the calls that inline it or its callers with a
    /// reference in a type argument. Each comes with the function that it stands in.
    pub fn calls_at_references(&self, program: &Program) -> (Option<FnId>, Vec<(FnId, Loc)>) {
        let has_reference =
            |frame: &Frame| frame.env.generics.iter().any(|ty| program.holds_reference(ty));
        let calls = self.frames.windows(2).filter(|pair| has_reference(&pair[1]));
        let calls = calls.map(|pair| (pair[0].function, pair[1].call)).collect();
        (self.frames.last().map(|frame| frame.function), calls)
    }
}

impl<'p> Lowerer<'p> {
    pub(super) fn new(boundary: Boundary<'p>) -> Self {
        let (flow, escapes, panic_exit, entry_measure, parameter_loans, callees) =
            Default::default();
        Lowerer {
            boundary,
            flow,
            escapes,
            panic_exit,
            entry_measure,
            parameter_loans,
            callees,
            unwinding: None,
        }
    }

    /// Lowers a function's body in place. `env` has its generics and ghost parameters.
    pub(super) fn body(
        &mut self,
        function: FnId,
        env: Env<'p>,
        args: &[Val],
        result: &Val,
    ) -> Lowering<()> {
        let body = match &self.program.function(function).body {
            Some(body) => body.as_ref().map_err(Clone::clone)?,
            None => {
                return self.unsupported("a trusted function cannot be inlined", "drop `inline`");
            }
        };
        if self.flow.frames.iter().any(|frame| frame.function == function) {
            return self.unsupported("an `inline` function calls itself", "give it a contract");
        }
        if self.flow.frames.len() > MAX_INLINING {
            return self.unsupported(
                format!("`inline` functions are nested more than {MAX_INLINING} deep"),
                "give one of them a contract",
            );
        }
        // Otherwise each caller up a chain of helpers would go all the way to the limit again.
        if self.summaries.get(&function).is_some_and(|effects| effects.too_large) {
            return self.exceed_size();
        }
        let (locals, breaks, continues) = Default::default();
        self.flow.frames.push(Frame {
            function,
            call: self.loc,
            body,
            locals,
            breaks,
            continues,
            lambdas: BTreeMap::new(),
            env,
        });
        // No code sees the fields after `drop`, so it may empty them.
        if self.flow.frames.len() == 1 && self.program.function(function).is_drop {
            let receiver = self.concrete(&body.params[0].ty);
            let place = self.behind(&receiver, &args[0])?;
            super::memory::manual::flag_fields(self, &place);
        }
        self.scoped(|this| {
            for (pattern, arg) in body.params.iter().zip(args) {
                this.bind_parameter(pattern, arg)?;
            }
            let entry = this.snapshot();
            this.frame().env.enter(entry);
            this.breakable(body.label, result, |this| {
                this.block_into(&body.block, result, Some(EventKind::Return))
            })
        })?;
        self.flow.frames.pop();
        Ok(())
    }

    fn frame(&mut self) -> &mut Frame<'p> {
        self.flow.frames.last_mut().expect("real code stands in a function")
    }

    fn is_inlining(&self) -> bool {
        self.flow.frames.len() > 1
    }

    /// A type of the body being lowered, in terms of the function being proved.
    fn concrete(&self, ty: &Ty) -> Ty {
        let frame = self.flow.frames.last().expect("real code stands in a function");
        self.program.map_keys().with_key_references(ty.substitute(&frame.env.generics))
    }
}
