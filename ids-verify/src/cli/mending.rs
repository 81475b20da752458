//! Asks which functions need `fix!` inferred, on all cores and through the cache.

use std::sync::OnceLock;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::thread;

use super::STACK_BYTES;
use crate::cache::Cache;
use crate::engine::leaves_node_broken;
use crate::ir::Procedure;

/// [`leaves_node_broken`] of each procedure.
pub fn check(procedures: &[&Procedure], cache: &Cache, jobs: usize) -> Vec<Option<bool>> {
    let answers: Vec<OnceLock<bool>> = procedures.iter().map(|_| OnceLock::new()).collect();
    let next = AtomicUsize::new(0);
    let work = || {
        loop {
            let index = next.fetch_add(1, Ordering::Relaxed);
            let Some(procedure) = procedures.get(index) else { return };
            let key = cache.key(format!("leaves a node broken\n{}", procedure.fingerprint()));
            if let Some(answer) = cache.answer(&key, || leaves_node_broken(procedure)) {
                answers[index].get_or_init(|| answer);
            }
        }
    };
    thread::scope(|scope| {
        for _ in 1..jobs.min(procedures.len()) {
            // The threads that do start share all the work.
            let _ = thread::Builder::new().stack_size(STACK_BYTES / 8).spawn_scoped(scope, work);
        }
        work();
    });
    answers.into_iter().map(OnceLock::into_inner).collect()
}
