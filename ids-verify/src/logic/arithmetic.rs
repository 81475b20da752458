//! Constructors for linear arithmetic. They fold constants.

use num_bigint::BigInt;
use num_integer::Integer;
use num_traits::{One, Signed, Zero};

use super::{Op, Sort, Term, Terms};

impl Terms {
    pub fn int(&mut self, value: impl Into<BigInt>) -> Term {
        self.intern(Op::Number(value.into()), &[], Sort::INT)
    }

    pub fn as_number(&self, term: Term) -> Option<&BigInt> {
        match &self.node(term).op {
            Op::Number(value) => Some(value),
            _ => None,
        }
    }

    pub fn le(&mut self, left: Term, right: Term) -> Term {
        assert_eq!(self.sort(left), self.sort(right));
        match (self.as_number(left), self.as_number(right)) {
            (Some(left), Some(right)) => self.bool(left <= right),
            _ if left == right => self.bool(true),
            _ => self.intern(Op::Le, &[left, right], Sort::BOOL),
        }
    }

    pub fn lt(&mut self, left: Term, right: Term) -> Term {
        let at_least = self.le(right, left);
        self.not(at_least)
    }

    /// `low <= term <= high`.
    pub fn within(&mut self, term: Term, (low, high): (BigInt, BigInt)) -> Term {
        let (low, high) = (self.int(low), self.int(high));
        let (above, below) = (self.le(low, term), self.le(term, high));
        self.and(above, below)
    }

    pub fn add(&mut self, left: Term, right: Term) -> Term {
        let sort = self.sort(left);
        assert_eq!(sort, self.sort(right));
        match (self.as_number(left), self.as_number(right)) {
            (Some(left), Some(right)) => self.intern(Op::Number(left + right), &[], sort),
            (Some(zero), _) if zero.is_zero() => right,
            (_, Some(zero)) if zero.is_zero() => left,
            _ => self.intern(Op::Add, &[left, right], sort),
        }
    }

    pub fn sub(&mut self, left: Term, right: Term) -> Term {
        let negated = self.neg(right);
        self.add(left, negated)
    }

    pub fn neg(&mut self, term: Term) -> Term {
        self.scale(term, (-1).into())
    }

    pub fn scale(&mut self, term: Term, factor: BigInt) -> Term {
        let sort = self.sort(term);
        match self.as_number(term) {
            Some(value) => self.intern(Op::Number(value * factor), &[], sort),
            None if factor.is_one() => term,
            None if factor.is_zero() => self.zero(sort),
            None => self.intern(Op::Scale(factor), &[term], sort),
        }
    }

    /// The product, if one factor is a constant.
    pub fn mul(&mut self, left: Term, right: Term) -> Option<Term> {
        match (self.as_number(left).cloned(), self.as_number(right).cloned()) {
            (Some(factor), _) => Some(self.scale(right, factor)),
            (_, Some(factor)) => Some(self.scale(left, factor)),
            _ => None,
        }
    }

    /// See [`Op::Divide`].
    pub fn divide(&mut self, term: Term, divisor: BigInt) -> Term {
        assert!(divisor.is_positive());
        match self.as_number(term) {
            _ if divisor.is_one() => term,
            Some(value) if self.sort(term) == Sort::INT => self.int(value.div_floor(&divisor)),
            _ => self.intern(Op::Divide(divisor), &[term], self.sort(term)),
        }
    }

    /// The remainder of [`Terms::divide`], which is never negative.
    pub fn modulo(&mut self, term: Term, divisor: BigInt) -> Term {
        let quotient = self.divide(term, divisor.clone());
        let multiple = self.scale(quotient, divisor);
        self.sub(term, multiple)
    }

    /// Rust's `/` by a constant other than zero: towards zero for `Int`, exact for `Real`.
    pub fn quotient(&mut self, term: Term, divisor: &BigInt) -> Term {
        let mut quotient = self.divide(term, divisor.abs());
        if self.sort(term) == Sort::INT {
            let (zero, negated) = (self.int(0), self.neg(term));
            let (natural, mirrored) = (self.le(zero, term), self.divide(negated, divisor.abs()));
            let mirrored = self.neg(mirrored);
            quotient = self.ite(natural, quotient, mirrored);
        }
        self.scale(quotient, divisor.signum())
    }

    /// Rust's `%` by a constant other than zero.
    pub fn remainder(&mut self, term: Term, divisor: &BigInt) -> Term {
        let quotient = self.quotient(term, divisor);
        let multiple = self.scale(quotient, divisor.clone());
        self.sub(term, multiple)
    }

    pub fn min(&mut self, left: Term, right: Term) -> Term {
        let ordered = self.le(left, right);
        self.ite(ordered, left, right)
    }

    pub fn max(&mut self, left: Term, right: Term) -> Term {
        let ordered = self.le(left, right);
        self.ite(ordered, right, left)
    }

    pub fn to_real(&mut self, term: Term) -> Term {
        match self.as_number(term) {
            _ if self.sort(term) == Sort::REAL => term,
            Some(value) => self.intern(Op::Number(value.clone()), &[], Sort::REAL),
            None => self.intern(Op::ToReal, &[term], Sort::REAL),
        }
    }
}
