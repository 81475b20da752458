//! `#[fwyb] macro_rules! name { .. }`, whose calls the verifier expands.
//!
//! The verifier finds the rules in the source files. The checking build gives the macro a second
//! name, made from the rules that rustc saw, and rustc confirms that each call means that name.

use proc_macro2::{Ident, TokenStream, TokenTree};

use crate::record::{Text, hash, quote};
use crate::tokens::{attribute, is_punct, is_word};

/// The attributes that leave a macro as it is.
const INERT: [&str; 5] = ["allow", "doc", "expect", "macro_export", "skip"];

/// The name and the rules of the definition that some tokens start with.
pub fn definition(tokens: &[TokenTree]) -> Option<(Ident, TokenStream)> {
    match tokens {
        [keyword, bang, TokenTree::Ident(name), TokenTree::Group(rules), ..]
            if is_word(keyword, "macro_rules") && is_punct(bang, '!') =>
        {
            Some((name.clone(), rules.stream()))
        }
        _ => None,
    }
}

/// The name and the rules of an item that defines a macro, and that no attribute may rewrite.
pub fn item(mut tokens: &[TokenTree]) -> Option<(Ident, TokenStream)> {
    while attribute(tokens).is_some_and(|it| it.is_any(&INERT)) {
        tokens = &tokens[2..];
    }
    definition(tokens)
}

/// The second name of a macro with these rules.
pub fn alias(name: &str, rules: TokenStream) -> String {
    let texts = quote(rules, |_| 0).into_iter().map(|token| match token.text {
        Text::Ident(word) | Text::Literal(word) => word + " ",
        Text::Punct { char, .. } => char.to_string(),
        bracket => format!("{bracket:?}"),
    });
    format!("__idsmacro{:x}", hash(&format!("{name} {}", String::from_iter(texts))))
}
