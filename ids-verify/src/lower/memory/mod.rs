//! Values, places, references and the heap, laid out in IR variables.

mod aliases;
mod arbitrary;
pub(super) mod boxes;
mod covariance;
pub(super) mod cursors;
pub(super) mod elements;
mod fields;
mod frame;
mod heap;
mod instances;
mod layout;
mod lenders;
pub(super) mod manual;
mod moves;
pub(super) mod node_maps;
mod place;
mod reference;
mod rounds;
mod views;
pub(super) mod walks;

pub(super) use aliases::Aliases;
pub(super) use fields::Fields;
pub(super) use heap::{Heap, Life};
pub(super) use layout::{Style, Val};
pub(super) use lenders::Borrower;
pub(super) use place::{Access, Base, Place, Target};
pub(super) use reference::{Loan, RefId};

use std::collections::{BTreeMap, BTreeSet};
use std::rc::Rc;

use num_bigint::BigInt;

use super::builder::Builder;
use super::{Effects, Lowering};
use crate::ir::Stmt;
use crate::logic::{ClassId, Op, Scalar, Sort, Term};
use crate::types::{AdtId, Field, Ty};

/// Evaluates the arguments of a field's `#[link(..)]`. The layout of an arena depends on them, but
/// they are specifications, so whoever makes a [`Memory`] says how.
#[derive(Clone, Copy)]
pub(super) struct LinkArguments<'p> {
    pub nil: fn(&mut Memory<'p>, AdtId, &Field) -> Lowering<Option<BigInt>>,
    pub index: fn(&mut Memory<'p>, AdtId, &Field, Term) -> Lowering<Term>,
}

/// Where each value is stored. It checks no access: that is the work of `Machine`.
pub(super) struct Memory<'p> {
    builder: Builder<'p>,
    links: LinkArguments<'p>,
    /// The results of [`Memory::decoded_index`], by the place of the field.
    decoded: BTreeMap<(crate::source::Loc, Term), Term>,
    /// See [`Context::shared`](super::Context::shared).
    pub shared: &'p BTreeSet<AdtId>,
    /// What the text so far may do.
    pub effects: Effects,
    /// The loans that have been checked since the innermost loop began.
    pub loans_in_use: BTreeSet<Term>,
    /// The instances of generic types that have been checked.
    instances: BTreeSet<Ty>,
    covariance: covariance::Uses,
    /// The storage of local variables and temporaries.
    slots: Vec<Val>,
    /// The slots that stand for the unknown target of a `&mut` that a callee returned, each with
    /// the callee's name. They must not be accessed.
    untraced: BTreeMap<usize, String>,
    /// The slots that stand for the target of such a `&mut` and may be accessed, with where that
    /// target may really be.
    aliases: BTreeMap<usize, Rc<Aliases>>,
    /// The slots that stand for the target of a reference that a safe callee returned. The borrow
    /// checker bounds the lifetime of such a reference.
    pub borrow_checked: BTreeSet<usize>,
    /// Those of them that may be part of a node which the callee left without an owner.
    pub ownerless: BTreeSet<usize>,
    /// For each open loop, the first slot that its body made.
    round_slots: Vec<usize>,
    /// The references that the open loops may carry from one round into the next.
    carried: Vec<rounds::Carried>,
    references: Vec<reference::Reference>,
    /// The references that are in scope, whose loans an access may end.
    pub lenders: Vec<RefId>,
    /// Counts the places where a reference is made from a raw pointer, as in `&(*p).key`.
    sites: u32,
    /// The variables that say whether a value has yet to be dropped.
    pub drop_flags: BTreeSet<Term>,
    /// The variables that say whether a `MaybeUninit` holds a value.
    pub cell_tags: BTreeSet<Term>,
    /// The variables that hold the values of node maps.
    pub mapped_nodes: BTreeSet<Term>,
    pub manual: manual::ManualFlags,
    /// For the storage of a value whose `drop` is foreign code, the same kind of variable.
    pub move_flags: BTreeMap<Term, Term>,
    /// The variables that say whether a loan is still valid.
    pub loan_flags: BTreeSet<Term>,
    class_ids: Vec<(Ty, ClassId)>,
    heaps: BTreeMap<ClassId, Rc<Heap>>,
    pub boxes: boxes::Boxes,
    pub elements: elements::Elements,
    pub types_seen: BTreeSet<AdtId>,
}

