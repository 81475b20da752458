//! The operators of specifications, on numbers, `bool`s and sets.

use num_traits::Zero;
use syn::{BinOp, UnOp};

use super::{Env, Value};
use crate::logic::{Scalar, Sort, Term};
use crate::lower::{Lowerer, Lowering};

impl Lowerer<'_> {
    pub(super) fn unary(&mut self, op: &UnOp, operand: &Value) -> Lowering<Value> {
        let term = match op {
            UnOp::Not(_) => self.as_truth(operand).map(|truth| self.terms.not(truth))?,
            _ => self.as_number(operand).map(|number| self.terms.neg(number))?,
        };
        Ok(Value::Term(term))
    }

    pub(super) fn as_number(&self, value: &Value) -> Lowering<Term> {
        match value {
            Value::Term(term) if matches!(self.terms.sort(*term), Sort::INT | Sort::REAL) => {
                Ok(*term)
            }
            other => self.type_error("a number", other),
        }
    }

    /// Two values of one type that has an order.
    pub(super) fn as_ordered(&mut self, left: &Value, right: &Value) -> Lowering<(Term, Term)> {
        match self.unify(left, right)? {
            (Value::Abstract(left), Value::Abstract(right))
                if self.terms.sort(left) == Sort::INT =>
            {
                Ok((left, right))
            }
            (left, right) => Ok((self.as_number(&left)?, self.as_number(&right)?)),
        }
    }

    pub(super) fn is_set(&self, value: &Value) -> bool {
        match value {
            Value::Term(term) | Value::Abstract(term) => {
                matches!(self.terms.sort(*term), Sort::Set(_))
            }
            other => matches!(other, Value::Empty),
        }
    }

    pub(super) fn binary(
        &mut self,
        op: &BinOp,
        left: &Value,
        right: &Value,
        env: &Env,
    ) -> Lowering<Value> {
        let term = match op {
            BinOp::Eq(_) | BinOp::Ne(_) => {
                let (left, right) =
                    (self.comparable(left, right, env)?, self.comparable(right, left, env)?);
                let same = self.same(&left, &right)?;
                if let BinOp::Eq(_) = op { same } else { self.terms.not(same) }
            }
            BinOp::Lt(_) => {
                self.as_ordered(left, right).map(|(left, right)| self.terms.lt(left, right))?
            }
            BinOp::Le(_) => {
                self.as_ordered(left, right).map(|(left, right)| self.terms.le(left, right))?
            }
            BinOp::Gt(_) => {
                self.as_ordered(left, right).map(|(left, right)| self.terms.lt(right, left))?
            }
            BinOp::Ge(_) => {
                self.as_ordered(left, right).map(|(left, right)| self.terms.le(right, left))?
            }
            _ if self.is_set(left) || matches!(left, Value::Arena { .. }) => {
                let (left, right) = (self.as_set(left)?, self.as_set(right)?);
                return self.set_operation(op, &left, &right);
            }
            BinOp::BitAnd(_) | BinOp::BitOr(_) | BinOp::BitXor(_) => {
                let (left, right) = (self.as_truth(left)?, self.as_truth(right)?);
                match op {
                    BinOp::BitAnd(_) => self.terms.and(left, right),
                    BinOp::BitOr(_) => self.terms.or(left, right),
                    _ => self.terms.ne(left, right),
                }
            }
            _ => {
                let (left, right) = self.unify(left, right)?;
                self.spec_arithmetic(op, self.as_number(&left)?, self.as_number(&right)?)?
            }
        };
        Ok(Value::Term(term))
    }

    /// `value` as it is compared with `other`: a node with a value of its type is its fields.
    fn comparable(&mut self, value: &Value, other: &Value, env: &Env) -> Lowering<Value> {
        let value = match (value, other) {
            (Value::Term(node), Value::Data(data))
                if let Sort::Scalar(Scalar::Node(class)) = self.terms.sort(*node)
                    && self.memory.heap(class).adt == data.adt =>
            {
                Value::Data(self.load(*node, env)?)
            }
            _ => value.clone(),
        };
        self.check_all_readable(&value, env)?;
        Ok(value)
    }

    fn check_all_readable(&self, value: &Value, env: &Env) -> Lowering<()> {
        match value {
            Value::Tuple(parts) => {
                parts.iter().try_for_each(|part| self.check_all_readable(part, env))
            }
            Value::Data(data) if env.is_definition => {
                let declared = self.program.adt(data.adt).fields();
                declared.into_iter().try_for_each(|field| self.check_readable(field, env))?;
                data.variants
                    .iter()
                    .flatten()
                    .flatten()
                    .try_for_each(|part| self.check_all_readable(part, env))
            }
            _ => Ok(()),
        }
    }

    fn spec_arithmetic(&mut self, op: &BinOp, left: Term, right: Term) -> Lowering<Term> {
        let not_linear = |this: &Self, what: &str| {
            this.unsupported(
                format!("{what} is outside the decidable fragment"),
                "make one operand a constant",
            )
        };
        match op {
            BinOp::Add(_) => Ok(self.terms.add(left, right)),
            BinOp::Sub(_) => Ok(self.terms.sub(left, right)),
            BinOp::Mul(_) => self
                .terms
                .mul(left, right)
                .map_or_else(|| not_linear(self, "a product of two variables"), Ok),
            BinOp::Div(_) | BinOp::Rem(_) => match self.terms.as_number(right).cloned() {
                None => not_linear(self, "a division by a variable"),
                Some(divisor) if divisor.is_zero() => {
                    self.specs.safety.push(self.terms.bool(false));
                    Ok(left)
                }
                Some(divisor) if let BinOp::Div(_) = op => Ok(self.terms.quotient(left, &divisor)),
                Some(_) if self.terms.sort(left) == Sort::REAL => {
                    self.type_error("an integer", &Value::Term(left))
                }
                Some(divisor) => Ok(self.terms.remainder(left, &divisor)),
            },
            _ => self.unsupported(
                "a specification has no such operator",
                "write it with `+`, `-`, `*`, `/` and `%`",
            ),
        }
    }

    pub(super) fn set_operation(
        &mut self,
        op: &BinOp,
        left: &Value,
        right: &Value,
    ) -> Lowering<Value> {
        let Some((kind, left, right)) = self.two_sets(left, right)? else {
            return Ok(Value::Empty);
        };
        Ok(kind.like(match op {
            BinOp::BitOr(_) => self.terms.union(left, right),
            BinOp::BitAnd(_) => self.terms.intersection(left, right),
            BinOp::Sub(_) => self.terms.difference(left, right),
            _ => return self.unsupported("sets have no such operator", "use `|`, `&` and `-`"),
        }))
    }

    /// The terms of two sets of one type, after a value of their kind. `None` if both are `set![]`.
    pub(super) fn two_sets(
        &mut self,
        left: &Value,
        right: &Value,
    ) -> Lowering<Option<(Value, Term, Term)>> {
        Ok(match self.unify(left, right)? {
            (
                kind @ (Value::Term(left) | Value::Abstract(left)),
                Value::Term(right) | Value::Abstract(right),
            ) => Some((kind, left, right)),
            _ => None,
        })
    }

    /// A set as it is, or the live slots of an arena.
    pub(in crate::lower) fn as_set(&mut self, value: &Value) -> Lowering<Value> {
        match value {
            Value::Arena { class, header, len } => {
                let (slot, is_member) = self.under_binder(Scalar::Node(*class), |this, slot| {
                    let home = this.home(slot);
                    let (zero, index) = (this.terms.int(0), this.index(slot));
                    let all = [
                        this.terms.eq(home, *header),
                        this.terms.le(zero, index),
                        this.terms.lt(index, *len),
                    ];
                    this.terms.all(all)
                });
                Ok(Value::Term(self.terms.set_of(slot, is_member)))
            }
            _ if self.is_set(value) => Ok(value.clone()),
            _ => self.type_error("a set", value),
        }
    }

    /// The term of a set of nodes. `None` for `set![]`.
    pub(in crate::lower) fn as_nodes(
        &mut self,
        value: &Value,
    ) -> Lowering<Option<(crate::logic::ClassId, Term)>> {
        match self.as_set(value)? {
            Value::Empty => Ok(None),
            Value::Term(set) if let Sort::Set(Scalar::Node(class)) = self.terms.sort(set) => {
                Ok(Some((class, set)))
            }
            other => self.type_error("a set of nodes", &other),
        }
    }

    pub(super) fn singleton(&mut self, element: &Value) -> Lowering<Value> {
        match self.as_link(element).as_ref().unwrap_or(element) {
            Value::Nil => Ok(Value::Empty),
            kind @ (Value::Term(term) | Value::Abstract(term)) if !self.is_set(kind) => {
                Ok(kind.like(self.terms.single(*term)))
            }
            other => self.type_error("a number, a node or an opaque value", other),
        }
    }

    /// Whether a set holds an element.
    pub(super) fn member(&mut self, set: &Value, element: &Value) -> Lowering<Term> {
        let (Value::Term(term) | Value::Abstract(term)) = set else {
            return Ok(self.terms.bool(false));
        };
        let Sort::Set(scalar) = self.terms.sort(*term) else {
            return self.type_error("a set", set);
        };
        let element = self.as_element(&set.like(*term), scalar, element)?;
        Ok(self.terms.select(*term, element))
    }

    /// `element` as a term of this sort, in a collection of the kind of `kind`.
    pub(super) fn as_element(
        &mut self,
        kind: &Value,
        scalar: Scalar,
        element: &Value,
    ) -> Lowering<Term> {
        let sample = kind.like(self.terms.zero(Sort::Scalar(scalar)));
        Ok(self.assignments(&sample, element)?[0].1)
    }
}
