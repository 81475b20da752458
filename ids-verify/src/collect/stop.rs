//! The ways in which a run ends without verdicts.

use std::io;
use std::path::Path;

use super::BuildFailure;

#[derive(Debug)]
pub enum Stop {
    Usage(String),
    DoesNotBuild(BuildFailure),
    /// The sources are no longer what an earlier step of the run read.
    Changed,
    Fault(String),
}

impl Stop {
    /// For `map_err`: the user's folders do not allow what the run needs.
    pub fn file(verb: &str, path: &Path) -> impl FnOnce(io::Error) -> Stop {
        move |error| Stop::Usage(format!("cannot {verb} `{}`: {error}", path.display()))
    }
}
