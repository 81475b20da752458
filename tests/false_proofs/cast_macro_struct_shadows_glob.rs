//! A macro-made `S<'a>` shadows a glob-imported `S` without a lifetime, so a cast extends the lifetime.
//! `demo` reads freed memory.
#![allow(unused)]
use ids_runtime::prelude::*;
#[intrinsic]
#[lc(p: self.key > 0)]
pub struct C<T> {
    key: i32,
    #[payload]
    v: T,
}

pub mod m {
    pub struct S;
}
use m::*;
macro_rules! d {
    () => {
        pub struct S<'a>(&'a i32);
    };
}
d!();
#[fwyb]
pub fn ext<'a>(v: S<'a>) -> S<'static> {
    let p = Box::into_raw(Box::new(C { key: 1, v }));
    let q: *mut C<S<'static>> = p as *mut C<S<'static>>;
    let b = unsafe { Box::from_raw(q) };
    b.v
}
pub fn demo() {
    let s;
    {
        let b = Box::new(5);
        s = ext(S(&b));
    }
    println!("{}", *s.0);
}
