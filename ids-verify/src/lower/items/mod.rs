//! The proof of one item, from its arbitrary start to the finished procedure.

mod definition;
mod function;
mod side_proofs;

pub use definition::{
    Candidate, clause_errors, impact_candidates, lower_closure, lower_impact, lower_type,
};
pub use function::{lower_entry, lower_function};
pub use side_proofs::{lower_leaks, lower_unwinding};

use std::mem;

use super::boundary::Boundary;
use super::code::Lowerer;
use super::contracts::{Contracts, Outside};
use super::machine::Machine;
use super::spec::{Evaluator, boxed};
use super::{Context, Lowered, Lowering};
use crate::source::Loc;
use crate::types::Scope;

/// Lowers one function, node type or owner type.
struct ItemLowerer<'p> {
    lowerer: Lowerer<'p>,
    /// How many node types the entry of the function speaks of.
    classes_on_entry: usize,
}

embeds!(ItemLowerer, lowerer: Lowerer);

impl<'p> ItemLowerer<'p> {
    fn new(context: Context<'p>, scope: &'p Scope, loc: Loc, outside: Outside) -> Self {
        let machine = Machine::new(Evaluator::new(context, scope, loc));
        let boundary = Boundary::new(Contracts::new(machine, outside), context.summaries);
        ItemLowerer { lowerer: Lowerer::new(boundary), classes_on_entry: 0 }
    }

    fn finish(mut self, outcome: Lowering<()>, exposure: Option<&'static str>) -> Lowered {
        let outcome =
            outcome.and_then(|()| self.describe_classes()).and_then(|()| boxed::finish(&mut self));
        self.view.extent = self.function.map(|id| self.program.function(id).extent);
        let may_link_owners = self.may_link_owners();
        let mut effects = mem::take(&mut self.effects);
        effects.classes = self.class_types();
        effects.types = mem::take(&mut self.types_seen);
        Lowered {
            procedure: outcome.map(|()| self.take_procedure()),
            is_settled: effects.classes.len() == self.classes_on_entry,
            effects,
            callees: mem::take(&mut self.callees),
            premises: mem::take(&mut self.premises),
            brief_calls: self.take_brief_calls(),
            exposure,
            may_link_owners,
            may_need_mending: self.mending.may_help(),
            fixes: self.mending.lines(),
        }
    }
}
