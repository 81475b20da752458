//! Safe code may be lent a `#[payload]` of a boxed node, and write it. That makes a new value of
//! the node and of all above it, so no invariant may tell one such value from another.

use rustc_hash::FxHashSet;

use crate::logic::{Op, Sort, Term};
use crate::lower::Lowering;
use crate::lower::memory::boxes;
use crate::lower::spec::{Evaluator, mistake};
use crate::types::Ty;

/// Whether a term is a boxed node with a payload in or below it, or the data of one.
fn has_payload(this: &Evaluator, term: Term) -> bool {
    let program = this.program;
    let declares =
        |it: &Ty| matches!(it, Ty::Adt(id, _) if program.adt(*id).fields().any(|it| it.payload));
    boxes::class_at(this, term).is_some_and(|class| program.holds(&class.ty, |_| true, declares))
}

/// Refuses a clause of a type that compares such nodes with anything but `nil`.
pub(in crate::lower::spec) fn refuse_comparisons(this: &Evaluator, clause: Term) -> Lowering<()> {
    let (mut pending, mut seen) = (vec![clause], FxHashSet::default());
    while let Some(term) = pending.pop().filter(|_| !this.boxes.all().is_empty()) {
        let node = this.terms.node(term);
        let is_set = |it: Term| matches!(this.terms.sort(it), Sort::Set(_));
        let compared = match node.op {
            Op::Eq if node.args.iter().all(|&it| this.terms.node(it).op != Op::Nil) => {
                Some(node.args[0])
            }
            Op::Single => Some(node.args[0]),
            Op::Select if is_set(node.args[0]) => Some(node.args[1]),
            _ => None,
        };
        if compared.is_some_and(|it| has_payload(this, it)) {
            let message = "a clause of this type compares boxed nodes, and so their `#[payload]`s";
            return mistake(
                this.loc,
                message,
                "compare their other fields, or remove `#[payload]`",
            );
        }
        pending.extend(node.args.iter().filter(|&&it| seen.insert(it)));
    }
    Ok(())
}
