//! Types as they are written.

use syn::Type;

use super::foreign::is_in_other_crate;
use super::generics::{Evaluator, unknown_constant};
use super::index::{Def, Namespace};
use super::mention::mention_types;
use super::non_zero::{self, NON_ZERO};
use super::traits::TraitRef;
use super::{AdtId, Checked, IntTy, Mutability, Program, Route, Scope, Ty};
use crate::source::Loc;
use crate::verdict::Refusal;

/// How many aliases and defaults one type may expand.
const MAX_EXPANSIONS: usize = 256;

/// What stands for `_` and for omitted arguments. A body replaces each with a variable.
pub const HOLE: Ty = Ty::Infer(u32::MAX);

/// Reads the types of one scope.
pub struct TypeReader<'a> {
    program: &'a Program,
    /// Where a refusal points, as the types of hints have no place of their own.
    loc: Loc,
    ghost: bool,
    /// Whether it may guess the values of named constants, and the associated types of bounds and
    /// of other impls. rustc must then confirm the type.
    guesses: bool,
    expansions: usize,
    /// The unannotated types whose fields are being read.
    opened: Vec<usize>,
    /// The type parameter that the next `impl Trait` stands for.
    pub anonymous: Option<u32>,
    /// Each `impl Trait` that has been read.
    pub anonymous_syntax: Vec<syn::TypeImplTrait>,
}

impl Program {
    pub(super) fn reader(&self, loc: Loc) -> TypeReader<'_> {
        TypeReader {
            program: self,
            loc,
            ghost: false,
            guesses: true,
            expansions: 0,
            opened: Vec::new(),
            anonymous: None,
            anonymous_syntax: Vec::new(),
        }
    }

    /// A type in ghost code, where `Int`, `Real`, `Ptr` and `Set` are known.
    pub fn ghost_type(&self, scope: &Scope, ty: &Type) -> Checked<Ty> {
        mention_types(self, scope, ty);
        self.reader(Loc::of(ty)).for_ghost_code().complete(scope, ty)
    }

    /// The structs and enums in the source files, with or without `#[intrinsic]`.
    pub fn declared_types(&self) -> &[Ty] {
        let annotated = self.adts.iter().filter_map(|adt| adt.scope.self_ty.clone());
        let others = (0..self.index.types.len())
            .map(|index| self.reader(Loc::default()).unannotated(index, Vec::new()));
        self.declared.get_or_init(|| annotated.chain(others).collect())
    }

    pub(crate) fn int_named(&self, scope: &Scope, name: &str) -> Option<IntTy> {
        IntTy::named(name, self.index.crates[scope.unit].pointer_width)
    }

    /// `Vec` and `HashMap` are opaque until their arguments show that they are modelled.
    pub(crate) fn modelled(&self, ty: Ty) -> Ty {
        let Ty::Opaque(name, arguments) = &ty else { return ty };
        let is_key = |key: &Ty| {
            matches!(key, Ty::Int(_) | Ty::Param(_)) && !key.is_non_zero()
                || *key == Ty::opaque("String")
        };
        match (name.as_str(), arguments.as_slice()) {
            ("Vec", [node @ Ty::Adt(id, _)]) if self.adt(*id).in_arena => {
                Ty::Arena(node.clone().into())
            }
            (NON_ZERO, [Ty::Int(int)]) => Ty::Int(IntTy { non_zero: true, ..*int }),
            _ if let Some(iterator) = super::slot_iterators::modelled(self, name, arguments) => {
                iterator
            }
            ("HashMap", [key, value])
                if is_key(key) || self.map_keys().pointed_key(key).is_some() =>
            {
                Ty::HashMap(key.clone().into(), value.clone().into())
            }
            _ => ty,
        }
    }
}

