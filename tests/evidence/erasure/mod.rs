//! The examples' release build is that of the same source with its annotations deleted.

mod delete;
mod instances;

use std::collections::HashMap;
use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

use crate::harness::{Outcome, PRELUDE, Scratch, text, workspace};
pub use delete::without_annotations;

/// Each file's path below `src`, and its text.
type Files = Vec<(PathBuf, String)>;

#[test]
fn annotations_leave_no_trace_in_machine_code() {
    let root = workspace().join("examples/src");
    let (mut annotated, mut plain, mut functions, mut types) = (Files::new(), Files::new(), 0, 0);
    for path in files_below(&root) {
        let source = fs::read_to_string(&path).unwrap();
        let deleted = without_annotations(&source);
        let (more, its_functions, its_types) = instances::instances(&deleted);
        if deleted != source {
            (functions, types) = (functions + its_functions, types + its_types);
        }
        let path = path.strip_prefix(&root).unwrap();
        annotated.push((path.into(), source + &more));
        plain.push((path.into(), deleted + &more));
    }
    let runtime = runtime("erasure");
    let with = assembly("erasure_annotated", &annotated, Some(&runtime));
    let without = assembly("erasure_plain", &plain, None);
    assert!(functions > 0 && with.len() > functions, "there is no machine code to compare");
    let pairs = with.iter().zip(&without).enumerate();
    if let Some((line, (with, without))) = pairs.into_iter().find(|(_, (a, b))| a != b) {
        panic!(
            "line {} of the assembly is `{with}`, and without annotations `{without}`",
            line + 1
        );
    }
    assert_eq!(with.len(), without.len());
    println!("{functions} functions, {types} types and {} lines of assembly agree", with.len());
}

#[test]
fn the_comparison_sees_a_field_and_an_instruction() {
    let build = |field: &str, step: &str| {
        let source = format!(
            "{PRELUDE}#[intrinsic] struct S<T> {{ a: T, {field} }}
            #[fwyb] impl<T> S<T> {{ fn f(n: u8) -> u8 {{ check!(true); n {step} }} }}"
        );
        let deleted = without_annotations(&source);
        let more = instances::instances(&deleted).0;
        assembly("erasure_twin", &vec![("lib.rs".into(), deleted + &more)], None)
    };
    let base = build("", "/ 2");
    assert_eq!(base, build("#[ghost] b: Set<(Int, Int)>", "/ 2"));
    assert_ne!(base, build("b: u8", "/ 2"));
    assert_ne!(base, build("", "/ 4"));
}

fn files_below(folder: &Path) -> Vec<PathBuf> {
    let paths = fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path());
    let files = paths.flat_map(|path| if path.is_dir() { files_below(&path) } else { vec![path] });
    files.filter(|path| path.extension().is_some_and(|end| end == "rs")).collect()
}

/// The ordinary build of `ids-runtime`.
pub fn runtime(name: &str) -> PathBuf {
    let mut cargo = Command::new(env!("CARGO"));
    Scratch::library(name, "").prepare(&mut cargo);
    cargo.args(["build", "--message-format", "json"]).env_remove("IDS_CHECK");
    let artefacts =
        Outcome::from(cargo.output().unwrap()).expect(0).with_reason("compiler-artifact");
    let found = artefacts.iter().find(|artefact| artefact["target"]["name"] == "ids_runtime");
    text(&found.unwrap()["filenames"][0]).into()
}

/// The lines of a library's assembly, with the options of cargo's release profile.
fn assembly(name: &str, files: &Files, runtime: Option<&Path>) -> Vec<String> {
    let scratch = Scratch::new(name);
    for (path, source) in files {
        scratch.write(&format!("src/{}", path.display()), source);
    }
    let mut rustc = Command::new("rustc");
    rustc.args(["src/lib.rs", "--crate-type=lib", "--edition=2024", "--cap-lints=allow"]);
    rustc.args(["-Copt-level=3", "-Ccodegen-units=1", "--emit=asm"]);
    if let Some(runtime) = runtime {
        rustc.arg("--extern").arg(format!("ids_runtime={}", runtime.display()));
        rustc.arg("-L").arg(runtime.parent().unwrap());
    }
    Outcome::from(rustc.current_dir(&scratch.root).output().unwrap()).expect(0);
    numbered(&fs::read_to_string(scratch.root.join("lib.s")).unwrap())
}

/// Replaces the hashes in rustc's symbols by numbers, in the order of their first use.
fn numbered(assembly: &str) -> Vec<String> {
    let mut numbers = HashMap::new();
    let mut word = |word| {
        let word: &str = word;
        let count = numbers.len();
        match word.find("17h").or(word.find("anon.")) {
            Some(at) => format!("{}#{}", &word[..at], numbers.entry(word).or_insert(count)),
            None => word.to_owned(),
        }
    };
    let lines = assembly.lines().filter(|line| !line.trim().starts_with(".file"));
    lines.map(|line| line.split_inclusive([' ', '\t', ',', '(']).map(&mut word).collect()).collect()
}
