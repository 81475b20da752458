//! What the functions of `programs/constructs` really call and drop when they are run.
//!
//! This ties each path to the arguments that take it, and uses the real standard library.

use std::process::Command;

use ids_verify::types::Ty;

use super::paths::{End, Path, Paths, without_crate};
use super::{crates, model};
use crate::harness::{Outcome, Scratch};

/// One function, at one choice of arguments.
pub struct Case {
    /// As in `methods::map(true)`.
    pub call: String,
    /// There are several if the function has a `debug_assert!`, or asks something unknown.
    pub model: Paths,
    pub real: Path,
}

/// Runs each public function that takes only `bool`s, is supported, and has no loop.
pub fn run(scratch: &Scratch) -> Vec<Case> {
    let expected = expectations(scratch);
    let calls: String = expected.iter().map(|(call, _)| format!("run(|| {call});\n")).collect();
    scratch.write("src/main.rs", format!("include!(\"lib.rs\");\n{DRIVER}{calls}}}\n"));
    crates::compile(scratch, crates::EDITION, &["src/main.rs"]);
    let ran = Outcome::from(Command::new(scratch.root.join("main")).output().unwrap()).expect(0);
    let outputs: Vec<&str> = ran.stdout.split_terminator("end\n").collect();
    assert_eq!(outputs.len(), expected.len());
    let case = |((call, model), output): ((String, Paths), &str)| {
        let follows_unwinding = model.iter().any(|path| path.end == End::Unwind);
        Case { call, model, real: path(output, follows_unwinding) }
    };
    expected.into_iter().zip(outputs).map(case).collect()
}

fn expectations(scratch: &Scratch) -> Vec<(String, Paths)> {
    crates::lower(scratch, |_, program, functions| {
        let mut expected = Vec::new();
        for (function, procedure) in functions {
            let (Some(procedure), Ok(signature)) = (procedure, &function.signature) else {
                continue;
            };
            let (name, params) = (without_crate(&function.path), &signature.params);
            let takes_bools = params.iter().all(|param| param.ty == Ty::Bool);
            let paths = |arguments: &[bool]| model::paths(program, function, procedure, arguments);
            let has_no_loop = |all: Paths| all.iter().all(|path| path.end != End::NextRound);
            let is_mark = name.starts_with("marks::") || function.scope.self_ty.is_some();
            let is_case = function.is_public && takes_bools && !is_mark;
            if !is_case || !paths(&[]).is_ok_and(has_no_loop) {
                continue;
            }
            for bits in 0..1 << params.len() {
                let arguments: Vec<bool> =
                    (0..params.len()).map(|at| bits >> at & 1 == 1).collect();
                let written: Vec<String> = arguments.iter().map(bool::to_string).collect();
                let call = format!("{name}({})", written.join(", "));
                expected.push((call, paths(&arguments).unwrap()));
            }
        }
        expected
    })
}

fn path(output: &str, follows_unwinding: bool) -> Path {
    let (calls, end) = match output.split_once("panic\n") {
        None => (output.to_owned(), End::Return),
        Some((before, after)) if follows_unwinding => (format!("{before}{after}"), End::Unwind),
        Some((before, _)) => (before.to_owned(), End::Panic),
    };
    Path { calls: calls.lines().map(String::from).collect(), end }
}

const DRIVER: &str = r#"
fn run<T>(case: fn() -> T) {
    // Dropping the result is the caller's business.
    std::mem::forget(std::panic::catch_unwind(case));
    println!("end");
}
fn main() {
std::panic::set_hook(Box::new(|_| println!("panic")));
"#;
