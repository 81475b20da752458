//! Cutting a procedure down to the checks in some of its blocks, and finding the blocks that an
//! execution may reach.

use std::collections::{BTreeMap, BTreeSet};
use std::mem;

use super::{EventKind, Label, Procedure, Stmt};
use crate::logic::{Op, Term, Terms, VarId};

impl Procedure {
    /// Keeps only the checks inside the blocks `kept`, and empties the blocks `removed`. Another
    /// proof must show the other checks: what a path may assume of them, it still assumes.
    pub fn slice(&mut self, kept: &BTreeSet<Label>, removed: &BTreeSet<Label>) {
        self.body = slice(mem::take(&mut self.body), kept, removed);
    }

    /// Those of `blocks` that an execution may enter, each with whether it may have assigned one of
    /// `watched` since the entry. It follows no value but `false` and `nil`.
    /// An execution ends in such a block.
    pub fn reachable(
        &self,
        blocks: &BTreeSet<Label>,
        watched: &BTreeSet<VarId>,
    ) -> BTreeMap<Label, bool> {
        let (reached, exits) = Default::default();
        let mut analysis = Analysis { terms: &self.terms, blocks, watched, reached, exits };
        analysis.run(&self.body, [Some(BTreeSet::new()), None]);
        analysis.reached
    }
}

fn slice(body: Vec<Stmt>, kept: &BTreeSet<Label>, removed: &BTreeSet<Label>) -> Vec<Stmt> {
    let mut sliced = Vec::new();
    for stmt in body {
        match stmt {
            Stmt::Check(check) if check.keep => {
                sliced.extend(check.claims.iter().map(|claim| Stmt::Assume(claim.term)));
            }
            Stmt::Check(_) | Stmt::Reachable { .. } => {}
            Stmt::Block(label, _) if removed.contains(&label) => {}
            Stmt::Block(label, body) if !kept.contains(&label) => {
                sliced.push(Stmt::Block(label, slice(body, kept, removed)));
            }
            Stmt::If { condition, then, otherwise } => sliced.push(Stmt::If {
                condition,
                then: slice(then, kept, removed),
                otherwise: slice(otherwise, kept, removed),
            }),
            other => sliced.push(other),
        }
    }
    sliced
}

/// The variables that are known to be false or `nil`: on the executions that have assigned no
/// watched variable, and on the others. `None` if there is no such execution.
type Facts = [Option<BTreeSet<VarId>>; 2];

struct Analysis<'a> {
    terms: &'a Terms,
    blocks: &'a BTreeSet<Label>,
    watched: &'a BTreeSet<VarId>,
    reached: BTreeMap<Label, bool>,
    /// What holds where each open block has been left.
    exits: BTreeMap<Label, Facts>,
}

impl Analysis<'_> {
    fn run(&mut self, body: &[Stmt], facts: Facts) -> Facts {
        body.iter().fold(facts, |facts, stmt| self.step(stmt, facts))
    }

    fn step(&mut self, stmt: &Stmt, facts: Facts) -> Facts {
        match stmt {
            Stmt::Assign(var, term) => self.assign(*var, Some(*term), facts),
            Stmt::Havoc { var, .. } => self.assign(*var, None, facts),
            Stmt::Assume(term) => self.assume(*term, facts),
            // What comes before only makes up the arguments and the heap.
            Stmt::Event(event) if matches!(event.kind, EventKind::Entry) => {
                let [before, after] = facts;
                join([before, None], [after, None])
            }
            Stmt::If { condition, then, otherwise } => {
                let taken = self.assume(*condition, facts.clone());
                let (then, otherwise) = (self.run(then, taken), self.run(otherwise, facts));
                join(then, otherwise)
            }
            Stmt::Block(label, _) if self.blocks.contains(label) => {
                let [before, after] = facts;
                if before.is_some() || after.is_some() {
                    self.reached.insert(*label, after.is_some());
                }
                [None, None]
            }
            Stmt::Block(label, body) => {
                let end = self.run(body, facts);
                join(end, self.exits.remove(label).unwrap_or_default())
            }
            Stmt::Exit(label) => {
                let earlier = self.exits.remove(label).unwrap_or_default();
                self.exits.insert(*label, join(earlier, facts));
                [None, None]
            }
            // A snapshot sets only variables that nothing else sets, of which nothing is known.
            Stmt::Snapshot(_)
            | Stmt::Check(_)
            | Stmt::Guesses(..)
            | Stmt::Reachable { .. }
            | Stmt::Name(..)
            | Stmt::Event(_) => facts,
        }
    }

    fn assign(&self, var: VarId, value: Option<Term>, mut facts: Facts) -> Facts {
        for known in facts.iter_mut().flatten() {
            match value.is_some_and(|value| self.is_false(value, known)) {
                true => known.insert(var),
                false => known.remove(&var),
            };
        }
        let [before, after] = facts;
        match self.watched.contains(&var) {
            true => join([None, before], [None, after]),
            false => [before, after],
        }
    }

    fn assume(&self, term: Term, facts: Facts) -> Facts {
        facts.map(|known| known.filter(|known| !self.is_false(term, known)))
    }

    fn is_false(&self, term: Term, known: &BTreeSet<VarId>) -> bool {
        let node = self.terms.node(term);
        let is_zero = |term: &Term| match self.terms.node(*term).op {
            Op::Var(var) => known.contains(&var),
            Op::Nil => true,
            _ => self.terms.as_bool(*term) == Some(false),
        };
        let is_literal_false = |term: &Term| match self.terms.node(*term) {
            // As `link != nil` is after `link = None`.
            node if node.op == Op::Not && self.terms.node(node.args[0]).op == Op::Eq => {
                self.terms.node(node.args[0]).args.iter().all(is_zero)
            }
            _ => is_zero(term),
        };
        let has_false_factor = |term: &Term| match self.terms.node(*term) {
            node if node.op == Op::And => node.args.iter().any(is_literal_false),
            _ => is_literal_false(term),
        };
        if node.op == Op::Or {
            node.args.iter().all(has_false_factor)
        } else {
            has_false_factor(&term)
        }
    }
}

fn join([a, b]: Facts, [c, d]: Facts) -> Facts {
    [(a, c), (b, d)].map(|pair| match pair {
        (Some(ours), Some(theirs)) => Some(&ours & &theirs),
        (ours, theirs) => ours.or(theirs),
    })
}
