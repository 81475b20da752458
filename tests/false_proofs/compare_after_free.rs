//! `==` on a type parameter, and `assert_eq!`, read the left operand after the right one has run.
//! Both functions read freed memory.
#![allow(unused)]
use ids_runtime::prelude::*;

#[intrinsic]
#[lc(counted: self.n >= 0)]
pub struct Node<K> {
    key: K,
    n: i32,
}

#[fwyb]
#[requires(p != nil)]
#[modifies(set![p])]
#[ensures(result == old(p.key))]
unsafe fn take<K>(p: *mut Node<K>) -> K {
    unsafe { Box::from_raw(p) }.key
}

#[fwyb]
#[ensures(result)]
pub fn generic<K: Eq>(key: K) -> bool {
    let p = Box::into_raw(Box::new(Node { key, n: 0 }));
    unsafe { (*p).key == take(p) }
}

#[fwyb]
pub fn asserts(key: i64) {
    let p = Box::into_raw(Box::new(Node { key, n: 0 }));
    unsafe { assert_eq!((*p).key, take(p)) };
}

pub fn demo() {
    println!("generic: {}", generic(7_i64));
    asserts(7);
}
