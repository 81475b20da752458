//! Ctrl-C. Every file is written in one step, so the run can simply end where it is.

use std::sync::Arc;

use super::Exit;
use crate::collect::child;
use crate::report::Reporter;

pub fn handle_interrupts(reporter: Arc<Reporter>) {
    // Without a handler the signal still ends the run, only less tidily.
    let _ = ctrlc::set_handler(move || {
        reporter.last_word("interrupted");
        end(child::running());
    });
}

/// The usual exit would run z3's static destructors under the feet of the workers.
#[cfg(unix)]
fn end(child: u32) {
    // SAFETY: neither call touches memory.
    unsafe {
        if child != 0 {
            libc::kill(child as libc::pid_t, libc::SIGINT);
        }
        libc::_exit(Exit::Interrupted as i32);
    }
}

/// The console interrupts the child by itself.
#[cfg(not(unix))]
fn end(_child: u32) {
    std::process::exit(Exit::Interrupted as i32);
}
