//! One node is in the heap and has links, and the other is a value and has none.
//! `both` reads through null.
#![allow(unused)]
use ids_runtime::prelude::*;

#[intrinsic]
#[derive(Default)]
#[lc(ring: self.next == self)]
pub struct Ring {
    key: i32,
    next: *mut Ring,
}

#[intrinsic]
#[owns(set![self.p])]
#[invariant(present: self.p.key > 0)]
pub struct Own {
    p: *mut Ring,
}

#[fwyb]
pub fn own() -> Own {
    let p = Box::into_raw(Box::new(Ring { key: 1, next: std::ptr::null_mut() }));
    unsafe {
        (*p).next = p;
    }
    Own { p }
}

#[fwyb]
pub fn get(o: &Own) -> &Ring {
    unsafe { &*o.p }
}

#[fwyb]
pub fn both(a: &Ring, b: &Ring) -> i32 {
    if a.next.is_null() { 0 } else { unsafe { (*b.next).key } }
}

pub fn demo() {
    let o = own();
    println!("{}", both(get(&o), &Ring::default()));
}
