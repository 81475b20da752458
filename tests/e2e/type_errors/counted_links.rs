//! A list with `Rc<RefCell<_>>` links.

use ids_runtime::prelude::*;
use std::cell::RefCell;
use std::rc::{Rc, Weak};

#[intrinsic]
#[lc(forward: self.next != nil ==> self.next.prev == self)]
struct Node {
    value: i32,
    next: Option<Rc<RefCell<Node>>>,
    prev: Option<Weak<RefCell<Node>>>,
}

#[intrinsic]
#[invariant(empty: self.head.is_none() == self.tail.is_none())]
pub struct List {
    head: Option<Rc<RefCell<Node>>>,
    tail: Option<Rc<RefCell<Node>>>,
}

#[fwyb]
impl List {
    pub fn new() -> Self {
        List { head: None, tail: None }
    }
    pub fn push_back(&mut self, value: i32) {
        let node = Rc::new(RefCell::new(Node { value, next: None, prev: None }));
        match self.tail.take() {
            Some(old) => {
                node.borrow_mut().prev = Some(Rc::downgrade(&old));
                old.borrow_mut().next = Some(node.clone());
            }
            None => self.head = Some(node.clone()),
        }
        self.tail = Some(node);
    }
    pub fn pop_front(&mut self) -> Option<i32> {
        let old = self.head.take()?;
        match old.borrow_mut().next.take() {
            Some(next) => {
                next.borrow_mut().prev = None;
                self.head = Some(next);
            }
            None => self.tail = None,
        }
        let value = old.borrow().value;
        Some(value)
    }
}
