//! Associated types, qualified paths, generic traits and generic methods.
#![allow(dead_code)]

use ids_runtime::prelude::*;

#[intrinsic]
pub struct Count {
    n: u8,
}

#[fwyb]
impl Iterator for Count {
    type Item = u8;

    #[ensures(result.is_some() == (old(self.n) > 0))]
    fn next(&mut self) -> Option<Self::Item> {
        self.n = self.n.checked_sub(1)?;
        Some(self.n)
    }
}

#[fwyb]
impl DoubleEndedIterator for Count {
    #[ensures(result == Some(7))]
    fn next_back(&mut self) -> Option<Self::Item> {
        Some(7)
    }
}

#[fwyb]
#[ensures(result == 8)]
fn projected(count: &mut Count) -> <Count as Iterator>::Item {
    count.next_back().unwrap() + 1
}

#[fwyb]
fn bad_projected(item: <Count as Iterator>::Item) -> <Count as Iterator>::Item {
    item + 1
}

pub trait Left {
    type Out;
    fn side(&self) -> u8;
    fn make() -> Self;
}

pub trait Right {
    type Out;
    fn side(&self) -> u8;
}

#[intrinsic]
pub struct Both {
    n: u8,
}

#[fwyb]
impl Left for Both {
    type Out = u8;

    #[ensures(result == 1)]
    fn side(&self) -> u8 {
        1
    }

    #[ensures(result.n == 5)]
    fn make() -> Self {
        Both { n: 5 }
    }
}

#[fwyb]
impl Right for Both {
    type Out = u16;

    #[requires(self.n > 0)]
    #[ensures(result == 2)]
    fn side(&self) -> u8 {
        2
    }
}

#[fwyb]
impl Both {
    #[ensures(result == 3)]
    fn side(&self) -> u8 {
        3
    }
}

#[fwyb]
fn sides() {
    let both: Both = Left::make();
    assert!(both.side() == 3 && Both::side(&both) == 3);
    assert!(Left::side(&both) == 1 && <Both as Right>::side(&both) == 2);
    assert!(<Both as Left>::make().n == 5);
}

#[fwyb]
fn bad_side(both: &Both) {
    assert!(Left::side(both) == 3);
}

#[fwyb]
fn bad_precondition(both: &Both) {
    Right::side(both);
}

#[fwyb]
#[requires(n < 1000)]
fn wide(n: <Both as Right>::Out) -> u16 {
    n + 1
}

#[fwyb]
#[requires(n < 1000)]
fn bad_narrow(n: <Both as Left>::Out) -> u8 {
    n + 1
}

#[intrinsic]
pub struct Code {
    n: u32,
}

#[fwyb]
impl From<u8> for Code {
    #[ensures(result.n == n)]
    fn from(n: u8) -> Code {
        Code { n: n as u32 }
    }
}

#[fwyb]
impl From<u16> for Code {
    #[ensures(result.n == n + 1000)]
    fn from(n: u16) -> Code {
        Code { n: n as u32 + 1000 }
    }
}

#[fwyb]
impl<T> From<Option<T>> for Code {
    #[ensures(result.n == if value.is_some() { 1 } else { 0 })]
    fn from(value: Option<T>) -> Code {
        Code { n: value.is_some() as u32 }
    }
}

#[fwyb]
fn converted(small: u8) {
    assert!(Code::from(small).n < 256 && Code::from(1_u16).n == 1001);
    assert!(<Code as From<u16>>::from(2).n == 1002 && Code::from(Some(true)).n == 1);
    let id: Code = From::from(3_u8);
    assert!(id.n == 3);
}

#[fwyb]
fn bad_converted() {
    assert!(Code::from(1_u16).n == 1);
}

pub trait Get<T> {
    fn get(&self) -> T;
}

#[fwyb]
impl Get<u32> for Code {
    #[ensures(result == self.n)]
    fn get(&self) -> u32 {
        self.n
    }
}

#[fwyb]
impl Get<u64> for Code {
    #[ensures(result == 0)]
    fn get(&self) -> u64 {
        0
    }
}

#[fwyb]
#[ensures(result == id.n)]
fn by_result(id: &Code) -> u32 {
    id.get()
}

