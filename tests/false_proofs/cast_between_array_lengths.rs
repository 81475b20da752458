//! A cast changes an array length in a node type. `widen` reads past its allocation.
#![allow(unused)]
use ids_runtime::prelude::*;

#[intrinsic]
#[lc(positive: self.key > 0)]
pub struct Node<T> {
    key: i32,
    #[payload]
    data: T,
}

#[fwyb]
pub fn widen(data: [u8; 4]) -> [u8; 64] {
    let p = Box::into_raw(Box::new(Node { key: 1, data }));
    let q = p as *mut Node<[u8; 64]>;
    unsafe { (*q).data }
}

pub fn demo() {
    println!("{:?}", widen([1; 4]));
}
