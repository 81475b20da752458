//! Reference counts for the objects of z3 that the `z3` crate cannot wrap.

use std::ops::Deref;

use z3::Context;
use z3_sys::*;

/// A pointer to an object that z3 frees when its last reference is given up.
pub trait Object: Copy {
    const ACQUIRE: unsafe extern "C" fn(Z3_context, Self);
    const RELEASE: unsafe extern "C" fn(Z3_context, Self);
}

macro_rules! objects {
    ($($pointer:ty: $acquire:ident, $release:ident;)*) => {$(
        impl Object for $pointer {
            const ACQUIRE: unsafe extern "C" fn(Z3_context, Self) = $acquire;
            const RELEASE: unsafe extern "C" fn(Z3_context, Self) = $release;
        }
    )*};
}

objects! {
    Z3_solver: Z3_solver_inc_ref, Z3_solver_dec_ref;
    Z3_params: Z3_params_inc_ref, Z3_params_dec_ref;
    Z3_stats: Z3_stats_inc_ref, Z3_stats_dec_ref;
    Z3_model: Z3_model_inc_ref, Z3_model_dec_ref;
    Z3_func_interp: Z3_func_interp_inc_ref, Z3_func_interp_dec_ref;
    Z3_func_entry: Z3_func_entry_inc_ref, Z3_func_entry_dec_ref;
}

/// One reference to an object. It keeps the object and its context alive.
pub struct Counted<T: Object> {
    context: Context,
    object: T,
}

impl<T: Object> Counted<T> {
    /// # Safety
    ///
    /// The object must be alive, and belong to this context.
    pub unsafe fn new(context: &Context, object: T) -> Counted<T> {
        // SAFETY: the caller promises it.
        unsafe { T::ACQUIRE(context.get_z3_context(), object) };
        Counted { context: context.clone(), object }
    }
}

impl<T: Object> Deref for Counted<T> {
    type Target = T;

    fn deref(&self) -> &T {
        &self.object
    }
}

impl<T: Object> Drop for Counted<T> {
    fn drop(&mut self) {
        // SAFETY: this gives up the reference that `new` took, while the context is alive.
        unsafe { T::RELEASE(self.context.get_z3_context(), self.object) };
    }
}
