//! What the macros must know of restricted functions, and which function a warning is about.

use std::collections::BTreeSet;

use ids_syntax::record::{Confirmation, Quoted, Subject, Text};

use super::applies::stand_in_name;
use crate::source::Sources;
use crate::types::{FnId, Program};

/// The name under which probes import what they ask about.
const PROBED: &str = "__idsname";

/// The names by which annotated code can use a restricted function: its own, and those of imports.
/// A name that is missed here makes a use count as unannotated, which is the safe side.
pub fn names(program: &Program, sources: &Sources, restricted: &BTreeSet<FnId>) -> Confirmation {
    let mut pending: Vec<&str> = restricted.iter().map(|id| &*program.function(*id).name).collect();
    // A stand-in is declared inside its function, and so is deprecated with it.
    let stand_ins =
        restricted.iter().filter_map(|id| stand_in_name(sources, program.function(*id)));
    let stand_ins: Vec<String> = stand_ins.collect();
    let mut names: BTreeSet<&str> = stand_ins.iter().map(String::as_str).chain([PROBED]).collect();
    while let Some(name) = pending.pop() {
        if name != "_" && names.insert(name) {
            pending.extend(program.imported_as(name).map(String::as_str));
        }
    }
    let word = |name: &str| Quoted { text: Text::Ident(name.to_owned()), origin: 0 };
    Confirmation { functions: Vec::new(), items: names.into_iter().map(word).collect() }
}

/// How the warnings about a function name it. Functions made of the same tokens share a subject.
pub fn subject(program: &Program, sources: &Sources, id: FnId) -> Subject {
    let record = sources.record_of(program.function(id).loc.first);
    let earlier = program.functions[..id.0 as usize].iter();
    let index = earlier.filter(|it| !it.is_ghost && sources.record_of(it.loc.first) == record);
    Subject::Function { record: sources.key(record), index: index.count() }
}
