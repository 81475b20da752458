//! The standard library's functions mean what they do in Rust, in Rust's order of evaluation.

use ids_runtime::prelude::*;
use std::cmp::{self, Ordering};
use std::mem;

#[fwyb]
#[ensures(result == (3, 1, 1, 0))]
fn eager_and_lazy_defaults() -> (u8, u8, u8, u8) {
    let (mut eager, mut lazy, mut other) = (0, 0, 0);
    let a = Some(1).unwrap_or({
        eager += 1;
        5
    });
    let b = Some(2).unwrap_or_else(|| {
        lazy += 1;
        5
    });
    let _ = Some(a).or({
        other += 1;
        None
    });
    (a + b, eager, other, lazy)
}

#[fwyb]
#[ensures(result == 0)]
fn bad_default_is_lazy() -> u8 {
    let mut runs = 0;
    Some(1).map_or(
        {
            runs += 1;
            0
        },
        |x| x,
    );
    runs
}

#[fwyb]
#[ensures(result == 1)]
fn receiver_is_read_first() -> u8 {
    let mut a = Some(1);
    a.map_or(
        {
            a = Some(2);
            0
        },
        |x| x,
    )
}

#[fwyb]
#[ensures(result == 1)]
fn message_is_always_evaluated() -> u8 {
    let mut runs = 0;
    Some(1).expect({
        runs += 1;
        "present"
    });
    runs
}

#[fwyb]
#[ensures(result == if a == Some(0) { 8 } else { 9 })]
fn return_leaves_only_the_closure(a: Option<u8>) -> u8 {
    let found = a.map_or(2, |x| {
        if x == 0 {
            return 1;
        }
        2
    });
    found + 7
}

#[fwyb]
#[ensures(result == if a == 0 || a > 100 { None } else { Some(a - 1) })]
fn combinators(a: u8) -> Option<u8> {
    (a <= 100).then_some(a).and_then(|x| x.checked_sub(1)).filter(|x| *x < 200).map(Some).flatten()
}

#[fwyb]
#[ensures(result == (old(a), Some(7), 9) && a == Some(9))]
fn in_place(a: &mut Option<u8>) -> (Option<u8>, Option<u8>, u8) {
    let first = a.take();
    *a.insert(6) += 1;
    let second = a.replace(8);
    if let Some(x) = a.as_mut() {
        *x += 1;
    }
    (first, second, a.as_ref().copied().unwrap())
}

#[fwyb]
fn bad_unwrap_after_take(mut a: Option<u8>) -> u8 {
    a.take();
    a.unwrap()
}

#[fwyb]
#[ensures(result == (false, true, true, false))]
fn predicates() -> (bool, bool, bool, bool) {
    let none: Option<u8> = None;
    (none.is_some_and(|_| true), none.is_none_or(|_| false), none.is_none(), Some(1).is_none())
}

#[fwyb]
#[ensures(result == if a < b { b - a } else { a - b })]
fn distance(a: i8, b: i8) -> u8 {
    a.abs_diff(b)
}

#[fwyb]
#[requires(a > i8::MIN)]
#[ensures(result >= 0 && (result == a || result == -a))]
fn magnitude(a: i8) -> i8 {
    a.abs()
}

#[fwyb]
fn bad_magnitude_of_the_least(a: i8) -> i8 {
    a.abs()
}

#[fwyb]
#[ensures(result == (4, 255, None, 1))]
fn edges() -> (u8, u8, Option<i8>, u8) {
    let a = 250_u8;
    (a.wrapping_add(10), a.saturating_add(10), i8::MIN.checked_neg(), 255_u8.wrapping_neg())
}

#[fwyb]
#[ensures(result == (a <= b, a > b, a < b))]
fn orderings<K: Ord>(a: &K, b: &K) -> (bool, bool, bool) {
    let order = a.cmp(b);
    (order.is_le(), order.is_gt(), order.reverse() == Ordering::Greater)
}

#[fwyb]
#[ensures(result >= 3 && result <= 9 && (a >= 3 && a <= 9 ==> result == a))]
fn clamped(a: i32) -> i32 {
    cmp::min(a.max(3), 9)
}

#[fwyb]
#[ensures(result == old(a) && a == old(b) && b == 0)]
fn rotate(a: &mut u32, b: &mut u32) -> u32 {
    mem::swap(a, b);
    mem::take(b)
}

#[fwyb]
#[ensures(result == if a == None { Err(7) } else if a == Some(0) { Ok(0) } else { Ok(1) })]
fn question_mark(a: Option<u8>) -> Result<u8, u8> {
    let error: u8 = 7;
    Ok(a.ok_or(error)?.min(1))
}

#[fwyb]
fn bad_width_from_a_later_line(a: u8) -> u8 {
    let mut n = 200;
    n += 100;
    n - a.min(0)
}

#[fwyb]
#[ensures(result == 44)]
fn width_falls_back_to_i32() -> u8 {
    let mut n = 200;
    n += 100;
    n as u8
}

#[intrinsic]
const TOP: u8 = !0 - (1 << 2);

#[fwyb]
#[ensures(TOP == 251 && result == if a == 251 { 0 } else if a < 10 { 1 } else if a > 251 { 2 } else { 3 })]
fn ranges(a: u8) -> u8 {
    match a {
        TOP => 0,
        ..10 => 1,
        252.. => 2,
        _ => 3,
    }
}

#[fwyb]
#[ensures(result == 1)]
fn bad_debug_assertions_always_run() -> u8 {
    let mut runs = 0;
    debug_assert!({
        runs += 1;
        true
    });
    runs
}

#[intrinsic]
struct Odd(u8);

impl PartialEq for Odd {
    fn eq(&self, _: &Odd) -> bool {
        false
    }
}

impl Clone for Odd {
    fn clone(&self) -> Odd {
        Odd(0)
    }
}

#[fwyb]
#[ensures(result)]
fn never_own_equality() -> bool {
    Some(Odd(1)) == Some(Odd(1))
}

#[fwyb]
#[ensures(result == 1)]
fn never_own_clone() -> u8 {
    Odd(1).clone().0
}

mod hidden {
    use ids_runtime::prelude::*;

    trait Greedy: Sized {
        fn take(self) -> Option<u8> {
            None
        }
    }

    impl Greedy for Option<u8> {}

    macro_rules! assert {
        ($condition:expr) => {};
    }

    #[fwyb]
    #[ensures(result == a)]
    fn unsupported_extension_trait(mut a: Option<u8>) -> Option<u8> {
        a.take()
    }

    #[fwyb(may_panic)]
    #[ensures(a)]
    fn unsupported_own_assert(a: bool) {
        assert!(a);
    }

    #[fwyb]
    fn unsupported_caller_of_the_unconfirmed() {
        unsupported_extension_trait(None);
    }
}
