//! A doubly linked list with iterators, a cursor and a closure, in the style of a library.

use std::marker::PhantomData;
use std::ptr::NonNull;

use ids_runtime::prelude::*;

#[intrinsic]
type Link<T> = Option<NonNull<Node<T>>>;

#[intrinsic(node)]
struct Node<T> {
    #[payload]
    value: T,
    prev: Link<T>,
    next: Link<T>,
}

#[intrinsic]
#[owns(self.nodes)]
#[invariant(ends: self.tail == self.nodes.last() && self.len == self.nodes.len())]
pub struct List<T> {
    head: Link<T>,
    tail: Link<T>,
    len: usize,
    marker: PhantomData<Box<T>>,
    #[ghost(= list(self.head, next, back = prev))]
    nodes: Seq<Ptr<Node<T>>>,
    #[ghost(= self.nodes.map(|n| n.value))]
    items: Seq<T>,
}

#[intrinsic]
#[invariant(ends: self.left > 0 ==> self.back != nil && self.back == self.list.nodes.get(self.start + self.left - 1))]
pub struct Iter<'a, T> {
    front: Link<T>,
    back: Link<T>,
    left: usize,
    marker: PhantomData<&'a T>,
    #[ghost]
    list: &'a List<T>,
    #[ghost(= if self.left > 0 { self.list.nodes.index_of(self.front) } else { 0 })]
    start: Int,
    #[ghost(= self.list.items.skip(self.start).take(self.left))]
    items: Seq<T>,
}

#[intrinsic]
#[owns(list(self.at, next))]
#[invariant(inside: self.at == nil || self.list.nodes.contains(self.at))]
pub struct IterMut<'a, T> {
    at: Link<T>,
    marker: PhantomData<&'a mut T>,
    #[ghost]
    list: &'a mut List<T>,
}

#[intrinsic]
#[invariant(inside: self.at == nil || self.list.nodes.contains(self.at))]
pub struct Cursor<'a, T> {
    list: &'a mut List<T>,
    at: Link<T>,
}

#[fwyb]
impl<T> List<T> {
    #[ensures(result.len == 0)]
    pub fn new() -> Self {
        List { head: None, tail: None, len: 0, marker: PhantomData }
    }

    #[ensures(result == self.len)]
    pub fn len(&self) -> usize {
        self.len
    }

    #[ensures(self.items == old(self.items).push(value))]
    pub fn push_back(&mut self, value: T) {
        let node = NonNull::from(Box::leak(Box::new(Node { value, prev: self.tail, next: None })));
        match self.tail.replace(node) {
            Some(last) => unsafe { (*last.as_ptr()).next = Some(node) },
            None => self.head = Some(node),
        }
        self.len += 1;
    }

    #[ensures(result == old(self.items).first() && self.items == old(self.items).skip(1))]
    pub fn pop_front(&mut self) -> Option<T> {
        self.head.map(|first| unsafe { self.unlink(first) })
    }

    #[ensures(self.len <= old(self.len))]
    pub fn retain(&mut self, mut keep: impl FnMut(&mut T) -> bool) {
        let mut at = self.head;
        #[invariant(self.len <= old(self.len) && (at == nil || self.nodes.contains(at)))]
        while let Some(node) = at {
            at = unsafe { (*node.as_ptr()).next };
            if !keep(unsafe { &mut (*node.as_ptr()).value }) {
                drop(unsafe { self.unlink(node) });
            }
        }
    }

    #[ensures(result == self.items.contains(*value))]
    pub fn contains(&self, value: &T) -> bool
    where
        T: Eq,
    {
        #[invariant(iter.items == self.items.skip(rounds) && !self.items.take(rounds).contains(*value))]
        self.iter().any(|each| each == value)
    }

    #[ensures(result.items == self.items)]
    pub fn iter(&self) -> Iter<'_, T> {
        Iter { front: self.head, back: self.tail, left: self.len, marker: PhantomData }
    }

    #[ensures(result.at == self.head)]
    pub fn iter_mut(&mut self) -> IterMut<'_, T> {
        IterMut { at: self.head, marker: PhantomData }
    }

    #[ensures(result.at == self.head)]
    pub fn cursor(&mut self) -> Cursor<'_, T> {
        Cursor { at: self.head, list: self }
    }

    #[requires(self.nodes.contains(node))]
    #[ensures(result == old(node.value) && freed(node))]
    #[ensures(self.nodes == old(self.nodes.remove(self.nodes.index_of(node))))]
    unsafe fn unlink(&mut self, node: NonNull<Node<T>>) -> T {
        let Node { value, prev, next } = *unsafe { Box::from_raw(node.as_ptr()) };
        match prev {
            Some(before) => unsafe { (*before.as_ptr()).next = next },
            None => self.head = next,
        }
        match next {
            Some(after) => unsafe { (*after.as_ptr()).prev = prev },
            None => self.tail = prev,
        }
        self.len -= 1;
        value
    }
}

