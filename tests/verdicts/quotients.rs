//! Shifts and masks of wide integers are sums of quotients, on which z3's simplex can go astray.

use ids_runtime::prelude::*;

#[fwyb]
#[ensures(result >= 421 && result >= flags)]
fn set_flags(flags: u64) -> u64 {
    flags | 421
}

#[fwyb]
#[ensures(result != u64::MAX)] //~ IDS03
fn bad_flags_are_never_all_set(flags: u64) -> u64 {
    flags | 421
}

#[fwyb]
#[requires(33554433 <= wide && wide <= 33554433)]
#[ensures(result == 2097152)]
fn shift_out_the_high_bit(wide: i128) -> i32 {
    (wide as i32) << 21
}

#[fwyb]
#[requires(33554433 <= wide && wide <= 33554434)]
#[ensures(result == 2097152)] //~ IDS03
fn bad_shift_forgets_the_low_bits(wide: i128) -> i32 {
    (wide as i32) << 21
}
