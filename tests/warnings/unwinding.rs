//! Code that foreign code may panic in. Each method `name(&mut self, t: T, u: T)` of `List` is also
//! run with a panic at each step: see `driver.txt`.

use ids_runtime::prelude::*;
use std::collections::HashMap;
use std::hash::Hash;
use std::mem::{self, MaybeUninit};
use std::ptr::null_mut;

#[intrinsic]
#[lc(acyclic: !self.next.nodes.contains(self))]
pub struct Node<T> {
    #[payload]
    value: T,
    next: *mut Node<T>,
    #[ghost(inverse(next))]
    prev: Ptr<Node<T>>,
    #[ghost(= set![self] | self.next.nodes)]
    nodes: Set<Ptr<Node<T>>>,
}

/// A test sees a list that is broken by `open`, or by a `filled` that its head belies.
#[intrinsic]
#[owns(self.head.nodes)]
#[invariant(first: self.head.prev == nil)]
#[invariant(filled: self.filled == (self.head != nil))]
#[invariant(closed: !self.open)]
pub struct List<T> {
    head: *mut Node<T>,
    filled: bool,
    open: bool,
    #[payload]
    spare: Option<T>,
}

#[intrinsic]
pub struct Wrapper<T> {
    inner: T,
}

impl<T> List<T> {
    pub fn is_intact(&self) -> bool {
        !self.open && self.filled != self.head.is_null()
    }
}

fn copy_of<T: Clone>(value: &T) -> T {
    value.clone()
}

fn show<T: Clone>(value: &T) {
    drop(value.clone());
}

#[fwyb]
fn consume<T>(_value: T) {}

#[fwyb]
fn consume_later<T>(value: T, rounds: u8) {
    if rounds > 0 { consume_later(value, rounds - 1) } else { consume(value) }
}

#[fwyb]
fn keep<T>(value: T) -> T {
    value
}

#[fwyb]
fn is_less<T: Ord>(a: &T, b: &T) -> bool {
    a < b
}

#[fwyb(inline)]
fn consume_inline<T>(_value: T) {}

#[fwyb]
fn second<T>(_first: T, second: bool) -> bool {
    second
}

#[fwyb]
fn raise_and_drop<T>(flag: &mut bool, value: T) {
    *flag = true;
    drop(value);
}

#[fwyb]
#[requires(x.prev == nil)]
#[modifies(x.nodes)]
#[ensures(freed(old(x.nodes)))]
unsafe fn free<T>(x: *mut Node<T>) {
    if !x.is_null() {
        let node = unsafe { Box::from_raw(x) };
        unsafe { free(node.next) };
    }
}

#[fwyb]
impl<T> Drop for List<T> {
    fn drop(&mut self) {
        unsafe { free(self.head) }
    }
}

#[fwyb]
impl<T> List<T> {
    pub fn new() -> Self {
        List { head: null_mut(), filled: false, open: false, spare: None }
    }

    pub fn push(&mut self, value: T) {
        self.head = Box::into_raw(Box::new(Node { value, next: self.head }));
        self.filled = true;
        fix!(self.head);
    }

    pub fn pop(&mut self) -> Option<T> {
        if self.head.is_null() {
            return None;
        }
        let node = unsafe { Box::from_raw(self.head) };
        self.head = node.next;
        self.filled = !self.head.is_null();
        Some(node.value)
    }

    #[fwyb(open)]
    #[ensures(self.open)]
    fn open_and_drop(&mut self, value: T) {
        self.open = true;
        drop(value);
    }

    /// The free node's value is dropped while `head` still points at it.
    pub fn warns_frees_first(&mut self) {
        if !self.head.is_null() {
            let next = unsafe { Box::from_raw(self.head) }.next;
            self.head = next;
            self.filled = !next.is_null();
        }
    }

    /// The owner's invariants hold, but its head's `nodes` is stale.
    pub fn warns_leaves_a_node_broken(&mut self, value: T, other: T) {
        if !self.head.is_null() {
            let node = Box::into_raw(Box::new(Node { value, next: unsafe { (*self.head).next } }));
            unsafe { (*self.head).next = node };
            drop(other);
            fix!(node, self.head);
        }
    }

    /// The new list is dropped on the way out, and its `drop` relies on its invariants.
    pub fn warns_drops_an_invalid_local(value: T) -> Self {
        let mut list = Self::new();
        list.open = true;
        drop(value);
        list.open = false;
        list
    }

    pub fn forgets_an_invalid_local(value: T) {
        let mut list = Self::new();
        list.open = true;
        mem::forget(list);
        drop(value);
    }

