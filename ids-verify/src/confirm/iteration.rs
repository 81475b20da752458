//! How rustc is asked what a loop iterates over, and which adaptors it runs.

use super::applies::spelled;
use super::code::HELPERS;
use super::probe::Prober;
use crate::source::Loc;
use crate::types::Ty;

impl Prober<'_> {
    /// See [`Fact::Iterable`](crate::types::evidence::Fact::Iterable).
    pub(super) fn iterable(&mut self, loc: Loc, item: &Ty, iterator: Option<&Ty>) {
        let slot = self.free_slot();
        self.tie_to(loc, &slot);
        for (helper, ty) in
            [("item_of", item)].into_iter().chain(iterator.map(|it| ("iterator_of", it)))
        {
            self.after.text_at(&format!("{HELPERS}::check({HELPERS}::{helper}("), loc.last);
            self.after.text(&slot);
            self.after.text_at(&format!("), {});", self.witness(ty)), loc.last);
        }
    }

    /// See [`Fact::Sequence`](crate::types::evidence::Fact::Sequence).
    pub(super) fn sequence(&mut self, loc: Loc, derefs: usize) {
        let (slot, stars) = (self.free_slot(), "*".repeat(derefs + 1));
        self.tie_to(loc, &slot);
        self.after.text_at(&format!("{HELPERS}::is_sequence(&{stars}{HELPERS}::place("), loc.last);
        self.after.text(&slot);
        self.after.text_at("));", loc.last);
    }

    /// `Owner::method` finds an inherent function first, so it must be that of `Iterator`.
    pub(super) fn provided(&mut self, at: u32, owner: &Ty, method: &str) {
        let Some(owner) = spelled(self.program, self.scope, owner) else {
            let error = "\"ids: this type cannot be written\"";
            return self.once(format!("{HELPERS}::core::compile_error!{{ {error} }}"), at);
        };
        let (iterator, bool) = (
            format!("{HELPERS}::core::iter::Iterator"),
            format!("{HELPERS}::core::primitive::bool"),
        );
        let item = format!("<{owner} as {iterator}>::Item");
        let arguments = match method {
            "all" | "any" | "position" => format!("fn({item}) -> {bool}"),
            "find" => format!("fn(&{item}) -> {bool}"),
            "for_each" => format!("fn({item})"),
            "map" => format!("(), fn({item})"),
            "zip" => format!("{HELPERS}::core::option::Option<()>"),
            "collect" => format!("{HELPERS}::alloc::vec::Vec<{item}>"),
            _ => String::new(),
        };
        let provided = format!("<{owner} as {iterator}>::{method}::<{arguments}>");
        let same = format!("{HELPERS}::same(&<{owner}>::{method}, &{provided})");
        self.once(format!("{{ use {iterator} as _; {same}; }}"), at);
    }

    /// Writes out the type of a closure's parameter, if it can be written.
    pub(super) fn closure_parameter(&mut self, loc: Loc, ty: &Ty) {
        if let Some(ty) = self.spelled(ty) {
            self.wrap(loc, "", &format!(": {ty}"));
        }
    }
}
