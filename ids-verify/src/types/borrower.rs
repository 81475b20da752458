//! Borrowers: structs with an `#[invariant]` that look into an owner, their *lender*.
//!
//! ```text
//! struct Cursor<'a> { list: &'a mut List, at: Link }
//! struct Iter<'a> { at: Link, marker: PhantomData<&'a i32>, #[ghost] list: &'a List }
//! ```
//!
//! A ghost lender is moved to the end of the real fields, so that every rule about references
//! applies to it. Only the typing of real code passes over it.

use ids_syntax::ast::Role;

use super::evidence::Fact;
use super::index::Namespace;
use super::regions::{Lifetimes, Region};
use super::spec::{self, GhostKind};
use super::{
    Adt, AdtId, Checked, DropImpl, Field, Function, MAX_TYPE_DEPTH, Mutability, Program, Route, Ty,
};
use crate::source::Loc;
use crate::verdict::Refusal;

/// How many types the search for a [`Source`] looks at.
const MAX_SEARCH: usize = 1000;

/// The field of a borrower that refers to its lender.
pub struct Lender {
    pub field: usize,
    pub mutability: Mutability,
    pub is_ghost: bool,
    /// The borrower's `#[owns]`: the lender's nodes that it has not lent out yet. A borrower that
    /// has one is a *lending* borrower.
    pub unlent: Vec<spec::Expr>,
}

/// The way from a function's parameters to the one owner of some type that it borrows.
#[derive(Clone)]
pub struct Source {
    pub param: usize,
    pub steps: Vec<Step>,
    /// `Mutable` if each reference on the way is.
    pub mutability: Mutability,
}

#[derive(Clone, Copy)]
pub enum Step {
    Deref,
    Field(usize),
}

impl Program {
    pub(crate) fn lender(&self, ty: &Ty) -> Option<&Lender> {
        if let Ty::Adt(id, _) = ty { self.adt(*id).lender.as_ref() } else { None }
    }

    /// The owner type that a borrower looks into.
    pub(crate) fn lender_type(&self, borrower: &Ty) -> Option<Ty> {
        let reference = self.field_types(borrower, 0).swap_remove(self.lender(borrower)?.field);
        Some(reference.without_references().clone())
    }

    /// Whether it holds a borrower that `wanted` picks, by value or behind references.
    pub(crate) fn holds_borrower(&self, ty: &Ty, wanted: impl Fn(&Lender) -> bool) -> bool {
        let is_pointer = |it: &Ty| matches!(it, Ty::Raw(..) | Ty::NonNull(_) | Ty::Ptr(_));
        self.holds(ty, |it| !is_pointer(it), |it| self.lender(it).is_some_and(&wanted))
    }

    /// Whether each reference in it is the lender of a borrower that is always there. No function
    /// may make such a reference lead elsewhere, so a value of this type can be lent mutably.
    pub(crate) fn has_only_lenders(&self, ty: &Ty) -> bool {
        let is_wrapper = |it: &Ty| {
            matches!(it, Ty::Adt(id, _) if !self.adt(*id).is_enum)
                && self.has_role(it, Role::Plain)
                && self.lender(it).is_none()
        };
        let has_other = |it: &Ty| match self.lender(it) {
            Some(lender) => {
                let mut fields = self.field_types(it, 0);
                fields[lender.field] = fields[lender.field].without_references().clone();
                fields.iter().any(|field| self.holds_reference(field))
            }
            None => !is_wrapper(it) && self.holds_reference(it),
        };
        !self.holds(ty, is_wrapper, has_other)
    }

    /// Where a function finds the lender for a borrower that it builds or returns. `None` unless
    /// its parameters refer to exactly one owner of that type, through references and structs.
    pub(crate) fn lender_source(&self, function: &Function, borrower: &Ty) -> Option<Source> {
        let (wanted, params) =
            (self.lender_type(borrower)?, &function.signature.as_ref().ok()?.params);
        let start = |param| Source { param, steps: Vec::new(), mutability: Mutability::Mutable };
        let mut pending: Vec<(Ty, Source)> =
            params.iter().enumerate().map(|(index, it)| (it.ty.clone(), start(index))).collect();
        let mut found = Vec::new();
        for _ in 0..MAX_SEARCH {
            let Some((ty, way)) = pending.pop() else {
                return found.pop().filter(|_| found.is_empty());
            };
            let then = |step| Source { steps: [&way.steps[..], &[step]].concat(), ..way.clone() };
            match &ty {
                _ if way.steps.len() > MAX_TYPE_DEPTH => return None,
                _ if ty == wanted && way.steps.iter().any(|it| matches!(it, Step::Deref)) => {
                    found.push(way)
                }
                Ty::Ref(mutability, target) => {
                    let mutability = way.mutability.min(*mutability);
                    pending.push(((**target).clone(), Source { mutability, ..then(Step::Deref) }));
                }
                Ty::Adt(id, _) if !self.adt(*id).is_enum && self.role(*id) != Role::Node => {
                    let fields = self.field_types(&ty, 0).into_iter().enumerate();
                    pending.extend(fields.map(|(index, field)| (field, then(Step::Field(index)))));
                }
                _ => {}
            }
        }
        None
    }

