//! Loops whose bookkeeping invariants are inferred, and wrong twins that no guess excuses.

use std::ptr::null_mut;

use ids_runtime::prelude::*;

#[intrinsic]
#[lc(acyclic: self.len > 0 && !self.next.nodes.contains(self))]
struct Node<T> {
    #[payload]
    value: T,
    next: *mut Node<T>,
    #[ghost(inverse(next))]
    prev: Ptr<Node<T>>,
    #[ghost(= self.next.len + 1)]
    len: Int,
    #[ghost(= self.next.nodes | set![self])]
    nodes: Set<Ptr<Node<T>>>,
}

#[intrinsic]
#[owns(self.top.nodes)]
#[invariant(first: self.top.prev == nil)]
pub struct Stack<T> {
    top: *mut Node<T>,
    #[ghost(= self.top.len)]
    len: Int,
}

#[fwyb]
impl<T> Stack<T> {
    #[ensures(result.len == 0)]
    pub fn new() -> Self {
        Stack { top: null_mut() }
    }

    #[ensures(self.len == old(self.len) + 1)]
    #[ensures(old(self.top.nodes).is_subset(self.top.nodes))]
    pub fn push(&mut self, value: T) {
        self.top = Box::into_raw(Box::new(Node { value, next: self.top }));
        fix!(self.top);
    }

    #[ensures(result.is_some() == (old(self.len) > 0) && self.len == max(old(self.len) - 1, 0))]
    #[ensures(self.top.nodes == old(self.top.nodes - set![self.top]) && freed(old(self.top)))]
    pub fn pop(&mut self) -> Option<T> {
        if self.top.is_null() {
            return None;
        }
        let Node { value, next } = *unsafe { Box::from_raw(self.top) };
        self.top = next;
        Some(value)
    }

    #[ensures(self.len == 0 && freed(old(self.top.nodes)))]
    pub fn clear(&mut self) {
        while self.pop().is_some() {}
    }

    #[ensures(self.len >= old(self.len))]
    pub fn extend(&mut self, values: impl IntoIterator<Item = T>) {
        for value in values {
            self.push(value);
        }
    }

    #[ensures(self.len == old(self.len))] //~ IDS03
    pub fn bad_extend_keeps_length(&mut self, values: impl IntoIterator<Item = T>) {
        for value in values {
            self.push(value);
        }
    }

    pub fn extend_by_consumer(&mut self, values: Vec<T>) {
        values.into_iter().for_each(|value| self.push(value));
    }

    #[ensures(self.len == old(self.len + other.len) && other.len == 0)]
    pub fn take_all(&mut self, other: &mut Self) {
        while let Some(value) = other.pop() {
            self.push(value);
        }
    }

    #[ensures(self.len == old(self.len + other.len))]
    pub fn bad_take_all(&mut self, other: &mut Self) {
        while let Some(value) = other.pop() {
            other.pop();
            self.push(value);
        }
    }

    pub fn last(&self) -> Option<&T> {
        let mut at = self.top;
        while !unsafe { at.as_ref() }?.next.is_null() {
            at = unsafe { (*at).next };
        }
        Some(unsafe { &(*at).value })
    }

    /// The second round reads a node that the first has freed.
    pub fn bad_pops_under_cursor(&mut self) {
        let at = self.top;
        while !at.is_null() && !unsafe { (*at).next }.is_null() { //~ IDS08 "would rule this out"
            self.pop();
        }
    }

    /// A round leaves `top` dangling.
    pub fn bad_frees_top(&mut self, rounds: u8) {
        for _ in 0..rounds {
            if self.pop().is_some() && !self.top.is_null() {
                drop(unsafe { Box::from_raw(self.top) });
            }
        }
    }
}

#[fwyb]
impl<T: Clone> Stack<T> {
    pub fn reversed(&self) -> Self {
        let (mut copy, mut at) = (Stack::new(), self.top);
        while let Some(node) = unsafe { at.as_ref() } {
            copy.push(node.value.clone());
            at = node.next;
        }
        copy
    }
}

#[fwyb]
impl<T> Drop for Stack<T> {
    fn drop(&mut self) {
        while self.pop().is_some() {}
    }
}

#[fwyb]
#[ensures(result.len >= rows)]
pub fn nested(rows: u8, columns: u8) -> Stack<u8> {
    let mut stack = Stack::new();
    #[invariant(stack.len >= row)]
    for row in 0..rows {
        stack.push(row);
        for column in 0..columns {
            stack.push(column);
        }
    }
    stack
}

#[fwyb]
#[ensures(result.len >= rows)]
pub fn bad_nested(rows: u8, columns: u8) -> Stack<u8> {
    let mut stack = Stack::new();
    #[invariant(stack.len >= row)]
    for row in 0..rows {
        stack.push(row);
        for _ in 0..columns {
            stack.pop();
        }
    }
    stack
}

#[fwyb]
#[ensures(idle.len == old(idle.len) && idle.top.nodes == old(idle.top.nodes))]
pub fn leaves_the_other_alone(busy: &mut Stack<u8>, idle: &mut Stack<u8>) {
    while busy.pop().is_some() {}
}

#[fwyb]
#[ensures(result == max(end - start, 0))]
pub fn counts_its_rounds(start: u8, end: u8) -> u8 {
    let mut count = 0;
    for _step in start..end {
        count += 1;
    }
    count
}

/// The guesses hold in the first round, and in no later one.
#[fwyb]
#[ensures(result == 0)]
pub fn bad_changes_late(rounds: u8) -> u8 {
    let (mut a, mut b, mut c) = (0, 0, 0);
    for _ in 0..rounds {
        a = b;
        b = c;
        c = 1;
    }
    a
}

#[intrinsic]
struct Link {
    key: u8,
    next: *mut Link,
}

#[intrinsic]
#[owns(self.nodes)]
pub struct List {
    head: *mut Link,
    #[ghost(= list(self.head, next))]
    nodes: Set<Ptr<Link>>,
}

#[fwyb]
impl List {
    #[ensures(result.nodes.is_empty())]
    pub fn new() -> List {
        List { head: null_mut() }
    }

    #[ensures(self.nodes == old(self.nodes) | set![self.head])]
    pub fn push(&mut self, key: u8) {
        self.head = Box::into_raw(Box::new(Link { key, next: self.head }));
    }

    #[ensures(result.is_none() == old(self.nodes.is_empty()))]
    #[ensures(self.nodes == old(self.nodes - set![self.head]) && freed(old(self.head)))]
    pub fn pop(&mut self) -> Option<u8> {
        if self.head.is_null() {
            return None;
        }
        let Link { key, next } = *unsafe { Box::from_raw(self.head) };
        self.head = next;
        Some(key)
    }

    #[ensures(freed(old(self.nodes)))]
    pub fn clear(&mut self) {
        while self.pop().is_some() {}
    }

    pub fn reversed(&self) -> List {
        let (mut copy, mut at) = (List::new(), self.head);
        while let Some(node) = unsafe { at.as_ref() } {
            copy.push(node.key);
            at = node.next;
        }
        copy
    }

    pub fn take_all(&mut self, other: &mut Self) {
        while let Some(key) = other.pop() {
            self.push(key);
        }
    }

    pub fn zero_all(&mut self) {
        let mut at = self.head;
        while let Some(node) = unsafe { at.as_mut() } {
            node.key = 0;
            at = node.next;
        }
    }

    /// A round ties the list into a loop.
    pub fn bad_ties_a_knot(&mut self, rounds: u8) {
        for _ in 0..rounds {
            if let Some(first) = unsafe { self.head.as_mut() } {
                first.next = self.head;
            }
        }
    }
}
