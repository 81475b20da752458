//! One run, from the register pass to the closing line.

use std::fs::File;
use std::thread;
use std::time::Instant;

use super::args::Args;
use super::bases::Entry;
use super::deny::Policy;
use super::workers::{Answers, Queue, Solved};
use super::{Exit, Stop, bases, confirmation, extras, mending, select};
use crate::cache::Cache;
use crate::collect::{self, Collected, Project};
use crate::confirm::Confirmed;
use crate::engine::{self, ClosingList, Coverage, Crates, Item, Origin, Trials};
use crate::ir::Procedure;
use crate::report::{Diagnostic, Files, Reporter, Summary, Verdict, html};
use crate::solve;
use crate::types::{self, Program};
use crate::verdict::{Kind, Problem};

/// What the steps of a run share.
pub struct Run<'a> {
    pub args: &'a Args,
    pub project: &'a Project,
    pub policy: &'a Policy,
    pub reporter: &'a Reporter,
    pub collected: &'a Collected,
    pub files: Files<'a>,
    pub program: &'a Program,
    /// The items of the selected targets, before filters.
    pub items: &'a [Item],
}

/// What verifying the selected items gives.
struct Done {
    verdicts: Vec<Verdict>,
    list: ClosingList,
    /// The same list, as it is shown.
    entries: Vec<Entry>,
    exit: Exit,
}

/// How often a run starts over because a file was saved during it.
const RESTARTS: usize = 3;

pub fn run(
    args: &Args,
    project: &Project,
    reporter: &Reporter,
    started: Instant,
) -> Result<Exit, Stop> {
    let mut result = attempt(args, project, reporter, started);
    for _ in 0..RESTARTS {
        if matches!(result, Err(Stop::Changed)) {
            reporter.end_progress();
            result = attempt(args, project, reporter, started);
        }
    }
    if let Err(Stop::DoesNotBuild(failure)) = &result {
        extras::report(args, project, |title| html::unbuilt(title, failure))?;
    }
    result
}

fn attempt(
    args: &Args,
    project: &Project,
    reporter: &Reporter,
    started: Instant,
) -> Result<Exit, Stop> {
    let policy = &Policy::new(args, project)?;
    let lock =
        project.lock(|| reporter.activity("Blocking", "waiting for another run of ids-verify"))?;
    let collected = &collect::register(project, reporter.output_style())?;
    let program = &types::analyse(&collected.sources);
    let cache = &open_cache(args, project);
    let jobs = args.jobs.or(thread::available_parallelism().ok()).map_or(1, usize::from);
    let check = |procedures: &[&Procedure]| mending::check(procedures, cache, jobs);
    let items = &engine::prepare_with(program, &collected.sources, &check);
    let run = Run {
        args,
        project,
        policy,
        reporter,
        collected,
        files: Files::new(collected),
        program,
        items,
    };

    let names: Vec<&str> = items.iter().map(|item| item.path.as_str()).collect();
    let selected: Vec<&Item> =
        select::select(&names, args)?.into_iter().map(|index| &items[index]).collect();
    let mut summary = Summary { filtered_out: items.len() - selected.len(), ..Summary::default() };
    let (mut list, mut entries, mut exit) = (None, Vec::new(), Exit::Verified);
    if args.list {
        extras::list(&run, &selected);
    } else {
        let done = run.verify(&selected, (cache, jobs), lock)?;
        (summary.verdicts, list, entries, exit) =
            (done.verdicts, Some(done.list), done.entries, done.exit);
        if args.impact && !extras::impact(&run, &selected, &summary.verdicts) {
            exit = exit.or_worse(Exit::Failed);
        }
        if args.stats {
            extras::stats(&run, &selected, &summary.verdicts);
        }
    }

    // The errors that no verdict has shown.
    let mut denials = Vec::new();
    for Entry { basis, unit, error, fails } in entries {
        if let Some(denial) = error.filter(|_| fails.is_none()) {
            reporter.diagnostic(&denial, &collected.crates[unit]);
            denials.push(denial);
            exit = exit.or_worse(Exit::Failed);
        }
        summary.bases.push(basis);
    }
    let coverage = Coverage {
        is_whole: args.filters.is_empty() && args.shard.is_none(),
        has_errors: exit != Exit::Verified,
    };
    summary.proved_crates = list.map_or(0, |list| list.proved_crates(coverage));
    summary.elapsed = started.elapsed();
    extras::report(args, project, |title| html::page(title, &summary, &denials))?;
    reporter.closing(&summary, exit);
    Ok(exit)
}

fn open_cache(args: &Args, project: &Project) -> Cache {
    let options = args.solver_options();
    let folder = args.cache_dir.clone().unwrap_or_else(|| project.folder.join("proofs"));
    let mut cache = Cache::new(&folder, &project.target, &options);
    cache.is_read = !args.no_cache && !options.emit_smt2;
    cache
}

