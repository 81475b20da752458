//! What the macros and the verifier agree on about functions that are for `#[fwyb]` callers only.
//!
//! The confirm pass deprecates each such function, so that rustc warns of every use. The note of
//! the deprecation ends in a [`Subject`], so nothing depends on rustc's own wording.

/// How the deprecation note that the confirm pass puts on a restricted function starts.
pub const RESTRICTED_NOTE: &str = "ids: for #[fwyb] callers only";

/// The key of the confirmation whose `items` are the names that can mean a restricted function.
/// It belongs to no record, and is absent if no function is restricted.
pub const RESTRICTED_NAMES: u64 = 0;

/// What a warning is about.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Subject {
    /// The real function of this index in the record of this key.
    Function { record: u64, index: usize },
    /// A planted use that looks like one in unannotated code.
    PlainCanary,
    /// A planted use that is marked like one in annotated code.
    MarkedCanary,
}

impl Subject {
    /// The note for `#[deprecated]`.
    pub fn note(self) -> String {
        match self {
            Subject::Function { record, index } => format!("{RESTRICTED_NOTE} [{record}/{index}]"),
            Subject::PlainCanary => format!("{RESTRICTED_NOTE} [plain canary]"),
            Subject::MarkedCanary => format!("{RESTRICTED_NOTE} [marked canary]"),
        }
    }

    /// The subject of a message that has a note anywhere in it.
    pub fn of(message: &str) -> Option<Subject> {
        let (_, rest) = message.split_once(RESTRICTED_NOTE)?;
        Some(match rest.strip_prefix(" [")?.split_once(']')?.0 {
            "plain canary" => Subject::PlainCanary,
            "marked canary" => Subject::MarkedCanary,
            numbers => {
                let (record, index) = numbers.split_once('/')?;
                Subject::Function { record: record.parse().ok()?, index: index.parse().ok()? }
            }
        })
    }
}
