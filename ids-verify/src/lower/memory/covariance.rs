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
        let is_leaf = ty.children().is_empty() && !matches!(ty, Ty::Adt(..));
        if is_leaf || !self.covariance.seen.insert(ty.clone()) {
            return;
        }
        let (program, loc) = (self.program, self.loc);
        let is_covariant = |it: &Ty| matches!(it, Ty::NonNull(node) | Ty::Raw(Mutability::Shared, node) if self.is_at_risk(node));
        if program.holds(ty, |_| true, is_covariant) {
            self.covariance.covariant.get_or_insert(loc);
        }
        let is_pointer = |it: &Ty| program.pointee(it).is_some_and(|node| self.is_at_risk(node));
        self.covariance.is_aliased |= program.holds(ty, |it| !program.is_owner(it), is_pointer)
            || program.holds(ty, |_| true, |it| self.is_shared_at_risk(it));
    }

    /// Whether it is a node type in which rustc could shorten a lifetime.
    fn is_at_risk(&self, node: &Ty) -> bool {
        self.program.is_heap_node(node)
            && (self.program.may_have_lifetime(node) || self.is_shared_at_risk(node))
    }

    /// Two owners of one node may have different lifetimes in their `T`, so a shared node type is
    /// at risk even if it only has a type parameter.
    fn is_shared_at_risk(&self, node: &Ty) -> bool {
        matches!(node, Ty::Adt(id, _) if self.shared.contains(id))
            && (!node.parameters().is_empty() || self.program.may_have_lifetime(node))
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

    /// `outputs` are the types of the result and of the parameters that are lent mutably. A `*mut`
    /// in them would hide a shorter lifetime from the caller, who could write through it.
    pub(in crate::lower) fn refuse_covariant_writes<'t>(
        &self,
        lends_mutably: bool,
        mut outputs: impl Iterator<Item = &'t Ty>,
    ) -> Lowering<()> {
        let (Uses { covariant, is_aliased, .. }, program) = (&self.covariance, self.program);
        let is_invariant =
            |it: &Ty| matches!(it, Ty::Raw(Mutability::Mutable, node) if self.is_at_risk(node));
        let enter = |it: &Ty| {
            !matches!(it, Ty::Ref(Mutability::Shared, _)) && program.pointee(it).is_none()
        };
        let may_write = self.effects.changes_heap()
            || lends_mutably
            || outputs.any(|ty| program.holds(ty, enter, is_invariant));
        match *covariant {
            Some(loc) if *is_aliased && may_write => Err(Refusal::unsupported(
                loc,
                "this pointer may have a shorter lifetime than its node, and the function changes nodes or lets others",
                "link these nodes with `*mut`, or make the type with the lifetime a type parameter",
            )),
            _ => Ok(()),
        }
    }
}
