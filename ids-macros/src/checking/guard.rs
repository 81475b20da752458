//! Makes the tracked fields of a struct read-only outside `#[fwyb]`.
//!
//! The fields are renamed, and `#[fwyb]` bodies use the new names. All other code reaches the old
//! names through `Deref` to a twin of the same layout, and there is no `DerefMut`.

use crate::builds::Build;
use crate::items::{ends_in, substitute, words};
use crate::seal::{can_hold_a_pointer, has_seal, seal_name};
use crate::{guess, rustc};
use ids_syntax::ast::Data;
use proc_macro2::{Ident, Span, TokenStream};
use quote::{ToTokens, quote};
use syn::punctuated::Punctuated;
use syn::{Attribute, Fields, ItemStruct, Member, Token, parse_quote};

/// The struct with renamed fields, and the twin through which they are read.
pub fn guarded(build: Build, data: &Data, erased: TokenStream) -> TokenStream {
    let Ok(mut item) = syn::parse2::<ItemStruct>(erased.clone()) else { return erased };
    if guess::has_own_deref(&data.ident.to_string()) {
        let message = format!(
            "`{}` cannot implement `Deref`, which the checking build needs to make its fields \
             read-only: offer a method, or implement `Deref` on a struct around it",
            data.ident
        );
        let error = syn::Error::new(data.ident.span(), message).into_compile_error();
        return quote!(#error #erased);
    }
    let runtime = rustc::runtime();
    let private = quote!(#runtime::__private);
    let runs = build == Build::StandAlone;
    let debug = (runs && take_derive(&mut item, "Debug")).then(|| debug_impl(&item));
    let is_boxed = !runs || can_hold_a_pointer(data);
    let seal = match (has_seal(data), runs && is_boxed) {
        (false, _) => None,
        (true, false) => Some(quote!(#private::OwnersAreNeverCopied)),
        (true, true) => Some(quote!(#private::Seal)),
    };
    if runs {
        fix_layout(&mut item);
    }
    let twin = twin(&item);
    rename_fields(&mut item, data, seal);

    let (name, seal) = (&item.ident, seal_name());
    let (parameters, arguments, bounds) = item.generics.split_for_impl();
    let fields = quote!(TrackedFields #arguments);
    let target = if is_boxed { quote!(#private::Box<#fields>) } else { fields };
    // Safety of the generated code: the twin is `repr(C)` like the struct, with the same fields
    // in front.
    let view = match (runs, is_boxed) {
        (false, _) => quote!(#private::any()),
        (true, true) => quote!(unsafe { #private::view_through(self, &self.#seal) }),
        (true, false) => quote!(unsafe { #private::view(self) }),
    };
    quote! {
        #item
        #[allow(warnings, unused, deprecated)]
        const _: () = {
            #twin
            #[doc(hidden)]
            impl #parameters ::core::ops::Deref for #name #arguments #bounds {
                type Target = #private::ReadOnlyOutsideFwyb<#target>;
                fn deref(&self) -> &Self::Target {
                    #view
                }
            }
            #debug
        };
    }
}

fn fix_layout(item: &mut ItemStruct) {
    let says = |attribute: &Attribute, words_sought: &[&str]| {
        attribute.path().is_ident("repr")
            && words(attribute.to_token_stream()).iter().any(|at| words_sought.contains(&&**at))
    };
    item.attrs.retain(|each| !says(each, &["transparent", "Rust"]));
    if !item.attrs.iter().any(|each| says(each, &["C"])) {
        item.attrs.push(parse_quote!(#[repr(C)]));
    }
}

fn twin(item: &ItemStruct) -> TokenStream {
    let mut twin = item.clone();
    twin.ident = Ident::new("TrackedFields", Span::call_site());
    twin.vis = parse_quote!(pub);
    twin.attrs.retain(|each| each.path().is_ident("repr"));
    twin.fields.iter_mut().for_each(|field| field.attrs.clear());
    let (name, (_, arguments, _)) = (&item.ident, item.generics.split_for_impl());
    substitute(twin.into_token_stream(), "Self", &|_| quote!(#name #arguments))
}

fn rename_fields(item: &mut ItemStruct, data: &Data, seal: Option<TokenStream>) {
    let declared = data.fields().filter(|field| field.ghost.is_none());
    let mut named: Punctuated<syn::Field, Token![,]> = Punctuated::new();
    for (mut field, declared) in item.fields.clone().into_iter().zip(declared) {
        if let Member::Named(name) = data.guarded_member(declared) {
            if field.ident.as_ref() != Some(&name) {
                // Reads go to the twin, and the new name is not the user's choice.
                field.attrs.push(parse_quote!(#[allow(dead_code, non_snake_case)]));
            }
            field.ident = Some(name);
            field.colon_token.get_or_insert_default();
        }
        named.push(field);
    }
    if let Some(seal) = seal {
        let name = seal_name();
        named.push(parse_quote!(#[doc(hidden)] pub(crate) #name: #seal));
    }
    let brace_token = match &item.fields {
        Fields::Named(fields) => fields.brace_token,
        Fields::Unnamed(_) | Fields::Unit => Default::default(),
    };
    item.fields = Fields::Named(syn::FieldsNamed { brace_token, named });
    item.semi_token = None;
}

/// Removes a derive, and says whether it was there.
fn take_derive(item: &mut ItemStruct, name: &str) -> bool {
    let mut found = false;
    for attribute in item.attrs.iter_mut().filter(|each| each.path().is_ident("derive")) {
        let paths = attribute.parse_args_with(Punctuated::<syn::Path, Token![,]>::parse_terminated);
        if let (Ok(paths), syn::Meta::List(list)) = (paths, &mut attribute.meta) {
            found |= paths.iter().any(|path| ends_in(path, name));
            let others = paths.iter().filter(|path| !ends_in(path, name));
            list.tokens = quote!(#(#others),*);
        }
    }
    found
}

/// What `#[derive(Debug)]` gives in the ordinary build, where the derive would show the new names.
fn debug_impl(item: &ItemStruct) -> TokenStream {
    let mut generics = item.generics.clone();
    let parameters: Vec<String> = generics.type_params().map(|at| at.ident.to_string()).collect();
    generics.type_params_mut().for_each(|each| each.bounds.push(parse_quote!(::core::fmt::Debug)));
    for ty in item.fields.iter().map(|field| &field.ty) {
        let text = ty.to_token_stream().to_string().replace(' ', "");
        let is_projected = |name: &String| {
            text.starts_with(&format!("{name}::")) || text.contains(&format!("<{name}::"))
        };
        if parameters.iter().any(is_projected) {
            generics.make_where_clause().predicates.push(parse_quote!(#ty: ::core::fmt::Debug));
        }
    }
    let fields = item.fields.members().map(|member| match &member {
        Member::Named(name) => {
            let label = syn::ext::IdentExt::unraw(name).to_string();
            quote!(.field(#label, &{ &self.#member }))
        }
        Member::Unnamed(_) => quote!(.field(&{ &self.#member })),
    });
    let (name, label) = (&item.ident, syn::ext::IdentExt::unraw(&item.ident).to_string());
    let start = match item.fields {
        Fields::Unnamed(_) => quote!(debug_tuple),
        Fields::Named(_) | Fields::Unit => quote!(debug_struct),
    };
    let (parameters, arguments, bounds) = generics.split_for_impl();
    quote! {
        #[automatically_derived]
        impl #parameters ::core::fmt::Debug for #name #arguments #bounds {
            fn fmt(&self, f: &mut ::core::fmt::Formatter<'_>) -> ::core::fmt::Result {
                f.#start(#label) #(#fields)* .finish()
            }
        }
    }
}
