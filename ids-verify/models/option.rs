//! `std::option`.

use std::mem;
use std::ops::DerefMut;

use super::{Impl, Pointer, Reference};

impl<T> Impl<Option<T>> {
    pub fn is_some(this: &Option<T>) -> bool {
        matches!(this, Some(_))
    }

    pub fn is_none(this: &Option<T>) -> bool {
        matches!(this, None)
    }

    pub fn is_some_and(this: Option<T>, test: impl FnOnce(T) -> bool) -> bool {
        match this {
            Some(value) => test(value),
            None => false,
        }
    }

    pub fn is_none_or(this: Option<T>, test: impl FnOnce(T) -> bool) -> bool {
        match this {
            Some(value) => test(value),
            None => true,
        }
    }

    pub fn as_ref(this: &Option<T>) -> Option<&T> {
        match this {
            Some(value) => Some(value),
            None => None,
        }
    }

    pub fn as_mut(this: &mut Option<T>) -> Option<&mut T> {
        match this {
            Some(value) => Some(value),
            None => None,
        }
    }

    pub fn unwrap(this: Option<T>) -> T {
        match this {
            Some(value) => value,
            None => fail!("this `unwrap` may meet `None`"),
        }
    }

    pub fn expect(this: Option<T>, _message: impl AsRef<str>) -> T {
        match this {
            Some(value) => value,
            None => fail!("this `expect` may meet `None`"),
        }
    }

    pub unsafe fn unwrap_unchecked(this: Option<T>) -> T {
        match this {
            Some(value) => value,
            None => undefined!("this `unwrap_unchecked` may meet `None`"),
        }
    }

    pub fn unwrap_or(this: Option<T>, fallback: T) -> T {
        match this {
            Some(value) => value,
            None => fallback,
        }
    }

    pub fn unwrap_or_else(this: Option<T>, fallback: impl FnOnce() -> T) -> T {
        match this {
            Some(value) => value,
            None => fallback(),
        }
    }

    pub fn unwrap_or_default(this: Option<T>) -> T
    where
        T: Default,
    {
        match this {
            Some(value) => value,
            None => T::default(),
        }
    }

    pub fn map<U>(this: Option<T>, change: impl FnOnce(T) -> U) -> Option<U> {
        match this {
            Some(value) => Some(change(value)),
            None => None,
        }
    }

    pub fn map_or<U>(this: Option<T>, fallback: U, change: impl FnOnce(T) -> U) -> U {
        match this {
            Some(value) => change(value),
            None => fallback,
        }
    }

    pub fn map_or_else<U>(
        this: Option<T>,
        fallback: impl FnOnce() -> U,
        change: impl FnOnce(T) -> U,
    ) -> U {
        match this {
            Some(value) => change(value),
            None => fallback(),
        }
    }

    pub fn ok_or<E>(this: Option<T>, error: E) -> Result<T, E> {
        match this {
            Some(value) => Ok(value),
            None => Err(error),
        }
    }

    pub fn ok_or_else<E>(this: Option<T>, error: impl FnOnce() -> E) -> Result<T, E> {
        match this {
            Some(value) => Ok(value),
            None => Err(error()),
        }
    }

    pub fn and<U>(this: Option<T>, other: Option<U>) -> Option<U> {
        match this {
            Some(_) => other,
            None => None,
        }
    }

    pub fn and_then<U>(this: Option<T>, next: impl FnOnce(T) -> Option<U>) -> Option<U> {
        match this {
            Some(value) => next(value),
            None => None,
        }
    }

    pub fn filter(this: Option<T>, keeps: impl FnOnce(&T) -> bool) -> Option<T> {
        match this {
            Some(value) => {
                if keeps(&value) {
                    Some(value)
                } else {
                    None
                }
            }
            None => None,
        }
    }

    pub fn or(this: Option<T>, other: Option<T>) -> Option<T> {
        match this {
            Some(value) => Some(value),
            None => other,
        }
    }

    pub fn or_else(this: Option<T>, other: impl FnOnce() -> Option<T>) -> Option<T> {
        match this {
            Some(value) => Some(value),
            None => other(),
        }
    }

    pub fn xor(this: Option<T>, other: Option<T>) -> Option<T> {
        match this {
            Some(first) => match other {
                Some(_) => {
                    mem::drop(first);
                    None
                }
                None => Some(first),
            },
            None => other,
        }
    }

    pub fn zip<U>(this: Option<T>, other: Option<U>) -> Option<(T, U)> {
        match this {
            Some(first) => match other {
                Some(second) => Some((first, second)),
                None => None,
            },
            None => None,
        }
    }

    pub fn take(this: &mut Option<T>) -> Option<T> {
        mem::replace(this, None)
    }

    pub fn replace(this: &mut Option<T>, value: T) -> Option<T> {
        mem::replace(this, Some(value))
    }

    pub fn insert(this: &mut Option<T>, value: T) -> &mut T {
        *this = Some(value);
        match this {
            Some(value) => value,
            None => undefined!("the value that was just inserted may be gone"),
        }
    }

    pub fn get_or_insert_with(this: &mut Option<T>, make: impl FnOnce() -> T) -> &mut T {
        if this.is_none() {
            let value = make();
            *this = Some(value);
        }
        match this {
            Some(value) => value,
            None => undefined!("the value that was just inserted may be gone"),
        }
    }
}

impl<T> Impl<Option<Option<T>>> {
    pub fn flatten(this: Option<Option<T>>) -> Option<T> {
        match this {
            Some(inner) => inner,
            None => None,
        }
    }
}

impl<T, P: Pointer<Target = T>> Impl<Option<P>> {
    pub fn as_deref(this: &Option<P>) -> Option<&T> {
        match this {
            Some(pointer) => Some(&**pointer),
            None => None,
        }
    }

    pub fn as_deref_mut(this: &mut Option<P>) -> Option<&mut T>
    where
        P: DerefMut,
    {
        match this {
            Some(pointer) => Some(&mut **pointer),
            None => None,
        }
    }
}

impl<T: Clone, R: Reference<Target = T>> Impl<Option<R>> {
    pub fn copied(this: Option<R>) -> Option<T>
    where
        T: Copy,
    {
        match this {
            Some(reference) => Some(*reference),
            None => None,
        }
    }

    pub fn cloned(this: Option<R>) -> Option<T> {
        match this {
            Some(reference) => Some(T::clone(&*reference)),
            None => None,
        }
    }
}
