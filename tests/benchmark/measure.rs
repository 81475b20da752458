//! Processor time and memory, as the operating system accounts for them.

use std::io::Read;
use std::process::{Command, Stdio};
use std::time::Instant;
use std::{fs, thread};

/// What a process took, together with those that it started.
pub struct Usage {
    pub wall: f64,
    pub cpu: f64,
    /// Of the largest process.
    pub megabytes: f64,
}

/// Runs a command, which must succeed, and gives its standard output.
#[expect(clippy::zombie_processes, reason = "`wait4` reaps it, and tells what it used")]
pub fn run(command: &mut Command) -> (String, Usage) {
    let started = Instant::now();
    let mut child = command.stdout(Stdio::piped()).spawn().expect("the command starts");
    let mut output = String::new();
    child.stdout.take().unwrap().read_to_string(&mut output).expect("the output is text");
    let (mut status, mut usage) = (0, no_usage());
    // SAFETY: both pointers are valid for writes.
    let waited = unsafe { libc::wait4(child.id() as libc::pid_t, &mut status, 0, &mut usage) };
    assert!(waited > 0 && status == 0, "{output}\n{command:?} failed");
    let bytes = usage.ru_maxrss as f64 * if cfg!(target_os = "macos") { 1.0 } else { 1024.0 };
    let wall = started.elapsed().as_secs_f64();
    (output, Usage { wall, cpu: seconds(&usage), megabytes: bytes / 1e6 })
}

/// The CPU seconds that a job takes in this process and in the children that it waits for.
pub fn cpu<T>(job: impl FnOnce() -> T) -> (T, f64) {
    let now = || -> f64 {
        let of = |who| {
            let mut usage = no_usage();
            // SAFETY: the pointer is valid for writes.
            assert_eq!(unsafe { libc::getrusage(who, &mut usage) }, 0);
            seconds(&usage)
        };
        of(libc::RUSAGE_SELF) + of(libc::RUSAGE_CHILDREN)
    };
    let start = now();
    let result = job();
    (result, now() - start)
}

/// The median of three runs.
pub fn median(mut job: impl FnMut() -> f64) -> f64 {
    let mut all = [job(), job(), job()];
    all.sort_by(f64::total_cmp);
    all[1]
}

pub fn machine() -> String {
    let info = fs::read_to_string("/proc/cpuinfo").unwrap_or_default();
    let model = info.lines().find_map(|line| line.strip_prefix("model name")?.split_once(": "));
    let cores = thread::available_parallelism().map_or(1, usize::from);
    let model = model.map_or(std::env::consts::ARCH, |(_, name)| name);
    format!("{cores} cores of {model}, with z3 {}", ids_verify::solve::z3_version())
}

fn no_usage() -> libc::rusage {
    // SAFETY: it holds only integers.
    unsafe { std::mem::zeroed() }
}

fn seconds(usage: &libc::rusage) -> f64 {
    let of = |time: libc::timeval| time.tv_sec as f64 + time.tv_usec as f64 / 1e6;
    of(usage.ru_utime) + of(usage.ru_stime)
}
