//! `Result::unwrap` prints an invalid owner, whose verified `fmt` follows a null pointer.
#![allow(unused)]
use ids_runtime::prelude::*;
use std::fmt;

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
impl fmt::Debug for Holder {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> Result<(), fmt::Error> {
        assert!(unsafe { (*self.cell).key } > 0);
        Ok(())
    }
}

#[fwyb(may_panic)]
pub fn demo() {
    let outcome: Result<(), Holder> = Err(Holder { cell: std::ptr::null_mut() });
    outcome.unwrap();
}
