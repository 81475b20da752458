//! The end that reads: builds the user's crates and takes the records out of the artefacts.
//!
//! None of the user's code runs, build scripts and procedural macros aside. All builds happen in a
//! folder of their own, so the ordinary build is never disturbed.

mod cargo;
pub(crate) mod child;
mod dep_info;
mod flags;
mod gates;
mod project;
mod receipt;
mod selftest;
mod stop;
pub mod wrapper;

pub use cargo::{BuildFailure, OutputStyle, RustcMessage};
pub use flags::CargoFlags;
pub use project::Project;
pub use selftest::self_test;
pub use stop::Stop;

use std::collections::{BTreeMap, BTreeSet};
use std::path::{Path, PathBuf};
use std::{fs, thread};

use cargo_metadata::{Artifact, CompilerMessage, Edition, PackageId, Target};
use ids_syntax::record::{self, Confirmation, Record};

use crate::files::{digest, write_atomically};
use crate::source::{Registered, Sources, Unit};
use cargo::Pass;
use receipt::Receipt;

/// The result of the register pass.
pub struct Collected {
    pub sources: Sources,
    /// One for each unit, and after those the selected crates that have no records.
    pub crates: Vec<Crate>,
    /// The sources of those selected crates that have no records.
    pub plain: Vec<Unit>,
    /// The names of the build's crates of procedural macros, but for that of ids.
    pub macro_crates: BTreeSet<String>,
}

pub struct Crate {
    artifact: Artifact,
    receipt: Receipt,
}

/// The result of a confirm pass.
pub enum Checked {
    /// rustc accepted exactly these confirmations with exactly the collected sources.
    Clean {
        warnings: Vec<RustcMessage>,
    },
    Failed(BuildFailure),
}

const CONFIRMATIONS: &str = "confirm";

/// How often a pass is run before stale outputs count as sources that keep changing.
const ATTEMPTS: usize = 3;

/// Runs the register pass.
pub fn register(project: &Project, style: OutputStyle) -> Result<Collected, Stop> {
    for _ in 0..ATTEMPTS {
        let (output, width) = thread::scope(|scope| {
            let width = scope.spawn(|| project.pointer_width());
            (cargo::run(project, Pass::Register, style), width.join())
        });
        let pointer_width = width.unwrap_or_else(|panic| std::panic::resume_unwind(panic))?;
        let output = output?;
        output.artifacts.iter().try_for_each(check_runtime_version)?;
        let Some(built) = with_current_sources(project, output.artifacts) else { continue };
        for (each, files) in &built {
            each.receipt.runtime.iter().try_for_each(|name| gates::check_text(files, name))?;
        }
        if let Some(failure) = output.failure {
            return Err(Stop::DoesNotBuild(failure));
        }
        let (mut units, mut records) = (Vec::new(), Vec::new());
        let (mut crates, mut plain) = (Vec::new(), Vec::new());
        for (each, files) in built {
            let target = each.target();
            let unit = Unit {
                crate_name: target.name.replace('-', "_"),
                is_library: !target.is_bin() && !target.is_example(),
                selected: project.selects(each.package_id(), target),
                pointer_width,
                is_2015: target.edition == Edition::E2015,
                has_hashbrown: each.receipt.has_hashbrown,
                files,
            };
            let own = each
                .receipt
                .records
                .as_ref()
                .map(|file| own_records(file, &unit.crate_name))
                .transpose()?;
            if let Some(runtime) = &each.receipt.runtime {
                let is_own = |it: &&RustcMessage| each.is(&it.parsed.package_id, &it.parsed.target);
                let warnings = output.warnings.iter().filter(is_own).collect();
                let records = own.as_deref().unwrap_or_default();
                gates::Configured { runtime, files: &unit.files, records, warnings }.check()?;
            }
            let Some(own) = own else {
                plain.extend(unit.selected.then_some((each, unit)));
                continue;
            };
            records.extend(own.into_iter().map(|record| Registered { unit: units.len(), record }));
            units.push(unit);
            crates.push(each);
        }
        let (plain_crates, plain): (Vec<_>, _) = plain.into_iter().unzip();
        crates.extend(plain_crates);
        let macro_crates = foreign_macro_crates(project, output.macro_crates, !units.is_empty())?;
        return Ok(Collected {
            sources: Sources::new(units, records),
            crates,
            plain,
            macro_crates,
        });
    }
    Err(Stop::Changed)
}

