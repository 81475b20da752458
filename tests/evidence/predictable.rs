//! Verdicts do not depend on seeds, names or order, and the queries are plain and replayable.
//!
//! The quick run takes a few acceptance programs. `IDS_LONG=1` takes them all, and the examples.

use std::path::PathBuf;
use std::process::Command;
use std::{env, fs};

use ids_tests::disguise::Disguise;
use ids_tests::programs::Library;
use ids_tests::suite;
use ids_verify::verdict::Status;

use crate::harness::{Scratch, workspace};

#[test]
fn verdicts_are_the_same_under_five_seeds_and_after_renaming_and_reordering() {
    let mut statuses = Vec::new();
    let mut work = [0; 7];
    for root in cases().into_iter().chain(is_long().then(suite::examples_root)) {
        let library = Library::from_files(&root);
        let mut runs: Vec<_> = (0..5).map(|seed| run(&library, seed, str::to_owned)).collect();
        for seed in 0..2 {
            let disguise = Disguise::of(&root, seed);
            let disguised = Library::from_text(&disguise.text);
            let is_renamed = |name: &String| disguise.original(name) != *name;
            assert!(disguised.entries.iter().any(|entry| is_renamed(&entry.name)));
            runs.push(run(&disguised, 0, |name| disguise.original(name)));
        }
        for (number, (verdicts, spent)) in runs.iter().enumerate() {
            assert_eq!(verdicts.len(), runs[0].0.len());
            for (verdict, first) in verdicts.iter().zip(&runs[0].0) {
                assert_eq!(verdict, first, "run {number} of {root:?}");
            }
            work[number] += spent;
        }
        statuses.extend(runs[0].0.iter().map(|verdict| verdict.1));
    }
    assert!(statuses.contains(&Status::Verified) && statuses.contains(&Status::Failed));
    assert!(!statuses.contains(&Status::Undecided));
    assert!(*work.iter().max().unwrap() < 2 * work.iter().min().unwrap(), "{work:?}");
}

#[test]
fn emitted_queries_are_quantifier_free_and_linear_and_z3_answers_them_alike() {
    let (scratch, mut modules) = (Scratch::new("emitted"), String::new());
    for (number, root) in cases().iter().enumerate() {
        scratch.write(&format!("src/m{number}.rs"), fs::read(root).unwrap());
        modules += &format!("pub mod m{number};\n");
    }
    scratch.write("src/lib.rs", modules);
    let emit = ["--emit", "smt2", "--emit-dir", "out"];
    scratch.verify(&emit).expect(1);
    if is_long() {
        let manifest = workspace().join("examples/Cargo.toml");
        let examples = ["--manifest-path", manifest.to_str().unwrap()];
        scratch.verify(&[&emit[..], &examples].concat()).expect(0);
    }

    let (mut sat, mut unsat) = (0, 0);
    for file in fs::read_dir(scratch.root.join("out")).unwrap() {
        let path = file.unwrap().path();
        let script = fs::read_to_string(&path).unwrap();
        assert_eq!(outside_the_fragment(&script), None, "{path:?}");
        let checks = script.lines().filter(|line| line.starts_with("(check-sat"));
        let expected: Vec<&str> = checks.map(|line| line.rsplit("; ").next().unwrap()).collect();
        let output = Command::new("z3").arg(&path).output().expect("the program `z3` runs");
        let answers = String::from_utf8(output.stdout).unwrap();
        assert_eq!(answers.lines().collect::<Vec<_>>(), expected, "{path:?}");
        sat += expected.iter().filter(|answer| **answer == "sat").count();
        unsat += expected.iter().filter(|answer| **answer == "unsat").count();
    }
    assert!(sat > 10 && unsat > 10, "{sat} sat, {unsat} unsat");
}

#[test]
fn the_check_of_the_fragment_sees_quantifiers_lambdas_and_products() {
    for term in ["(forall ((x Int)) p)", "(lambda ((x Int)) x)", "(* x y)", "(div 2 (f x))"] {
        assert!(outside_the_fragment(&format!("(assert (= a {term}))")).is_some(), "{term}");
    }
    assert_eq!(outside_the_fragment("(assert (<= (* (- 2) x) (div (f x) 3))) ; forall"), None);
}

fn is_long() -> bool {
    env::var_os("IDS_LONG").is_some()
}

fn cases() -> Vec<PathBuf> {
    let quick = ["sorted_list", "semantics"].into_iter();
    let cases =
        quick.chain(["arena", "by_hand", "search_tree", "deque"].into_iter().filter(|_| is_long()));
    cases.map(|case| workspace().join(format!("tests/acceptance/{case}.rs"))).collect()
}

/// The verdicts in the order of the names that `name` gives, and the solver's work.
fn run(
    library: &Library,
    seed: u32,
    name: impl Fn(&str) -> String,
) -> (Vec<(String, Status)>, u64) {
    let (mut verdicts, mut work) = (Vec::new(), 0);
    for entry in &library.entries {
        let outcome = entry.solve(seed);
        verdicts.push((name(&entry.name), entry.status(&outcome)));
        work += outcome.work;
    }
    verdicts.sort();
    (verdicts, work)
}

/// The first word that takes a script beyond uninterpreted functions and linear arithmetic.
fn outside_the_fragment(script: &str) -> Option<String> {
    let code: Vec<&str> = script.lines().map(|line| line.split(';').next().unwrap()).collect();
    let code = code.join(" ").replace('(', " ( ").replace(')', " ) ");
    // For each open list, its members. A number is "0", and any other list is "term".
    let mut lists: Vec<Vec<&str>> = vec![Vec::new()];
    for word in code.split_whitespace() {
        let member = match word {
            "forall" | "exists" | "lambda" | "Array" | "^" => return Some(word.to_owned()),
            "(" => {
                lists.push(Vec::new());
                continue;
            }
            ")" => match lists.pop().unwrap()[..] {
                ["-", "0"] => "0",
                ["*", "0", _] | ["*", _, "0"] | ["div" | "mod" | "rem" | "/", _, "0"] => "term",
                [head @ ("*" | "div" | "mod" | "rem" | "/"), ..] => return Some(head.to_owned()),
                _ => "term",
            },
            _ if word.starts_with(|first: char| first.is_ascii_digit()) => "0",
            _ => word,
        };
        lists.last_mut().unwrap().push(member);
    }
    None
}
