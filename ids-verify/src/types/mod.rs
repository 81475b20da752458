//! Names and types: from registered tokens to a typed program.
//!
//! Macros see only tokens, so all that is concluded here is a guess until rustc confirms it.
//! Specifications and ghost code stay syntax: they cannot affect the types of real code.

mod program;
pub mod tree;
mod ty;

pub use program::{
    Adt, AdtId, Derives, DropImpl, Field, FnId, Function, Param, Program, Scope, Signature, SpecFn,
    Variant,
};
pub use ty::{IntTy, Mutability, Ty, TypeParam};
