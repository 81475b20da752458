//! Symbolic execution: from a procedure to a tree of facts with goals hanging in it.
//!
//! The result is plain data, and still speaks of sets and maps.

mod demands;
mod execute;
mod shapes;
mod state;

pub use shapes::Witness;
pub use state::State;

use rustc_hash::FxHashMap;

use crate::ir::{Claim, Event, Procedure};
use crate::logic::{Op, Sort, SymbolId, Term, Terms, VarId};
use crate::source::Loc;

/// The most terms that one procedure may need, in execution and solving together.
pub const MAX_TERMS: usize = 2_000_000;
/// The deepest term. It bounds the depth of every recursion over terms.
pub const MAX_DEPTH: u32 = 10_000;

/// A procedure is correct if each goal follows from the facts between the root and itself.
#[derive(Clone, Debug)]
pub struct Obligations<'a> {
    pub vocabulary: Vocabulary<'a>,
    /// The first is the root.
    pub segments: Vec<Segment<'a>>,
    /// Every `Stmt::Reachable`, even those that no path gets to.
    pub landmarks: Vec<Landmark<'a>>,
}

/// The terms of a procedure and its obligations, and the unknowns in them.
#[derive(Clone, Debug)]
pub struct Vocabulary<'a> {
    pub procedure: &'a Procedure,
    /// It extends the procedure's table, so the procedure's terms are valid in it.
    pub terms: Terms,
    /// For each symbol, the `Stmt::Havoc` that chose it, if any. The first ones stand for the
    /// values of unset variables.
    pub symbols: Vec<Option<Choice>>,
    /// The witnesses of shapes that are made of symbols, by those symbols that have laws.
    witnesses: FxHashMap<Term, Witness>,
    /// The symbol that stands for each `Op::Lookup`.
    lookups: FxHashMap<Term, Term>,
}

#[derive(Clone, Copy, Debug)]
pub struct Choice {
    pub var: VarId,
    pub tick: u32,
}

/// Steps in a row, and the segments that go on from the last.
#[derive(Clone, Debug, Default)]
pub struct Segment<'a> {
    pub steps: Vec<Step<'a>>,
    pub children: Vec<usize>,
}

impl Segment<'_> {
    /// Whether a goal in one of `segments`, or after it, has such a claim.
    pub fn has_claim(segments: &[Segment], number: usize, test: &dyn Fn(&Claim) -> bool) -> bool {
        let Segment { steps, children } = &segments[number];
        let is_such = |step: &Step| matches!(step, Step::Goal(goal) if goal.claims.iter().any(|it| test(it.0)));
        steps.iter().any(is_such) || children.iter().any(|&it| Self::has_claim(segments, it, test))
    }
}

/// Where branches are merged, a step takes place only if its `guard` holds.
#[derive(Clone, Debug)]
pub enum Step<'a> {
    Fact(Term),
    Goal(Goal<'a>),
    Name(Name<'a>),
    Event(Moment<'a>),
    Landmark { number: usize, guard: Term },
}

/// The claims of one check that are not already known.
#[derive(Clone, Debug)]
pub struct Goal<'a> {
    /// Each with what is to be proved of it, the guard included.
    pub claims: Vec<(&'a Claim, Term)>,
    /// Whether the claims are facts for the steps that follow.
    pub keep: bool,
    pub state: State,
}

#[derive(Clone, Debug)]
pub struct Name<'a> {
    pub node: Term,
    /// The same node, over the variables of the IR.
    pub source: Term,
    pub text: &'a str,
    pub guard: Term,
}

#[derive(Clone, Debug)]
pub struct Moment<'a> {
    pub event: &'a Event,
    pub state: State,
    pub guard: Term,
    /// The symbols from this number on were chosen later.
    pub symbols: usize,
}

#[derive(Clone, Copy, Debug)]
pub struct Landmark<'a> {
    pub loc: Loc,
    pub message: &'a str,
}

/// The procedure needs more than [`MAX_TERMS`] or [`MAX_DEPTH`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct TooLarge;

/// Up to this many paths are kept apart, since each is then an easy problem.
const MAX_PATHS: usize = 64;
/// A procedure with more, even if the early exits of its light blocks are merged, keeps only its first
/// few apart, so that its cost stays linear.
const FEW_PATHS: usize = 2;

pub fn generate(procedure: &Procedure) -> Result<Obligations<'_>, TooLarge> {
    for merges_exits in [false, true] {
        if let (obligations, true) = execute::run(procedure, MAX_PATHS, merges_exits)? {
            return Ok(obligations);
        }
    }
    Ok(execute::run(procedure, FEW_PATHS, false)?.0)
}

impl<'a> Vocabulary<'a> {
    pub fn new(procedure: &'a Procedure) -> Vocabulary<'a> {
        let symbols = vec![None; procedure.vars.len()];
        Vocabulary {
            procedure,
            terms: procedure.terms.clone(),
            symbols,
            witnesses: FxHashMap::default(),
            lookups: FxHashMap::default(),
        }
    }

    pub fn fresh(&mut self, sort: Sort, choice: Option<Choice>) -> Term {
        self.symbols.push(choice);
        self.terms.intern(Op::Symbol(SymbolId(self.symbols.len() as u32 - 1)), &[], sort)
    }

    /// The value of a term of the IR in a state.
    pub fn read(&mut self, state: &State, term: Term) -> Term {
        let (known, mut shapes) = (Default::default(), state.shapes.clone());
        let value = state.read(&mut self.terms, term, &known);
        shapes::Resolver::new(self, &mut shapes, &known, shapes::Stance::Shown).resolve(value)
    }

    pub fn check_size(&self, term: Term) -> Result<(), TooLarge> {
        let fits = self.terms.count() <= MAX_TERMS && self.terms.depth(term) <= MAX_DEPTH;
        if fits { Ok(()) } else { Err(TooLarge) }
    }
}
