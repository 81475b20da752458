//! That a call runs the annotated function, and not another of its name where bounds are unmet.
//!
//! A function of a generic `impl` gets a stand-in, under a name that nothing else has, in an `impl`
//! with the same header. rustc finds the stand-in exactly where the function's own `impl` applies.

use std::hash::BuildHasher;

use quote::quote;
use rustc_hash::FxBuildHasher;

use super::code::{Code, HELPERS, ident, path};
use crate::source::{Place, Sources};
use crate::types::{Function, Mutability, Program, Scope, Ty, TypeParam};

/// The name of a function's stand-in, if it needs one and can have one.
pub fn stand_in_name(sources: &Sources, function: &Function) -> Option<String> {
    function.generic_impl.as_ref().filter(|header| header.is_local)?;
    let Place { file, start, .. } = sources.place(function.loc);
    Some(format!("__idsf{}", FxBuildHasher.hash_one((&function.path, file, start))))
}

/// The `impl` with the stand-in. That of an inherent function is called in its place, so it has its
/// signature. That of a trait's method is only named.
pub fn stand_in<'a>(sources: &'a Sources, function: &Function) -> Code<'a> {
    let mut code = Code::new(sources, function.loc);
    let (Some(header), Some(name)) = (&function.generic_impl, stand_in_name(sources, function))
    else {
        return code;
    };
    let (ty, (generics, _, bounds)) = (&header.self_ty, header.generics.split_for_impl());
    code.syntax(quote!(impl #generics #ty #bounds));
    code.text("{");
    if function.in_trait {
        code.text(&format!("pub fn {name}()"));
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

/// A type as it can be written in `scope`, if the verifier knows all of it.
pub fn spelled(program: &Program, scope: &Scope, ty: &Ty) -> Option<String> {
    let parts = ty.children().into_iter().map(|part| spelled(program, scope, part));
    let parts = parts.collect::<Option<Vec<_>>>()?.join(", ");
    Some(match ty {
        Ty::Bool => format!("{HELPERS}::core::primitive::bool"),
        Ty::Int(int) => format!("{HELPERS}::core::primitive::{}", int.name()),
        Ty::Tuple(list) => format!("({parts}{})", if list.len() == 1 { "," } else { "" }),
        Ty::Param(index) => match scope.generics[*index as usize].name.as_str() {
            TypeParam::ANONYMOUS => return None,
            name => ident(name),
        },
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
        Ty::Opaque(..) | Ty::HashMap(..) | Ty::Marker | Ty::Never | Ty::Infer(_) => return None,
        Ty::Integer | Ty::Real | Ty::Ptr(_) | Ty::Set(_) => return None,
    })
}
