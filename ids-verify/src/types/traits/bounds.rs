//! What is known of a type parameter: its bounds, their supertraits, and their associated types.

use super::{TraitRef, Traits, standard};
use crate::types::extent::name;
use crate::types::index::Def;
use crate::types::{Route, Scope, Ty};

/// How many traits are followed from one type. It ends the search through a cycle of supertraits.
const MAX_BOUNDS: usize = 64;

impl Traits<'_> {
    /// Sets the bounds that `generics` gives to the parameters of the scope.
    pub fn add_bounds(self, scope: &mut Scope, generics: &syn::Generics) {
        let before: Vec<_> = scope.generics.iter().map(|it| it.bounds.clone()).collect();
        // A bound may name `I::Item` before the one that says what that is.
        for _ in 0..2 {
            let mut all = before.clone();
            for (subject, path) in written(generics) {
                if let Some(index) = scope.generics.iter().rposition(|it| it.name == subject) {
                    all[index].extend(self.read(scope, path));
                }
            }
            scope.generics.iter_mut().zip(all).for_each(|(param, bounds)| param.bounds = bounds);
        }
    }

    /// The bounds of an `impl Trait` argument.
    pub fn anonymous_bounds(self, scope: &Scope, syntax: &syn::TypeImplTrait) -> Vec<TraitRef> {
        paths(&syntax.bounds).filter_map(|path| self.read(scope, path)).collect()
    }

    /// Whether `def` is the standard trait at `path`, or has it among its supertraits.
    pub fn implies(self, scope: &Scope, def: &Def, path: &str) -> bool {
        let (mut found, mut next) = (vec![def.clone()], 0);
        while let Some(def) = found.get(next).filter(|_| next < MAX_BOUNDS) {
            if def.in_std().as_deref() == Some(path) {
                return true;
            }
            if let Some(declaration) = self.declaration(scope, def) {
                let resolve = |path| self.resolve(&declaration.scope, &Route::of(path));
                found.extend(declaration.supertraits().map(resolve));
            }
            next += 1;
        }
        false
    }

    /// The traits that a type is declared to implement, with all their supertraits.
    pub(super) fn bounds_of(self, scope: &Scope, ty: &Ty) -> Vec<TraitRef> {
        let mut found = match (ty, ty.as_projection()) {
            (Ty::Param(index), _) => scope.generics[*index as usize].bounds.clone(),
            (_, Some((base, name))) => self.bounds_of_projection(scope, base, name),
            (Ty::Opaque(name, _), None) => standard::implemented_by(name),
            _ => Vec::new(),
        };
        let mut next = 0;
        while let Some(bound) = found.get(next).filter(|_| next < MAX_BOUNDS).cloned() {
            next += 1;
            let Some(declaration) = self.declaration(scope, &bound.def) else { continue };
            let arguments = declaration.arguments(ty, &bound);
            for parent in
                declaration.supertraits().filter_map(|it| self.read(&declaration.scope, it))
            {
                found.push(parent.substitute(&arguments));
            }
        }
        let mut distinct: Vec<TraitRef> = Vec::new();
        for bound in found {
            let is_same = |it: &&mut TraitRef| {
                it.def.is_same_as(&bound.def) && it.arguments == bound.arguments
            };
            match distinct.iter_mut().find(is_same) {
                Some(known) => known.bindings.extend(bound.bindings),
                None => distinct.push(bound),
            }
        }
        distinct
    }

    /// The bounds that a trait puts on its associated type, as in `type Hasher: Hasher`.
    fn bounds_of_projection(self, scope: &Scope, base: &Ty, wanted: &str) -> Vec<TraitRef> {
        let mut found = Vec::new();
        for bound in self.bounds_of(scope, base) {
            let Some(declaration) = self.declaration(scope, &bound.def) else { continue };
            let arguments = declaration.arguments(base, &bound);
            for item in &declaration.item.items {
                if let syn::TraitItem::Type(alias) = item
                    && name(&alias.ident) == wanted
                {
                    let read =
                        paths(&alias.bounds).filter_map(|it| self.read(&declaration.scope, it));
                    found.extend(read.map(|it| it.substitute(&arguments)));
                }
            }
        }
        found
    }

    /// What the bounds of `base` say that `base::name` is, if they all say the same.
    pub fn bound_type(self, scope: &Scope, base: &Ty, name: &str, of: Option<&Def>) -> Option<Ty> {
        let bounds = self.bounds_of(scope, base);
        // `DoubleEndedIterator<Item = T>` fixes a type of its supertrait.
        let is_meant = |bound: &&TraitRef| {
            of.is_none_or(|def| {
                *def == bound.def
                    || def.in_std().is_some_and(|it| self.implies(scope, &bound.def, &it))
            })
        };
        let mut types = bounds.iter().filter(is_meant).filter_map(|bound| bound.binding(name));
        types.next().filter(|first| types.all(|other| other == *first)).cloned()
    }

    /// `ty` with each associated type replaced by what the bounds in `scope` say that it is.
    pub fn normalize(self, scope: &Scope, ty: &Ty) -> Ty {
        self.normalize_within(scope, ty, 4)
    }

    /// `steps` limits how often a replacement is itself replaced, as bounds may go in circles.
    fn normalize_within(self, scope: &Scope, ty: &Ty, steps: usize) -> Ty {
        let ty = ty.map(|child| self.normalize_within(scope, child, steps));
        let projection = ty.as_projection().filter(|_| steps > 0);
        match projection.and_then(|(base, name)| self.bound_type(scope, base, name, None)) {
            Some(known) => self.normalize_within(scope, &known, steps - 1),
            None => ty,
        }
    }
}

/// Each trait bound on a plain name, beside its declaration or in the `where` clause.
pub fn written(generics: &syn::Generics) -> impl Iterator<Item = (String, &syn::Path)> {
    let clauses = generics.where_clause.iter().flat_map(|clause| &clause.predicates);
    let clauses = clauses.filter_map(|predicate| match predicate {
        syn::WherePredicate::Type(syn::PredicateType {
            bounded_ty: syn::Type::Path(ty),
            bounds,
            ..
        }) => Some((ty.path.get_ident()?, bounds)),
        _ => None,
    });
    let all = generics.type_params().map(|it| (&it.ident, &it.bounds)).chain(clauses);
    all.flat_map(|(ident, bounds)| paths(bounds).map(move |path| (name(ident), path)))
}

pub(super) fn paths<'s>(
    bounds: impl IntoIterator<Item = &'s syn::TypeParamBound>,
) -> impl Iterator<Item = &'s syn::Path> {
    bounds.into_iter().filter_map(|bound| match bound {
        syn::TypeParamBound::Trait(bound) => Some(&bound.path),
        _ => None,
    })
}
