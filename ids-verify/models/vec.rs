//! `std::vec`, for arenas. Any other `Vec` is opaque.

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
}
