//! Functions and types that only say when they are called or dropped.
//!
//! In the modules beside this one, each value has a type of its own, so that a path tells their
//! drops apart. A public function whose parameters are all `bool`s is also run, on all arguments.

pub use ids_runtime::prelude::*;

#[intrinsic]
pub struct A {
    pub number: u8,
}

#[fwyb]
pub fn a() -> A {
    println!("marks::a");
    A { number: 0 }
}

#[fwyb]
impl Drop for A {
    fn drop(&mut self) {
        println!("marks::A::drop");
    }
}

#[intrinsic]
pub struct B {
    pub number: u8,
}

#[fwyb]
pub fn b() -> B {
    println!("marks::b");
    B { number: 0 }
}

#[fwyb]
impl Drop for B {
    fn drop(&mut self) {
        println!("marks::B::drop");
    }
}

#[intrinsic]
pub struct C {
    pub number: u8,
}

#[fwyb]
pub fn c() -> C {
    println!("marks::c");
    C { number: 0 }
}

#[fwyb]
impl Drop for C {
    fn drop(&mut self) {
        println!("marks::C::drop");
    }
}

#[intrinsic]
pub struct D {
    pub number: u8,
}

#[fwyb]
pub fn d() -> D {
    println!("marks::d");
    D { number: 0 }
}

#[fwyb]
impl Drop for D {
    fn drop(&mut self) {
        println!("marks::D::drop");
    }
}

#[fwyb]
pub fn one() {
    println!("marks::one");
}

#[fwyb]
pub fn two() {
    println!("marks::two");
}

#[fwyb]
pub fn three() {
    println!("marks::three");
}

#[fwyb]
impl A {
    pub fn look(&self) -> u8 {
        println!("marks::A::look");
        0
    }

    #[fwyb(inline)]
    pub fn is(&self, answer: bool) -> bool {
        self.look();
        answer
    }

    #[fwyb(inline)]
    pub fn then_b(&self) -> B {
        b()
    }
}

#[fwyb]
impl B {
    #[fwyb(inline)]
    pub fn is(&self, answer: bool) -> bool {
        answer
    }
}

#[fwyb]
impl C {
    #[fwyb(inline)]
    pub fn is(&self, answer: bool) -> bool {
        answer
    }
}

#[fwyb(inline)]
pub fn fail_if(fails: bool) -> bool {
    if fails {
        panic!();
    }
    true
}

/// The order of its fields is not that of their names.
#[intrinsic]
pub struct Pair {
    pub second: B,
    pub first: A,
}

/// Has a `drop` of its own, and a field with one.
#[intrinsic]
pub struct Outer {
    pub inner: A,
}

#[fwyb]
impl Drop for Outer {
    fn drop(&mut self) {
        println!("marks::Outer::drop");
    }
}

#[intrinsic]
pub enum Three {
    Both(A, B),
    Named { c: C, d: D },
    Neither,
}

#[fwyb(inline)]
pub fn maybe(present: bool) -> Option<A> {
    if present { Some(a()) } else { None }
}

#[fwyb(inline)]
pub fn either(is_ok: bool) -> Result<A, B> {
    if is_ok { Ok(a()) } else { Err(b()) }
}

#[fwyb(inline)]
pub fn take<T, U>(_first: T, _second: U) {
    three();
}
