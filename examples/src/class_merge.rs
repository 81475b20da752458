//! A case study: merging sorted lists that are kept apart by their class.
//!
//! Every node has one of three ghost classes, the same as the next node's. So [`merge`] need not
//! ask that its arguments be disjoint, as `sorted_list::merge` does: their classes say so. What is
//! left of one list when the other runs out changes class in a ghost loop, at no cost at run time.

use ids_runtime::prelude::*;
use std::marker::PhantomData;
use std::ptr;

#[intrinsic]
#[allow(dead_code, reason = "only ghost code names the classes")]
enum Class {
    Left,
    Right,
    Merged,
}

#[intrinsic]
#[lc(acyclic: !self.next.nodes.contains(self))]
#[lc(sorted: self.next != nil ==> self.key <= self.next.key)]
#[lc(closed: is_of(self.next, self.class))]
struct Node {
    key: i64,
    next: *mut Node,
    #[ghost(inverse(next))]
    prev: Ptr<Node>,
    #[ghost]
    class: Class,
    #[ghost(= set![self.key] | self.next.keys)]
    keys: Set<i64>,
    #[ghost(= set![self] | self.next.nodes)]
    nodes: Set<Ptr<Node>>,
}

spec! {
    fn is_of(x: Ptr<Node>, class: Class) -> bool { x == nil || x.class == class }
}

/// Two sorted inputs, and the output of their last merge.
#[intrinsic]
#[owns(self.left.nodes | self.right.nodes | self.merged.nodes)]
#[invariant(left: self.left.prev == nil && is_of(self.left, Class::Left))]
#[invariant(right: self.right.prev == nil && is_of(self.right, Class::Right))]
#[invariant(merged: self.merged.prev == nil && is_of(self.merged, Class::Merged))]
pub struct Merger {
    left: *mut Node,
    right: *mut Node,
    merged: *mut Node,
}

#[fwyb]
impl Merger {
    /// Three empty lists.
    #[ensures(result.left == nil && result.right == nil && result.merged == nil)]
    pub fn new() -> Self {
        Merger { left: ptr::null_mut(), right: ptr::null_mut(), merged: ptr::null_mut() }
    }

    /// Puts `key` in front of the left input, unless that spoils its order. Returns whether it did.
    #[ensures(result == old(self.left == nil || key <= self.left.key))]
    #[ensures(self.left.keys == old(self.left.keys) | if result { set![key] } else { set![] })]
    #[ensures(self.right.keys == old(self.right.keys) && self.merged.keys == old(self.merged.keys))]
    #[ensures(result ==> self.left.key == key && self.left.next == old(self.left))]
    #[ensures(!result ==> unchanged(self))]
    pub fn try_push_left(&mut self, key: i64) -> bool {
        if !self.left.is_null() && key > unsafe { (*self.left).key } {
            return false;
        }
        self.left = Box::into_raw(Box::new(Node { key, next: self.left }));
        ghost! { self.left.class = Class::Left; }
        true
    }

    /// The same for the right input.
    #[ensures(result == old(self.right == nil || key <= self.right.key))]
    #[ensures(self.right.keys == old(self.right.keys) | if result { set![key] } else { set![] })]
    #[ensures(self.left.keys == old(self.left.keys) && self.merged.keys == old(self.merged.keys))]
    #[ensures(result ==> self.right.key == key && self.right.next == old(self.right))]
    #[ensures(!result ==> unchanged(self))]
    pub fn try_push_right(&mut self, key: i64) -> bool {
        if !self.right.is_null() && key > unsafe { (*self.right).key } {
            return false;
        }
        self.right = Box::into_raw(Box::new(Node { key, next: self.right }));
        ghost! { self.right.class = Class::Right; }
        true
    }

    /// Replaces the output by the merge of the inputs, which become empty.
    #[ensures(self.merged.keys == old(self.left.keys) | old(self.right.keys))]
    #[ensures(self.merged.nodes == old(self.left.nodes) | old(self.right.nodes))]
    #[ensures(self.left == nil && self.right == nil)]
    #[ensures(freed(old(self.merged.nodes)))]
    pub fn merge(&mut self) {
        ghost! { one_class(self.merged); }
        unsafe {
            Node::free_list(self.merged);
            self.merged = merge(self.left, self.right);
        }
        self.left = ptr::null_mut();
        self.right = ptr::null_mut();
    }
}

