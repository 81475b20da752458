//! A heap that breaks the code, under the user's own names.

use crate::source::Loc;

#[derive(Clone, Debug, Default)]
pub struct Counterexample {
    /// Parameters and the fields of owners, on entry: `x`, `self.head`.
    pub arguments: Vec<(String, Value)>,
    /// The branches, calls and loops on the way to the failure.
    pub path: Vec<(Loc, String)>,
    /// The heap on entry, if `before` is a later one with other nodes.
    pub entry: Option<Heap>,
    /// When `before` was taken: "on entry", or "at the head of the loop".
    pub before_title: String,
    pub before: Heap,
    pub after: Heap,
    /// The text of the false clause.
    pub clause: String,
    /// Where that text stands. The solver has no sources, so it leaves the text to the report.
    pub clause_loc: Option<Loc>,
    /// The values of its parts.
    pub parts: Vec<(String, Value)>,
}

#[derive(Clone, Debug, Default)]
pub struct Heap {
    /// Variables and fields of owners that point into the heap.
    pub roots: Vec<(String, Value)>,
    pub nodes: Vec<HeapNode>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct HeapNode {
    /// The same in both heaps, and unique in each.
    pub name: String,
    pub live: bool,
    /// The clauses that do not hold for it.
    pub broken: Vec<String>,
    pub fields: Vec<FieldValue>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct FieldValue {
    pub name: String,
    pub ghost: bool,
    pub value: Value,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Value {
    Nil,
    /// The [`HeapNode`] of this name.
    Node(String),
    /// A number, a Boolean or a variant.
    Text(String),
    Set(Vec<Value>),
}
