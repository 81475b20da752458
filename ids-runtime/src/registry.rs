//! The annotated items of the running program.
//!
//! Only the checking build registers anything. `cargo ids-verify` reads the same entries out of
//! the built files, so that it never has to run them.

use core::sync::atomic::{AtomicBool, AtomicPtr, Ordering};

/// The entry that was added last. Each entry leads to the one before it.
static LAST: AtomicPtr<Entry> = AtomicPtr::new(core::ptr::null_mut());

/// The entries of all linked crates, in no particular order. Empty in an ordinary build.
///
/// ```
/// for entry in ids_runtime::registry::entries() {
///     println!("{}::{}", entry.module(), entry.name());
/// }
/// ```
pub fn entries() -> impl Iterator<Item = &'static Entry> {
    // SAFETY: `Entry::register` stores only null and pointers that were `&'static Entry`.
    let follow = |link: &AtomicPtr<Entry>| unsafe { link.load(Ordering::Acquire).as_ref() };
    core::iter::successors(follow(&LAST), move |entry| follow(&entry.previous))
}

/// One use of `#[intrinsic]`, `#[fwyb]`, `spec!`, or `ghost!` at item level.
#[derive(Debug)]
pub struct Entry {
    module: &'static str,
    name: &'static str,
    record: &'static str,
    previous: AtomicPtr<Entry>,
    is_registered: AtomicBool,
}

impl Entry {
    #[doc(hidden)]
    pub const fn new(module: &'static str, name: &'static str, record: &'static str) -> Entry {
        let previous = AtomicPtr::new(core::ptr::null_mut());
        Entry { module, name, record, previous, is_registered: AtomicBool::new(false) }
    }

    /// The loader runs constructors one at a time, so this needs no compare-and-swap, which some
    /// targets lack. A WebAssembly module may run them more than once.
    #[doc(hidden)]
    pub fn register(&'static self) {
        if !self.is_registered.load(Ordering::Relaxed) {
            self.is_registered.store(true, Ordering::Relaxed);
            self.previous.store(LAST.load(Ordering::Acquire), Ordering::Relaxed);
            LAST.store(core::ptr::from_ref(self).cast_mut(), Ordering::Release);
        }
    }

    /// The path of the item's module, starting with the name of its crate.
    pub fn module(&self) -> &'static str {
        self.module
    }

    /// The item's name: `impl` for an `impl` block, and the first function's for a macro.
    pub fn name(&self) -> &'static str {
        self.name
    }

    /// The item's tokens and their places, as `ids_syntax::record::scan` reads them.
    pub fn record(&self) -> &'static str {
        self.record
    }
}

/// Keeps an entry in the built file, and has the loader register it before `main`.
#[doc(hidden)]
#[macro_export]
macro_rules! __submit {
    ($entry:expr) => {
        const _: () = {
            static __IDS_ENTRY: $crate::registry::Entry = $entry;
            extern "C" fn __ids_register() {
                __IDS_ENTRY.register();
            }
            #[used]
            #[cfg_attr(windows, unsafe(link_section = ".CRT$XCU"))]
            #[cfg_attr(
                target_vendor = "apple",
                unsafe(link_section = "__DATA,__mod_init_func,mod_init_funcs")
            )]
            #[cfg_attr(
                not(any(windows, target_vendor = "apple", target_os = "aix", target_os = "uefi")),
                unsafe(link_section = ".init_array")
            )]
            static __IDS_CONSTRUCTOR: extern "C" fn() = __ids_register;
        };
    };
}
