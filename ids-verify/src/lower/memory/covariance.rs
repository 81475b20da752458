//! Writes to a node through a type that rustc may have given a shorter lifetime.
//!
//! `NonNull<Node<&'static str>>` coerces to `NonNull<Node<&'a str>>`, and so does an owner that holds
//! one. That is harmless while nothing else leads to the node. Otherwise a value that ends with `'a`
//! could be written through the one, and read later through the other.

use std::collections::BTreeSet;

use super::Memory;
use crate::lower::Lowering;
use crate::source::Loc;
use crate::types::{Mutability, Ty};
use crate::verdict::Refusal;

/// What the types of a function's expressions have shown so far.
#[derive(Default)]
pub(super) struct Uses {
    seen: BTreeSet<Ty>,
    /// The first use of a covariant pointer to a node with a lifetime, in an owner or not.
    covariant: Option<Loc>,
    /// Whether something besides its owner may lead to such a node.
    is_aliased: bool,
}

impl Memory<'_> {
    /// To be called with the type of each expression.
    pub(in crate::lower) fn note_covariance(&mut self, ty: &Ty) {
        let (program, shared, loc) = (self.program, self.shared, self.loc);
        let uses = &mut self.covariance;
        if ty.children().is_empty() && !matches!(ty, Ty::Adt(..)) || !uses.seen.insert(ty.clone()) {
            return;
        }
        // Two owners of one node may have different lifetimes in their `T`, so a shared node type
        // is at risk even if it only has a type parameter.
        let is_shared = |node: &Ty| {
            matches!(node, Ty::Adt(id, _) if shared.contains(id))
                && (!node.parameters().is_empty() || program.may_have_lifetime(node))
        };
        let is_at_risk = |node: &Ty| {
            program.is_heap_node(node) && (program.may_have_lifetime(node) || is_shared(node))
        };
        let is_covariant = |it: &Ty| matches!(it, Ty::NonNull(node) | Ty::Raw(Mutability::Shared, node) if is_at_risk(node));
        if program.holds(ty, |_| true, is_covariant) {
            uses.covariant.get_or_insert(loc);
        }
        let is_pointer = |it: &Ty| program.pointee(it).is_some_and(is_at_risk);
        uses.is_aliased |= program.holds(ty, |it| !program.is_owner(it), is_pointer)
            || program.holds(ty, |_| true, is_shared);
    }

    /// A callee with a `modifies` or a `requires` can reach a node by other ways than its owner.
    pub(in crate::lower) fn note_write_past_owner(&mut self) {
        self.covariance.is_aliased = true;
    }

    /// Whether the function has had a way to a node that does not go through its owner.
    pub(in crate::lower) fn may_go_past_owner(&self) -> bool {
        let uses = &self.covariance;
        uses.is_aliased || uses.seen.iter().any(|ty| self.program.holds_loose_pointer(ty))
    }

    pub(in crate::lower) fn refuse_covariant_writes(&self, lends_mutably: bool) -> Lowering<()> {
        let Uses { covariant, is_aliased, .. } = self.covariance;
        match covariant {
            Some(loc) if is_aliased && (self.effects.changes_heap() || lends_mutably) => {
                Err(Refusal::unsupported(
                    loc,
                    "this pointer may have a shorter lifetime than its node, and the function changes nodes",
                    "link these nodes with `*mut`, or make the type with the lifetime a type parameter",
                ))
            }
            _ => Ok(()),
        }
    }
}
