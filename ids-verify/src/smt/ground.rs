//! The solver's stack of assertions, with every quantifier replaced by instances.
//!
//! Each assertion is a fact of the path, a consequence of one, an axiom, or the definition of a
//! proxy or a witness. So whichever instances are chosen, "unsatisfiable" is right.

use std::rc::Rc;

use indexmap::{IndexMap, IndexSet};
use rustc_hash::{FxBuildHasher, FxHashMap};

use super::axioms::Ticks;
use super::flatten::{Flattener, Universe};
use super::indices::{Read, Trail, Trails, Triggers};
use super::session::Session;
use super::shape::{Function, Head, is_field, shape};
use super::witness::{Denied, Witnesses};
use super::{Options, Stop, axioms};
use crate::logic::{Op, Scalar, Sort, Term};
use crate::obligations::Vocabulary;

/// An instance can make new element terms, as `nodes.all(|n| nodes.contains(n.next))` makes
/// `x.next` from `x`. This is the most such steps in a row.
pub(super) const GENERATIONS: u8 = 2;

pub struct Ground<'a> {
    pub vocabulary: Vocabulary<'a>,
    pub session: Session,
    flattener: Flattener,
    ticks: Ticks,
    /// All goals share these, so that the instances at them can be shared too.
    pub(super) goal_witnesses: Witnesses,
    /// For each sort, the constant that stands for any value in a pattern.
    pub(super) holes: Witnesses,
    pub(super) patterns: FxHashMap<Term, Term>,
    pub(super) links: FxHashMap<(Term, Term), Vec<Term>>,
    pub(super) index_triggers: FxHashMap<Term, Rc<Triggers>>,
    pub(super) trails: Trails,
    pub(super) stack: Stack,
    marks: Vec<[usize; 9]>,
}

pub(super) type Set<K> = IndexSet<K, FxBuildHasher>;
pub(super) type Map<K, V> = IndexMap<K, V, FxBuildHasher>;

/// What the assertions hold. All of it only grows, until a `pop` cuts it back.
#[derive(Default)]
pub(super) struct Stack {
    pub asserted: Set<Term>,
    /// The subterms that have been visited, each with a polarity that it has in an assertion, and
    /// that assertion's generation.
    seen: Set<(Term, bool, u8)>,
    /// The quantifiers that may be assumed, with their generations.
    pub atoms: Map<Term, u8>,
    /// The terms that they are instantiated at, with their generations. A term that turns up
    /// again in an earlier generation is listed again.
    pub elements: Set<(Term, u8)>,
    /// The nodes of which a field is read, with their generations. They are element terms too, but
    /// seldom needed as such.
    pub holders: Set<(Term, u8)>,
    /// The nodes whose local conditions are assumed, with whether each is only the witness of
    /// a comparison of sets, which seldom needs its own.
    pub nodes: Set<(Term, bool)>,
    pub instances: Set<(Term, Term)>,
    /// The quantifiers over indices that may be assumed. They are not among `atoms`.
    pub index_atoms: Map<Term, Origin>,
    pub reads: Map<Read, Origin>,
}

