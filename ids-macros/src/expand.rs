//! What each macro expands to in each build.

use crate::builds::Build;
use crate::checking::{confirm, guard, register};
use crate::items::{self, Function, map_functions, stream};
use crate::nested::Nested;
use crate::{conditional, erase, guess, precedence, rustdoc, unused};
use ids_syntax::ast::Intrinsic;
use ids_syntax::limits::check_nesting;
use ids_syntax::record::Macro;
use ids_syntax::tokens::Attribute;
use ids_syntax::{macro_rules, parse};
use proc_macro2::{Delimiter, Ident, Span, TokenStream, TokenTree};
use quote::{ToTokens, quote};

pub fn intrinsic(build: Build, args: TokenStream, item: TokenStream) -> TokenStream {
    let item = conditional::ungated(precedence::parenthesise(item));
    if let Some(both) = conditional::split(Macro::Intrinsic, &args, &item, build == Build::Ordinary)
    {
        return both;
    }
    if let Some(error) = doubled(&item).filter(|_| build != Build::Ordinary) {
        let erased = erase::data(item);
        return quote!(#error #erased);
    }
    let erased = erase::data(item.clone());
    let parsed = match within_limit(&item, || parse::intrinsic(args.clone(), item.clone())) {
        Ok(parsed) => parsed,
        Err(errors) => return quote!(#errors #erased),
    };
    let guarded = match &parsed {
        Some(Intrinsic::Data(data)) if matches!(build, Build::Confirm | Build::StandAlone) => {
            guess::remember(data);
            data.is_guarded().then(|| guard::guarded(build, data, erased.clone()))
        }
        _ => None,
    };
    let emitted = guarded.unwrap_or(erased);
    let beside = match build {
        Build::Ordinary => return rustdoc::data(&item, emitted),
        Build::Register | Build::StandAlone => register::entry(Macro::Intrinsic, args, item),
        Build::Confirm => confirm::items(Macro::Intrinsic, args, item),
    };
    match parsed {
        // A constant may be an associated one, and nothing can be put beside that.
        Some(Intrinsic::Const(mut constant)) => {
            let value = &constant.expr;
            *constant.expr = syn::Expr::Verbatim(quote!({ #beside #value }));
            constant.into_token_stream()
        }
        _ => quote!(#emitted #beside),
    }
}

/// The error for a second `#[intrinsic]`, which would register the type again, as erased.
fn doubled(item: &TokenStream) -> Option<TokenStream> {
    let item: Vec<TokenTree> = item.clone().into_iter().collect();
    let mut attributes =
        items::split_attributes(&item).0.chunks(2).filter_map(ids_syntax::tokens::attribute);
    let second = attributes.find(|it| it.name == "intrinsic")?;
    let message = "`#[intrinsic]` is written twice on this item: remove one";
    Some(syn::Error::new(second.name.span(), message).into_compile_error())
}

/// Gives a `macro_rules!` the name by which rustc confirms the calls that the verifier expands.
fn aliased_macro(build: Build, args: &TokenStream, item: &TokenStream) -> Option<TokenStream> {
    let (mut name, rules) = macro_rules::item(&Vec::from_iter(item.clone()))?;
    let alias = Ident::new(&macro_rules::alias(&name.to_string(), rules), Span::call_site());
    // In edition 2015 the user's own token would be looked for in the crate's root.
    name.set_span(Span::call_site().located_at(name.span()));
    let alias = (build == Build::Confirm)
        .then(|| quote!(#[allow(unused_imports)] pub(crate) use #name as #alias;));
    args.is_empty().then(|| quote!(#item #alias))
}

pub fn fwyb(build: Build, args: TokenStream, item: TokenStream) -> TokenStream {
    if let Some(definition) = aliased_macro(build, &args, &item) {
        return definition;
    }
    let item = conditional::ungated(precedence::parenthesise(item));
    if let Some(both) = conditional::split(Macro::Fwyb, &args, &item, build == Build::Ordinary) {
        return both;
    }
    let parsed = within_limit(&item, || parse::fwyb(args.clone(), item.clone()));
    let is_too_deep = matches!(parsed, Ok(None));
    let errors = parsed.err();
    let (nested, code) = match build == Build::Ordinary || is_too_deep || errors.is_some() {
        true => (Nested::default(), item.clone()),
        false => Nested::take(&args, item.clone()),
    };
    let erased = map_functions(code, |function| {
        let mut annotations = TokenStream::new();
        let mut erased = erase::code(function.to_token_stream(), &mut annotations);
        if build == Build::Ordinary {
            erased = rustdoc::function(&function.head, erased);
        }
        let function = Function::of(&erased.clone().into_iter().collect::<Vec<_>>());
        let allow =
            function.filter(|_| !is_too_deep).and_then(|at| unused::allowance(&at, annotations));
        quote!(#allow #erased)
    });
    // What is left to erase stands where it should not, and has been reported.
    let erased = if errors.is_some() { erase_misplaced(erased) } else { erased };
    let emitted = match build {
        Build::Ordinary => erased,
        Build::Register => {
            with_entry(nested.restore(erased), register::entry(Macro::Fwyb, args, item))
        }
        Build::Confirm => nested.restore(confirm::functions(Macro::Fwyb, args, item, erased)),
        Build::StandAlone => {
            let renamed = nested.restore(guess::rename_fields(&item, erased));
            with_entry(renamed, register::entry(Macro::Fwyb, args, item))
        }
    };
    quote!(#errors #emitted)
}

/// `ghost!` at item level, or `spec!`. The input starts with the path of `ids-runtime`.
///
/// Each function leaves a generic stub, which is never compiled to code. It lets `use` name the
/// function, and answers a call from real code with an explanation.
pub fn ghost_functions(build: Build, made_by: Macro, input: TokenStream) -> TokenStream {
    let mut input = input.into_iter();
    let (runtime, tokens): (_, TokenStream) = (input.next(), input.collect());
    let parsed = within_limit(&tokens, || match made_by {
        Macro::Spec => parse::spec_items(tokens.clone()).map(drop),
        _ => parse::ghost_items(tokens.clone()).map(drop),
    });
    let (args, item) = (TokenStream::new(), tokens.clone());
    let functions: Vec<Function> =
        items::split_items(tokens).iter().filter_map(|item| Function::declared(item)).collect();
    let mut inside = match build {
        _ if functions.is_empty() => None,
        Build::Ordinary => None,
        Build::Register | Build::StandAlone => Some(register::entry(made_by, args, item)),
        Build::Confirm => Some(confirm::items(made_by, args, item)),
    };
    let stubs = functions.iter().map(|function| {
        let (_, head) = items::split_attributes(&function.head);
        let before_keyword = &head[..head.len() - function.signature().len()];
        let visibility =
            before_keyword.iter().filter(|at| !ids_syntax::tokens::is_word(at, "unsafe"));
        let (name, inside) = (&function.name, inside.take());
        let parameters = (0..arity(function)).map(|_| quote!(_: impl ::core::marker::Sized));
        quote! {
            #[doc(hidden)]
            #[allow(dead_code, non_snake_case, clippy::too_many_arguments)]
            #(#visibility)* fn #name<'ghost, R>(#(#parameters),*) -> R
            where
                &'ghost (): #runtime::__private::GhostCode,
            {
                #inside
                <&'ghost () as #runtime::__private::GhostCode>::result()
            }
        }
    });
    let errors = parsed.err();
    quote!(#errors #(#stubs)*)
}

/// `extern_spec!`. The checking build gets a proxy for each function, which nothing can name.
pub fn extern_spec(build: Build, input: TokenStream) -> TokenStream {
    let proxies = match parse::extern_spec(precedence::parenthesise(input)) {
        Ok(proxies) => proxies,
        Err(errors) => return errors.into_compile_error(),
    };
    let emit = |parse::Proxy { target, function }| {
        let erased = erase::code(function.clone(), &mut TokenStream::new());
        let proxy = match build {
            Build::Ordinary => return None,
            Build::Register | Build::StandAlone => {
                with_entry(erased, register::entry(Macro::Extern, target, function))
            }
            Build::Confirm => confirm::functions(Macro::Extern, target, function, erased),
        };
        Some(quote!(#[allow(warnings, unused, deprecated, clippy::all)] const _: () = { #proxy };))
    };
    proxies.into_iter().filter_map(emit).collect()
}

/// An annotation that neither `#[fwyb]` nor `#[intrinsic]` has removed.
pub fn stray(name: &str, item: TokenStream) -> TokenStream {
    let item: Vec<TokenTree> = item.into_iter().collect();
    let is_type = ["struct", "enum"].iter().any(|keyword| items::named(&item, keyword).is_some());
    let is_function = items::named(&item, "fn").is_some();
    let for_type = name == "lc" || name == "owns" || name == "invariant" && is_type;
    let outer = if for_type { "intrinsic" } else { "fwyb" };
    let has_outer = items::has_attribute(&item, outer);
    let cure = match (has_outer, for_type, is_function) {
        (true, ..) => "move it below".to_owned(),
        (_, true, _) => "put `#[intrinsic]` above it, on a struct or an enum".to_owned(),
        (.., true) => "put `#[fwyb]` above it".to_owned(),
        _ => "put `#[fwyb]` on the enclosing function".to_owned(),
    };
    let message = format!("`#[{name}]` only has a meaning under `#[{outer}]`: {cure}");
    let error = syn::Error::new(Span::call_site(), message).into_compile_error();
    let item = match (has_outer, is_type, is_function) {
        (true, ..) => stream(&item),
        (_, true, _) => erase::data(stream(&item)),
        (.., true) => erase::code(stream(&item), &mut TokenStream::new()),
        // A loop may stand where only one expression can.
        _ => return error,
    };
    quote!(#error #item)
}

/// Runs a parser, unless the item nests too deeply for that. Such an item is merely unsupported,
/// which is for the verifier to say.
fn within_limit<T>(
    item: &TokenStream,
    parser: impl FnOnce() -> syn::Result<T>,
) -> Result<Option<T>, TokenStream> {
    check_nesting(item).ok().map(|()| parser()).transpose().map_err(syn::Error::into_compile_error)
}

fn erase_misplaced(item: TokenStream) -> TokenStream {
    let item: Vec<TokenTree> = item.into_iter().collect();
    let item = erase::data(items::without_attributes(&item, Attribute::is_annotation));
    let is_function = Function::of(&item.clone().into_iter().collect::<Vec<_>>()).is_some();
    if is_function { item } else { erase::code(item, &mut TokenStream::new()) }
}

/// A method cannot put an item beside itself, so a function takes it into its body.
fn with_entry(item: TokenStream, entry: TokenStream) -> TokenStream {
    match Function::of(&item.clone().into_iter().collect::<Vec<_>>()) {
        Some(function) => function.with_body(|statements| quote!(#entry #statements)),
        None => quote!(#item #entry),
    }
}

fn arity(function: &Function) -> usize {
    let is_list = |token: &&TokenTree| matches!(token, TokenTree::Group(list) if list.delimiter() == Delimiter::Parenthesis);
    match function.signature().iter().find(is_list) {
        Some(TokenTree::Group(list)) => items::split_list(list.stream(), true).len(),
        _ => 0,
    }
}
