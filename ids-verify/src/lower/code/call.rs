//! A call: prove the precondition, forget what the callee may change, assume the postcondition.

use super::Lowerer;
use super::lambda::refuse_lambdas;
use super::lending::Lending;
use crate::ir::EventKind;
use crate::logic::{ClassId, Term};
use crate::lower::builder::Nesting;
use crate::lower::contracts::lost_values;
use crate::lower::contracts::{Activation, Entry};
use crate::lower::machine::mend_due;
use crate::lower::memory::{Base, Val};
use crate::lower::values::Value;
use crate::lower::{Effects, Lowering};
use crate::types::{DropImpl, FnId, Function, Mutability, Ty};
use crate::verdict::Kind;

/// The node types that a callee touches.
struct Reach {
    /// Those that the callee's own proof knows. Its `broken()` ranges over only these.
    own: Vec<ClassId>,
    /// With those of the owners that it is handed.
    all: Vec<ClassId>,
    /// Whether it gets an owner as a value of a type parameter.
    is_handed_owner: bool,
}

impl<'p> Lowerer<'p> {
    pub(super) fn call_contract(
        &mut self,
        callee: FnId,
        generics: &[Ty],
        args: &[Val],
        ghost: Vec<Value>,
    ) -> Lowering<Val> {
        refuse_lambdas(self, generics)?;
        lost_values::hand_over(self, callee, generics, args, None)?;
        let (result, _) = self.apply(callee, generics, args, ghost)?;
        lost_values::hand_over(self, callee, generics, args, Some(&result))?;
        Ok(result)
    }

    pub(super) fn call_ghost(
        &mut self,
        callee: FnId,
        generics: &[Ty],
        args: Vec<Value>,
    ) -> Lowering<Value> {
        let (_, result) = self.apply(callee, generics, &[], args)?;
        Ok(result)
    }

