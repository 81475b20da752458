//! `list` on raw pointers: operations on whole lists, and loops whose invariants speak of parts.

use std::ptr::null_mut;

use ids_runtime::prelude::*;

#[intrinsic]
pub struct Node {
    key: i32,
    next: *mut Node,
}

#[intrinsic]
#[owns(self.nodes)]
#[invariant(length: self.len == self.nodes.len())]
pub struct List {
    head: *mut Node,
    len: usize,
    #[ghost(= list(self.head, next))]
    nodes: Seq<Ptr<Node>>,
    #[ghost(= self.nodes.map(|n| n.key))]
    keys: Seq<Int>,
}

#[fwyb]
impl List {
    #[ensures(result.len == 0)]
    pub fn new() -> List {
        List { head: null_mut(), len: 0 }
    }

    #[ensures(self.keys == seq![key] + old(self.keys))]
    pub fn push(&mut self, key: i32) {
        self.head = Box::into_raw(Box::new(Node { key, next: self.head }));
        self.len += 1;
    }

    #[ensures(self.keys == old(self.keys).push(key))] //~ IDS03
    pub fn bad_push_at_the_wrong_end(&mut self, key: i32) {
        self.head = Box::into_raw(Box::new(Node { key, next: self.head }));
        self.len += 1;
    }

    pub fn bad_count_in_a_narrow_type(&self) -> u32 {
        let (mut at, mut count) = (self.head, 0);
        #[invariant(count + list(at, next).len() == self.len)]
        while !at.is_null() {
            count += 1; //~ IDS09
            at = unsafe { (*at).next };
        }
        count
    }

    #[ensures(result == self.len)]
    pub fn count(&self) -> usize {
        let (mut at, mut count) = (self.head, 0);
        #[invariant(count + list(at, next).len() == self.len)]
        #[decreases(list(at, next).len())]
        while !at.is_null() {
            count += 1;
            at = unsafe { (*at).next };
        }
        count
    }

    #[ensures(self.keys == old(self.keys).rev())]
    pub fn reverse(&mut self) {
        let (mut done, mut rest) = (null_mut::<Node>(), self.head);
        #[invariant(list(done, next).rev() + list(rest, next) == old(self.nodes))]
        #[decreases(list(rest, next).len())]
        while !rest.is_null() {
            let after = unsafe { (*rest).next };
            unsafe { (*rest).next = done };
            done = rest;
            rest = after;
        }
        self.head = done;
    }

    pub fn bad_reverse_into_a_cycle(&mut self) {
        let (mut done, mut rest) = (null_mut::<Node>(), self.head);
        #[invariant(list(done, next).rev() + list(rest, next) == old(self.nodes))] //~ IDS05 "`ends` of"
        while !rest.is_null() {
            let after = unsafe { (*rest).next };
            unsafe { (*rest).next = rest };
            done = rest;
            rest = after;
        }
        self.head = done;
    }

    #[ensures(self.keys == old(self.keys))] //~ IDS03
    pub fn bad_reverse_keeps_the_order(&mut self) {
        self.reverse();
    }

    #[ensures(self.keys == old(self.keys + other.keys) && other.len == 0)]
    pub fn append(&mut self, other: &mut List) {
        if self.head.is_null() {
            self.head = other.head;
        } else {
            let last = self.node(self.len - 1);
            unsafe { (*last).next = other.head };
        }
        self.len += other.len;
        other.head = null_mut();
        other.len = 0;
    }

    pub fn bad_append_and_share(&mut self, other: &mut List) { //~ IDS06 "may own the same node"
        if !self.head.is_null() {
            let last = self.node(self.len - 1);
            unsafe { (*last).next = other.head };
            self.len += other.len;
        }
    }

    #[requires(0 < at && at <= self.len)]
    #[ensures(self.keys == old(self.keys).take(at) && result.keys == old(self.keys).skip(at))]
    pub fn split_off(&mut self, at: usize) -> List {
        let last = self.node(at - 1);
        let rest = List { head: unsafe { (*last).next }, len: self.len - at };
        unsafe { (*last).next = null_mut() };
        self.len = at;
        rest
    }

    #[requires(0 < at && at <= self.len)]
    pub fn bad_split_without_a_cut(&mut self, at: usize) -> List { //~ IDS06
        let last = self.node(at - 1);
        let rest = List { head: unsafe { (*last).next }, len: self.len - at };
        self.len = at;
        rest
    }

    #[requires(index < self.len)]
    #[ensures(result == self.nodes[index])]
    fn node(&self, index: usize) -> *mut Node {
        let mut at = self.head;
        #[invariant(at == self.nodes[step])]
        for step in 0..index {
            at = unsafe { (*at).next };
        }
        at
    }

