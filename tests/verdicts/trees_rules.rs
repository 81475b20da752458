//! Each clause and option of `tree`, its subtrees, and what a call or a write does to a known tree.

use std::ptr::null_mut;

use ids_runtime::prelude::*;

#[intrinsic]
struct Node {
    key: i32,
    left: *mut Node,
    right: *mut Node,
}

spec! { fn nodes(x: Ptr<Node>) -> Seq<Ptr<Node>> { tree(x, left, right) } }

#[fwyb]
#[requires(live(nodes(x)))]
#[modifies(nodes(x))]
#[ensures(nodes(x).to_set() == old(nodes(x).to_set()) && nodes(x).len() == old(nodes(x).len()))]
unsafe fn mirror(x: *mut Node) {
    if let Some(node) = unsafe { x.as_mut() } {
        std::mem::swap(&mut node.left, &mut node.right);
        unsafe { mirror((*x).left) };
    }
}

#[fwyb]
#[requires(nodes(x).contains(x))]
#[modifies(nodes(x))]
#[ensures(nodes(x) == old(nodes(x)))]
unsafe fn bad_mirror_keeps_the_order(x: *mut Node) {
    unsafe { std::mem::swap(&mut (*x).left, &mut (*x).right) };
}

#[fwyb]
#[requires(nodes(x).contains(x))]
#[modifies(nodes(x))]
#[ensures(nodes(x).contains(x))] //~ IDS03 "`branches`"
unsafe fn bad_shared_child(x: *mut Node) {
    unsafe { (*x).right = (*x).left };
}

#[fwyb]
#[requires(nodes(x).contains(x) && x.left != nil)]
#[modifies(nodes(x))]
#[ensures(nodes(x).contains(x))] //~ IDS03 "`branches`"
unsafe fn bad_cycle(x: *mut Node) {
    unsafe { (*(*x).left).left = x };
}

#[fwyb]
#[requires(nodes(x).contains(x) && x.left != nil)]
#[modifies(nodes(x))]
#[ensures(nodes(x).contains(x))] //~ IDS03 "`live`"
unsafe fn bad_dead_child(x: *mut Node) {
    drop(unsafe { Box::from_raw((*x).left) });
}

/// Two trees may overlap unless a contract says otherwise.
#[fwyb]
#[requires(x != nil && nodes(x).contains(x) && nodes(other).len() > 0)]
#[modifies(set![x])]
#[ensures(nodes(x).contains(other))] //~ IDS03 "`branches`"
unsafe fn bad_graft(x: *mut Node, other: *mut Node) {
    unsafe { (*x).left = other };
}

#[fwyb]
#[requires(x != nil && other != nil && nodes(x).is_disjoint(nodes(other)))]
#[modifies(nodes(x))]
#[ensures(nodes(x).len() == old(1 + nodes(other).len() + nodes(x.right).len()))]
unsafe fn graft(x: *mut Node, other: *mut Node) {
    unsafe { (*x).left = other };
}

#[fwyb]
#[requires(live(nodes(x)))]
#[modifies(nodes(x))]
unsafe fn spoil(x: *mut Node) {
    if !x.is_null() {
        unsafe { (*x).left = x };
    }
}

#[fwyb]
#[requires(nodes(x).contains(x))]
#[modifies(nodes(x))]
#[ensures(nodes(x).contains(x))] //~ IDS03 "`branches`"
unsafe fn bad_subtree_after_a_call(x: *mut Node) {
    unsafe { spoil((*x).left) };
}

#[fwyb]
#[requires(nodes(x).contains(x))]
#[modifies(nodes(x))]
#[ensures(nodes(x.right) == old(nodes(x.right)))]
unsafe fn sibling_after_a_call(x: *mut Node) {
    unsafe { spoil((*x).left) };
}

#[fwyb]
#[requires(tree(root, left, right, by = key).contains(root))]
#[ensures(nodes(root).contains(result) && nodes(root).all(|n| result.key <= n.key))]
unsafe fn least(root: *mut Node) -> *mut Node {
    let mut x = root;
    #[invariant(nodes(root).contains(x))]
    #[invariant(nodes(root).all(|n| tree(x, left, right).contains(n) || x.key < n.key))]
    while unsafe { !(*x).left.is_null() } {
        x = unsafe { (*x).left };
    }
    x
}

#[fwyb]
#[requires(nodes(root).contains(x))]
#[ensures(nodes(x) == nodes(root).subtree(x) && nodes(x).len() <= isize::MAX)]
#[ensures(nodes(x).len() == 1 + nodes(root).subtree(x.left).len() + nodes(root).subtree(x.right).len())]
unsafe fn subtrees_agree(root: *mut Node, x: *mut Node) {}

#[fwyb]
#[requires(nodes(root).contains(x))]
#[ensures(nodes(root).subtree(x).contains(root))]
unsafe fn bad_subtree_is_everything(root: *mut Node, x: *mut Node) {}

#[fwyb]
#[requires(nodes(root).len() > 0)]
#[ensures(nodes(x).len() >= 0)] //~ IDS03 "`branches`"
unsafe fn bad_any_node_is_a_tree(root: *mut Node, x: *mut Node) {}

#[fwyb]
#[requires(list(x, left).subtree(x).is_empty())] //~ IDS20 "only a tree"
unsafe fn never_a_subtree_of_a_list(x: *mut Node) {}

#[fwyb]
#[requires(tree(root, left, right, max_heap = key).contains(x))]
#[ensures(x.key <= root.key)]
unsafe fn the_root_is_the_greatest(root: *mut Node, x: *mut Node) {}

#[fwyb]
#[requires(tree(root, left, right, heap = key).contains(x))]
#[ensures(x.key <= root.key)]
unsafe fn bad_root_is_the_greatest(root: *mut Node, x: *mut Node) {}

#[fwyb]
#[requires(tree(root, left, right, heap = key).contains(root))]
#[modifies(set![root])]
#[ensures(tree(root, left, right, heap = key).contains(root))] //~ IDS03 "`heap`"
unsafe fn bad_raised_root(root: *mut Node) {
    unsafe { (*root).key = i32::MAX };
}

#[fwyb]
#[requires(tree(root, left, right, by = key).contains(root))]
#[modifies(set![root])]
#[ensures(tree(root, left, right, by = key).contains(root))] //~ IDS03 "`order`"
unsafe fn bad_changed_key(root: *mut Node) {
    unsafe { (*root).key = 0 };
}

#[fwyb]
#[requires(root != end && end != nil && tree(root, left, right, until = end).len() > 0)]
#[modifies(set![root])]
#[ensures(tree(root, left, right, until = end).first() == root)]
unsafe fn prune_to_a_sentinel(root: *mut Node, end: *mut Node) {
    unsafe { (*root).left = end };
}

#[fwyb]
#[requires(root != end && end != nil && tree(root, left, right, until = end).len() > 0)]
#[modifies(set![root])]
#[ensures(tree(root, left, right, until = end).len() > 0)] //~ IDS03 "`branches`"
unsafe fn bad_nil_for_a_sentinel(root: *mut Node, end: *mut Node) {
    unsafe { (*root).left = null_mut() };
}
