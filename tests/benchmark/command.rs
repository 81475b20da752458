//! The sections that run the real command.

use std::collections::BTreeMap;
use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

use ids_tests::programs::Entry;
use ids_tests::suite::{self, Parts, STRUCTURES};
use serde_json::Value;

use crate::head;
use crate::measure::{self, Usage, median};

pub struct Verifier {
    pub binary: PathBuf,
    pub scratch: PathBuf,
}

/// A run in which everything was verified.
struct Run {
    /// By name without the crate, the CPU seconds of each item that was not in the cache.
    solved: BTreeMap<String, f64>,
    usage: Usage,
}

impl Verifier {
    pub fn structures(&self, parts: &Parts) {
        let run = self.examples(&[], &["--no-cache", "--jobs", "1"]);
        let ours = |entries: &[&Entry]| {
            let stats = suite::total(entries.iter().map(|entry| entry.stats));
            let seconds: f64 = entries.iter().map(|entry| run.solved[&entry.name]).sum();
            (stats, seconds)
        };
        head(&["Structure", "Methods", "Code", "Contract", "Ghost", "CPU s"]);
        let row = |name: &str,
                   methods,
                   entries: &[&Entry],
                   paper: ids_verify::engine::Stats,
                   time| {
            let (stats, seconds) = ours(entries);
            println!(
                "| {name} | {methods} | {} ({}) | {} ({}) | {} ({}) | {seconds:.2} ({time:.1}) |",
                stats.code, paper.code, stats.contract, paper.contract, stats.ghost, paper.ghost
            );
        };
        for (each, entries) in STRUCTURES.iter().zip(&parts.structures) {
            let name = format!("`{}`", each.module);
            row(&name, each.methods.len(), entries, each.paper, each.paper_seconds);
        }
        row(
            "**total**",
            STRUCTURES.iter().map(|each| each.methods.len()).sum(),
            &parts.structures.concat(),
            suite::total(STRUCTURES.iter().map(|each| each.paper)),
            STRUCTURES.iter().map(|each| each.paper_seconds).sum::<f64>(),
        );
        println!("\nThe paper's figures are in parentheses.\n");

        let mut rows: Vec<(String, Vec<&Entry>)> = Vec::new();
        let studies = parts.case_studies.iter().map(|entry| ("case study in", entry));
        for (kind, &entry) in studies.chain(parts.others.iter().map(|entry| ("rest", entry))) {
            let module = entry.name.split("::").next().unwrap();
            let name = match kind {
                "rest" if STRUCTURES.iter().any(|each| each.module == module) => {
                    "safe wrappers of the ten structures".to_owned()
                }
                "rest" => format!("`{module}`"),
                _ => format!("{kind} `{module}`"),
            };
            match rows.iter_mut().find(|row| row.0 == name) {
                Some(row) => row.1.push(entry),
                None => rows.push((name, vec![entry])),
            }
        }
        head(&["Beyond the 42", "Items", "Code", "Contract", "Ghost", "CPU s"]);
        for (name, entries) in rows {
            let (stats, seconds) = ours(&entries);
            let counts = format!("{} | {} | {}", stats.code, stats.contract, stats.ghost);
            println!("| {name} | {} | {counts} | {seconds:.2} |", entries.len());
        }
    }

    pub fn suite(&self, parts: &Parts) {
        self.build();
        head(&["Without the cache", "Items", "CPU s", "Slowest item", "Its CPU s", "Peak MB"]);
        for (name, entries) in [("the suite", parts.suite()), ("all examples", Vec::new())] {
            let Run { solved, usage } = self.examples(&entries, &["--no-cache", "--jobs", "2"]);
            let (slowest, most) = solved.iter().max_by(|a, b| a.1.total_cmp(b.1)).unwrap();
            let Usage { cpu, megabytes, .. } = usage;
            let items = solved.len();
            println!("| {name} | {items} | {cpu:.1} | `{slowest}` | {most:.2} | {megabytes:.0} |");
        }
    }

    pub fn jobs(&self, parts: &Parts) {
        self.build();
        head(&["The suite", "Wall s", "CPU s"]);
        for jobs in ["1", "2"] {
            let usage = self.examples(&parts.suite(), &["--no-cache", "--jobs", jobs]).usage;
            println!("| `--jobs {jobs}` | {:.1} | {:.1} |", usage.wall, usage.cpu);
        }
    }

