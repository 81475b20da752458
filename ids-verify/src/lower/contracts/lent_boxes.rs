//! What a function leaves behind a `&mut` to boxed nodes when a panic of foreign code unwinds it.
//!
//! ```text
//! fn remove_below(link: &mut Link<K, V>, key: &K) -> Option<V>
//! ```
//!
//! No owner guards `*link`, but the caller's owner must be valid after the panic. So the function
//! has either done nothing yet or all of its work: what it was lent is as on entry, or meets the
//! postconditions that do not mention `result`.

use super::{Activation, Contracts, Entry};
use crate::ir::{Claim, Hint};
use crate::lower::Lowering;
use crate::lower::builder::claim;
use crate::types::Mutability;
use crate::verdict::Kind;

pub(super) fn all_or_nothing<'p>(
    this: &mut Contracts<'p>,
    activation: &Activation<'p>,
    entry: &Entry,
) -> Lowering<Vec<Claim>> {
    let (program, function, mut same) = (this.program, activation.function, Vec::new());
    let declared = &function.signature.as_ref().map_err(Clone::clone)?.params;
    for (param, (_, ty, arg)) in declared.iter().zip(&activation.params) {
        if !program.holds_boxed_node(&param.ty, |it| !program.is_owner(it)) {
            continue;
        }
        for (present, mutability, place) in this.references_in(ty, arg)? {
            let leaves = this.peek(&place)?.leaves();
            for now in leaves.into_iter().filter(|_| mutability == Mutability::Mutable) {
                let then = this.at(entry.moment, now);
                let is_same = this.terms.eq(now, then);
                same.push(this.terms.implies(present, is_same));
            }
        }
    }
    // The drops on the way out may change a heap, and so what a postcondition says of it.
    let has_heap = !activation.classes.is_empty();
    if same.is_empty() || has_heap || function.mode().trusted || function.mode().inline {
        return Ok(Vec::new());
    }
    let mut done = Vec::new();
    for clause in function.contract().ensures.iter().flat_map(crate::lower::spec::conjuncts) {
        let text = this.sources.text(clause.loc);
        if !text.split(|it: char| !it.is_alphanumeric() && it != '_').any(|it| it == "result") {
            done.push(this.holds_clause(clause, &activation.env)?);
        }
    }
    let (same, done) = (this.terms.all(same), this.terms.all(done));
    let message = "the boxed nodes that it was lent may be half changed after this panics";
    let help = "they must be as on entry, or meet the postconditions that do not mention `result`";
    let holds = claim(Kind::Owner, this.loc, this.terms.or(same, done), message);
    Ok(vec![Claim { hint: Some(Hint::Help(help.to_owned())), ..holds }])
}