    /// To be called once the fields of all types are read.
    pub(super) fn find_lenders(&mut self) {
        for index in 0..self.adts.len() {
            self.adopt_ghost_lender(index);
        }
        for index in 0..self.adts.len() {
            let adt = &self.adts[index];
            if adt.lender.is_none() {
                self.adts[index].lender = self.real_lender(adt);
            } else if let (Err(refusal), None) =
                (self.check_ghost_lender(AdtId(index as u32)), &adt.refusal)
            {
                self.adts[index].refusal = Some(refusal);
            }
        }
    }

    /// A drop guard such as `struct Guard<'a>(&'a mut List)` is a borrower without an invariant.
    pub(super) fn find_guards(&mut self) {
        for index in 0..self.adts.len() {
            let adt = &self.adts[index];
            if adt.role == Role::Plain && matches!(adt.drop, DropImpl::Annotated(_)) {
                self.adts[index].lender = self.real_lender(adt);
            }
        }
    }

    fn refers_to_owner(&self, field: &Field) -> Option<Mutability> {
        match &field.ty {
            Ty::Ref(mutability, target) if self.has_role(target, Role::Owner) => Some(*mutability),
            _ => None,
        }
    }

    fn names_lender(&self, field: &Field) -> Option<Mutability> {
        let is_stored = field.ghost.as_ref().is_some_and(|it| matches!(it.kind, GhostKind::Plain));
        self.refers_to_owner(field).filter(|_| is_stored)
    }

    fn adopt_ghost_lender(&mut self, index: usize) {
        let adt = &self.adts[index];
        let mut ghosts = adt.ghost_fields.iter().enumerate();
        let named = ghosts.find_map(|(at, field)| Some((at, self.names_lender(field)?)));
        let Some((at, mutability)) = named.filter(|_| adt.role == Role::Owner && !adt.is_enum)
        else {
            return;
        };
        let adt = &mut self.adts[index];
        let (fields, unlent) = (&mut adt.variants[0].fields, std::mem::take(&mut adt.owns));
        adt.lender = Some(Lender { field: fields.len(), mutability, is_ghost: true, unlent });
        fields.push(adt.ghost_fields.remove(at));
    }

    /// Any other owner that holds a reference is no borrower, and cannot be lent mutably.
    fn real_lender(&self, adt: &Adt) -> Option<Lender> {
        let mut fields = adt.fields().enumerate();
        let (field, mutability) = fields
            .find_map(|(at, it)| Some((at, self.refers_to_owner(it).filter(|_| !it.payload)?)))?;
        let is_borrower = (adt.role == Role::Owner
            || adt.role == Role::Plain && adt.drop != DropImpl::None)
            && !adt.is_enum
            && adt.owns.is_empty()
            && self.has_one_lender(adt, field);
        is_borrower.then_some(Lender { field, mutability, is_ghost: false, unlent: Vec::new() })
    }

    /// Whether that field is the only way to an owner, and the only reference.
    fn has_one_lender(&self, adt: &Adt, lender: usize) -> bool {
        adt.fields().enumerate().all(|(index, field)| match &field.ty {
            Ty::Ref(_, target) if index == lender => !self.holds_reference(target),
            other => !self.holds_reference(other) && !self.holds_owner(other),
        })
    }

