//! `std::result`.

use super::Impl;

impl<T, E> Impl<Result<T, E>> {
    pub fn is_ok(this: &Result<T, E>) -> bool {
        matches!(this, Ok(_))
    }

    pub fn is_err(this: &Result<T, E>) -> bool {
        matches!(this, Err(_))
    }

    pub fn is_ok_and(this: Result<T, E>, test: impl FnOnce(T) -> bool) -> bool {
        match this {
            Ok(value) => test(value),
            Err(_error) => false,
        }
    }

    pub fn is_err_and(this: Result<T, E>, test: impl FnOnce(E) -> bool) -> bool {
        match this {
            Ok(_value) => false,
            Err(error) => test(error),
        }
    }

    pub fn ok(this: Result<T, E>) -> Option<T> {
        match this {
            Ok(value) => Some(value),
            Err(_error) => None,
        }
    }

    pub fn err(this: Result<T, E>) -> Option<E> {
        match this {
            Ok(_value) => None,
            Err(error) => Some(error),
        }
    }

    pub fn as_ref(this: &Result<T, E>) -> Result<&T, &E> {
        match this {
            Ok(value) => Ok(value),
            Err(error) => Err(error),
        }
    }

    pub fn as_mut(this: &mut Result<T, E>) -> Result<&mut T, &mut E> {
        match this {
            Ok(value) => Ok(value),
            Err(error) => Err(error),
        }
    }

    pub fn unwrap(this: Result<T, E>) -> T {
        match this {
            Ok(value) => value,
            Err(error) => fail!("this `unwrap` may meet an `Err`", &error),
        }
    }

    pub fn expect(this: Result<T, E>, _message: impl AsRef<str>) -> T {
        match this {
            Ok(value) => value,
            Err(error) => fail!("this `expect` may meet an `Err`", &error),
        }
    }

    pub fn unwrap_err(this: Result<T, E>) -> E {
        match this {
            Ok(value) => fail!("this `unwrap_err` may meet an `Ok`", &value),
            Err(error) => error,
        }
    }

    pub fn expect_err(this: Result<T, E>, _message: impl AsRef<str>) -> E {
        match this {
            Ok(value) => fail!("this `expect_err` may meet an `Ok`", &value),
            Err(error) => error,
        }
    }

    pub fn unwrap_or_default(this: Result<T, E>) -> T
    where
        T: Default,
    {
        match this {
            Ok(value) => value,
            Err(_) => T::default(),
        }
    }

    pub unsafe fn unwrap_unchecked(this: Result<T, E>) -> T {
        match this {
            Ok(value) => value,
            Err(_) => undefined!("this `unwrap_unchecked` may meet an `Err`"),
        }
    }

    pub fn unwrap_or(this: Result<T, E>, fallback: T) -> T {
        match this {
            Ok(value) => value,
            Err(_) => fallback,
        }
    }

    pub fn unwrap_or_else(this: Result<T, E>, fallback: impl FnOnce(E) -> T) -> T {
        match this {
            Ok(value) => value,
            Err(error) => fallback(error),
        }
    }

    pub fn map<U>(this: Result<T, E>, change: impl FnOnce(T) -> U) -> Result<U, E> {
        match this {
            Ok(value) => Ok(change(value)),
            Err(error) => Err(error),
        }
    }

    pub fn map_err<F>(this: Result<T, E>, change: impl FnOnce(E) -> F) -> Result<T, F> {
        match this {
            Ok(value) => Ok(value),
            Err(error) => Err(change(error)),
        }
    }

    pub fn map_or<U>(this: Result<T, E>, fallback: U, change: impl FnOnce(T) -> U) -> U {
        match this {
            Ok(value) => change(value),
            Err(_) => fallback,
        }
    }

    pub fn map_or_else<U>(
        this: Result<T, E>,
        fallback: impl FnOnce(E) -> U,
        change: impl FnOnce(T) -> U,
    ) -> U {
        match this {
            Ok(value) => change(value),
            Err(error) => fallback(error),
        }
    }

    pub fn and<U>(this: Result<T, E>, next: Result<U, E>) -> Result<U, E> {
        match this {
            Ok(_) => next,
            Err(error) => Err(error),
        }
    }

    pub fn or<F>(this: Result<T, E>, other: Result<T, F>) -> Result<T, F> {
        match this {
            Ok(value) => Ok(value),
            Err(_) => other,
        }
    }

    pub fn and_then<U>(this: Result<T, E>, next: impl FnOnce(T) -> Result<U, E>) -> Result<U, E> {
        match this {
            Ok(value) => next(value),
            Err(error) => Err(error),
        }
    }

    pub fn or_else<F>(this: Result<T, E>, other: impl FnOnce(E) -> Result<T, F>) -> Result<T, F> {
        match this {
            Ok(value) => Ok(value),
            Err(error) => other(error),
        }
    }
}

impl<T: Copy, E> Impl<Result<&T, E>> {
    pub fn copied(this: Result<&T, E>) -> Result<T, E> {
        match this {
            Ok(value) => Ok(*value),
            Err(error) => Err(error),
        }
    }
}

impl<T, E> Impl<Result<Option<T>, E>> {
    pub fn transpose(this: Result<Option<T>, E>) -> Option<Result<T, E>> {
        match this {
            Ok(Some(value)) => Some(Ok(value)),
            Ok(None) => None,
            Err(error) => Some(Err(error)),
        }
    }
}
