//! `--watch`. Each round is a process of its own, so nothing builds up from round to round.
//!
//! Files are polled, because change notifications do not cross many container and network mounts.

use std::collections::{BTreeMap, BTreeSet};
use std::convert::Infallible;
use std::path::PathBuf;
use std::process::Command;
use std::time::{Duration, Instant, SystemTime};
use std::{env, thread};

use walkdir::{DirEntry, WalkDir};

use super::Stop;
use crate::collect::{Project, child};
use crate::report::Reporter;

const ONE_ROUND: &str = "IDS_WATCH_ROUND";
const PAUSE: Duration = Duration::from_millis(100);

/// Whether a watching process started this one.
pub fn is_one_round() -> bool {
    env::var_os(ONE_ROUND).is_some()
}

pub fn forever(project: &Project, reporter: &Reporter) -> Result<Infallible, Stop> {
    let cannot_run = |error| Stop::Fault(format!("cannot start a round: {error}"));
    let this = env::current_exe().map_err(cannot_run)?;
    loop {
        // An edit during the round must start the next.
        let seen = snapshot(project);
        let mut round = Command::new(&this);
        let mut child =
            round.args(env::args_os().skip(1)).env(ONE_ROUND, "1").spawn().map_err(cannot_run)?;
        child::while_running(child.id(), || child.wait()).map_err(cannot_run)?;
        reporter.activity("Watching", "for changes; Ctrl-C ends");
        loop {
            let started = Instant::now();
            if snapshot(project) != seen {
                break;
            }
            // A large tree is looked at less often.
            thread::sleep(PAUSE.max(started.elapsed() * 10));
        }
    }
}

fn snapshot(project: &Project) -> BTreeMap<PathBuf, (Option<SystemTime>, u64)> {
    let is_generated = |entry: &DirEntry| {
        let is_hidden = entry.file_name().to_string_lossy().starts_with('.');
        let is_build_folder = || entry.path().join("CACHEDIR.TAG").exists();
        entry.depth() > 0
            && (is_hidden
                || entry.path() == project.folder
                || entry.file_type().is_dir() && is_build_folder())
    };
    let folders: BTreeSet<&PathBuf> = project.local_folders.iter().collect();
    let entries = folders.into_iter().flat_map(|folder| {
        WalkDir::new(folder)
            .follow_links(true)
            .into_iter()
            .filter_entry(|entry| !is_generated(entry))
    });
    let sources = entries.flatten().map(DirEntry::into_path);
    let sources =
        sources.filter(|path| path.extension().is_some_and(|end| end == "rs" || end == "toml"));
    let stamp = |path: PathBuf| {
        let metadata = path.metadata().ok()?;
        Some((path, (metadata.modified().ok(), metadata.len())))
    };
    sources.chain([project.workspace_root.join("Cargo.toml")]).filter_map(stamp).collect()
}
