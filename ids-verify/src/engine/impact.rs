//! Inferring minimal impact sets, as the paper's appendix does.

use crate::lower::{self, Candidate, Context, Summaries};
use crate::solve;
use crate::source::Sources;
use crate::types::{AdtId, Program};
use crate::verdict::Refusal;

/// A field, and the nodes that a write to it may break. `None` if no finite set is proved.
pub type ImpactSet = (String, Option<Vec<String>>);

/// The impact set of each field of a node type, and of `live`, which freeing writes.
pub fn impact_sets(
    program: &Program,
    sources: &Sources,
    id: AdtId,
    options: &solve::Options,
) -> Result<Vec<ImpactSet>, Refusal> {
    let context =
        Context { program, sources, summaries: &Summaries::new(), shared: &Default::default() };
    let suffices = |field: &str, set: &[Candidate]| {
        let procedure = lower::lower_impact(context, id, field, set).procedure?;
        Ok::<bool, Refusal>(solve::verify(&procedure, options).problems.is_empty())
    };
    let mut sets = Vec::new();
    for (field, mut set) in lower::impact_candidates(context, id)? {
        if !suffices(&field, &set)? {
            sets.push((field, None));
            continue;
        }
        // A larger set always suffices too, so one pass leaves a minimal one.
        for index in (0..set.len()).rev() {
            let candidate = set.remove(index);
            if !suffices(&field, &set)? {
                set.insert(index, candidate);
            }
        }
        sets.push((field, Some(set.iter().map(text).collect())));
    }
    Ok(sets)
}

fn text(candidate: &Candidate) -> String {
    match (&candidate.link, candidate.old) {
        (None, _) => "self".to_owned(),
        (Some(link), false) => format!("self.{link}"),
        (Some(link), true) => format!("old(self.{link})"),
    }
}
