//! Nodes from `alloc`, whose plain fields may be empty.

use ids_runtime::prelude::*;
use std::alloc::{Layout, alloc, dealloc, handle_alloc_error};
use std::ptr::{self, addr_of_mut};

#[intrinsic]
#[lc(ring: self.next.prev == self && self.prev.next == self)]
struct Node<T> {
    next: *mut Node<T>,
    prev: *mut Node<T>,
    #[payload]
    value: T,
}

#[intrinsic]
#[owns(self.nodes)]
#[invariant(guarded: self.nodes.contains(self.head))]
#[invariant(closed: self.nodes.all(|n| self.nodes.contains(n.next) && self.nodes.contains(n.prev)))]
#[invariant(filled: self.nodes.all(|n| n.value.is_init() == (n != self.head)))]
pub struct Chain<T> {
    head: *mut Node<T>,
    #[ghost]
    nodes: Set<Ptr<Node<T>>>,
}

#[fwyb(inline)]
unsafe fn free_empty<T>(node: *mut Node<T>) {
    let layout = std::alloc::Layout::new::<Node<T>>();
    unsafe { std::alloc::dealloc(node as *mut u8, layout) };
}

#[fwyb]
impl<T> Chain<T> {
    pub fn new() -> Self {
        let layout = Layout::new::<Node<T>>();
        let head = unsafe { alloc(layout) as *mut Node<T> };
        if head.is_null() {
            handle_alloc_error(layout);
        }
        unsafe {
            (*head).next = head;
            (&raw mut (*head).prev).write(head);
        }
        let chain = Chain { head };
        ghost! { chain.nodes = set![head]; }
        chain
    }

    pub fn bad_new_ignores_null() {
        let head = unsafe { alloc(Layout::new::<Node<T>>()).cast::<Node<T>>() };
        unsafe { (*head).next = head }; //~ IDS08
    }

    #[ensures(result ==> self.head.prev.value == value)]
    pub fn push(&mut self, value: T) -> bool {
        unsafe {
            let node = alloc(Layout::new::<Node<T>>()).cast::<Node<T>>();
            if node.is_null() {
                return false;
            }
            let (prev, next) = ((*self.head).prev, self.head);
            ptr::write(node, Node { next, prev, value });
            (*prev).next = node;
            (*next).prev = node;
            ghost! { self.nodes |= set![node]; }
            true
        }
    }

    #[ensures(self.head == old(self.head) && self.nodes.is_subset(old(self.nodes)))]
    #[ensures(result.is_none() ==> self.head.next == self.head)]
    pub fn pop(&mut self) -> Option<T> {
        unsafe {
            let node = (*self.head).next;
            if node == self.head {
                return None;
            }
            (*(*node).prev).next = (*node).next;
            (*(*node).next).prev = (*node).prev;
            ghost! { self.nodes -= set![node]; }
            let value = ptr::read(&(*node).value);
            free_empty(node);
            Some(value)
        }
    }

    pub fn bad_pop_drops_the_value_again(&mut self) -> Option<T> {
        unsafe {
            let node = (*self.head).next;
            if node == self.head {
                return None;
            }
            (*(*node).prev).next = (*node).next;
            (*(*node).next).prev = (*node).prev;
            ghost! { self.nodes -= set![node]; }
            let value = addr_of_mut!((*node).value).read();
            drop(Box::from_raw(node)); //~ IDS23
            Some(value)
        }
    }

    pub fn replace_first(&mut self, value: T) -> Option<T> {
        let node = unsafe { (*self.head).next };
        if node == self.head { None } else { Some(unsafe { ptr::replace(&mut (*node).value, value) }) }
    }

    pub fn bad_assignment_drops_what_is_not_there(&mut self, value: T) {
        unsafe { (*(*self.head).next).value = value }; //~ IDS23
    }

    pub fn bad_peek(&self) -> &T {
        unsafe { &(*(*self.head).next).value } //~ IDS23
    }

    pub fn bad_leaves_two_owners(&mut self) -> Option<T> {
        let node = unsafe { (*self.head).next };
        if node == self.head { None } else { Some(unsafe { ptr::read(&raw const (*node).value) }) }
    }
}

