//! The named clauses of shapes, so that a failed claim says which of them is false.

use super::{Builder, reworded};
use crate::ir::Claim;
use crate::logic::Term;

impl Builder<'_> {
    /// Records the clauses that an `Op::WellFormed` stands for.
    pub(in crate::lower) fn describe_shape(&mut self, well_formed: Term, clauses: Vec<Claim>) {
        self.shape_clauses.insert(well_formed, clauses);
    }

    /// For a proof that is about to assume what another has proved: proves that the shapes which
    /// these claims demand exist. That gives them ghost maps at less cost than a later goal would.
    pub(in crate::lower) fn prove_shapes_again(&mut self, proved: &[Claim]) {
        let (always, mut claims) = (self.terms.bool(true), Vec::<Claim>::new());
        for claim in proved {
            for (premise, demand) in self.terms.demanded_shapes(claim.term) {
                let exists =
                    self.terms.well_formed(self.terms.node(demand).args[0], always, always);
                let term = self.terms.implies(premise, exists);
                if claims.iter().all(|it| it.term != term) {
                    claims.push(Claim { term, cases: Vec::new(), ..claim.clone() });
                }
            }
        }
        self.check(claims, true);
    }

    /// Puts the clauses of the shapes that a claim demands before its other cases.
    pub(super) fn explain_shapes(&mut self, claim: &mut Claim) {
        let mut cases = Vec::new();
        for (premise, demand) in self.terms.demands(claim.term) {
            let Some(clauses) = self.shape_clauses.get(&demand).cloned() else { continue };
            let reword = |clause: &mut Claim| {
                (clause.kind, clause.loc) = (claim.kind, claim.loc);
                clause.message = format!("{}, so {}", clause.message, claim.message);
            };
            let clauses = clauses.into_iter().map(|clause| reworded(clause, &reword)).collect();
            let term = self.terms.implies(premise, demand);
            cases.push(Claim { term, cases: clauses, parts: Vec::new(), ..claim.clone() });
        }
        claim.cases.splice(..0, cases);
    }
}
