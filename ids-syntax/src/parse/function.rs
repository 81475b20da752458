//! Functions under `#[fwyb]`, ghost functions and `spec!` abbreviations.

use super::attributes::{annotation, ends_in, misplaced, other};
use super::{Errors, body, spec, statement};
use crate::ast::{Contract, Function, Fwyb, Mode, SpecFn};
use crate::limits::check_nesting;
use proc_macro2::TokenStream;
use syn::parse::discouraged::Speculative;
use syn::parse::{Parse, ParseStream, Parser};
use syn::punctuated::Punctuated;
use syn::{Attribute, FnArg, Ident, ImplItem, Item, ItemFn, Meta, Pat, Token};

/// A function or an `impl` block under `#[fwyb(args)]`.
pub fn fwyb(args: TokenStream, item: TokenStream) -> syn::Result<Fwyb> {
    check_nesting(&item)?;
    let mut errors = Errors::default();
    let mut outer = Outer::default();
    add_modes(args, &mut outer.mode, &mut errors);
    let parsed = match syn::parse2(item)? {
        Item::Fn(item) => {
            // The `impl` header is out of sight, so `Drop::drop` is known by its signature.
            outer.may_be_drop = matches!(item.vis, syn::Visibility::Inherited);
            Fwyb::Function(function(item, &outer, &mut errors))
        }
        Item::Impl(mut header) => {
            header.attrs.iter().for_each(|each| other(each, &mut outer.foreign, &mut errors));
            outer.may_be_drop = header.trait_.as_ref().is_some_and(|(at, _)| ends_in(at, "Drop"));
            let items = std::mem::take(&mut header.items).into_iter();
            let methods = items.filter_map(|item| method(item, &outer, &mut errors)).collect();
            Fwyb::Impl { header, methods }
        }
        item => {
            let message = "`#[fwyb]` goes on a function with a body or on an `impl` block; \
                           types and constants take `#[intrinsic]`";
            return Err(syn::Error::new_spanned(item, message));
        }
    };
    errors.finish(parsed)
}

/// The ghost functions of an item-level `ghost!`.
pub fn ghost_items(tokens: TokenStream) -> syn::Result<Vec<Function>> {
    let hint = "outside `#[fwyb]`, `ghost!` only declares ghost functions: for ghost statements, \
                put `#[fwyb]` on the enclosing function";
    let mut errors = Errors::default();
    let outer = Outer { is_ghost: true, ..Outer::default() };
    let items = functions::<ItemFn>(tokens, hint)?.into_iter();
    let parsed = items.map(|item| function(item, &outer, &mut errors)).collect();
    errors.finish(parsed)
}

/// The functions of a `spec!`.
pub fn spec_items(tokens: TokenStream) -> syn::Result<Vec<SpecFn>> {
    let mut errors = Errors::default();
    let mut parsed = Vec::new();
    for item in functions(tokens, "`spec!` holds functions: write `fn name(..) -> T { E }`")? {
        let Declared(attributes, item) = item;
        for attribute in attributes.iter().filter(|each| !super::is_inert(each)) {
            errors
                .at(attribute, "a `spec!` function is only an abbreviation: remove this attribute");
        }
        if matches!(item.sig.output, syn::ReturnType::Default) {
            errors.at(&item.sig, "a `spec!` function needs a result type: add `-> T`");
        }
        item.body.iter().for_each(|block| body::check_spec_block(block, &mut errors));
        parsed.push(item);
    }
    errors.finish(parsed)
}

/// A function of `spec!`, with its attributes.
struct Declared(Vec<Attribute>, SpecFn);

impl Parse for Declared {
    fn parse(input: ParseStream) -> syn::Result<Declared> {
        let mut attributes = input.call(Attribute::parse_outer)?;
        let ahead = input.fork();
        let (vis, sig) = (ahead.parse()?, ahead.parse()?);
        if ahead.parse::<Option<Token![;]>>()?.is_some() {
            input.advance_to(&ahead);
            return Ok(Declared(attributes, SpecFn { vis, sig, body: None }));
        }
        let item: ItemFn = input.parse()?;
        attributes.extend(item.attrs);
        Ok(Declared(attributes, SpecFn { vis, sig, body: Some(*item.block) }))
    }
}

