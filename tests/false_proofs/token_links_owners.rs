//! A pointer passes inside an owner without nodes, and links two owners.
//! `demo` reads freed memory.
#![allow(unused)]
use ids_runtime::prelude::*;

#[intrinsic]
#[lc(p: self.key > 0)]
pub struct Cell {
    key: i32,
    #[payload]
    v: Box<i32>,
}

#[intrinsic]
#[owns(set![self.cell])]
#[invariant(p: self.cell.key > 0)]
pub struct Writer {
    cell: *mut Cell,
}

#[fwyb]
pub fn mk() -> Writer {
    Writer { cell: Box::into_raw(Box::new(Cell { key: 1, v: Box::new(1) })) }
}

#[fwyb]
pub fn set(w: &mut Writer) {
    unsafe {
        (*w.cell).v = Box::new(2);
    }
}

#[intrinsic]
#[lc(w: self.cell != nil && self.cell.key > 0)]
pub struct Watch {
    cell: *mut Cell,
}

#[intrinsic]
#[owns(set![self.w])]
#[invariant(p: self.w == nil || self.w.cell != nil)]
pub struct Reader {
    w: *mut Watch,
}

#[fwyb]
pub fn get(r: &Reader) -> &i32 {
    if r.w.is_null() {
        return &0;
    }
    unsafe { &*(*(*r.w).cell).v }
}

#[intrinsic]
#[invariant(t: true)]
pub struct Tok {
    p: *mut Cell,
}

#[fwyb]
#[ensures(result.p == h.cell)]
fn tok(h: &Writer) -> Tok {
    Tok { p: h.cell }
}

#[fwyb]
#[requires(t.p != nil && live(t.p))]
unsafe fn reader(t: Tok) -> Reader {
    Reader { w: Box::into_raw(Box::new(Watch { cell: t.p })) }
}

#[fwyb]
pub fn subscribe(w: &Writer) -> Reader {
    unsafe { reader(tok(w)) }
}

pub fn demo() {
    let mut w = mk();
    let r = subscribe(&w);
    let x = get(&r);
    set(&mut w);
    println!("{}", x);
}
