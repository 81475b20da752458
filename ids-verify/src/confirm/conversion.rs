//! How rustc is asked whether `into` or `from` is the function of the standard trait.

use super::code::HELPERS;
use super::probe::Prober;
use crate::source::Loc;
use crate::types::Ty;

impl Prober<'_> {
    /// See [`Fact::Conversion`](crate::types::evidence::Fact::Conversion).
    pub(super) fn conversion(&mut self, at: u32, types: &Ty, receiver: Option<Loc>) {
        let (types, convert) = (types.children(), format!("{HELPERS}::core::convert"));
        let probe = match (self.spelled(types[0]), self.spelled(types[1]), receiver) {
            // `Type::name` finds an inherent function or one of a bound first.
            (Some(from), Some(to), Some(_)) => {
                format!(
                    "{HELPERS}::same(&<{from}>::into, &<{from} as {convert}::Into<{to}>>::into);"
                )
            }
            (Some(from), Some(to), None) => format!(
                "{{ use {convert}::From as _;
                {HELPERS}::same(&<{to}>::from, &<{to} as {convert}::From<{from}>>::from); }}"
            ),
            // The type of an `impl Into<..>` has no name. Beside that bound, another `into` would
            // be ambiguous.
            (None, Some(to), Some(receiver)) => {
                let slot = self.free_slot();
                self.tie_to(receiver, &slot);
                self.after.text_at(&format!("let _: {to} = {convert}::Into::into("), at);
                self.after.text_at(&format!("*{HELPERS}::operand("), at);
                self.after.text(&slot);
                return self.after.text_at("));", at);
            }
            _ => {
                format!("{HELPERS}::core::compile_error!{{ \"ids: this type cannot be written\" }}")
            }
        };
        self.once(probe, at);
    }
}
