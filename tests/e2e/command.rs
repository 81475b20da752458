//! The flags, the exit codes and the closing list.

use std::fs;
use std::process::Command;

use serde_json::{Value, json};

use crate::acceptance::program;
use crate::harness::{Outcome, PRELUDE, Scratch, bad, good, text};

fn mixed(name: &str) -> Scratch {
    let functions = [good("push_front", 1), good("push_back", 2), bad("pop"), good("push", 2)];
    Scratch::library(name, &format!("{PRELUDE}{}", functions.concat()))
}

#[test]
fn filters_and_shards_select_and_a_miss_suggests_names() {
    let scratch = mixed("select");
    assert_eq!(
        scratch.verify(&["push_"]).expect(0).items(),
        ["select::push_front", "select::push_back"]
    );
    assert_eq!(scratch.verify(&["--exact", "push"]).expect(0).items(), ["select::push"]);
    assert_eq!(
        scratch.verify(&["--shard", "1/2"]).expect(1).items(),
        ["select::push_front", "select::pop"]
    );
    assert_eq!(
        scratch.verify(&["--shard", "2/2"]).expect(0).items(),
        ["select::push_back", "select::push"]
    );
    assert_eq!(
        scratch.run(&["--list", "pop", "back"]).expect(0).stdout,
        "select::push_back\nselect::pop\n"
    );
    let stderr = scratch.verify(&["pop", "psuh_back"]).expect(2).stderr;
    assert!(stderr.contains("did you mean `select::push_back`"), "{stderr}");
    scratch.verify(&["--shard", "5/5"]).expect(2);
}

#[test]
fn wrong_usage_and_an_empty_selection_exit_with_2() {
    let scratch = Scratch::library("usage", "pub fn plain() {}");
    assert!(scratch.verify(&[]).expect(2).stderr.contains("nothing to verify"));
    for [flag, value] in [
        ["--shard", "0/2"],
        ["--shard", "3/2"],
        ["--jobs", "0"],
        ["--limit", "0"],
        ["--explain", "E0308"],
        ["--report", "src/lib.rs"],
        ["--manifest-path", "nowhere/Cargo.toml"],
        ["--target", "no-such-target"],
    ] {
        // A line about waiting for another test's build may come first.
        let outcome = scratch.run(&[flag, value]).expect(2);
        let is_cause = |line: &str| line.starts_with("error") && line.contains(value);
        assert!(outcome.stderr.lines().any(is_cause), "{flag} {value}: {outcome}");
    }
}

#[test]
fn the_output_is_the_same_for_any_number_of_jobs() {
    let scratch = mixed("jobs");
    let [one, many] = ["1", "4"].map(|jobs| {
        let _ = fs::remove_dir_all(scratch.cache());
        let mut events = scratch.verify(&["--jobs", jobs]).expect(1).events();
        for event in &mut events {
            event.as_object_mut().unwrap().retain(|key, _| !key.ends_with("seconds"));
        }
        events
    });
    assert_eq!(one, many);
}

#[test]
fn a_spent_limit_is_undecided_and_is_not_remembered() {
    let scratch = Scratch::library("limit", &program("sorted_list.rs"));
    for _ in 0..2 {
        let outcome = scratch.verify(&["--limit", "1", "insert_from"]).expect(3);
        assert_eq!(outcome.status("insert_from"), "undecided");
    }
}

#[test]
fn colour_follows_the_flag_then_cargos_setting() {
    let scratch = mixed("colour");
    let has_colour = |args: &[&str], setting: &str| {
        let output = scratch
            .command(args)
            .env("CARGO_TERM_COLOR", setting)
            .env_remove("CLICOLOR_FORCE")
            .output();
        let outcome = Outcome::from(output.unwrap()).expect(1);
        [outcome.stdout, outcome.stderr].map(|text| text.contains('\x1b'))
    };
    assert_eq!(has_colour(&[], "auto"), [false; 2]);
    assert_eq!(has_colour(&[], "always"), [true; 2]);
    assert_eq!(has_colour(&["--color", "never"], "always"), [false; 2]);
}

#[test]
fn the_closing_list_names_what_the_selected_proofs_rest_on() {
    let source = "
        #[fwyb(trusted)] #[ensures(result < 9)] fn oracle() -> u8 { 1 }
        #[fwyb] pub fn believer() -> u8 { oracle() + 1 }
        #[fwyb] pub fn hopeful(n: u8) -> u8 { assume!(n < 9); n + 1 }
        #[fwyb] #[requires(n > 0)] pub fn demanding(n: u8) -> u8 { n - 1 }";
    let scratch = Scratch::library("bases", &format!("{PRELUDE}{source}"));
    let stdout = scratch.run(&[]).expect(0).stdout;
    let (_, list) = stdout.split_once("The proofs rest on:").unwrap();
    for expected in [
        "trusted functions:\n    bases::oracle",
        "bases::hopeful (src/lib.rs:5): n < 9",
        "bases::demanding",
    ] {
        assert!(list.contains(expected), "{list}");
    }
    assert_eq!(scratch.verify(&["--deny-trusted"]).expect(1).errors().len(), 2);
    let filtered = scratch.verify(&["--deny-trusted", "believer"]).expect(1);
    assert_eq!(filtered.errors()[0]["message"], "`bases::oracle` is trusted");
    scratch.verify(&["--deny-trusted", "demanding"]).expect(0);
}

