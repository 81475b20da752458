//! Splits tokens into items, fields and functions without parsing them.
//!
//! Working on tokens hands rustc exactly what the user wrote, even syntax that is unfinished or
//! newer than the parser.

use ids_syntax::tokens::{self, is_punct, is_word, refilled, starts_with_operator, ungrouped};
use proc_macro2::{Delimiter, Group, Ident, TokenStream, TokenTree};
use quote::{ToTokens, quote};

/// A function with a body.
#[derive(Clone)]
pub struct Function {
    /// Attributes, visibility and signature.
    pub head: Vec<TokenTree>,
    pub name: Ident,
    pub body: Group,
    /// Where `fn` stands in `head`.
    keyword: usize,
}

impl Function {
    /// The function, if the item is one.
    pub fn of(item: &[TokenTree]) -> Option<Function> {
        let (last, head) = item.split_last()?;
        let (keyword, name) = named(head, "fn")?;
        let [TokenTree::Group(body)] = &ungrouped(last.to_token_stream())[..] else { return None };
        let function = Function { head: head.into(), name, body: body.clone(), keyword };
        (body.delimiter() == Delimiter::Brace).then_some(function)
    }

    /// The same, where `;` counts as an empty body.
    pub fn declared(item: &[TokenTree]) -> Option<Function> {
        match item.split_last()? {
            (last, head) if is_punct(last, ';') => {
                let body = Group::new(Delimiter::Brace, TokenStream::new());
                Function::of(&[head, &[body.into()]].concat())
            }
            _ => Function::of(item),
        }
    }

    /// From `fn` up to the body.
    pub fn signature(&self) -> &[TokenTree] {
        &self.head[self.keyword..]
    }

    /// Whether other code depends on the body: a `const fn` may run at compile time, the body
    /// decides what an `impl Trait` result is, and items inside it have checks of their own.
    pub fn body_is_visible(&self) -> bool {
        let signature = self.signature();
        let result = (0..signature.len()).find(|&at| starts_with_operator(&signature[at..], "->"));
        let result = result.map(|at| stream(&signature[at..])).unwrap_or_default();
        self.head[..self.keyword].iter().any(|token| is_word(token, "const"))
            || words(result).iter().any(|word| word == "impl")
            || words(self.body.stream()).iter().any(|word| word == "fn" || word == "intrinsic")
    }

