//! `Seq` in specifications: its laws, and as ghost variables, parameters and fields.

use ids_runtime::prelude::*;

ghost! {
    fn literals() {
        check!(seq![1, 2, 3].len() == 3 && seq![1, 2, 3][1] == 2 && seq![].is_empty());
        check!(seq![1, 2, 3].rev() == seq![3, 2, 1] && seq![1] + seq![2] == seq![1].push(2));
        check!(seq![1, 2].insert(1, 7) == seq![1, 7, 2] && seq![1, 2].remove(0) == seq![2]);
        check!(seq![1, 2].update(1, 5) == seq![1, 5] && (2..5) == seq![2, 3, 4]);
        check!(seq![1, 2].first() == Some(1) && seq![1, 2].last() == Some(2));
        check!(seq![1, 2].get(2) == None && seq![1, 2].get(-1) == None);
        check!(seq![1, 2].take(5) == seq![1, 2] && seq![1, 2].skip(5) == seq![]);
        check!(seq![1, 2].take(-1) == seq![] && seq![1, 2].skip(-1) == seq![1, 2]);
        check!(seq![Some(1), None].map(|it| it.is_some()) == seq![true, false]);
        check!(seq![(1, true)][0].1 && seq![1, 1, 2].is_sorted() && !seq![2, 1].is_sorted());
        check!(seq![1, 2, 1].to_set() == set![1, 2]);
    }

    fn bad_order_is_ignored() {
        check!(seq![1, 2] == seq![2, 1]);
    }

    fn bad_prefix_is_equal() {
        check!(seq![1] == seq![1, 2]);
    }

    fn bad_index_is_out_of_range(s: Seq<Int>) {
        check!(s[0] == s[0]);
    }

    fn bad_removal_is_out_of_range(s: Seq<Int>) {
        check!(s.remove(s.len()) == s);
    }

    fn laws<T>(s: Seq<T>, t: Seq<T>, x: T, n: Int) {
        check!(s.len() >= 0 && s.rev().rev() == s && (s + t).rev() == t.rev() + s.rev());
        check!(s.take(n) + s.skip(n) == s && s.push(x).last() == Some(x));
        check!(s.push(x).contains(x));
        check!((s + t).contains(x) == (s.contains(x) || t.contains(x)));
        check!(s.rev().contains(x) == s.contains(x));
        check!(0 <= n && n <= s.len() ==> s.insert(n, x).remove(n) == s);
    }

    fn bad_concatenation_commutes<T>(s: Seq<T>, t: Seq<T>) {
        check!(s + t == t + s);
    }

    fn bad_skipping_keeps_members<T>(s: Seq<T>, x: T) {
        check!(s.contains(x) ==> s.skip(1).contains(x));
    }

    #[requires(t == s.push(x))]
    #[ensures(t.contains(x))]
    fn contains_through_an_equality<T>(s: Seq<T>, t: Seq<T>, x: T) {}

    #[requires(s.is_sorted() && s.all(|it| it <= x))]
    #[ensures(s.push(x).is_sorted() && s.skip(1).is_sorted())]
    #[ensures(s.len() > 5 ==> s[0] <= s[5])]
    fn stays_sorted(s: Seq<Int>, x: Int) {}

    #[requires(s.is_sorted())]
    #[ensures(s.push(x).is_sorted())]
    fn bad_any_push_stays_sorted(s: Seq<Int>, x: Int) {}

    #[requires((0..s.len() - 1).all(|i| s[i] < s[i + 1]) && s.len() > 2)]
    #[ensures(s[0] + 3 <= s[2])]
    fn bad_neighbours_say_too_little(s: Seq<Int>) {}

    #[requires(s.len() == 100 && s.all(|it| it > 0))]
    #[ensures(s[50] > 1)]
    fn bad_in_no_small_sequence(s: Seq<Int>) {}

    #[ensures(result == s.rev())]
    fn reversed<T>(s: Seq<T>) -> Seq<T> {
        let mut done: Seq<T> = seq![];
        let mut rest = s;
        #[invariant(done.rev() + rest == s)]
        #[decreases(rest)]
        while !rest.is_empty() {
            done = seq![rest[0]] + done;
            rest = rest.skip(1);
        }
        done
    }

    fn bad_loop_keeps_a_sequence(most: Int) {
        let mut s = seq![1];
        #[decreases(most - s.len())]
        while s.len() < most {
            s = s.push(2);
        }
        check!(s.all(|it| it == 1));
    }

    fn unsupported_nested(s: Seq<Seq<Int>>) {}

    fn unsupported_sets_inside() {
        check!(seq![set![1]].len() == 1);
    }
}

