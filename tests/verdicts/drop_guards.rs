//! Drop guards: plain structs that hold a `&mut` to an owner, and go on with it when they are dropped.

use ids_runtime::prelude::*;
use std::mem;

#[intrinsic]
#[invariant(ordered: self.done <= self.total)]
pub struct Work<T> {
    done: usize,
    total: usize,
    #[payload]
    item: Option<T>,
}

#[fwyb]
impl<T> Work<T> {
    #[ensures(self.total == old(self.total) && (result.is_none() ==> self.done == self.total))]
    fn step(&mut self) -> Option<Option<T>> {
        if self.done == self.total {
            return None;
        }
        self.done += 1;
        Some(self.item.take())
    }

    #[ensures(self.done == self.total)]
    pub fn finishes_by_its_guard(&mut self) {
        let guard = Finish(self);
        drop(guard.0.step());
    }

    #[ensures(self.done == self.total)]
    pub fn bad_forgets_its_guard(&mut self) {
        let guard = Finish(self);
        drop(guard.0.step());
        mem::forget(guard);
    }

    #[ensures(self.done == self.total)]
    pub fn guards_each_round(&mut self) {
        #[invariant(valid(self))]
        while let Some(item) = self.step() {
            let guard = Finish(self);
            drop(item);
            mem::forget(guard);
        }
    }

    #[ensures(self.done == self.total)]
    pub fn guards_the_loop(&mut self) {
        let guard = Finish(self);
        #[invariant(valid(guard.0))]
        while guard.0.step().is_some() {}
        mem::forget(guard);
    }

    pub fn bad_gives_its_guard_an_invalid_owner(&mut self) {
        let guard = Finish(self);
        guard.0.done = usize::MAX;
    }
}

#[intrinsic]
struct Finish<'a, T>(&'a mut Work<T>);

impl<T> Drop for Finish<'_, T> {
    #[fwyb]
    #[ensures(self.0.done == self.0.total)]
    fn drop(&mut self) {
        #[invariant(valid(self.0))]
        while self.0.step().is_some() {}
    }
}

#[fwyb]
fn never_redirects_a_guard<'a, T>(guard: &mut Finish<'a, T>, other: &'a mut Work<T>) {
    guard.0.done = usize::MAX;
    guard.0 = other;
}

#[intrinsic]
struct Spoil<'a, T>(&'a mut Work<T>);

#[fwyb]
impl<T> Spoil<'_, T> {
    fn bad_leaves_the_owner_invalid(&mut self) {
        self.0.done = usize::MAX;
    }
}

impl<T> Drop for Spoil<'_, T> {
    #[fwyb]
    fn drop(&mut self) {}
}
