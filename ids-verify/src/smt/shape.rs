//! A flat term as the solver sees it: a built-in operator or an uninterpreted function, applied.

use std::fmt;

use num_bigint::BigInt;
use smallvec::{SmallVec, smallvec};

use crate::logic::{ClassId, Op, Scalar, Sort, SymbolId, Term, Terms};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Head<'a> {
    Bool(bool),
    Number(&'a BigInt),
    Not,
    And,
    Or,
    Ite,
    Eq,
    Le,
    Add,
    Scale(&'a BigInt),
    Divide(&'a BigInt),
    ToReal,
    /// An equation whose first side is the member of a singleton.
    InSingle,
    Function(Function),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Function {
    /// A scalar, a map's value at a key, or whether a set holds the last argument.
    Symbol(SymbolId, Sort),
    /// The truth of a quantifier.
    Proxy(Term),
    Nil(ClassId),
    /// Whether a node was born by a tick. As a number, `Born` would burden the arithmetic solver
    /// with every equation between nodes.
    BornBy(ClassId, u32),
    Slot(ClassId),
    EncodedSlot(ClassId, [Term; 2]),
    Home(ClassId),
    Index(ClassId),
}

pub fn shape(terms: &Terms, term: Term) -> (Head<'_>, SmallVec<[Term; 8]>) {
    if terms.is_quantifier(term) {
        return (Head::Function(Function::Proxy(term)), SmallVec::new());
    }
    let class = |term| match terms.scalar(term) {
        Scalar::Node(class) => class,
        other => unreachable!("{other:?} is not a node"),
    };
    let node = terms.node(term);
    let head = match &node.op {
        Op::Bool(value) => Head::Bool(*value),
        Op::Number(value) => Head::Number(value),
        Op::Not => Head::Not,
        Op::And => Head::And,
        Op::Or => Head::Or,
        Op::Ite => Head::Ite,
        Op::Eq => Head::Eq,
        Op::Le => match birth_bound(terms, term) {
            Some((node, tick)) => {
                return (Head::Function(Function::BornBy(class(node), tick)), smallvec![node]);
            }
            None => Head::Le,
        },
        Op::Add => Head::Add,
        Op::Scale(factor) => Head::Scale(factor),
        Op::Divide(divisor) => Head::Divide(divisor),
        Op::ToReal => Head::ToReal,
        Op::Single => Head::InSingle,
        Op::Symbol(symbol) => Head::Function(Function::Symbol(*symbol, node.sort)),
        Op::Nil => Head::Function(Function::Nil(class(term))),
        Op::Slot => Head::Function(Function::Slot(class(term))),
        Op::EncodedSlot(by) => Head::Function(Function::EncodedSlot(class(term), *by)),
        Op::Home => Head::Function(Function::Home(class(node.args[0]))),
        Op::Index => Head::Function(Function::Index(class(node.args[0]))),
        Op::Select => {
            let (head, mut args) = shape(terms, node.args[0]);
            assert!(matches!(head, Head::InSingle | Head::Function(Function::Symbol(..))));
            args.push(node.args[1]);
            return (head, args);
        }
        other => unreachable!("{other:?} is not flat"),
    };
    (head, SmallVec::from_slice(&node.args))
}

/// The node and the tick of `Born(node) <= tick`, which is the only use of `Born` that is flat.
pub fn birth_bound(terms: &Terms, term: Term) -> Option<(Term, u32)> {
    let node = terms.node(term);
    if node.op != Op::Le || terms.node(node.args[0]).op != Op::Born {
        return None;
    }
    Some((terms.node(node.args[0]).args[0], terms.as_number(node.args[1])?.try_into().ok()?))
}

/// Its name in queries, which holds no text of the user's.
impl fmt::Display for Function {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Function::Symbol(symbol, _) => write!(f, "s{}", symbol.0),
            Function::Proxy(atom) => write!(f, "p{}", atom.0),
            Function::Nil(class) => write!(f, "nil{}", class.0),
            Function::BornBy(class, tick) => write!(f, "born{}by{tick}", class.0),
            Function::EncodedSlot(class, [a, b]) => write!(f, "slot{}by{}and{}", class.0, a.0, b.0),
            Function::Slot(class) => write!(f, "slot{}", class.0),
            Function::Home(class) => write!(f, "home{}", class.0),
            Function::Index(class) => write!(f, "index{}", class.0),
        }
    }
}

/// Whether a function of this sort is a field: its first argument is a node.
pub fn is_field(sort: Sort) -> bool {
    matches!(
        sort,
        Sort::Map(Scalar::Node(_), _)
            | Sort::SetMap(Scalar::Node(_), _)
            | Sort::MapMap(Scalar::Node(_), ..)
    )
}
