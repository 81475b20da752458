//! Cuts a file into pieces: its functions, types, statics, constants and macros, at any depth.
//!
//! Each `unsafe` belongs to the innermost piece around it, and to the file if there is none. So
//! code that is cut wrongly may be listed under an odd name, but is not lost.

use std::collections::BTreeSet;
use std::ops::Range;

use ids_syntax::record::Position;
use ids_syntax::tokens::{is_punct, is_word};
use proc_macro2::{Delimiter, LineColumn, TokenTree};

use super::code_files::CodeFile;
use super::shape::{self, inside, is_group, word, words};

#[derive(Default)]
pub struct Piece {
    /// `my_crate::List::leak`.
    pub path: String,
    /// The place of its name.
    pub place: Range<Position>,
    /// The names through which other code can reach what this piece can.
    pub declares: Vec<String>,
    /// The names that it mentions, with those in the header of its `impl`.
    pub words: BTreeSet<String>,
    /// The names in the header of a type or a trait. Code can get at a type there without naming it,
    /// as at the `Link` of `struct Pick<T = Link>`.
    pub passes_on: BTreeSet<String>,
    pub has_unproved_unsafe: bool,
    /// Whether it is code that no proof covers, or another name for an item.
    pub is_unproved_code: bool,
    /// Whether its user chooses one of its types, or some of its tokens.
    pub takes_any_type: bool,
}

/// `annotated` has the place of the `fn` of each function that the verifier was given.
pub fn pieces(file: &CodeFile, annotated: &BTreeSet<Position>) -> Vec<Piece> {
    let mut scanner = Scanner { annotated, pieces: Vec::new() };
    let tokens: Vec<TokenTree> = file.tokens.clone().into_iter().flatten().collect();
    let path = file.module.clone();
    let around = Around { path, has_one_meaning: file.is_used_once, ..Around::default() };
    if scanner.walk(&tokens, &around) {
        scanner.pieces.push(Piece {
            path: around.path,
            place: place(&tokens[0]),
            has_unproved_unsafe: true,
            takes_any_type: true,
            ..Piece::default()
        });
    }
    scanner.pieces
}

/// What surrounds some tokens.
#[derive(Clone, Default)]
struct Around {
    path: String,
    /// The names that `Self` may stand for.
    header: BTreeSet<String>,
    /// The type of the `impl` that the tokens are members of.
    self_type: Option<String>,
    is_generic: bool,
    is_in_body: bool,
    /// A macro can do anything with its arguments, such as copy them without their attributes.
    is_in_arguments: bool,
    /// Whether a function that was given to the verifier is known to be compiled in no other way.
    has_one_meaning: bool,
}

/// Names that a macro's arguments or an `impl` mention without declaring them.
const STANDARD: &str = "Box Option Result Self String Vec as bool char const crate f32 f64 fn for \
    i128 i16 i32 i64 i8 if impl isize let mut pub self static str struct super u128 u16 u32 u64 u8 \
    unsafe usize $ _";

fn is_standard(name: &str) -> bool {
    name.is_empty() || STANDARD.split(' ').any(|it| it == name)
}

struct Scanner<'a> {
    annotated: &'a BTreeSet<Position>,
    pieces: Vec<Piece>,
}

