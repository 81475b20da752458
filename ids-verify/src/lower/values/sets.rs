//! Values as sets, and as their elements.

use super::{Value, Values};
use crate::logic::{Scalar, Sort, Term};
use crate::lower::Lowering;
use crate::lower::builder::Nesting;

impl Values<'_> {
    pub(in crate::lower) fn is_set(&self, value: &Value) -> bool {
        match value {
            Value::Term(term) | Value::Abstract(term, _) => {
                matches!(self.terms.sort(*term), Sort::Set(_))
            }
            other => matches!(other, Value::Empty),
        }
    }

    /// The terms of two sets of one type, preceded by the first set, whose [`Value::like`] wraps a
    /// result. `None` if both are `set![]`.
    pub(in crate::lower) fn two_sets(
        &mut self,
        left: &Value,
        right: &Value,
    ) -> Lowering<Option<(Value, Term, Term)>> {
        Ok(match self.unify(left, right)? {
            (
                kind @ (Value::Term(left) | Value::Abstract(left, _)),
                Value::Term(right) | Value::Abstract(right, _),
            ) => Some((kind, left, right)),
            _ => None,
        })
    }

    /// A set as it is, the elements of a sequence, or the live slots of an arena.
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
            Value::Seq(seq) => seq.to_set(self),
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
                self.refuse_boxed(Scalar::Node(class))?;
                Ok(Some((class, set)))
            }
            other => self.type_error("a set of nodes", &other),
        }
    }

    /// Refuses boxed nodes where those of a heap are due.
    pub(in crate::lower) fn refuse_boxed(&self, nodes: Scalar) -> Lowering<()> {
        if !matches!(nodes, Scalar::Node(class) if self.boxes.find(class).is_some()) {
            return Ok(());
        }
        self.unsupported(
            "boxed nodes are values, and this is for nodes behind pointers or in arenas",
            "leave it out: a boxed node is always live, and changes only through its owner",
        )
    }

    pub(in crate::lower) fn singleton(&mut self, element: &Value) -> Lowering<Value> {
        match self.as_link(element).as_ref().unwrap_or(element) {
            Value::Nil => Ok(Value::Empty),
            kind @ (Value::Term(term) | Value::Abstract(term, _)) if !self.is_set(kind) => {
                Ok(kind.like(self.terms.single(*term)))
            }
            other => self.type_error("a number, a node or an opaque value", other),
        }
    }

    /// Whether a set holds an element.
    pub(in crate::lower) fn member(&mut self, set: &Value, element: &Value) -> Lowering<Term> {
        let (Value::Term(term) | Value::Abstract(term, _)) = set else {
            return Ok(self.terms.bool(false));
        };
        let Sort::Set(scalar) = self.terms.sort(*term) else {
            return self.type_error("a set", set);
        };
        let element = self.as_element(&set.like(*term), scalar, element)?;
        Ok(self.terms.select(*term, element))
    }

    /// Converts `element` to the type of the elements of a set. `kind` is the set, and `scalar` the
    /// sort of its elements.
    pub(in crate::lower) fn as_element(
        &mut self,
        kind: &Value,
        scalar: Scalar,
        element: &Value,
    ) -> Lowering<Term> {
        let sample = kind.like(self.terms.zero(Sort::Scalar(scalar)));
        Ok(self.assignments(&sample, element)?[0].1)
    }
}