#[fwyb]
impl<'a, T> Iterator for Iter<'a, T> {
    type Item = &'a T;

    #[ensures(result == old(self.items).first() && self.items == old(self.items).skip(1))]
    fn next(&mut self) -> Option<Self::Item> {
        self.left = self.left.checked_sub(1)?;
        let first = unsafe { self.front.unwrap().as_ref() };
        self.front = first.next;
        Some(&first.value)
    }
}

#[fwyb]
impl<T> DoubleEndedIterator for Iter<'_, T> {
    #[ensures(result == old(self.items).last() && self.items == old(self.items.take(self.left - 1)))]
    fn next_back(&mut self) -> Option<Self::Item> {
        if self.left == 0 {
            return None;
        }
        let last = unsafe { self.back.unwrap().as_ref() };
        (self.back, self.left) = (last.prev, self.left - 1);
        Some(&last.value)
    }
}

#[fwyb]
impl<'a, T> Iterator for IterMut<'a, T> {
    type Item = &'a mut T;

    #[fwyb(transparent)]
    fn next(&mut self) -> Option<Self::Item> {
        let lent = self.at?.as_ptr();
        self.at = unsafe { (*lent).next };
        Some(unsafe { &mut (*lent).value })
    }
}

#[fwyb]
impl<T> Cursor<'_, T> {
    #[fwyb(transparent)]
    pub fn current(&mut self) -> Option<&mut T> {
        self.at.map(|node| unsafe { &mut (*node.as_ptr()).value })
    }

    #[ensures(self.at == old(if self.at == nil { nil } else { self.at.next }))]
    pub fn advance(&mut self) {
        self.at = self.at.and_then(|node| unsafe { node.as_ref() }.next);
    }

    #[fwyb(transparent)]
    pub fn remove(&mut self) -> Option<T> {
        let node = self.at?;
        self.advance();
        Some(unsafe { self.list.unlink(node) })
    }
}

#[fwyb]
impl<T> FromIterator<T> for List<T> {
    fn from_iter<I: IntoIterator<Item = T>>(values: I) -> Self {
        let mut list = List::new();
        values.into_iter().for_each(|value| list.push_back(value));
        list
    }
}

#[fwyb]
impl<T> Drop for List<T> {
    fn drop(&mut self) {
        while self.pop_front().is_some() {}
    }
}

// Clients

#[fwyb]
pub fn the_ends_meet(a: i32, b: i32, c: i32) {
    let mut list = List::new();
    list.push_back(a);
    list.push_back(b);
    list.push_back(c);
    let mut values = list.iter();
    assert_eq!(values.next_back(), Some(&c));
    assert_eq!(values.next(), Some(&a));
    assert_eq!(values.next_back(), Some(&b));
    assert_eq!(values.next(), None);
}

#[fwyb]
pub fn two_values_are_lent_at_once(a: i32, b: i32) {
    let mut list = List::new();
    list.push_back(a);
    list.push_back(b);
    let mut values = list.iter_mut();
    let (first, second) = (values.next().unwrap(), values.next().unwrap());
    std::mem::swap(first, second);
    assert_eq!((list.pop_front(), list.pop_front()), (Some(b), Some(a)));
}

#[fwyb]
pub fn a_cursor_edits_the_middle(a: i32, b: i32, c: i32) {
    let mut list = List::new();
    list.push_back(a);
    list.push_back(b);
    list.push_back(c);
    let mut cursor = list.cursor();
    cursor.advance();
    assert_eq!(cursor.remove(), Some(b));
    *cursor.current().unwrap() = 7;
    assert_eq!((list.pop_front(), list.pop_front(), list.len()), (Some(a), Some(7), 0));
}

#[fwyb]
pub fn what_is_pushed_is_found(list: &mut List<i32>, value: i32) {
    list.push_back(value);
    assert!(list.contains(&value));
}

#[fwyb]
pub fn retain_never_lengthens(list: &mut List<i32>, least: i32) {
    let before = list.len();
    list.retain(|value| *value >= least);
    assert!(list.len() <= before);
}
