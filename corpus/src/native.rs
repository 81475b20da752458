//! Runs real code: a crate's own tests, and the programs that show its faults.

use std::collections::BTreeSet;
use std::path::Path;
use std::process::Command;

use anyhow::{Context, Result, ensure};

use crate::copy::{cargo, output, toml_string, write_dependent};
use crate::entry::{Entry, read, write};

/// Runs the tests of the annotated copy, and says how many passed.
pub fn own_tests(entry: &Entry, copy: &Path) -> Result<usize> {
    let kind = if entry.expected.only_doctests { "--doc" } else { "--tests" };
    let printed = output(cargo(copy).args(["test", kind]))?;
    Ok(printed.lines().filter(|line| line.starts_with("test ") && line.ends_with("... ok")).count())
}

/// Each program of `faults` must be safe code, and must panic, crash, or misuse or lose memory.
pub fn show_faults(entry: &Entry, copy: &Path, package: &Path) -> Result<()> {
    write_dependent(package, &format!("{} = {{ path = {} }}", entry.name, toml_string(copy)))?;
    for file in BTreeSet::from_iter(entry.fault_programs()) {
        let name = file.trim_end_matches(".rs");
        let source = read(&entry.folder.join("faults").join(file))?;
        write(&package.join("examples").join(file), &format!("#![forbid(unsafe_code)]\n{source}"))?;
        output(cargo(package).args(["build", "--example", name]))?;
        let mut valgrind = Command::new("valgrind");
        valgrind.args([
            "--error-exitcode=99",
            "--leak-check=full",
            "--errors-for-leak-kinds=definite",
        ]);
        valgrind.arg(package.join("target/debug/examples").join(name)).current_dir(package);
        let ran = valgrind.output().context("cannot run valgrind")?;
        ensure!(!ran.status.success(), "faults/{file} runs without a fault");
    }
    Ok(())
}
