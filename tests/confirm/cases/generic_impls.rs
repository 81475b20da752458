//! Calls into generic `impl` blocks, whose bounds rustc confirms at each call.

use ids_runtime::prelude::*;

pub trait Small {}
impl Small for u8 {}
impl Small for Foreign {}

pub struct Foreign;

#[intrinsic]
pub struct Pair<'a, T> {
    first: &'a T,
    second: u8,
}

impl<'a, T> Pair<'a, T>
where
    T: Small,
    Self: Sized,
{
    #[fwyb]
    pub const fn new(first: &'a T) -> Self {
        Pair { first, second: 0 }
    }

    #[fwyb]
    fn with<U: Ord>(mut self, (second, _): (u8, U), _: impl Sized, #[ghost] n: Int) -> Self {
        self.second = second;
        self
    }

    #[fwyb(trusted)]
    pub(crate) unsafe fn boxed(self: Box<Self>) {}

    #[fwyb]
    fn refused(&self) {
        let _ = 2_u8.pow(1); //~ refused not supported
    }
}

#[fwyb]
impl<T: Small> Iterator for Pair<'_, T> {
    type Item = u8;

    fn next(&mut self) -> Option<Self::Item> {
        Some(self.second)
    }
}

macro_rules! methods {
    ($name:ident, $ty:ty) => {
        #[fwyb]
        impl<T: Small> Pair<'_, T> {
            fn $name(&self, value: $ty) -> Option<&Foreign> {
                None
            }
        }
    };
}

methods!(made, u8);

#[fwyb]
const fn constant(value: &u8) -> Pair<'_, u8> {
    Pair::new(value)
}

#[fwyb]
fn inherent(value: &Foreign) {
    let pair = Pair::new(value).with::<u8>((1, 2), true, ghost!(0));
    pair.refused();
    pair.made(1);
    Some(value).map(Pair::new);
    unsafe { Box::new(pair).boxed() }
}

#[fwyb]
fn of_a_trait<T: Small>(mut known: Pair<u8>, mut generic: Pair<T>) {
    known.next();
    Pair::next(&mut generic);
}

#[fwyb]
fn of_a_trait_for_an_opaque_type(mut pair: Pair<Foreign>) {
    pair.next(); //~ refuted annotated `next`
}
