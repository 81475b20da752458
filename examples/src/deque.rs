//! A double-ended queue: a doubly linked list on `NonNull`.
//!
//! Each node knows its index, as a ghost. So the contracts describe the deque as a sequence, and
//! one pointwise update says how an operation shifts it.

use std::marker::PhantomData;
use std::mem;
use std::ptr::NonNull;

use ids_runtime::prelude::*;

/// A sequence that grows and shrinks at both ends in constant time.
#[intrinsic]
#[owns(self.nodes)]
#[invariant(empty: self.len == 0 ==> self.head == nil && self.tail == nil)]
#[invariant(head: self.len > 0 ==> self.nodes.contains(self.head) && self.head.prev == nil)]
#[invariant(tail: self.len > 0 ==> self.nodes.contains(self.tail) && self.tail.next == nil)]
#[invariant(length: self.len > 0 ==> self.tail.index == self.len - 1)]
#[invariant(in_range: self.nodes.all(|n| 0 <= n.index && n.index < self.len))]
#[invariant(distinct: self.nodes.all(|a| self.nodes.all(|b| a.index == b.index ==> a == b)))]
#[invariant(next_inside: self.nodes.all(|n| n == self.tail || self.nodes.contains(n.next)))]
#[invariant(prev_inside: self.nodes.all(|n| n == self.head || self.nodes.contains(n.prev)))]
pub struct Deque<T> {
    head: Link<T>,
    tail: Link<T>,
    len: usize,
    marker: PhantomData<T>,
    #[ghost]
    nodes: Set<Ptr<Node<T>>>,
}

#[intrinsic]
type Link<T> = Option<NonNull<Node<T>>>;

#[intrinsic]
#[lc(forward: self.next != nil ==> self.next.prev == self)]
#[lc(backward: self.prev != nil ==> self.prev.next == self)]
struct Node<T> {
    #[payload]
    value: T,
    prev: Link<T>,
    next: Link<T>,
    #[ghost(= if self.prev == nil { 0 } else { self.prev.index + 1 })]
    index: Int,
}

spec! {
    /// A node has the value that it had, this many places further back.
    fn moved<T>(n: Ptr<Node<T>>, places: Int) -> bool {
        n.index == old(n.index) + places && n.value == old(n.value)
    }

    /// A node has closed the gap, if it stood behind it.
    fn closed_up<T>(n: Ptr<Node<T>>, gap: Int) -> bool {
        moved(n, if old(n.index) > gap { -1 } else { 0 })
    }

    /// These nodes are in the order that they had.
    fn in_order<T>(nodes: Set<Ptr<Node<T>>>) -> bool {
        nodes.all(|a| nodes.all(|b| old(a.index < b.index) ==> a.index < b.index))
    }

    /// Whether `len` of these nodes stand from `front` to `back`.
    fn is_run<T>(nodes: Set<Ptr<Node<T>>>, front: Ptr<Node<T>>, back: Ptr<Node<T>>, len: Int) -> bool {
        len > 0 ==> nodes.contains(front) && nodes.contains(back) && back.index - front.index == len - 1
    }
}

#[fwyb]
impl<T> Deque<T> {
    /// An empty deque.
    #[ensures(result.len == 0)]
    pub fn new() -> Self {
        Deque { head: None, tail: None, len: 0, marker: PhantomData }
    }

    /// The number of values.
    #[ensures(result == self.len)]
    pub fn len(&self) -> usize {
        self.len
    }

    /// Whether there is no value.
    #[ensures(result == self.nodes.is_empty())]
    pub fn is_empty(&self) -> bool {
        self.head.is_none()
    }

    /// The value at an index, found in linear time.
    #[ensures(result.is_some() == (index < self.len))]
    #[ensures(self.nodes.all(|n| n.index == index ==> result == Some(n.value)))]
    pub fn get(&self, index: usize) -> Option<&T> {
        self.node_at(index).map(|node| unsafe { &(*node.as_ptr()).value })
    }

    /// Adds a value before all others. Panics if the length would overflow.
    #[panics(self.len == usize::MAX)]
    #[ensures(self.len == old(self.len) + 1)]
    #[ensures(self.nodes == old(self.nodes) | set![self.head])]
    #[ensures(fresh(self.head) && self.head.value == value)]
    #[ensures(old(self.nodes).all(|n| moved(n, 1)))]
    pub fn push_front(&mut self, value: T) {
        self.len = self.len.checked_add(1).expect("the deque is too long");
        let node = NonNull::from(Box::leak(Box::new(Node { value, prev: None, next: self.head })));
        match self.head.replace(node) {
            Some(mut second) => unsafe { second.as_mut().prev = Some(node) },
            None => self.tail = Some(node),
        }
        ghost! {
            for n in self.nodes {
                n.index += 1;
            }
            self.nodes |= set![node];
        }
    }

