//! `&mut V < &V` runs the impl for the references, not the annotated `V::lt`: a proved assert fails.
#![allow(unused)]
use ids_runtime::prelude::*;
#[intrinsic]
pub struct V {
    pub x: u8,
}
#[fwyb]
impl PartialEq for V {
    #[ensures(result)]
    fn eq(&self, o: &V) -> bool {
        true
    }
}
#[fwyb]
impl PartialOrd for V {
    fn partial_cmp(&self, o: &V) -> Option<std::cmp::Ordering> {
        None
    }
    #[ensures(result)]
    fn lt(&self, o: &V) -> bool {
        true
    }
}
impl<'a, 'b> PartialOrd<&'b V> for &'a mut V {
    fn partial_cmp(&self, o: &&V) -> Option<std::cmp::Ordering> {
        None
    }
}
#[fwyb]
pub fn t() {
    let mut a = V { x: 1 };
    let b = V { x: 2 };
    let (l, r) = (&mut a, &b);
    assert!(l < r);
}
pub fn demo() {
    t()
}
