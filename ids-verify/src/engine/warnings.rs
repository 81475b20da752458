//! The proofs about unwinding and leaks. One that fails leaves its item verified, with a warning
//! and an entry in the closing list.

use std::collections::{BTreeMap, BTreeSet};
use std::panic::{AssertUnwindSafe, catch_unwind};

use crate::ir::Procedure;
use crate::lower::{self, Context, Effects, EntryNeeds, Lowered, UnwindSummaries, Unwinds};
use crate::types::{AdtId, FnId, Mutability, Program, Role, Ty};
use crate::verdict::{PremiseKind, Problem, Refusal};

/// A proof that counts only beside that of its item.
#[derive(Clone, Debug)]
pub struct SideProof {
    /// What the closing list calls its failures.
    pub kind: PremiseKind,
    pub procedure: Result<Procedure, Problem>,
}

/// How each function may unwind, and the side proofs of each.
pub(super) struct SideProofs {
    summaries: UnwindSummaries,
    of_functions: BTreeMap<FnId, Vec<SideProof>>,
}

impl SideProofs {
    pub fn new(context: Context, lowered: &BTreeMap<FnId, Lowered>) -> SideProofs {
        let program = context.program;
        let (mut summaries, mut of_functions) = (UnwindSummaries::new(), BTreeMap::new());
        let mut foreign = BTreeSet::new();
        for (&id, Lowered { effects, .. }) in lowered {
            let function = program.function(id);
            if function.is_ghost || function.mode().inline {
                continue;
            }
            if function.mode().trusted || lowered[&id].procedure.is_err() {
                summaries.insert(id, Unwinds::WORST);
            } else if effects.runs_foreign_code || effects.may_unwind {
                // A function calls more than its callees do, so they come first, cycles aside.
                foreign.insert((effects.calls.len(), id));
            }
        }
        let mut stale = foreign.clone();
        while let Some((_, id)) = stale.pop_first() {
            let (unwinds, proof) = unwinding(context, &summaries, id, None);
            of_functions.insert(id, Vec::from_iter(proof));
            let summary = summaries.entry(id).or_default();
            let before = summary.clone();
            summary.absorb(&unwinds);
            if *summary != before {
                stale.extend(foreign.iter().filter(|(_, it)| lowered[it].callees.contains(&id)));
            }
        }
        SideProofs { summaries, of_functions }
    }

    /// Those of a function with a proof of its own.
    pub fn take(&mut self, context: Context, id: FnId) -> Vec<SideProof> {
        let mut proofs = self.of_functions.remove(&id).unwrap_or_default();
        if may_lose_nodes(context.program, id, &context.summaries[&id])
            || context.program.may_lose_values(id)
        {
            let lowered = contained(context, id, || lower::lower_leaks(context, id)).transpose();
            proofs.extend(lowered.map(|it| side_proof(PremiseKind::Leak, it)));
        }
        proofs
    }

    /// That of a function which gets nodes from outside the heap.
    pub fn of_entry(&self, context: Context, id: FnId, needs: &EntryNeeds) -> Option<SideProof> {
        // An `inline` function that safe code may call changes no structure.
        self.summaries.get(&id).filter(|_| !context.program.function(id).mode().trusted)?;
        unwinding(context, &self.summaries, id, Some(needs)).1
    }
}

fn unwinding(
    context: Context,
    summaries: &UnwindSummaries,
    id: FnId,
    needs: Option<&EntryNeeds>,
) -> (Unwinds, Option<SideProof>) {
    let proof = |procedure| side_proof(PremiseKind::Unwinding, procedure);
    match contained(context, id, || lower::lower_unwinding(context, summaries, id, needs)) {
        Ok((unwinds, procedure)) => (unwinds, procedure.map(|it| proof(Ok(it)))),
        Err(refusal) => {
            let effects = &context.summaries[&id];
            // Callers also rely on what it leaves in the boxed nodes that they lend it.
            let has_owner = |id: &AdtId| {
                context.program.role(*id) == Role::Owner || context.program.adt(*id).is_boxed
            };
            let may_break = effects.writes_tracked
                || effects.calls_writers
                || effects.changes_heap()
                || !effects.lent.is_empty() && effects.types.iter().any(has_owner);
            (Unwinds::WORST, may_break.then(|| proof(Err(refusal))))
        }
    }
}

fn may_lose_nodes(program: &Program, id: FnId, effects: &Effects) -> bool {
    let mut params = program.function(id).signature.iter().flat_map(|it| &it.params);
    let is_given = |ty: &Ty| {
        program.holds(
            ty,
            |it| !matches!(it, Ty::Ref(Mutability::Shared, _)),
            |it| program.is_owner(it),
        )
    };
    (effects.writes_tracked || effects.calls_writers || params.any(|it| is_given(&it.ty)))
        && effects.classes.iter().any(|ty| program.is_heap_node(ty))
}

fn side_proof(kind: PremiseKind, procedure: Result<Procedure, Refusal>) -> SideProof {
    SideProof { kind, procedure: procedure.map_err(Problem::from) }
}

/// Runs `lower`, and makes a refusal of a fault in it.
fn contained<T>(
    context: Context,
    id: FnId,
    lower: impl FnOnce() -> Result<T, Refusal>,
) -> Result<T, Refusal> {
    let fault = |_| Err(lower::fault(context.program.function(id).loc));
    catch_unwind(AssertUnwindSafe(lower)).unwrap_or_else(fault)
}
