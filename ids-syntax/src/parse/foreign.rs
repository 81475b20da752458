//! `extern_spec!`: contracts for the functions of other crates.
//!
//! Each declaration becomes a *proxy*: a trusted free function with its contract and signature, in
//! which `self` and `Self` are spelled out. Only the checking build has proxies, and nothing calls
//! them. Their bodies compile only if the real function has that signature.

use super::attributes::{annotation, ends_in};
use super::{Errors, function, is_inert};
use crate::ast::{Foreign, Fwyb, Target};
use crate::limits::check_nesting;
use proc_macro2::TokenStream;
use quote::{ToTokens, format_ident, quote, quote_spanned};
use syn::parse::{ParseStream, Parser};
use syn::visit::Visit;
use syn::visit_mut::{self, VisitMut};
use syn::{Attribute, FnArg, GenericParam, Ident, ItemImpl, Pat, Signature, Token, Type};

/// The name of a proxy's first parameter, if that stands for `self`.
pub const RECEIVER: &str = "__self";

/// What is registered for one declaration.
pub struct Proxy {
    /// Names the real function: `::path::name`, or `impl<..> Type {} name`.
    pub target: TokenStream,
    pub function: TokenStream,
}

/// The proxies for the contents of an `extern_spec!`.
pub fn extern_spec(tokens: TokenStream) -> syn::Result<Vec<Proxy>> {
    check_nesting(&tokens)?;
    let mut reader = Reader { proxies: Vec::new(), errors: Errors::default() };
    (|input: ParseStream| reader.items(input, &[])).parse2(tokens)?;
    reader.errors.finish(reader.proxies)
}

/// Reads a registered proxy back.
pub fn foreign(target: TokenStream, function: TokenStream) -> syn::Result<Foreign> {
    let read = |input: ParseStream| match input.peek(Token![impl]) {
        true => Ok(Target::Inherent { header: input.parse()?, name: input.parse()? }),
        false => input.parse().map(Target::Free),
    };
    match function::fwyb(TokenStream::new(), function)? {
        Fwyb::Function(proxy) => Ok(Foreign { target: read.parse2(target)?, proxy }),
        Fwyb::Impl { header, .. } => Err(syn::Error::new_spanned(header, "expected a function")),
    }
}

struct Reader {
    proxies: Vec<Proxy>,
    errors: Errors,
}

