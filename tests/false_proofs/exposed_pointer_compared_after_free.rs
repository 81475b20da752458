//! A pointer to a foreign node is compared after other code freed it (run without valgrind, which delays reuse).
#![allow(unused, dangerous_implicit_autorefs)]
use ids_runtime::prelude::*;
#[intrinsic]
#[lc(p: self.k > 0)]
pub struct Leaf {
    k: i32,
    #[ghost]
    up: Ptr<Cell>,
}
#[intrinsic]
#[lc(p: self.key > 0 && self.leaf.k > 0 && self.leaf.up == self)]
pub struct Cell {
    key: i32,
    leaf: *mut Leaf,
}
#[intrinsic]
#[owns(set![self.cell])]
#[owns(set![self.cell.leaf])]
#[invariant(p: self.cell.key > 0)]
pub struct Writer {
    cell: *mut Cell,
}
#[fwyb]
pub fn mk() -> Writer {
    let leaf = Box::into_raw(Box::new(Leaf { k: 1 }));
    let cell = Box::into_raw(Box::new(Cell { key: 1, leaf }));
    ghost! { leaf.up = cell; }
    Writer { cell }
}
#[fwyb]
pub fn set(w: &mut Writer) {
    unsafe {
        let old = (*w.cell).leaf;
        let n = Box::into_raw(Box::new(Leaf { k: 1 }));
        (*w.cell).leaf = n;
        ghost! { n.up = w.cell; }
        drop(Box::from_raw(old));
    }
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
pub fn sub(w: &Writer) -> Reader {
    Reader { w: Box::into_raw(Box::new(Watch { cell: w.cell })) }
}
thread_local! { static WR: std::cell::RefCell<Option<Writer>> = std::cell::RefCell::new(None); }
fn poke() {
    WR.with_borrow_mut(|w| set(w.as_mut().unwrap()))
}
#[fwyb]
pub fn steady(r: &Reader) {
    let p = unsafe { (*(*r.w).cell).leaf };
    poke();
    let q = Box::into_raw(Box::new(Leaf { k: 1 }));
    assert!(p != q);
}
pub fn demo() {
    let w = mk();
    let r = sub(&w);
    WR.set(Some(w));
    println!("{:?}", steady(&r));
}
