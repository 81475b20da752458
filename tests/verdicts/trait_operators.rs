//! Operators, `*` and indexing through annotated impls.
#![allow(dead_code, unused_assignments)]

use std::cmp::Ordering;
use std::ops::{Add, AddAssign, Deref, DerefMut, Index, IndexMut, Mul, Neg, Not, Sub};

use ids_runtime::prelude::*;

#[intrinsic]
#[derive(Clone, Copy)]
pub struct Num {
    n: i32,
}

#[fwyb]
impl Add for Num {
    type Output = Num;

    #[requires(0 <= self.n && self.n < 100 && 0 <= other.n && other.n < 100)]
    #[ensures(result.n == self.n + other.n)]
    fn add(self, other: Num) -> Self::Output {
        Num { n: self.n + other.n }
    }
}

#[fwyb]
impl Add<bool> for Num {
    type Output = bool;

    #[ensures(result == other)]
    fn add(self, other: bool) -> bool {
        other
    }
}

#[fwyb]
impl Sub<&Num> for &Num {
    type Output = i64;

    #[ensures(result == self.n - other.n)]
    fn sub(self, other: &Num) -> i64 {
        self.n as i64 - other.n as i64
    }
}

#[fwyb]
impl Mul<Num> for u8 {
    type Output = u8;

    #[ensures(result == self)]
    fn mul(self, _: Num) -> u8 {
        self
    }
}

#[fwyb]
impl AddAssign<i32> for Num {
    #[ensures(self.n == other)]
    fn add_assign(&mut self, other: i32) {
        self.n = other;
    }
}

#[fwyb]
impl Neg for Num {
    type Output = Num;

    #[requires(self.n > i32::MIN)]
    #[ensures(result.n == -self.n)]
    fn neg(self) -> Num {
        Num { n: -self.n }
    }
}

#[fwyb]
impl Not for Num {
    type Output = bool;

    #[ensures(result == (self.n == 0))]
    fn not(self) -> bool {
        self.n == 0
    }
}

#[fwyb]
impl PartialEq for Num {
    #[ensures(result == (self.n / 10 == other.n / 10))]
    fn eq(&self, other: &Num) -> bool {
        self.n / 10 == other.n / 10
    }
}

#[fwyb]
impl PartialEq<i32> for Num {
    #[ensures(result == (self.n == *other))]
    fn eq(&self, other: &i32) -> bool {
        self.n == *other
    }
}

#[fwyb]
impl PartialOrd for Num {
    fn partial_cmp(&self, _: &Num) -> Option<Ordering> {
        None
    }

    #[ensures(result == (self.n < other.n))]
    fn lt(&self, other: &Num) -> bool {
        self.n < other.n
    }
}

#[fwyb]
fn arithmetic() {
    let (a, mut b) = (Num { n: 1 }, Num { n: 2 });
    assert!((a + b).n == 3 && a + true && &a - &b == -1 && 4_u8 * a == 4);
    assert!((-a).n == -1 && !Num { n: 0 });
    b += 7;
    assert!(b.n == 7);
}

#[fwyb]
fn bad_sum(a: Num) -> Num {
    a + a //~ IDS04
}

#[fwyb]
fn bad_negation(a: Num) -> Num {
    -a
}

#[fwyb]
fn bad_update(mut a: Num) {
    let before = a.n;
    a += 0;
    assert!(a.n == before);
}

#[fwyb]
fn comparisons() {
    let (a, b) = (Num { n: 1 }, Num { n: 2 });
    assert!(a == b && &a == &b && a == 1 && !(a == 2) && a < b);
}

#[fwyb]
fn bad_is_structural(a: Num, b: Num) {
    assert!(!(a == b) || a.n == b.n);
}

#[fwyb]
fn never_greater_is_less() {
    assert!(Num { n: 2 } > Num { n: 1 });
}

#[fwyb]
fn left_operand_first() {
    let mut a = Num { n: 1 };
    let sum = a + {
        a.n = 5;
        a
    };
    assert!(sum.n == 6);
}

#[fwyb]
fn bad_right_operand_first() {
    let mut a = Num { n: 1 };
    let sum = a + {
        a.n = 5;
        a
    };
    assert!(sum.n == 10);
}

#[intrinsic]
pub struct Inner {
    key: u8,
    tag: u8,
}

#[fwyb]
impl Inner {
    #[ensures(result == self.key)]
    fn key(&self) -> u8 {
        self.key
    }

    #[ensures(self.key == 0 && self.tag == old(self.tag))]
    fn clear(&mut self) {
        self.key = 0;
    }

    #[ensures(result == 1)]
    fn which(&self) -> u8 {
        1
    }
}

/// Reads one value and writes another, so that a mix-up of the two shows.
#[intrinsic]
pub struct Split {
    read: Inner,
    written: Inner,
    tag: u8,
}

#[fwyb]
impl Split {
    #[ensures(result == 2)]
    fn which(&self) -> u8 {
        2
    }
}

#[fwyb]
impl Deref for Split {
    type Target = Inner;

    #[ensures(result.key == self.read.key && result.tag == self.read.tag)]
    fn deref(&self) -> &Self::Target {
        &self.read
    }
}

impl DerefMut for Split {
    #[fwyb(inline)]
    fn deref_mut(&mut self) -> &mut Self::Target {
        &mut self.written
    }
}

