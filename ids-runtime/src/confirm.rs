//! What the verifier's confirmations are made of. Not a public interface, and never run.
//!
//! A *slot* is a [`PhantomData`] that takes on the type of something in the user's code. After that
//! code, [`check`] compares it with a *witness* of the type that the verifier concluded. Integers
//! and annotated types are compared through associated types, which cannot guide inference.

use alloc::boxed::Box;
use alloc::string::String;
use alloc::vec::Vec;
use core::marker::{PhantomData, PhantomPinned};
use core::mem::MaybeUninit;
use core::ops::Index;
use core::ptr::NonNull;

pub extern crate alloc;
pub extern crate core;

type Is<T> = PhantomData<T>;

/// A slot, and a witness that accepts any type.
pub const fn any<T: ?Sized>() -> Is<T> {
    PhantomData
}

pub const fn check<T: ?Sized>(_slot: Is<T>, _witness: Is<T>) {}

/// Each function has a type of its own, and behind a reference none is coerced to a pointer.
pub const fn same<T>(_: &T, _: &T) {}

pub const fn tie<T>(value: T, _slot: Is<T>) -> T {
    value
}

pub const fn tie_place<T: ?Sized>(place: &T, _slot: Is<T>) -> &T {
    place
}

pub trait Pointer {
    type Target: ?Sized;
}

impl<T: ?Sized> Pointer for *const T {
    type Target = T;
}

impl<T: ?Sized> Pointer for *mut T {
    type Target = T;
}

/// Ties the target of a raw pointer to a slot.
pub const fn points_at<P: Pointer>(pointer: P, _slot: Is<P::Target>) -> P {
    pointer
}

/// Ties the target of a reference to one slot, and the target that is due to another.
pub const fn retyped<'a, T: ?Sized, U: ?Sized>(_: &'a T, _: Is<T>, _: Is<U>) -> &'a U {
    panic!("confirmations are never run")
}

pub const fn retyped_mut<'a, T: ?Sized, U: ?Sized>(_: &'a mut T, _: Is<T>, _: Is<U>) -> &'a mut U {
    panic!("confirmations are never run")
}

/// The same for a whole value.
pub const fn retyped_value<T, U>(value: T, _: Is<T>, _: Is<U>) -> U {
    core::mem::forget(value);
    panic!("confirmations are never run")
}

/// A place of the slot's type.
pub const fn place<'a, T: ?Sized>(_slot: Is<T>) -> &'a mut T {
    panic!("confirmations are never run")
}

/// Only an expression that diverges can be passed for this.
pub enum Never {}

pub const fn diverges(value: Never) -> ! {
    match value {}
}

/// Lets a path prove that it names a type, even with its arguments left out.
pub trait This {
    fn __ids_this(_witness: Is<Self>) {}
}

impl<T: ?Sized> This for T {}

/// What a method that stands in for a missing one takes and returns.
pub struct Absent;

impl Absent {
    pub const fn __ids_absent(self) {}
}

/// Says that the function of an `extern_spec!` with this hash is for `Owner`. `Local` is a type that
/// lets the user's crate implement this.
pub trait Declares<const HASH: u64, Local, Owner: ?Sized> {}

pub const fn declares<const HASH: u64, Local, Owner: ?Sized>(_slot: Is<Owner>)
where
    (): Declares<HASH, Local, Owner>,
{
}

/// A type under `#[intrinsic]`.
pub trait Named {
    type Id;
    /// A tuple with `*const T` for each type argument, where a [`constant`] stands for a value.
    type Arguments;
}

pub struct Id<const HASH: u64>;

pub const fn named<const HASH: u64, T, A>(_arguments: Is<A>) -> Is<T>
where
    T: ?Sized + Named<Id = Id<HASH>, Arguments = A>,
{
    PhantomData
}

pub trait Integer {
    type Itself;
}

/// An integer, or a reference to one.
pub trait Operand {}

impl<T: Operand> Operand for &T {}

