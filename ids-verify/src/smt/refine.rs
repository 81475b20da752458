//! Chooses the instances to add: those of the instantiation rule that the last model breaks.
//!
//! A proof needs few of the instances that the rule allows, and z3's time goes mostly into taking
//! assertions in. So each model is checked here, where that is cheap, and the search ends with a
//! model only if that model satisfies them all.

use std::collections::BTreeMap;

use super::Stop;
use super::flatten::range;
use super::ground::{GENERATIONS, Ground, Map};
use super::indices::Trail;
use super::instances::heap_of;
use super::model::Value;
use super::reason::Reason;
use super::session::Answer;
use crate::logic::{Op, Scalar, Term};

/// The most instances that one round adds, besides an eighth of those that there are.
const BATCH: usize = 32;
/// The resource count after which [`Effort::Glance`] adds no more instances of the less likely
/// [`Rank`]s.
const GLANCE_WORK: u64 = 25_000;

/// How long a search goes on.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Effort {
    Glance,
    /// Up to this resource count.
    Until(u64),
    /// Up to the solver's limit.
    Full,
}

/// How likely an instance is to be needed, the likeliest first, judged by the model's [`Reason`]
/// for the goal's failure. "A set at `t`" is short for the instance of a quantifier over a set at
/// `t`.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) enum Rank {
    /// A set, where the model breaks it by a membership that the reason rests on.
    Meeting,
    /// A set at a term of the program that the reason looks for in some set.
    Asked,
    /// The local condition of a node whose fields the reason reads.
    Read,
    /// The local condition of a named, involved node, or a set at a term of the program.
    Direct,
    /// The local condition of another named node, or a set at an involved term of an instance.
    Named,
    InvolvedNeighbour,
    Neighbour,
    /// A set at a term of this generation, and whether its value is not involved.
    Generated(u8, bool),
    /// A set at a neighbour, or at a node whose field is read, that no set mentions.
    Idle,
}

/// An instance that the model may not satisfy.
pub(super) struct Candidate {
    pub rank: Rank,
    /// Whether the model says too little to evaluate it.
    pub is_open: bool,
    pub atom: Term,
    pub at: Term,
    pub generation: u8,
    pub trail: Trail,
}

/// Terms with one value in the model, each with its distance or generation, the lowest first. A
/// term without a value is in a class of its own.
type Classes = Map<Result<Value, Term>, Vec<(Term, u8)>>;

