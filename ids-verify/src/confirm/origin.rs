//! The identity of an item, which is what gets confirmed, proved and reported.

use crate::source::Loc;
use crate::types::{AdtId, FnId, Program};

/// The declaration that an item comes from.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Origin {
    Function(FnId),
    Type(AdtId),
}

impl Origin {
    /// The item's full name, and the place of its name.
    pub fn name(self, program: &Program) -> (&str, Loc) {
        match self {
            Origin::Function(id) => (&program.function(id).path, program.function(id).loc),
            Origin::Type(id) => (&program.adt(id).path, program.adt(id).loc),
        }
    }
}
