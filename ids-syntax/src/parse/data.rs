//! Types and constants under `#[intrinsic]`.

use super::attributes::{annotation, misplaced, other};
use super::{Errors, data_rules, spec};
use crate::ast::{
    Clause, Data, Field, Ghost, GhostKind, Impact, Intrinsic, Link, LinkName, Role, Variant,
};
use crate::limits::check_nesting;
use proc_macro2::TokenStream;
use syn::parse::ParseStream;
use syn::punctuated::Punctuated;
use syn::spanned::Spanned;
use syn::{Attribute, DeriveInput, Ident, Item, Meta, Token};

/// An item under `#[intrinsic]`.
pub fn intrinsic(args: TokenStream, item: TokenStream) -> syn::Result<Intrinsic> {
    check_nesting(&item)?;
    let mut errors = Errors::default();
    let is_node = syn::parse2::<Ident>(args.clone()).is_ok_and(|word| word == "node");
    if !args.is_empty() && !is_node {
        let message = "`#[intrinsic]` takes no argument but `node`: write clauses as `#[lc(name: E)]` below it";
        errors.at(&args, message);
    }
    let parsed = match syn::parse2(item)? {
        Item::Struct(item) => Intrinsic::Data(data(item.into(), is_node, &mut errors)),
        Item::Enum(item) => Intrinsic::Data(data(item.into(), is_node, &mut errors)),
        Item::Union(item) => Intrinsic::Data(data(item.into(), is_node, &mut errors)),
        Item::Type(_) | Item::Const(_) if is_node => {
            let message = "only a struct or an enum can be a node: move `node` to that type";
            return Err(syn::Error::new_spanned(args, message));
        }
        Item::Type(item) => {
            item.attrs.iter().for_each(|each| misplaced(each, &mut errors));
            Intrinsic::Alias(item)
        }
        Item::Const(item) => {
            item.attrs.iter().for_each(|each| misplaced(each, &mut errors));
            Intrinsic::Const(item)
        }
        item => {
            let message = "`#[intrinsic]` goes on a struct, an enum, a union, a type alias or a constant; \
                           functions and `impl` blocks take `#[fwyb]`";
            return Err(syn::Error::new_spanned(item, message));
        }
    };
    errors.finish(parsed)
}

/// `is_node` is for `#[intrinsic(node)]`, which a type needs if aliases hide all its links.
fn data(item: DeriveInput, is_node: bool, errors: &mut Errors) -> Data {
    let mut data = Data {
        vis: item.vis,
        ident: item.ident,
        generics: item.generics,
        is_enum: matches!(item.data, syn::Data::Enum(_)),
        is_union: matches!(item.data, syn::Data::Union(_)),
        role: Role::Plain,
        derives: Vec::new(),
        is_transparent: item.attrs.iter().any(|it| {
            it.path().is_ident("repr")
                && it.parse_args::<Ident>().is_ok_and(|it| it == "transparent")
        }),
        lc: Vec::new(),
        invariants: Vec::new(),
        owns: Vec::new(),
        variants: Vec::new(),
        foreign_attributes: Vec::new(),
    };
    item.attrs.iter().for_each(|each| add_attribute(each, &mut data, errors));
    let foreign = &mut data.foreign_attributes;
    let own_fields = match &item.data {
        syn::Data::Struct(item) => Some(item.fields.clone()),
        syn::Data::Union(item) => Some(syn::Fields::Named(item.fields.clone())),
        syn::Data::Enum(_) => None,
    };
    if let Some(own_fields) = own_fields {
        let fields = fields(&own_fields, foreign, errors);
        data.variants.push(Variant { ident: data.ident.clone(), discriminant: None, fields });
    } else if let syn::Data::Enum(item) = item.data {
        for variant in item.variants {
            variant.attrs.iter().for_each(|each| other(each, foreign, errors));
            let fields = fields(&variant.fields, foreign, errors);
            let discriminant = variant.discriminant.map(|(_, value)| value);
            data.variants.push(Variant { ident: variant.ident, discriminant, fields });
        }
    }
    data.role = if is_node { Role::Node } else { data_rules::role(&data) };
    let is_marked = |it: &Field| it.payload || it.link.is_some();
    if data.is_union && (data.role != Role::Plain || data.fields().any(is_marked)) {
        let message = "a union is plain data, with no clauses and no marks on its fields: make it a \
                       field of the node or the owner";
        errors.at(&data.ident, message);
    }
    data_rules::check(&data, errors);
    data
}

