//! Paths: what they probably mean, and how to name that meaning beyond doubt.

use super::extent::name;
use super::index::{Def, ModuleId, Namespace};
use super::nested::{is_block, outside_blocks};
use super::{AdtId, Program, Scope};
use crate::source::Place;

/// A path without generic arguments.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Route {
    pub absolute: bool,
    pub segments: Vec<String>,
}

/// The names of the standard prelude that matter, with their modules.
const PRELUDE: [&str; 24] = [
    "boxed::Box",
    "clone::Clone",
    "cmp::Eq",
    "cmp::Ord",
    "cmp::PartialEq",
    "cmp::PartialOrd",
    "convert::From",
    "convert::Into",
    "default::Default",
    "iter::DoubleEndedIterator",
    "iter::IntoIterator",
    "iter::Iterator",
    "marker::Copy",
    "mem::drop",
    "mem::size_of",
    "ops::Drop",
    "option::Option",
    "option::Option::None",
    "option::Option::Some",
    "result::Result",
    "result::Result::Err",
    "result::Result::Ok",
    "string::String",
    "vec::Vec",
];

/// The other names that a glob import from the standard library is known to bring in.
const IMPORTABLE: [&str; 23] = [
    "alloc::Layout",
    "alloc::dealloc",
    "alloc::handle_alloc_error",
    "cmp::Ordering",
    "cmp::max",
    "cmp::min",
    "collections::HashMap",
    "marker::PhantomData",
    "mem::MaybeUninit",
    "mem::forget",
    "mem::replace",
    "mem::swap",
    "mem::take",
    "mem::transmute",
    "ptr::NonNull",
    "ptr::addr_of",
    "ptr::addr_of_mut",
    "ptr::drop_in_place",
    "ptr::eq",
    "ptr::null",
    "ptr::null_mut",
    "ptr::read",
    "ptr::write",
];

/// The same for `ops::*`.
const OPERATORS: &str = "Add AddAssign BitAnd BitAndAssign BitOr BitOrAssign BitXor BitXorAssign Deref \
    DerefMut Div DivAssign Index IndexMut Mul MulAssign Neg Not Rem RemAssign Shl ShlAssign Shr ShrAssign \
    Sub SubAssign";

impl Route {
    /// The name of the crate `std` in confirmations.
    pub const STD: &str = "__idsstd";

    pub fn of(path: &syn::Path) -> Route {
        let segments = path.segments.iter().map(|segment| name(&segment.ident)).collect();
        Route { absolute: path.leading_colon.is_some(), segments }
    }

    /// An item of the standard library, by a path that the user's names cannot hide.
    pub fn core(path: &str) -> Route {
        let root = match path.split("::").next() {
            Some("alloc" | "boxed" | "format" | "vec") => "alloc",
            Some("collections" | "eprint" | "eprintln" | "print" | "println" | "process") => "std",
            _ => "core",
        };
        Route::standard(root, path)
    }

    /// The same in a given crate of the standard library.
    pub fn standard(root: &str, path: &str) -> Route {
        // The runtime cannot depend on `std`, so the confirmation brings that crate in itself.
        let start: &[&str] =
            if root == "std" { &[Route::STD] } else { &["__ids", "confirm", root] };
        let segments = start.iter().copied().chain(path.split("::"));
        Route { absolute: false, segments: segments.map(str::to_owned).collect() }
    }

    /// All but the last segment, unless that is the only one.
    pub fn parent(&self) -> Option<Route> {
        let (_, parent @ [_, ..]) = self.segments.split_last()? else { return None };
        Some(Route { absolute: self.absolute, segments: parent.to_vec() })
    }

    pub fn last(&self) -> &str {
        self.segments.last().map_or("", String::as_str)
    }
}

impl std::fmt::Display for Route {
    fn fmt(&self, out: &mut std::fmt::Formatter) -> std::fmt::Result {
        write!(out, "{}{}", if self.absolute { "::" } else { "" }, self.segments.join("::"))
    }
}

impl Def {
    /// Whether both are one item, which `std` and `core` may each name.
    pub fn is_same_as(&self, other: &Def) -> bool {
        self == other || self.in_std().is_some() && self.in_std() == other.in_std()
    }

    /// The path inside the standard library, such as `mem::swap`.
    pub fn in_std(&self) -> Option<String> {
        match self {
            Def::Std(path) => Some(path[1..].join("::")),
            _ => None,
        }
    }
}

impl Scope {
    pub(super) fn at((unit, module): &ModuleId) -> Scope {
        Scope { unit: *unit, module: module.clone(), ..Scope::default() }
    }

    pub(super) fn module_id(&self) -> ModuleId {
        (self.unit, self.module.clone())
    }
}

