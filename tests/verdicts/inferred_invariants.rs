//! Loops whose bookkeeping invariants are inferred, and wrong twins that no guess excuses.

use std::ptr::null_mut;

use ids_runtime::prelude::*;

#[intrinsic]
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
#[invariant(first: self.top.prev == nil && live(self.top.nodes))]
#[invariant(deep: self.top.nodes.all(|n| 0 < n.len && n.len <= self.len))]
#[invariant(closed: self.top.nodes.all(|n| n.next == nil || self.top.nodes.contains(n.next)))]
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

    #[ensures(self.len == old(self.len))] //~ IDS07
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
        while !at.is_null() && !unsafe { (*at).next }.is_null() { //~ IDS01 "would rule this out"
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
#[ensures(result == values.len())]
pub fn counts_its_rounds(values: &[u8]) -> usize {
    let mut count = 0;
    for _ in values {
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