impl TypeReader<'_> {
    pub fn for_ghost_code(self) -> Self {
        TypeReader { ghost: true, guesses: false, ..self }
    }

    /// For a type that rustc is not asked about.
    pub fn without_guesses(self) -> Self {
        TypeReader { guesses: false, ..self }
    }

    /// A type in which nothing is left to inference.
    pub fn complete(&mut self, scope: &Scope, ty: &Type) -> Checked<Ty> {
        let ty = self.ty(scope, ty)?;
        if ty.contains(&|part| *part == HOLE) {
            return Err(self.refuse("this type is incomplete", "write out its type arguments"));
        }
        if self.program.has_unknown_constant(&ty) {
            return Err(unknown_constant(self.loc));
        }
        Ok(ty)
    }

    pub fn ty(&mut self, scope: &Scope, ty: &Type) -> Checked<Ty> {
        Ok(match ty {
            Type::Group(inner) => self.ty(scope, &inner.elem)?,
            Type::Paren(inner) => self.ty(scope, &inner.elem)?,
            Type::Infer(_) => HOLE,
            Type::Never(_) => Ty::Never,
            Type::Tuple(tuple) => Ty::Tuple(self.list(scope, &tuple.elems)?),
            Type::Reference(it) => {
                Ty::reference(Mutability::of(it.mutability.is_some()), self.ty(scope, &it.elem)?)
            }
            Type::Ptr(it) => {
                let mutable = matches!(it.mutability, syn::PointerMutability::Mut(_));
                Ty::Raw(Mutability::of(mutable), self.ty(scope, &it.elem)?.into())
            }
            Type::Array(it) => Ty::array(self.ty(scope, &it.elem)?, self.constant(scope, &it.len)),
            Type::Slice(it) => Ty::Opaque("slice".into(), vec![self.ty(scope, &it.elem)?]),
            Type::FnPtr(_) => Ty::opaque("fn"),
            Type::TraitObject(_) => Ty::opaque("dyn"),
            Type::ImplTrait(syntax) => {
                let Some(next) = &mut self.anonymous else {
                    return Err(self.refuse("`impl Trait` hides the type here", "name the type"));
                };
                *next += 1;
                self.anonymous_syntax.push(syntax.clone());
                Ty::Param(*next - 1)
            }
            Type::Path(syn::TypePath { qself: Some(base), path, .. }) => {
                let mut ty = self.ty(scope, &base.ty)?;
                let mut of = self.qualifier(scope, path, base.position)?;
                for name in &Route::of(path).segments[base.position..] {
                    ty = self.associated(scope, ty, name, of.take().as_ref())?;
                }
                ty
            }
            Type::Path(it) => self.path(scope, &it.path, it.path.segments.len())?,
            _ => {
                return Err(self.refuse("this form of type is not supported", "write the type out"));
            }
        })
    }

    /// The type that the first `length` segments of a path name.
    pub fn path(&mut self, scope: &Scope, path: &syn::Path, length: usize) -> Checked<Ty> {
        let mut route = Route::of(path);
        route.segments.truncate(length);
        let first = &route.segments[0];
        let local = match scope.generics.iter().rposition(|param| param.name == *first) {
            Some(index) => Some(Ty::Param(index as u32)),
            None => scope.self_ty.clone().filter(|_| first == "Self"),
        };
        if let Some(ty) = local.filter(|_| !route.absolute) {
            let mut names = route.segments[1..].iter();
            return names.try_fold(ty, |ty, name| self.associated(scope, ty, name, None));
        }
        let arguments = match &path.segments[length - 1].arguments {
            syn::PathArguments::AngleBracketed(arguments) => self.arguments(scope, arguments)?,
            _ => Vec::new(),
        };
        let mut def = self.program.resolve(scope, &route, Namespace::Type);
        if self.ghost && !matches!(def, Def::Adt(_) | Def::Alias(_)) {
            match (route.last(), arguments.as_slice()) {
                ("Int", []) => return Ok(Ty::Integer),
                ("Real", []) => return Ok(Ty::Real),
                ("Ptr", [node]) => return Ok(Ty::Ptr(node.clone().into())),
                ("Set", [element]) => return Ok(Ty::Set(element.clone().into())),
                _ => def = self.program.resolve_ghost(scope, &route, Namespace::Type),
            }
            // `ids_runtime::Map` is for a module that has a `Map` of its own.
            let is_free = def == Def::Unknown && !is_in_other_crate(self.program, scope, &route)
                || route.to_string() == format!("ids_runtime::{}", route.last());
            match (route.last(), arguments.as_slice()) {
                ("Seq", [element]) if is_free => return Ok(Ty::Seq(element.clone().into())),
                ("Map", [key, value]) if is_free => {
                    return Ok(Ty::Map(key.clone().into(), value.clone().into()));
                }
                _ => {}
            }
        }
        self.named(scope, def, &route, arguments)
    }

    pub fn arguments(
        &mut self,
        scope: &Scope,
        arguments: &syn::AngleBracketedGenericArguments,
    ) -> Checked<Vec<Ty>> {
        let read = arguments.args.iter().filter_map(|it| self.argument(scope, it).transpose());
        read.collect()
    }

    /// A type or constant argument. `None` for a lifetime, and for `Item = T`.
    pub fn argument(
        &mut self,
        scope: &Scope,
        argument: &syn::GenericArgument,
    ) -> Checked<Option<Ty>> {
        Ok(match argument {
            // A constant's name is parsed as a type, and is one if there is a type of that name.
            syn::GenericArgument::Type(Type::Path(it))
                if it.qself.is_none() && self.is_constant(scope, &it.path) =>
            {
                let mut evaluator = Evaluator::new(self.program, self.guesses);
                Some(Ty::Const(evaluator.named(scope, &Route::of(&it.path))))
            }
            syn::GenericArgument::Type(ty) => Some(self.ty(scope, ty)?),
            syn::GenericArgument::Const(expr) => Some(self.constant(scope, expr)),
            _ => None,
        })
    }

    pub fn constant(&self, scope: &Scope, expr: &syn::Expr) -> Ty {
        match expr {
            syn::Expr::Infer(_) => HOLE,
            _ => Evaluator::new(self.program, self.guesses).argument(scope, expr),
        }
    }

    fn is_constant(&self, scope: &Scope, path: &syn::Path) -> bool {
        let (route, program) = (Route::of(path), self.program);
        path.get_ident().is_some()
            && scope.generics.iter().all(|param| param.name != route.last())
            && program.resolve(scope, &route, Namespace::Type) == Def::Unknown
            && matches!(
                program.resolve(scope, &route, Namespace::Value),
                Def::Constant(_) | Def::UnannotatedConstant(_) | Def::UnannotatedValue
            )
    }

    /// The trait in `<Type as Trait>::Name`, which is the first `length` segments of the path.
    fn qualifier(
        &mut self,
        scope: &Scope,
        path: &syn::Path,
        length: usize,
    ) -> Checked<Option<TraitRef>> {
        let Some(last) = length.checked_sub(1) else { return Ok(None) };
        let mut route = Route::of(path);
        route.segments.truncate(length);
        let arguments = match &path.segments[last].arguments {
            syn::PathArguments::AngleBracketed(arguments) => self.arguments(scope, arguments)?,
            _ => Vec::new(),
        };
        let def = self.program.traits().resolve(scope, &route);
        Ok(Some(TraitRef { def, arguments, bindings: Vec::new() }))
    }

    fn list<'t>(
        &mut self,
        scope: &Scope,
        types: impl IntoIterator<Item = &'t Type>,
    ) -> Checked<Vec<Ty>> {
        types.into_iter().map(|ty| self.ty(scope, ty)).collect()
    }

    fn named(
        &mut self,
        scope: &Scope,
        def: Def,
        route: &Route,
        mut arguments: Vec<Ty>,
    ) -> Checked<Ty> {
        let program = self.program;
        match def {
            Def::Adt(id) => {
                let adt = program.adt(id);
                if let Some(data) = &adt.syntax {
                    arguments = self.with_defaults(&adt.scope, &data.generics, arguments)?;
                }
                arguments.resize(adt.scope.generics.len(), HOLE);
                Ok(Ty::Adt(id, arguments))
            }
            Def::Alias(index) => {
                let (module, alias) = &program.index.aliases[index];
                let mut inner = Scope::at(module);
                program.declare_generics(&mut inner, &alias.generics);
                let arguments = self.with_defaults(&inner, &alias.generics, arguments)?;
                self.expand(&inner, &alias.ty, &arguments)
            }
            Def::UnannotatedType(index) => Ok(self.unannotated(index, arguments)),
            Def::Std(_) => Ok(self.standard(scope, &def.in_std().unwrap_or_default(), arguments)),
            _ => match self.primitive(scope, &route.to_string()) {
                Some(primitive) => Ok(primitive),
                None if self.ghost && !is_in_other_crate(program, scope, route) => {
                    Err(Refusal::annotation(
                        self.loc,
                        format!("there is no type `{route}` in specifications"),
                        "use `Int`, `Real`, `Ptr`, `Set`, `Seq`, `Map`, a built-in type or one under `#[intrinsic]`",
                    ))
                }
                None => Ok(Ty::Opaque(format!("::{}", route.segments.join("::")), arguments)),
            },
        }
    }

    fn standard(&self, scope: &Scope, path: &str, arguments: Vec<Ty>) -> Ty {
        let argument = |index: usize| arguments.get(index).cloned().unwrap_or(HOLE);
        let collection = |name: &str, count| {
            self.program.modelled(Ty::Opaque(name.into(), (0..count).map(argument).collect()))
        };
        match path {
            "boxed::Box" => Ty::Box(argument(0).into()),
            "ptr::NonNull" => Ty::NonNull(argument(0).into()),
            "mem::MaybeUninit" => Ty::MaybeUninit(argument(0).into()),
            "marker::PhantomData" | "marker::PhantomPinned" => Ty::Marker,
            "vec::Vec" => collection("Vec", 1),
            "collections::HashMap" | "collections::hash_map::HashMap" => collection("HashMap", 2),
            "num::NonZero" => collection(NON_ZERO, 1),
            _ if let Some(ty) = non_zero::aliased(self.program, scope, path) => ty,
            "string::String" => Ty::opaque("String"),
            "fmt::Result" => Ty::Adt(AdtId::RESULT, vec![Ty::UNIT, Ty::opaque("std::fmt::Error")]),
            "io::Result" => Ty::Adt(AdtId::RESULT, vec![argument(0), Ty::opaque("std::io::Error")]),
            _ => {
                self.primitive(scope, path.trim_start_matches("primitive::")).unwrap_or_else(|| {
                    self.program.modelled(Ty::Opaque(format!("std::{path}"), arguments))
                })
            }
        }
    }

    fn primitive(&self, scope: &Scope, name: &str) -> Option<Ty> {
        match name {
            "bool" => Some(Ty::Bool),
            "char" | "str" | "f32" | "f64" => Some(Ty::opaque(name)),
            _ => self.program.int_named(scope, name).map(Ty::Int),
        }
    }

    /// An unannotated type shows, after its arguments, the annotated types among its fields, so
    /// that it cannot be used to smuggle a node or an owner.
    pub fn unannotated(&mut self, index: usize, mut arguments: Vec<Ty>) -> Ty {
        let hint = &self.program.index.types[index];
        let mut inner = Scope::at(&hint.module);
        self.program.declare_generics(&mut inner, &hint.generics);
        arguments.resize(inner.generics.len(), HOLE);
        if !self.opened.contains(&index) {
            let outermost = self.opened.is_empty();
            self.opened.push(index);
            let is_annotated = |ty: &Ty| matches!(ty, Ty::Adt(id, _) if !id.is_builtin());
            let unknown = vec![Ty::opaque("_"); arguments.len()];
            for field in &hint.fields {
                let ty = self.ty(&inner, field).ok().filter(|ty| ty.contains(&is_annotated));
                arguments.extend(ty.map(|ty| ty.substitute(&unknown)));
            }
            if outermost {
                self.opened.clear();
            }
        }
        Ty::Opaque(hint.path(), arguments)
    }

    /// `base::name`, or `<base as of>::name`.
    fn associated(
        &mut self,
        scope: &Scope,
        base: Ty,
        name: &str,
        of: Option<&TraitRef>,
    ) -> Checked<Ty> {
        let traits = self.program.traits();
        let is_abstract = matches!(base, Ty::Param(_)) || base.as_projection().is_some();
        let own = scope.associated.iter().find(|(known, _)| known == name);
        let own = own.filter(|_| scope.self_ty.as_ref() == Some(&base)).map(|(_, ty)| ty.clone());
        let found = match own {
            Some(_) if of.is_none() || !self.guesses => own,
            _ if !self.guesses => None,
            _ if is_abstract => own.or_else(|| {
                let bound = traits.bound_type(scope, &base, name, of.map(|it| &it.def))?;
                Some(traits.normalize(scope, &bound))
            }),
            _ => match traits.definition(&base, name, of) {
                Some(it) => {
                    Some(traits.normalize(scope, &self.expand(&it.scope, it.ty, &it.arguments)?))
                }
                None => own,
            },
        };
        Ok(found.unwrap_or_else(|| Ty::projection(base, name)))
    }

    fn with_defaults(
        &mut self,
        inner: &Scope,
        generics: &syn::Generics,
        mut given: Vec<Ty>,
    ) -> Checked<Vec<Ty>> {
        let start = given.len();
        given.resize(inner.generics.len(), HOLE);
        let params =
            generics.params.iter().filter(|it| !matches!(it, syn::GenericParam::Lifetime(_)));
        for (index, param) in params.enumerate().take(given.len()).skip(start) {
            // Where all are left out, as in `Cache::new()`, inference finds them.
            if given[..index].contains(&HOLE) {
                break;
            }
            given[index] = match param {
                syn::GenericParam::Type(syn::TypeParam { default: Some((_, default)), .. }) => {
                    self.expand(inner, default, &given)?
                }
                syn::GenericParam::Const(syn::ConstParam {
                    default: Some((_, default)), ..
                }) => self.constant(inner, default).substitute(&given),
                _ => HOLE,
            };
        }
        Ok(given)
    }

    fn expand(&mut self, inner: &Scope, ty: &Type, arguments: &[Ty]) -> Checked<Ty> {
        self.expansions += 1;
        if self.expansions > MAX_EXPANSIONS {
            return Err(self.refuse("this type has too many aliases in it", "write it out"));
        }
        let ty = self.ty(inner, ty)?.substitute(arguments);
        Ok(self.remodelled(&ty))
    }

    fn remodelled(&self, ty: &Ty) -> Ty {
        self.program.modelled(ty.map(|child| self.remodelled(child)))
    }

    fn refuse(&self, message: &str, help: &str) -> Refusal {
        Refusal::unsupported(self.loc, message, help)
    }
}
