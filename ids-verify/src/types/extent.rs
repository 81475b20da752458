//! The places of expressions, found without printing them as [`Loc::of`] does.

use proc_macro2::Span;
use syn::Expr;
use syn::ext::IdentExt;

use crate::source::Loc;

/// The number of the token that a span starts at.
pub fn token(span: Span) -> u32 {
    span.start().line.saturating_sub(1) as u32
}

/// The place of a token, or of a group with its delimiters.
pub fn of_span(span: Span) -> Loc {
    Loc { first: token(span), last: span.end().line.saturating_sub(1) as u32 }
}

/// The place of an expression, without its attributes.
pub fn of_expr(expr: &Expr) -> Loc {
    Loc { first: first(expr), last: last(expr) }
}

pub fn of_block(block: &syn::Block) -> Loc {
    of_span(block.brace_token.span.join())
}

/// An identifier without `r#`.
pub fn name(ident: &syn::Ident) -> String {
    ident.unraw().to_string()
}

/// The name or number of a field, and its place.
pub fn member(member: &syn::Member) -> (String, Loc) {
    match member {
        syn::Member::Named(ident) => (name(ident), of_span(ident.span())),
        syn::Member::Unnamed(index) => (index.index.to_string(), of_span(index.span)),
    }
}

fn first(expr: &Expr) -> u32 {
    let labelled = |label: &Option<syn::Label>, otherwise: Span| {
        token(label.as_ref().map_or(otherwise, |label| label.name.apostrophe))
    };
    match expr {
        Expr::Assign(it) => first(&it.left),
        Expr::Binary(it) => first(&it.left),
        Expr::Block(it) => labelled(&it.label, it.block.brace_token.span.join()),
        Expr::Call(it) => first(&it.func),
        Expr::Cast(it) => first(&it.expr),
        Expr::Field(it) => first(&it.base),
        Expr::ForLoop(it) => labelled(&it.label, it.for_token.span),
        Expr::If(it) => token(it.if_token.span),
        Expr::Index(it) => first(&it.expr),
        Expr::Loop(it) => labelled(&it.label, it.loop_token.span),
        Expr::Match(it) => token(it.match_token.span),
        Expr::MethodCall(it) => first(&it.receiver),
        Expr::Paren(it) => token(it.paren_token.span.join()),
        Expr::Try(it) => first(&it.expr),
        Expr::Unsafe(it) => token(it.unsafe_token.span),
        Expr::While(it) => labelled(&it.label, it.while_token.span),
        other => Loc::of(other).first,
    }
}

fn last(expr: &Expr) -> u32 {
    match expr {
        Expr::Assign(it) => last(&it.right),
        Expr::Binary(it) => last(&it.right),
        Expr::Block(it) => of_block(&it.block).last,
        Expr::Call(it) => of_span(it.paren_token.span.join()).last,
        Expr::Field(it) => member(&it.member).1.last,
        Expr::ForLoop(it) => of_block(&it.body).last,
        Expr::If(it) => match &it.else_branch {
            Some((_, otherwise)) => last(otherwise),
            None => of_block(&it.then_branch).last,
        },
        Expr::Loop(it) => of_block(&it.body).last,
        Expr::Match(it) => of_span(it.brace_token.span.join()).last,
        Expr::MethodCall(it) => of_span(it.paren_token.span.join()).last,
        Expr::Paren(it) => of_span(it.paren_token.span.join()).last,
        Expr::Unary(it) => last(&it.expr),
        Expr::Unsafe(it) => of_block(&it.block).last,
        Expr::While(it) => of_block(&it.body).last,
        other => Loc::of(other).last,
    }
}
