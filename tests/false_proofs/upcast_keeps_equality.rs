//! A proved assert fails: `Rc<dyn A>` upcast to `Rc<dyn B>` keeps its identity, but has another `==`.
#![allow(warnings)]
use ids_runtime::prelude::*;
pub trait B {
    fn b(&self) -> usize;
}
pub trait A: B {
    fn a(&self) -> usize;
}
impl B for String {
    fn b(&self) -> usize {
        0
    }
}
impl A for String {
    fn a(&self) -> usize {
        self.len()
    }
}
impl B for [u8; 1] {
    fn b(&self) -> usize {
        0
    }
}
impl PartialEq for dyn B {
    fn eq(&self, o: &Self) -> bool {
        self.b() == o.b()
    }
}
impl Eq for dyn B {}
impl PartialEq for dyn A {
    fn eq(&self, o: &Self) -> bool {
        self.a() == o.a()
    }
}
impl Eq for dyn A {}
#[fwyb]
#[ensures(result == (a == b))]
pub fn same<T: Eq + ?Sized>(a: &T, b: &T) -> bool {
    *a == *b
}
#[fwyb]
#[ensures(result == (a == b))]
pub fn eqv<T: Eq>(a: &T, b: &T) -> bool {
    *a == *b
}
use std::rc::Rc;
#[fwyb]
pub fn f(a: Rc<dyn A>, b: Rc<dyn A>) {
    if !eqv(&a, &b) {
        let x: Rc<dyn B> = a;
        let y: Rc<dyn B> = b;
        assert!(!eqv(&x, &y));
    }
}
pub fn demo() {
    f(Rc::new("a".to_string()), Rc::new("bb".to_string()));
}