    /// Adds a value after all others. Panics if the length would overflow.
    #[panics(self.len == usize::MAX)]
    #[ensures(self.len == old(self.len) + 1)]
    #[ensures(self.nodes == old(self.nodes) | set![self.tail])]
    #[ensures(fresh(self.tail) && self.tail.value == value)]
    #[ensures(old(self.nodes).all(|n| moved(n, 0)))]
    pub fn push_back(&mut self, value: T) {
        self.len = self.len.checked_add(1).expect("the deque is too long");
        let node = NonNull::from(Box::leak(Box::new(Node { value, prev: self.tail, next: None })));
        match self.tail.replace(node) {
            Some(mut before) => unsafe { before.as_mut().next = Some(node) },
            None => self.head = Some(node),
        }
        ghost! { self.nodes |= set![node]; }
        fix!(node);
    }

    /// Takes the first value.
    #[ensures(result == old(if self.len == 0 { None } else { Some(self.head.value) }))]
    #[ensures(self.len == max(old(self.len) - 1, 0))]
    #[ensures(self.nodes == old(self.nodes - set![self.head]) && freed(old(set![self.head])))]
    #[ensures(self.nodes.all(|n| moved(n, -1)))]
    pub fn pop_front(&mut self) -> Option<T> {
        self.head.map(|first| unsafe { self.unlink(first) })
    }

    /// Takes the last value.
    #[ensures(result == old(if self.len == 0 { None } else { Some(self.tail.value) }))]
    #[ensures(self.len == max(old(self.len) - 1, 0))]
    #[ensures(self.nodes == old(self.nodes - set![self.tail]) && freed(old(set![self.tail])))]
    #[ensures(self.nodes.all(|n| moved(n, 0)))]
    pub fn pop_back(&mut self) -> Option<T> {
        self.tail.map(|last| unsafe { self.unlink(last) })
    }

    /// Takes the value at an index, found in linear time.
    #[ensures(result.is_some() == (index < old(self.len)))]
    #[ensures(old(self.nodes).all(|n| old(n.index) == index ==> result == Some(old(n.value))))]
    #[ensures(self.len == old(self.len) - if result.is_some() { 1 } else { 0 })]
    #[ensures(self.nodes == old(self.nodes.filter(|n| n.index != index)))]
    #[ensures(freed(old(self.nodes) - self.nodes))]
    #[ensures(self.nodes.all(|n| closed_up(n, index)))]
    pub fn remove(&mut self, index: usize) -> Option<T> {
        let node = self.node_at(index)?;
        Some(unsafe { self.unlink(node) })
    }

    /// Moves all values of `other` to the back, in constant time. Panics if the length would
    /// overflow.
    #[panics(self.len + other.len > usize::MAX)]
    #[ensures(self.len == old(self.len + other.len) && other.len == 0)]
    #[ensures(self.nodes == old(self.nodes | other.nodes))]
    #[ensures(old(self.nodes).all(|n| moved(n, 0)))]
    #[ensures(old(other.nodes).all(|n| moved(n, old(self.len))))]
    pub fn append(&mut self, other: &mut Self) {
        let len = self.len.checked_add(other.len).expect("the deque is too long");
        let Some(mut last) = self.tail else { return mem::swap(self, other) };
        let Some(mut first) = other.head.take() else { return };
        unsafe {
            last.as_mut().next = Some(first);
            first.as_mut().prev = Some(last);
        }
        ghost! {
            for n in other.nodes {
                n.index += self.len;
            }
            self.nodes |= other.nodes;
            other.nodes = set![];
        }
        self.tail = other.tail.take();
        self.len = len;
        other.len = 0;
    }

    /// Drops the values that `keep` rejects, in linear time. It sees each once, from front to back.
    #[ensures(self.nodes.is_subset(old(self.nodes)) && freed(old(self.nodes) - self.nodes))]
    #[ensures(self.nodes.all(|n| n.value == old(n.value)))]
    #[ensures(in_order(self.nodes))]
    pub fn retain(&mut self, mut keep: impl FnMut(&T) -> bool) {
        let mut rest = self.head;
        #[invariant(valid(self) && (rest == nil || self.nodes.contains(rest)))]
        #[invariant(self.nodes.is_subset(old(self.nodes)) && freed(old(self.nodes) - self.nodes))]
        #[invariant(self.nodes.all(|n| n.value == old(n.value)))]
        #[invariant(in_order(self.nodes))]
        #[decreases(if rest == nil { 0 } else { self.len - rest.index })]
        while let Some(node) = rest {
            rest = unsafe { node.as_ref() }.next;
            if !keep(unsafe { &(*node.as_ptr()).value }) {
                unsafe { self.unlink(node) };
            }
        }
    }

