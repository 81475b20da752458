//! Arrays and tuples of links: in nodes, owners, variables, parameters and results.
#![allow(unused, clippy::all)]

use ids_runtime::prelude::*;
use std::ptr::{NonNull, null_mut};

#[intrinsic]
const RIGHT: usize = 1;

#[intrinsic]
#[lc(linked: self.child.all(|c| live(c)))]
#[lc(ordered: (0..2).all(|side| self.child[side] != nil ==> (self.key < self.child[side].key) == (side == RIGHT)))]
pub struct Node {
    key: i32,
    #[impact(self)]
    child: [*mut Node; 2],
}

#[fwyb]
#[requires(node != nil)]
#[ensures(result == node.child[right as usize])]
#[ensures(result != nil && right ==> node.key < result.key)]
unsafe fn steps_to_a_side(node: *mut Node, right: bool) -> *mut Node {
    unsafe { (*node).child[right as usize] }
}

#[fwyb]
#[requires(node != nil)]
#[ensures(result == node.child[right as usize])]
unsafe fn bad_steps_to_the_other_side(node: *mut Node, right: bool) -> *mut Node {
    unsafe { (*node).child[!right as usize] }
}

#[fwyb]
#[requires(node != nil && side <= 2)]
unsafe fn bad_index(node: *mut Node, side: usize) -> *mut Node {
    unsafe { (*node).child[side] } //~ IDS11
}

#[fwyb]
#[requires(node != nil)]
#[ensures(node.child[side] == node.child[side])]
unsafe fn bad_index_in_a_specification(node: *mut Node, side: usize) {}

#[fwyb]
#[requires(node != nil && side < 2)]
#[modifies(set![node])]
#[ensures(node.child[side] == nil && node.child[1 - side] == old(node.child[1 - side]))]
unsafe fn cuts(node: *mut Node, side: usize) {
    unsafe { (*node).child[side] = null_mut() }
}

#[fwyb]
#[requires(node != nil && side < 2)]
#[modifies(set![node])]
#[ensures(node.child[0] == old(node.child[0]))]
unsafe fn bad_cut_spares_the_first(node: *mut Node, side: usize) {
    unsafe { (*node).child[side] = null_mut() }
}

#[fwyb]
#[requires(node != nil && side < 2)]
unsafe fn bad_cut_outside_modifies(node: *mut Node, side: usize) {
    unsafe { (*node).child[side] = null_mut() }
}

#[fwyb]
#[requires(node != nil)]
#[modifies(set![node])]
unsafe fn bad_mirror(node: *mut Node) {
    unsafe { (*node).child = [(*node).child[1], (*node).child[0]] }
}

#[fwyb]
#[requires(node != nil && node.child[1] != nil)]
#[modifies(set![node.child[1]])]
unsafe fn bad_frees_a_child(node: *mut Node) {
    drop(unsafe { Box::from_raw((*node).child[1]) });
}

#[fwyb]
#[ensures(result[0] == a && result[2] == b && result.contains(nil) && result.len() == 3)]
unsafe fn fills(a: *mut Node, b: *mut Node) -> [*mut Node; 3] {
    let mut all = [null_mut(); 3];
    (all[0], all[2]) = (a, b);
    all
}

#[fwyb]
unsafe fn bad_returns_a_dangling_link() -> [*mut Node; 2] {
    let node = Box::into_raw(Box::new(Node { key: 0, child: [null_mut(); 2] }));
    drop(unsafe { Box::from_raw(node) });
    [null_mut(), node]
}

#[fwyb]
#[requires(links.all(|it| it != nil) && at < 4)]
unsafe fn follows_a_parameter(links: &[*mut Node; 4], at: usize) -> i32 {
    unsafe { (*links[at]).key }
}

#[fwyb]
#[requires((0..3).all(|i| links[i] != nil) && at < 4)]
unsafe fn bad_follows_the_last(links: &[*mut Node; 4], at: usize) -> i32 {
    unsafe { (*links[at]).key }
}

#[fwyb]
#[requires(count <= 4)]
#[ensures((0..count).all(|i| links[i] == nil) && (count..4).all(|i| links[i] == old(links[i])))]
unsafe fn clears(links: &mut [*mut Node; 4], count: usize) {
    #[invariant((0..at).all(|i| links[i] == nil) && (at..4).all(|i| links[i] == old(links[i])))]
    for at in 0..count {
        links[at] = null_mut();
    }
}

#[fwyb]
#[requires(count <= 4)]
#[ensures((0..=count).all(|i| i < 4 ==> links[i] == nil))]
unsafe fn bad_clears_one_more(links: &mut [*mut Node; 4], count: usize) {
    #[invariant((0..at).all(|i| links[i] == nil))]
    for at in 0..count {
        links[at] = null_mut();
    }
}

#[fwyb]
#[requires(node != nil)]
#[ensures(result == node.child.any(|c| c != nil))]
unsafe fn iterates(node: *mut Node) -> bool {
    #[invariant((0..rounds).all(|i| node.child[i] == nil))]
    for child in unsafe { (*node).child } {
        if !child.is_null() {
            return true;
        }
    }
    false
}