/// The generations of the terms that an assertion brings in.
#[derive(Clone, Copy, Default)]
pub(super) struct Origin {
    /// For the members of singletons.
    pub singles: u8,
    pub others: u8,
    pub is_instance: bool,
    pub trail: Trail,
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
            index_triggers: FxHashMap::default(),
            trails: Trails::default(),
            stack,
            marks,
        })
    }

    pub fn push(&mut self) -> Result<(), Stop> {
        let Stack {
            asserted,
            seen,
            atoms,
            elements,
            holders,
            nodes,
            instances,
            index_atoms,
            reads,
        } = &self.stack;
        let counts = [
            asserted.len(),
            seen.len(),
            atoms.len(),
            elements.len(),
            holders.len(),
            nodes.len(),
            instances.len(),
            index_atoms.len(),
            reads.len(),
        ];
        self.marks.push(counts);
        self.session.push()
    }

    pub fn pop(&mut self) -> Result<(), Stop> {
        let [asserted, seen, atoms, elements, holders, nodes, instances, index_atoms, reads] =
            self.marks.pop().expect("each pop has its push");
        self.stack.asserted.truncate(asserted);
        self.stack.seen.truncate(seen);
        self.stack.atoms.truncate(atoms);
        self.stack.elements.truncate(elements);
        self.stack.holders.truncate(holders);
        self.stack.nodes.truncate(nodes);
        self.stack.instances.truncate(instances);
        self.stack.index_atoms.truncate(index_atoms);
        self.stack.reads.truncate(reads);
        self.session.pop()
    }

    pub fn assume(&mut self, fact: Term) -> Result<(), Stop> {
        let fact = self.skolemise(fact, Origin::default());
        let flat = self.flatten(fact)?;
        self.visit(flat, true, Origin::default())?;
        self.assert(flat)
    }

    pub fn name(&mut self, node: Term) -> Result<(), Stop> {
        let node = self.flatten(node)?;
        self.add_node(node, false);
        Ok(())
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

    pub(super) fn flatten(&mut self, term: Term) -> Result<Term, Stop> {
        Ok(self.flattener.flatten(&mut self.vocabulary.terms, term)?)
    }

    pub(super) fn add_node(&mut self, node: Term, is_remote: bool) {
        self.add_element(node, 0);
        if matches!(self.vocabulary.terms.scalar(node), Scalar::Node(_)) {
            self.stack.nodes.insert((node, is_remote));
        }
    }

    pub(super) fn add_element(&mut self, element: Term, generation: u8) {
        let is_known = (0..generation).any(|older| self.stack.elements.contains(&(element, older)));
        if !is_known && self.vocabulary.terms.node(element).op != Op::Nil {
            self.stack.elements.insert((element, generation));
        }
    }

    /// A copy of an arena reads the original at the index of its own slot, as in `v[s.index()]`. That
    /// slot's local condition is used wherever that of `s` is.
    fn add_slot(&mut self, slot: Term, index: Term) {
        let index = self.vocabulary.terms.node(index);
        let (Op::Index, [twin]) = (&index.op, &index.args[..]) else { return };
        let found = [false, true].into_iter().find(|&it| self.stack.nodes.contains(&(*twin, it)));
        found.into_iter().for_each(|is_remote| self.add_node(slot, is_remote));
    }

    pub(super) fn skolemise(&mut self, fact: Term, origin: Origin) -> Term {
        let (fact, uses) = Witnesses::default().skolemise(&mut self.vocabulary, fact);
        for each in uses {
            match origin.is_instance {
                true => self.add_element(each.witness, origin.others),
                false => self.add_node(each.witness, each.kind == Denied::ComparisonOfSets),
            }
        }
        fact
    }

    pub(super) fn assert(&mut self, flat: Term) -> Result<(), Stop> {
        if self.vocabulary.terms.as_bool(flat) == Some(true) || !self.stack.asserted.insert(flat) {
            return Ok(());
        }
        self.session.assert(&self.vocabulary.terms, flat)
    }

    /// Finds the quantifiers, elements and applications in a flat term. `holds` is its polarity in
    /// the assertion, and is true for a term that is not Boolean.
    pub(super) fn visit(&mut self, term: Term, holds: bool, origin: Origin) -> Result<(), Stop> {
        // A term is visited again in an earlier generation, so that its own does not depend on the
        // order in which instances were added.
        let seen = &mut self.stack.seen;
        let is_seen = |holds| (0..=origin.others).any(|at| seen.contains(&(term, holds, at)));
        if is_seen(holds) {
            return Ok(());
        }
        let is_new = !is_seen(!holds);
        seen.insert((term, holds, origin.others));
        let (head, args) = shape(&self.vocabulary.terms, term);
        // The arguments from this index on have the term's own polarity.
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
                if self.vocabulary.terms.index_limit(term).is_some() {
                    self.stack.index_atoms.entry(term).or_insert(origin);
                } else {
                    self.stack.atoms.insert(term, origin.others);
                }
                return Ok(());
            }
            Head::Function(Function::Proxy(_)) => return self.give_witness(term, origin),
            Head::Function(function) if is_new => {
                if let Function::Symbol(_, Sort::Set(_) | Sort::SetMap(..)) = function {
                    self.add_element(args[args.len() - 1], origin.others);
                }
                if let Function::Slot(_) = function {
                    self.add_slot(term, args[1]);
                }
                if matches!(function, Function::Symbol(_, sort) if is_field(sort)) {
                    self.stack.holders.insert((args[0], origin.others));
                }
                if let Some(read) = Read::of(function, &args) {
                    self.stack.reads.entry(read).or_insert(origin);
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
