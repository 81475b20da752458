//! Borrowers whose lender is a real field.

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
#[invariant(inside: self.at == nil || self.list.nodes.contains(self.at))]
pub struct Cursor<'a, T> {
    list: &'a mut List<T>,
    at: *mut Node<T>,
}

#[intrinsic]
#[invariant(inside: self.at == nil || self.list.nodes.contains(self.at))]
pub struct Reader<'a, T> {
    list: &'a List<T>,
    at: *mut Node<T>,
}

/// Nothing keeps a node alive that the lender does not own.
#[intrinsic]
#[invariant(alive: live(self.at))]
pub struct BadCursor<'a, T> {
    list: &'a mut List<T>,
    at: *mut Node<T>,
}

#[intrinsic]
pub enum Entry<'a, T> {
    Occupied(Cursor<'a, T>),
    Vacant(Cursor<'a, T>),
}

#[fwyb]
impl<T> List<T> {
    #[ensures(result.at == self.head)]
    pub fn cursor(&mut self) -> Cursor<'_, T> {
        Cursor { at: self.head, list: self }
    }

    pub fn reader(&self) -> Reader<'_, T> {
        Reader { at: self.head, list: self }
    }

    pub fn entry(&mut self) -> Entry<'_, T> {
        if self.head.is_null() { Entry::Vacant(self.cursor()) } else { Entry::Occupied(self.cursor()) }
    }

    pub fn bad_cursor_in_other_list<'a>(&'a mut self, other: &List<T>) -> Option<Cursor<'a, T>> {
        Some(Cursor { at: other.head, list: self })
    }

    pub fn bad_cursor_beside_item(&mut self) -> Option<(Cursor<'_, T>, &T)> {
        let first = self.head;
        if first.is_null() {
            return None;
        }
        Some((Cursor { at: first, list: self }, unsafe { &(*first).item }))
    }

    /// The cursor might be forgotten, and never mend the list.
    pub fn bad_lender_left_invalid(&mut self) -> Cursor<'_, T> {
        ghost! { self.nodes = set![]; }
        Cursor { at: std::ptr::null_mut(), list: self }
    }
}

#[fwyb]
impl<'a, T> Cursor<'a, T> {
    pub fn advance(&mut self) {
        if !self.at.is_null() {
            self.at = unsafe { (*self.at).next };
        }
    }

    #[ensures(self.list.version == 7)]
    pub fn stamp(&mut self) {
        self.list.version = 7;
    }

    #[ensures(self.list.head == nil)]
    pub fn clear(&mut self) {
        self.at = std::ptr::null_mut();
        self.list.forget_all();
    }

    pub fn bad_clear_keeps_position(&mut self) {
        self.list.forget_all();
    }

    pub fn bad_leaves_lender_invalid(&mut self) {
        self.at = std::ptr::null_mut();
        ghost! { self.list.nodes = set![]; }
    }

    pub fn current(&mut self) -> Option<&mut T> {
        if self.at.is_null() { None } else { Some(unsafe { &mut (*self.at).item }) }
    }

    pub fn into_current(self) -> Option<&'a mut T> {
        if self.at.is_null() { None } else { Some(unsafe { &mut (*self.at).item }) }
    }

    pub fn bad_item_outlives_call(&mut self) -> Option<&'a mut T> {
        if self.at.is_null() { None } else { Some(unsafe { &mut (*self.at).item }) }
    }

    pub fn bad_shared_item_outlives_call(&self) -> Option<&'a T> {
        if self.at.is_null() { None } else { Some(unsafe { &(*self.at).item }) }
    }

    pub fn as_reader(&self) -> Reader<'_, T> {
        Reader { at: self.at, list: self.list }
    }

    pub fn into_list(self) -> &'a mut List<T> {
        self.list
    }

    pub fn unsupported_lends_its_lender(&mut self) -> &mut List<T> {
        self.list
    }

    pub fn unsupported_second_cursor(&mut self) -> Cursor<'_, T> {
        self.list.cursor()
    }

    pub fn unsupported_swaps_lenders(&mut self, other: &mut Self) {
        std::mem::swap(self, other);
    }

    pub fn unsupported_new_lender(&mut self, list: &'a mut List<T>) {
        self.at = list.head;
        self.list = list;
    }

    pub fn bad_swaps_contents(&mut self, list: &mut List<T>) {
        std::mem::swap(self.list, list);
    }
}

#[fwyb]
impl<'a, T> Reader<'a, T> {
    pub fn step(&mut self) -> Option<&'a T> {
        let node = unsafe { self.at.as_ref() }?;
        self.at = node.next;
        Some(&node.item)
    }

    pub fn bad_mutable_item(&mut self) -> Option<&mut T> {
        if self.at.is_null() { None } else { Some(unsafe { &mut (*self.at).item }) }
    }

    pub fn bad_writes_lender(&mut self) {
        if !self.at.is_null() {
            unsafe { (*self.at).hits = 0 };
        }
    }
}

