//! Chooses the instances to add: those of the instantiation rule that the last model breaks.
//!
//! A proof needs few of the instances that the rule allows, and z3's time goes mostly into taking
//! assertions in. So each model is checked here, where that is cheap, and the search ends with a
//! model only if that model satisfies them all.

use std::collections::BTreeMap;

use rustc_hash::FxHashSet;

use super::flatten::range;
use super::ground::{GENERATIONS, Ground, Map};
use super::model::Value;
use super::session::Answer;
use super::{Stop, knob};
use crate::logic::{Op, Scalar, Term};

/// An instance that the model does not satisfy. Those of the lowest rank are added.
struct Candidate {
    rank: u8,
    atom: Term,
    at: Term,
    generation: u8,
}

/// Terms with one value in the model, each with a number that is lower for the better ones. A term
/// without a value is in a class of its own.
type Classes = Map<Result<Value, Term>, Vec<(Term, u8)>>;

impl Ground<'_> {
    /// Whether the assertions have a model that obeys the instantiation rule. `focus` is the flat
    /// assertion that is most likely to take part in a refutation.
    pub fn decide(&mut self, focus: Term) -> Result<Answer, Stop> {
        let start = self.session.work();
        let mut round = 0;
        loop {
            self.settle()?;
            let answer = self.session.check()?;
            if answer != Answer::Sat {
                if knob("TRACE", 0) > 0 {
                    eprintln!(
                        "{answer:?} rounds {round} work {} asserted {}",
                        self.session.work() - start,
                        self.stack.asserted.len()
                    );
                }
                return Ok(answer);
            }
            round += 1;
            self.session.read_model()?;
            if knob("TRACE", 0) > 0 && !self.session.model.holds(&self.vocabulary.terms, focus) {
                eprintln!("FOCUS NOT TRUE");
            }
            let candidates = self.candidates(focus)?;
            let Some(rank) = candidates.iter().map(|candidate| candidate.rank).min() else {
                if knob("TRACE", 0) > 0 {
                    eprintln!(
                        "{answer:?} rounds {round} work {} asserted {}",
                        self.session.work() - start,
                        self.stack.asserted.len()
                    );
                }
                return Ok(Answer::Sat);
            };
            if self.session.work() - start > u64::from(self.session.limit) {
                return Ok(Answer::Unknown);
            }
            let rank = rank.max((round / knob("ESC", 1000)) as u8);
            if knob("TRACE", 0) > 1 {
                let count = |lc: bool| {
                    candidates
                        .iter()
                        .filter(|c| {
                            c.rank <= rank
                                && lc == (self.vocabulary.terms.node(c.atom).op == Op::EveryNode)
                        })
                        .count()
                };
                eprintln!(
                    "   rank {rank} lc {} sets {} of {} asserted {}",
                    count(true),
                    count(false),
                    candidates.len(),
                    self.stack.asserted.len()
                );
            }
            for Candidate { atom, at, generation, .. } in
                candidates.into_iter().filter(|each| each.rank <= rank)
            {
                self.instantiate_at(atom, at, generation)?;
            }
        }
    }

    fn candidates(&mut self, focus: Term) -> Result<Vec<Candidate>, Stop> {
        let (terms, model) = (&self.vocabulary.terms, &mut self.session.model);
        let support = model.support(terms, focus);
        let in_focus: FxHashSet<Value> =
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
        let mut candidates = Vec::new();
        let mut covered = Vec::new();
        let digit =
            |name, default, at: usize| (knob(name, default) / 10u32.pow(at as u32) % 10) as u8;
        for atom in local_conditions {
            let nodes = self.covered_by(atom)?;
            covered.extend(nodes.iter().map(|&(node, _)| (node, 0)));
            for (value, class) in self.classes(nodes, range(&self.vocabulary.terms, atom)) {
                let is_in_focus = value.is_ok_and(|value| in_focus.contains(&value));
                let (at, distance) = class[0];
                // digits: far out, near out, far in, near in
                let rank =
                    digit("LR", 3120, usize::from(!is_in_focus) * 2 + usize::from(distance > 0));
                let broken = self.broken(&[atom], value.ok(), &class)?;
                candidates.extend(broken.into_iter().map(|(atom, _)| Candidate {
                    rank,
                    atom,
                    at,
                    generation: 0,
                }));
            }
        }
        for (sort, atoms) in by_sort {
            let elements = self.stack.elements.iter().copied().filter(|each| each.1 <= GENERATIONS);
            let elements: Vec<_> = elements.collect();
            let count = self.classes(elements.clone(), sort).len();
            let elements = elements.into_iter().chain(covered.iter().copied()).collect();
            for (index, (value, class)) in self.classes(elements, sort).into_iter().enumerate() {
                let is_in_focus = value.is_ok_and(|value| in_focus.contains(&value));
                let (at, generation) = class[0];
                let broken = self.broken(&atoms, value.ok(), &class)?;
                for (atom, is_false) in broken {
                    let rank = if index >= count {
                        8
                    } else {
                        digit("SR", 0, usize::from(!is_in_focus) * 2 + usize::from(!is_false))
                    };
                    candidates.push(Candidate { rank, atom, at, generation });
                }
            }
        }
        Ok(candidates)
    }

    fn classes(&mut self, members: Vec<(Term, u8)>, sort: Scalar) -> Classes {
        let (terms, model) = (&self.vocabulary.terms, &mut self.session.model);
        let mut classes = Classes::default();
        for member in members.into_iter().filter(|member| terms.scalar(member.0) == sort) {
            let value = model.value(terms, member.0).ok_or(member.0);
            classes.entry(value).or_default().push(member);
        }
        let witnesses = &self.goal_witnesses;
        let prefer = knob("WIT", 1);
        classes.values_mut().for_each(|class| {
            class.sort_by_key(|each| {
                (
                    each.1,
                    match prefer {
                        0 => false,
                        1 => !witnesses.contains(sort, each.0),
                        _ => witnesses.contains(sort, each.0),
                    },
                )
            })
        });
        classes
    }

    /// Those of `atoms` that the model may not satisfy at the value of a class.
    fn broken(
        &mut self,
        atoms: &[Term],
        value: Option<Value>,
        class: &[(Term, u8)],
    ) -> Result<Vec<(Term, bool)>, Stop> {
        let hole = self.hole(self.vocabulary.terms.scalar(class[0].0));
        self.session.model.fill(hole, value);
        let mut broken = Vec::new();
        for &atom in atoms {
            let pattern = self.pattern(atom)?;
            let holds = self.session.model.value(&self.vocabulary.terms, pattern);
            if holds != Some(Value::Bool(true))
                && !class.iter().any(|each| self.stack.instances.contains(&(atom, each.0)))
            {
                broken.push((atom, holds.is_some()));
            }
        }
        Ok(broken)
    }
}
