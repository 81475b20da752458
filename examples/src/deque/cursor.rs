//! A cursor that walks a deque, and removes values from its middle in constant time.

use ids_runtime::prelude::*;

use super::{Deque, Link};

/// A position in a [`Deque`]: at a value, or in the gap between the last value and the first.
#[intrinsic]
#[invariant(inside: self.at == nil || self.deque.nodes.contains(self.at))]
#[invariant(counted: self.index == if self.at == nil { self.deque.len as Int } else { self.at.index })]
pub struct Cursor<'a, T> {
    deque: &'a mut Deque<T>,
    at: Link<T>,
    index: usize,
}

#[fwyb]
impl<T> Deque<T> {
    /// A cursor at the first value.
    #[ensures(result.at == self.head && result.index == 0)]
    pub fn cursor(&mut self) -> Cursor<'_, T> {
        Cursor { at: self.head, index: 0, deque: self }
    }
}

#[fwyb]
impl<T> Cursor<'_, T> {
    /// The index of its value. In the gap, the length of the deque.
    #[ensures(result == self.index)]
    pub fn index(&self) -> usize {
        self.index
    }

    /// Its value.
    #[ensures(result == if self.at == nil { None } else { Some(self.at.value) })]
    pub fn current(&mut self) -> Option<&mut T> {
        self.at.map(|node| unsafe { &mut (*node.as_ptr()).value })
    }

    /// Moves one place towards the back.
    #[ensures(self.index == old(if self.at == nil { 0 } else { self.index + 1 }))]
    pub fn move_next(&mut self) {
        match self.at {
            Some(node) => {
                self.at = unsafe { (*node.as_ptr()).next };
                self.index += 1;
            }
            None => {
                self.at = self.deque.head;
                self.index = 0;
            }
        }
    }

    /// Moves one place towards the front.
    #[ensures(self.index == old(if self.index == 0 { self.deque.len } else { self.index - 1 }))]
    pub fn move_prev(&mut self) {
        self.at = match self.at {
            Some(node) => unsafe { (*node.as_ptr()).prev },
            None => self.deque.tail,
        };
        self.index = self.index.checked_sub(1).unwrap_or(self.deque.len);
    }

    /// Takes its value, and moves to the next one.
    #[ensures(result == old(if self.at == nil { None } else { Some(self.at.value) }))]
    #[ensures(self.index == old(self.index))]
    #[ensures(self.deque.nodes == old(self.deque.nodes - set![self.at]) && freed(old(set![self.at])))]
    pub fn remove_current(&mut self) -> Option<T> {
        let node = self.at?;
        self.at = unsafe { (*node.as_ptr()).next };
        Some(unsafe { self.deque.unlink(node) })
    }
}
