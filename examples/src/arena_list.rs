//! A doubly linked list inside a `Vec`, linked by index, in safe Rust.
//!
//! A removed slot joins a free list and is used again. A value is named by the index of its slot,
//! and every function accepts any index.
#![forbid(unsafe_code)]

use std::mem;

use ids_runtime::prelude::*;

/// A sequence whose values keep their slots.
#[intrinsic]
#[invariant(empty: self.len == 0 ==> self.head == nil && self.tail == nil)]
#[invariant(head: self.len > 0 ==> occupied(self.head) && self.head.prev == nil)]
#[invariant(tail: self.len > 0 ==> occupied(self.tail) && self.tail.next == nil)]
#[invariant(length: self.len > 0 ==> self.tail.position == self.len - 1)]
#[invariant(one_tail: self.items.all(|n| n.next == nil ==> n == self.tail))]
#[invariant(in_range: self.items.all(|n| 0 <= n.position && n.position < self.len))]
#[invariant(distinct: self.items.all(|a| self.items.all(|b| a.position == b.position ==> a == b)))]
#[invariant(free: self.free != nil ==> !occupied(self.free) && self.free.prev_free == nil)]
#[invariant(all_counted: self.len + self.free.vacancies == self.slots.len())]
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
    #[ghost(= self.slots.filter(|n| occupied(n)))]
    items: Set<Ptr<Slot<T>>>,
}

/// In a specification, a link that the variant lacks is `nil`.
#[intrinsic]
#[lc(forward: self.next != nil ==> self.next.prev == self)]
#[lc(backward: self.prev != nil ==> self.prev.next == self)]
#[lc(stays_vacant: self.next_free != nil ==> !occupied(self.next_free))]
#[lc(counted: self.vacancies >= 0)]
enum Slot<T> {
    Occupied {
        #[payload]
        value: T,
        #[link]
        prev: Option<usize>,
        #[link]
        next: Option<usize>,
        #[ghost(= if self.prev == nil { 0 } else { self.prev.position + 1 })]
        position: Int,
    },
    Vacant {
        #[link]
        next_free: Option<usize>,
        #[ghost(inverse(next_free))]
        prev_free: Ptr<Slot<T>>,
        #[ghost(= if occupied(self) { 0 } else { 1 + self.next_free.vacancies })]
        vacancies: Int,
    },
}

spec! {
    fn occupied<T>(n: Ptr<Slot<T>>) -> bool {
        matches!(n, Slot::Occupied { .. })
    }

    /// A slot has the value that it had, this many places further back.
    fn moved<T>(n: Ptr<Slot<T>>, places: Int) -> bool {
        n.position == old(n.position) + places && n.value == old(n.value)
    }

    fn value_at<T>(list: ArenaList<T>, index: usize) -> Option<T> {
        if list.items.contains(list.slots[index]) { Some(list.slots[index].value) } else { None }
    }
}

#[fwyb]
impl<T> ArenaList<T> {
    /// An empty list.
    #[ensures(result.len == 0 && result.slots.len() == 0)]
    pub fn new() -> Self {
        ArenaList { slots: Vec::new(), head: None, tail: None, free: None, len: 0 }
    }

    /// The number of values.
    #[ensures(result == self.len)]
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
    #[ensures(self.slots[result] == self.head && self.head.value == value)]
    #[ensures(old(self.items) == self.items - set![self.head])]
    #[ensures(old(self.items).all(|n| moved(n, 1)))]
    #[ensures(self.len == old(self.len) + 1)]
    #[ensures(self.slots.len() == max(old(self.slots.len()), self.len))]
    pub fn push_front(&mut self, value: T) -> usize {
        ghost! {
            for n in self.items {
                n.position += 1;
            }
        }
        self.insert(value, None, self.head)
    }

    /// Adds a value after all others, and returns its slot.
    #[ensures(self.slots[result] == self.tail && self.tail.value == value)]
    #[ensures(old(self.items) == self.items - set![self.tail])]
    #[ensures(old(self.items).all(|n| moved(n, 0)))]
    #[ensures(self.len == old(self.len) + 1)]
    #[ensures(self.slots.len() == max(old(self.slots.len()), self.len))]
    pub fn push_back(&mut self, value: T) -> usize {
        self.insert(value, self.tail, None)
    }

    /// Takes the value out of a slot, which the next push will use.
    #[ensures(result == old(value_at(self, index)))]
    #[ensures(self.items == old(self.items) - set![self.slots[index]])]
    #[ensures(result.is_none() ==> self.items.all(|n| moved(n, 0)))]
    #[ensures(result.is_some() ==> self.items.all(|n|
        moved(n, if old(n.position > self.slots[index].position) { -1 } else { 0 })))]
    #[ensures(self.len == old(self.len) - if result.is_some() { 1 } else { 0 })]
    #[ensures(self.slots.len() == old(self.slots.len()))]
    pub fn remove(&mut self, index: usize) -> Option<T> {
        self.get(index)?;
        ghost! {
            for n in self.items {
                if n.position > self.slots[index].position {
                    n.position -= 1;
                }
            }
        }
        let vacant = Slot::Vacant { next_free: self.free.replace(index) };
        let Slot::Occupied { value, prev, next } = mem::replace(&mut self.slots[index], vacant)
        else {
            unreachable!("the slot has a value")
        };
        self.set_next(prev, next);
        self.set_prev(next, prev);
        self.len -= 1;
        fix!(self.slots[index]);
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
        fix!(self.slots[index]);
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
    #[ensures(result.len == 0 && result.slots.len() == 0)]
    fn default() -> Self {
        Self::new()
    }
}

#[cfg(test)]
mod tests;
