//! A user's own operators, traits and macros are never taken for the built-in ones.
#![allow(unused, clippy::all)]

use ids_runtime::prelude::*;
use std::cmp::Ordering;
use std::ops::{Add, Deref, Index};

#[intrinsic]
pub struct Odd {
    n: u8,
}

impl PartialEq for Odd {
    fn eq(&self, _: &Odd) -> bool {
        false
    }
}

impl Eq for Odd {}

impl PartialOrd for Odd {
    fn partial_cmp(&self, other: &Odd) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl Ord for Odd {
    fn cmp(&self, _: &Odd) -> Ordering {
        Ordering::Greater
    }
}

impl Clone for Odd {
    fn clone(&self) -> Odd {
        Odd { n: 9 }
    }
}

impl Deref for Odd {
    type Target = u8;
    fn deref(&self) -> &u8 {
        &9
    }
}

impl Index<usize> for Odd {
    type Output = u8;
    fn index(&self, _: usize) -> &u8 {
        &9
    }
}

impl Add for Odd {
    type Output = u8;
    fn add(self, _: Odd) -> u8 {
        9
    }
}

#[intrinsic]
#[derive(Clone, Copy, PartialEq)]
pub struct Even {
    n: u8,
}

#[fwyb]
#[ensures(result)]
fn derived_equality_and_clone() -> bool {
    let even = Even { n: 1 };
    even.clone() == even && even != Even { n: 2 }
}

#[fwyb]
#[ensures(result)]
fn never_own_equality() -> bool {
    Odd { n: 1 } == Odd { n: 1 }
}

#[intrinsic]
#[derive(PartialEq)]
pub struct Around(Odd);

#[fwyb]
#[ensures(result)]
fn never_own_equality_inside_a_derived_one() -> bool {
    Around(Odd { n: 1 }) == Around(Odd { n: 1 })
}

#[fwyb]
#[ensures(result)]
fn never_own_order() -> bool {
    Odd { n: 1 } < Odd { n: 2 }
}

#[fwyb]
#[ensures(result == 1)]
fn never_own_clone() -> u8 {
    Odd { n: 1 }.clone().n
}

#[fwyb]
#[ensures(result == 1)]
fn never_own_deref() -> u8 {
    *Odd { n: 1 }
}

#[fwyb]
#[ensures(result == 1)]
fn never_own_index() -> u8 {
    Odd { n: 1 }[0]
}

#[fwyb]
#[ensures(result == 2)]
fn never_own_addition() -> u8 {
    Odd { n: 1 } + Odd { n: 1 }
}

#[intrinsic]
pub struct Resets<'a> {
    target: &'a mut u8,
}

impl Drop for Resets<'_> {
    fn drop(&mut self) {
        *self.target = 9;
    }
}

#[fwyb]
#[ensures(result == 1)]
fn never_own_drop() -> u8 {
    let mut n = 1;
    {
        let _resets = Resets { target: &mut n };
    }
    n
}

macro_rules! bump {
    ($n:ident) => {
        $n += 1
    };
}

#[fwyb]
fn unsupported_own_macro() {
    let mut n = 0;
    bump!(n);
}

#[fwyb]
#[ensures(result)]
fn never_cfg_macro() -> bool {
    cfg!(debug_assertions)
}

#[intrinsic]
#[lc(anything: true)]
pub struct Weightless<T> {
    value: T,
}

#[fwyb]
#[ensures(!result)]
fn never_nodes_without_size_differ() -> bool {
    let first = Box::into_raw(Box::new(Weightless { value: () }));
    let second = Box::into_raw(Box::new(Weightless { value: () }));
    first == second
}
