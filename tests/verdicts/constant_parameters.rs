//! Constant parameters and arrays.
#![allow(dead_code)]

use ids_runtime::prelude::*;

#[intrinsic]
const CAPACITY: usize = 2 * 4;

#[fwyb]
#[ensures(result == N)]
fn value<const N: usize>() -> usize {
    N
}

#[fwyb]
fn bad_successor<const N: u8>() -> u8 {
    N + 1
}

#[fwyb]
#[requires(N < 100)]
#[ensures(result == N + 1)]
fn successor<const N: i8>() -> i8 {
    N + 1
}

#[fwyb]
#[ensures(result == M)]
fn passed_on<const N: usize, const M: usize>() -> usize {
    assert!(value::<3>() == 3 && value::<CAPACITY>() == 8 && value::<{ CAPACITY + 1 }>() == 9);
    assert!(successor::<-3>() == -2);
    value::<M>()
}

#[fwyb]
#[ensures(result == N)]
fn bad_other_parameter<const N: usize, const M: usize>() -> usize {
    value::<M>()
}

#[fwyb]
fn bad_other_value() -> i8 {
    successor::<100>()
}

#[fwyb]
fn same_in_loops<const N: usize>() {
    let mut count = 0;
    #[invariant(count <= N)]
    while count < N {
        count += 1;
    }
    assert!(count == N);
}

#[intrinsic]
#[invariant(bounded: self.len <= N)]
pub struct Stack<const N: usize> {
    len: usize,
    #[payload]
    items: [u8; N],
}

#[fwyb]
impl<const N: usize> Stack<N> {
    #[ensures(result.len == 0)]
    pub fn new() -> Self {
        Stack { len: 0, items: [0; N] }
    }

    #[ensures(result == (old(self.len) < N))]
    #[ensures(self.len == old(self.len) + if result { 1 } else { 0 })]
    pub fn push(&mut self, item: u8) -> bool {
        if self.len == self.items.len() {
            return false;
        }
        self.items[self.len] = item;
        self.len += 1;
        true
    }

    pub fn top(&self) -> Option<u8> {
        Some(self.items[self.len.checked_sub(1)?])
    }

    pub fn bad_push(&mut self, item: u8) {
        self.items[self.len] = item;
    }

    pub fn bad_grow(&mut self) {
        if self.len < 8 {
            self.len += 1;
        }
    }
}

#[fwyb]
fn fills() {
    let (mut one, mut two) = (Stack::<1>::new(), Stack::new());
    assert!(one.push(1) && !one.push(2));
    assert!(two.push(1) && two.push(2));
    let _: Stack<2> = two;
}

#[fwyb]
fn bad_fills() {
    let mut one: Stack<1> = Stack::new();
    assert!(one.push(1) && one.push(2));
}

#[intrinsic]
#[lc(below: self.key < LIMIT)]
pub struct Node<const LIMIT: u8> {
    key: u8,
}

#[fwyb]
#[requires(p != nil)]
#[ensures(result <= 10)]
unsafe fn bounded(p: *mut Node<10>) -> u8 {
    unsafe { (*p).key + 1 }
}

#[fwyb]
#[requires(p != nil)]
#[ensures(result <= 10)]
unsafe fn bad_bounded(p: *mut Node<11>) -> u8 {
    unsafe { (*p).key + 1 }
}

#[fwyb]
unsafe fn unsupported_may_be_one_type<const N: u8>(_p: *mut Node<N>, _q: *mut Node<10>) {}

#[fwyb]
#[ensures(result == N)]
fn length<T, const N: usize>(array: &[T; N]) -> usize {
    array.len()
}

#[fwyb]
#[ensures(result == (3, 2, 2))]
fn lengths() -> (usize, usize, usize) {
    let mut grid = [[0_u8; 2]; 3];
    grid[2][1] = 7;
    (grid.len(), grid[0].len(), length(&[true, false]))
}

#[fwyb]
#[ensures(result == 3)]
fn bad_length(grid: [[u8; 2]; 3]) -> usize {
    grid[0].len()
}

#[fwyb]
fn in_bounds(table: [u16; CAPACITY], index: usize) -> u16 {
    table[index % CAPACITY]
}

#[fwyb]
fn bad_bounds(table: &[u16; CAPACITY], index: usize) {
    if index <= CAPACITY {
        let _ = table[index];
    }
}

#[fwyb]
fn bad_inner_bounds(grid: &[[u8; 2]; 3], index: usize) -> u8 {
    grid[0][index % 3]
}

#[fwyb]
fn bad_empty<const N: usize>(array: [u8; N]) -> u8 {
    array[0]
}

#[fwyb]
#[ensures(*array == old(*array))]
fn unchanged(array: &mut [u8; 2]) -> u8 {
    array[1]
}

#[fwyb]
#[ensures(*array == old(*array))]
fn bad_unchanged(array: &mut [u8; 2]) {
    array[1] = 0;
}

#[fwyb]
#[ensures(*array == old(*array))]
fn bad_unchanged_by_method(array: &mut [String; 2]) {
    array[1].clear();
}

#[fwyb]
#[ensures(result == 1)]
fn repeats_once() -> u8 {
    let mut count = 0;
    let _array = [{
        count += 1;
        count
    }; 4];
    count
}

#[fwyb]
unsafe fn first_of_two_links(links: [*mut Node<1>; 2]) -> *mut Node<1> {
    links[0]
}

#[fwyb]
fn unsupported_references() {
    let mut n = 1;
    let _references = [&mut n];
}

#[fwyb]
fn unsupported_order<'a>(mut array: &'a [u8; 2], other: &'a [u8; 2]) -> u8 {
    array[{
        array = other;
        0
    }]
}

pub struct Buffer<const N: usize>;

#[fwyb]
#[ensures(result == N)]
fn size<const N: usize>(_buffer: Buffer<N>) -> usize {
    N
}

#[fwyb]
fn unsupported_from_opaque_type(buffer: Buffer<3>) -> usize {
    size(buffer)
}

#[fwyb]
fn unsupported_unknown_value() -> usize {
    value::<{ size_of::<u64>() }>()
}