fn add_attribute(attribute: &Attribute, data: &mut Data, errors: &mut Errors) {
    let clause = || spec::parse_attribute(attribute, "name: CONDITION", clause);
    match annotation(attribute).as_deref() {
        Some("lc") => data.lc.extend(errors.keep(clause())),
        Some("invariant") => data.invariants.extend(errors.keep(clause())),
        Some("owns") => {
            data.owns.extend(errors.keep(spec::parse_attribute(attribute, "SET", spec::only_expr)));
        }
        None if attribute.path().is_ident("derive") => {
            let paths = attribute.parse_args_with(Punctuated::<_, Token![,]>::parse_terminated);
            data.derives
                .extend(errors.keep::<Punctuated<syn::Path, _>>(paths).into_iter().flatten());
        }
        _ => other(attribute, &mut data.foreign_attributes, errors),
    }
}

fn link_name(input: ParseStream) -> syn::Result<LinkName> {
    let field = input.parse()?;
    let part = if input.peek(syn::token::Bracket) {
        let index;
        syn::bracketed!(index in input);
        format!("[{}]", index.parse::<syn::Index>()?.index)
    } else if input.parse::<Option<Token![.]>>()?.is_some() {
        format!(".{}", input.parse::<syn::Index>()?.index)
    } else {
        String::new()
    };
    Ok(LinkName { field, part })
}

fn clause(input: ParseStream) -> syn::Result<Clause> {
    let start = input.span();
    let names = || {
        let (mut group, mut name) = (None, input.parse::<Ident>()?);
        if input.parse::<Option<Token![::]>>()?.is_some() {
            group = Some(std::mem::replace(&mut name, input.parse()?));
        }
        input.parse::<Token![:]>().map(|_| (group, name))
    };
    let (group, name) = names().map_err(|_| {
        syn::Error::new(start, "a clause needs a name for reports: write `name: CONDITION`")
    })?;
    Ok(Clause { group, name, expr: spec::only_expr(input)? })
}

fn fields(fields: &syn::Fields, foreign: &mut Vec<Attribute>, errors: &mut Errors) -> Vec<Field> {
    let one = |(written, member): (&syn::Field, syn::Member)| {
        let mut field = Field {
            vis: written.vis.clone(),
            member,
            ty: written.ty.clone(),
            ghost: None,
            payload: false,
            arena: false,
            link: None,
            impact: None,
        };
        let mut seen: Vec<String> = Vec::new();
        for attribute in &written.attrs {
            let added = add_field_attribute(attribute, &mut field, foreign, errors);
            errors.keep(added);
            if let Some(name) = annotation(attribute) {
                if let Some(earlier) = seen.iter().find(|earlier| exclude(earlier, &name)) {
                    let message =
                        format!("this field is `#[{earlier}]` already: remove one of the two");
                    errors.at(attribute, message);
                }
                seen.push(name);
            }
        }
        field
    };
    fields.iter().zip(fields.members()).map(one).collect()
}

/// Whether two annotations cannot stand on one field.
fn exclude(first: &str, second: &str) -> bool {
    let kinds = ["ghost", "payload", "arena", "link"];
    first == second
        || kinds.contains(&first) && kinds.contains(&second)
        || matches!((first, second), ("payload", "impact") | ("impact", "payload"))
}

