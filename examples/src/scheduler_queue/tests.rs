//! The queue against a `VecDeque`, with walks that find the same nodes in the list and the tree.

use super::{Node, SchedulerQueue, bst_delete_inside, bst_remove_root, list_remove_first};
use crate::testing::config;
use proptest::collection::vec;
use proptest::prelude::*;
use std::collections::VecDeque;

type Entry = (i64, *mut Node);

/// The requests below `parent`'s child `x`, in order.
fn walk(x: *mut Node, parent: *mut Node) -> Vec<Entry> {
    let Some(node) = (unsafe { x.as_ref() }) else { return Vec::new() };
    assert_eq!(node.parent, parent);
    [walk(node.left, x), vec![(node.key, x)], walk(node.right, x)].concat()
}

fn by_key(queue: &SchedulerQueue) -> Vec<Entry> {
    let scaffold = unsafe { &*queue.scaffold };
    assert!(scaffold.parent.is_null() && scaffold.right.is_null());
    walk(scaffold.left, queue.scaffold)
}

fn by_age(queue: &SchedulerQueue) -> Vec<Entry> {
    let mut entries = Vec::new();
    let mut cur = unsafe { (*queue.scaffold).next };
    while let Some(node) = unsafe { cur.as_ref() } {
        entries.push((node.key, cur));
        cur = node.next;
    }
    entries
}

fn queue_of(keys: &[i64]) -> SchedulerQueue {
    let mut queue = SchedulerQueue::default();
    for &key in keys {
        queue.push(key);
    }
    queue
}

fn detached(x: *mut Node) -> bool {
    let node = unsafe { &*x };
    node.parent.is_null() && node.left.is_null() && node.right.is_null()
}

/// A queue whose nodes were unlinked behind its back is not valid, so its own `drop` must not run.
fn free_by_hand(queue: SchedulerQueue, entries: &[Entry]) {
    let nodes = entries.iter().map(|entry| entry.1).chain([queue.scaffold]);
    std::mem::forget(queue);
    nodes.for_each(|node| drop(unsafe { Box::from_raw(node) }));
}

proptest! {
    #![proptest_config(config())]

    // `pop` is `move_request` and the upkeep of `last`.
    #[test]
    fn agrees_with_a_queue(steps in vec((0..3, -20..20i64), 0..120)) {
        let (mut queue, mut model) = (SchedulerQueue::new(), VecDeque::<Entry>::new());
        for (step, key) in steps {
            let waiting = model.iter().any(|entry| entry.0 == key);
            prop_assert_eq!(queue.contains(key), waiting);
            if step == 0 {
                prop_assert_eq!(queue.pop(), model.pop_front().map(|entry| entry.0));
            } else {
                prop_assert_eq!(queue.push(key), !waiting);
                model.extend((!waiting).then_some((key, queue.last)));
            }
            let mut entries = by_age(&queue);
            prop_assert_eq!(&model, &entries);
            prop_assert_eq!(queue.last, model.back().map_or(queue.scaffold, |entry| entry.1));
            entries.sort();
            prop_assert_eq!(by_key(&queue), entries);
        }
    }

    #[test]
    fn each_half_leaves_the_other_alone(keys in vec(-40..40i64, 1..40)) {
        let queue = queue_of(&keys);
        let (list, mut tree) = (by_age(&queue), by_key(&queue));
        let oldest = list[0].1;
        prop_assert_eq!(unsafe { list_remove_first(queue.scaffold) }, oldest);
        let next = unsafe { (*oldest).next };
        prop_assert!(next.is_null());
        prop_assert_eq!((&by_age(&queue)[..], &by_key(&queue)), (&list[1..], &tree));
        unsafe { bst_delete_inside(oldest) };
        tree.retain(|entry| entry.1 != oldest);
        prop_assert!(detached(oldest));
        prop_assert_eq!((&by_age(&queue)[..], &by_key(&queue)), (&list[1..], &tree));
        free_by_hand(queue, &list);
    }

    #[test]
    fn the_heir_takes_the_place_of_the_root(keys in vec(-40..40i64, 1..40), pick in 0..99usize) {
        let queue = queue_of(&keys);
        let list = by_age(&queue);
        let x = list[pick % list.len()].1;
        let parent = unsafe { (*x).parent };
        let children = || unsafe { [(*parent).left, (*parent).right] };
        let (before, mut below) = (children(), walk(x, parent));
        below.retain(|entry| entry.1 != x);
        let heir = unsafe { bst_remove_root(x) };
        prop_assert!(detached(x));
        prop_assert_eq!(walk(heir, parent), below);
        prop_assert_eq!(children(), before.map(|child| if child == x { heir } else { child }));
        prop_assert_eq!(&by_age(&queue), &list);
        free_by_hand(queue, &list);
    }
}
