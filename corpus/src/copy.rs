//! Gets a crate through cargo, and makes its annotated copy.

use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

use anyhow::{Context, Result, ensure};
use serde_json::Value;
use walkdir::WalkDir;

use crate::entry::{Entry, read, write};
use crate::insertions::Insertions;

/// The folder in which cargo keeps the published crate.
pub fn fetch(entry: &Entry, scratch: &Path) -> Result<PathBuf> {
    let package = scratch.join("fetch").join(&entry.name);
    write_dependent(&package, &format!("{} = \"={}\"", entry.name, entry.expected.version))?;
    let metadata = output(cargo(&package).args(["metadata", "--format-version", "1"]))?;
    let metadata: Value = serde_json::from_str(&metadata)?;
    let mut packages = metadata["packages"].as_array().into_iter().flatten();
    let found = packages.find(|it| it["name"] == *entry.name).context("cargo did not list it")?;
    Ok(Path::new(found["manifest_path"].as_str().unwrap_or_default()).with_file_name(""))
}

/// Writes an empty package with one dependency.
pub fn write_dependent(folder: &Path, dependency: &str) -> Result<()> {
    let package = "[package]\nname = \"dependent\"\nedition = \"2024\"\n[workspace]";
    write(&folder.join("Cargo.toml"), &format!("{package}\n[dependencies]\n{dependency}\n"))?;
    write(&folder.join("src/lib.rs"), "")
}

/// Copies the crate at `original` with the annotations, and with the dependency that they need.
pub fn annotate(entry: &Entry, original: &Path, copy: &Path, runtime: &Path) -> Result<()> {
    for file in files_of(original)? {
        let (from, to) = (original.join(&file), copy.join(&file));
        match file.as_str() {
            "Cargo.toml" => write(&to, &manifest(&read(&from)?, runtime))?,
            "Cargo.lock" if to.exists() => {}
            _ if file.ends_with(".rs") => {
                write(&to, &entry.insertions.apply(&file, &read(&from)?)?)?
            }
            _ => write(&to, &fs::read(&from)?)?,
        }
    }
    let missing = entry.insertions.files().find(|file| !original.join(file).is_file());
    ensure!(missing.is_none(), "the crate has no file {}", missing.unwrap_or_default());
    Ok(())
}

/// The annotations that a copy has now.
pub fn insertions_of(original: &Path, copy: &Path) -> Result<Insertions> {
    let mut insertions = Insertions::default();
    for file in files_of(original)?.iter().filter(|file| file.ends_with(".rs")) {
        insertions.add_file(file, &read(&original.join(file))?, &read(&copy.join(file))?)?;
    }
    Ok(insertions)
}

fn manifest(original: &str, runtime: &Path) -> String {
    // Before edition 2021, the features that only tests need would be on in the library too.
    let is_old = !original.contains("edition = \"202") && !original.contains("resolver =");
    let resolver = if is_old { "resolver = \"2\"\n" } else { "" };
    format!(
        "{original}\n[workspace]\n{resolver}\n[target.'cfg(ids)'.dependencies]\nids-runtime = {{ path = {} }}\n",
        toml_string(runtime)
    )
}

pub fn toml_string(path: &Path) -> toml::Value {
    toml::Value::String(path.to_string_lossy().into_owned())
}

/// Paths within `folder`, with `/` between their parts.
fn files_of(folder: &Path) -> Result<Vec<String>> {
    let mut files = Vec::new();
    for found in WalkDir::new(folder).sort_by_file_name() {
        let found = found?;
        if found.file_type().is_file() {
            files.push(found.path().strip_prefix(folder)?.to_string_lossy().replace('\\', "/"));
        }
    }
    Ok(files)
}

pub fn cargo(package: &Path) -> Command {
    let mut command = Command::new("cargo");
    command.current_dir(package).env_remove("CARGO_TARGET_DIR");
    command
}

/// The standard output of a command that must succeed.
pub fn output(command: &mut Command) -> Result<String> {
    let ran = command.output().with_context(|| format!("cannot run {command:?}"))?;
    let [stdout, stderr] = [&ran.stdout, &ran.stderr].map(|bytes| String::from_utf8_lossy(bytes));
    ensure!(ran.status.success(), "{command:?} failed:\n{stdout}{stderr}");
    Ok(stdout.into_owned())
}
