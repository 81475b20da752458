//! A second owner arrives through a `&mut`, and the first links to its node.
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
pub fn set(h: &mut Writer) {
    unsafe {
        (*h.cell).v = Box::new(2);
    }
}

#[intrinsic]
#[lc(watches: self.cell.key > 0)]
pub struct Watch {
    cell: *mut Cell,
}

#[intrinsic]
#[owns(set![self.watch])]
#[invariant(present: self.watch.cell != nil)]
pub struct Reader {
    watch: *mut Watch,
}

pub trait Mk {
    fn mk() -> Self;
}

#[fwyb]
impl Mk for Writer {
    fn mk() -> Writer {
        Writer { cell: Box::into_raw(Box::new(Cell { key: 1, v: Box::new(1) })) }
    }
}

#[fwyb]
fn fill<T: Mk>(out: &mut Option<T>) {
    let t: T = T::mk();
    *out = Some(t);
}

#[fwyb]
pub fn channel() -> Option<(Writer, Reader)> {
    let mut o: Option<Writer> = None;
    fill(&mut o);
    let w = o?;
    let cell = w.cell;
    Some((w, Reader { watch: Box::into_raw(Box::new(Watch { cell })) }))
}

#[fwyb]
pub fn get<'a>(r: &'a Reader) -> &'a i32 {
    unsafe { &*(*(*r.watch).cell).v }
}

pub fn demo() {
    let (mut w, s) = channel().unwrap();
    let r = get(&s);
    set(&mut w);
    println!("{}", *r);
}
