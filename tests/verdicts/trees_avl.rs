//! A shape gives an AVL tree its links and its order, and its own clauses give it its balance.

use std::ptr::null_mut;

use ids_runtime::prelude::*;

#[intrinsic]
#[lc(exact_height: self.height == height_above(self))]
#[lc(balanced: lean(self).abs() <= 1)]
struct Node {
    key: i32,
    height: u8,
    left: *mut Node,
    right: *mut Node,
    #[ghost(inverse(left, right))]
    parent: Ptr<Node>,
}

spec! {
    fn bst(x: Ptr<Node>) -> Seq<Ptr<Node>> { tree(x, left, right, by = key) }
    fn height(x: Ptr<Node>) -> Int { if x == nil { 0 } else { x.height } }
    fn height_above(x: Ptr<Node>) -> Int { 1 + max(height(x.left), height(x.right)) }
    fn lean(x: Ptr<Node>) -> Int { height(x.left) - height(x.right) }
}

#[fwyb]
#[requires(live(bst(x)) && height(x) < u8::MAX)]
#[modifies(bst(x))]
#[ensures(old(bst(x)).is_subset(bst(result)) && bst(result).any(|n| n.key == key))]
#[ensures((bst(result) - old(bst(x))).all(|n| fresh(n) && n.key == key))]
#[ensures(old(height(x)) <= result.height && result.height <= old(height(x)) + 1)]
#[ensures(result.parent == nil || result.parent == old(x.parent))]
#[ensures(broken().is_subset(set![old(x.parent)]))]
unsafe fn insert(x: *mut Node, key: i32) -> *mut Node {
    if x.is_null() {
        return Box::into_raw(Box::new(Node {
            key,
            height: 1,
            left: null_mut(),
            right: null_mut(),
        }));
    }
    unsafe {
        if key < (*x).key {
            (*x).left = insert((*x).left, key);
        } else if key > (*x).key {
            (*x).right = insert((*x).right, key);
        }
        balance(x)
    }
}

#[fwyb]
#[requires(live(bst(x)) && height(x) < u8::MAX)]
#[modifies(bst(x))]
#[ensures(old(bst(x)).is_subset(bst(result)) && bst(result).any(|n| n.key == key))]
#[ensures((bst(result) - old(bst(x))).all(|n| fresh(n) && n.key == key))]
#[ensures(old(height(x)) <= result.height && result.height <= old(height(x)) + 1)]
#[ensures(result.parent == nil || result.parent == old(x.parent))]
#[ensures(broken().is_subset(set![old(x.parent)]))]
unsafe fn bad_insert_without_balance(x: *mut Node, key: i32) -> *mut Node {
    if x.is_null() {
        return Box::into_raw(Box::new(Node {
            key,
            height: 1,
            left: null_mut(),
            right: null_mut(),
        }));
    }
    unsafe {
        if key < (*x).key {
            (*x).left = insert((*x).left, key);
        } else if key > (*x).key {
            (*x).right = insert((*x).right, key);
        }
        update(x);
        x
    }
}

#[fwyb]
#[requires(bst(x).contains(x) && lc(x, except = [exact_height, balanced]))]
#[requires(lean(x).abs() <= 2 && height_above(x) <= u8::MAX && broken().is_subset(set![x]))]
#[modifies(bst(x))]
#[ensures(bst(result).to_set() == old(bst(x).to_set()))]
#[ensures(result.height == old(height_above(x))
    || old(lean(x).abs()) == 2 && result.height == old(height_above(x)) - 1)]
#[ensures(result.parent == nil || result.parent == old(x.parent))]
#[ensures(broken().is_subset(set![old(x.parent)]))]
unsafe fn balance(x: *mut Node) -> *mut Node {
    unsafe {
        let (left, right) = ((*x).left, (*x).right);
        if height_of(left) > height_of(right) + 1 {
            if height_of((*left).left) < height_of((*left).right) {
                (*x).left = rotate_left(left);
            }
            rotate_right(x)
        } else if height_of(right) > height_of(left) + 1 {
            if height_of((*right).right) < height_of((*right).left) {
                (*x).right = rotate_right(right);
            }
            rotate_left(x)
        } else {
            update(x);
            x
        }
    }
}

#[fwyb]
#[requires(bst(x).contains(x) && lc(x, except = [exact_height, balanced]))]
#[requires(lean(x).abs() <= 2 && height_above(x) <= u8::MAX && broken().is_subset(set![x]))]
#[modifies(bst(x))]
#[ensures(bst(result).to_set() == old(bst(x).to_set()))]
#[ensures(result.height == old(height_above(x))
    || old(lean(x).abs()) == 2 && result.height == old(height_above(x)) - 1)]
#[ensures(result.parent == nil || result.parent == old(x.parent))]
#[ensures(broken().is_subset(set![old(x.parent)]))]
unsafe fn bad_balance_with_single_rotations(x: *mut Node) -> *mut Node {
    unsafe {
        let (left, right) = ((*x).left, (*x).right);
        if height_of(left) > height_of(right) + 1 {
            if false {
                (*x).left = rotate_left(left);
            }
            rotate_right(x)
        } else if height_of(right) > height_of(left) + 1 {
            if height_of((*right).right) < height_of((*right).left) {
                (*x).right = rotate_right(right);
            }
            rotate_left(x)
        } else {
            update(x);
            x
        }
    }
}

#[fwyb(inline)]
unsafe fn rotate_left(x: *mut Node) -> *mut Node {
    unsafe {
        let y = (*x).right;
        (*x).right = (*y).left;
        (*y).left = x;
        update(x);
        update(y);
        y
    }
}

#[fwyb(inline)]
unsafe fn rotate_right(x: *mut Node) -> *mut Node {
    unsafe {
        let y = (*x).left;
        (*x).left = (*y).right;
        (*y).right = x;
        update(x);
        update(y);
        y
    }
}

#[fwyb(inline)]
unsafe fn update(x: *mut Node) {
    unsafe { (*x).height = 1 + height_of((*x).left).max(height_of((*x).right)) };
}

#[fwyb(inline)]
unsafe fn height_of(x: *mut Node) -> u8 {
    if x.is_null() { 0 } else { unsafe { (*x).height } }
}