#[fwyb]
#[ensures(result == id.n)]
fn bad_by_result(id: &Code) -> u64 {
    id.get()
}

#[fwyb]
impl Extend<u8> for Code {
    #[ensures(self.n <= 255)]
    fn extend<I: IntoIterator<Item = u8>>(&mut self, items: I) {
        self.n = items.into_iter().next().unwrap_or(0) as u32;
    }
}

#[fwyb]
#[ensures(id.n <= 255)]
fn extended(id: &mut Code, items: Vec<u8>) {
    id.extend(items);
}

#[fwyb]
#[ensures(id.n == old(id.n))]
fn bad_extended(id: &mut Code, items: Vec<u8>) {
    id.extend(items);
}

pub trait Choose {
    fn choose<T>(&self, a: T, b: T) -> T;
}

#[fwyb]
impl Choose for Code {
    #[ensures(result == if self.n == 0 { a } else { b })]
    fn choose<T>(&self, a: T, b: T) -> T {
        if self.n == 0 { a } else { b }
    }
}

#[fwyb]
fn chosen(a: std::time::Duration, b: std::time::Duration) {
    assert!(Code { n: 0 }.choose(1, 2) == 1 && Code { n: 1 }.choose::<u8>(1, 2) == 2);
    Code { n: 0 }.choose(a, b);
}

#[fwyb]
fn bad_chosen(id: Code) {
    assert!(id.choose(1, 2) == 1);
}

#[intrinsic]
#[lc(positive: self.key > 0)]
pub struct Node {
    key: u8,
}

pub trait Family {
    type Link;
    fn link() -> Self::Link;
}

impl Family for Code {
    type Link = *mut Node;

    fn link() -> *mut Node {
        std::ptr::null_mut()
    }
}

#[fwyb]
#[requires(p != nil)]
unsafe fn followed(p: <Code as Family>::Link) -> u8 {
    unsafe { (*p).key }
}

#[fwyb]
unsafe fn bad_followed(p: <Code as Family>::Link) -> u8 {
    unsafe { (*p).key }
}

#[fwyb]
fn link_of<F: Family>() -> F::Link {
    F::link()
}

#[fwyb]
fn unsupported_hidden_node() {
    link_of::<Code>();
}

#[fwyb]
fn unsupported_unannotated() {
    <Code as Family>::link();
}

pub trait Peek {
    fn peek(&self) -> u8;
}

#[fwyb]
impl Peek for Count {
    #[ensures(result == 1)]
    fn peek(&self) -> u8 {
        1
    }
}

#[fwyb]
impl Count {
    #[ensures(result == 2)]
    fn peek(&mut self) -> u8 {
        2
    }
}

/// `&self` is tried before `&mut self`, but a `&mut` is first tried as it is.
#[fwyb]
fn nearest_receiver(mut count: Count) {
    assert!(count.peek() == 1 && (&mut count).peek() == 2);
}

#[fwyb]
fn bad_inherent_always_wins(mut count: Count) {
    count.n = 0;
    assert!(count.peek() == 2);
}

#[fwyb]
impl Peek for &Both {
    #[ensures(result == 1)]
    fn peek(&self) -> u8 {
        1
    }
}

impl Both {
    fn peek(self: &&Self) -> u8 {
        2
    }
}

#[fwyb]
fn never_hidden_by_the_target(both: &Both) {
    assert!((&both).peek() == 1);
}

/// rustc confirms that none of these values is converted, wherever it stands.
mod unconverted {
    use ids_runtime::prelude::*;
    use std::path::Path;
    use std::rc::Rc;

    #[intrinsic]
    pub struct Pair<'a> {
        shared: Rc<u8>,
        path: &'a Path,
    }

    #[fwyb]
    #[ensures(flag ==> result.shared == one)]
    pub fn chooses(flag: bool, one: Rc<u8>, other: Rc<u8>, path: &Path) -> Pair<'_> {
        let shared = if flag { one } else { other };
        let path: &Path = match flag {
            true => {
                let same: &Path = path;
                same
            }
            false => path,
        };
        Pair { shared, path }
    }
}
