//! The confirmation of the names in specifications, and the items that rely on each.

use std::collections::{BTreeMap, BTreeSet};

use ids_syntax::record::{Macro, Quoted};

use super::Origin;
use super::blame::mentioning;
use super::code::Code;
use super::probe::Prober;
use crate::source::{Loc, Sources};
use crate::types::evidence::Fact;
use crate::types::mentions_in_specs;
use crate::types::{AdtId, FnId, Program, Scope};

/// What a token of a specification is part of.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Host {
    Item(Origin),
    Abbreviation(usize),
}

impl Host {
    pub fn of(program: &Program, sources: &Sources, token: u32) -> Option<Host> {
        let record = sources.record_of(token);
        let is_here = |loc: Loc| sources.record_of(loc.first) == record;
        match sources.records()[record].record.made_by {
            Macro::Spec => (program.spec_fns.iter())
                .rposition(|it| is_here(it.loc) && it.loc.first <= token)
                .map(Host::Abbreviation),
            Macro::Intrinsic => (program.adts.iter())
                .position(|it| it.syntax.is_some() && is_here(it.loc))
                .map(|id| Host::Item(Origin::Type(AdtId(id as u32)))),
            // A contract stands before the extent of its function.
            Macro::Fwyb | Macro::Ghost | Macro::Extern => (program.functions.iter())
                .position(|it| is_here(it.loc) && token <= it.extent.last)
                .map(|id| Host::Item(Origin::Function(FnId(id as u32)))),
        }
    }

    /// The items that are unconfirmed if a name in it is.
    pub fn users(self, program: &Program, sources: &Sources) -> Vec<Origin> {
        match self {
            Host::Item(origin) => vec![origin],
            Host::Abbreviation(index) => {
                mentioning(program, sources, &program.spec_fns[index].name)
            }
        }
    }

    /// Its scope, and the place of its name.
    pub fn site(self, program: &Program) -> (&Scope, Loc) {
        match self {
            Host::Item(Origin::Function(id)) => {
                (&program.function(id).scope, program.function(id).loc)
            }
            Host::Item(Origin::Type(id)) => (&program.adt(id).scope, program.adt(id).loc),
            Host::Abbreviation(index) => {
                (&program.spec_fns[index].scope, program.spec_fns[index].loc)
            }
        }
    }
}

/// For each host that something still relies on, an item that confirms its names.
pub fn names(
    program: &Program,
    sources: &Sources,
    stubbed: &BTreeSet<Origin>,
) -> BTreeMap<Host, Vec<Quoted>> {
    let mut facts = BTreeMap::<Host, Vec<Fact>>::new();
    for (token, fact) in mentions_in_specs(program) {
        if let Some(host) = Host::of(program, sources, token) {
            facts.entry(host).or_default().push(fact);
        }
    }
    // Finding the users of an abbreviation reads every token, which a clean run is spared.
    if !stubbed.is_empty() {
        facts.retain(|host, _| !host.users(program, sources).iter().all(|it| stubbed.contains(it)));
    }
    let confirm = |(host, facts): (Host, Vec<Fact>)| {
        let (scope, loc) = host.site(program);
        let mut code = Code::new(sources, loc);
        code.text("const _: () = { fn __idsnames() { loop {};");
        code.append(Prober::new(program, sources, scope, loc).confirm(&facts, None));
        code.text("} };");
        (host, code.finish())
    };
    facts.into_iter().map(confirm).collect()
}
