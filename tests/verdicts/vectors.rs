//! `Vec`s and slices of integers have exact contents, and read as a `Seq` in specifications.

use ids_runtime::prelude::*;

#[fwyb]
#[ensures(result == seq![1, x, 3])]
pub fn pushes(x: u8) -> Vec<u8> {
    let mut v = Vec::new();
    v.push(1);
    v.push(x);
    v.push(3);
    v
}

#[fwyb]
#[ensures(result == seq![x, 1])]
pub fn bad_push_order(x: u8) -> Vec<u8> {
    let mut v = Vec::with_capacity(2);
    v.push(1);
    v.push(x);
    v
}

#[fwyb]
pub fn constructors(n: usize, x: i32) {
    let (empty, zeros, listed) = (Vec::<u8>::with_capacity(n), vec![0; n], vec![x, 7]);
    let counted: Vec<usize> = (2..n).collect();
    assert!(empty.is_empty() && zeros.len() == n && listed[0] == x && listed[1] == 7);
    if n > 5 {
        assert!(zeros[5] == 0 && counted[3] == 5 && counted.len() == n - 2);
    }
}

#[fwyb]
pub fn bad_range_has_no_end(n: usize) {
    let counted = (0..n).collect::<Vec<usize>>();
    let _last = counted[n]; //~ IDS11
}

#[fwyb]
pub fn bad_repeat(n: usize) {
    let ones = vec![1_u8; n];
    assert!(n == 0 || ones[0] == 0);
}

#[fwyb]
#[requires(i < v.len())]
#[ensures(v == old(v).update(i, x) && result == old(v[i]))]
pub fn replaces(v: &mut [u32], i: usize, x: u32) -> u32 {
    std::mem::replace(&mut v[i], x)
}

#[fwyb]
#[requires(i < v.len())]
#[ensures(v[0] == old(v[0]))]
pub fn bad_write_spares_the_first(v: &mut [u32], i: usize) {
    v[i] = 1;
}

#[fwyb]
pub fn passes_a_slice() {
    let mut v: Vec<u32> = vec![4, 5];
    assert!(replaces(&mut v, 1, 6) == 5);
    v[0] += 1;
    assert!(v[0] == 5 && v[1] == 6 && v.len() == 2);
}

#[fwyb]
#[requires(!v.is_empty())]
pub fn bad_update_overflows(v: &mut Vec<u8>) {
    v[0] += 1;
}

#[fwyb]
#[panics(i >= v.len())]
#[ensures(result == v[i])]
pub fn may_be_out_of_bounds(v: &[i8], i: usize) -> i8 {
    v[i]
}

#[fwyb]
#[panics(i > v.len())]
pub fn bad_panics_at_the_length(v: &[i8], i: usize) -> i8 {
    v[i]
}

#[fwyb]
#[ensures(result == old(v).last() && v == old(v).take(old(v).len() - 1))]
pub fn pops(v: &mut Vec<u64>) -> Option<u64> {
    v.pop()
}

#[fwyb]
#[ensures(v.len() == old(v).len() - 1)]
pub fn bad_pop_of_nothing(v: &mut Vec<u64>) {
    v.pop();
}

#[fwyb]
#[ensures(v == old(v).take(n) && w.is_empty())]
pub fn shortens(v: &mut Vec<u64>, w: &mut Vec<u64>, n: usize) {
    v.truncate(n);
    w.clear();
}

#[fwyb]
#[ensures(v.len() == n)]
pub fn bad_truncate_grows(v: &mut Vec<u64>, n: usize) {
    v.truncate(n);
}

#[fwyb]
#[ensures(v == old(v).update(i, old(v[j])).update(j, old(v[i])))]
pub fn swaps(v: &mut Vec<u16>, i: usize, j: usize) {
    v.swap(i, j);
}

#[fwyb]
#[ensures(v[i] == old(v[i]))]
pub fn bad_swap_changes_nothing(v: &mut [u16], i: usize, j: usize) {
    v.swap(i, j);
}

#[fwyb]
#[ensures(result == v.get(i))]
pub fn gets(v: &Vec<u8>, i: usize) -> Option<u8> {
    v.get(i).copied()
}

#[fwyb]
#[ensures(result.is_some())]
pub fn bad_get_finds_all(v: &[u8], i: usize) -> Option<u8> {
    v.get(i).copied()
}

#[fwyb]
pub fn a_kept_borrow_spares_the_others() {
    let mut v: Vec<u8> = vec![1, 2];
    let first = &mut v[0];
    assert!(*first == 1);
    *first = 9;
    assert!(v[1] == 2);
}

#[fwyb]
pub fn bad_write_through_a_kept_borrow() {
    let mut v: Vec<u8> = vec![1, 2];
    let first = &mut v[0];
    *first = 9;
    assert!(v[0] == 1);
}

#[fwyb]
pub fn bad_unknown_method() {
    let mut v: Vec<u8> = vec![1, 2];
    v.reverse();
    assert!(v.len() != 2 || v[0] == 1);
}

