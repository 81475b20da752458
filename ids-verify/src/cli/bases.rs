//! What the proofs of the selected items rest on.

use std::collections::{BTreeMap, BTreeSet};

use super::exposure;
use super::run::Run;
use crate::engine::{Item, Origin};
use crate::report::{Basis, BasisKind, Diagnostic};
use crate::source::Loc;
use crate::verdict::{PremiseKind, Status};

/// The premises of the selected items and of all that they use, and each used item that this run
/// does not prove.
pub fn gather(run: &Run, selected: &[&Item]) -> Vec<(usize, Basis)> {
    let items: BTreeMap<Origin, &Item> = run.items.iter().map(|item| (item.origin, item)).collect();
    let own: BTreeSet<Origin> = selected.iter().map(|item| item.origin).collect();
    let used = selected.iter().flat_map(|item| &item.uses);
    let derive_door = exposure::derive_door(run);
    let mut found: BTreeSet<(BasisKind, &str, &str, Loc)> = BTreeSet::new();
    for origin in used.chain(&own).copied().collect::<BTreeSet<_>>() {
        let item = items.get(&origin);
        for premise in item.iter().flat_map(|item| &item.premises) {
            found.insert((
                BasisKind::Premise(premise.kind),
                &premise.item,
                &premise.detail,
                premise.loc,
            ));
        }
        let (name, loc) = run.name_of(origin);
        if let Some(detail) = &derive_door
            && item.is_some_and(|item| item.restricted)
        {
            found.insert((BasisKind::Premise(PremiseKind::Door), name, detail, loc));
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
        if is_trusted && !found.iter().any(|(kind, each, ..)| (*kind, *each) == (trusted, name)) {
            found.insert((trusted, name, "", loc));
        } else if !is_trusted && has_proof && !own.contains(&origin) {
            found.insert((BasisKind::NotSelected, name, "", loc));
        }
    }
    let basis = |(kind, item, detail, loc): (BasisKind, &str, &str, Loc)| {
        let (item, detail) = (item.to_owned(), detail.to_owned());
        (
            run.collected.sources.place(loc).unit,
            Basis { kind, item, detail, site: run.files.site(loc) },
        )
    };
    found.into_iter().map(basis).collect()
}

/// The error that `--deny-trusted` makes of a premise, if any.
pub fn denial(Basis { kind, item, site, .. }: &Basis) -> Option<Diagnostic> {
    let (message, help) = match kind {
        BasisKind::Premise(PremiseKind::Trusted) => {
            (format!("`{item}` is trusted"), "remove `trusted`, so that its body is proved")
        }
        BasisKind::Premise(PremiseKind::Assumption) => (
            format!("`{item}` makes an assumption"),
            "prove it with `check!`, or ask for it with `requires`",
        ),
        _ => return None,
    };
    let mut diagnostic = Diagnostic::new(None, site.clone(), message);
    diagnostic.notes.push("`--deny-trusted` makes this an error".into());
    diagnostic.helps.push(help.into());
    Some(diagnostic)
}
