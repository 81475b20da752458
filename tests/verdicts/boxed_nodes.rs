//! Types that are recursive through `Box`: fields, moves, defined fields and local conditions.

use ids_runtime::prelude::*;

type Link = Option<Box<Node>>;

#[intrinsic]
pub struct Node {
    key: i32,
    next: Link,
    #[ghost(= 1 + self.next.size)]
    size: Int,
}

#[fwyb]
#[ensures(result.key == key && result.next == next && result.size == next.size + 1)]
pub fn cons(key: i32, next: Link) -> Link {
    Some(Box::new(Node { key, next }))
}

#[fwyb]
#[ensures(result.size == next.size)]
pub fn bad_cons_keeps_the_size(key: i32, next: Link) -> Link {
    Some(Box::new(Node { key, next }))
}

#[fwyb]
#[ensures(node.key == old(node.key) && node.size == old(node.size))]
#[ensures(node.next != nil ==> node.next.key == 7)]
pub fn writes_two_deep(node: &mut Node) {
    if let Some(second) = &mut node.next {
        second.key = 7;
    }
}

#[fwyb]
#[ensures(node.next == old(node.next))]
pub fn bad_a_write_below_changes_the_link(node: &mut Node) {
    if let Some(second) = &mut node.next {
        second.key = 7;
    }
}

#[fwyb]
#[ensures(result.is_some() == (old(*link) != nil) && *link == old(if *link == nil { nil } else { link.next }))]
pub fn moves_out_in_parts(link: &mut Link) -> Option<i32> {
    let node = link.take()?;
    *link = node.next;
    Some(node.key)
}

#[fwyb]
pub fn a_shared_reference_keeps_its_target(mut at: &Node) {
    let (key, copy) = (&at.key, at.key);
    if let Some(next) = &at.next {
        at = next;
    }
    assert!(*key == copy);
    let _ = at;
}

#[fwyb]
pub fn bad_a_shared_reference_follows_its_origin(mut at: &Node) {
    let key = &at.key;
    if let Some(next) = &at.next {
        at = next;
    }
    assert!(*key == at.key);
}

#[fwyb]
#[ensures(result == 0 || result == link.size)]
pub fn counts(link: &Link) -> u8 {
    let (mut at, mut count) = (link, 0u8);
    #[invariant(count + at.size == link.size && count <= 200)]
    while let Some(node) = at {
        if count == 200 {
            return 0;
        }
        count += 1;
        at = &node.next;
    }
    count
}

#[fwyb]
pub fn a_cursor_reads_what_it_wrote(head: &mut Link) {
    let mut link = head;
    while let Some(node) = link {
        link = &mut node.next;
    }
    *link = cons(1, None);
    assert!(link.as_ref().unwrap().key == 1);
}

#[fwyb]
#[ensures(*head == old(*head))]
pub fn bad_a_cursor_changes_nothing(head: &mut Link) {
    let mut link = head;
    while let Some(node) = link {
        node.key = 0;
        link = &mut node.next;
    }
}

fn scramble(key: &mut i32) {
    *key ^= 1;
}

#[fwyb]
#[ensures(node.size == old(node.size))]
pub fn unannotated_code_changes_only_what_it_is_lent(node: &mut Node) {
    if let Some(next) = &mut node.next {
        scramble(&mut next.key);
    }
}

#[fwyb]
#[ensures(node.key == old(node.key))]
pub fn bad_unannotated_code_changes_nothing(node: &mut Node) {
    scramble(&mut node.key);
}

#[fwyb]
#[ensures(node.key == old(node.key))]
pub fn never_an_unread_closure_changes_nothing(node: &mut Node) {
    [1, 2].iter().filter(|it| **it > 1).for_each(|it| node.key = *it);
}

#[fwyb]
fn key_of(node: &mut Node) -> &mut i32 {
    &mut node.key
}

#[fwyb]
pub fn never_a_returned_reference_changes_nothing(mut node: Node) {
    let key = key_of(&mut node);
    *key = 1;
    node.key = 2;
    *key_of(&mut node) = 3;
    assert!(node.key == 2);
}

#[fwyb]
pub fn bad_an_outer_cursor_misses_an_inner_write(head: &mut Link) {
    let mut outer = head;
    while let Some(node) = outer {
        node.key = 1;
        let mut inner = &mut *outer;
        while let Some(each) = inner {
            each.key = 2;
            inner = &mut each.next;
        }
        let Some(node) = outer else { return };
        assert!(node.key == 1);
        outer = &mut node.next;
    }
}

#[fwyb]
#[ensures(*one == old(*one))]
pub fn bad_a_cursor_into_either_list(one: &mut Link, other: &mut Link, is_first: bool) {
    let mut link = if is_first { one } else { other };
    while let Some(node) = link {
        link = &mut node.next;
    }
    *link = cons(0, None);
}

#[fwyb]
pub fn unsupported_fix(node: &mut Node) {
    fix!(node); //~ IDS21 "boxed nodes are values"
}

#[fwyb]
pub fn unsupported_ghost_write(node: &mut Node) {
    ghost! { node.size = 0; } //~ IDS21 "boxed nodes are values"
}
