//! The closing list: what the proofs of a run rest on, and whether that leaves a safe API proved.

use std::collections::{BTreeMap, BTreeSet};

use super::{Door, Item, Origin, unannotated_doors};
use crate::confirm::{self, Confirmed};
use crate::source::{Loc, Sources, Unit};
use crate::types::{Program, Role};
use crate::verdict::{BasisKind, PremiseKind, Problem, Status};

/// All that the proofs of the selected items take for granted.
pub struct ClosingList {
    pub dependencies: Vec<Dependency>,
    /// The doors in the unannotated code of the selected crates.
    pub doors: Vec<Door>,
    /// How many crates are selected.
    crates: usize,
}

/// A premise of an annotated item, or an item that is used but not proved by this run.
pub struct Dependency {
    pub kind: BasisKind,
    /// The item's full name.
    pub item: String,
    /// May be empty.
    pub detail: String,
    pub loc: Loc,
    /// The item that it belongs to.
    pub origin: Origin,
    /// Whether that item is selected.
    pub is_selected: bool,
    /// The crates whose selected items rest on it.
    pub users: BTreeSet<usize>,
}

/// The crates of a run.
pub struct Crates<'a> {
    pub sources: &'a Sources,
    /// Those without an annotated item.
    pub plain: &'a [Unit],
    /// The procedural macro crates of the build, besides those of ids.
    pub macro_crates: &'a BTreeSet<String>,
}

/// How a run went.
#[derive(Clone, Copy)]
pub struct Coverage {
    /// Whether it gave a verdict for each item of the selected crates, with no filter or shard.
    pub is_whole: bool,
    /// Whether it reported any error, or left any item undecided.
    pub has_errors: bool,
}

impl ClosingList {
    /// `selected` are those of `items` that the run proves.
    pub fn gather(
        program: &Program,
        crates: Crates,
        items: &[Item],
        selected: &[&Item],
        confirmed: &Confirmed,
    ) -> ClosingList {
        let Crates { sources, plain, macro_crates } = crates;
        ClosingList {
            dependencies: dependencies(program, macro_crates, items, selected, confirmed),
            doors: unannotated_doors(program, sources, plain),
            crates: sources.units.iter().chain(plain).filter(|unit| unit.selected).count(),
        }
    }

    /// Adds a failure of a side proof of a selected item, and returns its entry.
    pub fn add_warning(
        &mut self,
        item: &Item,
        kind: PremiseKind,
        problem: &Problem,
        selected: &[&Item],
    ) -> &Dependency {
        let users = selected.iter().filter(|it| it.uses.contains(&item.origin));
        self.dependencies.push(Dependency {
            kind: BasisKind::Premise(kind),
            item: item.path.clone(),
            detail: problem.message.clone(),
            loc: problem.loc,
            origin: item.origin,
            is_selected: true,
            users: users.map(|it| it.unit).chain([item.unit]).collect(),
        });
        self.dependencies.last().expect("just pushed")
    }

    /// How many crates have their safe API proved: all selected ones if nothing is left open, and
    /// otherwise none. A call of unannotated code leaves nothing open, as the rules allow for all
    /// that safe code can do. Nor does a leak.
    pub fn proved_crates(&self, coverage: Coverage) -> usize {
        let is_harmless = |it: &Dependency| {
            matches!(it.kind, BasisKind::Premise(PremiseKind::UnannotatedCall | PremiseKind::Leak))
        };
        let is_closed = self.doors.is_empty() && self.dependencies.iter().all(is_harmless);
        if coverage.is_whole && !coverage.has_errors && is_closed { self.crates } else { 0 }
    }
}

/// The premises of the selected items and of all that they use, and each used item that this run
/// does not prove.
fn dependencies(
    program: &Program,
    macro_crates: &BTreeSet<String>,
    items: &[Item],
    selected: &[&Item],
    confirmed: &Confirmed,
) -> Vec<Dependency> {
    let items: BTreeMap<Origin, &Item> = items.iter().map(|item| (item.origin, item)).collect();
    let own: BTreeSet<Origin> = selected.iter().map(|item| item.origin).collect();
    // For each item, the crates whose selected items rest on it.
    let mut users = BTreeMap::<Origin, BTreeSet<usize>>::new();
    for item in selected {
        for origin in item.uses.iter().chain([&item.origin]) {
            users.entry(*origin).or_default().insert(item.unit);
        }
    }
    let derive_door = confirm::derive_door(macro_crates);
    let mut found: BTreeSet<(BasisKind, &str, &str, Loc, Origin)> = BTreeSet::new();
    for &origin in users.keys() {
        let item = items.get(&origin);
        let entry = item.and_then(|item| item.due_entry(confirmed));
        let of_entry = entry.iter().flat_map(|entry| &entry.premises);
        for premise in item.iter().flat_map(|item| &item.premises).chain(of_entry) {
            if premise.is_asked_of_callers()
                && item.is_some_and(|item| item.has_only_verified_callers(confirmed))
            {
                continue;
            }
            let kind = BasisKind::Premise(premise.kind);
            found.insert((kind, &premise.item, &premise.detail, premise.loc, origin));
        }
        let (name, loc) = origin.name(program);
        if let Some(detail) = &derive_door
            && item.is_some_and(|item| item.is_watched() || item.is_confined)
            && entry.is_none()
        {
            found.insert((BasisKind::Premise(PremiseKind::Door), name, detail, loc, origin));
        }
        let (is_trusted, has_proof) = match origin {
            Origin::Function(id) => {
                let mode = program.function(id).mode();
                (mode.trusted, !mode.inline)
            }
            Origin::Type(id) => {
                let is_plain = program.adt(id).role == Role::Plain;
                (false, item.is_some_and(|item| item.success == Status::Verified) || !is_plain)
            }
        };
        let trusted = BasisKind::Premise(PremiseKind::Trusted);
        if is_trusted && !found.iter().any(|(kind, .., of)| (*kind, *of) == (trusted, origin)) {
            found.insert((trusted, name, "", loc, origin));
        } else if !is_trusted && has_proof && !own.contains(&origin) {
            found.insert((BasisKind::NotSelected, name, "", loc, origin));
        }
    }
    let dependency =
        |(kind, item, detail, loc, origin): (BasisKind, &str, &str, Loc, Origin)| Dependency {
            kind,
            item: item.to_owned(),
            detail: detail.to_owned(),
            loc,
            origin,
            is_selected: own.contains(&origin),
            users: users[&origin].clone(),
        };
    found.into_iter().map(dependency).collect()
}
