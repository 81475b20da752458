//! Lookups for the names in specifications.

use super::index::{Def, Namespace};
use super::mention::{mention_type, mention_value};
use super::tree::Expr;
use super::{AdtId, Checked, FnId, Mutability, Program, Route, Scope, Ty};
use crate::source::Loc;

impl Program {
    /// The value of an `#[intrinsic]` constant, or of one like `usize::MAX`.
    pub fn constant(&self, scope: &Scope, path: &syn::Path) -> Option<Checked<Expr>> {
        let (route, loc) = (Route::of(path), Loc::of(path));
        if let def @ Def::Constant(index) = self.resolve_ghost(scope, &route, Namespace::Value) {
            mention_value(self, scope, path, &def);
            return Some(self.constant_value(index, loc));
        }
        self.associated_constant(scope, &self.prefix(scope, path)?, route.last(), loc)
    }

    /// The struct or enum variant that a path names: `Some`, `Color::Red`, `Self::Vacant`, `Id`.
    pub fn variant(&self, scope: &Scope, path: &syn::Path) -> Option<(AdtId, usize)> {
        let route = Route::of(path);
        if let def @ Def::Variant(id, variant) = self.resolve(scope, &route, Namespace::Value) {
            mention_value(self, scope, path, &def);
            return Some((id, variant));
        }
        if let Some(Ty::Adt(id, _)) = self.prefix(scope, path) {
            return Some((id, self.variant_named(id, route.last())?));
        }
        match self.spec_type(scope, path, path.segments.len())? {
            Ty::Adt(id, _) if !self.adt(id).is_enum || self.adt(id).is_union => Some((id, 0)),
            _ => None,
        }
    }

    pub fn ghost_function(&self, scope: &Scope, path: &syn::Path) -> Option<FnId> {
        match self.erased_item(scope, path) {
            Def::Function(id) if self.function(id).is_ghost => Some(id),
            _ => None,
        }
    }

    /// An index into `spec_fns`.
    pub fn spec_fn(&self, scope: &Scope, path: &syn::Path) -> Option<usize> {
        match self.erased_item(scope, path) {
            Def::SpecFn(index) => Some(index),
            _ => None,
        }
    }

    /// A type as the user would write it.
    pub fn display(&self, scope: &Scope, ty: &Ty) -> String {
        let parts: Vec<_> = ty.children().into_iter().map(|it| self.display(scope, it)).collect();
        let inner = parts.join(", ");
        let applied = |name: &str| match parts.is_empty() {
            true => name.to_owned(),
            false => format!("{name}<{inner}>"),
        };
        match ty {
            Ty::Bool => "bool".into(),
            Ty::Int(int) => int.name(),
            Ty::Never => "!".into(),
            Ty::Tuple(list) => format!("({inner}{})", if list.len() == 1 { "," } else { "" }),
            Ty::Param(index) => {
                scope.generics.get(*index as usize).map_or("_".into(), |it| it.name.clone())
            }
            Ty::Adt(id, _) => applied(&self.adt(*id).name),
            Ty::Ref(Mutability::Shared, _) => format!("&{inner}"),
            Ty::Ref(Mutability::Mutable, _) => format!("&mut {inner}"),
            Ty::Raw(Mutability::Shared, _) => format!("*const {inner}"),
            Ty::Raw(Mutability::Mutable, _) => format!("*mut {inner}"),
            Ty::NonNull(_) => applied("NonNull"),
            Ty::Box(_) => applied("Box"),
            Ty::Arena(_) => applied("Vec"),
            Ty::HashMap(..) => applied("HashMap"),
            Ty::Marker => "PhantomData".into(),
            Ty::MaybeUninit(_) => applied("MaybeUninit"),
            Ty::Opaque(name, _) if name == "slice" => format!("[{inner}]"),
            Ty::Opaque(name, _) if name == "array" => format!("[{}]", parts.join("; ")),
            _ if let Some((_, name)) = ty.as_projection() => format!("{inner}::{name}"),
            Ty::Const(value) => value.as_ref().map_or("_".into(), ToString::to_string),
            Ty::Opaque(name, _) => applied(name.rsplit("::").next().unwrap_or(name)),
            Ty::Infer(_) => "_".into(),
            Ty::Integer => "Int".into(),
            Ty::Real => "Real".into(),
            Ty::Ptr(_) => applied("Ptr"),
            Ty::Set(_) => applied("Set"),
            Ty::Seq(_) => applied("Seq"),
            Ty::Map(..) => applied("Map"),
        }
    }

    /// An import that only specifications need would be unused in the real program, so they may
    /// also name an item of an enclosing module, or the only one of that name in the crate.
    pub(super) fn resolve_ghost(&self, scope: &Scope, route: &Route, namespace: Namespace) -> Def {
        let def = self.resolve(scope, route, namespace);
        let ([name], Def::Unknown) = (route.segments.as_slice(), &def) else { return def };
        if !self.is_unbound(scope, route, namespace) {
            return def;
        }
        let key = (namespace, name.clone());
        let is_annotated = |def: &Def| match def {
            Def::Function(id) => self.function(*id).is_ghost,
            other => {
                matches!(other, Def::Adt(_) | Def::Alias(_) | Def::Constant(_) | Def::SpecFn(_))
            }
        };
        let found: Vec<_> = (self.index.modules.iter())
            .filter(|((unit, path), _)| *unit == scope.unit && !super::nested::is_block(path))
            .filter_map(|((_, path), module)| Some((path, module.names.get(&key)?)))
            .filter(|(_, def)| is_annotated(def))
            .collect();
        let enclosing = found.iter().rfind(|(path, _)| scope.module.starts_with(path));
        let only = found.first().filter(|_| found.len() == 1);
        enclosing.or(only).map_or(def, |(_, def)| (*def).clone())
    }

    /// A ghost function or an abbreviation. One inside an `impl` block is found through its type.
    fn erased_item(&self, scope: &Scope, path: &syn::Path) -> Def {
        let route = Route::of(path);
        let Some(Ty::Adt(id, _)) = self.prefix(scope, path) else {
            let def = self.resolve_ghost(scope, &route, Namespace::Value);
            if matches!(def, Def::Function(_) | Def::SpecFn(_)) {
                mention_value(self, scope, path, &def);
            }
            return def;
        };
        let fits = |name: &str, scope: &Scope| {
            name == route.last() && matches!(scope.self_ty, Some(Ty::Adt(owner, _)) if owner == id)
        };
        let function = self.functions.iter().position(|it| fits(&it.name, &it.scope));
        let abbreviation = self.spec_fns.iter().position(|it| fits(&it.name, &it.scope));
        let function = function.map(|index| Def::Function(FnId(index as u32)));
        function.or(abbreviation.map(Def::SpecFn)).unwrap_or(Def::Unknown)
    }

    /// The type that all but the last segment of a path name.
    fn prefix(&self, scope: &Scope, path: &syn::Path) -> Option<Ty> {
        self.spec_type(
            scope,
            path,
            path.segments.len().checked_sub(1).filter(|length| *length > 0)?,
        )
    }

    pub(super) fn spec_type(&self, scope: &Scope, path: &syn::Path, length: usize) -> Option<Ty> {
        let ty = self.reader(Loc::of(path)).for_ghost_code().path(scope, path, length).ok()?;
        mention_type(self, scope, path, length, &ty);
        Some(ty)
    }
}
