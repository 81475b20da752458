//! Places: where a value is stored.

use super::reference::Loan;
use super::{Memory, Val, boxes, cursors};
use crate::logic::Term;
use crate::lower::Lowering;
use crate::lower::builder::Nesting;
use crate::lower::effects::Column;
use crate::types::{Role, Ty};

#[derive(Clone, Debug)]
pub struct Place {
    pub ty: Ty,
    /// Where it may be, each with the condition under which it is there. `*r` has two targets after
    /// `let r = if c { &a } else { &b };`.
    pub targets: Vec<(Term, Target)>,
}

#[derive(Clone, Debug)]
pub struct Target {
    pub base: Base,
    /// Steps into the layout of the base.
    pub path: Vec<usize>,
    /// The reference through which a node is reached, if it is not a raw pointer or an arena.
    pub loan: Option<Loan>,
    /// Whether it is, or is inside, a node or a tracked field.
    pub tracked: bool,
}

#[derive(Clone, Debug)]
pub enum Base {
    /// A variable or a temporary.
    Slot(usize),
    Node(Term),
    /// The value at a key of a `HashMap`, whose values are at this path of a slot.
    Entry {
        slot: usize,
        path: Vec<usize>,
        key: Term,
    },
    /// A link somewhere in the boxed nodes that are at this path of a slot: see [`cursors`].
    Cursor {
        slot: usize,
        path: Vec<usize>,
        locate: Term,
    },
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Access {
    Read,
    Write,
}

impl Memory<'_> {
    pub(in crate::lower) fn place_at(&mut self, ty: &Ty, base: Base) -> Place {
        let tracked = matches!(base, Base::Node(_));
        let target = Target { base, path: Vec::new(), loan: None, tracked };
        Place { ty: ty.clone(), targets: vec![(self.terms.bool(true), target)] }
    }

    /// A place whose storage is `storage`.
    pub(in crate::lower) fn place_of(&mut self, ty: &Ty, storage: Val) -> Place {
        self.slots.push(storage);
        self.place_at(ty, Base::Slot(self.slots.len() - 1))
    }

    /// A new place that holds a copy of `value`.
    pub(in crate::lower) fn temporary(&mut self, ty: &Ty, value: &Val) -> Lowering<Place> {
        let storage = self.storage_for(ty, "temporary")?;
        self.store(&storage, value)?;
        Ok(self.place_of(ty, storage))
    }

    pub(in crate::lower) fn project(&self, place: &Place, variant: usize, field: usize) -> Place {
        let steps = self.field_path(&place.ty, variant, field);
        let tracked = match &place.ty {
            Ty::Adt(id, _) if self.program.role(*id) != Role::Plain => {
                Some(!self.program.adt(*id).variants[variant].fields[field].payload)
            }
            _ => None,
        };
        let is_lendable = self.program.is_boxed_payload(&place.ty, variant, field);
        let mut targets = place.targets.clone();
        for (_, target) in &mut targets {
            // The payload of a node value that is itself part of a tracked field is tracked.
            let is_node = matches!(target.base, Base::Node(_)) && target.path.is_empty();
            target.tracked =
                tracked.unwrap_or(false) || (target.tracked && !is_node && !is_lendable);
            target.path.extend(&steps);
        }
        Place { ty: self.program.field_types(&place.ty, variant).swap_remove(field), targets }
    }

    /// `array[index]` in a link array: each element, where the index is its own.
    pub(in crate::lower) fn element(&mut self, array: &Place, index: Term) -> Place {
        let (element, length) = self.program.link_array(&array.ty).expect("it is a link array");
        let mut targets = Vec::new();
        for number in 0..length {
            let own = self.terms.int(number);
            let is_it = self.terms.eq(index, own);
            for (condition, target) in self.project(array, 0, number).targets {
                targets.push((self.terms.and(condition, is_it), target));
            }
        }
        targets.retain(|(condition, _)| self.terms.as_bool(*condition) != Some(false));
        Place { ty: element.clone(), targets }
    }

    /// Generic code may have taken a link array for a slice, or the other way round.
    fn check_array_layout(&mut self, place: &Place) -> Lowering<()> {
        let is_array = self.program.link_array(&place.ty).is_some();
        for (_, target) in &place.targets {
            if matches!(self.peek_target(target), Val::Group(_)) != is_array {
                return self.mistaken_array();
            }
        }
        Ok(())
    }

    pub(super) fn mistaken_array<T>(&self) -> Lowering<T> {
        self.unsupported("this converts an array of links to another type", "keep it an array")
    }

