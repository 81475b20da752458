//! The signatures of models: type parameters, their bounds, and types.

use syn::{GenericArgument, Type, TypeParamBound};

use super::super::model::{Bound, Closure, Home, Model, Param};
use super::{body, last_segment, unknown};
use crate::types::{AdtId, Mutability, Ty};

/// Bounds that only make a model compile. rustc checks those of the real function at each call.
const LEFT_TO_RUSTC: [&str; 9] =
    ["AsRef", "Clone", "Copy", "Default", "DerefMut", "Eq", "From", "Hash", "Into"];

/// The type parameters of one model. `Int`, `usize` and `impl Trait` are among them.
#[derive(Default)]
pub struct Generics {
    names: Vec<String>,
    bounds: Vec<Option<Bound>>,
}

impl Generics {
    pub fn model(
        mut self,
        home: Home,
        syntax: &syn::Signature,
        block: &syn::Block,
    ) -> syn::Result<Model> {
        let first = self.names.len();
        self.declare(&syntax.generics)?;
        let turbofish = first..first + syntax.generics.type_params().count();
        let (mut params, mut closures) = (Vec::new(), Vec::new());
        let (mut names, mut closure_names) = (Vec::new(), Vec::new());
        for input in &syntax.inputs {
            let syn::FnArg::Typed(typed) = input else { return unknown(input) };
            let name = body::plain_name(&typed.pat)?;
            if let Some(closure) = self.closure(&typed.ty)? {
                closures.push(closure);
                closure_names.push(name);
            } else if closures.is_empty() {
                let is_lookup =
                    matches!(&*typed.ty, Type::Path(it) if last_segment(&it.path).0 == "Lookup");
                params.push(Param { ty: self.ty(&typed.ty)?, is_lookup });
                names.push(name);
            } else {
                // A `move` closure copies its variables before a later argument can change them.
                return Err(syn::Error::new_spanned(input, "closures must come last"));
            }
        }
        let result = self.result(&syntax.output)?;
        let is_method = names.first().is_some_and(|name| name == "this");
        let body = body::read(&mut self, names, &closure_names, block)?;
        let (name, generics) = (syntax.ident.to_string(), self.bounds);
        Ok(Model { name, home, generics, turbofish, is_method, params, closures, result, body })
    }

    pub fn declare(&mut self, syntax: &syn::Generics) -> syn::Result<()> {
        if let Some(constant) = syntax.const_params().next() {
            return unknown(constant);
        }
        let first = self.names.len();
        syntax.type_params().for_each(|param| _ = self.add(&param.ident.to_string(), None));
        for (index, param) in (first..).zip(syntax.type_params()) {
            self.bounds[index] = self.bound(&param.bounds)?;
        }
        for predicate in syntax.where_clause.iter().flat_map(|clause| &clause.predicates) {
            match predicate {
                syn::WherePredicate::Type(it) if self.bound(&it.bounds)?.is_none() => {}
                other => return unknown(other),
            }
        }
        Ok(())
    }

    pub fn ty(&mut self, syntax: &Type) -> syn::Result<Ty> {
        Ok(match syntax {
            Type::Never(_) => Ty::Never,
            Type::Tuple(it) => Ty::Tuple(self.list(&it.elems)?),
            Type::Reference(it) => {
                Ty::reference(Mutability::of(it.mutability.is_some()), self.ty(&it.elem)?)
            }
            Type::Slice(it) => Ty::slice(self.ty(&it.elem)?),
            Type::Ptr(it) => {
                let mutable = matches!(it.mutability, syn::PointerMutability::Mut(_));
                Ty::Raw(Mutability::of(mutable), self.ty(&it.elem)?.into())
            }
            Type::ImplTrait(it) => {
                let bound = self.bound(&it.bounds)?;
                self.add("", bound)
            }
            Type::Path(it) if it.qself.is_none() => {
                let (name, arguments) = last_segment(&it.path);
                let arguments = arguments.into_iter().map(|argument| match argument {
                    GenericArgument::Type(ty) => self.ty(ty),
                    other => unknown(other),
                });
                let arguments = arguments.collect::<syn::Result<_>>()?;
                self.named(&name, Some(arguments)).map_or_else(|| unknown(syntax), Ok)?
            }
            other => return unknown(other),
        })
    }

