//! Adds a function's contract, or a type's invariants, to the page that `cargo doc` makes of it.

use crate::items::{self, has_attribute, split_attributes, stream};
use ids_syntax::tokens;
use proc_macro2::{TokenStream, TokenTree};
use quote::quote;

/// What a function promises to its callers. A measure is not part of that.
const CONTRACT: [&str; 4] = ["requires", "modifies", "panics", "ensures"];

/// How to lay out `nodes : Set < Ptr < Node > >`, as tokens may be printed.
const SPACING: [(&str, &str); 6] =
    [(" :", ":"), (" <", "<"), ("< ", "<"), (" >", ">"), ("& ", "&"), (" ,", ",")];

/// The `erased` function, with the contract that stands in `head`.
pub fn function(head: &[TokenTree], erased: TokenStream) -> TokenStream {
    with_section(erased, "Contract", &clauses(head, &CONTRACT))
}

/// The `erased` type, with the clauses of the `item` and the ghost fields that they speak of.
pub fn data(item: &TokenStream, erased: TokenStream) -> TokenStream {
    let mut lines = clauses(&Vec::from_iter(item.clone()), &tokens::TYPE_ATTRIBUTES);
    items::map_fields(item.clone(), &mut |field| {
        if has_attribute(&field, "ghost") {
            let spaced = stream(split_attributes(&field).1).to_string();
            let text = SPACING.iter().fold(spaced, |text, (from, to)| text.replace(from, to));
            lines.push(format!(
                "{} {}",
                clauses(&field, &["ghost"]).concat(),
                text.trim_end_matches(',')
            ));
        }
        TokenStream::new()
    });
    with_section(erased, "Invariants", &lines)
}

/// The item's outer attributes that have one of these names, as in `requires(x != nil)`.
fn clauses(item: &[TokenTree], names: &[&str]) -> Vec<String> {
    let each = |two: &[TokenTree]| {
        let attribute = tokens::attribute(two).filter(|it| it.is_any(names))?;
        let TokenTree::Group(brackets) = &two[1] else { return None };
        let arguments = brackets.stream().into_iter().nth(1);
        Some(format!("{}{}", attribute.name, arguments.map(|it| written(&it)).unwrap_or_default()))
    };
    split_attributes(item).0.chunks(2).filter_map(each).collect()
}

/// A group as its author laid it out, unless a macro put it together.
fn written(group: &TokenTree) -> String {
    let source = group.span().source_text().filter(|it| it.starts_with('(') && !it.contains('$'));
    let text = source.unwrap_or_else(|| group.to_string());
    Vec::from_iter(text.lines().map(str::trim)).join("\n    ")
}

/// The section follows the item's own documentation. Only rustdoc sees it, so no lint changes.
fn with_section(item: TokenStream, title: &str, lines: &[String]) -> TokenStream {
    if lines.is_empty() {
        return item;
    }
    let body = lines.join("\n");
    // A longer fence than any inside keeps the clauses from being read as Markdown.
    let fence = "`".repeat(3 + body.matches('`').count());
    let text = format!("\n\n# {title}\n\n{fence}text\n{body}\n{fence}");
    let item = Vec::from_iter(item);
    let (attributes, rest) = split_attributes(&item);
    quote!(#(#attributes)* #[cfg_attr(doc, doc = #text)] #(#rest)*)
}
