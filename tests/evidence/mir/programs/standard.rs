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
