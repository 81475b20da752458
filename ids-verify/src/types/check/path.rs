//! Paths in bodies.

use super::{Checker, MOVE_IT_OUT, refuse};
use crate::source::Loc;
use crate::types::evidence::Fact;
use crate::types::function::no_header;
use crate::types::index::{Def, Namespace};
use crate::types::tree::{Builtin, Expr, ExprKind, LocalId};
use crate::types::{AdtId, Checked, FnId, Route, Ty};

pub enum Meaning {
    Local(LocalId),
    /// A constant, or a marker.
    Value(Expr),
    /// A struct or one of an enum's variants.
    Variant(Ty, usize),
    Function(FnId),
    /// A path into the standard library, such as `mem::swap`. It is not confirmed yet.
    Library(String),
    /// A function of a type.
    Associated(Ty),
    Unannotated(Def),
}

impl Checker<'_> {
    pub(super) fn path_value(&mut self, syntax: &syn::ExprPath, loc: Loc) -> Checked<Expr> {
        let route = Route::of(&syntax.path);
        let is_variant = route.last().starts_with(char::is_uppercase)
            && route.last().contains(char::is_lowercase);
        match self.meaning(syntax.qself.as_ref(), &syntax.path)? {
            Meaning::Local(local) => {
                let value = self.local(local, loc);
                if route.last() != "self" {
                    let token = Loc::of(&syntax.path).first;
                    self.facts.push(Fact::Use { token, local, ty: value.ty.clone() });
                }
                Ok(value)
            }
            Meaning::Value(value) => Ok(value),
            Meaning::Variant(ty, variant) if self.fields(&ty, variant).is_empty() => {
                Ok(Expr::construct(ty, loc, variant, Vec::new()))
            }
            Meaning::Associated(ty @ Ty::Opaque(..)) if is_variant => {
                Ok(self.opaque_value(ty, loc))
            }
            Meaning::Unannotated(Def::UnannotatedType(_)) => {
                Ok(self.opaque_value(Ty::opaque("_"), loc))
            }
            Meaning::Variant(..)
            | Meaning::Function(_)
            | Meaning::Unannotated(Def::UnannotatedFunction(_)) => refuse(
                loc,
                "a function as a value is not supported",
                "call it, or pass it straight to a method of `Option`",
            ),
            _ => refuse(
                loc,
                format!("the verifier does not know the value of `{route}`"),
                format!(
                    "if it is a constant, put `#[intrinsic]` on it; if it is a static, {MOVE_IT_OUT}"
                ),
            ),
        }
    }

    fn opaque_value(&mut self, ty: Ty, loc: Loc) -> Expr {
        self.facts.push(Fact::Value { loc, ty: ty.clone(), guess: true });
        Expr::new(ty, loc, ExprKind::Arbitrary)
    }

    /// What a path means as a value.
    pub(super) fn meaning(
        &mut self,
        qself: Option<&syn::QSelf>,
        path: &syn::Path,
    ) -> Checked<Meaning> {
        let (route, loc) = (Route::of(path), Loc::of(path));
        if let Some(qself) = qself {
            if qself.as_token.is_some() || path.segments.len() != 1 {
                return refuse(
                    loc,
                    "a path through `<Type as Trait>` is supported only as the callee of a call",
                    "write `Type::name`",
                );
            }
            let ty = self.written(&qself.ty)?;
            return self.associated(ty, route.last(), loc);
        }
        if let (false, [name]) = (route.absolute, route.segments.as_slice()) {
            if let Some(local) = self.local_named(name) {
                return Ok(Meaning::Local(local));
            } else if let Some((index, int)) = self.scope.constant_parameter(path) {
                let value = Builtin::ConstantParameter(index);
                return Ok(Meaning::Value(Expr::builtin(Ty::Int(int), loc, value, Vec::new())));
            } else if name == "Self" {
                return self
                    .struct_path(None, path)
                    .map(|(ty, variant)| Meaning::Variant(ty, variant));
            }
        }
        let def = self.program.resolve(self.scope, &route, Namespace::Value);
        if let Some(path) = def.in_std()
            && let Some((module, name)) = path.split_once("::")
            && let Some(int) = self
                .program
                .int_named(self.scope, module)
                .filter(|_| name == "MIN" || name == "MAX")
        {
            self.named(loc, route.clone(), Route::core(&path));
            return self.associated(Ty::Int(int), name, loc);
        }
        if let Some(ty) = self.prefix(path, path.segments.len() - 1)? {
            return self.associated(ty, route.last(), loc);
        }
        self.free_item(def, path, loc)
    }

    fn free_item(&mut self, def: Def, path: &syn::Path, loc: Loc) -> Checked<Meaning> {
        let (program, written) = (self.program, Route::of(path));
        let value = |home: &crate::types::Scope, name| {
            program.route(self.scope, &home.module_id(), name, Namespace::Value)
        };
        let (meaning, route) = match def {
            Def::Adt(id) => {
                (Meaning::Variant(self.instance(id, path)?, 0), program.type_route(self.scope, id))
            }
            Def::Variant(id, at) => (
                Meaning::Variant(self.instance(id, path)?, at),
                program.variant_route(self.scope, id, at),
            ),
            Def::Function(id) => (
                Meaning::Function(id),
                value(&program.function(id).scope, &program.function(id).name),
            ),
            Def::Constant(index) => {
                let constant = &program.constants[index];
                (
                    Meaning::Value(program.constant_value(index, loc)?),
                    value(&constant.scope, &constant.name),
                )
            }
            other => match other.in_std() {
                Some(path) if path.starts_with("marker::Phantom") => (
                    Meaning::Value(Expr::new(Ty::Marker, loc, ExprKind::Arbitrary)),
                    Route::core(&path),
                ),
                Some(path) => return Ok(Meaning::Library(path)),
                None => return Ok(Meaning::Unannotated(other)),
            },
        };
        self.named(loc, written, route);
        Ok(meaning)
    }

    /// The struct or variant that the path before `{` names.
    pub(super) fn struct_path(
        &mut self,
        qself: Option<&syn::QSelf>,
        path: &syn::Path,
    ) -> Checked<(Ty, usize)> {
        let (route, loc) = (Route::of(path), Loc::of(path));
        let is_variant =
            matches!(self.program.resolve(self.scope, &route, Namespace::Type), Def::Variant(..));
        if qself.is_none() && !is_variant && self.prefix(path, path.segments.len() - 1)?.is_none() {
            if let Some(ty @ Ty::Adt(id, _)) = self.prefix(path, path.segments.len())?
                && !self.program.adt(id).is_enum
            {
                return Ok((ty, 0));
            }
        } else if let Meaning::Variant(ty, variant) = self.meaning(qself, path)? {
            return Ok((ty, variant));
        }
        refuse(
            loc,
            format!("the verifier does not know the fields of `{route}`"),
            "put `#[intrinsic]` on the type",
        )
    }

    pub(super) fn named(&mut self, loc: Loc, written: Route, route: Route) {
        self.facts.push(Fact::Name { loc, written, route });
    }

    /// The type arguments of a path's last segment, or of a method.
    pub(super) fn turbofish(
        &mut self,
        syntax: Option<&syn::AngleBracketedGenericArguments>,
    ) -> Checked<Vec<Ty>> {
        let mut arguments = Vec::new();
        for argument in syntax.iter().flat_map(|syntax| &syntax.args) {
            let loc = Loc::of(argument);
            let Some(ty) = self.program.reader(loc).argument(self.scope, argument)? else {
                continue;
            };
            arguments.push(match argument {
                syn::GenericArgument::Type(syntax) if !self.scope.is_constant(&ty) => {
                    self.written(syntax)?
                }
                _ => {
                    let is_number = matches!(ty, Ty::Const(Some(_)));
                    self.facts.extend(is_number.then(|| Fact::Constant { loc, ty: ty.clone() }));
                    self.fill_holes(&ty)
                }
            });
        }
        Ok(arguments)
    }

    fn instance(&mut self, id: AdtId, path: &syn::Path) -> Checked<Ty> {
        let mut arguments = self.turbofish(last_arguments(path))?;
        let count = self.program.adt(id).scope.generics.len();
        arguments.resize_with(count, || self.fresh());
        Ok(Ty::Adt(id, arguments))
    }

    /// The type that the first `length` segments of a path name, if they name one.
    pub(super) fn prefix(&mut self, path: &syn::Path, length: usize) -> Checked<Option<Ty>> {
        let mut written = Route::of(path);
        written.segments.truncate(length);
        let Some(first) = written.segments.first().filter(|_| length > 0) else { return Ok(None) };
        let loc = Loc::of(path).to(Loc::of(&path.segments[length - 1]));
        if first == "Self" && self.scope.self_ty.is_none() {
            return Err(no_header(loc));
        }
        let is_local =
            first == "Self" || self.scope.generics.iter().any(|param| param.name == *first);
        let def = self.program.resolve(self.scope, &written, Namespace::Type);
        let is_primitive = written.last() == "bool"
            || self.program.int_named(self.scope, written.last()).is_some();
        let is_capital = written.last().starts_with(char::is_uppercase);
        let is_type = match &def {
            Def::Adt(_) | Def::Alias(_) | Def::UnannotatedType(_) => true,
            Def::Std(_) | Def::Unknown => is_primitive || is_capital && written.last() != "Default",
            _ => false,
        };
        if !is_local && !is_type {
            return Ok(None);
        }
        let ty = self.program.reader(loc).path(self.scope, path, length)?;
        let ty = self.fill_holes(&ty);
        if let syn::PathArguments::AngleBracketed(arguments) = &path.segments[length - 1].arguments
        {
            self.turbofish(Some(arguments))?;
        }
        let is_modelled = !matches!(&ty, Ty::Opaque(name, _) if name != "Vec" && name != "HashMap");
        match def {
            _ if is_local && length == 1 || !is_modelled => {}
            _ if is_local => self.facts.push(Fact::Prefix { loc, ty: ty.clone() }),
            Def::Adt(id) => self.named(loc, written, self.program.type_route(self.scope, id)),
            Def::Std(_)
                if self.program.index.crates[self.scope.unit].has_hashbrown
                    && def.in_std().is_some_and(|it| it.ends_with("::HashMap")) =>
            {
                self.facts.push(Fact::MapPath { loc, written })
            }
            Def::Std(_) if is_capital => {
                self.named(loc, written, Route::core(&def.in_std().unwrap_or_default()))
            }
            _ => self.facts.push(Fact::Prefix { loc, ty: ty.clone() }),
        }
        Ok(Some(ty))
    }

    fn associated(&mut self, ty: Ty, name: &str, loc: Loc) -> Checked<Meaning> {
        let ty = self.shallow(&ty);
        if let Ty::Adt(id, _) = ty
            && let Some(variant) = self.program.variant_named(id, name)
        {
            return Ok(Meaning::Variant(ty, variant));
        }
        match self.program.associated_constant(self.scope, &ty, name, loc) {
            Some(value) => value.map(Meaning::Value),
            None => Ok(Meaning::Associated(ty)),
        }
    }
}

pub fn last_arguments(path: &syn::Path) -> Option<&syn::AngleBracketedGenericArguments> {
    match &path.segments.last()?.arguments {
        syn::PathArguments::AngleBracketed(arguments) => Some(arguments),
        _ => None,
    }
}
