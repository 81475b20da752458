//! The methods of slices and `Vec`s of plain values. Those of arenas are in `vec.rs`.
//!
//! They are free functions, because `types/check/vector.rs` finds them: it knows which elements are
//! followed, and it makes a slice of an array or a `Vec` for those that take one.

use super::slice;

pub fn len<T>(this: &[T]) -> usize {
    primitive!(Vector(Len), this.len())
}

/// The index must be in bounds.
pub fn item<T>(index: usize, this: &[T]) -> &T {
    primitive!(Vector(Item), &this[index])
}

pub fn item_mut<T>(index: usize, this: &mut [T]) -> &mut T {
    primitive!(Vector(Item), &mut this[index])
}

pub fn swap<T>(this: &mut [T], first: usize, second: usize) {
    primitive!(Vector(Swap), this.swap(first, second))
}

pub fn reverse<T>(this: &mut [T]) {
    primitive!(Vector(Reverse), this.reverse())
}

pub fn is_empty<T>(this: &[T]) -> bool {
    slice::len(this) == 0
}

pub fn get<T>(this: &[T], index: usize) -> Option<&T> {
    if index < slice::len(this) { Some(slice::item(index, this)) } else { None }
}

pub fn get_mut<T>(this: &mut [T], index: usize) -> Option<&mut T> {
    if index < slice::len(this) { Some(slice::item_mut(index, this)) } else { None }
}

pub fn first<T>(this: &[T]) -> Option<&T> {
    slice::get(this, 0)
}

pub fn first_mut<T>(this: &mut [T]) -> Option<&mut T> {
    slice::get_mut(this, 0)
}

pub fn last<T>(this: &[T]) -> Option<&T> {
    let index = slice::len(this).saturating_sub(1);
    slice::get(this, index)
}

pub fn last_mut<T>(this: &mut [T]) -> Option<&mut T> {
    let index = slice::len(this).saturating_sub(1);
    slice::get_mut(this, index)
}

pub fn as_slice<T>(this: &Vec<T>) -> &[T] {
    primitive!(Vector(Slice), this.as_slice())
}

pub fn as_mut_slice<T>(this: &mut Vec<T>) -> &mut [T] {
    primitive!(Vector(Slice), this.as_mut_slice())
}

/// Only for elements whose `clone` is a copy.
pub fn clone<T: Copy>(this: &Vec<T>) -> Vec<T> {
    primitive!(Vector(Clone), this.clone())
}

pub fn reserve<T>(this: &mut Vec<T>, additional: usize) {
    primitive!(Vector(Reserve), this.reserve(additional))
}

pub fn shrink_to_fit<T>(this: &mut Vec<T>) {
    primitive!(Vector(Reserve), this.shrink_to_fit())
}

pub fn push<T>(this: &mut Vec<T>, value: T) {
    primitive!(Vector(Push), this.push(value))
}

pub fn pop<T>(this: &mut Vec<T>) -> Option<T> {
    primitive!(Vector(Pop), this.pop())
}

pub fn insert<T>(this: &mut Vec<T>, index: usize, value: T) {
    primitive!(Vector(Insert), this.insert(index, value))
}

pub fn remove<T>(this: &mut Vec<T>, index: usize) -> T {
    primitive!(Vector(Remove), this.remove(index))
}

pub fn truncate<T>(this: &mut Vec<T>, len: usize) {
    primitive!(Vector(Truncate), this.truncate(len))
}

pub fn clear<T>(this: &mut Vec<T>) {
    slice::truncate(this, 0)
}

pub fn swap_remove<T>(this: &mut Vec<T>, index: usize) -> T {
    let last = slice::len(slice::as_slice(this)).saturating_sub(1);
    slice::swap(slice::as_mut_slice(this), index, last);
    match slice::pop(this) {
        Some(value) => value,
        None => undefined!("`swap` has found an element"),
    }
}
