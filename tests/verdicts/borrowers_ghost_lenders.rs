//! Borrowers that hold only pointers, and name their lender in a ghost field.

use std::marker::PhantomData;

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
#[invariant(inside: self.at == nil || self.list.nodes.contains(self.at))]
pub struct Iter<'a, T> {
    at: *mut Node<T>,
    marker: PhantomData<&'a T>,
    #[ghost]
    list: &'a List<T>,
}

#[intrinsic]
pub struct Items<'a, T> {
    inner: Iter<'a, T>,
}

#[intrinsic]
#[derive(Clone)]
#[invariant(inside: self.at == nil || self.list.nodes.contains(self.at))]
pub struct Cloned<'a> {
    at: *mut Node<u8>,
    marker: PhantomData<&'a u8>,
    #[ghost]
    list: &'a List<u8>,
}

/// It would coerce to `UnsupportedContravariant<'static>`.
#[intrinsic]
#[invariant(inside: self.list.nodes.contains(self.at))]
pub struct UnsupportedContravariant<'a, T> {
    at: *mut Node<T>,
    marker: PhantomData<fn(&'a T)>,
    #[ghost]
    list: &'a List<T>,
}

#[intrinsic]
#[invariant(inside: self.list.nodes.contains(self.at))]
pub struct UnsupportedOtherLifetime<'a, 'b, T> {
    at: *mut Node<T>,
    marker: PhantomData<&'a T>,
    other: PhantomData<fn(&'b T)>,
    #[ghost]
    list: &'b List<T>,
}

#[intrinsic]
#[invariant(inside: self.list.nodes.contains(self.at))]
pub struct UnsupportedNoLifetime<T> {
    at: *mut Node<T>,
    #[ghost]
    list: &'static List<T>,
}

#[intrinsic]
#[invariant(inside: self.one.nodes.contains(self.at))]
pub struct UnsupportedTwoLenders<'a, T> {
    at: *mut Node<T>,
    marker: PhantomData<&'a T>,
    #[ghost]
    one: &'a List<T>,
    #[ghost]
    other: &'a List<T>,
}

#[intrinsic]
#[derive(PartialEq)]
#[invariant(inside: self.list.nodes.contains(self.at))]
pub struct UnsupportedCompared<'a> {
    at: *mut Node<u8>,
    marker: PhantomData<&'a u8>,
    #[ghost]
    list: &'a List<u8>,
}

#[fwyb]
impl<T> List<T> {
    #[ensures(result.at == self.head)]
    pub fn iter(&self) -> Iter<'_, T> {
        Iter { at: self.head, marker: PhantomData }
    }

    pub fn items(&self) -> Items<'_, T> {
        Items { inner: self.iter() }
    }

    pub fn two(&self) -> (Iter<'_, T>, Iter<'_, T>) {
        (self.iter(), Iter { at: self.head, marker: PhantomData })
    }

    pub fn bad_any_lifetime<'a>(&self) -> Iter<'a, T> {
        Iter { at: self.head, marker: PhantomData }
    }

    pub fn bad_static(&self) -> Option<Items<'static, T>> {
        Some(Items { inner: Iter { at: self.head, marker: PhantomData } })
    }

    pub unsafe fn bad_unsafe_any_lifetime<'a>(&self) -> Iter<'a, T> {
        Iter { at: self.head, marker: PhantomData }
    }

    pub fn bad_lifetime_of_other<'a>(&self, _other: &'a u8) -> Iter<'a, T> {
        Iter { at: self.head, marker: PhantomData }
    }

    #[fwyb(inline)]
    fn unchecked<'a>(&self) -> Iter<'a, T> {
        Iter { at: self.head, marker: PhantomData }
    }

    pub fn bad_inlined_literal<'a>(&self) -> Iter<'a, T> {
        self.unchecked()
    }

    pub fn unsupported_item_of_unchecked_lifetime<'a>(&self) -> Option<&'a T> {
        let mut iter: Iter<'a, T> = Iter { at: self.head, marker: PhantomData };
        iter.next()
    }

    pub fn bad_beside_mutable_item(&mut self) -> (Iter<'_, T>, Option<&mut T>) {
        (Iter { at: self.head, marker: PhantomData }, self.front_mut())
    }

    pub fn bad_beside_its_lender(&mut self) -> (Iter<'_, T>, &mut List<T>) {
        (Iter { at: self.head, marker: PhantomData }, self)
    }

    pub fn bad_stale_position(&mut self) -> Iter<'_, T> {
        let iter = Iter { at: self.head, marker: PhantomData };
        self.forget_all();
        iter
    }

    pub fn unsupported_lender_by_value<'a>(self) -> Iter<'a, T> {
        Iter { at: self.head, marker: PhantomData }
    }

    pub fn unsupported_two_candidates<'a>(&'a self, other: &List<T>) -> Iter<'a, T> {
        Iter { at: other.head, marker: PhantomData }
    }

    pub fn unsupported_out_parameter<'a>(&self, iter: &mut Iter<'a, T>) {
        *iter = Iter { at: self.head, marker: PhantomData };
    }

    #[ensures(self.head != nil && self.head.next != nil ==> result == Some(self.head.next.item))]
    pub fn second(&self) -> Option<&T> {
        let mut iter = self.iter();
        iter.next();
        iter.next()
    }

    #[ensures(self.head != nil ==> result == Some(self.head.item))]
    pub fn bad_second(&self) -> Option<&T> {
        let mut iter = self.iter();
        iter.next();
        iter.next()
    }

    pub fn has_hit(&self) -> bool {
        let mut iter = self.iter();
        #[invariant(valid(iter))]
        while iter.next().is_some() {
            if !iter.at.is_null() && unsafe { (*iter.at).hits } > 0 {
                return true;
            }
        }
        false
    }
}

