//! Dropping an opaque value changes a node that a parameter links to but does not own. `steady`
//! panics.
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

#[fwyb]
pub fn channel() -> (Writer, Reader) {
    let cell = Box::into_raw(Box::new(Cell { key: 1 }));
    (Writer { cell }, Reader { watch: Box::into_raw(Box::new(Watch { cell })) })
}

#[fwyb]
impl Drop for Writer {
    fn drop(&mut self) {
        unsafe { (*self.cell).key = 2 }
    }
}

#[fwyb]
pub fn steady(r: &Reader, other: Box<dyn std::any::Any>) {
    let before = unsafe { (*(*r.watch).cell).key };
    drop(other);
    assert!(unsafe { (*(*r.watch).cell).key } == before);
}

pub fn demo() {
    let (w, r) = channel();
    steady(&r, Box::new(w));
}
