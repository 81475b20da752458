//! Operators, `Deref`, constant parameters and arrays on nodes and owners.
#![allow(dead_code)]

use std::ops::{AddAssign, Deref, DerefMut, Index};

use ids_runtime::prelude::*;

#[intrinsic]
#[lc(filled: self.used <= N)]
pub struct Chunk<const N: usize> {
    used: usize,
    #[payload]
    bytes: [u8; N],
}

#[intrinsic]
#[owns(set![self.chunk])]
#[invariant(present: self.chunk != nil && live(set![self.chunk]))]
pub struct Buffer<const N: usize> {
    chunk: *mut Chunk<N>,
}

#[fwyb]
impl<const N: usize> Buffer<N> {
    #[ensures(result.chunk.used == 0)]
    pub fn new() -> Self {
        Buffer { chunk: Box::into_raw(Box::new(Chunk { used: 0, bytes: [0; N] })) }
    }

    pub fn bad_overfill(&mut self) {
        unsafe { (*self.chunk).used = 4 }
    }
}

#[fwyb]
impl<const N: usize> Drop for Buffer<N> {
    fn drop(&mut self) {
        drop(unsafe { Box::from_raw(self.chunk) });
    }
}

#[fwyb]
impl<const N: usize> AddAssign<u8> for Buffer<N> {
    #[ensures(self.chunk.used == min(old(self.chunk.used) + 1, N))]
    fn add_assign(&mut self, byte: u8) {
        unsafe {
            let used = (*self.chunk).used;
            if used < N {
                (*self.chunk).bytes[used] = byte;
                (*self.chunk).used = used + 1;
            }
        }
    }
}

#[fwyb]
impl<const N: usize> Index<usize> for Buffer<N> {
    type Output = u8;

    #[requires(index < self.chunk.used)]
    fn index(&self, index: usize) -> &u8 {
        unsafe { &(*self.chunk).bytes[index] }
    }
}

#[fwyb]
fn appended() -> u8 {
    let mut buffer = Buffer::<2>::new();
    buffer += 1;
    buffer += 2;
    buffer[1]
}

#[fwyb]
fn bad_appended() -> u8 {
    let mut buffer = Buffer::<1>::new();
    buffer += 1;
    buffer += 2;
    buffer[1]
}

#[fwyb]
pub fn bad_outlives<'a>(buffer: &Buffer<1>) -> &'a u8 {
    unsafe { &(*buffer.chunk).bytes[0] }
}

#[fwyb]
fn bad_element_after_free() -> u8 {
    let chunk = Box::into_raw(Box::new(Chunk { used: 0, bytes: [0; 1] }));
    let element = unsafe { &(*chunk).bytes[0] };
    drop(unsafe { Box::from_raw(chunk) });
    *element
}

#[fwyb]
fn bad_indexed_after_drop() -> u8 {
    let mut buffer = Buffer::<1>::new();
    buffer += 1;
    let (chunk, element) = (buffer.chunk, &buffer[0]);
    unsafe { (*chunk).bytes[0] = 2 };
    *element
}

#[intrinsic]
pub struct Named {
    buffer: Buffer<4>,
}

impl Deref for Named {
    type Target = Buffer<4>;

    #[fwyb(inline)]
    fn deref(&self) -> &Buffer<4> {
        &self.buffer
    }
}

impl DerefMut for Named {
    #[fwyb(inline)]
    fn deref_mut(&mut self) -> &mut Buffer<4> {
        &mut self.buffer
    }
}

#[fwyb]
#[ensures(result >= 1)]
fn through_wrapper(named: &mut Named) -> usize {
    **named += 1;
    unsafe { (*named.chunk).used }
}

#[fwyb]
fn unsupported_write_through_pointer(named: &mut Named) {
    unsafe { (*named.chunk).used = 0 }
}

spec! {
    fn room<const N: usize>(chunk: Ptr<Chunk<N>>) -> Int {
        N - chunk.used
    }
}

#[fwyb]
#[ensures(result == room(buffer.chunk))]
fn left(buffer: &Buffer<3>) -> usize {
    3 - unsafe { (*buffer.chunk).used }
}

#[fwyb]
#[ensures(result == room(buffer.chunk))]
fn bad_left(buffer: &Buffer<3>) -> usize {
    4 - unsafe { (*buffer.chunk).used }
}
