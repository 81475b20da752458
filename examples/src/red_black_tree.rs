//! A red-black tree, with recursive insertion and deletion.
//!
//! A function that changes a subtree returns its new root, for the caller to link in. Until then
//! the old parent is broken, and the new root has either that parent or none.
//!
//! The fix-ups are called before `fix!(x)`, so that only `x` is broken and not yet its parent. Its
//! stale `nodes` still holds `x`, which shows that the parent does not lie below it.

use ids_runtime::prelude::*;
use std::cmp::Ordering;
use std::ptr::null_mut;

/// A node, and the subtree below it.
#[intrinsic]
#[lc(smaller: self.left.keys.all(|k| k < self.key))]
#[lc(larger: self.right.keys.all(|k| k > self.key))]
#[lc(acyclic: !(self.left.nodes | self.right.nodes).contains(self))]
#[lc(separate: self.left.nodes.is_disjoint(self.right.nodes))]
#[lc(no_red_child: self.red ==> !red(self.left) && !red(self.right))]
#[lc(balanced: self.left.black_height == self.right.black_height)]
#[lc(natural: self.left.black_height >= 0 && self.right.black_height >= 0)]
pub struct Node<K> {
    key: K,
    red: bool,
    left: *mut Node<K>,
    right: *mut Node<K>,
    #[ghost(inverse(left, right))]
    parent: Ptr<Node<K>>,
    #[ghost(= height_above(self, self.left))]
    black_height: Int,
    #[ghost(= keys_of(self))]
    keys: Set<K>,
    #[ghost(= nodes_of(self))]
    nodes: Set<Ptr<Node<K>>>,
}

spec! {
    /// The keys that the children of `x` give it, whether or not `x.keys` is up to date.
    fn keys_of<K>(x: Ptr<Node<K>>) -> Set<K> {
        x.left.keys | set![x.key] | x.right.keys
    }

    fn nodes_of<K>(x: Ptr<Node<K>>) -> Set<Ptr<Node<K>>> {
        x.left.nodes | set![x] | x.right.nodes
    }

    fn red<K>(x: Ptr<Node<K>>) -> bool {
        x != nil && x.red
    }

    fn red_pair<K>(x: Ptr<Node<K>>) -> bool {
        red(x) && (red(x.left) || red(x.right))
    }

    /// The black height of `x`, counted through this child.
    fn height_above<K>(x: Ptr<Node<K>>, child: Ptr<Node<K>>) -> Int {
        child.black_height + if x.red { 0 } else { 1 }
    }

    /// The black height of `x` before it lost a level, if it did.
    fn height_before<K>(x: Ptr<Node<K>>, shorter: bool) -> Int {
        x.black_height + if shorter { 1 } else { 0 }
    }
}

/// Returns the least key of the subtree `x`.
///
/// # Safety
/// `x` is a live node.
#[fwyb]
#[requires(x != nil)]
#[ensures(x.keys.contains(result))]
#[ensures(x.keys.all(|k| result <= k))]
pub unsafe fn find_min<K: Ord + Copy>(x: *mut Node<K>) -> K {
    unsafe { if (*x).left.is_null() { (*x).key } else { find_min((*x).left) } }
}

/// Adds `key` to the tree `root`, unless it is there already, and returns the new, black root.
///
/// # Safety
/// `root` is null or a live node without a parent, and the result takes its place.
#[fwyb]
#[requires(root.parent == nil)]
#[modifies(root.nodes)]
#[ensures(result.keys == old(root.keys) | set![key])]
#[ensures(old(root.nodes).is_subset(result.nodes))]
#[ensures(fresh(result.nodes - old(root.nodes)))]
#[ensures(result.parent == nil)]
#[ensures(!result.red)]
pub unsafe fn insert<K: Ord>(root: *mut Node<K>, key: K) -> *mut Node<K> {
    unsafe {
        let root = insert_below(root, key);
        (*root).red = false;
        root
    }
}

