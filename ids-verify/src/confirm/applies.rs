//! That a call runs the annotated function, and not another of its name where bounds are unmet.
//!
//! A function of a generic `impl` gets a stand-in, under a name that nothing else has, in an `impl`
//! with the same header. rustc finds the stand-in exactly where the function's own `impl` applies.

use std::hash::BuildHasher;

use quote::{ToTokens, quote};
use rustc_hash::FxBuildHasher;

use super::code::{Code, HELPERS, ident, path};
use super::witness::list_entry;
use crate::source::{Place, Sources};
use crate::types::{Function, Mutability, Program, Scope, Ty, TypeParam};

/// The name of a function's stand-in, if it needs one and can have one.
pub fn stand_in_name(sources: &Sources, function: &Function) -> Option<String> {
    function.generic_impl.as_ref().filter(|header| header.is_local)?;
    let Place { file, start, .. } = sources.place(function.loc);
    Some(format!("__idsf{}", FxBuildHasher.hash_one((&function.path, file, start))))
}

/// The `impl` with the stand-in. That of an inherent function is called in its place, so it has its
/// signature. That of a trait's method takes only a list of its [`stand_in_arguments`].
pub fn stand_in<'a>(sources: &'a Sources, function: &Function) -> Code<'a> {
    let mut code = Code::new(sources, function.loc);
    let (Some(header), Some(name)) = (&function.generic_impl, stand_in_name(sources, function))
    else {
        return code;
    };
    let (outer, inner) = split_generics(function, &header.generics);
    let (ty, (generics, _, bounds)) = (&header.self_ty, outer.split_for_impl());
    code.syntax(quote!(impl #generics #ty #bounds));
    code.text("{");
    if function.in_trait {
        let (generics, _, bounds) = inner.split_for_impl();
        code.text(&format!("pub fn {name}"));
        let open = stand_in_arguments(function).map(|index| &function.scope.generics[index]);
        let open: String = open.map(|it| list_entry(it, &ident(&it.name))).collect();
        code.syntax(quote!(#generics));
        code.text(&format!("(_: {HELPERS}::core::marker::PhantomData<({open})>)"));
        code.syntax(quote!(#bounds));
    } else {
        let (visibility, mut signature) = (&function.syntax.vis, function.syntax.sig.clone());
        signature.ident = syn::Ident::new(&name, signature.ident.span());
        for input in &mut signature.inputs {
            if let syn::FnArg::Typed(typed) = input {
                *typed.pat = syn::parse_quote!(_);
            }
        }
        code.syntax(quote!(#visibility #signature));
    }
    code.text("{ loop {} } }");
    code
}

/// The parameters of a trait impl that its type leaves open, as the `T` of `impl<T> From<T> for Id`.
/// An inherent `impl` cannot have them, so the stand-in itself does.
pub fn stand_in_arguments(function: &Function) -> impl Iterator<Item = usize> {
    let fixed = function.scope.self_ty.iter().flat_map(Ty::parameters).collect::<Vec<_>>();
    let count = if function.trait_arguments().is_empty() { 0 } else { function.outer_generics };
    (0..count).filter(move |index| !fixed.contains(&(*index as u32)))
}

/// The generics of the stand-in's `impl`, and its own. Each bound is in one of the two.
fn split_generics(function: &Function, all: &syn::Generics) -> (syn::Generics, syn::Generics) {
    fn mentions(tokens: proc_macro2::TokenStream, names: &[&str]) -> bool {
        tokens.into_iter().any(|token| match token {
            proc_macro2::TokenTree::Group(group) => mentions(group.stream(), names),
            other => names.contains(&other.to_string().trim_start_matches("r#")),
        })
    }
    let open: Vec<_> =
        stand_in_arguments(function).map(|it| &*function.scope.generics[it].name).collect();
    let is_open = |syntax: &dyn ToTokens| mentions(syntax.to_token_stream(), &open);
    let (mut outer, mut inner) = <(syn::Generics, syn::Generics)>::default();
    for mut param in all.params.iter().cloned() {
        match &mut param {
            syn::GenericParam::Type(syn::TypeParam { ident, .. })
            | syn::GenericParam::Const(syn::ConstParam { ident, .. })
                if is_open(ident) =>
            {
                inner.params.push(param);
                continue;
            }
            syn::GenericParam::Type(syn::TypeParam { ident, bounds, .. }) => {
                let (moved, kept): (Vec<_>, _) = bounds.iter().cloned().partition(|it| is_open(it));
                let moved = moved
                    .iter()
                    .map(|it| -> syn::WherePredicate { syn::parse_quote!(#ident: #it) });
                inner.make_where_clause().predicates.extend(moved);
                *bounds = kept.into_iter().collect();
            }
            _ => {}
        }
        outer.params.push(param);
    }
    for predicate in all.where_clause.iter().flat_map(|it| &it.predicates) {
        let side = if is_open(predicate) { &mut inner } else { &mut outer };
        side.make_where_clause().predicates.push(predicate.clone());
    }
    (outer, inner)
}

/// A type as it can be written in `scope`, if the verifier knows all of it.
pub fn spelled(program: &Program, scope: &Scope, ty: &Ty) -> Option<String> {
    let parts = ty.children().into_iter().map(|part| spelled(program, scope, part));
    let parts = parts.collect::<Option<Vec<_>>>()?.join(", ");
    Some(match ty {
        Ty::Bool => format!("{HELPERS}::core::primitive::bool"),
        Ty::Int(int) if int.non_zero => format!("{HELPERS}::core::num::{}", int.name()),
        Ty::Int(int) => format!("{HELPERS}::core::primitive::{}", int.name()),
        Ty::Tuple(list) => format!("({parts}{})", if list.len() == 1 { "," } else { "" }),
        Ty::Param(index) => match scope.generics[*index as usize].name.as_str() {
            TypeParam::ANONYMOUS => return None,
            name => ident(name),
        },
        Ty::Adt(id, _) if id.is_over_slots() => return None,
        Ty::Adt(id, _) => format!("{}<{parts}>", path(&program.type_route(scope, *id))),
        Ty::Ref(Mutability::Shared, _) => format!("&{parts}"),
        Ty::Ref(Mutability::Mutable, _) => format!("&mut {parts}"),
        Ty::Raw(Mutability::Shared, _) => format!("*const {parts}"),
        Ty::Raw(Mutability::Mutable, _) => format!("*mut {parts}"),
        Ty::NonNull(_) => format!("{HELPERS}::core::ptr::NonNull<{parts}>"),
        Ty::MaybeUninit(_) => format!("{HELPERS}::core::mem::MaybeUninit<{parts}>"),
        Ty::Box(_) => format!("{HELPERS}::alloc::boxed::Box<{parts}>"),
        Ty::Arena(_) => format!("{HELPERS}::alloc::vec::Vec<{parts}>"),
        Ty::Opaque(name, _) if name == "Vec" => format!("{HELPERS}::alloc::vec::Vec<{parts}>"),
        Ty::Opaque(name, _) if name == "String" => format!("{HELPERS}::alloc::string::String"),
        Ty::Const(value) => format!("{{ {} }}", value.as_ref()?),
        _ if let Some((element, length)) = ty.as_array() => {
            format!("[{}; {}]", spelled(program, scope, element)?, spelled(program, scope, length)?)
        }
        Ty::Opaque(..) | Ty::HashMap(..) | Ty::Marker | Ty::Never | Ty::Infer(_) => return None,
        Ty::Integer | Ty::Real | Ty::Ptr(_) | Ty::Set(_) | Ty::Seq(_) | Ty::Map(..) => return None,
    })
}
