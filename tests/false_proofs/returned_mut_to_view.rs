//! A write through a returned `&mut &Node` changes which node the variable means.

use ids_runtime::prelude::*;

#[intrinsic]
pub struct Node {
    key: i32,
    next: Option<Box<Node>>,
}

#[fwyb]
fn same<'a, 'b>(at: &'b mut &'a Node) -> &'b mut &'a Node {
    at
}

#[fwyb]
#[ensures(result == a.key)]
pub fn first_key<'a>(a: &'a Node, b: &'a Node) -> i32 {
    let mut at = a;
    *same(&mut at) = b;
    at.key
}

pub fn demo() {
    assert_eq!(first_key(&Node { key: 1, next: None }, &Node { key: 2, next: None }), 1);
}
