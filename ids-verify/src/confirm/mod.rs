//! Code that compiles only if every name and type that typing concluded is right.
//!
//! A body's confirmation is that body, with its variables renamed apart and its values tied to
//! slots, followed by a check of each slot. Names are confirmed by probes that rustc finds ambiguous
//! unless two paths mean one item. All of it stands after `loop {}`, so only types are checked,
//! but for the borrows in the closures of [`escape`].

mod applies;
mod blame;
mod code;
mod coercion;
mod compiler;
mod confirmed;
mod conversion;
mod edit;
mod escape;
mod exposure;
mod foreign;
mod iteration;
mod origin;
mod probe;
mod restricted;
mod selection;
mod specification;
mod unread;
mod witness;

use std::collections::{BTreeMap, BTreeSet};

use ids_syntax::ast::Role;
use ids_syntax::record::{Confirmation, FunctionConfirmation, Quoted, RESTRICTED_NAMES};
use quote::quote;

pub use blame::{blame_all, refusal};
pub use compiler::{Author, Compiler, Message, Pass, Span};
pub use confirmed::{Confirmed, Request};
pub use exposure::{Exposure, derive_door};
pub use origin::Origin;
pub use restricted::subject;

use crate::source::{Loc, Sources};
use crate::types::evidence::Fact;
use crate::types::{
    Adt, AdtId, BriefCall, Constant, DropImpl, FnId, Function, Program, Ty, of_block, of_expr,
};
use code::{Code, HELPERS};
use probe::Prober;
use specification::Host;

/// For each unit, the confirmation of each of its records. Stubbed items get none.
pub fn plan(
    program: &Program,
    sources: &Sources,
    restricted: &BTreeSet<FnId>,
    brief_calls: &BTreeSet<BriefCall>,
    stubbed: &BTreeSet<Origin>,
) -> Vec<BTreeMap<u64, Confirmation>> {
    let keys: Vec<_> =
        (0..).zip(sources.records()).map(|(at, each)| (each.unit, sources.key(at))).collect();
    let mut wanted = vec![Confirmation::default(); sources.records().len()];
    let opened = escape::opened_types(program, brief_calls);
    for (adt, id) in program.adts.iter().zip(0..).filter(|(adt, _)| adt.syntax.is_some()) {
        let (record, is_stubbed) =
            (sources.record_of(adt.loc.first), stubbed.contains(&Origin::Type(AdtId(id))));
        // Twins cannot even have identities, as those would differ.
        if !is_stubbed || keys.iter().filter(|key| **key == keys[record]).count() == 1 {
            let is_checked = !is_stubbed && adt.refusal.is_none();
            let is_opened = opened.contains(&AdtId(id));
            wanted[record].items = data(program, sources, adt, is_checked, is_opened);
        }
    }
    for each in &program.constants {
        if !blame::mentioning(program, sources, &each.name)
            .iter()
            .all(|user| stubbed.contains(user))
        {
            wanted[sources.record_of(each.loc.first)].items = constant(program, sources, each);
        }
    }
    let mut names = specification::names(program, sources, stubbed);
    let stand_ins = needed_stand_ins(program, stubbed);
    for (each, id) in program.functions.iter().zip(0..).filter(|(each, _)| !each.is_ghost) {
        let is_typed = each.signature.is_ok() && !matches!(each.body, Some(Err(_)));
        let is_checked = is_typed && !stubbed.contains(&Origin::Function(FnId(id)));
        let mut body = names.remove(&Host::Item(Origin::Function(FnId(id)))).unwrap_or_default();
        if stand_ins.contains(&FnId(id)) {
            body.extend(applies::stand_in(sources, each).finish());
        }
        if is_checked {
            body.extend(foreign::declaration(sources, each).finish());
            let calls = brief_calls.iter().filter(|call| call.function == FnId(id));
            body.extend(function(program, sources, each, &stand_ins, calls.collect()));
        }
        // A body that is confirmed stands there as a copy.
        let keeps_body = !(is_checked && each.body.is_some()) && program.may_declare_impl(each);
        wanted[sources.record_of(each.loc.first)].functions.push(FunctionConfirmation {
            body,
            restricted: restricted.contains(&FnId(id)),
            keeps_body,
        });
    }
    for (host, code) in names {
        wanted[sources.record_of(host.site(program).1.first)].items.extend(code);
    }

    for (record, confirmation) in wanted.iter_mut().enumerate() {
        let Some(expansion) = sources.expansion(record) else { continue };
        let bodies = confirmation.functions.iter_mut().flat_map(|it| &mut it.body);
        bodies
            .chain(&mut confirmation.items)
            .for_each(|it| it.origin = expansion.origins[it.origin]);
    }

    let mut plan = vec![BTreeMap::<u64, Confirmation>::new(); sources.units.len()];
    for ((unit, key), confirmation) in keys.into_iter().zip(wanted) {
        plan[unit]
            .entry(key)
            .and_modify(|shared| merge(shared, &confirmation))
            .or_insert(confirmation);
    }
    if !restricted.is_empty() {
        let names = restricted::names(program, sources, restricted);
        for confirmations in plan.iter_mut().filter(|each| !each.is_empty()) {
            confirmations.insert(RESTRICTED_NAMES, names.clone());
        }
    }
    plan
}

