//! Advice for a struct that links to itself through an alias, as with `next: Link<T>`.
//!
//! The macro cannot see such a link, so it guards no field, and the struct is plain data here too.

use ids_syntax::ast::Role;

use super::{AdtId, Program, Ty};

impl Program {
    /// How to make a node of this type, if it looks like one and is not.
    pub(crate) fn node_advice(&self, id: AdtId) -> Option<String> {
        let adt = self.adt(id);
        let is_link = |ty: &Ty| matches!(ty, Ty::Raw(_, to) | Ty::NonNull(to) if matches!(**to, Ty::Adt(it, _) if it == id));
        let has_link = |ty| self.holds(ty, |it| matches!(it, Ty::Tuple(_) | Ty::Adt(..)), is_link);
        let is_plain = self.role(id) == Role::Plain && !adt.is_boxed && !adt.is_enum;
        (is_plain && adt.fields().any(|field| !field.payload && has_link(&field.ty))).then(|| {
            format!(
                "an alias hides the links of `{}`: declare it with `#[intrinsic(node)]`",
                adt.name
            )
        })
    }

    /// The same for the first such type, where an error does not tell which is meant.
    pub(crate) fn any_node_advice(&self) -> Option<String> {
        (0..self.adts.len() as u32).find_map(|id| self.node_advice(AdtId(id)))
    }
}
