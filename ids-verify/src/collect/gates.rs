//! Refuses a build in which real code depends on `cfg(ids)`: the verified text would not be the
//! compiled text.
//!
//! A search of the tokens finds the uses that are written out. For those that macros put together,
//! the register pass has rustc report each place at which it evaluates `ids`.

use std::collections::{BTreeMap, BTreeSet};
use std::path::Path;

use cargo_metadata::Package;
use ids_syntax::optional::CFG;
use ids_syntax::record::{Macro, Position, Record};

use super::{RustcMessage, Stop};
use crate::scan::{Gate, Gated, bare_words, gated_functions, gates, rival_runtimes};
use crate::types::normal;

/// The sources of a crate that was built with `--cfg ids`.
pub struct Configured<'a> {
    /// Its name for `ids-runtime`.
    pub runtime: &'a str,
    pub files: &'a [(String, String)],
    pub records: &'a [Record],
    /// What rustc warned of while it built the crate.
    pub warnings: Vec<&'a RustcMessage>,
}

const REAL_CODE: &str = "real code depends on `cfg(ids)`";

const HIDDEN_NAME: &str =
    "real code has a name that a function under `cfg(ids)` could hide, so rename that function";
const RIVAL_RUNTIME: &str =
    "this may hide the runtime, whose import under `cfg(ids)` would then bring in real code";

/// Looks at the uses that are written out. This needs no successful build.
pub fn check_text(files: &[(String, String)], runtime: &str) -> Result<(), Stop> {
    let mut faults = BTreeMap::new();
    for (file, gate) in all_gates(files, runtime) {
        let cause = match gate.gated {
            Gated::Annotation | Gated::Macro => continue,
            Gated::InArguments => "`cfg(ids)` stands in the arguments of a macro",
            Gated::RealCode => REAL_CODE,
        };
        faults.insert((file.to_owned(), gate.extent.start.line), cause);
    }
    if all_gates(files, runtime).into_iter().next().is_some() {
        let texts = files.iter().map(|(_, text)| text);
        let functions = BTreeSet::from_iter(texts.flat_map(|it| gated_functions(it, runtime)));
        for (file, text) in files {
            for (_, line) in bare_words(text).iter().filter(|(word, _)| functions.contains(word)) {
                faults.insert((file.clone(), *line), HIDDEN_NAME);
            }
            for (_, line) in rival_runtimes(text, runtime) {
                faults.insert((file.clone(), line), RIVAL_RUNTIME);
            }
        }
    }
    refuse(faults)
}

impl Configured<'_> {
    /// Looks at the uses that rustc evaluated. `#[fwyb]` has taken those of its ghost statements
    /// away, so a macro under one must have made a record.
    pub fn check(&self) -> Result<(), Stop> {
        let is_about_ids = |it: &&&RustcMessage| {
            let message = &it.parsed.message;
            let is_named = |text: &str| text.contains(&format!("`{CFG}`"));
            message.code.as_ref().is_some_and(|it| it.code == "unexpected_cfgs")
                && message.message.contains("name")
                && is_named(&message.message)
        };
        let spans =
            self.warnings.iter().filter(is_about_ids).flat_map(|it| &it.parsed.message.spans);
        let (gates, mut faults) = (all_gates(self.files, self.runtime), BTreeMap::new());
        for span in spans.filter(|span| span.is_primary) {
            let at =
                Position { line: span.line_start as u32, column: span.column_start as u32 - 1 };
            let explains = |(file, gate): &(&str, Gate)| {
                gate.extent.contains(&at)
                    && is_same_file(file, &span.file_name)
                    && (gate.gated == Gated::Annotation || self.has_record(file, gate))
            };
            if !gates.iter().any(explains) {
                faults.insert((span.file_name.clone(), at.line), REAL_CODE);
            }
        }
        refuse(faults)
    }

    fn has_record(&self, file: &str, gate: &Gate) -> bool {
        let by_macros =
            self.records.iter().filter(|it| !matches!(it.made_by, Macro::Fwyb | Macro::Intrinsic));
        by_macros.flat_map(|record| record.tokens.iter().map(move |it| (record, it))).any(
            |(record, token)| {
                gate.extent.contains(&token.start) && is_same_file(&record.files[token.file], file)
            },
        )
    }
}

/// Any other dependency under `cfg(ids)` could change real code, if only through its features.
pub fn check_manifests(packages: &[Package]) -> Result<(), Stop> {
    for package in packages {
        for dependency in &package.dependencies {
            let target = dependency.target.as_ref().map(ToString::to_string).unwrap_or_default();
            let tests_ids = target.parse().is_ok_and(ids_syntax::optional::mentions_cfg);
            if tests_ids && (dependency.name != "ids-runtime" || target != format!("cfg({CFG})")) {
                return Err(Stop::Usage(format!(
                    "`{}` depends on `{}` under `{target}`, so the verified build would not be the real one\n\
                     help: put only `ids-runtime` under `[target.'cfg(ids)'.dependencies]`",
                    package.name, dependency.name
                )));
            }
        }
    }
    Ok(())
}

fn all_gates<'a>(files: &'a [(String, String)], runtime: &str) -> Vec<(&'a str, Gate)> {
    let candidates = files.iter().filter(|(name, text)| {
        !name.ends_with(".md") && text.contains("cfg") && text.contains(CFG)
    });
    candidates
        .flat_map(|(name, text)| gates(text, runtime).into_iter().map(|it| (name.as_str(), it)))
        .collect()
}

fn is_same_file(one: &str, other: &str) -> bool {
    normal(Path::new(one)) == normal(Path::new(other))
}

/// `faults` has a cause for each file and line.
fn refuse(faults: BTreeMap<(String, u32), &str>) -> Result<(), Stop> {
    if faults.is_empty() {
        return Ok(());
    }
    let lines: String =
        faults.iter().map(|((file, line), cause)| format!("  {file}:{line}: {cause}\n")).collect();
    Err(Stop::Usage(format!(
        "the verified code would not be the compiled code\n{lines}\
         help: `#[cfg_attr(ids, ..)]` may hold only annotations, and `#[cfg(ids)]` may stand only on \
         ghost fields, ghost code, `spec!`, `extern_spec!` and `use ids_runtime::prelude::*`\n\
         help: if `ids` is a `cfg` of your own, rename it"
    )))
}