    fn apply(
        &mut self,
        callee: FnId,
        generics: &[Ty],
        args: &[Val],
        ghost: Vec<Value>,
    ) -> Lowering<(Val, Value)> {
        let function = self.program.function(callee);
        let signature = function.signature.as_ref().map_err(Clone::clone)?;
        let (effects, Reach { own, all, is_handed_owner }) =
            self.effects_of_call(callee, generics)?;
        mend_due(self, &all, &function.contract().requires)?;
        self.interfere()?;
        if !function.contract().modifies.is_empty() || has_precondition(function) {
            self.note_write_past_owner();
        }
        let mut lending = Lending::default();
        let mut passed = Vec::new();
        let types: Vec<Ty> =
            signature.params.iter().map(|param| param.ty.substitute(generics)).collect();
        for (index, (ty, arg)) in types.iter().zip(args).enumerate() {
            self.use_references(ty, arg)?;
            let (always, first) = (self.terms.bool(true), lending.copies.len());
            passed.push(self.lend(ty, arg, always, &mut lending)?);
            self.spare_lender(
                &signature.params[index].ty,
                index,
                &effects,
                &mut lending.copies[first..],
            );
            // What the callee never writes keeps its value.
            if matches!(&signature.params[index].ty, Ty::Ref(Mutability::Mutable, to) if !self.program.is_heap_node(to))
                && let (Some(lent), false) = (lending.copies.last_mut(), effects.unknown)
            {
                let paths = effects.lent.iter().filter(|(param, _)| *param == index);
                lent.written = paths.flat_map(|(_, path)| lent.copy.part(path).leaves()).collect();
            }
        }
        // If the callee gets nothing but valid owners, its own proof covers its writes, and they do
        // not count as this function's.
        let is_self_contained = !function.mode().open
            && !function.is_ghost
            && signature.ghost_params.is_empty()
            && !has_precondition(function)
            && !types.iter().any(|ty| self.program.holds_loose_pointer(ty));
        let lent = self.lent_places(&types, args)?;
        let is_safe_call = is_self_contained
            && !function.is_unsafe
            && function.contract().modifies.is_empty()
            && !lent
                .iter()
                .any(|(_, it)| self.is_lent_field(it) && self.program.holds_owner(&it.ty));
        self.pass_borrowers(function, &types, &effects, is_safe_call)?;
        let mut activation = self.activation(callee, generics, &passed, ghost, all)?;
        (activation.is_call, activation.trades_owners) = (true, effects.trades_owners);
        let outer = self.callee_classes.replace(own);
        let entry =
            self.enter(&mut activation, is_handed_owner, |this, claims| this.check(claims, false))?;
        self.check_recursion(callee, &activation, &effects)?;
        self.check_frame(&activation, &entry, &effects);
        self.check_protected(&activation, &entry, &effects)?;
        if effects.runs_foreign_code {
            self.interfere()?;
        }

        let (unwinds, what) =
            (self.unwinding_of(callee, generics, is_handed_owner), format!("`{}`", function.name));
        if !unwinds.after_changes {
            self.may_unwind(unwinds.clone(), &what)?;
        }
        let may_panic = self.panic_exit.is_some();
        let panics = self.call_panics(&function.name, &entry, may_panic);

        // An argument is in use for the whole call.
        self.end_loans_for_call(&effects, &entry.modifies, &lending.nodes);
        let ty = signature.result.substitute(generics);
        let aliases = self.aliases_of_result(&ty, &lent, &effects, &entry, is_safe_call)?;
        self.end_loans_of_results(&effects, aliases.as_ref(), is_safe_call);
        self.clock += 1;
        self.apply_frame(&effects, &entry.modifies, entry.moment.tick);
        for &variable in lending.copies.iter().flat_map(|lent| &lent.written) {
            self.havoc_all(&Val::Leaf(variable));
        }
        self.effects.absorb(&Effects {
            writes_tracked: effects.writes_tracked && !is_self_contained,
            calls_writers: effects.writes_tracked || effects.calls_writers,
            lent: Default::default(),
            lenders: Default::default(),
            lends_tracked: false,
            unknown: false,
            ..effects.clone()
        });
        self.effects.calls.insert(callee);
        if unwinds.after_changes {
            self.may_unwind_after(unwinds.clone(), &what, |this| {
                this.follow_unwinding(&activation, &entry, lending.clone(), unwinds.runs_drops)
            })?;
        }
        if function.mode().may_panic && (panics.is_none() || may_panic) {
            self.follow_panic(&activation, &entry, &lending, panics)?;
        }

        let unaimed = self.result_of_call(&activation, generics, &effects, &ty, &types, args)?;
        let aim = |this: &mut Self, args| match function.is_ghost {
            true => Ok(unaimed.clone()),
            false => this.with_lenders(function, (&signature.result, &unaimed), &types, args),
        };
        let real = aim(self, &passed)?;
        let value = self.view(&ty, &real)?;
        let written: Vec<Term> = lending.copies.iter().flat_map(|it| it.written.clone()).collect();
        self.note_origins((&ty, &real), &written, &types, args)?;
        let exit = self.leave(
            &activation,
            &entry,
            (&ty, Some(&real).filter(|_| !function.is_ghost), &value),
            effects.changes_heap(),
        )?;
        self.callee_classes = outer;
        self.assume_all(&exit.claims);
        self.owe_after_call(&activation, (&entry, &effects), (&ty, &value))?;
        if effects.trades_owners {
            self.expose_lost(&entry.owned, &exit.remaining);
        }
        self.may_be_broken |= exit.may_leave_broken;
        self.event(EventKind::Call { name: function.name.clone(), path: function.path.clone() });
        types.iter().zip(args).try_for_each(|(ty, arg)| self.use_references(ty, arg))?;
        self.take_back(&lending)?;
        if self.program.shows_borrow(&ty) || self.program.may_hide_borrow(&ty) {
            crate::lower::machine::elements::let_go(self, &lent)?;
        }
        if function.foreign.is_some() {
            self.end_foreign_loans(&types, args, &ty)?;
        }
        for lent in lending.copies.iter().filter(|it| !it.written.is_empty()) {
            self.count_replaced_owners(&lent.place.ty, effects.trades_owners);
        }
        if !function.is_ghost {
            self.lose_trace(&function.name, &ty, &unaimed)?;
            self.trace_result(&ty, &unaimed, aliases)?;
        }
        Ok((aim(self, args)?, value))
    }

