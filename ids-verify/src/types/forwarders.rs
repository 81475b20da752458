//! The functions by which a [key pointer](super::key_pointers) or a transparent wrapper stands for
//! a key, such as `fn hash(&self, state: &mut H) { unsafe { (*self.k).hash(state) } }`.
//!
//! A map's model needs to know that they do just that, which no contract can say. So their bodies
//! are compared with a list of known ones, and are not typed. The bounds of a type parameter decide
//! which method a call on it means, so those must be standard traits, which rustc confirms.

use std::collections::BTreeMap;

use quote::ToTokens;

use super::evidence::Fact;
use super::extent::name;
use super::index::{Def, Namespace};
use super::key_pointers::MapKeys;
use super::{Adt, AdtId, DropImpl, FnId, Function, Mutability, Program, Route, Ty, traits};
use crate::source::Loc;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Forwarder {
    Hash,
    Eq,
    /// Of a key pointer, as this wrapper or as the key itself.
    Borrow(Option<AdtId>),
    /// `fn from_ref(key: &Q) -> &Wrapper<Q>`.
    Wrap,
}

const BOUNDS: [&str; 4] = ["borrow::Borrow", "cmp::Eq", "cmp::PartialEq", "hash::Hash"];

impl MapKeys<'_> {
    pub(crate) fn is_forwarder(&self, id: FnId) -> bool {
        self.forwarders.contains_key(&id)
    }

    /// That function of this type, with any type arguments.
    pub(super) fn forwarder(&self, ty: &Ty, wanted: Forwarder) -> Option<FnId> {
        let is_own = |id: FnId| matches!((&self.function(id).scope.self_ty, ty), (Some(Ty::Adt(one, _)), Ty::Adt(other, _)) if one == other);
        self.forwarders.iter().find(|(id, it)| **it == wanted && is_own(**id)).map(|(id, _)| *id)
    }

    /// The `Q` of a `#[repr(transparent)] struct Wrapper<Q>(Q)`.
    pub(super) fn wrapped_key<'t>(&self, ty: &'t Ty) -> Option<&'t Ty> {
        let Ty::Adt(id, arguments) = ty else { return None };
        let adt = self.adt(*id);
        let is_wrapper =
            adt.syntax.as_ref().is_some_and(|it| it.is_transparent && !it.is_guarded())
                && !adt.is_enum
                && adt.ghost_fields.is_empty()
                && adt.fields().map(|it| &it.ty).eq([&Ty::Param(0)]);
        if let ([key], true) = (&arguments[..], is_wrapper) { Some(key) } else { None }
    }
}

/// To be called once all signatures are read. Each kind may rest on those before it.
pub(super) fn find(program: &mut Program) {
    for wanted in [None, Some("hash::Hash"), Some("cmp::PartialEq"), Some("borrow::Borrow")] {
        for index in 0..program.functions.len() {
            let function = &program.functions[index];
            let implemented =
                function.implements.as_ref().map(|it| it.def.in_std().unwrap_or_default());
            let mut reader =
                Reader { program, function, names: BTreeMap::new(), facts: Vec::new() };
            if implemented.as_deref() == wanted
                && let Some(forwarder) = reader.recognise(wanted)
            {
                let facts = reader.facts;
                program.functions[index].evidence.extend(facts);
                program.forwarders.insert(FnId(index as u32), forwarder);
            }
        }
    }
}

impl Adt {
    /// The traits that it derives, each by the last segment of its path.
    pub(crate) fn derived_traits(&self) -> Vec<String> {
        let derives = self.syntax.iter().flat_map(|data| &data.derives);
        derives.map(|path| Route::of(path).last().to_owned()).collect()
    }
}

struct Reader<'p> {
    program: &'p Program,
    function: &'p Function,
    /// The text that each variable stands for. The parameters are `$0` and `$1`.
    names: BTreeMap<String, String>,
    facts: Vec<Fact>,
}

