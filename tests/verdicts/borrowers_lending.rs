//! Borrowers that lend `&mut` for their whole lifetime, as a mutable iterator does.

use std::marker::PhantomData;
use std::ptr::NonNull;

use ids_runtime::prelude::*;

#[intrinsic]
#[lc(falls: self.next != nil ==> self.next.rank < self.rank)]
pub struct Node<T> {
    #[payload]
    item: T,
    #[payload]
    hits: u8,
    next: *mut Node<T>,
    #[ghost]
    rank: Int,
}

#[intrinsic]
#[owns(self.nodes)]
#[invariant(head: self.head == nil || self.nodes.contains(self.head))]
#[invariant(closed: self.nodes.all(|n| n.next == nil || self.nodes.contains(n.next)))]
pub struct List<T> {
    head: *mut Node<T>,
    version: u8,
    #[payload]
    label: u8,
    #[ghost]
    nodes: Set<Ptr<Node<T>>>,
}

#[fwyb]
impl<T> List<T> {
    #[ensures(self.head == nil && self.nodes.is_empty())]
    pub fn forget_all(&mut self) {
        self.head = std::ptr::null_mut();
        ghost! { self.nodes = set![]; }
    }

    #[ensures(result == if self.head == nil { None } else { Some(self.head.item) })]
    pub fn front(&self) -> Option<&T> {
        if self.head.is_null() { None } else { Some(unsafe { &(*self.head).item }) }
    }

    #[ensures(result == if self.head == nil { None } else { Some(self.head.item) })]
    pub fn front_mut(&mut self) -> Option<&mut T> {
        if self.head.is_null() { None } else { Some(unsafe { &mut (*self.head).item }) }
    }
}

#[intrinsic]
#[owns(self.list.nodes.filter(|n| self.at != nil && n.rank <= self.at.rank))]
#[invariant(inside: self.at == nil || self.list.nodes.contains(self.at))]
#[invariant(behind: self.last == nil || self.list.nodes.contains(self.last))]
pub struct IterMut<'a, T> {
    at: *mut Node<T>,
    last: *mut Node<T>,
    marker: PhantomData<&'a mut T>,
    #[ghost]
    list: &'a mut List<T>,
}

/// Without `#[owns]` it lends only while it is borrowed itself.
#[intrinsic]
#[invariant(inside: self.list.nodes.contains(self.at))]
pub struct Handle<'a, T> {
    at: *mut Node<T>,
    marker: PhantomData<&'a mut Node<T>>,
    #[ghost]
    list: &'a mut List<T>,
}

/// It would coerce from `T = &'static str` to a shorter lifetime.
#[intrinsic]
#[invariant(inside: self.list.nodes.contains(self.at))]
pub struct UnsupportedCovariant<'a, T> {
    at: NonNull<Node<T>>,
    marker: PhantomData<&'a T>,
    #[ghost]
    list: &'a mut List<T>,
}

#[intrinsic]
#[invariant(inside: self.list.nodes.contains(self.at))]
pub struct UnsupportedMarkerWithoutItem<'a, T> {
    at: NonNull<Node<T>>,
    marker: PhantomData<&'a mut u8>,
    #[ghost]
    list: &'a mut List<T>,
}

#[intrinsic]
type Link = *mut Node<u8>;

#[intrinsic]
#[derive(Clone)]
#[invariant(inside: self.list.nodes.contains(self.at))]
pub struct UnsupportedCloned<'a> {
    at: Link,
    marker: PhantomData<&'a mut u8>,
    #[ghost]
    list: &'a mut List<u8>,
}

#[intrinsic]
#[owns(self.at)]
#[invariant(inside: self.list.nodes.contains(self.at))]
pub struct UnsupportedSharedLender<'a, T> {
    at: *mut Node<T>,
    marker: PhantomData<&'a T>,
    #[ghost]
    list: &'a List<T>,
}

/// Another list's node could change what it has lent.
#[intrinsic]
#[owns(self.list.nodes.filter(|n| n.rank <= self.at.rank))]
pub struct BadForeignBound<'a, T> {
    at: *mut Node<T>,
    marker: PhantomData<&'a mut T>,
    #[ghost]
    list: &'a mut List<T>,
}

pub struct Text<'a>(pub &'a str);

#[fwyb]
impl<T> List<T> {
    #[ensures(result.at == self.head)]
    pub fn iter_mut(&mut self) -> IterMut<'_, T> {
        IterMut { at: self.head, last: self.head, marker: PhantomData }
    }

    pub fn bad_from_shared(&self) -> IterMut<'_, T> {
        IterMut { at: self.head, last: self.head, marker: PhantomData }
    }

    pub fn bad_any_lifetime<'a>(&mut self) -> IterMut<'a, T> {
        IterMut { at: self.head, last: self.head, marker: PhantomData }
    }

    pub fn bad_two(&mut self) -> (IterMut<'_, T>, IterMut<'_, T>) {
        let at = self.head;
        (IterMut { at, last: at, marker: PhantomData }, IterMut { at, last: at, marker: PhantomData })
    }

    pub fn bad_beside_item(&mut self) -> (IterMut<'_, T>, Option<&T>) {
        (IterMut { at: self.head, last: self.head, marker: PhantomData }, self.front())
    }

    pub fn swap_first_two(&mut self) {
        let mut iter = self.iter_mut();
        if let (Some(one), Some(other)) = (iter.next(), iter.next()) {
            std::mem::swap(one, other);
        }
    }

    pub fn unsupported_rewinds(&mut self) -> (Option<&mut T>, Option<&mut T>) {
        let mut iter = self.iter_mut();
        let (start, first) = (iter.at, iter.next());
        iter.at = start;
        (first, iter.next())
    }

    pub fn bad_reads_lent_item(&mut self) -> (Option<&mut T>, Option<&T>) {
        let mut iter = self.iter_mut();
        let (start, first) = (iter.at, iter.next());
        (first, if start.is_null() { None } else { Some(unsafe { &(*start).item }) })
    }
}

