//! `ManuallyDrop` in nodes, variables and owners.

use ids_runtime::prelude::*;
use std::mem::ManuallyDrop;
use std::ptr;

#[intrinsic]
#[lc(any: true)]
struct Node<T> {
    count: u32,
    #[payload]
    value: ManuallyDrop<T>,
}

#[intrinsic]
#[owns(set![self.node])]
#[invariant(filled: self.node != nil && self.node.value.is_init())]
pub struct Single<T> {
    node: *mut Node<T>,
}

#[fwyb]
impl<T> Single<T> {
    #[ensures(*result.node.value == value)]
    pub fn new(value: T) -> Self {
        let node = Node { count: 0, value: ManuallyDrop::new(value) };
        Single { node: Box::into_raw(Box::new(node)) }
    }

    #[ensures(*result == *self.node.value)]
    pub fn get(&self) -> &T {
        unsafe { &(*self.node).value }
    }

    pub fn get_mut(&mut self) -> &mut T {
        unsafe { &mut *(*self.node).value }
    }

    #[ensures(result == old(*self.node.value) && *self.node.value == value)]
    pub fn replace(&mut self, value: T) -> T {
        unsafe {
            let old = ManuallyDrop::take(&mut (*self.node).value);
            (*self.node).value = ManuallyDrop::new(value);
            old
        }
    }

    pub fn bad_leaves_it_empty(&mut self) -> T {
        unsafe { ManuallyDrop::take(&mut (*self.node).value) }
    }

    pub fn bad_reads_it_empty(&mut self, value: T) -> &T {
        unsafe {
            ManuallyDrop::drop(&mut (*self.node).value);
            let _seen = &*(*self.node).value; //~ IDS23
            (*self.node).value = ManuallyDrop::new(value);
            &(*self.node).value
        }
    }

    pub fn bad_keeps_a_reference(&mut self, value: T) -> &T {
        unsafe {
            let seen = &*(*self.node).value;
            ManuallyDrop::drop(&mut (*self.node).value);
            (*self.node).value = ManuallyDrop::new(value);
            seen
        }
    }

    #[ensures(result == old(*self.node.value))]
    pub fn into_value(self) -> T {
        let this = ManuallyDrop::new(self);
        let mut node = unsafe { Box::from_raw(this.node) };
        unsafe { ManuallyDrop::take(&mut node.value) }
    }

    pub fn into_inner(self) -> T {
        let this = ManuallyDrop::new(self);
        let node = unsafe { Box::from_raw(this.node) };
        ManuallyDrop::into_inner(node.value)
    }

    pub fn take_then_drop_the_box(self) -> (T, u32) {
        let this = ManuallyDrop::new(self);
        let mut node = unsafe { Box::from_raw(this.node) };
        let found = (unsafe { ManuallyDrop::take(&mut node.value) }, node.count);
        drop(node);
        found
    }

    pub fn bad_takes_twice(self) -> (T, T) {
        let mut this = ManuallyDrop::new(self);
        unsafe {
            let first = ManuallyDrop::take(&mut (*this.node).value);
            let mut node = Box::from_raw(this.node);
            (first, ManuallyDrop::take(&mut node.value)) //~ IDS23
        }
    }

    pub fn bad_frees_without_forgetting(self) -> T {
        let mut node = unsafe { Box::from_raw(self.node) };
        unsafe { ManuallyDrop::take(&mut node.value) }
    }

    pub fn bad_revives_the_owner(self) -> Self {
        let this = ManuallyDrop::new(self);
        drop(unsafe { Box::from_raw(this.node) });
        ManuallyDrop::into_inner(this)
    }

    pub fn bad_hands_out_an_empty_field(self) -> ManuallyDrop<T> {
        let mut this = ManuallyDrop::new(self);
        unsafe {
            ManuallyDrop::drop(&mut (*this.node).value);
            Box::from_raw(this.node).value //~ IDS23
        }
    }

    pub fn bad_drops_twice(self) {
        let mut this = ManuallyDrop::new(self);
        unsafe {
            ManuallyDrop::drop(&mut (*this.node).value);
            ManuallyDrop::drop(&mut (*this.node).value); //~ IDS23
            drop(Box::from_raw(this.node));
        }
    }

    pub fn bad_copies_then_drops(self) -> ManuallyDrop<T> {
        let mut this = ManuallyDrop::new(self);
        unsafe {
            let copy = ptr::read(&(*this.node).value);
            ManuallyDrop::drop(&mut (*this.node).value); //~ IDS23
            let _ = Box::from_raw(this.node);
            copy
        }
    }
}