#[test]
fn stats_impact_sets_and_queries_describe_the_sorted_list() {
    let scratch = Scratch::library("tables", &program("sorted_list.rs"));
    let outcome =
        scratch.verify(&["--stats", "--impact", "--emit", "smt2", "--emit-dir", "out"]).expect(0);

    let stats = outcome.with_reason("ids-stats");
    let counts = |item: &str| {
        let row = stats.iter().find(|row| row["item"] == item).unwrap();
        json!([row["functions"], row["contract"], row["ghost"]])
    };
    assert_eq!(counts("tables::insert_from"), json!([1, 7, 2]));
    assert_eq!(counts("tables"), json!([7, 18, 7]));
    assert_eq!(counts(""), counts("tables"));

    let impact = outcome.with_reason("ids-impact");
    let nodes =
        |field: &str| impact.iter().find(|row| row["field"] == field).unwrap()["nodes"].clone();
    assert_eq!(nodes("key"), json!(["self", "self.prev"]));
    assert_eq!(nodes("len"), json!(["self", "self.prev"]));

    let result = |each: &Value| each["item"] == "tables::insert_from";
    let result = outcome.with_reason("ids-result").into_iter().find(result).unwrap();
    assert!(
        result["work"].as_u64() > Some(0) && result["cpu_seconds"].as_f64() > Some(0.0),
        "{result}"
    );
    let script = fs::read_to_string(scratch.root.join("out/tables.insert_from.smt2")).unwrap();
    assert_eq!(result["queries"], script.matches("(check-sat").count());
}

#[test]
fn applying_the_suggestions_mends_a_forgotten_fix_and_a_forgotten_modifies() {
    let source = "
#[intrinsic]
struct Node {
\tkey: i64,
\tnext: *mut Node,
\t#[ghost(= 2 * self.key)]
\tdouble: Int,
}

#[fwyb]
#[requires(x != nil)]
#[modifies(set![x])]
unsafe fn without_fix(x: *mut Node) {
\tfix!(nil); // A function without any `fix!` would get them inferred.
\tunsafe {
\t\t(*x).key = 1; // Größe
\t}
}

#[fwyb]
#[requires(x != nil && x.next != nil && x.next != x && live(x.next))]
#[modifies(set![x.next])]
unsafe fn with_a_name_that_has_ended(x: *mut Node) {
\tfix!(nil);
\tunsafe {
\t\t{
\t\t\tlet ended = (*x).next;
\t\t\tassert!(!ended.is_null());
\t\t}
\t\t(*(*x).next).key = 1;
\t}
}

#[fwyb]
#[requires(x != nil)]
unsafe fn without_modifies(x: *mut Node) {
\tunsafe { (*x).next = x };
}
";
    let mut source = format!("\u{feff}{PRELUDE}{source}").replace('\n', "\r\n");
    let scratch = Scratch::library("suggestions", &source);
    let errors = scratch.verify(&[]).expect(1).errors();
    let children = errors.iter().flat_map(|error| error["children"].as_array().unwrap());
    let edits: Vec<_> = children.flat_map(|child| child["spans"].as_array().unwrap()).collect();
    assert_eq!(edits.len(), 3, "{errors:#?}");
    for edit in edits.into_iter().rev() {
        assert_eq!(edit["suggestion_applicability"], "MachineApplicable");
        let offset = |end: &str| edit[end].as_u64().unwrap() as usize;
        source.replace_range(
            offset("byte_start")..offset("byte_end"),
            &text(&edit["suggested_replacement"]),
        );
    }
    scratch.write("src/lib.rs", &source);
    scratch.verify(&[]).expect(0);
}

#[test]
fn cargo_finds_the_subcommand() {
    let scratch = mixed("subcommand");
    let path = std::env::var_os("PATH").unwrap();
    let own = crate::harness::VERIFIER.parent().unwrap().to_owned();
    // Cargo looks in its own folder first, unless that is on the path.
    let home = std::env::var_os("CARGO_HOME").map(|home| std::path::Path::new(&home).join("bin"));
    let folders = [own].into_iter().chain(std::env::split_paths(&path)).chain(home);
    let mut cargo = Command::new(env!("CARGO"));
    scratch.prepare(cargo.args(["ids-verify", "-q", "--message-format", "short"]));
    let outcome =
        Outcome::from(cargo.env("PATH", std::env::join_paths(folders).unwrap()).output().unwrap())
            .expect(1);
    assert!(outcome.stderr.contains("src/lib.rs:14:5: error[IDS09]"), "{outcome}");
    assert!(outcome.stdout.contains("result: FAILED. 3 verified, 1 failed"), "{outcome}");
}
