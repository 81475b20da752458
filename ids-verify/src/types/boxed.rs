//! Types that are recursive through `Box`, and the links to them.
//!
//! ```text
//! struct Node { key: i32, next: Option<Box<Node>> }
//! ```
//!
//! Such a *boxed node* lives in no heap. Rust's ownership makes it a tree, so it is a plain value.

use std::cell::Cell;

use ids_syntax::ast::Role;

use super::{AdtId, Mutability, Program, Ty};

impl Program {
    /// To be called once the fields of all types are read.
    pub(super) fn find_boxed_nodes(&mut self) {
        for index in 0..self.adts.len() {
            let adt = &self.adts[index];
            let Some(own) = adt.scope.self_ty.clone() else { continue };
            // `holds` is also true of a type that is too deep to search.
            let is_found = Cell::new(false);
            let note = |it: &Ty| {
                is_found.set(matches!(it, Ty::Box(content) if **content == own));
                is_found.get()
            };
            self.holds(&own, |it| matches!(it, Ty::Tuple(_) | Ty::Adt(..) | Ty::Box(_)), note);
            self.adts[index].is_boxed = is_found.get() && adt.role != Role::Owner && !adt.in_arena;
        }
    }

    pub(crate) fn is_boxed_node(&self, ty: &Ty) -> bool {
        matches!(ty, Ty::Adt(id, _) if self.adt(*id).is_boxed)
    }

    /// Whether a field is a `#[payload]` of a boxed node, with no boxed node in it.
    pub(crate) fn is_boxed_payload(&self, ty: &Ty, variant: usize, field: usize) -> bool {
        let Ty::Adt(id, _) = ty else { return false };
        let (adt, is_plain) = (self.adt(*id), |it: &Ty| !self.holds_boxed_node(it, |_| true));
        adt.is_boxed
            && adt.variants[variant].fields[field].payload
            && is_plain(&self.field_types(ty, variant)[field])
    }

    /// The boxed node that a value of this type is or owns, and nothing besides: `Node`,
    /// `Box<Node>`, or a type like `Option<Box<Node>>`.
    pub(crate) fn boxed_node(&self, ty: &Ty) -> Option<Ty> {
        match ty {
            Ty::Box(content) if self.is_boxed_node(content) => Some((**content).clone()),
            _ if self.is_boxed_node(ty) => Some(ty.clone()),
            _ => self.boxed_node(&self.field_types(ty, 1 - self.empty_link(ty)?)[0]),
        }
    }

    /// The variant without a node, if this is `Option<Box<Node>>` or an enum of that form, such as
    /// `enum Link { Empty, More(Box<Node>) }`.
    pub(crate) fn empty_link(&self, ty: &Ty) -> Option<usize> {
        let Ty::Adt(id, arguments) = ty else { return None };
        let adt = self.adt(*id);
        let [first, second] = &adt.variants[..] else { return None };
        let (empty, content) = match (&first.fields[..], &second.fields[..]) {
            ([], [content]) => (0, content),
            ([content], []) => (1, content),
            _ => return None,
        };
        let content = if *id == AdtId::OPTION { &arguments[0] } else { &content.ty };
        let node = if let Ty::Box(node) = content { node } else { content };
        let is_plain = adt.role == Role::Plain && !adt.is_boxed && adt.refusal.is_none();
        (self.is_boxed_node(node) && is_plain && !self.has_drop(ty)).then_some(empty)
    }

    /// Whether it is a shared reference to a boxed node or to a link. Nothing can change while such
    /// a reference lives, so it stands for a copy of its target.
    pub(crate) fn is_box_view(&self, ty: &Ty) -> bool {
        matches!(ty, Ty::Ref(Mutability::Shared, to) if self.boxed_node(to).is_some())
    }

    /// Whether a value of this type has a boxed node in it, or behind its references. `enter` says
    /// where to look.
    pub(crate) fn holds_boxed_node(&self, ty: &Ty, enter: impl Fn(&Ty) -> bool) -> bool {
        self.adts.iter().any(|adt| adt.is_boxed)
            && self.holds(ty, enter, |it| self.is_boxed_node(it))
    }
}

/// Whether a value has a reference in it as rustc sees it, so also one that is a view of a box.
pub(crate) fn has_any_reference(program: &Program, ty: &Ty) -> bool {
    program.holds_reference(ty) || program.holds(ty, |_| true, |it| program.is_box_view(it))
}