/// Adds `key` to the subtree `x`. If `x` is red, it may end up with a red child, which its black
/// parent then mends.
#[fwyb]
#[modifies(x.nodes)]
#[ensures(result.keys == old(x.keys) | set![key])]
#[ensures(old(x.nodes).is_subset(result.nodes))]
#[ensures(fresh(result.nodes - old(x.nodes)))]
#[ensures(result.black_height == old(x.black_height))]
#[ensures(result.parent == nil || result.parent == old(x.parent))]
#[ensures(if old(red(x)) { lc(result, except = [no_red_child]) } else { lc(result) })]
#[ensures(broken().is_subset(set![old(x.parent), result]))]
unsafe fn insert_below<K: Ord>(x: *mut Node<K>, key: K) -> *mut Node<K> {
    if x.is_null() {
        let leaf = Node { key, red: true, left: null_mut(), right: null_mut() };
        let leaf = Box::into_raw(Box::new(leaf));
        fix!(leaf);
        return leaf;
    }
    unsafe {
        match key.cmp(&(*x).key) {
            Ordering::Less => {
                (*x).left = insert_below((*x).left, key);
                if has_red_pair((*x).left) {
                    return insert_left_fixup(x);
                }
            }
            Ordering::Greater => {
                (*x).right = insert_below((*x).right, key);
                if has_red_pair((*x).right) {
                    return insert_right_fixup(x);
                }
            }
            Ordering::Equal => return x,
        }
    }
    fix!(x, except = [no_red_child]);
    x
}

/// Turns the black `x`, its red left child and a red grandchild into a red node with two black
/// children.
#[fwyb]
#[requires(x.nodes.contains(x))]
#[requires(lc(x, except = [keys, nodes]) && lc(x.left, except = [no_red_child]))]
#[requires(!x.red && red_pair(x.left))]
#[requires(broken().is_subset(set![x, x.left]))]
#[modifies(nodes_of(x))]
#[ensures(result.keys == old(keys_of(x)))]
#[ensures(result.nodes == old(nodes_of(x)))]
#[ensures(result.black_height == old(x.black_height))]
#[ensures(result.parent == nil)]
#[ensures(broken().is_subset(set![old(x.parent)]))]
unsafe fn insert_left_fixup<K>(x: *mut Node<K>) -> *mut Node<K> {
    unsafe {
        if !is_red((*(*x).left).left) {
            (*x).left = rotate_left((*x).left);
        }
        let top = rotate_right(x);
        (*(*top).left).red = false;
        fix!(top.left, x, top);
        top
    }
}

/// The mirror image of [`insert_left_fixup`].
#[fwyb]
#[requires(x.nodes.contains(x))]
#[requires(lc(x, except = [keys, nodes]) && lc(x.right, except = [no_red_child]))]
#[requires(!x.red && red_pair(x.right))]
#[requires(broken().is_subset(set![x, x.right]))]
#[modifies(nodes_of(x))]
#[ensures(result.keys == old(keys_of(x)))]
#[ensures(result.nodes == old(nodes_of(x)))]
#[ensures(result.black_height == old(x.black_height))]
#[ensures(result.parent == nil)]
#[ensures(broken().is_subset(set![old(x.parent)]))]
unsafe fn insert_right_fixup<K>(x: *mut Node<K>) -> *mut Node<K> {
    unsafe {
        if !is_red((*(*x).right).right) {
            (*x).right = rotate_right((*x).right);
        }
        let top = rotate_left(x);
        (*(*top).right).red = false;
        fix!(top.right, x, top);
        top
    }
}

/// Removes `key` from the subtree `x`, and frees one node if it was there. Returns the new root,
/// and whether the black height fell by one. A black root stays black.
///
/// # Safety
/// `x` is null or a live node, and the new root takes its place.
#[fwyb]
#[modifies(x.nodes)]
#[ensures(result.0.keys == old(x.keys) - set![key])]
#[ensures(result.0.nodes.is_subset(old(x.nodes)))]
#[ensures(freed(old(x.nodes) - result.0.nodes))]
#[ensures(height_before(result.0, result.1) == old(x.black_height))]
#[ensures(red(result.0) ==> old(red(x)) && !result.1)]
#[ensures(result.0.parent == nil || result.0.parent == old(x.parent))]
#[ensures(broken().is_subset(set![old(x.parent)]))]
pub unsafe fn delete<K: Ord + Copy>(x: *mut Node<K>, mut key: K) -> (*mut Node<K>, bool) {
    if x.is_null() {
        return (x, false);
    }
    unsafe {
        if key < (*x).key {
            let (left, shorter) = delete((*x).left, key);
            (*x).left = left;
            if shorter {
                return delete_left_fixup(x);
            }
            fix!(x);
            return (x, false);
        }
        // A node with two children takes over the next key, whose own node goes instead.
        let mut kept = (*x).key;
        if key == kept {
            if (*x).left.is_null() || (*x).right.is_null() {
                return splice_out(x);
            }
            key = find_min((*x).right);
            kept = key;
        }
        let (right, shorter) = delete((*x).right, key);
        (*x).key = kept;
        (*x).right = right;
        if shorter {
            return delete_right_fixup(x);
        }
        fix!(x);
        (x, false)
    }
}

