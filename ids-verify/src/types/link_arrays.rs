//! Which arrays are followed element by element, as a tuple is.
//!
//! `next: [*mut Node; 4]` is four links, so every rule about the links of a node or of a value
//! applies to each of them.

use num_traits::ToPrimitive;

use super::{Program, Ty};

/// An access with a variable index has a case for each element.
pub const MAX_LINKS: usize = 64;

/// The help for an array that cannot be followed.
pub const LINK_ARRAYS: &str = "give an array of links a constant length from 1 to 64, and keep \
                               owners and references in a tuple or in separate fields";

impl Program {
    /// The element type and the length of a *link array*: one of a short, constant length whose
    /// elements have links, an annotated `drop` or a ghost type, and no owner or reference.
    pub(crate) fn link_array<'t>(&self, ty: &'t Ty) -> Option<(&'t Ty, usize)> {
        let (element, Ty::Const(Some(length))) = ty.as_array()? else { return None };
        let length = length.to_usize().filter(|it| (1..=MAX_LINKS).contains(it))?;
        let is_ghost = |it: &Ty| matches!(it, Ty::Integer | Ty::Real | Ty::Set(_));
        let is_hidden = |it: &Ty| matches!(it, Ty::Ref(..)) || self.is_owner(it);
        let is_inline = |it: &Ty| !matches!(it, Ty::Raw(..) | Ty::NonNull(_) | Ty::Ptr(_));
        let is_followed =
            !self.fits_in_array(element) || element.contains(&is_ghost) || self.holds_indices(ty);
        (is_followed && !self.holds(element, is_inline, is_hidden)).then_some((element, length))
    }

    /// Whether some `#[link]` field has this type, as in `#[link] child: [Option<usize>; 2]`.
    fn holds_indices(&self, array: &Ty) -> bool {
        let mut fields = self.adts.iter().flat_map(|adt| adt.fields());
        fields.any(|field| field.link.is_some() && field.ty.contains(&|it| it == array))
    }

    /// Whether its layout is a plain group of its parts: it is a tuple or a link array.
    pub(crate) fn is_positional(&self, ty: &Ty) -> bool {
        matches!(ty, Ty::Tuple(_)) || self.link_array(ty).is_some()
    }

    /// The name and the path of each part of a value that is not positional itself. Those of
    /// `child: [Link; 2]` are `child[0]` and `child[1]`, and those of a pair `links.0` and `links.1`.
    pub(crate) fn positions(&self, name: &str, ty: &Ty) -> Vec<(String, Vec<usize>)> {
        if !self.is_positional(ty) {
            return vec![(name.to_owned(), Vec::new())];
        }
        let mut found = Vec::new();
        for (index, part) in self.field_types(ty, 0).iter().enumerate() {
            let name = match ty {
                Ty::Tuple(_) => format!("{name}.{index}"),
                _ => format!("{name}[{index}]"),
            };
            let inner = self.positions(&name, part).into_iter();
            found.extend(inner.map(|(name, path)| (name, [vec![index], path].concat())));
        }
        found
    }
}

/// The field and the path in a name like `next[0]` or `links.1`.
pub fn split_link(name: &str) -> (&str, Vec<usize>) {
    let mut parts = name.split(['.', '[', ']']);
    (parts.next().unwrap_or(name), parts.filter_map(|it| it.parse().ok()).collect())
}
