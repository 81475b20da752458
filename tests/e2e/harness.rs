//! Scratch crates, and what the command says about them.
//!
//! Scratch crates share a few target folders, so the macros are built only once in each. A crate has
//! a cache of its own, which starts empty.
//! `IDS_VERIFY` names a binary to test in place of the debug build.

use std::collections::BTreeSet;
use std::path::{Path, PathBuf};
use std::process::{Command, Output, Stdio};
use std::sync::{LazyLock, Mutex};
use std::{env, fmt, fs};

use serde_json::Value;

pub const PRELUDE: &str = "use ids_runtime::prelude::*;\n";

pub struct Scratch {
    pub root: PathBuf,
    name: String,
    target: PathBuf,
}

/// The target folder of one test. Builds in one folder take turns, so tests that run at the same
/// time get different ones, as far as there are enough.
struct Lane(usize);

/// How many running tests use each lane.
static LANE_USERS: Mutex<[usize; 4]> = Mutex::new([0; 4]);

thread_local! {
    static LANE: Lane = {
        let mut users = LANE_USERS.lock().unwrap();
        let lane = (0..users.len()).min_by_key(|&lane| users[lane]).unwrap();
        users[lane] += 1;
        Lane(lane)
    };
}

impl Drop for Lane {
    fn drop(&mut self) {
        LANE_USERS.lock().unwrap()[self.0] -= 1;
    }
}

pub struct Outcome {
    /// -1 after a signal.
    pub code: i32,
    pub stdout: String,
    pub stderr: String,
}

/// The folder of the workspace.
pub fn workspace() -> &'static Path {
    Path::new(env!("CARGO_MANIFEST_DIR")).parent().unwrap()
}

/// The line of a manifest that depends on this checkout's runtime.
pub fn runtime_dependency() -> String {
    let path = Value::from(workspace().join("ids-runtime").to_str().unwrap());
    format!("ids-runtime = {{ path = {path} }}\n")
}

/// A package's manifest that ends in its `[dependencies]`.
pub fn manifest(name: &str) -> String {
    let package =
        format!("[package]\nname = \"{name}\"\nversion = \"0.0.0\"\nedition = \"2024\"\n");
    format!("{package}[dependencies]\n{}", runtime_dependency())
}

/// A function that verifies. Functions with different numbers have different proofs.
pub fn good(name: &str, number: u32) -> String {
    let contract = format!("#[fwyb]\n#[ensures(result == n + {number})]\n");
    format!("{contract}pub fn {name}(n: u8) -> u32 {{\n    n as u32 + {number}\n}}\n")
}

/// A function that overflows on its third line.
pub fn bad(name: &str) -> String {
    format!("#[fwyb]\npub fn {name}(n: u8) -> u8 {{\n    n + 1\n}}\n")
}

pub static VERIFIER: LazyLock<PathBuf> = LazyLock::new(|| {
    if let Some(path) = env::var_os("IDS_VERIFY") {
        return workspace().join(path);
    }
    let mut cargo = Command::new(env!("CARGO"));
    // With this test among the targets, dependencies get the features that they were just built with.
    cargo.args(["build", "-p", "ids-verify", "-p", "ids-tests", "--bins", "--test", "e2e"]);
    cargo.args(["--message-format", "json-render-diagnostics"]);
    // What cargo tells this test about its package would look like a change to build scripts.
    for (name, _) in env::vars_os() {
        if ["CARGO_PKG_", "CARGO_MANIFEST_"].iter().any(|at| name.to_string_lossy().starts_with(at))
        {
            cargo.env_remove(name);
        }
    }
    let built = Outcome::from(cargo.current_dir(workspace()).output().unwrap());
    assert_eq!(built.code, 0, "{}", built.stderr);
    let binary =
        built.events().into_iter().find(|each| each["target"]["name"] == "cargo-ids-verify");
    text(&binary.unwrap()["executable"]).into()
});

impl Scratch {
    /// An empty package. No two tests may use one name. Its spaces stay in the folder's name.
    pub fn new(name: &str) -> Scratch {
        let root = Scratch::folder().join("crates").join(name);
        if root.exists() {
            fs::remove_dir_all(&root).unwrap();
        }
        let target = LANE.with(|lane| Scratch::folder().join(format!("target{}", lane.0)));
        let scratch = Scratch { root, name: name.replace(' ', "_"), target };
        scratch.write("Cargo.lock", fs::read(workspace().join("Cargo.lock")).unwrap());
        scratch.extend_manifest("");
        scratch
    }

    /// A library with this text.
    pub fn library(name: &str, source: &str) -> Scratch {
        let scratch = Scratch::new(name);
        scratch.write("src/lib.rs", source);
        scratch
    }

    /// Writes the manifest anew, with more lines after its one dependency.
    pub fn extend_manifest(&self, more: &str) {
        self.write("Cargo.toml", format!("[workspace]\n{}{more}", manifest(&self.name)));
    }

