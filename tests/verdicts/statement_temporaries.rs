//! A receiver with an annotated `Drop` that lives to the end of its statement.

use ids_runtime::prelude::*;

#[intrinsic]
#[lc(any: true)]
pub struct Cell {
    key: i32,
}

#[intrinsic]
#[owns(set![self.cell])]
#[invariant(full: self.cell != nil && live(self.cell))]
pub struct Holder {
    cell: *mut Cell,
}

#[fwyb]
impl Holder {
    #[ensures(result.cell.key == key)]
    pub fn new(key: i32) -> Holder {
        Holder { cell: Box::into_raw(Box::new(Cell { key })) }
    }

    #[ensures(result == self.cell.key)]
    pub fn key(&self) -> i32 {
        unsafe { (*self.cell).key }
    }

    #[ensures(result == self.cell)]
    fn pointer(&self) -> *mut Cell {
        self.cell
    }
}

#[fwyb]
impl Drop for Holder {
    fn drop(&mut self) {
        drop(unsafe { Box::from_raw(self.cell) });
    }
}

#[fwyb]
#[ensures(result == cell.key)]
#[requires(cell != nil)]
fn read(cell: *mut Cell) -> i32 {
    unsafe { (*cell).key }
}

#[fwyb]
pub fn lives_to_the_semicolon() {
    let key = read(Holder::new(1).pointer());
    assert_eq!(Holder::new(2).key(), key + Holder::new(1).key());
}

#[fwyb]
pub fn bad_lives_beyond_the_semicolon() {
    let cell = Holder::new(1).pointer();
    read(cell); //~ IDS08
}

#[fwyb]
pub fn unsupported_in_the_value_of_a_block() -> i32 {
    Holder::new(1).key()
}
