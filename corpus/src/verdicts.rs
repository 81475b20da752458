//! Verifies an annotated copy, and compares what the verifier says with what is expected.

use std::collections::{BTreeMap, BTreeSet};
use std::mem;
use std::path::Path;
use std::process::Command;

use anyhow::{Context, Result, bail};
use serde_json::Value;

use crate::entry::Expected;

/// At most one function in so many may be trusted.
const TRUSTED_ONE_IN: usize = 20;

/// Counts of functions, but for the last three.
#[derive(Default)]
pub struct Verdicts {
    /// Also those that are `inline`, which are proved where they are called.
    pub verified: usize,
    pub trusted: usize,
    pub faults: usize,
    /// They need a proof, and have none.
    pub open: usize,
    pub warned: usize,
    pub cpu_seconds: f64,
    pub slowest_seconds: f64,
    /// What is not as `crate.toml` expects.
    pub surprises: Vec<String>,
}

/// The items with a proof, and those for each table of `crate.toml` with what the verifier said.
#[derive(Default)]
struct Found {
    verified: Vec<String>,
    trusted: BTreeMap<String, String>,
    faults: BTreeMap<String, String>,
    open: BTreeMap<String, String>,
    warnings: BTreeMap<String, String>,
}

impl Verdicts {
    pub fn of(verifier: &Path, copy: &Path, expected: &Expected) -> Result<Verdicts> {
        let mut command = Command::new(verifier);
        command.args(["--lib", "--no-cache", "--stats", "--message-format", "json"]);
        command.args(expected.features.iter().flat_map(|it| ["--features", it]));
        command.args(expected.no_default_features.then_some("--no-default-features"));
        command.args(expected.limit.map(|it| format!("--limit={it}")));
        let ran = command.current_dir(copy).env_remove("CARGO_TARGET_DIR").output();
        let ran = ran.with_context(|| format!("cannot run {}", verifier.display()))?;
        let lines = String::from_utf8_lossy(&ran.stdout).into_owned();
        let events: Vec<Value> =
            lines.lines().map(serde_json::from_str).collect::<Result<_, _>>()?;
        if !events.iter().any(|event| event["reason"] == "ids-result") {
            let errors =
                String::from_iter(events.iter().map(|it| text(&it["message"]["rendered"])));
            bail!("there is no verdict:\n{errors}{}", String::from_utf8_lossy(&ran.stderr));
        }
        Ok(Verdicts::judge(&events, expected))
    }

    pub fn functions(&self) -> usize {
        self.verified + self.trusted + self.faults + self.open
    }

    fn judge(events: &[Value], expected: &Expected) -> Verdicts {
        let (mut verdicts, mut found) = (Verdicts::default(), Found::default());
        let types = BTreeSet::from_iter(events.iter().filter(|it| it["scope"] == "type").map(item));
        // An item's errors come just before its result.
        let mut errors: Vec<String> = Vec::new();
        for event in events {
            match text(&event["reason"]) {
                "compiler-message" if event["message"]["level"] == "error" => {
                    errors.push(text(&event["message"]["message"]).to_owned());
                }
                "ids-result" => {
                    let (name, status) = (item(event), text(&event["status"]));
                    let seconds = event["cpu_seconds"].as_f64().unwrap_or_default();
                    verdicts.slowest_seconds = verdicts.slowest_seconds.max(seconds);
                    let table = match status {
                        "verified" | "inline" => {
                            found.verified.push(name);
                            continue;
                        }
                        "trusted" => &mut found.trusted,
                        "failed" if expected.faults.contains_key(&name) => &mut found.faults,
                        _ => &mut found.open,
                    };
                    table.insert(name, format!("{status}. {}", mem::take(&mut errors).join(". ")));
                }
                "ids-summary" => verdicts.read_summary(event, &mut found),
                _ => {}
            }
        }
        verdicts.surprises.extend(errors);
        verdicts.trusted = verdicts.compare("trusted", &found.trusted, &expected.trusted);
        verdicts.faults = verdicts.compare("faults", &found.faults, &expected.faults);
        verdicts.compare("open", &found.open, &expected.open);
        // The closing list can leave a type open, or a function that has a proof.
        let is_function = |name: &&String| !types.contains(*name);
        let is_closed = |name: &&String| !found.open.contains_key(*name);
        verdicts.open = found.open.keys().filter(is_function).count();
        verdicts.verified = found.verified.iter().filter(is_function).filter(is_closed).count();
        verdicts.warned = verdicts.compare("warnings", &found.warnings, &expected.warnings);
        if verdicts.trusted * TRUSTED_ONE_IN > verdicts.functions() {
            verdicts.surprises.push(format!("over one function in {TRUSTED_ONE_IN} is trusted"));
        }
        verdicts
    }

