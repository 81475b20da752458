//! Records and confirmations as text.
//!
//! A number is its digits and a space. A string is its length in bytes, as a number, and its bytes.
//! A record is the mark, the version, a line feed, the module, a line feed, and its body as a string.

use super::{Confirmation, FunctionConfirmation, Macro, Position, Quoted, Record, Text, Token};
use proc_macro2::Delimiter;
use std::collections::{BTreeMap, HashSet};
use std::fmt::{self, Write};

/// The version of ids that reads and writes this encoding.
pub const VERSION: &str = env!("CARGO_PKG_VERSION");

/// Why records or confirmations could not be read.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum DecodeError {
    /// They were written by another version of ids.
    Version { found: String },
    /// They are cut short or garbled.
    Damaged,
}

impl fmt::Display for DecodeError {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        match self {
            DecodeError::Version { found } => write!(
                f,
                "this is ids {VERSION}, but the annotations were processed by ids {found}; \
                 use the same version of `ids-verify` and `ids-runtime`"
            ),
            DecodeError::Damaged => f.write_str("the registered annotations are damaged"),
        }
    }
}

impl std::error::Error for DecodeError {}

/// FNV-1a: std's hashers may change between the tool's compiler and the user's.
pub(crate) fn hash(text: &str) -> u64 {
    let step = |hash: u64, byte| (hash ^ u64::from(byte)).wrapping_mul(0x0100_0000_01b3);
    text.bytes().fold(0xcbf2_9ce4_8422_2325, step)
}

impl Record {
    /// A hash of all but the module, the same in every process.
    pub fn key(&self) -> u64 {
        hash(&self.body())
    }

    /// The record as [`scan`] finds it.
    pub fn encode(&self) -> String {
        let (before, after) = self.encode_around_module();
        format!("{before}{}{after}", self.module)
    }

    /// The text before and after the module's name.
    pub fn encode_around_module(&self) -> (String, String) {
        let body = self.body();
        (format!("{}{VERSION}\n", mark()), format!("\n{} {body}", body.len()))
    }

    fn body(&self) -> String {
        let mut out = Writer::default();
        out.number(self.made_by as usize);
        out.number(self.arguments);
        out.list(&self.files, |out, file| out.string(file));
        out.list(&self.tokens, |out, Token { text, file, start, end }| {
            out.text(text);
            out.number(file);
            [start.line, start.column, end.line, end.column].iter().for_each(|n| out.number(n));
        });
        out.0
    }
}

/// The distinct records in the bytes of a library or an executable, in the order of the source.
pub fn scan(bytes: &[u8]) -> Result<Vec<Record>, DecodeError> {
    let mark = mark();
    let finder = memchr::memmem::Finder::new(&mark);
    let (mut records, mut seen) = (Vec::new(), HashSet::new());
    let mut input = Reader(bytes);
    while let Some(at) = finder.find(input.0) {
        input.0 = &input.0[at + mark.len()..];
        input.version()?;
        let module = input.until(b'\n').ok_or(DecodeError::Damaged)?;
        let body = input.string().ok_or(DecodeError::Damaged)?;
        // A library holds a record in its code and often again in its metadata.
        if seen.insert((module, body)) {
            records.push(Reader(body.as_bytes()).record(module).ok_or(DecodeError::Damaged)?);
        }
    }
    records.sort_by_cached_key(|record| {
        let place = record.tokens.first().map(|at| (record.files[at.file].clone(), at.start));
        (place, record.module.clone(), record.key())
    });
    Ok(records)
}

/// The text of the file that the confirm pass reads, by [`Record::key`].
pub fn encode_confirmations(confirmations: &BTreeMap<u64, Confirmation>) -> String {
    let mut out = Writer(format!("{VERSION}\n"));
    for (key, Confirmation { functions, items }) in confirmations {
        out.number(key);
        out.list(functions, |out, function| {
            out.number(u8::from(function.restricted));
            out.number(u8::from(function.keeps_body));
            out.quoted(&function.body);
        });
        out.quoted(items);
    }
    out.0
}

/// Reads what [`encode_confirmations`] wrote.
pub fn decode_confirmations(text: &str) -> Result<BTreeMap<u64, Confirmation>, DecodeError> {
    let mut input = Reader(text.as_bytes());
    input.version()?;
    let mut confirmations = BTreeMap::new();
    while !input.0.is_empty() {
        let (key, confirmation) = input.confirmation().ok_or(DecodeError::Damaged)?;
        confirmations.insert(key, confirmation);
    }
    Ok(confirmations)
}

/// Put together at run time, so that a program which links this crate does not seem to hold a record.
fn mark() -> String {
    std::hint::black_box("\u{1}ids-record\u{2}").to_uppercase()
}

const MACROS: [Macro; 5] =
    [Macro::Intrinsic, Macro::Fwyb, Macro::Ghost, Macro::Spec, Macro::Extern];
const DELIMITERS: [(Delimiter, u8, u8); 4] = [
    (Delimiter::Parenthesis, b'(', b')'),
    (Delimiter::Brace, b'{', b'}'),
    (Delimiter::Bracket, b'[', b']'),
    (Delimiter::None, b'<', b'>'),
];

#[derive(Default)]
struct Writer(String);

impl Writer {
    fn number(&mut self, number: impl fmt::Display) {
        write!(self.0, "{number} ").expect("a string takes any text");
    }

