//! How rustc confirms that a value of an opaque type is not converted where it is used.

use super::code::HELPERS;
use super::probe::Prober;
use crate::source::Loc;
use crate::types::Mutability;

impl Prober<'_> {
    pub(super) fn same_referent(&mut self, loc: Loc, mutability: Mutability, derefs: usize) {
        let helper = if mutability == Mutability::Mutable { "retyped_mut" } else { "retyped" };
        let (source, target) = self.retype(loc, helper);
        let place = format!("&{}{HELPERS}::place(", "*".repeat(derefs + 1));
        self.after.text_at(&format!("{HELPERS}::tie_place({place}"), loc.last);
        self.after.text(&source);
        self.after.text_at("),", loc.last);
        self.after.text(&target);
        self.after.text_at(");", loc.last);
    }

    pub(super) fn uncoerced(&mut self, loc: Loc) {
        let (source, target) = self.retype(loc, "retyped_value");
        self.after.text_at(&format!("{HELPERS}::check("), loc.last);
        self.after.text(&format!("{source}, {target}"));
        self.after.text_at(");", loc.last);
    }

    /// Passes a value through a helper that ties its type, and the one that is due, to two new slots.
    fn retype(&mut self, loc: Loc, helper: &str) -> (String, String) {
        let (source, target) = (self.free_slot(), self.free_slot());
        // After `else`, or in an arm without a comma, a block must stay one.
        let (open, close) = if self.after.is_brace(loc.last) { ("{", "}") } else { ("", "") };
        let after = format!(", {source}, {target}) {close}");
        self.wrap(loc, &format!("{open} {HELPERS}::{helper}("), &after);
        (source, target)
    }
}
