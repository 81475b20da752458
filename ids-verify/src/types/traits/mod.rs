//! Traits and their impls, as the source files and a table of the standard library declare them.
//!
//! Like all of name resolution, what is found here is a guess. Its users leave a
//! [`Fact`](super::evidence::Fact) for each answer that a proof relies on.

mod bounds;
mod impls;
mod standard;

use std::rc::Rc;

pub(super) use bounds::written as written_bounds;
pub(super) use impls::defined_functions;
pub(super) use standard::def as standard_trait;

use super::extent::name;
use super::index::{Def, Namespace};
use super::{Program, Route, Scope, Signature, Ty, TypeParam};
use crate::source::Loc;

/// A trait with its arguments, as in `Iterator<Item = u8>` or `From<T>`.
///
/// `Fn(A, B) -> R` is `Fn<(A, B), Output = R>`.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) struct TraitRef {
    pub def: Def,
    /// As they are written: without `Self`, and without those that are left to their defaults.
    pub arguments: Vec<Ty>,
    /// The associated types that it fixes.
    pub bindings: Vec<(String, Ty)>,
}

/// The queries about the traits of a program.
#[derive(Clone, Copy)]
pub(super) struct Traits<'p> {
    program: &'p Program,
}

/// A trait's declaration, and the scope of its items.
struct Declaration {
    item: Rc<syn::ItemTrait>,
    /// Its first type parameter is `Self`, and the trait's own follow.
    scope: Scope,
}

/// A method as its trait declares it, for one implementing type.
pub(super) struct TraitMethod {
    /// In terms of `Self`, the trait's parameters and then the method's.
    pub signature: Signature,
    /// For each of those parameters, its argument if the bound gives one.
    pub arguments: Vec<Option<Ty>>,
    pub takes_shared_self: bool,
}

impl TraitRef {
    fn substitute(&self, arguments: &[Ty]) -> TraitRef {
        let binding = |(name, ty): &(String, Ty)| (name.clone(), ty.substitute(arguments));
        TraitRef {
            def: self.def.clone(),
            arguments: self.arguments.iter().map(|ty| ty.substitute(arguments)).collect(),
            bindings: self.bindings.iter().map(binding).collect(),
        }
    }

    fn binding(&self, wanted: &str) -> Option<&Ty> {
        self.bindings.iter().find(|(name, _)| name == wanted).map(|(_, ty)| ty)
    }

    fn is_closure_trait(&self) -> bool {
        matches!(self.def.in_std().as_deref(), Some("ops::Fn" | "ops::FnMut" | "ops::FnOnce"))
    }
}

impl Program {
    pub(super) fn traits(&self) -> Traits<'_> {
        Traits { program: self }
    }
}

