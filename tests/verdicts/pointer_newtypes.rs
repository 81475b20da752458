//! Newtypes of pointers as links, with their own `==` and accessors that allow for null.

use std::cmp::Ordering;
use std::marker::PhantomData;
use std::ptr::{NonNull, null_mut};

use ids_runtime::prelude::*;

#[intrinsic]
struct Link<T>(*mut Node<T>);

#[intrinsic(node)]
struct Node<T> {
    key: i32,
    #[payload]
    item: T,
    left: Link<T>,
    right: Link<T>,
    up: Link<T>,
}

impl<T> Copy for Link<T> {}

#[fwyb(inline)]
impl<T> Clone for Link<T> {
    fn clone(&self) -> Link<T> {
        *self
    }
}

#[fwyb(inline)]
impl<T> PartialEq for Link<T> {
    fn eq(&self, other: &Link<T>) -> bool {
        self.0 == other.0
    }
}

#[fwyb(inline)]
impl<T> Link<T> {
    fn none() -> Link<T> {
        Link(null_mut())
    }

    fn lower(&self) -> Link<T> {
        if self.0.is_null() {
            return Link::none();
        }
        unsafe { (*self.0).left.clone() }
    }

    fn above(&self) -> Link<T> {
        if self.0.is_null() {
            return Link::none();
        }
        unsafe { (*self.0).up }
    }
}

#[intrinsic]
#[owns(self.nodes)]
pub struct Tree<T> {
    top: Link<T>,
    #[ghost(= tree(self.top, left, right, parent = up, sorted = key))]
    nodes: Seq<Ptr<Node<T>>>,
}

#[fwyb]
impl<T> Tree<T> {
    /// Keys may repeat.
    #[ensures(old(self.nodes).is_subset(self.nodes))]
    pub fn repeat_the_top(&mut self, item: T) {
        let top = self.top;
        if top != Link::none() && top.lower() == Link::none() {
            let (key, left, right) = (unsafe { (*top.0).key }, Link::none(), Link::none());
            let node = Box::new(Node { key, item, left, right, up: top });
            unsafe { (*top.0).left = Link(Box::into_raw(node)) };
        }
    }

    pub fn bad_a_greater_key_on_the_left(&mut self, item: T) {
        let top = self.top;
        if top != Link::none() && top.lower() == Link::none() {
            let (left, right) = (Link::none(), Link::none());
            let node = Box::new(Node { key: i32::MAX, item, left, right, up: top });
            unsafe { (*top.0).left = Link(Box::into_raw(node)) };
        }
    }

    #[ensures(self.top != nil && self.top.left != nil ==> self.top.left.key < self.top.key)]
    pub fn bad_keys_are_not_distinct(&self) {}

    /// A shared reference walks from link to link.
    #[ensures(result == self.nodes.any(|n| n.key == key))]
    pub fn contains(&self, key: i32) -> bool {
        let mut at = &self.top;
        #[invariant(holder(at) == nil || self.nodes.contains(holder(at)))]
        #[invariant(*at == nil || self.nodes.contains(*at))]
        #[invariant(self.nodes.all(|n| n.key == key ==> self.nodes.subtree(*at).contains(n)))]
        while *at != Link::none() {
            at = match key.cmp(unsafe { &(*at.0).key }) {
                Ordering::Less => unsafe { &(*at.0).left },
                Ordering::Greater => unsafe { &(*at.0).right },
                Ordering::Equal => return true,
            };
        }
        false
    }

    pub fn bad_walk_past_the_end(&self) {
        let mut at = &self.top;
        #[invariant(holder(at) == nil || self.nodes.contains(holder(at)))]
        #[invariant(*at == nil || self.nodes.contains(*at))]
        loop {
            at = unsafe { &(*at.0).left }; //~ IDS08
        }
    }

    pub fn print_the_top(&self) {
        if self.top != Link::none() {
            unsafe { println!("{:?}", *self.top.0) };
        }
    }

    pub fn bad_print_null(&self) {
        unsafe { println!("{:?}", *self.top.0) }; //~ IDS08
    }

    /// `fmt` could follow `up`, and read the item.
    pub fn bad_print_beside_a_mutable_reference(&mut self, new: T) {
        let lower = self.top.lower();
        if lower != Link::none() {
            let item = unsafe { &mut (*self.top.0).item };
            unsafe { println!("{:?}", *lower.0) };
            *item = new; //~ IDS13
        }
    }

    pub fn lend(&mut self) -> Lender<'_, T> {
        Lender { at: self.top, last: Link::none(), marker: PhantomData }
    }
}

impl<T> std::fmt::Debug for Node<T> {
    fn fmt(&self, f: &mut std::fmt::Formatter) -> std::fmt::Result {
        self.key.fmt(f)
    }
}

