//! A `&mut` parameter that holds a node leads into the payload of a shared node. `steady` panics.
#![allow(unused)]
use ids_runtime::prelude::*;

#[intrinsic]
#[lc(p: self.key > 0)]
pub struct Cell {
    key: i32,
    #[payload]
    n: Tag,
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
pub fn set(w: &mut Writer) {
    unsafe {
        (*w.cell).v = Box::new(2);
    }
}

#[fwyb(inline)]
fn cell() -> *mut Cell {
    Box::into_raw(Box::new(Cell { key: 1, n: Tag { n: 1, o: None }, v: Box::new(1) }))
}

#[intrinsic]
#[lc(w: self.cell.key > 0)]
pub struct Watch {
    cell: *mut Cell,
}

#[intrinsic]
#[owns(set![self.w])]
#[invariant(p: self.w.cell != nil)]
pub struct Reader {
    w: *mut Watch,
}

#[fwyb]
pub fn channel() -> (Writer, Reader) {
    let cell = cell();
    (Writer { cell }, Reader { w: Box::into_raw(Box::new(Watch { cell })) })
}

#[intrinsic]
#[lc(p: true)]
pub struct Pos {
    k: i32,
}

#[intrinsic]
pub struct Tag {
    n: i32,
    o: Option<Box<Pos>>,
}

#[fwyb]
pub fn tag(w: &mut Writer) -> &mut Tag {
    unsafe { &mut (*w.cell).n }
}

#[fwyb]
pub fn steady(r: &Reader, t: &mut Tag) {
    unsafe {
        let c = (*r.w).cell;
        let a = (*c).n.n;
        t.n = 9;
        assert!(a == (*c).n.n);
    }
}

pub fn demo() {
    let (mut w, r) = channel();
    steady(&r, tag(&mut w));
}
