//! The process that the run is waiting for, so that Ctrl-C can be passed on to it.

use std::sync::atomic::{AtomicU32, Ordering};

static CHILD: AtomicU32 = AtomicU32::new(0);

/// The id of that process, or 0 if there is none.
pub fn running() -> u32 {
    CHILD.load(Ordering::SeqCst)
}

/// Records the process `id` for as long as `wait` runs.
pub fn while_running<T>(id: u32, wait: impl FnOnce() -> T) -> T {
    CHILD.store(id, Ordering::SeqCst);
    let result = wait();
    CHILD.store(0, Ordering::SeqCst);
    result
}
