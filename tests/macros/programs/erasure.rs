//! Without the lines that are marked, this is the same program in plain Rust.

use ids_runtime::prelude::*; // erased

#[intrinsic] // erased
#[lc(sorted: self.next != nil ==> self.key <= self.next.key)] // erased
pub struct Node {
    flag: u8,
    #[ghost(= 1 + self.next.len)] // erased
    len: Int, // erased
    key: i32,
    next: *mut Node,
}

spec! { fn below(node: Ptr<Node>, key: Int) -> bool { node.key < key } } // erased

#[fwyb] // erased
#[requires(node != nil && below(node, key))] // erased
#[unsafe(no_mangle)]
pub unsafe fn cut_before(
    mut node: *mut Node,
    key: i32,
    #[ghost] depth: Int, // erased
) -> usize {
    unsafe {
        #[invariant(node != nil)] // erased
        while !(*node).next.is_null() && (*(*node).next).key < key {
            ghost! { let rest = node.next.len; } // erased
            node = (*node).next;
        }
        (*node).next = std::ptr::null_mut();
        (*node).flag = 1;
        fix!(node); // erased
    }
    size_of::<Node>()
}
