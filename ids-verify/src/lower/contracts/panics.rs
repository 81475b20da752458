//! `#[panics(E)]`: a function panics exactly if one of its conditions holds on entry.

use super::{Activation, Contracts, Entry};
use crate::ir::Claim;
use crate::logic::Term;
use crate::lower::Lowering;
use crate::lower::builder::claim;
use crate::source::Loc;
use crate::verdict::{Kind, Refusal};

impl<'p> Contracts<'p> {
    /// Each condition with its truth now. The function and its callers use the same terms.
    pub(super) fn panic_conditions(
        &mut self,
        activation: &Activation<'p>,
    ) -> Lowering<Vec<(Loc, Term)>> {
        let mut conditions = Vec::new();
        for clause in &activation.function.contract().panics {
            let clauses = std::slice::from_ref(clause);
            let (claims, bounds) = self.stated(Kind::Panic, "", clauses, &activation.env, true)?;
            if !bounds.is_empty() {
                let help =
                    "a broken set can only be bounded from above, in `requires` or `ensures`";
                return Err(Refusal::annotation(clause.loc, "`broken` has no meaning here", help));
            }
            conditions.push((clause.loc, claims[0].term));
        }
        Ok(conditions)
    }

    /// What the function must show where it has panicked, or where it returns.
    pub(in crate::lower) fn exact_panic_claims(
        &mut self,
        entry: &Entry,
        has_panicked: bool,
    ) -> Vec<Claim> {
        if let (Some(&(loc, _)), true) = (entry.panics.first(), has_panicked) {
            let allowed = self.terms.any(entry.panics.iter().map(|it| it.1));
            let message = "the function may panic though no `panics` condition holds";
            return vec![claim(Kind::Panic, loc, allowed, message)];
        }
        let message = "the function may return though this condition holds";
        let each = |&(loc, holds)| claim(Kind::Postcondition, loc, self.terms.not(holds), message);
        entry.panics.iter().map(each).collect()
    }

    /// For a call: whether it panics, if its contract says. A caller that may not panic proves that
    /// it does not.
    pub(in crate::lower) fn call_panics(
        &mut self,
        name: &str,
        entry: &Entry,
        is_allowed: bool,
    ) -> Option<Term> {
        let panics =
            entry.panics.first().map(|_| self.terms.any(entry.panics.iter().map(|it| it.1)));
        let avoided = |&(clause, holds): &(Loc, Term)| Claim {
            clause: Some(clause),
            ..claim(Kind::Panic, self.loc, self.terms.not(holds), format!("`{name}` may panic"))
        };
        let claims = entry.panics.iter().filter(|_| !is_allowed).map(avoided).collect();
        self.check(claims, true);
        panics
    }
}
