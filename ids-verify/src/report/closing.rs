//! The end of every run: what the proof rests on, and the counts.

use std::collections::{BTreeMap, BTreeSet};
use std::time::Duration;

use serde_json::{Value, json};

use super::Exit;
use super::{BAD, DOUBTFUL, GOOD, Reporter, Site, Verdict, seconds, status_name};
use crate::verdict::{BasisKind, PremiseKind, Status};

/// Something that the run's proofs rest on.
#[derive(Clone, Debug)]
pub struct Basis {
    pub kind: BasisKind,
    pub item: String,
    /// May be empty.
    pub detail: String,
    pub site: Site,
}

#[derive(Default)]
pub struct Summary {
    pub verdicts: Vec<Verdict>,
    pub bases: Vec<Basis>,
    /// How many items the filters and the shard left out.
    pub filtered_out: usize,
    /// How many crates the run has proved the safe API of. That is all selected ones, or none.
    pub proved_crates: usize,
    pub elapsed: Duration,
}

const STATUSES: [Status; 6] = [
    Status::Verified,
    Status::Failed,
    Status::Unsupported,
    Status::Undecided,
    Status::Trusted,
    Status::Inline,
];

impl Reporter {
    pub fn closing(&self, summary: &Summary, exit: Exit) {
        if self.is_json() {
            return self.json(summary.json(exit));
        }
        // A run that reached no verdict has said why.
        if summary.verdicts.is_empty() {
            return;
        }
        let groups = summary.groups();
        self.out(match groups.is_empty() {
            true => "\nThe proofs rest on no trusted function and no assumption.",
            false => "\nThe proofs rest on:",
        });
        for (title, entries) in groups {
            self.out(&format!("  {title}:"));
            entries.iter().for_each(|entry| self.out(&format!("    {entry}")));
        }
        summary.safe_api().into_iter().for_each(|line| self.out(line));
        let kinds =
            summary.verdicts.iter().flat_map(|each| &each.diagnostics).filter_map(|each| each.kind);
        if let Some(kind) = kinds.min() {
            self.out(&format!(
                "For more about an error, try `cargo ids-verify --explain {}`.",
                kind.code()
            ));
        }
        let (style, word) = match exit {
            Exit::Verified => (GOOD, "ok"),
            Exit::Undecided => (DOUBTFUL, "UNDECIDED"),
            _ => (BAD, "FAILED"),
        };
        self.out(&format!("\nresult: {style}{word}{style:#}. {}", summary.counts()));
    }
}

impl Summary {
    /// "7 verified, 1 failed; 5 cached; finished in 0.31s".
    pub(super) fn counts(&self) -> String {
        let join = |counts: &[(usize, &str)]| {
            let shown = counts.iter().filter(|(number, _)| *number > 0);
            shown.map(|(number, name)| format!("{number} {name}")).collect::<Vec<_>>().join(", ")
        };
        let mut parts = vec![
            join(&STATUSES.map(|status| (self.number_of(status), status_name(status)))),
            join(&[(self.cached(), "cached"), (self.filtered_out, "filtered out")]),
            format!("finished in {:.2}s", self.elapsed.as_secs_f64()),
        ];
        parts.retain(|part| !part.is_empty());
        parts.join("; ")
    }

    /// The line that says that the safe API is proved, if it is.
    pub(super) fn safe_api(&self) -> Option<&'static str> {
        match self.proved_crates {
            0 => None,
            1 => Some("The crate's safe API is proved."),
            _ => Some("Each selected crate's safe API is proved."),
        }
    }

    /// The closing list: titles, each with its lines.
    pub(super) fn groups(&self) -> Vec<(&'static str, Vec<String>)> {
        let mut kinds: BTreeMap<BasisKind, BTreeMap<String, BTreeSet<String>>> = BTreeMap::new();
        for Basis { kind, item, detail, site } in &self.bases {
            let (head, entry) = match kind {
                BasisKind::Premise(PremiseKind::Assumption) => {
                    (format!("{item} ({})", site.file_and_line()), detail.clone())
                }
                _ if !detail.is_empty() => (item.clone(), detail.clone()),
                // Entries that are only a name are joined on one line.
                _ => match item.rsplit_once("::") {
                    Some((parent, name)) => (format!("{parent}::"), name.to_owned()),
                    None => (item.clone(), String::new()),
                },
            };
            kinds.entry(*kind).or_default().entry(head).or_default().insert(entry);
        }
        let line = |(head, entries): (String, BTreeSet<String>)| {
            let entries = Vec::from_iter(entries);
            match entries.as_slice() {
                [one] if head.ends_with("::") || one.is_empty() => format!("{head}{one}"),
                _ if head.ends_with("::") => format!("{head}{{{}}}", entries.join(", ")),
                _ => format!("{head}: {}", entries.join("; ")),
            }
        };
        kinds
            .into_iter()
            .map(|(kind, heads)| (kind.info().title, heads.into_iter().map(line).collect()))
            .collect()
    }

    fn json(&self, exit: Exit) -> Value {
        let mut summary = json!({
            "reason": "ids-summary",
            "success": exit == Exit::Verified,
            "exit_code": exit as u8,
        });
        for status in STATUSES {
            summary[status_name(status)] = self.number_of(status).into();
        }
        let costs = || self.verdicts.iter().map(|verdict| verdict.cost);
        let basis = |Basis { kind, item, detail, site }: &Basis| {
            let (file, line) = (&site.file.name, site.start.line);
            json!({ "kind": kind.info().name, "item": item, "detail": detail, "file": file, "line": line })
        };
        summary["cached"] = self.cached().into();
        summary["filtered_out"] = self.filtered_out.into();
        summary["seconds"] = seconds(self.elapsed).into();
        summary["cpu_seconds"] = seconds(costs().map(|cost| cost.cpu).sum()).into();
        summary["work"] = costs().map(|cost| cost.work).sum::<u64>().into();
        summary["safe_api_proved"] = self.safe_api().is_some().into();
        summary["rests_on"] = self.bases.iter().map(basis).collect();
        summary
    }

    fn number_of(&self, status: Status) -> usize {
        self.verdicts.iter().filter(|verdict| verdict.status == status).count()
    }

    fn cached(&self) -> usize {
        self.verdicts.iter().filter(|verdict| verdict.cost.cached).count()
    }
}