    pub fn warns_of_the_other_list(&self, other: &mut Self, value: T) {
        other.open = true;
        drop(value);
        other.open = false;
    }
}

#[fwyb]
impl<T: Ord + Clone + Hash> List<T> {
    pub fn drops_before_and_after(&mut self, t: T, u: T) {
        drop(t);
        self.open = true;
        self.open = false;
        drop(u);
    }

    pub fn warns_drop(&mut self, t: T, u: T) {
        self.open = true;
        drop(t);
        self.open = false;
    }

    pub fn warns_end_of_block(&mut self, t: T, u: T) {
        {
            let _moved = t;
            self.open = true;
        }
        self.open = false;
    }

    pub fn moves_out_of_the_block(&mut self, t: T, u: T) {
        let kept;
        {
            let moved = t;
            self.open = true;
            kept = moved;
        }
        self.open = false;
    }

    pub fn warns_moved_on_one_path(&mut self, t: T, u: T) {
        {
            let moved = t;
            self.open = true;
            if !self.filled {
                mem::forget(moved);
            }
        }
        self.open = false;
    }

    pub fn warns_rest_of_a_tuple(&mut self, t: T, u: T) {
        self.open = true;
        let (first, _) = (t, u);
        self.open = false;
    }

    pub fn takes_all_of_a_tuple(&mut self, t: T, u: T) {
        self.open = true;
        let (first, second) = (t, u);
        self.open = false;
    }

    pub fn warns_statement(&mut self, t: T, u: T) {
        self.open = true;
        keep(t);
        self.open = false;
    }

    pub fn passes_a_value_through(&mut self, t: T, u: T) {
        self.open = true;
        let kept = keep(t);
        self.open = false;
    }

    pub fn warns_assignment(&mut self, mut t: T, u: T) {
        self.open = true;
        t = u;
        self.open = false;
    }

    pub fn assigns_after_a_move(&mut self, mut t: T, u: T) {
        let kept = t;
        self.open = true;
        t = u;
        self.open = false;
    }

    pub fn warns_after_a_refill(&mut self, t: T, u: T) {
        {
            let mut slot = t;
            mem::forget(slot);
            slot = u;
            self.open = true;
        }
        self.open = false;
    }

    pub fn warns_field(&mut self, t: T, u: T) {
        self.spare = Some(t);
        self.open = true;
        self.spare = None;
        self.open = false;
    }

    pub fn fills_an_empty_field(&mut self, t: T, u: T) {
        let former = self.spare.take();
        self.open = true;
        self.spare = Some(t);
        self.open = false;
    }

    pub fn warns_payload(&mut self, t: T, u: T) {
        if !self.head.is_null() {
            self.open = true;
            unsafe { (*self.head).value = t };
            self.open = false;
        }
    }

    pub fn warns_box_in_struct(&mut self, t: T, u: T) {
        self.open = true;
        drop(Wrapper { inner: Box::new(t) });
        self.open = false;
    }

    pub fn warns_temporary_outlasts_the_write(&mut self, t: T, u: T) {
        self.open = Some(t).is_some();
        self.open = false;
    }

    pub fn ends_a_temporary_with_its_statement(&mut self, t: T, u: T) {
        let is_some = Some(t).is_some();
        self.open = is_some;
        self.open = false;
    }

    pub fn warns_extended_temporary(&mut self, t: T, u: T) {
        {
            let _kept = &Some(t);
            self.open = true;
        }
        self.open = false;
    }

    pub fn warns_scrutinee(&mut self, t: T, u: T) {
        match Some(t) {
            Some(_) => self.open = true,
            None => {}
        }
        self.open = false;
    }

    pub fn warns_before_else(&mut self, t: T, u: T) {
        self.open = true;
        if let None = Some(t) { self.open = false } else { self.open = false }
    }

    pub fn warns_before_let_else(&mut self, t: T, u: T) {
        self.open = true;
        let None = keep(Some(t)) else {
            self.open = false;
            return;
        };
        self.open = false;
    }

