//! What is said of a failure that no small heap shows.

use super::culprit::Culprit;
use super::scene::Scene;
use super::{Failure, heap};
use crate::ir::Claim;
use crate::logic::{Op, Scalar, Term, Terms};
use crate::smt::Stop;
use crate::verdict::{Kind, Problem};

const OVER_NODES: &str = "a node's clause with `all` over nodes can be broken by a change to any \
    of them, however far away: state it of the node's neighbours or of a set of keys, or move it to \
    the owner as an `#[invariant]`";
const BY_INDUCTION: &str = "it may be true for a reason that takes induction, such as that a \
    member of a node's set is reached from that node: state the reason as a clause, an `#[invariant]` \
    or an `ensures`, and use `check!` to find the step that is missing";
const LARGE: &str = "it may take a heap too large to show: if these numbers cannot be so large, \
    say so in a `requires`, or in an `#[invariant]` of the owner";

/// What the solver's partial model says, which is gone once the search for a heap has run.
pub struct Unpictured {
    numbers: Vec<(String, String)>,
    is_clause_over_nodes: bool,
}

impl Unpictured {
    pub fn new<'a>(
        scene: &mut Scene<'_, 'a>,
        failure: Failure<'_, 'a>,
        culprit: &Culprit<'a>,
    ) -> Result<Unpictured, Stop> {
        let is_clause_over_nodes = is_of_node(culprit.claim)
            && culprit.clause_term.is_some_and(|term| has_all_over_nodes(scene.terms(), term));
        Ok(Unpictured { numbers: heap::numbers(scene, failure, culprit)?, is_clause_over_nodes })
    }

    /// No heap of up to `cleared` nodes shows the failure.
    pub fn explain(self, problem: &mut Problem, cleared: usize) {
        problem.notes.push(match cleared {
            0 => "no heap was found for this: the search reached its limit".to_owned(),
            1 => "no heap of one node makes this false, and larger ones were too hard".to_owned(),
            _ => format!("no heap of up to {cleared} nodes makes this false"),
        });
        if !self.numbers.is_empty() {
            let numbers = self.numbers.iter().map(|(name, value)| format!("{name} = {value}"));
            let numbers = numbers.collect::<Vec<_>>().join(", ");
            problem.notes.push(format!("the annotations alone do not rule out {numbers}"));
        }
        // Advice that was read off a partial model would be a guess.
        problem.helps.retain(|help| !help.starts_with("if "));
        let help = if self.is_clause_over_nodes {
            OVER_NODES
        } else if self.numbers.iter().any(|(_, value)| value.parse::<i8>().is_err()) {
            LARGE
        } else {
            BY_INDUCTION
        };
        problem.helps.push(help.to_owned());
    }
}

/// Advice for a claim that is undecided, if its form is known to be costly.
pub fn costly_form(terms: &Terms, claim: &Claim) -> Option<&'static str> {
    let is_costly =
        is_of_node(claim) && claim.clause.is_some() && has_all_over_nodes(terms, claim.term);
    let cases = || claim.cases.iter().find_map(|case| costly_form(terms, case));
    is_costly.then_some(OVER_NODES).or_else(cases)
}

fn is_of_node(claim: &Claim) -> bool {
    matches!(claim.kind, Kind::Broken | Kind::LocalCondition)
}

fn has_all_over_nodes(terms: &Terms, term: Term) -> bool {
    let node = terms.node(term);
    node.op == Op::Forall && matches!(terms.scalar(node.args[0]), Scalar::Node(_))
        || terms.has_quantifier(term) && node.args.iter().any(|&it| has_all_over_nodes(terms, it))
}