#[fwyb]
impl<'a, T> Iterator for Iter<'a, T> {
    type Item = &'a T;

    #[ensures(old(self.at) == nil ==> result.is_none() && self.at == nil)]
    #[ensures(old(self.at) != nil ==> result == Some(old(self.at.item)) && self.at == old(self.at.next))]
    fn next(&mut self) -> Option<&'a T> {
        let node = unsafe { self.at.as_ref() }?;
        self.at = node.next;
        Some(&node.item)
    }
}

#[fwyb]
impl<'a, T> Iterator for Items<'a, T> {
    type Item = &'a T;

    fn next(&mut self) -> Option<&'a T> {
        self.inner.next()
    }
}

#[fwyb]
impl<T> Clone for Iter<'_, T> {
    fn clone(&self) -> Self {
        Iter { at: self.at, marker: PhantomData }
    }
}

#[fwyb]
impl<'a, T> Iter<'a, T> {
    pub fn bad_item_outlives_lender<'b>(&mut self) -> Option<&'b T> {
        Some(&unsafe { self.at.as_ref() }?.item)
    }

    pub fn bad_item_for_other_list<'b>(&self, _other: &'b List<T>) -> Option<&'b T> {
        Some(&unsafe { self.at.as_ref() }?.item)
    }

    pub fn bad_mutable_item(&mut self) -> Option<&mut T> {
        if self.at.is_null() { None } else { Some(unsafe { &mut (*self.at).item }) }
    }

    pub fn bad_longer_clone<'b>(&self) -> Iter<'b, T> {
        Iter { at: self.at, marker: PhantomData }
    }

    pub fn bad_takes_other_position(&mut self, other: &Iter<'_, T>) {
        self.at = other.at;
    }

    pub fn bad_no_end(&mut self) {
        self.at = unsafe { (*self.at).next };
    }

    pub fn unsupported_no_lender(at: *mut Node<T>) -> Self {
        Iter { at, marker: PhantomData }
    }
}

pub trait Keep<'a, V> {
    fn keep(&mut self, value: &'a mut V);
}

pub struct Keeper<'a>(pub Option<&'a mut dyn std::any::Any>);

impl<'a, V: 'static> Keep<'a, V> for Keeper<'a> {
    fn keep(&mut self, value: &'a mut V) {
        self.0 = Some(value);
    }
}

#[fwyb]
fn store<'a, V, K: Keep<'a, V>>(value: &'a mut V, keeper: &mut K) {
    keeper.keep(value);
}

#[fwyb]
pub fn never_lender_is_kept<'a>(list: &'a mut List<u8>, keeper: &mut Keeper<'a>) -> Iter<'a, u8> {
    store(list, keeper);
    Iter { at: std::ptr::null_mut(), marker: PhantomData }
}

/// A macro hides the imported `PhantomData` behind one that makes `'a` contravariant.
pub mod hidden {
    #[allow(unused_imports)]
    use std::marker::*;

    use ids_runtime::prelude::*;

    use super::{List, Node};

    macro_rules! declare {
        ($name:ident) => {
            type $name<X> = std::marker::PhantomData<fn(X)>;
        };
    }
    declare!(PhantomData);

    #[intrinsic]
    #[invariant(inside: self.list.nodes.contains(self.at))]
    pub struct UnsupportedLookalike<'a, T> {
        at: *mut Node<T>,
        marker: PhantomData<&'a T>,
        #[ghost]
        list: &'a List<T>,
    }
}

#[intrinsic]
#[invariant(any: self.count < 3)]
pub struct UnsupportedOwnLender<'a> {
    count: u8,
    marker: PhantomData<&'a u8>,
    #[ghost]
    lender: &'a UnsupportedOwnLender<'a>,
}

#[intrinsic]
#[invariant(any: self.0 < 3)]
pub struct UnsupportedUnnamed<'a>(u8, PhantomData<&'a u8>, #[ghost] &'a List<u8>);

ghost! {
    #[ensures(iter.at == nil || live(iter.at))]
    fn is_alive(iter: &Iter<'_, u8>) {}
}

#[fwyb]
pub fn calls_a_lemma(iter: &mut Iter<'_, u8>) {
    ghost! { is_alive(iter); }
}

#[fwyb]
pub fn never_ghost_write_to_shared_lender(iter: &mut Iter<'_, u8>) {
    ghost! { iter.list.nodes = set![]; }
}