/// Frees `x`, which has at most one child. That child can only be a red leaf.
#[fwyb(inline)]
unsafe fn splice_out<K>(x: *mut Node<K>) -> (*mut Node<K>, bool) {
    unsafe {
        let node = Box::from_raw(x);
        let child = if node.left.is_null() { node.right } else { node.left };
        if child.is_null() {
            return (child, !node.red);
        }
        (*child).red = false;
        fix!(child);
        (child, false)
    }
}

/// Mends `x`, whose ghost fields are stale and whose left subtree is one black node shorter than
/// its right. Returns the new root, and whether the whole subtree is now shorter too.
///
/// # Safety
/// `x` is a live node in that state, and the new root takes its place.
#[fwyb]
#[requires(x.nodes.contains(x))]
#[requires(lc(x, except = [keys, nodes, black_height, balanced]))]
#[requires(x.left.black_height + 1 == x.right.black_height)]
#[requires(!red(x.left))]
#[requires(broken().is_subset(set![x]))]
#[modifies(nodes_of(x))]
#[ensures(result.0.keys == old(keys_of(x)))]
#[ensures(result.0.nodes == old(nodes_of(x)))]
#[ensures(height_before(result.0, result.1) == old(height_above(x, x.right)))]
#[ensures(red(result.0) ==> old(x.red) && !result.1)]
#[ensures(result.0.parent == nil || result.0.parent == old(x.parent))]
#[ensures(broken().is_subset(set![old(x.parent)]))]
pub unsafe fn delete_left_fixup<K>(x: *mut Node<K>) -> (*mut Node<K>, bool) {
    unsafe {
        // A red sibling goes up first, which gives `x` a black one.
        let mut above: *mut Node<K> = null_mut();
        if (*(*x).right).red {
            (*x).red = true;
            above = rotate_left(x);
        }
        let (sibling, was_red) = ((*x).right, (*x).red);
        (*x).red = false;
        let (top, shorter) = if is_red((*sibling).left) || is_red((*sibling).right) {
            // The sibling has a red child to spare.
            if !is_red((*sibling).right) {
                (*x).right = rotate_right(sibling);
            }
            let top = rotate_left(x);
            (*top).red = was_red;
            (*(*top).right).red = false;
            fix!(x, top.right, top);
            (top, false)
        } else {
            // The sibling's side gives up a black node too.
            (*sibling).red = true;
            fix!(sibling, x);
            (x, !was_red)
        };
        if above.is_null() {
            return (top, shorter);
        }
        (*above).red = false;
        (*above).left = top;
        fix!(above);
        (above, false)
    }
}

/// The mirror image of [`delete_left_fixup`].
///
/// # Safety
/// `x` is a live node whose right subtree is a black node short, and the new root takes its place.
#[fwyb]
#[requires(x.nodes.contains(x))]
#[requires(lc(x, except = [keys, nodes, black_height, balanced]))]
#[requires(x.right.black_height + 1 == x.left.black_height)]
#[requires(!red(x.right))]
#[requires(broken().is_subset(set![x]))]
#[modifies(nodes_of(x))]
#[ensures(result.0.keys == old(keys_of(x)))]
#[ensures(result.0.nodes == old(nodes_of(x)))]
#[ensures(height_before(result.0, result.1) == old(height_above(x, x.left)))]
#[ensures(red(result.0) ==> old(x.red) && !result.1)]
#[ensures(result.0.parent == nil || result.0.parent == old(x.parent))]
#[ensures(broken().is_subset(set![old(x.parent)]))]
pub unsafe fn delete_right_fixup<K>(x: *mut Node<K>) -> (*mut Node<K>, bool) {
    unsafe {
        let mut above: *mut Node<K> = null_mut();
        if (*(*x).left).red {
            (*x).red = true;
            above = rotate_right(x);
        }
        let (sibling, was_red) = ((*x).left, (*x).red);
        (*x).red = false;
        let (top, shorter) = if is_red((*sibling).left) || is_red((*sibling).right) {
            if !is_red((*sibling).left) {
                (*x).left = rotate_left(sibling);
            }
            let top = rotate_right(x);
            (*top).red = was_red;
            (*(*top).left).red = false;
            fix!(x, top.left, top);
            (top, false)
        } else {
            (*sibling).red = true;
            fix!(sibling, x);
            (x, !was_red)
        };
        if above.is_null() {
            return (top, shorter);
        }
        (*above).red = false;
        (*above).right = top;
        fix!(above);
        (above, false)
    }
}

