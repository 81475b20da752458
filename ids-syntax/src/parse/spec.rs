//! Specification expressions: Rust's syntax with `==>`, and without side effects.

use super::{Errors, attributes, body};
use crate::tokens::{self, refilled, starts_with_operator};
use proc_macro2::{Punct, Spacing, Span, TokenStream, TokenTree};
use syn::parse::{ParseStream, Parser};
use syn::{Attribute, Expr};

/// Runs a parser on specification tokens. An early end of them is reported at `whole`.
pub(super) fn parse<T>(
    tokens: TokenStream,
    whole: Span,
    parser: impl FnOnce(ParseStream) -> syn::Result<T>,
) -> syn::Result<T> {
    let mut group = proc_macro2::Group::new(proc_macro2::Delimiter::Parenthesis, arrows(tokens)?);
    group.set_span(whole);
    let in_group = |input: ParseStream| {
        let contents;
        syn::parenthesized!(contents in input);
        parser(&contents)
    };
    in_group.parse2(TokenTree::from(group).into())
}

/// Runs a parser on an annotation's arguments. `form` shows what is expected there.
pub(super) fn parse_attribute<T>(
    attribute: &Attribute,
    form: &str,
    parser: impl FnOnce(ParseStream) -> syn::Result<T>,
) -> syn::Result<T> {
    parse(attributes::arguments(attribute, form)?, attribute.bracket_token.span.join(), parser)
}

/// One expression without side effects.
pub(super) fn expr(input: ParseStream) -> syn::Result<Expr> {
    let expr = input.parse()?;
    let mut errors = Errors::default();
    body::check_spec(&expr, &mut errors);
    errors.finish(expr)
}

/// One expression that is all of the input, but for a trailing comma.
pub(super) fn only_expr(input: ParseStream) -> syn::Result<Expr> {
    let expr = expr(input)?;
    input.parse::<Option<syn::Token![,]>>()?;
    if input.is_empty() {
        Ok(expr)
    } else {
        Err(input.error("expected one expression: join conditions with `&&`, or write them apart"))
    }
}

/// Replaces `==>` by `>>=`.
///
/// Ghost statements and annotations are left as written: they are parsed on their own later, and
/// could then not tell a replacement from a `>>=` of the user's.
pub(super) fn arrows(tokens: TokenStream) -> syn::Result<TokenStream> {
    let tokens: Vec<TokenTree> = tokens.into_iter().collect();
    let mut out = Vec::with_capacity(tokens.len());
    let mut rest = &tokens[..];
    while let Some(first) = rest.first() {
        let annotation = tokens::attribute(rest).filter(|each| each.is_annotation()).map(|_| 2);
        let mut length = 1;
        if let Some(kept) = tokens::ghost_macro(rest).or(annotation) {
            length = kept;
            out.extend_from_slice(&rest[..kept]);
        } else if starts_with_operator(rest, ">>=") {
            return Err(syn::Error::new_spanned(
                rest[..3].iter().cloned().collect::<TokenStream>(),
                "specifications and ghost code have no `>>=`: write `==>` for an implication, \
                 or put a space between a type and `=`",
            ));
        } else if starts_with_operator(rest, "==")
            // `macro_rules!` does not always keep the two signs joined.
            && rest.get(2).is_some_and(|last| tokens::is_punct(last, '>'))
        {
            length = 3;
            let signs = [('>', Spacing::Joint), ('>', Spacing::Joint), ('=', Spacing::Alone)];
            out.extend(signs.into_iter().zip(rest).map(|((char, spacing), old)| {
                let mut punct = Punct::new(char, spacing);
                punct.set_span(old.span());
                TokenTree::from(punct)
            }));
        } else if let TokenTree::Group(group) = first {
            out.push(refilled(group, arrows(group.stream())?).into());
        } else {
            out.push(first.clone());
        }
        rest = &rest[length..];
    }
    Ok(out.into_iter().collect())
}