#[fwyb]
pub fn zero_all(list: &mut List<i32>) {
    let mut iter = list.iter_mut();
    #[invariant(valid(iter))]
    while let Some(item) = iter.next() {
        *item = 0;
    }
}

#[fwyb]
#[ensures(list.head != nil ==> list.head.item == old(list.head.item))]
pub fn bad_zero_all_changes_nothing(list: &mut List<i32>) {
    let mut iter = list.iter_mut();
    #[invariant(valid(iter))]
    while let Some(item) = iter.next() {
        *item = 0;
    }
}

#[fwyb]
pub fn unsupported_items_with_lifetime<'a, 'b>(list: &'a mut List<Text<'b>>) -> IterMut<'a, Text<'b>> {
    IterMut { at: list.head, last: list.head, marker: PhantomData }
}

#[fwyb]
#[requires(node != nil)]
unsafe fn hits_of<T>(node: *mut Node<T>) -> u8 {
    unsafe { (*node).hits }
}

#[fwyb]
impl<'a, T> Iterator for IterMut<'a, T> {
    type Item = &'a mut T;

    fn next(&mut self) -> Option<&'a mut T> {
        let node = unsafe { self.at.as_mut() }?;
        self.last = self.at;
        self.at = node.next;
        Some(&mut node.item)
    }
}

#[fwyb]
impl<'a, T> IterMut<'a, T> {
    pub fn peek(&self) -> Option<&T> {
        Some(&unsafe { self.at.as_ref() }?.item)
    }

    pub fn second(&mut self) -> Option<&'a mut T> {
        self.next()?;
        self.next()
    }

    pub fn into_first(self) -> Option<&'a mut T> {
        Some(&mut unsafe { self.at.as_mut() }?.item)
    }

    pub fn bad_lends_twice(&mut self) -> Option<&'a mut T> {
        Some(&mut unsafe { self.at.as_mut() }?.item)
    }

    pub fn bad_long_peek(&self) -> Option<&'a T> {
        Some(&unsafe { self.at.as_ref() }?.item)
    }

    pub fn bad_outlives_lender<'b>(&mut self) -> Option<&'b mut T> {
        let node = unsafe { self.at.as_mut() }?;
        self.at = node.next;
        Some(&mut node.item)
    }

    pub fn bad_borrows_lent_node(&mut self) -> bool {
        unsafe { self.last.as_mut() }.is_some_and(|node| node.next.is_null()) //~ IDS13 "lent"
    }

    pub fn bad_last_item(self) -> Option<&'a mut T> {
        if self.last.is_null() { None } else { Some(unsafe { &mut (*self.last).item }) }
    }

    pub fn bad_rewinds(&mut self) {
        self.at = self.last;
    }

    #[fwyb(may_panic)]
    pub fn bad_rewinds_and_panics(&mut self) {
        self.at = self.last;
        panic!("rewound");
    }

    pub fn bad_gives_up_lent_nodes(&mut self) {
        self.at = std::ptr::null_mut();
        self.last = self.at;
        ghost! {
            if self.list.head == nil {
                self.list.nodes = set![];
            }
        }
    }

    pub fn unsupported_takes_back(&mut self) -> Option<&'a mut T> {
        let (start, item) = (self.at, self.next());
        self.at = start;
        item
    }

    pub fn unsupported_helper(&self) -> u8 {
        if self.last.is_null() { 0 } else { unsafe { hits_of(self.last) } }
    }

    pub fn unsupported_whole_node(&self) -> Option<&Node<T>> {
        unsafe { self.at.as_ref() }
    }

    pub fn bad_clone(&self) -> Self {
        IterMut { at: self.at, last: self.last, marker: PhantomData }
    }

    pub fn unsupported_restarts(self) -> Self {
        IterMut { at: self.last, last: self.last, marker: PhantomData }
    }

    pub fn unsupported_rewinds_by_value(mut self) -> Self {
        self.at = self.last;
        self
    }
}

#[fwyb]
impl<'a, T> Handle<'a, T> {
    pub fn get(&mut self) -> &mut T {
        unsafe { &mut (*self.at).item }
    }

    pub fn bad_get(&mut self) -> &'a mut T {
        unsafe { &mut (*self.at).item }
    }

    pub fn unsupported_duplicate(&mut self) -> Handle<'a, T> {
        Handle { at: self.at, marker: PhantomData }
    }
}

#[intrinsic]
#[invariant(inside: self.list.nodes.contains(self.at))]
pub struct UnsupportedShiftedParameters<'a, const N: usize, T, U> {
    at: NonNull<Node<T>>,
    marker: PhantomData<&'a mut U>,
    #[ghost]
    list: &'a mut List<T>,
}

#[intrinsic]
#[invariant(inside: self.list.nodes.contains(self.at))]
pub struct WithConstant<'a, const N: usize, T> {
    at: NonNull<Node<T>>,
    marker: PhantomData<&'a mut T>,
    #[ghost]
    list: &'a mut List<T>,
}
