//! A skip list with an array of links in each node.

use ids_runtime::prelude::*;
use std::ptr::null_mut;

#[intrinsic]
const LEVELS: usize = 4;

#[intrinsic]
struct Node {
    key: i64,
    next: [*mut Node; LEVELS],
}

#[intrinsic]
#[owns(self.all)]
#[invariant(head: self.head != nil && !self.nodes.contains(self.head))]
#[invariant(levels: self.all.all(|n| n.next.all(|to| to == nil || self.nodes.contains(to))))]
pub struct SkipList {
    /// A sentinel, whose key is never read.
    head: *mut Node,
    #[ghost(= list(self.head.next[0], next[0], by = key))] nodes: Seq<Ptr<Node>>,
    #[ghost(= self.nodes | set![self.head])] all: Set<Ptr<Node>>,
}

spec! {
    fn is_before(list: &SkipList, n: Ptr<Node>, key: i64) -> bool {
        n == list.head || list.nodes.contains(n) && n.key < key
    }
    fn is_last_before(list: &SkipList, n: Ptr<Node>, key: i64, level: Int) -> bool {
        is_before(list, n, key) && (n.next[level] == nil || n.next[level].key >= key)
    }
}

#[fwyb]
impl SkipList {
    #[ensures(result.nodes.is_empty())]
    pub fn new() -> Self {
        SkipList { head: Box::into_raw(Box::new(Node { key: 0, next: [null_mut(); LEVELS] })) }
    }

    #[ensures(result == self.nodes.any(|n| n.key == key))]
    pub fn contains(&self, key: i64) -> bool {
        let before = self.before(key);
        unsafe { (*before[0]).next[0].as_ref() }.is_some_and(|node| node.key == key)
    }

    #[ensures(old(self.nodes).is_subset(self.nodes) && self.nodes.any(|n| n.key == key))]
    #[ensures(self.nodes.all(|n| n.key == key || old(self.nodes).contains(n)))]
    pub fn insert(&mut self, key: i64, height: usize) {
        if self.contains(key) {
            return;
        }
        let before = self.before(key);
        let node = Box::into_raw(Box::new(Node { key, next: [null_mut(); LEVELS] }));
        #[invariant(self.all == before_loop(self.all) | if level > 0 { set![node] } else { set![] })]
        #[invariant(valid(self) && (level == 0 ==> unchanged(before_loop(self.all))))]
        #[invariant(level == 0 ==> node.next.all(|to| to == nil))]
        for level in 0..height.clamp(1, LEVELS) {
            unsafe {
                (*node).next[level] = (*before[level]).next[level];
                (*before[level]).next[level] = node;
            }
        }
    }

    /// On each level, the last node before `key`.
    #[ensures((0..LEVELS).all(|i| is_last_before(self, result[i], key, i)))]
    fn before(&self, key: i64) -> [*mut Node; LEVELS] {
        let mut before = [null_mut(); LEVELS];
        let mut at = self.head;
        #[invariant(is_before(self, at, key))]
        #[invariant((level + 1..LEVELS).all(|i| is_last_before(self, before[i], key, i)))]
        for level in (0..LEVELS).rev() {
            unsafe {
                #[invariant(is_before(self, at, key))]
                while !(*at).next[level].is_null() && (*(*at).next[level]).key < key {
                    at = (*at).next[level];
                }
            }
            before[level] = at;
        }
        before
    }
}

#[fwyb]
impl Drop for SkipList {
    fn drop(&mut self) {
        let mut rest = self.head;
        #[invariant(list(rest, next[0]).is_subset(old(self.all)) && freed(old(self.all) - list(rest, next[0])))]
        while !rest.is_null() {
            rest = unsafe { Box::from_raw(rest) }.next[0];
        }
    }
}

// Clients

#[fwyb]
pub fn starts_empty(key: i64) {
    assert!(!SkipList::new().contains(key));
}

#[fwyb]
pub fn insert_adds_one_key(list: &mut SkipList, key: i64, height: usize, other: i64) {
    let there = list.contains(other);
    list.insert(key, height);
    assert_eq!(list.contains(other), there || other == key);
}
