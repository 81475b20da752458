//! Names and types: from registered tokens to a typed program.
//!
//! Macros see only tokens, so all that is concluded here is a guess until rustc confirms it: each
//! conclusion leaves [`evidence`] for that. Specifications and ghost code get an untyped tree of
//! their own, in [`spec`]: they cannot affect the types of real code.

mod analyse;
mod borrower;
mod boxed;
mod check;
mod constant;
mod contents;
mod conversions;
pub(crate) mod counted_links;
mod data;
mod escape;
pub(crate) mod evidence;
mod extent;
mod foreign;
mod forwarders;
mod function;
mod generics;
mod index;
mod init;
mod instances;
mod key_pointers;
mod lenders;
mod link_arrays;
mod lookup;
mod macro_calls;
mod macro_methods;
mod mention;
mod nested;
mod non_zero;
pub(crate) mod pointer_newtypes;
mod program;
pub mod regions;
mod resolve;
pub mod slot_iterators;
pub mod spec;
mod temporaries;
mod text;
mod traits;
pub mod tree;
mod ty;
mod unions;
mod unmarked;
mod vectors;
mod written;

pub use analyse::analyse;
pub use borrower::{Lender, Source, Step, is_lender_pointer};
pub(crate) use boxed::has_any_reference;
pub use conversions::Conversion;
pub use escape::BriefCall;
pub use ids_syntax::ast::{Mode, Role};
pub(crate) use link_arrays::{LINK_ARRAYS, MAX_LINKS, split_link};
pub(crate) use mention::mentions_in_specs;
pub use program::{
    Adt, AdtId, Derives, DropImpl, Field, FnId, Function, Param, Program, Scope, Signature, SpecFn,
    Variant,
};
pub use ty::{IntTy, Mutability, Ty, TypeParam};

pub(crate) use constant::Constant;
pub(crate) use contents::MAX_TYPE_DEPTH;
pub(crate) use extent::{of_block, of_expr};
pub(crate) use index::{folders, module_files, normal, parse_file};
pub(crate) use resolve::Route;

type Checked<T> = Result<T, crate::verdict::Refusal>;