fn add_field_attribute(
    attribute: &Attribute,
    field: &mut Field,
    foreign: &mut Vec<Attribute>,
    errors: &mut Errors,
) -> syn::Result<()> {
    let is_bare = matches!(attribute.meta, Meta::Path(_));
    match annotation(attribute).as_deref() {
        Some(name @ ("payload" | "arena")) => {
            *(if name == "arena" { &mut field.arena } else { &mut field.payload }) = true;
            if !is_bare {
                errors.at(attribute, format!("this takes no arguments: write `#[{name}]`"));
            }
        }
        Some("ghost") => {
            field.ghost = Some(Ghost { group: None, kind: GhostKind::Plain });
            if !is_bare {
                let (ghost, name) = spec::parse_attribute(attribute, "= E", ghost)?;
                field.ghost = Some(ghost);
                match (name, &field.member) {
                    (Some(name), syn::Member::Unnamed(_)) => field.member = name.into(),
                    (Some(name), _) => {
                        errors.at(name, "this field has a name already: remove this")
                    }
                    (None, _) => {}
                }
            }
        }
        Some("link") => {
            let link = (!is_bare).then(|| spec::parse_attribute(attribute, "nil = CONSTANT", link));
            field.link = Some(link.transpose()?.unwrap_or_default());
        }
        Some("impact") => {
            let terms = |input: ParseStream| input.parse_terminated(spec::expr, Token![,]);
            let terms = match &attribute.meta {
                Meta::List(list) if list.tokens.is_empty() => Punctuated::new(),
                _ => spec::parse_attribute(attribute, "self, ..", terms)?,
            };
            field.impact =
                Some(Impact { span: attribute.span(), terms: terms.into_iter().collect() });
        }
        _ => other(attribute, foreign, errors),
    }
    Ok(())
}

/// With the name that it gives to a field of a tuple struct or variant.
fn ghost(input: ParseStream) -> syn::Result<(Ghost, Option<Ident>)> {
    syn::custom_keyword!(name);
    let mut named = None;
    syn::custom_keyword!(group);
    syn::custom_keyword!(inverse);
    let mut ghost = Ghost { group: None, kind: GhostKind::Plain };
    while !input.is_empty() {
        let is_plain = matches!(ghost.kind, GhostKind::Plain);
        if is_plain && input.parse::<Option<Token![=]>>()?.is_some() {
            ghost.kind = GhostKind::Defined(spec::expr(input)?);
        } else if is_plain && input.parse::<Option<inverse>>()?.is_some() {
            let links;
            syn::parenthesized!(links in input);
            if links.is_empty() {
                return Err(links.error("name the links that this field is the inverse of"));
            }
            let links = links.parse_terminated(link_name, Token![,])?;
            ghost.kind = GhostKind::Inverse(links.into_iter().collect());
        } else if ghost.group.is_none() && input.parse::<Option<group>>()?.is_some() {
            input.parse::<Token![=]>()?;
            ghost.group = Some(input.parse()?);
        } else if named.is_none() && input.parse::<Option<name>>()?.is_some() {
            input.parse::<Token![=]>()?;
            named = Some(input.parse()?);
        } else {
            let expected =
                "expected one of `= E` and `inverse(link, ..)`, and perhaps `group = name`";
            return Err(input.error(expected));
        }
        if !input.is_empty() {
            input.parse::<Token![,]>()?;
        }
    }
    Ok((ghost, named))
}

fn link(input: ParseStream) -> syn::Result<Link> {
    syn::custom_keyword!(index);
    syn::custom_keyword!(nil);
    let mut link = Link::default();
    loop {
        let argument = match input.peek2(Token![=]) {
            true if input.peek(nil) && link.nil.is_none() => &mut link.nil,
            true if input.peek(index) && link.index.is_none() => &mut link.index,
            _ => return Err(input.error("expected `nil = CONSTANT` or `index = |stored| E`")),
        };
        input.parse::<syn::Ident>()?;
        input.parse::<Token![=]>()?;
        *argument = Some(spec::expr(input)?);
        if input.parse::<Option<Token![,]>>()?.is_none() || input.is_empty() {
            return Ok(link);
        }
    }
}
