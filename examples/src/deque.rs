//! A double-ended queue: a doubly linked list on `NonNull`.
//!
//! The shape `list` gives the sequence of its nodes, and the contracts speak of the sequence of
//! their values. There is no ghost statement.

use std::marker::PhantomData;
use std::mem;
use std::ptr::NonNull;

use ids_runtime::prelude::*;

/// A sequence that grows and shrinks at both ends in constant time.
#[intrinsic]
#[owns(self.nodes)]
#[invariant(ends: self.tail == self.nodes.last() && self.len == self.nodes.len())]
pub struct Deque<T> {
    head: Link<T>,
    tail: Link<T>,
    len: usize,
    marker: PhantomData<T>,
    #[ghost(= list(self.head, next, back = prev))]
    nodes: Seq<Ptr<Node<T>>>,
    #[ghost(= self.nodes.map(|n| n.value))]
    items: Seq<T>,
}

#[intrinsic]
type Link<T> = Option<NonNull<Node<T>>>;

/// Its links are behind an alias, so it takes a clause to mark it as a node.
#[intrinsic(node)]
struct Node<T> {
    #[payload]
    value: T,
    prev: Link<T>,
    next: Link<T>,
}

spec! {
    /// The nodes `now` are some of those `before`, in their order and with their values. The
    /// others have been freed.
    fn is_thinned<T>(now: Seq<Ptr<Node<T>>>, before: Seq<Ptr<Node<T>>>) -> bool {
        now.all(|n| before.contains(n) && n.value == old(n.value))
            && now.all(|a| now.all(|b| before.index_of(a) < before.index_of(b) ==> now.index_of(a) < now.index_of(b)))
            && before.all(|n| now.contains(n) || freed(n))
    }

    /// The `len` nodes from `front` on.
    fn run<T>(deque: &Deque<T>, front: Ptr<Node<T>>, len: Int) -> Seq<Ptr<Node<T>>> {
        deque.nodes.skip(if len > 0 { deque.nodes.index_of(front) } else { 0 }).take(len)
    }
}

#[fwyb]
impl<T> Deque<T> {
    /// An empty deque.
    #[ensures(result.items.is_empty())]
    pub fn new() -> Self {
        Deque { head: None, tail: None, len: 0, marker: PhantomData }
    }

    /// The number of values.
    #[ensures(result == self.items.len())]
    pub fn len(&self) -> usize {
        self.len
    }

    /// Whether there is no value.
    #[ensures(result == self.items.is_empty())]
    pub fn is_empty(&self) -> bool {
        self.head.is_none()
    }

    /// The value at an index, found in linear time.
    #[ensures(result == self.items.get(index))]
    pub fn get(&self, index: usize) -> Option<&T> {
        self.node_at(index).map(|node| unsafe { &(*node.as_ptr()).value })
    }

    /// Adds a value before all others.
    #[ensures(self.items == seq![value] + old(self.items))]
    pub fn push_front(&mut self, value: T) {
        self.len += 1;
        let node = NonNull::from(Box::leak(Box::new(Node { value, prev: None, next: self.head })));
        match self.head.replace(node) {
            Some(mut second) => unsafe { second.as_mut().prev = Some(node) },
            None => self.tail = Some(node),
        }
    }

    /// Adds a value after all others.
    #[ensures(self.items == old(self.items).push(value))]
    pub fn push_back(&mut self, value: T) {
        self.len += 1;
        let node = NonNull::from(Box::leak(Box::new(Node { value, prev: self.tail, next: None })));
        match self.tail.replace(node) {
            Some(mut before) => unsafe { before.as_mut().next = Some(node) },
            None => self.head = Some(node),
        }
    }

    /// Takes the first value.
    #[ensures(result == old(self.items).first() && self.items == old(self.items).skip(1))]
    #[ensures(self.nodes == old(self.nodes).skip(1) && freed(old(self.head)))]
    pub fn pop_front(&mut self) -> Option<T> {
        self.head.map(|first| unsafe { self.unlink(first) })
    }

