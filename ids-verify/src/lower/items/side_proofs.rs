//! The proofs about unwinding and about leaks, whose failures are warnings.
//!
//! Each lowers the function again, with more in it, and keeps only the checks of its own. So it
//! rests on the function's own proof, and cannot change that proof's outcome or cost.

use std::collections::BTreeSet;
use std::rc::Rc;

use super::ItemLowerer;
use crate::ir::Procedure;
use crate::logic::{Term, VarId};
use crate::lower::boundary::EntryNeeds;
use crate::lower::builder::Nesting;
use crate::lower::code::Unwinding;
use crate::lower::contracts::{Activation, Entry, Leaks, Outside, lost_values};
use crate::lower::{Context, Lowering, UnwindSummaries, Unwinds};
use crate::types::{FnId, Mutability};

/// How a function may unwind, and what must be proved of that, if anything. With `needs`, it is
/// lowered as safe code may call it.
pub fn lower_unwinding(
    context: Context,
    summaries: &UnwindSummaries,
    id: FnId,
    needs: Option<&EntryNeeds>,
) -> Lowering<(Unwinds, Option<Procedure>)> {
    let function = context.program.function(id);
    if context.program.map_keys().is_forwarder(id) {
        return Ok((Unwinds::ALWAYS, None));
    }
    let outside = needs.map(|it| it.outside.clone()).unwrap_or_default();
    let mut lowerer = ItemLowerer::new(context, &function.scope, function.loc, outside);
    lowerer.unwinding = Some(Unwinding::new(summaries));
    lowerer.whole_function(id)?;
    let unwinding = lowerer.unwinding.take().expect("it was set above");
    let visible = lowerer.visible_state(&unwinding.function.expect("it has been entered").0)?;
    let mut procedure = lowerer.side_procedure()?;

    // Where nothing has changed since the entry, the owners are as valid as they were then.
    let all: BTreeSet<_> = unwinding.points.iter().map(|point| point.label).collect();
    let reached = procedure.reachable(&all, &visible);
    let (mut unwinds, mut checked) = (Unwinds::default(), BTreeSet::new());
    for point in &unwinding.points {
        let Some(&has_changed) = reached.get(&point.label) else { continue };
        unwinds.absorb(&point.cause);
        if has_changed || point.cause.after_changes {
            unwinds.after_changes = true;
            checked.insert(point.label);
        }
    }
    procedure.slice(&checked, &(&all - &checked));
    Ok((unwinds, (!checked.is_empty()).then_some(procedure)))
}

/// What shows that a function loses no node, if it answers for its nodes.
pub fn lower_leaks(context: Context, id: FnId) -> Lowering<Option<Procedure>> {
    let function = context.program.function(id);
    if !Leaks::applies_to(context.program, function) && !context.program.may_lose_values(id) {
        return Ok(None);
    }
    let mut lowerer = ItemLowerer::new(context, &function.scope, function.loc, Outside::new());
    lowerer.leaks = Some(Leaks::default());
    lowerer.whole_function(id)?;
    let checks = lowerer.leaks.take().unwrap_or_default().checks;
    let mut procedure = lowerer.side_procedure()?;
    procedure.slice(&checks, &BTreeSet::new());
    Ok(Some(procedure))
}

impl<'p> ItemLowerer<'p> {
    /// To be called once the function has been entered.
    pub(super) fn begin_side_proof(
        &mut self,
        activation: &Activation<'p>,
        entry: &Entry,
    ) -> Lowering<()> {
        if let Some(unwinding) = &mut self.unwinding {
            unwinding.function = Some(Rc::new((activation.clone(), entry.clone())));
        }
        if self.leaks.is_none() {
            return Ok(());
        }
        if Leaks::applies_to(self.program, activation.function) {
            self.owe_on_entry(entry);
        }
        lost_values::on_entry(self, activation)
    }

    fn whole_function(&mut self, id: FnId) -> Lowering<()> {
        self.function = Some(id);
        let function = self.program.function(id);
        let (body, _) = self.capture(|this| this.function(id, function))?;
        // A temporary that a path never makes holds nothing.
        let empty = self.terms.bool(false);
        for flag in self.move_flags.clone().into_values() {
            self.set(flag, empty);
        }
        self.splice(body);
        Ok(())
    }

    fn side_procedure(self) -> Lowering<Procedure> {
        if self.all_classes().len() != self.classes_on_entry {
            return self.unsupported("this path meets a new node type", "name it in the signature");
        }
        self.finish(Ok(()), None).procedure
    }

    /// The variables that the caller can see: the heap, and what it lends mutably.
    fn visible_state(&mut self, activation: &Activation) -> Lowering<BTreeSet<VarId>> {
        let mut all: Vec<Term> = self.heaps().iter().flat_map(|heap| heap.variables()).collect();
        let (types, args): (Vec<_>, Vec<_>) =
            activation.params.iter().map(|(_, ty, arg)| (ty.clone(), arg.clone())).unzip();
        for (mutability, place) in self.lent_places(&types, &args)? {
            if mutability == Mutability::Mutable {
                all.extend(self.peek(&place)?.leaves());
            }
        }
        Ok(all.into_iter().filter_map(|term| self.as_variable(term)).collect())
    }
}
