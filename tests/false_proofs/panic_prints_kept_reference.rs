//! A panic prints a value with an owner and a kept reference.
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
thread_local! { static KEPT: std::cell::Cell<Option<&'static i32>> = std::cell::Cell::new(None); }
fn stash(r: &'static i32) {
    KEPT.set(Some(r))
}
#[intrinsic]
pub struct W<'a> {
    r: &'static i32,
    h: &'a H,
}
impl std::fmt::Display for W<'_> {
    fn fmt(&self, f: &mut std::fmt::Formatter) -> std::fmt::Result {
        stash(self.r);
        Ok(())
    }
}
#[fwyb(may_panic)]
pub fn put(h: &H) {
    let r: &i32 = unsafe { &(*h.cell).key };
    let w = W { r, h };
    panic!("{}", w);
}
pub fn demo() {
    let h = mk();
    std::panic::set_hook(Box::new(|_| {}));
    let _ = std::panic::catch_unwind(std::panic::AssertUnwindSafe(|| put(&h)));
    drop(h);
    println!("{}", *KEPT.get().unwrap());
}