#[fwyb]
impl<T> Drop for Single<T> {
    fn drop(&mut self) {
        unsafe {
            ManuallyDrop::drop(&mut (*self.node).value);
            drop(Box::from_raw(self.node));
        }
    }
}

#[intrinsic]
#[invariant(held: self.inner.is_init())]
pub struct Outer<T> {
    inner: ManuallyDrop<Single<T>>,
}

#[fwyb]
impl<T> Outer<T> {
    pub fn new(value: T) -> Self {
        Outer { inner: ManuallyDrop::new(Single::new(value)) }
    }

    pub fn get(&self) -> &T {
        self.inner.get()
    }

    pub fn unsupported_empties_a_field(&mut self) -> Single<T> {
        unsafe { ManuallyDrop::take(&mut self.inner) }
    }

    pub fn unsupported_empties_before_its_drop(mut self) -> Single<T> {
        unsafe { ManuallyDrop::take(&mut self.inner) }
    }
}

#[fwyb]
impl<T> Drop for Outer<T> {
    fn drop(&mut self) {
        unsafe { ManuallyDrop::drop(&mut self.inner) }
    }
}

#[fwyb]
pub fn client() {
    let outer = Outer::new(1u8);
    outer.get();
}

#[intrinsic]
#[derive(Clone)]
pub struct Pair {
    name: ManuallyDrop<String>,
    size: u8,
}

#[fwyb]
fn look<T>(_: &T) {}

#[fwyb]
#[ensures(result == 3)]
pub fn through_a_variable() -> u8 {
    let mut pair = ManuallyDrop::new((1u8, 2u8));
    pair.0 += pair.1;
    (*pair).0
}

#[fwyb]
#[ensures(result == 4)]
pub fn bad_through_a_variable() -> u8 {
    let mut pair = ManuallyDrop::new((1u8, 2u8));
    pair.0 += pair.1;
    (*pair).0
}

#[fwyb]
pub fn refills(mut pair: Pair, name: String) -> Pair {
    unsafe { ManuallyDrop::drop(&mut pair.name) };
    look(&pair.size);
    pair.name = ManuallyDrop::new(name);
    pair
}

#[fwyb]
pub fn bad_returns_it_empty(mut pair: Pair, empties: bool) -> Pair {
    if empties {
        unsafe { ManuallyDrop::drop(&mut pair.name) };
    }
    pair //~ IDS23
}

#[fwyb]
pub fn bad_shows_it_to_a_derive(mut pair: Pair) -> Pair {
    unsafe { ManuallyDrop::drop(&mut pair.name) };
    pair.clone() //~ IDS23
}

#[fwyb]
pub fn bad_lends_it_to_generic_code(mut name: ManuallyDrop<String>) {
    let lent = &mut name;
    unsafe { ManuallyDrop::drop(lent) };
    look(lent); //~ IDS23
}

#[fwyb]
pub fn bad_swaps_it_out(mut name: ManuallyDrop<String>, other: &mut ManuallyDrop<String>) {
    let lent = &mut name;
    unsafe { ManuallyDrop::drop(lent) };
    std::mem::swap(lent, other); //~ IDS23
}

#[fwyb]
pub fn bad_drops_in_each_round(mut name: ManuallyDrop<String>) {
    for _ in 0..2 {
        unsafe { ManuallyDrop::drop(&mut name) }; //~ IDS23
    }
}

#[fwyb]
pub fn drops_in_the_first_round(mut name: ManuallyDrop<String>) {
    #[invariant(name.is_init() == (round == 0))]
    for round in 0..2 {
        if round == 0 {
            unsafe { ManuallyDrop::drop(&mut name) };
        }
    }
}

#[fwyb]
pub fn unsupported_empties_a_parameter(name: &mut ManuallyDrop<String>) -> String {
    unsafe { ManuallyDrop::take(name) }
}

#[fwyb]
pub fn unsupported_copies_a_reference(number: &mut u8) {
    let mut held = ManuallyDrop::new(number);
    let copy = unsafe { ManuallyDrop::take(&mut held) };
    **held = 1;
    *copy = 2;
}

#[fwyb]
pub fn unsupported_read_of_the_box_around(boxed: Box<ManuallyDrop<u64>>) -> Box<ManuallyDrop<u64>> {
    unsafe { std::ptr::read(&boxed) }
}

#[fwyb]
pub fn bad_write_through_the_box_inside(mut kept: ManuallyDrop<Box<u64>>) -> Box<u64> {
    unsafe {
        ManuallyDrop::drop(&mut kept);
        std::ptr::write(&raw mut **kept, 2);
    }
    ManuallyDrop::into_inner(kept)
}
