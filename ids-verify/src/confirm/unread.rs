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
//! The closure becomes a function pointer, so it uses no other variable. It cannot `break` out.
//! Its borrows are checked, so it changes nothing that has a guard.

use super::code::{Code, HELPERS, ident};
use super::edit::Edits;
use super::probe::Prober;
use crate::source::Loc;
use crate::types::Ty;
use crate::types::evidence::{Position, Unread, Used};

const GUARD: &str = "__idsguard";

impl Prober<'_> {
    pub(super) fn unread(&mut self, unread @ Unread { loc, used, in_scope, .. }: &Unread) {
        let (mut before, mut after, at) = (self.after.sibling(), self.after.sibling(), loc.last);
        before.text_at("({", at);
        let (mut slots, mut pattern) = (format!("{HELPERS}::unit()"), "()".to_owned());
        for (index, each @ Used { ty, places, field, .. }) in used.iter().enumerate() {
            let slot = self.slot(ty, at);
            before.text_at(&format!("let __idsslot{index} ="), at);
            before.text(&slot);
            before.text_at(&format!("; {HELPERS}::tie_place(&"), at);
            before.text_at(&self.variable_name(each.local, &each.name), places[0].first);
            let field = field.iter().map(|it| format!(".{}", ident(it))).collect::<String>();
            before.text_at(&format!("{field}, __idsslot{index});"), at);
            slots = format!("{HELPERS}::pair(__idsslot{index}, {slots})");
            pattern = format!("(__idsused{index}, {pattern})");
        }
        // Variables have new names here, so that their old ones could mean items.
        for token in in_scope.iter().filter_map(|local| self.declared_at.get(local)) {
            before.text_at("let", at);
            before.token(*token);
            before.text_at(&format!("= {HELPERS}::Absent;"), at);
        }
        before.text_at(&format!("let __idsvalue = {HELPERS}::isolated({slots},"), at);
        before.text_at(&format!("|{pattern}, __idsresult| {{"), at);
        let guards = declare(unread, &mut before, &mut self.edits);
        let (open, close) = brackets(unread.position);
        before.text_at(&format!("let __idsit = &{open}"), at);
        after.text_at(&format!("{close}; {guards} loop {{}};"), at);
        after.text_at(&format!("{HELPERS}::tie_place(__idsit, __idsresult); loop {{}} }});"), at);
        if unread.may_return {
            in_constant(unread, (&slots, &pattern), &mut after);
        }
        after.text_at("__idsvalue })", at);
        self.edits.wrap(*loc, before, after);
    }

    /// An `impl` of a trait without items takes only a macro that expands to nothing.
    pub(super) fn empty_macro(&mut self, loc: Loc) {
        let end = if self.after.is_brace(loc.last) { "} })" } else { "; } })" };
        self.wrap(loc, "({ trait __idsempty {} impl __idsempty for () {", end);
    }
}

/// Writes the variables that the expression sees, and returns the statements that use their guards.
fn declare(Unread { loc, used, .. }: &Unread, code: &mut Code, edits: &mut Edits) -> String {
    let (mut guards, at) = (String::new(), loc.last);
    for (index, each) in used.iter().enumerate() {
        // A variable keeps its name, which a macro or a format string may need.
        let is_renamed = each.field.is_some() || each.name == "self";
        let (name, hygiene) = match is_renamed {
            true => (format!("__idsused{index}"), at),
            false => (ident(&each.name), each.places[0].first),
        };
        for place in each.places.iter().filter(|_| is_renamed) {
            edits.replace_all(*place, &name, at);
        }
        // A frozen variable may still wait for its first value.
        code.text_at(if each.is_frozen { "let" } else { "let mut" }, at);
        code.text_at(&name, hygiene);
        code.text_at(&format!("= __idsused{index};"), at);
        if !each.is_written && !each.is_frozen {
            code.text_at(&format!("let {GUARD}{index} = &"), at);
            code.text_at(&name, hygiene);
            code.text_at(";", at);
            guards += &format!("{HELPERS}::is_used({GUARD}{index});");
        }
    }
    guards
}

/// Where a value is due, a macro can declare nothing for the code around it.
fn brackets(position: Position) -> (&'static str, &'static str) {
    match position {
        Position::Value => ("(", ")"),
        Position::Statement => ("{ let _ = &(", "); }"),
        Position::OnlyStatement => ("{", "; }"),
    }
}

/// Writes the expression once more, in a `const` block, where no `return` compiles. The block's
/// value is a pair of slots, through which the variables and the result get their types.
fn in_constant(unread: &Unread, (slots, pattern): (&str, &str), code: &mut Code) {
    let (at, (open, close)) = (unread.loc.last, brackets(unread.position));
    let (result, tie) = match &unread.ty {
        // It may hold the type of a closure, which is another in each copy.
        Ty::Opaque(name, _) if name == "_" => ("&()", "&()"),
        _ => ("&__idsvalue", "__idsit"),
    };
    code.text_at(&format!("{HELPERS}::in_constant({slots}, {result}, const {{ loop {{"), at);
    code.text_at(&format!("let __idsslots = ({HELPERS}::any(), {HELPERS}::any());"), at);
    code.text_at("if true { break __idsslots; } loop {};", at);
    code.text_at(&format!("let {pattern} = *{HELPERS}::operand(__idsslots.0);"), at);
    let mut edits = Edits::default();
    declare(unread, code, &mut edits);
    code.text_at(&format!("let __idsit = &{open}"), at);
    edits.apply(unread.loc, code);
    code.text_at(&format!("{close}; {HELPERS}::tie_place({tie}, __idsslots.1); }} }});"), at);
}
