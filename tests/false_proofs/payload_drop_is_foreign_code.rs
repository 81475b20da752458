//! Freeing a node drops its payload, which may own a node that this function reads.
//! `steady` panics.
#![allow(unused)]
use ids_runtime::prelude::*;

#[intrinsic]
#[lc(positive: self.key > 0)]
pub struct Cell {
    key: i32,
}

#[intrinsic]
#[owns(set![self.cell])]
#[invariant(present: self.cell.key > 0)]
pub struct Writer {
    cell: *mut Cell,
}

#[fwyb]
impl Drop for Writer {
    fn drop(&mut self) {
        unsafe { (*self.cell).key = 2 }
    }
}

#[intrinsic]
#[lc(watches: self.cell.key > 0)]
pub struct Watch {
    cell: *mut Cell,
    #[payload]
    any: Box<dyn std::any::Any>,
}

#[intrinsic]
#[owns(set![self.watch])]
#[invariant(present: self.watch.cell != nil)]
pub struct Reader {
    watch: *mut Watch,
}

#[fwyb]
pub fn channel(any: Box<dyn std::any::Any>) -> (Writer, Reader) {
    let cell = Box::into_raw(Box::new(Cell { key: 1 }));
    (Writer { cell }, Reader { watch: Box::into_raw(Box::new(Watch { cell, any })) })
}

#[fwyb]
pub fn any(r: &mut Reader) -> &mut Box<dyn std::any::Any> {
    unsafe { &mut (*r.watch).any }
}

#[fwyb]
pub fn steady(r: Reader) {
    unsafe {
        let c = (*r.watch).cell;
        let b = (*c).key;
        drop(Box::from_raw(r.watch));
        assert!((*c).key == b);
    }
}

pub fn demo() {
    let (w, mut r) = channel(Box::new(0));
    *any(&mut r) = Box::new(w);
    steady(r);
}
