//! Functions: the `impl` around them, their signatures, and the start of their typing.

use ids_syntax::{ast, parse};
use quote::ToTokens;
use syn::visit::Visit;

use super::check::Checker;
use super::data::{bounds, is_drop, refuse_attributes};
use super::evidence::{Fact, is_spellable};
use super::extent::{name, of_block};
use super::generics::refuse_other_constants;
use super::index::{Def, Impl, ModuleId, Namespace};
use super::macro_methods::impl_of_expansion;
use super::mention::names_without_lifetimes;
use super::program::{GenericImpl, ImplSyntax, Implemented};
use super::{
    Checked, FnId, Function, Mutability, Param, Program, Route, Scope, Signature, SpecFn, Ty,
    TypeParam,
};
use crate::source::{Loc, Sources};
use crate::verdict::Refusal;

/// What the `impl` block around an item, if there is one, adds to it.
pub struct Header {
    pub scope: Scope,
    pub implements: Option<Implemented>,
    pub refusal: Option<Refusal>,
    is_bounded: bool,
    siblings: Option<Vec<String>>,
    generic_impl: Option<GenericImpl>,
    written: Option<ImplSyntax>,
    /// The name of `Self` in results.
    type_name: Option<String>,
    pub evidence: Vec<Fact>,
}

impl Header {
    /// `written` is the header that the macro saw. Without one, the source files are asked.
    pub fn find(
        program: &Program,
        sources: &Sources,
        module: &ModuleId,
        loc: Loc,
        written: Option<&syn::ItemImpl>,
    ) -> Header {
        let place = sources.place(loc);
        let hint = program.index.impl_around(module, place.file, place.start);
        let unit = &sources.units[module.0];
        let by_macro = || impl_of_expansion(&program.index, unit, module, place.file, place.start);
        let hint = hint.or_else(|| written.is_none().then(by_macro).flatten()).map(|it| &it.item);
        let is_written = |it: &&Impl| {
            let start = |item: &syn::ItemImpl| sources.place(Loc::of(&item.impl_token));
            it.module == *module && written.is_some_and(|own| start(own) == start(&it.item))
        };
        let hint = hint.or(program.index.nested_impls.iter().find(is_written).map(|it| &it.item));
        let scope = Scope::at(module);
        let mut header = Header {
            scope,
            implements: None,
            refusal: None,
            is_bounded: false,
            siblings: hint.and_then(super::traits::defined_functions),
            generic_impl: None,
            written: None,
            type_name: None,
            evidence: Vec::new(),
        };
        let Some(item) = written.or(hint) else { return header };
        header.refusal = header.read(program, item, loc).err();
        if !header.scope.generics.is_empty() || item.generics.where_clause.is_some() {
            let is_local = |ty: &Ty| matches!(ty, Ty::Adt(id, _) if !id.is_builtin() && program.adt(*id).scope.unit == module.0);
            header.generic_impl = Some(GenericImpl {
                generics: item.generics.clone(),
                self_ty: (*item.self_ty).clone(),
                is_local: header.scope.self_ty.as_ref().is_some_and(is_local),
            });
        }
        let is_harmless = |it: &syn::Attribute| {
            parse::is_inert(it) || ["cfg", "fwyb"].contains(&Route::of(it.path()).last())
        };
        if written.is_none() && !item.attrs.iter().all(is_harmless) {
            let message = "an attribute of the `impl` block may change what this item means";
            header.refusal = Some(Refusal::unsupported(
                loc,
                message,
                "move the item to an `impl` block without it",
            ));
        }
        let aliases = hint.iter().flat_map(|hint| &hint.items).filter_map(|item| match item {
            syn::ImplItem::Type(alias) => Some(alias.clone()),
            _ => None,
        });
        header.written = Some(ImplSyntax {
            generics: item.generics.clone(),
            self_ty: (*item.self_ty).clone(),
            trait_path: item.trait_.as_ref().map(|(path, _)| path.clone()),
            associated: aliases.collect(),
        });
        for item in hint.iter().flat_map(|hint| &hint.items) {
            if let syn::ImplItem::Type(alias) = item
                && let Ok(ty) = program.reader(loc).complete(&header.scope, &alias.ty)
            {
                header.scope.associated.push((name(&alias.ident), ty));
            }
        }
        header
    }

    pub fn is_free(&self) -> bool {
        self.type_name.is_none()
    }

