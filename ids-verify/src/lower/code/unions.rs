//! The fields of unions. Only the one that was written last may be used, so no bytes are read at another type.

use super::Lowerer;
use crate::lower::Lowering;
use crate::lower::memory::{Access, Place};
use crate::types::Ty;
use crate::verdict::Kind;

/// The place of a field of a tuple, a struct or a union.
pub(super) fn field(lowerer: &mut Lowerer, base: &Place, index: usize) -> Lowering<Place> {
    let (Ty::Adt(id, _), true) = (&base.ty, base.ty.is_union(lowerer.program)) else {
        return Ok(lowerer.project(base, 0, index));
    };
    lowerer.access(base, Access::Read)?;
    let (value, name) = (lowerer.peek(base)?, &lowerer.program.adt(*id).variants[index].name);
    let is_written = lowerer.is_variant(&base.ty, &value, index);
    let message = format!("`{name}` may not be the field of this union that was written last");
    lowerer.require(Kind::Uninitialised, is_written, message);
    Ok(lowerer.project(base, index, 0))
}
