//! The steps of execution that meet shapes: reading a term, naming a node, and a check that
//! demands one.

use super::execute::{Executor, Path, Thread, learn};
use super::shapes::{Resolver, Stance};
use super::{Goal, Name, Step, TooLarge};
use crate::ir::Claim;
use crate::logic::Term;

impl<'a> Executor<'a> {
    /// A value without its shapes.
    pub(super) fn resolve(&mut self, path: &mut Path<'a>, value: Term, stance: Stance) -> Term {
        let mut resolver =
            Resolver::new(&mut self.vocabulary, &mut path.shapes, &path.known, stance);
        let resolved = resolver.resolve(value);
        resolver.definitions.into_iter().for_each(|fact| self.assume(path, fact));
        resolved
    }

    /// To be called just before `fact` is assumed. See `shapes/tree/equal.rs`.
    pub(super) fn meet_equal_trees(
        &mut self,
        path: &mut Path<'a>,
        thread: &Thread,
        fact: Term,
        stance: Stance,
    ) {
        if self.terms().as_bool(thread.guard) != Some(true) || !self.terms().has_shape(fact) {
            return;
        }
        let fact = thread.state.read(self.terms(), fact, &path.known);
        let mut resolver =
            Resolver::new(&mut self.vocabulary, &mut path.shapes, &path.known, stance);
        resolver.meet_equal_trees(fact);
        resolver.definitions.into_iter().for_each(|fact| self.assume(path, fact));
    }

    /// Names the nodes that wait, unless they come from a shape that the path has yet to meet. A
    /// clause names `nodes.last()` before it is assumed or checked, which decides the witness.
    pub(super) fn name_waiting(&mut self, path: &mut Path<'a>) {
        for name in std::mem::take(&mut path.waiting) {
            let mut resolver =
                Resolver::new(&mut self.vocabulary, &mut path.shapes, &path.known, Stance::Other);
            if resolver.has_met(name.node) {
                let node = resolver.resolve(name.node);
                self.emit(path, Step::Name(Name { node, ..name }));
            } else {
                path.waiting.push(name);
            }
        }
    }

    /// Proves that the shapes which a claim demands are well formed, each in a goal of its own. The
    /// path keeps that, so no later mention proves it again.
    pub(super) fn check_shapes(
        &mut self,
        claim: &'a Claim,
        path: &mut Path<'a>,
        thread: &Thread,
    ) -> Result<(), TooLarge> {
        for (premise, demand) in self.terms().demanded_shapes(claim.term) {
            let premise = self.read(path, thread, premise)?;
            let premise = self.terms().and(thread.guard, premise);
            if self.terms().as_bool(premise) == Some(false) {
                continue;
            }
            let demand = thread.state.read(self.terms(), demand, &path.known);
            let shape = self.terms().node(demand).args[0];
            // The clauses hold no shape but this one and those in its arguments.
            for arg in self.terms().node(shape).args.clone() {
                self.resolve(path, arg, Stance::Other);
            }
            let mut resolver =
                Resolver::new(&mut self.vocabulary, &mut path.shapes, &path.known, Stance::Other);
            let mut on_trial = resolver.propose(shape, premise);
            let once_proved = resolver.definitions;

            let holds =
                Resolver::new(&mut self.vocabulary, &mut on_trial, &path.known, Stance::Other)
                    .resolve(demand);
            let goal = self.terms().implies(premise, holds);
            self.vocabulary.check_size(goal)?;
            if self.terms().as_bool(goal) == Some(true) || path.known.get(&goal) == Some(&true) {
                once_proved.into_iter().for_each(|fact| self.assume(path, fact));
                continue;
            }
            let state = thread.state.with_shapes(&on_trial);
            self.emit(path, Step::Goal(Goal { claims: vec![(claim, goal)], keep: true, state }));
            learn(self.terms(), &mut path.known, goal, true);
            once_proved.into_iter().for_each(|fact| self.assume(path, fact));
            let follows = self.resolve(path, demand, Stance::Assumed { since: usize::MAX });
            let follows = self.terms().implies(premise, follows);
            self.assume(path, follows);
        }
        Ok(())
    }
}