impl Reader {
    fn items(&mut self, input: ParseStream, module: &[Ident]) -> syn::Result<()> {
        while !input.is_empty() {
            let attributes = input.call(Attribute::parse_outer)?;
            input.parse::<syn::Visibility>()?;
            let is_block = input.peek(Token![mod]) || input.peek(Token![impl]);
            for attribute in attributes.iter().filter(|it| is_block && !is_inert(it)) {
                self.errors
                    .at(attribute, "this attribute cannot stand on a block of `extern_spec!`");
            }
            if input.parse::<Option<Token![mod]>>()?.is_some() {
                let (inner, contents) = ([module, &[input.parse()?]].concat(), braced(input)?);
                self.items(&contents, &inner)?;
            } else if input.peek(Token![impl]) && module.is_empty() {
                self.inherent(input)?;
            } else if input.peek(Token![impl]) {
                return Err(input.error("put this `impl` outside `mod`, with the type's full path"));
            } else {
                let signature = declaration(input)?;
                let name = &signature.ident;
                if module.is_empty() {
                    let message = "say where this function is: `mod its_crate { fn ..; }`";
                    return Err(syn::Error::new_spanned(name, message));
                }
                let path = quote_spanned!(name.span()=> #(:: #module)* :: #name);
                self.add(path.clone(), path, &attributes, signature, None);
            }
        }
        Ok(())
    }

    fn inherent(&mut self, input: ParseStream) -> syn::Result<()> {
        let keyword: Token![impl] = input.parse()?;
        let mut generics: syn::Generics = input.parse()?;
        let owner: Type = input.parse()?;
        if input.peek(Token![for]) {
            return Err(input.error("`extern_spec!` takes only inherent functions, not a trait's"));
        }
        generics.where_clause = input.parse()?;
        let bounds = &generics.where_clause;
        let header: ItemImpl = syn::parse2(quote!(#keyword #generics #owner #bounds {}))?;
        let contents = braced(input)?;
        while !contents.is_empty() {
            let attributes = contents.call(Attribute::parse_outer)?;
            contents.parse::<syn::Visibility>()?;
            let signature = declaration(&contents)?;
            let name = &signature.ident;
            let path = quote_spanned!(name.span()=> <#owner>::#name);
            self.add(quote!(#header #name), path, &attributes, signature, Some(&header));
        }
        Ok(())
    }

    fn add(
        &mut self,
        target: TokenStream,
        path: TokenStream,
        attributes: &[Attribute],
        mut signature: Signature,
        header: Option<&ItemImpl>,
    ) {
        attributes.iter().for_each(|attribute| check_attribute(attribute, &mut self.errors));
        let (name, own) = (signature.ident.clone(), signature.generics.clone());
        let spelled = check_signature(&signature).and_then(|()| spell_out(&mut signature, header));
        let Some(params) = self.errors.keep(spelled) else { return };
        let rival = header.map(|_| rival(&name));
        let body = signature_check(path, &own, &signature, &params);
        (signature.constness, signature.abi) = (None, None);
        signature.ident = Ident::new("extern_spec_proxy", name.span());
        let function = quote_spanned!(name.span()=> #[fwyb(trusted)] #(#attributes)* #signature { #rival #body });
        self.errors.keep(function::fwyb(TokenStream::new(), function.clone()));
        self.proxies.push(Proxy { target, function });
    }
}

fn braced<'a>(input: &syn::parse::ParseBuffer<'a>) -> syn::Result<syn::parse::ParseBuffer<'a>> {
    let contents;
    syn::braced!(contents in input);
    Ok(contents)
}

/// A signature and its semicolon.
fn declaration(input: ParseStream) -> syn::Result<Signature> {
    let starts = input.peek(Token![fn])
        || input.peek(Token![unsafe])
        || input.peek(Token![const])
        || input.peek(Token![async])
        || input.peek(Token![extern]);
    if !starts {
        return Err(
            input.error("`extern_spec!` holds `mod` and `impl` blocks of `fn name(..) -> T;`")
        );
    }
    let signature = input.parse()?;
    match input.parse::<Option<Token![;]>>()? {
        Some(_) => Ok(signature),
        None => Err(input.error("a function of another crate has no body here: end it with `;`")),
    }
}

fn check_attribute(attribute: &Attribute, errors: &mut Errors) {
    let is_allowed = match annotation(attribute) {
        Some(name) => ["requires", "ensures", "modifies", "panics"].contains(&name.as_str()),
        None if ends_in(attribute.path(), "fwyb") => {
            attribute.parse_args::<Ident>().is_ok_and(|mode| mode == "may_panic")
        }
        None => attribute.path().is_ident("doc"),
    };
    if !is_allowed {
        let message = "a function of another crate takes only `#[requires]`, `#[ensures]`, \
                       `#[modifies]`, `#[panics]` and `#[fwyb(may_panic)]`";
        errors.at(attribute, message);
    }
}

fn check_signature(signature: &Signature) -> syn::Result<()> {
    struct Anonymous(Option<TokenStream>);
    impl Visit<'_> for Anonymous {
        fn visit_type_impl_trait(&mut self, ty: &syn::TypeImplTrait) {
            self.0 = Some(ty.to_token_stream());
        }
    }
    let mut anonymous = Anonymous(None);
    anonymous.visit_signature(signature);
    let culprits = [
        (anonymous.0, "has `impl Trait` in its signature"),
        (signature.asyncness.map(ToTokens::into_token_stream), "is `async`"),
        (signature.variadic.as_ref().map(ToTokens::to_token_stream), "is variadic"),
    ];
    match culprits.into_iter().find_map(|(culprit, what)| Some((culprit?, what))) {
        Some((culprit, what)) => {
            let message = format!(
                "`extern_spec!` takes no function that {what}: wrap it in a `#[fwyb(trusted)]` one"
            );
            Err(syn::Error::new_spanned(culprit, message))
        }
        None => Ok(()),
    }
}

/// Makes a signature that of a free function, and gives the names of its parameters.
fn spell_out(signature: &mut Signature, header: Option<&ItemImpl>) -> syn::Result<Vec<Ident>> {
    let mut names = Vec::new();
    for input in &mut signature.inputs {
        match input {
            FnArg::Receiver(receiver) if header.is_some() && receiver.attrs.is_empty() => {
                let (name, mut ty) = (Ident::new(RECEIVER, receiver.self_token.span), quote!(Self));
                match &receiver.kind {
                    syn::ReceiverKind::Value => {}
                    syn::ReceiverKind::Reference(and, lifetime, mutable) => {
                        // Lifetimes that the result leaves out are those of `self`.
                        let named = lifetime.clone().filter(|it| it.ident != "_");
                        let lifetime = named.unwrap_or_else(|| {
                            let new = syn::Lifetime::new("'__self", and.span);
                            signature.generics.params.push(syn::parse_quote!(#new));
                            new
                        });
                        Elided(&lifetime).visit_return_type_mut(&mut signature.output);
                        ty = quote!(#and #lifetime #mutable #ty);
                    }
                    _ => {
                        let message = "`extern_spec!` takes only `self`, `&self` and `&mut self`";
                        return Err(syn::Error::new_spanned(receiver, message));
                    }
                }
                *input = syn::parse2(quote!(#name: #ty))?;
                names.push(name);
            }
            FnArg::Typed(typed)
                if let Pat::Ident(it @ syn::PatIdent { by_ref: None, subpat: None, .. }) =
                    &*typed.pat
                    && typed.attrs.is_empty()
                    && it.ident != RECEIVER =>
            {
                names.push(it.ident.clone())
            }
            other => {
                return Err(syn::Error::new_spanned(other, "write this parameter as `name: Type`"));
            }
        }
    }
    if let Some(ItemImpl { generics: outer, self_ty, .. }) = header {
        let generics = &mut signature.generics;
        let mut params: Vec<_> = outer.params.iter().chain(&generics.params).cloned().collect();
        params.sort_by_key(|param| !matches!(param, GenericParam::Lifetime(_)));
        generics.params = params.into_iter().collect();
        generics.lt_token.get_or_insert_default();
        generics.gt_token.get_or_insert_default();
        let bounds = outer.where_clause.iter().flat_map(|clause| clause.predicates.clone());
        generics.make_where_clause().predicates.extend(bounds);
        SelfType(self_ty).visit_signature_mut(signature);
    }
    Ok(names)
}

/// Replaces `Self`.
struct SelfType<'t>(&'t Type);

impl VisitMut for SelfType<'_> {
    fn visit_type_mut(&mut self, ty: &mut Type) {
        match ty {
            Type::Path(it) if it.qself.is_none() && it.path.is_ident("Self") => {
                *ty = self.0.clone()
            }
            other => visit_mut::visit_type_mut(self, other),
        }
    }
}

/// Names the lifetimes that a type leaves out.
struct Elided<'l>(&'l syn::Lifetime);

impl VisitMut for Elided<'_> {
    fn visit_type_mut(&mut self, ty: &mut Type) {
        match ty {
            Type::FnPtr(_) => return,
            Type::Reference(it) => _ = it.lifetime.get_or_insert_with(|| self.0.clone()),
            _ => {}
        }
        visit_mut::visit_type_mut(self, ty);
    }

    fn visit_lifetime_mut(&mut self, lifetime: &mut syn::Lifetime) {
        if lifetime.ident == "_" {
            *lifetime = self.0.clone();
        }
    }

    /// Like a function pointer, `Fn(&T) -> &U` has lifetimes of its own.
    fn visit_parenthesized_generic_arguments_mut(
        &mut self,
        _: &mut syn::ParenthesizedGenericArguments,
    ) {
    }
}

/// A trait that gives every type a function of this name, with a signature that no other has. An
/// inherent function hides it, and that of another trait is ambiguous with it.
fn rival(name: &Ident) -> TokenStream {
    quote_spanned! {name.span()=>
        enum NoSuchInherentFunction {}
        trait NotInherent {
            fn #name(_: NoSuchInherentFunction) {}
        }
        impl<Any: ?::core::marker::Sized> NotInherent for Any {}
    }
}

/// Statements that compile only if the function at `path` has this signature. `own` are the
/// generics that do not come from an `impl`.
fn signature_check(
    path: TokenStream,
    own: &syn::Generics,
    signature: &Signature,
    params: &[Ident],
) -> TokenStream {
    let arguments = own.params.iter().filter_map(|param| match param {
        GenericParam::Lifetime(_) => None,
        GenericParam::Type(it) => Some(&it.ident),
        GenericParam::Const(it) => Some(&it.ident),
    });
    let (span, abi) = (signature.ident.span(), &signature.abi);
    let path = quote_spanned!(span=> #path::<#(#arguments),*>);
    let safety = matches!(signature.safety, syn::Safety::Unsafe(_)).then(|| quote!(unsafe));
    let types: Vec<_> = (0..params.len()).map(|at| format_ident!("A{at}", span = span)).collect();
    let (found, declared, tail) = match &signature.output {
        syn::ReturnType::Type(_, ty) if matches!(**ty, Type::Never(_)) => {
            (quote!(!), quote!(()), quote!(loop {}))
        }
        syn::ReturnType::Type(_, ty) => {
            (quote!(R), quote!(#ty), quote_spanned!(span=> __checked.0))
        }
        syn::ReturnType::Default => (quote!(R), quote!(()), quote!()),
    };
    // The first statement fails if the real function has more type parameters, so the contract is
    // for all its instances. Inside tuples, no argument or result is coerced.
    quote_spanned! {span=>
        let _ = #path;
        fn has_signature<#(#types,)* R>(
            _: (#(#types,)*),
            _: #safety #abi fn(#(#types),*) -> #found,
        ) -> (R,) {
            loop {}
        }
        let __checked: (#declared,) = has_signature((#(#params,)*), #path);
        #tail
    }
}
