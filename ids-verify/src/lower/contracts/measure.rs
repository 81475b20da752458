//! Measures: integers that stay above zero, sets that shrink, and tuples of them.

use super::Contracts;
use crate::ir::Claim;
use crate::logic::{Sort, Term};
use crate::lower::Lowering;
use crate::lower::builder::claim;
use crate::lower::spec::{Env, Safety};
use crate::lower::values::Value;
use crate::types::spec::Expr;
use crate::verdict::{Kind, Refusal};

const HELP: &str =
    "a measure is an integer, a set, or a tuple of them, of one shape throughout a cycle";

impl<'p> Contracts<'p> {
    /// The present components of a measure. Its reads are proved safe if `checked`.
    pub(in crate::lower) fn measure(
        &mut self,
        measure: &Expr,
        env: &Env<'p>,
        checked: bool,
    ) -> Lowering<Vec<Term>> {
        let value = match checked {
            true => self.safe_value(measure, env)?,
            false => self.with_safety(|this| this.spec(measure, env))?.0,
        };
        let parts = if let Value::Tuple(parts) = value { parts } else { vec![value] };
        let each = parts.iter().map(|part| match part {
            Value::Seq(seq) => Ok(self.freeze(seq.len)),
            Value::Term(term) if self.terms.sort(*term) == Sort::INT => Ok(self.freeze(*term)),
            Value::Term(set) | Value::Abstract(set, _)
                if matches!(self.terms.sort(*set), Sort::Set(_)) =>
            {
                Ok(self.freeze(*set))
            }
            _ => Err(Refusal::annotation(measure.loc, "this is no measure", HELP)),
        });
        each.collect()
    }

    /// Tuples fall in the order of a dictionary.
    pub(in crate::lower) fn require_decrease(
        &mut self,
        before: &[Term],
        after: &[Term],
        measure: &Expr,
        when: &str,
    ) -> Lowering<()> {
        let sorts =
            |terms: &[Term]| terms.iter().map(|&term| self.terms.sort(term)).collect::<Vec<_>>();
        if sorts(before) != sorts(after) {
            return Err(Refusal::annotation(
                measure.loc,
                "the measures of this cycle differ in shape",
                HELP,
            ));
        }
        let mut falls = self.terms.bool(false);
        for (&before, &after) in before.iter().zip(after).rev() {
            let (no_greater, smaller) = if self.terms.sort(before) == Sort::INT {
                let zero = self.terms.int(0);
                let smaller = [self.terms.le(zero, before), self.terms.lt(after, before)];
                (self.terms.le(after, before), self.terms.all(smaller))
            } else {
                let covers = self.terms.subset(before, after);
                (self.terms.subset(after, before), self.terms.not(covers))
            };
            let here_or_later = self.terms.or(smaller, falls);
            falls = self.terms.and(no_greater, here_or_later);
        }
        let shown = |name: &str, terms: &[Term]| {
            terms
                .iter()
                .map(|&term| (name.to_owned(), crate::ir::Shown::Term(term)))
                .collect::<Vec<_>>()
        };
        let parts =
            [shown("the measure before", before), shown("the measure after", after)].concat();
        let message = format!("the measure may not decrease {when}");
        let falls = claim(Kind::Termination, self.loc, falls, message);
        self.check(vec![Claim { clause: Some(measure.loc), parts, ..falls }], false);
        Ok(())
    }
}
