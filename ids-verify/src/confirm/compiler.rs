//! What confirmation needs of rustc, as plain data. The command supplies it by running cargo.

use std::collections::BTreeMap;
use std::ops::Range;

use ids_syntax::record::{Confirmation, Position};

/// Compiles the user's crates, and reads their files.
pub trait Compiler {
    /// Why a run ends without verdicts.
    type Stop;

    /// Runs one confirm pass, with the confirmations that [`plan`](super::plan) made.
    fn check(&self, plan: &[BTreeMap<u64, Confirmation>]) -> Result<Pass<Self::Stop>, Self::Stop>;

    /// Makes the next pass run rustc again, where it would have replayed stored messages.
    fn forget(&self);

    /// Succeeds only if this compiler rejects confirmations that are known to be wrong.
    fn self_test(self) -> Result<(), Self::Stop>;

    /// The text of a file that rustc named while it compiled a crate. Empty if it cannot be read.
    fn file(&self, unit: usize, name: &str) -> String;

    /// The text at a span of a message about this crate.
    fn snippet(&self, unit: usize, span: &Span) -> String;

    /// The stop for a fault of the tool.
    fn fault(message: String) -> Self::Stop;
}

/// The result of one confirm pass.
pub enum Pass<Stop> {
    Clean {
        warnings: Vec<Message>,
    },
    /// `stop` ends the run if no item can be blamed for any of the errors.
    Failed {
        errors: Vec<Message>,
        stop: Stop,
    },
}

/// An error or a warning of rustc.
pub struct Message {
    pub text: String,
    /// The error's code or the lint's name: `E0308`, `deprecated`.
    pub code: Option<String>,
    /// The index of the crate that it is about, if that is one of the run's.
    pub unit: Option<usize>,
    /// Its primary spans, each followed by the macro calls that it was expanded from.
    pub spans: Vec<Span>,
}

/// A range in a file.
#[derive(Clone, Debug)]
pub struct Span {
    pub file: String,
    pub start: Position,
    pub end: Position,
    /// The macro that wrote the text there, if one did.
    pub author: Option<Author>,
}

/// A macro, known by where it is defined. Its name could be another's.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Author {
    pub file: String,
    pub bytes: Range<u32>,
}
