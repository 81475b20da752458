//! Converts between token trees and the flat tokens of records.

use super::{Macro, PARSED_CRATE, Position, Quoted, Record, Text, Token};
use proc_macro2::{Delimiter, Group, Ident, Literal, Punct, Spacing, Span, TokenStream, TokenTree};

impl Record {
    /// The record of an item, with an empty module, and the span of each of its tokens.
    pub fn new(made_by: Macro, args: TokenStream, item: TokenStream) -> (Record, Vec<Span>) {
        let mut flat = flatten(args);
        let arguments = flat.len();
        flat.extend(flatten(item));
        let spans = flat.iter().map(|(_, span)| *span).collect();
        let mut files: Vec<String> = Vec::new();
        let position = |at: proc_macro2::LineColumn| Position {
            line: at.line as u32,
            column: at.column as u32,
        };
        let tokens = flat.into_iter().map(|(text, span)| {
            let name = span.file();
            let file = files.iter().position(|each| *each == name).unwrap_or_else(|| {
                files.push(name);
                files.len() - 1
            });
            let (mut start, mut end) = (position(span.start()), position(span.end()));
            // In a group that a macro has rebuilt, each delimiter has the span of the whole.
            match text {
                Text::Open(Delimiter::None) | Text::Close(Delimiter::None) => {}
                Text::Open(_) => end = end.min(Position { column: start.column + 1, ..start }),
                Text::Close(_) => {
                    start = start.max(Position { column: end.column.saturating_sub(1), ..end })
                }
                Text::Ident(_) | Text::Literal(_) | Text::Punct { .. } => {}
            }
            Token { text, file, start, end }
        });
        let tokens = tokens.collect();
        (Record { module: String::new(), made_by, files, arguments, tokens }, spans)
    }

    /// The attribute's arguments and the item, where `spans[i]` is given to this record's token `i`.
    ///
    /// `$crate` cannot be rebuilt, and becomes a name that resolves to nothing.
    pub fn streams(&self, spans: &[Span]) -> (TokenStream, TokenStream) {
        let mut tokens = self.tokens.iter().map(|token| &token.text).zip(spans.iter().copied());
        let args = rebuild(tokens.by_ref().take(self.arguments));
        (args, rebuild(tokens))
    }
}

/// Flattens generated code. `origin` names the record's token that a span stands for.
pub fn quote(tokens: TokenStream, origin: impl Fn(Span) -> usize) -> Vec<Quoted> {
    flatten(tokens).into_iter().map(|(text, span)| Quoted { text, origin: origin(span) }).collect()
}

/// Rebuilds generated code with the spans of its origins. An origin outside `spans` gets the
/// span of the macro's call.
pub fn unquote(tokens: &[Quoted], spans: &[Span]) -> TokenStream {
    let span = |origin| spans.get(origin).copied().unwrap_or_else(Span::call_site);
    rebuild(tokens.iter().map(|token| (&token.text, span(token.origin))))
}

fn flatten(tokens: TokenStream) -> Vec<(Text, Span)> {
    let mut flat = Vec::new();
    let mut open = vec![(tokens.into_iter(), None)];
    while let Some((rest, _)) = open.last_mut() {
        let Some(token) = rest.next() else {
            flat.extend(open.pop().and_then(|(_, close)| close));
            continue;
        };
        flat.push(match token {
            TokenTree::Ident(ident) => (Text::Ident(ident.to_string()), ident.span()),
            TokenTree::Literal(literal) => (Text::Literal(literal.to_string()), literal.span()),
            TokenTree::Punct(punct) => {
                let joint = punct.spacing() == Spacing::Joint;
                (Text::Punct { char: punct.as_char(), joint }, punct.span())
            }
            TokenTree::Group(group) => {
                let close = (Text::Close(group.delimiter()), group.span_close());
                open.push((group.stream().into_iter(), Some(close)));
                (Text::Open(group.delimiter()), group.span_open())
            }
        });
    }
    flat
}

fn rebuild<'a>(tokens: impl Iterator<Item = (&'a Text, Span)>) -> TokenStream {
    let mut outer: Vec<(Vec<TokenTree>, Span)> = Vec::new();
    let mut current = Vec::new();
    for (text, mut span) in tokens {
        let mut token: TokenTree = match text {
            Text::Ident(name) if name == "$crate" => Ident::new(PARSED_CRATE, span).into(),
            Text::Ident(name) => match name.strip_prefix("r#") {
                Some(name) => Ident::new_raw(name, span).into(),
                None => Ident::new(name, span).into(),
            },
            Text::Literal(text) => match text.parse::<Literal>() {
                Ok(literal) => literal.into(),
                Err(_) => Ident::new("__unreadable_literal", span).into(),
            },
            Text::Punct { char, joint } => {
                Punct::new(*char, if *joint { Spacing::Joint } else { Spacing::Alone }).into()
            }
            Text::Open(_) => {
                outer.push((std::mem::take(&mut current), span));
                continue;
            }
            Text::Close(delimiter) => {
                let (before, open) = outer.pop().unwrap_or((Vec::new(), span));
                span = open.join(span).unwrap_or(open);
                let contents = std::mem::replace(&mut current, before);
                Group::new(*delimiter, contents.into_iter().collect()).into()
            }
        };
        token.set_span(span);
        current.push(token);
    }
    current.into_iter().collect()
}
