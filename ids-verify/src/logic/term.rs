//! Sorts, operators and the table of terms.

use num_bigint::BigInt;
use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::binders::Summary;
use super::{Part, ShapeKind};

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Term(pub u32);

/// A node type with its type arguments, or the headers of the arenas of one.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct ClassId(pub u32);

/// A variable of the IR.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct VarId(pub u32);

/// An unknown that symbolic execution introduces.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct SymbolId(pub u32);

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Scalar {
    Bool,
    /// Also the values of type parameters and of opaque types.
    Int,
    Real,
    Node(ClassId),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Sort {
    Scalar(Scalar),
    Set(Scalar),
    /// A field, or the values of a `HashMap`.
    Map(Scalar, Scalar),
    /// A field that holds sets.
    SetMap(Scalar, Scalar),
    /// A field that holds maps, as a ghost `Seq` of a node does.
    MapMap(Scalar, Scalar, Scalar),
}

impl Sort {
    pub const BOOL: Sort = Sort::Scalar(Scalar::Bool);
    pub const INT: Sort = Sort::Scalar(Scalar::Int);
    pub const REAL: Sort = Sort::Scalar(Scalar::Real);

    pub fn node(class: ClassId) -> Sort {
        Sort::Scalar(Scalar::Node(class))
    }

    /// The sort of maps from `key` to this scalar, set or map.
    pub fn keyed_by(self, key: Scalar) -> Sort {
        match self {
            Sort::Scalar(value) => Sort::Map(key, value),
            Sort::Set(element) => Sort::SetMap(key, element),
            Sort::Map(inner, value) => Sort::MapMap(key, inner, value),
            Sort::SetMap(..) | Sort::MapMap(..) => unreachable!("maps nest only once"),
        }
    }

    /// What [`Op::Select`] gives.
    pub fn selected(self) -> Sort {
        match self {
            Sort::Set(_) => Sort::BOOL,
            Sort::Map(_, value) => Sort::Scalar(value),
            Sort::SetMap(_, element) => Sort::Set(element),
            Sort::MapMap(_, key, value) => Sort::Map(key, value),
            Sort::Scalar(_) => unreachable!("a scalar has no entries"),
        }
    }
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Op {
    Bool(bool),
    /// A whole number, of sort `Int` or `Real`.
    Number(BigInt),
    Nil,
    Var(VarId),
    Symbol(SymbolId),
    /// The variable of the innermost enclosing binder whose first argument is this term.
    Bound(u32),

    Not,
    And,
    Or,
    /// Of any sort.
    Ite,
    /// Of scalars or sets.
    Eq,

    Le,
    Add,
    Scale(BigInt),
    /// By a positive constant: rounds down for `Int`, and is exact for `Real`.
    Divide(BigInt),
    ToReal,

    /// `[map, key]`, or `[set, element]` for membership.
    Select,
    /// `[map, key, value]`.
    Store,
    Empty,
    /// The set of one element. For `nil` it is empty.
    Single,
    Union,
    Intersection,
    Difference,
    Subset,
    /// `[bound, body]`: a set or a map, given pointwise.
    Lambda,
    /// `[bound, body]`. The body is guarded by membership in a finite set. Or
    /// `[bound, body, len]`, where it is guarded by `0 <= bound < len`.
    Forall,
    /// `[bound, body, neighbour..]`: for all nodes, where the body holds a local condition.
    /// Where it is assumed, the instantiation rule applies. The neighbours are the links of the
    /// bound node, in the heap that the body speaks of.
    EveryNode,

    /// `[node]`: the tick at which it was allocated, an `Int`. That of `nil` is at most 0.
    Born,
    /// `[header, index]`: the slot of an arena. Never `nil`; `Home` and `Index` invert it.
    Slot,
    /// `(header, x)`: the slot at `a * x + b`, for the numbers `[a, b]`. Only the axioms of `Slot` make it.
    EncodedSlot([Term; 2]),
    /// `[slot]`: its arena's header. A slot other than `nil` is `Slot(Home, Index)` of itself.
    Home,
    /// `[slot]`: its index, which may be any integer.
    Index,

    /// Whether a shape exists. [`ShapeKind`] gives the arguments. Execution removes this operator
    /// and the next two.
    Shape(ShapeKind),
    /// `[shape]`: one of its ghost maps, which is unknown if it does not exist.
    Part(Part),
    /// `[shape, clauses, consequences]`: it exists, and the clauses hold. The consequences follow
    /// from that by an argument that the solver cannot make, such as an induction. For a
    /// `forest` in a vector, the first argument is just the formula that it is one.
    WellFormed,
    /// `[members, keys]`: for each key that a member of a shape has, such a member. `keys` is a
    /// `Lambda`. Execution removes this too.
    Lookup,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Node {
    pub op: Op,
    pub args: SmallVec<[Term; 4]>,
    pub sort: Sort,
}

/// Equal terms have equal numbers, and a term's arguments have smaller ones.
#[derive(Clone, Debug, Default)]
pub struct Terms {
    nodes: Vec<Node>,
    numbers: FxHashMap<Node, Term>,
    pub(super) summaries: Vec<Summary>,
}

impl Terms {
    pub fn node(&self, term: Term) -> &Node {
        &self.nodes[term.0 as usize]
    }

    pub fn sort(&self, term: Term) -> Sort {
        self.node(term).sort
    }

    /// The sort of a term that is known to be a scalar.
    pub fn scalar(&self, term: Term) -> Scalar {
        match self.sort(term) {
            Sort::Scalar(scalar) => scalar,
            other => unreachable!("{other:?} is not a scalar"),
        }
    }

    pub fn count(&self) -> usize {
        self.nodes.len()
    }

    /// A term exactly as given. The other constructors simplify.
    pub fn intern(&mut self, op: Op, args: &[Term], sort: Sort) -> Term {
        let node = Node { op, args: SmallVec::from_slice(args), sort };
        if let Some(&term) = self.numbers.get(&node) {
            return term;
        }
        let term = Term(self.nodes.len() as u32);
        self.summaries.push(self.summarise(term, &node));
        self.nodes.push(node.clone());
        self.numbers.insert(node, term);
        term
    }
}