#[fwyb]
#[ensures(links.all(|it| it == nil))]
unsafe fn iterates_mutably(links: &mut [*mut Node; 3]) {
    #[invariant((0..rounds).all(|i| links[i] == nil))]
    for link in &mut *links {
        *link = null_mut();
    }
}

#[fwyb]
#[requires(node != nil && side < 2)]
#[modifies(set![node])]
#[ensures(result == old(node.child[side]))]
unsafe fn lends_one_element(node: *mut Node, side: usize) -> *mut Node {
    let link = unsafe { &mut (*node).child[side] };
    let other = unsafe { (*node).child[1 - side] };
    std::mem::replace(link, null_mut())
}

#[fwyb]
#[requires(node != nil && side < 2)]
#[modifies(set![node])]
unsafe fn bad_reads_a_lent_element(node: *mut Node, side: usize) {
    let link = unsafe { &mut (*node).child[side] };
    let first = unsafe { (*node).child[0] };
    *link = null_mut();
}

#[fwyb]
#[ensures(result == (a == b))]
unsafe fn compares(a: [*mut Node; 2], b: [*mut Node; 2]) -> bool {
    a == b
}

#[fwyb]
unsafe fn unsupported_any_length<const N: usize>(links: [*mut Node; N]) {}

#[fwyb]
unsafe fn unsupported_slice(links: [*mut Node; 2]) {
    let all: &[*mut Node] = &links;
}

#[fwyb]
#[requires(low <= high)]
#[ensures((low..=high).contains(result) && (low..high).all(|i| i < result))]
#[ensures((0..0).all(|i| false) && !(3..1).any(|i| true))]
fn any_range(low: u64, high: u64) -> u64 {
    high
}

#[fwyb]
#[ensures((low..=high).all(|i| i < result))]
fn bad_any_range(low: u64, high: u64) -> u64 {
    high
}

#[intrinsic]
#[lc(ranked: (0..2).all(|i| self.child[i] != nil ==> self.child[i].rank < self.rank))]
pub struct Twig {
    child: [Option<NonNull<Twig>>; 2],
    #[ghost]
    rank: Int,
    #[ghost]
    marks: [Int; 2],
    #[ghost(inverse(child))]
    parent: Ptr<Twig>,
}

#[fwyb]
#[requires(side < 2)]
#[modifies(set![twig, twig.child[side]])]
#[ensures(result != nil ==> result.parent == nil || twig.child[1 - side] == result)]
#[ensures(twig.marks[side] == 7 && twig.marks[1 - side] == old(twig.marks[1 - side]))]
unsafe fn detaches(twig: NonNull<Twig>, side: usize) -> Option<NonNull<Twig>> {
    ghost! { twig.marks[side] = 7; }
    unsafe { (*twig.as_ptr()).child[side].take() }
}

#[fwyb]
#[requires(twig.child[0] == nil && other.rank < twig.rank)]
#[modifies(set![twig, other])]
unsafe fn bad_steals_a_child(twig: NonNull<Twig>, other: NonNull<Twig>) {
    unsafe { (*twig.as_ptr()).child[0] = Some(other) }
}

#[intrinsic]
pub struct Cell {
    links: (*mut Cell, *mut Cell),
    #[ghost(inverse(links.1))]
    before: Ptr<Cell>,
}

#[fwyb]
#[requires(cell != nil && cell.links.1 != nil)]
#[modifies(set![cell, cell.links.1])]
#[ensures(old(cell.links.1).before == nil)]
unsafe fn cuts_a_pair(cell: *mut Cell) {
    unsafe { (*cell).links.1 = null_mut() }
}

#[intrinsic]
#[lc(linked: self.child.all(|c| live(c)))]
pub struct Slot {
    #[link]
    child: [Option<usize>; 2],
}

#[intrinsic]
#[invariant(rooted: self.ends.all(|it| live(it)))]
pub struct Forest {
    #[arena]
    slots: Vec<Slot>,
    #[link(nil = 255)]
    ends: [u8; 2],
}

#[fwyb]
impl Forest {
    pub fn new() -> Self {
        Forest { slots: Vec::new(), ends: [255; 2] }
    }

    pub fn bad_new() -> Self {
        Forest { slots: Vec::new(), ends: [255, 0] }
    }

    pub fn has_grandchild(&self, right: bool) -> bool {
        let end = self.ends[right as usize];
        end != 255
            && match self.slots[end as usize].child[right as usize] {
                Some(child) => self.slots[child].child[0].is_some(),
                None => false,
            }
    }

    pub fn bad_link(&mut self) {
        self.slots.push(Slot { child: [None, Some(9)] });
    }
}

#[intrinsic]
pub struct Token(u8);

#[fwyb]
impl Drop for Token {
    fn drop(&mut self) {}
}

#[fwyb]
#[requires(at < 2)]
fn drops_each_element(at: usize) {
    let mut tokens = [Some(Token(1)), Some(Token(2))];
    tokens[at] = None;
    assert!(tokens[1 - at].is_some());
}
