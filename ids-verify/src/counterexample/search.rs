//! Looks for a failure in a heap of a few nodes and keys, where quantifiers are conjunctions.

use rustc_hash::FxHashSet;

use super::culprit::{Culprit, World};
use super::scene::Scene;
use super::{Failure, Finding, LIMIT, advice, heap, unless_too_hard};
use crate::logic::{ClassId, Op, Scalar, Sort, Term, Terms};
use crate::obligations::{Step, Vocabulary};
use crate::smt::axioms::Ticks;
use crate::smt::flatten::{Flattener, Universe};
use crate::smt::session::{Answer, Session};
use crate::smt::shape::{Function, Head, shape};
use crate::smt::{Options, Stop, axioms};

/// The most queries that go into making one heap easier to read.
const MAX_WISHES: u32 = 120;

#[derive(Clone, Copy)]
pub struct Search<'f, 'a> {
    pub failure: Failure<'f, 'a>,
    pub options: &'f Options,
    /// With this, one node of each type may be broken unseen, if it is none of these.
    pub covered: Option<&'f [Term]>,
}

pub struct Searched {
    pub found: Option<Finding>,
    /// The last size among which there is no failure, or 0.
    pub cleared: usize,
}

impl<'a> Search<'_, 'a> {
    /// Tries each number of nodes in turn, and words the first failure that it finds. It ends early
    /// at a size that is too hard.
    pub fn run(self, vocabulary: &mut Vocabulary<'a>, sizes: &[usize]) -> Result<Searched, Stop> {
        let mut cleared = 0;
        let found = unless_too_hard(self.find(vocabulary, sizes, &mut cleared))?;
        Ok(Searched { found, cleared })
    }

    fn find(
        self,
        vocabulary: &mut Vocabulary<'a>,
        sizes: &[usize],
        cleared: &mut usize,
    ) -> Result<Option<Finding>, Stop> {
        let limit = self.options.limit.min(LIMIT);
        // The default seed, so that the same heap is shown under any.
        let mut session = Session::new(&Options { limit, ..Options::default() })?;
        for &size in sizes {
            session.push()?;
            let mut small = Small::new(vocabulary, &mut session, size, self.covered)?;
            small.state(self.failure)?;
            match small.session.check()? {
                Answer::Sat => return small.present(self.failure, self.options),
                Answer::Unsat => session.pop()?,
                Answer::Unknown => break,
            }
            *cleared = size;
        }
        Ok(None)
    }
}

/// The heaps in which every pointer is `nil` or in the universe, as is every member of a set.
pub(super) struct Small<'s, 'a> {
    pub vocabulary: &'s mut Vocabulary<'a>,
    pub session: &'s mut Session,
    /// Its terms may be equal to each other, or `nil`.
    universe: Universe,
    flattener: Flattener,
    ticks: Ticks,
    /// The terms whose axioms are asserted.
    pub seen: FxHashSet<Term>,
    /// The unknowns that are numbers.
    numbers: Vec<Term>,
}

impl<'s, 'a> Small<'s, 'a> {
    pub fn new(
        vocabulary: &'s mut Vocabulary<'a>,
        session: &'s mut Session,
        size: usize,
        covered: Option<&[Term]>,
    ) -> Result<Self, Stop> {
        let classes = (0..vocabulary.procedure.classes.len() as u32).map(ClassId);
        let sizes = (classes.map(|class| (Scalar::Node(class), size))).chain([
            (Scalar::Int, size + 2),
            (Scalar::Real, size + 2),
            (Scalar::Bool, 2),
        ]);
        let universe: Universe = sizes
            .map(|(sort, size)| {
                (sort, (0..size).map(|_| vocabulary.fresh(Sort::Scalar(sort), None)).collect())
            })
            .collect();
        let is_exempt = |sort: &Scalar| covered.is_some() && matches!(sort, Scalar::Node(_));
        let exempt: Vec<Term> =
            universe.iter().filter(|each| is_exempt(each.0)).map(|each| each.1[size - 1]).collect();
        let mut flattener = Flattener::over(universe.clone(), exempt.clone());
        if has_slot_at_each_index(&vocabulary.procedure.terms) {
            flattener.max_len = size;
        }
        let (seen, numbers) = Default::default();
        let ticks = Ticks::of(&vocabulary.procedure.terms);
        let mut small = Small { vocabulary, session, universe, flattener, ticks, seen, numbers };
        for &node in covered.unwrap_or_default() {
            let terms = &mut small.vocabulary.terms;
            if let Some(&loose) = exempt.iter().find(|&&each| terms.sort(each) == terms.sort(node))
            {
                let cases = [terms.is_nil(loose), terms.ne(loose, node)];
                let apart = terms.any(cases);
                small.assume(apart)?;
            }
        }
        Ok(small)
    }

