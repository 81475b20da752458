//! Seeded arguments, and the log of what happens to them.

use std::cell::RefCell;
use std::cmp::Ordering;
use std::collections::HashMap;
use std::fmt::Debug;
use std::num::NonZero;
use std::ptr::{self, NonNull};

thread_local! {
    static EVENTS: RefCell<Vec<String>> = const { RefCell::new(Vec::new()) };
    /// What pointers point at, so that both runs of a comparison see the same addresses.
    static CELLS: [NonNull<u8>; 2] = [1, 2].map(|it| Box::leak(Box::new(it)).into());
}

pub fn start(seed: u64) {
    fastrand::seed(seed);
    EVENTS.take();
}

pub fn finish() -> Vec<String> {
    EVENTS.take()
}

/// Logs a value, and drops it.
pub fn note(what: &str, value: impl Debug) {
    let event = format!("{what} {value:?}");
    EVENTS.with_borrow_mut(|events| events.push(event));
}

/// A closure's body: it logs its argument, and returns anything or panics.
pub fn call<R: Any>(argument: impl Debug) -> R {
    note("call", argument);
    assert!(fastrand::u8(..8) > 0);
    any()
}

/// A value whose drop and clone are logged. Only `key` is compared, so equal ones can be told apart.
#[derive(Debug)]
pub struct Token {
    key: u8,
    name: u16,
}

impl Drop for Token {
    fn drop(&mut self) {
        note("drop", self.name);
    }
}

impl Clone for Token {
    fn clone(&self) -> Token {
        call(("clone", self))
    }
}

impl Default for Token {
    fn default() -> Token {
        call("default")
    }
}

impl Ord for Token {
    fn cmp(&self, other: &Token) -> Ordering {
        self.key.cmp(&other.key)
    }
}

impl PartialOrd for Token {
    fn partial_cmp(&self, other: &Token) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl PartialEq for Token {
    fn eq(&self, other: &Token) -> bool {
        self.key == other.key
    }
}

impl Eq for Token {}

pub trait Any {
    fn any() -> Self;
}

pub fn any<T: Any>() -> T {
    T::any()
}

macro_rules! impl_any {
    ($(impl<$($param:ident),*> $ty:ty = $value:expr;)*) => {$(
        impl<$($param: Any),*> Any for $ty {
            fn any() -> Self {
                $value
            }
        }
    )*};
}

impl_any! {
    impl<> bool = fastrand::bool();
    impl<> Token = Token { key: fastrand::u8(..3), name: fastrand::u16(..) };
    impl<> Ordering = fastrand::u8(..3).cmp(&1);
    impl<> NonZero<u8> = NonZero::new(any()).unwrap_or(NonZero::<u8>::MIN);
    impl<> NonNull<u8> = CELLS.with(|cells| cells[fastrand::usize(..2)]);
    impl<> *mut u8 = any::<Option<NonNull<u8>>>().map_or(ptr::null_mut(), NonNull::as_ptr);
    impl<> *const u8 = any::<*mut u8>();
    // SAFETY: the cells are never freed, and a comparison holds one reference at a time.
    impl<> &'static u8 = unsafe { any::<NonNull<u8>>().as_ref() };
    impl<> &'static mut u8 = unsafe { any::<NonNull<u8>>().as_mut() };
    impl<> HashMap<u8, u8> = (0..fastrand::u8(..3)).map(|key| (key, any())).collect();
    impl<T> Option<T> = fastrand::bool().then(any);
    impl<T, E> Result<T, E> = if any() { Ok(any()) } else { Err(any()) };
    impl<T> Box<T> = Box::new(any());
    impl<T> Vec<T> = (0..fastrand::u8(..3)).map(|_| any()).collect();
}

/// Integers are mostly near zero or an end of their range.
macro_rules! impl_any_integer {
    ($($int:ident)*) => {impl_any! {$(
        impl<> $int = {
            let near = [0, $int::MIN, $int::MAX, fastrand::$int(..)][fastrand::usize(..4)];
            near.wrapping_add(fastrand::$int(0..3)).wrapping_sub(1)
        };
    )*}};
}

impl_any_integer!(i8 u8 i32 isize usize i128 u128);
