//! Proving one function against its contract.

use std::mem;

use super::ItemLowerer;
use crate::ir::{EventKind, Stmt};
use crate::lower::boundary::EntryNeeds;
use crate::lower::builder::Nesting;
use crate::lower::code::SlotIterators;
use crate::lower::contracts::{Activation, Entry, Outside};
use crate::lower::machine::{Storage, begin_mending, mend_due};
use crate::lower::memory::Val;
use crate::lower::values::Value;
use crate::lower::{Context, Effects, Lowered, Lowering};
use crate::types::slot_iterators::lends_slots;
use crate::types::{FnId, Function, Mutability, Program, Role, Ty};
use crate::verdict::{Premise, PremiseKind};

/// Lowers a function. The result counts only if the summaries, its own included, held all that
/// it and its callees do.
pub fn lower_function(context: Context, id: FnId) -> Lowered {
    lower_with(context, id, Outside::new())
}

/// Lowers a function as safe code may call it.
pub fn lower_entry(context: Context, id: FnId, needs: &EntryNeeds) -> Lowered {
    lower_with(context, id, needs.outside.clone())
}

fn lower_with(context: Context, id: FnId, outside: Outside) -> Lowered {
    let function = context.program.function(id);
    let mut lowerer = ItemLowerer::new(context, &function.scope, function.loc, outside);
    lowerer.function = Some(id);
    let outcome = lowerer.function(id, function);
    let mode = function.mode();
    lowerer.effects.unknown |= outcome.is_err() || mode.trusted;
    lowerer.effects.too_large = outcome.is_err() && lowerer.check_size().is_err();
    let writes = lowerer.effects.writes_tracked
        || lowerer.effects.calls_writers
        || lowerer.effects.unknown && !lowerer.all_classes().is_empty();
    let params =
        function.signature.as_ref().map(|signature| &signature.params[..]).unwrap_or_default();
    // A write behind a `&mut` in an owner is tracked too, and its place does not show that.
    let writes = writes || params.iter().any(|it| context.program.lends_through_owner(&it.ty));
    let exposure = match outcome.as_ref().ok().copied().flatten() {
        _ if function.is_unsafe || function.is_ghost => None,
        Some(Exposure::Lends) => Some("returns `&mut` to tracked data"),
        _ if params.iter().any(|param| lowerer.program.holds_bare_arena(&param.ty)) => {
            Some("takes an arena that no owner guards")
        }
        _ if !writes => None,
        _ if mode.inline => Some("is `inline` and writes tracked data"),
        _ if mode.open => Some("is `open` and writes tracked data"),
        Some(Exposure::LeavesBroken) => Some("may leave nodes broken"),
        None => None,
    };
    lowerer.finish(outcome.map(drop), exposure)
}

#[derive(Clone, Copy)]
pub(super) enum Exposure {
    Lends,
    LeavesBroken,
}

impl<'p> ItemLowerer<'p> {
    pub(super) fn function(
        &mut self,
        id: FnId,
        function: &'p Function,
    ) -> Lowering<Option<Exposure>> {
        if self.program.map_keys().is_forwarder(id) {
            return Ok(None);
        }
        crate::lower::memory::node_maps::check_signature(self, function)?;
        let mut activation = self.start(id, function)?;
        let entry = self.enter(&mut activation, false, |this, claims| this.assume_all(&claims))?;
        let message = "no input satisfies this function's precondition".to_owned();
        let requires = function.contract().requires.first();
        self.emit(Stmt::Reachable { loc: requires.map_or(function.loc, |it| it.loc), message });
        self.event(EventKind::Entry);
        self.frame_condition = entry.modifies.clone();
        self.may_be_broken = entry.allows_broken();
        if let Some(measure) = &function.contract().decreases {
            self.entry_measure = Some(self.measure(measure, &activation.env, true)?);
        }
        if self.summaries.get(&id).is_some_and(|summary| summary.is_mended) {
            begin_mending(self);
        }
        self.note_open_doors(&activation);
        self.begin_side_proof(&activation, &entry)?;
        self.expose_on_entry(id, &activation, &entry)?;
        self.enter_borrowers(&activation)?;
        let exposure = match function.mode() {
            mode if mode.trusted => self.trusted(&activation, &entry),
            mode if mode.may_panic => self.run_or_panic(id, &activation, &entry),
            _ => self.run(id, &activation, &entry),
        };
        self.note_hidden_owners(&activation);
        SlotIterators(self).refuse_lost_writes()?;
        exposure
    }

