//! Verifies published crates with our annotations put in. `scripts/corpus` starts it.

mod copy;
mod entry;
mod erase;
mod insertions;
mod native;
mod verdicts;

use std::fs;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, ensure};
use clap::Parser;

use entry::Entry;
use verdicts::Verdicts;

/// Annotate published crates, verify them, run their tests, and print a table
#[derive(Parser)]
#[command(name = "scripts/corpus", bin_name = "scripts/corpus")]
struct Args {
    /// Folders of corpus/crates [default: all]
    crates: Vec<String>,
    /// Only make annotated copies to work on
    #[arg(long, conflicts_with = "save")]
    open: bool,
    /// Only store the annotations of those copies
    #[arg(long)]
    save: bool,
    /// The binary of `cargo ids-verify`
    #[arg(long, hide = true)]
    verifier: PathBuf,
    /// A folder that this may fill
    #[arg(long, hide = true)]
    scratch: PathBuf,
}

const HEADER: &str = "\
| Crate | Functions | Verified | Trusted | Faults | Open | With warnings | Annotation lines | CPU seconds | Slowest | Own tests |
|---|--:|--:|--:|--:|--:|--:|--:|--:|--:|--:|";

fn main() -> Result<()> {
    let mut args = Args::parse();
    let folder = Path::new(env!("CARGO_MANIFEST_DIR")).join("crates");
    if args.crates.is_empty() {
        for found in fs::read_dir(&folder)? {
            args.crates.push(found?.file_name().to_string_lossy().into_owned());
        }
        args.crates.sort();
    }
    if !args.open && !args.save {
        println!("{HEADER}");
    }
    let mut failures = 0;
    for name in &args.crates {
        if let Err(error) = Entry::load(&folder.join(name)).and_then(|it| process(&args, &it)) {
            eprintln!("error: {name}: {error:#}");
            failures += 1;
        }
    }
    ensure!(failures == 0, "{failures} of {} crates failed", args.crates.len());
    Ok(())
}

fn process(args: &Args, entry: &Entry) -> Result<()> {
    let original = copy::fetch(entry, &args.scratch)?;
    let runtime = Path::new(env!("CARGO_MANIFEST_DIR")).with_file_name("ids-runtime");
    let within = |kind: &str| args.scratch.join(kind).join(&entry.name);
    if args.save {
        return entry.save(&copy::insertions_of(&original, &within("open"))?);
    }
    if args.open {
        let copy = within("open");
        let is_saved =
            || copy::insertions_of(&original, &copy).is_ok_and(|it| it == entry.insertions);
        ensure!(
            !copy.exists() || is_saved(),
            "{} has other annotations: save or delete it",
            copy.display()
        );
        println!("{}", copy.display());
        return copy::annotate(entry, &original, &copy, &runtime);
    }

    let copy = within("checked");
    copy::annotate(entry, &original, &copy, &runtime)?;
    let verdicts = Verdicts::of(&args.verifier, &copy, &entry.expected)?;
    let tests = native::own_tests(entry, &copy).context("its own tests")?;
    native::show_faults(entry, &copy, &within("faults"))?;
    let Verdicts { verified, trusted, faults, open, warned, cpu_seconds, slowest_seconds, .. } =
        verdicts;
    println!(
        "| {} {} | {} | {verified} | {trusted} | {faults} | {open} | {warned} | {} | {cpu_seconds:.1} | {slowest_seconds:.1} | {tests} |",
        entry.name,
        entry.expected.version,
        verdicts.functions(),
        entry.insertions.annotation_lines(),
    );
    ensure!(
        verdicts.surprises.is_empty(),
        "not as crate.toml expects:\n{}",
        verdicts.surprises.join("\n")
    );
    Ok(())
}
