//! `std::alloc`, for nodes. `types/check/raw.rs` says in which forms these calls are accepted.

use std::alloc::{self, Layout};

pub unsafe fn alloc(layout: Layout) -> *mut u8 {
    primitive!(Raw(Alloc), unsafe { alloc::alloc(layout) })
}

pub unsafe fn dealloc(pointer: *mut u8, layout: Layout) {
    primitive!(Raw(Dealloc), unsafe { alloc::dealloc(pointer, layout) })
}

pub fn handle_alloc_error(layout: Layout) -> ! {
    primitive!(Raw(OutOfMemory), alloc::handle_alloc_error(layout))
}
