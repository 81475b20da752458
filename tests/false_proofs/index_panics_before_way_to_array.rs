//! The way to an array is evaluated before an index that is allowed to panic.
use ids_runtime::prelude::*;

#[intrinsic(node)]
struct Node {
    next: *mut Node,
    flag: bool,
}

#[intrinsic]
#[owns(self.nodes)]
#[invariant(long: self.order.len() > 0 ==> self.head != nil)]
#[invariant(small: self.order.all(|i| i < 2))]
pub struct List {
    head: *mut Node,
    order: Vec<usize>,
    #[ghost(= list(self.head, next))]
    nodes: Seq<Ptr<Node>>,
}

#[fwyb]
impl List {
    pub fn new() -> List {
        List { head: std::ptr::null_mut(), order: Vec::new() }
    }

    #[panics(j >= self.order.len())]
    pub fn look_up(&self, table: &[[u8; 2]; 2], j: usize) -> u8 {
        unsafe { table[(*self.head).flag as usize][self.order[j]] }
    }
}

pub fn demo() {
    // The contract promises an ordinary panic.
    let _ = std::panic::catch_unwind(|| List::new().look_up(&[[0; 2]; 2], 0));
    println!("survived");
}
