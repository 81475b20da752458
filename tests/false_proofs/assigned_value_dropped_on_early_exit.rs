//! The right side of an assignment is dropped if its place leaves early. `demo` reads freed memory.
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
pub struct Holder {
    cell: *mut Cell,
}

#[fwyb]
pub fn holder() -> Holder {
    Holder { cell: Box::into_raw(Box::new(Cell { key: 1 })) }
}

#[fwyb]
impl Drop for Holder {
    fn drop(&mut self) {
        unsafe { drop(Box::from_raw(self.cell)) }
    }
}

#[fwyb]
#[ensures(target.is_none() ==> live(h.cell))]
fn store(target: Option<&mut Holder>, h: Holder) -> Option<()> {
    *target? = h;
    Some(())
}

#[fwyb]
pub fn demo() {
    let h = holder();
    let p = h.cell;
    store(None, h);
    assert!(unsafe { (*p).key } > 0);
}