impl Program {
    /// What a path means, if it leads only through modules and enums.
    pub(super) fn resolve(&self, scope: &Scope, path: &Route, namespace: Namespace) -> Def {
        let mut resolver = Resolver::new(self);
        resolver.path(&scope.innermost(), path, namespace).unwrap_or(Def::Unknown)
    }

    /// Whether a path leads nowhere, and not just further than the search can follow.
    pub(super) fn is_unbound(&self, scope: &Scope, path: &Route, namespace: Namespace) -> bool {
        let mut resolver = Resolver::new(self);
        let def = resolver.path(&scope.innermost(), path, namespace);
        def.is_none_or(|def| def == Def::Unknown) && !resolver.gave_up
    }

    /// A path as an import can name it, unless it leads only through declarations and named
    /// imports, which nothing can hide.
    pub(super) fn hideable(
        &self,
        scope: &Scope,
        path: Route,
        namespace: Namespace,
    ) -> Option<Route> {
        let (at, mut resolver) = (self.module_around(scope), Resolver::new(self));
        resolver.path(&scope.innermost(), &path, namespace);
        if !resolver.is_hideable {
            return None;
        }
        let space = if path.segments.len() == 1 { namespace } else { Namespace::Type };
        let is_member = !path.absolute
            && !self.is_bound_by_block(scope, &path.segments[0])
            && resolver.member(&at, &path.segments[0], space, &at).is_some();
        let segments = is_member.then(|| "self".to_owned()).into_iter().chain(path.segments);
        Some(Route { absolute: path.absolute, segments: segments.collect() })
    }

    fn module_around(&self, scope: &Scope) -> ModuleId {
        (scope.unit, outside_blocks(&scope.module).to_vec())
    }

    /// Whether a body around this scope declares or imports the name.
    fn is_bound_by_block(&self, scope: &Scope, name: &str) -> bool {
        let spaces = [Namespace::Type, Namespace::Value];
        let mut blocks = scope.enclosing().filter(|it| is_block(&it.1));
        blocks.any(|at| {
            spaces.iter().any(|it| Resolver::new(self).member(&at, name, *it, &at).is_some())
        })
    }

    /// The modules in which an item has its own name: its home, then the ancestors that import it.
    fn homes(&self, (unit, home): &ModuleId, name: &str, namespace: Namespace) -> Vec<Vec<String>> {
        let find = |module: &[String]| {
            let module = (*unit, module.to_vec());
            Resolver::new(self).member(&module, name, namespace, &module)
        };
        if is_block(home) {
            return vec![home.clone()];
        }
        let own = find(home);
        let ancestors = (1..=home.len()).rev().map(|depth| &home[..depth]);
        ancestors.filter(|module| find(module) == own).map(<[String]>::to_vec).collect()
    }

    /// Every path by which [`Program::route`] may name an item. Its own confirmation checks them.
    pub(super) fn routes(&self, home: &ModuleId, name: &str, namespace: Namespace) -> Vec<Route> {
        let homes = self.homes(home, name, namespace);
        homes.iter().map(|module| route(module, name, true)).collect()
    }

    /// A path from the root of an item's crate that is probably not private to code in `scope`.
    pub(super) fn route(
        &self,
        scope: &Scope,
        home: &ModuleId,
        name: &str,
        namespace: Namespace,
    ) -> Route {
        let is_open = |module: &&Vec<String>| {
            (2..=module.len()).all(|depth| {
                let module = self.index.modules.get(&(home.0, module[..depth].to_vec()));
                module.is_none_or(|module| module.visibility.reaches(scope.unit, &scope.module))
            })
        };
        let homes = self.homes(home, name, namespace);
        route(homes.iter().find(is_open).unwrap_or(&home.1), name, scope.unit == home.0)
    }

    pub(crate) fn type_route(&self, scope: &Scope, id: AdtId) -> Route {
        let adt = self.adt(id);
        match id.is_builtin() {
            true => Route::core(adt.path.trim_start_matches("core::")),
            false => self.route(scope, &adt.scope.module_id(), &adt.name, Namespace::Type),
        }
    }

    pub(super) fn variant_route(&self, scope: &Scope, id: AdtId, variant: usize) -> Route {
        let mut route = self.type_route(scope, id);
        route.segments.push(self.adt(id).variants[variant].name.clone());
        route
    }

