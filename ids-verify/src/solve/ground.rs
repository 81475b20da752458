//! The solver's stack of assertions, with every quantifier replaced by instances.
//!
//! Each assertion is a fact of the path, a consequence of one, an axiom, or the definition of a
//! proxy or a witness. So whichever instances are chosen, "unsatisfiable" is right.

use indexmap::{IndexMap, IndexSet};
use rustc_hash::FxBuildHasher;

use super::flatten::{Flattener, Universe, body_at, range};
use super::session::Session;
use super::shape::{Function, Head, shape};
use super::witness::Witnesses;
use super::{Options, Stop, axioms};
use crate::logic::{Op, Scalar, Sort, Term};
use crate::obligations::Vocabulary;

/// Instances make new element terms. Those made from this many others in a row are the last.
const GENERATIONS: u8 = 2;
/// The most instances on the stack at once.
const MAX_INSTANCES: usize = 200_000;

/// How far the assumed quantifiers are instantiated.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Reach {
    /// Local conditions are assumed this many links away from the named nodes.
    pub links: u8,
    pub generations: u8,
}

impl Reach {
    pub const NAMED: Reach = Reach { links: 0, generations: 0 };
    /// The instantiation rule.
    pub const RULE: Reach = Reach { links: 1, generations: GENERATIONS };
}

pub struct Ground<'a> {
    pub vocabulary: Vocabulary<'a>,
    pub session: Session,
    flattener: Flattener,
    /// All goals share these, so that the instances at them can be shared too.
    goal_witnesses: Witnesses,
    stack: Stack,
    marks: Vec<[usize; 6]>,
}

type Set<K> = IndexSet<K, FxBuildHasher>;
type Map<K, V> = IndexMap<K, V, FxBuildHasher>;

/// What the assertions hold. All of it only grows, until a `pop` cuts it back.
#[derive(Default)]
struct Stack {
    asserted: Set<Term>,
    /// Subterms, with each truth value that an assertion may want of them.
    seen: Set<(Term, bool)>,
    /// The quantifiers that may be assumed, with their generations.
    atoms: Map<Term, u8>,
    /// The terms that they are instantiated at, with their generations. A term that turns up
    /// again in an earlier generation is listed again.
    elements: Set<(Term, u8)>,
    /// The nodes whose local conditions are assumed, with whether only the full rule does so.
    nodes: Set<(Term, bool)>,
    instances: Set<(Term, Term)>,
}

/// The generations of the terms that an assertion brings in.
#[derive(Clone, Copy, Default)]
struct Origin {
    /// For the members of singletons.
    singles: u8,
    others: u8,
    is_instance: bool,
}

