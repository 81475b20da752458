//! What specifications mean.
//!
//! They are typed as they are evaluated, at the type arguments of each use. The
//! parameters and the result of a contract have a form that the signature alone fixes, so a contract
//! has the same types in the callee and in each caller.
//! Evaluation gives a total term, and collects beside it the conditions under which each of its
//! reads is safe.

pub(super) mod arrays;
mod binding;
pub(super) mod boxed;
mod broken;
mod calls;
mod claims;
mod cursors;
mod env;
mod expr;
mod fields;
mod init;
mod lent;
mod links;
mod methods;
pub(super) mod node_maps;
mod operators;
mod owners;
mod pattern;
mod safety;
mod sequences;
mod shapes;
mod shown;
mod tables;
mod uninterpreted;

pub(super) use broken::{Bound, Group, Selection};
pub(super) use claims::conjuncts;
pub(super) use env::{Content, Env, Lifetime};
pub(super) use owners::{Nodes, Owner};
pub(super) use safety::Safety;

use std::collections::BTreeMap;
use std::rc::Rc;

use super::builder::Builder;
use super::memory::Memory;
use super::values::Values;
use super::{Context, Lowering};
use crate::ir::Shown;
use crate::logic::{ClassId, Term};
use crate::source::Loc;
use crate::types::Scope;
use crate::verdict::Refusal;

/// Evaluates specifications. It changes no variable of the program.
pub(super) struct Evaluator<'p> {
    values: Values<'p>,
    /// What must hold for the reads so far to be safe.
    safety: Vec<Term>,
    /// The binder level whose subexpressions are recorded for counterexamples, and those so far.
    parts: Option<(u32, Vec<(String, Shown)>)>,
    /// While a callee's contract is being evaluated: the node types that the callee touches.
    pub callee_classes: Option<Vec<ClassId>>,
    /// The bounds on broken sets that have been evaluated.
    bounds: Vec<Bound>,
    /// The local condition of a node term, at a binder level.
    conditions: BTreeMap<(ClassId, Term, u32), Rc<[broken::Condition]>>,
    /// The user's variables, for counterexamples.
    locals: Vec<shown::ShownLocal>,
    boxed: boxed::Functions,
}

embeds!(Evaluator, values: Values);

impl<'p> Evaluator<'p> {
    pub fn new(context: Context<'p>, scope: &'p Scope, loc: Loc) -> Self {
        let builder = Builder::new(context.program, context.sources, scope, loc);
        Evaluator::over(Memory::new(builder, context.shared, links::arguments()))
    }

    fn over(memory: Memory<'p>) -> Self {
        let (safety, parts, callee_classes, bounds, conditions, locals) = Default::default();
        let values = Values::new(memory);
        Evaluator {
            values,
            safety,
            parts,
            callee_classes,
            bounds,
            conditions,
            locals,
            boxed: Default::default(),
        }
    }

    /// Runs `evaluate` on the definition at `loc`, which must not be in use already.
    fn expand<T>(
        &mut self,
        loc: Loc,
        evaluate: impl FnOnce(&mut Self) -> Lowering<T>,
    ) -> Lowering<T> {
        self.begin_expansion(loc)?;
        let parts = self.parts.take();
        let result = evaluate(self);
        self.parts = parts;
        self.end_expansion();
        result
    }
}

/// A mistake in a specification.
pub(super) fn mistake<T>(
    at: Loc,
    message: impl Into<String>,
    help: impl Into<String>,
) -> Lowering<T> {
    Err(Refusal::annotation(at, message, help))
}
