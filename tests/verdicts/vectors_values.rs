//! `Vec`s, slices and arrays of plain values have exact contents.

use ids_runtime::prelude::*;

#[intrinsic]
#[invariant(bounded: self.items.len() <= self.room)]
#[derive(Clone)]
pub struct Stack<T> {
    items: Vec<T>,
    room: usize,
}

#[fwyb]
impl<T> Stack<T> {
    #[ensures(result.items.is_empty() && result.room == room)]
    pub fn new(room: usize) -> Self {
        Stack { items: Vec::new(), room }
    }

    #[ensures(self.room == old(self.room))]
    #[ensures(if old(self.items.len() < self.room) {
        result.is_ok() && self.items == old(self.items).push(item)
    } else {
        result == Err(item) && self.items == old(self.items)
    })]
    pub fn push(&mut self, item: T) -> Result<(), T> {
        if self.items.len() == self.room {
            return Err(item);
        }
        self.items.push(item);
        Ok(())
    }

    pub fn bad_push(&mut self, item: T) {
        self.items.push(item);
    }

    #[ensures(result == old(self.items).last())]
    #[ensures(self.items == old(self.items).take(old(self.items.len()) - 1))]
    pub fn pop(&mut self) -> Option<T> {
        self.items.pop()
    }

    #[ensures(result == old(self.items).first())]
    pub fn bad_pop(&mut self) -> Option<T> {
        self.items.pop()
    }

    #[ensures(result == self.items.last())]
    pub fn top(&self) -> Option<&T> {
        self.items.last()
    }

    #[ensures(result == old(self.items).last())]
    pub fn top_mut(&mut self) -> Option<&mut T> {
        self.items.last_mut()
    }

    #[ensures(result == old(self.items) && self.items.is_empty())]
    pub fn drain(&mut self) -> Vec<T> {
        std::mem::take(&mut self.items)
    }
}

#[fwyb]
pub fn stack_of_pairs() {
    let mut stack = Stack::new(2);
    assert!(stack.push((1_u8, true)).is_ok() && stack.push((2, false)).is_ok());
    assert!(stack.push((3, true)).is_err());
    assert!(stack.pop() == Some((2, false)) && stack.pop() == Some((1, true)));
}

#[fwyb]
pub fn bad_stack_is_a_queue() {
    let mut stack = Stack::new(2);
    let _ = (stack.push(1_u8), stack.push(2));
    assert!(stack.pop() == Some(1));
}

/// The `clone` of a `T` may give any value.
#[intrinsic]
#[invariant(sorted: self.items.is_sorted())]
#[derive(Clone)]
pub struct BadClonedOrder<T: Ord> {
    items: Vec<T>,
}

#[intrinsic]
#[invariant(ordered: (1..self.items.len()).all(|i| self.items[(i - 1) / 2] <= self.items[i]))]
pub struct Heap<T: Ord> {
    items: Vec<T>,
}

#[fwyb]
impl<T: Ord> Heap<T> {
    #[ensures(self.items.len() == old(self.items.len()) + 1)]
    pub fn push(&mut self, item: T) {
        let mut at = self.items.len();
        self.items.push(item);
        #[invariant(at < self.items.len())]
        #[invariant((1..self.items.len()).all(|i| {
            (i != at ==> self.items[(i - 1) / 2] <= self.items[i])
                && (at > 0 && (i - 1) / 2 == at ==> self.items[(at - 1) / 2] <= self.items[i])
        }))]
        while at > 0 && self.items[at] < self.items[(at - 1) / 2] {
            self.items.swap(at, (at - 1) / 2);
            at = (at - 1) / 2;
        }
    }

    pub fn bad_push(&mut self, item: T) {
        let at = self.items.len();
        self.items.push(item);
        if at > 0 && self.items[at] < self.items[(at - 1) / 2] {
            self.items.swap(at, (at - 1) / 2);
        }
    }

    /// The caller may write anything there.
    pub fn bad_top_mut(&mut self) -> Option<&mut T> {
        self.items.first_mut()
    }

    #[requires(!self.items.is_empty())]
    fn bad_top_through_a_callee(&mut self) -> &mut T {
        pass(&mut self.items[0])
    }
}

#[fwyb]
fn pass<T>(item: &mut T) -> &mut T {
    item
}

#[fwyb]
#[requires(i < v.len())]
#[ensures(v == old(v).remove(i).insert(0, old(v[i])))]
pub fn to_front<T>(v: &mut Vec<T>, i: usize) {
    let item = v.remove(i);
    v.insert(0, item);
}

