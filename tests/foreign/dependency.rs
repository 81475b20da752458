//! A crate that knows nothing of ids.

pub use math::first;
pub use other::half;

pub mod math {
    pub fn half(n: u32) -> u32 {
        n / 2
    }

    pub fn divide(n: u32, by: u32) -> u32 {
        n / by
    }

    pub fn first<T>(first: T, _: T) -> T {
        first
    }

    pub fn checked(n: u32) -> u32 {
        assert!(n > 0);
        n
    }
}

pub mod other {
    pub fn half(n: u32) -> u32 {
        n
    }

    pub struct Counter;

    impl Counter {
        pub fn new() -> Counter {
            Counter
        }

        pub fn get(&self) -> u32 {
            7
        }
    }
}

pub struct Counter(u32, String);

impl Counter {
    pub fn new() -> Counter {
        Counter(0, String::new())
    }

    pub fn get(&self) -> u32 {
        self.0
    }

    pub fn bump(&mut self) {
        self.0 += 1;
    }

    pub fn finish(self) -> u32 {
        self.0
    }

    pub fn name(&self, _language: &str) -> &str {
        &self.1
    }

    pub fn scramble(&mut self) {
        self.0 = 99;
    }
}

pub struct Holder<T>(pub T);

impl<T: Copy> Holder<T> {
    pub fn one() -> u32 {
        1
    }

    pub fn size(&self) -> u32 {
        1
    }
}

pub fn look(_: &u32) -> bool {
    true
}

pub fn keep(_: &'static u32) -> bool {
    true
}

pub fn pass<T>(value: T) -> T {
    value
}

/// # Safety
/// The pointer must be valid.
pub unsafe fn touch<T>(_: *mut T) {}

pub fn stop() -> ! {
    panic!()
}
