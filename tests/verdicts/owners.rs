//! Owners: validity, disjointness, moves, drops and panics.
#![allow(unused, clippy::all)]

use ids_runtime::prelude::*;
use std::{mem, ptr};

#[intrinsic]
#[lc(alone: self.next == nil)]
pub struct Cell {
    key: i32,
    next: *mut Cell,
}

#[intrinsic]
#[owns(set![self.cell])]
#[invariant(positive: self.cell.key > 0)]
pub struct Holder {
    cell: *mut Cell,
    limit: u8,
    #[ghost]
    writes: Int,
}

#[fwyb]
impl Holder {
    #[requires(key > 0)]
    #[ensures(result.cell.key == key && result.limit == 7 && result.writes == 0)]
    pub fn new(key: i32) -> Holder {
        Holder { cell: Box::into_raw(Box::new(Cell { key, next: ptr::null_mut() })), limit: 7 }
    }

    pub fn bad_new(key: i32) -> Holder {
        Holder { cell: Box::into_raw(Box::new(Cell { key, next: ptr::null_mut() })), limit: 7 }
    }

    #[ensures(self.cell.key == 1 && self.writes == old(self.writes) + 1)]
    pub fn reset(&mut self) {
        unsafe { (*self.cell).key = 1 };
        ghost! { self.writes += 1; }
    }

    pub fn bad_writes_through_shared(&self) {
        unsafe { (*self.cell).key = 1 }; //~ IDS07
    }

    pub fn bad_ghost_write_through_shared(&self) {
        ghost! { self.writes = 1; } //~ IDS20
    }

    pub fn bad_twin(&self) -> Holder {
        Holder { cell: self.cell, limit: 7 }
    }

    #[requires(cell.key > 0)]
    pub unsafe fn bad_adopts(&mut self, cell: *mut Cell) {
        self.cell = cell;
    }

    #[fwyb(open)]
    #[requires(self.cell != nil && live(self.cell))]
    #[ensures(self.cell.key == 0)]
    fn zero(&mut self) {
        unsafe { (*self.cell).key = 0 };
    }

    pub fn mends_after_open(&mut self) {
        self.zero();
        unsafe { (*self.cell).key = 2 };
    }

    pub fn bad_left_open(&mut self) {
        self.zero();
    }

    pub fn bad_calls_while_invalid(&mut self) {
        self.zero();
        self.reset(); //~ IDS06
    }

    #[fwyb(open)]
    pub fn bad_public_and_open(&mut self) {
        self.limit = 0;
    }

    #[fwyb(inline)]
    pub fn bad_public_and_inline(&mut self) {
        self.limit = 0;
    }

    #[fwyb(inline)]
    pub fn limit(&self) -> u8 {
        self.limit
    }

    pub fn bad_lends_a_tracked_field(&mut self) -> &mut *mut Cell {
        &mut self.cell
    }

    pub fn bad_lends_a_key(&mut self) -> &mut i32 {
        unsafe { &mut (*self.cell).key }
    }

    #[fwyb(may_panic)]
    #[ensures(self.cell.key == key)]
    pub fn set(&mut self, key: i32) {
        assert!(key > 0, "{key} is too small");
        unsafe { (*self.cell).key = key };
    }

    #[fwyb(may_panic)]
    pub fn bad_panics_while_invalid(&mut self, key: i32) {
        unsafe { (*self.cell).key = key };
        assert!(key > 0);
    }

    pub fn bad_calls_what_may_panic(&mut self) {
        self.set(1); //~ IDS12
    }

    #[fwyb(may_panic)]
    pub fn bad_trusts_a_debug_assertion(&mut self, key: i32) {
        debug_assert!(key > 0);
        unsafe { (*self.cell).key = key };
    }

    #[fwyb(may_panic)]
    pub fn bad_overflow_is_no_explicit_panic(&mut self) {
        self.limit += 1; //~ IDS09
    }

    #[ensures(freed(set![old(self.cell)]))]
    pub fn consume(self) {}

    #[ensures(freed(set![old(self.cell)]))]
    pub fn bad_forgotten(self) {
        mem::forget(self);
    }
}

impl Drop for Holder {
    #[fwyb]
    #[ensures(freed(set![old(self.cell)]))]
    fn drop(&mut self) {
        drop(unsafe { Box::from_raw(self.cell) });
    }
}

#[fwyb]
#[ensures(result == 5)]
fn owners_are_framed() -> i32 {
    let (mut first, second) = (Holder::new(3), Holder::new(5));
    first.reset();
    check!(first.limit == 7 && valid(second));
    unsafe { (*second.cell).key }
}

#[fwyb]
#[ensures(a.cell.key == old(b.cell.key))]
fn swaps(a: &mut Holder, b: &mut Holder) {
    mem::swap(a, b);
}

#[fwyb]
#[ensures(result)]
fn mutable_owners_differ(a: &mut Holder, b: &Holder) -> bool {
    a.cell != b.cell
}