#[fwyb]
fn read_through(split: &Split) {
    assert!(split.key == split.read.key && split.key() == split.read.key);
    assert!(split.which() == 2 && (**split).which() == 1 && (**split).tag == split.read.tag);
}

#[fwyb]
fn bad_own_field_is_hidden(split: &Split) {
    assert!(split.tag == split.read.tag);
}

#[fwyb]
#[ensures(split.written.key == 1 && split.written.tag == 4 && split.read.key == old(split.read.key))]
fn written_through(split: &mut Split) {
    split.clear();
    split.key += 1;
    let inner = &mut **split;
    inner.tag = 4;
}

#[fwyb]
fn bad_reads_what_it_wrote(split: &mut Split) {
    split.key = 1;
    assert!(split.key == 1);
}

#[fwyb]
fn unsupported_pattern(split: &mut Split) {
    let Inner { ref mut key, .. } = **split;
    *key = 1;
}

#[fwyb]
fn never_unknown_method(split: &mut Split) {
    let before = split.written.key;
    split.key.clone_from(&3);
    assert!(split.written.key == before);
}

#[intrinsic]
pub struct Filled {
    value: u8,
    is_full: bool,
}

#[fwyb]
impl Deref for Filled {
    type Target = u8;

    #[requires(self.is_full)]
    #[ensures(*result == self.value)]
    fn deref(&self) -> &u8 {
        &self.value
    }
}

#[fwyb]
#[requires(filled.is_full && filled.value < 9)]
#[ensures(result == Some(filled.value + 1))]
fn full(filled: Filled) -> Option<u8> {
    assert!(*filled < 9);
    filled.checked_add(1)
}

#[fwyb]
fn bad_empty(filled: Filled) -> Option<u8> {
    filled.checked_add(1) //~ IDS04
}

#[fwyb]
fn never_empty_by_coercion(filled: Filled) {
    let _: &u8 = &filled;
}

#[fwyb]
fn never_empty_by_unknown_method(filled: Filled) -> u32 {
    filled.count_ones()
}

#[intrinsic]
pub struct Pair {
    first: u8,
    second: u8,
}

#[fwyb]
impl Index<usize> for Pair {
    type Output = u8;

    #[requires(index < 2)]
    #[ensures(*result == if index == 0 { self.first } else { self.second })]
    fn index(&self, index: usize) -> &u8 {
        if index == 0 { &self.first } else { &self.second }
    }
}

#[fwyb]
impl Index<bool> for Pair {
    type Output = u8;

    #[ensures(*result == self.second)]
    fn index(&self, _: bool) -> &u8 {
        &self.second
    }
}

impl IndexMut<usize> for Pair {
    #[fwyb(inline)]
    fn index_mut(&mut self, index: usize) -> &mut u8 {
        if index == 0 { &mut self.first } else { &mut self.second }
    }
}

#[fwyb]
fn indexed(pair: &mut Pair) {
    pair[0] = 3;
    pair[1] = 4;
    pair[1] += 1;
    assert!(pair[0] == 3 && pair[1] == 5 && pair[false] == 5);
}

#[fwyb]
fn bad_index(pair: &Pair, index: usize) {
    let _ = pair[index]; //~ IDS04
}

#[fwyb]
fn value_before_place(mut pair: Pair) {
    let mut index = 0_usize;
    pair[index] = {
        index = 1;
        9
    };
    assert!(pair.second == 9);
}

#[fwyb]
fn bad_place_before_value(mut pair: Pair) {
    let mut index = 0_usize;
    pair[index] = {
        index = 1;
        9
    };
    assert!(pair.first == 9);
}

#[fwyb]
fn unsupported_temporary() -> u8 {
    let element = &Pair { first: 1, second: 2 }[0];
    *element
}

#[intrinsic]
pub struct Slots<T> {
    read: Option<T>,
    written: Option<T>,
}

impl<T> Deref for Slots<T> {
    type Target = Option<T>;

    #[fwyb(inline)]
    fn deref(&self) -> &Option<T> {
        &self.read
    }
}

impl<T> DerefMut for Slots<T> {
    #[fwyb(inline)]
    fn deref_mut(&mut self) -> &mut Option<T> {
        &mut self.written
    }
}

#[fwyb]
#[ensures(result)]
fn library_methods() -> bool {
    let mut slots = Slots { read: None, written: Some(1_u8) };
    let borrowed = slots.is_none() && slots.as_mut().is_some();
    let taken = slots.take() == Some(1) && slots.written.is_none();
    *slots = Some(2);
    borrowed && taken && matches!(*slots, None) && slots.written == Some(2)
}

#[fwyb]
fn bad_library_method() {
    let mut slots = Slots { read: None, written: Some(1_u8) };
    assert!(slots.as_mut().is_none());
}

#[fwyb]
fn never_unread_write(mut slots: Slots<u8>) {
    slots.written = None;
    let mut write = || *slots = Some(1);
    write();
    assert!(slots.written.is_none());
}

mod through_a_glob {
    use ids_runtime::prelude::*;
    use std::ops::*;

    #[intrinsic]
    pub struct Wrapped(u8);

    #[fwyb]
    impl Neg for Wrapped {
        type Output = u8;

        #[ensures(result == self.0)]
        fn neg(self) -> u8 {
            self.0
        }
    }

    #[fwyb]
    pub fn negates() {
        assert!(-Wrapped(1) == 1);
    }

    #[fwyb]
    pub fn bad_negates() {
        assert!(-Wrapped(1) == 2);
    }
}
