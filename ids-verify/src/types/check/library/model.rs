//! A model of a standard function, as it is kept after [`read`](super::read) has parsed it.
//!
//! Names are resolved and tokens are gone, so that nothing in a model can be mistaken for a name or
//! a place in the user's code.

use crate::types::tree::{Builtin, Comparison};
use crate::types::{AdtId, Mutability, Ty};

pub struct Model {
    pub name: String,
    pub home: Home,
    /// For each `Ty::Param` in this model, the bound that the verifier checks.
    pub generics: Vec<Option<Bound>>,
    /// The type parameters of the function itself, which a turbofish gives.
    pub turbofish: std::ops::Range<usize>,
    /// Whether the first parameter is the receiver.
    pub is_method: bool,
    pub params: Vec<Param>,
    pub closures: Vec<Closure>,
    pub result: Ty,
    pub body: Body,
}

pub enum Home {
    /// A free function, with its path: `mem::swap`.
    Free(String),
    Inherent(Ty),
    /// The `Self` type, and the path of the trait: `cmp::Ord`.
    Trait(Ty, String),
}

/// `models/mod.rs` says what each of these means.
#[derive(Clone, PartialEq)]
pub enum Bound {
    Integer,
    Signed,
    /// Any unsigned type.
    Natural,
    /// The unsigned type that is as wide as this one.
    Unsigned(Ty),
    /// The integer type of this name. The width of `usize` depends on the target.
    Exactly(&'static str),
    Scalar,
    Ordered,
    Copied,
    Node,
    Slot,
    /// With the type that it leads to.
    Reference(Ty),
    Pointer(Ty),
    Hashes,
}

/// A parameter that is no closure.
pub struct Param {
    pub ty: Ty,
    /// Whether it is a `Lookup`, which is not coerced.
    pub is_lookup: bool,
}

pub struct Closure {
    pub inputs: Vec<Ty>,
    pub result: Ty,
}

pub enum Body {
    /// Applied to the parameters.
    Primitive(Primitive),
    Code(Term),
}

/// What `lower` knows without a model.
pub enum Primitive {
    Builtin(Builtin),
    /// Of the one parameter to the result type.
    Cast,
    /// An empty map, which keeps the last parameter as its hasher. One before that is its capacity.
    MapWithHasher,
    /// An empty map, whose capacity is the one parameter.
    MapWithCapacity,
    Panic(String),
    Unreachable(String),
    /// An unknown call, of which only the types are known.
    Unknown,
}

/// A variable of a model. The parameters have the first numbers.
pub type Variable = usize;

/// An expression of a model.
pub enum Term {
    Variable(Variable),
    Bool(bool),
    Int(i64),
    Marker,
    Tuple(Vec<Term>),
    Variant(AdtId, usize, Vec<Term>),
    Deref(Box<Term>),
    Borrow(Mutability, Box<Term>),
    Index(Box<Term>, Box<Term>),
    Neg(Box<Term>),
    Cast(Box<Term>, Ty),
    Compare(Comparison, Box<Term>, Box<Term>),
    Assign(Box<Term>, Box<Term>),
    /// A statement, and what follows it.
    Sequence(Box<Term>, Box<Term>),
    If(Box<Term>, Box<Term>, Box<Term>),
    /// A `let` is a match with one arm.
    Match(Box<Term>, Vec<(Shape, Term)>),
    Call(Callee, Vec<Term>),
}

pub enum Callee {
    /// An index into the model's `closures`.
    Closure(usize),
    /// Another model: a free function by its path.
    Free(String),
    /// Another model: `Type::name`.
    Associated(Ty, String),
    /// Another model: a method of the first argument.
    Method(String),
    /// `T::default`, for any `T`.
    Default(Ty),
    /// `T::clone`, for any `T`.
    Clone(Ty),
    /// `fail!`.
    Panic(String),
    /// `undefined!`.
    Unreachable(String),
}

/// A pattern of a model.
pub enum Shape {
    Wild,
    Binding(Variable),
    Variant(AdtId, usize, Vec<Shape>),
    /// The alternatives bind nothing.
    Or(Vec<Shape>),
}

impl Model {
    pub fn owner(&self) -> Option<&Ty> {
        match &self.home {
            Home::Free(_) => None,
            Home::Inherent(owner) | Home::Trait(owner, _) => Some(owner),
        }
    }

    /// How a method borrows its owner, or `Some(None)` if it takes it by value.
    pub fn receiver(&self) -> Option<Option<Mutability>> {
        let receiver = &self.params.first().filter(|_| self.is_method)?.ty;
        match receiver {
            _ if Some(receiver) == self.owner() => Some(None),
            Ty::Ref(mutability, _) => Some(Some(*mutability)),
            _ => None,
        }
    }
}

impl Term {
    /// The terms directly inside this one.
    pub fn children(&self) -> Vec<&Term> {
        match self {
            Term::Variable(_) | Term::Bool(_) | Term::Int(_) | Term::Marker => Vec::new(),
            Term::Tuple(list) | Term::Variant(_, _, list) | Term::Call(_, list) => {
                list.iter().collect()
            }
            Term::Deref(it) | Term::Borrow(_, it) | Term::Neg(it) | Term::Cast(it, _) => vec![it],
            Term::Index(left, right)
            | Term::Compare(_, left, right)
            | Term::Assign(left, right)
            | Term::Sequence(left, right) => vec![left, right],
            Term::If(condition, then, otherwise) => vec![condition, then, otherwise],
            Term::Match(scrutinee, arms) => {
                [&**scrutinee].into_iter().chain(arms.iter().map(|(_, body)| body)).collect()
            }
        }
    }

    /// How many of this term and those inside it pass a test.
    pub fn count(&self, test: &impl Fn(&Term) -> bool) -> usize {
        let inside = self.children().into_iter().map(|child| child.count(test));
        usize::from(test(self)) + inside.sum::<usize>()
    }

    pub fn uses(&self, variable: Variable) -> usize {
        self.count(&|term| matches!(term, Term::Variable(it) if *it == variable))
    }
}
