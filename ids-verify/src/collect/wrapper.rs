//! The rustc wrapper of both passes.
//!
//! It turns the checking build on for the crates of the target only, so that build scripts and
//! procedural macros, which do run, keep their real code. It links nothing, and it leaves a
//! receipt with each output.

use std::ffi::OsString;
use std::path::{Path, PathBuf};
use std::process::{Command, ExitCode, ExitStatus};
use std::time::SystemTime;
use std::{env, fs, io};

use ids_syntax::optional::CFG;

use super::dep_info;
use super::receipt::Receipt;
use crate::files::{digest, write_atomically};

/// The variable that holds the name of the pass, and so marks a call as the wrapper's.
pub(super) const PASS: &str = "IDS_WRAPPER_PASS";
/// The variable that holds the folder of confirmation files.
pub(super) const CONFIRMATIONS: &str = "IDS_WRAPPER_CONFIRMATIONS";
/// The variable that holds the user's own wrapper.
pub(super) const NEXT: &str = "IDS_WRAPPER_NEXT";
/// A variable that cargo sets for build scripts, and so for the compilers that they start.
pub(super) const IN_BUILD_SCRIPT: &str = "CARGO_CFG_TARGET_ARCH";

/// Whether cargo started this process in place of rustc.
pub fn is_requested() -> bool {
    env::var_os(PASS).is_some() && env::args_os().nth(1).is_some_and(|first| first != "ids-verify")
}

pub fn main() -> ExitCode {
    let status = Call::read(env::args_os().skip(1))
        .and_then(|call| if call.is_for_target() { compile(call) } else { pass_on(call) });
    match status {
        Ok(status) if status.success() => ExitCode::SUCCESS,
        Ok(status) => ExitCode::from(status.code().map_or(101, |code| code.clamp(1, 255) as u8)),
        Err(error) => {
            eprintln!("error: cargo ids-verify could not run the compiler: {error}");
            ExitCode::from(101)
        }
    }
}

/// A compiler's command line, with the lints of the confirm pass.
pub(super) fn with_confirm_lints(args: Vec<OsString>) -> Vec<OsString> {
    let mut call = Call { args, has_argfile: false };
    call.set_lints(true);
    call.args
}

/// A compiler and its arguments, as cargo spells them.
#[derive(Clone)]
struct Call {
    args: Vec<OsString>,
    /// Whether some came in an `@file`, as they do when they are too long for a command line.
    has_argfile: bool,
}

impl Call {
    fn read(given: impl Iterator<Item = OsString>) -> io::Result<Call> {
        let mut call = Call { args: Vec::new(), has_argfile: false };
        for arg in given {
            match arg.to_str().and_then(|it| it.strip_prefix('@')) {
                Some(file) if !file.starts_with("shell:") => {
                    let named = |error| io::Error::other(format!("cannot read `@{file}`: {error}"));
                    let text = fs::read_to_string(file).map_err(named)?;
                    call.args.extend(text.lines().map(OsString::from));
                    call.has_argfile = true;
                }
                _ => call.args.push(arg),
            }
        }
        Ok(call)
    }

    /// The crate's name for `ids-runtime`, if it depends on that.
    fn runtime(&self) -> Option<String> {
        self.values("--extern").find_map(|value| {
            let (name, file) = value.split_once('=')?;
            let is_runtime = Path::new(file).file_name()?.to_str()?.starts_with("libids_runtime-");
            name.rsplit(':').next().filter(|_| is_runtime).map(String::from)
        })
    }

    /// Whether the crate depends on `hashbrown`, under that name.
    fn has_hashbrown(&self) -> bool {
        self.values("--extern").filter_map(|it| it.strip_prefix("hashbrown=")).any(|file| {
            Path::new(file)
                .file_name()
                .is_some_and(|it| it.to_string_lossy().starts_with("libhashbrown-"))
        })
    }

    /// Has rustc warn wherever it evaluates `cfg(ids)`, even if the crate declares that name.
    fn report_cfg(&mut self) {
        self.remove("--check-cfg");
        self.add([
            "--check-cfg",
            "cfg(docsrs, test)",
            "--check-cfg",
            "cfg(feature, values(any()))",
        ]);
        self.add(["--force-warn", "unexpected_cfgs"]);
    }

    /// The verifier always names a target, so cargo names none exactly for the host's crates.
    fn is_for_target(&self) -> bool {
        self.value("--target").is_some()
            && self.value("--out-dir").is_some()
            && env::var_os(IN_BUILD_SCRIPT).is_none()
    }

