//! Which node types one owner may link to while another owns them.
//!
//! That takes a function which changes nodes while it has several owners, and an owner type that
//! is not proved closed. Most crates have no such type.

use std::collections::{BTreeMap, BTreeSet};

use crate::lower::{self, Context, Lowered};
use crate::solve;
use crate::types::{AdtId, FnId, Program, Ty};

/// Far more solver work than a proof of closure takes. It does not follow `--limit`, which must
/// not change what is to be proved.
const LIMIT: u32 = 5_000_000;

pub(super) fn shared_node_types(
    context: Context,
    lowered: &BTreeMap<FnId, Lowered>,
) -> BTreeSet<AdtId> {
    let program = context.program;
    let touched_by = |wanted: &dyn Fn(FnId, &Lowered) -> bool| -> BTreeSet<AdtId> {
        let chosen = lowered.iter().filter(|(id, it)| wanted(**id, it));
        chosen.flat_map(|(_, it)| &it.effects.classes).filter_map(declaration).collect()
    };
    let linked = touched_by(&|_, it| it.may_link_owners);
    // The functions of a crate that is not selected have not all been looked at.
    let may_be_linked = |id: &AdtId| {
        linked.contains(id) || !context.sources.units[program.adt(*id).scope.unit].selected
    };
    let relied_on =
        touched_by(&|id, it| it.effects.runs_foreign_code || may_return_borrow(program, id));

    let mut shared = BTreeSet::new();
    for (id, adt) in (0..).map(AdtId).zip(&program.adts).filter(|(_, adt)| !adt.owns.is_empty()) {
        let nodes = adt
            .scope
            .self_ty
            .iter()
            .flat_map(|ty| reachable_nodes(program, ty))
            .collect::<Vec<_>>();
        // The proof of closure follows only real links.
        let mut ghostly = mentioned_nodes(program, id);
        ghostly.retain(|it| !nodes.contains(it) && may_be_linked(it) && relied_on.contains(it));
        shared.extend(ghostly);
        if nodes.iter().any(may_be_linked)
            && nodes.iter().any(|it| relied_on.contains(it))
            && !is_closed(context, id, &nodes)
        {
            shared.extend(nodes);
        }
    }
    shared
}

fn is_closed(context: Context, owner: AdtId, nodes: &[AdtId]) -> bool {
    let options = solve::Options { limit: LIMIT, counterexamples: false, ..Default::default() };
    lower::closure_proofs(context.program, nodes).iter().any(|proof| {
        let loc = context.program.adt(owner).loc;
        let lowered = lower::containing_faults(loc, || lower::lower_closure(context, owner, proof));
        lowered.procedure.is_ok_and(|it| solve::verify(&it, &options).problems.is_empty())
    })
}

fn may_return_borrow(program: &Program, id: FnId) -> bool {
    let function = program.function(id);
    let is_borrow = |ty: &Ty| matches!(ty, Ty::Ref(..) | Ty::Marker);
    let enter = |ty: &Ty| program.pointee(ty).is_none();
    !function.is_unsafe
        && function.signature.iter().any(|it| program.holds(&it.result, enter, is_borrow))
}

fn reachable_nodes(program: &Program, owner: &Ty) -> Vec<AdtId> {
    let nodes = (0..)
        .map(AdtId)
        .zip(&program.adts)
        .filter(|(_, adt)| adt.scope.self_ty.iter().any(|ty| program.is_heap_node(ty)));
    nodes
        .map(|(id, _)| id)
        .filter(|&id| program.mentions(owner, &|ty| declaration(ty) == Some(id)))
        .collect()
}

/// The node types that the real and ghost fields of a type lead to.
fn mentioned_nodes(program: &Program, start: AdtId) -> BTreeSet<AdtId> {
    let (mut seen, mut pending) =
        (BTreeSet::new(), Vec::from_iter(&program.adt(start).scope.self_ty));
    while let Some(ty) = pending.pop() {
        pending.extend(ty.children());
        if let Some(id) = declaration(ty).filter(|id| seen.insert(*id)) {
            let adt = program.adt(id);
            pending.extend(adt.fields().chain(&adt.ghost_fields).map(|field| &field.ty));
        }
    }
    seen.retain(|id| program.adt(*id).scope.self_ty.iter().any(|ty| program.is_heap_node(ty)));
    seen
}

pub(super) fn declaration(ty: &Ty) -> Option<AdtId> {
    if let Ty::Adt(id, _) = ty { Some(*id) } else { None }
}
