//! Results that refer to the slots of an arena.
//!
//! In a specification, `==` on slots is identity, and on values it compares their contents. The
//! signature alone decides which a `&Slot` in the result is, so that callers read it the same way.

use super::Contracts;
use crate::ir::Claim;
use crate::lower::Lowering;
use crate::lower::builder::claim;
use crate::lower::memory::{Base, Val};
use crate::types::{Function, Mutability, Ty};
use crate::verdict::Kind;

impl Contracts<'_> {
    /// Whether each `&Slot` in the result is a slot, as no parameter holds one outside an arena.
    pub(in crate::lower) fn returns_slots(&self, function: &Function) -> bool {
        let (program, Ok(signature)) = (self.program, &function.signature) else { return false };
        let is_loose =
            |ty: &Ty| program.holds(ty, |it| !matches!(it, Ty::Arena(_)), |it| program.is_slot(it));
        self.refers_to_slots(&signature.result)
            && !function.mode().trusted
            && !program.holds_owner(&signature.result)
            && !signature.params.iter().any(|param| is_loose(&param.ty))
    }

    pub(in crate::lower) fn refers_to_slots(&self, ty: &Ty) -> bool {
        let is_wanted =
            |it: &Ty| matches!(it, Ty::Ref(Mutability::Shared, to) if self.program.is_slot(to));
        self.program.holds(ty, |it| self.program.pointee(it).is_none(), is_wanted)
    }

    /// The claims that each `&Slot` in a value leads to a live slot.
    pub(super) fn slot_claims(&mut self, ty: &Ty, value: &Val) -> Lowering<Vec<Claim>> {
        let mut claims = Vec::new();
        for (present, _, place) in self.references_in(ty, value)? {
            if !self.program.is_slot(&place.ty) {
                let content = self.peek(&place)?;
                let inner = self.slot_claims(&place.ty, &content)?;
                claims.extend(
                    inner
                        .into_iter()
                        .map(|it| Claim { term: self.terms.implies(present, it.term), ..it }),
                );
                continue;
            }
            for (_, target) in &place.targets {
                let (Base::Node(slot), []) = (&target.base, &target.path[..]) else {
                    return self.unsupported(
                        format!(
                            "the result may refer to a `{}` that is in no arena",
                            self.show(&place.ty)
                        ),
                        "return it by value",
                    );
                };
                let live = self.is_live(*slot);
                let term = self.terms.implies(present, live);
                claims.push(claim(Kind::Dereference, self.loc, term, "the result may be no slot"));
            }
        }
        Ok(claims)
    }
}
