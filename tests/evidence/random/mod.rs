//! Random programs: the verifier's verdicts against what rustc's code does.
//!
//! | The program | Its contract | Must be |
//! |---|---|---|
//! | returns, and has no loop | `result == observed` | verified |
//! | returns | `result != observed` | failed |
//! | panics | none | failed |
//!
//! `IDS_PROGRAMS` is how many programs to try, and `IDS_SEED` the seed of the first. Some batches
//! go through the command. The others skip cargo, so that rustc hides no fault of type inference.

mod expr;
mod heap;
mod native;
mod program;
mod stmt;
mod ty;

use std::collections::BTreeMap;
use std::{env, thread};

use ids_verify::source::Sources;
use ids_verify::{engine, solve, types};

use crate::harness::{Scratch, text};
use program::{Memory, Program};

const PRELUDE: &str = include_str!("prelude.txt");
const BATCH: usize = 100;
/// One batch in so many goes through the command. Its seeds decide, so a run can be split.
const COMMAND_EVERY: usize = 25;

/// Each item's status and error messages, by its name.
type Verdicts = BTreeMap<String, (String, String)>;

/// A function to verify.
struct Twin {
    name: String,
    source: String,
    demand: &'static str,
    /// Its line in the table of figures.
    kind: &'static str,
}

#[test]
fn verdicts_agree_with_rustc() {
    let setting = |name, default| env::var(name).map_or(default, |text| text.parse().unwrap());
    let (first, count) = (setting("IDS_SEED", 0u64), setting("IDS_PROGRAMS", 40));
    let scratch = Scratch::new(&format!("random_{first}"));
    let (mut figures, mut faults) = (BTreeMap::<String, usize>::new(), 0);
    let seeds: Vec<u64> = (first..first + count).collect();
    for batch in seeds.chunks(BATCH) {
        let mut count = |what: &str, more| *figures.entry(what.to_owned()).or_default() += more;
        let mut programs: Vec<Program> = batch.iter().copied().map(Program::generate).collect();
        let results = native::observe(&scratch, &mut programs);
        count("seeds whose program rustc rejects", batch.len() - programs.len());
        assert!(programs.len() * 10 >= batch.len() * 9, "the generator writes invalid Rust");
        let (mut source, mut all) = (PRELUDE.to_owned(), Vec::new());
        for (program, observed) in programs.iter().zip(results) {
            source += &program.helper;
            for twin in twins(program, observed) {
                source += &twin.source;
                all.push((program, twin));
            }
            count("programs", 1);
            count("programs on pointers", usize::from(program.memory == Memory::Pointers));
            count("programs on an arena", usize::from(program.memory == Memory::Arena));
            count("programs with drops", usize::from(program.has_drops));
            count("programs with loops", usize::from(program.has_loops));
        }
        scratch.write("src/lib.rs", &source);
        let mut verdicts = if (batch[0] as usize / BATCH).is_multiple_of(COMMAND_EVERY) {
            count("programs through the command", programs.len());
            by_command(&scratch)
        } else {
            in_process(source)
        };
        for (program, Twin { name, source, demand, kind }) in all {
            let (status, errors) = verdicts.remove(&name).expect("each function has a result");
            count(&format!("{kind}: {status}"), 1);
            if status != demand {
                faults += 1;
                println!("{name} is {status}, not {demand}\n{errors}{}{source}", program.helper);
            }
        }
        for (name, (status, errors)) in verdicts {
            if !["verified", "inline"].contains(&&*status) {
                faults += 1;
                println!("{name} is {status}\n{errors}");
            }
        }
        println!("{} programs, {faults} disagreements", figures["programs"]);
    }
    figures.iter().for_each(|(what, count)| println!("{count:>7} {what}"));
    assert_eq!(faults, 0, "`IDS_SEED=N IDS_PROGRAMS=1` repeats program N");
}

fn twins(program: &Program, observed: Option<String>) -> Vec<Twin> {
    let Program { seed, function, inputs, .. } = program;
    let [a, b, c] = [0, 1, 2].map(|index| &inputs[index]);
    // Two bounds keep the input from being put in for the parameter before the solver sees it.
    let requires = format!("#[requires({a} <= a && a <= {a} && b == {b} && c == {c})]\n");
    let twin = |prefix: &str, ensures: String, demand, kind| {
        let name = format!("{prefix}_{seed}");
        let source = format!("#[fwyb]\n{requires}{ensures}fn {name}{function}");
        Twin { name, source, demand, kind }
    };
    let Some(observed) = observed else {
        return vec![twin("panics", String::new(), "failed", "panics")];
    };
    let ensures = |operator| format!("#[ensures(result {operator} {observed})]\n");
    let mut twins = vec![twin("wrong", ensures("!="), "failed", "result != observed")];
    if !program.has_loops {
        twins.push(twin("right", ensures("=="), "verified", "result == observed"));
    }
    twins
}

fn by_command(scratch: &Scratch) -> Verdicts {
    let outcome = scratch.verify(&[]);
    assert!([0, 1, 3].contains(&outcome.code), "{outcome}");
    let (mut verdicts, mut errors) = (Verdicts::new(), String::new());
    for event in outcome.events() {
        if event["reason"] == "compiler-message" {
            errors += &text(&event["message"]["rendered"]);
        } else if event["reason"] == "ids-result" {
            let verdict = (text(&event["status"]), std::mem::take(&mut errors));
            verdicts.insert(last_segment(&text(&event["item"])), verdict);
        }
    }
    verdicts
}

fn in_process(source: String) -> Verdicts {
    let verify = move || {
        let sources = Sources::from_text("random", "lib.rs", &source).unwrap();
        let options = solve::Options { counterexamples: false, ..Default::default() };
        let mut verdicts = Verdicts::new();
        for item in engine::prepare(&types::analyse(&sources), &sources) {
            let mut problems = item.problems;
            if let Some(procedure) = &item.procedure {
                problems.extend(solve::verify(procedure, &options).problems);
            }
            let status = problems.iter().map(|problem| problem.kind.status()).max();
            let status = format!("{:?}", status.unwrap_or(item.success)).to_lowercase();
            let errors =
                problems.iter().map(|at| format!("{}: {}\n", at.message, sources.text(at.loc)));
            verdicts.insert(last_segment(&item.path), (status, errors.collect()));
        }
        verdicts
    };
    thread::Builder::new().stack_size(256 << 20).spawn(verify).unwrap().join().unwrap()
}

fn last_segment(path: &str) -> String {
    path.rsplit("::").next().unwrap().to_owned()
}
