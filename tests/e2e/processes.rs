//! Ctrl-C and `--watch`.

use std::io::{BufRead, BufReader};
use std::process::{Child, Command};

use crate::harness::{Outcome, PRELUDE, Scratch, bad, good};

/// A pigeonhole problem, which takes the solver far longer than any test runs.
fn hard() -> String {
    let list = |last, each: fn(u32) -> String| (0..=last).map(each).collect::<Vec<_>>().join(", ");
    let (values, names) = (list(20, |n| n.to_string()), list(19, |n| format!("a{n}")));
    let contract = format!("#[fwyb] #[ensures(!set![{values}].is_subset(set![{names}]))]");
    format!("{contract} fn hard({}) {{}}", list(19, |n| format!("a{n}: u8")))
}

fn interrupt(child: Child) -> Outcome {
    assert!(
        Command::new("sh")
            .arg("-c")
            .arg(format!("kill -INT {}", child.id()))
            .status()
            .unwrap()
            .success()
    );
    child.wait_with_output().unwrap().into()
}

/// Reads the child's output up to a line that holds `words`.
fn wait_for(lines: &mut impl Iterator<Item = std::io::Result<String>>, words: &str) {
    assert!(lines.any(|line| line.unwrap().contains(words)), "no line holds `{words}`");
}

#[test]
fn an_interrupt_ends_the_run_and_keeps_only_finished_proofs() {
    let scratch =
        Scratch::library("interrupted", &format!("{PRELUDE}{}{}", good("quick", 1), hard()));
    let limit = u32::MAX.to_string();
    let mut child = scratch.command(&["--limit", &limit, "--jobs", "1"]).spawn().unwrap();
    let mut lines = BufReader::new(child.stdout.take().unwrap()).lines();
    wait_for(&mut lines, "verified interrupted::quick");
    assert!(interrupt(child).expect(130).stderr.ends_with("error: interrupted\n"));
    assert_eq!(lines.count(), 0, "no verdict follows");
    assert_eq!(std::fs::read_dir(scratch.cache()).unwrap().count(), 1);
    assert_eq!(scratch.verify(&["--limit", &limit, "quick"]).expect(0).solved(), [""; 0]);
}

#[test]
fn watching_verifies_again_after_each_edit() {
    let scratch = Scratch::library("watched", &format!("{PRELUDE}{}", bad("f")));
    let mut child = scratch.command(&["--watch", "--message-format", "json"]).spawn().unwrap();
    let lines = BufReader::new(child.stdout.take().unwrap()).lines().map(Result::unwrap);
    let mut summaries = lines.filter(|line| line.contains("ids-summary"));
    let mut codes = Vec::new();
    for next in [Some("not Rust".to_owned()), Some(format!("{PRELUDE}{}", good("f", 1))), None] {
        let summary: serde_json::Value = serde_json::from_str(&summaries.next().unwrap()).unwrap();
        codes.push(summary["exit_code"].clone());
        if let Some(source) = next {
            // As editors do, so that no round sees half a file.
            scratch.write("next", source);
            std::fs::rename(scratch.root.join("next"), scratch.root.join("src/lib.rs")).unwrap();
        }
    }
    interrupt(child).expect(130);
    assert_eq!(codes, [1, 4, 0]);
}
