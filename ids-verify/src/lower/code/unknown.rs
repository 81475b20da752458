//! Calls of unannotated code. It gives an unknown result, and may change what it is lent.

use super::Lowerer;
use crate::ir::EventKind;
use crate::lower::builder::Nesting;
use crate::lower::memory::{Access, Base, Place, Val};
use crate::lower::spec::Env;
use crate::lower::{Lowering, Unwinds};
use crate::types::{Function, Mutability, Ty};
use crate::verdict::PremiseKind;

/// The opaque types that are known to hold no borrow, but for those in their arguments.
const OWNED_TYPES: [&str; 7] = ["String", "str", "char", "f32", "f64", "Vec", "slice"];

impl Lowerer<'_> {
    pub(super) fn unknown_call(
        &mut self,
        name: &str,
        is_declared: bool,
        types: &[Ty],
        args: &[Val],
        ty: &Ty,
    ) -> Lowering<Val> {
        let premise = (PremiseKind::UnannotatedCall, name.to_owned(), self.loc);
        self.premises.push(premise);
        self.refuse_dispatch_from(name, is_declared, types.iter().chain([ty]))?;
        let name = format!("`{name}`");
        let lent = self.lent_places(types, args)?;
        let lends_mutably = lent
            .iter()
            .any(|(mutability, place)| *mutability == Mutability::Mutable && !is_opaque(&place.ty));
        // A result or an argument that stores the reference could use it after the call, in
        // unannotated code, where the verifier sees no access.
        if (lends_mutably || lent.iter().any(|(_, place)| is_in_node(place)))
            && self.may_keep_borrow(ty)
            || lends_mutably && types.iter().any(|ty| self.may_keep_borrow(ty.without_references()))
            || lends_mutably && self.program.holds_hasher(ty)
            || self.may_hide_loan(&lent, ty)
        {
            return self.unsupported(
                format!("{name} is not annotated, and may keep a reference that it is lent"),
                "pass it a copy, give its result a type annotation, or annotate it",
            );
        }
        let result = self.opaque_operation(&name, types, args, ty)?;
        self.event(EventKind::Unannotated(name.clone()));
        self.lend_to_unannotated(types, args)?;
        self.may_unwind(Unwinds::ALWAYS, &name)?;
        if *ty == Ty::Never {
            self.panic(&format!("{name} never returns"))?;
        }
        Ok(result)
    }

    /// What holds of all unannotated code that gets these arguments, however it is called.
    fn lend_to_unannotated(&mut self, types: &[Ty], args: &[Val]) -> Lowering<()> {
        self.effects.calls_unannotated = true;
        self.effects.runs_foreign_code = true;
        self.effects.lends_references |= !self.lent_places(types, args)?.is_empty();
        self.confirm_no_escape(types, args)
    }

    pub(super) fn opaque_operation(
        &mut self,
        name: &str,
        types: &[Ty],
        args: &[Val],
        ty: &Ty,
    ) -> Lowering<Val> {
        if let Some(reached) = types
            .iter()
            .chain([ty])
            .find(|ty| self.program.reaches_structure(ty) || self.program.needs_drop(ty))
        {
            return self.unsupported(
                format!("{name} is not annotated, and can reach a `{}`", self.show(reached)),
                "put `#[fwyb]`, `#[fwyb(inline)]` or `#[fwyb(trusted)]` on it, or on a function that wraps it",
            );
        }
        let given = types.iter().filter(|ty| !matches!(ty, Ty::Ref(Mutability::Shared, _)));
        self.effects.gives_away.extend(given.flat_map(Ty::parameters));
        self.effects.obtains.extend(ty.parameters());
        if types.iter().chain([ty]).any(|ty| self.program.holds_cell(ty)) {
            self.loose = None;
        }
        self.effects.runs_foreign_code = true;
        let (mut into_node, may_lend) = (false, self.program.holds_reference(ty));
        for (ty, arg) in types.iter().zip(args) {
            self.use_references(ty, arg)?;
            for (present, mutability, place) in self.references_in(ty, arg)? {
                into_node |= is_in_node(&place);
                if mutability == Mutability::Mutable {
                    self.effects.lends_tracked |=
                        may_lend && place.targets.iter().any(|(_, to)| to.tracked);
                    self.when(present, |this| this.overwrite_with_unknown(&place))?;
                }
            }
        }
        let result = self.arbitrary(ty, "unknown", false)?;
        if into_node {
            self.lend_result(ty, &result)?;
            self.note_origins((ty, &result), &[], types, args)?;
        }
        Ok(result)
    }

    /// A value that a panic prints, which runs its `Debug` or `Display`.
    pub(super) fn print_in_panic(&mut self, ty: &Ty, value: &Val) -> Lowering<()> {
        let (program, name) = (self.program, "a panic's message");
        let (types, values) = (std::slice::from_ref(ty), std::slice::from_ref(value));
        let runs_users_code = program.holds(
            ty,
            |it| program.pointee(it).is_none(),
            |it| match it {
                Ty::Opaque(name, _) => name != "str" && name != "String",
                Ty::Adt(id, _) => !id.is_builtin(),
                other => matches!(other, Ty::Param(_)),
            },
        );
        if !runs_users_code {
            return self.use_references(ty, value);
        }
        if !program.reaches_structure(ty) && !program.holds(ty, |_| true, |it| program.has_drop(it))
        {
            return self.unknown_call(name, false, types, values, &Ty::UNIT).map(drop);
        }
        self.refuse_dispatch_on(ty, Function::is_in_foreign_trait)?;
        if program.holds_borrower(ty, |it| it.is_ghost) {
            return self.unsupported(format!("{name} cannot print a borrower"), "print its fields");
        }
        let is_node_value = |it: &Ty| program.is_heap_node(it);
        let enter = |it: &Ty| !program.is_owner(it) && program.pointee(it).is_none();
        if program.holds(ty, enter, is_node_value)
            || !program.node_values_in(ty).is_empty()
            || program.holds_bare_arena(ty)
        {
            return self.unsupported(format!("{name} cannot print a node"), "print its fields");
        }
        self.use_references(ty, value)?;
        self.lend_to_unannotated(types, values)?;
        self.note_lent_owners(types, values, &Ty::UNIT, Mutability::Shared)?;
        let (shown, env) = (self.view(ty, value)?, Env::new(self.scope, &[]));
        let owners = self.owners_in("the printed value", ty, &shown);
        let mut claims = self.owner_claims(&owners, "when a panic prints it", &env)?;
        claims.extend(self.pointer_claims(
            ty,
            value,
            false,
            "a printed pointer may be dangling",
        )?);
        for group in self.all_groups()? {
            claims.push(self.nothing_broken(&group)?);
        }
        self.check(claims, false);
        Ok(())
    }

    pub(super) fn overwrite_with_unknown(&mut self, place: &Place) -> Lowering<()> {
        self.refuse_lent_references(&place.ty)?;
        self.access(place, Access::Write)?;
        let unknown = self.arbitrary(&place.ty, "unknown", false)?;
        self.write(place, &unknown)
    }

    /// Whether a callee could put a reference into a node where no loan follows it: into its
    /// result, or into something else that it is lent mutably.
    pub(super) fn may_hide_loan(&self, lent: &[(Mutability, Place)], result: &Ty) -> bool {
        let is_keeper = |(mutability, place): &(Mutability, Place)| {
            *mutability == Mutability::Mutable && self.program.may_hide_reference(&place.ty)
        };
        lent.iter().enumerate().any(|(index, (_, place))| {
            let mut others = lent[..index].iter().chain(&lent[index + 1..]);
            self.is_lent_field(place)
                && (self.program.may_hide_borrow(result) || others.any(is_keeper))
        })
    }

    /// Whether it is inside a node, and a loan guards it.
    pub(super) fn is_lent_field(&self, place: &Place) -> bool {
        place.targets.iter().any(|(_, to)| to.loan.is_some())
            && !self.program.is_heap_node(&place.ty)
    }

    /// All that arguments lend, also from behind other references.
    pub(in crate::lower) fn lent_places(
        &mut self,
        types: &[Ty],
        args: &[Val],
    ) -> Lowering<Vec<(Mutability, Place)>> {
        let mut lent = Vec::new();
        for (ty, arg) in types.iter().zip(args) {
            for (_, mutability, place) in self.references_in(ty, arg)? {
                let inner = self.peek(&place)?;
                let nested = self.lent_places(std::slice::from_ref(&place.ty), &[inner])?;
                // Nothing can be written through a shared reference.
                lent.extend(
                    nested.into_iter().map(|(inner, place)| (inner.min(mutability), place)),
                );
                lent.push((mutability, place));
            }
        }
        Ok(lent)
    }

    fn may_keep_borrow(&self, ty: &Ty) -> bool {
        let keeps = |ty: &Ty| match ty {
            Ty::Opaque(name, _) => !OWNED_TYPES.contains(&name.as_str()),
            other => matches!(other, Ty::Ref(..) | Ty::Raw(..) | Ty::NonNull(_)),
        };
        self.program.holds(ty, |_| true, keeps)
    }
}

fn is_opaque(ty: &Ty) -> bool {
    matches!(ty, Ty::Opaque(..) | Ty::Param(_) | Ty::MaybeUninit(_))
}

fn is_in_node(place: &Place) -> bool {
    place.targets.iter().any(|(_, to)| to.loan.is_some() || matches!(to.base, Base::Node(_)))
}