    /// Whether a name that an item uses is that of a member of its module which hides a glob
    /// import or the prelude. rustc refuses to import an annotated item by such a name, and
    /// `self::name` means the same unless the item stands in a block.
    pub(crate) fn hides_another(&self, scope: &Scope, item: Place, name: &str) -> bool {
        let at = self.module_around(scope);
        let Some(module) =
            self.index.modules.get(&at).filter(|_| !self.is_bound_by_block(scope, name))
        else {
            return false;
        };
        let is_in_module = module.starts.contains(&item.start)
            || is_block(&scope.module)
            || self.index.impl_around(&at, item.file, item.start).is_some();
        let mut resolver = Resolver::new(self);
        is_in_module
            && [Namespace::Type, Namespace::Value].into_iter().any(|namespace| {
                let is_declared = module.names.contains_key(&(namespace, name.to_owned()));
                let mut globs = module.imports.iter().filter(|import| import.name.is_none());
                let is_imported = globs
                    .any(|glob| resolver.through_glob(&at, &glob.path, name, namespace).is_some());
                let is_standard =
                    in_prelude(name).is_some() || resolver.external(at.0, name).is_some();
                is_declared && is_imported
                    || is_standard && resolver.member(&at, name, namespace, &at).is_some()
            })
    }

    /// The names under which items of this name are imported.
    pub(crate) fn imported_as<'a>(&'a self, name: &'a str) -> impl Iterator<Item = &'a String> {
        let imports = self.index.modules.values().flat_map(|module| &module.imports);
        imports.filter(move |import| import.path.last() == name).flat_map(|import| &import.name)
    }

    pub(super) fn trait_route(&self, scope: &Scope, def: &Def) -> Option<Route> {
        match def {
            Def::Trait(home, name) => Some(self.route(scope, home, name, Namespace::Type)),
            other => other.in_std().map(|path| Route::core(&path)),
        }
    }

    pub(super) fn variant_named(&self, id: AdtId, name: &str) -> Option<usize> {
        let adt = self.adt(id);
        adt.variants.iter().position(|variant| adt.is_enum && !adt.is_union && variant.name == name)
    }
}

fn in_prelude(name: &str) -> Option<&'static str> {
    PRELUDE.into_iter().find(|path| path.rsplit("::").next() == Some(name))
}

fn route(module: &[String], name: &str, same_crate: bool) -> Route {
    if is_block(module) {
        return Route { absolute: false, segments: vec![name.to_owned()] };
    }
    let mut segments = [module, &[name.to_owned()]].concat();
    if same_crate {
        segments[0] = "crate".to_owned();
    }
    Route { absolute: !same_crate, segments }
}

struct Resolver<'a> {
    program: &'a Program,
    /// The lookups in progress, as imports may go round in circles.
    visiting: Vec<(ModuleId, String)>,
    /// Whether it met imports that it could not follow.
    gave_up: bool,
    /// Whether it found a name through a glob or outside the module.
    is_hideable: bool,
}

/// How many imports in a row are followed.
const MAX_IMPORTS: usize = 16;

