//! A singly linked queue on raw pointers.

use std::marker::PhantomData;
use std::ptr::null_mut;

use ids_runtime::prelude::*;

#[intrinsic]
struct Node<T> {
    #[payload]
    value: T,
    next: *mut Node<T>,
}

#[intrinsic]
#[owns(self.nodes)]
#[invariant(ends: self.tail == self.nodes.last())]
pub struct Queue<T> {
    head: *mut Node<T>,
    tail: *mut Node<T>,
    #[ghost(= list(self.head, next))]
    nodes: Seq<Ptr<Node<T>>>,
    #[ghost(= self.nodes.map(|n| n.value))]
    items: Seq<T>,
}

#[intrinsic]
#[invariant(inside: self.at == nil || self.queue.nodes.contains(self.at))]
pub struct Iter<'a, T> {
    at: *const Node<T>,
    marker: PhantomData<&'a T>,
    #[ghost]
    queue: &'a Queue<T>,
}

#[fwyb]
impl<T> Queue<T> {
    #[ensures(result.items.is_empty())]
    pub fn new() -> Self {
        Queue { head: null_mut(), tail: null_mut() }
    }

    #[ensures(self.items == old(self.items).push(value))]
    pub fn push(&mut self, value: T) {
        let node = Box::into_raw(Box::new(Node { value, next: null_mut() }));
        if self.tail.is_null() {
            self.head = node;
        } else {
            unsafe { (*self.tail).next = node };
        }
        self.tail = node;
    }

    #[ensures(result == old(self.items).first() && self.items == old(self.items).skip(1))]
    pub fn pop(&mut self) -> Option<T> {
        if self.head.is_null() {
            return None;
        }
        let first = unsafe { Box::from_raw(self.head) };
        self.head = first.next;
        if self.head.is_null() {
            self.tail = null_mut();
        }
        Some(first.value)
    }

    #[ensures(result.at == self.head)]
    pub fn iter(&self) -> Iter<'_, T> {
        Iter { at: self.head, marker: PhantomData }
    }

    #[ensures(result == self.items.len())]
    pub fn count(&self) -> usize {
        let mut count = 0;
        #[invariant(count == rounds && rounds <= self.items.len() && iter.at == self.nodes.get(rounds))]
        for _ in self.iter() {
            count += 1;
        }
        count
    }
}

#[fwyb]
impl<'a, T> Iterator for Iter<'a, T> {
    type Item = &'a T;

    #[ensures(result == old(if self.at == nil { None } else { Some(self.at.value) }))]
    #[ensures(self.at == old(if self.at == nil { nil } else { self.at.next }))]
    fn next(&mut self) -> Option<&'a T> {
        let node = unsafe { self.at.as_ref()? };
        self.at = node.next;
        Some(&node.value)
    }
}

#[fwyb]
impl<T> Extend<T> for Queue<T> {
    #[ensures(self.items.take(old(self.items).len()) == old(self.items))]
    fn extend<I: IntoIterator<Item = T>>(&mut self, values: I) {
        #[invariant(self.items.take(old(self.items).len()) == old(self.items))]
        for value in values {
            self.push(value);
        }
    }
}

#[fwyb]
impl<T: Clone> Clone for Queue<T> {
    #[ensures(result.items.len() == self.items.len())]
    fn clone(&self) -> Self {
        let mut copy = Queue::new();
        #[invariant(copy.items.len() == rounds && rounds <= self.items.len())]
        #[invariant(iter.at == self.nodes.get(rounds))]
        for value in self.iter() {
            copy.push(value.clone());
        }
        copy
    }
}

#[fwyb]
impl<T> Drop for Queue<T> {
    fn drop(&mut self) {
        while self.pop().is_some() {}
    }
}

// Clients

#[fwyb]
pub fn first_in_first_out(a: i32, b: i32, c: i32) {
    let mut queue = Queue::new();
    queue.push(a);
    queue.push(b);
    assert_eq!(queue.pop(), Some(a));
    queue.push(c);
    assert_eq!(queue.pop(), Some(b));
    assert_eq!(queue.pop(), Some(c));
    assert_eq!(queue.pop(), None);
    queue.push(a);
    assert_eq!(queue.count(), 1);
}

#[fwyb]
pub fn push_keeps_the_front(queue: &mut Queue<i32>, value: i32) {
    let front = queue.iter().next().copied();
    queue.push(value);
    assert_eq!(queue.iter().next().copied(), front.or(Some(value)));
}

#[fwyb]
pub fn a_clone_is_as_long(queue: &Queue<String>) {
    assert_eq!(queue.clone().count(), queue.count());
}

#[fwyb]
pub fn extend_never_shortens(queue: &mut Queue<i32>, values: Vec<i32>) {
    let before = queue.count();
    queue.extend(values);
    assert!(queue.count() >= before);
}
