//! What boxed nodes cannot be, and what cannot be said of them.

use ids_runtime::prelude::*;

#[intrinsic]
#[derive(PartialEq, Clone)]
pub struct Node {
    key: u8,
    next: Option<Box<Node>>,
}

#[fwyb]
pub fn unsupported_raw_pointer(node: &mut Node) {
    let pointer: *mut Node = node;
    unsafe { (*pointer).key = 0 };
}

#[fwyb]
pub fn unsupported_into_raw(node: Box<Node>) -> *mut Node {
    Box::into_raw(node)
}

#[fwyb]
#[ensures(result)]
pub fn never_equal_by_one_term(one: &Node, other: &Node) -> bool {
    one != other || one.key != other.key
}

#[fwyb]
#[ensures(live(node))]
pub fn unsupported_liveness(node: &Node) {}

#[intrinsic]
pub struct Doubly {
    next: Option<Box<Doubly>>,
    mark: *const u8,
}

#[fwyb]
pub fn unsupported_node_with_a_pointer(_node: &Doubly) {}

#[intrinsic]
pub struct Noisy {
    next: Option<Box<Noisy>>,
}

impl Drop for Noisy {
    fn drop(&mut self) {}
}

#[fwyb]
pub fn unsupported_node_with_a_drop(_node: Noisy) {}

#[intrinsic]
pub struct UnsupportedStoredGhost {
    next: Option<Box<UnsupportedStoredGhost>>,
    #[ghost]
    rank: Int,
}

#[intrinsic]
pub struct NeverCircular {
    next: Option<Box<NeverCircular>>,
    #[ghost(= self.rank + 1)]
    rank: Int,
}

#[intrinsic]
#[lc(liar: !lc(self))]
pub struct NeverLiar {
    next: Option<Box<NeverLiar>>,
}

#[intrinsic]
#[lc(any: true)]
pub struct UnsupportedInTheHeap {
    next: *mut UnsupportedInTheHeap,
    boxed: Option<Box<Node>>,
}
