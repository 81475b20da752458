//! A doubly linked list inside a `Vec`, linked by index, in safe Rust.
//!
//! A removed slot joins a free list and is used again. A value is named by the index of its slot,
//! and every function accepts any index.
#![forbid(unsafe_code)]

use std::mem;

use ids_runtime::prelude::*;

/// A sequence whose values keep their slots.
#[intrinsic]
#[invariant(ends: self.tail == self.used.last() && self.len == self.used.len())]
#[invariant(used: self.slots.all(|n| occupied(n) == self.used.contains(n)))]
#[invariant(spare: self.spare.all(|n| !occupied(n)))]
#[invariant(all_counted: self.len + self.spare.len() == self.slots.len())]
pub struct ArenaList<T> {
    #[arena]
    slots: Vec<Slot<T>>,
    #[link]
    head: Option<usize>,
    #[link]
    tail: Option<usize>,
    #[link]
    free: Option<usize>,
    len: usize,
    #[ghost(= list(self.head, next, back = prev))]
    used: Seq<Ptr<Slot<T>>>,
    #[ghost(= list(self.free, next_free))]
    spare: Seq<Ptr<Slot<T>>>,
    #[ghost(= self.used.map(|n| n.value))]
    items: Seq<T>,
}

/// In a specification, a link that the variant lacks is `nil`.
#[intrinsic]
enum Slot<T> {
    Occupied {
        #[payload]
        value: T,
        #[link]
        prev: Option<usize>,
        #[link]
        next: Option<usize>,
    },
    Vacant {
        #[link]
        next_free: Option<usize>,
    },
}

spec! {
    fn occupied<T>(n: Ptr<Slot<T>>) -> bool {
        matches!(n, Slot::Occupied { .. })
    }

    fn position<T>(list: ArenaList<T>, index: usize) -> Int {
        list.used.index_of(list.slots[index])
    }

    fn value_at<T>(list: ArenaList<T>, index: usize) -> Option<T> {
        if list.used.contains(list.slots[index]) { Some(list.slots[index].value) } else { None }
    }
}

#[fwyb]
impl<T> ArenaList<T> {
    /// An empty list.
    #[ensures(result.items.is_empty() && result.slots.len() == 0)]
    pub fn new() -> Self {
        ArenaList { slots: Vec::new(), head: None, tail: None, free: None, len: 0 }
    }

    /// The number of values.
    #[ensures(result == self.items.len())]
    pub fn len(&self) -> usize {
        self.len
    }

    /// Whether there is no value.
    #[ensures(result == self.items.is_empty())]
    pub fn is_empty(&self) -> bool {
        self.len == 0
    }

    /// The slot of the first value.
    #[ensures(self.slots[result] == self.head)]
    #[ensures(result.is_some() == (self.len > 0))]
    pub fn front(&self) -> Option<usize> {
        self.head
    }

    /// The slot of the value after the one in this slot.
    #[ensures(self.slots[result]
        == if index < self.slots.len() { self.slots[index].next } else { nil })]
    #[ensures(result.is_some() ==> result.unwrap() < self.slots.len())]
    pub fn next(&self, index: usize) -> Option<usize> {
        match self.slots.get(index)? {
            Slot::Occupied { next, .. } => *next,
            Slot::Vacant { .. } => None,
        }
    }

    /// The value in a slot.
    #[ensures(result == value_at(self, index))]
    pub fn get(&self, index: usize) -> Option<&T> {
        match self.slots.get(index)? {
            Slot::Occupied { value, .. } => Some(value),
            Slot::Vacant { .. } => None,
        }
    }

    /// Adds a value before all others, and returns its slot.
    #[ensures(self.items == seq![value] + old(self.items))]
    #[ensures(self.used == seq![self.slots[result]] + old(self.used))]
    #[ensures(self.slots.len() == max(old(self.slots.len()), self.len))]
    pub fn push_front(&mut self, value: T) -> usize {
        self.insert(value, None, self.head)
    }

    /// Adds a value after all others, and returns its slot.
    #[ensures(self.items == old(self.items).push(value))]
    #[ensures(self.used == old(self.used).push(self.slots[result]))]
    #[ensures(self.slots.len() == max(old(self.slots.len()), self.len))]
    pub fn push_back(&mut self, value: T) -> usize {
        self.insert(value, self.tail, None)
    }

    /// Takes the value out of a slot, which the next push will use.
    #[ensures(result == old(value_at(self, index)))]
    #[ensures(result.is_none() ==> self.items == old(self.items) && self.used == old(self.used))]
    #[ensures(result.is_some() ==> self.items == old(self.items.remove(position(self, index))))]
    #[ensures(result.is_some() ==> self.used == old(self.used.remove(position(self, index))))]
    #[ensures(self.slots.len() == old(self.slots.len()))]
    pub fn remove(&mut self, index: usize) -> Option<T> {
        self.get(index)?;
        let vacant = Slot::Vacant { next_free: self.free.replace(index) };
        let Slot::Occupied { value, prev, next } = mem::replace(&mut self.slots[index], vacant)
        else {
            unreachable!("the slot has a value")
        };
        self.set_next(prev, next);
        self.set_prev(next, prev);
        self.len -= 1;
        Some(value)
    }

    /// Puts a value between two neighbours, in a vacant slot if there is one.
    #[fwyb(inline)]
    fn insert(&mut self, value: T, prev: Option<usize>, next: Option<usize>) -> usize {
        let slot = Slot::Occupied { value, prev, next };
        let index = match self.free {
            Some(index) => {
                match mem::replace(&mut self.slots[index], slot) {
                    Slot::Vacant { next_free } => self.free = next_free,
                    Slot::Occupied { .. } => unreachable!("the free list holds vacant slots"),
                }
                index
            }
            None => {
                self.slots.push(slot);
                self.slots.len() - 1
            }
        };
        self.set_next(prev, Some(index));
        self.set_prev(next, Some(index));
        self.len += 1;
        index
    }

    /// Sets what follows a slot. The head follows `None`.
    #[fwyb(inline)]
    fn set_next(&mut self, of: Option<usize>, to: Option<usize>) {
        match of {
            Some(index) => match &mut self.slots[index] {
                Slot::Occupied { next, .. } => *next = to,
                Slot::Vacant { .. } => unreachable!("a neighbour is occupied"),
            },
            None => self.head = to,
        }
    }

    /// Sets what precedes a slot. The tail precedes `None`.
    #[fwyb(inline)]
    fn set_prev(&mut self, of: Option<usize>, to: Option<usize>) {
        match of {
            Some(index) => match &mut self.slots[index] {
                Slot::Occupied { prev, .. } => *prev = to,
                Slot::Vacant { .. } => unreachable!("a neighbour is occupied"),
            },
            None => self.tail = to,
        }
    }
}

#[fwyb]
impl<T> Default for ArenaList<T> {
    #[ensures(result.items.is_empty() && result.slots.len() == 0)]
    fn default() -> Self {
        Self::new()
    }
}

#[cfg(test)]
mod tests;