#[fwyb]
#[ensures(list.version == 7 && list.head == old(list.head))]
pub fn changes_reach_the_lender<T>(list: &mut List<T>) {
    let mut cursor = list.cursor();
    cursor.advance();
    cursor.stamp();
    std::mem::forget(cursor);
}

#[fwyb]
#[ensures(list.version == old(list.version))]
pub fn bad_change_goes_unseen<T>(list: &mut List<T>) {
    let mut cursor = list.cursor();
    cursor.stamp();
}

#[fwyb]
#[ensures(list.head == old(list.head))]
pub fn bad_change_through_entry_goes_unseen<T>(list: &mut List<T>) {
    if let Entry::Occupied(mut cursor) = list.entry() {
        cursor.clear();
    }
}

#[fwyb]
#[ensures(one.version == old(one.version) && other.version == 7)]
pub fn each_cursor_has_its_lender<T>(one: &mut List<T>, other: &mut List<T>) {
    let (mut first, mut second) = (one.cursor(), other.cursor());
    first.advance();
    second.stamp();
}

#[fwyb]
#[ensures(one.version == old(one.version))]
pub fn never_swapped_cursors<'a, T>(one: &'a mut List<T>, other: &'a mut List<T>) {
    let (mut first, mut second) = (one.cursor(), other.cursor());
    std::mem::swap(&mut first, &mut second);
    second.stamp();
}

#[fwyb]
pub fn bad_passes_invalid_cursor<T>(list: &mut List<T>, other: &List<T>) {
    let mut cursor = list.cursor();
    cursor.at = other.head;
    cursor.advance();
}

#[fwyb]
pub fn either<'a, T>(one: &'a mut List<T>, other: &'a mut List<T>, first: bool) -> Option<Cursor<'a, T>> {
    if first { Some(one.cursor()) } else { other.version = 0; None }
}

#[fwyb]
pub fn unsupported_unknown_lender<T>(one: &mut List<T>, other: &mut List<T>) {
    let _cursor = either(one, other, true);
}

#[fwyb]
pub fn unsupported_other_lender<'a, T>(_one: &'a mut List<T>, other: Option<&'a mut List<T>>) -> Option<Cursor<'a, T>> {
    Some(other?.cursor())
}

#[fwyb]
pub fn unsupported_optional_borrower<T>(cursor: &mut Option<Cursor<'_, T>>) {
    *cursor = None;
}

#[fwyb]
pub fn pass<V>(value: V) -> V {
    value
}

#[fwyb]
pub fn unsupported_type_argument<T>(list: &mut List<T>) {
    pass(list.cursor()).stamp();
}

#[fwyb(inline)]
pub fn bad_inline_swap_of_lender<T>(cursor: &mut Cursor<'_, T>, other: &mut List<T>) {
    std::mem::swap(cursor.list, other);
}

#[fwyb(open)]
pub fn bad_open_swap_of_lender<T>(cursor: &mut Cursor<'_, T>, other: &mut List<T>) {
    std::mem::swap(cursor.list, other);
}

#[fwyb(inline)]
pub fn bad_inline_change_of_lender<T>(cursor: &mut Cursor<'_, T>) {
    cursor.list.forget_all();
}

#[intrinsic]
#[invariant(filled: self.list.head != nil)]
pub struct NonEmpty<T> {
    list: List<T>,
}

/// The cursor could empty the list.
#[fwyb]
pub fn bad_cursor_into_tracked_field<T>(outer: &mut NonEmpty<T>) -> Cursor<'_, T> {
    outer.list.cursor()
}

#[fwyb]
#[ensures(result.at != nil)]
pub fn reader_of_tracked_field<T>(outer: &NonEmpty<T>) -> Reader<'_, T> {
    Reader { at: outer.list.head, list: &outer.list }
}

#[fwyb]
pub fn bad_empties_tracked_field<T>(outer: &mut NonEmpty<T>) {
    outer.list.cursor().clear();
}

#[fwyb(may_panic)]
pub fn bad_invalid_in_panic<T>(cursor: &mut Cursor<'_, T>) {
    cursor.list.forget_all();
    panic!("the position dangles");
}

/// Empties its list when it is dropped, which need not happen.
#[intrinsic]
#[invariant(unread: self.list.version == 0)]
pub struct Drain<'a, T> {
    list: &'a mut List<T>,
}

#[fwyb]
impl<T> Drop for Drain<'_, T> {
    #[ensures(self.list.head == nil)]
    fn drop(&mut self) {
        self.list.forget_all();
    }
}

#[fwyb]
pub fn drain<T>(list: &mut List<T>) -> Drain<'_, T> {
    list.version = 0;
    Drain { list }
}

#[fwyb]
#[ensures(list.head == nil)]
pub fn drained<T>(list: &mut List<T>) {
    let _drain = drain(list);
}

#[fwyb]
#[ensures(list.head == nil)]
pub fn bad_forgotten_drain<T>(list: &mut List<T>) {
    std::mem::forget(drain(list));
}