    fn read(&mut self, program: &Program, item: &syn::ItemImpl, loc: Loc) -> Checked<()> {
        self.type_name = Some("_".into());
        program.declare_generics(&mut self.scope, &item.generics);
        let mut ty = program.reader(loc).complete(&self.scope, &item.self_ty)?;
        let shown = program.display(&self.scope, &ty);
        self.type_name = shown.split('<').next().map(str::to_owned);
        if let Some((path, _)) = &item.trait_ {
            let written = Route::of(path);
            let def = program.traits().resolve(&self.scope, &written);
            if is_drop(&def) {
                // An implicit drop instantiates these with the arguments of the type.
                let position = |param: &TypeParam| {
                    ty.children()
                        .iter()
                        .position(|it| program.display(&self.scope, it) == param.name)
                };
                let mut generics = self.scope.generics.clone();
                generics.sort_by_key(position);
                self.scope.generics = generics;
                ty = program.reader(loc).complete(&self.scope, &item.self_ty)?;
            }
            if let Some(route) =
                program.trait_route(&self.scope, &def).filter(|it| is_in_core(it, &def))
            {
                self.evidence.push(Fact::Name { loc, written, route });
            }
            self.scope.self_ty = Some(ty.clone());
            let arguments = program.traits().read(&self.scope, path).map(|it| it.arguments);
            let is_type = |ty: &Ty| !self.scope.is_constant(ty);
            let arguments =
                arguments.filter(|all| all.iter().all(|it| is_type(it) && is_spellable(it)));
            if let Some(arguments) = &arguments {
                self.evidence.extend(trait_arguments(path, arguments));
            }
            self.implements = Some(Implemented { def, arguments });
        }
        if let syn::Type::Path(written) = &*item.self_ty
            && let written = Route::of(&written.path)
            && let Def::Adt(id) = program.resolve(&self.scope, &written, Namespace::Type)
        {
            self.evidence.push(Fact::Name {
                loc,
                written,
                route: program.type_route(&self.scope, id),
            });
        }
        let declared = match &ty {
            Ty::Adt(id, _) => {
                program.adt(*id).syntax.as_ref().map(|data| written_bounds(&data.generics))
            }
            _ => None,
        };
        self.is_bounded = written_bounds(&item.generics) != declared.unwrap_or_default();
        self.scope.self_ty = Some(ty);
        program.add_bounds(&mut self.scope, &item.generics);
        refuse_other_constants(&self.scope, &item.generics, loc)
    }
}

impl GenericImpl {
    pub(super) fn has_bounds(&self) -> bool {
        !written_bounds(&self.generics).is_empty()
    }
}

fn written_bounds(generics: &syn::Generics) -> Vec<String> {
    let inline =
        generics.type_params().flat_map(|param| &param.bounds).map(ToTokens::to_token_stream);
    inline
        .chain(generics.where_clause.iter().map(ToTokens::to_token_stream))
        .map(|it| it.to_string())
        .collect()
}

/// That the arguments of the trait in the header of an `impl` are what they were taken for.
fn trait_arguments(path: &syn::Path, arguments: &[Ty]) -> Option<Fact> {
    let syn::PathArguments::AngleBracketed(list) = &path.segments.last()?.arguments else {
        return None;
    };
    let written = list.args.iter().filter(|it| !matches!(it, syn::GenericArgument::Lifetime(_)));
    let written = written.map(ToTokens::to_token_stream).collect();
    Some(Fact::TraitArguments { written, ty: Ty::Tuple(arguments.to_vec()) })
}

/// Whether a trait can be named by its route: those of `std` alone, as in `io`, cannot.
fn is_in_core(route: &Route, def: &Def) -> bool {
    const MODULES: [&str; 9] =
        ["borrow", "clone", "cmp", "convert", "default", "fmt", "hash", "iter", "ops"];
    let module = route.parent();
    def.in_std().is_none() || module.is_some_and(|module| MODULES.contains(&module.last()))
}