macro_rules! integers {
    ($($name:ident)*) => {$(
        impl Integer for $name {
            type Itself = $name;
        }

        impl Operand for $name {}

        pub const fn $name<T: Integer<Itself = $name>>() -> Is<T> {
            PhantomData
        }
    )*};
}

integers!(i8 i16 i32 i64 i128 isize u8 u16 u32 u64 u128 usize);

/// `NonZeroU32` and its kin, each with its integer type.
pub trait NonZero {
    type Plain;
}

macro_rules! non_zero {
    ($($name:ident: $int:ident)*) => {$(
        impl NonZero for core::num::$name {
            type Plain = $int;
        }
    )*};
}

non_zero!(NonZeroI8: i8 NonZeroI16: i16 NonZeroI32: i32 NonZeroI64: i64 NonZeroI128: i128);
non_zero!(NonZeroU8: u8 NonZeroU16: u16 NonZeroU32: u32 NonZeroU64: u64 NonZeroU128: u128);
non_zero!(NonZeroIsize: isize NonZeroUsize: usize);

pub const fn non_zero<T: NonZero<Plain = P>, P>(_: Is<P>) -> Is<T> {
    PhantomData
}

/// A type for each value of a constant argument.
pub mod constant {
    macro_rules! constants {
        ($($name:ident: $int:ident)*) => {$(pub struct $name<const VALUE: $int>;)*};
    }

    constants!(I8: i8 I16: i16 I32: i32 I64: i64 I128: i128 ISIZE: isize);
    constants!(U8: u8 U16: u16 U32: u32 U64: u64 U128: u128 USIZE: usize);
}

pub const fn array<T, const N: usize>(_: Is<T>, _: Is<constant::USIZE<N>>) -> Is<[T; N]> {
    PhantomData
}

macro_rules! witnesses {
    ($($name:ident($($part:ident $(: ?$sized:ident)?),*) -> $ty:ty;)*) => {$(
        pub const fn $name<$($part $(: ?$sized)?),*>($(_: Is<$part>),*) -> Is<$ty> {
            PhantomData
        }
    )*};
}

witnesses! {
    bool() -> bool;
    string() -> String;
    ordering() -> core::cmp::Ordering;
    option(T) -> Option<T>;
    result(T, E) -> Result<T, E>;
    raw_const(T: ?Sized) -> *const T;
    raw_mut(T: ?Sized) -> *mut T;
    non_null(T: ?Sized) -> NonNull<T>;
    boxed(T: ?Sized) -> Box<T>;
    vec(T) -> Vec<T>;
    manually_drop(T: ?Sized) -> core::mem::ManuallyDrop<T>;
    maybe_uninit(T) -> MaybeUninit<T>;
    into_iter(T) -> alloc::vec::IntoIter<T>;
    enumerate(T) -> core::iter::Enumerate<T>;
    subslice(T) -> [T];
    unit() -> ();
    pair(A, B) -> (A, B);
}

pub const fn shared<'a, T: ?Sized>(_: Is<T>) -> Is<&'a T> {
    PhantomData
}

pub const fn mutable<'a, T: ?Sized>(_: Is<T>) -> Is<&'a mut T> {
    PhantomData
}

pub const fn iter<'a, T>(_: Is<T>) -> Is<core::slice::Iter<'a, T>> {
    PhantomData
}

pub const fn iter_mut<'a, T>(_: Is<T>) -> Is<core::slice::IterMut<'a, T>> {
    PhantomData
}

pub const fn drain<'a, T>(_: Is<T>) -> Is<alloc::vec::Drain<'a, T>> {
    PhantomData
}

/// A built-in type that the verifier does not model.
pub trait Primitive {}

impl Primitive for char {}
impl Primitive for str {}
impl Primitive for f32 {}
impl Primitive for f64 {}

pub const fn primitive<T: ?Sized + Primitive>() -> Is<T> {
    PhantomData
}

pub trait Marker {}

