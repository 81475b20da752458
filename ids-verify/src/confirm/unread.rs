//! How rustc confirms what an unread expression can do.
//!
//! `log!("{}", count)` is replaced by about this:
//!
//! ```text
//! isolated(slot_of(&count), |it, result| {
//!     let mut count = it;
//!     let guard = &count;
//!     let value = &(log!("{}", count));
//!     drop(guard);
//!     loop {}
//! })
//! ```
//!
//! The closure becomes a function pointer, so it uses no other variable. It cannot `break` out, and
//! has no value to `return`. Its borrows are checked, so it changes nothing that has a guard.

use super::code::{HELPERS, ident};
use super::probe::Prober;
use crate::source::Loc;
use crate::types::evidence::{Position, Unread, Used};

const GUARD: &str = "__idsguard";

impl Prober<'_> {
    pub(super) fn unread(&mut self, Unread { loc, position, used, in_scope }: &Unread) {
        let (mut before, mut after, at) = (self.after.sibling(), self.after.sibling(), loc.last);
        before.text_at("({", at);
        let mut slots = format!("{HELPERS}::unit()");
        let (mut pattern, mut guards) = ("()".to_owned(), String::new());
        let mut declarations = self.after.sibling();
        for (index, each @ Used { ty, places, field, .. }) in used.iter().enumerate() {
            let (slot, token) = (self.slot(ty, at), places[0].first);
            before.text_at(&format!("let __idsslot{index} ="), at);
            before.text(&slot);
            before.text_at(&format!("; {HELPERS}::tie_place(&"), at);
            before.text_at(&self.variable_name(each.local, &each.name), token);
            let field = field.iter().map(|it| format!(".{}", ident(it))).collect::<String>();
            before.text_at(&format!("{field}, __idsslot{index});"), at);
            slots = format!("{HELPERS}::pair(__idsslot{index}, {slots})");
            pattern = format!("(__idsused{index}, {pattern})");

            // A variable keeps its name, which a macro or a format string may need.
            let is_renamed = each.field.is_some() || each.name == "self";
            let (name, hygiene) = match is_renamed {
                true => (format!("__idsused{index}"), at),
                false => (ident(&each.name), token),
            };
            for place in places.iter().filter(|_| is_renamed) {
                self.edits.replace_all(*place, &name, at);
            }
            // A frozen variable may still wait for its first value.
            declarations.text_at(if each.is_frozen { "let" } else { "let mut" }, at);
            declarations.text_at(&name, hygiene);
            declarations.text_at(&format!("= __idsused{index};"), at);
            if !each.is_written && !each.is_frozen {
                declarations.text_at(&format!("let {GUARD}{index} = &"), at);
                declarations.text_at(&name, hygiene);
                declarations.text_at(";", at);
                guards += &format!("{HELPERS}::is_used({GUARD}{index});");
            }
        }
        // Other variables have new names here, so their old ones could mean items.
        for name in in_scope.iter().filter(|name| *name != "self") {
            before.text_at(&format!("let {} = {HELPERS}::Absent;", ident(name)), loc.first);
        }
        before.text_at(&format!("{HELPERS}::isolated({slots}, |{pattern}, __idsresult| {{"), at);
        before.append(declarations);
        // Where a value is due, a macro can declare nothing for the code around it.
        let (open, close) = match position {
            Position::Value => ("(", ")"),
            Position::Statement => ("{ let _ = &(", "); }"),
            Position::OnlyStatement => ("{", "; }"),
        };
        before.text_at(&format!("let __idsit = &{open}"), at);
        after.text_at(&format!("{close}; {guards} loop {{}};"), at);
        after
            .text_at(&format!("{HELPERS}::tie_place(__idsit, __idsresult); loop {{}} }}) }})"), at);
        self.edits.wrap(*loc, before, after);
    }

    /// An `impl` of a trait without items takes only a macro that expands to nothing.
    pub(super) fn empty_macro(&mut self, loc: Loc) {
        let end = if self.after.is_brace(loc.last) { "} })" } else { "; } })" };
        self.wrap(loc, "({ trait __idsempty {} impl __idsempty for () {", end);
    }
}
