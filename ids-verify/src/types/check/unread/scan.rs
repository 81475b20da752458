//! What the tokens of an unread expression show: the names in it, and what may panic.
//!
//! Which variables it uses, and how, is only a guess here. rustc confirms it.

use proc_macro2::{Delimiter, Spacing, TokenStream, TokenTree};

use super::super::macros::captures;
use crate::types::extent::{name, token};

/// The standard macros that take plain expressions, and only read or move them.
const READING_MACROS: [&str; 8] =
    ["eprint", "eprintln", "format", "format_args", "matches", "print", "println", "vec"];
/// Parts of the names of macros that panic.
const PANICS: [&str; 5] = ["assert", "panic", "todo", "unimplemented", "unreachable"];
const UNWRAPS: [&str; 5] = ["expect", "expect_err", "unwrap", "unwrap_err", "unwrap_unchecked"];
const GHOST_MACROS: [&str; 5] = ["assume", "check", "fix", "ghost", "infer_lc"];
/// The keywords that an operand can follow.
const PREFIXES: [&str; 9] = ["as", "break", "else", "if", "in", "let", "match", "mut", "return"];

#[derive(Default)]
pub struct Scan {
    pub mentions: Vec<Mention>,
    /// The names that follow `.` or `::`, with whether it is a `.`.
    pub members: Vec<(String, bool)>,
    /// The macros that it calls, each with the token of its name. One with a path is never standard.
    pub macros: Vec<(String, u32)>,
    /// It has ghost code, an index, an `unwrap` or an explicit panic.
    pub needs_proof: bool,
    /// It has an operator that may overflow or divide by zero.
    pub has_arithmetic: bool,
    /// One of these operators also assigns, as `+=` does.
    pub has_update: bool,
    pub has_unsafe: bool,
    /// It has a `return` or a `?`, or a macro that could.
    pub has_exit: bool,
}

/// A name that may be that of a variable.
pub struct Mention {
    pub name: String,
    /// The name itself, or the format string that holds it.
    pub token: u32,
    /// The field that follows it, with its token.
    pub field: Option<(String, u32)>,
    /// The first method that is called on it or on one of its fields.
    pub method: Option<String>,
    /// It is assigned, or borrowed with `&mut`.
    pub is_written: bool,
    /// It is borrowed with `&`.
    pub is_borrowed: bool,
    /// The macros around it, each with the token of its name.
    pub macros: Vec<(String, u32)>,
}

impl Mention {
    /// Whether a macro around it could do anything with its tokens.
    pub fn is_in_unknown_macro(&self) -> bool {
        self.macros.iter().any(|(name, _)| !is_standard(name))
    }
}

/// Whether it is the name of a macro whose meaning is known, once rustc has confirmed the name.
pub fn is_standard(name: &str) -> bool {
    READING_MACROS.contains(&name)
}

impl Scan {
    pub fn of(tokens: TokenStream) -> Scan {
        let mut scan = Scan::default();
        scan.add(tokens, &[]);
        scan
    }

    fn add(&mut self, tokens: TokenStream, macros: &[(String, u32)]) {
        let tokens: Vec<TokenTree> = tokens.into_iter().collect();
        for (index, tree) in tokens.iter().enumerate() {
            let (before, after) = (&tokens[..index], &tokens[index + 1..]);
            match tree {
                TokenTree::Group(group) => {
                    self.needs_proof |=
                        group.delimiter() == Delimiter::Bracket && ends_operand(before);
                    let mut macros = macros.to_vec();
                    let mut called = None;
                    if let [.., TokenTree::Ident(word), bang] = before
                        && is(bang, '!')
                        && !PREFIXES.contains(&word.to_string().as_str())
                    {
                        let path = if ends_with(&before[..index - 2], "::") { "::" } else { "" };
                        self.add_macro(&name(word));
                        macros.push((format!("{path}{}", name(word)), token(word.span())));
                        self.macros.extend(macros.last().cloned());
                        called = macros.last();
                    }
                    // Whatever looks like a macro could hold one, but for the standard ones.
                    self.has_exit |=
                        ends_with(before, "!") && !called.is_some_and(|it| is_standard(&it.0));
                    self.add(group.stream(), &macros);
                }
                TokenTree::Ident(word) => self.add_word(word, before, after, macros),
                TokenTree::Literal(literal) if !macros.is_empty() => {
                    let named = captures(&literal.to_string()).into_iter().map(|name| Mention {
                        is_borrowed: true,
                        ..mention(name, token(literal.span()), macros)
                    });
                    self.mentions.extend(named);
                }
                TokenTree::Literal(_) => {}
                TokenTree::Punct(sign) => {
                    let is_partial = may_overflow(sign, before, after);
                    self.has_exit |= sign.as_char() == '?';
                    self.has_arithmetic |= is_partial;
                    self.has_update |= is_partial && is_assignment(&tokens[index..]);
                }
            }
        }
    }

    fn add_macro(&mut self, name: &str) {
        self.needs_proof |=
            PANICS.iter().any(|it| name.contains(it)) || GHOST_MACROS.contains(&name);
    }

