//! The crates to compare: each is lowered by the verifier, and compiled by rustc.

use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;
use std::sync::LazyLock;

use ids_verify::engine::{self, Origin};
use ids_verify::ir::Procedure;
use ids_verify::source::Sources;
use ids_verify::types::{self, Function, Program};

use super::model;
use super::paths::{Paths, without_crate};
use super::rustc::{self, Build};
use crate::erasure;
use crate::harness::{Outcome, Scratch, workspace};

pub const EDITION: &str = "2024";

static RUNTIME: LazyLock<PathBuf> = LazyLock::new(|| erasure::runtime("mir_runtime"));

static STANDARD: LazyLock<String> = LazyLock::new(|| {
    mir(&Scratch::library("mir_standard", include_str!("programs/standard.rs")), EDITION, false)
});

/// A function's paths in the model and by rustc, or the reason why it is skipped.
pub struct Compared {
    pub name: String,
    pub paths: Result<(Paths, Paths), String>,
}

/// A crate with a module for each Rust file in a folder of the workspace.
pub fn of_folder(name: &str, folder: &str) -> Scratch {
    let scratch = Scratch::new(name);
    let mut modules = Vec::new();
    for entry in fs::read_dir(workspace().join(folder)).unwrap() {
        let path = entry.unwrap().path();
        if let Some(module) = path.file_name().unwrap().to_str().unwrap().strip_suffix(".rs") {
            scratch.write(&format!("src/{module}.rs"), fs::read(&path).unwrap());
            modules.push(format!("pub mod {module};\n"));
        }
    }
    modules.sort();
    if !scratch.root.join("src/lib.rs").exists() {
        scratch.write("src/lib.rs", modules.concat());
    }
    scratch
}

/// Gives `visit` the program, and each real function that has a proof of its own.
pub fn lower<T: Send>(
    scratch: &Scratch,
    visit: impl FnOnce(&Sources, &Program, Vec<(&Function, Option<&Procedure>)>) -> T + Send,
) -> T {
    let lower = || {
        let sources = Sources::from_files("library", &scratch.root.join("src/lib.rs")).unwrap();
        let program = types::analyse(&sources);
        let items = engine::prepare(&program, &sources);
        let functions = items.iter().filter_map(|item| {
            let Origin::Function(id) = item.origin else { return None };
            let function = program.function(id);
            let has_proof = !function.syntax.mode.inline && !function.syntax.mode.trusted;
            (has_proof && !function.is_ghost).then_some((function, item.procedure.as_ref()))
        });
        visit(&sources, &program, functions.collect())
    };
    std::thread::scope(|scope| {
        let running = std::thread::Builder::new().stack_size(256 << 20).spawn_scoped(scope, lower);
        running.unwrap().join().unwrap()
    })
}

/// The model is the same for all editions, so it must agree with each.
pub fn compare(scratch: &Scratch, edition: &str) -> Vec<Compared> {
    // The model covers builds with and without `debug_assert!`.
    let mut texts = vec![mir(scratch, edition, false)];
    if mentions(&scratch.root.join("src"), "debug_assert") {
        texts.push(mir(scratch, edition, true));
    }
    lower(scratch, |sources, program, functions| {
        let build = |text| Build::new(program, sources, text, &STANDARD);
        let builds: Vec<Build> = texts.iter().map(String::as_str).map(build).collect();
        let both = |function: &Function, procedure: Option<&Procedure>| {
            // rustc's confirming pass refuses some more, and is not run here. Their names tell.
            let procedure = procedure.filter(|_| !function.name.starts_with("unsupported_"));
            let procedure = procedure.ok_or("the verifier refuses it")?;
            let model = model::paths(program, function, procedure, &[])?;
            if model.is_empty() && function.name.starts_with("bad_") {
                return Err("it is wrong on purpose, and its model never ends".into());
            }
            let mut real = Paths::new();
            for build in &builds {
                real.extend(rustc::paths(build, function)?);
            }
            Ok((model, real))
        };
        let compared = functions.into_iter().map(|(function, procedure)| Compared {
            name: without_crate(&function.path).to_owned(),
            paths: both(function, procedure),
        });
        compared.collect()
    })
}

/// Runs rustc as for an ordinary build, in which the annotations are erased.
pub fn compile(scratch: &Scratch, edition: &str, args: &[&str]) {
    let mut rustc = Command::new("rustc");
    rustc.args(["--edition", edition, "--cap-lints=allow"]).args(args);
    rustc.arg("--extern").arg(format!("ids_runtime={}", RUNTIME.display()));
    rustc.arg("-L").arg(RUNTIME.parent().unwrap());
    Outcome::from(rustc.current_dir(&scratch.root).output().unwrap()).expect(0);
}

fn mir(scratch: &Scratch, edition: &str, debug_assertions: bool) -> String {
    let assertions = format!("-Cdebug-assertions={debug_assertions}");
    compile(scratch, edition, &["src/lib.rs", "--crate-type=lib", "--emit=mir", &assertions]);
    fs::read_to_string(scratch.root.join("lib.mir")).unwrap()
}

fn mentions(folder: &Path, word: &str) -> bool {
    let mut files = fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path());
    files.any(|path| fs::read_to_string(path).unwrap().contains(word))
}
