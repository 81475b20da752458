//! Hash-consed terms over integers, reals, nodes, sets and maps.
//!
//! Terms are total and pure. Whether a read is safe is a term of its own, built by `lower`.

mod arithmetic;
mod binders;
mod build;
mod linear;
mod shapes;
mod term;

pub use linear::Linear;
pub use shapes::{Part, ShapeKind};
pub use term::{ClassId, Node, Op, Scalar, Sort, SymbolId, Term, Terms, VarId};
