//! Writes to the elements of vectors, through the slots of [`memory::elements`](crate::lower::memory::elements).

use super::Machine;
use crate::ir::Domain;
use crate::logic::Sort;
use crate::lower::Lowering;
use crate::lower::builder::Nesting;
use crate::lower::memory::elements::Element;
use crate::lower::memory::{Base, Place, Target, Val};
use crate::lower::values::{Contents, Forest};
use crate::types::Mutability;

/// Checks the access to a vector, and gives its contents as they are now.
pub fn contents(this: &mut Machine, vector: &Place) -> Lowering<Contents> {
    let value = this.read(vector)?;
    match Contents::in_val(this, &vector.ty, &value)? {
        Some(contents) => Ok(contents),
        None => this.unsupported(
            format!("the elements of a `{}` cannot be followed", this.show(&vector.ty)),
            "keep nodes in an `#[arena]`, and references and owners outside of vectors",
        ),
    }
}

/// If `slot` stands for an element, gives the part of it at `path` this value in the vector. Other
/// parts may be borrowed apart from it, as in `(&mut a[0].left, &mut a[0].right)`.
pub(super) fn write_back(
    this: &mut Machine,
    slot: usize,
    path: &[usize],
    value: &Val,
) -> Lowering<()> {
    let Some(Element { vector, index, .. }) = this.elements.in_slot(slot) else { return Ok(()) };
    let old = latest_contents(this, &vector)?;
    let item = old.at(this, index).with_part(path, value);
    let new = old.with(this, old.len, index, &item);
    Forest::suggest_link(this, [old, new], index, &item);
    this.write(&vector, &Val::Leaf(new.identity))
}

/// The slot of a row, such as `a[0]` in `&mut a[0][1].left`, misses the writes through other borrows
/// of that row. So the row is taken from the outermost vector, which has them all.
fn latest_contents(this: &mut Machine, vector: &Place) -> Lowering<Contents> {
    let stored = contents(this, vector)?;
    let mut identity = stored.identity;
    for (condition, Target { base, path, .. }) in &vector.targets {
        let Base::Slot(slot) = base else { continue };
        let Some(row) = this.elements.in_slot(*slot) else { continue };
        let latest = this.variable("row", Sort::INT, Domain::default());
        this.set(latest, identity);
        this.when(*condition, |this| {
            let item = latest_contents(this, &row.vector)?.at(this, row.index);
            this.set(latest, item.part(path).leaf());
            Ok(())
        })?;
        identity = latest;
    }
    Ok(Contents::of(this, stored.ty, identity))
}

/// Makes the elements unknown that these references lead to, because writes through them are no longer
/// followed: they are returned, or go to a callee that returns a reference. The vector is then as it
/// will be when the borrow ends.
pub fn let_go(this: &mut Machine, lent: &[(Mutability, Place)]) -> Lowering<()> {
    for (_, place) in lent.iter().filter(|(mutability, _)| *mutability == Mutability::Mutable) {
        for (condition, target) in &place.targets {
            let Target { base: Base::Slot(slot), path, .. } = target else { continue };
            if this.elements.in_slot(*slot).is_some() {
                this.effects.lends_tracked |= is_tracked(this, target);
                this.when(*condition, |this| {
                    let unknown = this.arbitrary(&place.ty, "unknown", false)?;
                    write_back(this, *slot, path, &unknown)
                })?;
            }
        }
    }
    Ok(())
}

/// Whether it is tracked, or is an element of a vector that is.
fn is_tracked(this: &Machine, target: &Target) -> bool {
    let element =
        if let Base::Slot(slot) = target.base { this.elements.in_slot(slot) } else { None };
    target.tracked
        || element.is_some_and(|it| it.vector.targets.iter().any(|(_, to)| is_tracked(this, to)))
}
