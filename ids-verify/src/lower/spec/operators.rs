//! The operators of specifications, on numbers, `bool`s and sets.

use num_traits::Zero;

use super::{Env, Evaluator};
use crate::logic::{Sort, Term};
use crate::lower::Lowering;
use crate::lower::values::{Contents, Value};
use crate::types::spec::{BinOp, UnOp};

impl Evaluator<'_> {
    pub(super) fn unary(&mut self, op: UnOp, operand: &Value) -> Lowering<Value> {
        let term = match op {
            UnOp::Not => self.as_truth(operand).map(|truth| self.terms.not(truth))?,
            UnOp::Neg => self.as_number(operand).map(|number| self.terms.neg(number))?,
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
            (Value::Abstract(left, _), Value::Abstract(right, _))
                if self.terms.sort(left) == Sort::INT =>
            {
                Ok((left, right))
            }
            (left, right) => Ok((self.as_number(&left)?, self.as_number(&right)?)),
        }
    }

    pub(in crate::lower) fn binary(
        &mut self,
        op: BinOp,
        left: &Value,
        right: &Value,
        env: &Env,
    ) -> Lowering<Value> {
        let term = match op {
            BinOp::Eq | BinOp::Ne => {
                let (left, right) =
                    (self.comparable(left, right, env)?, self.comparable(right, left, env)?);
                let same = self.same(&left, &right)?;
                if op == BinOp::Eq { same } else { self.terms.not(same) }
            }
            BinOp::Lt => {
                self.as_ordered(left, right).map(|(left, right)| self.terms.lt(left, right))?
            }
            BinOp::Le => {
                self.as_ordered(left, right).map(|(left, right)| self.terms.le(left, right))?
            }
            BinOp::Gt => {
                self.as_ordered(left, right).map(|(left, right)| self.terms.lt(right, left))?
            }
            BinOp::Ge => {
                self.as_ordered(left, right).map(|(left, right)| self.terms.le(right, left))?
            }
            BinOp::Add
                if let [Value::Seq(first), Value::Seq(second)] =
                    [left, right].map(|it| Contents::as_seq(self, it)) =>
            {
                return first.concat(self, &second).map(Value::from);
            }
            BinOp::Add if let Value::Seq(_) = left => return self.type_error("a `Seq`", right),
            BinOp::BitOr if let (Value::Table(first), Value::Table(second)) = (left, right) => {
                return first.union(self, second).map(Value::from);
            }
            _ if self.is_set(left) || matches!(left, Value::Arena { .. } | Value::Seq(_)) => {
                let (left, right) = (self.as_set(left)?, self.as_set(right)?);
                return self.set_operation(op, &left, &right);
            }
            BinOp::BitAnd | BinOp::BitOr | BinOp::BitXor => {
                let (left, right) = (self.as_truth(left)?, self.as_truth(right)?);
                match op {
                    BinOp::BitAnd => self.terms.and(left, right),
                    BinOp::BitOr => self.terms.or(left, right),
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
            (Value::Term(node), Value::Data(data)) if self.is_node_of(*node, data.adt) => {
                Value::Data(self.load(*node, env)?)
            }
            _ => value.clone(),
        };
        self.check_all_readable(&value, env)?;
        Ok(value)
    }

    pub(super) fn check_all_readable(&self, value: &Value, env: &Env) -> Lowering<()> {
        match value {
            Value::Tuple(parts) => {
                parts.iter().try_for_each(|part| self.check_all_readable(part, env))
            }
            Value::Seq(seq) => seq.items.iter().try_for_each(|it| self.check_all_readable(it, env)),
            Value::Table(table) => {
                table.values.iter().try_for_each(|it| self.check_all_readable(it, env))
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

    fn spec_arithmetic(&mut self, op: BinOp, left: Term, right: Term) -> Lowering<Term> {
        let not_linear = |this: &Self, what: &str| {
            this.unsupported(
                format!("{what} is outside the decidable fragment"),
                "make one operand a constant",
            )
        };
        match op {
            BinOp::Add => Ok(self.terms.add(left, right)),
            BinOp::Sub => Ok(self.terms.sub(left, right)),
            BinOp::Mul => self
                .terms
                .mul(left, right)
                .map_or_else(|| not_linear(self, "a product of two variables"), Ok),
            BinOp::Div | BinOp::Rem => match self.terms.as_number(right).cloned() {
                None => not_linear(self, "a division by a variable"),
                Some(divisor) if divisor.is_zero() => {
                    let never = self.terms.bool(false);
                    self.safety.push(never);
                    Ok(left)
                }
                Some(divisor) if op == BinOp::Div => Ok(self.terms.quotient(left, &divisor)),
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
        op: BinOp,
        left: &Value,
        right: &Value,
    ) -> Lowering<Value> {
        let Some((kind, left, right)) = self.two_sets(left, right)? else {
            return Ok(Value::Empty);
        };
        Ok(kind.like(match op {
            BinOp::BitOr => self.terms.union(left, right),
            BinOp::BitAnd => self.terms.intersection(left, right),
            BinOp::Sub => self.terms.difference(left, right),
            _ => return self.unsupported("sets have no such operator", "use `|`, `&` and `-`"),
        }))
    }
}
