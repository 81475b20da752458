//! A borrow of the lender must not leave a call through its pointer, inside a map's hasher.
use ids_runtime::prelude::*;
use std::{collections::HashMap, marker::PhantomData};

pub struct Seed<'a>(pub &'a Box<u8>);

#[intrinsic]
#[invariant(small: self.count <= 9)]
pub struct Counter {
    count: u8,
    #[payload]
    seed: Box<u8>,
}

#[intrinsic]
#[invariant(small: self.lender.count <= 9)]
pub struct Room<'a> {
    counter: *mut Counter,
    marker: PhantomData<&'a u8>,
    #[ghost]
    lender: &'a mut Counter,
}

#[fwyb]
impl Counter {
    pub fn new() -> Counter {
        Counter { count: 0, seed: Box::new(7) }
    }
    pub fn room(&mut self) -> Room<'_> {
        Room { counter: self, marker: PhantomData }
    }
    fn map(&self) -> HashMap<u8, u8, Seed<'_>> {
        HashMap::with_hasher(Seed(&self.seed))
    }
}

#[fwyb]
impl Room<'_> {
    pub fn map(self) -> HashMap<u8, u8, Seed<'static>> {
        unsafe { (*self.counter).map() }
    }
}

pub fn demo() {
    let mut counter = Box::new(Counter::new());
    let map = counter.room().map();
    drop(counter);
    println!("{}", map.hasher().0);
}
