//! Newtypes of pointers, such as `struct NodePtr<T>(*mut Node<T>)`.
//!
//! To real code one is a plain struct, whose `==` is what its impl says. To a specification it is
//! the node that it points at.

use super::{MAX_TYPE_DEPTH, Program, Role, Ty};

/// Whether it is one link to a node and nothing else: a pointer, perhaps inside newtypes and
/// `Option`s.
pub(crate) fn is_pointer_link(program: &Program, ty: &Ty) -> bool {
    link_target(program, ty).is_some()
}

/// The node type of such a link.
pub(crate) fn link_target(program: &Program, ty: &Ty) -> Option<Ty> {
    link_layers(program, ty).find_map(|it| program.pointee(&it).cloned())
}

/// A type, and then what each newtype or `Option` holds, from the outside in.
pub(super) fn link_layers(program: &Program, ty: &Ty) -> impl Iterator<Item = Ty> {
    std::iter::successors(Some(ty.clone()), |it| sole_content(program, it)).take(MAX_TYPE_DEPTH)
}

fn sole_content(program: &Program, ty: &Ty) -> Option<Ty> {
    let Ty::Adt(id, arguments) = ty else { return None };
    let mut fields = program.adt(*id).fields();
    let only = fields.next().filter(|_| fields.next().is_none())?;
    (program.role(*id) == Role::Plain).then(|| only.ty.substitute(arguments))
}
