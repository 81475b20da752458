//! Loops over the iterators of a linked structure.

use std::marker::PhantomData;
use std::ptr::NonNull;

use ids_runtime::prelude::*;

#[intrinsic]
#[lc(ranked: self.next != nil ==> self.next.rank < self.rank)]
pub struct Node {
    next: Option<NonNull<Node>>,
    #[payload]
    value: u8,
    #[ghost]
    rank: Int,
}

#[intrinsic]
#[owns(self.nodes)]
#[invariant(head: self.head == nil || self.nodes.contains(self.head))]
#[invariant(closed: self.nodes.all(|n| n.next == nil || self.nodes.contains(n.next)))]
pub struct List {
    head: Option<NonNull<Node>>,
    #[ghost]
    nodes: Set<Ptr<Node>>,
}

#[intrinsic]
#[invariant(inside: self.at == nil || self.list.nodes.contains(self.at))]
pub struct Iter<'a> {
    at: Option<NonNull<Node>>,
    marker: PhantomData<&'a u8>,
    #[ghost]
    list: &'a List,
}

#[intrinsic]
#[owns(self.list.nodes.filter(|n| self.at != nil && n.rank <= self.at.rank))]
#[invariant(inside: self.at == nil || self.list.nodes.contains(self.at))]
pub struct IterMut<'a> {
    at: Option<NonNull<Node>>,
    marker: PhantomData<&'a mut u8>,
    #[ghost]
    list: &'a mut List,
}

#[fwyb]
impl List {
    #[ensures(result.at == self.head)]
    pub fn iter(&self) -> Iter<'_> {
        Iter { at: self.head, marker: PhantomData }
    }

    #[ensures(result.at == self.head)]
    pub fn iter_mut(&mut self) -> IterMut<'_> {
        IterMut { at: self.head, marker: PhantomData }
    }

    pub fn push(&mut self, value: u8) {
        let node = NonNull::from(Box::leak(Box::new(Node { next: self.head, value })));
        ghost! {
            node.rank = self.head.rank + 1;
            self.nodes |= set![node];
        }
        self.head = Some(node);
    }
}

#[fwyb]
impl<'a> IntoIterator for &'a List {
    type Item = &'a u8;
    type IntoIter = Iter<'a>;

    #[ensures(result.at == self.head)]
    fn into_iter(self) -> Iter<'a> {
        Iter { at: self.head, marker: PhantomData }
    }
}

#[fwyb]
impl<'a> Iterator for Iter<'a> {
    type Item = &'a u8;

    #[ensures(result == old(if self.at == nil { None } else { Some(self.at.value) }))]
    fn next(&mut self) -> Option<&'a u8> {
        let node = unsafe { self.at?.as_ref() };
        self.at = node.next;
        Some(&node.value)
    }
}

#[fwyb]
impl<'a> Iterator for IterMut<'a> {
    type Item = &'a mut u8;

    fn next(&mut self) -> Option<&'a mut u8> {
        let node = unsafe { self.at?.as_mut() };
        self.at = node.next;
        Some(&mut node.value)
    }
}

#[fwyb]
#[ensures(result ==> list.nodes.any(|n| n.value == wanted))]
pub fn contains(list: &List, wanted: u8) -> bool {
    for value in list {
        if *value == wanted {
            return true;
        }
    }
    false
}

#[fwyb]
#[ensures(result ==> list.nodes.any(|n| n.value == wanted))]
pub fn any(list: &List, wanted: u8) -> bool {
    list.iter().any(|value| *value == wanted)
}

#[fwyb]
#[ensures(result ==> list.head.value == wanted)]
pub fn bad_any(list: &List, wanted: u8) -> bool {
    list.iter().any(|value| *value == wanted)
}

#[fwyb]
pub fn copies(list: &List) -> Vec<u8> {
    list.iter().copied().collect()
}

#[fwyb]
pub fn extends(list: &mut List, values: impl IntoIterator<Item = u8>) {
    #[invariant(valid(list) && fresh(list.nodes - old(list.nodes)))]
    for value in values {
        list.push(value);
    }
}

#[fwyb]
pub fn resets(list: &mut List) {
    for value in list.iter_mut() {
        *value = 0;
    }
}

#[fwyb]
#[ensures(list.nodes.all(|n| n.value == old(n.value)))]
pub fn bad_resets(list: &mut List) {
    for value in list.iter_mut() {
        *value = 0;
    }
}

#[fwyb]
#[ensures(list.nodes.all(|n| n.value == old(n.value)))]
pub fn bad_resets_with_a_consumer(list: &mut List) {
    list.iter_mut().for_each(|value| *value = 0);
}

#[fwyb]
pub fn never_frees_the_next_node(list: &List) {
    for _ in list.iter() {
        if let Some(head) = list.head {
            drop(unsafe { Box::from_raw(head.as_ptr()) });
        }
    }
}

#[fwyb]
pub fn never_writes_under_an_item(list: &mut List) -> u8 {
    let head = list.head;
    for value in list.iter_mut() {
        if let Some(head) = head {
            unsafe { (*head.as_ptr()).value = 1 };
        }
        *value = 2;
    }
    0
}

#[fwyb]
pub fn never_collects_items_to_write(list: &mut List) -> Vec<&mut u8> {
    list.iter_mut().collect()
}

#[fwyb]
pub fn never_collects_references_for_ever(list: &List) -> Vec<&'static u8> {
    let head = list.head;
    (0..1)
        .map(|_| match head {
            Some(node) => unsafe { &(*node.as_ptr()).value },
            None => &0,
        })
        .collect()
}

#[fwyb]
pub fn never_finds_a_reference_for_ever(list: &List) -> Option<&'static u8> {
    let head = list.head?;
    (0..1).map(|_| unsafe { &(*head.as_ptr()).value }).find(|_| true)
}