#[fwyb]
#[ensures(result)]
fn bad_shared_owners_differ(a: &Holder, b: &Holder) -> bool {
    a.cell != b.cell
}

#[fwyb]
fn two_shared(a: &Holder, b: &Holder) {}

#[fwyb]
fn passes_one_owner_twice(a: &Holder) {
    two_shared(a, a);
}

#[fwyb]
fn bad_dropped_at_the_end_of_a_block() -> i32 {
    let cell = {
        let holder = Holder::new(1);
        holder.cell
    };
    unsafe { (*cell).key } //~ IDS08
}

#[fwyb]
fn bad_dropped_by_assignment(holder: &mut Holder) -> i32 {
    let cell = holder.cell;
    *holder = Holder::new(1);
    unsafe { (*cell).key } //~ IDS08
}

#[fwyb]
fn moved_on_one_path(keep: bool) -> i32 {
    let holder = Holder::new(1);
    let cell = holder.cell;
    if !keep {
        drop(holder);
        return 0;
    }
    unsafe { (*cell).key }
}

#[fwyb]
fn bad_moved_on_one_path(keep: bool) -> i32 {
    let holder = Holder::new(1);
    let cell = holder.cell;
    if !keep {
        let _moved = holder;
    }
    unsafe { (*cell).key } //~ IDS08
}

#[fwyb]
fn wildcard_does_not_move() -> i32 {
    let holder = Holder::new(1);
    let _ = holder;
    unsafe { (*holder.cell).key }
}

#[fwyb]
fn bad_dropped_while_invalid() {
    let holder = Holder::new(1);
    unsafe { (*holder.cell).key = 0 };
}

#[fwyb]
fn bad_dropped_twice(holder: &mut Holder) {
    let twin = Holder { cell: holder.cell, limit: 0 };
}

#[fwyb]
fn bad_dropped_inside_an_option() -> i32 {
    let holder = Holder::new(1);
    let cell = holder.cell;
    let mut slot = Some((1, Box::new(holder)));
    slot = None;
    unsafe { (*cell).key } //~ IDS08
}

#[fwyb]
fn dropped_in_each_round(n: u8) {
    for _ in 0..n {
        let mut holder = Holder::new(1);
        holder.reset();
    }
}

#[fwyb]
fn takes(first: Holder, second: i32) {}

#[fwyb]
fn bad_argument_dropped_by_an_early_exit() -> i32 {
    let holder = Holder::new(1);
    let cell = holder.cell;
    'early: {
        takes(holder, break 'early);
    }
    unsafe { (*cell).key } //~ IDS08
}

#[fwyb]
fn never_a_pointer_from_a_temporary() -> i32 {
    let cell = Holder::new(1).cell;
    unsafe { (*cell).key }
}

#[fwyb]
fn never_moved_into_a_closure_that_does_not_run() -> i32 {
    let holder = Holder::new(1);
    let cell = holder.cell;
    let none: Option<u8> = None;
    none.map(|_| mem::forget(holder));
    unsafe { (*cell).key }
}

#[fwyb]
fn generic<T>(value: T) {}

#[fwyb]
fn bad_handed_to_generic_code() -> i32 {
    let holder = Holder::new(1);
    let cell = holder.cell;
    generic(holder);
    unsafe { (*cell).key } //~ IDS08
}

#[fwyb]
fn unsupported_owner_in_a_vec(holders: Vec<Holder>) {}

struct Wrapper(Holder);

#[fwyb]
#[requires(cell != nil)]
unsafe fn never_an_owner_in_an_unannotated_type(cell: *mut Cell, wrapper: Wrapper) -> i32 {
    drop(wrapper);
    unsafe { (*cell).key }
}

#[intrinsic]
pub struct Pair {
    first: Holder,
    second: Option<Holder>,
}

#[fwyb]
fn owners_in_a_plain_struct(pair: &mut Pair) {
    pair.first.reset();
    if let Some(second) = &mut pair.second {
        second.reset();
    }
}

#[fwyb]
fn bad_owner_in_a_plain_struct(pair: &mut Pair) {
    if let Some(second) = &mut pair.second {
        unsafe { (*second.cell).key = 0 };
    }
}

#[intrinsic]
#[owns(set![])]
#[invariant(positive: self.cell.key > 0)]
pub struct BadReadsWhatItDoesNotOwn {
    cell: *mut Cell,
}

#[intrinsic]
#[invariant(never: self.n > 0 && self.n < 0)]
pub struct BadContradiction {
    n: i32,
}

#[intrinsic]
#[invariant(positive: self.n > 0)]
pub struct BadReadsAPayload {
    #[payload]
    n: i32,
    tracked: u8,
}

#[intrinsic]
#[invariant(positive: self.n > 0)]
pub struct Loud {
    n: i32,
}

impl Drop for Loud {
    fn drop(&mut self) {}
}

#[fwyb]
fn only_borrows(loud: &mut Loud) {}

#[fwyb]
fn unsupported_unannotated_drop(loud: Loud) {}