/// What a function takes over from the macro or the `impl` block around it.
#[derive(Default)]
struct Outer {
    mode: Mode,
    foreign: Vec<Attribute>,
    may_be_drop: bool,
    is_ghost: bool,
}

fn functions<F: Parse>(tokens: TokenStream, hint: &str) -> syn::Result<Vec<F>> {
    check_nesting(&tokens)?;
    let all = |input: ParseStream| {
        let mut items = Vec::new();
        while !input.is_empty() {
            let ahead = input.fork();
            ahead.call(Attribute::parse_outer)?;
            ahead.parse::<syn::Visibility>()?;
            ahead.parse::<Option<Token![unsafe]>>()?;
            if !ahead.peek(Token![fn]) {
                return Err(ahead.error(hint));
            }
            items.push(input.parse()?);
        }
        Ok(items)
    };
    all.parse2(spec::arrows(tokens)?)
}

fn method(item: ImplItem, outer: &Outer, errors: &mut Errors) -> Option<Function> {
    let attributes = match item {
        ImplItem::Fn(syn::ImplItemFn { attrs, vis, modifiers, sig, block }) => {
            let item = ItemFn { attrs, vis, modifiers, sig, block: Box::new(block) };
            return Some(function(item, outer, errors));
        }
        ImplItem::Const(item) => item.attrs,
        ImplItem::Type(item) => item.attrs,
        ImplItem::Macro(item) => item.attrs,
        _ => Vec::new(),
    };
    attributes.iter().for_each(|each| misplaced(each, errors));
    None
}

fn function(item: ItemFn, outer: &Outer, errors: &mut Errors) -> Function {
    let mut function = Function {
        vis: item.vis,
        sig: item.sig,
        ghost_params: Vec::new(),
        mode: outer.mode,
        contract: Contract::default(),
        body: *item.block,
        foreign_attributes: outer.foreign.clone(),
    };
    for attribute in &item.attrs {
        add_attribute(attribute, &mut function, errors);
    }
    split_parameters(&mut function, outer.is_ghost, errors);
    check_contract(&item.attrs, &function, outer, errors);
    function.mode.may_panic |= !function.contract.panics.is_empty();
    body::check_function(&function, outer.is_ghost, errors);
    function
}

fn add_attribute(attribute: &Attribute, function: &mut Function, errors: &mut Errors) {
    let contract = &mut function.contract;
    let (list, form) = match annotation(attribute).as_deref() {
        Some("requires") => (&mut contract.requires, "CONDITION"),
        Some("ensures") => (&mut contract.ensures, "CONDITION"),
        Some("modifies") => (&mut contract.modifies, "SET"),
        Some("panics") => (&mut contract.panics, "CONDITION"),
        Some("decreases") => return statement::measure(attribute, &mut contract.decreases, errors),
        None if ends_in(attribute.path(), "fwyb") => {
            return match &attribute.meta {
                Meta::Path(_) => {}
                Meta::List(list) => add_modes(list.tokens.clone(), &mut function.mode, errors),
                Meta::NameValue(_) => errors.at(attribute, "write `#[fwyb]` or `#[fwyb(MODE)]`"),
            };
        }
        _ => return other(attribute, &mut function.foreign_attributes, errors),
    };
    list.extend(errors.keep(spec::parse_attribute(attribute, form, spec::only_expr)));
}

