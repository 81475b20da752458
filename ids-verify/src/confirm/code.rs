//! Generated tokens, each with the place and hygiene of one of the user's.

use ids_syntax::record::{self, Quoted, Text, Token};
use proc_macro2::{Delimiter, TokenStream};

use crate::source::{Loc, Sources};
use crate::types::Route;

/// The module of `ids-runtime` that confirmations are made of.
pub const HELPERS: &str = "__ids::confirm";

/// Code for one record. Its brackets need to match only in the end.
#[derive(Clone)]
pub struct Code<'a> {
    pub record: &'a [Token],
    /// The number of the record's first token.
    pub start: u32,
    /// The item's name, which lends its place to all that has none of its own.
    pub home: u32,
    tokens: Vec<Quoted>,
}

impl<'a> Code<'a> {
    pub fn new(sources: &'a Sources, name: Loc) -> Code<'a> {
        let index = sources.record_of(name.first);
        let record = &sources.records()[index].record.tokens;
        Code { record, start: sources.start_of(index), home: name.first, tokens: Vec::new() }
    }

    /// No code yet, for the same item.
    pub fn sibling(&self) -> Code<'a> {
        Code { tokens: Vec::new(), ..*self }
    }

    pub fn text(&mut self, text: &str) {
        self.text_at(text, self.home);
    }

    /// An error in this text is reported at the token `at`.
    pub fn text_at(&mut self, text: &str, at: u32) {
        self.tokens.extend(lex(text, self.origin(at)));
    }

    /// One of the user's tokens, as it is.
    pub fn token(&mut self, number: u32) {
        let origin = self.origin(number);
        self.tokens.push(Quoted { text: self.record[origin].text.clone(), origin });
    }

    pub fn copy(&mut self, loc: Loc) {
        let loc = self.balanced(loc);
        (loc.first..=loc.last).for_each(|number| self.token(number));
    }

    /// All of it stands at the item's name but `$crate`, whose own hygiene says which crate it is.
    pub fn syntax(&mut self, syntax: TokenStream) {
        let origin = self.origin(self.home);
        for token in record::quote(syntax, |span| self.origin(Loc::of(&span).first)) {
            self.tokens.push(match &token.text {
                Text::Ident(word) if word == record::PARSED_CRATE => {
                    Quoted { text: Text::Ident(record::CONFIRMED_CRATE.into()), ..token }
                }
                _ => Quoted { origin, ..token },
            });
        }
    }

    pub fn append(&mut self, other: Code) {
        self.tokens.extend(other.tokens);
    }

    pub fn has_word(&self, word: &str) -> bool {
        self.tokens.iter().any(|token| matches!(&token.text, Text::Ident(it) if it == word))
    }

    /// Whether one of the user's tokens is a `}`.
    pub fn is_brace(&self, number: u32) -> bool {
        self.record[self.origin(number)].text == Text::Close(Delimiter::Brace)
    }

    /// Whether the user's item has this word.
    pub fn is_near_word(&self, word: &str) -> bool {
        self.record.iter().any(|token| matches!(&token.text, Text::Ident(it) if it == word))
    }

    pub fn replace_word(&mut self, word: &str, by: &str) {
        let replaced = |token: Quoted| match &token.text {
            Text::Ident(it) if it == word => lex(by, token.origin),
            _ => vec![token],
        };
        self.tokens = std::mem::take(&mut self.tokens).into_iter().flat_map(replaced).collect();
    }

    pub fn finish(self) -> Vec<Quoted> {
        self.tokens
    }

    /// The parser looks through the invisible brackets around a macro's argument, so a place may
    /// hold only one of a pair. This adds the other.
    pub fn balanced(&self, mut loc: Loc) -> Loc {
        let text = |number: u32| {
            self.record.get(number.checked_sub(self.start)? as usize).map(|it| &it.text)
        };
        let mut open = 0_u32;
        for number in loc.first..=loc.last {
            match text(number) {
                Some(Text::Open(Delimiter::None)) => open += 1,
                Some(Text::Close(Delimiter::None)) if open > 0 => open -= 1,
                Some(Text::Close(Delimiter::None)) => loc.first = loc.first.saturating_sub(1),
                _ => {}
            }
        }
        Loc { last: loc.last + open, ..loc }
    }

    fn origin(&self, number: u32) -> usize {
        (number.saturating_sub(self.start) as usize).min(self.record.len() - 1)
    }
}

/// A name as it must be written, even if it is a keyword.
pub fn ident(name: &str) -> String {
    let is_word = name.chars().all(|c| c.is_ascii_lowercase());
    let is_keyword = is_word && (name == "gen" || syn::parse_str::<syn::Ident>(name).is_err());
    match is_keyword && !["crate", "self", "super"].contains(&name) {
        true => format!("r#{name}"),
        false => name.to_owned(),
    }
}

pub fn path(route: &Route) -> String {
    let segments: Vec<_> = route.segments.iter().map(|segment| ident(segment)).collect();
    format!("{}{}", if route.absolute { "::" } else { "" }, segments.join("::"))
}

/// Splits generated text into tokens. It has only words, numbers, strings without escapes, and
/// punctuation, of which `::` and `->` are the only pairs.
pub fn lex(text: &str, origin: usize) -> Vec<Quoted> {
    let is_in_word = |c: char| c == '_' || c == '#' || c.is_alphanumeric() || !c.is_ascii();
    let (mut tokens, mut rest) = (Vec::new(), text.trim_start());
    while let Some(first) = rest.chars().next() {
        let length = match first {
            '"' => rest[1..].find('"').map_or(rest.len(), |end| end + 2),
            _ if is_in_word(first) => rest.find(|c| !is_in_word(c)).unwrap_or(rest.len()),
            _ => 1,
        };
        let text = match first {
            '(' => Text::Open(Delimiter::Parenthesis),
            ')' => Text::Close(Delimiter::Parenthesis),
            '[' => Text::Open(Delimiter::Bracket),
            ']' => Text::Close(Delimiter::Bracket),
            '{' => Text::Open(Delimiter::Brace),
            '}' => Text::Close(Delimiter::Brace),
            '"' | '0'..='9' => Text::Literal(rest[..length].to_owned()),
            _ if is_in_word(first) => Text::Ident(rest[..length].to_owned()),
            char => Text::Punct {
                char,
                joint: ["::", "->", "=>"].iter().any(|it| rest.starts_with(it)),
            },
        };
        tokens.push(Quoted { text, origin });
        rest = rest[length..].trim_start();
    }
    tokens
}
