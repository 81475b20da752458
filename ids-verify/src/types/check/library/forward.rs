//! Whether the arguments of a call can stand in the places of a model's parameters.
//!
//! A call evaluates its arguments once and in order, and moves them. Binding each to a variable is
//! always exact. But most models begin by doing just that, as `match this { Some(value) => .. }`
//! does, and then the variables would only make the procedure longer.

use super::model::{Bound, Model, Shape, Term, Variable};
use crate::types::{AdtId, Ty};

/// Whether `body` uses each of these parameters once, in this order, before it does anything else.
pub fn begins_with(model: &Model, body: &Term, params: &[Variable]) -> bool {
    let mut scan = Scan { model, used: Vec::new() };
    scan.value(body);
    scan.used == params && params.iter().all(|param| body.uses(*param) == 1)
}

struct Scan<'m> {
    model: &'m Model,
    /// The parameters that are consumed before the first effect.
    used: Vec<Variable>,
}

impl Scan<'_> {
    /// Follows the evaluation of a term. `None` once it may have had an effect.
    fn value(&mut self, term: &Term) -> Option<()> {
        match term {
            Term::Variable(variable) => self.used.push(*variable),
            Term::Bool(_) | Term::Int(_) | Term::Marker => {}
            Term::Tuple(parts) | Term::Variant(_, _, parts) => self.values(parts)?,
            Term::Call(_, args) => return self.values(args).and(None),
            Term::Neg(first) | Term::Cast(first, _) | Term::If(first, ..) => {
                return self.value(first).and(None);
            }
            Term::Compare(_, left, right) => {
                return self.inspected(left).and_then(|()| self.inspected(right)).and(None);
            }
            Term::Deref(pointer) => return self.inspected(pointer).and(None),
            Term::Borrow(_, place) if matches!(**place, Term::Deref(_)) => {
                return self.value(place);
            }
            Term::Match(scrutinee, arms) if arms.iter().all(|(shape, _)| binds_all(shape)) => {
                return self.value(scrutinee).and(None);
            }
            Term::Match(scrutinee, _) => return self.inspected(scrutinee).and(None),
            Term::Borrow(..) | Term::Index(..) | Term::Assign(..) | Term::Sequence(..) => {
                return None;
            }
        }
        Some(())
    }

    fn values(&mut self, terms: &[Term]) -> Option<()> {
        terms.iter().try_for_each(|term| self.value(term))
    }

    /// The same for a term that is looked at and not moved. That consumes a parameter only if it
    /// has nothing to drop.
    fn inspected(&mut self, term: &Term) -> Option<()> {
        let Term::Variable(variable) = term else { return self.value(term) };
        let is_plain = match &self.model.params.get(*variable)?.ty {
            Ty::Param(index) => {
                matches!(self.model.generics[*index as usize], Some(Bound::Integer | Bound::Signed))
            }
            other => {
                matches!(other, Ty::Bool | Ty::Ref(..) | Ty::Raw(..) | Ty::Adt(AdtId::ORDERING, _))
            }
        };
        is_plain.then(|| self.used.push(*variable))
    }
}

/// Whether a pattern moves all of a value into variables.
fn binds_all(shape: &Shape) -> bool {
    match shape {
        Shape::Binding(_) => true,
        Shape::Variant(_, _, fields) => fields.iter().all(binds_all),
        Shape::Wild | Shape::Or(_) => false,
    }
}