fn add_modes(args: TokenStream, mode: &mut Mode, errors: &mut Errors) {
    const EXPECTED: &str = "expected `inline`, `transparent`, `open`, `may_panic` or `trusted`";
    let names = Punctuated::<Ident, Token![,]>::parse_terminated.parse2(args);
    let names = names.map_err(|error| syn::Error::new(error.span(), EXPECTED));
    for name in errors.keep(names).into_iter().flatten() {
        match name.to_string().as_str() {
            "inline" => mode.inline = true,
            "transparent" => mode.transparent = true,
            "open" => mode.open = true,
            "may_panic" => mode.may_panic = true,
            "trusted" => mode.trusted = true,
            _ => errors.at(&name, format!("unknown mode `{name}`: {EXPECTED}")),
        }
    }
}

/// Moves the trailing `#[ghost]` parameters of a real function out of its signature.
fn split_parameters(function: &mut Function, is_ghost: bool, errors: &mut Errors) {
    for mut pair in std::mem::take(&mut function.sig.inputs).into_pairs() {
        let attributes = match pair.value_mut() {
            FnArg::Receiver(receiver) => std::mem::take(&mut receiver.attrs),
            FnArg::Typed(typed) => std::mem::take(&mut typed.attrs),
        };
        let mut is_marked = false;
        for attribute in &attributes {
            if matches!(&attribute.meta, Meta::Path(path) if path.is_ident("ghost")) {
                is_marked = true;
            } else {
                other(attribute, &mut function.foreign_attributes, errors);
            }
        }
        if is_ghost || !is_marked {
            if !function.ghost_params.is_empty() {
                errors.at(pair.value(), "ghost parameters come last: move this one before them");
            }
            function.sig.inputs.extend([pair]);
        } else if let FnArg::Typed(typed) = pair.value()
            && let Pat::Ident(name @ syn::PatIdent { by_ref: None, subpat: None, .. }) = &*typed.pat
        {
            function.ghost_params.push((name.ident.clone(), (*typed.ty).clone()));
        } else {
            errors.at(pair.value(), "a ghost parameter has the form `#[ghost] name: Type`");
        }
    }
    let generic_attributes = function.sig.generics.params.iter().flat_map(|each| match each {
        syn::GenericParam::Lifetime(each) => &each.attrs,
        syn::GenericParam::Type(each) => &each.attrs,
        syn::GenericParam::Const(each) => &each.attrs,
    });
    generic_attributes.for_each(|each| other(each, &mut function.foreign_attributes, errors));
}

fn check_contract(
    attributes: &[Attribute],
    function: &Function,
    outer: &Outer,
    errors: &mut Errors,
) {
    let Function { sig, mode, .. } = function;
    let is_drop = outer.may_be_drop
        && sig.ident == "drop"
        && sig.inputs.len() == 1
        && sig.receiver().is_some_and(|each| !matches!(each.kind, syn::ReceiverKind::Value));
    for attribute in attributes {
        match annotation(attribute).as_deref() {
            Some("requires") if is_drop => errors.at(
                attribute,
                "`drop` cannot have a `requires`, as Rust calls it implicitly: \
                 state the condition as an `#[invariant]` of the owner",
            ),
            Some("panics") if is_drop || outer.is_ghost => errors.at(
                attribute,
                "neither `drop` nor a ghost function may panic: remove this attribute",
            ),
            Some("panics") if mode.may_panic => errors.at(
                attribute,
                "`panics` says exactly when a function panics, and `may_panic` leaves that open: \
                 remove one",
            ),
            Some("requires" | "ensures" | "modifies" | "panics") if mode.inline => errors.at(
                attribute,
                "an `inline` function has no contract, as its body is checked at each call: \
                 remove this or `inline`",
            ),
            Some("requires" | "modifies") if mode.transparent => errors.at(
                attribute,
                "a `transparent` function asks nothing of its callers, who check its body: \
                 remove this or `transparent`",
            ),
            _ => {}
        }
    }
    if mode.transparent && (mode.inline || mode.trusted) {
        errors
            .at(&sig.ident, "a `transparent` function cannot be `inline` or `trusted`: remove one");
    }
    if mode.inline && mode.trusted {
        errors.at(&sig.ident, "a function cannot be both `inline` and `trusted`: remove one");
    }
}