    /// The invariant cuts the list into two segments.
    #[ensures(result == self.keys.contains(key))]
    pub fn contains(&self, key: i32) -> bool {
        let mut at = self.head;
        #[invariant(list(self.head, next, until = at) + list(at, next) == self.nodes)]
        #[invariant(list(self.head, next, until = at).all(|n| n.key != key))]
        while !at.is_null() {
            if unsafe { (*at).key } == key {
                return true;
            }
            at = unsafe { (*at).next };
        }
        false
    }

    pub fn bad_free_a_member(&mut self) { //~ IDS06 "`live` of"
        if self.len > 1 {
            drop(unsafe { Box::from_raw((*self.head).next) });
        }
    }

    #[ensures(self.keys == old(self.keys).skip(1))]
    pub fn pop(&mut self) {
        if !self.head.is_null() {
            let first = unsafe { Box::from_raw(self.head) };
            self.head = first.next;
            self.len -= 1;
        }
    }
}

/// A call leaves alone the lists that it does not get.
#[fwyb]
#[ensures(one.keys == seq![2, 1] + old(one.keys) && other.keys == seq![3] + old(other.keys))]
pub fn two_lists(one: &mut List, other: &mut List) {
    one.push(1);
    other.push(3);
    one.push(2);
}

#[fwyb]
#[ensures(other.keys == old(other.keys))] //~ IDS03
pub fn bad_two_lists(one: &mut List, other: &mut List) {
    one.push(1);
    other.push(3);
}

/// A callee that allocates leaves alone a list that it only reads.
#[fwyb]
#[ensures(other.keys == old(other.keys))]
pub fn reads_one_and_grows_another(one: &mut List, other: &List) {
    push_the_length(one, other);
}

#[fwyb]
fn push_the_length(one: &mut List, other: &List) {
    one.push(if other.head.is_null() { 0 } else { 1 });
}

/// Without an owner, the contract names the list.
#[fwyb]
#[requires(list(first, next).len() >= 2)]
#[modifies(list(first, next))]
#[ensures(list(result, next) == old(seq![first.next, first] + list(first, next).skip(2)))]
pub unsafe fn swap_the_first_two(first: *mut Node) -> *mut Node {
    unsafe {
        let second = (*first).next;
        (*first).next = (*second).next;
        (*second).next = first;
        second
    }
}

/// A live node need not start a list, so nothing is known of one here, not even that it is none.
#[fwyb]
#[ensures(list(first, next).len() >= 0)] //~ IDS03 "`ends` of"
pub unsafe fn bad_any_node_starts_a_list(first: *mut Node) {
    let _ = first;
}

#[fwyb]
#[requires(list(first, next).len() >= 1)]
#[ensures(!(list(first, next).len() >= 1))] //~ IDS03
pub unsafe fn bad_denies_a_list(first: *mut Node) {
    let _ = first;
}

#[intrinsic]
#[owns(self.nodes)]
pub struct Sorted {
    head: *mut Node,
    #[ghost(= list(self.head, next, by = key))]
    nodes: Seq<Ptr<Node>>,
}

#[fwyb]
impl Sorted {
    #[ensures(self.nodes.any(|n| n.key == key) && old(self.nodes).all(|n| self.nodes.contains(n)))]
    pub fn insert(&mut self, key: i32) {
        let (mut before, mut at) = (null_mut::<Node>(), self.head);
        #[invariant(before == nil ==> at == self.head)]
        #[invariant(before != nil ==> self.nodes.contains(before) && before.key < key && before.next == at)]
        while !at.is_null() && unsafe { (*at).key } < key {
            before = at;
            at = unsafe { (*at).next };
        }
        if at.is_null() || unsafe { (*at).key } != key {
            let node = Box::into_raw(Box::new(Node { key, next: at }));
            if before.is_null() {
                self.head = node;
            } else {
                unsafe { (*before).next = node };
            }
        }
    }

    pub fn bad_insert_twice(&mut self, key: i32) { //~ IDS06 "`order` of"
        if self.head.is_null() || unsafe { (*self.head).key } >= key {
            self.head = Box::into_raw(Box::new(Node { key, next: self.head }));
        }
    }

    /// The order holds between any two nodes, not only between neighbours.
    #[ensures(result ==> self.nodes.all(|n| n.key > key))]
    pub fn all_are_above(&self, key: i32) -> bool {
        self.head.is_null() || unsafe { (*self.head).key } > key
    }

    #[ensures(result ==> self.nodes.all(|n| n.key < key))] //~ IDS03
    pub fn bad_all_are_below(&self, key: i32) -> bool {
        self.head.is_null() || unsafe { (*self.head).key } < key
    }
}

/// Another owner's code could relink the nodes that this one leaves out.
#[intrinsic]
#[owns(set![self.head])]
#[invariant(short: list(self.head, next).len() <= 5)]
pub struct BadOwnsOnlyItsHead { //~ IDS17
    head: *mut Node,
}