impl<T: ?Sized> Marker for PhantomData<T> {}
impl Marker for PhantomPinned {}

pub const fn marker<T: Marker>() -> Is<T> {
    PhantomData
}

/// A tuple, whose `List` is `(A, (B, ()))` for `(A, B)`.
pub trait Tuple {
    type List;
}

pub const fn tuple<T: Tuple<List = L>, L>(_: Is<L>) -> Is<T> {
    PhantomData
}

pub const fn is_ord<T: ?Sized + Ord>() {}

pub const fn is_eq<T: ?Sized + Eq>() {}

pub const fn is_copy<T: Copy>() {}

/// A type from which a node or an owner can be reached along the way `Way`.
pub trait Reaches<Way> {}

pub struct Here;
pub struct Inside<Way>(Way);
pub struct Beside<Way>(Way);
pub struct InArguments<Way>(Way);

impl<T: ?Sized + Named<Arguments: Reaches<Way>>, Way> Reaches<InArguments<Way>> for T {}
impl<T, E: Reaches<Way>, Way> Reaches<Beside<Way>> for Result<T, E> {}
impl<T: Reaches<Way>, E, Way> Reaches<Inside<Way>> for Result<T, E> {}
impl<T: Reaches<Way>, Way, const N: usize> Reaches<Inside<Way>> for [T; N] {}

macro_rules! reaches {
    ($($ty:ty),*; $($thin:ty),*) => {
        $(impl<T: ?Sized + Reaches<Way>, Way> Reaches<Inside<Way>> for $ty {})*
        $(impl<T: Reaches<Way>, Way> Reaches<Inside<Way>> for $thin {})*
    };
}

reaches!(
    &T, &mut T, *const T, *mut T, NonNull<T>, Box<T>, alloc::rc::Rc<T>, core::cell::Cell<T>,
    core::cell::RefCell<T>, core::mem::ManuallyDrop<T>;
    [T], Option<T>, Vec<T>, MaybeUninit<T>
);

macro_rules! tuples {
    () => {
        impl Tuple for () {
            type List = ();
        }
    };
    ($first:ident $($rest:ident)*) => {
        impl<$first, $($rest),*> Tuple for ($first, $($rest,)*) {
            type List = ($first, <($($rest,)*) as Tuple>::List);
        }

        impl<$first: Reaches<Way>, $($rest,)* Way> Reaches<Inside<Way>> for ($first, $($rest,)*) {}

        impl<$first, $($rest,)* Way> Reaches<Beside<Way>> for ($first, $($rest,)*) where
            ($($rest,)*): Reaches<Way>
        {
        }

        tuples!($($rest)*);
    };
}

tuples!(A B C D E F G H I J K L M N O P);

/// The value of an expression that is not read, from a function that gets the variables it uses.
pub const fn isolated<Used, T>(_: Is<Used>, _: fn(Used, Is<T>) -> Never) -> T {
    panic!("confirmations are never run")
}

/// Gives the slots that a `const` block makes the types of some variables and of a value.
pub const fn in_constant<Used, T>(_: Is<Used>, _value: &T, _slots: (Is<Used>, Is<T>)) {}

pub const fn item_of<I: IntoIterator>(_: Is<I>) -> Is<I::Item> {
    PhantomData
}

pub const fn iterator_of<I: IntoIterator>(_: Is<I>) -> Is<I::IntoIter> {
    PhantomData
}

/// A type whose iterators give each element once, and do nothing else.
pub trait Sequence {}

impl<T> Sequence for Vec<T> {}
impl<T> Sequence for [T] {}
impl<T, const N: usize> Sequence for [T; N] {}

pub const fn is_sequence<T: ?Sized + Sequence>(_: &T) {}

/// Keeps a borrow alive up to here.
pub const fn is_used<T: ?Sized>(_: &T) {}

/// What the references that a call is lent must not outlive.
pub struct End;

/// A value of the slot's type, in a place that can be borrowed or moved.
pub fn operand<T: ?Sized>(_slot: Is<T>) -> Box<T> {
    panic!("confirmations are never run")
}

