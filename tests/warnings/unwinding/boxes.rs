//! Panics while a function holds boxed nodes: a comparison, and the drop of a subtree.

use ids_runtime::prelude::*;

type Link<T> = Option<Box<Node<T>>>;

#[intrinsic]
struct Node<T> {
    value: T,
    next: Link<T>,
}

#[intrinsic]
#[invariant(counted: self.len == list(self.top, next).len())]
pub struct Stack<T> {
    top: Link<T>,
    len: usize,
}

#[fwyb]
impl<T: Ord> Stack<T> {
    pub fn clears_the_count_first(&mut self) {
        self.len = 0;
        self.top = None;
    }

    pub fn warns_of_dropping_the_nodes_first(&mut self) {
        self.top = None;
        self.len = 0;
    }

    pub fn compares_through_a_helper(&mut self, value: T) {
        replace_if_less(&mut self.top, value);
    }
}

#[fwyb]
#[ensures(list(link, next).len() == old(list(link, next).len()))]
fn replace_if_less<T: Ord>(link: &mut Link<T>, value: T) {
    if let Some(node) = link {
        if node.value < value {
            node.value = value;
        }
    }
}

#[fwyb]
#[ensures(list(link, next).len() == old(list(link, next).len()))]
fn warns_of_comparing_while_the_link_is_empty<T: Ord>(link: &mut Link<T>, value: &T) {
    let taken = link.take();
    if let Some(node) = &taken {
        let _ = node.value < *value;
    }
    *link = taken;
}