/// Lifts the right child of `x` above it. The caller fixes both.
#[fwyb(inline)]
unsafe fn rotate_left<K>(x: *mut Node<K>) -> *mut Node<K> {
    unsafe {
        let y = (*x).right;
        (*x).right = (*y).left;
        (*y).left = x;
        y
    }
}

/// Lifts the left child of `x` above it. The caller fixes both.
#[fwyb(inline)]
unsafe fn rotate_right<K>(x: *mut Node<K>) -> *mut Node<K> {
    unsafe {
        let y = (*x).left;
        (*x).left = (*y).right;
        (*y).right = x;
        y
    }
}

#[fwyb(inline)]
unsafe fn is_red<K>(x: *mut Node<K>) -> bool {
    !x.is_null() && unsafe { (*x).red }
}

/// Tells whether `x` and one of its children are both red.
#[fwyb(inline)]
unsafe fn has_red_pair<K>(x: *mut Node<K>) -> bool {
    unsafe { (*x).red && (is_red((*x).left) || is_red((*x).right)) }
}

/// A set of keys in a red-black tree.
#[intrinsic]
#[owns(self.root.nodes)]
#[invariant(top: self.root.parent == nil)]
#[invariant(black_root: !red(self.root))]
pub struct RedBlackTree<K> {
    root: *mut Node<K>,
    #[ghost(= self.root.keys)]
    keys: Set<K>,
}

#[fwyb]
impl<K: Ord + Copy> RedBlackTree<K> {
    /// Makes an empty set.
    #[ensures(result.keys.is_empty())]
    pub fn new() -> Self {
        RedBlackTree { root: null_mut() }
    }

    /// Tells whether `key` is in the set.
    #[ensures(result == self.keys.contains(key))]
    pub fn contains(&self, key: K) -> bool {
        let mut cur = self.root;
        #[invariant(cur.keys.contains(key) == self.keys.contains(key))]
        while let Some(node) = unsafe { cur.as_ref() } {
            cur = match key.cmp(&node.key) {
                Ordering::Less => node.left,
                Ordering::Greater => node.right,
                Ordering::Equal => return true,
            };
        }
        false
    }

    /// Returns the least key.
    #[ensures(result.is_none() == self.keys.is_empty())]
    #[ensures(result.is_some() ==> self.keys.contains(result.unwrap()))]
    #[ensures(result.is_some() ==> self.keys.all(|k| result.unwrap() <= k))]
    pub fn first(&self) -> Option<K> {
        if self.root.is_null() { None } else { Some(unsafe { find_min(self.root) }) }
    }

    /// Adds `key`, unless it is there already.
    #[ensures(self.keys == old(self.keys) | set![key])]
    pub fn insert(&mut self, key: K) {
        self.root = unsafe { insert(self.root, key) };
    }

    /// Removes `key`, if it is there.
    #[ensures(self.keys == old(self.keys) - set![key])]
    pub fn remove(&mut self, key: K) {
        self.root = unsafe { delete(self.root, key).0 };
    }
}

impl<K> RedBlackTree<K> {
    /// Frees a whole tree, from the top, so that no live node ever points at a dead one.
    #[fwyb]
    #[requires(x.parent == nil)]
    #[modifies(x.nodes)]
    #[ensures(freed(old(x.nodes)))]
    unsafe fn free(x: *mut Node<K>) {
        if !x.is_null() {
            unsafe {
                let node = Box::from_raw(x);
                Self::free(node.left);
                Self::free(node.right);
            }
        }
    }
}

impl<K: Ord + Copy> Default for RedBlackTree<K> {
    #[fwyb]
    #[ensures(result.keys.is_empty())]
    fn default() -> Self {
        Self::new()
    }
}

impl<K> Drop for RedBlackTree<K> {
    #[fwyb]
    #[ensures(freed(old(self.root.nodes)))]
    fn drop(&mut self) {
        unsafe { Self::free(self.root) }
    }
}

#[cfg(test)]
mod tests;
