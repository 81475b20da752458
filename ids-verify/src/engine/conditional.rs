//! Code under `cfg`, which another build may hold though the checking build does not.
//!
//! Nothing stops such code from writing tracked fields. So where it names one, or a guarded type
//! or a restricted function, or is a whole module, the run lists it as a door. Test code is left
//! out, as it is in no build that ships. A file that cannot be read may hold any such code.

use super::{Item, Origin};
use crate::scan::conditional_code;
use crate::source::Sources;
use crate::types::Program;
use crate::verdict::{Premise, PremiseKind};

pub(super) fn note_doors(program: &Program, sources: &Sources, items: &mut [Item]) {
    for (index, unit) in sources.units.iter().enumerate().filter(|(_, unit)| unit.selected) {
        for (file, text) in unit.files.iter().filter(|(_, text)| text.contains("cfg")) {
            let found = conditional_code(unit, file, text);
            let (is_unread, mut found) = (found.is_none(), found.unwrap_or_default());
            // A module with an item of this run is in the checking build.
            let is_checked = |file: &String| {
                items.iter().any(|it| it.unit == index && sources.place(it.loc).file == file)
            };
            found.retain(|code| !code.files.iter().any(is_checked));
            for item in items.iter_mut().filter(|item| item.unit == index) {
                let guarded = guarded_names(program, item);
                let is_near = sources.place(item.loc).file == file;
                let mut details = Vec::new();
                if is_unread && !guarded.is_empty() {
                    details.push(format!(
                        "{file} does not parse, so code under `cfg` in it is not seen"
                    ));
                }
                for code in found.iter().filter(|_| !guarded.is_empty()) {
                    if code.is_module && is_near
                        || guarded.iter().any(|name| code.names.contains(name))
                    {
                        details.push(format!(
                            "code under `cfg` at {} is checked only in the configuration of this run",
                            code.place
                        ));
                    }
                }
                item.premises.extend(details.into_iter().map(|detail| Premise {
                    kind: PremiseKind::Door,
                    item: item.path.clone(),
                    detail,
                    loc: item.loc,
                }));
            }
        }
    }
}

/// The names that code must use to get round the item's guard.
fn guarded_names(program: &Program, item: &Item) -> Vec<String> {
    match item.origin {
        Origin::Function(id) => {
            Vec::from_iter(item.is_watched().then(|| program.function(id).name.clone()))
        }
        Origin::Type(id) => {
            let adt = program.adt(id);
            let tracked =
                adt.fields().filter(|field| !field.payload).map(|field| field.name.clone());
            [adt.name.clone()].into_iter().chain(tracked).collect()
        }
    }
}
