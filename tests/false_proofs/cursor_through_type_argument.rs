//! A cursor that steps through `value: T`, where `T` leads back to the node, does not step along `next`.

use ids_runtime::prelude::*;

#[intrinsic]
pub struct Node<T> {
    value: T,
    next: Option<Box<Node<T>>>,
}
#[intrinsic]
pub struct Dir {
    children: Option<Box<Node<Dir>>>,
}

#[fwyb]
#[ensures(list(head, next).len() == old(list(head, next).len()) + 1)]
pub fn add_deepest(head: &mut Option<Box<Node<Dir>>>) {
    let mut link = head;
    while let Some(node) = link {
        link = &mut node.value.children;
    }
    *link = Some(Box::new(Node { value: Dir { children: None }, next: None }));
}

pub fn demo() {
    let mut head = None;
    add_deepest(&mut head);
    add_deepest(&mut head);
    assert!(head.unwrap().next.is_some(), "the list has length 1, and was proved to have 2");
}