    /// The callee's effects and node types here.
    fn effects_of_call(&mut self, callee: FnId, generics: &[Ty]) -> Lowering<(Effects, Reach)> {
        self.callees.insert(callee);
        for (drop, _) in
            generics.iter().flat_map(|ty| self.program.drops_in(ty)).collect::<Vec<_>>()
        {
            if let DropImpl::Annotated(drop) = drop {
                self.callees.insert(drop);
            }
        }
        let summary = &self.summary_with_drops(callee, generics)?;
        self.check_type_arguments(callee, generics, summary)?;
        for (key, form) in &summary.borrows {
            super::maps::note_borrowed_form(
                self,
                &key.substitute(generics),
                &form.substitute(generics),
            )?;
        }
        if let Some(ty) = generics
            .iter()
            .find(|ty| self.program.holds_boxed_node(ty, |it| !self.program.is_owner(it)))
        {
            let name = &self.program.function(callee).name;
            return self.unsupported(
                format!(
                    "a type argument of `{name}` is `{}`, which holds boxed nodes",
                    self.show(ty)
                ),
                "write the function for this type, or mark it `#[fwyb(inline)]`",
            );
        }
        let mut effects = summary.instantiate(generics);
        effects.trades_owners |= self.trades_arguments(summary, generics);
        effects.runs_foreign_code |= effects.unknown;
        // Generic code may run any safe function of an owner, and drop it.
        let is_handed_owner =
            generics.iter().any(|ty| self.program.holds_owner(ty) || self.program.needs_drop(ty));
        let own =
            effects.classes.iter().map(|ty| self.class_of(ty)).collect::<Lowering<Vec<_>>>()?;
        let mut classes = own.clone();
        if is_handed_owner {
            self.refuse_shared_nodes(callee, generics, &effects.classes)?;
            generics.iter().try_for_each(|ty| self.storage_for(ty, "generic").map(drop))?;
            classes = self.all_classes();
            effects.classes = self.class_types();
        }
        if effects.unknown || is_handed_owner {
            self.spell_out(&mut effects, &classes);
        }
        Ok((effects, Reach { own, all: classes, is_handed_owner }))
    }

    /// Refuses an owner as a type argument if the callee touches nodes of that owner's types
    /// itself. Its proof assumes that dropping or using a `T` changes none of its nodes.
    fn refuse_shared_nodes(&self, callee: FnId, generics: &[Ty], touched: &[Ty]) -> Lowering<()> {
        let function = self.program.function(callee);
        for (param, ty) in function.scope.generics.iter().zip(generics) {
            if !function.is_ghost
                && self.program.linked_nodes(ty, self.loc)?.iter().any(|it| touched.contains(it))
            {
                return self.unsupported(
                    format!(
                        "`{}` of `{}` is `{}` here, whose nodes that function may also touch",
                        param.name,
                        function.name,
                        self.show(ty)
                    ),
                    "write the function for this type, or mark it `#[fwyb(inline)]`",
                );
            }
        }
        Ok(())
    }

    pub(super) fn check_frame(
        &mut self,
        activation: &Activation,
        entry: &Entry,
        effects: &Effects,
    ) {
        let mut claims = Vec::new();
        for heap in self.heaps() {
            let header = self.classes[heap.class.0 as usize].header;
            if !effects.alters(&heap.ty)
                && (header.is_none() || !effects.allocates.contains(&heap.ty))
            {
                continue;
            }
            for &set in [Some(heap.class), header]
                .iter()
                .flatten()
                .filter_map(|class| entry.modifies.get(class))
            {
                let (node, allowed) = self.for_all_in(set, |this, node| this.is_modifiable(node));
                claims.push(self.modifies_claim(
                    allowed,
                    node,
                    &format!("`{}` may change", activation.function.name),
                ));
            }
        }
        self.check(claims, false);
    }

