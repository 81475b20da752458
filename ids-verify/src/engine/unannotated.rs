//! The doors in code that is not annotated: `unsafe` that can reach a node or an owner.
//!
//! The checking build stops safe code from writing tracked data, but `unsafe` code gets round it.
//! The source files are searched as tokens, so that macros hide nothing, and names are not
//! resolved: a name reaches a node if any declaration of that name does. In doubt, code is listed.

use std::collections::{BTreeMap, BTreeSet};

use crate::scan::{self, Piece, annotated_in, code_files};
use crate::source::{Position, Sources, Unit};
use crate::types::{Program, Role};

/// A way to break a structure that belongs to no annotated item.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Door {
    /// An index into the units of the sources, followed by the plain crates.
    pub unit: usize,
    pub file: String,
    pub start: Position,
    pub end: Position,
    /// The full name of the function, static, constant, macro or module.
    pub item: String,
    pub detail: String,
}

/// The doors of the selected crates. `plain` are crates that have no annotated item.
pub fn unannotated_doors(program: &Program, sources: &Sources, plain: &[Unit]) -> Vec<Door> {
    let units = || sources.units.iter().chain(plain).enumerate();
    let guarded = program.adts.iter().filter(|adt| adt.role != Role::Plain || adt.in_arena);
    let guarded: Vec<&str> = guarded.map(|adt| adt.name.as_str()).collect();
    let (mut doors, mut pieces) = (BTreeSet::new(), Vec::new());
    for (index, unit) in units() {
        for file in code_files(unit) {
            if file.parses() && !guarded.is_empty() {
                let annotated = annotated_in(program, sources, index, file.name);
                let found = scan::pieces(&file, &annotated).into_iter();
                pieces.extend(found.map(|piece| (index, unit.selected, file.name, piece)));
            } else if !file.parses() && unit.selected {
                let start = Position { line: 1, column: 0 };
                let (item, file) = (file.module, file.name.to_owned());
                let detail = format!(
                    "{file} does not parse or nests too deeply, so `unsafe` code in it is not seen"
                );
                doors.insert(Door { unit: index, file, start, end: start, item, detail });
            }
        }
    }
    let reaching = reaching_names(guarded, pieces.iter().map(|(.., piece)| piece));
    for (unit, _, file, piece) in pieces.iter().filter(|(_, is_selected, ..)| *is_selected) {
        let reaches = || piece.words.iter().any(|word| reaching.contains(word.as_str()));
        if piece.has_unproved_unsafe && (piece.takes_any_type || reaches()) {
            let (start, end) = (piece.place.start, piece.place.end);
            let detail = format!(
                "unannotated `unsafe` code at {file}:{} can reach a node or an owner",
                start.line
            );
            let (file, item) = ((*file).to_owned(), piece.path.clone());
            doors.insert(Door { unit: *unit, file, start, end, item, detail });
        }
    }
    doors.into_iter().collect()
}

/// The names that can reach a node or an owner: those of the types themselves, of each declaration
/// that mentions one of them, and so on to a fixed point.
fn reaching_names<'a>(
    guarded: Vec<&'a str>,
    pieces: impl Iterator<Item = &'a Piece>,
) -> BTreeSet<&'a str> {
    let mut mentioners = BTreeMap::<&str, Vec<&Piece>>::new();
    for piece in pieces {
        piece.words.iter().for_each(|word| mentioners.entry(word).or_default().push(piece));
    }
    let (mut reaching, mut pending) = (BTreeSet::new(), guarded);
    // A trait object can be of any type.
    pending.push("dyn");
    while let Some(name) = pending.pop() {
        if reaching.insert(name) {
            let declared = mentioners.remove(name).into_iter().flatten();
            pending.extend(declared.flat_map(|piece| &piece.declares).map(String::as_str));
        }
    }
    reaching
}
