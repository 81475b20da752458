//! A `&mut` that a callee returns: which calls give one that can be used, and where it may lead.

use std::collections::BTreeSet;

use super::Lowerer;
use crate::logic::Term;
use crate::lower::contracts::Entry;
use crate::lower::effects::Column;
use crate::lower::memory::{Aliases, Place, Val, boxes};
use crate::lower::{Effects, Lowering};
use crate::types::{Field, Mutability, Program, Role, Ty};

impl Lowerer<'_> {
    /// `None` if a result of this type has no `&mut`, or one that must not be used. `lent` is all
    /// that the arguments refer to.
    pub(super) fn aliases_of_result(
        &mut self,
        result: &Ty,
        lent: &[(Mutability, Place)],
        effects: &Effects,
        entry: &Entry,
        is_safe_call: bool,
    ) -> Lowering<Option<Aliases>> {
        let (program, mut targets) = (self.program, Vec::new());
        let is_unmodelled = |ty: &Ty| {
            program.reaches_structure(ty)
                || program.needs_drop(ty)
                || crate::types::has_any_reference(program, ty)
                || program.holds_hasher(ty)
        };
        add_targets(program, result, &mut targets);
        // A reference that unannotated code gives could lead anywhere.
        let may_lend_tracked = effects.lends_tracked || effects.unknown || effects.lends_references;
        let is_borrow_checked = is_safe_call
            && lent.iter().all(|(_, place)| place.targets.iter().all(|(_, to)| to.loan.is_none()));
        if targets.is_empty()
            || targets.iter().any(is_unmodelled)
            || may_lend_tracked
            || !is_borrow_checked
        {
            return Ok(None);
        }

        let mut variables = Vec::new();
        for (_, place) in lent.iter().filter(|(mutability, _)| *mutability == Mutability::Mutable) {
            // A write to a payload there would change the tree that a tracked field holds.
            if program.holds_owner(&place.ty) && program.holds_boxed_node(&place.ty, |_| true) {
                return Ok(None);
            }
            let (content, count) = (self.peek(place)?, variables.len());
            self.add_untracked(&place.ty, &content, &targets, &mut variables);
            let is_known =
                place.as_variable().is_some_and(|(slot, _)| self.aliases_of(slot).is_none());
            let is_tracked =
                place.targets.iter().any(|(_, to)| to.tracked || boxes::is_inside(self, to));
            if variables.len() > count && (is_tracked || !is_known) {
                return Ok(None);
            }
        }
        let mut columns = BTreeSet::new();
        for heap in self.heaps().iter().filter(|heap| effects.classes.contains(&heap.ty)) {
            for (variant, declared) in program.adt(heap.adt).variants.iter().enumerate() {
                for (field, ty) in program.field_types(&heap.ty, variant).iter().enumerate() {
                    let Field { payload, holds_payload, .. } = declared.fields[field];
                    if (payload || holds_payload) && may_contain(program, ty, &targets) {
                        columns.insert((heap.ty.clone(), Column::Real { variant, field }));
                    }
                }
            }
        }
        Ok(Some(Aliases {
            columns,
            nodes: entry.modifies.clone(),
            since: entry.moment.tick,
            variables,
        }))
    }

    /// Adds the variables of a value that are not tracked and may hold one of `targets`.
    fn add_untracked(&self, ty: &Ty, value: &Val, targets: &[Ty], found: &mut Vec<Term>) {
        let program = self.program;
        match ty {
            _ if !may_contain(program, ty, targets) => {}
            // What a reference leads to is lent in its own right, and an arena's slots are nodes.
            Ty::Ref(..) | Ty::Arena(_) => {}
            _ if targets.contains(ty) || program.is_boxed_node(ty) => found.extend(value.leaves()),
            Ty::Box(content) => self.add_untracked(content, value, targets, found),
            Ty::Tuple(types) => types
                .iter()
                .zip(value.parts())
                .for_each(|(ty, part)| self.add_untracked(ty, part, targets, found)),
            Ty::Adt(id, arguments) if program.pointee(ty).is_none() => {
                for (variant, declared) in program.adt(*id).variants.iter().enumerate() {
                    for (index, field) in declared.fields.iter().enumerate() {
                        if field.payload || program.role(*id) == Role::Plain {
                            let part = value.part(&self.field_path(ty, variant, index));
                            self.add_untracked(
                                &field.ty.substitute(arguments),
                                part,
                                targets,
                                found,
                            );
                        }
                    }
                }
            }
            _ => found.extend(value.leaves()),
        }
    }

    /// Ends the loans that this call, or the `&mut` that it `returns`, may conflict with.
    pub(super) fn end_loans_of_results(
        &mut self,
        effects: &Effects,
        returns: Option<&Aliases>,
        is_safe_call: bool,
    ) {
        if effects.classes.is_empty() || returns.is_none() && !self.has_lent_results() {
            return;
        }
        // A function that gets disjoint owners and writes no tracked data cannot give a node a second
        // owner, so the borrow checker orders its safe calls as it does those of safe code.
        let own = self.function.expect("a call stands in a function");
        self.callees.insert(own);
        let writes_tracked = self.summaries.get(&own).is_some_and(|it| it.writes_tracked);
        let is_open = self.program.function(own).mode().open;
        self.end_loans_by_aliases(returns, is_safe_call && !writes_tracked && !is_open);
    }
}

/// Adds the types behind the `&mut`s of a result, but for the lenders of borrowers.
fn add_targets(program: &Program, result: &Ty, found: &mut Vec<Ty>) {
    let all = std::cell::RefCell::new(found);
    let enter = |ty: &Ty| program.holds_reference(ty) && program.lender(ty).is_none();
    program.holds(result, enter, |ty| {
        if let Ty::Ref(Mutability::Mutable, target) = ty {
            all.borrow_mut().push((**target).clone());
        }
        false
    });
}

/// Whether a value of one of `targets` may be stored inside a `ty`.
fn may_contain(program: &Program, ty: &Ty, targets: &[Ty]) -> bool {
    let is_pointer = |it: &Ty| matches!(it, Ty::Raw(..) | Ty::NonNull(_));
    let fits = |it: &Ty| targets.contains(it) || matches!(it, Ty::Opaque(..) | Ty::Param(_));
    program.holds(ty, |it| !is_pointer(it), fits)
}
