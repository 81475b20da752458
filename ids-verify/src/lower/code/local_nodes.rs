//! A node in a variable that a call gets by raw pointer, as in `self.unlink(&mut node)`.
//!
//! Pointers lead only into the heap. So the node moves there for the time of the call, and is freed
//! afterwards. A pointer that outlasts the call then counts as dangling, as does a node that the callee frees.

use super::Lowerer;
use crate::lower::Lowering;
use crate::lower::machine::Storage;
use crate::lower::memory::{Access, Base, Val};
use crate::types::Ty;
use crate::types::tree::{Expr, ExprKind};

/// The value of such a call. The node must be its last argument: then the borrow checker keeps all
/// others from referring to it.
pub(super) fn call<'p>(
    lowerer: &mut Lowerer<'p>,
    expr: &'p Expr,
    ty: &Ty,
) -> Lowering<Option<Val>> {
    let ExprKind::Call { callee, generics, args, ghost_args } = &expr.kind else { return Ok(None) };
    let Some((Expr { kind: ExprKind::Cast(reference), .. }, others)) = args.split_last() else {
        return Ok(None);
    };
    let Some(variable) = borrowed_variable(reference) else { return Ok(None) };
    if !lowerer.program.is_heap_node(&variable.ty) {
        return Ok(None);
    }
    let types: Vec<Ty> = args.iter().map(|it| lowerer.concrete(&it.ty)).collect();
    let Some(mut args) = lowerer.operands(&Vec::from_iter(others))? else {
        return lowerer.storage_for(ty, "nothing").map(Some);
    };
    let place = lowerer.place(variable)?;
    let (class, value) = (lowerer.class_of(&place.ty)?, lowerer.read(&place)?);
    let node = lowerer.allocate(class, &value)?;
    args.push(Val::Leaf(node));
    let result = lowerer.call(*callee, generics, (&types, &args), ghost_args, ty)?;
    let moved = lowerer.place_at(&place.ty, Base::Node(node));
    lowerer.access(&moved, Access::Write)?;
    let value = Storage(lowerer).unbox(&moved, node)?;
    lowerer.write(&place, &value).map(|()| Some(result))
}

/// The `x` of `&mut x`.
fn borrowed_variable(reference: &Expr) -> Option<&Expr> {
    let ExprKind::Borrow(crate::types::Mutability::Mutable, place) = &reference.kind else {
        return None;
    };
    match &place.kind {
        ExprKind::Local(_) => Some(place),
        ExprKind::Deref(inner) => borrowed_variable(inner),
        _ => None,
    }
}
