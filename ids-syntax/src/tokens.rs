//! Recognises annotations among plain tokens, where no syntax tree is at hand.

use proc_macro2::{Delimiter, Group, Ident, Spacing, TokenStream, TokenTree};

/// The macros that `#[fwyb]` erases.
pub const GHOST_MACROS: [&str; 6] = ["ghost", "fix", "assert_lc", "infer_lc", "check", "assume"];
/// The attributes of a function's contract.
pub const CONTRACT_ATTRIBUTES: [&str; 5] =
    ["requires", "ensures", "modifies", "panics", "decreases"];
/// The attributes of a loop.
pub const LOOP_ATTRIBUTES: [&str; 2] = ["invariant", "decreases"];
/// The attributes of a node or an owner.
pub const TYPE_ATTRIBUTES: [&str; 3] = ["lc", "invariant", "owns"];
/// The attributes of a field.
pub const FIELD_ATTRIBUTES: [&str; 5] = ["ghost", "payload", "arena", "link", "impact"];

/// Whether an attribute of this name belongs to the annotation language.
pub fn is_annotation(name: &str) -> bool {
    [&CONTRACT_ATTRIBUTES[..], &LOOP_ATTRIBUTES, &TYPE_ATTRIBUTES, &FIELD_ATTRIBUTES]
        .iter()
        .any(|names| names.contains(&name))
}

/// An outer attribute, which is two tokens long.
pub struct Attribute {
    /// The last segment of its path.
    pub name: Ident,
    /// Whether the path has more segments.
    pub is_qualified: bool,
    /// What stands between the delimiters after the path.
    pub arguments: TokenStream,
}

impl Attribute {
    /// Whether the path is exactly one of these names.
    pub fn is_any(&self, names: &[&str]) -> bool {
        !self.is_qualified && names.iter().any(|name| self.name == name)
    }

    /// Whether it belongs to the annotation language.
    pub fn is_annotation(&self) -> bool {
        !self.is_qualified && is_annotation(&self.name.to_string())
    }
}

/// The outer attribute that the tokens start with.
pub fn attribute(tokens: &[TokenTree]) -> Option<Attribute> {
    let [pound, TokenTree::Group(group), ..] = tokens else { return None };
    if !is_punct(pound, '#') || group.delimiter() != Delimiter::Bracket {
        return None;
    }
    let inner = ungrouped(group.stream());
    let (name, length) = path(&inner)?;
    let arguments = match inner.get(length) {
        Some(TokenTree::Group(arguments)) => arguments.stream(),
        _ => TokenStream::new(),
    };
    Some(Attribute { name: name.clone(), is_qualified: length > 1, arguments })
}

/// The number of tokens in the ghost macro call that the tokens start with, its group included.
pub fn ghost_macro(tokens: &[TokenTree]) -> Option<usize> {
    let (name, length) = path(tokens)?;
    let [bang, TokenTree::Group(group), ..] = &tokens[length..] else { return None };
    let is_call = is_punct(bang, '!') && group.delimiter() != Delimiter::None;
    (is_call && GHOST_MACROS.iter().any(|each| name == each)).then_some(length + 2)
}

/// Whether the token is this punctuation character.
pub fn is_punct(token: &TokenTree, char: char) -> bool {
    matches!(token, TokenTree::Punct(punct) if punct.as_char() == char)
}

/// Whether the token is this identifier or keyword.
pub fn is_word(token: &TokenTree, word: &str) -> bool {
    matches!(token, TokenTree::Ident(ident) if ident == word)
}

/// Whether the tokens start with this operator, written without spaces.
pub fn starts_with_operator(tokens: &[TokenTree], operator: &str) -> bool {
    operator.chars().enumerate().all(|(at, char)| match tokens.get(at) {
        Some(TokenTree::Punct(punct)) => {
            punct.as_char() == char
                && (at + 1 == operator.len() || punct.spacing() == Spacing::Joint)
        }
        _ => false,
    })
}

/// A group in the place of `group`, with other contents.
pub fn refilled(group: &Group, contents: TokenStream) -> Group {
    let mut new = Group::new(group.delimiter(), contents);
    new.set_span(group.span());
    new
}

/// The tokens, without the invisible groups that `macro_rules!` puts around its arguments.
pub fn ungrouped(tokens: TokenStream) -> Vec<TokenTree> {
    let open = |token| match token {
        TokenTree::Group(group) if group.delimiter() == Delimiter::None => {
            ungrouped(group.stream())
        }
        other => vec![other],
    };
    tokens.into_iter().flat_map(open).collect()
}

/// The last segment and the length of the path that the tokens start with.
fn path(tokens: &[TokenTree]) -> Option<(&Ident, usize)> {
    let mut at = if starts_with_operator(tokens, "::") { 2 } else { 0 };
    loop {
        let TokenTree::Ident(name) = tokens.get(at)? else { return None };
        if !starts_with_operator(&tokens[at + 1..], "::") {
            return Some((name, at + 1));
        }
        at += 3;
    }
}