    fn values<'a>(&'a self, flag: &'a str) -> impl Iterator<Item = &'a str> {
        self.args.windows(2).filter(move |pair| pair[0] == flag).filter_map(|pair| pair[1].to_str())
    }

    fn value<'a>(&'a self, flag: &'a str) -> Option<&'a str> {
        self.values(flag).next()
    }

    /// The first argument after the crate's name that is not a flag.
    fn root(&self) -> Option<&str> {
        let rest = self.args.iter().skip_while(|arg| *arg != "--crate-name").skip(2);
        rest.filter_map(|arg| arg.to_str()).find(|arg| !arg.starts_with('-'))
    }

    /// Removes `flag value` and `flag=value`.
    fn remove(&mut self, flag: &str) {
        let joined = format!("{flag}=");
        let mut is_value = false;
        self.args.retain(|arg| {
            let was_value = std::mem::replace(&mut is_value, arg == flag);
            !(was_value || is_value || arg.to_string_lossy().starts_with(&joined))
        });
    }

    fn add<const N: usize>(&mut self, args: [&str; N]) {
        self.args.extend(args.map(OsString::from));
    }

    /// Turns all lints off, but for the one that reports uses of restricted functions.
    fn set_lints(&mut self, is_confirming: bool) {
        self.remove("--cap-lints");
        self.add(["--cap-lints", "allow"]);
        if is_confirming {
            self.add(["--force-warn", "deprecated"]);
        }
    }

    /// The arguments, with those after the crate's name in a file again if they came in one.
    fn shortened(&self) -> io::Result<Vec<OsString>> {
        let start =
            self.args.iter().position(|arg| arg == "--crate-name").filter(|_| self.has_argfile);
        let (Some(start), Some(folder)) = (start, self.value("--out-dir")) else {
            return Ok(self.args.clone());
        };
        let text = self.args[start..].join("\n".as_ref()).to_string_lossy().into_owned();
        let file = Path::new(folder).join(format!("{}.args", &digest(&text)[..16]));
        write_atomically(&file, &text)?;
        Ok([&self.args[..start], &[format!("@{}", file.display()).into()]].concat())
    }

    fn command(&self) -> io::Result<Command> {
        let mut words = env::var_os(NEXT).into_iter().chain(self.shortened()?);
        let mut command = Command::new(words.next().unwrap_or_default());
        command.args(words).env_remove("IDS_PASS").env_remove("IDS_CONFIRM");
        Ok(command)
    }

    /// The files that a link would write.
    fn linked_files(&self, folder: &Path) -> io::Result<Vec<PathBuf>> {
        let output = self.command()?.args(["--print", "file-names"]).output()?;
        Ok(String::from_utf8_lossy(&output.stdout).lines().map(|name| folder.join(name)).collect())
    }
}

/// The runtime's build script chooses the checking build for the host too, so that is undone.
fn pass_on(mut call: Call) -> io::Result<ExitStatus> {
    if call.value("--crate-name") == Some("ids_runtime")
        && let Some(at) = call.args.windows(2).position(|pair| pair == ["--cfg", "checking"])
    {
        call.args.drain(at..at + 2);
    }
    // Cargo asks for the target's settings, and so comes to build `[target.'cfg(ids)'.dependencies]`.
    let asks_for_settings = call.args.iter().any(|arg| arg == "--print=cfg");
    if asks_for_settings
        && call.value("--target").is_some()
        && env::var_os(IN_BUILD_SCRIPT).is_none()
    {
        call.add(["--cfg", CFG]);
    }
    call.command()?.status()
}

