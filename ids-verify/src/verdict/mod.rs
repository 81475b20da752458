//! What verification finds, in the user's terms.

mod basis;
mod counterexample;
mod kind;
mod premise;

pub use basis::BasisKind;
pub use counterexample::{Counterexample, FieldValue, Heap, HeapNode, Value};
pub use kind::Kind;
pub use premise::{KindInfo, Premise, PremiseKind};

use crate::source::Loc;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Status {
    Verified,
    Failed,
    Unsupported,
    Undecided,
    Trusted,
    Inline,
}

/// One diagnostic.
#[derive(Clone, Debug)]
pub struct Problem {
    pub kind: Kind,
    pub message: String,
    pub loc: Loc,
    /// Further places, such as the clause that does not hold.
    pub labels: Vec<(Loc, String)>,
    pub notes: Vec<String>,
    pub helps: Vec<String>,
    pub suggestion: Option<Suggestion>,
    pub counterexample: Option<Box<Counterexample>>,
}

impl Problem {
    pub fn new(kind: Kind, loc: Loc, message: impl Into<String>) -> Problem {
        Problem {
            kind,
            message: message.into(),
            loc,
            labels: Vec::new(),
            notes: Vec::new(),
            helps: Vec::new(),
            suggestion: None,
            counterexample: None,
        }
    }
}

/// A line to add, with the indentation of the code at `anchor`.
#[derive(Clone, Debug)]
pub struct Suggestion {
    pub message: String,
    pub line: String,
    pub anchor: Loc,
    /// Whether the line goes before `anchor`, not after it.
    pub before: bool,
    /// Other lines to try, should this one not mend the error.
    pub alternatives: Vec<Suggestion>,
    /// Whether the function has been verified again with this line, and the error went.
    pub is_tried: bool,
}

impl Suggestion {
    pub fn new(message: String, line: String, anchor: Loc, before: bool) -> Suggestion {
        Suggestion { message, line, anchor, before, alternatives: Vec::new(), is_tried: false }
    }
}

/// Why an item cannot be given to the solver.
#[derive(Clone, Debug)]
pub struct Refusal {
    /// [`Kind::Unsupported`], or [`Kind::Annotation`] for a mistake in a specification.
    pub kind: Kind,
    pub loc: Loc,
    pub message: String,
    /// The way round.
    pub help: String,
}

impl Refusal {
    pub fn unsupported(loc: Loc, message: impl Into<String>, help: impl Into<String>) -> Refusal {
        Refusal { kind: Kind::Unsupported, loc, message: message.into(), help: help.into() }
    }

    pub fn annotation(loc: Loc, message: impl Into<String>, help: impl Into<String>) -> Refusal {
        Refusal { kind: Kind::Annotation, loc, message: message.into(), help: help.into() }
    }
}

impl From<Refusal> for Problem {
    fn from(refusal: Refusal) -> Problem {
        let problem = Problem::new(refusal.kind, refusal.loc, refusal.message);
        Problem { helps: vec![refusal.help], ..problem }
    }
}
