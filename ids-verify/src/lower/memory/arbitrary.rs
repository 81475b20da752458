//! Values that come from elsewhere: parameters, and the results of calls.

use super::place::Target;
use super::{Base, Fields, Memory, Val};
use crate::ir::Domain;
use crate::logic::Sort;
use crate::lower::Lowering;
use crate::types::{Mutability, Ty};

impl Memory<'_> {
    /// An arbitrary value of a type. Each reference in it leads to a new slot or, for a `&Node`, to
    /// an arbitrary node. `shown` says whether `name` is one that the user wrote.
    pub(in crate::lower) fn arbitrary(
        &mut self,
        ty: &Ty,
        name: &str,
        shown: bool,
    ) -> Lowering<Val> {
        let program = self.program;
        self.arbitrary_with(ty, name, shown, &|target| program.is_heap_node(target))
    }

    /// The same, where `is_in_heap` says which references lead to nodes.
    pub(in crate::lower) fn arbitrary_with(
        &mut self,
        ty: &Ty,
        name: &str,
        shown: bool,
        is_in_heap: &dyn Fn(&Ty) -> bool,
    ) -> Lowering<Val> {
        let value = self.storage_for(ty, name)?;
        self.havoc_all(&value);
        self.aim_references(ty, &value, name, shown, is_in_heap)?;
        Ok(value)
    }

    fn aim_references(
        &mut self,
        ty: &Ty,
        value: &Val,
        name: &str,
        shown: bool,
        is_in_heap: &dyn Fn(&Ty) -> bool,
    ) -> Lowering<()> {
        let (Ty::Ref(mutability, target), Val::Ref(_)) = (ty, value) else {
            if !self.program.holds_reference(ty) {
                return Ok(());
            }
            return self.for_each_field(ty, value, |this, _, ty, value| {
                this.aim_references(ty, value, name, shown, is_in_heap)
            });
        };
        let place = if is_in_heap(target) {
            let (sort, domain) =
                (Sort::node(self.class_of(target)?), Domain { non_nil: true, ..Domain::default() });
            let node = self.variable(name, sort, domain);
            self.havoc(node);
            self.name_node(node, |_| if shown { name.to_owned() } else { String::new() });
            self.place_at(target, Base::Node(node))
        } else {
            if *mutability == Mutability::Mutable {
                self.refuse_lent_parameter(target)?;
            }
            let content = self.arbitrary_with(target, name, shown, is_in_heap)?;
            self.place_of(target, content)
        };
        let reference = Val::Ref(self.refer_to(&place, *mutability)?);
        self.store(value, &reference)
    }

    pub(in crate::lower) fn refuse_lent_references(&self, lent: &Ty) -> Lowering<()> {
        if !self.program.holds_reference(lent) {
            return Ok(());
        }
        self.unsupported(
            format!("a `&mut {}` could be made to hold another reference", self.show(lent)),
            "pass the inner reference itself, or mark the function `#[fwyb(inline)]`",
        )
    }

    /// Marks the targets of the `&mut`s in a call's result as unknown, unless they are whole nodes.
    /// After `let r = list.front_mut();` the caller may keep `r`, but `*r = 1` is refused unless
    /// the target also has [`Aliases`](super::Aliases).
    pub(in crate::lower) fn lose_trace(
        &mut self,
        callee: &str,
        ty: &Ty,
        result: &Val,
    ) -> Lowering<()> {
        for (_, mutability, place) in self.references_in(ty, result)? {
            for (_, target) in &place.targets {
                if let (Mutability::Mutable, Base::Slot(slot)) = (mutability, &target.base) {
                    self.untraced.insert(*slot, callee.to_owned());
                }
            }
        }
        Ok(())
    }

    pub(in crate::lower) fn refuse_untraced(&self, target: &Target) -> Lowering<()> {
        let (Base::Slot(slot) | Base::Entry { slot, .. } | Base::Cursor { slot, .. }) =
            &target.base
        else {
            return Ok(());
        };
        self.untraced.get(slot).filter(|_| !self.aliases.contains_key(slot)).map_or(
            Ok(()),
            |name| {
                self.unsupported(
                format!(
                    "this uses a `&mut` from `{name}`, whose contract cannot say where that leads"
                ),
                format!("mark `{name}` `#[fwyb(inline)]`"),
            )
            },
        )
    }

    /// Gives each reference in a call's result a loan on an unknown node. After
    /// `let r = list.front();`, any write to a node makes `r` unusable.
    pub(in crate::lower) fn lend_result(&mut self, ty: &Ty, value: &Val) -> Lowering<()> {
        match (ty, value) {
            (Ty::Ref(_, target), Val::Ref(id)) if !self.program.is_heap_node(target) => {
                let place = self.behind(ty, value)?;
                // The borrow checker answers for the slots of an arena.
                if place.targets.iter().any(|(_, to)| matches!(to.base, Base::Node(_))) {
                    return Ok(());
                }
                let content = self.peek(&place)?;
                self.add_loan(*id);
                self.lend_result(target, &content)
            }
            _ if self.program.holds_reference(ty) => {
                self.for_each_field(ty, value, |this, _, ty, value| this.lend_result(ty, value))
            }
            _ => Ok(()),
        }
    }
}
