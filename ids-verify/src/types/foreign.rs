//! The functions of `extern_spec!`: which real function each trusted proxy stands for.
//!
//! The verifier does not read other crates, so a call is matched with a proxy by how it is written.
//! That is a guess, like all names, until rustc confirms it.

use ids_syntax::{ast, parse};

use super::check::has_model;
use super::evidence::Fact;
use super::extent::name;
use super::function::Header;
use super::index::{Def, Namespace};
use super::{Checked, FnId, Function, Program, Route, Scope, Ty};
use crate::source::{Loc, Sources};
use crate::verdict::Refusal;

/// The real function behind a proxy.
pub(crate) struct Foreign {
    pub syntax: ast::Target,
    /// The absolute path of a free function, or of its type if that is opaque.
    pub route: Option<Route>,
    /// The type of an inherent function.
    pub owner: Option<Ty>,
    /// Whether the proxy's first parameter is `self`.
    pub is_method: bool,
}

pub(super) fn declare(
    program: &mut Program,
    sources: &Sources,
    header: Header,
    ast::Foreign { target, proxy }: ast::Foreign,
) {
    let id = FnId(program.functions.len() as u32);
    program.add_function(sources, header, proxy, false);

    let function = &mut program.functions[id.0 as usize];
    let mut params = function.signature.iter_mut().flat_map(|it| &mut it.params);
    let receiver = params.next().filter(|it| it.name.as_deref() == Some(parse::RECEIVER));
    let is_method = receiver.map(|it| it.name = Some("self".into())).is_some();
    let shown = match &target {
        ast::Target::Free(path) => Route::of(path).segments,
        ast::Target::Inherent { header, name: function_name } => {
            function.outer_generics =
                header.generics.params.len() - header.generics.lifetimes().count();
            let owner = path_of(&header.self_ty).map(Route::of).map(|it| it.last().to_owned());
            owner.into_iter().chain([name(function_name)]).collect()
        }
    };
    function.name = shown.last().cloned().unwrap_or_default();
    function.path = [&function.scope.module[..], &shown].concat().join("::");

    let mut foreign = Foreign { syntax: target, route: None, owner: None, is_method };
    let outcome = foreign.resolve(program, program.function(id));
    let function = &mut program.functions[id.0 as usize];
    function.foreign = Some(foreign);
    match outcome {
        Ok(facts) => function.evidence.extend(facts),
        Err(refusal) => function.signature = Err(refusal),
    }
}

impl Foreign {
    fn resolve(&mut self, program: &Program, proxy: &Function) -> Checked<Vec<Fact>> {
        let (scope, loc, mut facts) = (&proxy.scope, proxy.loc, Vec::new());
        let refuse = |message: &str, help: &str| Err(Refusal::unsupported(loc, message, help));
        let is_annotated = "this is a function of your own, or has a contract already";
        match &self.syntax {
            ast::Target::Free(path) => {
                let route = Route::of(path);
                if !is_foreign(program, scope, &program.resolve(scope, &route, Namespace::Value)) {
                    return refuse(is_annotated, "remove it from `extern_spec!`");
                }
                self.route = Some(route);
            }
            ast::Target::Inherent { header, .. } => {
                // rustc does not confirm the arguments of an opaque type.
                if header.generics.const_params().next().is_some() {
                    let message = "a constant parameter of this `impl` is not supported";
                    return refuse(message, "declare the functions for one value of it");
                }
                let owner = program.reader(loc).complete(scope, &header.self_ty)?;
                match (&owner, path_of(&header.self_ty).map(Route::of)) {
                    (Ty::Bool | Ty::Int(_) | Ty::Box(_) | Ty::NonNull(_), _) => {}
                    (Ty::HashMap(..) | Ty::MaybeUninit(_), _) => {}
                    (Ty::Adt(id, _), _) if id.is_builtin() => {}
                    (Ty::Opaque(..), Some(written))
                        if let Some(route) =
                            absolute(program, scope, &written, Namespace::Type) =>
                    {
                        facts.push(Fact::Name { loc, written, route: route.clone() });
                        self.route = Some(route);
                    }
                    _ => {
                        return refuse(
                            "`extern_spec!` is for the unannotated types of other crates",
                            "name the type by its full path; in your own `impl`, use `#[fwyb(trusted)]`",
                        );
                    }
                }
                facts.push(Fact::Written { loc: Loc::of(&header.self_ty), ty: owner.clone() });
                self.owner = Some(owner);
                if !self.is_method && !self.is_for_every_instance() {
                    return refuse(
                        "a function without `self` must be declared for all arguments of its type",
                        "move it into a block of the form `impl<T> Type<T>`",
                    );
                }
            }
        }
        if has_model(program, scope, self, &proxy.name) {
            let message = format!("the verifier has a model of `{}` already", proxy.name);
            return refuse(&message, "remove it from `extern_spec!`");
        }
        let is_same = |(_, other): &(FnId, &Foreign)| {
            let arguments = |it: &Foreign| {
                it.owner.as_ref().map(|ty| match ty {
                    Ty::Opaque(_, arguments) => Ty::Tuple(arguments.clone()),
                    other => other.clone(),
                })
            };
            let is_at =
                self.route.as_ref().map_or(other.route.is_none(), |it| other.is_at(&it.segments));
            is_at && arguments(self) == arguments(other)
        };
        if proxies(program, scope, &proxy.name).iter().any(is_same) {
            let message = format!("`{}` is declared twice", proxy.name);
            return refuse(&message, "join the two contracts");
        }
        Ok(facts)
    }