embeds!(Memory, builder: Builder);

impl<'p> Memory<'p> {
    pub fn new(
        builder: Builder<'p>,
        shared: &'p BTreeSet<AdtId>,
        links: LinkArguments<'p>,
    ) -> Self {
        Memory {
            builder,
            links,
            decoded: BTreeMap::new(),
            shared,
            effects: Effects::default(),
            loans_in_use: BTreeSet::new(),
            instances: BTreeSet::new(),
            covariance: covariance::Uses::default(),
            slots: Vec::new(),
            untraced: BTreeMap::new(),
            aliases: BTreeMap::new(),
            borrow_checked: BTreeSet::new(),
            ownerless: BTreeSet::new(),
            round_slots: Vec::new(),
            carried: Vec::new(),
            references: Vec::new(),
            lenders: Vec::new(),
            sites: 0,
            drop_flags: BTreeSet::new(),
            cell_tags: BTreeSet::new(),
            mapped_nodes: BTreeSet::new(),
            manual: Default::default(),
            move_flags: BTreeMap::new(),
            loan_flags: BTreeSet::new(),
            class_ids: Vec::new(),
            heaps: BTreeMap::new(),
            boxes: boxes::Boxes::default(),
            elements: Default::default(),
            types_seen: BTreeSet::new(),
        }
    }

    /// Moves the memory out, and leaves an empty one in its place.
    pub fn take(&mut self) -> Memory<'p> {
        let builder = Builder::new(self.program, self.sources, self.scope, self.loc);
        std::mem::replace(self, Memory::new(builder, self.shared, self.links))
    }

    /// The constant of `#[link(nil = C)]`, if this field of the type `id` has one.
    pub fn nil_index(&mut self, id: AdtId, field: &Field) -> Lowering<Option<BigInt>> {
        (self.links.nil)(self, id, field)
    }

    /// The index that an integer in this field stands for, by its `#[link(index = ..)]`.
    pub fn decoded_index(&mut self, id: AdtId, field: &Field, stored: Term) -> Lowering<Term> {
        if let Some(&index) = self.decoded.get(&(field.loc, stored)) {
            return Ok(index);
        }
        let index = (self.links.index)(self, id, field, stored)?;
        self.decoded.insert((field.loc, stored), index);
        Ok(index)
    }

    /// The variables at a path into a slot.
    pub fn slot_storage(&self, slot: usize, path: &[usize]) -> &Val {
        self.slots[slot].part(path)
    }

    /// How many loops are open.
    pub fn open_loops(&self) -> usize {
        self.round_slots.len()
    }

    /// If `term` is a node, has the solver assume the local conditions at it and at its neighbours.
    /// `text` is its name in a counterexample.
    pub fn name_node(&mut self, term: Term, text: impl FnOnce(&Self) -> String) {
        let node = self.terms.node(term);
        if let Sort::Scalar(Scalar::Node(class)) = node.sort
            && node.op != Op::Nil
            && self.is_node_class(class)
        {
            let text = text(self);
            self.emit(Stmt::Name(term, text));
        }
    }

    pub fn slot_count(&self) -> usize {
        self.slots.len()
    }

    pub fn class_types(&self) -> Vec<Ty> {
        self.class_ids.iter().map(|(ty, _)| ty.clone()).collect()
    }

    /// False for the headers of arenas.
    fn is_node_class(&self, class: ClassId) -> bool {
        self.class_ids.iter().any(|&(_, id)| id == class) || self.boxes.find(class).is_some()
    }

    pub fn heap(&self, class: ClassId) -> Rc<Heap> {
        self.heaps[&class].clone()
    }

    pub fn heaps(&self) -> Vec<Rc<Heap>> {
        self.heaps.values().cloned().collect()
    }
}
