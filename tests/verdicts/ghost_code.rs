//! Specifications, ghost code, loops and termination.
#![allow(unused, clippy::all)]

use ids_runtime::prelude::*;

spec! {
    fn between<T>(low: T, x: T, high: T) -> bool { low <= x && x <= high }
    fn double(n: Int) -> Int { let twice = n + n; twice }
    fn endless(n: Int) -> Int { endless(n) + 1 }
}

#[fwyb]
#[requires(between(0, n, 10))]
#[ensures(result == double(n))]
fn abbreviations(n: i32) -> i32 {
    n * 2
}

#[fwyb]
#[ensures(between(0, n, 10))]
fn bad_abbreviation(n: i32) {}

#[fwyb]
#[ensures(endless(1) == 0)]
fn unsupported_recursive_abbreviation() {}

#[fwyb]
#[ensures(a * b >= 0)]
fn unsupported_product(a: u8, b: u8) {}

#[fwyb]
#[ensures(-7 / 2 == -3 && -7 % 2 == -1 && 7 / -2 == -3 && 0.5 + 0.5 == 1 && n + 1 > n)]
fn mathematical_numbers(n: u8) {}

#[fwyb]
#[ensures(n / 0 == n / 0)]
fn bad_zero_divisor(n: u8) {}

#[fwyb]
#[ensures(false ==> false ==> false)]
fn implication_is_right_associative() {}

#[fwyb]
#[ensures((false ==> false) ==> false)]
fn bad_implication() {}

#[fwyb]
#[requires(a < b)]
#[ensures(a + 1 <= b)]
fn bad_arithmetic_on_a_type_parameter<K: Ord>(a: K, b: K) {}

#[fwyb]
#[ensures(result == (a == b))]
fn equality_with_eq<T: Eq>(a: &T, b: &T) -> bool {
    a == b
}

#[fwyb]
#[ensures(result)]
fn never_partial_equality_is_reflexive<T: PartialEq>(a: &T) -> bool {
    a == a
}

#[fwyb]
#[ensures(result == *a)]
fn never_a_clone_is_equal<T: Clone>(a: &T) -> T {
    a.clone()
}

#[intrinsic]
pub struct Odd(u8);

impl PartialEq for Odd {
    fn eq(&self, _: &Odd) -> bool {
        true
    }
}

impl Eq for Odd {}

#[fwyb]
#[ensures(!result)]
fn never_own_equality_in_generic_code() -> bool {
    equality_with_eq(&Odd(1), &Odd(2))
}

#[fwyb]
#[ensures(set![1, 2].all(|x| x > 0) && set![1, 2].any(|x| x > 1))]
#[ensures(set![1, 2].filter(|x| x > 1) == set![2] && (set![1, 2] - set![1]).is_disjoint(set![1]))]
fn sets() {}

#[fwyb]
#[ensures(set![1, 2].all(|x| x > 1))]
fn bad_all() {}

#[fwyb]
#[ensures(set![1, 2].any(|x| x > 2))]
fn bad_any() {}

#[fwyb]
#[ensures(match o { Some(n) if n > 0 => result == n, Some(_) | None => result == 0 })]
#[ensures(matches!(o, Some(1)) ==> o.unwrap() == result)]
fn patterns(o: Option<u8>) -> u8 {
    o.unwrap_or(0)
}

#[fwyb]
#[ensures(o.unwrap() >= 0)]
fn bad_unwrap_in_a_clause(o: Option<u8>) {}

#[fwyb]
#[requires(n < 100)]
#[ensures(result == n + 1 && *out == old(*out))]
fn parameters_mean_their_entry_values(mut n: u8, out: &mut u8) -> u8 {
    n += 1;
    check!(n == old(n) + 1);
    n
}

#[fwyb]
fn bad_old_of_a_shadowed_name(n: u8) {
    let n = 0;
    check!(old(n) == 0);
}

#[fwyb]
#[ensures(result == 2 * n)]
fn counts(n: u8) -> u32 {
    let mut sum = 0;
    #[invariant(sum == 2 * i)]
    for i in 0..n {
        sum += 2;
    }
    sum
}

#[fwyb]
#[ensures(result == n + 1)]
fn counts_inclusively_downwards(n: u8) -> u32 {
    let mut sum = 0;
    #[invariant(sum == n - i)]
    for i in (0..=n).rev() {
        sum += 1;
    }
    sum
}

#[fwyb]
fn bad_invariant_on_entry(n: u8) {
    #[invariant(i > 0)] //~ IDS05 "begins"
    for i in 0..n {}
}

