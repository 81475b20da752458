//! The exit codes.

use crate::verdict::Status;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Exit {
    /// All that was selected is verified.
    Verified = 0,
    /// Something failed or is unsupported.
    Failed = 1,
    /// Wrong usage, or nothing was selected.
    Usage = 2,
    /// Nothing failed, but something is undecided within the limit.
    Undecided = 3,
    DoesNotBuild = 4,
    /// A fault of the tool.
    Fault = 70,
    Interrupted = 130,
}

impl Exit {
    pub fn of(status: Status) -> Exit {
        match status {
            Status::Verified | Status::Trusted | Status::Inline => Exit::Verified,
            Status::Failed | Status::Unsupported => Exit::Failed,
            Status::Undecided => Exit::Undecided,
        }
    }

    /// The code for a run in which both happened.
    pub fn or_worse(self, other: Exit) -> Exit {
        match (self, other) {
            (Exit::Verified, worse) | (Exit::Undecided, worse @ Exit::Failed) => worse,
            (_, Exit::Fault) => Exit::Fault,
            (worse, _) => worse,
        }
    }
}