#[fwyb]
#[requires(i < v.len())]
#[ensures(v == old(v).remove(i))]
pub fn bad_swap_remove_keeps_the_order<T>(v: &mut Vec<T>, i: usize) {
    v.swap_remove(i);
}

#[fwyb]
#[requires(v.len() > 1)]
#[ensures(result == old(v[0]) && v[0] == old(v[v.len() - 1]) && v.len() == old(v.len()) - 1)]
pub fn takes_the_root<T>(v: &mut Vec<T>) -> T {
    v.swap_remove(0)
}

#[fwyb]
#[ensures(v == old(v).rev())]
pub fn reverses<T>(v: &mut [T]) {
    v.reverse();
}

/// A `T` may have no size.
#[fwyb]
pub fn bad_length_fits<T>(v: &[T]) -> usize {
    v.len() + 1
}

#[intrinsic]
#[derive(Clone, Copy, PartialEq, Eq)]
pub struct Tally {
    count: u8,
    last: Option<bool>,
}

#[fwyb]
impl Tally {
    #[ensures(self.count == 0 && self.last == old(self.last))]
    fn reset(&mut self) {
        self.count = 0;
    }
}

#[fwyb]
pub fn fields_of_elements() {
    let mut v = vec![Tally { count: 1, last: None }; 3];
    let copy = v.clone();
    v[1].count += 2;
    v[2].last = Some(true);
    v[0].reset();
    assert!(v[2].last.take() == Some(true));
    if let Some(tally) = v.get_mut(2) {
        tally.count = 7;
    }
    assert!(v[0].count == 0 && v[1].count == 3 && v[2] == Tally { count: 7, last: None });
    assert!(copy[1].count == 1);
}

#[fwyb]
pub fn bad_field_is_kept() {
    let mut v = vec![Tally { count: 1, last: None }];
    let first = &mut v[0];
    first.reset();
    assert!(v[0].count == 1);
}

#[fwyb]
pub fn bad_write_through_a_result() {
    let mut v = vec![(1_u8, 2_u8)];
    *pass(&mut v[0].1) = 3;
    assert!(v[0].1 == 2);
}

#[fwyb]
#[requires(v.len() > 0)]
#[ensures(v == old(v))]
pub fn bad_returns_an_element(v: &mut Vec<Tally>) -> &mut u8 {
    &mut v[0].count
}

#[fwyb]
#[ensures(v.len() == old(v.len()) && v.all(|it| it.count == 0))]
pub fn resets_all(v: &mut Vec<Tally>) {
    #[invariant(v.take(rounds).all(|it| it.count == 0))]
    for tally in v.iter_mut() {
        tally.count = 0;
    }
}

#[fwyb]
#[ensures(v == old(v))]
pub fn bad_write_to_an_earlier_item(v: &mut Vec<u8>) {
    let mut spare = 0;
    let mut kept = &mut spare;
    #[invariant(v == old(v))]
    for item in v.iter_mut() {
        kept = item;
    }
    *kept = 0;
}

#[fwyb]
pub fn options_and_rows<T>(item: T, name: String) {
    let mut slots: Vec<Option<u32>> = vec![None; 4];
    slots[2] = Some(5);
    assert!(slots[1].is_none() && slots[2] == Some(5));
    let mut rows: Vec<Vec<T>> = Vec::new();
    rows.push(Vec::new());
    rows[0].push(item);
    let mut names = Vec::<String>::with_capacity(1);
    names.push(name);
    assert!(rows[0].len() == 1 && names.len() == 1);
}

#[fwyb]
#[ensures(result == [3, 0, 9])]
pub fn arrays() -> [u8; 3] {
    let mut a = [0; 3];
    a[2] = 3;
    a.swap(0, 2);
    let mut pairs = [(1_u8, 2_u8), (3, 4)];
    let (left, right) = (&mut pairs[0].0, &mut pairs[0].1);
    (*left, *right) = (4, 5);
    a[2] = pairs[0].0 + pairs[0].1;
    a
}

#[fwyb]
#[ensures(result[0] == 0)]
pub fn bad_array_is_kept(i: usize) -> [u8; 3] {
    let mut a = [0; 3];
    a[i % 3] = 1;
    a
}

#[fwyb]
pub fn array_as_a_slice() {
    let mut a = [true, false];
    reverses(&mut a);
    assert!(!a[0] && a[1]);
}

#[intrinsic]
#[invariant(fits: self.len <= N)]
#[invariant(filled: (0..N).all(|i| self.slots[i].is_some() == (i < self.len)))]
pub struct Bounded<T, const N: usize> {
    slots: [Option<T>; N],
    len: usize,
}