#[fwyb]
fn bad_invariant_after_continue(n: u8) {
    let mut x = 0;
    #[invariant(x == before_loop(x))] //~ IDS05 "after a round"
    for i in 0..n {
        x = 1;
        if i == 3 {
            continue;
        }
        x = 0;
    }
}

#[fwyb]
#[ensures(result == 0)]
fn terminates(mut n: u8) -> u8 {
    #[decreases(n)]
    while n > 0 {
        n -= 1;
    }
    n
}

#[fwyb]
fn bad_measure_stays(mut n: u8) {
    #[decreases(n)]
    while n > 0 {} //~ IDS14
}

#[fwyb]
#[decreases((a, b))]
fn lexicographic(a: u8, b: u8) {
    if b > 0 {
        lexicographic(a, b - 1);
    } else if a > 0 {
        lexicographic(a - 1, 255);
    }
}

#[fwyb]
#[decreases((b, a))]
fn bad_lexicographic(a: u8, b: u8) {
    if a > 0 {
        bad_lexicographic(a - 1, 255); //~ IDS14
    }
}

ghost! {
    #[requires(n >= 0)]
    #[ensures(result == 2 * n)]
    #[decreases(n)]
    fn twice(n: Int) -> Int {
        if n == 0 {
            return 0;
        }
        let rest = twice(n - 1);
        rest + 2
    }

    #[ensures(false)]
    #[decreases(n)]
    fn bad_ping(n: Int) {
        bad_pong(n);
    }

    #[ensures(false)]
    #[decreases(n)]
    fn bad_pong(n: Int) {
        bad_ping(n);
    }

    #[ensures(false)]
    fn bad_no_measure() {
        bad_neither();
    }

    #[ensures(false)]
    fn bad_neither() {
        bad_no_measure();
    }

    #[ensures(false)]
    #[decreases(s)]
    fn bad_set_does_not_shrink(s: Set<Int>) {
        bad_set_does_not_shrink(s - set![1]);
    }
}

#[fwyb]
fn ghost_variables(n: u8) {
    ghost! {
        let mut i = 0;
        let mut seen: Set<Int> = set![];
        #[invariant(i <= n && seen.all(|k| k < i))]
        #[decreases(n - i)]
        while i < n {
            seen |= set![i];
            i += 1;
        }
        let total = twice(i);
    }
    check!(total == 2 * n && !seen.contains(n));
}

#[fwyb]
#[ensures(false)]
fn bad_endless_ghost_loop() {
    ghost! {
        let mut i = 0;
        #[decreases(i)]
        while true {
            i -= 1;
        }
    }
}

#[fwyb]
fn bad_ghost_precondition(n: i8) {
    ghost! { twice(n); } //~ IDS04
}

#[fwyb]
fn ghost_let_is_a_copy(mut n: u8) {
    ghost! { let before = n; }
    n = 0;
    check!(before == old(n));
}

#[fwyb]
#[requires(allowed.contains(n))]
#[ensures(allowed.contains(result))]
fn ghost_parameter(n: u8, #[ghost] allowed: Set<Int>) -> u8 {
    n
}

#[fwyb]
#[ensures(result < 3)]
fn ghost_argument() -> u8 {
    ghost_parameter(1, ghost!(set![1, 2]))
}

#[fwyb]
fn bad_ghost_argument() -> u8 {
    ghost_parameter(3, ghost!(set![1, 2])) //~ IDS04
}

#[fwyb]
#[ensures(n > 0)]
fn assumes(n: u8) {
    assume!(n > 0);
}

/// The ghost code must not make `n` any wider than the real code does.
#[fwyb]
fn bad_ghost_code_widens_a_type() -> u8 {
    let mut n = 200;
    ghost! { let wide: Int = n + 1000; }
    n += 100; //~ IDS09
    n
}

#[fwyb]
#[ensures(result.0 == old(*n) && *n == old(*n) + 1)]
#[requires(*n < 9)]
fn next_pair(n: &mut u8) -> (u8, u8) {
    *n += 1;
    (*n - 1, 0)
}

#[fwyb]
#[ensures(result == 1)]
fn destructured_call_runs_once() -> u8 {
    let mut n = 0;
    let (a, b) = next_pair(&mut n);
    n
}

#[fwyb]
#[ensures(result == 2)]
fn bad_destructured_call_runs_twice() -> u8 {
    let mut n = 0;
    let (a, b) = next_pair(&mut n);
    n
}

#[fwyb]
#[ensures(result == 11)]
fn operand_is_read_before_a_later_effect() -> i32 {
    let mut x = 10;
    x + {
        x = 60;
        1
    }
}

#[fwyb]
#[ensures(result == 61)]
fn bad_operand_is_read_after_a_later_effect() -> i32 {
    let mut x = 10;
    x + {
        x = 60;
        1
    }
}
