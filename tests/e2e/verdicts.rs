//! The files of `tests/verdicts`, verified in one run as the modules of one crate.
//!
//! An item's name says what must become of it:
//!
//! | Name | Status |
//! |---|---|
//! | `bad_*`, `Bad*` | `failed` |
//! | `never_*`, `Never*` | `failed` or `unsupported` |
//! | `unsupported_*`, `Unsupported*` | `unsupported` |
//! | any other | `verified`, `inline` or `trusted` |
//!
//! A comment `//~ IDS07` demands an error of that code whose primary span starts on its line. It
//! may name several codes, and end in `"text"` that each of those errors must hold.
//!
//! `IDS_CASES=loops,arena cargo test -p ids-tests --test e2e verdicts` takes only the files whose
//! names contain one of these words.

use std::{env, fs};

use serde_json::Value;

use crate::harness::{Outcome, Scratch, primary_spans, text, workspace};

pub fn each_item_has_the_verdict_that_its_name_demands() {
    let wanted = env::var("IDS_CASES").unwrap_or_default();
    let mut cases = Vec::new();
    for entry in fs::read_dir(workspace().join("tests/verdicts")).unwrap() {
        let path = entry.unwrap().path();
        let name = path.file_stem().unwrap().to_str().unwrap().to_owned();
        if path.extension().is_some_and(|end| end == "rs")
            && wanted.split(',').any(|word| name.contains(word))
        {
            cases.push((name, fs::read_to_string(&path).unwrap()));
        }
    }
    assert!(!cases.is_empty(), "no file matches IDS_CASES");
    cases.sort();

    assert_verdicts("verdicts", &cases, &verify_modules("verdicts", &cases));
}

/// Checks the outcome for a crate with a module for each name and text.
pub fn assert_verdicts(crate_name: &str, cases: &[(String, String)], outcome: &Outcome) {
    let mut faults = wrong_statuses(outcome);
    let (statuses, errors) = (outcome.statuses(), outcome.errors());
    for (name, source) in cases {
        faults.extend(missing_items(crate_name, name, source, &statuses));
        faults.extend(missing_errors(name, source, &errors));
    }
    assert!(faults.is_empty(), "{}\n{} faults", faults.join("\n"), faults.len());
}

/// Verifies a crate with a module for each name and text. It must build.
pub fn verify_modules(crate_name: &str, modules: &[(String, String)]) -> Outcome {
    let root: String = modules.iter().map(|(name, _)| format!("pub mod {name};\n")).collect();
    let scratch = Scratch::library(crate_name, &root);
    for (name, source) in modules {
        scratch.write(&format!("src/{name}.rs"), source);
    }
    let outcome = scratch.verify(&[]);
    assert!([0, 1, 3].contains(&outcome.code), "{outcome}");
    outcome
}

fn allowed(name: &str) -> &'static [&'static str] {
    let starts = |prefixes: [&str; 2]| prefixes.iter().any(|prefix| name.starts_with(prefix));
    if starts(["bad_", "Bad"]) {
        &["failed"]
    } else if starts(["never_", "Never"]) {
        &["failed", "unsupported"]
    } else if starts(["unsupported_", "Unsupported"]) {
        &["unsupported"]
    } else {
        &["verified", "inline", "trusted"]
    }
}

/// An item's diagnostics come just before its result.
fn wrong_statuses(outcome: &Outcome) -> Vec<String> {
    let (mut faults, mut rendered) = (Vec::new(), String::new());
    for event in outcome.events() {
        if event["reason"] == "compiler-message" {
            rendered += &text(&event["message"]["rendered"]);
        } else if event["reason"] == "ids-result" {
            let (item, status) = (text(&event["item"]), text(&event["status"]));
            let allowed = allowed(item.rsplit("::").next().unwrap());
            if !allowed.contains(&status.as_str()) {
                faults
                    .push(format!("{item} is {status}, not {}\n{rendered}", allowed.join(" or ")));
            }
            rendered.clear();
        }
    }
    faults
}

/// A function that is to be rejected must not pass by having no result at all.
fn missing_items(
    crate_name: &str,
    module: &str,
    source: &str,
    statuses: &[(String, String)],
) -> Vec<String> {
    let prefix = format!("{crate_name}::{module}::");
    let items: Vec<&str> =
        statuses.iter().filter_map(|(item, _)| item.strip_prefix(&prefix)).collect();
    if items.is_empty() {
        return vec![format!("{module}.rs has no item")];
    }
    let code = source.lines().map(|line| line.split("//").next().unwrap());
    let names = code.flat_map(|line| line.split("fn ").skip(1));
    let names = names.filter_map(|rest| rest.split(['(', '<']).next());
    let missing = names.filter(|name| !allowed(name).contains(&"verified"));
    let missing =
        missing.filter(|name| !items.iter().any(|item| item.rsplit("::").next() == Some(name)));
    missing.map(|name| format!("{prefix}{name} has no result")).collect()
}

fn missing_errors(module: &str, source: &str, errors: &[Value]) -> Vec<String> {
    let file = format!("src/{module}.rs");
    let mut faults = Vec::new();
    for (number, line) in (1..).zip(source.lines()) {
        let Some((_, demand)) = line.split_once("//~") else { continue };
        let (codes, words) = demand.split_once('"').unwrap_or((demand, ""));
        let words = words.trim_end().trim_end_matches('"');
        assert!(!codes.trim().is_empty(), "{module}.rs:{number}: `//~` names no code");
        let is_here = |span: &Value| {
            text(&span["file_name"]).replace('\\', "/") == file && span["line_start"] == number
        };
        let here: Vec<&Value> =
            errors.iter().filter(|error| primary_spans(error).any(is_here)).collect();
        for code in codes.split([' ', ',']).filter(|code| !code.is_empty()) {
            if !here.iter().any(|error| error["code"]["code"] == code && says(error, words)) {
                let found: String = here.iter().map(|error| text(&error["rendered"])).collect();
                faults.push(format!("{module}.rs:{number}: no error {code} {words}\n{found}"));
            }
        }
    }
    faults
}

/// The rendered text would not do: it quotes the comment that holds the words.
fn says(error: &Value, words: &str) -> bool {
    let children = error["children"].as_array().unwrap().iter().map(|child| &child["message"]);
    let labels = error["spans"].as_array().unwrap().iter().map(|span| &span["label"]);
    let mut texts = children.chain(labels).chain([&error["message"]]).filter_map(Value::as_str);
    texts.any(|text| text.contains(words))
}
