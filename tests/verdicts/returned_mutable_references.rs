//! A `&mut` that a callee returns.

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
#[invariant(small: self.count < 10)]
pub struct Outer {
    list: List<i32>,
    count: u8,
}

#[fwyb]
fn first(pair: &mut (i32, bool)) -> &mut i32 {
    &mut pair.0
}

#[fwyb]
fn same(number: &mut u8) -> &mut u8 {
    number
}

#[fwyb]
#[ensures(*number == 1)]
fn set(number: &mut i32) {
    *number = 1;
}

#[fwyb]
impl<T> List<T> {
    pub fn label_mut(&mut self) -> &mut u8 {
        &mut self.label
    }

    fn version_mut(&mut self) -> &mut u8 {
        &mut self.version
    }
}

#[fwyb]
impl Outer {
    #[ensures(self.list.head != nil ==> result == Some(self.list.head.item))]
    pub fn front_mut(&mut self) -> Option<&mut i32> {
        self.list.front_mut()
    }

    pub fn unsupported_write_to_tracked_argument(&mut self) {
        *same(&mut self.count) = 10;
    }
}

#[fwyb]
#[ensures(pair.1 == old(pair.1) && result == 3)]
pub fn writes_plain_data(pair: &mut (i32, bool)) -> i32 {
    let number = first(pair);
    *number = 3;
    *number
}

#[fwyb]
#[ensures(pair.0 == 0)]
pub fn bad_write_to_plain_data_goes_unseen(pair: &mut (i32, bool)) {
    pair.0 = 0;
    *first(pair) = 3;
}

#[fwyb]
#[ensures(list.nodes.all(|n| n.hits == old(n.hits)) && list.label == old(list.label))]
#[ensures(other.nodes.all(|n| n.item == old(n.item)))]
pub fn writes_an_item(list: &mut List<i32>, other: &mut List<i32>) {
    if let Some(item) = list.front_mut() {
        *item = 5;
        set(item);
    }
}

#[fwyb]
#[ensures(list.head != nil ==> list.head.item == old(list.head.item))]
pub fn bad_write_goes_unseen(list: &mut List<i32>) {
    if let Some(item) = list.front_mut() {
        *item = 5;
    }
}

#[fwyb]
#[ensures(list.head != nil ==> list.head.item == old(list.head.item))]
pub fn bad_write_of_callee_goes_unseen(list: &mut List<i32>) {
    if let Some(item) = list.front_mut() {
        set(item);
    }
}

#[fwyb]
pub fn bad_ghost_read_between(list: &mut List<u8>) {
    let label = list.label_mut();
    ghost! { let before = list.label; }
    *label = 5;
    check!(list.label == before);
}

#[fwyb]
pub fn unsupported_write_to_tracked_field(list: &mut List<u8>) {
    *list.version_mut() = 5;
}

#[fwyb]
pub fn survives_other_fields(list: &mut List<i32>) -> bool {
    let head = list.head;
    let Some(item) = list.front_mut() else { return false };
    let is_last = unsafe { (*head).next }.is_null();
    unsafe { (*head).hits = 1 };
    *item = 5;
    is_last
}

#[fwyb]
pub fn bad_read_of_same_field(list: &mut List<i32>) {
    let head = list.head;
    let Some(item) = list.front_mut() else { return };
    let old = unsafe { (*head).item };
    *item = old;
}

#[fwyb]
pub fn bad_borrow_of_whole_node(list: &mut List<i32>) {
    let head = list.head;
    let Some(item) = list.front_mut() else { return };
    let _node = unsafe { &*head };
    *item = 5;
}

#[fwyb]
pub fn bad_earlier_reference(list: &mut List<i32>) -> Option<(&i32, &mut i32)> {
    let earlier = &unsafe { list.head.as_ref() }?.item;
    Some((earlier, list.front_mut()?))
}

#[fwyb]
#[requires(node != nil)]
unsafe fn item_of(node: *mut Node<i32>) -> i32 {
    unsafe { (*node).item }
}

#[fwyb]
pub fn bad_read_by_callee(list: &mut List<i32>) {
    let head = list.head;
    let Some(item) = list.front_mut() else { return };
    *item = unsafe { item_of(head) };
}

#[fwyb]
pub fn bad_second_owner(list: &mut List<i32>) {
    let mut twin = List { head: list.head, version: 0, label: 0 };
    ghost! { twin.nodes = list.nodes; }
    if let (Some(one), Some(other)) = (list.front_mut(), twin.front_mut()) {
        std::mem::swap(one, other);
    }
}

#[fwyb]
pub fn swaps_items_of_two_lists(one: &mut List<i32>, other: &mut List<i32>) {
    if let (Some(one), Some(other)) = (one.front_mut(), other.front_mut()) {
        std::mem::swap(one, other);
    }
}

/// Nothing says that the two own different nodes.
#[fwyb(open)]
#[requires(valid(one) && valid(other))]
unsafe fn bad_owners_may_overlap(one: &mut List<i32>, other: &mut List<i32>) {
    if let (Some(one), Some(other)) = (one.front_mut(), other.front_mut()) {
        std::mem::swap(one, other);
    }
}

#[fwyb]
pub fn unsupported_item_of_earlier_round(list: &mut List<i32>, rounds: u8) {
    let mut kept = None;
    #[invariant(valid(list))]
    for _ in 0..rounds {
        kept = leaked(list);
    }
    if let Some(number) = kept {
        *number = 1;
    }
}

#[fwyb]
fn leaked(_list: &mut List<i32>) -> Option<&'static mut i32> {
    None
}

#[fwyb]
#[ensures(list.head != nil ==> list.head.item == old(list.head.item))]
pub fn bad_write_in_loop_goes_unseen(list: &mut List<i32>, rounds: u8) {
    let Some(item) = list.front_mut() else { return };
    for _ in 0..rounds {
        *item = 1;
    }
}

#[fwyb]
pub fn bad_use_after_free(list: &mut List<i32>) {
    let head = list.head;
    let Some(item) = list.front_mut() else { return };
    drop(unsafe { Box::from_raw(head) });
    *item = 1; //~ IDS13
}

#[intrinsic]
#[invariant(small: self.count < 10)]
pub struct Table {
    cells: [u8; 2],
    count: u8,
}

#[fwyb]
fn cell(table: &mut Table) -> &mut u8 {
    &mut table.cells[0]
}

#[fwyb]
pub fn unsupported_write_into_tracked_array(table: &mut Table) {
    *cell(table) = 1;
}

#[intrinsic]
pub struct Slot {
    #[payload]
    value: u8,
    #[link]
    next: Option<usize>,
}

#[intrinsic]
pub struct Pool {
    #[arena]
    slots: Vec<Slot>,
}

#[fwyb]
impl Pool {
    pub fn value_mut(&mut self, index: usize) -> Option<&mut u8> {
        Some(&mut self.slots.get_mut(index)?.value)
    }

    #[ensures(self.slots.len() == old(self.slots.len()))]
    pub fn writes_a_slot(&mut self) {
        if let Some(value) = self.value_mut(0) {
            *value = 1;
        }
    }

    #[ensures(self.slots.len() > 0 ==> self.slots[0].value == old(self.slots[0].value))]
    pub fn bad_write_to_slot_goes_unseen(&mut self) {
        if let Some(value) = self.value_mut(0) {
            *value = 1;
        }
    }
}
