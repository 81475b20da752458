//! That a call runs the function which an `extern_spec!` declares.
//!
//! The macro has checked that the declared type has an inherent function with that signature. What
//! is left is that the call is on that type, and finds an inherent function.

use std::hash::BuildHasher;

use ids_syntax::ast::Target;
use quote::quote;
use rustc_hash::FxBuildHasher;

use super::code::{Code, HELPERS, ident};
use super::probe::Prober;
use crate::source::{Loc, Place, Sources};
use crate::types::{FnId, Function};

/// For the proxy of an inherent function, an `impl` that applies exactly where the declared one does.
pub fn declaration<'a>(sources: &'a Sources, proxy: &Function) -> Code<'a> {
    let mut code = Code::new(sources, proxy.loc);
    if let Some(Target::Inherent { header, .. }) = proxy.foreign.as_ref().map(|it| &it.syntax) {
        let (owner, (generics, _, bounds)) = (&header.self_ty, header.generics.split_for_impl());
        // No path leads to it, but a caller in another module infers it.
        code.text("pub struct __idslocal;");
        code.syntax(quote!(impl #generics));
        code.text(&format!("{HELPERS}::Declares<{}, __idslocal,", identity(sources, proxy)));
        code.syntax(quote!(#owner > for () #bounds {}));
    }
    code
}

fn identity(sources: &Sources, proxy: &Function) -> u64 {
    let Place { file, start, .. } = sources.place(proxy.loc);
    FxBuildHasher.hash_one((&proxy.path, file, start, proxy.loc))
}

impl Prober<'_> {
    /// The owner gets a slot of its own first, so that the `impl` cannot make rustc coerce it.
    pub(super) fn foreign_method(&mut self, receiver: Loc, derefs: usize, at: u32, proxy: FnId) {
        let (whole, owner) = (self.free_slot(), self.free_slot());
        self.tie_to(receiver, &whole);
        let identity = identity(self.sources, self.program.function(proxy));
        let stars = "*".repeat(derefs + 1);
        for (text, slot) in [
            (format!("{HELPERS}::tie_place(&{stars}{HELPERS}::place("), &whole),
            ("),".to_owned(), &owner),
            ("); let __idsit =".to_owned(), &owner),
        ] {
            self.after.text_at(&text, at);
            self.after.text(slot);
        }
        self.after.text_at(&format!("; {HELPERS}::declares::<{identity}, _, _>(__idsit);"), at);
    }

    /// Beside a trait that gives every type a function of this name, only an inherent one is found.
    pub(super) fn foreign_path(&mut self, path: Loc, proxy: FnId) {
        let name = ident(&self.program.function(proxy).name);
        let rival = format!(
            "({{ trait __idsrival {{ fn {name}(_: {HELPERS}::Absent) {{}} }}
                impl<__idsany: ?{HELPERS}::core::marker::Sized> __idsrival for __idsany {{}}"
        );
        self.wrap(path, &rival, "})");
    }
}