impl Ground<'_> {
    /// Whether the assertions have a model that obeys the instantiation rule, or nothing if that
    /// takes more than `effort`. `focus` is the flat negation of the goal.
    pub fn decide(&mut self, focus: Term, effort: Effort) -> Result<Option<Answer>, Stop> {
        let start = self.session.work();
        loop {
            self.settle()?;
            let answer = self.session.check()?;
            if answer != Answer::Sat {
                return Ok(Some(answer));
            }
            self.session.read_model()?;
            let mut candidates = self.candidates(focus, effort)?;
            let Some(best) = candidates.iter().map(|candidate| candidate.rank).min() else {
                return Ok(Some(Answer::Sat));
            };
            let spent = self.session.work().saturating_sub(start);
            let pauses = match effort {
                Effort::Glance => best > Rank::Named && spent > GLANCE_WORK,
                Effort::Until(most) => spent > most,
                Effort::Full => false,
            };
            if pauses {
                return Ok(None);
            }
            if spent > u64::from(self.session.limit) {
                return Ok(Some(Answer::Unknown));
            }
            candidates.retain(|candidate| candidate.rank == best);
            candidates.sort_by_key(|candidate| candidate.is_open);
            candidates.truncate(BATCH + self.stack.instances.len() / 8);
            for chosen in candidates {
                match self.stack.index_atoms.contains_key(&chosen.atom) {
                    true => self.instantiate_index(&chosen)?,
                    false => self.instantiate_at(chosen.atom, chosen.at, chosen.generation)?,
                }
            }
        }
    }

    fn candidates(&mut self, focus: Term, effort: Effort) -> Result<Vec<Candidate>, Stop> {
        let (terms, model) = (&self.vocabulary.terms, &mut self.session.model);
        let reason = Reason::of(terms, model, focus);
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
        let mut covered = Vec::new();
        let mut candidates = self.of_local_conditions(&local_conditions, &reason, &mut covered)?;
        if effort != Effort::Glance {
            covered.extend(self.stack.holders.iter().filter(|each| each.1 <= GENERATIONS));
        }
        for (sort, atoms) in by_sort {
            candidates.extend(self.of_sets(&atoms, sort, &reason, &covered)?);
        }
        for (atom, origin) in self.stack.index_atoms.clone() {
            if origin.others <= GENERATIONS
                && self.session.model.holds(&self.vocabulary.terms, atom)
            {
                candidates.extend(self.of_indices(atom, &reason)?);
            }
        }
        Ok(candidates)
    }

    /// Adds the nodes that the rule assumes these at to `covered`.
    fn of_local_conditions(
        &mut self,
        atoms: &[Term],
        reason: &Reason,
        covered: &mut Vec<(Term, u8)>,
    ) -> Result<Vec<Candidate>, Stop> {
        let (mut candidates, mut earliest) = (Vec::new(), Map::default());
        for &atom in atoms {
            let nodes = self.covered_by(atom)?;
            covered.extend(nodes.iter().map(|&(node, _)| (node, 0)));
            for (value, class) in self.classes(&nodes, range(&self.vocabulary.terms, atom)) {
                let (at, distance) = class[0];
                let rank = match (distance, value.is_ok_and(|it| reason.involved.contains(&it))) {
                    _ if value.is_ok_and(|value| reason.read.contains(&value)) => Rank::Read,
                    (0, true) => Rank::Direct,
                    (0, false) => Rank::Named,
                    (_, true) => Rank::InvolvedNeighbour,
                    (_, false) => Rank::Neighbour,
                };
                for (atom, is_open) in self.unsatisfied(&[atom], value.ok(), &class)? {
                    // Most nodes are the same in each heap, and the earliest has the simplest terms.
                    let first = *earliest.entry((value, rank)).or_insert(atom);
                    let terms = &self.vocabulary.terms;
                    if heap_of(terms, first) == heap_of(terms, atom) {
                        candidates.push(Candidate {
                            rank,
                            is_open,
                            atom,
                            at,
                            generation: 0,
                            trail: Trail::default(),
                        });
                    }
                }
            }
        }
        Ok(candidates)
    }

    /// `atoms` are the quantifiers over sets of one sort.
    fn of_sets(
        &mut self,
        atoms: &[Term],
        sort: Scalar,
        reason: &Reason,
        covered: &[(Term, u8)],
    ) -> Result<Vec<Candidate>, Stop> {
        let elements = self.stack.elements.iter().copied().filter(|each| each.1 <= GENERATIONS);
        let elements: Vec<_> = elements.collect();
        let mentioned = self.classes(&elements, sort).len();
        let classes = self.classes(&[&elements[..], covered].concat(), sort);
        let mut candidates = Vec::new();
        for (index, (value, class)) in classes.into_iter().enumerate() {
            let is_involved = value.is_ok_and(|value| reason.involved.contains(&value));
            let is_asked = value.is_ok_and(|value| reason.asked.contains(&value));
            let (at, generation) = class[0];
            for (atom, is_open) in self.unsatisfied(atoms, value.ok(), &class)? {
                let pattern = self.pattern(atom)?;
                let (terms, model) = (&self.vocabulary.terms, &mut self.session.model);
                let meets = |value| reason.meets(terms, model, pattern, value);
                let rank = match (generation.max(self.stack.atoms[&atom]), is_involved) {
                    _ if index >= mentioned => Rank::Idle,
                    _ if !is_open && value.is_ok_and(meets) => Rank::Meeting,
                    (0, _) if !is_open && is_asked => Rank::Asked,
                    (0, _) => Rank::Direct,
                    (1, true) => Rank::Named,
                    (late, _) => Rank::Generated(late, !is_involved),
                };
                candidates.push(Candidate {
                    rank,
                    is_open,
                    atom,
                    at,
                    generation,
                    trail: Trail::default(),
                });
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

    /// Those of `atoms` whose body is false or unknown in the model at the value of a class, each
    /// with whether it is unknown. Afterwards the hole still has that value.
    pub(super) fn unsatisfied(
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
