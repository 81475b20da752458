//! Places that make their whole variable unknown when they are evaluated, before they are written.
//!
//! In `a[0].set(f(&a))`, rustc lets `f` read `a` between the two. What `f` learns would outlast the
//! write, so no later operand of the same call may have a type that leads to such a variable.

use super::{Checker, refuse};
use crate::source::Loc;
use crate::types::evidence::{Fact, Form};
use crate::types::{Checked, Ty};

/// An element of an array, or an unread place, that may be written by the call around it.
pub struct LateWrite {
    pub loc: Loc,
    /// The type of what it makes unknown.
    pub whole: Ty,
}

/// To be called once the types in the facts are settled.
pub fn check(checker: &Checker) -> Checked<()> {
    let head = |ty: &Ty| ty.map(|_| Ty::UNIT);
    for LateWrite { loc, whole } in &checker.late_writes {
        let calls = checker.facts.iter().filter_map(|fact| match fact {
            Fact::Expression { loc: call, form: Form::Call(_) | Form::Operation, .. } => {
                Some(*call)
            }
            _ => None,
        });
        let around = calls.filter(|call| call != loc && call.contains(*loc));
        let Some(call) = around.min_by_key(|it| it.last - it.first) else { continue };
        let whole = head(checker.resolved(whole).without_references());
        // One opaque type may have several names, but rustc confirms those of sequences.
        let is_vague = |it: &Ty| matches!(it, Ty::Opaque(name, _) if !["String", "Vec", "array", "str"].contains(&name.as_str()));
        let may_be_it =
            |it: &Ty| head(it) == whole || is_vague(it) && matches!(whole, Ty::Opaque(..));
        let is_later = |at: &Loc| call.contains(*at) && at.first > loc.last;
        let is_unread = |at: &Loc| checker.facts.iter().any(|it| it.unread_place() == Some(*at));
        let reader = checker.facts.iter().find_map(|fact| match fact {
            Fact::Ghost { loc, .. } if is_later(loc) => Some(*loc),
            Fact::Expression { loc, ty, .. } if is_later(loc) && !is_unread(loc) => {
                checker.program.holds(ty, |_| true, may_be_it).then_some(*loc)
            }
            _ => None,
        });
        if let Some(loc) = reader {
            let message = "this may read what the call around it is about to change";
            return refuse(loc, message, "compute this argument with `let` first");
        }
    }
    Ok(())
}
