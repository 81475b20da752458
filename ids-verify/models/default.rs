//! `std::default`. The verifier adds tuples of these types.

use std::collections::HashMap;
use std::marker::PhantomData;
use std::ptr;

use super::Int;

pub struct DefaultFor<T>(T);

impl DefaultFor<bool> {
    pub fn default() -> bool {
        false
    }
}

impl DefaultFor<Int> {
    pub fn default() -> Int {
        0
    }
}

impl<T> DefaultFor<Option<T>> {
    pub fn default() -> Option<T> {
        None
    }
}

impl<T> DefaultFor<PhantomData<T>> {
    pub fn default() -> PhantomData<T> {
        PhantomData
    }
}

impl<T> DefaultFor<*const T> {
    pub fn default() -> *const T {
        ptr::null()
    }
}

impl<T> DefaultFor<*mut T> {
    pub fn default() -> *mut T {
        ptr::null_mut()
    }
}

impl<T> DefaultFor<Vec<T>> {
    pub fn default() -> Vec<T> {
        Vec::new()
    }
}

impl<K, V, S: Default> DefaultFor<HashMap<K, V, S>> {
    pub fn default() -> HashMap<K, V, S> {
        primitive!(MapNew, HashMap::default())
    }
}
