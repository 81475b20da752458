//! Arrays: the length is a constant, and the contents are one opaque value.

use super::Lowerer;
use crate::logic::Term;
use crate::lower::Lowering;
use crate::lower::memory::Val;
use crate::types::Ty;
use crate::types::tree::Builtin;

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
        return lowerer
            .unsupported("this is not known to be an array", "give it its type with `let`");
    };
    if builtin == Builtin::ArrayLen {
        lowerer.use_references(&types[0], &args[0])?;
        return lowerer.constant_argument(length).map(Val::Leaf);
    }
    if !lowerer.program.fits_in_array(element) {
        return lowerer.unsupported(
            format!("the elements of a `{}` cannot be followed", lowerer.show(array)),
            "use a tuple or separate fields for links, owners, references and values with a `drop`",
        );
    }
    if builtin == Builtin::ArrayElement {
        check_bounds(lowerer, args[0].leaf(), length)?;
    }
    // `[value; 0]` drops its value.
    let has_elements = matches!(length, Ty::Const(Some(it)) if *it > 0.into());
    if builtin == Builtin::ArrayNew && !has_elements && !args.is_empty() {
        super::collections::entry_drop_may_unwind(lowerer, element)?;
    }
    lowerer.opaque_operation("an array", types, args, ty)
}

fn check_bounds(lowerer: &mut Lowerer, index: Term, length: &Ty) -> Lowering<()> {
    let length = lowerer.constant_argument(length)?;
    let inside = lowerer.terms.lt(index, length);
    lowerer.check_index(inside)
}
