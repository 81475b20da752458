//! What real code means: evaluation order, control flow, moves, drops and machine arithmetic.
//!
//! Evaluating an expression emits its effects and gives a value that later effects cannot change.

mod arithmetic;
mod builtin;
mod collections;
mod control;
mod drops;
mod expr;
mod pattern;
mod unknown;

use std::collections::{BTreeMap, BTreeSet};

use super::memory::{Place, Val};
use super::spec::Env;
use super::{Lowerer, Lowering};
use crate::ir::{EventKind, Label};
use crate::logic::Term;
use crate::source::Loc;
use crate::types::tree::{Body, LabelId, LocalId};
use crate::types::{FnId, Program, Ty};

/// How deep `#[fwyb(inline)]` functions may call each other.
const MAX_INLINING: usize = 32;

#[derive(Default)]
pub(super) struct Flow<'p> {
    /// The function being proved, then those being inlined into it.
    frames: Vec<Frame<'p>>,
    /// For each open scope, what it drops at its end.
    scopes: Vec<Vec<drops::Pending>>,
    /// How many loops are open.
    pub loops: usize,
    /// For the innermost guard: how many scopes enclose it, and the blocks that drop variables on
    /// a way out of it.
    guard: Option<(usize, BTreeSet<Label>)>,
    /// The loans that have been checked since the innermost loop began.
    pub loans_in_use: BTreeSet<Term>,
    /// The statement at hand of the function being proved, and whether it is a block's value.
    pub statement: Option<(Loc, bool)>,
    /// The last token of the last of its statements that has been lowered.
    finished: u32,
}

/// One function's body, being lowered.
struct Frame<'p> {
    function: FnId,
    /// Where it is called, if it is being inlined.
    call: Loc,
    body: &'p Body,
    locals: BTreeMap<LocalId, Place>,
    breaks: BTreeMap<LabelId, Jump>,
    continues: BTreeMap<LabelId, Jump>,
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
    /// The function whose body is at hand, and the calls that inline it or its callers with a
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
            self.emitted += super::emit::MAX_STATEMENTS + 1;
            return self.check_size();
        }
        let (locals, breaks, continues) = Default::default();
        self.flow.frames.push(Frame {
            function,
            call: self.loc,
            body,
            locals,
            breaks,
            continues,
            env,
        });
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

    /// A type of the body at hand, in terms of the function being proved.
    fn concrete(&self, ty: &Ty) -> Ty {
        let frame = self.flow.frames.last().expect("real code stands in a function");
        ty.substitute(&frame.env.generics)
    }

    /// Runs `lower` with another construct at hand.
    pub(super) fn located<T>(&mut self, loc: Loc, lower: impl FnOnce(&mut Self) -> T) -> T {
        let outer = std::mem::replace(&mut self.loc, loc);
        let result = lower(self);
        self.loc = outer;
        result
    }
}