    fn run_or_panic(
        &mut self,
        id: FnId,
        activation: &Activation<'p>,
        entry: &Entry,
    ) -> Lowering<Option<Exposure>> {
        let mut exposure = None;
        self.block_with_exit(|this, panic| {
            this.panic_exit = Some(panic);
            exposure = this.run(id, activation, entry)?;
            this.end_path();
            Ok(())
        })?;
        mend_due(self, &activation.classes, &[])?;
        self.check_still_lent(activation)?;
        let mut claims = self.panic_claims(activation, entry)?;
        claims.extend(self.exact_panic_claims(entry, true));
        self.check(claims, false);
        Ok(exposure)
    }

    /// An arbitrary heap and arbitrary arguments.
    fn start(&mut self, id: FnId, function: &'p Function) -> Lowering<Activation<'p>> {
        let signature = function.signature.as_ref().map_err(Clone::clone)?;
        let known = self.summaries.get(&id).map(|effects| &effects.classes[..]).unwrap_or_default();
        let types = signature.params.iter().chain(&signature.ghost_params).map(|param| &param.ty);
        for ty in types.chain([&signature.result]) {
            self.discover(ty)?;
        }
        known.iter().try_for_each(|ty| self.class_of(ty).map(drop))?;
        self.havoc_heaps();
        self.classes_on_entry = self.all_classes().len();

        let (program, outside) = (self.program, self.nodes_outside_heap().clone());
        let is_in_heap = |ty: &Ty| {
            program.is_heap_node(ty) && !matches!(ty, Ty::Adt(id, _) if outside.contains_key(id))
        };
        let (mut args, mut ghost) = (Vec::new(), Vec::new());
        for param in signature.params.iter().filter(|_| !function.is_ghost) {
            let name = param.name.as_deref().unwrap_or("_");
            let arg = self.located(param.loc, |this| {
                this.arbitrary_with(&param.ty, name, true, &is_in_heap)
            })?;
            self.count_owners(&param.ty);
            self.note_mutable_parameter(&param.ty);
            self.assume_unlinked(&param.ty, &arg)?;
            let value = self.view(&param.ty, &arg)?;
            self.show_argument(name, &value);
            for (_, _, place) in self.references_in(&param.ty, &arg)? {
                self.parameter_loans.extend(
                    place.targets.iter().filter_map(|(_, to)| Some(to.loan.as_ref()?.valid)),
                );
            }
            args.push(arg);
        }
        for param in self.ghost_params_of(id)? {
            let name = param.name.as_deref().unwrap_or("_");
            let (storage, value) =
                self.located(param.loc, |this| this.ghost_storage(&param.ty, name))?;
            self.havoc_all(&storage);
            self.show_argument(name, &value);
            ghost.push(value.map(&mut |term| term));
        }
        let generics: Vec<Ty> = (0..function.scope.generics.len() as u32).map(Ty::Param).collect();
        let classes = self.all_classes();
        self.activation(id, &generics, &args, ghost, classes)
    }

    /// Registers the node types that a value of this type leads to.
    fn discover(&mut self, ty: &Ty) -> Lowering<()> {
        self.ghost_storage(ty, "unused").map(drop)
    }

    fn show_argument(&mut self, name: &str, value: &Value) {
        if let Some(Value::Term(node)) = self.as_link(value) {
            self.name_node(node, |_| name.to_owned());
        }
        let shown = self.shown_by_field(name, value);
        self.view.arguments.extend(shown);
    }

    fn run(
        &mut self,
        id: FnId,
        activation: &Activation<'p>,
        entry: &Entry,
    ) -> Lowering<Option<Exposure>> {
        let function = activation.function;
        let ty = &function.signature.as_ref().map_err(Clone::clone)?.result;
        let (real, value) = if let Some(body) = function.ghost_body() {
            let (_, value) = self.ghost_storage(ty, "result")?;
            self.ghost_body(body, &value, &activation.env)?;
            (None, value)
        } else {
            let result = self.storage_for(ty, "result")?;
            let generics = activation.env.generics.clone();
            let ghost = activation.ghosts.iter().map(|(_, _, value)| value.clone()).collect();
            let env = self.ghost_parameters(id, &generics, ghost)?;
            let args: Vec<Val> = activation.params.iter().map(|(_, _, arg)| arg.clone()).collect();
            let (body, ()) = self.capture(|this| {
                this.body(id, env, &args, &result)?;
                let lent =
                    this.lent_places(std::slice::from_ref(ty), std::slice::from_ref(&result))?;
                crate::lower::machine::elements::let_go(this, &lent)
            })?;
            self.note_lent_writes(activation, &body)?;
            self.splice(body);
            if *ty != Ty::UNIT {
                self.show_local("result", ty, &result);
            }
            self.interfere()?;
            let seen = match self.refers_to_slots(ty) && !self.returns_slots(function) {
                true => self.with_copied_referents(ty, &result)?,
                false => result.clone(),
            };
            (Some(result), self.view(ty, &seen)?)
        };
        mend_due(self, &activation.classes, &[])?;
        let lends =
            real.as_ref().map(|real| self.finish_references(activation, ty, real)).transpose()?;
        if function.mode().inline {
            // Refuses a reference to a node that is not in the heap.
            real.iter().try_for_each(|real| self.pointer_claims(ty, real, true, "").map(drop))?;
            return Ok((lends == Some(true)).then_some(Exposure::Lends));
        }
        let changes_heap = self.effects.changes_heap();
        let mut exit = self.leave(activation, entry, (ty, real.as_ref(), &value), changes_heap)?;
        exit.claims.extend(self.exact_panic_claims(entry, false));
        let claims = mem::take(&mut exit.claims);
        self.check_leaks(activation, (ty, &value), real.as_ref(), &claims)?;
        self.check(claims, false);
        Ok(match (lends, exit.may_leave_broken) {
            (Some(true), _) => Some(Exposure::Lends),
            (_, leaves_broken) => leaves_broken.then_some(Exposure::LeavesBroken),
        })
    }

    fn note_lent_writes(&mut self, activation: &Activation, body: &[Stmt]) -> Lowering<()> {
        let assigned = self.assigned_in(body);
        for (index, (_, ty, arg)) in activation.params.iter().enumerate() {
            if matches!(ty, Ty::Ref(Mutability::Mutable, target) if !self.program.is_heap_node(target))
            {
                let place = self.behind(ty, arg)?;
                let paths = self.peek(&place)?.paths(&|leaf| assigned.contains(&leaf));
                self.effects.lent.extend(paths.into_iter().map(|path| (index, path)));
            }
            for borrower in self.borrowers_in(ty, arg)? {
                let paths = self.peek(&borrower.lender)?.paths(&|leaf| assigned.contains(&leaf));
                self.effects.lenders.extend(paths.into_iter().map(|path| (index, path)));
            }
        }
        Ok(())
    }

    /// Checks that the parameters' and the result's references are still good, and says whether
    /// the result lends tracked data mutably.
    fn finish_references(
        &mut self,
        activation: &Activation<'p>,
        ty: &Ty,
        result: &Val,
    ) -> Lowering<bool> {
        for (_, ty, arg) in &activation.params {
            for (present, _, place) in self.references_in(ty, arg)? {
                let loans = place.targets.iter().filter_map(|(_, to)| to.loan.as_ref());
                self.when(present, |this| {
                    loans.for_each(|loan| this.require_loan(loan));
                    Ok(())
                })?;
            }
        }
        Storage(self).require_referents(ty, result)?;
        let (mut lends, mut lends_node) = (lends_slots(self.program, ty), false);
        for (_, mutability, place) in self.references_in(ty, result)? {
            lends |=
                mutability == Mutability::Mutable && place.targets.iter().any(|(_, to)| to.tracked);
            lends_node |= mutability == Mutability::Mutable
                && place.targets.iter().any(|(_, to)| to.loan.is_some());
        }
        self.use_references(ty, result)?;
        let keeps_lender = self.leave_borrowers(activation, ty, result)?;
        self.check_lifetimes(activation, ty, result)?;
        let params = activation.params.iter().map(|(_, ty, _)| ty);
        let is_lender = |it: &Ty| matches!(it, Ty::Ref(Mutability::Mutable, _));
        let lent = params.filter(|ty| self.program.holds(ty, |_| true, is_lender));
        self.refuse_covariant_writes(lends_node, lent.chain([ty]))?;
        self.refuse_writes_past_lent_owner(lends_node || keeps_lender)?;
        self.effects.lends_tracked |= lends;
        Ok(lends)
    }

    /// Nothing is proved of a trusted function, but its contract must be one that can be met.
    fn trusted(
        &mut self,
        activation: &Activation<'p>,
        entry: &Entry,
    ) -> Lowering<Option<Exposure>> {
        let function = activation.function;
        self.premises.push((PremiseKind::Trusted, String::new(), function.loc));
        let mut effects = Effects::default();
        let classes = self.all_classes();
        self.spell_out(&mut effects, &classes);
        self.clock += 1;
        self.apply_frame(&effects, &entry.modifies, 0);
        for (_, ty, arg) in &activation.params {
            for (_, mutability, place) in self.references_in(ty, arg)? {
                if mutability == Mutability::Mutable && !self.program.is_heap_node(&place.ty) {
                    let storage = self.peek(&place)?;
                    self.havoc_all(&storage);
                }
            }
        }
        let ty = &function.signature.as_ref().map_err(Clone::clone)?.result;
        let (real, value) = if function.is_ghost {
            let (storage, value) = self.ghost_storage(ty, "result")?;
            self.havoc_all(&storage);
            (None, value)
        } else {
            let result = self.arbitrary(ty, "result", true)?;
            let value = self.view(ty, &result)?;
            (Some(result), value)
        };
        let exit = self.leave(activation, entry, (ty, real.as_ref(), &value), true)?;
        self.assume_all(&exit.claims);
        let ensures = function.contract().ensures.first();
        if *ty != Ty::Never {
            let message = "no outcome satisfies this trusted function's postcondition".to_owned();
            self.emit(Stmt::Reachable { loc: ensures.map_or(function.loc, |it| it.loc), message });
        }
        let lends = |ty: &Ty| matches!(ty, Ty::Ref(Mutability::Mutable, to) if self.program.has_role(to, Role::Node) || matches!(**to, Ty::Arena(_)));
        Ok(match self.program.holds(ty, |_| true, lends) || lends_slots(self.program, ty) {
            true => Some(Exposure::Lends),
            false => exit.may_leave_broken.then_some(Exposure::LeavesBroken),
        })
    }

    /// Lists the function as a door if it gets both a pointer to a node and a value that may hide
    /// the node's owner, as `fn f<T>(p: *mut Node, t: T)` does. Dropping `t` could then free `*p`,
    /// though the proof assumes that it changes no node.
    fn note_hidden_owners(&mut self, activation: &Activation) {
        let params = &activation.params;
        if !params.iter().any(|(_, ty, _)| self.program.holds_loose_pointer(ty)) {
            return;
        }
        for (name, ty, _) in params {
            if self.program.may_hide_owner(ty, &self.class_types()) {
                let text = format!("takes it that `{name}` hides no owner of the nodes it touches");
                self.premises.push((PremiseKind::Door, text, activation.function.loc));
            }
        }
        // Only an unannotated caller can have a pointer into an owner that is out of sight.
        let any = |test: fn(&Program, &Ty) -> bool| {
            params.iter().any(|(_, ty, _)| test(self.program, ty))
        };
        let runs_other_code = self.effects.calls_unannotated || any(Program::holds_hasher);
        let is_open = activation.function.is_public
            && runs_other_code
            && !any(Program::holds_owner)
            && any(Program::may_point_into_owner);
        if is_open || any(Program::contents_may_own) {
            let text = "takes it that the unannotated code it runs reaches no owner of its nodes";
            self.premises.push((PremiseKind::Door, text.to_owned(), activation.function.loc));
        }
    }

    /// Lists what a safe function asks of callers that are not verified.
    fn note_open_doors(&mut self, activation: &Activation) {
        let function = activation.function;
        if function.is_unsafe || function.is_ghost {
            return;
        }
        let contract = function.contract();
        let mut asked: Vec<String> =
            contract.requires.iter().map(|clause| self.sources.text(clause.loc)).collect();
        let pointers =
            activation.params.iter().filter(|(_, ty, _)| self.program.holds_raw_pointer(ty));
        asked.extend(pointers.map(|(name, ..)| format!("`{name}` is not dangling")));
        if !asked.is_empty() {
            self.premises.push((PremiseKind::SafeRequires, asked.join(" && "), function.loc));
        }
        for clause in &contract.modifies {
            let text = Premise::of_modifies(&self.sources.text(clause.loc));
            self.premises.push((PremiseKind::Door, text, function.loc));
        }
    }
}
