//! The solver's stack of assertions, with every quantifier replaced by instances.
//!
//! Each assertion is a fact of the path, a consequence of one, an axiom, or the definition of a
//! proxy or a witness. So whichever instances are chosen, "unsatisfiable" is right.

use indexmap::{IndexMap, IndexSet};
use rustc_hash::{FxBuildHasher, FxHashMap};

use super::axioms::Ticks;
use super::flatten::{Flattener, Universe, body_at, range};
use super::session::Session;
use super::shape::{Function, Head, shape};
use super::witness::Witnesses;
use super::{Options, Stop, axioms};
use crate::logic::{Op, Scalar, Sort, Term};
use crate::obligations::Vocabulary;

/// Instances make new element terms. Those made from this many others in a row are the last.
pub(super) const GENERATIONS: u8 = 2;
/// The most instances on the stack at once.
const MAX_INSTANCES: usize = 200_000;

pub struct Ground<'a> {
    pub vocabulary: Vocabulary<'a>,
    pub session: Session,
    flattener: Flattener,
    ticks: Ticks,
    /// All goals share these, so that the instances at them can be shared too.
    pub(super) goal_witnesses: Witnesses,
    /// For each sort, the constant that stands for any value in a pattern.
    holes: Witnesses,
    patterns: FxHashMap<Term, Term>,
    links: FxHashMap<(Term, Term), Vec<Term>>,
    pub(super) stack: Stack,
    marks: Vec<[usize; 6]>,
}

type Set<K> = IndexSet<K, FxBuildHasher>;
pub(super) type Map<K, V> = IndexMap<K, V, FxBuildHasher>;

/// What the assertions hold. All of it only grows, until a `pop` cuts it back.
#[derive(Default)]
pub(super) struct Stack {
    pub asserted: Set<Term>,
    /// Subterms, with each truth value that an assertion may want of them.
    seen: Set<(Term, bool)>,
    /// The quantifiers that may be assumed, with their generations.
    pub atoms: Map<Term, u8>,
    /// The terms that they are instantiated at, with their generations. A term that turns up
    /// again in an earlier generation is listed again.
    pub elements: Set<(Term, u8)>,
    /// The nodes whose local conditions are assumed, with whether only the full rule does so.
    nodes: Set<(Term, bool)>,
    pub instances: Set<(Term, Term)>,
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
        let (flattener, goal_witnesses, holes, patterns, links, stack, marks) = Default::default();
        let (session, ticks) = (Session::new(options)?, Ticks::of(&vocabulary.procedure.terms));
        Ok(Ground {
            vocabulary,
            ticks,
            session,
            flattener,
            goal_witnesses,
            holes,
            patterns,
            links,
            stack,
            marks,
        })
    }

    pub fn push(&mut self) -> Result<(), Stop> {
        let Stack { asserted, seen, atoms, elements, nodes, instances } = &self.stack;
        let counts =
            [asserted.len(), seen.len(), atoms.len(), elements.len(), nodes.len(), instances.len()];
        self.marks.push(counts);
        self.session.push()
    }

    /// Pops, and then adds again those instances of the level that still make sense.
    pub fn pop_and_keep(&mut self) -> Result<(), Stop> {
        let start = self.marks.last().expect("each pop has its push")[5];
        let instances: Vec<_> = self.stack.instances[start..].iter().copied().collect();
        self.pop()?;
        let keep = super::knob("KEEP", 2);
        for (atom, at) in instances {
            let is_lc = self.vocabulary.terms.node(atom).op == Op::EveryNode;
            let is_witness = self.goal_witnesses.contains(self.vocabulary.terms.scalar(at), at);
            if keep > u32::from(!is_lc)
                && !is_witness
                && self.stack.atoms.contains_key(&atom)
                && (if is_lc {
                    self.stack.nodes.contains(&(at, false))
                } else {
                    self.stack.elements.contains(&(at, 0))
                })
            {
                self.instantiate_at(atom, at, 0)?;
            }
        }
        Ok(())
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

    /// Gives the flat form of the fact.
    pub fn assume(&mut self, fact: Term) -> Result<Term, Stop> {
        let fact = self.skolemise(fact, Origin::default());
        let flat = self.flatten(fact)?;
        self.visit(flat, true, Origin::default())?;
        self.assert(flat).map(|()| flat)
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

    /// Adds the instances that are not worth waiting for a model to ask for.
    pub fn settle(&mut self) -> Result<(), Stop> {
        let mut next = 0;
        while let Some((&atom, &generation)) = self.stack.atoms.get_index(next) {
            next += 1;
            let sort = range(&self.vocabulary.terms, atom);
            if generation > GENERATIONS {
            } else if self.vocabulary.terms.node(atom).op != Op::EveryNode {
                // The first instance shows the members of the atom's singletons.
                let first = self.goal_witnesses.get(&mut self.vocabulary, sort, 0);
                self.add_element(first, 0);
                let origin =
                    Origin { singles: generation, others: generation + 1, is_instance: true };
                let is_new = !self.stack.instances.contains(&(atom, first));
                self.instantiate(atom, first, origin)?;
                if is_new && super::knob("SELF", 0) > 0 {
                    let pattern = self.pattern(atom)?;
                    let terms = &self.vocabulary.terms;
                    let (mut stack, mut own) = (vec![pattern], Set::default());
                    let mut seen = Set::default();
                    while let Some(term) = stack.pop() {
                        if !seen.insert(term) {
                            continue;
                        }
                        match shape(terms, term) {
                            (Head::InSingle, args)
                                if terms.scalar(args[0]) == sort
                                    && self.stack.elements.contains(&(args[0], 0)) =>
                            {
                                _ = own.insert(args[0])
                            }
                            (Head::And | Head::Or | Head::Not | Head::Eq | Head::Ite, args) => {
                                stack.extend(args)
                            }
                            _ => {}
                        }
                    }
                    for at in own {
                        self.instantiate_at(atom, at, 0)?;
                    }
                }
            } else if super::knob("EAGER", 0) > 0 {
                for (node, distance) in self.covered_by(atom)? {
                    if distance == 0 {
                        self.instantiate_at(atom, node, 0)?;
                    }
                }
            }
        }
        Ok(())
    }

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
        self.holes.get(&mut self.vocabulary, sort, 0)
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
        // The nodes that local conditions are assumed at do not depend on instances.
        let step = u8::from(self.vocabulary.terms.node(atom).op != Op::EveryNode);
        let later = self.stack.atoms[&atom].max(generation) + step;
        self.add_element(at, generation);
        self.instantiate(atom, at, Origin { singles: later, others: later, is_instance: true })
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
                let axioms = axioms::of(&mut self.vocabulary, &self.ticks, function, &args, term);
                let axioms = self.vocabulary.terms.all(axioms);
                self.visit(axioms, true, origin)?;
                self.assert(axioms)?;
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
