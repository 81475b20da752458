//! Repeats the confirm pass until rustc accepts all that is left of the verifier's conclusions.

use std::collections::{BTreeMap, BTreeSet};

use super::exposure::{self, Exposure};
use super::{Compiler, Message, Origin, Pass, Span, blame_all, plan, refusal};
use crate::source::Sources;
use crate::types::{BriefCall, FnId, Program};
use crate::verdict::{Premise, Refusal};

/// What is to be confirmed.
pub struct Request<'a> {
    pub program: &'a Program,
    pub sources: &'a Sources,
    /// The functions whose uses by unannotated code must be found.
    pub restricted: BTreeSet<FnId>,
    /// The calls that must let no reference into a node escape.
    pub brief_calls: BTreeSet<BriefCall>,
    /// The calls in annotated code whose callee the verifier took for unannotated code.
    pub unannotated_calls: Vec<&'a Premise>,
    /// Whether the build has procedural macros besides those of ids.
    pub has_foreign_macros: bool,
}

/// Only a clean confirm pass makes one of these, and no verdict is given without one.
pub struct Confirmed {
    /// The items whose confirmation had to be left out.
    refused: BTreeMap<Origin, Refusal>,
    exposures: Vec<Exposure>,
}

impl Confirmed {
    /// A clean pass counts only if the compiler also rejects what it should.
    pub fn obtain<C: Compiler>(request: &Request, compiler: C) -> Result<Confirmed, C::Stop> {
        let confirmed = Confirmed::repeat(request, &compiler)?;
        compiler.self_test()?;
        Ok(confirmed)
    }

    /// Why rustc did not confirm an item, if it did not.
    pub fn refusal(&self, origin: Origin) -> Option<&Refusal> {
        self.refused.get(&origin)
    }

    /// The uses of a restricted function by unannotated code.
    pub fn exposures(&self, origin: Origin) -> impl Iterator<Item = &Exposure> {
        self.exposures.iter().filter(move |each| Origin::Function(each.function) == origin)
    }

    fn repeat<C: Compiler>(request: &Request, compiler: &C) -> Result<Confirmed, C::Stop> {
        let mut refused = BTreeMap::new();
        let mut is_rebuilt = false;
        // Each round but the last and one rebuild refuses another item, so this ends.
        loop {
            let stubbed = refused.keys().copied().collect();
            let Request { program, sources, restricted, brief_calls, .. } = request;
            let plan = plan(program, sources, restricted, brief_calls, &stubbed);
            match compiler.check(&plan)? {
                Pass::Clean { warnings } => match exposure::find(request, compiler, &warnings) {
                    Ok(exposures) => return Ok(Confirmed { refused, exposures }),
                    Err(fault) if is_rebuilt => return Err(C::fault(fault)),
                    // Cargo replays old warnings, which an earlier wrapper may have spoilt.
                    Err(_) => {
                        is_rebuilt = true;
                        compiler.forget();
                    }
                },
                Pass::Failed { errors, stop } => {
                    for (origin, refusal) in errors.iter().flat_map(|error| blame(request, error)) {
                        refused.entry(origin).or_insert(refusal);
                    }
                    if refused.len() == stubbed.len() {
                        return Err(stop);
                    }
                }
            }
        }
    }
}

/// The items whose confirmations stand where the error is. One macro can make several there.
fn blame(&Request { program, sources, .. }: &Request, error: &Message) -> Vec<(Origin, Refusal)> {
    let Some(unit) = error.unit else { return Vec::new() };
    let at_span = |Span { file, start, .. }: &Span| -> Vec<_> {
        let refuse =
            |origin| (origin, refusal(program, sources, origin, file, *start, &error.text));
        blame_all(program, sources, unit, file, *start).into_iter().map(refuse).collect()
    };
    error.spans.iter().map(at_span).find(|blamed| !blamed.is_empty()).unwrap_or_default()
}
