//! A pub `open` function swaps the owner behind a tracked `&mut` field, which counts as no tracked write. `rd` reads freed memory.
#![allow(unused)]
use ids_runtime::prelude::*;
use std::mem;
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
#[intrinsic]
#[invariant(p: self.cur == self.h.cell)]
pub struct Cur<'a> {
    h: &'a mut H,
    cur: *mut Cell,
}
#[fwyb]
pub fn cur<'a>(h: &'a mut H) -> Cur<'a> {
    let cur = h.cell;
    Cur { h, cur }
}
#[fwyb(open)]
pub fn sw<'a>(c: Cur<'a>, o: &mut H) -> Cur<'a> {
    mem::swap(&mut *c.h, o);
    c
}
#[fwyb]
pub fn rd(c: &Cur) -> i32 {
    unsafe { (*c.cur).key }
}
pub fn demo() {
    let (mut a, mut b) = (mk(), mk());
    let c = sw(cur(&mut a), &mut b);
    drop(b);
    println!("{}", rd(&c));
}