    pub fn cache(&self, parts: &Parts) {
        let suite = parts.suite();
        remove(&self.scratch.join("target"));
        remove(&self.scratch.join("proofs"));
        let unbuilt = self.examples(&suite, &[]).usage;
        remove(&self.scratch.join("proofs"));
        let built = self.examples(&suite, &[]).usage;
        let mut unchanged = [(); 3].map(|()| self.examples(&suite, &[]).usage);
        unchanged.sort_by(|a, b| a.cpu.total_cmp(&b.cpu));
        let unchanged = &unchanged[1];
        head(&["The suite", "Wall s", "CPU s", "Unchanged ÷ this, wall", "CPU"]);
        let runs = [("nothing built", &unbuilt), ("built, empty cache", &built)];
        for (name, Usage { wall, cpu, .. }) in runs.into_iter().chain([("unchanged", unchanged)]) {
            let shares = format!("{:.3} | {:.3}", unchanged.wall / wall, unchanged.cpu / cpu);
            println!("| {name} | {wall:.2} | {cpu:.2} | {shares} |");
        }
    }

    pub fn edit(&self) {
        let root = self.scratch.join("small");
        remove(&self.scratch.join("proofs"));
        fs::create_dir_all(root.join("src")).unwrap();
        let runtime = Value::from(workspace().join("ids-runtime").to_str().unwrap());
        let manifest = format!(
            "[workspace]\n[package]\nname = \"small\"\nedition = \"2024\"\n\
             [dependencies]\nids-runtime = {{ path = {runtime} }}\n"
        );
        fs::write(root.join("Cargo.toml"), manifest).unwrap();
        fs::copy(workspace().join("Cargo.lock"), root.join("Cargo.lock")).unwrap();
        let text = fs::read_to_string(workspace().join("tests/acceptance/sorted_list.rs")).unwrap();
        let (place, mut edits) = ("(*x).next = insert_from(", 0);
        let mut edit = || {
            edits += 1;
            let edited =
                text.replace(place, &format!("assert!(key > (*x).key || key == {edits}); {place}"));
            fs::write(root.join("src/lib.rs"), edited).unwrap();
            self.run(&root, &[])
        };
        edit();
        let mut cpus = Vec::new();
        let wall = median(|| {
            let Run { solved, usage } = edit();
            assert!(solved.contains_key("insert_from"), "the edit is solved anew");
            cpus.push(usage.cpu);
            usage.wall
        });
        let cpu = median(|| cpus.pop().unwrap());
        head(&["Median of three, with cargo's build", "Wall s", "CPU s"]);
        println!("| `insert_from` of a sorted list | {wall:.2} | {cpu:.2} |");
    }

    /// Leaves cargo nothing to build in the next run.
    fn build(&self) {
        self.examples(&[], &["--exact", "linked_list::find"]);
    }

    /// Verifies these items of the examples, or all if there are none.
    fn examples(&self, entries: &[&Entry], flags: &[&str]) -> Run {
        let names: Vec<_> =
            entries.iter().map(|each| format!("ids_examples::{}", each.name)).collect();
        let mut args = [&["-p", "ids-examples", "--locked"], flags].concat();
        args.extend((!names.is_empty()).then_some("--exact"));
        args.extend(names.iter().map(String::as_str));
        self.run(workspace(), &args)
    }

    fn run(&self, folder: &Path, args: &[&str]) -> Run {
        let mut command = Command::new(&self.binary);
        command.current_dir(folder).env("CARGO_TARGET_DIR", self.scratch.join("target"));
        command.args(["--quiet", "--message-format", "json", "--cache-dir"]);
        let (output, usage) = measure::run(command.arg(self.scratch.join("proofs")).args(args));
        let mut solved = BTreeMap::new();
        for line in output.lines() {
            let event: Value = serde_json::from_str(line).expect("each line is JSON");
            if event["reason"] == "ids-result" && event["cached"] == false {
                let (_, name) = event["item"].as_str().unwrap().split_once("::").unwrap();
                *solved.entry(name.to_owned()).or_default() +=
                    event["cpu_seconds"].as_f64().unwrap();
            }
        }
        Run { solved, usage }
    }
}

fn workspace() -> &'static Path {
    Path::new(env!("CARGO_MANIFEST_DIR")).parent().unwrap()
}

fn remove(folder: &Path) {
    if folder.exists() {
        fs::remove_dir_all(folder).unwrap();
    }
}