/// The functions that are called as methods. A stubbed one takes its callers with it anyway.
fn needed_stand_ins(program: &Program, stubbed: &BTreeSet<Origin>) -> BTreeSet<FnId> {
    let facts = program.functions.iter().flat_map(|function| &function.evidence);
    let callees = facts.filter_map(|fact| match fact {
        Fact::Inherent { callee, .. }
        | Fact::Implemented { callee, .. }
        | Fact::Selected { callee, .. } => Some(*callee),
        _ => None,
    });
    callees.filter(|callee| !stubbed.contains(&Origin::Function(*callee))).collect()
}

/// A macro can make the same tokens twice, and both copies then get the same code. Where they
/// need different code they get an error, which blames both.
fn merge(shared: &mut Confirmation, other: &Confirmation) {
    let merge = |shared: &mut Vec<Quoted>, other: &Vec<Quoted>| {
        if shared != other
            && let Some(last) = shared.last().or(other.last())
        {
            *shared = code::lex(
                &format!("{HELPERS}::core::compile_error!{{ {} }}", blame::TWINS),
                last.origin,
            );
        }
    };
    for (shared, other) in shared.functions.iter_mut().zip(&other.functions) {
        merge(&mut shared.body, &other.body);
        shared.restricted |= other.restricted;
        shared.keeps_body |= other.keeps_body;
    }
    merge(&mut shared.items, &other.items);
}

fn function(
    program: &Program,
    sources: &Sources,
    function: &Function,
    stand_ins: &BTreeSet<FnId>,
    brief_calls: Vec<&BriefCall>,
) -> Vec<Quoted> {
    let body = function.body.as_ref().map(|_| of_block(&function.syntax.body));
    let mut prober = Prober::new(program, sources, &function.scope, function.loc);
    let parameters = function.signature.iter().flat_map(|signature| &signature.params);
    prober.parameters = parameters.filter_map(|param| param.name.clone()).collect();
    prober.stand_ins = Some(stand_ins);
    prober.brief_calls = brief_calls;
    prober.confirm(&function.evidence, body).finish()
}

fn constant(program: &Program, sources: &Sources, constant: &Constant) -> Vec<Quoted> {
    let Some(evidence) = constant.evidence() else { return Vec::new() };
    let mut code = Code::new(sources, constant.loc);
    code.text("fn __idsvalue() ->");
    code.copy(Loc::of(&constant.syntax.ty));
    code.text("{ loop {};");
    let prober = Prober::new(program, sources, &constant.scope, constant.loc);
    code.append(prober.confirm(evidence, Some(of_expr(&constant.syntax.expr))));
    code.text("}");
    // This stands in an item of its own, where `Self` means nothing.
    if let Some(Ty::Adt(id, _)) = &constant.scope.self_ty {
        code.replace_word("Self", &code::path(&program.type_route(&constant.scope, *id)));
    }
    code.finish()
}

/// Even a type that is not checked gets its identity, so that its users fail for their own reasons.
fn data(
    program: &Program,
    sources: &Sources,
    adt: &Adt,
    is_checked: bool,
    is_opened: bool,
) -> Vec<Quoted> {
    let mut code = Code::new(sources, adt.loc);
    let (Some(data), Some(this)) = (&adt.syntax, &adt.scope.self_ty) else { return Vec::new() };
    let constants = adt.scope.generics.iter().filter(|it| it.constant.is_some()).count();
    if !data.foreign_attributes.is_empty() || constants != data.generics.const_params().count() {
        return Vec::new();
    }
    let (ident, (generics, arguments, bounds)) = (&data.ident, data.generics.split_for_impl());
    let header = |code: &mut Code, what: &str| {
        code.syntax(quote!(impl #generics));
        code.text(what);
        code.syntax(quote!(#ident #arguments #bounds));
    };
    let parameters =
        adt.scope.generics.iter().map(|it| witness::list_entry(it, &code::ident(&it.name)));
    header(&mut code, &format!("{HELPERS}::Named for"));
    code.text(&format!("{{ type Id = {HELPERS}::Id<{}>;", witness::identity(sources, adt)));
    code.text(&format!("type Arguments = ({}); }}", parameters.collect::<String>()));
    if witness::reaches_a_node(program, this) {
        header(&mut code, &format!("{HELPERS}::Reaches<{HELPERS}::Here> for"));
        code.text("{}");
    }
    if is_checked && is_opened {
        escape::fields_within(&mut code, adt);
    }
    if is_checked {
        header(&mut code, "");
        code.text("{ fn __idsfields() { loop {};");
        if adt.drop == DropImpl::None {
            code.text(&format!("{HELPERS}::has_no_drop::<Self, _>();"));
        }
        if adt.role != Role::Plain && !adt.derives.copy {
            code.text(&format!("{HELPERS}::is_not_copy::<Self, _>();"));
        }
        code.append(
            Prober::new(program, sources, &adt.scope, adt.loc).confirm(&adt.evidence, None),
        );
        code.text("} }");
    }
    code.finish()
}
