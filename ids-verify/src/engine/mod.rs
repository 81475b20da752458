//! The stages between the two ends that do I/O, as the command drives them.

mod code_files;
mod conditional;
mod impact;
mod stats;
mod summaries;
#[cfg(test)]
mod tests;
mod unannotated;

pub use impact::impact_sets;
pub use stats::{Stats, stats};
pub use unannotated::{Door, unannotated_doors};

use std::collections::BTreeSet;

use ids_syntax::ast::Role;

use crate::ir::Procedure;
use crate::lower::{self, Context, Lowered, Summaries};
use crate::source::{Loc, Sources};
use crate::types::{AdtId, FnId, Program};
use crate::verdict::{Kind, Premise, PremiseKind, Problem, Status};

/// A function, node type or owner type of a selected crate, ready for the solver.
#[derive(Clone, Debug)]
pub struct Item {
    /// `my_crate::deque::Deque::pop_front`.
    pub path: String,
    pub unit: usize,
    /// The place of its name.
    pub loc: Loc,
    pub origin: Origin,
    /// Its status if there is no problem: `Verified`, `Trusted` or `Inline`.
    pub success: Status,
    /// What is wrong with it before any solving.
    pub problems: Vec<Problem>,
    /// What is left to prove.
    pub procedure: Option<Procedure>,
    pub premises: Vec<Premise>,
    /// Whether it is for `#[fwyb]` callers only.
    pub restricted: bool,
    /// The annotated functions that it calls or inlines, directly or not, and the types it uses.
    pub uses: Vec<Origin>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Origin {
    Function(FnId),
    Type(AdtId),
}

/// Lowers the items of the selected crates, and returns them in the order of their tokens.
pub fn prepare(program: &Program, sources: &Sources) -> Vec<Item> {
    let is_selected = |unit: usize| sources.units[unit].selected;
    let functions = (0..program.functions.len() as u32).map(FnId);
    let functions: Vec<FnId> =
        functions.filter(|&id| is_selected(program.function(id).scope.unit)).collect();
    let (summaries, mut lowered) = summaries::settle(program, sources, &functions);
    let mut items: Vec<Item> = functions
        .iter()
        .filter_map(|id| Some(function_item(program, &summaries, *id, lowered.remove(id)?)))
        .collect();
    for id in (0..program.adts.len() as u32).map(AdtId).filter(|id| !id.is_builtin()) {
        let adt = program.adt(id);
        if is_selected(adt.scope.unit) && (adt.role != Role::Plain || adt.in_arena) {
            let context = Context { program, sources, summaries: &summaries };
            let lowered = lower::containing_faults(adt.loc, || lower::lower_type(context, id));
            items.push(item(
                &adt.path,
                adt.scope.unit,
                adt.loc,
                Origin::Type(id),
                &summaries,
                lowered,
            ));
        }
    }
    items.sort_by_key(|item| item.loc);
    conditional::note_doors(program, sources, &mut items);
    items
}

fn function_item(program: &Program, summaries: &Summaries, id: FnId, lowered: Lowered) -> Item {
    let (function, exposure) = (program.function(id), lowered.exposure);
    let mut item = item(
        &function.path,
        function.scope.unit,
        function.loc,
        Origin::Function(id),
        summaries,
        lowered,
    );
    if function.syntax.mode.trusted {
        item.success = Status::Trusted;
    } else if function.syntax.mode.inline {
        // Its body is checked at each call, where more is known. Here it need only be understood.
        let refusal = function
            .signature
            .as_ref()
            .err()
            .or(function.body.as_ref().and_then(|body| body.as_ref().err()));
        item.problems = refusal.cloned().map(Problem::from).into_iter().collect();
        (item.success, item.procedure) = (Status::Inline, None);
        item.premises.retain(|premise| premise.kind == PremiseKind::Door);
    }
    item.restricted = exposure.is_some();
    if let (Some(reason), true) = (exposure, function.is_public) {
        let message =
            format!("`{}` {reason}, so safe code could break a structure with it", function.name);
        let help = match function.in_trait {
            true => {
                "a trait's methods can be called from anywhere: move this code into a private function"
            }
            false => "make it private or `unsafe`",
        };
        item.problems.push(Problem {
            helps: vec![help.to_owned()],
            ..Problem::new(Kind::Exposure, function.loc, message)
        });
    }
    item
}

fn item(
    path: &str,
    unit: usize,
    loc: Loc,
    origin: Origin,
    summaries: &Summaries,
    lowered: Lowered,
) -> Item {
    let calls = &lowered.effects.calls;
    let types = calls
        .iter()
        .filter_map(|id| summaries.get(id))
        .chain([&lowered.effects])
        .flat_map(|each| &each.types);
    let uses: BTreeSet<Origin> = types
        .copied()
        .map(Origin::Type)
        .chain(calls.iter().copied().map(Origin::Function))
        .collect();
    let premise = |(kind, detail, loc)| Premise { kind, item: path.to_owned(), detail, loc };
    let premises: BTreeSet<Premise> = lowered.premises.into_iter().map(premise).collect();
    let (procedure, problems) = match lowered.procedure {
        Ok(procedure) => (Some(procedure), Vec::new()),
        Err(refusal) => (None, vec![refusal.into()]),
    };
    Item {
        path: path.to_owned(),
        unit,
        loc,
        origin,
        success: Status::Verified,
        problems,
        procedure,
        premises: premises.into_iter().collect(),
        restricted: false,
        uses: uses.into_iter().filter(|used| *used != origin).collect(),
    }
}