    /// Takes the last value.
    #[ensures(result == old(self.items).last() && self.items == old(self.items.take(self.len - 1)))]
    #[ensures(freed(old(self.tail)))]
    pub fn pop_back(&mut self) -> Option<T> {
        self.tail.map(|last| unsafe { self.unlink(last) })
    }

    /// Takes the value at an index, found in linear time.
    #[ensures(result == old(self.items).get(index) && freed(old(self.nodes).get(index)))]
    #[ensures(self.items == old(self.items.take(index) + self.items.skip(index + 1)))]
    pub fn remove(&mut self, index: usize) -> Option<T> {
        let node = self.node_at(index)?;
        Some(unsafe { self.unlink(node) })
    }

    /// Moves all values of `other` to the back, in constant time.
    #[ensures(self.items == old(self.items + other.items) && other.items.is_empty())]
    pub fn append(&mut self, other: &mut Self) {
        let Some(mut last) = self.tail else { return mem::swap(self, other) };
        let Some(mut first) = other.head.take() else { return };
        unsafe {
            last.as_mut().next = Some(first);
            first.as_mut().prev = Some(last);
        }
        self.tail = other.tail.take();
        self.len += other.len;
        other.len = 0;
    }

    /// Drops the values that `keep` rejects, in linear time. It sees each once, from front to back.
    #[ensures(is_thinned(self.nodes, old(self.nodes)))]
    pub fn retain(&mut self, mut keep: impl FnMut(&T) -> bool) {
        let mut rest = self.head;
        ghost! { let mut kept: Int = 0; }
        #[invariant(0 <= kept && kept <= self.len && rest == self.nodes.get(kept))]
        #[invariant(is_thinned(self.nodes, old(self.nodes)))]
        #[decreases(self.len - kept)]
        while let Some(node) = rest {
            rest = unsafe { node.as_ref() }.next;
            let is_kept = keep(unsafe { &(*node.as_ptr()).value });
            // No contract can speak of what `keep` answers, so the invariant does.
            ghost! { if is_kept { kept += 1; } }
            if !is_kept {
                unsafe { self.unlink(node) };
            }
        }
    }

    /// Drops all values.
    #[ensures(self.items.is_empty() && freed(old(self.nodes)))]
    pub fn clear(&mut self) {
        #[decreases(self.len)]
        while self.pop_front().is_some() {}
    }

    #[ensures(result == self.nodes.get(index))]
    fn node_at(&self, index: usize) -> Link<T> {
        let mut node = self.head?;
        #[invariant(node == self.nodes[step])]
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
    #[ensures(result == old(node.value) && freed(node))]
    #[ensures(self.nodes == old(self.nodes.remove(self.nodes.index_of(node))))]
    unsafe fn unlink(&mut self, node: NonNull<Node<T>>) -> T {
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
    #[ensures(result.items.is_empty())]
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
#[invariant(ends: self.len == self.nodes.len() && (self.len > 0 ==> self.back == self.nodes.last()))]
pub struct Iter<'a, T> {
    front: Link<T>,
    back: Link<T>,
    len: usize,
    marker: PhantomData<&'a T>,
    #[ghost]
    deque: &'a Deque<T>,
    #[ghost(= run(self.deque, self.front, self.len))]
    nodes: Seq<Ptr<Node<T>>>,
    #[ghost(= self.nodes.map(|n| n.value))]
    items: Seq<T>,
}

/// The values of a [`Deque`], by `&mut`. It owns the nodes that it has not lent yet.
#[intrinsic]
#[owns(self.nodes)]
#[invariant(ends: self.len == self.nodes.len() && (self.len > 0 ==> self.back == self.nodes.last()))]
pub struct IterMut<'a, T> {
    front: Link<T>,
    back: Link<T>,
    len: usize,
    marker: PhantomData<&'a mut T>,
    #[ghost]
    deque: &'a mut Deque<T>,
    #[ghost(= run(self.deque, self.front, self.len))]
    nodes: Seq<Ptr<Node<T>>>,
    #[ghost(= self.nodes.map(|n| n.value))]
    items: Seq<T>,
}

/// The values of a [`Deque`], by value.
#[intrinsic]
pub struct IntoIter<T> {
    deque: Deque<T>,
}

#[fwyb]
impl<T> Deque<T> {
    /// The values, from the front.
    #[ensures(result.items == self.items)]
    pub fn iter(&self) -> Iter<'_, T> {
        Iter { front: self.head, back: self.tail, len: self.len, marker: PhantomData }
    }

