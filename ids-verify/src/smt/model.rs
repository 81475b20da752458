//! A model that z3 has found, as tables, and the values of flat terms in it.
//!
//! The tables hold only the applications that the assertions mention. A set holds nothing else,
//! and any other entry is unknown.

use indexmap::IndexSet;
use num_rational::BigRational;
use rustc_hash::{FxBuildHasher, FxHashMap, FxHashSet};

use super::shape::{Function, Head, shape};
use crate::logic::{Scalar, Sort, Term, Terms};

/// Two values of one sort are equal exactly if they are the same.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Value {
    Bool(bool),
    /// See [`Model::number`].
    Number(u32),
    Node(u32),
}

#[derive(Default)]
pub struct Model {
    /// Whether unknown entries are taken to be zero, so that every term has a value.
    pub is_total: bool,
    entries: FxHashMap<(Function, [Option<Value>; 2]), Value>,
    numbers: IndexSet<BigRational, FxBuildHasher>,
    /// A constant that stands for a value of our choice.
    hole: Option<(Term, Option<Value>)>,
    /// For each term, its cached value with a timestamp. It is stale if the entries were cleared
    /// since, or if it depends on the hole and that was filled since.
    memo: Vec<(Option<Value>, u64)>,
    /// When the entries were last cleared. Values that do not depend on the hole have this time.
    cleared: u64,
    /// When the hole was last filled.
    now: u64,
}

impl Model {
    pub fn clear(&mut self) {
        self.entries.clear();
        (self.is_total, self.hole) = (false, None);
        self.now += 2;
        self.cleared = self.now - 1;
    }

    pub fn insert(&mut self, function: Function, args: [Option<Value>; 2], value: Value) {
        self.entries.insert((function, args), value);
    }

    /// The same number has the same value in all models.
    pub fn intern(&mut self, number: BigRational) -> Value {
        Value::Number(self.numbers.insert_full(number).0 as u32)
    }

    pub fn number(&self, value: Value) -> Option<&BigRational> {
        match value {
            Value::Number(index) => Some(&self.numbers[index as usize]),
            Value::Bool(_) | Value::Node(_) => None,
        }
    }

    pub fn fill(&mut self, hole: Term, value: Option<Value>) {
        self.hole = Some((hole, value));
        self.now += 1;
    }

    pub fn holds(&mut self, terms: &Terms, flat: Term) -> bool {
        self.value(terms, flat) == Some(Value::Bool(true))
    }

    pub fn value(&mut self, terms: &Terms, flat: Term) -> Option<Value> {
        if self.memo.len() < terms.count() {
            self.memo.resize(terms.count(), (None, 0));
        }
        self.evaluate(terms, flat, &mut false)
    }

    /// The subterms that give a term its value, without the arms and operands that do not matter.
    pub fn support(&mut self, terms: &Terms, flat: Term) -> Vec<Term> {
        let (mut seen, mut support, mut stack) = (FxHashSet::default(), Vec::new(), vec![flat]);
        while let Some(term) = stack.pop() {
            if !seen.insert(term) {
                continue;
            }
            support.push(term);
            match shape(terms, term) {
                (Head::Ite, args) => {
                    stack.extend([args[0], args[if self.holds(terms, args[0]) { 1 } else { 2 }]]);
                }
                (head @ (Head::And | Head::Or), args) => {
                    let decisive = Some(Value::Bool(head == Head::Or));
                    match args.iter().find(|&&arg| self.value(terms, arg) == decisive) {
                        Some(&arg) => stack.push(arg),
                        None => stack.extend(args),
                    }
                }
                (_, args) => stack.extend(args),
            }
        }
        support
    }

    fn evaluate(&mut self, terms: &Terms, term: Term, reads_hole: &mut bool) -> Option<Value> {
        let (mut value, mut time) = self.memo[term.0 as usize];
        if time != self.cleared && time != self.now {
            let mut depends = false;
            value = match self.hole {
                Some((hole, value)) if hole == term => {
                    depends = true;
                    value
                }
                _ => self.compute(terms, term, &mut depends),
            };
            time = if depends { self.now } else { self.cleared };
            self.memo[term.0 as usize] = (value, time);
        }
        *reads_hole |= time == self.now;
        value
    }

    fn compute(&mut self, terms: &Terms, term: Term, depends: &mut bool) -> Option<Value> {
        let (head, args) = shape(terms, term);
        let mut arg = |this: &mut Self, index: usize| this.evaluate(terms, args[index], depends);
        Some(match head {
            Head::Bool(value) => Value::Bool(value),
            Head::Not => Value::Bool(arg(self, 0)? == Value::Bool(false)),
            Head::And | Head::Or => {
                let decisive = Value::Bool(head == Head::Or);
                let mut otherwise = Some(Value::Bool(head == Head::And));
                for index in 0..args.len() {
                    match arg(self, index) {
                        Some(value) if value == decisive => return Some(decisive),
                        Some(_) => {}
                        None => otherwise = None,
                    }
                }
                otherwise?
            }
            Head::Ite => match arg(self, 0) {
                Some(condition) => arg(self, if condition == Value::Bool(true) { 1 } else { 2 })?,
                None => arg(self, 1).filter(|&then| arg(self, 2) == Some(then))?,
            },
            Head::Eq | Head::InSingle => Value::Bool(arg(self, 0)? == arg(self, 1)?),
            Head::ToReal => arg(self, 0)?,
            Head::Number(number) => self.intern(number.clone().into()),
            Head::Le => {
                let (left, right) = (arg(self, 0)?, arg(self, 1)?);
                Value::Bool(self.number(left)? <= self.number(right)?)
            }
            Head::Add => {
                let (left, right) = (arg(self, 0)?, arg(self, 1)?);
                self.intern(self.number(left)? + self.number(right)?)
            }
            Head::Scale(factor) => {
                let value = arg(self, 0)?;
                self.intern(self.number(value)? * factor)
            }
            Head::Divide(divisor) => {
                let value = arg(self, 0)?;
                let exact = self.number(value)? / divisor;
                self.intern(if terms.sort(term) == Sort::INT { exact.floor() } else { exact })
            }
            Head::Function(function) => {
                let mut key = [None; 2];
                for (index, slot) in key.iter_mut().enumerate().take(args.len()) {
                    *slot = Some(arg(self, index)?);
                }
                match (self.entries.get(&(function, key)), function) {
                    (Some(&value), _) => value,
                    (None, Function::Symbol(_, Sort::Set(_) | Sort::SetMap(..))) => {
                        Value::Bool(false)
                    }
                    (None, _) if self.is_total => self.zero(terms.scalar(term)),
                    (None, _) => return None,
                }
            }
        })
    }

    fn zero(&mut self, sort: Scalar) -> Value {
        match sort {
            Scalar::Bool => Value::Bool(false),
            Scalar::Int | Scalar::Real => self.intern(BigRational::default()),
            Scalar::Node(class) => {
                let nil = self.entries.get(&(Function::Nil(class), [None; 2]));
                nil.copied().unwrap_or(Value::Node(u32::MAX))
            }
        }
    }
}
