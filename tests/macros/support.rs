//! Compiles small programs against `ids-runtime`, in each of its builds.
//!
//! Cargo builds the runtime once for each expansion. After that a program is one call of rustc.

use std::path::{Path, PathBuf};
use std::process::{Command, Output};
use std::sync::LazyLock;
use std::{env, fs};

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Build {
    Ordinary,
    Register,
    Confirm,
    StandAlone,
}

/// A source file in a folder of its own.
pub struct Program {
    pub folder: PathBuf,
    pub edition: &'static str,
    /// The name under which it depends on `ids-runtime`.
    pub dependency: &'static str,
}

impl Program {
    pub fn new(name: &str, source: &str) -> Program {
        let folder = scratch(name);
        fs::write(folder.join("program.rs"), source).unwrap();
        Program { folder, edition: "2024", dependency: "ids_runtime" }
    }

    /// A call of rustc, or of a tool with the same flags.
    pub fn command(&self, tool: &str, build: Build) -> Command {
        let (ordinary, checking) = &*RUNTIMES;
        let runtime = if build == Build::Ordinary { ordinary } else { checking };
        let mut command = clean(tool);
        command.current_dir(&self.folder).args(["program.rs", "--edition", self.edition]);
        command.arg("--extern").arg(format!("{}={}", self.dependency, runtime.display()));
        command
            .arg("-L")
            .arg(target().join("debug/deps"))
            .args(["--check-cfg", "cfg(feature, values(any()))"]);
        match build {
            Build::Register => command.env("IDS_PASS", "register"),
            Build::Confirm => command.env("IDS_PASS", "confirm").env("IDS_CONFIRM", "confirm.txt"),
            Build::Ordinary | Build::StandAlone => &mut command,
        };
        command
    }

    /// Checks it as a library, and gives its errors, one a line.
    pub fn errors(&self, build: Build) -> String {
        let mut command = self.command("rustc", build);
        command.args(["--crate-type=lib", "--emit=metadata", "--error-format=short", "-Awarnings"]);
        let output = command.output().unwrap();
        let errors = String::from_utf8(output.stderr).unwrap();
        assert_eq!(output.status.success(), errors.is_empty(), "{}: {errors}", output.status);
        errors
    }

    /// Builds and runs it, and gives what it prints.
    pub fn run(&self, build: Build, flags: &[&str]) -> String {
        succeed(self.command("rustc", build).args(flags));
        String::from_utf8(succeed(&mut Command::new(self.folder.join("program"))).stdout).unwrap()
    }

    /// The records of the register pass.
    pub fn records(&self, flags: &[&str]) -> Vec<ids_syntax::record::Record> {
        succeed(self.command("rustc", Build::Register).arg("--crate-type=rlib").args(flags));
        ids_syntax::record::scan(&fs::read(self.folder.join("libprogram.rlib")).unwrap()).unwrap()
    }

    /// Writes the file for the confirm pass, with an entry for each record.
    pub fn confirm_with(
        &self,
        confirmation: impl Fn(&ids_syntax::record::Record) -> ids_syntax::record::Confirmation,
    ) {
        let all = self.records(&[]).iter().map(|each| (each.key(), confirmation(each))).collect();
        let text = ids_syntax::record::encode_confirmations(&all);
        fs::write(self.folder.join("confirm.txt"), text).unwrap();
    }
}

/// The name and the text of each acceptance case.
pub fn acceptance_cases() -> Vec<(String, String)> {
    let files = fs::read_dir(Path::new(env!("CARGO_MANIFEST_DIR")).join("acceptance")).unwrap();
    let mut cases: Vec<_> = files
        .map(|file| file.unwrap().path())
        .filter(|path| path.extension().is_some_and(|end| end == "rs"))
        .map(|path| {
            let name = path.file_stem().unwrap().to_string_lossy().into_owned();
            (name, fs::read_to_string(path).unwrap())
        })
        .collect();
    cases.sort();
    assert!(!cases.is_empty());
    cases
}

/// An empty folder.
pub fn scratch(name: &str) -> PathBuf {
    let folder = Path::new(env!("CARGO_TARGET_TMPDIR")).join("macros").join(name);
    _ = fs::remove_dir_all(&folder);
    fs::create_dir_all(&folder).unwrap();
    folder
}

/// Makes the folder a package of its own that depends on `ids-runtime`, and gives a call of cargo
/// in it. It shares the workspace's target folder and lock file, so that little is built anew.
pub fn outside_package(folder: &Path, more: &str) -> impl Fn() -> Command + use<> {
    // Its builds overwrite the runtime in the target folder, so the copies must be taken first.
    LazyLock::force(&RUNTIMES);
    package(folder, more)
}

fn package(folder: &Path, more: &str) -> impl Fn() -> Command + use<> {
    let root = Path::new(env!("CARGO_MANIFEST_DIR")).parent().unwrap();
    let runtime = serde_json::to_string(&root.join("ids-runtime")).unwrap();
    let manifest = format!(
        "[package]\nname = \"outside\"\nedition = \"2024\"\n[workspace]\n\
         [profile.dev]\ndebug = \"line-tables-only\"\n\
         [dependencies]\nids-runtime = {{ path = {runtime} }}\n{more}"
    );
    fs::create_dir_all(folder.join("src")).unwrap();
    fs::write(folder.join("Cargo.toml"), manifest).unwrap();
    fs::write(folder.join("src/lib.rs"), "").unwrap();
    fs::copy(root.join("Cargo.lock"), folder.join("Cargo.lock")).unwrap();
    let folder = folder.to_owned();
    move || {
        let mut cargo = clean(env!("CARGO"));
        cargo.current_dir(&folder).env("CARGO_TARGET_DIR", target()).arg("--offline");
        cargo
    }
}

#[track_caller]
pub fn succeed(command: &mut Command) -> Output {
    let output = command.output().unwrap_or_else(|error| panic!("{command:?}: {error}"));
    let [out, errors] = [&output.stdout, &output.stderr].map(|text| String::from_utf8_lossy(text));
    assert!(output.status.success(), "{command:?}: {}\n{out}\n{errors}", output.status);
    output
}

/// The ordinary and the checking runtime.
static RUNTIMES: LazyLock<(PathBuf, PathBuf)> = LazyLock::new(|| {
    let folder = scratch("runtime");
    let cargo = package(&folder, "");
    let build = |switch: &str| {
        let output =
            succeed(cargo().args(["build", "--message-format=json"]).env("IDS_CHECK", switch));
        let messages = serde_json::Deserializer::from_slice(&output.stdout).into_iter();
        let mut messages = messages.map(Result::<serde_json::Value, _>::unwrap);
        let runtime = messages.find(|each| each["target"]["name"] == "ids_runtime").unwrap();
        let copy = folder.join(format!("libids_runtime-{switch}.rlib"));
        fs::copy(runtime["filenames"][0].as_str().unwrap(), &copy).unwrap();
        copy
    };
    (build("0"), build("1"))
});

fn target() -> &'static Path {
    Path::new(env!("CARGO_TARGET_TMPDIR")).parent().unwrap()
}

fn clean(tool: &str) -> Command {
    let mut command = Command::new(tool);
    command.env_remove("IDS_CHECK").env_remove("IDS_PASS").env_remove("IDS_CONFIRM");
    command
}
