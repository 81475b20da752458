//! `?` runs a `From` between two types whose opaque parts have one name.
use ids_runtime::prelude::*;
pub mod a {
    pub struct Foo;
}
pub mod b {
    pub struct Foo;
}
#[intrinsic]
pub struct Wr<T> {
    t: T,
    n: u8,
}
impl From<Wr<a::Foo>> for Wr<b::Foo> {
    fn from(_: Wr<a::Foo>) -> Self {
        Wr { t: b::Foo, n: 99 }
    }
}
#[fwyb]
#[ensures(match result { Err(e) => e.n == 1, _ => true })]
pub fn pass(t: a::Foo) -> Result<u8, Wr<b::Foo>> {
    let r: Result<u8, Wr<a::Foo>> = Err(Wr { t, n: 1 });
    Ok(r?)
}
pub fn demo() {
    assert_eq!(pass(a::Foo).err().unwrap().n, 1);
}
