//! The instantiation rule: where an assumed quantifier may be used, and using it there.

use super::Stop;
use super::flatten::{body_at, range};
use super::ground::{GENERATIONS, Ground, Origin, Set};
use crate::logic::{Op, Scalar, Term, Terms};

/// The most instances on the stack at once.
const MAX_INSTANCES: usize = 200_000;

impl Ground<'_> {
    /// The nodes whose local conditions the instantiation rule assumes.
    pub fn covered_nodes(&mut self) -> Result<Vec<Term>, Stop> {
        let mut nodes = Set::default();
        for atom in self.stack.atoms.clone().into_keys() {
            if self.vocabulary.terms.node(atom).op == Op::EveryNode {
                nodes.extend(self.covered_by(atom)?.into_iter().map(|(node, _)| node));
            }
        }
        Ok(nodes.into_iter().collect())
    }

    /// Gives each quantifier over a set its first instance, at the first witness of goals. Most
    /// proofs need that one, and it shows the members of the quantifier's singletons.
    pub(super) fn settle(&mut self) -> Result<(), Stop> {
        let mut next = 0;
        while let Some((&atom, &generation)) = self.stack.atoms.get_index(next) {
            next += 1;
            if generation <= GENERATIONS && self.vocabulary.terms.node(atom).op != Op::EveryNode {
                let sort = range(&self.vocabulary.terms, atom);
                let first = self.goal_witnesses.first(&mut self.vocabulary, sort);
                self.add_element(first, 0);
                let origin = Origin {
                    singles: generation,
                    others: generation + 1,
                    is_instance: true,
                    ..Origin::default()
                };
                self.instantiate(atom, first, origin)?;
            }
        }
        Ok(())
    }

    /// Assumes the latest bounds on the broken set at the arbitrary node of a goal, whose proof
    /// nearly always starts from them.
    pub(super) fn recall_bounds(&mut self, node: Term) -> Result<(), Stop> {
        let terms = &self.vocabulary.terms;
        let is_bound = |&(&atom, &generation): &(&Term, &u8)| {
            terms.node(atom).op == Op::EveryNode
                && range(terms, atom) == terms.scalar(node)
                && generation <= GENERATIONS
        };
        let mut bounds: Vec<Term> =
            self.stack.atoms.iter().filter(is_bound).map(|each| *each.0).collect();
        if let Some(&latest) = bounds.last() {
            bounds.retain(|&bound| heap_of(terms, bound) == heap_of(terms, latest));
        }
        bounds.into_iter().try_for_each(|bound| self.instantiate_at(bound, node, 0))
    }

    /// The nodes at which the rule assumes an `Op::EveryNode`, each with its distance from those
    /// that are named.
    pub(super) fn covered_by(&mut self, atom: Term) -> Result<Vec<(Term, u8)>, Stop> {
        let sort = range(&self.vocabulary.terms, atom);
        let mut nodes: Vec<_> =
            self.stack.nodes.iter().map(|each| (each.0, u8::from(each.1))).collect();
        for (node, distance) in nodes.clone() {
            // The links of a node of another class are listed in the quantifiers over that class.
            let terms = &self.vocabulary.terms;
            let sources: Vec<Term> = match terms.scalar(node) {
                own if own == sort => vec![atom],
                own => (self.stack.atoms.keys().copied())
                    .filter(|&it| terms.node(it).op == Op::EveryNode && range(terms, it) == own)
                    .collect(),
            };
            for source in sources {
                nodes.extend(self.links(source, node)?.iter().map(|&link| (link, distance + 1)));
            }
        }
        nodes.retain(|&(node, _)| self.vocabulary.terms.scalar(node) == sort);
        Ok(nodes)
    }

    /// The neighbours of a node, in the heap that an `Op::EveryNode` speaks of.
    fn links(&mut self, atom: Term, node: Term) -> Result<&[Term], Stop> {
        if !self.links.contains_key(&(atom, node)) {
            let args = self.vocabulary.terms.node(atom).args.clone();
            let mut links = Vec::new();
            for &link in &args[2..] {
                let neighbour = self.vocabulary.terms.instantiate(link, args[0], node);
                links.push(self.flatten(neighbour)?);
            }
            self.links.insert((atom, node), links);
        }
        Ok(&self.links[&(atom, node)])
    }

    pub(super) fn hole(&mut self, sort: Scalar) -> Term {
        self.holes.first(&mut self.vocabulary, sort)
    }

    /// The flat body of a quantifier, at the hole of its sort.
    pub(super) fn pattern(&mut self, atom: Term) -> Result<Term, Stop> {
        if let Some(&pattern) = self.patterns.get(&atom) {
            return Ok(pattern);
        }
        let hole = self.hole(range(&self.vocabulary.terms, atom));
        let body = body_at(&mut self.vocabulary.terms, atom, hole);
        let pattern = self.flatten(body)?;
        self.patterns.insert(atom, pattern);
        Ok(pattern)
    }

    pub(super) fn instantiate_at(
        &mut self,
        atom: Term,
        at: Term,
        generation: u8,
    ) -> Result<(), Stop> {
        // An instance of a local condition starts no new generation: the nodes that it can be used
        // at are fixed, so it cannot lead to an endless chain.
        let step = u8::from(self.vocabulary.terms.node(atom).op != Op::EveryNode);
        let later = self.stack.atoms[&atom].max(generation) + step;
        self.add_element(at, generation);
        self.instantiate(
            atom,
            at,
            Origin { singles: later, others: later, is_instance: true, ..Origin::default() },
        )
    }

    pub(super) fn instantiate(
        &mut self,
        atom: Term,
        value: Term,
        origin: Origin,
    ) -> Result<(), Stop> {
        if !self.stack.instances.insert((atom, value)) {
            return Ok(());
        }
        if self.stack.instances.len() > MAX_INSTANCES {
            return Err(Stop::TooLarge);
        }
        let body = body_at(&mut self.vocabulary.terms, atom, value);
        let body = self.skolemise(body, origin);
        let body = self.flatten(body)?;
        self.visit(body, true, origin)?;
        let instance = self.vocabulary.terms.implies(atom, body);
        self.assert(instance)
    }
}

/// Identifies the heap that an `Op::EveryNode` speaks of, by its link terms. Two heaps may have the
/// same ones, which can only add instances.
pub(super) fn heap_of(terms: &Terms, atom: Term) -> &[Term] {
    &terms.node(atom).args[2..]
}