impl Run<'_> {
    /// The workers solve while rustc confirms, but nothing is said before it has.
    fn verify(
        &self,
        selected: &[&Item],
        (cache, jobs): (&Cache, usize),
        lock: File,
    ) -> Result<Done, Stop> {
        let queue = Queue {
            items: selected,
            cache,
            options: self.args.solver_options(),
            progress: self.reporter.start_progress(selected.len()),
            next: Default::default(),
            proved: Default::default(),
        };
        thread::scope(|scope| {
            let answers = queue.start(scope, jobs)?;
            let confirmed = confirmation::obtain(self).inspect_err(|stop| {
                // An interrupted solver stays so, and a change starts the run over.
                if !matches!(stop, Stop::Changed) {
                    solve::interrupt();
                }
            })?;
            drop(lock);
            let Collected { sources, plain, macro_crates, .. } = self.collected;
            let crates = Crates { sources, plain, macro_crates };
            let mut list =
                ClosingList::gather(self.program, crates, self.items, selected, &confirmed);
            let mut entries = bases::entries(self, &list);
            let (verdicts, exit) =
                self.announce(&queue, &confirmed, (&mut list, &mut entries), answers)?;
            entries.sort_by_key(|entry| entry.basis.kind);
            Ok(Done { verdicts, list, entries, exit })
        })
    }

    /// Gives the verdicts in source order, whichever worker is done first.
    fn announce(
        &self,
        queue: &Queue,
        confirmed: &Confirmed,
        (list, entries): (&mut ClosingList, &mut Vec<Entry>),
        mut answers: Answers,
    ) -> Result<(Vec<Verdict>, Exit), Stop> {
        let (mut verdicts, mut scripts, mut exit) = (Vec::new(), Vec::new(), Exit::Verified);
        let trials = Trials {
            sources: &self.collected.sources,
            check: &|procedures| mending::check(procedures, queue.cache, 1),
            solve: &|procedure| queue.solve(procedure).problems,
            tokens_read: Default::default(),
        };
        for (index, item) in queue.items.iter().enumerate() {
            let mut solved = answers.take(index).unwrap_or_else(|| {
                exit = Exit::Fault;
                let problem =
                    Problem::new(Kind::Undecided, item.loc, "the verifier panicked on this item");
                Solved { problems: vec![problem], ..Solved::default() }
            });
            if let Origin::Function(function) = item.origin {
                trials.sift(function, &mut solved.problems);
            }
            if let Some(entry) = item.due_entry(confirmed).filter(|_| solved.problems.is_empty()) {
                // What its own proof inferred need not hold for these callers.
                solved.inferred_beside.append(&mut solved.inferred);
                solved.problems = entry.problems(|procedure| {
                    let Solved { problems, inferred, .. } = queue.solve(procedure);
                    solved.inferred = inferred;
                    problems
                });
                entry.side_proof.iter().for_each(|proof| queue.solve_beside(proof, &mut solved));
            }
            // They mean nothing for an item that has problems of its own.
            if !item.all_problems(self.program, confirmed, solved.problems.clone()).is_empty() {
                solved.warnings.clear();
            }
            let mut warnings = Vec::new();
            for warning in std::mem::take(&mut solved.warnings) {
                let (entry, shown) = bases::of_warning(self, list, (item, queue.items), warning);
                entries.push(entry);
                warnings.extend(shown);
            }
            scripts.extend(solved.smt2.take().map(|script| (item.path.as_str(), script)));
            let inferred = extras::inferred(self, item, &solved);
            let mut verdict = self.verdict(item, confirmed, entries, solved);
            // Unless a filter leaves that type out, its errors are shown there.
            let is_shown = |id: &_| queue.items.iter().any(|it| it.origin == Origin::Type(*id));
            if let Some(id) = item.skipped_for.filter(is_shown) {
                verdict.skip(&self.program.adt(id).name);
            }
            verdict.diagnostics.extend(warnings);
            exit = exit.or_worse(Exit::of(verdict.status));
            self.reporter.verdict(&verdict, &self.collected.crates[item.unit]);
            self.reporter.inferred(&item.path, &inferred);
            verdicts.push(verdict);
        }
        self.reporter.end_progress();
        if self.args.emit.is_some() {
            extras::emit(self, &scripts)?;
        }
        Ok((verdicts, exit))
    }

    fn verdict(
        &self,
        item: &Item,
        confirmed: &Confirmed,
        entries: &[Entry],
        solved: Solved,
    ) -> Verdict {
        let problems = item.all_problems(self.program, confirmed, solved.problems);
        let diagnostics = problems.into_iter().map(|problem| Diagnostic::of(problem, &self.files));
        let denied = entries.iter().filter(|entry| entry.fails == Some(item.origin));
        let denials = denied.filter_map(|entry| entry.error.clone());
        let uses = item.forbidden_uses(confirmed).map(|each| confirmation::diagnostic(self, each));
        let diagnostics: Vec<_> = diagnostics.chain(uses).chain(denials).collect();
        let status = item.status(diagnostics.iter().map(|each| each.kind));
        let cached = solved.cost.cached && diagnostics.is_empty();
        let cost = crate::report::Cost { cached, ..solved.cost };
        Verdict {
            path: item.path.clone(),
            site: self.files.site(item.loc),
            status,
            diagnostics,
            skipped_for: None,
            cost,
        }
    }
}
