//! The functions of the standard library that branch, drop or call back, as its source has them.
//!
//! A crate's MIR only names them, so the comparison follows the MIR of these copies. `Option::map`
//! is `option_map` here. The real runs of `constructs` check the copies.

use std::convert::Infallible;
use std::mem;
use std::ops::ControlFlow::{self, Break, Continue};

pub fn drop<T>(_: T) {}

pub fn bool_then<T>(this: bool, f: impl FnOnce() -> T) -> Option<T> {
    if this { Some(f()) } else { None }
}

pub fn bool_then_some<T>(this: bool, value: T) -> Option<T> {
    if this { Some(value) } else { None }
}

/// For every type: the comparison does not tell numbers of different types apart.
pub fn clamp(this: i128, min: i128, max: i128) -> i128 {
    if min > max {
        panic!()
    }
    if this < min { min } else if this > max { max } else { this }
}

/// For every iterator. Its `next` is unknown.
pub fn for_each<I: Iterator<Item = T>, T, F: FnMut(T)>(mut this: I, mut f: F) {
    while let Some(x) = this.next() {
        f(x);
    }
}

pub fn option_map<T, U>(this: Option<T>, f: impl FnOnce(T) -> U) -> Option<U> {
    match this {
        Some(x) => Some(f(x)),
        None => None,
    }
}

pub fn option_map_or<T, U>(this: Option<T>, default: U, f: impl FnOnce(T) -> U) -> U {
    match this {
        Some(x) => f(x),
        None => default,
    }
}

pub fn option_map_or_else<T, U>(
    this: Option<T>,
    default: impl FnOnce() -> U,
    f: impl FnOnce(T) -> U,
) -> U {
    match this {
        Some(x) => f(x),
        None => default(),
    }
}

pub fn option_and<T, U>(this: Option<T>, other: Option<U>) -> Option<U> {
    match this {
        Some(_) => other,
        None => None,
    }
}

pub fn option_and_then<T, U>(this: Option<T>, f: impl FnOnce(T) -> Option<U>) -> Option<U> {
    match this {
        Some(x) => f(x),
        None => None,
    }
}

pub fn option_or<T>(this: Option<T>, other: Option<T>) -> Option<T> {
    match this {
        x @ Some(_) => x,
        None => other,
    }
}

pub fn option_or_else<T>(this: Option<T>, f: impl FnOnce() -> Option<T>) -> Option<T> {
    match this {
        x @ Some(_) => x,
        None => f(),
    }
}

pub fn option_filter<T>(this: Option<T>, predicate: impl FnOnce(&T) -> bool) -> Option<T> {
    if let Some(x) = this {
        if predicate(&x) {
            return Some(x);
        }
    }
    None
}

pub fn option_flatten<T>(this: Option<Option<T>>) -> Option<T> {
    match this {
        Some(inner) => inner,
        None => None,
    }
}

pub fn option_ok_or<T, E>(this: Option<T>, error: E) -> Result<T, E> {
    match this {
        Some(x) => Ok(x),
        None => Err(error),
    }
}

pub fn option_take<T>(this: &mut Option<T>) -> Option<T> {
    mem::replace(this, None)
}

pub fn option_replace<T>(this: &mut Option<T>, value: T) -> Option<T> {
    mem::replace(this, Some(value))
}

pub fn option_insert<T>(this: &mut Option<T>, value: T) -> &mut T {
    *this = Some(value);
    unsafe { this.as_mut().unwrap_unchecked() }
}

pub fn option_unwrap<T>(this: Option<T>) -> T {
    match this {
        Some(x) => x,
        None => panic!(),
    }
}

pub fn option_expect<T>(this: Option<T>, _: &str) -> T {
    match this {
        Some(x) => x,
        None => panic!(),
    }
}

pub fn option_unwrap_or<T>(this: Option<T>, default: T) -> T {
    match this {
        Some(x) => x,
        None => default,
    }
}

pub fn option_unwrap_or_else<T>(this: Option<T>, f: impl FnOnce() -> T) -> T {
    match this {
        Some(x) => x,
        None => f(),
    }
}

pub fn option_unwrap_unchecked<T>(this: Option<T>) -> T {
    match this {
        Some(x) => x,
        None => unsafe { std::hint::unreachable_unchecked() },
    }
}

pub fn option_is_some<T>(this: &Option<T>) -> bool {
    matches!(*this, Some(_))
}

pub fn option_is_none<T>(this: &Option<T>) -> bool {
    !this.is_some()
}

pub fn option_is_some_and<T>(this: Option<T>, f: impl FnOnce(T) -> bool) -> bool {
    match this {
        None => false,
        Some(x) => f(x),
    }
}

pub fn option_is_none_or<T>(this: Option<T>, f: impl FnOnce(T) -> bool) -> bool {
    match this {
        None => true,
        Some(x) => f(x),
    }
}

pub fn option_as_ref<T>(this: &Option<T>) -> Option<&T> {
    match this {
        Some(x) => Some(x),
        None => None,
    }
}

pub fn option_as_mut<T>(this: &mut Option<T>) -> Option<&mut T> {
    match this {
        Some(x) => Some(x),
        None => None,
    }
}

pub fn option_copied<T: Copy>(this: Option<&T>) -> Option<T> {
    match this {
        Some(&x) => Some(x),
        None => None,
    }
}

pub fn option_ok_or_else<T, E>(this: Option<T>, f: impl FnOnce() -> E) -> Result<T, E> {
    match this {
        Some(x) => Ok(x),
        None => Err(f()),
    }
}

