//! Random types, made from the crate's own structs.

use super::data::Role;
use super::ty::{Head, INT, PARAM, Ty};
use super::{Feature::*, Generator, Rule, only_if};

/// Types without a reference or a wrapper on the outside.
const BASES: &[Rule<(), Ty>] = &[
    (10, Core, |g, _| g.some_struct(&[Role::Owner, Role::Plain])),
    (2, Core, |_, _| Some(INT)),
    (14, Core, |g, _| g.scope.is_generic.then_some(PARAM)),
    (8, NodeValues, |g, _| g.some_struct(&[Role::Node])),
    (3, Pointers, Generator::pointer_type),
    (20, Casts, Generator::pointer_type),
    (4, Arenas, |g, _| g.some_struct(&[Role::Slot])),
    (2, Arenas, |g, _| g.scope.is_generic.then(|| PARAM.inside(Head::Vec))),
];

/// What to put for a `T`.
const ARGUMENTS: &[Rule<(), Ty>] = &[
    (3, Core, |_, _| Some(INT)),
    (8, Core, |g, _| g.nested(Generator::some_type)),
    (12, Core, |g, _| g.scope.is_generic.then_some(PARAM)),
    (5, Borrowers, |g, _| g.nested(Generator::reference_type)),
    (20, OwnEquality, |_, _| Some(Ty::plain(Head::Struct("Id")))),
    (60, Casts, |g, _| Some(Ty::plain(Head::Bytes(g.one_of(&[4, 64]))))),
];

impl Generator {
    /// A type that holds no reference, except inside a struct.
    pub fn some_type(&mut self) -> Ty {
        let base = self.apply(BASES, &()).unwrap_or(INT);
        self.maybe_wrapped(base)
    }

    pub fn reference_type(&mut self) -> Ty {
        let head = self.one_of(&[Head::Ref, Head::Mut]);
        let target = self.some_type();
        if target.head == Head::Ptr { target.args[0].clone() } else { target }.inside(head)
    }

    pub fn type_argument(&mut self) -> Ty {
        self.apply(ARGUMENTS, &()).unwrap_or(INT)
    }

    pub fn maybe_wrapped(&mut self, ty: Ty) -> Ty {
        if !self.uses(Wrappers, 30) {
            return ty;
        }
        match self.one_of(&[Head::Option, Head::Box, Head::Tuple]) {
            Head::Tuple => Ty::pair(ty.clone(), ty),
            head => ty.inside(head),
        }
    }

    /// Later structs hold earlier ones, so they are chosen more often.
    pub fn some_struct(&mut self, roles: &[Role]) -> Option<Ty> {
        let fitting = self.structs.iter().filter(|each| roles.contains(&each.role));
        let types: Vec<Ty> = fitting.map(|each| each.ty.clone()).collect();
        let ty = if self.chance(40) { types.last().cloned() } else { self.choose(types) }?;
        let argument = if ty.args.is_empty() { INT } else { self.type_argument() };
        Some(ty.substitute(super::ty::Life::Local, &argument))
    }

    fn pointer_type(&mut self, _: &()) -> Option<Ty> {
        only_if(!self.scope.is_client)?;
        Some(self.some_struct(&[Role::Node])?.inside(Head::Ptr))
    }

    /// Keeps type arguments from having type arguments without end.
    fn nested(&mut self, make: fn(&mut Self) -> Ty) -> Option<Ty> {
        only_if(!self.scope.in_type_argument)?;
        self.scope.in_type_argument = true;
        let ty = make(self);
        self.scope.in_type_argument = false;
        Some(ty)
    }
}
