//! Keeps the precedence of `macro_rules!` arguments.
//!
//! `$sum * 2` reaches a macro with an invisible group around `$sum`, but rustc ignores such groups
//! in a macro's output. Without parentheses in their place, annotating would change the program.

use ids_syntax::limits::check_nesting;
use ids_syntax::tokens::{is_punct, refilled, starts_with_operator};
use proc_macro2::{Delimiter, Group, Span, TokenStream, TokenTree};
use syn::Expr;

/// The tokens, with parentheses for each invisible group that an operator could reach into.
pub fn parenthesise(tokens: TokenStream) -> TokenStream {
    let tokens: Vec<TokenTree> = tokens.into_iter().collect();
    let each = |(at, token): (usize, &TokenTree)| {
        let TokenTree::Group(group) = token else { return token.clone() };
        let contents = parenthesise(group.stream());
        if group.delimiter() == Delimiter::None
            && binds_weakly(group, &tokens[..at], &tokens[at + 1..])
        {
            let mut parentheses = Group::new(Delimiter::Parenthesis, contents);
            // Marked as generated, so that no lint calls them unnecessary.
            parentheses.set_span(group.span().resolved_at(Span::call_site()));
            parentheses.into()
        } else {
            refilled(group, contents).into()
        }
    };
    tokens.iter().enumerate().map(each).collect()
}

fn binds_weakly(group: &Group, before: &[TokenTree], after: &[TokenTree]) -> bool {
    let separates = |token: &TokenTree| is_punct(token, ',') || is_punct(token, ';');
    if before.last().is_none_or(separates) && after.first().is_none_or(separates) {
        return false;
    }
    if check_nesting(&group.stream()).is_err() {
        return true;
    }
    let opens = |delimiter| matches!(after.first(), Some(TokenTree::Group(next)) if next.delimiter() == delimiter);
    let is_called = opens(Delimiter::Parenthesis);
    let has_postfix = is_called
        || opens(Delimiter::Bracket)
        || starts_with_operator(after, "?")
        || starts_with_operator(after, ".") && !starts_with_operator(after, "..");
    let Ok(mut expr) = syn::parse2::<Expr>(group.stream()) else {
        let ty = syn::parse2::<syn::Type>(group.stream());
        return matches!(ty, Ok(syn::Type::TraitObject(object)) if object.bounds.len() > 1);
    };
    while let Expr::Group(inner) = expr {
        expr = *inner.expr;
    }
    match expr {
        Expr::Assign(_)
        | Expr::Binary(_)
        | Expr::Break(_)
        | Expr::Cast(_)
        | Expr::Closure(_)
        | Expr::Range(_)
        | Expr::Return(_)
        | Expr::Struct(_) => true,
        Expr::Lit(_) | Expr::RawAddr(_) | Expr::Reference(_) | Expr::Unary(_) => has_postfix,
        Expr::Field(_) => is_called,
        // The others are names, or end in a bracket or `?`.
        _ => false,
    }
}
