//! Chooses the instances to add: those of the instantiation rule that the last model breaks.
//!
//! A proof needs few of the instances that the rule allows, and z3's time goes mostly into taking
//! assertions in. So each model is checked here, where that is cheap, and the search ends with a
//! model only if that model satisfies them all.

use std::collections::BTreeMap;

use rustc_hash::FxHashSet;

use super::Stop;
use super::flatten::range;
use super::ground::{GENERATIONS, Ground, Map};
use super::model::Value;
use super::question::Purpose;
use super::session::Answer;
use crate::logic::{Op, Scalar, Term};

/// The most instances that one round adds, besides an eighth of those that there are.
const BATCH: usize = 32;
/// The resource count after which a landmark gets no more instances of the late ranks.
const LANDMARK_WORK: u64 = 25_000;

/// How likely an instance is to be needed, the likeliest first. A value is *involved* if the
/// model's reason for the goal's failure mentions it.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Rank {
    /// The local condition of a named, involved node, or a set at a term of the program.
    Direct,
    /// The local condition of another named node, or a set at an involved term of an instance.
    Named,
    InvolvedNeighbour,
    Neighbour,
    /// A set at a term of this generation, and whether its value is not involved.
    Generated(u8, bool),
    /// A set at a neighbour that nothing else mentions.
    Idle,
}

/// An instance that the model may not satisfy.
struct Candidate {
    rank: Rank,
    /// Whether the model says too little to evaluate it.
    is_open: bool,
    atom: Term,
    at: Term,
    generation: u8,
}

/// Terms with one value in the model, each with its distance or generation, the lowest first. A
/// term without a value is in a class of its own.
type Classes = Map<Result<Value, Term>, Vec<(Term, u8)>>;

impl Ground<'_> {
    /// Whether the assertions have a model that obeys the instantiation rule. `focus` is the flat
    /// negation of the goal.
    pub fn decide(&mut self, focus: Term, purpose: Purpose) -> Result<Answer, Stop> {
        let start = self.session.work();
        loop {
            self.settle()?;
            let answer = self.session.check()?;
            if answer != Answer::Sat {
                return Ok(answer);
            }
            self.session.read_model()?;
            let mut candidates = self.candidates(focus)?;
            let Some(best) = candidates.iter().map(|candidate| candidate.rank).min() else {
                return Ok(Answer::Sat);
            };
            let spent = self.session.work().saturating_sub(start);
            // No proof rests on a landmark, and the late ranks cost the most.
            if purpose == Purpose::Landmark && best > Rank::Named && spent > LANDMARK_WORK {
                return Ok(Answer::Sat);
            }
            if spent > u64::from(self.session.limit) {
                return Ok(Answer::Unknown);
            }
            candidates.retain(|candidate| candidate.rank == best);
            candidates.sort_by_key(|candidate| candidate.is_open);
            candidates.truncate(BATCH + self.stack.instances.len() / 8);
            for chosen in candidates {
                self.instantiate_at(chosen.atom, chosen.at, chosen.generation)?;
            }
        }
    }

    fn candidates(&mut self, focus: Term) -> Result<Vec<Candidate>, Stop> {
        let (terms, model) = (&self.vocabulary.terms, &mut self.session.model);
        let support = model.support(terms, focus);
        let involved: FxHashSet<Value> =
            support.into_iter().filter_map(|term| model.value(terms, term)).collect();
        let mut by_sort: BTreeMap<Scalar, Vec<Term>> = BTreeMap::new();
        let mut local_conditions = Vec::new();
        for (&atom, &generation) in &self.stack.atoms {
            if generation <= GENERATIONS && model.holds(terms, atom) {
                match terms.node(atom).op {
                    Op::EveryNode => local_conditions.push(atom),
                    _ => by_sort.entry(range(terms, atom)).or_default().push(atom),
                }
            }
        }
        let (mut candidates, mut covered) = (Vec::new(), Vec::new());
        for atom in local_conditions {
            let nodes = self.covered_by(atom)?;
            covered.extend(nodes.iter().map(|&(node, _)| (node, 0)));
            for (value, class) in self.classes(&nodes, range(&self.vocabulary.terms, atom)) {
                let (at, distance) = class[0];
                let rank = match (distance, value.is_ok_and(|value| involved.contains(&value))) {
                    (0, true) => Rank::Direct,
                    (0, false) => Rank::Named,
                    (_, true) => Rank::InvolvedNeighbour,
                    (_, false) => Rank::Neighbour,
                };
                for (atom, is_open) in self.unsatisfied(&[atom], value.ok(), &class)? {
                    candidates.push(Candidate { rank, is_open, atom, at, generation: 0 });
                }
            }
        }
        let elements = self.stack.elements.iter().copied().filter(|each| each.1 <= GENERATIONS);
        let elements: Vec<_> = elements.collect();
        for (sort, atoms) in by_sort {
            let mentioned = self.classes(&elements, sort).len();
            let classes = self.classes(&[&elements[..], &covered].concat(), sort);
            for (index, (value, class)) in classes.into_iter().enumerate() {
                let is_involved = value.is_ok_and(|value| involved.contains(&value));
                let (at, generation) = class[0];
                for (atom, is_open) in self.unsatisfied(&atoms, value.ok(), &class)? {
                    let rank = match (generation.max(self.stack.atoms[&atom]), is_involved) {
                        _ if index >= mentioned => Rank::Idle,
                        (0, _) => Rank::Direct,
                        (1, true) => Rank::Named,
                        (late, _) => Rank::Generated(late, !is_involved),
                    };
                    candidates.push(Candidate { rank, is_open, atom, at, generation });
                }
            }
        }
        Ok(candidates)
    }

    fn classes(&mut self, members: &[(Term, u8)], sort: Scalar) -> Classes {
        let (terms, model) = (&self.vocabulary.terms, &mut self.session.model);
        let mut classes = Classes::default();
        for &member in members.iter().filter(|member| terms.scalar(member.0) == sort) {
            let value = model.value(terms, member.0).ok_or(member.0);
            classes.entry(value).or_default().push(member);
        }
        // An instance at a witness serves whichever node the witness turns out to be.
        let order = |each: &(Term, u8)| (each.1, !self.goal_witnesses.contains(sort, each.0));
        classes.values_mut().for_each(|class| class.sort_by_key(order));
        classes
    }

    /// Those of `atoms` that the model may not satisfy at the value of a class, each with
    /// whether that is open.
    fn unsatisfied(
        &mut self,
        atoms: &[Term],
        value: Option<Value>,
        class: &[(Term, u8)],
    ) -> Result<Vec<(Term, bool)>, Stop> {
        let hole = self.hole(self.vocabulary.terms.scalar(class[0].0));
        self.session.model.fill(hole, value);
        let mut unsatisfied = Vec::new();
        for &atom in atoms {
            let pattern = self.pattern(atom)?;
            let holds = self.session.model.value(&self.vocabulary.terms, pattern);
            if holds != Some(Value::Bool(true))
                && !class.iter().any(|each| self.stack.instances.contains(&(atom, each.0)))
            {
                unsatisfied.push((atom, holds.is_none()));
            }
        }
        Ok(unsatisfied)
    }
}