    /// Assumes what the steps after this one may.
    pub fn take_in(&mut self, step: &Step<'a>) -> Result<(), Stop> {
        match step {
            Step::Fact(fact) => self.assume(*fact),
            Step::Goal(goal) if goal.keep => {
                goal.claims.iter().try_for_each(|&(_, term)| self.assume(term))
            }
            Step::Name(name) => self.introduce(name.node).map(drop),
            Step::Goal(_) | Step::Event(_) | Step::Landmark { .. } => Ok(()),
        }
    }

    fn state(&mut self, failure: Failure<'_, 'a>) -> Result<(), Stop> {
        failure.path.iter().try_for_each(|step| self.take_in(step))?;
        let goal = self.vocabulary.terms.all(failure.goal.claims.iter().map(|claim| claim.1));
        let negation = self.vocabulary.terms.not(goal);
        self.assume(negation)?;
        for term in heap::shown_terms(self.vocabulary, failure, &self.universe) {
            self.introduce(term)?;
        }
        Ok(())
    }

    fn present(
        mut self,
        failure: Failure<'_, 'a>,
        options: &Options,
    ) -> Result<Option<Finding>, Stop> {
        let culprit = Culprit::find(&mut self, failure.goal)?;
        self.simplify()?;
        if self.session.check()? != Answer::Sat {
            return Ok(None);
        }
        let mut scene = Scene::new(self.vocabulary, self.session, self.universe)?;
        // A heap is only shown if the claim evaluates to false on it.
        match culprit.bindings.read(scene.vocabulary, &failure.goal.state, culprit.claim.term) {
            Some(claim) if !scene.holds(claim)? => {}
            _ => return Ok(None),
        }
        let mut problem = advice::problem(&mut scene, failure, &culprit)?;
        if options.counterexamples {
            problem.counterexample = Some(Box::new(heap::describe(&mut scene, failure, &culprit)?));
        }
        Ok(Some(Finding::new(problem, &culprit)))
    }

    /// Wishes for fewer nodes, fewer keys and smaller numbers.
    fn simplify(&mut self) -> Result<(), Stop> {
        for (sort, elements) in self.universe.clone() {
            if sort == Scalar::Bool || !elements.iter().any(|each| self.seen.contains(each)) {
                continue;
            }
            for &element in elements[1..].iter().rev() {
                let spare = self.vocabulary.terms.eq(element, elements[0]);
                if !self.grants(spare)? {
                    break;
                }
            }
        }
        let numbers = self.numbers.clone();
        for (low, high) in [(-99, 99), (0, 9), (0, 3)] {
            let terms = &mut self.vocabulary.terms;
            let bounds = numbers.iter().map(|&number| {
                let [low, high] =
                    [low, high].map(|end| match (terms.int(end), terms.sort(number)) {
                        (end, Sort::REAL) => terms.to_real(end),
                        (end, _) => end,
                    });
                let sides = [terms.le(low, number), terms.le(number, high)];
                terms.all(sides)
            });
            let bounds: Vec<Term> = bounds.collect();
            self.grant_most(&bounds)?;
        }
        Ok(())
    }

