//! The tables of `--stats`, `--impact` and `--inferred`.

use std::collections::BTreeMap;
use std::time::Duration;

use serde_json::json;

use super::{Reporter, Site, seconds};

/// The size and cost of a function or type, or the sum for several.
#[derive(Clone, Debug, Default)]
pub struct StatsRow {
    pub module: String,
    pub path: String,
    /// 0 for a type.
    pub functions: usize,
    pub code: usize,
    pub contract: usize,
    pub ghost: usize,
    pub work: u64,
    pub cpu: Duration,
}

/// The impact sets of one node type, by field. `None` stands for no finite set.
pub struct ImpactRow {
    pub path: String,
    pub fields: Vec<(String, Option<Vec<String>>)>,
}

/// A line that was inferred, and the loop or the write that it is for.
pub struct InferredRow {
    pub site: Site,
    pub text: String,
}

impl Reporter {
    pub fn inferred(&self, path: &str, rows: &[InferredRow]) {
        let mut last = None;
        for InferredRow { site, text } in rows {
            let (file, line) = (&site.file.name, site.start.line);
            if self.is_json() {
                self.json(json!({
                    "reason": "ids-inferred", "item": path, "file": file, "line": line, "text": text,
                }));
                continue;
            }
            if last.replace((file, line)) != Some((file, line)) {
                self.out(&format!("{:13}// inferred for {path}, at {file}:{line}", ""));
            }
            self.out(&format!("{:13}{text}", ""));
        }
    }

    pub fn stats(&self, rows: &[StatsRow]) {
        let mut modules: BTreeMap<&str, Vec<&StatsRow>> = BTreeMap::new();
        rows.iter().for_each(|row| modules.entry(&row.module).or_default().push(row));
        let mut lines = Vec::new();
        for (module, members) in modules {
            lines.push(("module", module.to_owned(), sum(module, members.iter().copied())));
            for row in members {
                let name =
                    row.path.strip_prefix(module).unwrap_or(&row.path).trim_start_matches(':');
                let scope = if row.functions == 0 { "type" } else { "function" };
                lines.push((scope, format!("  {name}"), row.clone()));
            }
        }
        lines.push(("total", "total".to_owned(), sum("", rows.iter())));

        let width = lines.iter().map(|(_, name, _)| name.chars().count()).max().unwrap_or(0);
        if !self.is_json() {
            self.out(&format!("\n{:width$}  code  contract  ghost        work   CPU s", ""));
        }
        for (scope, name, StatsRow { path, functions, code, contract, ghost, work, cpu, .. }) in
            lines
        {
            let cpu = seconds(cpu);
            if self.is_json() {
                self.json(json!({
                    "reason": "ids-stats", "scope": scope, "item": path, "functions": functions,
                    "code": code, "contract": contract, "ghost": ghost, "work": work, "cpu_seconds": cpu,
                }));
            } else {
                self.out(&format!(
                    "{name:width$} {code:5} {contract:9} {ghost:6} {work:11} {cpu:7.2}"
                ));
            }
        }
    }

    pub fn impact(&self, ImpactRow { path, fields }: &ImpactRow) {
        if self.is_json() {
            for (field, nodes) in fields {
                self.json(
                    json!({ "reason": "ids-impact", "item": path, "field": field, "nodes": nodes }),
                );
            }
            return;
        }
        self.out(&format!("\nImpact sets of {path}:"));
        let width = fields.iter().map(|(field, _)| field.chars().count()).max().unwrap_or(0);
        for (field, nodes) in fields {
            let set = match nodes {
                Some(nodes) => format!("{{{}}}", nodes.join(", ")),
                None => "no finite set, so each write is checked where it stands".to_owned(),
            };
            self.out(&format!("  {field:width$}  {set}"));
        }
    }
}

fn sum<'a>(path: &str, rows: impl Iterator<Item = &'a StatsRow>) -> StatsRow {
    let mut total = StatsRow { path: path.to_owned(), ..StatsRow::default() };
    for row in rows {
        total.functions += row.functions;
        total.code += row.code;
        total.contract += row.contract;
        total.ghost += row.ghost;
        total.work += row.work;
        total.cpu += row.cpu;
    }
    total
}
