//! Skolemisation: replaces `!forall x. p(x)` by `!p(w)`, for a constant `w` called a witness.
//!
//! Witnesses are reused, so that fewer instances are needed. In `!A || !B` the two quantifiers
//! share one, since only one of them has to fail. In `!A && !B` they get one each. `Op::EveryNode`
//! and the quantifiers over sets draw from separate pools, so that the instances at a set's witness
//! serve both kinds of goal.

use std::collections::BTreeMap;

use rustc_hash::FxHashMap;

use super::flatten::{Universe, body_at, range};
use crate::logic::{Op, Scalar, Sort, Term};
use crate::obligations::Vocabulary;

/// Constants that nothing else constrains.
#[derive(Default)]
pub struct Witnesses {
    pools: BTreeMap<Pool, Vec<Term>>,
}

/// A sort, and whether its witnesses are those of `Op::EveryNode`.
type Pool = (Scalar, bool);

/// A witness that a formula uses.
#[derive(Clone, Copy, Debug)]
pub struct Use {
    pub witness: Term,
    pub kind: Denied,
}

/// The kind of quantifier that a witness refutes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Denied {
    ComparisonOfSets,
    Forall,
    EveryNode,
}

impl Witnesses {
    /// A formula that some values of the witnesses satisfy exactly if `formula` holds.
    pub fn skolemise(&mut self, vocabulary: &mut Vocabulary, formula: Term) -> (Term, Vec<Use>) {
        let (uses, done) = Default::default();
        let mut pass = Pass { vocabulary, witnesses: self, uses, done };
        let (formula, _) = pass.visit(formula, true, &Taken::new());
        (formula, pass.uses)
    }

    pub fn all(&self) -> Universe {
        let mut all = Universe::new();
        for (&(sort, _), pool) in self.pools.iter().rev() {
            all.entry(sort).or_default().extend(pool);
        }
        all
    }

    pub fn contains(&self, sort: Scalar, term: Term) -> bool {
        self.pools.range((sort, false)..=(sort, true)).any(|(_, pool)| pool.contains(&term))
    }

    /// The witness that the first comparison of sets gets.
    pub fn first(&mut self, vocabulary: &mut Vocabulary, sort: Scalar) -> Term {
        self.get(vocabulary, (sort, false), 0)
    }

    fn get(&mut self, vocabulary: &mut Vocabulary, pool: Pool, number: usize) -> Term {
        let list = self.pools.entry(pool).or_default();
        while list.len() <= number {
            list.push(vocabulary.fresh(Sort::Scalar(pool.0), None));
        }
        list[number]
    }
}

/// How many witnesses of each pool the enclosing conjunctions have used.
type Taken = BTreeMap<Pool, usize>;

struct Pass<'a, 'p> {
    vocabulary: &'a mut Vocabulary<'p>,
    witnesses: &'a mut Witnesses,
    uses: Vec<Use>,
    done: FxHashMap<(Term, bool, Taken), (Term, Taken)>,
}

impl Pass<'_, '_> {
    /// `holds` is the polarity of `term`: true if it stands under an even number of negations.
    fn visit(&mut self, term: Term, holds: bool, taken: &Taken) -> (Term, Taken) {
        let terms = &mut self.vocabulary.terms;
        if !terms.has_quantifier(term) {
            return (term, taken.clone());
        }
        let key = (term, holds, taken.clone());
        if let Some(result) = self.done.get(&key) {
            return result.clone();
        }
        let (op, mut args) = (terms.node(term).op.clone(), terms.node(term).args.clone());
        let mut after = taken.clone();
        let result = match op {
            _ if terms.is_quantifier(term) && !holds => {
                let kind = match op {
                    Op::EveryNode => Denied::EveryNode,
                    Op::Forall => Denied::Forall,
                    _ => Denied::ComparisonOfSets,
                };
                let pool = (range(terms, term), kind == Denied::EveryNode);
                let number = after.entry(pool).or_default();
                let witness = self.witnesses.get(self.vocabulary, pool, *number);
                *number += 1;
                self.uses.push(Use { witness, kind });
                let body = body_at(&mut self.vocabulary.terms, term, witness);
                self.visit(body, false, &after)
            }
            Op::Not | Op::And | Op::Or | Op::Ite => {
                let together = op == if holds { Op::And } else { Op::Or };
                // The condition of an `ite` has both polarities, so its quantifiers stay, as
                // proxies.
                for arg in &mut args[usize::from(op == Op::Ite)..] {
                    let start = if together { &after } else { taken };
                    let (visited, end) = self.visit(*arg, holds != (op == Op::Not), start);
                    *arg = visited;
                    for (pool, count) in end {
                        let most = after.entry(pool).or_default();
                        *most = count.max(*most);
                    }
                }
                (self.vocabulary.terms.rebuild(term, &args), after)
            }
            _ => (term, after),
        };
        self.done.insert(key, result.clone());
        result
    }
}
