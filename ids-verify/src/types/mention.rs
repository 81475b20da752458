//! What the names in specifications were taken for, wherever a macro could give them another
//! meaning: it can hide a glob import, the prelude or a primitive, and bind a name that is unbound.

use syn::visit::Visit;

use super::evidence::Fact;
use super::extent::name;
use super::index::{Def, Namespace, Visibility};
use super::{Program, Route, Scope, Ty};
use crate::source::Loc;

/// The facts about the specifications that have been read so far, each with its first token.
pub(crate) fn mentions_in_specs(program: &Program) -> Vec<(u32, Fact)> {
    program.mentioned.borrow().iter().map(|((token, _), fact)| (*token, fact.clone())).collect()
}

/// Notes that a pattern in a specification is taken for a new variable.
pub(super) fn mention_variable(program: &Program, ident: &syn::Ident) {
    let loc = Loc::of(ident);
    note(program, loc, Fact::Variable { token: loc.first });
}

/// Notes that a path is taken for `def`.
pub(super) fn mention_value(program: &Program, scope: &Scope, path: &syn::Path, def: &Def) {
    mention(program, scope, Loc::of(path), Route::of(path), Namespace::Value, def);
}

/// Notes that the first `length` segments of a path are taken for `ty`.
pub(super) fn mention_type(
    program: &Program,
    scope: &Scope,
    path: &syn::Path,
    length: usize,
    ty: &Ty,
) {
    let mut written = Route::of(path);
    written.segments.truncate(length);
    let first = &written.segments[0];
    if first == "Self" || scope.generics.iter().any(|param| param.name == *first) {
        return;
    }
    let loc = Loc::of(path).to(Loc::of(&path.segments[length - 1].ident));
    let primitive = |name: &str| Route::core(&format!("primitive::{name}"));
    match (program.resolve_ghost(scope, &written, Namespace::Type), ty) {
        (def @ Def::Adt(_), _) => mention(program, scope, loc, written, Namespace::Type, &def),
        (def @ Def::Alias(_), _)
            if program.is_unbound(scope, &written, Namespace::Type)
                || !is_visible(program, scope, &def) =>
        {
            mention(program, scope, loc, written, Namespace::Type, &def)
        }
        (Def::Alias(_), Ty::Bool | Ty::Int(_)) => {
            note(program, loc, Fact::Written { loc, ty: ty.clone() })
        }
        (Def::Alias(_), Ty::Adt(_, arguments)) if arguments.is_empty() => {
            note(program, loc, Fact::Written { loc, ty: ty.clone() })
        }
        (def @ Def::Alias(_), _) => mention(program, scope, loc, written, Namespace::Type, &def),
        (Def::Std(_), _) => {}
        (_, Ty::Bool | Ty::Int(_)) => {
            let route = primitive(written.last());
            note(program, loc, Fact::Name { loc, written, route })
        }
        _ => {}
    }
}

/// The same for each path in a type.
pub(super) fn mention_types(program: &Program, scope: &Scope, ty: &syn::Type) {
    struct Paths<'a>(&'a Program, &'a Scope);
    impl Visit<'_> for Paths<'_> {
        fn visit_type_path(&mut self, ty: &syn::TypePath) {
            self.0.spec_type(self.1, &ty.path, ty.path.segments.len());
            syn::visit::visit_type_path(self, ty);
        }
    }
    Paths(program, scope).visit_type(ty);
}

/// Facts about the unannotated types in `ty` that come by a glob, and are taken to have no
/// lifetime. A macro could declare another of that name, which has one.
pub(super) fn names_without_lifetimes(
    program: &Program,
    scope: &Scope,
    ty: &syn::Type,
) -> Vec<Fact> {
    struct Paths<'a>(&'a Program, &'a Scope, Vec<Fact>);
    impl Visit<'_> for Paths<'_> {
        fn visit_type_path(&mut self, ty: &syn::TypePath) {
            let (program, scope, route) = (self.0, self.1, Route::of(&ty.path));
            if ty.qself.is_none()
                && scope.generics.iter().all(|it| it.name != route.segments[0])
                && let Def::UnannotatedType(index) = program.resolve(scope, &route, Namespace::Type)
                && let declared = &program.index.types[index]
                && declared.generics.lifetimes().next().is_none()
                && let Some(written) = program.hideable(scope, route, Namespace::Type)
            {
                let route = program.route(scope, &declared.module, &declared.name, Namespace::Type);
                self.2.push(Fact::Name { loc: Loc::of(&ty.path), written, route });
            }
            syn::visit::visit_type_path(self, ty);
        }
    }
    let mut paths = Paths(program, scope, Vec::new());
    paths.visit_type(ty);
    paths.2
}

pub(super) fn mention(
    program: &Program,
    scope: &Scope,
    loc: Loc,
    written: Route,
    namespace: Namespace,
    def: &Def,
) {
    // A glob does not import what is private to another module.
    let is_private = written.segments.len() == 1 && !is_visible(program, scope, def);
    if is_private || program.is_unbound(scope, &written, namespace) {
        let (name, is_type) = (written.last().to_owned(), namespace == Namespace::Type);
        return note(program, loc, Fact::Unbound { loc, name, is_type });
    }
    let Some(written) = program.hideable(scope, written, namespace) else { return };
    let free = |home: &Scope, name: &str| program.route(scope, &home.module_id(), name, namespace);
    let route = match def {
        Def::Adt(id) => program.type_route(scope, *id),
        Def::Variant(id, variant) => program.variant_route(scope, *id, *variant),
        Def::Constant(index) => {
            free(&program.constants[*index].scope, &program.constants[*index].name)
        }
        Def::SpecFn(index) => free(&program.spec_fns[*index].scope, &program.spec_fns[*index].name),
        Def::Function(id) => free(&program.function(*id).scope, &program.function(*id).name),
        Def::Alias(index) => {
            let (home, alias) = &program.index.aliases[*index];
            free(&Scope::at(home), &name(&alias.ident))
        }
        _ => return,
    };
    note(program, loc, Fact::Name { loc, written, route });
}

fn is_visible(program: &Program, user: &Scope, def: &Def) -> bool {
    let (written, home) = match def {
        Def::Adt(id) if let Some(data) = &program.adt(*id).syntax => {
            (&data.vis, program.adt(*id).scope.module_id())
        }
        Def::Constant(index) => {
            (&program.constants[*index].syntax.vis, program.constants[*index].scope.module_id())
        }
        Def::SpecFn(index) => {
            (&program.spec_fns[*index].syntax.vis, program.spec_fns[*index].scope.module_id())
        }
        Def::Function(id) => {
            (&program.function(*id).syntax.vis, program.function(*id).scope.module_id())
        }
        Def::Alias(index) => {
            (&program.index.aliases[*index].1.vis, program.index.aliases[*index].0.clone())
        }
        _ => return true,
    };
    Visibility::of(written, &home).reaches(user.unit, &user.module)
}

pub(super) fn note(program: &Program, loc: Loc, fact: Fact) {
    // A guessed invariant has no place. It is proved whatever its names mean.
    if loc != Loc::default() {
        program.mentioned.borrow_mut().insert((loc.first, loc.last), fact);
    }
}
