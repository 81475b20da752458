//! Tries a suggested line before it is given: verifies the function again, with the line in it.

use std::cell::Cell;
use std::collections::BTreeSet;
use std::iter::once;
use std::mem;

use super::{MendingCheck, SideProofs, function_item, sharing, summaries};
use crate::ir::Procedure;
use crate::lower::Context;
use crate::source::{Loc, Sources};
use crate::types::{self, FnId};
use crate::verdict::{Kind, Problem, Suggestion};

/// Each trial reads all annotated code again. A run stops trying once it has read this many tokens.
const MAX_TOKENS: usize = 400_000;

/// The trials of one run.
pub struct Trials<'a> {
    pub sources: &'a Sources,
    pub check: MendingCheck<'a>,
    pub solve: &'a dyn Fn(&Procedure) -> Vec<Problem>,
    pub tokens_read: Cell<usize>,
}

/// What becomes of an error once a line is added.
enum Effect {
    Mends,
    /// It goes, and an error with this message comes.
    Trades(String),
    Stays,
}

impl Trials<'_> {
    /// Leaves each of a function's problems only a suggestion that mends it, if there is one.
    pub fn sift(&self, function: FnId, problems: &mut [Problem]) {
        let known: Vec<(Kind, Loc)> = problems.iter().map(|it| (it.kind, it.loc)).collect();
        for problem in problems {
            if self.tokens_read.get() < MAX_TOKENS
                && let Some(suggestion) = problem.suggestion.take()
            {
                self.choose(function, problem, suggestion, &known);
            }
        }
    }

    fn choose(
        &self,
        function: FnId,
        problem: &mut Problem,
        mut first: Suggestion,
        known: &[(Kind, Loc)],
    ) {
        let (others, mut partial) = (mem::take(&mut first.alternatives), None);
        let useless = format!("`{}` was tried, and does not mend this", first.line);
        for suggestion in once(first).chain(others) {
            match self.effect(function, &suggestion, (problem.kind, problem.loc), known) {
                Effect::Mends => {
                    problem.suggestion = Some(Suggestion { is_tried: true, ..suggestion });
                    return;
                }
                Effect::Trades(next) => {
                    let Suggestion { message, line, .. } = suggestion;
                    partial.get_or_insert(format!(
                        "{message} with `{line}`, which removes this error but leads to another: {next}"
                    ));
                }
                Effect::Stays => {}
            }
        }
        match partial {
            Some(help) => problem.helps.push(help),
            None => problem.notes.push(useless),
        }
    }

    fn effect(
        &self,
        function: FnId,
        Suggestion { line, anchor, before, .. }: &Suggestion,
        error: (Kind, Loc),
        known: &[(Kind, Loc)],
    ) -> Effect {
        let Some((sources, added)) = self.sources.with_code(line, *anchor, *before) else {
            return Effect::Stays;
        };
        self.tokens_read.update(|read| read + sources.token_count());
        let width = added.last - added.first + 1;
        let moved = |token: u32| if token < added.first { token } else { token + width };
        let is = |problem: &Problem, (kind, loc): (Kind, Loc)| {
            problem.kind == kind
                && problem.loc == Loc { first: moved(loc.first), last: moved(loc.last) }
        };
        let left = self.problems(&sources, function);
        // An error in the line itself, such as a `fix!` that fails, only hides the first one.
        if left.iter().any(|it| is(it, error) || added.contains(it.loc)) {
            return Effect::Stays;
        }
        let new = left.into_iter().find(|it| !known.iter().any(|&old| is(it, old)));
        new.map_or(Effect::Mends, |problem| Effect::Trades(problem.message))
    }

    /// Functions are numbered in the order of their records, so a line changes no number.
    fn problems(&self, sources: &Sources, function: FnId) -> Vec<Problem> {
        let program = &types::analyse(sources);
        let (summaries, mut lowered) = summaries::settle(program, sources, &[function], self.check);
        let context = Context { program, sources, summaries: &summaries, shared: &BTreeSet::new() };
        let context = Context { shared: &sharing::shared_node_types(context, &lowered), ..context };
        let mut side = SideProofs::new(context, &lowered);
        let own = lowered.remove(&function).expect("a root is lowered");
        let item = function_item(context, function, own, &mut side);
        [item.problems, item.procedure.as_ref().map(self.solve).unwrap_or_default()].concat()
    }
}