    fn result_of_call(
        &mut self,
        activation: &Activation,
        generics: &[Ty],
        effects: &Effects,
        ty: &Ty,
        types: &[Ty],
        args: &[Val],
    ) -> Lowering<Val> {
        let name = &activation.function.name;
        if activation.function.is_ghost {
            let (storage, _) = self.ghost_storage(ty, "result")?;
            self.havoc_all(&storage);
            return Ok(storage);
        }
        let lends_data = |ty: &Ty| matches!(ty, Ty::Ref(Mutability::Mutable, target) if !self.program.is_heap_node(target));
        let is_no_pointer = |ty: &Ty| self.program.pointee(ty).is_none();
        let cannot_be_held = |ty: &Ty| match ty {
            Ty::Ref(_, to) => {
                self.program.holds_owner(to)
                    || self.program.holds(to, is_no_pointer, lends_data)
                    || lends_data(ty) && self.program.reaches_structure(to)
            }
            _ => false,
        };
        let is_borrower =
            |ty: &Ty| self.program.lender(ty).is_some() && self.program.has_only_lenders(ty);
        if self.program.holds(ty, |ty| is_no_pointer(ty) && !is_borrower(ty), cannot_be_held) {
            return self.unsupported(
                format!(
                    "`{name}` returns a `{}`, and its contract cannot say where that leads",
                    self.show(ty)
                ),
                format!("mark `{name}` `#[fwyb(inline)]`"),
            );
        }
        let lent = self.lent_places(types, args)?;
        if self.may_hide_loan(&lent, ty) {
            return self.unsupported(
                format!(
                    "`{name}` may keep a reference into a node in a type without `#[intrinsic]`"
                ),
                "pass it a copy, or put `#[intrinsic]` on that type",
            );
        }
        let program = self.program;
        if effects.lends_references || effects.unknown {
            self.confirm_no_escape(types, args)?;
        }
        let is_generic = generics.iter().any(|ty| program.holds_owner(ty));
        if is_generic && (effects.calls_unannotated || effects.unknown) {
            self.note_lent_owners(types, args, ty, Mutability::Mutable)?;
        } else if effects.lends_owners {
            // The callee's own proof shows that no `&mut` is kept.
            self.note_lent_owners(types, args, ty, Mutability::Shared)?;
        }
        let sees_nodes = !activation.classes.is_empty()
            || lent.iter().any(|(_, place)| place.targets.iter().any(|(_, to)| to.loan.is_some()));
        let function = activation.function;
        let (first_slot, returns_slots) = (self.slot_count(), self.returns_slots(function));
        let is_in_heap = |ty: &Ty| program.is_heap_node(ty) || returns_slots && program.is_slot(ty);
        let result = self.arbitrary_with(ty, "result", false, &is_in_heap)?;
        if sees_nodes {
            self.lend_result(ty, &result)?;
        }
        // A safe callee has proved that its result lasts no longer than the borrows of its owners.
        let gets_loan =
            lent.iter().any(|(_, place)| place.targets.iter().any(|(_, to)| to.loan.is_some()));
        if !function.is_unsafe
            && !gets_loan
            && !has_precondition(function)
            && !types.iter().any(|ty| program.holds_loose_pointer(ty))
        {
            let slots = first_slot..self.slot_count();
            self.borrow_checked.extend(slots.clone());
            let gets_owner = |ty: &Ty| {
                program.holds(ty, |it| !matches!(it, Ty::Ref(..)), |it| program.is_owner(it))
            };
            if effects.may_disown() || types.iter().any(gets_owner) {
                self.ownerless.extend(slots);
            }
        }
        for (_, place) in
            self.lent_places(std::slice::from_ref(ty), std::slice::from_ref(&result))?
        {
            // A reference to a whole node is checked where it is used.
            if place.targets.iter().all(|(_, to)| !matches!(to.base, Base::Node(_))) {
                self.require_unexposed(&place);
            }
        }
        if program.holds_owner(ty) {
            self.count_owners(ty);
        }
        Ok(result)
    }

    /// A measure falls at every call within a cycle.
    fn check_recursion(
        &mut self,
        callee: FnId,
        activation: &Activation<'p>,
        effects: &Effects,
    ) -> Lowering<()> {
        let Some(caller) =
            self.function.filter(|&caller| caller == callee || effects.calls.contains(&caller))
        else {
            return Ok(());
        };
        let (caller, name) = (self.program.function(caller), &activation.function.name);
        match (self.entry_measure.clone(), &activation.function.contract().decreases) {
            (None, _) if !caller.is_ghost => {}
            (Some(before), Some(measure)) => {
                let after = self.measure(measure, &activation.env, false)?;
                self.require_decrease(
                    &before,
                    &after,
                    measure,
                    &format!("at this call of `{name}`"),
                )?;
            }
            (measure, _) => {
                let lacking = if measure.is_none() { &caller.name } else { name };
                let never = self.terms.bool(false);
                self.require(
                    Kind::Termination,
                    never,
                    format!("this call is in a cycle, and `{lacking}` has no `#[decreases]`"),
                );
            }
        }
        Ok(())
    }
}

/// A function with a precondition may reach nodes that its owners do not own, as in
/// `requires(live(self.other))`.
fn has_precondition(function: &Function) -> bool {
    !function.is_ghost && !function.contract().requires.is_empty()
}
