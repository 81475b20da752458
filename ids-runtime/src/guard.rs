//! What the checking build needs to make tracked fields read-only.
//!
//! A guarded struct has its tracked fields under other names, and derefs to a twin with the
//! plain ones. The type names here are chosen for rustc's error messages.

use core::cmp;
use core::hash::{Hash, Hasher};
use core::ops::Deref;
use core::ptr;
use core::sync::atomic::{AtomicPtr, Ordering};

pub use alloc::boxed::Box;

/// What a guarded struct derefs to. It has no `DerefMut`.
#[repr(transparent)]
pub struct ReadOnlyOutsideFwyb<T: ?Sized>(T);

impl<T: ?Sized> Deref for ReadOnlyOutsideFwyb<T> {
    type Target = T;

    fn deref(&self) -> &T {
        &self.0
    }
}

/// The fields of `value`, read-only.
///
/// # Safety
///
/// `Twin` must have the layout of the start of `T`.
pub unsafe fn view<T, Twin>(value: &T) -> &ReadOnlyOutsideFwyb<Twin> {
    // SAFETY: the caller vouches for the layout, and the wrapper is transparent.
    unsafe { &*ptr::from_ref(value).cast() }
}

/// The fields of `value`, read-only, behind a `Box` that is only ever borrowed.
///
/// rustc denies `(*pointer).field` if the last step to the field is an overloaded `Deref`
/// (`dangerous_implicit_autorefs`). That of a `Box` is built in, so users' reads stay legal. The
/// box needs a place to be, and that is the seal.
///
/// # Safety
///
/// `Twin` must have the layout of the start of `T`, and `seal` must be a field of `value`.
pub unsafe fn view_through<'a, T, Twin>(
    value: &'a T,
    seal: &'a Seal,
) -> &'a ReadOnlyOutsideFwyb<Box<Twin>> {
    let address = ptr::from_ref(value).cast::<()>().cast_mut();
    let stored = seal.0.load(Ordering::Acquire);
    if stored != address {
        // Whoever wins the exchange stores the same address, and the others only read.
        _ = seal.0.compare_exchange(stored, address, Ordering::AcqRel, Ordering::Acquire);
    }
    // SAFETY: a `Box` of a sized type is one pointer. The value cannot move while it is borrowed,
    // so the seal is not written again in that time.
    unsafe { &*seal.0.as_ptr().cast() }
}

/// A value of any type, for code that is checked but never run.
pub const fn any<T>() -> T {
    panic!("the confirm pass of ids builds code that must not run")
}

/// The hidden field of a guarded struct.
pub trait Sealed {
    const NEW: Self;
}

/// The hidden field in the confirm pass. It takes no space, and is not `Copy`.
#[derive(Clone, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct OwnersAreNeverCopied;

impl Sealed for OwnersAreNeverCopied {
    const NEW: Self = Self;
}

/// The hidden field in a build that runs. It is not `Copy`, and other derives pass over it.
#[derive(Debug, Default)]
pub struct Seal(AtomicPtr<()>);

impl Sealed for Seal {
    const NEW: Self = Self(AtomicPtr::new(ptr::null_mut()));
}

impl Clone for Seal {
    fn clone(&self) -> Self {
        Self::NEW
    }
}

impl PartialEq for Seal {
    fn eq(&self, _: &Self) -> bool {
        true
    }
}

impl Eq for Seal {}

impl PartialOrd for Seal {
    fn partial_cmp(&self, other: &Self) -> Option<cmp::Ordering> {
        Some(self.cmp(other))
    }
}

impl Ord for Seal {
    fn cmp(&self, _: &Self) -> cmp::Ordering {
        cmp::Ordering::Equal
    }
}

impl Hash for Seal {
    fn hash<H: Hasher>(&self, _: &mut H) {}
}