    /// rustc never sees a ghost lender, so the real fields must make it treat the struct as it
    /// would treat that reference.
    fn check_ghost_lender(&self, id: AdtId) -> Checked<()> {
        let adt = self.adt(id);
        let (Some(lender), Some(data)) = (&adt.lender, &adt.syntax) else { return Ok(()) };
        let field = &adt.variants[0].fields[lender.field];
        let refuse =
            |message: &str, help: &str| Err(Refusal::unsupported(field.loc, message, help));
        let is_mutable = lender.mutability == Mutability::Mutable;
        if !self.has_one_lender(adt, lender.field)
            || adt.ghost_fields.iter().any(|it| self.names_lender(it).is_some())
        {
            return refuse(
                "a borrower has one lender, and neither holds another reference or owner",
                "split it into two structs",
            );
        }
        if field.payload || field.name.starts_with(|first: char| first.is_ascii_digit()) {
            return refuse("a ghost lender must be a named field", "write the struct with braces");
        }
        if adt.derives.partial_eq || adt.derives.clone && is_mutable {
            return refuse(
                "a derive would copy or compare this borrower without its lender",
                "remove the derive",
            );
        }
        if !lender.unlent.is_empty() && !is_mutable {
            return refuse(
                "`#[owns]` on a borrower names the nodes that it may still lend mutably, but this lender is shared",
                "remove `#[owns]`, or make the lender `&mut`",
            );
        }

        let regions: Vec<Region> = data
            .generics
            .lifetimes()
            .map(|it| Region::Named(it.lifetime.ident.to_string()))
            .collect();
        // Each type parameter is traced through the fields as a lifetime of its own.
        let stand_in = |index: u32| Lifetimes::Other(vec![Region::Anonymous(index)], Vec::new());
        let is_type = |index: &u32| adt.scope.generics[*index as usize].constant.is_none();
        let params = (0..adt.scope.generics.len() as u32).filter(is_type);
        let arguments: Vec<_> = params.map(stand_in).collect();
        let mut fields = self.declared_lifetimes(id, &regions, &arguments);
        let region = match fields.pop() {
            Some(Lifetimes::Ref(region, ..)) if regions.contains(&region) => region,
            _ => {
                return refuse(
                    "this lender is borrowed for no lifetime of the struct",
                    "write `&'a Owner`",
                );
            }
        };
        let marks_it = |marker: &Lifetimes| match marker {
            Lifetimes::Marker(parts) => match &parts[..] {
                [Lifetimes::Ref(same, Mutability::Mutable, target)] if *same == region => {
                    let mut needed = field.ty.parameters().into_iter().filter(is_type);
                    !is_mutable || needed.all(|it| mentions(target, it))
                }
                [Lifetimes::Ref(same, Mutability::Shared, _)] => *same == region && !is_mutable,
                _ => false,
            },
            _ => false,
        };
        let mut real = data.fields().filter(|it| it.ghost.is_none()).zip(&fields);
        let is_marked =
            real.any(|(it, marker)| marks_it(marker) && self.confirm_marker(adt, &it.ty));
        match (is_marked, is_mutable) {
            (true, _) => Ok(()),
            (false, false) => refuse(
                "no field keeps rustc from making this borrow last longer",
                "add a field of type `PhantomData<&'a T>`, with the lender's lifetime",
            ),
            (false, true) => refuse(
                "no field keeps rustc from making this borrow last longer, or from changing the lifetimes in its items",
                "add a field of type `PhantomData<&'a mut T>`, with the lender's lifetime and all its type parameters",
            ),
        }
    }

    /// Whether a type is written as std's `PhantomData`. rustc confirms that no macro hides it.
    fn confirm_marker(&self, adt: &Adt, ty: &syn::Type) -> bool {
        const MARKER: &str = "marker::PhantomData";
        let syn::Type::Path(syn::TypePath { qself: None, path, .. }) = ty else { return false };
        let (loc, written) = (Loc::of(path), Route::of(path));
        let def = self.resolve(&adt.scope, &written, Namespace::Type);
        let is_marker = def.in_std().as_deref() == Some(MARKER);
        if is_marker {
            self.note(loc, Fact::Name { loc, written, route: Route::core(MARKER) });
        }
        is_marker
    }
}

/// Whether a type is known to contain a type parameter. An unknown one may be an alias that drops it.
fn mentions(ty: &Lifetimes, param: u32) -> bool {
    match ty {
        Lifetimes::Other(regions, _) => regions[..] == [Region::Anonymous(param)],
        Lifetimes::Ref(_, _, inner) | Lifetimes::Box(inner) => mentions(inner, param),
        Lifetimes::Tuple(parts) | Lifetimes::Marker(parts) | Lifetimes::Adt(_, _, parts) => {
            parts.iter().any(|part| mentions(part, param))
        }
    }
}