    fn grant_most(&mut self, wishes: &[Term]) -> Result<(), Stop> {
        let all = self.vocabulary.terms.all(wishes.iter().copied());
        if self.session.queries < MAX_WISHES && !self.grants(all)? && wishes.len() > 1 {
            let (first, second) = wishes.split_at(wishes.len() / 2);
            self.grant_most(first)?;
            self.grant_most(second)?;
        }
        Ok(())
    }

    fn assume(&mut self, fact: Term) -> Result<(), Stop> {
        let flat = self.introduce(fact)?;
        self.session.assert(&self.vocabulary.terms, flat)
    }

    /// Flattens a term, and confines each application in it to its domain and to the universe.
    pub fn introduce(&mut self, term: Term) -> Result<Term, Stop> {
        let flat = self.flattener.flatten(&mut self.vocabulary.terms, term)?;
        let mut stack = vec![flat];
        for len in std::mem::take(&mut self.flattener.lengths) {
            let most = self.vocabulary.terms.int(self.flattener.max_len);
            let is_short = self.vocabulary.terms.le(len, most);
            self.session.assert(&self.vocabulary.terms, is_short)?;
            stack.push(is_short);
        }
        while let Some(term) = stack.pop() {
            if !self.seen.insert(term) {
                continue;
            }
            let (head, args) = shape(&self.vocabulary.terms, term);
            let facts = match head {
                Head::InSingle => vec![self.in_universe(args[0])],
                Head::Function(function) => {
                    let mut facts = axioms::of(self.vocabulary, &self.ticks, function, &args, term);
                    facts.extend(self.confine(function, &args, term));
                    facts
                }
                _ => Vec::new(),
            };
            for &fact in &facts {
                self.session.assert(&self.vocabulary.terms, fact)?;
            }
            stack.extend(args.into_iter().chain(facts));
        }
        Ok(flat)
    }

    fn confine(&mut self, function: Function, args: &[Term], term: Term) -> Option<Term> {
        match (function, self.vocabulary.terms.scalar(term)) {
            (Function::Symbol(_, Sort::Set(_) | Sort::SetMap(..)), _) => {
                let member = self.in_universe(args[args.len() - 1]);
                Some(self.vocabulary.terms.implies(term, member))
            }
            (_, Scalar::Node(_)) => Some(self.in_universe(term)),
            (Function::Symbol(..) | Function::Index(_), Scalar::Int | Scalar::Real) => {
                self.numbers.push(term);
                None
            }
            _ => None,
        }
    }

    fn in_universe(&mut self, term: Term) -> Term {
        let terms = &mut self.vocabulary.terms;
        let sort = terms.scalar(term);
        let mut cases: Vec<_> = self.universe[&sort].iter().map(|&it| terms.eq(term, it)).collect();
        if matches!(sort, Scalar::Node(_)) {
            cases.push(terms.is_nil(term));
        }
        terms.any(cases)
    }
}

/// Whether a quantifier over indices reads an arena, as in `(0..n).all(|i| v[i].key > 0)`. Each index
/// that it is written out for then takes up one node of the universe.
fn has_slot_at_each_index(terms: &Terms) -> bool {
    let slots =
        (0..terms.count() as u32).map(|it| terms.node(Term(it))).filter(|it| it.op == Op::Slot);
    let mut bound = slots.flat_map(|slot| terms.free_variables(slot.args[1]));
    bound.any(|&it| terms.sort(it) == Sort::INT)
}

impl<'a> World<'a> for Small<'_, 'a> {
    fn vocabulary(&mut self) -> &mut Vocabulary<'a> {
        self.vocabulary
    }

    fn elements(&self, sort: Scalar) -> Vec<Term> {
        self.universe[&sort].clone()
    }

    fn grants(&mut self, wish: Term) -> Result<bool, Stop> {
        let wish = self.introduce(wish)?;
        self.session.push()?;
        self.session.assert(&self.vocabulary.terms, wish)?;
        let granted = self.session.check()? == Answer::Sat;
        if !granted {
            self.session.pop()?;
        }
        Ok(granted)
    }
}