#[intrinsic]
#[invariant(counted: self.len == self.items.len())]
pub struct Log {
    len: u64,
    #[ghost]
    items: Seq<u32>,
}

#[fwyb]
impl Log {
    #[ensures(result.items == seq![])]
    pub fn new() -> Log {
        Log { len: 0 }
    }

    #[requires(self.len < 1000)]
    #[ensures(self.items == old(self.items).push(x))]
    fn push(&mut self, x: u32) {
        self.len += 1;
        ghost! { self.items = self.items.push(x); }
    }

    #[requires(self.len < 1000)]
    #[ensures(self.items == old(self.items).push(x))]
    fn bad_push_at_the_front(&mut self, x: u32) {
        self.len += 1;
        ghost! { self.items = seq![x] + self.items; }
    }

    #[ensures(self.items == old(self.items).rev())]
    fn reverse(&mut self) {
        ghost! { self.items = self.items.rev(); }
    }

    #[fwyb(trusted)]
    #[ensures(result == old(self.items).first() && self.items == old(self.items).skip(1))]
    fn pop(&mut self) -> Option<u32> {
        unimplemented!()
    }
}

#[fwyb]
pub fn long_client() {
    let mut log = Log::new();
    log.push(1);
    log.push(2);
    log.push(3);
    log.push(4);
    log.push(5);
    log.push(6);
    assert!(log.pop() == Some(1));
    log.reverse();
    log.push(7);
    assert!(log.pop() == Some(6));
    assert!(log.pop() == Some(5));
    log.reverse();
    log.push(8);
    assert!(log.pop() == Some(7));
    assert!(log.pop() == Some(2));
    assert!(log.pop() == Some(3));
    assert!(log.pop() == Some(4));
    assert!(log.pop() == Some(8));
    assert!(log.pop().is_none());
}

#[fwyb]
pub fn bad_client() {
    let mut log = Log::new();
    log.push(1);
    log.push(2);
    log.push(3);
    log.reverse();
    log.pop();
    assert!(log.pop() == Some(1));
}

#[intrinsic]
pub struct Node {
    key: u32,
    next: *mut Node,
    #[ghost(= seq![self.key] + self.next.keys)]
    keys: Seq<u32>,
}

#[fwyb]
#[ensures(result != nil && result.keys == seq![key] + head.keys)]
#[ensures(head == nil ==> result.keys == seq![key])]
unsafe fn cons(key: u32, head: *mut Node) -> *mut Node {
    let node = Box::into_raw(Box::new(Node { key, next: head }));
    fix!(node);
    node
}

#[fwyb]
#[ensures(result.keys == head.keys.push(key))]
unsafe fn bad_cons(key: u32, head: *mut Node) -> *mut Node {
    let node = Box::into_raw(Box::new(Node { key, next: head }));
    fix!(node);
    node
}

#[fwyb]
#[ensures(result == head.keys.contains(key))]
unsafe fn finds(head: *mut Node, key: u32) -> bool {
    let mut at = head;
    #[invariant(at == nil || live(at))]
    #[invariant(head.keys.contains(key) == at.keys.contains(key))]
    #[decreases(at.keys)]
    while !at.is_null() {
        if unsafe { (*at).key } == key {
            return true;
        }
        at = unsafe { (*at).next };
    }
    false
}

#[fwyb]
#[requires(a != nil && b != nil && a != b)]
unsafe fn nodes(a: *mut Node, b: *mut Node, #[ghost] s: Seq<Ptr<Node>>) {
    check!(seq![a, b, a].index_of(a) == 0 && seq![a, b, a].index_of(b) == 1);
    check!(seq![a, b, a].skip(1).contains(a) && !seq![a, b, a].take(1).contains(b));
    check!(seq![a].get(1) == nil && (s.is_empty() ==> s.last() == nil));
    check!(live(seq![a, b]) && seq![a, b].is_subset(set![b, a]) && !s.contains(nil));
}

#[fwyb]
#[requires(a != nil && b != nil && a != b)]
unsafe fn bad_repeat_is_skipped(a: *mut Node, b: *mut Node) {
    check!(!seq![a, b, a].skip(1).contains(a));
}

#[fwyb]
unsafe fn bad_map_reads_nil(a: *mut Node) {
    check!(seq![a].map(|n| n.key).len() == 1);
}

#[fwyb]
#[ensures(seq![None].contains(result))]
pub fn an_untyped_none_is_found() -> Option<u8> {
    None
}

#[fwyb]
#[ensures(!seq![None].contains(result))]
pub fn bad_an_untyped_none_is_not_nil() -> Option<u8> {
    None
}
