//! A loop-free, call-free language of assignments, assumptions and checks.
//!
//! `lower` has applied every proof rule by now: a field is a variable that holds a map, a call is
//! its contract, and a loop is one arbitrary iteration. A procedure is correct if no execution
//! fails a check.
//!
//! A node is broken exactly when it is live and one of its clauses is false, so the broken set
//! is no variable: bounds on it are [`Op::EveryNode`](crate::logic::Op::EveryNode) terms.

mod guess;
mod print;
mod slice;
mod view;

pub use guess::{Choice, Guess, Stage, Wording};
pub use view::{ClassView, Event, EventKind, Hint, Shown, View};

use num_bigint::BigInt;

use crate::logic::{ClassId, Sort, Term, Terms, VarId};
use crate::source::Loc;
use crate::verdict::Kind;

#[derive(Clone, Debug, Default)]
pub struct Procedure {
    pub terms: Terms,
    pub vars: Vec<Var>,
    pub classes: Vec<Class>,
    /// For each [`Stmt::Snapshot`], its `(copy, original)` pairs.
    pub snapshots: Vec<Vec<(VarId, VarId)>>,
    pub body: Vec<Stmt>,
    pub guesses: Vec<Guess>,
    /// How to show a state. No verdict depends on it.
    pub view: View,
}

#[derive(Clone, Debug)]
pub struct Var {
    /// For the printer only.
    pub name: String,
    pub sort: Sort,
    pub domain: Domain,
}

/// What holds of a value that [`Stmt::Havoc`] chooses: of the scalar itself, or of each value of
/// the map. Besides this, its sets hold no `nil`, and each node in it (the scalar, a value or an
/// element) has `Born` at most the tick. Slots of arenas have no `Born`.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Domain {
    /// Both ends are included.
    pub range: Option<(BigInt, BigInt)>,
    pub non_negative: bool,
    pub non_nil: bool,
    pub non_zero: bool,
    /// A ghost field: its value at `nil` is the zero of its sort.
    pub zero_at_nil: bool,
    /// A ghost field of slots: each slot in the value at `p` has the `Home` of `p`.
    pub same_home: bool,
}

impl Domain {
    /// That of the length of a sequence.
    pub fn natural() -> Domain {
        Domain { non_negative: true, ..Domain::default() }
    }
}

#[derive(Clone, Debug)]
pub struct Class {
    pub name: String,
    /// For the slots of arenas, the class of their headers.
    pub header: Option<ClassId>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Label(pub u32);

/// A variable that no statement on the path has set holds a value that does not matter.
#[derive(Clone, Debug)]
pub enum Stmt {
    Assign(VarId, Term),
    /// Chooses any value in the variable's [`Domain`]. Entry is tick 0.
    Havoc {
        var: VarId,
        tick: u32,
    },
    /// Copies variables, for `old` and `before_loop`.
    Snapshot(usize),
    /// `Assume(false)` ends a path.
    Assume(Term),
    Check(Box<Check>),
    /// Where these of [`Procedure::guesses`] stand if they are chosen. It does nothing itself.
    Guesses(Stage, std::ops::Range<usize>),
    /// Fails, as [`Kind::Vacuity`], if the solver proves that no execution gets here.
    Reachable {
        loc: Loc,
        message: String,
    },
    If {
        condition: Term,
        then: Vec<Stmt>,
        otherwise: Vec<Stmt>,
    },
    Block(Label, Vec<Stmt>),
    /// Goes to the end of the enclosing block of this label.
    Exit(Label),
    /// The code or a contract names this node, so the instantiation rule covers it from here on.
    /// The text is the user's expression for it, or empty.
    Name(Term, String),
    /// For explaining failures. No verdict depends on it.
    Event(Box<Event>),
}

/// Obligations that stand at one place, to be asked as one query.
#[derive(Clone, Debug)]
pub struct Check {
    pub claims: Vec<Claim>,
    /// Whether the rest of the path may assume the claims.
    pub keep: bool,
}

#[derive(Clone, Debug)]
pub struct Claim {
    pub kind: Kind,
    /// The statement to blame.
    pub loc: Loc,
    pub term: Term,
    /// `{node}` stands for the user's name of `subject`.
    pub message: String,
    /// The clause that the claim comes from.
    pub clause: Option<Loc>,
    /// The node that the claim is about. If `term` is a binder, this may be its variable.
    pub subject: Option<Term>,
    /// Finer claims, one of which is false if this one is: the clauses of a local condition, or
    /// the conjuncts of a clause. If `term` is a binder, they may use its variable.
    pub cases: Vec<Claim>,
    /// Subexpressions of the clause with their text, under the same binder as `term`.
    pub parts: Vec<(String, Shown)>,
    pub hint: Option<Hint>,
    /// The guess that it checks, by its index.
    pub guess: Option<(usize, Stage)>,
}