impl<'a> Ground<'a> {
    pub fn new(vocabulary: Vocabulary<'a>, options: &Options) -> Result<Ground<'a>, Stop> {
        let (flattener, goal_witnesses, stack, marks) = Default::default();
        let session = Session::new(options)?;
        Ok(Ground { vocabulary, session, flattener, goal_witnesses, stack, marks })
    }

    pub fn push(&mut self) -> Result<(), Stop> {
        let Stack { asserted, seen, atoms, elements, nodes, instances } = &self.stack;
        let counts =
            [asserted.len(), seen.len(), atoms.len(), elements.len(), nodes.len(), instances.len()];
        self.marks.push(counts);
        self.session.push()
    }

    pub fn pop(&mut self) -> Result<(), Stop> {
        let [asserted, seen, atoms, elements, nodes, instances] =
            self.marks.pop().expect("each pop has its push");
        self.stack.asserted.truncate(asserted);
        self.stack.seen.truncate(seen);
        self.stack.atoms.truncate(atoms);
        self.stack.elements.truncate(elements);
        self.stack.nodes.truncate(nodes);
        self.stack.instances.truncate(instances);
        self.session.pop()
    }

    pub fn assume(&mut self, fact: Term) -> Result<(), Stop> {
        self.assume_from(fact, Origin::default())
    }

    pub fn name(&mut self, node: Term) -> Result<(), Stop> {
        let node = self.flatten(node)?;
        self.add_node(node, false);
        Ok(())
    }

    /// The negation of a goal, for [`Ground::assume`]. Its witnesses count as named from here on,
    /// which says nothing about them that is not true of every value.
    pub fn negate(&mut self, goal: Term) -> Term {
        let negation = self.vocabulary.terms.not(goal);
        let (negation, uses) = self.goal_witnesses.skolemise(&mut self.vocabulary, negation);
        uses.iter().for_each(|each| self.add_node(each.witness, !each.is_bound));
        negation
    }

    /// Adds the instances within reach, and tells whether there were new ones.
    pub fn saturate(&mut self, reach: Reach) -> Result<bool, Stop> {
        let start = self.stack.asserted.len();
        loop {
            let before = (self.stack.instances.len(), self.stack.elements.len());
            let mut next = 0;
            while let Some((&atom, &generation)) = self.stack.atoms.get_index(next) {
                next += 1;
                match self.vocabulary.terms.node(atom).op {
                    _ if generation > reach.generations => {}
                    Op::EveryNode => self.instantiate_at_nodes(atom, generation, reach)?,
                    _ => self.instantiate_at_elements(atom, generation, reach)?,
                }
            }
            if before == (self.stack.instances.len(), self.stack.elements.len()) {
                return Ok(self.stack.asserted.len() > start);
            }
        }
    }

    /// The nodes whose local conditions the instantiation rule assumes.
    pub fn covered_nodes(&mut self) -> Result<Vec<Term>, Stop> {
        let mut nodes = Set::default();
        for atom in self.stack.atoms.clone().into_keys() {
            if self.vocabulary.terms.node(atom).op == Op::EveryNode {
                nodes.extend(self.nodes_within(atom, Reach::RULE.links)?);
            }
        }
        Ok(nodes.into_iter().collect())
    }

    /// The terms that the quantifiers are instantiated at, the goals' witnesses first.
    pub fn universe(&self) -> Universe {
        let mut universe = self.goal_witnesses.all();
        for witnesses in universe.values_mut() {
            witnesses.retain(|&witness| self.stack.elements.contains(&(witness, 0)));
        }
        for &(element, _) in self.stack.elements.iter().filter(|each| each.1 <= GENERATIONS) {
            universe.entry(self.vocabulary.terms.scalar(element)).or_default().push(element);
        }
        universe
    }

    fn flatten(&mut self, term: Term) -> Result<Term, Stop> {
        Ok(self.flattener.flatten(&mut self.vocabulary.terms, term)?)
    }

    fn add_node(&mut self, node: Term, is_remote: bool) {
        self.add_element(node, 0);
        if matches!(self.vocabulary.terms.scalar(node), Scalar::Node(_)) {
            self.stack.nodes.insert((node, is_remote));
        }
    }

    fn add_element(&mut self, element: Term, generation: u8) {
        let is_known = (0..generation).any(|older| self.stack.elements.contains(&(element, older)));
        if !is_known && self.vocabulary.terms.node(element).op != Op::Nil {
            self.stack.elements.insert((element, generation));
        }
    }

    /// The named nodes, and those up to `links` links away in the heap that `atom` speaks of.
    fn nodes_within(&mut self, atom: Term, links: u8) -> Result<Set<Term>, Stop> {
        let mut nodes: Set<Term> = (self.stack.nodes.iter())
            .filter_map(|&(node, is_remote)| (links > 0 || !is_remote).then_some(node))
            .collect();
        // A link from a node of another class is a neighbour in that class's quantifiers.
        let terms = &self.vocabulary.terms;
        let is_source = |&other: &Term| {
            other == atom
                || terms.node(other).op == Op::EveryNode
                    && range(terms, other) != range(terms, atom)
        };
        let sources: Vec<Term> = self.stack.atoms.keys().copied().filter(is_source).collect();
        for _ in 0..links {
            for node in nodes.clone() {
                for &source in &sources {
                    let args = self.vocabulary.terms.node(source).args.clone();
                    if self.vocabulary.terms.sort(args[0]) != self.vocabulary.terms.sort(node) {
                        continue;
                    }
                    for &link in &args[2..] {
                        let neighbour = self.vocabulary.terms.instantiate(link, args[0], node);
                        nodes.insert(self.flatten(neighbour)?);
                    }
                }
            }
        }
        Ok(nodes)
    }

    fn instantiate_at_nodes(
        &mut self,
        atom: Term,
        generation: u8,
        reach: Reach,
    ) -> Result<(), Stop> {
        let mut nodes = self.nodes_within(atom, reach.links)?;
        let sort = range(&self.vocabulary.terms, atom);
        nodes.retain(|&node| self.vocabulary.terms.scalar(node) == sort);
        let origin = Origin { singles: generation, others: generation, is_instance: true };
        for node in nodes {
            self.add_element(node, 0);
            self.instantiate(atom, node, origin)?;
        }
        Ok(())
    }

    fn instantiate_at_elements(
        &mut self,
        atom: Term,
        generation: u8,
        reach: Reach,
    ) -> Result<(), Stop> {
        // The first instance shows the members of the atom's singletons.
        let sort = range(&self.vocabulary.terms, atom);
        let first = self.goal_witnesses.get(&mut self.vocabulary, sort, 0);
        self.add_element(first, 0);
        let origin = Origin { singles: generation, others: generation + 1, is_instance: true };
        self.instantiate(atom, first, origin)?;
        let mut next = 0;
        while let Some(&(element, born)) = self.stack.elements.get_index(next) {
            next += 1;
            if born <= reach.generations && self.vocabulary.terms.scalar(element) == sort {
                let later = generation.max(born) + 1;
                self.instantiate(
                    atom,
                    element,
                    Origin { singles: later, others: later, ..origin },
                )?;
            }
        }
        Ok(())
    }

    fn instantiate(&mut self, atom: Term, value: Term, origin: Origin) -> Result<(), Stop> {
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

    fn assume_from(&mut self, fact: Term, origin: Origin) -> Result<(), Stop> {
        let fact = self.skolemise(fact, origin);
        let flat = self.flatten(fact)?;
        self.visit(flat, true, origin)?;
        self.assert(flat)
    }

    fn skolemise(&mut self, fact: Term, origin: Origin) -> Term {
        let (fact, uses) = Witnesses::default().skolemise(&mut self.vocabulary, fact);
        for each in uses {
            match origin.is_instance {
                true => self.add_element(each.witness, origin.others),
                false => self.add_node(each.witness, !each.is_bound),
            }
        }
        fact
    }

    fn assert(&mut self, flat: Term) -> Result<(), Stop> {
        if self.vocabulary.terms.as_bool(flat) == Some(true) || !self.stack.asserted.insert(flat) {
            return Ok(());
        }
        self.session.assert(&self.vocabulary.terms, flat)
    }

    /// Finds the quantifiers, elements and applications in a flat term, which an assertion wants
    /// to be `holds`. Terms that are not Boolean count as wanted true.
    fn visit(&mut self, term: Term, holds: bool, origin: Origin) -> Result<(), Stop> {
        if !self.stack.seen.insert((term, holds)) {
            return Ok(());
        }
        let is_new = !self.stack.seen.contains(&(term, !holds));
        let (head, args) = shape(&self.vocabulary.terms, term);
        // The arguments from this one on are wanted the way that the term is.
        let alike = match head {
            Head::Not => return self.visit(args[0], !holds, origin),
            Head::And | Head::Or => 0,
            Head::Ite => 1,
            Head::InSingle => {
                self.add_element(args[0], origin.singles);
                self.add_element(args[1], origin.others);
                args.len()
            }
            Head::Function(Function::Proxy(_)) if holds => {
                self.stack.atoms.insert(term, origin.others);
                return Ok(());
            }
            Head::Function(Function::Proxy(_)) => return self.give_witness(term, origin),
            Head::Function(function) if is_new => {
                if let Function::Symbol(_, Sort::Set(_) | Sort::SetMap(..)) = function {
                    self.add_element(args[args.len() - 1], origin.others);
                }
                for axiom in axioms::of(&mut self.vocabulary, function, &args, term) {
                    self.visit(axiom, true, origin)?;
                    self.assert(axiom)?;
                }
                args.len()
            }
            _ => args.len(),
        };
        for (index, &arg) in args.iter().enumerate() {
            self.visit(arg, index < alike || holds, origin)?;
            if index < alike && self.vocabulary.terms.sort(arg) == Sort::BOOL {
                self.visit(arg, false, origin)?;
            }
        }
        Ok(())
    }

    /// Says that a proxy is false only if its quantifier fails for some value.
    fn give_witness(&mut self, atom: Term, origin: Origin) -> Result<(), Stop> {
        let fails = self.vocabulary.terms.not(atom);
        let fails = self.skolemise(fails, origin);
        let fails = self.flatten(fails)?;
        self.visit(fails, true, origin)?;
        let definition = self.vocabulary.terms.or(atom, fails);
        self.assert(definition)
    }
}