impl Collected {
    /// Runs the confirm pass with one set of confirmations for each unit.
    pub fn confirm(
        &self,
        project: &Project,
        plan: &[BTreeMap<u64, Confirmation>],
        style: OutputStyle,
    ) -> Result<Checked, Stop> {
        assert_eq!(plan.len(), self.sources.units.len(), "each unit has its confirmations");
        let mut digests = Vec::new();
        for (each, confirmations) in self.crates.iter().zip(plan) {
            let text = record::encode_confirmations(confirmations);
            let file = project.folder.join(CONFIRMATIONS).join(&each.receipt.id);
            // An untouched file keeps the crate fresh for cargo.
            if fs::read(&file).ok().as_deref() != Some(text.as_bytes()) {
                write_atomically(&file, &text).map_err(Stop::file("write", &file))?;
            }
            digests.push(digest(text));
        }
        for each in &self.crates[plan.len()..] {
            // Should this crate have items that the scan missed, its macros now fail for want of a file.
            let _ = fs::remove_file(project.folder.join(CONFIRMATIONS).join(&each.receipt.id));
        }
        for _ in 0..ATTEMPTS {
            let output = cargo::run(project, Pass::Confirm, style)?;
            if self.crates.iter().any(|each| each.receipt.read_sources().is_none()) {
                return Err(Stop::Changed);
            }
            let (mut confirmed, mut stale) = (0, false);
            for (index, each) in self.crates.iter().enumerate() {
                let is_same =
                    |artifact: &&Artifact| each.is(&artifact.package_id, &artifact.target);
                let Some(artifact) = output.artifacts.iter().find(is_same) else { continue };
                let receipt = Receipt::of(artifact);
                if receipt.as_ref().is_some_and(|new| each.agrees_with(new, digests.get(index))) {
                    let has_work = plan.get(index).is_some_and(has_code);
                    if has_work && receipt.as_ref().is_some_and(|new| !new.read_confirmation) {
                        receipt::discard(artifact, receipt.as_ref());
                        return Err(Stop::Fault(format!(
                            "rustc did not read the confirmations for `{}`\n\
                             help: a `RUSTC_WRAPPER` must pass on `IDS_PASS` and `IDS_CONFIRM`",
                            each.target().name
                        )));
                    }
                    confirmed += 1;
                } else {
                    receipt::discard(artifact, receipt.as_ref());
                    stale = true;
                }
            }
            match output.failure {
                _ if stale => {}
                Some(failure) => return Ok(Checked::Failed(failure)),
                None if confirmed < self.crates.len() => return Err(Stop::Changed),
                None => return Ok(Checked::Clean { warnings: output.warnings }),
            }
        }
        Err(Stop::Changed)
    }

    /// Makes the next confirm pass run rustc again, as its files are then newer than its outputs.
    pub fn forget_confirmations(&self, project: &Project) {
        for each in &self.crates {
            let _ = fs::remove_file(project.folder.join(CONFIRMATIONS).join(&each.receipt.id));
        }
    }

    /// The index of the crate that a diagnostic of rustc is about.
    pub fn crate_of(&self, message: &CompilerMessage) -> Option<usize> {
        self.crates.iter().position(|each| each.is(&message.package_id, &message.target))
    }
}

impl Crate {
    pub fn package_id(&self) -> &PackageId {
        &self.artifact.package_id
    }

    pub fn manifest_path(&self) -> &Path {
        self.artifact.manifest_path.as_std_path()
    }

    pub fn target(&self) -> &Target {
        &self.artifact.target
    }

    /// The path of a file that rustc named while it compiled this crate.
    pub fn path_of(&self, name: &str) -> PathBuf {
        self.receipt.cwd.join(name)
    }

    fn is(&self, package: &PackageId, target: &Target) -> bool {
        let own = self.target();
        package == self.package_id() && target.name == own.name && target.kind == own.kind
    }

    /// Whether the confirm pass read what the register pass read, and the right confirmations.
    fn agrees_with(&self, checked: &Receipt, confirmation: Option<&String>) -> bool {
        checked.id == self.receipt.id
            && checked.sources == self.receipt.sources
            && confirmation.is_none_or(|digest| checked.confirmation.as_ref() == Some(digest))
    }
}