    fn read_summary(&mut self, summary: &Value, found: &mut Found) {
        self.cpu_seconds = summary["cpu_seconds"].as_f64().unwrap_or_default();
        for premise in summary["rests_on"].as_array().into_iter().flatten() {
            let kind = text(&premise["kind"]);
            let detail = format!("{kind}: {}", text(&premise["detail"]));
            match kind {
                "unannotated-call" | "unread" | "trusted" => {}
                "unwinding" | "leak" => _ = found.warnings.insert(item(premise), detail),
                "assumption" => self.surprises.push(format!("{} has an `assume!`", item(premise))),
                _ => _ = found.open.entry(item(premise)).or_insert(detail),
            }
        }
    }

    /// Notes each item that is in only one of the two tables, and says how many were found.
    fn compare(
        &mut self,
        table: &str,
        found: &BTreeMap<String, String>,
        expected: &BTreeMap<String, String>,
    ) -> usize {
        for (name, said) in found.iter().filter(|(name, _)| !expected.contains_key(*name)) {
            self.surprises.push(format!("[{table}] lacks {name}: {said}"));
        }
        for name in expected.keys().filter(|name| !found.contains_key(*name)) {
            self.surprises.push(format!("[{table}] should not have {name}"));
        }
        found.len()
    }
}

/// The path of an event's item, without its crate.
fn item(event: &Value) -> String {
    let path = text(&event["item"]);
    path.split_once("::").map_or(path, |(_, rest)| rest).to_owned()
}

fn text(value: &Value) -> &str {
    value.as_str().unwrap_or_default()
}

#[cfg(test)]
mod tests {
    use serde_json::json;

    use super::Verdicts;

    #[test]
    fn whatever_is_not_expected_is_a_surprise() {
        let result = |item, status| json!({"reason": "ids-result", "item": item, "status": status});
        let error = |text| json!({"reason": "compiler-message", "message": {"level": "error", "message": text}});
        let events = [
            result("c::S", "verified"),
            result("c::good", "verified"),
            error("a null pointer"),
            result("c::faulty", "failed"),
            result("c::refused", "unsupported"),
            error("a tracked field is written"),
            json!({"reason": "ids-stats", "scope": "type", "item": "c::S"}),
            json!({"reason": "ids-summary", "rests_on": [
                {"kind": "door", "item": "c::raw", "detail": "unsafe"},
                {"kind": "leak", "item": "c::good", "detail": "a node"},
            ]}),
        ];
        let expected = "version = '1'\nfaults = { faulty = 'f.rs', refused = 'f.rs' }\nopen = { raw = 'Why.' }";
        let verdicts = Verdicts::judge(&events, &toml::from_str(expected).unwrap());
        assert_eq!((verdicts.verified, verdicts.faults, verdicts.open), (1, 1, 2));
        assert_eq!(
            verdicts.surprises,
            [
                "a tracked field is written",
                "[faults] should not have refused",
                "[open] lacks refused: unsupported. ",
                "[warnings] lacks good: leak: a node",
            ]
        );
    }

    #[test]
    fn a_door_counts_a_function_once_and_a_type_never() {
        let verified = |item| json!({"reason": "ids-result", "item": item, "status": "verified"});
        let door = |item| json!({"kind": "door", "item": item, "detail": "code under `cfg`"});
        let events = [
            verified("c::S"),
            verified("c::f"),
            json!({"reason": "ids-stats", "scope": "type", "item": "c::S"}),
            json!({"reason": "ids-summary", "rests_on": [door("c::S"), door("c::f")]}),
        ];
        let expected = "version = '1'\nopen = { S = 'Why.', f = 'Why.' }";
        let verdicts = Verdicts::judge(&events, &toml::from_str(expected).unwrap());
        assert_eq!((verdicts.functions(), verdicts.open), (1, 1));
        assert!(verdicts.surprises.is_empty());
    }
}
