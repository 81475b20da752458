//! The literal of a borrower with a raw pointer to its lender. `types/check/lender_pointers.rs` has the rules.

use super::Lowerer;
use crate::lower::Lowering;
use crate::lower::memory::Val;
use crate::types::{Mutability, Ty, is_lender_pointer};

/// `fields` are those of a literal, with the ghost lender. A lender pointer among them is still a
/// reference, which must lead to that lender. Its address is never read.
pub(super) fn settle(lowerer: &mut Lowerer, ty: &Ty, fields: &mut [Val]) -> Lowering<()> {
    let program = lowerer.program;
    let Some(lender) = program.lender(ty) else { return Ok(()) };
    let types = program.field_types(ty, 0);
    for field in (0..types.len()).filter(|it| is_lender_pointer(program, ty, *it)) {
        let reference = &types[lender.field];
        let shared = Ty::Ref(Mutability::Shared, reference.without_references().clone().into());
        let is_reference = matches!(fields[field], Val::Ref(_));
        let named = lowerer.behind(reference, &fields[lender.field])?;
        let found = is_reference.then(|| lowerer.behind(&shared, &fields[field])).transpose()?;
        let found = found.as_ref().and_then(|it| it.as_variable());
        if found.is_none() || found != named.as_variable() {
            return lowerer.unsupported(
                "a pointer in this borrower may lead to another owner than its lender",
                "make it from the `&mut` parameter",
            );
        }
        fields[field] = lowerer.arbitrary(&types[field], "address", false)?;
    }
    Ok(())
}
