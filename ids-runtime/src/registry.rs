//! The annotated items of the running program.
//!
//! Only the checking build registers anything. `cargo ids-verify` reads the same entries out of
//! the built files, so that it never has to run them.

/// The entries of all linked crates, in no particular order. Empty in an ordinary build.
///
/// ```
/// for entry in ids_runtime::registry::entries() {
///     println!("{}::{}", entry.module(), entry.name());
/// }
/// ```
pub fn entries() -> impl Iterator<Item = &'static Entry> {
    inventory::iter::<Entry>.into_iter()
}

/// One use of `#[intrinsic]`, `#[fwyb]`, `spec!`, or `ghost!` at item level.
#[derive(Debug)]
pub struct Entry {
    module: &'static str,
    name: &'static str,
    record: &'static str,
}

impl Entry {
    #[doc(hidden)]
    pub const fn new(module: &'static str, name: &'static str, record: &'static str) -> Entry {
        Entry { module, name, record }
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

inventory::collect!(Entry);
