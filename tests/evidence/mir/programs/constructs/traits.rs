//! Calls that go through a trait, and types whose `drop` is generic or has variants.

use crate::marks::*;

#[intrinsic]
pub struct Wrapper<T>(T, B);

#[fwyb]
impl<T> Drop for Wrapper<T> { fn drop(&mut self) { println!("traits::Wrapper::drop"); } }

#[intrinsic]
pub enum Loud { Left(A), Right(B) }

#[fwyb]
impl Drop for Loud { fn drop(&mut self) { println!("traits::Loud::drop"); } }

#[intrinsic]
pub struct Unit;

#[fwyb]
impl Drop for Unit { fn drop(&mut self) { println!("traits::Unit::drop"); } }

#[fwyb]
impl Default for Unit { fn default() -> Unit { println!("traits::Unit::default"); Unit } }

#[fwyb]
impl Clone for Unit { fn clone(&self) -> Unit { println!("traits::Unit::clone"); Unit } }

#[fwyb]
impl Unit { #[fwyb(inline)]
fn consume(self, _x: A) { one(); } #[fwyb(inline)]
fn consume_boxed(self: Box<Self>, _x: A) {
    one();
    }
}

#[fwyb]
pub fn generic_drop() {
    let _x = Wrapper(1_u8, b());
    one();
}

#[fwyb]
pub fn generic_drop_of_a_value_with_a_drop() {
    let _x = Wrapper(a(), b());
    one();
}

#[fwyb]
fn drop_of_an_enum(_loud: Loud) {
    one();
}

#[fwyb]
pub fn unit_struct() {
    let _x = Unit;
    let _ = Unit;
    Unit;
    one();
}

#[fwyb]
pub fn take_makes_a_default() {
    let mut x = Unit;
    std::mem::take({ one(); &mut x });
    two();
}

#[fwyb]
pub fn clone() {
    let x = Unit;
    let _y = (x.clone(), a());
    one();
}

#[fwyb]
pub fn receiver_by_value() {
    Unit.consume(a());
    two();
}

#[fwyb]
pub fn receiver_in_a_box() {
    Box::new(Unit).consume_boxed(a());
    two();
}

#[fwyb]
pub fn receiver_out_of_a_box() {
    let x = Box::new(Unit);
    x.consume(a());
    two();
}

#[fwyb]
pub fn receiver_leaves_early(p: bool) {
    let x = Unit;
    let _y = b();
    x.consume(if p { return } else { a() });
}
