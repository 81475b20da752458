//! A panic of the verifier while it lowers an item refuses that item, and leaves the others alone.

use std::collections::BTreeSet;

use super::{Effects, Lowered};
use crate::source::Loc;
use crate::verdict::Refusal;

/// Runs `lower`. If it panics, as it may where types were guessed wrongly, that one item is refused.
pub fn containing_faults(loc: Loc, lower: impl FnOnce() -> Lowered) -> Lowered {
    std::panic::catch_unwind(std::panic::AssertUnwindSafe(lower)).unwrap_or_else(|_| Lowered {
        procedure: Err(fault(loc)),
        effects: Effects { unknown: true, ..Effects::default() },
        is_settled: true,
        callees: BTreeSet::new(),
        premises: Vec::new(),
        brief_calls: BTreeSet::new(),
        exposure: None,
        may_link_owners: true,
        may_need_mending: false,
        fixes: Vec::new(),
    })
}

/// The refusal of an item whose lowering has panicked.
pub fn fault(loc: Loc) -> Refusal {
    Refusal::unsupported(
        loc,
        "the verifier failed while it translated this item",
        "this is a fault of the tool: please report it, with the item's source",
    )
}
