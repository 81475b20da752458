//! Which entries of the closing list are errors, by flags and by `[package.metadata.ids]`.

use std::collections::BTreeMap;

use cargo_metadata::PackageId;
use serde_json::Value;

use super::Stop;
use super::args::Args;
use crate::collect::Project;
use crate::report::{Basis, Diagnostic};
use crate::verdict::{BasisKind, PremiseKind};

/// The denied kinds, each with the flag or setting that denies it.
type Denied = BTreeMap<BasisKind, String>;

pub struct Policy {
    by_flags: Denied,
    /// The selected packages.
    by_package: BTreeMap<PackageId, Denied>,
    denies_trusted: bool,
}

/// The error for a denied entry.
pub struct Denial {
    pub diagnostic: Diagnostic,
    /// Whether the item that the entry belongs to fails with it.
    pub fails_item: bool,
}

impl Policy {
    pub fn new(args: &Args, project: &Project) -> Result<Policy, Stop> {
        let by_flags = denied(
            (&args.deny, |name| format!("`--deny {name}`")),
            args.strict.then(|| "`--strict`".to_owned()),
        );
        let mut by_package = BTreeMap::new();
        for package in &project.packages {
            let (kinds, strict) = settings(&package.metadata["ids"]).map_err(|cause| {
                let manifest = &package.manifest_path;
                Stop::Usage(format!("invalid `[package.metadata.ids]` in `{manifest}`: {cause}"))
            })?;
            let place = format!("in the manifest of `{}`", package.name);
            let denied = denied(
                (&kinds, |name| format!("`deny = [\"{name}\"]` {place}")),
                strict.then(|| format!("`strict = true` {place}")),
            );
            by_package.insert(package.id.clone(), denied);
        }
        Ok(Policy { by_flags, by_package, denies_trusted: args.deny_trusted })
    }

    /// The error for an entry of the package `owner`, on which items of the packages `users` rest.
    /// A package's settings fail none of another package's items.
    pub fn judge<'a>(
        &self,
        basis: &Basis,
        owner: &PackageId,
        mut users: impl Iterator<Item = &'a PackageId>,
    ) -> Option<Denial> {
        let in_package = |package| self.by_package.get(package)?.get(&basis.kind);
        if let Some(cause) = self.by_flags.get(&basis.kind).or(in_package(owner)) {
            return Some(Denial { diagnostic: error(basis, cause, true), fails_item: true });
        }
        let is_trust = matches!(
            basis.kind,
            BasisKind::Premise(PremiseKind::Trusted | PremiseKind::Assumption)
        );
        let diagnostic = match users.find_map(|user| self.by_package.get(user)?.get(&basis.kind)) {
            Some(cause) => error(basis, cause, true),
            None if self.denies_trusted && is_trust => error(basis, "`--deny-trusted`", false),
            None => return None,
        };
        Some(Denial { diagnostic, fails_item: false })
    }
}

/// Reads the name of a kind.
pub fn kind(name: &str) -> Result<BasisKind, String> {
    BasisKind::all().find(|kind| kind.info().name == name).ok_or_else(|| {
        let names: Vec<_> = BasisKind::all().map(|kind| kind.info().name).collect();
        format!("`{name}` is no kind of the closing list\nhelp: the kinds are {}", names.join(", "))
    })
}

fn denied(
    (kinds, cause): (&[BasisKind], impl Fn(&str) -> String),
    strict: Option<String>,
) -> Denied {
    let strict_kinds = BasisKind::all().filter(|kind| kind.info().is_strict);
    let by_strict = strict_kinds.filter_map(|kind| Some((kind, strict.clone()?)));
    by_strict.chain(kinds.iter().map(|kind| (*kind, cause(kind.info().name)))).collect()
}

/// `deny` and `strict`. A misspelt setting must not pass for none, so all else is an error.
fn settings(table: &Value) -> Result<(Vec<BasisKind>, bool), String> {
    let (mut kinds, mut strict) = (Vec::new(), false);
    if table.is_null() {
        return Ok((kinds, strict));
    }
    let table = table.as_object().ok_or_else(|| format!("it must be a table, not `{table}`"))?;
    for (key, value) in table {
        let expected = |what: &str| format!("`{key}` must be {what}, not `{value}`");
        match key.as_str() {
            "strict" => strict = value.as_bool().ok_or_else(|| expected("`true` or `false`"))?,
            "deny" => {
                let wrong = || expected("a list of strings, such as `[\"door\"]`");
                for name in value.as_array().ok_or_else(wrong)? {
                    kinds.push(kind(name.as_str().ok_or_else(wrong)?)?);
                }
            }
            _ => return Err(format!("unknown key `{key}`\nhelp: the keys are deny, strict")),
        }
    }
    Ok((kinds, strict))
}

fn error(
    Basis { kind, item, detail, site }: &Basis,
    cause: &str,
    shows_detail: bool,
) -> Diagnostic {
    let mut message = format!("`{item}` {}", kind.info().complaint);
    if shows_detail && !detail.is_empty() {
        message += &format!(": {detail}");
    }
    let mut diagnostic = Diagnostic::new(None, site.clone(), message);
    diagnostic.notes.push(format!("{cause} makes this an error"));
    diagnostic.helps.push(kind.info().help.into());
    diagnostic
}