impl Program {
    pub(super) fn add_function(
        &mut self,
        sources: &Sources,
        header: Header,
        syntax: ast::Function,
        is_ghost: bool,
    ) -> Def {
        let Header {
            mut scope,
            implements,
            refusal,
            is_bounded,
            siblings,
            generic_impl,
            written,
            type_name,
            evidence,
        } = header;
        let (name, loc) = (name(&syntax.sig.ident), Loc::of(&syntax.sig.ident));
        let outer_generics = scope.generics.len();
        let signature = self.signature(&mut scope, &syntax.sig, &syntax.ghost_params, is_ghost);
        let signature =
            refusal.map_or(refuse_attributes(&syntax.foreign_attributes), Err).and(signature);
        scope.block = self.blocks.of_function(loc).cloned();
        let start = match &syntax.vis {
            syn::Visibility::Inherited => Loc::of(&syntax.sig),
            visibility => Loc::of(visibility),
        };
        let extent = start.to(of_block(&syntax.body));
        let path =
            scope.module.iter().chain(&type_name).chain([&name]).cloned().collect::<Vec<_>>();
        self.functions.push(Function {
            name,
            path: path.join("::"),
            loc,
            extent,
            scope,
            is_ghost,
            is_unsafe: matches!(syntax.sig.safety, syn::Safety::Unsafe(_)),
            is_public: implements.is_some() || matches!(syntax.vis, syn::Visibility::Public(_)),
            in_trait: implements.is_some(),
            siblings,
            is_drop: implements.as_ref().is_some_and(|it| is_drop(&it.def)),
            syntax,
            spec: Default::default(),
            signature: refuse_reserved_names(sources, extent).and(signature),
            body: None,
            outer_generics,
            is_bounded,
            generic_impl,
            impl_syntax: written,
            foreign: None,
            implements,
            evidence,
        });
        Def::Function(FnId(self.functions.len() as u32 - 1))
    }

    pub(super) fn add_abbreviation(&mut self, header: Header, syntax: ast::SpecFn) -> Def {
        let mut scope = header.scope;
        let signature = self.signature(&mut scope, &syntax.sig, &[], true);
        let signature = header.refusal.map_or(signature, Err);
        let (name, loc) = (name(&syntax.sig.ident), Loc::of(&syntax.sig.ident));
        self.spec_fns.push(SpecFn {
            name,
            loc,
            scope,
            body: syntax.body.as_ref().map(Into::into),
            syntax,
            signature,
        });
        Def::SpecFn(self.spec_fns.len() - 1)
    }

    /// Reads a signature, and adds its type parameters to the scope, `impl Trait` ones last.
    pub(super) fn signature(
        &self,
        scope: &mut Scope,
        syntax: &syn::Signature,
        ghost_params: &[(syn::Ident, syn::Type)],
        is_ghost: bool,
    ) -> Checked<Signature> {
        self.add_generics(scope, &syntax.generics);
        let loc = Loc::of(&syntax.ident);
        refuse_other_constants(scope, &syntax.generics, loc)?;
        if syntax.asyncness.is_some() || syntax.variadic.is_some() {
            let help = "move the work on the structure into an ordinary function";
            return Err(Refusal::unsupported(
                loc,
                "`async` and variadic functions are not supported",
                help,
            ));
        }
        let read = |scope: &mut Scope, ty: &syn::Type, is_parameter: bool| {
            if is_ghost {
                return self.ghost_type(scope, ty);
            }
            let mut reader = self.reader(Loc::of(ty));
            if is_partial(ty) {
                reader = reader.without_guesses();
            }
            reader.anonymous = is_parameter.then_some(scope.generics.len() as u32);
            let ty = reader.complete(scope, ty);
            for syntax in &reader.anonymous_syntax {
                let bounds = self.traits().anonymous_bounds(scope, syntax);
                let param = TypeParam::unbounded(TypeParam::ANONYMOUS);
                scope.generics.push(TypeParam { has_other_bounds: true, bounds, ..param });
            }
            ty
        };
        let mut params = Vec::new();
        for input in &syntax.inputs {
            params.push(match input {
                syn::FnArg::Receiver(receiver) => {
                    let this = scope.self_ty.clone().ok_or_else(|| no_header(loc))?;
                    let ty = match &receiver.kind {
                        syn::ReceiverKind::Value => this,
                        syn::ReceiverKind::Reference(_, _, mutable) => {
                            Ty::reference(Mutability::of(mutable.is_some()), this)
                        }
                        syn::ReceiverKind::Typed(_, ty) => read(scope, ty, true)?,
                        _ => {
                            return Err(Refusal::unsupported(
                                loc,
                                "this receiver is not supported",
                                "take `self`, `&self` or `&mut self`",
                            ));
                        }
                    };
                    Param { name: Some("self".into()), loc: Loc::of(&receiver.self_token), ty }
                }
                syn::FnArg::Typed(typed) => Param {
                    name: match &*typed.pat {
                        syn::Pat::Ident(it) if it.subpat.is_none() && it.by_ref.is_none() => {
                            Some(name(&it.ident))
                        }
                        _ => None,
                    },
                    loc: Loc::of(&typed.pat),
                    ty: read(scope, &typed.ty, true)?,
                },
            });
        }
        let result = match &syntax.output {
            syn::ReturnType::Default => Ty::UNIT,
            syn::ReturnType::Type(_, ty) => read(scope, ty, false)?,
        };
        let ghost_params = ghost_params.iter().map(|(ident, ty)| {
            Ok(Param {
                name: Some(name(ident)),
                loc: Loc::of(ident),
                ty: self.ghost_type(scope, ty)?,
            })
        });
        Ok(Signature { params, ghost_params: ghost_params.collect::<Checked<_>>()?, result })
    }