/// Whether a crate's confirmations ask rustc anything.
fn has_code(confirmations: &BTreeMap<u64, Confirmation>) -> bool {
    let mut of_records = confirmations.iter().filter(|(key, _)| **key != record::RESTRICTED_NAMES);
    of_records.any(|(_, each)| *each != Confirmation::default())
}

/// The crates that may hold a derive macro. An empty answer closes a door, so the macros of ids
/// must have been found in the same way if they ran.
fn foreign_macro_crates(
    project: &Project,
    found: BTreeMap<PackageId, String>,
    has_records: bool,
) -> Result<BTreeSet<String>, Stop> {
    let mut names: Vec<String> = found.into_values().collect();
    match names.iter().position(|name| name == "ids_macros") {
        Some(own) => drop(names.remove(own)),
        None if has_records => {
            return Err(Stop::Fault("cargo did not name the build's procedural macros".into()));
        }
        None => {}
    }
    // Cargo knows nothing of a crate that a flag brings in.
    let flags = &project.rustflags;
    let apart = flags.windows(2).filter(|pair| pair[0] == "--extern").map(|pair| pair[1].as_str());
    let externs = flags.iter().filter_map(|flag| flag.strip_prefix("--extern=")).chain(apart);
    names.extend(externs.filter_map(|value| value.split('=').next()).map(String::from));
    Ok(names.into_iter().collect())
}

/// The names and texts of a crate's files.
type Texts = Vec<(String, String)>;

/// The crates that are selected, have records or depend on the runtime. If one is stale, it is discarded for the next
/// attempt, and the answer is `None`.
fn with_current_sources(
    project: &Project,
    artifacts: Vec<Artifact>,
) -> Option<Vec<(Crate, Texts)>> {
    let (mut built, mut stale) = (Vec::new(), false);
    for artifact in artifacts {
        let receipt = Receipt::of(&artifact);
        let own = receipt.as_ref().filter(|receipt| receipt.is_about(&artifact));
        let selected = project.selects(&artifact.package_id, &artifact.target);
        if own.is_some_and(|receipt| receipt.records.is_none() && receipt.runtime.is_none())
            && !selected
        {
            continue;
        }
        let complete = own.filter(|own| own.records.as_ref().is_none_or(|file| file.exists()));
        match (complete.and_then(Receipt::read_sources), receipt) {
            (Some(files), Some(receipt)) => {
                // What is not text came in through `include_bytes!`.
                let text = |(name, bytes)| Some((name, String::from_utf8(bytes).ok()?));
                let texts = files.into_iter().filter_map(text).collect();
                built.push((Crate { artifact, receipt }, texts));
            }
            (_, receipt) => {
                receipt::discard(&artifact, receipt.as_ref());
                stale = true;
            }
        }
    }
    (!stale).then_some(built)
}

/// A crate's records in source order. An artefact can hold a record more than once.
fn own_records(file: &Path, crate_name: &str) -> Result<Vec<Record>, Stop> {
    let bytes = fs::read(file).map_err(Stop::file("read", file))?;
    let mut records = record::scan(&bytes).map_err(|error| {
        Stop::Usage(format!("cannot read the items of `{crate_name}`: {error}\n{}", version_cure()))
    })?;
    let first_segment = |module: &str| module.split("::").next().unwrap_or_default().to_owned();
    records.retain(|record| first_segment(&record.module).trim_start_matches("r#") == crate_name);
    records.sort_by_cached_key(|record| {
        let first = record.tokens.get(record.arguments);
        let place = first.map(|token| (record.files[token.file].clone(), token.start));
        (place, record.module.clone(), record.key())
    });
    records.dedup();
    Ok(records)
}

fn check_runtime_version(artifact: &Artifact) -> Result<(), Stop> {
    let id = &artifact.package_id.repr;
    let version = id.rsplit(['#', '@']).next().unwrap_or(id);
    let own = env!("CARGO_PKG_VERSION");
    if artifact.target.name != "ids_runtime" || version == own {
        return Ok(());
    }
    Err(Stop::Usage(format!(
        "this is cargo-ids-verify {own}, but the crate uses ids-runtime {version}\n\
         help: install the matching tool with `cargo install ids-verify --version {version}`\n{}",
        version_cure()
    )))
}

fn version_cure() -> String {
    let own = env!("CARGO_PKG_VERSION");
    format!("help: to use this tool, depend on `ids-runtime = \"={own}\"` from the same source")
}