#[fwyb]
impl Merger {
    /// The keys of the output, least first.
    #[ensures(result.at == self.merged)]
    pub fn merged(&self) -> Merged<'_> {
        Merged { at: self.merged, marker: PhantomData }
    }
}

/// The keys of a [`Merger`]'s output.
#[intrinsic]
#[invariant(inside: self.at.nodes.is_subset(self.merger.merged.nodes))]
pub struct Merged<'a> {
    at: *mut Node,
    marker: PhantomData<&'a Node>,
    #[ghost]
    merger: &'a Merger,
}

#[fwyb]
impl Iterator for Merged<'_> {
    type Item = i64;

    #[ensures(result == old(if self.at == nil { None } else { Some(self.at.key) }))]
    #[ensures(self.at == old(if self.at == nil { nil } else { self.at.next }))]
    fn next(&mut self) -> Option<i64> {
        let node = unsafe { self.at.as_ref() }?;
        self.at = node.next;
        Some(node.key)
    }
}

impl Default for Merger {
    fn default() -> Self {
        Self::new()
    }
}

impl Drop for Merger {
    #[fwyb]
    #[ensures(freed(old(self.left.nodes | self.right.nodes | self.merged.nodes)))]
    fn drop(&mut self) {
        ghost! {
            one_class(self.left);
            one_class(self.right);
            one_class(self.merged);
        }
        unsafe {
            Node::free_list(self.left);
            Node::free_list(self.right);
            Node::free_list(self.merged);
        }
    }
}

/// Interleaves a left and a right list in place, and returns the head of the merged one.
#[fwyb]
#[requires(is_of(a, Class::Left) && is_of(b, Class::Right))]
#[requires(a.prev == nil && b.prev == nil)]
#[modifies(a.nodes | b.nodes)]
#[ensures(is_of(result, Class::Merged))]
#[ensures(result.keys == old(a.keys) | old(b.keys))]
#[ensures(result.nodes == old(a.nodes) | old(b.nodes))]
#[ensures(result == a || result == b)]
#[ensures(result.prev == nil)]
unsafe fn merge(a: *mut Node, b: *mut Node) -> *mut Node {
    if a.is_null() || b.is_null() {
        let rest = if a.is_null() { b } else { a };
        ghost! { mark_merged(rest); }
        return rest;
    }
    ghost! {
        one_class(a);
        one_class(b);
    }
    unsafe {
        let (first, a, b) =
            if (*a).key <= (*b).key { (a, (*a).next, b) } else { (b, a, (*b).next) };
        (*first).next = ptr::null_mut();
        ghost! { first.class = Class::Merged; }
        (*first).next = merge(a, b);
        first
    }
}

ghost! {
    /// Moves a list to the merged class from the front. The one broken link moves along with `cur`.
    #[requires(x.prev == nil)]
    #[modifies(x.nodes)]
    #[ensures(is_of(x, Class::Merged))]
    fn mark_merged(x: Ptr<Node>) {
        let mut cur = x;
        #[invariant(cur.nodes.is_subset(x.nodes))]
        #[invariant(broken().is_subset(set![cur.prev]))]
        #[invariant(lc(set![cur.prev], except = [closed]))]
        #[invariant(cur != x ==> is_of(x, Class::Merged) && is_of(cur.prev, Class::Merged))]
        #[decreases(cur.nodes)]
        while cur != nil {
            cur.class = Class::Merged;
            cur = cur.next;
        }
    }

    /// A lemma, by induction: a whole list has the class of its head.
    #[ensures(x.nodes.all(|n| n.class == x.class))]
    #[decreases(x.nodes)]
    fn one_class(x: Ptr<Node>) {
        if x != nil {
            one_class(x.next);
        }
    }
}

impl Node {
    #[fwyb]
    #[requires(head.prev == nil)]
    #[modifies(head.nodes)]
    #[ensures(freed(old(head.nodes)))]
    unsafe fn free_list(head: *mut Node) {
        let mut cur = head;
        #[invariant(cur.prev == nil)]
        #[invariant(cur.nodes.is_subset(old(head.nodes)))]
        #[invariant(freed(old(head.nodes) - cur.nodes))]
        while !cur.is_null() {
            cur = unsafe { Box::from_raw(cur) }.next;
        }
    }
}

#[cfg(test)]
mod tests;
