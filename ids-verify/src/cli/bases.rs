//! The entries of the closing list, each with its place and, if its kind is denied, its error.

use super::run::Run;
use crate::engine::{ClosingList, Dependency, Door, Item, Origin};
use crate::report::{Basis, Diagnostic, Site};
use crate::verdict::{BasisKind, PremiseKind, Problem};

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

/// In the order of their kinds.
pub fn entries(run: &Run, list: &ClosingList) -> Vec<Entry> {
    let dependencies = list.dependencies.iter().map(|it| of_dependency(run, it));
    let mut entries: Vec<Entry> =
        dependencies.chain(list.doors.iter().map(|it| of_door(run, it))).collect();
    entries.sort_by_key(|entry| entry.basis.kind);
    entries
}

/// Lists the failure of a side proof, and returns its entry and its warning. If its kind is denied
/// so that the item fails, the entry has the error, and there is no warning.
pub fn of_warning(
    run: &Run,
    list: &mut ClosingList,
    (item, selected): (&Item, &[&Item]),
    (kind, problem): (PremiseKind, Problem),
) -> (Entry, Option<Diagnostic>) {
    let mut entry = of_dependency(run, list.add_warning(item, kind, &problem, selected));
    let info = kind.info();
    let mut shown = Diagnostic { kind: None, ..Diagnostic::of(problem, &run.files) };
    shown.message = format!("`{}` {}: {}", item.path, info.complaint, shown.message);
    shown.edit = None;
    shown.helps.push(info.help.to_owned());
    if let (Some(error), Some(_)) = (&mut entry.error, entry.fails) {
        shown.notes.append(&mut error.notes);
        *error = shown;
        return (entry, None);
    }
    shown.notes.push(format!("`--deny {}` makes this an error", info.name));
    (entry, Some(Diagnostic { is_warning: true, ..shown }))
}

fn of_dependency(run: &Run, dependency: &Dependency) -> Entry {
    let Dependency { kind, loc, origin, is_selected, .. } = *dependency;
    let package = |unit: &usize| run.collected.crates[*unit].package_id();
    let (item, detail) = (dependency.item.clone(), dependency.detail.clone());
    let basis = Basis { kind, item, detail, site: run.files.site(loc) };
    // The place can be in an `inline` body of another crate.
    let owner = run.collected.sources.place(origin.name(run.program).1).unit;
    let denial = run.policy.judge(&basis, package(&owner), dependency.users.iter().map(package));
    let fails_item = denial.as_ref().is_some_and(|denial| denial.fails_item);
    Entry {
        basis,
        unit: run.collected.sources.place(loc).unit,
        error: denial.map(|denial| denial.diagnostic),
        fails: (fails_item && is_selected).then_some(origin),
    }
}

fn of_door(run: &Run, door: &Door) -> Entry {
    let Door { unit, file, start, end, item, detail } = door.clone();
    let site = Site { file: run.files.file(unit, &file), start, end };
    let basis = Basis { kind: BasisKind::Premise(PremiseKind::Door), item, detail, site };
    let denial = run.policy.judge(&basis, run.collected.crates[unit].package_id(), [].into_iter());
    Entry { basis, unit, error: denial.map(|denial| denial.diagnostic), fails: None }
}
