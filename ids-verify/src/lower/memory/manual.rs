//! The flags that say whether a `ManuallyDrop` in a variable still holds its value.
//!
//! The state belongs to the place, and no value carries it: an empty one cannot be read, moved or
//! borrowed, so each `ManuallyDrop` that is passed anywhere is full. A place without a flag, such as
//! one behind a `&mut` parameter, cannot be emptied.

use super::{Base, Memory, Place, Target};
use crate::ir::Domain;
use crate::logic::{Sort, Term};
use crate::types::Ty;

#[derive(Clone)]
pub struct ManualFlag {
    slot: usize,
    pub path: Vec<usize>,
    /// The type of the `ManuallyDrop`.
    pub ty: Ty,
    pub is_full: Term,
    /// Whether it is a field of a node that has been freed, so that its value can be lost.
    pub is_owed: bool,
    /// The variables that store its value.
    leaves: Vec<Term>,
}

#[derive(Default)]
pub struct ManualFlags(Vec<ManualFlag>);

impl ManualFlags {
    /// Those in `target`, and the one that it is inside of.
    pub fn overlapping(&self, target: &Target) -> Vec<ManualFlag> {
        let overlaps = |it: &&ManualFlag| {
            matches!(target.base, Base::Slot(slot) if slot == it.slot)
                && it.path.iter().zip(&target.path).all(|(one, other)| one == other)
        };
        self.0.iter().filter(overlaps).cloned().collect()
    }

    pub fn within(&self, target: &Target) -> Vec<ManualFlag> {
        let mut found = self.overlapping(target);
        found.retain(|it| it.path.len() >= target.path.len());
        found
    }

    /// The flag of the `ManuallyDrop` that this variable stores a part of.
    pub fn of_leaf(&self, leaf: Term) -> Option<Term> {
        self.0.iter().find(|it| it.leaves.contains(&leaf)).map(|it| it.is_full)
    }

    pub fn owe(&mut self, is_full: Term) {
        self.0.iter_mut().for_each(|it| it.is_owed |= it.is_full == is_full);
    }
}

/// Gives a flag to each `ManuallyDrop` in a new variable, but for those that a `drop` would get to see.
pub fn flag_variable(memory: &mut Memory, place: &Place) {
    let program = memory.program;
    let enter = |it: &Ty| match it {
        Ty::Adt(id, _) => {
            !program.adt(*id).is_enum && !program.has_drop(it) && !program.is_boxed_node(it)
        }
        _ => matches!(it, Ty::Tuple(_) | Ty::Box(_)),
    };
    let [(_, target @ Target { base: Base::Slot(slot), .. })] = &place.targets[..] else { return };
    if !program.holds(&place.ty, enter, |it| it.manual_contents().is_some()) {
        return;
    }
    match &place.ty {
        // A reference is followed without an access to the place that holds it.
        ty if ty.manual_contents().is_some_and(|it| program.holds_reference(it)) => {}
        ty if ty.manual_contents().is_some() => {
            let is_full = memory.variable("is_init", Sort::BOOL, Domain::default());
            let (full, leaves) = (memory.terms.bool(true), memory.peek_target(target).leaves());
            memory.set(is_full, full);
            let (slot, path, ty) = (*slot, target.path.clone(), place.ty.clone());
            memory.manual.0.push(ManualFlag { slot, path, ty, is_full, is_owed: false, leaves });
        }
        // A box shares its storage with its contents, so their flag would count as its own.
        Ty::Box(content)
            if matches!(**content, Ty::Box(_)) || content.manual_contents().is_some() => {}
        Ty::Box(content) => {
            flag_variable(memory, &Place { ty: (**content).clone(), ..place.clone() })
        }
        _ if enter(&place.ty) => flag_fields(memory, place),
        _ => {}
    }
}

/// The same for the fields of a struct, whether or not it has a `drop`.
pub fn flag_fields(memory: &mut Memory, place: &Place) {
    let is_enum = matches!(&place.ty, Ty::Adt(id, _) if memory.program.adt(*id).is_enum);
    if !is_enum && !memory.program.is_boxed_node(&place.ty) {
        for field in 0..memory.program.field_types(&place.ty, 0).len() {
            flag_variable(memory, &memory.project(place, 0, field));
        }
    }
}