#[fwyb]
impl<T, const N: usize> Bounded<T, N> {
    #[ensures(result.is_some() == old(self.len > 0))]
    pub fn pop(&mut self) -> Option<T> {
        self.len = self.len.checked_sub(1)?;
        self.slots[self.len].take()
    }

    pub fn bad_forget(&mut self) {
        self.len = 0;
    }
}

#[intrinsic]
#[lc(has_one: self.tallies.len() > 0 && self.tallies[0].count < 9)]
pub struct Bin {
    tallies: Vec<Tally>,
}

#[fwyb]
#[requires(bin != nil)]
#[modifies(set![bin])]
#[ensures(bin.tallies[0].count == 1)]
unsafe fn in_a_node(bin: *mut Bin) {
    let tallies = unsafe { &mut (*bin).tallies };
    tallies[0].count = 1;
}

#[fwyb]
#[requires(bin != nil)]
#[modifies(set![bin])]
unsafe fn bad_kept_borrow_in_a_node(bin: *mut Bin) {
    let tallies = unsafe { &mut (*bin).tallies };
    let first = &mut tallies[0];
    first.count = 9;
}

#[fwyb(inline)]
fn append<T>(v: &mut Vec<T>, item: T) {
    v.push(item);
}

#[fwyb]
pub fn other_elements_stay_unknown(words: &mut Vec<&'static str>, shown: &mut Vec<Box<dyn std::fmt::Debug>>) {
    let mut maps = Vec::new();
    append(&mut maps, std::mem::MaybeUninit::new(1_u8));
    words.push("word");
    shown.push(Box::new(1_u8));
}

/// Its `==` ignores a field.
#[intrinsic]
pub struct Loose(u8);

impl Eq for Loose {}

impl PartialEq for Loose {
    fn eq(&self, _: &Self) -> bool {
        true
    }
}

#[fwyb]
#[ensures(result == (left == right))]
fn equal<T: Eq>(left: &T, right: &T) -> bool {
    left == right
}

#[fwyb]
pub fn never_equal_means_same_contents() {
    let (one, two) = (vec![Loose(1)], vec![Loose(2)]);
    assert!(!equal(&one, &two));
}

/// A `None` has no number in it, so storing one must not end the path.
#[fwyb]
pub fn bad_none_is_stored(v: &mut Vec<Option<std::num::NonZeroI8>>) {
    v.push(None);
    assert!(v.is_empty());
}

/// The element stays that of the vector which the reference led to when it was borrowed.
#[fwyb]
pub fn bad_element_follows_the_reference() {
    let (mut one, mut two) = (vec![1_u8], vec![2_u8]);
    let mut either = &mut one;
    let first = &mut either[0];
    either = &mut two;
    *first = either[0];
    assert!(one[0] == 1);
}

pub mod hidden {
    use ids_runtime::prelude::*;

    pub trait Ignore {
        fn reverse(&self) {}
    }

    impl Ignore for [u8] {}

    #[fwyb]
    pub fn never_reverses() {
        let mut array = [1_u8, 2];
        array.reverse();
        assert!(array[0] == 2);
    }
}

#[fwyb]
pub fn keeps_an_element_of_a_row(rows: &Vec<Vec<u8>>, fallback: &u8) -> u8 {
    let mut kept = fallback;
    for row in rows {
        if !row.is_empty() {
            kept = &row[0];
        }
    }
    *kept
}

#[fwyb]
#[ensures(result == *fallback)]
pub fn bad_keeps_an_element_of_a_row(rows: &Vec<Vec<u8>>, fallback: &u8) -> u8 {
    let mut kept = fallback;
    for row in rows {
        if !row.is_empty() {
            kept = &row[0];
        }
    }
    *kept
}

#[intrinsic]
pub struct Blurred(u8);

impl PartialEq for Blurred {
    fn eq(&self, _: &Blurred) -> bool {
        true
    }
}

impl Eq for Blurred {}

#[fwyb]
#[ensures(result == (a == b))]
fn are_alike<T: Eq>(a: &T, b: &T) -> bool {
    a == b
}

#[fwyb]
pub fn compares_by_a_written_eq(a: &Vec<Blurred>, b: &Vec<Blurred>) -> bool {
    are_alike(a, b)
}

#[fwyb]
pub fn never_alike_means_the_same(a: &Vec<Blurred>, b: &Vec<Blurred>) {
    if a.len() == 1 && b.len() == 1 && are_alike(a, b) {
        assert!(a[0].0 == b[0].0);
    }
}