#[fwyb]
pub fn bad_write_in_a_loop(n: usize) {
    let mut v: Vec<u8> = vec![1];
    for _ in 0..n {
        v.clear();
    }
    assert!(v.len() == 1);
}

#[fwyb]
pub fn bad_write_by_an_iterator() {
    let mut v: Vec<u8> = vec![1];
    for x in &mut v {
        *x = 2;
    }
    assert!(v.len() != 1 || v[0] == 1);
}

#[fwyb]
pub fn one_of_two(first: bool) {
    let (mut a, mut b) = (vec![1_u8], vec![1_u8]);
    let chosen = if first { &mut a } else { &mut b };
    chosen[0] = 2;
    assert!(a[0] + b[0] == 3);
}

#[fwyb]
#[ensures(v.all(|x| x <= result))]
pub fn greatest(v: &[u32]) -> u32 {
    let mut best = 0;
    #[invariant(v.take(rounds).all(|x| x <= best))]
    for x in v {
        best = best.max(*x);
    }
    best
}

#[fwyb]
pub fn bad_items_are_zero(v: Vec<u32>) {
    for x in v {
        assert!(x == 0);
    }
}

/// Arithmetic in `vec!` is unread, and other elements are opaque.
#[fwyb]
pub fn stays_opaque(n: usize) -> usize {
    let (longer, mut units): (Vec<u8>, Vec<()>) = (vec![0; n + 1], Vec::with_capacity(n));
    units.push(());
    longer.len()
}

#[fwyb]
pub fn bad_many_units(units: &Vec<()>) {
    assert!(units.len() <= usize::MAX / 2);
}

#[fwyb]
#[requires(i < n)]
#[ensures(result == (0..n).map(|j| j == i))]
pub fn flags(n: usize, i: usize) -> Vec<bool> {
    let mut seen = vec![false; n];
    seen[i] |= true;
    seen.push(seen[i]);
    assert!(seen.pop() == Some(true) && seen.get(i).copied() == Some(true));
    seen
}

#[fwyb]
#[requires(!seen.is_empty())]
#[ensures(seen.all(|it| it))]
pub fn bad_one_flag_sets_all(seen: &mut [bool]) {
    seen[0] = true;
}

/// rustc finds this `push` before that of `Vec`.
pub mod hidden {
    use ids_runtime::prelude::*;

    pub trait Ignore {
        fn push(&self, _: u8) {}
    }

    impl Ignore for Vec<u8> {}

    #[fwyb]
    pub fn never_pushes(mut v: Vec<u8>) {
        v.push(1);
        assert!(v.len() > 0);
    }
}

/// A ghost variable takes a vector for a `Seq`.
#[fwyb]
#[requires(v.is_sorted() && v.len() > 2)]
#[ensures(result <= v[2] && v + seq![0] != v)]
pub fn sorted(v: &[i64]) -> i64 {
    ghost! { let all: Seq<Int> = v; }
    check!(all.contains(v[1]));
    v[0]
}

#[fwyb]
pub fn other_forms_stay_unknown(n: usize, v: &Vec<u8>, names: Vec<String>) {
    let _part: Option<&[u8]> = v.get(1..n);
    let _longer = (0..n + 1).collect::<Vec<usize>>();
    let (_untyped, _counted) = (vec![0; n], (0..3).collect::<Vec<_>>());
    let _words = vec![names; 2];
}

#[fwyb]
pub fn bad_array_as_a_slice() {
    let mut array = [1_u32, 2];
    let slice: &mut [u32] = &mut array;
    if slice.len() == 2 {
        slice[0] = 3;
    }
    assert!(array[0] == 1);
}

#[fwyb]
pub fn unsupported_write_through_a_pattern() {
    let mut v: Vec<u8> = vec![1];
    let ref mut first = v[0];
    *first = 2;
    assert!(v[0] == 1);
}

#[fwyb]
pub fn the_value_comes_before_the_index() {
    let (mut v, mut i): (Vec<u8>, usize) = (vec![0, 0], 0);
    v[i] = {
        i = 1;
        5
    };
    assert!(v[0] == 0 && v[1] == 5);
}

#[intrinsic(node)]
struct Bucket {
    next: *mut Bucket,
    #[payload]
    items: Vec<u8>,
}

#[fwyb]
#[requires(live(p) && p.items.len() == 1)]
#[modifies(set![p])]
#[ensures(p.items[0] == 4)]
unsafe fn in_a_node(p: *mut Bucket) {
    unsafe { (&mut (*p).items)[0] = 4 };
}

#[fwyb]
#[requires(live(p) && p.items.len() == 1)]
#[modifies(set![p])]
unsafe fn bad_element_outlives_a_push(p: *mut Bucket) -> u8 {
    unsafe {
        let first = &(&(*p).items)[0];
        (*p).items.push(1);
        *first
    }
}
