//! The sections that call the solver in this process, one item at a time.

use std::collections::HashSet;
use std::time::Duration;

use ids_tests::disguise::Disguise;
use ids_tests::programs::{Entry, Library, ifs_in_a_row, many_functions};
use ids_tests::reference::{self, Verdict};
use ids_tests::suite::{self, Parts, STRUCTURES};
use ids_verify::solve::Outcome;

use crate::head;
use crate::measure::cpu;

/// How often each size of the generated programs is measured.
const TURNS: usize = 3;

pub fn reference(parts: &Parts, cap: Duration) {
    let names = STRUCTURES.iter().map(|each| format!("`{}`", each.module));
    let rows = names.zip(&parts.structures).chain([("case studies".into(), &parts.case_studies)]);
    let (mut total, mut finished, mut capped, mut open) = ([0.0; 2], [0.0; 2], vec![], vec![]);
    let print = |name: &str, [ours, theirs]: [f64; 2], capped: usize| {
        println!("| {name} | {ours:.2} | {theirs:.1} | {:.0} | {capped} |", theirs / ours);
    };
    let add = |sum: &mut [f64; 2], more: [f64; 2]| *sum = [sum[0] + more[0], sum[1] + more[1]];
    head(&["Structure", "Product, CPU s", "Reference, CPU s", "Ratio", "Capped"]);
    for (name, entries) in rows {
        let (mut sum, before) = ([0.0; 2], capped.len());
        for entry in entries {
            let Some(procedure) = &entry.item.procedure else { continue };
            let (_, ours) = cpu(|| prove(entry, 0));
            let (verdict, theirs) = cpu(|| reference::verify_goals(procedure, cap));
            let times = [ours, theirs.min(cap.as_secs_f64())];
            add(&mut sum, times);
            match verdict {
                Verdict::Proved => add(&mut finished, times),
                Verdict::Refuted => panic!("the reference encoder refutes `{}`", entry.name),
                // The kernel's clock for the cap is coarser than the one that is read here.
                Verdict::Unknown if theirs > 0.8 * cap.as_secs_f64() => capped.push(&entry.name),
                Verdict::Unknown => open.push(&entry.name),
            }
        }
        print(&name, sum, capped.len() - before);
        add(&mut total, sum);
    }
    print("**total**", total, capped.len());
    print("only what the reference proves", finished, 0);
    let list = |names: Vec<&String>| {
        let names: Vec<_> = names.iter().map(|name| format!("`{name}`")).collect();
        if names.is_empty() { "none".to_owned() } else { names.join(", ") }
    };
    println!("\nCapped at {} s: {}.", cap.as_secs(), list(capped));
    println!("\nz3 gave up before the cap on: {}.", list(open));
}

pub fn scaling() {
    head(&["Generated functions", "CPU s", "Solver work"]);
    // The two sizes take turns for equal spells, so that a change in the machine's speed hits both.
    let mut rows = [(50, 0.0, 0), (500, 0.0, 0)];
    for _ in 0..TURNS {
        for (count, seconds, work) in &mut rows {
            let (text, repeats) = (many_functions(*count), 500 / *count);
            for _ in 0..repeats {
                let entries = || Library::from_text(&text).entries;
                let (spent, time) =
                    cpu(|| entries().iter().map(|each| prove(each, 0).work).sum::<u64>());
                (*seconds, *work) = (*seconds + time / (TURNS * repeats) as f64, spent);
            }
        }
    }
    rows.iter().for_each(|(count, seconds, work)| println!("| {count} | {seconds:.2} | {work} |"));
    let [few, many] = rows;
    println!("| ratio | {:.1} | {:.1} |\n", many.1 / few.1, many.2 as f64 / few.2 as f64);

    head(&["`if`s in a row, with writes and calls", "CPU s", "Solver work", "Queries"]);
    for (adds, what) in [(false, "set a field"), (true, "add to one counter")] {
        for count in [10, 20] {
            let text = ifs_in_a_row(count, adds, count);
            let (Outcome { work, queries, .. }, seconds) =
                cpu(|| prove(Library::from_text(&text).entry("ifs"), 0));
            println!("| {count} that {what} | {seconds:.2} | {work} | {queries} |");
        }
    }
}

pub fn stability(parts: &Parts) {
    let (suite, mut all) = (parts.suite(), Vec::new());
    head(&["The suite, all verified", "Solver work"]);
    let mut run = |name: String, entries: &[&Entry], seed| {
        let work: u64 = entries.iter().map(|entry| prove(entry, seed).work).sum();
        println!("| {name} | {work} |");
        all.push(work as f64);
    };
    (0..5).for_each(|seed| run(format!("seed {seed}"), &suite, seed));
    let names: HashSet<&String> = suite.iter().map(|entry| &entry.name).collect();
    for number in 1..=2 {
        let disguise = Disguise::of(&suite::examples_root(), number);
        let library = Library::from_text(&disguise.text);
        let is_in_suite = |entry: &&Entry| names.contains(&disguise.original(&entry.name));
        let entries: Vec<_> = library.entries.iter().filter(is_in_suite).collect();
        assert_eq!(entries.len(), suite.len());
        run(format!("renamed and reordered, {number}"), &entries, 0);
    }
    all.sort_by(f64::total_cmp);
    println!("| most ÷ least | {:.2} |", all[all.len() - 1] / all[0]);
}

fn prove(entry: &Entry, seed: u32) -> Outcome {
    let outcome = entry.solve(seed);
    let mut problems = entry.item.problems.iter().chain(&outcome.problems);
    if let Some(problem) = problems.next() {
        panic!("`{}` is not verified under seed {seed}: {}", entry.name, problem.message);
    }
    outcome
}
