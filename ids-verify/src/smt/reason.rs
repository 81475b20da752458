//! The values and memberships that make a goal false in a model. An instance that contradicts one
//! of them is likely to be needed for the proof, so `refine` adds those first.

use rustc_hash::FxHashSet;

use super::model::{Model, Value};
use super::shape::{Function, Head, shape};
use crate::logic::{Sort, Term, Terms};

#[derive(Default)]
pub struct Reason {
    /// The values of all its terms.
    pub involved: FxHashSet<Value>,
    /// The nodes whose fields it reads.
    pub read: FxHashSet<Value>,
    /// The values that it looks for in a set.
    pub asked: FxHashSet<Value>,
    /// The maps that it reads, each with the last argument.
    pub entries: FxHashSet<(Function, Value)>,
    memberships: FxHashSet<Membership>,
}

/// Whether one value is in one set.
#[derive(PartialEq, Eq, Hash)]
struct Membership {
    set: Function,
    /// The node that has the set as a field.
    holder: Option<Value>,
    element: Value,
}

impl Reason {
    /// Why a flat term has its value.
    pub fn of(terms: &Terms, model: &mut Model, flat: Term) -> Reason {
        let mut reason = Reason::default();
        for term in model.support(terms, flat) {
            reason.involved.extend(model.value(terms, term));
            if let (Head::Function(map @ Function::Symbol(..)), args) = shape(terms, term) {
                let key = args.last().and_then(|&key| model.value(terms, key));
                reason.entries.extend(key.map(|key| (map, key)));
                reason.read.extend(args.first().and_then(|&node| model.value(terms, node)));
            }
            if let Some(membership) = Membership::of(terms, model, term) {
                reason.asked.insert(membership.element);
                reason.memberships.insert(membership);
            }
        }
        reason
    }

    /// Whether the value of another flat term rests on `element` being in one of the same sets.
    pub fn meets(&self, terms: &Terms, model: &mut Model, flat: Term, element: Value) -> bool {
        let is_shared =
            |each: Membership| each.element == element && self.memberships.contains(&each);
        self.asked.contains(&element)
            && (model.support(terms, flat).into_iter())
                .any(|term| Membership::of(terms, model, term).is_some_and(is_shared))
    }
}

impl Membership {
    fn of(terms: &Terms, model: &mut Model, term: Term) -> Option<Membership> {
        let (head, args) = shape(terms, term);
        let Head::Function(set @ Function::Symbol(_, Sort::Set(_) | Sort::SetMap(..))) = head
        else {
            return None;
        };
        let (&element, holder) = args.split_last()?;
        let holder = holder.first().and_then(|&node| model.value(terms, node));
        Some(Membership { set, holder, element: model.value(terms, element)? })
    }
}
