//! Items inside a body count as annotated, and their functions as `inline`.

use ids_runtime::prelude::*;

#[intrinsic]
#[invariant(small: self.len <= 10)]
pub struct Bus {
    len: usize,
}

#[fwyb]
#[ensures(result == 1)]
fn helper() -> u8 {
    1
}

#[fwyb]
fn consume<T>(_value: T) {}

fn unknown<T>(_value: T) {}

#[fwyb]
impl Bus {
    #![allow(clippy::all)]

    #[ensures(self.len == 0)]
    pub fn scrap(&mut self) {
        struct Finally<'a>(&'a mut Bus);
        impl Drop for Finally<'_> {
            fn drop(&mut self) {
                self.0.len = 0;
            }
        }
        let guard = Finally(self);
        guard.0.len = 99;
    }

    pub fn bad_guard_of_the_same_name(&mut self) {
        struct Finally<'a>(&'a mut Bus);
        impl Drop for Finally<'_> {
            fn drop(&mut self) {
                self.0.len = 11;
            }
        }
        let _guard = Finally(self);
    }

    #[ensures(self.len == if keep { 3 } else { 0 })]
    pub fn disarm(&mut self, keep: bool) {
        use core::mem::{self};
        let guard = Reset::new(self);
        guard.bus.len = 3;
        if keep {
            mem::forget(guard);
            return;
        }
        drop(guard);

        struct Reset<'a> {
            bus: &'a mut Bus,
        }
        impl<'a> Reset<'a> {
            fn new(bus: &'a mut Bus) -> Self {
                Reset { bus }
            }
        }
        impl Drop for Reset<'_> {
            fn drop(&mut self) {
                #[invariant(self.bus.len <= 3)]
                while self.bus.len > 0 {
                    self.bus.len -= 1;
                }
            }
        }
    }

    #[ensures(self.len == 0)]
    pub fn bad_forgotten_guard(&mut self) {
        struct Finally<'a>(&'a mut Bus);
        impl Drop for Finally<'_> {
            fn drop(&mut self) {
                self.0.len = 0;
            }
        }
        core::mem::forget(Finally(self));
    }

    #[ensures(self.len == old(self.len))]
    pub fn bad_guard_in_a_loop(&mut self, rounds: u8) {
        struct Finally<'a>(&'a mut Bus);
        impl Drop for Finally<'_> {
            fn drop(&mut self) {
                self.0.len = 0;
            }
        }
        for _ in 0..rounds {
            let _guard = Finally(self);
        }
    }

    pub fn unsupported_guard_for_generic_code(&mut self) {
        struct Finally<'a>(&'a mut Bus);
        impl Drop for Finally<'_> {
            fn drop(&mut self) {
                self.0.len = 11;
            }
        }
        consume(Finally(self));
    }

    pub fn unsupported_guard_for_unknown_code(&mut self) {
        struct Finally<'a>(&'a mut Bus);
        impl Drop for Finally<'_> {
            fn drop(&mut self) {
                self.0.len = 11;
            }
        }
        unknown(Finally(self));
    }

    pub fn bad_helper_breaks_the_invariant(&mut self) {
        fn grow(bus: &mut Bus) {
            bus.len += 1;
        }
        grow(self);
    }
}

#[fwyb]
#[ensures(result == 3)]
pub fn inner_function_hides_outer() -> u8 {
    fn helper() -> u8 {
        const TWO: u8 = 2;
        TWO
    }
    helper() + self::helper()
}

#[fwyb]
#[ensures(result == 1)]
pub fn bad_inner_function_taken_for_outer() -> u8 {
    fn helper() -> u8 {
        2
    }
    helper()
}

#[fwyb]
#[ensures(result == 1)]
pub fn outer_function_is_not_hidden_elsewhere() -> u8 {
    helper()
}

#[fwyb]
#[ensures(result == if a < b { a } else { b })]
pub fn imports(a: u8, b: u8) -> u8 {
    use core::cmp::Ordering::*;
    use core::cmp::max as min;
    match a.cmp(&b) {
        Less => a,
        Equal => min(a, b),
        Greater => b,
    }
}

#[fwyb]
#[ensures(result <= a)]
pub fn bad_renamed_import(a: u8, b: u8) -> u8 {
    use core::cmp::max as min;
    min(a, b)
}

#[fwyb]
#[ensures(result == 7)]
pub fn local_types(n: u8) -> u8 {
    #[derive(Clone, Copy)]
    enum Side {
        Left(Small),
        Right,
    }
    type Small = u8;
    #[fwyb]
    #[requires(n < 9)]
    #[ensures(result == n + 1)]
    fn next(n: u8) -> u8 {
        n + 1
    }
    match if n > 0 { Side::Left(6) } else { Side::Right } {
        Side::Left(it) => next(it),
        Side::Right => 7,
    }
}

#[fwyb]
pub fn unsupported_item_hides_parameter(limit: u8) {
    fn limit() {}
    let _ = limit;
}

#[fwyb]
pub fn unsupported_static() {
    static LIMIT: u8 = 1; //~ IDS21 "this kind of item"
}

#[fwyb]
pub fn unsupported_conditional_item() -> u8 {
    #[cfg(any())] //~ IDS21 "this attribute"
    fn helper() -> u8 {
        2
    }
    helper()
}

#[fwyb]
pub fn unsupported_inner_block() {
    {
        fn helper() {} //~ IDS21 "inner block"
    }
}

#[fwyb(trusted)]
pub fn unsupported_annotated_in_trusted() -> u8 {
    #[intrinsic]
    struct Plain(u8); //~ IDS21 "inside a `trusted` body"
    Plain(1).0
}