    pub fn write(&self, file: &str, contents: impl AsRef<[u8]>) {
        let path = self.root.join(file);
        fs::create_dir_all(path.parent().unwrap()).unwrap();
        fs::write(path, contents).unwrap();
    }

    /// The command, ready to run here.
    pub fn command(&self, args: &[&str]) -> Command {
        let mut command = Command::new(&*VERIFIER);
        command.arg("ids-verify").arg("--cache-dir").arg(self.cache()).args(args);
        self.prepare(&mut command);
        command
    }

    /// Gives any command this crate's folder and environment.
    pub fn prepare(&self, command: &mut Command) {
        command.current_dir(&self.root).env("CARGO_TARGET_DIR", &self.target);
        command.env("CARGO_NET_OFFLINE", "true").env_remove("CARGO_TERM_COLOR");
        command.stdin(Stdio::null()).stdout(Stdio::piped()).stderr(Stdio::piped());
    }

    pub fn cache(&self) -> PathBuf {
        self.root.join(".proofs")
    }

    /// Runs the command with output for people.
    pub fn run(&self, args: &[&str]) -> Outcome {
        self.command(args).output().unwrap().into()
    }

    /// Runs the command with JSON output.
    pub fn verify(&self, args: &[&str]) -> Outcome {
        let outcome = self.run(&[&["--message-format", "json"], args].concat());
        let last = outcome.events().pop().unwrap_or_default();
        assert_eq!(last["reason"], "ids-summary", "{outcome}");
        assert_eq!(last["exit_code"], outcome.code, "{outcome}");
        outcome
    }

    fn folder() -> PathBuf {
        Path::new(env!("CARGO_TARGET_TMPDIR")).join("e2e")
    }
}

impl Outcome {
    #[track_caller]
    pub fn expect(self, code: i32) -> Outcome {
        assert_eq!(self.code, code, "{self}");
        self
    }

    /// Every line of standard output, as JSON.
    pub fn events(&self) -> Vec<Value> {
        let parse =
            |line| serde_json::from_str(line).unwrap_or_else(|_| panic!("not JSON: {line}"));
        self.stdout.lines().map(parse).collect()
    }

    pub fn with_reason(&self, reason: &str) -> Vec<Value> {
        self.events().into_iter().filter(|event| event["reason"] == reason).collect()
    }

    /// Each item's full name and status.
    pub fn statuses(&self) -> Vec<(String, String)> {
        let pair = |result: &Value| (text(&result["item"]), text(&result["status"]));
        self.with_reason("ids-result").iter().map(pair).collect()
    }

    /// The full names of the items with a result.
    pub fn items(&self) -> Vec<String> {
        self.statuses().into_iter().map(|(item, _)| item).collect()
    }

    /// The short names of the items that did not come from the cache.
    pub fn solved(&self) -> Vec<String> {
        let results =
            self.with_reason("ids-result").into_iter().filter(|each| each["cached"] == false);
        results.map(|each| text(&each["item"]).rsplit("::").next().unwrap().to_owned()).collect()
    }

    /// The statuses of the items whose names end so, joined by `+`, or `missing`.
    pub fn status(&self, name: &str) -> String {
        let named =
            self.statuses().into_iter().filter(|(item, _)| item.ends_with(&format!("::{name}")));
        let found = Vec::from_iter(named.map(|(_, status)| status).collect::<BTreeSet<_>>());
        if found.is_empty() { "missing".into() } else { found.join("+") }
    }

    /// The `message` of each error.
    pub fn errors(&self) -> Vec<Value> {
        let messages =
            self.with_reason("compiler-message").into_iter().map(|event| event["message"].clone());
        messages.filter(|message| message["level"] == "error").collect()
    }
}

/// The primary spans of an error.
pub fn primary_spans(error: &Value) -> impl Iterator<Item = &Value> {
    error["spans"].as_array().unwrap().iter().filter(|span| span["is_primary"] == true)
}

#[track_caller]
pub fn text(value: &Value) -> String {
    value.as_str().unwrap_or_else(|| panic!("not a string: {value}")).to_owned()
}

impl From<Output> for Outcome {
    fn from(output: Output) -> Outcome {
        let text = |bytes| String::from_utf8(bytes).unwrap();
        Outcome {
            code: output.status.code().unwrap_or(-1),
            stdout: text(output.stdout),
            stderr: text(output.stderr),
        }
    }
}

/// What a failed test shows, with diagnostics as a person would see them.
impl fmt::Display for Outcome {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        writeln!(f, "exit code {}\n{}", self.code, self.stderr)?;
        for line in self.stdout.lines() {
            let event: Value = serde_json::from_str(line).unwrap_or_default();
            writeln!(f, "{}", event["message"]["rendered"].as_str().unwrap_or(line))?;
        }
        Ok(())
    }
}