    pub fn warns_break(&mut self, t: T, u: T) {
        'block: {
            let _moved = t;
            self.open = true;
            if self.filled {
                break 'block;
            }
            self.open = false;
        }
        self.open = false;
    }

    pub fn warns_held_operand(&mut self, t: T, u: T) {
        'block: {
            second(t, {
                self.open = true;
                if self.filled {
                    break 'block;
                }
                self.open = false;
                true
            });
        }
        self.open = false;
    }

    pub fn warns_unused_default(&mut self, t: T, u: T) {
        self.open = true;
        let kept = Some(t).unwrap_or(u);
        self.open = false;
    }

    pub fn warns_closure_that_does_not_run(&mut self, t: T, u: T) {
        self.open = true;
        let kept = false.then(|| t);
        self.open = false;
    }

    pub fn warns_let_chain(&mut self, t: T, u: T) {
        if self.filled
            && let Some(_moved) = Some(t)
        {
            self.open = true;
        }
        self.open = false;
    }

    pub fn warns_less(&mut self, t: T, u: T) {
        self.open = true;
        let _ = t < u;
        self.open = false;
    }

    pub fn warns_equal_inside(&mut self, t: T, u: T) {
        let (t, u) = (Some(t), Some(u));
        self.open = true;
        let _ = t == u;
        self.open = false;
    }

    pub fn warns_cmp(&mut self, t: T, u: T) {
        self.open = true;
        let _ = t.cmp(&u);
        self.open = false;
    }

    pub fn warns_max(&mut self, t: T, u: T) {
        self.open = true;
        let kept = t.max(u);
        self.open = false;
    }

    pub fn compares_first(&mut self, t: T, u: T) {
        self.open = t < u;
        self.open = false;
    }

    pub fn warns_clone(&mut self, t: T, u: T) {
        self.open = true;
        let copy = t.clone();
        self.open = false;
    }

    pub fn warns_unannotated(&mut self, t: T, u: T) {
        self.open = true;
        show(&t);
        self.open = false;
    }

    pub fn warns_unread(&mut self, t: T, u: T) {
        self.open = true;
        let _length: usize = [copy_of(&t)].len();
        self.open = false;
    }

    pub fn warns_temporary_of_unread(&mut self, t: T, u: T) {
        self.open = [copy_of(&t)].len() > 0;
        self.open = false;
    }

    pub fn warns_hash(&mut self, t: T, u: T) {
        let mut map = HashMap::new();
        map.insert(t, 1u8);
        self.open = true;
        let _ = map.contains_key(&u);
        self.open = false;
    }

    pub fn warns_map_clear(&mut self, t: T, u: T) {
        let mut map = HashMap::new();
        map.insert(1u8, t);
        self.open = true;
        map.clear();
        self.open = false;
    }

    pub fn warns_assume_init_drop(&mut self, t: T, u: T) {
        let mut slot = MaybeUninit::new(t);
        self.open = true;
        unsafe { slot.assume_init_drop() };
        self.open = false;
    }

    pub fn leaves_maybe_uninit_alone(&mut self, t: T, u: T) {
        self.open = true;
        drop(MaybeUninit::new(t));
        self.open = false;
    }

    pub fn warns_callee(&mut self, t: T, u: T) {
        self.open = true;
        let _ = is_less(&t, &u);
        self.open = false;
    }

    pub fn calls_it_at_integers(&mut self, t: T, u: T) {
        self.open = true;
        consume(is_less(&1u8, &2u8));
        self.open = false;
    }

    pub fn warns_recursive_callee(&mut self, t: T, u: T) {
        self.open = true;
        consume_later(t, 2);
        self.open = false;
    }

    pub fn warns_inline_callee(&mut self, t: T, u: T) {
        self.open = true;
        consume_inline(t);
        self.open = false;
    }

    pub fn warns_lent_field(&mut self, t: T, u: T) {
        raise_and_drop(&mut self.open, t);
        self.open = false;
    }

    pub fn warns_open_callee(&mut self, t: T, u: T) {
        self.open_and_drop(t);
        self.open = false;
    }

    pub fn warns_drop_of_another_list(&mut self, t: T, u: T) {
        let mut other = Self::new();
        other.spare = Some(t);
        self.open = true;
        mem::forget(other.spare.replace(u));
        drop(other);
        self.open = false;
    }

    pub fn warns_clear(&mut self, t: T, u: T) {
        self.filled = false;
        unsafe { free(self.head) };
        self.head = null_mut();
    }

    /// The nodes that are not freed yet leak.
    pub fn clear(&mut self, t: T, u: T) {
        self.filled = false;
        unsafe { free(mem::replace(&mut self.head, null_mut())) };
    }

    pub fn relies_on_its_callee(&mut self, t: T, u: T) {
        self.clear(t, u);
    }

    /// If the old list's drop panics, the new one is stored all the same.
    pub fn replaces_itself(&mut self, t: T, u: T) {
        *self = Self::new();
    }

    pub fn warns_stores_an_invalid_list(&mut self, t: T, u: T) {
        let mut other = Self::new();
        other.open = true;
        *self = other;
        self.open = false;
    }

    pub fn pops_in_a_loop(&mut self, t: T, u: T) {
        #[invariant(valid(self) && (self.head.nodes - old(self.head.nodes)).all(|n| fresh(n)))]
        while self.pop().is_some() {}
    }

    pub fn warns_later_round(&mut self, t: T, u: T) {
        #[invariant(self.open == (round > 0))]
        for round in 0..2 {
            show(&t);
            self.open = true;
        }
        self.open = false;
    }

    /// The new node has no owner yet, and leaks though it is broken.
    pub fn leaks_a_broken_node(&mut self, t: T, u: T) {
        let node = Box::into_raw(Box::new(Node { value: t, next: null_mut() }));
        drop(u);
        unsafe { (*node).next = self.head };
        self.head = node;
        self.filled = true;
        fix!(node);
    }
}

