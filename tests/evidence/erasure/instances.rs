//! Code that instantiates all that a file declares, since generic code alone has no machine code.

use proc_macro2::TokenStream;
use quote::{ToTokens, quote};
use syn::{Generics, ImplItem, Item, Signature};

/// A static to append to a source without annotations, and how many functions and types it covers.
///
/// Its function hands each function's address and each type's layout to an unknown callee. Every
/// type parameter becomes `i64`.
pub fn instances(source: &str) -> (String, usize, usize) {
    let (mut functions, mut types) = (Vec::new(), Vec::new());
    for item in syn::parse_file(source).unwrap().items {
        match item {
            Item::Fn(item) if is_built(&item.attrs) => {
                functions.extend(address(quote!(), &item.sig));
            }
            Item::Impl(block) if is_built(&block.attrs) => {
                let (aliases, ty) = (aliases(&block.generics), &block.self_ty);
                let owner = match block.trait_.as_ref().map(|named| &named.0) {
                    // `drop` cannot be named. It is part of the type's `drop_in_place`.
                    Some(path) if path.is_ident("Drop") => continue,
                    Some(path) => quote!(<#ty as #path>::),
                    None => quote!(<#ty>::),
                };
                for member in &block.items {
                    if let ImplItem::Fn(method) = member
                        && is_built(&method.attrs)
                    {
                        let code = address(owner.clone(), &method.sig);
                        functions.extend(code.map(|code| quote!({ #aliases #code })));
                    }
                }
            }
            Item::Struct(syn::ItemStruct { attrs, ident, generics, .. })
            | Item::Enum(syn::ItemEnum { attrs, ident, generics, .. })
                if is_built(&attrs) =>
            {
                let arguments = generics.type_params().map(|_| quote!(i64));
                let ty = quote!(#ident<#(#arguments),*>);
                types.push(quote! {
                    sink(::core::mem::size_of::<#ty>());
                    sink(::core::mem::align_of::<#ty>());
                    sink(::core::ptr::drop_in_place::<#ty> as *const () as usize);
                });
            }
            _ => {}
        }
    }
    // The lifetimes are for the types of impl blocks.
    let code = quote! {
        #[used]
        static INSTANCES: fn(fn(usize)) = {
            fn all<'a, 'b>(sink: fn(usize)) { #(#functions)* #(#types)* }
            all
        };
    };
    (format!("\n{code}\n"), functions.len(), types.len())
}

fn is_built(attributes: &[syn::Attribute]) -> bool {
    !attributes.iter().any(|attribute| attribute.path().is_ident("cfg"))
}

fn aliases(generics: &Generics) -> TokenStream {
    let names = generics.type_params().map(|parameter| &parameter.ident);
    quote!(#(type #names = i64;)*)
}

/// A function that takes a closure has no instance at `i64`. Its callers instantiate it.
fn address(owner: TokenStream, signature: &Signature) -> Option<TokenStream> {
    let (name, generics) = (&signature.ident, &signature.generics);
    let (inputs, bounds) = (&signature.inputs, &generics.where_clause);
    let text = quote!(#generics #inputs #bounds).to_token_stream().to_string();
    if ["impl ", "Fn", "Iterator"].iter().any(|word| text.contains(word)) {
        return None;
    }
    let arguments = generics.type_params().map(|_| quote!(i64));
    Some(quote!(sink(#owner #name::<#(#arguments),*> as *const () as usize);))
}
