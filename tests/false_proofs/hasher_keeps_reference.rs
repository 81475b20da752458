//! The hasher of a returned map keeps a reference into a node.
#![allow(unused, dangerous_implicit_autorefs)]
use ids_runtime::prelude::*;
#[intrinsic]
#[lc(p: self.key > 0)]
pub struct Cell {
    key: i32,
    #[payload]
    n: i32,
}
#[intrinsic]
#[owns(set![self.cell])]
#[invariant(p: self.cell.key > 0)]
pub struct H {
    cell: *mut Cell,
}
#[fwyb]
pub fn mk() -> H {
    H { cell: Box::into_raw(Box::new(Cell { key: 1, n: 1 })) }
}
#[fwyb]
impl Drop for H {
    fn drop(&mut self) {
        unsafe { drop(Box::from_raw(self.cell)) }
    }
}
use std::collections::HashMap;
use std::hash::*;
pub struct S<'a>(&'a i32);
impl BuildHasher for S<'_> {
    type Hasher = DefaultHasher;
    fn build_hasher(&self) -> DefaultHasher {
        let mut h = DefaultHasher::new();
        h.write_i32(*self.0);
        h
    }
}
fn seeded<'a>(r: &'a i32) -> HashMap<i32, i32, S<'a>> {
    HashMap::with_hasher(S(r))
}
#[fwyb]
pub fn run() {
    let h = mk();
    let mut m: HashMap<i32, i32, S<'_>> = seeded(unsafe { &(*h.cell).key });
    drop(h);
    m.insert(1, 1);
}
pub fn demo() {
    run()
}
