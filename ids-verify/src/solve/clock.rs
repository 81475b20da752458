//! The processor time of the current thread, which the standard library does not offer.

use std::time::Duration;

/// The time that this thread has run so far, if the system tells it.
#[cfg(unix)]
pub fn thread_time() -> Option<Duration> {
    let mut time = std::mem::MaybeUninit::<libc::timespec>::zeroed();
    // SAFETY: the call only writes to `time`, whose fields are integers and start as zero.
    let (status, time) = unsafe {
        (libc::clock_gettime(libc::CLOCK_THREAD_CPUTIME_ID, time.as_mut_ptr()), time.assume_init())
    };
    (status == 0).then(|| Duration::new(time.tv_sec as u64, time.tv_nsec as u32))
}

#[cfg(windows)]
pub fn thread_time() -> Option<Duration> {
    use windows_sys::Win32::Foundation::FILETIME;
    use windows_sys::Win32::System::Threading::{GetCurrentThread, GetThreadTimes};

    let [mut start, mut end, mut kernel, mut user] = [FILETIME::default(); 4];
    // SAFETY: the handle of the current thread is always valid, and the call only writes the times.
    let status =
        unsafe { GetThreadTimes(GetCurrentThread(), &mut start, &mut end, &mut kernel, &mut user) };
    let ticks = |at: FILETIME| (u64::from(at.dwHighDateTime) << 32) | u64::from(at.dwLowDateTime);
    (status != 0).then(|| Duration::from_nanos(100 * (ticks(kernel) + ticks(user))))
}

#[cfg(not(any(unix, windows)))]
pub fn thread_time() -> Option<Duration> {
    None
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn work_counts_and_sleep_does_not() {
        let start = thread_time().unwrap();
        std::thread::sleep(Duration::from_millis(200));
        let rested = thread_time().unwrap();
        assert!(rested - start < Duration::from_millis(100));
        assert!((0..100_000_000).any(|_| thread_time().unwrap() > rested));
    }
}