/// It lends the item at the top. Its `*mut`s fix `T`, so the marker need not.
#[intrinsic]
#[owns(self.tree.nodes.subtree(self.at))]
#[invariant(inside: set![self.at, self.last].is_subset(self.tree.nodes))]
pub struct Lender<'a, T> {
    at: Link<T>,
    last: Link<T>,
    marker: PhantomData<&'a ()>,
    #[ghost]
    tree: &'a mut Tree<T>,
}

#[fwyb]
impl<'a, T> Lender<'a, T> {
    pub fn next(&mut self) -> Option<&'a mut T> {
        let item = unsafe { &mut self.at.0.as_mut()?.item };
        (self.last, self.at) = (self.at, Link::none());
        Some(item)
    }

    /// The links of a lent node can be read.
    pub fn has_lent_the_top(&self) -> bool {
        self.last.above() == Link::none()
    }

    pub fn bad_read_a_lent_item(&self) {
        if self.last != Link::none() {
            let _item = unsafe { &(*self.last.0).item }; //~ IDS13
        }
    }

    pub fn bad_write_a_lent_link(&mut self) {
        if self.last != Link::none() {
            unsafe { (*self.last.0).up = self.last.above() }; //~ IDS13
        }
    }

    pub fn unsupported_print_while_lending(&self) {
        if self.at != Link::none() {
            unsafe { println!("{:?}", *self.at.0) };
        }
    }
}

#[intrinsic]
struct Constant<T>(*const Node<T>);

/// Nothing keeps `T` from getting a shorter lifetime.
#[intrinsic]
#[invariant(inside: self.tree.nodes.contains(self.at))]
pub struct UnsupportedCovariantLender<'a, T> {
    at: Constant<T>,
    marker: PhantomData<&'a T>,
    #[ghost]
    tree: &'a mut Tree<T>,
}

/// A newtype with a named field, around an `Option<NonNull>`, in clauses and in an inverse.
#[intrinsic]
#[derive(Clone, Copy)]
struct Next {
    cell: Option<NonNull<Cell>>,
}

#[intrinsic]
#[lc(rises: self.next != nil ==> self.rank <= self.next.rank)]
struct Cell {
    rank: u8,
    next: Next,
    #[ghost(inverse(next))]
    prev: Ptr<Cell>,
}

#[fwyb]
#[requires(first != nil && first.prev == nil)]
#[modifies(set![first])]
#[ensures(first.prev == result && result.next == first)]
unsafe fn push(first: Next) -> Next {
    Next { cell: NonNull::new(Box::into_raw(Box::new(Cell { rank: 0, next: first }))) }
}

#[fwyb]
#[requires(first != nil && first.prev == nil)]
#[modifies(set![first])]
unsafe fn bad_push(first: Next) -> Next {
    Next { cell: NonNull::new(Box::into_raw(Box::new(Cell { rank: 9, next: first }))) }
}

/// Its `==` is not that of addresses.
#[intrinsic]
struct ByRank(*mut Cell);

impl PartialEq for ByRank {
    #[fwyb]
    #[requires(*self != nil && *other != nil)]
    #[ensures(result == (self.rank == other.rank))]
    fn eq(&self, other: &ByRank) -> bool {
        unsafe { (*self.0).rank == (*other.0).rank }
    }
}

#[fwyb]
#[requires(a != nil && b != nil)]
#[ensures(result == (a.rank != b.rank))]
unsafe fn ranks_differ(a: ByRank, b: ByRank) -> bool {
    a != b
}

#[fwyb]
#[requires(a != nil && b != nil)]
#[ensures(result == (a != b))]
unsafe fn bad_addresses_differ(a: ByRank, b: ByRank) -> bool {
    a != b
}

#[fwyb]
unsafe fn bad_differ_without_the_precondition(a: ByRank, b: ByRank) -> bool {
    a != b //~ IDS04
}

#[intrinsic]
struct OwnInequality(*mut Cell);

impl PartialEq for OwnInequality {
    #[fwyb(inline)]
    fn eq(&self, other: &OwnInequality) -> bool {
        self.0 == other.0
    }

    fn ne(&self, _: &OwnInequality) -> bool {
        true
    }
}

#[fwyb]
#[ensures(result == (a != b))]
unsafe fn unsupported_unannotated_inequality(a: OwnInequality, b: OwnInequality) -> bool {
    a != b
}

#[fwyb]
#[requires(valid(list(first, next, sorted = rank)) && first != nil)]
#[ensures(list(first, next).all(|n| first.rank <= n.rank))]
unsafe fn the_first_is_least(first: Next) {}

#[fwyb]
#[requires(valid(list(first, next, sorted = rank)))]
#[ensures(valid(list(first, next, by = rank)))]
unsafe fn bad_sorted_is_not_strict(first: Next) {}

#[fwyb]
fn duplicate<T: Clone>(value: &T) -> T {
    value.clone()
}

/// Generic code would run the newtype's `clone` with no proof.
#[fwyb]
unsafe fn unsupported_newtype_as_a_type_argument(link: Link<u8>) {
    duplicate(&link);
}
