//! What the wrapper notes about each compilation.
//!
//! Cargo judges freshness by modification times. A verdict must not, so every output of rustc has
//! a receipt with the digests of what was really read, and outputs with stale receipts are deleted.

use std::ffi::OsString;
use std::fs;
use std::path::{Path, PathBuf};

use cargo_metadata::Artifact;
use serde::{Deserialize, Serialize};

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Receipt {
    /// Names the crate in both passes.
    pub id: String,
    /// The canonical path of the crate root.
    pub root: PathBuf,
    /// The folder that the names in `sources` are relative to.
    pub cwd: PathBuf,
    /// Each file that rustc read, the root first, with its digest. That is empty for a file that
    /// changed while rustc ran.
    pub sources: Vec<(String, String)>,
    pub outputs: Vec<PathBuf>,
    /// The output that holds records, if one does.
    pub records: Option<PathBuf>,
    /// The crate's name for `ids-runtime`, if it depends on that and so was given `--cfg ids`.
    /// A receipt without this field is stale.
    #[serde(deserialize_with = "Option::deserialize")]
    pub runtime: Option<String>,
    pub has_hashbrown: bool,
    /// The digest of the confirmation file that the macros were given.
    pub confirmation: Option<String>,
    /// Whether rustc names that file among its inputs, which shows that the macros used it.
    pub read_confirmation: bool,
}

impl Receipt {
    /// Where the receipt for an output of rustc is kept.
    pub fn beside(output: &Path) -> PathBuf {
        let mut path = OsString::from(output);
        path.push(".ids");
        path.into()
    }

    /// The receipt for one of cargo's artefacts.
    pub fn of(artifact: &Artifact) -> Option<Receipt> {
        let read = |path: PathBuf| serde_json::from_slice::<Receipt>(&fs::read(path).ok()?).ok();
        let files = || artifact.filenames.iter().map(|file| file.as_std_path());
        let is_rust = |file: &Path| file.extension().is_some_and(|e| e == "rlib" || e == "rmeta");
        let in_deps = |file: &Path| Some(file.parent()?.join("deps").join(file.file_name()?));
        // Cargo names final outputs by their copies in the folder above. Where the wrapper spared
        // the link, such a file is the receipt itself.
        (files().find_map(|file| read(Receipt::beside(file))))
            .or_else(|| files().filter(|file| !is_rust(file)).find_map(|file| read(file.into())))
            .or_else(|| files().find_map(|file| read(Receipt::beside(&in_deps(file)?))))
            .or_else(|| files().find_map(|file| read(Receipt::beside(&in_own_folder(file)?))))
    }

    /// Whether it is about this artefact's crate. Workspaces that share a target folder can have
    /// outputs of the same name.
    pub fn is_about(&self, artifact: &Artifact) -> bool {
        fs::canonicalize(&artifact.target.src_path).is_ok_and(|root| root == self.root)
    }

    /// The contents of the sources, if they are still what rustc read.
    pub fn read_sources(&self) -> Option<Vec<(String, Vec<u8>)>> {
        let read = |(name, digest): &(String, String)| {
            let bytes = fs::read(self.cwd.join(name)).ok()?;
            (crate::files::digest(&bytes) == *digest).then(|| (name.clone(), bytes))
        };
        self.sources.iter().map(read).collect()
    }
}

/// The original of a final output in cargo's newer layout, `build/PACKAGE/HASH/FOLDER/NAME`.
/// Each configuration has a hash of its own, so the contents tell which was copied.
fn in_own_folder(copy: &Path) -> Option<PathBuf> {
    let entries =
        |folder: PathBuf| fs::read_dir(folder).into_iter().flatten().flatten().map(|it| it.path());
    let (name, contents) = (copy.file_name()?, fs::read(copy).ok()?);
    let roots = copy.ancestors().skip(1).take(2).map(|folder| folder.join("build"));
    let folders = roots.flat_map(entries).flat_map(entries).flat_map(entries);
    folders
        .map(|folder| folder.join(name))
        .find(|file| fs::read(file).is_ok_and(|it| it == contents))
}

/// Deletes an artefact, so that cargo builds it again.
pub fn discard(artifact: &Artifact, receipt: Option<&Receipt>) {
    let named = artifact.filenames.iter().map(|file| file.as_std_path());
    let noted = receipt.into_iter().flat_map(|receipt| &receipt.outputs).map(PathBuf::as_path);
    for file in named.chain(noted) {
        // If a file stays, the next attempt finds the same stale receipt and gives up.
        let _ = fs::remove_file(file);
    }
}