    /// The type of this name. Without `arguments`, as in `Box::new`, each is a new parameter.
    pub fn named(&mut self, name: &str, arguments: Option<Vec<Ty>>) -> Option<Ty> {
        if let Some(index) = self.names.iter().position(|known| known == name) {
            return Some(Ty::Param(index as u32));
        }
        let mut argument = |index: usize| match &arguments {
            Some(arguments) => arguments.get(index).cloned(),
            None => Some(self.add("", None)),
        };
        Some(match name {
            "bool" => Ty::Bool,
            "Option" => Ty::option(argument(0)?),
            "Result" => Ty::Adt(AdtId::RESULT, vec![argument(0)?, argument(1)?]),
            "Ordering" => Ty::Adt(AdtId::ORDERING, Vec::new()),
            "Box" => Ty::Box(argument(0)?.into()),
            "NonNull" => Ty::NonNull(argument(0)?.into()),
            "MaybeUninit" => Ty::MaybeUninit(argument(0)?.into()),
            "PhantomData" => Ty::Marker,
            "Lookup" => Ty::reference(Mutability::Shared, argument(0)?),
            // These become an arena and a map once their arguments are known.
            "Vec" => Ty::Opaque(name.into(), vec![argument(0)?]),
            "HashMap" => Ty::Opaque(name.into(), vec![argument(0)?, argument(1)?]),
            "NonZero" => Ty::Opaque(name.into(), vec![argument(0)?]),
            "Natural" => self.add(name, Some(Bound::Natural)),
            "Int" => self.add(name, Some(Bound::Integer)),
            "Signed" => self.add(name, Some(Bound::Signed)),
            "Unsigned" => {
                let int = self.named("Int", None)?;
                self.add(name, Some(Bound::Unsigned(int)))
            }
            "i32" => self.add(name, Some(Bound::Exactly("i32"))),
            "u8" => self.add(name, Some(Bound::Exactly("u8"))),
            "Layout" => Ty::opaque(crate::types::check::raw::LAYOUT),
            "usize" => self.add(name, Some(Bound::Exactly("usize"))),
            _ => return None,
        })
    }

    fn add(&mut self, name: &str, bound: Option<Bound>) -> Ty {
        self.names.push(name.to_owned());
        self.bounds.push(bound);
        Ty::Param(self.names.len() as u32 - 1)
    }

    fn list<'t>(&mut self, types: impl IntoIterator<Item = &'t Type>) -> syn::Result<Vec<Ty>> {
        types.into_iter().map(|ty| self.ty(ty)).collect()
    }

    fn result(&mut self, syntax: &syn::ReturnType) -> syn::Result<Ty> {
        match syntax {
            syn::ReturnType::Default => Ok(Ty::UNIT),
            syn::ReturnType::Type(_, ty) => self.ty(ty),
        }
    }

    /// Reads `impl FnOnce(..) -> R`.
    fn closure(&mut self, syntax: &Type) -> syn::Result<Option<Closure>> {
        if let Type::ImplTrait(it) = syntax
            && let Some(TypeParamBound::Trait(bound)) = it.bounds.first()
            && let Some(segment) = bound.path.segments.last().filter(|it| it.ident == "FnOnce")
            && let syn::PathArguments::Parenthesized(it) = &segment.arguments
        {
            let inputs = self.list(it.inputs.iter().map(|input| &input.ty))?;
            return Ok(Some(Closure { inputs, result: self.result(&it.output)? }));
        }
        Ok(None)
    }

    /// The one bound among these that the verifier checks, if there is one.
    fn bound<'b>(
        &mut self,
        bounds: impl IntoIterator<Item = &'b TypeParamBound>,
    ) -> syn::Result<Option<Bound>> {
        let mut found = None;
        for syntax in bounds {
            let TypeParamBound::Trait(bound) = syntax else { return unknown(syntax) };
            let (name, arguments) = last_segment(&bound.path);
            let bound = match (name.as_str(), &arguments[..]) {
                _ if LEFT_TO_RUSTC.contains(&name.as_str()) => continue,
                ("Integer", []) => Bound::Integer,
                ("Scalar", []) => Bound::Scalar,
                ("Ordered", []) => Bound::Ordered,
                ("Copied", []) => Bound::Copied,
                ("Node", []) => Bound::Node,
                ("Slot", []) => Bound::Slot,
                ("Hashes", []) => Bound::Hashes,
                ("Reference", [GenericArgument::AssocType(it)]) => {
                    Bound::Reference(self.ty(&it.ty)?)
                }
                ("Pointer", [GenericArgument::AssocType(it)]) => Bound::Pointer(self.ty(&it.ty)?),
                _ => return unknown(syntax),
            };
            if found.replace(bound).is_some() {
                return unknown(syntax);
            }
        }
        Ok(found)
    }
}
