//! Models of the standard library, a file for each of its modules.
//!
//! The verifier embeds these files and expands a model wherever verified code calls the real
//! function. `tests/models` compiles them, and runs each model beside the real function. This file
//! is read only by the compiler: it gives the models' vocabulary a meaning that can be run.
//!
//! | In `cmp.rs`, this | Models |
//! |---|---|
//! | `fn min(..)` | the free function `cmp::min` |
//! | `impl Impl<Ordering> { .. }` | inherent functions of `Ordering` |
//! | `impl<T: Ordered> OrdFor<T> { .. }` | the functions of the trait `cmp::Ord`, for such a `T` |
//!
//! A first parameter that is called `this` is the receiver. Type parameters stand in the real
//! function's order. A closure is an `impl FnOnce` parameter after all others: it is called in one
//! place, and no path calls two.
//!
//! A body may use `match` without guards, `matches!`, `if`, `let` with a name, assignment, `&`, `*`,
//! `-`, `as`, comparisons, indexing, literals, tuples, the variants of `Option`, `Result` and
//! `Ordering`, `T::default()`, `T::clone(..)`, other modelled functions, and the macros below.

#![allow(dead_code, reason = "a primitive is compiled only to check its signature")]
#![allow(
    clippy::manual_abs_diff,
    clippy::manual_filter,
    clippy::manual_map,
    clippy::manual_ok_err,
    clippy::manual_unwrap_or,
    clippy::manual_unwrap_or_default,
    clippy::match_as_ref,
    clippy::mem_replace_option_with_none,
    clippy::mem_replace_option_with_some,
    clippy::mem_replace_with_default,
    clippy::redundant_pattern_matching,
    reason = "these lints recommend the function that is being modelled"
)]
#![allow(
    clippy::new_ret_no_self,
    clippy::ptr_arg,
    clippy::should_implement_trait,
    clippy::wrong_self_convention,
    reason = "names and signatures are those of the real functions"
)]

use std::marker::PhantomData;
use std::ops::Deref;

/// The whole body of a function that `lower` knows: the name of a `Primitive`, which is applied to
/// the parameters, and a call of the real function, which lets rustc check the signature.
macro_rules! primitive {
    ($name:ident $(($detail:tt))?, $real:expr) => {
        $real
    };
}

/// A panic. The message is the verifier's diagnostic, and the values are those that get printed.
macro_rules! fail {
    ($message:literal $(, $printed:expr)*) => {{
        $(let _ = $printed;)*
        panic!($message)
    }};
}

/// Undefined behaviour, with the verifier's diagnostic.
macro_rules! undefined {
    ($message:literal) => {
        unreachable!($message)
    };
}

pub mod alloc;
pub mod bool;
pub mod boxed;
pub mod clone;
pub mod cmp;
pub mod convert;
pub mod default;
pub mod hash_map;
pub mod hint;
pub mod maybe_uninit;
pub mod mem;
pub mod non_zero;
pub mod option;
pub mod process;
pub mod ptr;
pub mod result;
pub mod slice;
pub mod vec;

/// Compiles `num.rs` for each integer type, with the signed and unsigned types of its width.
macro_rules! integers {
    ($($module:ident: $int:ty, $signed:ty, $unsigned:ty;)*) => {$(
        #[path = "."]
        pub mod $module {
            pub struct Impl<T>(T);
            pub type Int = $int;
            pub type Signed = $signed;
            pub type Unsigned = $unsigned;
            #[allow(clippy::duplicate_mod, clippy::unnecessary_cast)]
            mod num;
        }
    )*};
}

integers! {
    num_i8: i8, i8, u8;
    num_u8: u8, i8, u8;
    num_i32: i32, i32, u32;
    num_usize: usize, isize, usize;
    num_i128: i128, i128, u128;
    num_u128: u128, i128, u128;
}

/// Holds the models of the inherent functions of `T`.
pub struct Impl<T>(PhantomData<T>);

/// Any one integer type. `Signed` is any signed one, and `Unsigned` the unsigned one as wide as `Int`.
pub type Int = i32;

/// Any one unsigned integer type.
pub type Natural = u8;

/// A reference to a key, which is not coerced: the real function takes any `&Q`.
pub type Lookup<'a, K> = &'a K;

// The bounds that the verifier checks. It leaves all others, such as `Copy`, to rustc.

/// An integer type.
pub trait Integer {}
impl<T> Integer for T {}

/// An integer type, a `NonZero` or `bool`. With an argument of another type, the call is an unknown one.
pub trait Scalar {}
impl<T> Scalar for T {}

/// An integer type, a `NonZero`, or a type parameter with `Ord`. With an argument of another type, the call is
/// an unknown one.
pub trait Ordered: Ord {}
impl<T: Ord> Ordered for T {}

/// A type whose `clone` is known to be a copy.
pub trait Copied: Copy {}
impl<T: Copy> Copied for T {}

/// A node type.
pub trait Node {}
impl<T> Node for T {}

/// The element type of an arena.
pub trait Slot {}
impl<T> Slot for T {}

/// `&Target` or `&mut Target`.
pub trait Reference: Deref {}
impl<T> Reference for &T {}
impl<T> Reference for &mut T {}

/// A reference or a `Box`.
pub trait Pointer: Deref {}
impl<T> Pointer for &T {}
impl<T> Pointer for &mut T {}
impl<T> Pointer for Box<T> {}

/// The hasher of a map. rustc must confirm that it is one, and that the keys have `Hash` and `Eq`.
pub trait Hashes: std::hash::BuildHasher {}
impl<S: std::hash::BuildHasher> Hashes for S {}
