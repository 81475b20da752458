//! What the proofs of the selected items rest on.

use std::collections::{BTreeMap, BTreeSet};

use super::Exit;
use super::run::Run;
use crate::confirm::{self, Confirmed};
use crate::engine::{self, Door, Item, Origin};
use crate::report::{Basis, BasisKind, Diagnostic, Site};
use crate::source::Loc;
use crate::verdict::{PremiseKind, Status};

/// One entry of the closing list.
pub struct Entry {
    pub basis: Basis,
    /// The index of the crate that it is in.
    pub unit: usize,
    /// Its error, if its kind is denied.
    pub error: Option<Diagnostic>,
    /// The selected item that fails with that error.
    pub fails: Option<Origin>,
}

/// The premises of the selected items and of all that they use, each used item that this run does
/// not prove, and the doors in the unannotated code of the selected crates.
pub fn gather(run: &Run, confirmed: &Confirmed, selected: &[&Item]) -> Vec<Entry> {
    let items: BTreeMap<Origin, &Item> = run.items.iter().map(|item| (item.origin, item)).collect();
    let own: BTreeSet<Origin> = selected.iter().map(|item| item.origin).collect();
    // For each item, the crates whose selected items rest on it.
    let mut users = BTreeMap::<Origin, BTreeSet<usize>>::new();
    for item in selected {
        for origin in item.uses.iter().chain([&item.origin]) {
            users.entry(*origin).or_default().insert(item.unit);
        }
    }
    let derive_door = confirm::derive_door(&run.collected.macro_crates);
    let mut found: BTreeSet<(BasisKind, &str, &str, Loc, Origin)> = BTreeSet::new();
    for &origin in users.keys() {
        let item = items.get(&origin);
        let entry = item.and_then(|item| item.due_entry(confirmed));
        let of_entry = entry.iter().flat_map(|entry| &entry.premises);
        for premise in item.iter().flat_map(|item| &item.premises).chain(of_entry) {
            let kind = BasisKind::Premise(premise.kind);
            found.insert((kind, &premise.item, &premise.detail, premise.loc, origin));
        }
        let (name, loc) = origin.name(run.program);
        if let Some(detail) = &derive_door
            && item.is_some_and(|item| item.is_watched())
            && entry.is_none()
        {
            found.insert((BasisKind::Premise(PremiseKind::Door), name, detail, loc, origin));
        }
        let (is_trusted, has_proof) = match origin {
            Origin::Function(id) => {
                let mode = run.program.function(id).syntax.mode;
                (mode.trusted, !mode.inline)
            }
            Origin::Type(id) => {
                let is_plain = run.program.adt(id).role == ids_syntax::ast::Role::Plain;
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
    let package = |unit: &usize| run.collected.crates[*unit].package_id();
    let entry = |(kind, item, detail, loc, origin): (BasisKind, &str, &str, Loc, Origin)| {
        let (item, detail) = (item.to_owned(), detail.to_owned());
        let basis = Basis { kind, item, detail, site: run.files.site(loc) };
        // The place can be in an `inline` body of another crate.
        let owner = run.collected.sources.place(origin.name(run.program).1).unit;
        let denial = run.policy.judge(&basis, package(&owner), users[&origin].iter().map(package));
        let fails_item = denial.as_ref().is_some_and(|denial| denial.fails_item);
        Entry {
            basis,
            unit: run.collected.sources.place(loc).unit,
            error: denial.map(|denial| denial.diagnostic),
            fails: (fails_item && own.contains(&origin)).then_some(origin),
        }
    };
    let mut entries: Vec<Entry> = found.into_iter().map(entry).chain(loose_doors(run)).collect();
    entries.sort_by_key(|entry| entry.basis.kind);
    entries
}

/// The number of selected crates if the run leaves nothing open, and 0 otherwise.
pub fn proved_crates(run: &Run, bases: &[Basis], exit: Exit) -> usize {
    let is_whole = run.args.filters.is_empty() && run.args.shard.is_none() && !run.args.list;
    let is_harmless =
        |basis: &Basis| basis.kind == BasisKind::Premise(PremiseKind::UnannotatedCall);
    if !is_whole || exit != Exit::Verified || !bases.iter().all(is_harmless) {
        return 0;
    }
    let units = run.collected.sources.units.iter().chain(&run.collected.plain);
    units.filter(|unit| unit.selected).count()
}

/// The doors that belong to no annotated item.
fn loose_doors<'a>(run: &'a Run) -> impl Iterator<Item = Entry> + 'a {
    let collected = run.collected;
    let doors = engine::unannotated_doors(run.program, &collected.sources, &collected.plain);
    doors.into_iter().map(|Door { unit, file, start, end, item, detail }| {
        let site = Site { file: run.files.file(unit, &file), start, end };
        let basis = Basis { kind: BasisKind::Premise(PremiseKind::Door), item, detail, site };
        let denial = run.policy.judge(&basis, collected.crates[unit].package_id(), [].into_iter());
        Entry { basis, unit, error: denial.map(|denial| denial.diagnostic), fails: None }
    })
}
