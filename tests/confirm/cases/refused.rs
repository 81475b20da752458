//! What typing cannot model exactly. Each is refused at the construct.

use ids_runtime::prelude::*;
use std::ptr;

#[intrinsic]
pub struct Node { key: u8, next: *mut Node }

#[intrinsic]
#[invariant(any: true)]
pub struct Owner { len: usize }

#[fwyb]
impl Drop for Owner {
    fn drop(&mut self) {}
}

#[intrinsic]
pub struct Pair { a: u8, b: u8 }

#[intrinsic]
pub struct Sized<const N: bool>(u8); //~ refused constant parameter

#[intrinsic]
pub struct Lender<'a>(&'a mut u8);

impl Lender<'_> {
    fn consume(self) {}
}

static GLOBAL: u8 = 0;
const BARE: u8 = 0;
struct Unannotated { field: u8 }
fn number() -> impl Copy {}

macro_rules! own { () => { panic!() }; }

#[fwyb] unsafe fn read(p: *mut Node) { ptr::read_volatile(p); } //~ refused `ptr::read_volatile`
#[fwyb] unsafe fn offset(p: *mut Node) { p.add(1); } //~ refused `add` on `*mut Node`
#[fwyb] unsafe fn raw(p: *mut Node) { &raw mut (*p).key; } //~ refused raw pointer
#[fwyb] unsafe fn plain(p: *mut u8) -> u8 { *p } //~ refused no node
#[fwyb] fn to_raw(a: &mut u8) -> *mut u8 { a } //~ refused no node
#[fwyb] fn address(p: *mut Node) -> usize { p as usize } //~ refused conversion
#[fwyb] fn retype(p: *mut Node) -> *mut Pair { p as *mut Pair } //~ refused conversion
#[fwyb] fn order(p: *mut Node) -> bool { p < p } //~ refused addresses
#[fwyb] fn transmute(a: u8) -> i8 { unsafe { std::mem::transmute(a) } } //~ refused `mem::transmute`
#[fwyb] fn global() -> u8 { unsafe { GLOBAL } } //~ refused `GLOBAL`
#[fwyb] fn bare(a: u8) -> bool { match a { BARE => true, _ => false } } //~ refused does not know
#[fwyb] fn field(a: &std::collections::LinkedList<Unannotated>) -> u8 { a.front().map(|it| it.field).unwrap() } //~ refused `unwrap` on
#[fwyb] fn literal() { Unannotated { field: panic!() }; } //~ refused fields of
#[fwyb] fn item() { static ONE: u8 = 1; } //~ refused this kind of item
#[fwyb] fn arm(a: u8) -> u8 { match a { #[cfg(any())] 0 => 1, _ => 2 } } //~ refused `#[cfg]`
#[fwyb] fn argument(a: u8) { (#[cfg(any())] a, a); } //~ refused `#[cfg]`
#[fwyb] fn looped() { #[cfg(any())] loop {} } //~ refused `#[cfg]`
#[fwyb] fn in_macro(a: u8) { println!("{:?}", (a, #[cfg(any())] a)); } //~ refused `#[cfg]`
#[fwyb] fn unknown_macro() { own!(); } //~ refused `own!`
#[fwyb] fn array(p: &Node) { [p, p]; } //~ refused array
#[fwyb] fn length(a: [u8; size_of::<u8>()]) { a[0]; } //~ refused constant argument
#[fwyb] fn slice(a: &[&char]) -> char { *a[0] } //~ refused indexing
#[fwyb] fn counted(a: std::rc::Rc<u8>) -> u8 { *a } //~ refused `*` on
#[fwyb] fn unwrapped(a: &str) { a.parse::<u8>().unwrap(); } //~ refused `unwrap` on
#[fwyb] fn power(a: u8) -> u8 { a.pow(2) } //~ refused `pow` on `u8`
#[fwyb] fn iterate(p: *mut Node) { for _ in (0..2).map(move |_| p) {} } //~ refused `move` closure
#[fwyb] fn stored(p: *mut Node) { let f = || p; } //~ refused closure
#[fwyb] fn pointer(f: fn(*mut Node), p: *mut Node) { f(p) } //~ refused function pointer
#[fwyb] fn murky(a: bool) -> u8 { ({ 1 }) as u8 } //~ refused under this cast
#[fwyb] fn converts(a: Result<u8, u8>) -> Result<u8, u32> { Ok(a?) } //~ refused converts its error
#[fwyb] fn lends(a: Lender) { a.consume() } //~ refused through the `&mut`
#[fwyb] fn copied(a: Option<u8>, mut n: u8) { a.map(move |x| n = x); } //~ refused its own copy
#[fwyb] fn ordered(a: &mut u8, b: u8) { *a += &b; } //~ refused another order
#[fwyb] fn constant<const N: char>() {} //~ refused constant parameter
#[fwyb] async fn later() {} //~ refused `async`
#[fwyb] fn hidden() -> impl Copy { 1 } //~ refused `impl Trait`
#[fwyb] fn reserved(__idsv1: u8) {} //~ refused reserved
#[fwyb] fn doubled(a: u8) { let a = (a, a, a, a, a, a, a); let a = (a, a, a, a, a, a, a); let a = (a, a, a, a, a, a, a); (a, a, a, a, a, a, a); } //~ refused too large
