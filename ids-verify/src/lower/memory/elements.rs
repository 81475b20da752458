//! The element types of vectors, and the slots that stand for borrowed elements.
//!
//! `&mut v[i]` leads to a slot of its own, which starts as a copy of the element. Each write to that
//! slot is repeated in the vector at once, so both are always up to date. The borrow checker sees to it
//! that nothing else changes the borrowed part in the meantime.

use std::collections::BTreeMap;
use std::rc::Rc;

use super::{Base, Memory, Place, Val, boxes};
use crate::ir::Domain;
use crate::logic::{Scalar, Sort, Term};
use crate::lower::Lowering;
use crate::types::Ty;

#[derive(Default)]
pub(in crate::lower) struct Elements {
    layouts: Vec<Rc<Columns>>,
    /// The vector types that have been seen.
    types: Vec<(Ty, VectorType)>,
    borrowed: BTreeMap<usize, Element>,
}

/// A `Vec`, a slice or an array with exact contents.
#[derive(Clone, Copy, Debug)]
pub struct VectorType {
    layout: usize,
    /// That of an array.
    pub length: Option<Term>,
}

/// The functions that give the contents of a vector, from its identity. All vectors with one element
/// type share them, so a slice has the contents of what it is made from.
pub(in crate::lower) struct Columns {
    pub element: Ty,
    /// Whether there is an enum in it.
    pub has_variants: bool,
    /// Storage for one element. Only its shape and sorts matter.
    pub shape: Val,
    pub lengths: Term,
    /// For each leaf of the shape, its map from indices. A `bool` is stored as 0 or 1.
    pub items: Vec<Term>,
}

#[derive(Clone)]
pub(in crate::lower) struct Element {
    pub vector: Place,
    pub index: Term,
    /// Whether it can be written through this borrow.
    pub is_mutable: bool,
}

/// `None` if this is no vector.
pub(in crate::lower) fn vector_type(memory: &mut Memory, ty: &Ty) -> Lowering<Option<VectorType>> {
    if let Some((_, known)) = memory.elements.types.iter().find(|it| it.0 == *ty) {
        return Ok(Some(*known));
    }
    let Some(element) = memory.program.vector_of(ty) else { return Ok(None) };
    let length = match ty.as_array().map(|(_, length)| memory.constant_argument(length)) {
        Some(Err(_)) => return Ok(None),
        other => other.transpose()?,
    };
    let known = memory.elements.layouts.iter().position(|it| it.element == *element);
    let layout = known.unwrap_or(memory.elements.layouts.len());
    if known.is_none() {
        let columns = lay_out(memory, element, layout)?;
        memory.elements.layouts.push(columns.into());
    }
    memory.elements.types.push((ty.clone(), VectorType { layout, length }));
    Ok(Some(VectorType { layout, length }))
}

/// Two element types may have one name, so `number` tells their functions apart.
fn lay_out(memory: &mut Memory, element: &Ty, number: usize) -> Lowering<Columns> {
    let shape = memory.storage_for(element, "element")?;
    let name = format!("[{}] {number}", memory.show(element));
    // Elements without a size take no memory, so there can be `usize::MAX` of them.
    let is_sized = memory.program.has_size(element)
        || matches!(element, Ty::Opaque(name, _) if name == "String" || name == "Vec");
    let longest = if is_sized { memory.max_length() } else { memory.max_length() * 2 + 1 };
    let function = |memory: &mut Memory, what: &str, sort: Sort, domain| {
        memory.builtin_function(format!("{what} of {name}"), sort.keyed_by(Scalar::Int), domain)
    };
    let up_to = |last| Domain { range: Some((0.into(), last)), ..Domain::default() };
    let lengths = function(memory, "len", Sort::INT, up_to(longest));
    let mut items = Vec::new();
    for (column, leaf) in shape.leaves().into_iter().enumerate() {
        let variable = memory.as_variable(leaf).expect("storage is made of variables");
        let domain = match memory.terms.sort(leaf) {
            Sort::BOOL => up_to(1.into()),
            _ => memory.domain_of(variable).clone(),
        };
        let sort = Sort::INT.keyed_by(Scalar::Int);
        items.push(function(memory, &format!("column {column}"), sort, domain));
    }
    let program = memory.program;
    let is_enum = |it: &Ty| matches!(it, Ty::Adt(id, _) if program.adt(*id).is_enum);
    let has_variants = program.holds(element, |_| true, is_enum);
    Ok(Columns { element: element.clone(), has_variants, shape, lengths, items })
}

impl Elements {
    pub fn columns(&self, ty: VectorType) -> Rc<Columns> {
        self.layouts[ty.layout].clone()
    }

    /// The element that a slot stands for.
    pub fn in_slot(&self, slot: usize) -> Option<Element> {
        self.borrowed.get(&slot).cloned()
    }

    /// Makes the variable at `copy` stand for an element.
    pub fn link(&mut self, copy: &Place, element: Element) {
        let (slot, _) = copy.as_variable().expect("the copy is a temporary");
        self.borrowed.insert(slot, element);
    }
}

/// Whether only the borrow checker guards this place, and the way to it stays the same. That is not
/// so in a node, which a raw pointer may reach, nor in a map or behind a cursor.
pub(in crate::lower) fn is_in_variable(memory: &Memory, vector: &Place) -> bool {
    vector.targets.iter().all(|(_, to)| {
        matches!(to.base, Base::Slot(_)) && to.loan.is_none() && !boxes::is_inside(memory, to)
    })
}

/// If `slot` stands for an element, lets `copy` stand for the one that an earlier round of a loop
/// borrowed there. Returns the variables that say which. `loops` is as for [`Memory::is_remade`].
pub(super) fn link_earlier(
    memory: &mut Memory,
    [slot, copy]: [usize; 2],
    loops: usize,
) -> Lowering<Vec<Term>> {
    let written = memory.elements.in_slot(slot).filter(|it| it.is_mutable);
    let Some(mut element) = written else { return Ok(Vec::new()) };
    element.index = memory.variable("index", Sort::INT, Domain::default());
    let (mut variables, has_choice) = (vec![element.index], element.vector.targets.len() > 1);
    for (condition, target) in &mut element.vector.targets {
        if matches!(target.base, Base::Slot(vector) if memory.is_remade(vector, loops)) {
            return memory.unsupported(
                "this keeps an element beyond the round of the loop that borrowed its vector",
                "keep the indices instead",
            );
        }
        if has_choice {
            *condition = memory.variable("target", Sort::BOOL, Domain::default());
            variables.push(*condition);
        }
    }
    memory.elements.borrowed.insert(copy, element);
    Ok(variables)
}
