//! A destructuring assignment drops its temporaries at its own end, not at the semicolon.

use ids_runtime::prelude::*;
#[intrinsic]
#[lc(any:true)]
pub struct Cell {
    key: i32,
}
#[intrinsic]
#[owns(set![self.cell])]
#[invariant(full:self.cell!=nil&&live(self.cell))]
pub struct H {
    cell: *mut Cell,
}
#[fwyb]
impl H {
    #[ensures(result.cell.key==key)]
    pub fn new(key: i32) -> H {
        H { cell: Box::into_raw(Box::new(Cell { key })) }
    }
    #[fwyb(inline)]
    fn out(&self, o: &mut *mut Cell) -> bool {
        *o = self.cell;
        true
    }
}
#[fwyb]
impl Drop for H {
    fn drop(&mut self) {
        drop(unsafe { Box::from_raw(self.cell) });
    }
}
#[fwyb]
pub fn bad() {
    let mut p = std::ptr::null_mut();
    let a;
    let b;
    unsafe {
        let _x = ((a, b) = (H::new(1).out(&mut p), 1), (*p).key);
    }
}
pub fn demo() {
    bad()
}
