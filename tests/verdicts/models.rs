//! The models of `Option`, `Result`, `Ordering` and the integers, each with a wrong twin.
#![allow(unused, clippy::all)]

use ids_runtime::prelude::*;

#[fwyb]
#[ensures(result == match a { Some(x) => Ok(x), None => Err(7) })]
fn ok_or_else(a: Option<u8>) -> Result<u8, u8> {
    a.ok_or_else(|| 7)
}

#[fwyb]
#[ensures(result == match a { Some(x) => Err(x), None => Ok(7) })]
fn bad_ok_or_else(a: Option<u8>) -> Result<u8, u8> {
    a.ok_or_else(|| 7)
}

#[fwyb]
#[ensures(result == if a.is_none() { b } else if b.is_none() { a } else { None })]
fn xor(a: Option<u8>, b: Option<u8>) -> Option<u8> {
    a.xor(b)
}

#[fwyb]
#[ensures(result == if a.is_none() { b } else { a })]
fn bad_xor(a: Option<u8>, b: Option<u8>) -> Option<u8> {
    a.xor(b)
}

#[fwyb]
#[ensures(result == match (a, b) { (Some(x), Some(y)) => Some((x, y)), _ => None })]
fn zip(a: Option<u8>, b: Option<u8>) -> Option<(u8, u8)> {
    a.zip(b)
}

#[fwyb]
#[ensures(result == match (a, b) { (Some(x), Some(y)) => Some((y, x)), _ => None })]
fn bad_zip(a: Option<u8>, b: Option<u8>) -> Option<(u8, u8)> {
    a.zip(b)
}

#[fwyb]
#[ensures(result == if a.is_some() { a.unwrap() } else { 0 })]
fn unwrap_or_default(a: Option<u8>) -> u8 {
    a.unwrap_or_default()
}

#[fwyb]
#[ensures(result == 0)]
fn bad_unwrap_or_default(a: Option<u8>) -> u8 {
    a.unwrap_or_default()
}

#[fwyb]
#[ensures(*a == Some(result) && result == match old(*a) { Some(x) => x, None => 7 })]
fn get_or_insert_with(a: &mut Option<u8>) -> u8 {
    *a.get_or_insert_with(|| 7)
}

#[fwyb]
#[ensures(result == 7)]
fn bad_get_or_insert_with(a: &mut Option<u8>) -> u8 {
    *a.get_or_insert_with(|| 7)
}

#[fwyb]
#[ensures(result == matches!(a, Ok(x) if x > 1))]
fn is_ok_and(a: Result<u8, u8>) -> bool {
    a.is_ok_and(|x| x > 1)
}

#[fwyb]
#[ensures(result == matches!(a, Ok(_)))]
fn bad_is_ok_and(a: Result<u8, u8>) -> bool {
    a.is_ok_and(|x| x > 1)
}

#[fwyb]
#[ensures(result == matches!(a, Err(x) if x > 1))]
fn is_err_and(a: Result<u8, u8>) -> bool {
    a.is_err_and(|x| x > 1)
}

#[fwyb]
#[ensures(result == matches!(a, Ok(x) if x > 1))]
fn bad_is_err_and(a: Result<u8, u8>) -> bool {
    a.is_err_and(|x| x > 1)
}

#[fwyb]
#[ensures(result == match a { Ok(_) => None, Err(e) => Some(e) })]
fn err(a: Result<u8, u8>) -> Option<u8> {
    a.err()
}

#[fwyb]
#[ensures(result == match a { Ok(x) => Some(x), Err(_) => None })]
fn bad_err(a: Result<u8, u8>) -> Option<u8> {
    a.err()
}

#[fwyb]
#[ensures(result == match *a { Ok(x) => x, Err(_) => 0 })]
fn as_ref(a: &Result<u8, u8>) -> u8 {
    match a.as_ref() { Ok(x) => *x, Err(_) => 0 }
}

#[fwyb]
#[ensures(result == 0)]
fn bad_as_ref(a: &Result<u8, u8>) -> u8 {
    match a.as_ref() { Ok(x) => *x, Err(_) => 0 }
}

