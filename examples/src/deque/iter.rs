//! The iterators of a deque.
//!
//! The borrowing ones hold only pointers, and name the deque in a ghost field. What is left to
//! visit is the run of `len` nodes from `front` to `back`.

use std::marker::PhantomData;

use ids_runtime::prelude::*;

use super::{Deque, Link, Node};

spec! {
    /// Whether `len` of these nodes stand from `front` to `back`.
    fn is_run<T>(nodes: Set<Ptr<Node<T>>>, front: Ptr<Node<T>>, back: Ptr<Node<T>>, len: Int) -> bool {
        len > 0 ==> nodes.contains(front) && nodes.contains(back) && back.index - front.index == len - 1
    }
}

/// The values of a [`Deque`], by reference.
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
