//! Errors in a type's declaration. All of them are reported at the type, and the items that stumble
//! over one are *skipped*: they are unsupported, and only name that type.

use super::{Item, Origin, item};
use crate::lower::{self, Context};
use crate::types::{AdtId, Program, Ty, counted_links};
use crate::verdict::Problem;

pub(super) fn report_once(context: Context, items: &mut Vec<Item>) {
    let program = context.program;
    let is_selected = |id: &AdtId| context.sources.units[program.adt(*id).scope.unit].selected;
    let declared = (0..program.adts.len() as u32).map(AdtId).filter(|id| !id.is_builtin());
    declared.filter(is_selected).for_each(|id| refuse_counted_links(context, id, items));

    // Each error, with the type that it is nearest to among those that have it.
    let mut errors: Vec<(Problem, AdtId)> = Vec::new();
    for item in items.iter_mut().filter(|it| !it.problems.is_empty() && it.skipped_for.is_none()) {
        let Origin::Type(id) = item.origin else { continue };
        if program.counted_link(id).is_some() {
            continue;
        }
        for problem in lower::clause_errors(context, id).into_iter().map(Problem::from) {
            if !item.problems.iter().any(|known| is_same(known, &problem)) {
                item.problems.push(problem);
            }
        }
        item.problems.sort_by_key(|problem| problem.loc);
        errors.extend(item.problems.iter().map(|problem| (problem.clone(), id)));
    }
    let home = |problem: &Problem| {
        let types = errors.iter().filter(|(known, _)| is_same(known, problem)).map(|(_, id)| *id);
        types.min_by_key(|id| program.adt(*id).loc.first.abs_diff(problem.loc.first))
    };
    for item in items.iter_mut().filter(|it| it.skipped_for.is_none()) {
        let origin = item.origin;
        let other = |problem: &Problem| home(problem).filter(|id| Origin::Type(*id) != origin);
        if item.problems.iter().all(|problem| other(problem).is_some()) {
            item.skipped_for = item.problems.first().and_then(other);
        } else {
            item.problems.retain(|problem| other(problem).is_none());
        }
    }
}

fn is_same(one: &Problem, other: &Problem) -> bool {
    (one.loc, &one.message) == (other.loc, &other.message)
}

/// If `node` has links like `Rc<RefCell<Node>>`, blames them for each refusal of an item that has it
/// in its declaration. Code that merely passes such nodes on is not refused, and keeps its proof.
fn refuse_counted_links(context: Context, node: AdtId, items: &mut Vec<Item>) {
    let (program, origin) = (context.program, Origin::Type(node));
    let Some(link) = program.counted_link(node) else { return };
    let mut is_blamed = false;
    for user in items.iter_mut().filter(|it| it.procedure.is_none() && !it.problems.is_empty()) {
        if user.skipped_for.is_none() && declares(program, user.origin, node) {
            (user.skipped_for, is_blamed) = (Some(node), true);
        }
    }
    if is_blamed {
        let adt = program.adt(node);
        let refused = lower::containing_faults(adt.loc, || lower::lower_type(context, node));
        let refused = item(&adt.path, adt.scope.unit, adt.loc, origin, context.summaries, refused);
        let problems = vec![counted_links::refusal(link.loc).into()];
        items.retain(|it| it.origin != origin);
        items.push(Item { problems, procedure: None, ..refused });
    }
}

/// Whether a type holds `node`, or a function has it in its signature or its `Self`.
fn declares(program: &Program, origin: Origin, node: AdtId) -> bool {
    let types: Vec<&Ty> = match origin {
        Origin::Type(id) => program.adt(id).scope.self_ty.iter().collect(),
        Origin::Function(id) => {
            let function = program.function(id);
            let signature = function.signature.iter();
            let own =
                signature.flat_map(|it| it.params.iter().map(|it| &it.ty).chain([&it.result]));
            own.chain(&function.scope.self_ty).collect()
        }
    };
    let is_node = |ty: &Ty| matches!(ty, Ty::Adt(id, _) if *id == node);
    types.into_iter().any(|ty| program.holds(ty, |_| true, is_node))
}
