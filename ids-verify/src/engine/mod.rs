//! Applies the proof rules to a whole program: lowers each item, and decides its verdict.

mod closing;
mod conditional;
mod confined;
mod impact;
mod judge;
mod mending;
mod preconditions;
mod sharing;
mod summaries;
#[cfg(test)]
mod tests;
mod trial;
mod type_errors;
mod unannotated;
mod warnings;

pub use crate::confirm::Origin;
pub use crate::scan::{Stats, stats};
pub use closing::{ClosingList, Coverage, Crates, Dependency};
pub use impact::impact_sets;
pub use judge::{unannotated_calls, watched};
pub use mending::{MendingCheck, leaves_node_broken};
pub use trial::Trials;
pub use unannotated::{Door, unannotated_doors};
pub use warnings::SideProof;

use std::collections::BTreeSet;

use crate::ir::Procedure;
use crate::lower::{self, Context, Lowered, Summaries};
use crate::source::{Loc, Sources};
use crate::types::{AdtId, BriefCall, FnId, Program, Role};
use crate::verdict::{Kind, Premise, PremiseKind, Problem, Status};
use warnings::SideProofs;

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
    /// The type whose errors are the cause of those problems.
    pub skipped_for: Option<AdtId>,
    /// What is left to prove.
    pub procedure: Option<Procedure>,
    /// What to prove about unwinding and leaks, once that is proved.
    pub side_proofs: Vec<SideProof>,
    pub premises: Vec<Premise>,
    /// The writes after which defined fields are recomputed without `fix!`, each with such a line.
    pub fixes: Vec<(Loc, String)>,
    /// The calls that its proofs take to let no reference escape.
    pub brief_calls: BTreeSet<BriefCall>,
    /// Whether it is for `#[fwyb]` callers only.
    pub restricted: bool,
    /// Whether it gives its callers a node as a value, so that some [`SafeEntry`] depends on its
    /// uses.
    pub is_supplier: bool,
    /// For a private, safe function with a `requires`: those through which code that is not verified
    /// could call it, itself included.
    pub ways_in: Vec<FnId>,
    /// Whether it is among the `ways_in` of some function.
    pub is_way_in: bool,
    /// Whether it is a trait's method on a type of which only annotated code has values.
    pub is_confined: bool,
    /// What it must prove besides, if code that is not verified can call it.
    pub entry: Option<SafeEntry>,
    /// The annotated functions that it calls or inlines, directly or not, and the types it uses.
    pub uses: Vec<Origin>,
}

/// The proof of a function for callers that are not verified, where its own does not serve.
#[derive(Clone, Debug)]
pub struct SafeEntry {
    /// Whether other crates can call it. Otherwise this counts only if unannotated code uses it.
    pub is_public: bool,
    pub procedure: Result<Procedure, Problem>,
    pub side_proof: Option<SideProof>,
    pub premises: Vec<Premise>,
    /// If not empty, it counts only if unannotated code also uses one of these functions.
    pub suppliers: Vec<FnId>,
    /// Why it is needed, as a note for its errors.
    pub reason: &'static str,
}

impl SafeEntry {
    /// Whether it counts for the item `origin`, given which functions unannotated code uses.
    pub fn is_due(&self, origin: Origin, is_used: impl Fn(Origin) -> bool) -> bool {
        let mut suppliers = self.suppliers.iter().map(|id| Origin::Function(*id));
        (self.is_public || is_used(origin)) && (self.suppliers.is_empty() || suppliers.any(is_used))
    }

    /// What is wrong with it, given a way to solve a procedure.
    pub fn problems(&self, solve: impl FnOnce(&Procedure) -> Vec<Problem>) -> Vec<Problem> {
        let mut problems = self.procedure.as_ref().map_or_else(|it| vec![it.clone()], solve);
        problems.iter_mut().for_each(|problem| problem.notes.push(self.reason.to_owned()));
        problems
    }
}

/// Lowers the items of the selected crates, and returns them in the order of their tokens.
pub fn prepare(program: &Program, sources: &Sources) -> Vec<Item> {
    prepare_with(program, sources, &|all| all.iter().map(|it| leaves_node_broken(it)).collect())
}

