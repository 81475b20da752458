//! What a counterexample needs to speak the user's language.

use crate::logic::{ClassId, Term};
use crate::source::Loc;

/// All terms here are over IR variables, to be read in whichever state is shown.
#[derive(Clone, Debug, Default)]
pub struct View {
    /// The function's or type's name.
    pub loc: Loc,
    /// The whole function, before which an attribute can be added. A type has none.
    pub extent: Option<Loc>,
    /// Parameters, and the fields of those that are owners.
    pub arguments: Vec<(String, Shown)>,
    /// The user's local variables, in order of declaration, and `result`.
    pub locals: Vec<(String, Shown)>,
    /// For each of `locals`, the last token of the last statement that can name it.
    pub scope_ends: Vec<u32>,
    pub classes: Vec<ClassView>,
}

/// A value as the user thinks of it.
#[derive(Clone, Debug)]
pub enum Shown {
    /// A scalar or a set.
    Term(Term),
    /// `name(field, ..)`, or only the name if there are no fields.
    Compound(String, Vec<Shown>),
    /// The first alternative whose condition holds.
    Choice(Vec<(Term, Shown)>),
    /// A sequence or a map. `range` is its length or its set of keys, and `key` is an `Op::Bound`
    /// that is free in `entry`.
    Entries { range: Term, key: Term, entry: Box<Shown> },
}

/// A node type. Its terms speak of the variable `node`.
#[derive(Clone, Debug)]
pub struct ClassView {
    pub class: ClassId,
    /// An `Op::Bound` that is free in the terms below.
    pub node: Term,
    pub live: Term,
    /// The name, whether it is ghost, and the value.
    pub fields: Vec<(String, bool, Shown)>,
    pub clauses: Vec<(String, Term)>,
}

/// Something that has just happened on the path.
#[derive(Clone, Debug)]
pub struct Event {
    pub kind: EventKind,
    pub loc: Loc,
    /// The statement that it is part of, where a line can be added before or after.
    pub statement: Loc,
    /// Whether `statement` is a block's last expression, so that nothing can follow it.
    pub is_tail: bool,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum EventKind {
    /// The precondition has been assumed.
    Entry,
    /// As in "`x.is_null()` is false".
    Branch(String),
    Write,
    Allocation,
    Free,
    /// The postcondition of this function has been assumed.
    Call {
        name: String,
        /// Tells the `drop` of one type from that of another: `my_crate::Deque::drop`.
        path: String,
    },
    /// Unannotated code has returned an unknown value. It is named in backquotes.
    Unannotated(String),
    /// The invariants have been assumed.
    LoopHead,
    /// A `return`, or the function's last expression.
    Return,
}

/// What may mend a false claim.
#[derive(Clone, Debug)]
pub enum Hint {
    /// The clause defines a ghost field, so `fix!` of the subject recomputes it.
    Fix,
    /// Add the subject to `modifies`.
    Modifies,
    Help(String),
}
