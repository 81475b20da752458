//! Arrays. A link array is laid out like a tuple, and any other is one opaque value or a vector.

use super::Lowerer;
use super::vectors::VectorCode;
use crate::logic::Term;
use crate::lower::Lowering;
use crate::lower::memory::elements::vector_type;
use crate::lower::memory::{Place, Val};
use crate::types::tree::{Builtin, Expr, ExprKind};
use crate::types::{LINK_ARRAYS, Ty};

pub(super) fn builtin(
    lowerer: &mut Lowerer,
    builtin: Builtin,
    types: &[Ty],
    args: &[Val],
    ty: &Ty,
) -> Lowering<Val> {
    // The array is the result, or is lent in the last argument.
    let array = match (builtin, types.last()) {
        (Builtin::ArrayLen | Builtin::ArrayElement, Some(lent)) => lent.without_references(),
        _ => ty,
    };
    let Some((element, length)) = array.as_array() else {
        let message = format!("the elements of a `{}` cannot be followed", lowerer.show(array));
        return lowerer
            .unsupported(message, "give it its type with `let`, or keep only plain values in it");
    };
    if builtin == Builtin::ArrayLen {
        lowerer.use_references(&types[0], &args[0])?;
        return lowerer.constant_argument(length).map(Val::Leaf);
    }
    if let (Builtin::ArrayNew, Some((_, count))) = (builtin, lowerer.program.link_array(array)) {
        return Ok(Val::Group(args.iter().cycle().take(count).cloned().collect()));
    }
    if !lowerer.program.fits_in_array(element) || lowerer.program.link_array(array).is_some() {
        let message = format!("the elements of a `{}` cannot be followed", lowerer.show(array));
        return lowerer.unsupported(message, LINK_ARRAYS);
    }
    if builtin == Builtin::ArrayElement {
        check_bounds(lowerer, args[0].leaf(), length)?;
    }
    // `[value; 0]` drops its value.
    let has_elements = matches!(length, Ty::Const(Some(it)) if *it > 0.into());
    if builtin == Builtin::ArrayNew && !has_elements && !args.is_empty() {
        super::collections::entry_drop_may_unwind(lowerer, element)?;
    }
    if let Some(vector) = vector_type(lowerer, array)?
        && let Some(len) = vector.length
    {
        lowerer.effects.gives_away.extend(array.parameters());
        lowerer.effects.obtains.extend(array.parameters());
        // The numbers among values of an opaque type are left out of the tree.
        match args {
            _ if *length == Ty::Const(Some(args.len().into())) => {
                return Ok(VectorCode(lowerer).listed(vector, args));
            }
            [item] if !matches!(element, Ty::Opaque(..)) || element.as_array().is_some() => {
                return Ok(VectorCode(lowerer).repeated(vector, item, len));
            }
            _ => {}
        }
    }
    lowerer.opaque_operation("an array", types, args, ty)
}

/// The place of the array and the index, if this is the reference to an element of a link array.
pub(super) fn link_access<'p>(
    lowerer: &mut Lowerer<'p>,
    element: &'p Expr,
) -> Option<[&'p Expr; 2]> {
    let ExprKind::Builtin(Builtin::ArrayElement, args) = &element.kind else { return None };
    let ExprKind::Borrow(_, array) = &args[1].kind else { return None };
    let ty = lowerer.concrete(&array.ty);
    lowerer.program.link_array(&ty).map(|_| [&**array, &args[0]])
}

/// The place `array[index]`. As in rustc, it borrows nothing, so other elements may be on loan.
pub(super) fn link_place<'p>(
    lowerer: &mut Lowerer<'p>,
    [array, index]: [&'p Expr; 2],
) -> Lowering<Place> {
    let index = lowerer.value_as(index, &Ty::Integer)?.leaf();
    let (index, array) = (lowerer.freeze(index), lowerer.place(array)?);
    check_bounds(lowerer, index, array.ty.children()[1])?;
    Ok(lowerer.element(&array, index))
}

fn check_bounds(lowerer: &mut Lowerer, index: Term, length: &Ty) -> Lowering<()> {
    let length = lowerer.constant_argument(length)?;
    let inside = lowerer.terms.lt(index, length);
    lowerer.check_index(inside)
}