    /// The values, from the front, to be changed in place.
    #[ensures(result.items == self.items)]
    pub fn iter_mut(&mut self) -> IterMut<'_, T> {
        IterMut { front: self.head, back: self.tail, len: self.len, marker: PhantomData }
    }
}

#[fwyb]
impl<'a, T> Iterator for Iter<'a, T> {
    type Item = &'a T;

    #[ensures(result == old(self.items).first() && self.items == old(self.items).skip(1))]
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
    #[ensures(result == old(self.items).last())]
    #[ensures(self.items == old(self.items.take(self.len - 1)))]
    fn next_back(&mut self) -> Option<&'a T> {
        self.len = self.len.checked_sub(1)?;
        let node = unsafe { self.back?.as_ref() };
        self.back = node.prev;
        Some(&node.value)
    }
}

#[fwyb]
impl<T> Clone for Iter<'_, T> {
    #[ensures(result.items == self.items)]
    fn clone(&self) -> Self {
        Iter { front: self.front, back: self.back, len: self.len, marker: PhantomData }
    }
}

#[fwyb]
impl<'a, T> Iterator for IterMut<'a, T> {
    type Item = &'a mut T;

    #[ensures(result == old(self.items).first() && self.items == old(self.items).skip(1))]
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
    #[ensures(result == old(self.items).last())]
    #[ensures(self.items == old(self.items.take(self.len - 1)))]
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

    #[ensures(result.deque.items == old(self.items))]
    fn into_iter(self) -> IntoIter<T> {
        IntoIter { deque: self }
    }
}

#[fwyb]
impl<T> Iterator for IntoIter<T> {
    type Item = T;

    #[ensures(result == old(self.deque.items).first() && self.deque.items == old(self.deque.items).skip(1))]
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
    #[ensures(result == old(self.deque.items).last())]
    #[ensures(self.deque.items == old(self.deque.items.take(self.deque.len - 1)))]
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
#[invariant(at: self.index <= self.deque.len && self.at == self.deque.nodes.get(self.index))]
pub struct Cursor<'a, T> {
    deque: &'a mut Deque<T>,
    at: Link<T>,
    index: usize,
}

#[fwyb]
impl<T> Deque<T> {
    /// A cursor at the first value.
    #[ensures(result.index == 0)]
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
    #[ensures(result == self.deque.items.get(self.index))]
    pub fn current(&mut self) -> Option<&mut T> {
        self.at.map(|node| unsafe { &mut (*node.as_ptr()).value })
    }

    /// Moves one place towards the back.
    #[ensures(self.index == old(if self.index == self.deque.len { 0 } else { self.index + 1 }))]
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
    #[ensures(result == old(self.deque.items.get(self.index)) && self.index == old(self.index))]
    #[ensures(self.deque.items == old(self.deque.items.take(self.index) + self.deque.items.skip(self.index + 1)))]
    #[ensures(freed(old(self.at)))]
    pub fn remove_current(&mut self) -> Option<T> {
        let node = self.at?;
        self.at = unsafe { (*node.as_ptr()).next };
        Some(unsafe { self.deque.unlink(node) })
    }
}

#[cfg(test)]
mod tests;