impl<'a> Resolver<'a> {
    fn new(program: &'a Program) -> Resolver<'a> {
        Resolver { program, visiting: Vec::new(), gave_up: false, is_hideable: false }
    }

    fn path(&mut self, at: &ModuleId, path: &Route, namespace: Namespace) -> Option<Def> {
        let space =
            |index| if index + 1 == path.segments.len() { namespace } else { Namespace::Type };
        let first = path.segments.first()?;
        if self.program.index.crates[at.0].has_hashbrown
            && ["hashbrown::HashMap", "hashbrown::hash_map::HashMap"]
                .contains(&&*path.segments.join("::"))
        {
            return Some(Def::Std(["std", "collections", "HashMap"].map(str::to_owned).into()));
        }
        let module = || Def::Module((at.0, outside_blocks(&at.1).to_vec()));
        let mut def = match first.as_str() {
            "crate" => Def::Module((at.0, at.1[..1].to_vec())),
            "self" => module(),
            "super" => self.step(module(), first, Namespace::Type, at)?,
            _ if path.absolute => self.global(at, first, space(0))?,
            _ => self.lexical(at, first, space(0))?,
        };
        for (index, name) in path.segments.iter().enumerate().skip(1) {
            def = self.step(def, name, space(index), at)?;
        }
        Some(def)
    }

    fn lexical(&mut self, at: &ModuleId, name: &str, namespace: Namespace) -> Option<Def> {
        if let Some(def) = self.member(at, name, namespace, at) {
            return Some(def);
        }
        if is_block(&at.1) {
            return self.lexical(&(at.0, at.1[..at.1.len() - 1].to_vec()), name, namespace);
        }
        self.is_hideable = true;
        match in_prelude(name) {
            Some(path) => {
                path.split("::").try_fold(Def::Std(vec!["std".to_owned()]), |def, name| {
                    self.step(def, name, namespace, at)
                })
            }
            None => self.external(at.0, name).filter(|_| namespace == Namespace::Type),
        }
    }

    /// What `::name` means.
    fn global(&mut self, at: &ModuleId, name: &str, namespace: Namespace) -> Option<Def> {
        let (is_2015, root) = (self.program.index.crates[at.0].is_2015, (at.0, at.1[..1].to_vec()));
        let member = is_2015.then(|| self.member(&root, name, namespace, at)).flatten();
        member.filter(|def| *def != Def::Unknown).or_else(|| self.external(at.0, name))
    }

    fn external(&self, unit: usize, name: &str) -> Option<Def> {
        if ["std", "core", "alloc"].contains(&name) {
            return Some(Def::Std(vec![name.to_owned()]));
        }
        let mut crates = self.program.index.crates.iter().enumerate();
        let (found, _) = crates.find(|(at, it)| *at != unit && it.is_library && it.name == name)?;
        Some(Def::Module((found, vec![name.to_owned()])))
    }

    fn step(
        &mut self,
        from: Def,
        name: &str,
        namespace: Namespace,
        user: &ModuleId,
    ) -> Option<Def> {
        match from {
            Def::Module((unit, mut module)) if name == "super" => {
                module.pop();
                (!module.is_empty()).then_some(Def::Module((unit, module)))
            }
            Def::Module(module) => self.member(&module, name, namespace, user),
            Def::Adt(id) => self.program.variant_named(id, name).map(|at| Def::Variant(id, at)),
            Def::Std(mut path) => {
                path.push(name.to_owned());
                Some(match path[1..].join("::").as_str() {
                    "option::Option" => Def::Adt(AdtId::OPTION),
                    "cmp::Ordering" => Def::Adt(AdtId::ORDERING),
                    "result::Result" => Def::Adt(AdtId::RESULT),
                    "mem::ManuallyDrop" if self.program.init.models_manual_drop => {
                        Def::Adt(AdtId::MANUALLY_DROP)
                    }
                    _ => Def::Std(path),
                })
            }
            _ => None,
        }
    }

    fn member(
        &mut self,
        at: &ModuleId,
        name: &str,
        namespace: Namespace,
        user: &ModuleId,
    ) -> Option<Def> {
        let module = self.program.index.modules.get(at)?;
        if let Some(def) = module.names.get(&(namespace, name.to_owned())) {
            return Some(def.clone());
        }
        let key = (at.clone(), name.to_owned());
        if self.visiting.contains(&key) {
            return None;
        }
        if self.visiting.len() > MAX_IMPORTS {
            self.gave_up = true;
            return None;
        }
        self.visiting.push(key);
        let imports = || module.imports.iter().filter(|it| it.visibility.reaches(user.0, &user.1));
        let named = imports().filter(|import| import.name.as_deref() == Some(name));
        let found = named.clone().find_map(|import| self.path(at, &import.path, namespace));
        // An import that leads out of sight, as to a crate that is not in the run, still hides
        // the globs and the prelude.
        let is_foreign = |resolver: &mut Self, path: &Route| {
            resolver.gave_up
                || path
                    .parent()
                    .is_none_or(|parent| resolver.path(at, &parent, Namespace::Type).is_none())
        };
        let found = found
            .or_else(|| named.clone().any(|it| is_foreign(self, &it.path)).then_some(Def::Unknown))
            .or_else(|| {
                let mut globs = imports().filter(|import| import.name.is_none());
                let found = globs.find_map(|it| self.through_glob(at, &it.path, name, namespace));
                self.is_hideable |= found.is_some();
                found
            });
        self.visiting.pop();
        self.gave_up |= found.is_none() && self.program.index.is_unread(at);
        found
    }

    fn through_glob(
        &mut self,
        at: &ModuleId,
        glob: &Route,
        name: &str,
        namespace: Namespace,
    ) -> Option<Def> {
        // The start of one glob's path is not looked for through the others, which would take
        // time exponential in their number.
        let first = glob.segments.first()?;
        let module = self.program.index.modules.get(at)?;
        let is_near = ["crate", "self", "super"].contains(&first.as_str())
            || is_block(&at.1)
            || module.names.contains_key(&(Namespace::Type, first.clone()))
            || module.imports.iter().any(|import| import.name.as_ref() == Some(first));
        let glob = Route { absolute: glob.absolute || !is_near, segments: glob.segments.clone() };
        let source = self.path(at, &glob, Namespace::Type)?;
        if let Some(module) = source.in_std() {
            let path = format!("{module}::{name}");
            let is_operator = module == "ops" && OPERATORS.split(' ').any(|it| it == name);
            if !is_operator && !PRELUDE.iter().chain(&IMPORTABLE).any(|known| *known == path) {
                return None;
            }
        }
        self.step(source, name, namespace, at)
    }
}