    /// Drops all values.
    #[ensures(self.len == 0)]
    #[ensures(freed(old(self.nodes)))]
    pub fn clear(&mut self) {
        #[invariant(valid(self) && self.nodes.is_subset(old(self.nodes)))]
        #[invariant(freed(old(self.nodes) - self.nodes))]
        #[decreases(self.len)]
        while self.pop_front().is_some() {}
    }

    #[ensures((result == nil) == (index >= self.len))]
    #[ensures(result != nil ==> self.nodes.contains(result) && result.index == index)]
    fn node_at(&self, index: usize) -> Link<T> {
        let mut node = self.head?;
        #[invariant(self.nodes.contains(node) && node.index == step)]
        for step in 0..index {
            node = unsafe { node.as_ref() }.next?;
        }
        Some(node)
    }

    /// Removes and frees a node, in constant time.
    ///
    /// # Safety
    ///
    /// The node must be in this deque.
    #[requires(self.nodes.contains(node))]
    #[ensures(result == old(node.value))]
    #[ensures(self.len == old(self.len) - 1)]
    #[ensures(self.nodes == old(self.nodes) - set![node] && freed(node))]
    #[ensures(self.nodes.all(|n| closed_up(n, old(node.index))))]
    unsafe fn unlink(&mut self, node: NonNull<Node<T>>) -> T {
        ghost! {
            self.nodes -= set![node];
            for n in self.nodes {
                if n.index > node.index {
                    n.index -= 1;
                }
            }
        }
        let Node { value, prev, next } = *unsafe { Box::from_raw(node.as_ptr()) };
        match prev {
            Some(mut before) => unsafe { before.as_mut().next = next },
            None => self.head = next,
        }
        match next {
            Some(mut after) => unsafe { after.as_mut().prev = prev },
            None => self.tail = prev,
        }
        self.len -= 1;
        value
    }
}

#[fwyb]
impl<T> Default for Deque<T> {
    #[ensures(result.len == 0)]
    fn default() -> Self {
        Self::new()
    }
}

#[fwyb]
impl<T> Drop for Deque<T> {
    #[ensures(freed(old(self.nodes)))]
    fn drop(&mut self) {
        self.clear();
    }
}

/// The values of a [`Deque`], by reference. It holds only pointers, and names the deque in a ghost
/// field. What is left to visit is the run of `len` nodes from `front` to `back`.
#[intrinsic]
#[invariant(run: is_run(self.deque.nodes, self.front, self.back, self.len))]
pub struct Iter<'a, T> {
    front: Link<T>,
    back: Link<T>,
    len: usize,
    marker: PhantomData<&'a T>,
    #[ghost]
    deque: &'a Deque<T>,
}

/// The values of a [`Deque`], by `&mut`. It owns the nodes that it has not lent yet.
#[intrinsic]
#[owns(self.deque.nodes.filter(|n| self.len > 0 && self.front.index <= n.index && n.index <= self.back.index))]
#[invariant(run: is_run(self.deque.nodes, self.front, self.back, self.len))]
pub struct IterMut<'a, T> {
    front: Link<T>,
    back: Link<T>,
    len: usize,
    marker: PhantomData<&'a mut T>,
    #[ghost]
    deque: &'a mut Deque<T>,
}

/// The values of a [`Deque`], by value.
#[intrinsic]
pub struct IntoIter<T> {
    deque: Deque<T>,
}

#[fwyb]
impl<T> Deque<T> {
    /// The values, from the front.
    #[ensures(result.front == self.head && result.back == self.tail && result.len == self.len)]
    pub fn iter(&self) -> Iter<'_, T> {
        Iter { front: self.head, back: self.tail, len: self.len, marker: PhantomData }
    }

    /// The values, from the front, to be changed in place.
    #[ensures(result.front == self.head && result.back == self.tail && result.len == self.len)]
    pub fn iter_mut(&mut self) -> IterMut<'_, T> {
        IterMut { front: self.head, back: self.tail, len: self.len, marker: PhantomData }
    }
}