    fn string(&mut self, text: &str) {
        self.number(text.len());
        self.0.push_str(text);
    }

    fn list<T>(&mut self, items: &[T], mut each: impl FnMut(&mut Self, &T)) {
        self.number(items.len());
        items.iter().for_each(|item| each(self, item));
    }

    fn text(&mut self, text: &Text) {
        match text {
            Text::Ident(word) | Text::Literal(word) => {
                self.0.push(if matches!(text, Text::Ident(_)) { 'i' } else { 'l' });
                self.string(word);
            }
            Text::Punct { char, joint } => self.0.extend([if *joint { 'j' } else { 'p' }, *char]),
            Text::Open(delimiter) | Text::Close(delimiter) => {
                let signs = DELIMITERS.iter().filter(|each| each.0 == *delimiter);
                let is_open = matches!(text, Text::Open(_));
                self.0.extend(signs.map(|each| char::from(if is_open { each.1 } else { each.2 })));
            }
        }
    }

    fn quoted(&mut self, tokens: &[Quoted]) {
        self.list(tokens, |out, token| {
            out.text(&token.text);
            out.number(token.origin);
        });
    }
}

struct Reader<'a>(&'a [u8]);

impl<'a> Reader<'a> {
    fn take(&mut self, length: usize) -> Option<&'a str> {
        str::from_utf8(self.0.split_off(..length)?).ok()
    }

    fn until(&mut self, end: u8) -> Option<&'a str> {
        let text = self.take(memchr::memchr(end, self.0)?)?;
        self.take(1).map(|_| text)
    }

    fn version(&mut self) -> Result<(), DecodeError> {
        match self.until(b'\n') {
            Some(VERSION) => Ok(()),
            Some(found) if found.len() < 64 && found.starts_with(|c: char| c.is_ascii_digit()) => {
                Err(DecodeError::Version { found: found.to_owned() })
            }
            _ => Err(DecodeError::Damaged),
        }
    }

    fn number<T: std::str::FromStr>(&mut self) -> Option<T> {
        self.until(b' ')?.parse().ok()
    }

    fn string(&mut self) -> Option<&'a str> {
        let length = self.number()?;
        self.take(length)
    }

    fn list<T>(&mut self, mut each: impl FnMut(&mut Self) -> Option<T>) -> Option<Vec<T>> {
        (0..self.number::<usize>()?).map(|_| each(self)).collect()
    }

    fn position(&mut self) -> Option<Position> {
        Some(Position { line: self.number()?, column: self.number()? })
    }

    fn text(&mut self) -> Option<Text> {
        match *self.0.split_off_first()? {
            b'i' => {
                self.string().filter(|name| is_ident(name)).map(|name| Text::Ident(name.into()))
            }
            b'l' => Some(Text::Literal(self.string()?.into())),
            tag @ (b'j' | b'p') => {
                let char = char::from(*self.0.split_off_first()?);
                let punct = Text::Punct { char, joint: tag == b'j' };
                "~!@#$%^&*-=+|;:,<.>/?'".contains(char).then_some(punct)
            }
            tag => DELIMITERS.iter().find_map(|&(delimiter, open, close)| {
                let open = (tag == open).then_some(Text::Open(delimiter));
                open.or((tag == close).then_some(Text::Close(delimiter)))
            }),
        }
    }

    fn quoted(&mut self) -> Option<Vec<Quoted>> {
        self.list(|input| Some(Quoted { text: input.text()?, origin: input.number()? }))
    }

    fn confirmation(&mut self) -> Option<(u64, Confirmation)> {
        let key = self.number()?;
        let functions = self.list(|input| {
            let restricted = input.number::<u8>()? == 1;
            let keeps_body = input.number::<u8>()? == 1;
            Some(FunctionConfirmation { restricted, keeps_body, body: input.quoted()? })
        })?;
        Some((key, Confirmation { functions, items: self.quoted()? }))
    }

    fn record(&mut self, module: &str) -> Option<Record> {
        let made_by = *MACROS.get(self.number::<usize>()?)?;
        let arguments = self.number()?;
        let files = self.list(|input| input.string().map(String::from))?;
        let tokens = self.list(|input| {
            let (text, file) = (input.text()?, input.number().filter(|&at| at < files.len())?);
            Some(Token { text, file, start: input.position()?, end: input.position()? })
        })?;
        let (args, item) = tokens.split_at_checked(arguments)?;
        let is_whole = self.0.is_empty() && is_balanced(args) && is_balanced(item);
        is_whole.then(|| Record { module: module.into(), made_by, files, arguments, tokens })
    }
}

/// Whether an identifier can be made of this text without a panic.
fn is_ident(text: &str) -> bool {
    let name = text.strip_prefix("r#").unwrap_or(text);
    let never_raw = ["_", "self", "Self", "super", "crate"].contains(&name);
    let is_word = name.starts_with(|c| c == '_' || unicode_ident::is_xid_start(c))
        && name.chars().all(unicode_ident::is_xid_continue);
    text == "$crate" || is_word && !(never_raw && name != text)
}

fn is_balanced(tokens: &[Token]) -> bool {
    let mut open = Vec::new();
    tokens.iter().all(|token| match token.text {
        Text::Open(delimiter) => {
            open.push(delimiter);
            true
        }
        Text::Close(delimiter) => open.pop() == Some(delimiter),
        Text::Ident(_) | Text::Literal(_) | Text::Punct { .. } => true,
    }) && open.is_empty()
}
