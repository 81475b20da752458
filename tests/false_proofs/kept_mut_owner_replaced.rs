//! Generic code keeps `&mut H`, and a later call replaces that owner through the kept borrow. The postcondition of `f` is false.
#![allow(unused)]
use ids_runtime::prelude::*;
#[intrinsic]
#[lc(p: self.key > 0)]
pub struct Cell {
    key: i32,
    #[payload]
    n: i32,
    #[payload]
    v: Box<i32>,
}
#[intrinsic]
#[owns(set![self.cell])]
#[invariant(p: self.cell.key > 0)]
pub struct H {
    cell: *mut Cell,
}
#[fwyb]
pub fn mk() -> H {
    H { cell: Box::into_raw(Box::new(Cell { key: 1, n: 1, v: Box::new(1) })) }
}
#[fwyb]
pub fn set(h: &mut H) {
    unsafe {
        (*h.cell).v = Box::new(2);
        (*h.cell).n = 2;
    }
}
#[fwyb]
impl Drop for H {
    fn drop(&mut self) {
        unsafe { drop(Box::from_raw(self.cell)) }
    }
}
pub struct K<'a>(&'a mut dyn std::any::Any);
fn mkk<'a, T: 'static>(x: &'a mut T) -> K<'a> {
    K(x)
}
fn putk<T: 'static>(k: K<'_>, t: T) {
    *k.0.downcast_mut::<T>().unwrap() = t;
}
#[fwyb]
fn wrap<'a, T: 'static>(x: &'a mut T) -> K<'a> {
    mkk(x)
}
#[fwyb]
fn put<T: 'static>(k: K<'_>, t: T) {
    putk(k, t)
}
#[fwyb]
#[ensures(a.cell != b.cell)]
pub fn f(a: &mut H, b: H) {
    let k = wrap(a);
    put(k, b);
}
pub fn demo() {
    let (mut a, b) = (mk(), mk());
    let p = b.cell;
    f(&mut a, b);
    assert!(a.cell != p, "postcondition of f");
}
