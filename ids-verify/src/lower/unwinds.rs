//! Whether a panic of foreign code may leave a function, and in what state.

use std::collections::{BTreeMap, BTreeSet};

use crate::types::{FnId, Program, Ty};

/// For the functions lowered so far. No such panic leaves one that is missing.
pub type UnwindSummaries = BTreeMap<FnId, Unwinds>;

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Unwinds {
    /// Whether it may unwind whatever its type arguments are.
    pub always: bool,
    /// The type parameters whose `drop`, `cmp` or the like may make it unwind.
    pub params: BTreeSet<u32>,
    /// Whether it may have changed a node, or something that it is lent, by then.
    pub after_changes: bool,
    /// Whether annotated `drop`s may run on the way. They may do what no path that returns does.
    pub runs_drops: bool,
}

impl Unwinds {
    /// For code of which nothing is known.
    pub const WORST: Unwinds =
        Unwinds { always: true, params: BTreeSet::new(), after_changes: true, runs_drops: true };
    pub(super) const ALWAYS: Unwinds =
        Unwinds { always: true, params: BTreeSet::new(), after_changes: false, runs_drops: false };

    pub fn is_possible(&self) -> bool {
        self.always || !self.params.is_empty()
    }

    pub fn absorb(&mut self, other: &Unwinds) {
        self.always |= other.always;
        self.params.extend(&other.params);
        self.after_changes |= other.after_changes;
        self.runs_drops |= other.runs_drops;
    }

    /// For a call of a trait's method on a value of this type.
    pub(super) fn of_type(program: &Program, ty: &Ty) -> Unwinds {
        let is_standard = match ty {
            Ty::Param(index) => return Unwinds { params: [*index].into(), ..Unwinds::default() },
            Ty::Bool | Ty::Int(_) | Ty::Const(_) | Ty::Never | Ty::Marker => true,
            Ty::Tuple(_) | Ty::Box(_) | Ty::Ref(..) => true,
            Ty::Adt(id, _) => id.is_builtin(),
            Ty::Opaque(..) => !program.has_foreign_code(ty),
            _ => false,
        };
        let mut unwinds = Unwinds { always: !is_standard, ..Unwinds::default() };
        ty.children().into_iter().for_each(|it| unwinds.absorb(&Unwinds::of_type(program, it)));
        unwinds
    }

    /// For a call with these type arguments.
    pub(super) fn instantiate(&self, program: &Program, generics: &[Ty]) -> Unwinds {
        let mut unwinds = Unwinds { params: BTreeSet::new(), ..*self };
        for &index in &self.params {
            unwinds.absorb(&Unwinds::of_type(program, &generics[index as usize]));
        }
        unwinds
    }
}
