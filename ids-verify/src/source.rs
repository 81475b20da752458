//! The registered tokens of a run, and places among them.
//!
//! Every token has one number. Rebuilt token streams carry it as their span's line, so a syntax
//! tree leads back to the user's file without reading that file.

mod expansion;

pub use expansion::{Expansion, VARIANTS};
pub use ids_syntax::record::Position;
use ids_syntax::record::{Macro, Record, Text, Token};
use proc_macro2::{Delimiter, Span, TokenStream};
use syn::spanned::Spanned;

/// A range of tokens, both ends included.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Loc {
    pub first: u32,
    pub last: u32,
}

impl Loc {
    /// The place of a piece of syntax that was rebuilt from [`Sources`].
    pub fn of(syntax: &impl Spanned) -> Loc {
        let span = syntax.span();
        let number = |line: usize| line.saturating_sub(1) as u32;
        Loc { first: number(span.start().line), last: number(span.end().line) }
    }

    pub fn contains(self, other: Loc) -> bool {
        self.first <= other.first && other.last <= self.last
    }

    /// From the start of this place to the end of `other`.
    pub fn to(self, other: Loc) -> Loc {
        Loc { first: self.first, last: other.last }
    }
}

/// A record, with the crate that it came from.
#[derive(Clone, Debug)]
pub struct Registered {
    pub unit: usize,
    pub record: Record,
}

/// A library, binary or example.
#[derive(Clone, Debug)]
pub struct Unit {
    pub crate_name: String,
    pub is_library: bool,
    /// Whether its items are to be verified. Those of a dependency only lend their contracts.
    pub selected: bool,
    /// The width of `usize`, in bits.
    pub pointer_width: u32,
    /// Whether it is on edition 2015, where imports and `::name` start at the crate's root.
    pub is_2015: bool,
    /// Whether it depends on `hashbrown`, whose `HashMap` has the same model as std's.
    pub has_hashbrown: bool,
    /// Every source file that rustc read, the crate root first: its name as in records, and
    /// its text.
    pub files: Vec<(String, String)>,
}

/// A range in a file.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Place<'a> {
    pub unit: usize,
    pub file: &'a str,
    pub start: Position,
    pub end: Position,
}

/// All that was collected.
#[derive(Clone, Debug, Default)]
pub struct Sources {
    pub units: Vec<Unit>,
    records: Vec<Registered>,
    /// The number of each record's first token.
    starts: Vec<u32>,
    /// For each record, the macros that have been expanded in it.
    expansions: Vec<Option<Expansion>>,
    /// Whether some token is the word `forest`.
    pub mentions_forest: bool,
}

impl Sources {
    pub fn new(units: Vec<Unit>, mut records: Vec<Registered>) -> Sources {
        let macros: Vec<_> = units.iter().map(expansion::Macros::of).collect();
        let expansions = records.iter_mut().map(|it| macros[it.unit].expand(&mut it.record));
        let expansions = expansions.collect();
        let mut next = 0;
        let starts = records
            .iter()
            .map(|each| {
                let start = next;
                next += each.record.tokens.len() as u32;
                start
            })
            .collect();
        let mut tokens = records.iter().flat_map(|each| &each.record.tokens);
        let mentions_forest =
            tokens.any(|it| matches!(&it.text, Text::Ident(word) if word == "forest"));
        Sources { units, records, starts, expansions, mentions_forest }
    }

    /// These sources with `code` put before or after a place, and the place of that code.
    pub fn with_code(&self, code: &str, beside: Loc, before: bool) -> Option<(Sources, Loc)> {
        let (index, first) =
            (self.record_of(beside.first), if before { beside.first } else { beside.last + 1 });
        let (code, _) = Record::new(Macro::Fwyb, TokenStream::new(), code.parse().ok()?);
        let added = Loc { first, last: first + code.tokens.len().checked_sub(1)? as u32 };
        let Token { file, start, .. } = self.tokens(beside)[0];
        let code = code.tokens.into_iter().map(|it| Token { file, start, end: start, ..it });
        let (mut records, offset) = (self.records.clone(), (first - self.starts[index]) as usize);
        let tokens = &mut records[index].record.tokens;
        tokens.get(..offset)?;
        tokens.splice(offset..offset, code);
        Some((Sources::new(self.units.clone(), records), added))
    }

    pub fn token_count(&self) -> usize {
        self.records.iter().map(|each| each.record.tokens.len()).sum()
    }

    pub fn records(&self) -> &[Registered] {
        &self.records
    }

    pub fn expansion(&self, record: usize) -> Option<&Expansion> {
        self.expansions[record].as_ref()
    }

    /// The key under which the macros look for a record's confirmation.
    pub fn key(&self, record: usize) -> u64 {
        self.expansion(record).map_or_else(|| self.records[record].record.key(), |it| it.key)
    }

    /// The number of a record's first token.
    pub fn start_of(&self, record: usize) -> u32 {
        self.starts[record]
    }

    /// The record that holds a token.
    pub fn record_of(&self, token: u32) -> usize {
        self.starts.partition_point(|&start| start <= token).saturating_sub(1)
    }

    /// One span for each token, valid on this thread, that [`Loc::of`] understands.
    pub fn spans(&self) -> Vec<Span> {
        let lines: TokenStream = "x\n".repeat(self.token_count()).parse().unwrap_or_default();
        lines.into_iter().map(|token| token.span()).collect()
    }

    pub fn place(&self, loc: Loc) -> Place<'_> {
        let Registered { unit, record } = &self.records[self.record_of(loc.first)];
        let tokens = self.tokens(loc);
        let (first, last) = (&tokens[0], &tokens[tokens.len() - 1]);
        // A macro can put tokens from different places side by side.
        let end = if last.file == first.file { last.end.max(first.end) } else { first.end };
        Place { unit: *unit, file: &record.files[first.file], start: first.start, end }
    }

    /// The text of a place, on one line.
    pub fn text(&self, loc: Loc) -> String {
        let mut text = String::new();
        let mut end = None;
        for token in self.tokens(loc) {
            if matches!(token.text, Text::Open(Delimiter::None) | Text::Close(Delimiter::None)) {
                continue;
            }
            if end.is_some_and(|end| end != token.start) {
                text.push(' ');
            }
            end = Some(token.end);
            match &token.text {
                Text::Ident(word) | Text::Literal(word) => text.push_str(word),
                Text::Punct { char, .. } => text.push(*char),
                Text::Open(delimiter) => text.push_str(brackets(*delimiter).0),
                Text::Close(delimiter) => text.push_str(brackets(*delimiter).1),
            }
        }
        text
    }

    fn tokens(&self, loc: Loc) -> &[Token] {
        let index = self.record_of(loc.first);
        let tokens = &self.records[index].record.tokens;
        let offset = |number: u32| {
            (number.saturating_sub(self.starts[index]) as usize).min(tokens.len() - 1)
        };
        &tokens[offset(loc.first)..=offset(loc.last.max(loc.first))]
    }
}

fn brackets(delimiter: Delimiter) -> (&'static str, &'static str) {
    match delimiter {
        Delimiter::Parenthesis => ("(", ")"),
        Delimiter::Brace => ("{", "}"),
        Delimiter::Bracket => ("[", "]"),
        Delimiter::None => ("", ""),
    }
}