    /// The place that a reference or a pointer leads to.
    pub(in crate::lower) fn behind(&mut self, ty: &Ty, value: &Val) -> Lowering<Place> {
        match (ty, value) {
            (Ty::Ref(_, target), Val::Ref(id)) => {
                let place = Place { ty: (**target).clone(), targets: self.targets_of(*id)? };
                if matches!(place.ty, Ty::Opaque(..)) {
                    self.check_array_layout(&place)?;
                }
                Ok(place)
            }
            (Ty::Ref(_, target), Val::Leaf(_)) if self.program.is_box_view(ty) => {
                Ok(self.place_of(target, value.clone()))
            }
            (_, Val::Leaf(pointer)) if let Some(node) = self.program.pointee(ty) => {
                self.note_covariance(ty);
                Ok(self.place_at(node, Base::Node(*pointer)))
            }
            _ => self.unsupported(
                format!("a `{}` cannot be followed", self.show(ty)),
                "raw pointers must point at `#[intrinsic]` nodes",
            ),
        }
    }

    /// The contents of a place, as terms over its storage, so they follow later assignments.
    /// Nothing is checked and no loan ends: see `Machine::read` for that.
    pub(in crate::lower) fn peek(&mut self, place: &Place) -> Lowering<Val> {
        let Some(((_, last), others)) = place.targets.split_last() else {
            // The place is behind a reference that no path has assigned, so this code is
            // unreachable.
            return self.storage_for(&place.ty, "nothing");
        };
        let mut value = self.peek_target(last);
        if !others.is_empty() && self.program.holds_reference(&place.ty) {
            return self.unsupported(
                "a reference that may lead to several places holds a reference itself",
                "follow the inner reference in each branch",
            );
        }
        for (condition, target) in others {
            let mut then = self.peek_target(target).leaves().into_iter();
            value = value.map(&mut |otherwise| {
                self.terms.ite(*condition, then.next().expect("one layout"), otherwise)
            });
        }
        Ok(value)
    }

    /// Whether a `MaybeUninit` with a state is stored there.
    pub(in crate::lower) fn is_cell(&self, target: &Target) -> bool {
        let is_tagged = |whole: &Val| {
            // The path may go on into a boxed node, which is one leaf here.
            let tag = target.path.iter().chain(&[0]).try_fold(whole, |val, &step| match val {
                Val::Group(parts) => parts.get(step),
                _ => None,
            });
            matches!(tag, Some(Val::Leaf(tag)) if self.cell_tags.contains(tag))
        };
        match &target.base {
            Base::Slot(slot) => is_tagged(&self.slots[*slot]),
            Base::Node(node) => is_tagged(&self.heap_of(*node).real),
            Base::Entry { slot, path, .. } => is_tagged(self.slots[*slot].part(path)),
            Base::Cursor { .. } => false,
        }
    }

    pub(in crate::lower) fn peek_target(&mut self, target: &Target) -> Val {
        match &target.base {
            Base::Slot(slot) if boxes::is_inside(self, target) => {
                boxes::part(self, &self.slots[*slot].clone(), &target.path)
            }
            Base::Cursor { .. } => cursors::peek(self, target),
            Base::Slot(slot) => self.slots[*slot].part(&target.path).clone(),
            Base::Node(node) => self.entries(self.heap_of(*node).real.part(&target.path), *node),
            Base::Entry { slot, path, key } => {
                let maps = self.slots[*slot].part(path).part(&target.path).clone();
                self.entries(&maps, *key)
            }
        }
    }

    pub(in crate::lower) fn mark_moved(&mut self, place: &Place) -> Lowering<()> {
        for (condition, target) in &place.targets {
            let storage = self.peek_target(target);
            let mut flags = storage.leaves();
            flags.retain(|leaf| self.drop_flags.contains(leaf));
            let moved = self.terms.bool(false);
            self.when(*condition, |this| {
                flags.into_iter().for_each(|flag| this.set(flag, moved));
                this.set_move_flags(&storage, false);
                Ok(())
            })?;
        }
        Ok(())
    }

    /// The real fields of a node that overlap a path into its layout.
    pub(in crate::lower) fn columns_at(&self, node: Term, path: &[usize]) -> Vec<Column> {
        if let [variant, field, ..] = *path {
            return vec![Column::Real { variant: variant - 1, field }];
        }
        let heap = self.heap_of(node);
        let mut columns = heap.columns(self.program.adt(heap.adt));
        columns.retain(|column| !matches!(column, Column::Ghost(_)));
        columns
    }
}
