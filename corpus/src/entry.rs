//! One crate of the corpus, as its folder in `corpus/crates` describes it.

use std::collections::BTreeMap;
use std::fs;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result};
use serde::Deserialize;

use crate::insertions::Insertions;

pub struct Entry {
    pub name: String,
    pub folder: PathBuf,
    pub expected: Expected,
    pub insertions: Insertions,
}

/// The file `crate.toml`. Its tables are keyed by an item's path without the crate.
#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Expected {
    pub version: String,
    /// Whether it was published without its tests, so that only its documentation has any.
    #[serde(default)]
    pub only_doctests: bool,
    /// The features to verify it with, besides the default ones.
    #[serde(default)]
    pub features: Vec<String>,
    /// Whether to verify it without its default features.
    #[serde(default)]
    pub no_default_features: bool,
    /// The verifier's `--limit`, which bounds the time spent on functions that stay undecided.
    pub limit: Option<u32>,
    /// Why each trusted function is not proved.
    #[serde(default)]
    pub trusted: BTreeMap<String, String>,
    /// For each function that fails for a real fault, the safe program in `faults` that shows it.
    #[serde(default)]
    pub faults: BTreeMap<String, String>,
    /// Why each function that needs a proof has none.
    #[serde(default)]
    pub open: BTreeMap<String, String>,
    /// For each function with a warning, the program in `faults` that confirms it, or else why it is harmless.
    #[serde(default)]
    pub warnings: BTreeMap<String, String>,
}

const INSERTIONS: &str = "annotations.txt";

impl Entry {
    pub fn load(folder: &Path) -> Result<Entry> {
        let name = folder.file_name().unwrap_or_default().to_string_lossy().into_owned();
        let expected =
            toml::from_str(&read(&folder.join("crate.toml"))?).context("in crate.toml")?;
        let insertions = Insertions::parse(&read(&folder.join(INSERTIONS))?).context(INSERTIONS)?;
        Ok(Entry { name, folder: folder.to_owned(), expected, insertions })
    }

    pub fn save(&self, insertions: &Insertions) -> Result<()> {
        write(&self.folder.join(INSERTIONS), &insertions.print())
    }

    /// The names of the programs that must go wrong.
    pub fn fault_programs(&self) -> impl Iterator<Item = &str> {
        let confirming = self.expected.warnings.values().filter(|it| it.ends_with(".rs"));
        self.expected.faults.values().chain(confirming).map(String::as_str)
    }
}

pub fn read(path: &Path) -> Result<String> {
    fs::read_to_string(path).with_context(|| format!("cannot read {}", path.display()))
}

/// Leaves a file alone that has these contents already, so that cargo does not build it again.
pub fn write(path: &Path, contents: &(impl AsRef<[u8]> + ?Sized)) -> Result<()> {
    if fs::read(path).is_ok_and(|old| old == contents.as_ref()) {
        return Ok(());
    }
    let made = path.parent().map_or(Ok(()), fs::create_dir_all);
    made.and_then(|()| fs::write(path, contents))
        .with_context(|| format!("cannot write {}", path.display()))
}
