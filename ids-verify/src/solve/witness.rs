//! Replaces the quantifiers that a formula denies by their bodies at witnesses.
//!
//! Alternatives share a witness, since only one of them has to be the case. Quantifiers that must
//! fail together get one each.

use std::collections::BTreeMap;

use rustc_hash::FxHashMap;

use super::flatten::{Universe, body_at, range};
use crate::logic::{Op, Scalar, Sort, Term};
use crate::obligations::Vocabulary;

/// Constants that nothing else constrains.
#[derive(Default)]
pub struct Witnesses {
    by_sort: Universe,
}

/// A witness that a formula uses.
#[derive(Clone, Copy, Debug)]
pub struct Use {
    pub witness: Term,
    /// Whether a binder ranges over it, not only a comparison of sets.
    pub is_bound: bool,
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
        self.by_sort.clone()
    }

    pub fn contains(&self, sort: Scalar, term: Term) -> bool {
        self.by_sort.get(&sort).is_some_and(|list| list.contains(&term))
    }

    pub fn get(&mut self, vocabulary: &mut Vocabulary, sort: Scalar, number: usize) -> Term {
        let list = self.by_sort.entry(sort).or_default();
        while list.len() <= number {
            list.push(vocabulary.fresh(Sort::Scalar(sort), None));
        }
        list[number]
    }
}

/// How many witnesses of each sort are spoken for.
type Taken = BTreeMap<Scalar, usize>;

struct Pass<'a, 'p> {
    vocabulary: &'a mut Vocabulary<'p>,
    witnesses: &'a mut Witnesses,
    uses: Vec<Use>,
    done: FxHashMap<(Term, bool, Taken), (Term, Taken)>,
}

impl Pass<'_, '_> {
    /// `holds` is the value that the formula wants `term` to have.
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
                let sort = range(terms, term);
                let number = after.entry(sort).or_default();
                let witness = self.witnesses.get(self.vocabulary, sort, *number);
                *number += 1;
                self.uses.push(Use { witness, is_bound: matches!(op, Op::Forall | Op::EveryNode) });
                let body = body_at(&mut self.vocabulary.terms, term, witness);
                self.visit(body, false, &after)
            }
            Op::Not | Op::And | Op::Or | Op::Ite => {
                let together = op == if holds { Op::And } else { Op::Or };
                // The condition of an `ite` is wanted both ways, and is left to a proxy.
                for arg in &mut args[usize::from(op == Op::Ite)..] {
                    let start = if together { &after } else { taken };
                    let (visited, end) = self.visit(*arg, holds != (op == Op::Not), start);
                    *arg = visited;
                    for (sort, count) in end {
                        let most = after.entry(sort).or_default();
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
