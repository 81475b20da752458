//! `poke` wraps a lent node in a temporary list, which overwrites its item. `demo` reads freed memory.
#![allow(unused, private_interfaces)]
use ids_runtime::prelude::*;
use std::marker::PhantomData;
use std::ptr::null_mut;
#[intrinsic]
#[lc(end: self.next == nil)]
pub struct Node<T> {
    #[payload]
    item: T,
    #[payload]
    hits: u8,
    next: *mut Node<T>,
}
#[intrinsic]
#[owns(set![self.head])]
#[invariant(lv: live(self.head))]
pub struct List<T> {
    head: *mut Node<T>,
    version: u8,
    #[payload]
    label: u8,
}
#[fwyb]
impl<T> List<T> {
    #[ensures(result.head != nil && result.version == 0 && result.label == 0 && result.head.hits == 0)]
    pub fn one(item: T) -> Self {
        List {
            head: Box::into_raw(Box::new(Node { item, hits: 0, next: null_mut() })),
            version: 0,
            label: 0,
        }
    }
    #[ensures(self.head == nil)]
    pub fn clear(&mut self) {
        if !self.head.is_null() {
            let p = self.head;
            self.head = null_mut();
            drop(unsafe { Box::from_raw(p) });
        }
    }
    pub fn set(&mut self, v: T) {
        if !self.head.is_null() {
            unsafe {
                (*self.head).item = v;
            }
        }
    }
    pub fn front(&self) -> Option<&T> {
        if self.head.is_null() { None } else { Some(unsafe { &(*self.head).item }) }
    }
    pub fn front_mut(&mut self) -> Option<&mut T> {
        if self.head.is_null() { None } else { Some(unsafe { &mut (*self.head).item }) }
    }
}
#[intrinsic]
#[owns(set![self.at])]
#[invariant(behind: self.last == self.list.head)]
#[invariant(inside: self.at == nil || self.at == self.list.head)]
pub struct IterMut<'a, T> {
    at: *mut Node<T>,
    last: *mut Node<T>,
    marker: PhantomData<&'a mut T>,
    #[ghost]
    list: &'a mut List<T>,
}
#[fwyb]
impl<T> List<T> {
    #[ensures(result.at == self.head)]
    pub fn iter_mut(&mut self) -> IterMut<'_, T> {
        IterMut { at: self.head, last: self.head, marker: PhantomData }
    }
}
#[fwyb]
impl<'a, T> IterMut<'a, T> {
    pub fn get(&self) -> Option<&T> {
        if self.at.is_null() { None } else { Some(unsafe { &(*self.at).item }) }
    }
    pub fn noop(&self) {}
    pub fn next(&mut self) -> Option<&'a mut T> {
        let p = self.at;
        if p.is_null() {
            return None;
        }
        self.at = null_mut();
        Some(unsafe { &mut (*p).item })
    }
}
#[fwyb]
impl<'a, T> IterMut<'a, T> {
    pub fn poke(&mut self, v: T) {
        let mut twin = List { head: self.last, version: 0, label: 0 };
        twin.set(v);
        std::mem::forget(twin);
    }
}
pub fn demo() {
    let mut l = List::one(Box::new(1u8));
    let mut it = l.iter_mut();
    let r: &u8 = &**it.next().unwrap();
    it.poke(Box::new(3));
    println!("{}", *r);
}