/// The same, where the caller has a faster way to tell which functions need `fix!` inferred.
pub fn prepare_with(program: &Program, sources: &Sources, check: MendingCheck) -> Vec<Item> {
    let is_selected = |unit: usize| sources.units[unit].selected;
    let functions = (0..program.functions.len() as u32).map(FnId);
    let functions: Vec<FnId> =
        functions.filter(|&id| is_selected(program.function(id).scope.unit)).collect();
    let (summaries, mut lowered) = summaries::settle(program, sources, &functions, check);
    let context = Context { program, sources, summaries: &summaries, shared: &BTreeSet::new() };
    let context = Context { shared: &sharing::shared_node_types(context, &lowered), ..context };
    let mut side = SideProofs::new(context, &lowered);
    let mut items: Vec<Item> = functions
        .iter()
        .filter_map(|id| Some(function_item(context, *id, lowered.remove(id)?, &mut side)))
        .collect();
    for id in (0..program.adts.len() as u32).map(AdtId).filter(|id| !id.is_builtin()) {
        let adt = program.adt(id);
        if is_selected(adt.scope.unit) && (adt.role != Role::Plain || adt.in_arena) {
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
    type_errors::report_once(context, &mut items);
    confined::note_methods(program, sources, &mut items);
    let entries = items.iter().filter_map(|item| item.entry.as_ref());
    let suppliers: BTreeSet<Origin> =
        entries.flat_map(|it| &it.suppliers).map(|id| Origin::Function(*id)).collect();
    items.iter_mut().for_each(|item| item.is_supplier = suppliers.contains(&item.origin));
    preconditions::note_ways_in(program, &summaries, &mut items);
    items.sort_by_key(|item| item.loc);
    conditional::note_doors(program, sources, &mut items);
    items
}

fn function_item(context: Context, id: FnId, mut lowered: Lowered, side: &mut SideProofs) -> Item {
    let (function, summaries) = (context.program.function(id), context.summaries);
    let mut touched = lowered.effects.classes.iter().filter_map(sharing::declaration);
    if lowered.procedure.is_ok() && touched.any(|node| context.shared.contains(&node)) {
        lowered = lower::containing_faults(function.loc, || lower::lower_function(context, id));
    }
    let exposure = lowered.exposure;
    let mut item = item(
        &function.path,
        function.scope.unit,
        function.loc,
        Origin::Function(id),
        summaries,
        lowered,
    );
    if function.mode().trusted {
        item.success = Status::Trusted;
    } else if function.mode().inline {
        // Its body is checked at each call, where more is known. Here it need only be understood.
        let refusal = function
            .signature
            .as_ref()
            .err()
            .or(function.body.as_ref().and_then(|body| body.as_ref().err()));
        item.problems = refusal.cloned().map(Problem::from).into_iter().collect();
        (item.success, item.procedure) = (Status::Inline, None);
        item.brief_calls.clear();
        item.premises.retain(|premise| premise.kind == PremiseKind::Door && function.is_unsafe);
    } else if item.procedure.is_some() {
        item.side_proofs = side.take(context, id);
    }
    item.restricted = exposure.is_some();
    if item.problems.is_empty() && !item.restricted {
        item.entry = entry(context, id, &mut item.brief_calls, side);
    }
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

fn entry(
    context: Context,
    id: FnId,
    brief_calls: &mut BTreeSet<BriefCall>,
    side: &SideProofs,
) -> Option<SafeEntry> {
    let function = context.program.function(id);
    let needs = lower::EntryNeeds::of(context, id)?;
    let lowered =
        lower::containing_faults(function.loc, || lower::lower_entry(context, id, &needs));
    brief_calls.extend(lowered.brief_calls);
    Some(SafeEntry {
        is_public: function.is_public,
        premises: premises_of(&function.path, lowered.premises),
        procedure: lowered.procedure.map_err(Problem::from),
        side_proof: side.of_entry(context, id, &needs),
        reason: needs.reason(),
        suppliers: needs.suppliers,
    })
}

fn premises_of(item: &str, found: Vec<(PremiseKind, String, Loc)>) -> Vec<Premise> {
    let premise = |(kind, detail, loc)| Premise { kind, item: item.to_owned(), detail, loc };
    found.into_iter().map(premise).collect::<BTreeSet<_>>().into_iter().collect()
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
        skipped_for: None,
        procedure,
        side_proofs: Vec::new(),
        premises: premises_of(path, lowered.premises),
        fixes: lowered.fixes,
        brief_calls: lowered.brief_calls,
        restricted: false,
        is_supplier: false,
        ways_in: Vec::new(),
        is_way_in: false,
        is_confined: false,
        entry: None,
        uses: uses.into_iter().filter(|used| *used != origin).collect(),
    }
}