    pub(super) fn type_function(&mut self, id: FnId) {
        let function = self.function(id);
        let (Ok(signature), false) = (&function.signature, function.is_ghost) else { return };
        let mut evidence = self.signature_evidence(function, signature);
        let body =
            (!function.syntax.mode.trusted && !self.map_keys().is_forwarder(id)).then(|| {
                evidence.extend(super::nested::check_items(self, function)?);
                let (body, found) = Checker::function(self, function, signature)?;
                evidence.extend(found);
                Ok(body)
            });
        let function = &mut self.functions[id.0 as usize];
        function.body = body;
        function.evidence.extend(evidence);
    }

    fn signature_evidence(&self, function: &Function, signature: &Signature) -> Vec<Fact> {
        let Function { scope, name, loc, syntax, .. } = function;
        let mut evidence = self.own_names(scope, name, *loc, false);
        // No path leads to the proxy of an `extern_spec!`.
        evidence.retain(|_| function.foreign.is_none());
        evidence.extend(bounds(scope, *loc));
        evidence.extend(scope.self_ty.clone().map(|ty| Fact::SelfType { loc: *loc, ty }));
        let inputs = syntax.sig.inputs.iter().map(|input| match input {
            syn::FnArg::Typed(typed) => Some(&typed.ty),
            syn::FnArg::Receiver(syn::Receiver {
                kind: syn::ReceiverKind::Typed(_, ty), ..
            }) => Some(ty),
            syn::FnArg::Receiver(_) => None,
        });
        let output = match &syntax.sig.output {
            syn::ReturnType::Type(_, ty) if signature.result != Ty::Never => Some(ty),
            _ => None,
        };
        let types = signature.params.iter().map(|param| &param.ty).chain([&signature.result]);
        for (written, ty) in inputs.chain([output]).zip(types) {
            evidence.extend(written.iter().flat_map(|it| names_without_lifetimes(self, scope, it)));
            // `impl Trait` cannot be written in a body. Its parameter's uses are confirmed.
            if let Some(written) = written.filter(|written| !is_partial(written)) {
                evidence.push(Fact::Written { loc: Loc::of(written), ty: ty.clone() });
            }
        }
        evidence
    }

    /// The trait of a method, if calls of that method can be resolved and confirmed.
    pub(super) fn callable_trait(&self, scope: &Scope, function: &Function) -> Option<Route> {
        let Implemented { def, arguments } = function.implements.as_ref()?;

        self.trait_route(scope, def)
            .filter(|route| arguments.is_some() && is_in_core(route, def) && !function.is_drop)
    }
}

impl TypeParam {
    /// The name of the parameter that an `impl Trait` argument stands for.
    pub const ANONYMOUS: &str = "impl _";
}

/// Whether a type has `_` or `impl Trait` in it.
pub fn is_partial(ty: &syn::Type) -> bool {
    struct Finder(bool);
    impl Visit<'_> for Finder {
        fn visit_type(&mut self, ty: &syn::Type) {
            self.0 |= matches!(ty, syn::Type::Infer(_) | syn::Type::ImplTrait(_));
            syn::visit::visit_type(self, ty);
        }
    }
    let mut finder = Finder(false);
    finder.visit_type(ty);
    finder.0
}

pub fn no_header(loc: Loc) -> Refusal {
    let message = "the `impl` block around this method cannot be found in the source files";
    Refusal::unsupported(loc, message, "put `#[fwyb]` on the `impl` block")
}

/// Such a name could capture one of the confirmation's own.
fn refuse_reserved_names(sources: &Sources, extent: Loc) -> Checked<()> {
    let record = sources.record_of(extent.first);
    let tokens = sources.records()[record].record.tokens.iter().zip(sources.start_of(record)..);
    for (token, number) in
        tokens.filter(|(_, number)| (extent.first..=extent.last).contains(number))
    {
        if let ids_syntax::record::Text::Ident(word) = &token.text
            && word.trim_start_matches("r#").starts_with("__ids")
        {
            let loc = Loc { first: number, last: number };
            return Err(Refusal::unsupported(
                loc,
                "names that start with `__ids` are reserved",
                "rename it",
            ));
        }
    }
    Ok(())
}