    /// Whether the arguments of its type, as they are written, are distinct type parameters.
    pub fn is_for_every_instance(&self) -> bool {
        let ast::Target::Inherent { header, .. } = &self.syntax else { return true };
        let Some(owner) = path_of(&header.self_ty) else { return false };
        let mut unused: Vec<_> = header.generics.type_params().map(|it| &it.ident).collect();
        let mut arguments = owner.segments.iter().flat_map(|it| match &it.arguments {
            syn::PathArguments::AngleBracketed(it) => it.args.iter().collect(),
            _ => Vec::new(),
        });
        arguments.all(|argument| match argument {
            syn::GenericArgument::Lifetime(_) => true,
            syn::GenericArgument::Type(syn::Type::Path(ty)) => {
                let found = unused.iter().position(|param| ty.path.is_ident(*param));
                found.map(|index| unused.remove(index)).is_some()
            }
            _ => false,
        })
    }

    /// Whether a path probably names the item at `route`: one is the other with some modules left
    /// out, as by an import or a re-export.
    pub fn is_named(&self, path: &[String]) -> bool {
        let Some(route) = &self.route else { return false };
        let (path, route) = (normal(path), normal(&route.segments));
        let is_within = |short: &[&str], long: &[&str]| {
            let mut long = long.iter();
            short.iter().all(|name| long.any(|it| it == name))
        };
        let is_longer = path.first() == route.first() && is_within(&route, &path);
        path.last() == route.last() && (is_within(&path, &route) || is_longer)
    }

    /// Whether a path is just that of the declaration.
    pub fn is_at(&self, path: &[String]) -> bool {
        self.route.as_ref().is_some_and(|route| normal(&route.segments) == normal(path))
    }

    /// The path of a free function inside the standard library, such as `mem::swap`.
    pub fn in_std(&self) -> Option<String> {
        let path = normal(&self.route.as_ref().filter(|_| self.owner.is_none())?.segments);
        (path.first() == Some(&"std")).then(|| path[1..].join("::"))
    }
}

/// The proxies that code in `scope` can use for a function of this name. Another crate may mean
/// something else by their paths, so they serve only their own.
pub(super) fn proxies<'p>(
    program: &'p Program,
    scope: &Scope,
    name: &str,
) -> Vec<(FnId, &'p Foreign)> {
    let functions = program.functions.iter().zip(0..);
    let usable = functions
        .filter(|(it, _)| it.name == name && it.scope.unit == scope.unit && it.signature.is_ok());
    usable.filter_map(|(it, id)| Some((FnId(id), it.foreign.as_ref()?))).collect()
}

/// The absolute path that a path stands for, if it probably names an unannotated item of another crate.
pub(super) fn absolute(
    program: &Program,
    scope: &Scope,
    path: &Route,
    namespace: Namespace,
) -> Option<Route> {
    let def = program.resolve(scope, path, namespace);
    if let Def::Std(segments) = &def {
        return Some(Route::standard(&segments[0], &segments[1..].join("::")));
    }
    if !is_foreign(program, scope, &def) {
        return None;
    }
    let (first, rest) = path.segments.split_first()?;
    let mut imports = scope
        .enclosing()
        .filter_map(|it| program.index.modules.get(&it))
        .flat_map(|it| &it.imports);
    let start = match imports.find(|it| !path.absolute && it.name.as_ref() == Some(first)) {
        Some(import) => import.path.segments.clone(),
        None if rest.is_empty() && ["char", "f32", "f64", "str"].contains(&first.as_str()) => {
            return Some(Route::core(&format!("primitive::{first}")));
        }
        None => vec![first.clone()],
    };
    let is_relative = ["crate", "self", "super", "Self"].contains(&start.first()?.as_str());
    (!is_relative).then(|| Route { absolute: true, segments: [&start, rest].concat() })
}

/// Whether the path of a type is imported from another crate, or starts with one.
pub(super) fn is_in_other_crate(program: &Program, scope: &Scope, path: &Route) -> bool {
    absolute(program, scope, path, Namespace::Type).is_some_and(|it| it.segments.len() > 1)
}

fn is_foreign(program: &Program, scope: &Scope, def: &Def) -> bool {
    match def {
        Def::Std(_) | Def::Unknown => true,
        Def::UnannotatedFunction(index) => program.index.functions[*index].0.0 != scope.unit,
        Def::UnannotatedType(index) => program.index.types[*index].module.0 != scope.unit,
        _ => false,
    }
}

/// The path of a type that is one, even if a macro has passed it on.
fn path_of(ty: &syn::Type) -> Option<&syn::Path> {
    match ty {
        syn::Type::Path(it) if it.qself.is_none() => Some(&it.path),
        syn::Type::Group(it) => path_of(&it.elem),
        _ => None,
    }
}

/// A path in which each crate of the standard library is called `std`.
fn normal(path: &[String]) -> Vec<&str> {
    let path: Vec<&str> = path.iter().map(String::as_str).collect();
    match path[..] {
        ["__ids", "confirm", _, ref rest @ ..] | ["core" | "alloc" | Route::STD, ref rest @ ..] => {
            [&["std"], rest].concat()
        }
        _ => path,
    }
}