#[fwyb]
impl<'a, T> Iterator for Iter<'a, T> {
    type Item = &'a T;

    #[ensures(result == old(if self.len == 0 { None } else { Some(self.front.value) }))]
    #[ensures(self.len == max(old(self.len) - 1, 0) && self.back == old(self.back))]
    fn next(&mut self) -> Option<&'a T> {
        self.len = self.len.checked_sub(1)?;
        let node = unsafe { self.front?.as_ref() };
        self.front = node.next;
        Some(&node.value)
    }

    #[ensures(result == (self.len, Some(self.len)))]
    fn size_hint(&self) -> (usize, Option<usize>) {
        (self.len, Some(self.len))
    }
}

#[fwyb]
impl<'a, T> DoubleEndedIterator for Iter<'a, T> {
    #[ensures(result == old(if self.len == 0 { None } else { Some(self.back.value) }))]
    #[ensures(self.len == max(old(self.len) - 1, 0) && self.front == old(self.front))]
    fn next_back(&mut self) -> Option<&'a T> {
        self.len = self.len.checked_sub(1)?;
        let node = unsafe { self.back?.as_ref() };
        self.back = node.prev;
        Some(&node.value)
    }
}

#[fwyb]
impl<T> Clone for Iter<'_, T> {
    #[ensures(result.front == self.front && result.back == self.back && result.len == self.len)]
    fn clone(&self) -> Self {
        Iter { front: self.front, back: self.back, len: self.len, marker: PhantomData }
    }
}

#[fwyb]
impl<'a, T> Iterator for IterMut<'a, T> {
    type Item = &'a mut T;

    #[ensures(result == old(if self.len == 0 { None } else { Some(self.front.value) }))]
    #[ensures(self.len == max(old(self.len) - 1, 0) && self.back == old(self.back))]
    fn next(&mut self) -> Option<&'a mut T> {
        self.len = self.len.checked_sub(1)?;
        let node = unsafe { self.front?.as_mut() };
        self.front = node.next;
        Some(&mut node.value)
    }

    #[ensures(result == (self.len, Some(self.len)))]
    fn size_hint(&self) -> (usize, Option<usize>) {
        (self.len, Some(self.len))
    }
}

#[fwyb]
impl<'a, T> DoubleEndedIterator for IterMut<'a, T> {
    #[ensures(result == old(if self.len == 0 { None } else { Some(self.back.value) }))]
    #[ensures(self.len == max(old(self.len) - 1, 0) && self.front == old(self.front))]
    fn next_back(&mut self) -> Option<&'a mut T> {
        self.len = self.len.checked_sub(1)?;
        let node = unsafe { self.back?.as_mut() };
        self.back = node.prev;
        Some(&mut node.value)
    }
}

#[fwyb]
impl<T> IntoIterator for Deque<T> {
    type Item = T;
    type IntoIter = IntoIter<T>;

    #[ensures(result.deque == self)]
    fn into_iter(self) -> IntoIter<T> {
        IntoIter { deque: self }
    }
}

#[fwyb]
impl<T> Iterator for IntoIter<T> {
    type Item = T;

    #[ensures(result == old(if self.deque.len == 0 { None } else { Some(self.deque.head.value) }))]
    #[ensures(self.deque.len == max(old(self.deque.len) - 1, 0))]
    fn next(&mut self) -> Option<T> {
        self.deque.pop_front()
    }

    #[ensures(result == (self.deque.len, Some(self.deque.len)))]
    fn size_hint(&self) -> (usize, Option<usize>) {
        (self.deque.len, Some(self.deque.len))
    }
}

#[fwyb]
impl<T> DoubleEndedIterator for IntoIter<T> {
    #[ensures(result == old(if self.deque.len == 0 { None } else { Some(self.deque.tail.value) }))]
    #[ensures(self.deque.len == max(old(self.deque.len) - 1, 0))]
    fn next_back(&mut self) -> Option<T> {
        self.deque.pop_back()
    }
}

impl<'a, T> IntoIterator for &'a Deque<T> {
    type Item = &'a T;
    type IntoIter = Iter<'a, T>;

    fn into_iter(self) -> Iter<'a, T> {
        self.iter()
    }
}

impl<'a, T> IntoIterator for &'a mut Deque<T> {
    type Item = &'a mut T;
    type IntoIter = IterMut<'a, T>;

    fn into_iter(self) -> IterMut<'a, T> {
        self.iter_mut()
    }
}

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

#[cfg(test)]
mod tests;
