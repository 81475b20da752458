//! What a run prints or writes on request: `--list`, `--stats`, `--impact`, `--inferred`, `--emit`
//! and `--report`.

use std::collections::HashMap;

use ids_syntax::ast::Role;
use indexmap::IndexSet;

use super::Stop;
use super::args::Args;
use super::run::Run;
use super::workers::Solved;
use crate::collect::Project;
use crate::engine::{self, Item, Origin};
use crate::files::write_atomically;
use crate::report::{Diagnostic, ImpactRow, InferredRow, StatsRow, Verdict, count};
use crate::verdict::Problem;

pub fn list(run: &Run, selected: &[&Item]) {
    for item in selected {
        let kind = match item.origin {
            Origin::Function(_) => "function",
            Origin::Type(_) => "type",
        };
        run.reporter.listed(&item.path, kind, &run.files.site(item.loc));
    }
}

pub fn stats(run: &Run, selected: &[&Item], verdicts: &[Verdict]) {
    let row = |(item, verdict): (&&Item, &Verdict)| {
        let (path, work, cpu) = (item.path.clone(), verdict.cost.work, verdict.cost.cpu);
        let row = StatsRow { path, work, cpu, ..StatsRow::default() };
        match item.origin {
            Origin::Type(id) => {
                StatsRow { module: run.program.adt(id).scope.module.join("::"), ..row }
            }
            Origin::Function(id) => {
                let engine::Stats { code, contract, ghost } = engine::stats(run.program, id);
                let module = run.program.function(id).scope.module.join("::");
                StatsRow { module, functions: 1, code, contract, ghost, ..row }
            }
        }
    };
    run.reporter.stats(&selected.iter().zip(verdicts).map(row).collect::<Vec<_>>());
}

/// The lines that `--inferred` prints for an item, in the order of their places.
pub fn inferred(run: &Run, item: &Item, solved: &Solved) -> Vec<InferredRow> {
    let invariants = solved.inferred.iter().chain(&solved.inferred_beside);
    let lines = invariants.map(|it| (it.loc, format!("#[invariant({})]", it.text)));
    let lines = lines.chain(item.fixes.iter().cloned());
    let mut lines: IndexSet<_> = lines.filter(|_| run.args.inferred).collect();
    lines.sort_by_key(|(loc, _)| *loc);
    lines.into_iter().map(|(loc, text)| InferredRow { site: run.files.site(loc), text }).collect()
}

/// Returns whether each selected node type had an answer.
pub fn impact(run: &Run, selected: &[&Item], verdicts: &[Verdict]) -> bool {
    let mut complete = true;
    for (item, verdict) in selected.iter().zip(verdicts) {
        let Origin::Type(id) = item.origin else { continue };
        let adt = run.program.adt(id);
        if adt.role != Role::Node && !adt.in_arena || adt.is_boxed {
            continue;
        }
        match engine::impact_sets(
            run.program,
            &run.collected.sources,
            id,
            &run.args.solver_options(),
        ) {
            Ok(fields) => run.reporter.impact(&ImpactRow { path: item.path.clone(), fields }),
            // The type's verdict has said why.
            Err(_) if !verdict.diagnostics.is_empty() => {}
            Err(refusal) => {
                let diagnostic = Diagnostic::of(Problem::from(refusal), &run.files);
                run.reporter.diagnostic(&diagnostic, &run.collected.crates[item.unit]);
                complete = false;
            }
        }
    }
    complete
}

/// Writes `my_crate.List.push.smt2` and so on. Items of one name are numbered.
pub fn emit(run: &Run, scripts: &[(&str, String)]) -> Result<(), Stop> {
    let folder = run.args.emit_dir.clone().unwrap_or_else(|| run.project.folder.join("smt2"));
    let mut seen: HashMap<String, usize> = HashMap::new();
    for (path, script) in scripts {
        let is_odd = |char: char| !char.is_alphanumeric() && !"._".contains(char);
        let name = path.replace("::", ".").replace(is_odd, "_");
        // Some file systems ignore case.
        let number =
            *seen.entry(name.to_lowercase()).and_modify(|number| *number += 1).or_insert(1);
        let suffix = if number == 1 { String::new() } else { format!("-{number}") };
        let file = folder.join(format!("{name}{suffix}.smt2"));
        write_atomically(&file, script).map_err(Stop::file("write", &file))?;
    }
    run.reporter
        .activity("Wrote", &format!("{} to {}", count(scripts.len(), "file"), folder.display()));
    Ok(())
}

/// Writes the page that `make` gives for a title, if the user asked for one.
pub fn report(
    args: &Args,
    project: &Project,
    make: impl FnOnce(&str) -> String,
) -> Result<(), Stop> {
    let Some(file) = &args.report else { return Ok(()) };
    write_atomically(file, make(&project.title)).map_err(Stop::file("write", file))
}
