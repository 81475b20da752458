//! Shows that the compiler still rejects what the confirm pass needs it to reject.
//!
//! Many confirmations pass if rustc says nothing. A later rustc could turn such an error into a
//! lint, and a flag or a wrapper could hide it. So small wrong programs are compiled as the user's
//! crates are, and must give exactly the errors that their comments name. A pass is remembered
//! for the compiler's version, the flags and the wrappers.

use std::collections::BTreeSet;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};
use std::{fs, thread};

use cargo_metadata::diagnostic::{Diagnostic, DiagnosticLevel};

use super::Stop;
use super::{Collected, Project, wrapper};
use crate::files::{digest, write_atomically};

/// They are compiled apart, as errors about names can keep rustc from checking types.
const PROGRAMS: [(&str, &str); 2] = [
    ("names", include_str!("selftest/names.rs.txt")),
    ("types", include_str!("selftest/types.rs.txt")),
];

/// Starts the comment on a line that must have an error.
const MARK: &str = "//~ ";

pub fn self_test(project: &Project, collected: &Collected) -> Result<(), Stop> {
    let annotated = &collected.crates[..collected.sources.units.len()];
    // In a crate of edition 2015, the imports of a confirmation are read by that of the macros.
    let editions = annotated.iter().map(|it| it.target().edition.as_str());
    let editions: BTreeSet<_> = editions.map(|it| if it == "2015" { "2024" } else { it }).collect();
    let compiler = identity(project)?;
    let cases = editions.iter().flat_map(|edition| PROGRAMS.map(|program| (*edition, program)));
    thread::scope(|scope| {
        let start = |(edition, (name, text))| {
            let key = digest(format!("{compiler} {edition} {text}"));
            let folder = project.folder.join("selftest").join(&key[..32]);
            scope.spawn(move || check(project, &folder, edition, name, text))
        };
        let running: Vec<_> = cases.map(start).collect();
        running.into_iter().try_for_each(|each| {
            each.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic))
        })
    })
}

/// The programs that cargo starts for a member of the workspace, the compiler last.
fn chain(project: &Project) -> impl Iterator<Item = &PathBuf> {
    project.users_wrapper.iter().chain(&project.workspace_wrapper).chain([&project.rustc])
}

/// All that could change the answer.
fn identity(project: &Project) -> Result<String, Stop> {
    let version = Command::new(&project.rustc).arg("-vV").output();
    let version = version.map_err(Stop::file("run", &project.rustc))?.stdout;
    let on_path = std::env::var_os("PATH").unwrap_or_default();
    let stamp = |program: &PathBuf| {
        let mut files = std::env::split_paths(&on_path).map(|folder| folder.join(program));
        let file = files.find_map(|file| fs::metadata(file).ok());
        (program.clone(), file.map(|file| (file.len(), file.modified().ok())))
    };
    let programs: Vec<_> = chain(project).map(stamp).collect();
    Ok(format!("{version:?} {programs:?} {:?} {}", project.rustflags, project.target))
}

fn check(
    project: &Project,
    folder: &Path,
    edition: &str,
    name: &str,
    text: &str,
) -> Result<(), Stop> {
    let (source, passed) = (folder.join(format!("{name}.rs")), folder.join("passed"));
    if passed.exists() {
        return Ok(());
    }
    write_atomically(&source, text).map_err(Stop::file("write", &source))?;
    let mut words: Vec<_> = chain(project).map(|program| program.as_os_str().to_owned()).collect();
    words.extend(["--crate-name", "ids_selftest", "--edition", edition].map(Into::into));
    words.extend([source.into(), "--out-dir".into(), folder.into()]);
    words.extend(["--crate-type=lib", "--emit=metadata", "--error-format=json"].map(Into::into));
    words.extend(["--target", &project.target].map(Into::into));
    words.extend(project.rustflags.iter().map(Into::into));
    let words = wrapper::with_confirm_lints(words);
    let mut command = Command::new(&words[0]);
    command.args(&words[1..]).current_dir(&project.workspace_root).stdin(Stdio::null());
    let output = command.output().map_err(Stop::file("run", Path::new(&words[0])))?;

    let stderr = String::from_utf8_lossy(&output.stderr);
    let messages = stderr.lines().filter_map(|line| serde_json::from_str::<Diagnostic>(line).ok());
    let errors = messages.filter(|message| message.level == DiagnosticLevel::Error);
    let spans = errors.flat_map(|error| error.spans).filter(|span| span.is_primary);
    let rejected: BTreeSet<usize> = spans.map(|span| span.line_start).collect();
    let surprise = (1..).zip(text.lines()).find_map(|(number, line)| {
        match (line.split_once(MARK), rejected.contains(&number)) {
            (Some((_, what)), false) => Some(format!("reports no error for {what}")),
            (None, true) => Some(format!("rejects the right code `{}`", line.trim())),
            _ => None,
        }
    });
    match surprise.or(output.status.success().then(|| "succeeds in spite of errors".into())) {
        None => write_atomically(&passed, "").map_err(Stop::file("write", &passed)),
        Some(surprise) => Err(Stop::Fault(format!(
            "in a self-test, the compiler {surprise}, so it cannot confirm the proofs\n\
             help: run without `RUSTC_WRAPPER` and `RUSTFLAGS`, or with another version of Rust"
        ))),
    }
}
