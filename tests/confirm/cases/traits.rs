//! Impls, associated types and constants that are not what the source files suggest.
#![allow(unused)]

use ids_runtime::prelude::*;

macro_rules! hidden {
    ($($item:item)*) => { $($item)* };
}

mod supertraits {
    use super::*;

    hidden! { pub trait Ord: PartialOrd {} }
    pub trait Key: Ord {}

    #[fwyb]
    fn less<K: Key>(a: K, b: K) -> bool { a < b } //~ refuted Ord
}

mod projections {
    use super::*;

    pub trait Has { type Item; }
    #[intrinsic]
    pub struct Holder(u8);
    #[cfg(any())]
    impl Has for Holder { type Item = u8; }
    hidden! { impl Has for Holder { type Item = u64; } }

    #[fwyb]
    fn item(_: <Holder as Has>::Item) {} //~ refuted takes this for `u8`
}

mod impls {
    use super::*;

    #[intrinsic]
    pub struct Id(u8);
    #[fwyb]
    impl From<u8> for Id { fn from(n: u8) -> Id { Id(n) } }
    hidden! { impl From<i32> for Id { fn from(_: i32) -> Id { Id(0) } } }

    #[fwyb]
    fn exact() -> Id { Id::from(1_u8) }
    #[fwyb]
    fn falls_back() -> Id { Id::from(1) } //~ refuted selects the annotated `from`

    pub trait Tag<T> { fn tag(&self) -> u8; }
    #[fwyb]
    impl Tag<u8> for Id { fn tag(&self) -> u8 { 1 } }

    #[fwyb]
    fn only_impl(id: Id) -> u8 { id.tag() }
    #[fwyb]
    fn by_bound<T>(id: Id) -> u8 where Id: Tag<T> { id.tag() } //~ refuted annotated `tag`

    pub trait Take<T> { fn take_it(&self, value: T) -> u8; }
    #[fwyb]
    impl Take<&u8> for Id { fn take_it(&self, _: &u8) -> u8 { 1 } }
    impl Take<&mut u8> for Id { fn take_it(&self, _: &mut u8) -> u8 { 2 } }
    #[fwyb]
    impl Take<f64> for Id { fn take_it(&self, _: f64) -> u8 { 3 } }
    impl Take<f32> for Id { fn take_it(&self, _: f32) -> u8 { 4 } }

    #[fwyb]
    fn shared(id: Id, n: u8) -> u8 { id.take_it(&n); id.take_it(1.0) }
    #[fwyb]
    fn uncoerced(id: Id, mut n: u8) -> u8 { id.take_it(&mut n) } //~ refuted selects the annotated `take_it`
    #[fwyb]
    fn other_float(id: Id) -> u8 { id.take_it(1.0_f32) } //~ refuted selects the annotated `take_it`
}

mod bounded {
    use super::*;

    pub trait Small {}
    impl Small for u8 {}
    #[intrinsic]
    pub struct Sum(u8);
    #[fwyb]
    impl<T: Small> std::ops::Add<T> for Sum { type Output = u8; fn add(self, _: T) -> u8 { 1 } }
    impl std::ops::Add<u16> for Sum { type Output = u8; fn add(self, _: u16) -> u8 { 2 } }

    #[fwyb]
    fn small(sum: Sum) -> u8 { sum + 1_u8 }
    #[fwyb]
    fn large(sum: Sum) -> u8 { sum + 1_u16 } //~ refuted annotated `add`
}

mod operators {
    use super::*;

    use std::ops::Index;
    #[intrinsic]
    pub struct Table(u8);
    #[fwyb]
    impl Index<usize> for Table { type Output = u8; fn index(&self, _: usize) -> &u8 { &self.0 } }
    impl Index<usize> for &Table { type Output = u8; fn index(&self, _: usize) -> &u8 { &0 } }

    #[fwyb]
    fn direct(table: Table) -> u8 { table[0] }
    #[fwyb]
    fn by_reference(table: &Table) -> u8 { table[0] } //~ refuted another `Index`
}

mod scopes {
    use super::*;

    mod private { pub trait Get { fn get(&self) -> u8; } }
    pub struct Target;
    impl Target { fn get(&self) -> u8 { 2 } }
    #[intrinsic]
    pub struct Wrapper(u8);
    impl std::ops::Deref for Wrapper { type Target = Target; fn deref(&self) -> &Target { &Target } }
    #[fwyb]
    impl private::Get for Wrapper { fn get(&self) -> u8 { 1 } }

    #[fwyb]
    fn not_imported(wrapper: Wrapper) -> u8 { wrapper.get() } //~ refuted annotated `get`
    #[fwyb]
    fn named(wrapper: Wrapper) -> u8 { private::Get::get(&wrapper) }
}

mod derefs {
    use super::*;

    #[intrinsic]
    pub struct Inner(u8);
    #[fwyb]
    impl Inner { fn get(&self) -> u8 { 1 } }
    #[intrinsic]
    pub struct Outer { inner: Inner }
    #[fwyb]
    impl std::ops::Deref for Outer { type Target = Inner; fn deref(&self) -> &Inner { &self.inner } }
    hidden! { impl Outer { fn get(&self) -> u8 { 2 } } }

    #[fwyb]
    fn nearer(outer: Outer) -> u8 { outer.get() } //~ refuted `get`
}

pub const SIZE: usize = 4;

#[fwyb]
pub fn value<const N: usize>() -> usize { N }

mod constants {
    use super::*;

    hidden! { const SIZE: usize = 2; }
    #[intrinsic]
    pub struct Ring<const N: usize>(u8);

    #[fwyb]
    fn argument() -> usize { value::<SIZE>() } //~ refuted takes this for `4`
    #[fwyb]
    fn length(_: [u8; SIZE]) {} //~ refuted takes this for `[u8; 4]`
    #[fwyb]
    fn repeated() -> usize { [0_u8; SIZE].len() } //~ refuted takes this for `[u8; 4]`
    #[fwyb]
    fn ring(_: Ring<SIZE>) {} //~ refuted takes this for `Ring<4>`
}

mod constant_types {
    use super::*;

    hidden! { type u8 = u16; }

    #[fwyb]
    fn wide<const N: u8>() {} //~ refuted rustc does not confirm
}
