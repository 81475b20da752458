//! A stack on boxes, in safe Rust.

use ids_runtime::prelude::*;

#[intrinsic]
struct Node<T> {
    value: T,
    next: Option<Box<Node<T>>>,
}

#[intrinsic]
#[invariant(counted: self.len == self.items.len())]
pub struct Stack<T> {
    top: Option<Box<Node<T>>>,
    len: usize,
    #[ghost(= values(self.top))]
    items: Seq<T>,
}

spec! { fn values<T>(link: &Node<T>) -> Seq<T> { list(link, next).map(|n| n.value) } }

#[intrinsic]
pub struct Iter<'a, T> {
    at: Option<&'a Node<T>>,
}

#[fwyb]
impl<T> Stack<T> {
    #[ensures(result.items.is_empty())]
    pub fn new() -> Self {
        Stack { top: None, len: 0 }
    }

    #[ensures(result == self.items.len())]
    pub fn len(&self) -> usize {
        self.len
    }

    #[ensures(self.items == seq![value] + old(self.items))]
    pub fn push(&mut self, value: T) {
        self.top = Some(Box::new(Node { value, next: self.top.take() }));
        self.len += 1;
    }

    #[ensures(self.items == old(self.items).push(value))]
    pub fn push_bottom(&mut self, value: T) {
        let mut link = &mut self.top;
        while let Some(node) = link {
            link = &mut node.next;
        }
        *link = Some(Box::new(Node { value, next: None }));
        self.len += 1;
    }

    #[ensures(result == old(self.items).first() && self.items == old(self.items).skip(1))]
    pub fn pop(&mut self) -> Option<T> {
        self.top.take().map(|node| {
            self.top = node.next;
            self.len -= 1;
            node.value
        })
    }

    #[ensures(result == self.items.first())]
    pub fn peek(&self) -> Option<&T> {
        self.top.as_ref().map(|node| &node.value)
    }

    #[ensures(self.items == old(self.items).rev())]
    pub fn reverse(&mut self) {
        let mut done = None;
        let mut rest = self.top.take();
        #[invariant(values(done).rev() + values(rest) == old(self.items))]
        while let Some(mut node) = rest {
            rest = node.next.take();
            node.next = done;
            done = Some(node);
        }
        self.top = done;
    }

    #[ensures(values(result.at) == self.items)]
    pub fn iter(&self) -> Iter<'_, T> {
        Iter { at: self.top.as_deref() }
    }
}

#[fwyb]
impl<'a, T> Iterator for Iter<'a, T> {
    type Item = &'a T;

    #[ensures(result == old(values(self.at)).first())]
    #[ensures(values(self.at) == old(values(self.at)).skip(1))]
    fn next(&mut self) -> Option<&'a T> {
        let node = self.at?;
        self.at = node.next.as_deref();
        Some(&node.value)
    }
}

#[fwyb]
impl<T> Drop for Stack<T> {
    fn drop(&mut self) {
        let mut rest = self.top.take();
        while let Some(mut node) = rest {
            rest = node.next.take();
        }
    }
}

// Clients

#[fwyb]
pub fn pop_undoes_push(stack: &mut Stack<i32>, value: i32) {
    let (top, len) = (stack.peek().copied(), stack.len());
    stack.push(value);
    assert_eq!(stack.pop(), Some(value));
    assert_eq!((stack.peek().copied(), stack.len()), (top, len));
}

#[fwyb]
pub fn the_bottom_comes_up(stack: &mut Stack<i32>, value: i32) {
    stack.push_bottom(value);
    stack.reverse();
    assert_eq!(stack.peek(), Some(&value));
}

#[fwyb]
pub fn iterates_from_the_top(a: i32, b: i32, c: i32) {
    let mut stack = Stack::new();
    stack.push(b);
    stack.push(a);
    stack.push_bottom(c);
    let mut values = stack.iter();
    assert_eq!(values.next(), Some(&a));
    assert_eq!(values.next(), Some(&b));
    assert_eq!(values.next(), Some(&c));
    assert_eq!(values.next(), None);
}
