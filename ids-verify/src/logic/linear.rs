//! Integer terms as sums, in one normal form: `(i + 1) - 1` is `i`.

use std::collections::BTreeMap;

use num_bigint::BigInt;
use num_traits::Zero;

use super::{Op, Term, Terms};

/// A constant plus multiples of terms that are no sums.
#[derive(Clone, Debug, Default)]
pub struct Linear {
    pub constant: BigInt,
    /// No factor is zero.
    pub factors: BTreeMap<Term, BigInt>,
}

/// How deep a sum is taken apart. Shared subterms would otherwise take exponential time.
const MAX_DEPTH: u32 = 12;

impl Linear {
    pub fn of(terms: &Terms, term: Term) -> Linear {
        let mut sum = Linear::default();
        sum.add(terms, term, &1.into());
        sum
    }

    /// Adds a multiple of a term.
    pub fn add(&mut self, terms: &Terms, term: Term, factor: &BigInt) {
        self.add_within(terms, term, factor, MAX_DEPTH);
        self.factors.retain(|_, factor| !factor.is_zero());
    }

    fn add_within(&mut self, terms: &Terms, term: Term, factor: &BigInt, depth: u32) {
        let node = terms.node(term);
        match &node.op {
            Op::Number(value) => self.constant += value * factor,
            Op::Add if depth > 0 => {
                node.args.iter().for_each(|&arg| self.add_within(terms, arg, factor, depth - 1));
            }
            Op::Scale(by) => self.add_within(terms, node.args[0], &(by * factor), depth),
            _ => *self.factors.entry(term).or_default() += factor,
        }
    }

    pub fn term(&self, terms: &mut Terms) -> Term {
        let constant = terms.int(self.constant.clone());
        self.factors.iter().fold(constant, |sum, (&term, factor)| {
            let multiple = terms.scale(term, factor.clone());
            terms.add(sum, multiple)
        })
    }
}
