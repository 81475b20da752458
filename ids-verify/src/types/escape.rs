//! Calls that get a reference into a node, which must not escape them.
//!
//! `&(*pointer).key` has any lifetime that a callee asks for, even `'static`. So the rules name each
//! such call as a [`BriefCall`], and rustc's borrow checker confirms that the same call would take
//! references that end right after it.

use super::evidence::{Fact, Form};
use super::{FnId, Program, Ty};
use crate::source::Loc;

/// A call, an operator or a macro that must accept references of any lifetime.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct BriefCall {
    pub function: FnId,
    pub site: Loc,
    /// The operands that hold such references.
    pub lent: Vec<Loc>,
}

impl Program {
    /// The expression that makes the call at `at`, whose `arguments` lead into nodes. Without them,
    /// all may. `None` if the call is implicit, so that no expression can be checked for it.
    pub fn brief_call(
        &self,
        function: FnId,
        at: Loc,
        arguments: Option<&[usize]>,
    ) -> Option<BriefCall> {
        let around = self.expressions(function).filter(|(loc, ..)| loc.contains(at));
        let (site, _, form) = around.min_by_key(|(loc, ..)| loc.last - loc.first)?;
        let operands: Vec<Loc> = self.operands(function, site).map(|(loc, _)| loc).collect();
        let chosen = match (form, arguments) {
            (Form::Value, _) => return None,
            (Form::Call(places), Some(arguments)) if site == at => {
                let operand = |index: &usize| {
                    let place = places.get(*index)?;
                    operands.iter().copied().find(|it| it.contains(*place))
                };
                arguments.iter().map(operand).collect()
            }
            (Form::Call(_) | Form::Operation, _) => None,
        };
        Some(BriefCall { function, site, lent: chosen.unwrap_or(operands) })
    }

    /// The outermost expressions inside the one at `site`, with their types.
    pub(crate) fn operands(&self, function: FnId, site: Loc) -> impl Iterator<Item = (Loc, &Ty)> {
        let inside =
            self.expressions(function).filter(|(it, ..)| *it != site && site.contains(*it));
        let mut found: Vec<_> = inside.map(|(loc, ty, _)| (loc, ty)).collect();
        found.sort_by_key(|(loc, _)| (loc.first, std::cmp::Reverse(loc.last)));
        found.dedup_by(|(next, _), (outer, _)| outer.contains(*next));
        found.into_iter()
    }

    /// The expressions of a function's body, each before those around it.
    pub(crate) fn expressions(&self, function: FnId) -> impl Iterator<Item = (Loc, &Ty, &Form)> {
        self.function(function).evidence.iter().filter_map(|fact| match fact {
            Fact::Expression { loc, ty, form } => Some((*loc, ty, form)),
            _ => None,
        })
    }
}
