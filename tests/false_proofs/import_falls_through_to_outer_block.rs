//! An import whose item a macro makes still hides the item of the body around it.

#![allow(unused, non_local_definitions)]
use ids_runtime::prelude::*;
macro_rules! make {
    () => {
        pub fn helper() -> u8 {
            2
        }
    };
}
pub mod m {
    make!();
}
pub mod limits {
    pub use std::u8::*;
}
#[fwyb]
#[ensures(result == 1)]
pub fn function() -> u8 {
    fn helper() -> u8 {
        1
    }
    fn inner() -> u8 {
        use self::m::helper;
        helper()
    }
    inner()
}
#[fwyb]
#[ensures(result == 1)]
pub fn constant() -> u8 {
    const MAX: u8 = 1;
    fn inner() -> u8 {
        use self::limits::MAX;
        MAX
    }
    inner()
}
pub fn demo() {
    assert_eq!((function(), constant()), (1, 1));
}
