//! Ghost statements, ghost arguments and the annotations of loops.

use super::attributes::{annotation, ends_in, misplaced};
use super::{Errors, spec};
use crate::ast::{GhostStmt, LoopSpec};
use syn::parse::ParseStream;
use syn::{Attribute, Expr, Ident, Token};

/// The statement, if the macro is one of the ghost statements.
pub fn ghost_stmt(mac: &syn::Macro) -> Option<syn::Result<GhostStmt>> {
    let parser: fn(ParseStream) -> syn::Result<GhostStmt> =
        match mac.path.segments.last()?.ident.to_string().as_str() {
            "ghost" => |input| syn::Block::parse_within(input).map(GhostStmt::Block),
            "fix" => |input| nodes(input).map(|(nodes, except)| GhostStmt::Fix { nodes, except }),
            "assert_lc" => {
                |input| nodes(input).map(|(nodes, except)| GhostStmt::AssertLc { nodes, except })
            }
            "infer_lc" => |input| {
                let (nodes, except) = nodes(input)?;
                let message = "`infer_lc!` takes only nodes: remove `except`";
                except.first().map_or(Ok(GhostStmt::InferLc(nodes)), |clause| {
                    Err(syn::Error::new(clause.span(), message))
                })
            },
            "check" => |input| spec::only_expr(input).map(GhostStmt::Check),
            "assume" => |input| spec::only_expr(input).map(GhostStmt::Assume),
            _ => return None,
        };
    Some(spec::parse(mac.tokens.clone(), mac.delimiter.span().join(), parser))
}

/// `E`, if a call's argument is `ghost!(E)`.
pub fn ghost_argument(argument: &Expr) -> Option<syn::Result<Expr>> {
    match argument {
        Expr::Group(group) => ghost_argument(&group.expr),
        Expr::Macro(syn::ExprMacro { mac, .. }) if ends_in(&mac.path, "ghost") => {
            Some(spec::parse(mac.tokens.clone(), mac.delimiter.span().join(), spec::only_expr))
        }
        _ => None,
    }
}

/// The annotations among a loop's attributes. The caller must look at the other attributes.
pub fn loop_spec(attributes: &[Attribute]) -> syn::Result<LoopSpec> {
    let (mut found, mut errors) = (LoopSpec::default(), Errors::default());
    for attribute in attributes {
        match annotation(attribute).as_deref() {
            Some("invariant") => {
                let invariant = spec::parse_attribute(attribute, "CONDITION", spec::only_expr);
                found.invariants.extend(errors.keep(invariant));
            }
            Some("decreases") => measure(attribute, &mut found.decreases, &mut errors),
            _ => misplaced(attribute, &mut errors),
        }
    }
    errors.finish(found)
}

/// Reads `#[decreases(E)]` into its one place.
pub(super) fn measure(attribute: &Attribute, place: &mut Option<Expr>, errors: &mut Errors) {
    let Some(measure) = errors.keep(spec::parse_attribute(attribute, "MEASURE", spec::only_expr))
    else {
        return;
    };
    if place.replace(measure).is_some() {
        errors
            .at(attribute, "there can be one measure only: write `#[decreases((first, second))]`");
    }
}

/// `x, y` and perhaps `except = [clause, ..]`.
fn nodes(input: ParseStream) -> syn::Result<(Vec<Expr>, Vec<Ident>)> {
    syn::custom_keyword!(except);
    let (mut nodes, mut open) = (Vec::new(), Vec::new());
    while !input.is_empty() {
        if input.peek(except) && input.peek2(Token![=]) {
            input.parse::<except>()?;
            input.parse::<Token![=]>()?;
            let names;
            syn::bracketed!(names in input);
            open.extend(names.parse_terminated(<Ident as syn::parse::Parse>::parse, Token![,])?);
        } else {
            nodes.push(spec::expr(input)?);
        }
        if !input.is_empty() {
            input.parse::<Token![,]>()?;
        }
    }
    if nodes.is_empty() {
        return Err(input.error("name at least one node"));
    }
    Ok((nodes, open))
}