    /// The function with another body, made of the old statements. Inner attributes stay first.
    pub fn with_body(&self, new: impl FnOnce(TokenStream) -> TokenStream) -> TokenStream {
        let old: Vec<TokenTree> = self.body.stream().into_iter().collect();
        let (inner, statements) = split_inner_attributes(&old);
        let (head, statements) = (&self.head, new(stream(statements)));
        let body = refilled(&self.body, quote!(#(#inner)* #statements));
        quote!(#(#head)* #body)
    }
}

impl ToTokens for Function {
    fn to_tokens(&self, out: &mut TokenStream) {
        out.extend(self.head.iter().cloned().chain([self.body.clone().into()]));
    }
}

/// Replaces the function that the item is, or each function of the `impl` block that it is.
pub fn map_functions(
    item: TokenStream,
    mut map: impl FnMut(Function) -> TokenStream,
) -> TokenStream {
    let item: Vec<TokenTree> = item.into_iter().collect();
    if let Some(function) = Function::of(&item) {
        return map(function);
    }
    let Some((TokenTree::Group(block), header)) = item.split_last() else { return stream(&item) };
    let each = |item: Vec<TokenTree>| Function::of(&item).map_or_else(|| stream(&item), &mut map);
    let members: Vec<TokenTree> = block.stream().into_iter().collect();
    let (inner, members) = split_inner_attributes(&members);
    let members = split_items(stream(members)).into_iter().map(each);
    let block = refilled(block, quote!(#(#inner)* #(#members)*));
    quote!(#(#header)* #block)
}

/// The items of a file or a block. One with braces in an expression may come in pieces.
pub fn split_items(tokens: TokenStream) -> Vec<Vec<TokenTree>> {
    let (mut items, mut item) = (Vec::new(), Vec::new());
    let mut tokens = tokens.into_iter().peekable();
    while let Some(token) = tokens.next() {
        let ends = match &token {
            TokenTree::Group(group) if group.delimiter() == Delimiter::None => {
                let inner = ungrouped(group.stream());
                if inner.len() > 1
                    && inner.last().is_some_and(|at| is_brace(at) || is_punct(at, ';'))
                {
                    // A whole item that `macro_rules!` passed on, perhaps after attributes.
                    item.extend(group.stream());
                    items.push(std::mem::take(&mut item));
                    continue;
                }
                inner.len() == 1 && is_brace(&inner[0])
            }
            _ => is_brace(&token) || is_punct(&token, ';'),
        };
        item.push(token);
        // Braces before `>` or `,` are a const argument.
        if ends && !tokens.peek().is_some_and(|next| is_punct(next, '>') || is_punct(next, ',')) {
            items.push(std::mem::take(&mut item));
        }
    }
    items.extend((!item.is_empty()).then_some(item));
    items
}

/// The elements of a list, each with its comma. Where they hold types, `<` opens a bracket.
pub fn split_list(tokens: TokenStream, holds_types: bool) -> Vec<Vec<TokenTree>> {
    let (mut elements, mut element) = (Vec::new(), Vec::<TokenTree>::new());
    let mut angles = 0_usize;
    for token in tokens {
        if holds_types && is_punct(&token, '<') {
            angles += 1;
        } else if is_punct(&token, '>') && !element.last().is_some_and(|last| is_punct(last, '-')) {
            angles = angles.saturating_sub(1);
        }
        let ends = angles == 0 && is_punct(&token, ',');
        element.push(token);
        if ends {
            elements.push(std::mem::take(&mut element));
        }
    }
    elements.extend((!element.is_empty()).then_some(element));
    elements
}

/// Replaces each field and each variant of a struct or an enum.
pub fn map_fields(
    item: TokenStream,
    map: &mut dyn FnMut(Vec<TokenTree>) -> TokenStream,
) -> TokenStream {
    let mut item: Vec<TokenTree> = item.into_iter().collect();
    if let Some((at, _)) = named(&item, "struct").or_else(|| named(&item, "union")) {
        map_field_list(&mut item[at + 2..], map);
    } else if let (Some(_), Some(TokenTree::Group(block))) = (named(&item, "enum"), item.last_mut())
    {
        let variant = |variant| {
            let mut variant: Vec<TokenTree> = map(variant).into_iter().collect();
            let name = variant.iter().position(|token| matches!(token, TokenTree::Ident(_)));
            if let Some(fields) = name.and_then(|name| variant.get_mut(name + 1..name + 2)) {
                map_field_list(fields, map);
            }
            stream(&variant)
        };
        *block =
            refilled(block, split_list(block.stream(), false).into_iter().map(variant).collect());
    }
    stream(&item)
}

/// The outer attributes that an item or a field starts with, two tokens each, and the rest.
pub fn split_attributes(item: &[TokenTree]) -> (&[TokenTree], &[TokenTree]) {
    let count = item.chunks(2).take_while(|two| tokens::attribute(two).is_some()).count();
    item.split_at(2 * count)
}

/// The inner attributes that a block starts with, three tokens each, and the rest.
pub fn split_inner_attributes(block: &[TokenTree]) -> (&[TokenTree], &[TokenTree]) {
    let is_inner = |three: &&[TokenTree]| is_punct(&three[0], '#') && is_punct(&three[1], '!');
    block.split_at(3 * block.chunks_exact(3).take_while(is_inner).count())
}

/// The item without those of its outer attributes that `unwanted` picks.
pub fn without_attributes(
    item: &[TokenTree],
    unwanted: impl Fn(&tokens::Attribute) -> bool,
) -> TokenStream {
    let (attributes, rest) = split_attributes(item);
    let kept =
        attributes.chunks(2).filter(|two| !tokens::attribute(two).is_some_and(|at| unwanted(&at)));
    kept.flatten().chain(rest).cloned().collect()
}

/// Whether one of the item's outer attributes has a path that ends in this name.
pub fn has_attribute(item: &[TokenTree], name: &str) -> bool {
    split_attributes(item).0.chunks(2).filter_map(tokens::attribute).any(|each| each.name == name)
}

/// Where a keyword stands before a name, as in `struct Node`, and that name.
pub fn named(item: &[TokenTree], keyword: &str) -> Option<(usize, Ident)> {
    item.windows(2).enumerate().find_map(|(at, two)| match &two[1] {
        TokenTree::Ident(name) if is_word(&two[0], keyword) => Some((at, name.clone())),
        _ => None,
    })
}

/// All identifiers, at any depth.
pub fn words(tokens: TokenStream) -> Vec<String> {
    let each = |token| match token {
        TokenTree::Ident(word) => vec![word.to_string()],
        TokenTree::Group(group) => words(group.stream()),
        TokenTree::Punct(_) | TokenTree::Literal(_) => Vec::new(),
    };
    tokens.into_iter().flat_map(each).collect()
}

/// The tokens with every identifier `word` replaced, at any depth.
pub fn substitute(
    tokens: TokenStream,
    word: &str,
    by: &dyn Fn(&Ident) -> TokenStream,
) -> TokenStream {
    let each = |token| match token {
        TokenTree::Ident(found) if found == word => by(&found),
        TokenTree::Group(group) => {
            refilled(&group, substitute(group.stream(), word, by)).into_token_stream()
        }
        other => other.into(),
    };
    tokens.into_iter().map(each).collect()
}

pub fn stream(tokens: &[TokenTree]) -> TokenStream {
    tokens.iter().cloned().collect()
}

pub fn is_brace(token: &TokenTree) -> bool {
    matches!(token, TokenTree::Group(group) if group.delimiter() == Delimiter::Brace)
}

/// The fields are in the final braces, or else in the first parentheses after the generics.
fn map_field_list(
    after_name: &mut [TokenTree],
    map: &mut dyn FnMut(Vec<TokenTree>) -> TokenStream,
) {
    let mut angles = 0_usize;
    let after_generics = |&at: &usize| {
        let is_arrow = at > 0 && is_punct(&after_name[at - 1], '-');
        let was_outside = angles == 0;
        angles += usize::from(is_punct(&after_name[at], '<'));
        angles = angles.saturating_sub(usize::from(is_punct(&after_name[at], '>') && !is_arrow));
        was_outside && angles == 0
    };
    let at = match after_name.last() {
        Some(last) if is_brace(last) => Some(after_name.len() - 1),
        _ => (0..after_name.len()).find(after_generics),
    };
    if let Some(TokenTree::Group(list)) = at.map(|at| &mut after_name[at]) {
        *list = refilled(list, split_list(list.stream(), true).into_iter().map(map).collect());
    }
}

/// Whether the last segment of a path is `name`.
pub fn ends_in(path: &syn::Path, name: &str) -> bool {
    path.segments.last().is_some_and(|last| last.ident == name)
}

/// Visits the operands of `vec![a, b]` or `vec![a; n]`, and says whether it is one of these.
pub fn visit_vec_operands(
    mac: &mut syn::Macro,
    visitor: &mut impl syn::visit_mut::VisitMut,
) -> bool {
    let operands = &mac.tokens;
    let array = mac.path.is_ident("vec").then(|| syn::parse2(quote::quote!([#operands])).ok());
    let Some(mut array) = array.flatten() else { return false };
    visitor.visit_expr_mut(&mut array);
    mac.tokens = match array {
        syn::Expr::Array(syn::ExprArray { elems, .. }) => quote::quote!(#elems),
        syn::Expr::Repeat(syn::ExprRepeat { expr, semi_token, len, .. }) => {
            quote::quote!(#expr #semi_token #len)
        }
        _ => return false,
    };
    true
}
