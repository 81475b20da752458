//! `std::vec`, for arenas. Any other `Vec` is in `slice.rs`, or is opaque.

use std::mem;

use super::{Impl, Slot};

impl<T> Impl<Vec<T>> {
    pub fn new() -> Vec<T> {
        primitive!(ArenaNew, Vec::new())
    }

    pub fn len(this: &Vec<T>) -> usize {
        primitive!(ArenaLen, this.len())
    }

    #[allow(clippy::len_zero)]
    pub fn is_empty(this: &Vec<T>) -> bool {
        this.len() == 0
    }

    pub fn push(this: &mut Vec<T>, value: T) {
        primitive!(ArenaPush, this.push(value))
    }
}

impl<T: Slot> Impl<Vec<T>> {
    pub fn get(this: &Vec<T>, index: usize) -> Option<&T> {
        if index < this.len() { Some(&this[index]) } else { None }
    }

    pub fn get_mut(this: &mut Vec<T>, index: usize) -> Option<&mut T> {
        if index < this.len() { Some(&mut this[index]) } else { None }
    }

    pub unsafe fn get_unchecked(this: &Vec<T>, index: usize) -> &T {
        if index < this.len() {
            &this[index]
        } else {
            undefined!("this index may be out of bounds")
        }
    }

    pub unsafe fn get_unchecked_mut(this: &mut Vec<T>, index: usize) -> &mut T {
        if index < this.len() {
            &mut this[index]
        } else {
            undefined!("this index may be out of bounds")
        }
    }

    #[allow(clippy::get_first)]
    pub fn first(this: &Vec<T>) -> Option<&T> {
        this.get(0)
    }

    pub fn first_mut(this: &mut Vec<T>) -> Option<&mut T> {
        this.get_mut(0)
    }

    pub fn last(this: &Vec<T>) -> Option<&T> {
        match this.len().checked_sub(1) {
            Some(index) => Some(&this[index]),
            None => None,
        }
    }

    pub fn last_mut(this: &mut Vec<T>) -> Option<&mut T> {
        match this.len().checked_sub(1) {
            Some(index) => Some(&mut this[index]),
            None => None,
        }
    }

    pub fn swap(this: &mut Vec<T>, first: usize, second: usize) {
        primitive!(Arena(Swap), this.swap(first, second))
    }

    pub fn capacity(this: &Vec<T>) -> usize {
        primitive!(Arena(Capacity), this.capacity())
    }

    pub fn reserve(this: &mut Vec<T>, additional: usize) {
        primitive!(Arena(Reserve), this.reserve(additional))
    }

    pub fn reserve_exact(this: &mut Vec<T>, additional: usize) {
        primitive!(Arena(Reserve), this.reserve_exact(additional))
    }

    pub fn shrink_to_fit(this: &mut Vec<T>) {
        primitive!(Arena(Shrink), this.shrink_to_fit())
    }

    pub fn shrink_to(this: &mut Vec<T>, least: usize) {
        primitive!(Arena(Shrink), this.shrink_to(least))
    }

    pub fn pop(this: &mut Vec<T>) -> Option<T> {
        primitive!(Arena(Pop), this.pop())
    }

    pub fn truncate(this: &mut Vec<T>, len: usize) {
        primitive!(Arena(Truncate), this.truncate(len))
    }

    pub fn clear(this: &mut Vec<T>) {
        primitive!(Arena(Truncate), this.clear())
    }

    pub fn insert(this: &mut Vec<T>, index: usize, value: T) {
        primitive!(Arena(Insert), this.insert(index, value))
    }

    pub fn remove(this: &mut Vec<T>, index: usize) -> T {
        primitive!(Arena(Remove), this.remove(index))
    }

    pub fn swap_remove(this: &mut Vec<T>, index: usize) -> T {
        let _in_bounds = &this[index];
        let last = this.pop().unwrap();
        if index < this.len() { mem::replace(&mut this[index], last) } else { last }
    }
}
