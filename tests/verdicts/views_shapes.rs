//! Shapes as sequences: their elements, their inverse, and views that read payloads.

use ids_runtime::prelude::*;

#[intrinsic]
pub struct Node {
    #[payload]
    value: u32,
    next: *mut Node,
}

#[intrinsic]
#[owns(self.nodes)]
pub struct Stack {
    head: *mut Node,
    #[ghost(= list(self.head, next))]
    nodes: Seq<Ptr<Node>>,
    #[ghost(= self.nodes.map(|n| n.value))]
    items: Seq<u32>,
}

#[fwyb]
impl Stack {
    #[ensures(self.items == seq![value] + old(self.items))]
    pub fn push(&mut self, value: u32) {
        self.head = Box::into_raw(Box::new(Node { value, next: self.head }));
    }

    #[ensures(self.items == old(self.items).push(value))]
    pub fn bad_push(&mut self, value: u32) {
        self.head = Box::into_raw(Box::new(Node { value, next: self.head }));
    }

    #[ensures(result == old(self.items).first() && self.items == old(self.items).skip(1))]
    pub fn pop(&mut self) -> Option<u32> {
        if self.head.is_null() {
            return None;
        }
        let node = unsafe { Box::from_raw(self.head) };
        self.head = node.next;
        Some(node.value)
    }

    #[requires(self.head != nil)]
    fn inverse(&self) {
        check!(self.nodes.first() == self.head && !self.nodes.skip(1).contains(self.head));
        check!(self.nodes.rev().index_of(self.head) == self.nodes.len() - 1);
        check!(self.nodes.push(self.head).skip(1).contains(self.head));
    }

    #[requires(self.head != nil)]
    fn bad_inverse_ignores_a_repeat(&self) {
        check!(!self.nodes.push(self.head).skip(1).contains(self.head));
    }
}

#[fwyb]
pub fn client(stack: &mut Stack) {
    stack.push(1);
    stack.push(2);
    stack.push(3);
    assert!(stack.pop() == Some(3));
    stack.push(4);
    assert!(stack.pop() == Some(4));
    assert!(stack.pop() == Some(2));
    assert!(stack.pop() == Some(1));
    check!(stack.items == old(stack.items));
}

/// Unannotated code may write a payload, so an invariant cannot read one through a defined field.
#[intrinsic]
#[owns(list(self.head, next))]
#[invariant(small: self.items.all(|it| it < 9))]
pub struct NeverReadsPayloads {
    head: *mut Node,
    #[ghost(= list(self.head, next).map(|n| n.value))]
    items: Seq<u32>,
}