impl Scanner<'_> {
    /// Returns whether the tokens have an `unsafe` that belongs to no piece among them.
    fn walk(&mut self, tokens: &[TokenTree], around: &Around) -> bool {
        let (mut at, mut has_unsafe, mut has_fwyb) = (0, false, false);
        while let Some(token) = tokens.get(at) {
            let (before, rest) = (&tokens[..at], &tokens[at + 1..]);
            let is_inner = rest.first().is_some_and(|next| is_punct(next, '!'));
            let brackets = rest.get(usize::from(is_inner)).filter(|_| is_punct(token, '#'));
            if let Some(brackets) = brackets.filter(|it| is_group(it, Delimiter::Bracket)) {
                at += 2 + usize::from(is_inner);
                let attribute = inside(brackets);
                has_fwyb |= words(&attribute).contains("fwyb") && !around.is_in_arguments;
                if shape::is_for_tests(&attribute) && !around.is_in_arguments {
                    let rest = &tokens[at..];
                    at += if is_inner { rest.len() } else { shape::attributed_length(rest) };
                    has_fwyb = false;
                }
                continue;
            }
            // `'static` and `$type` are no keywords.
            let is_plain = !before.last().is_some_and(|it| is_punct(it, '\'') || is_punct(it, '$'));
            let item = match token {
                TokenTree::Ident(_) if is_plain => self.item(tokens, at, around, has_fwyb),
                _ => None,
            };
            let (length, is_unsafe) = item.unwrap_or_else(|| match token {
                TokenTree::Group(_) => (1, self.walk(&inside(token), around)),
                _ => (1, is_word(token, "unsafe") && shape::may_be_unsafe_block(rest)),
            });
            has_fwyb &=
                item.is_none() && !is_punct(token, ';') && !is_group(token, Delimiter::Brace);
            has_unsafe |= is_unsafe;
            at += length;
        }
        has_unsafe
    }

    /// Reads the item whose keyword is at `at`, if there is one. Returns its length from there,
    /// and whether it has an `unsafe` that belongs to none of its pieces.
    fn item(
        &mut self,
        tokens: &[TokenTree],
        at: usize,
        around: &Around,
        has_fwyb: bool,
    ) -> Option<(usize, bool)> {
        let (before, all, rest) = (&tokens[..at], &tokens[at..], &tokens[at + 1..]);
        let keyword = all[0].to_string();
        let is_mutable = keyword == "static"
            && rest.first().is_some_and(|it| ["mut", "ref"].contains(&&*word(it)));
        let named = &rest[usize::from(is_mutable)..];
        let name = shape::name(named);
        let after_name = &named[name.as_ref().map_or(0, |(_, length)| *length)..];
        let is_next =
            |index: usize, sign| after_name.get(index).is_some_and(|it| is_punct(it, sign));
        let length = match (keyword.as_str(), &name) {
            ("fn" | "struct" | "enum" | "union", Some(_)) => shape::item_length(all),
            ("type" | "static", Some(_)) => shape::statement_length(all),
            ("const", Some(_)) if is_next(0, ':') && !is_next(1, ':') => {
                shape::statement_length(all)
            }
            ("impl", _) | ("trait" | "mod", Some(_)) => {
                let item = &all[..shape::item_length(all)];
                return Some((item.len(), self.block(item, around, has_fwyb)));
            }
            ("use", _) => {
                self.aliases(&all[..shape::statement_length(all)]);
                return None;
            }
            ("break" | "if" | "in" | "match" | "mut" | "return" | "while", _) => return None,
            _ => return self.macro_use(all, around),
        };
        let (item, name) = (&all[..length], name?.0);
        let mut piece = piece(&name, &named[0], item, around);
        let inner = Around {
            path: piece.path.clone(),
            is_in_body: true,
            is_in_arguments: around.is_in_arguments,
            has_one_meaning: around.has_one_meaning,
            ..Around::default()
        };
        // The header is walked apart, so that an `impl Trait` in it does not take the body.
        let (header, last) = item[1..].split_at(length.saturating_sub(2));
        piece.has_unproved_unsafe = self.walk(header, &inner) | self.walk(last, &inner);
        if keyword == "fn" {
            let has_body = !is_punct(&item[length - 1], ';');
            // A `safe fn` of an `extern` block is foreign code that safe code may call.
            piece.has_unproved_unsafe |=
                shape::safety(before) == if has_body { "unsafe" } else { "safe" };
            let parameters = header.iter().filter(|it| is_group(it, Delimiter::Parenthesis));
            piece.takes_any_type |= shape::declares_type_parameter(after_name)
                || parameters.map(inside).any(|list| words(&list).contains("impl"));
            let is_given = self.annotated.contains(&place(&item[0]).start);
            piece.is_unproved_code = !(is_given && (has_fwyb || around.has_one_meaning));
            piece.has_unproved_unsafe &= piece.is_unproved_code;
        }
        if ["struct", "enum", "union"].contains(&keyword.as_str()) {
            piece.is_unproved_code = false;
            piece.passes_on = words(header.get(1..).unwrap_or_default());
        }
        self.pieces.push(piece);
        Some((length, false))
    }

    /// An `impl`, a trait or a module.
    fn block(&mut self, item: &[TokenTree], around: &Around, has_fwyb: bool) -> bool {
        let [keyword, header @ .., body] = item else { return false };
        let name = match is_word(keyword, "impl") {
            true => shape::self_type(header),
            false => shape::name(header).unwrap_or_default().0,
        };
        let mut inner = Around { path: format!("{}::{name}", around.path), ..around.clone() };
        if is_word(keyword, "trait") {
            self.pieces.push(Piece { passes_on: words(header), ..Piece::default() });
        }
        if !is_word(keyword, "mod") {
            inner.header.extend(words(header));
            inner.is_generic = is_word(keyword, "trait") || shape::declares_type_parameter(header);
            inner.self_type = is_word(keyword, "impl").then_some(name);
            inner.has_one_meaning |= has_fwyb;
        }
        // In a macro, the last token may be something else than the braces.
        self.walk(header, around) | self.walk(std::slice::from_ref(body), &inner)
    }

    /// A macro's definition or call, as for [`Scanner::item`].
    fn macro_use(&mut self, tokens: &[TokenTree], around: &Around) -> Option<(usize, bool)> {
        tokens.get(1).filter(|bang| is_punct(bang, '!'))?;
        let is_definition = is_word(&tokens[0], "macro_rules");
        let defined = shape::name(&tokens[2..]).filter(|_| is_definition);
        let (name, length) = defined.map_or((word(&tokens[0]), 3), |(name, n)| (name, 3 + n));
        let item =
            tokens.get(..length).filter(|it| matches!(it.last(), Some(TokenTree::Group(_))))?;
        let contents = inside(&item[length - 1]);
        let mut piece = piece(&name, &item[0], item, around);
        piece.path.push('!');
        let mut inner = Around { has_one_meaning: false, ..around.clone() };
        if is_definition {
            inner.path.clone_from(&piece.path);
            inner.is_in_body = true;
        } else if ["extern_spec", "ghost", "spec"].contains(&name.as_str()) {
            inner.has_one_meaning = !around.is_in_arguments;
        } else {
            inner.is_in_arguments = true;
            // The macro may make any of its arguments `Self`. One made-up name stands for them all.
            let all = format!("{}{:?}", piece.path, piece.place.start);
            inner.header.insert(all.clone());
            let words = piece.words.clone();
            self.pieces.push(Piece { declares: vec![all], words, ..Piece::default() });
        }
        let known = self.pieces.len();
        piece.has_unproved_unsafe = self.walk(&contents, &inner);
        if !is_definition {
            if around.is_in_body {
                return Some((length, piece.has_unproved_unsafe));
            }
            // `declare!(Hidden)` may declare any name that it is given.
            let is_opaque = self.pieces.len() == known;
            let given = words(&contents).into_iter().filter(|it| is_opaque && !is_standard(it));
            piece.declares = given.chain(around.self_type.clone()).collect();
            piece.takes_any_type = true;
            // The functions in one of our macros are pieces of their own.
            piece.is_unproved_code = inner.is_in_arguments || is_opaque;
        }
        self.pieces.push(piece);
        Some((length, false))
    }

    /// Each `old as new` of an import.
    fn aliases(&mut self, tokens: &[TokenTree]) {
        for (at, token) in tokens.iter().enumerate() {
            if let [old, keyword, new, ..] = &tokens[at..]
                && is_word(keyword, "as")
                && !is_word(new, "_")
            {
                let (declares, words) = (vec![word(new)], BTreeSet::from([word(old)]));
                let alias = Piece { declares, words, is_unproved_code: true, ..Piece::default() };
                self.pieces.push(alias);
            }
            self.aliases(&inside(token));
        }
    }
}