impl Reader<'_> {
    fn recognise(&mut self, implemented: Option<&str>) -> Option<Forwarder> {
        let (program, function) = (self.program, self.function);
        let (own @ Ty::Adt(id, arguments), Ok(signature)) =
            (function.scope.self_ty.as_ref()?, &function.signature)
        else {
            return None;
        };
        let is_pointer = program.map_keys().pointed_key(own).is_some();
        let is_eligible = match is_pointer {
            true => {
                program.adt(*id).drop == DropImpl::None
                    && program.adt(*id).derived_traits().is_empty()
            }
            false if implemented.is_none() => program.map_keys().wrapped_key(own).is_some(),
            false => program.map_keys().forwarder(own, Forwarder::Wrap).is_some(),
        };
        if !is_eligible || !matches!(arguments[..], [Ty::Param(_)]) || !has_no_contract(function) {
            return None;
        }
        self.confirm_bounds(implemented.is_some())?;
        for (index, param) in signature.params.iter().enumerate() {
            self.names.insert(param.name.clone()?, format!("${index}"));
        }
        let body = self.block(&function.syntax.body)?;
        let [key, other] = [0, 1].map(|it| format!("{}${it}.", if is_pointer { "*" } else { "" }));
        // Without the bound, a method of that name could be any trait's.
        let Ty::Param(index) = arguments[0] else { return None };
        let mut bounds =
            function.scope.generics[index as usize].bounds.iter().filter_map(|it| it.def.in_std());
        let has_bound = bounds.any(|it| {
            implemented == Some(&it) || it == "cmp::Eq" && implemented == Some("cmp::PartialEq")
        });
        let on_key = |call: &dyn Fn(&str) -> String| {
            has_bound && (body == call(&key) || body == call(&format!("&{key}")))
        };
        let shared = |ty: &Ty| Ty::reference(Mutability::Shared, ty.clone());
        let types = Vec::from_iter(signature.params.iter().map(|it| it.ty.clone()));
        match (implemented, function.name.as_str()) {
            (Some("hash::Hash"), "hash") => {
                on_key(&|key| format!("hash({key},$1)")).then_some(Forwarder::Hash)
            }
            (Some("cmp::PartialEq"), "eq") => {
                let compares = on_key(&|key| format!("eq({key},&{other})"))
                    || body == format!("{key}=={other}");
                (compares && types == [shared(own), shared(own)]).then_some(Forwarder::Eq)
            }
            (Some(_), "borrow") if is_pointer => match signature.result.children()[..] {
                [result] if *result == arguments[0] => {
                    (body == format!("&{key}")).then_some(Forwarder::Borrow(None))
                }
                [result @ Ty::Adt(wrapper, _)] if self.compares_as_its_key(result) => {
                    on_key(&|key| format!("wrap{}(borrow({key}))", wrapper.0))
                        .then_some(Forwarder::Borrow(Some(*wrapper)))
                }
                _ => None,
            },
            (None, _) if !is_pointer => {
                let fits = types == [shared(&arguments[0])] && signature.result == shared(own);
                let casts = ["transmute($0)", "&*wrapper(key($0))"].contains(&body.as_str());
                (fits && casts && keeps_lifetime(&function.syntax.sig)).then_some(Forwarder::Wrap)
            }
            _ => None,
        }
    }

    /// Whether a wrapper's `hash` and `eq` are those of its contents. Derived ones are.
    fn compares_as_its_key(&self, wrapper: &Ty) -> bool {
        let Ty::Adt(id, _) = wrapper else { return false };
        let derives = self.program.adt(*id).derived_traits();
        matches!(self.program.map_keys().wrapped_key(wrapper), Some(Ty::Param(_)))
            && [("Hash", Forwarder::Hash), ("PartialEq", Forwarder::Eq)].into_iter().all(
                |(name, kind)| {
                    derives.iter().any(|it| it == name)
                        || self.program.map_keys().forwarder(wrapper, kind).is_some()
                },
            )
    }

    /// An inherent function may have no bounds, as a trait's could be called where they are not met.
    fn confirm_bounds(&mut self, may_have_some: bool) -> Option<()> {
        let generics = &self.function.generic_impl.as_ref()?.generics;
        let mut clauses = generics.where_clause.iter().flat_map(|it| &it.predicates);
        let is_on_parameter = |it: &syn::WherePredicate| matches!(it, syn::WherePredicate::Type(it) if generics.type_params().any(|param| param.ident == it.bounded_ty.to_token_stream().to_string()));
        (clauses.all(is_on_parameter) && self.function.syntax.sig.generics.where_clause.is_none())
            .then_some(())?;
        for (_, path) in traits::written_bounds(generics) {
            let (loc, written) = (self.function.loc, Route::of(path));
            let standard =
                match self.program.traits().resolve(&self.function.scope, &written).in_std() {
                    _ if path.is_ident("Sized") => "marker::Sized".to_owned(),
                    found => found.filter(|it| may_have_some && BOUNDS.contains(&it.as_str()))?,
                };
            self.facts.push(Fact::Name { loc, written, route: Route::core(&standard) });
        }
        Some(())
    }

    /// The text of a body, without `unsafe`, brackets and `let`s.
    fn block(&mut self, block: &syn::Block) -> Option<String> {
        let (last, lets) = block.stmts.split_last()?;
        let outer = self.names.clone();
        for stmt in lets {
            let syn::Stmt::Local(syn::Local {
                pat: syn::Pat::Ident(pattern),
                init: Some(init),
                ..
            }) = stmt
            else {
                return None;
            };
            let value = self.text(&init.expr).filter(|_| init.diverge.is_none())?;
            // The variable need not be used, so its value must be one that is safe to make.
            let is_safe =
                ["&*$0.", "&*$1.", "borrow(*$0.)", "borrow(&*$0.)"].contains(&value.as_str());
            (is_safe && pattern.by_ref.is_none() && pattern.subpat.is_none()).then_some(())?;
            self.names.insert(name(&pattern.ident), value);
        }
        let text = if let syn::Stmt::Expr(value, _) = last { self.text(value) } else { None };
        self.names = outer;
        text
    }

    fn text(&mut self, expr: &syn::Expr) -> Option<String> {
        Some(match expr {
            syn::Expr::Paren(it) => self.text(&it.expr)?,
            syn::Expr::Group(it) => self.text(&it.expr)?,
            syn::Expr::Unsafe(it) => self.block(&it.block)?,
            syn::Expr::Path(it) if it.qself.is_none() => {
                self.names.get(&name(it.path.get_ident()?))?.clone()
            }
            syn::Expr::Field(it) => {
                let Some(Ty::Adt(id, _)) = &self.function.scope.self_ty else { return None };
                let is_own = self
                    .program
                    .adt(*id)
                    .fields()
                    .any(|own| own.name == super::extent::member(&it.member).0);
                format!("{}.", self.text(&it.base).filter(|base| is_own && base.len() == 2)?)
            }
            syn::Expr::Unary(it) if matches!(it.op, syn::UnOp::Deref(_)) => {
                format!("*{}", self.text(&it.expr)?)
            }
            syn::Expr::Reference(it) if it.mutability.is_none() => {
                format!("&{}", self.text(&it.expr)?)
            }
            syn::Expr::Binary(it) if matches!(it.op, syn::BinOp::Eq(_)) => {
                format!("{}=={}", self.text(&it.left)?, self.text(&it.right)?)
            }
            syn::Expr::MethodCall(it) if it.turbofish.is_none() => {
                let method =
                    ["hash", "eq", "borrow"].into_iter().find(|known| it.method == known)?;
                let args = [&*it.receiver].into_iter().chain(&it.args).map(|it| self.text(it));
                format!("{method}({})", args.collect::<Option<Vec<_>>>()?.join(","))
            }
            syn::Expr::Cast(it) => {
                format!("{}({})", self.pointer_type(&it.ty)?, self.text(&it.expr)?)
            }
            syn::Expr::Call(it) if it.args.len() == 1 => {
                format!("{}({})", self.callee(&it.func)?, self.text(&it.args[0])?)
            }
            _ => return None,
        })
    }

    /// What a cast's `*const` points at: the wrapper, or its key.
    fn pointer_type(&mut self, syntax: &syn::Type) -> Option<&'static str> {
        let (scope, loc) = (&self.function.scope, Loc::of(syntax));
        let (ty, own) =
            (self.program.reader(loc).complete(scope, syntax).ok()?, scope.self_ty.as_ref()?);
        let Ty::Raw(Mutability::Shared, target) = &ty else { return None };
        let text = if **target == *own {
            Some("wrapper")
        } else {
            own.children().contains(&&**target).then_some("key")
        };
        self.facts.push(Fact::Written { loc, ty });
        text
    }

    /// `mem::transmute`, or the function that makes a wrapper.
    fn callee(&mut self, syntax: &syn::Expr) -> Option<String> {
        let syn::Expr::Path(syn::ExprPath { qself: None, path, .. }) = syntax else { return None };
        path.segments.iter().all(|it| it.arguments.is_none()).then_some(())?;
        let (program, scope, loc, written) =
            (self.program, &self.function.scope, Loc::of(path), Route::of(path));
        let is_local = |it: &String| {
            self.names.contains_key(it) || scope.generics.iter().any(|param| param.name == *it)
        };
        if is_local(&written.segments[0]) {
            return None;
        }
        if program.resolve(scope, &written, Namespace::Value).in_std().as_deref()
            == Some("mem::transmute")
        {
            self.facts.push(Fact::Name { loc, written, route: Route::core("mem::transmute") });
            return Some("transmute".to_owned());
        }
        let owner = written.parent()?;
        let Def::Adt(id) = program.resolve(scope, &owner, Namespace::Type) else { return None };
        let wrap = program
            .function(program.map_keys().forwarder(&Ty::Adt(id, Vec::new()), Forwarder::Wrap)?);
        // A private function would lose to a trait's in another module.
        (wrap.name == written.last() && wrap.scope.module == scope.module).then_some(())?;
        self.facts.push(Fact::Name { loc, written: owner, route: program.type_route(scope, id) });
        Some(format!("wrap{}", id.0))
    }
}

/// Whether it has a bare `#[fwyb]`, and no attribute in its body.
fn has_no_contract(function: &Function) -> bool {
    let (contract, mode) = (&function.syntax.contract, function.mode());
    contract.requires.is_empty()
        && contract.ensures.is_empty()
        && contract.modifies.is_empty()
        && contract.panics.is_empty()
        && function.syntax.ghost_params.is_empty()
        && !(function.is_ghost || function.is_unsafe || mode.trusted || mode.is_expanded())
        && !function.syntax.body.to_token_stream().to_string().contains('#')
}

/// Whether the one parameter and the result are references with the same lifetime.
fn keeps_lifetime(signature: &syn::Signature) -> bool {
    let (Some(syn::FnArg::Typed(input)), syn::ReturnType::Type(_, output)) =
        (signature.inputs.first(), &signature.output)
    else {
        return false;
    };
    let lifetime = |it: &syn::TypeReference| it.lifetime.as_ref().map(|it| name(&it.ident));
    matches!((&*input.ty, &**output), (syn::Type::Reference(from), syn::Type::Reference(to)) if lifetime(from) == lifetime(to))
}
