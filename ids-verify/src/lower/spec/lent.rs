//! The nodes that a lending borrower, such as a mutable iterator, may have lent out.

use super::{Env, Evaluator, Nodes, Safety};
use crate::lower::Lowering;
use crate::lower::builder::Nesting;
use crate::lower::memory::Borrower;
use crate::types::Ty;

impl<'p> Evaluator<'p> {
    /// The lender's nodes that are not in the borrower's `#[owns]`. There are none without one.
    pub(in crate::lower) fn lent_by(
        &mut self,
        borrower: &Borrower,
        env: &Env<'p>,
    ) -> Lowering<Nodes> {
        let (program, ty) = (self.program, &borrower.ty);
        let (Ty::Adt(id, arguments), Some(lender)) = (ty, program.lender(ty)) else {
            unreachable!("a borrower is a struct with a lender")
        };
        if lender.unlent.is_empty() {
            return Ok(Nodes::new());
        }
        let value = self.view(ty, &borrower.value)?;
        let mut owners = self.owners_in("", ty, &value);
        owners.retain(|owner| owner.borrowed.is_some());
        let mut lent = self.owned_together(&owners, env)?;
        let inside = env.defining(&program.adt(*id).scope, arguments, value);
        for clause in &lender.unlent {
            // The proof of the type shows that the set depends on the lender's nodes alone.
            let (unlent, _) = self.with_safety(|this| {
                this.expand(clause.loc, |this| {
                    let set = this.spec(clause, &inside)?;
                    this.located(clause.loc, |this| this.as_nodes(&set))
                })
            })?;
            if let Some((class, unlent)) = unlent
                && let Some(set) = lent.get_mut(&class)
            {
                *set = self.terms.difference(*set, unlent);
            }
        }
        Ok(lent)
    }
}
