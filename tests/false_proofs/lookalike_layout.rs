//! A macro declares a `Layout` whose `new` gives too small a layout, so the write overflows the heap.

use ids_runtime::prelude::*;
use std::alloc::{Layout, alloc};
use std::ptr;

macro_rules! declare {
    () => {
        pub struct Layout;
        impl Layout {
            pub fn new<T>() -> std::alloc::Layout {
                std::alloc::Layout::new::<u8>()
            }
        }
    };
}

#[intrinsic]
#[lc(any: true)]
pub struct Node {
    next: *mut Node,
    value: u64,
}

pub mod inner {
    use super::*;
    declare!();

    #[fwyb]
    pub fn demo() {
        unsafe {
            let p = alloc(Layout::new::<Node>()) as *mut Node;
            if p.is_null() {
                return;
            }
            ptr::write(p, Node { next: ptr::null_mut(), value: 1 });
            drop(Box::from_raw(p));
        }
    }
}

pub use inner::demo;
