//! What programs really do: a batch is compiled by rustc, without the macros, and run.

use std::process::Command;

use super::PRELUDE;
use super::program::Program;
use crate::harness::{Outcome, Scratch};

/// The result of each program as `Debug` prints it, or `None` for a panic. The rare program that
/// rustc rejects is removed.
pub fn observe(scratch: &Scratch, programs: &mut Vec<Program>) -> Vec<Option<String>> {
    loop {
        let compiled = compile(scratch, programs);
        let count = programs.len();
        let is_blamed = |seed| compiled.stderr.contains(&format!("program_{seed}.rs:"));
        programs.retain(|program| !is_blamed(program.seed));
        if programs.len() == count {
            compiled.expect(0);
            break;
        }
    }
    let ran = Outcome::from(Command::new(scratch.root.join("native")).output().unwrap()).expect(0);
    let results = ran.stdout.lines().map(|line| (line != "panic").then(|| line.to_owned()));
    let results: Vec<_> = results.collect();
    assert_eq!(results.len(), programs.len());
    results
}

fn compile(scratch: &Scratch, programs: &[Program]) -> Outcome {
    let (mut source, mut calls) = (without_annotations(PRELUDE), String::new());
    for Program { seed, helper, function, inputs, .. } in programs {
        let (file, code) =
            (format!("program_{seed}.rs"), format!("{helper}fn program_{seed}{function}"));
        scratch.write(&file, without_annotations(&code));
        source += &format!("include!({file:?});\n");
        calls += &format!("show(|| program_{seed}({}).text());\n", inputs.join(", "));
    }
    scratch.write("native.rs", format!("{source}{DRIVER}{calls}}}\n"));
    let mut rustc = Command::new("rustc");
    rustc.args(["native.rs", "--edition=2024", "--cap-lints=allow", "-Coverflow-checks=on"]);
    rustc.current_dir(&scratch.root).output().unwrap().into()
}

fn without_annotations(source: &str) -> String {
    let is_annotation = |line: &str| {
        line.starts_with("use ids_runtime") || line.starts_with("#[") && !line.contains("derive")
    };
    source.split_inclusive('\n').filter(|line| !is_annotation(line.trim())).collect()
}

const DRIVER: &str = r#"
trait Text { fn text(&self) -> String; }
impl<T: std::fmt::Debug> Text for T { fn text(&self) -> String { format!("{self:?}") } }
fn show(program: fn() -> String) {
    println!("{}", std::panic::catch_unwind(program).unwrap_or("panic".into()));
}
fn main() {
std::panic::set_hook(Box::new(|_| {}));
"#;