fn compile(original: Call) -> io::Result<ExitStatus> {
    let missing = |what| io::Error::other(format!("cargo's arguments name no {what}"));
    let pass = env::var(PASS).map_err(io::Error::other)?;
    let name = original.value("--crate-name").ok_or_else(|| missing("crate"))?;
    let folder = Path::new(original.value("--out-dir").ok_or_else(|| missing("folder"))?);
    let root_name = original.root().ok_or_else(|| missing("source file"))?;
    let suffix = original.values("-C").find_map(|value| value.strip_prefix("extra-filename="));
    let stem = format!("{name}{}", suffix.unwrap_or_default());
    let kinds: Vec<&str> = original.values("--crate-type").collect();
    // If the root is missing, rustc is the one to say so.
    let root = fs::canonicalize(root_name).unwrap_or_else(|_| root_name.into());
    let id = format!("{name}-{}", &digest(format!("{root:?} {kinds:?}"))[..16]);

    let mut call = original.clone();
    // Records must name files as dep-info does.
    call.remove("--remap-path-prefix");
    call.set_lints(pass == "confirm");
    // With this, an object file would be LLVM bitcode, whose strings cannot be searched.
    if call
        .args
        .iter()
        .any(|arg| arg.to_string_lossy().replace('_', "-").contains("linker-plugin-lto"))
    {
        call.add(["-C", "linker-plugin-lto=no"]);
    }
    let (runtime, has_hashbrown) = (call.runtime(), call.has_hashbrown());
    if runtime.is_some() {
        call.add(["--cfg", CFG]);
        if pass == "register" {
            call.report_cfg();
        }
    }

    let mut outputs = Vec::new();
    let mut unlinked = Vec::new();
    let mut confirmation = None;
    if pass == "confirm" {
        outputs.push(folder.join(format!("lib{stem}.rmeta")));
        let file = Path::new(&env::var_os(CONFIRMATIONS).unwrap_or_default()).join(&id);
        confirmation = fs::read(&file).ok().map(|bytes| (file, digest(bytes)));
    } else if kinds.contains(&"dylib") {
        // Other crates read its metadata from the linked file.
        outputs = original.linked_files(folder)?;
    } else {
        if !kinds.iter().all(|kind| ["lib", "rlib"].contains(kind)) {
            unlinked = original.linked_files(folder)?;
        }
        if kinds.iter().any(|kind| ["lib", "rlib"].contains(kind)) {
            call.remove("--crate-type");
            call.add(["--crate-type", "rlib"]);
            outputs.extend(["rlib", "rmeta"].map(|end| folder.join(format!("lib{stem}.{end}"))));
            unlinked.retain(|file| !outputs.contains(file));
        } else {
            // An object file holds this crate's records and no other's, and needs no linker.
            call.remove("--emit");
            call.add(["--emit=dep-info,obj", "-C", "codegen-units=1"]);
            outputs.push(folder.join(format!("{stem}.o")));
        }
    }
    if env::var_os(NEXT).is_some() {
        // A caching wrapper must not answer with the output of another pass or confirmation.
        let digest = confirmation.as_ref().map_or("", |(_, digest)| digest);
        call.add(["--check-cfg", &format!("cfg(ids_{pass}_{digest})")]);
    }

    let mut command = call.command()?;
    command.env("IDS_PASS", &pass);
    if let Some((file, _)) = &confirmation {
        command.env("IDS_CONFIRM", file);
    }
    for output in &outputs {
        remove_if_present(&Receipt::beside(output))?;
    }
    unlinked.iter().try_for_each(|file| remove_if_present(file))?;
    let started = SystemTime::now();
    let status = command.status()?;
    if !status.success() {
        return Ok(status);
    }

    let confirmation_file = confirmation.as_ref().map(|(file, _)| file.as_path());
    let mut names = dep_info::inputs(&fs::read_to_string(folder.join(format!("{stem}.d")))?);
    let read_confirmation = names.iter().any(|name| Some(Path::new(name)) == confirmation_file);
    names.retain(|name| name != root_name && Some(Path::new(name)) != confirmation_file);
    names.sort();
    names.insert(0, root_name.to_owned());
    let holder = outputs.first().filter(|_| pass == "register");
    let records = holder.map(|file| Ok::<_, io::Error>(holds_records(file)?.then(|| file.clone())));
    let receipt = Receipt {
        id,
        root,
        cwd: env::current_dir()?,
        sources: names.into_iter().map(|name| note_source(name, started)).collect(),
        outputs: outputs.iter().chain(&unlinked).cloned().collect(),
        records: records.transpose()?.flatten(),
        runtime,
        has_hashbrown,
        confirmation: confirmation.map(|(_, digest)| digest),
        read_confirmation,
    };
    let receipt = serde_json::to_vec(&receipt)?;
    for file in outputs.iter().map(|output| Receipt::beside(output)).chain(unlinked) {
        write_atomically(&file, &receipt)?;
    }
    Ok(status)
}

/// Unreadable records count, so that the verifier gets to report them.
fn holds_records(file: &Path) -> io::Result<bool> {
    Ok(!ids_syntax::record::scan(&fs::read(file)?).is_ok_and(|records| records.is_empty()))
}

fn note_source(name: String, started: SystemTime) -> (String, String) {
    let bytes = fs::read(&name);
    let modified = fs::metadata(&name).and_then(|metadata| metadata.modified());
    let steady = modified.is_ok_and(|time| time < started || time > SystemTime::now());
    (name, bytes.ok().filter(|_| steady).map(digest).unwrap_or_default())
}

fn remove_if_present(file: &Path) -> io::Result<()> {
    match fs::remove_file(file) {
        Err(error) if error.kind() != io::ErrorKind::NotFound => Err(error),
        _ => Ok(()),
    }
}