pub fn option_xor<T>(this: Option<T>, other: Option<T>) -> Option<T> {
    match (this, other) {
        (x @ Some(_), None) => x,
        (None, y @ Some(_)) => y,
        _ => None,
    }
}

pub fn option_zip<T, U>(this: Option<T>, other: Option<U>) -> Option<(T, U)> {
    match (this, other) {
        (Some(x), Some(y)) => Some((x, y)),
        _ => None,
    }
}

pub fn option_get_or_insert_with<T>(this: &mut Option<T>, f: impl FnOnce() -> T) -> &mut T {
    if this.is_none() {
        *this = Some(f());
    }
    unsafe { this.as_mut().unwrap_unchecked() }
}

pub fn option_default<T>() -> Option<T> {
    None
}

pub fn option_branch<T>(this: Option<T>) -> ControlFlow<Option<Infallible>, T> {
    match this {
        Some(x) => Continue(x),
        None => Break(None),
    }
}

pub fn option_from_residual<T>(_: Option<Infallible>) -> Option<T> {
    None
}

pub fn result_is_ok<T, E>(this: &Result<T, E>) -> bool {
    matches!(*this, Ok(_))
}

pub fn result_is_err<T, E>(this: &Result<T, E>) -> bool {
    !this.is_ok()
}

pub fn result_ok<T, E>(this: Result<T, E>) -> Option<T> {
    match this {
        Ok(x) => Some(x),
        Err(_) => None,
    }
}

pub fn result_unwrap<T, E>(this: Result<T, E>) -> T {
    match this {
        Ok(x) => x,
        Err(_error) => panic!(),
    }
}

pub fn result_expect<T, E>(this: Result<T, E>, _: &str) -> T {
    match this {
        Ok(x) => x,
        Err(_error) => panic!(),
    }
}

pub fn result_err<T, E>(this: Result<T, E>) -> Option<E> {
    match this {
        Ok(_) => None,
        Err(error) => Some(error),
    }
}

pub fn result_is_ok_and<T, E>(this: Result<T, E>, f: impl FnOnce(T) -> bool) -> bool {
    match this {
        Ok(x) => f(x),
        Err(_) => false,
    }
}

pub fn result_is_err_and<T, E>(this: Result<T, E>, f: impl FnOnce(E) -> bool) -> bool {
    match this {
        Ok(_) => false,
        Err(error) => f(error),
    }
}

pub fn result_as_ref<T, E>(this: &Result<T, E>) -> Result<&T, &E> {
    match this {
        Ok(x) => Ok(x),
        Err(error) => Err(error),
    }
}

pub fn result_as_mut<T, E>(this: &mut Result<T, E>) -> Result<&mut T, &mut E> {
    match this {
        Ok(x) => Ok(x),
        Err(error) => Err(error),
    }
}

pub fn result_unwrap_err<T, E>(this: Result<T, E>) -> E {
    match this {
        Ok(_x) => panic!(),
        Err(error) => error,
    }
}

pub fn result_unwrap_or<T, E>(this: Result<T, E>, default: T) -> T {
    match this {
        Ok(x) => x,
        Err(_) => default,
    }
}

pub fn result_unwrap_or_else<T, E>(this: Result<T, E>, f: impl FnOnce(E) -> T) -> T {
    match this {
        Ok(x) => x,
        Err(error) => f(error),
    }
}

pub fn result_map<T, E, U>(this: Result<T, E>, f: impl FnOnce(T) -> U) -> Result<U, E> {
    match this {
        Ok(x) => Ok(f(x)),
        Err(error) => Err(error),
    }
}

pub fn result_map_err<T, E, F>(this: Result<T, E>, f: impl FnOnce(E) -> F) -> Result<T, F> {
    match this {
        Ok(x) => Ok(x),
        Err(error) => Err(f(error)),
    }
}

pub fn result_map_or<T, E, U>(this: Result<T, E>, default: U, f: impl FnOnce(T) -> U) -> U {
    match this {
        Ok(x) => f(x),
        Err(_) => default,
    }
}

pub fn result_and_then<T, E, U>(this: Result<T, E>, f: impl FnOnce(T) -> Result<U, E>) -> Result<U, E> {
    match this {
        Ok(x) => f(x),
        Err(error) => Err(error),
    }
}

pub fn result_or_else<T, E, F>(this: Result<T, E>, f: impl FnOnce(E) -> Result<T, F>) -> Result<T, F> {
    match this {
        Ok(x) => Ok(x),
        Err(error) => f(error),
    }
}

pub fn result_expect_err<T, E>(this: Result<T, E>, _: &str) -> E {
    match this {
        Ok(_x) => panic!(),
        Err(error) => error,
    }
}

pub fn result_map_or_else<T, E, U>(
    this: Result<T, E>,
    default: impl FnOnce(E) -> U,
    f: impl FnOnce(T) -> U,
) -> U {
    match this {
        Ok(x) => f(x),
        Err(error) => default(error),
    }
}

pub fn result_and<T, E, U>(this: Result<T, E>, other: Result<U, E>) -> Result<U, E> {
    match this {
        Ok(_) => other,
        Err(error) => Err(error),
    }
}

pub fn result_or<T, E, F>(this: Result<T, E>, other: Result<T, F>) -> Result<T, F> {
    match this {
        Ok(x) => Ok(x),
        Err(_) => other,
    }
}

pub fn result_branch<T, E>(this: Result<T, E>) -> ControlFlow<Result<Infallible, E>, T> {
    match this {
        Ok(x) => Continue(x),
        Err(error) => Break(Err(error)),
    }
}

pub fn result_from_residual<T, E>(residual: Result<Infallible, E>) -> Result<T, E> {
    match residual {
        Err(error) => Err(error),
    }
}