/// A slot that takes no value with shorter lifetimes than its own.
pub const fn sink<T>(_slot: Is<T>) -> Is<fn(T)> {
    PhantomData
}

pub fn fill<T>(_sink: Is<fn(T)>, _value: T) {}

/// Makes the references in a value end before `end` does. `Shape` says where they are.
pub const fn within<'end, Shape, T>(_end: &'end End, value: Box<T>) -> Box<T>
where
    T: ?Sized + Within<'end, Shape>,
{
    value
}

/// A type whose references at the places of `Shape` are all outlived by `'end`.
pub trait Within<'end, Shape> {}

/// No reference is asked about.
pub struct Anywhere;
/// A reference, and the shape of its target.
pub struct Lent<Shape>(Shape);
/// The shapes of a tuple's elements, as in `(A, (B, Anywhere))`.
pub struct Elements<Shapes>(Shapes);
/// The shapes of the fields of all variants, in the same form.
pub struct Fields<Shapes>(Shapes);

impl<T: ?Sized> Within<'_, Anywhere> for T {}
impl<'end: 'a, 'a, T: ?Sized + Within<'end, S>, S> Within<'end, Lent<S>> for &'a T {}
impl<'end: 'a, 'a, T: ?Sized + Within<'end, S>, S> Within<'end, Lent<S>> for &'a mut T {}
impl<'end, A: Within<'end, S>, B: Within<'end, R>, S, R> Within<'end, (S, R)> for (A, B) {}
impl<'end, T: Tuple<List: Within<'end, S>>, S> Within<'end, Elements<S>> for T {}
impl<'end, T, S> Within<'end, Fields<S>> for Box<T> where (T, ()): Within<'end, S> {}
impl<'end, T, S> Within<'end, Fields<S>> for Option<T> where (T, ()): Within<'end, S> {}
impl<'end, T, E, S> Within<'end, Fields<S>> for Result<T, E> where (T, (E, ())): Within<'end, S> {}

/// Declares a trait that every type has in one way, and some in a second. Inference can then
/// find the way only for the others, which is how a bound is shown *not* to hold.
macro_rules! unless {
    ($($name:ident: [$($parameter:ident)?] $bound:ident $(<$argument:ident>)?;)*) => {$(
        pub trait $name<How> {}

        impl<T: ?Sized> $name<()> for T {}

        #[allow(drop_bounds, clippy::needless_maybe_sized, reason = "the bound is only a question")]
        impl<T: ?Sized + $bound $(<$argument>)?, $($parameter)?> $name<(u8, $($parameter)?)> for T {}
    )*};
}

unless! {
    ReachesNoNode: [Way] Reaches<Way>;
    IsNoInteger: [] Operand;
    HasNoDrop: [] Drop;
    IsNotCopy: [] Copy;
    IsNotEq: [] Eq;
    HasNoIndex: [Way] Index<Way>;
}

/// A type that the verifier does not look into, so it must hide no node and no owner.
pub const fn opaque<T: ?Sized + ReachesNoNode<How>, How>() -> Is<T> {
    PhantomData
}

pub const fn overloaded<T: ?Sized + IsNoInteger<How>, How>(operand: &T) -> &T {
    operand
}

pub const fn unindexed<T: ?Sized + HasNoIndex<How>, How>(_: &T) {}

pub const fn has_no_drop<T: ?Sized + HasNoDrop<How>, How>() {}

pub const fn is_not_eq<T: ?Sized + IsNotEq<How>, How>() {}

pub const fn is_not_copy<T: ?Sized + IsNotCopy<How>, How>() {}

/// Compiles only if a `K` can be borrowed as a `Q`.
pub fn borrows<K: ?Sized + core::borrow::Borrow<Q>, Q: ?Sized>(
    _: core::marker::PhantomData<K>,
    _: core::marker::PhantomData<Q>,
) {
}
