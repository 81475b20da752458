//! Runs one pass of cargo and sorts what it says.

use std::collections::BTreeMap;
use std::process::{Command, Stdio};

use cargo_metadata::diagnostic::DiagnosticLevel;
use cargo_metadata::{Artifact, CompilerMessage, Message, PackageId};

use super::{Project, Stop, child, wrapper};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Pass {
    Register,
    Confirm,
}

/// The flags that control cargo's output.
#[derive(Clone, Copy, Debug)]
pub struct OutputStyle {
    pub quiet: bool,
    pub color: bool,
    /// The value of its `--message-format`, which is some kind of JSON.
    pub message_format: &'static str,
}

/// A diagnostic of rustc.
#[derive(Clone, Debug)]
pub struct RustcMessage {
    pub parsed: CompilerMessage,
    /// The line as cargo printed it.
    pub json: String,
}

/// Why a build failed.
#[derive(Clone, Debug, Default)]
pub struct BuildFailure {
    pub errors: Vec<RustcMessage>,
    /// What cargo itself said, unless the user has seen it.
    pub stderr: String,
}

pub struct Output {
    /// The crates of the target that were built or found fresh.
    pub artifacts: Vec<Artifact>,
    /// The name of each crate of procedural macros, that of ids included.
    pub macro_crates: BTreeMap<PackageId, String>,
    pub warnings: Vec<RustcMessage>,
    pub failure: Option<BuildFailure>,
}

pub fn run(project: &Project, pass: Pass, style: OutputStyle) -> Result<Output, Stop> {
    let mut command = command(project, pass, style)?;
    let cannot_run = |error| Stop::Usage(format!("cannot run cargo: {error}"));
    let child = command.spawn().map_err(cannot_run)?;
    let output =
        child::while_running(child.id(), || child.wait_with_output()).map_err(cannot_run)?;

    let host = project.folder.join(match project.profile.as_str() {
        "dev" | "test" => "debug",
        "bench" => "release",
        other => other,
    });
    let (mut artifacts, mut errors, mut warnings) = (Vec::new(), Vec::new(), Vec::new());
    let mut macro_crates = BTreeMap::new();
    // A procedural macro may print lines of its own.
    for line in String::from_utf8_lossy(&output.stdout).lines().filter(|l| l.starts_with('{')) {
        match serde_json::from_str(line) {
            Ok(Message::CompilerArtifact(artifact)) => {
                if artifact.target.is_proc_macro() {
                    macro_crates.insert(artifact.package_id.clone(), artifact.target.name.clone());
                }
                if !artifact.filenames.iter().any(|file| file.starts_with(&host)) {
                    artifacts.push(artifact);
                }
            }
            Ok(Message::CompilerMessage(parsed)) => {
                let message = RustcMessage { parsed, json: line.to_owned() };
                match message.parsed.message.level {
                    DiagnosticLevel::Error | DiagnosticLevel::Ice => errors.push(message),
                    DiagnosticLevel::Warning => warnings.push(message),
                    _ => {}
                }
            }
            Err(error) if line.starts_with(r#"{"reason":"compiler-"#) => {
                return Err(Stop::Fault(format!("cannot read a message of cargo: {error}")));
            }
            Ok(_) | Err(_) => {}
        }
    }
    // Cargo reports crates in the order in which they finish.
    artifacts.sort_by_key(|each| {
        let target = &each.target;
        (each.package_id.clone(), target.is_example(), target.is_bin(), target.name.clone())
    });
    for messages in [&mut errors, &mut warnings] {
        messages.sort_by(|a, b| a.parsed.target.src_path.cmp(&b.parsed.target.src_path));
    }
    let stderr = String::from_utf8_lossy(&output.stderr).into_owned();
    // A wrapper could lose rustc's exit code.
    let has_failed = !output.status.success() || !errors.is_empty();
    let failure = has_failed.then_some(BuildFailure { errors, stderr });
    Ok(Output { artifacts, macro_crates, warnings, failure })
}

fn command(project: &Project, pass: Pass, style: OutputStyle) -> Result<Command, Stop> {
    let (subcommand, name) = match pass {
        Pass::Register => ("build", "register"),
        Pass::Confirm => ("check", "confirm"),
    };
    let this = std::env::current_exe()
        .map_err(|error| Stop::Fault(format!("cannot find the running program: {error}")))?;
    let mut cargo = Command::new(std::env::var_os("CARGO").unwrap_or_else(|| "cargo".into()));
    cargo.arg(subcommand).args(&project.arguments).arg("--keep-going");
    cargo.args(["--message-format", style.message_format]);
    cargo.args(["--color", if style.color { "always" } else { "never" }]);
    // Nothing that is built here runs, and none of these settings changes a `cfg`.
    for setting in ["debug=false", "opt-level=0", "lto=false", "incremental=true", "strip=false"] {
        cargo.arg(format!("--config=profile.{}.{setting}", project.profile));
    }
    cargo.env("CARGO_TARGET_DIR", &project.folder).env("CARGO_BUILD_BUILD_DIR", &project.folder);
    cargo.env("IDS_CHECK", "1").env("RUSTC_WRAPPER", this).env(wrapper::PASS, name);
    cargo.env(wrapper::CONFIRMATIONS, project.folder.join(super::CONFIRMATIONS));
    // Uses of restricted functions arrive as warnings, so cargo must neither hide nor deny those.
    cargo.env("CARGO_BUILD_WARNINGS", "warn");
    cargo.env_remove(wrapper::IN_BUILD_SCRIPT).env_remove(wrapper::NEXT);
    cargo.envs(project.users_wrapper.iter().map(|next| (wrapper::NEXT, next)));
    cargo.stdin(Stdio::null()).stdout(Stdio::piped());
    if style.quiet || pass == Pass::Confirm {
        cargo.stderr(Stdio::piped());
    }
    Ok(cargo)
}
