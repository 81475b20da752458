//! std's iterators over an arena, as values that can be stored, and the parts that `split_at_mut` gives.
//!
//! Each is a built-in struct `{ slots, start, end }`: an arena, and the range of its slots that is
//! left. An `Enumerate` around an iterator is `{ iter, count }`. Over anything else they are opaque.

use super::{Adt, AdtId, Field, Program, Ty};

impl AdtId {
    /// `slice::Iter`, which holds a copy of the arena that it borrows.
    pub const ITER: AdtId = AdtId(AdtId::MANUALLY_DROP.0 + 1);
    /// `slice::IterMut`, likewise.
    pub const ITER_MUT: AdtId = AdtId(AdtId::ITER.0 + 1);
    /// `vec::IntoIter`.
    pub const INTO_ITER: AdtId = AdtId(AdtId::ITER.0 + 2);
    /// `vec::Drain`, of all slots.
    pub const DRAIN: AdtId = AdtId(AdtId::ITER.0 + 3);
    pub const ENUMERATE: AdtId = AdtId(AdtId::ITER.0 + 4);
    /// A slice of an arena. No written type is this one, so it stays in its function.
    pub const SUBSLICE: AdtId = AdtId(AdtId::ITER.0 + 5);

    /// Whether it is one of the above.
    pub fn is_over_slots(self) -> bool {
        (AdtId::ITER..=AdtId::SUBSLICE).contains(&self)
    }
}

/// The module and the name of each, in the order of their [`AdtId`]s.
const PATHS: [(&str, &str); 6] = [
    ("slice", "Iter"),
    ("slice", "IterMut"),
    ("vec", "IntoIter"),
    ("vec", "Drain"),
    ("iter", "Enumerate"),
    ("slice", "slice"),
];

/// Their declarations. `empty` gives a struct with one type parameter and no field.
pub(super) fn declarations(empty: impl Fn(&str, &str) -> Adt) -> impl Iterator<Item = Adt> {
    PATHS.into_iter().map(move |(module, name)| {
        let field = |name: &str, ty| Field { name: name.into(), ..Field::builtin(ty) };
        let mut adt = empty(module, name);
        (adt.is_enum, adt.derives) = Default::default();
        adt.variants[0].fields = match name {
            "Enumerate" => vec![field("iter", Ty::Param(0)), field("count", Ty::Integer)],
            _ => vec![
                field("slots", Ty::Arena(Ty::Param(0).into())),
                field("start", Ty::Integer),
                field("end", Ty::Integer),
            ],
        };
        adt
    })
}

/// The built-in struct that an opaque type such as `slice::Iter<Slot>` is.
pub(super) fn modelled(program: &Program, name: &str, arguments: &[Ty]) -> Option<Ty> {
    let ([argument], Some(path)) = (arguments, name.strip_prefix("std::")) else { return None };
    let index = PATHS.iter().position(|it| Some(*it) == path.split_once("::"))?;
    let id = AdtId(AdtId::ITER.0 + index as u32);
    let fits = match id {
        AdtId::ENUMERATE => argument.is_slot_iterator() && !argument.is_adt(AdtId::ENUMERATE),
        _ => id != AdtId::SUBSLICE && program.is_slot(argument),
    };
    fits.then(|| Ty::Adt(id, vec![argument.clone()]))
}

/// Whether it holds an `IterMut` that no owner guards, from which safe code gets `&mut` to slots.
pub(crate) fn lends_slots(program: &Program, ty: &Ty) -> bool {
    program.holds(ty, |it| !program.is_owner(it), |it| it.is_adt(AdtId::ITER_MUT))
}

impl Ty {
    pub fn is_adt(&self, wanted: AdtId) -> bool {
        matches!(self, Ty::Adt(id, _) if *id == wanted)
    }

    pub fn is_slot_iterator(&self) -> bool {
        matches!(self, Ty::Adt(id, _) if id.is_over_slots() && *id != AdtId::SUBSLICE)
    }

    /// Whether it only borrows slots, and so drops none.
    pub fn borrows_slots(&self) -> bool {
        matches!(self, Ty::Adt(AdtId::ITER | AdtId::ITER_MUT | AdtId::SUBSLICE, _))
    }
}