#[fwyb]
impl<T: Copy> List<T> {
    pub fn drops_a_copy(&mut self, value: T) {
        self.open = true;
        let _ = Some(value);
        self.open = false;
    }
}

/// Two lists in one value: if the first one's drop panics, the second is still dropped.
#[intrinsic]
#[invariant(any: true)]
pub struct Both<T> {
    first: List<T>,
    second: Gauge<T>,
}

#[intrinsic]
#[invariant(calm: self.level == 0)]
pub struct Gauge<T> {
    level: u8,
    #[payload]
    value: Option<T>,
}

#[fwyb]
impl<T> Drop for Gauge<T> {
    fn drop(&mut self) {
        // The value that is being dropped does not survive.
        self.level = 1;
        self.value = None;
    }
}

#[fwyb]
pub fn drops_a_gauge<T>(gauge: Gauge<T>, other: Gauge<T>) {
    drop(gauge);
}

#[fwyb]
pub fn warns_of_a_later_field<T>(mut both: Both<T>) -> Both<T> {
    both.second.level = 1;
    both.first.spare = None;
    both.second.level = 0;
    both
}

/// A guard whose `drop` follows a pointer, so it is called on the way out.
#[intrinsic]
struct Peek<T> {
    node: *mut Node<T>,
}

#[fwyb]
impl<T> Drop for Peek<T> {
    fn drop(&mut self) {
        let _ = unsafe { self.node.as_ref() };
    }
}

#[fwyb]
pub fn runs_a_guard<T>(list: &mut List<T>, value: T) {
    let _guard = Peek { node: list.head };
    drop(value);
}

#[fwyb]
pub fn warns_of_a_dangling_guard<T>(list: &mut List<T>) {
    let guard = Peek { node: list.head };
    drop(list.pop());
    mem::forget(guard);
}

/// If hashing panics while the map grows, it may lose keys that it had.
#[intrinsic]
#[invariant(listed: self.map.contains_key(self.key))]
pub struct Index<K: Hash + Eq> {
    map: HashMap<K, u8>,
    key: K,
}

#[fwyb]
impl<K: Hash + Eq> Index<K> {
    pub fn warns_of_growth(&mut self, key: K) {
        self.map.insert(key, 0);
    }

    pub fn looks_up(&self, key: &K) -> bool {
        self.map.contains_key(key)
    }
}

#[intrinsic]
#[lc(mutual: self.partner != nil ==> self.partner.partner == self)]
pub struct Slot {
    #[link]
    partner: Option<usize>,
}

#[intrinsic]
pub struct Pairs {
    #[arena]
    slots: Vec<Slot>,
}

#[fwyb]
impl Pairs {
    pub fn warns_of_half_a_pair(&mut self) {
        let first = self.slots.len();
        self.slots.push(Slot { partner: None });
        self.slots.push(Slot { partner: Some(first) });
        println!("half way");
        self.slots[first].partner = Some(first + 1);
    }

    pub fn adds_a_pair(&mut self) {
        let first = self.slots.len();
        self.slots.push(Slot { partner: None });
        println!("half way");
        self.slots.push(Slot { partner: Some(first) });
        self.slots[first].partner = Some(first + 1);
    }
}

/// It drops its list only on the way out of a panic.
#[fwyb]
#[ensures(result.head == list.head)]
pub fn hands_back<T>(list: List<T>, value: T) -> List<T> {
    drop(value);
    list
}

#[fwyb]
pub fn warns_of_what_a_callee_drops<T>(list: List<T>, value: T) -> List<T> {
    let guard = Peek { node: list.head };
    let list = hands_back(list, value);
    mem::forget(guard);
    list
}
