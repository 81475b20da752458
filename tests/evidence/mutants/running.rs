//! What rustc and the examples' own tests say about mutants.

use std::collections::BTreeSet;
use std::fs;
use std::process::Command;

use super::Mutant;
use crate::harness::{Outcome, Scratch, primary_spans, text, workspace};

/// A test that takes this long is taken never to end.
const SECONDS: &str = "20";

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Behaviour {
    Passes,
    /// It loops, or overflows its stack. No contract promises that real code ends.
    Diverges,
    Fails,
}

/// Keeps the mutants that compile. Each is a renamed copy of its function in one crate.
pub fn compiling(mut mutants: Vec<Mutant>) -> Vec<Mutant> {
    let scratch = Scratch::new("mutants_compile");
    // An error of one phase can hide those of a later one.
    loop {
        let examples: BTreeSet<_> = mutants
            .iter()
            .map(|mutant| (mutant.example.name.as_str(), &mutant.example.source))
            .collect();
        let mut copies = Vec::new();
        for (name, source) in &examples {
            let mut own: Vec<_> = mutants
                .iter()
                .enumerate()
                .filter(|(_, mutant)| mutant.example.name == *name)
                .collect();
            own.sort_by_key(|(_, mutant)| mutant.edit.function.after);
            let (mut file, mut done) = (String::new(), 0);
            for (index, Mutant { edit, .. }) in own {
                file += &source[done..edit.function.after];
                done = edit.function.after;
                let start = file.len();
                file += &format!("\n{}\n", edit.copy(source, &format!("mutant_{index}")));
                copies.push((format!("src/{name}.rs"), start..file.len(), index));
            }
            scratch.write(&format!("src/{name}.rs"), file + &source[done..]);
        }
        scratch.write(
            "src/lib.rs",
            examples.iter().map(|(name, _)| format!("pub mod {name};\n")).collect::<String>(),
        );
        let outcome = cargo(&scratch, &["check"]);
        if outcome.code == 0 {
            return mutants;
        }
        let mut refused = BTreeSet::new();
        for span in outcome.errors().iter().flat_map(primary_spans) {
            let (file, at) =
                (text(&span["file_name"]), span["byte_start"].as_u64().unwrap() as usize);
            refused.extend(
                copies
                    .iter()
                    .filter(|copy| copy.0 == file && copy.1.contains(&at))
                    .map(|copy| copy.2),
            );
        }
        assert!(!refused.is_empty(), "{outcome}");
        let kept = mutants.iter().enumerate().filter(|(index, _)| !refused.contains(index));
        mutants = kept.map(|(_, mutant)| mutant.clone()).collect();
    }
}

/// Runs each mutant, as a module of its own, against its example's model tests and shape checks.
pub fn behaviours(mutants: &[Mutant]) -> Vec<Behaviour> {
    let (scratch, examples) = (Scratch::new("mutants_run"), workspace().join("examples"));
    let manifest = fs::read_to_string(examples.join("Cargo.toml")).unwrap();
    scratch.extend_manifest(&manifest[manifest.find("[dev-dependencies]").unwrap()..]);
    let mut root = String::new();
    for shared in ["testing", "tree_testing"] {
        root += &format!("#[cfg(test)]\nmod {shared};\n");
        let file = format!("src/{shared}.rs");
        scratch.write(&file, fs::read(examples.join(&file)).unwrap());
    }
    for (index, Mutant { example, edit }) in mutants.iter().enumerate() {
        root += &format!("pub mod mutant_{index};\n");
        scratch.write(&format!("src/mutant_{index}.rs"), edit.apply(&example.source));
        for file in fs::read_dir(examples.join("src").join(&example.name)).unwrap() {
            let file = file.unwrap();
            scratch.write(
                &format!("src/mutant_{index}/{}", file.file_name().display()),
                fs::read(file.path()).unwrap(),
            );
        }
    }
    scratch.write("src/lib.rs", root);
    let built = cargo(&scratch, &["test", "--lib", "--no-run"]).expect(0);
    let binary = built.events().into_iter().find(|event| event["executable"].is_string()).unwrap();
    let run = |index| {
        let script = format!("ulimit -v 2000000; exec timeout {SECONDS} \"$0\" mutant_{index}::");
        let outcome = Outcome::from(
            Command::new("sh")
                .args(["-c", &script, &text(&binary["executable"])])
                .output()
                .unwrap(),
        );
        match outcome.code {
            0 if !outcome.stdout.contains(" 0 passed") => Behaviour::Passes,
            124 => Behaviour::Diverges,
            _ if outcome.stderr.contains("has overflowed its stack") => Behaviour::Diverges,
            _ => Behaviour::Fails,
        }
    };
    (0..mutants.len()).map(run).collect()
}

fn cargo(scratch: &Scratch, args: &[&str]) -> Outcome {
    let mut command = Command::new(env!("CARGO"));
    scratch.prepare(command.args(args).args(["--message-format", "json"]));
    command.output().unwrap().into()
}
