//! The proof that a function loses no value that needs a drop.
//!
//! Nothing drops what is in a `MaybeUninit`, what `ptr::write` overwrites, or what `dealloc` frees.
//! `machine/init.rs` counts such values as they leave the heap or are made, and as they are taken out
//! or go back. None may be left over at the exit, and no round of a loop may add one.

use super::{Activation, Contracts};
use crate::ir::Domain;
use crate::logic::{Sort, Term};
use crate::lower::Lowering;
use crate::lower::builder::{Nesting, claim};
use crate::lower::machine::Storage;
use crate::lower::memory::Val;
use crate::types::{FnId, Ty};
use crate::verdict::Kind;

pub fn on_entry(this: &mut Contracts, function: &Activation) -> Lowering<()> {
    if this.function.is_some_and(|id| this.program.may_lose_values(id)) {
        let (loose, none) =
            (this.variable("loose", Sort::INT, Domain::default()), this.terms.int(0));
        this.set(loose, none);
        this.loose = Some(loose);
    }
    function.params.iter().try_for_each(|(_, ty, arg)| Storage(this).count(ty, arg, true))
}

/// A callee answers for its arguments. Once there is a `result`, that comes back, with what was lent.
pub fn hand_over(
    this: &mut Contracts,
    callee: FnId,
    generics: &[Ty],
    args: &[Val],
    result: Option<&Val>,
) -> Lowering<()> {
    let (Ok(signature), Some(_)) = (&this.program.function(callee).signature, this.loose) else {
        return Ok(());
    };
    for (param, arg) in signature.params.iter().zip(args) {
        if result.is_none() || matches!(param.ty, Ty::Ref(..)) {
            Storage(this).count(&param.ty.substitute(generics), arg, result.is_some())?;
        }
    }
    let ty = signature.result.substitute(generics);
    result.iter().try_for_each(|result| Storage(this).count(&ty, result, true))
}

pub fn after_round(this: &mut Contracts, before: Term) -> Lowering<()> {
    let label = this.side_block(|this| {
        require_at_most(this, before, "in a round of this loop");
        Ok(())
    })?;
    this.leaks.iter_mut().for_each(|leaks| _ = leaks.checks.insert(label));
    Ok(())
}

pub(super) fn at_exit(
    this: &mut Contracts,
    function: &Activation,
    result: Option<&Val>,
) -> Lowering<()> {
    for (_, ty, arg) in function.params.iter().filter(|(_, ty, _)| matches!(ty, Ty::Ref(..))) {
        Storage(this).count(ty, arg, false)?;
    }
    if let (Ok(signature), Some(result)) = (&function.function.signature, result) {
        Storage(this).count(&signature.result, result, false)?;
    }
    let none = this.terms.int(0);
    this.located(function.function.loc, |this| require_at_most(this, none, "in this function"));
    Ok(())
}

fn require_at_most(this: &mut Contracts, most: Term, place: &str) {
    let Some(loose) = this.loose else { return };
    let message =
        format!("a field may be freed or overwritten {place} while its value is not dropped");
    let lost = claim(Kind::Owner, this.loc, this.terms.le(loose, most), message);
    this.check(vec![lost], false);
}