fn piece(name: &str, at: &TokenTree, tokens: &[TokenTree], around: &Around) -> Piece {
    let mut words = words(tokens);
    words.extend(around.header.iter().cloned());
    // A member is reached through its type. Its own name, such as `new`, would say too little.
    let declared = around.self_type.as_deref().filter(|it| !is_standard(it));
    let mut declares = vec![declared.unwrap_or(name).to_owned()];
    // An operator leads from `Key` into `impl Add<Key> for u8`, and into an `impl` for its alias.
    let others = match &around.self_type {
        Some(_) if declared.is_none() => Some(&around.header),
        None if is_word(&tokens[0], "type") && !around.is_in_body => Some(&words),
        _ => None,
    };
    let is_type = |it: &&String| it.starts_with(char::is_uppercase) && !is_standard(it);
    declares.extend(others.into_iter().flatten().filter(is_type).cloned());
    declares.retain(|it| it != "_");
    Piece {
        path: format!("{}::{name}", around.path),
        place: place(at),
        declares,
        takes_any_type: around.is_generic || words.contains("$"),
        words,
        passes_on: BTreeSet::new(),
        has_unproved_unsafe: false,
        is_unproved_code: true,
    }
}

fn place(token: &TokenTree) -> Range<Position> {
    let position = |at: LineColumn| Position { line: at.line as u32, column: at.column as u32 };
    position(token.span().start())..position(token.span().end())
}