impl Traits<'_> {
    /// What a path means where a trait is due.
    pub fn resolve(self, scope: &Scope, route: &Route) -> Def {
        match (self.program.resolve(scope, route, Namespace::Type), route.segments.as_slice()) {
            (Def::Unknown, [name]) if self.program.is_unbound(scope, route, Namespace::Type) => {
                standard::in_prelude(name).unwrap_or(Def::Unknown)
            }
            (def, _) => def,
        }
    }

    /// The method of this name that the bounds of `ty` give it, if they give just one.
    pub fn method(self, scope: &Scope, ty: &Ty, wanted: &str) -> Option<TraitMethod> {
        let bounds = self.bounds_of(scope, ty);
        let mut found = bounds.iter().filter_map(|it| self.method_of(scope, it, ty, wanted));
        found.next().filter(|_| found.next().is_none())
    }

    /// For a type whose impls cannot be seen: the method of this name of a standard trait that is
    /// in scope. A trait object needs no import for its methods.
    pub fn method_in_scope(self, scope: &Scope, ty: &Ty, wanted: &str) -> Option<TraitMethod> {
        let needs_import = match ty {
            Ty::Param(index) if scope.generics[*index as usize].has_other_bounds => false,
            Ty::Param(_) => return None,
            other => *other != Ty::opaque("dyn"),
        };
        let is_in_scope = |def: &Def| !needs_import || self.is_imported(scope, def);
        let defs = standard::HASHING.into_iter().map(standard::def).filter(is_in_scope);
        defs.map(|def| TraitRef { def, arguments: Vec::new(), bindings: Vec::new() })
            .find_map(|bound| self.method_of(scope, &bound, ty, wanted))
    }

    /// The parameter and result types of a type with a bound such as `FnMut(A) -> B`.
    pub fn closure_signature(self, scope: &Scope, ty: &Ty) -> Option<(Vec<Ty>, Ty)> {
        let bound = self.bounds_of(scope, ty).into_iter().find(TraitRef::is_closure_trait)?;
        let [Ty::Tuple(inputs)] = bound.arguments.as_slice() else { return None };
        Some((inputs.clone(), bound.binding("Output")?.clone()))
    }

    /// Whether the module imports a standard trait: by name, as `_`, or perhaps through a glob.
    fn is_imported(self, scope: &Scope, def: &Def) -> bool {
        let modules = scope.enclosing().filter_map(|it| self.program.index.modules.get(&it));
        modules.flat_map(|it| &it.imports).any(|import| {
            let source = self.program.resolve(scope, &import.path, Namespace::Type);
            match (&import.name, source.in_std(), def.in_std()) {
                (Some(_), imported, wanted) => imported == wanted,
                (None, Some(module), Some(wanted)) => wanted.starts_with(&module),
                (None, ..) => true,
            }
        })
    }

    fn method_of(
        self,
        user: &Scope,
        bound: &TraitRef,
        ty: &Ty,
        wanted: &str,
    ) -> Option<TraitMethod> {
        let declaration = self.declaration(user, &bound.def)?;
        let syntax = declaration.item.items.iter().find_map(|item| match item {
            syn::TraitItem::Fn(method) if name(&method.sig.ident) == wanted => Some(&method.sig),
            _ => None,
        })?;
        let mut scope = declaration.scope.clone();
        let signature = self.program.signature(&mut scope, syntax, &[], false).ok()?;
        let mut arguments: Vec<_> =
            declaration.arguments(ty, bound).into_iter().map(Some).collect();
        arguments.truncate(1 + bound.arguments.len());
        arguments.resize(scope.generics.len(), None);
        let is_shared =
            |it: &syn::Receiver| matches!(it.kind, syn::ReceiverKind::Reference(_, _, None));
        let takes_shared_self = syntax.receiver().is_some_and(is_shared);
        Some(TraitMethod { signature, arguments, takes_shared_self })
    }

    fn declaration(self, user: &Scope, def: &Def) -> Option<Declaration> {
        let (item, mut scope) = match def {
            Def::Trait(home, name) => {
                let item = self.program.index.traits.get(&(home.clone(), name.clone()))?;
                (item.clone(), Scope::at(home))
            }
            // No module has an empty path, so the names in the table are those of the prelude.
            other => {
                (standard::declaration(&other.in_std()?)?, Scope::at(&(user.unit, Vec::new())))
            }
        };
        scope.generics.push(TypeParam::unbounded("Self"));
        scope.self_ty = Some(Ty::Param(0));
        self.program.declare_generics(&mut scope, &item.generics);
        Some(Declaration { item, scope })
    }

    /// A trait as it is written in a bound or an impl. A binding that cannot be read is left out.
    pub fn read(self, scope: &Scope, path: &syn::Path) -> Option<TraitRef> {
        let def = self.resolve(scope, &Route::of(path));
        let mut reader = self.program.reader(Loc::default());
        let (arguments, bindings) = match &path.segments.last()?.arguments {
            syn::PathArguments::None => (Vec::new(), Vec::new()),
            syn::PathArguments::AngleBracketed(list) => {
                let arguments = reader.arguments(scope, list).ok()?;
                let bindings = list.args.iter().filter_map(|argument| match argument {
                    syn::GenericArgument::AssocType(it) => {
                        Some((name(&it.ident), reader.complete(scope, &it.ty).ok()?))
                    }
                    _ => None,
                });
                (arguments, bindings.collect())
            }
            syn::PathArguments::Parenthesized(list) => {
                let inputs = list.inputs.iter().map(|it| reader.complete(scope, &it.ty).ok());
                let inputs = Ty::Tuple(inputs.collect::<Option<_>>()?);
                let output = match &list.output {
                    syn::ReturnType::Default => Ty::UNIT,
                    syn::ReturnType::Type(_, ty) => reader.complete(scope, ty).ok()?,
                };
                (vec![inputs], vec![("Output".to_owned(), output)])
            }
        };
        let is_complete = |ty: &Ty| !ty.contains(&|part| matches!(part, Ty::Infer(_)));
        arguments.iter().all(is_complete).then_some(TraitRef { def, arguments, bindings })
    }
}

impl Declaration {
    /// The arguments for the parameters of its scope, where `ty` implements `bound`.
    fn arguments(&self, ty: &Ty, bound: &TraitRef) -> Vec<Ty> {
        let mut arguments = [std::slice::from_ref(ty), &bound.arguments].concat();
        arguments.resize(self.scope.generics.len(), Ty::opaque("_"));
        arguments
    }

    /// The bounds after its name, and those of a `where Self: ..`.
    fn supertraits(&self) -> impl Iterator<Item = &syn::Path> {
        let clauses = bounds::written(&self.item.generics).filter(|(subject, _)| subject == "Self");
        bounds::paths(&self.item.supertraits).chain(clauses.map(|(_, path)| path))
    }
}
