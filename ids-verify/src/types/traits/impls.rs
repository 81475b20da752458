//! The associated types that the impls in the source files define.

use ids_syntax::optional::gated_annotations;
use quote::ToTokens;

use super::{TraitRef, Traits};
use crate::source::Loc;
use crate::types::extent::name;
use crate::types::index::Impl;
use crate::types::{Route, Scope, Ty};

/// The right side of a `type Name = ..;`, in an impl that fits a given type.
pub struct Definition<'p> {
    pub ty: &'p syn::Type,
    /// That of the impl.
    pub scope: Scope,
    /// The arguments for the parameters of the impl.
    pub arguments: Vec<Ty>,
}

impl<'p> Traits<'p> {
    /// The definition of `<base as of>::wanted`, if just one impl can be meant.
    pub fn definition(
        self,
        base: &Ty,
        wanted: &str,
        of: Option<&TraitRef>,
    ) -> Option<Definition<'p>> {
        let blocks = self.program.index.impls.iter();
        let mut found = blocks.filter_map(|block| self.definition_in(block, base, wanted, of));
        found.next().filter(|_| found.next().is_none())
    }

    fn definition_in(
        self,
        block: &'p Impl,
        base: &Ty,
        wanted: &str,
        of: Option<&TraitRef>,
    ) -> Option<Definition<'p>> {
        let ty = block.item.items.iter().find_map(|item| match item {
            syn::ImplItem::Type(it) if name(&it.ident) == wanted => {
                let has_only_lifetimes =
                    it.generics.params.len() == it.generics.lifetimes().count();
                has_only_lifetimes.then_some(&it.ty)
            }
            _ => None,
        })?;
        let (path, _) = block.item.trait_.as_ref()?;
        let mut scope = Scope::at(&block.module);
        self.program.declare_generics(&mut scope, &block.item.generics);
        // A header is read without looking at other impls, which could lead back to this one.
        let mut reader = self.program.reader(Loc::default()).without_guesses();
        let this = reader.complete(&scope, &block.item.self_ty).ok()?;
        let mut arguments = vec![None; scope.generics.len()];
        fits(&this, base, &mut arguments).then_some(())?;
        scope.self_ty = Some(this);
        if let Some(of) = of {
            let def = self.resolve(&scope, &Route::of(path));
            let written = match &path.segments.last()?.arguments {
                syn::PathArguments::AngleBracketed(list) => reader.arguments(&scope, list).ok()?,
                _ => Vec::new(),
            };
            let is_meant = def.is_same_as(&of.def)
                && written.len() == of.arguments.len()
                && written.iter().zip(&of.arguments).all(|(it, ty)| fits(it, ty, &mut arguments));
            is_meant.then_some(())?;
        }
        Some(Definition { ty, scope, arguments: arguments.into_iter().collect::<Option<_>>()? })
    }
}

/// Whether `ty` is an instance of `pattern`, whose parameters get their `arguments` on the way.
fn fits(pattern: &Ty, ty: &Ty, arguments: &mut [Option<Ty>]) -> bool {
    if let Ty::Param(index) = pattern {
        return arguments[*index as usize].get_or_insert_with(|| ty.clone()) == ty;
    }
    let mut pairs = pattern.children().into_iter().zip(ty.children());
    pattern.map(|_| Ty::UNIT) == ty.map(|_| Ty::UNIT)
        && pairs.all(|(pattern, ty)| fits(pattern, ty, arguments))
}

/// The names of the functions in an `impl` block. `None` if a macro in it or on it could add others.
pub fn defined_functions(block: &syn::ItemImpl) -> Option<Vec<String>> {
    const OURS: [&str; 6] = ["decreases", "ensures", "fwyb", "modifies", "panics", "requires"];
    let adds_nothing = |attributes: &[syn::Attribute]| {
        let is_ours = |it: &syn::Attribute| OURS.iter().any(|name| it.path().is_ident(name));
        let is_gated = |it: &syn::Attribute| {
            gated_annotations(&Vec::from_iter(it.to_token_stream())).is_some()
        };
        attributes.iter().all(|it| is_ours(it) || is_gated(it) || ids_syntax::parse::is_inert(it))
    };
    let mut names = Vec::new();
    for item in &block.items {
        match item {
            syn::ImplItem::Fn(it) if adds_nothing(&it.attrs) => names.push(name(&it.sig.ident)),
            syn::ImplItem::Type(it) if adds_nothing(&it.attrs) => {}
            _ => return None,
        }
    }
    adds_nothing(&block.attrs).then_some(names)
}
