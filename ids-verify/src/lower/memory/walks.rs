//! A reference that walks along the links of nodes behind pointers:
//!
//! ```text
//! let mut link = &mut self.head;
//! while !link.is_null() { link = &mut (**link).next; }
//! ```
//!
//! At the head of the loop it leads to the owner's field or to a field of some node, its *holder*.
//! The body is lowered once, and must know all such places from its start. So a lowering that meets
//! a new one notes it in the function's summary, and the next one adds it before the loop.

use super::{Base, Memory, Place, RefId, Target, Val};
use crate::logic::Term;
use crate::lower::Lowering;
use crate::lower::effects::Walk;

use crate::types::Ty;
use crate::types::pointer_newtypes::link_target;

/// Notes a target that came too late for a reference, if it is a link to its own node type.
pub(super) fn note(memory: &mut Memory, id: RefId, target: &Target) {
    if let Base::Node(node) = target.base
        && let [map] = memory.heap_of(node).real.part(&target.path).leaves()[..]
        && memory.terms.sort(map).selected() == memory.terms.sort(node)
    {
        let walk = (memory.reference(id).declared, target.path.clone());
        memory.effects.walks.insert(walk);
    }
}

/// Gives the reference in a variable all the links that it will walk along. `None` if it has none.
pub(in crate::lower) fn start(
    memory: &mut Memory,
    variable: &Place,
    known: &[Walk],
) -> Lowering<Option<RefId>> {
    let Ty::Ref(_, link) = &variable.ty else { return Ok(None) };
    let (Some(node), Val::Ref(id)) = (link_target(memory.program, link), memory.peek(variable)?)
    else {
        return Ok(None);
    };
    let declared = memory.reference(id).declared;
    let paths: Vec<_> = known.iter().filter(|it| it.0 == declared).map(|it| it.1.clone()).collect();
    if paths.is_empty() || memory.reference(id).targets.is_empty() || !memory.lenders.contains(&id)
    {
        return Ok(None);
    }
    let class = memory.class_of(&node)?;
    for path in paths {
        let (base, loan) = (Base::Node(memory.terms.nil(class)), Some(memory.new_loan()));

        memory.target_like(id, &Target { base, path, loan, tracked: true })?;
    }
    excuse_others(memory, &[id])?;
    Ok(Some(id))
}

/// Makes the loans valid for the places that the references do not lead to. The loop's implicit
/// invariant, that a valid loan stays so, is then about the place that they do lead to.
pub(in crate::lower) fn excuse_others(memory: &mut Memory, walking: &[RefId]) -> Lowering<()> {
    for &id in walking {
        for (is_chosen, target) in memory.targets_of(id)? {
            if let Some(loan) = target.loan {
                let valid = memory.terms.implies(is_chosen, loan.valid);
                memory.set(loan.valid, valid);
                memory.loans_in_use.insert(loan.valid);
            }
        }
    }
    Ok(())
}

/// A reference is only ever made to a field of a node that is not `nil`.
pub(in crate::lower) fn at_loop_head(memory: &mut Memory, walking: &[RefId]) -> Lowering<()> {
    for &id in walking {
        for (is_chosen, target) in memory.targets_of(id)? {
            if let Base::Node(node) = target.base {
                let exists = memory.terms.non_nil(node);
                let fact = memory.terms.implies(is_chosen, exists);
                memory.assume(fact);
            }
        }
    }
    Ok(())
}

/// The node that a link is a field of, or `nil` if it is a variable's or an owner's. `None` if the
/// place is no link between nodes of one type.
pub(in crate::lower) fn holder(memory: &mut Memory, place: &Place) -> Lowering<Option<Term>> {
    let Some(node) = link_target(memory.program, &place.ty) else { return Ok(None) };
    let class = memory.class_of(&node)?;
    let mut holder = memory.terms.nil(class);
    for (is_chosen, target) in &place.targets {
        match target.base {
            Base::Node(node) if memory.terms.sort(node) == memory.terms.sort(holder) => {
                holder = memory.terms.ite(*is_chosen, node, holder);
            }
            Base::Node(_) => return Ok(None),
            _ => {}
        }
    }
    Ok(Some(holder))
}
