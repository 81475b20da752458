//! Code that compiles only if every name and type that typing concluded is right.

use std::collections::{BTreeMap, BTreeSet};

use ids_syntax::record::{Confirmation, Position};

use crate::engine::Origin;
use crate::source::Sources;
use crate::types::{FnId, Program};
use crate::verdict::Refusal;

/// For each unit, the confirmation of each of its records. Stubbed items get none.
pub fn plan(
    _program: &Program,
    _sources: &Sources,
    _restricted: &BTreeSet<FnId>,
    _stubbed: &BTreeSet<Origin>,
) -> Vec<BTreeMap<u64, Confirmation>> {
    todo!()
}

/// The first of [`blame_all`].
pub fn blame(
    program: &Program,
    sources: &Sources,
    unit: usize,
    file: &str,
    at: Position,
) -> Option<Origin> {
    blame_all(program, sources, unit, file, at).into_iter().next()
}

/// The items that an error at this place leaves unconfirmed. All of them must be stubbed: there
/// are several where a macro makes them of the same text, or where they rely on one constant.
pub fn blame_all(
    _program: &Program,
    _sources: &Sources,
    _unit: usize,
    _file: &str,
    _at: Position,
) -> Vec<Origin> {
    todo!()
}

/// Why an item is unsupported, given rustc's error at a place that blames it.
pub fn refusal(
    _program: &Program,
    _sources: &Sources,
    _origin: Origin,
    _file: &str,
    _at: Position,
    _message: &str,
) -> Refusal {
    todo!()
}