impl<T> Drop for Chain<T> {
    #[fwyb]
    fn drop(&mut self) {
        #[invariant(valid(self) && self.head == old(self.head) && self.nodes.is_subset(old(self.nodes)))]
        while self.pop().is_some() {}
        unsafe { free_empty(self.head) };
    }
}

/// No specification speaks of its state, so each unbroken node has all its fields.
#[intrinsic]
#[lc(any: true)]
struct Item {
    count: u8,
    name: String,
}

#[fwyb]
#[ensures(result != nil ==> result.count == 1)]
fn builds_field_by_field(name: String) -> *mut Item {
    let item = unsafe { alloc(Layout::new::<Item>()) } as *mut Item;
    if !item.is_null() {
        unsafe {
            let slot = &raw mut (*item).name;
            slot.write(name);
            *addr_of_mut!((*item).count) = 1;
        }
    }
    item
}

#[fwyb]
fn bad_leaves_a_field_empty(name: String) -> *mut Item {
    let item = unsafe { alloc(Layout::new::<Item>()) as *mut Item };
    if !item.is_null() {
        unsafe { ptr::write(&raw mut (*item).name, name) };
    }
    item
}

#[fwyb]
fn bad_reads_before_the_write() -> u8 {
    let item = unsafe { alloc(Layout::new::<Item>()) as *mut Item };
    if item.is_null() { 0 } else { unsafe { (*item).count } } //~ IDS23
}

#[fwyb]
#[requires(item != nil)]
#[modifies(set![item])]
#[ensures(freed(item))]
unsafe fn drops_and_frees(item: *mut Item) {
    unsafe {
        item.drop_in_place();
        dealloc(item.cast(), Layout::new::<Item>());
    }
}

#[fwyb]
#[requires(item != nil)]
#[modifies(set![item])]
unsafe fn moves_the_whole_node_out(item: *mut Item) -> String {
    unsafe {
        let Item { name, .. } = ptr::read(item);
        dealloc(item as *mut u8, Layout::new::<Item>());
        name
    }
}

#[fwyb]
#[requires(item != nil)]
#[modifies(set![item])]
unsafe fn bad_drops_a_field_twice(item: *mut Item) {
    unsafe {
        ptr::drop_in_place(&mut (*item).name);
        ptr::drop_in_place(item); //~ IDS23
    }
}

#[fwyb]
#[requires(item != nil)]
#[modifies(set![item])]
unsafe fn bad_pointer_outlives_its_node(item: *mut Item) -> u8 {
    unsafe {
        let count = &raw const (*item).count;
        drop(Box::from_raw(item));
        count.read() //~ IDS08
    }
}

#[fwyb]
#[requires(item != nil)]
#[modifies(set![item])]
unsafe fn bad_frees_twice(item: *mut Item) {
    unsafe {
        dealloc(item as *mut u8, Layout::new::<Item>());
        dealloc(item as *mut u8, Layout::new::<Item>()); //~ IDS08
    }
}

#[fwyb]
#[requires(item != nil)]
unsafe fn unsupported_returns_a_pointer_to_a_field(item: *mut Item) -> *const u8 {
    let count = unsafe { &raw const (*item).count };
    count
}

#[fwyb]
fn unsupported_layout_of_another_node() -> *mut Item {
    unsafe { alloc(Layout::new::<Node<u8>>()) as *mut Item }
}

#[fwyb]
#[requires(node != nil)]
#[modifies(set![node])]
unsafe fn unsupported_layout_of_another_instance(node: *mut Node<u64>) {
    unsafe { dealloc(node as *mut u8, Layout::new::<Node<u8>>()) }
}

#[fwyb]
fn unsupported_layout_from_elsewhere(layout: Layout) -> *mut Item {
    unsafe { alloc(layout) as *mut Item }
}

#[fwyb]
fn unsupported_second_owner_of_a_variable(name: String) -> String {
    unsafe { ptr::read(&name) }
}

#[fwyb]
#[ensures(result == (count, count))]
fn a_copy_leaves_the_original(count: u8) -> (u8, u8) {
    (unsafe { ptr::read(&count) }, count)
}
