//! Borrowers with a raw pointer to their lender or a tuple in their marker, a field that is
//! dropped before its variable is forgotten, and `rounds` in a `for _`.

use ids_runtime::prelude::*;
use std::marker::PhantomData;
use std::{mem, ptr};

#[intrinsic]
#[invariant(small: self.count <= 9)]
pub struct Counter {
    count: u8,
    #[payload]
    name: String,
}

#[intrinsic]
#[invariant(room: self.lender.count < 9)]
pub struct Room<'a> {
    counter: *mut Counter,
    marker: PhantomData<(u8, &'a u8)>,
    #[ghost]
    lender: &'a mut Counter,
}

#[fwyb]
impl Counter {
    #[requires(self.count < 9)]
    #[ensures(self.count == old(self.count) + 1 && result == self.count)]
    fn bump(&mut self) -> u8 {
        self.count += 1;
        self.count
    }

    fn name(&mut self) -> &mut String {
        &mut self.name
    }

    fn keep(&'static mut self) {}

    pub fn room(&mut self) -> Option<Room<'_>> {
        let counter: *mut Self = self;
        if self.count == 9 {
            return None;
        }
        Some(Room { counter, marker: PhantomData })
    }

    pub fn bad_room(&mut self) -> Room<'_> {
        Room { counter: self, marker: PhantomData }
    }

    #[requires(self.count < 9)]
    fn unsupported_room_of_any_pointer(&mut self, counter: *mut Counter) -> Room<'_> {
        Room { counter, marker: PhantomData }
    }

    #[fwyb(inline)]
    fn room_in_place(&mut self) -> Room<'_> {
        Room { counter: self, marker: PhantomData }
    }

    #[requires(self.count < 9)]
    fn unsupported_room_of_another(&mut self) {
        let mut other = Counter { count: 9, name: String::new() };
        other.room_in_place();
    }

    #[ensures(result == self.count)]
    pub fn dismantles(mut self) -> u8 {
        let count = self.count;
        unsafe { ptr::drop_in_place(&mut self.name) };
        mem::forget(self);
        count
    }

    pub fn unsupported_uses_the_dropped_field(mut self) {
        unsafe { ptr::drop_in_place(&mut self.name) };
        self.name.clear();
        mem::forget(self);
    }

    pub fn unsupported_forgets_another(mut self, other: Counter) {
        unsafe { ptr::drop_in_place(&mut self.name) };
        mem::forget(other);
    }
}

#[fwyb]
impl<'a> Room<'a> {
    #[ensures(0 < result && result <= 9)]
    pub fn fill(self) -> u8 {
        unsafe { (*self.counter).bump() }
    }

    pub fn bad_fills_twice(self) {
        unsafe { (*self.counter).bump() };
        unsafe { (*self.counter).bump() };
    }

    pub fn bad_fills_and_stays(&mut self) {
        unsafe { (*self.counter).bump() };
    }

    fn look(&self) {}

    pub fn unsupported_fills_through_a_shared_borrow(&self) {
        unsafe { (*self.counter).bump() };
    }

    pub fn unsupported_fills_beside_a_borrow(self) {
        self.look();
        unsafe { (*self.counter).bump() };
    }

    pub fn unsupported_lends_for_ever(self) -> &'static mut String {
        unsafe { (*self.counter).name() }
    }

    pub fn unsupported_is_kept_for_ever(self) {
        unsafe { (*self.counter).keep() }
    }

    pub fn unsupported_swaps_pointers(&mut self, other: &mut Room<'a>) {
        mem::swap(&mut self.counter, &mut other.counter);
    }

    pub fn unsupported_binds_the_pointer(&mut self, other: *mut Counter) {
        let Room { counter, .. } = self;
        *counter = other;
    }
}

#[intrinsic]
#[invariant(room: self.lender.count < 9)]
pub struct UnsupportedUnmarked<'a, 'b> {
    marker: PhantomData<(&'b u8, fn(&'a u8))>,
    #[ghost]
    lender: &'a Counter,
}

#[fwyb]
#[ensures(result == end.max(1) - 1)]
pub fn counts_rounds(end: u8) -> u8 {
    let mut count = 0;
    #[invariant(count == rounds)]
    for _ in 1..end {
        count += 1;
    }
    count
}

#[fwyb]
#[ensures(result == end)]
pub fn bad_counts_from_the_start(end: u8) -> u8 {
    let mut count = 0;
    #[invariant(count == rounds)]
    for _ in 1..end {
        count += 1;
    }
    count
}
