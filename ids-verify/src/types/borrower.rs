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

use super::{Function, MAX_TYPE_DEPTH, Mutability, Program, Ty, spec};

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

    /// An owner's type with `()` for each argument that only chooses a hasher, and that `lender` fixes.
    /// So an `Iter<K, V>` can name its `Cache<K, V, S>` as `Cache<K, V>`.
    fn without_hashers(&self, ty: &Ty, lender: &Ty) -> Ty {
        let (Ty::Adt(id, arguments), Ty::Adt(other, fixed)) = (ty, lender) else {
            return ty.clone();
        };
        let adt = self.adt(*id);
        let is_hasher = |index: usize| {
            let mut fields = adt.fields().chain(&adt.ghost_fields);
            id == other
                && adt.scope.generics[index].constant.is_none()
                && fixed[index].parameters().is_empty()
                && self.holds_hasher(lender)
                && fields.all(|it| !it.ty.parameters().contains(&(index as u32)))
        };
        let argument =
            |(index, it): (usize, &Ty)| if is_hasher(index) { Ty::UNIT } else { it.clone() };
        Ty::Adt(*id, arguments.iter().enumerate().map(argument).collect())
    }

    /// The owner type that a borrower looks into.
    pub(crate) fn lender_type(&self, borrower: &Ty) -> Option<Ty> {
        let reference = self.field_types(borrower, 0).swap_remove(self.lender(borrower)?.field);
        Some(self.without_hashers(reference.without_references(), reference.without_references()))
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
                _ if self.without_hashers(&ty, &wanted) == wanted
                    && way.steps.iter().any(|it| matches!(it, Step::Deref)) =>
                {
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
}

/// Whether this field of a borrower is a `*mut` to its ghost lender. A lending borrower has none.
pub fn is_lender_pointer(program: &Program, borrower: &Ty, field: usize) -> bool {
    let (Ty::Adt(id, _), Some(lender)) = (borrower, program.lender(borrower)) else {
        return false;
    };
    let fields = &program.adt(*id).variants[0].fields;
    let Some(field) = fields.get(field).filter(|it| !it.payload) else { return false };
    match (&field.ty, &fields[lender.field].ty) {
        (Ty::Raw(Mutability::Mutable, to), Ty::Ref(Mutability::Mutable, owner)) => {
            to == owner && lender.is_ghost && lender.unlent.is_empty()
        }
        _ => false,
    }
}