#[fwyb]
#[ensures(*a == match old(*a) { Ok(x) => Ok(x), Err(_) => Err(7) })]
fn as_mut(a: &mut Result<u8, u8>) {
    if let Err(e) = a.as_mut() { *e = 7; }
}

#[fwyb]
#[ensures(*a == old(*a))]
fn bad_as_mut(a: &mut Result<u8, u8>) {
    if let Err(e) = a.as_mut() { *e = 7; }
}

#[fwyb]
#[ensures(result == match a { Ok(x) => x, Err(_) => 7 })]
fn unwrap_or(a: Result<u8, u8>) -> u8 {
    a.unwrap_or(7)
}

#[fwyb]
#[ensures(result == match a { Ok(x) => x, Err(e) => e })]
fn bad_unwrap_or(a: Result<u8, u8>) -> u8 {
    a.unwrap_or(7)
}

#[fwyb]
#[ensures(result == match a { Ok(x) => x, Err(e) => e / 2 })]
fn unwrap_or_else(a: Result<u8, u8>) -> u8 {
    a.unwrap_or_else(|e| e / 2)
}

#[fwyb]
#[ensures(result == match a { Ok(x) => x / 2, Err(e) => e })]
fn bad_unwrap_or_else(a: Result<u8, u8>) -> u8 {
    a.unwrap_or_else(|e| e / 2)
}

#[fwyb]
#[ensures(result == match a { Ok(x) => Ok(x / 2), Err(e) => Err(e) })]
fn map(a: Result<u8, u8>) -> Result<u8, u8> {
    a.map(|x| x / 2)
}

#[fwyb]
#[ensures(result == match a { Ok(x) => Ok(x), Err(e) => Err(e / 2) })]
fn bad_map(a: Result<u8, u8>) -> Result<u8, u8> {
    a.map(|x| x / 2)
}

#[fwyb]
#[ensures(result == match a { Ok(x) => Ok(x), Err(e) => Err(e / 2) })]
fn map_err(a: Result<u8, u8>) -> Result<u8, u8> {
    a.map_err(|e| e / 2)
}

#[fwyb]
#[ensures(result == match a { Ok(x) => Ok(x / 2), Err(e) => Err(e) })]
fn bad_map_err(a: Result<u8, u8>) -> Result<u8, u8> {
    a.map_err(|e| e / 2)
}

#[fwyb]
#[ensures(result == match a { Ok(x) => x / 2, Err(_) => 7 })]
fn map_or(a: Result<u8, u8>) -> u8 {
    a.map_or(7, |x| x / 2)
}

#[fwyb]
#[ensures(result == 7)]
fn bad_map_or(a: Result<u8, u8>) -> u8 {
    a.map_or(7, |x| x / 2)
}

#[fwyb]
#[ensures(result == match a { Ok(x) => Err(x), Err(e) => Err(e) })]
fn and_then(a: Result<u8, u8>) -> Result<u8, u8> {
    a.and_then(Err)
}

#[fwyb]
#[ensures(result == a)]
fn bad_and_then(a: Result<u8, u8>) -> Result<u8, u8> {
    a.and_then(Err)
}

#[fwyb]
#[ensures(result == match a { Ok(x) => Ok(x), Err(e) => Ok(e) })]
fn or_else(a: Result<u8, u8>) -> Result<u8, u8> {
    a.or_else(Ok)
}

#[fwyb]
#[ensures(result == a)]
fn bad_or_else(a: Result<u8, u8>) -> Result<u8, u8> {
    a.or_else(Ok)
}

#[fwyb]
#[ensures(result == (a.0 < b.0 || a.0 == b.0 && a.1 < b.1))]
fn then(a: (u8, u8), b: (u8, u8)) -> bool {
    a.0.cmp(&b.0).then(a.1.cmp(&b.1)).is_lt()
}

#[fwyb]
#[ensures(result == (a.0 < b.0 || a.1 < b.1))]
fn bad_then(a: (u8, u8), b: (u8, u8)) -> bool {
    a.0.cmp(&b.0).then(a.1.cmp(&b.1)).is_lt()
}

#[fwyb]
#[ensures(result == (a.0 < b.0 || a.0 == b.0 && a.1 < b.1))]
fn then_with(a: (u8, u8), b: (u8, u8)) -> bool {
    a.0.cmp(&b.0).then_with(|| a.1.cmp(&b.1)).is_lt()
}

