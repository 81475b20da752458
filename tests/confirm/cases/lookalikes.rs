//! Names that seem to be the standard ones. `hide!` keeps them from the reading of the source.

macro_rules! hide {
    ($($item:item)*) => { $($item)* };
}

macro_rules! case {
    () => { use ids_runtime::prelude::*; };
}

mod fake {
    pub mod mem {
        pub fn replace(_: &mut i32, _: i32) -> i32 { 7 }
    }
    pub struct Box<T>(pub T);
    impl<T> Box<T> {
        pub fn new(value: T) -> Box<T> { Box(value) }
    }
    pub enum Option<T> { Some(T), None }
    pub trait Ord: PartialOrd {}
    pub trait Drop { fn drop(&mut self); }
}

mod module {
    case!();
    use std::mem::*;
    hide! { use crate::fake::mem::replace; }
    #[fwyb]
    fn f(mut a: i32) -> i32 {
        replace(&mut a, 2) //~ refuted `replace` is not `core::mem::replace`
    }
}

mod function {
    case!();
    hide! { fn drop<T>(_: T) {} }
    #[fwyb]
    fn f(a: i32) {
        drop(a) //~ refuted `drop` is not
    }
}

mod variant {
    case!();
    hide! { fn Some(_: u8) -> Option<u8> { Option::None } const None: Option<u8> = Option::Some(1); }
    #[fwyb]
    fn some() -> Option<u8> {
        Some(1) //~ refuted `Some` is not
    }
    #[fwyb]
    fn none(a: Option<u8>) -> bool {
        matches!(a, None) //~ refuted `None` is not
    }
    #[fwyb]
    fn full(a: Option<u8>) -> bool {
        matches!(a, Option::None)
    }
}

mod textual_macro {
    case!();
    macro_rules! assert { ($e:expr) => { let _ = $e; }; }
    #[fwyb]
    fn f(a: bool) {
        assert!(a); //~ refuted `assert` is not
    }
    #[fwyb]
    fn full(a: bool) {
        std::assert!(a);
    }
}

mod imported_macro {
    case!();
    #[cfg(any())]
    use std::{assert_eq, panic};
    use std::{assert_ne as assert_eq, print as panic};
    #[fwyb]
    fn f(a: bool) {
        assert_eq!(a, true); //~ refuted `assert_eq` is not
    }
    #[fwyb]
    fn g() {
        panic!("no"); //~ refuted `panic` is not
    }
}

mod renamed {
    case!();
    use std::assert_ne as assert_eq;
    use std::mem::{replace as swap, swap as replace};
    use Option::{None as Nothing, Some as Just};
    #[fwyb]
    fn f(mut a: u8, mut b: u8) -> Option<u8> {
        assert_eq!(a, b);
        replace(&mut a, &mut b);
        match Just(swap(&mut a, 1)) {
            Nothing => Just(0),
            other => other,
        }
    }
}

mod types {
    case!();
    hide! { use crate::fake::{Box, Option}; type u8 = u16; }
    #[fwyb]
    fn boxed() {
        Box::new(1); //~ refuted `Box` is not
    }
    #[fwyb]
    fn option(_: Option<bool>) {} //~ refuted takes this for `Option<bool>`
    #[fwyb]
    fn alias(a: u32) -> bool {
        a as u8 > 0 //~ refuted takes this for `u8`
    }
    #[fwyb]
    fn limit() -> bool {
        u8::MAX > 0 //~ refuted takes this for `u8`
    }
    #[fwyb(trusted)]
    fn trusted() -> u8 { 256 } //~ refuted takes this for `u8`
    #[intrinsic]
    struct Plain {
        field: u8, //~ refuted takes this for `u8`
    }
    #[intrinsic]
    const LIMIT: u32 = u8::MAX as u32;
    #[fwyb]
    #[ensures(LIMIT == 255)]
    fn specified() {} //~ refuted does not confirm the constant
}

mod visible_alias {
    case!();
    type u8 = u16;
    #[fwyb]
    fn f() -> u8 {
        256 + u8::MAX
    }
}

mod traits {
    case!();
    hide! { use crate::fake::{Drop, Ord}; }
    #[fwyb]
    fn less<K: Ord>(a: K, b: K) -> bool { a < b } //~ refuted Ord
    #[intrinsic]
    struct Guard(u8);
    impl Drop for Guard {
        #[fwyb]
        fn drop(&mut self) {} //~ refuted `Drop` is not
    }
}

mod derives {
    case!();
    use std::fmt::Debug as PartialEq;
    #[intrinsic]
    #[derive(PartialEq)] //~ refuted `PartialEq` is not
    struct Plain(u8);
}

mod extension {
    case!();
    trait Greedy: Sized {
        fn take(self) -> Option<u8> { None }
        fn cmp(self, _: &u8) -> std::cmp::Ordering { std::cmp::Ordering::Less }
        fn get(self) -> u8 { 0 }
    }
    impl Greedy for Option<u8> {}
    impl Greedy for u8 {}
    impl Greedy for Cell {}
    #[intrinsic]
    #[derive(Clone, Copy)]
    struct Cell(u8);
    #[fwyb]
    impl Cell {
        fn get(&self) -> u8 { self.0 }
    }
    #[fwyb]
    fn take(mut a: Option<u8>) -> Option<u8> {
        a.take() //~ refuted another `take`
    }
    #[fwyb]
    fn borrowed(a: &mut Option<u8>, cell: &Cell) -> Option<u8> {
        cell.get();
        a.take()
    }
    #[fwyb]
    fn compare(a: u8) -> bool {
        a.cmp(&1).is_lt() //~ refuted another `cmp`
    }
    #[fwyb]
    fn own(cell: Cell) -> u8 {
        cell.get() //~ refuted another `get`
    }
}

mod inherent_clone {
    case!();
    #[intrinsic]
    #[derive(Clone, Copy)]
    struct Id(u8);
    hide! { impl Id { fn clone(&self) -> Id { Id(0) } } } 
    #[fwyb]
    fn f(id: Id) -> Id {
        id.clone() //~ refuted another `clone`
    }
}

mod constant_pattern {
    case!();
    hide! { const other: u8 = 3; }
    #[fwyb]
    fn f(a: u8) -> u8 {
        match a {
            other => 0, //~ refuted `other` is a constant
            _ => 1,
        }
    }
}

mod widths {
    case!();
    hide! { fn wants(_: u8) {} }
    #[fwyb]
    fn later() {
        let mut n = 200; //~ refuted takes this for `i32`
        n += 100;
        wants(n);
    }
}

mod nested {
    case!();
    fn helper() -> u8 { 1 }
    fn outer() {
        #[fwyb]
        fn helper() -> u8 { 2 } //~ refuted not where the verifier took it to be
    }
}