    fn add_word(
        &mut self,
        word: &proc_macro2::Ident,
        before: &[TokenTree],
        after: &[TokenTree],
        macros: &[(String, u32)],
    ) {
        let text = name(word);
        self.has_unsafe |= word == "unsafe";
        self.has_exit |= word == "return";
        self.needs_proof |= UNWRAPS.contains(&text.as_str());
        let is_member = ends_with(before, ".") && !ends_with(before, "..");
        if is_member || ends_with(before, "::") {
            return self.members.push((text, is_member));
        }
        let is_macro = matches!(after, [bang, TokenTree::Group(_), ..] if is(bang, '!'));
        if is_macro || ends_with(before, "'") || word == "self" && starts_with(after, "::") {
            return;
        }
        let (mut found, mut rest) = (mention(text, token(word.span()), macros), after);
        while let [dot, member @ (TokenTree::Ident(_) | TokenTree::Literal(_)), tail @ ..] = rest
            && is(dot, '.')
        {
            let text = member.to_string().trim_start_matches("r#").to_owned();
            if starts_with(tail, "::") || tail.first().is_some_and(is_parenthesised) {
                found.method = Some(text);
                break;
            }
            found.field.get_or_insert((text, token(member.span())));
            rest = tail;
        }
        let before = if ends_with(before, "*") { &before[..before.len() - 1] } else { before };
        found.is_borrowed = ends_with(before, "&") && found.method.is_none();
        found.is_written = is_assignment(rest)
            || matches!(before, [.., and, TokenTree::Ident(word)] if is(and, '&') && word == "mut");
        self.mentions.push(found);
    }
}

fn mention(name: String, token: u32, macros: &[(String, u32)]) -> Mention {
    let macros = macros.to_vec();
    Mention {
        name,
        token,
        field: None,
        method: None,
        is_written: false,
        is_borrowed: false,
        macros,
    }
}

fn is(tree: &TokenTree, sign: char) -> bool {
    matches!(tree, TokenTree::Punct(it) if it.as_char() == sign)
}

fn is_parenthesised(tree: &TokenTree) -> bool {
    matches!(tree, TokenTree::Group(it) if it.delimiter() == Delimiter::Parenthesis)
}

fn starts_with(tokens: &[TokenTree], signs: &str) -> bool {
    tokens.len() >= signs.len() && tokens.iter().zip(signs.chars()).all(|(it, sign)| is(it, sign))
}

fn ends_with(tokens: &[TokenTree], signs: &str) -> bool {
    starts_with(&tokens[tokens.len().saturating_sub(signs.len())..], signs)
}

/// Whether the tokens start with `=`, `+=` or the like.
fn is_assignment(tokens: &[TokenTree]) -> bool {
    let updates = ["+=", "-=", "*=", "/=", "%=", "&=", "|=", "^=", "<<=", ">>="];
    starts_with(tokens, "=") && !starts_with(tokens, "==") && !starts_with(tokens, "=>")
        || updates.iter().any(|it| starts_with(tokens, it))
}

/// Whether what follows these tokens is an infix or a postfix operator.
fn ends_operand(tokens: &[TokenTree]) -> bool {
    match tokens {
        [] => false,
        // A repetition in a macro's definition, or an attribute.
        [.., sign, TokenTree::Group(_)] if is(sign, '$') || is(sign, '#') => false,
        [.., quote, TokenTree::Ident(_)] if is(quote, '\'') => false,
        [.., TokenTree::Ident(word)] => !PREFIXES.contains(&word.to_string().as_str()),
        [.., TokenTree::Group(_) | TokenTree::Literal(_)] => true,
        [.., sign] => is(sign, '?'),
    }
}

fn may_overflow(sign: &proc_macro2::Punct, before: &[TokenTree], after: &[TokenTree]) -> bool {
    let is_doubled =
        sign.spacing() == Spacing::Joint && after.first().is_some_and(|it| is(it, sign.as_char()));
    let operand = &after[usize::from(is_doubled)..];
    let operand = &operand[usize::from(starts_with(operand, "="))..];
    let constant = match operand {
        [TokenTree::Literal(it), rest @ ..]
            if !starts_with(rest, ".") || starts_with(rest, "..") =>
        {
            let text = it.to_string();
            text.split(['i', 'u']).next().and_then(|it| it.replace('_', "").parse::<u128>().ok())
        }
        _ => None,
    };
    // The `*` and `+` after `$(..)` or `$(..),` repeat it.
    let repeats = |skipped: usize| {
        let before = &before[..before.len().saturating_sub(skipped)];
        matches!(before, [.., sign, TokenTree::Group(_)] if is(sign, '$'))
    };
    match sign.as_char() {
        '+' | '*'
            if repeats(0) || repeats(1) && !starts_with(after, "*") && !starts_with(after, "+") =>
        {
            false
        }
        '+' => true,
        // At the start of a repetition, as in `$(* $factor)*`, the left operand is further out.
        '*' => ends_operand(before) || before.is_empty() && starts_with(after, "$"),
        '-' => !starts_with(after, ">") && (ends_operand(before) || constant.is_none()),
        '/' | '%' => constant.is_none_or(|it| it == 0),
        '<' | '>' => is_doubled && constant.is_none_or(|it| it >= 8) && !is_turbofish(before),
        _ => false,
    }
}

/// Whether a `>>` after these tokens may close the `::<` of a type argument.
fn is_turbofish(before: &[TokenTree]) -> bool {
    let count = |sign| before.iter().filter(|it| is(it, sign)).count();
    count('<') > count('>') + 1 && (0..before.len()).any(|at| starts_with(&before[at..], "::<"))
}