#[fwyb]
#[ensures(result == (a.1 < b.1))]
fn bad_then_with(a: (u8, u8), b: (u8, u8)) -> bool {
    a.0.cmp(&b.0).then_with(|| a.1.cmp(&b.1)).is_lt()
}

#[fwyb]
#[ensures(result == min(max(n, 3), 9))]
fn clamp(n: u8) -> u8 {
    n.clamp(3, 9)
}

#[fwyb]
#[ensures(result < 9)]
fn bad_clamp(n: u8) -> u8 {
    n.clamp(3, 9)
}

#[fwyb]
#[ensures(result == if n < 0 { -1 } else if n > 0 { 1 } else { 0 })]
fn signum(n: i8) -> i8 {
    n.signum()
}

#[fwyb]
#[ensures(result != 0)]
fn bad_signum(n: i8) -> i8 {
    n.signum()
}

#[fwyb]
#[requires(matches!(a, Err(_)))]
#[ensures(a == Err(result))]
fn unwrap_err(a: Result<u8, u8>) -> u8 {
    a.unwrap_err()
}

#[fwyb]
fn bad_unwrap_err(a: Result<u8, u8>) -> u8 {
    a.unwrap_err() //~ IDS12 "this `unwrap_err` may meet an `Ok`"
}

#[fwyb]
#[requires(least <= greatest)]
#[ensures(least <= result && result <= greatest)]
fn clamp_of_keys<K: Ord>(key: K, least: K, greatest: K) -> K {
    key.clamp(least, greatest)
}

#[fwyb]
fn bad_clamp_has_any_bounds(n: u8, least: u8) -> u8 {
    n.clamp(least, 9) //~ IDS12 "wrong order"
}

#[intrinsic]
struct Three(u8);

#[fwyb]
impl Default for Three {
    #[ensures(result.0 == 3)]
    fn default() -> Three {
        Three(3)
    }
}

#[fwyb]
#[ensures(result == 3)]
fn annotated_default() -> u8 {
    None::<Three>.unwrap_or_default().0
}

#[fwyb]
#[ensures(result == 0)]
fn bad_annotated_default() -> u8 {
    None::<Three>.unwrap_or_default().0
}

#[fwyb]
#[ensures(result == 7)]
fn argument_that_returns(n: u8) -> u8 {
    n.abs_diff(return 7)
}

#[fwyb]
#[ensures(result == 1)]
fn argument_is_read_once(mut n: u8) -> u8 {
    n = 1;
    n.clamp(
        {
            n = 5;
            0
        },
        9,
    )
}

#[fwyb]
#[ensures(result == 5)]
fn bad_argument_is_read_late(mut n: u8) -> u8 {
    n = 1;
    n.clamp(
        {
            n = 5;
            0
        },
        9,
    )
}

/// The names in a model are not the user's.
mod own_names {
    use ids_runtime::prelude::*;

    #[intrinsic]
    enum Other {
        Some(u8),
        None,
    }
    use Other::*;

    mod mem {}

    #[fwyb]
    #[ensures(result == 7)]
    fn names_stay_apart(value: u8, this: u8) -> u8 {
        let value = 7;
        Option::Some(this).take().map_or(0, |_| value)
    }
}

/// Where the standard library has no such function, a trait's method of that name is no model.
mod lookalikes {
    use ids_runtime::prelude::*;

    trait Sign: Sized {
        fn is_negative(self) -> bool {
            true
        }
    }
    impl Sign for u8 {}

    #[fwyb]
    #[ensures(!result)]
    fn unsupported_sign_of_unsigned(n: u8) -> bool {
        n.is_negative()
    }

    trait Unbox: Sized {
        fn copied(self) -> Option<u8> {
            None
        }
    }
    impl Unbox for Option<Box<u8>> {}

    #[fwyb]
    #[ensures(result == Some(1))]
    fn unsupported_copied_box() -> Option<u8> {
        Some(Box::new(1_u8)).copied()
    }
}

#[fwyb]
fn unsupported_deref_of_string(name: &Option<String>) -> bool {
    name.as_deref().is_some() //~ IDS21 "`as_deref` is not supported on this type"
}
