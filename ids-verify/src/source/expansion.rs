//! Replaces the calls of a `#[fwyb] macro_rules!` by what they stand for, before any item is read.
//!
//! ```ignore
//! #[fwyb]
//! macro_rules! twice { ($n:expr) => { $n + $n }; }
//! ```
//!
//! An argument keeps its place in the file, and the macro's own tokens get that of the call. A call
//! that is not known to expand just so stays as it is.

use std::collections::{BTreeMap, BTreeSet};

use ids_syntax::macro_rules;
use ids_syntax::record::{self, Quoted, Record, Text, Token};
use ids_syntax::tokens::{is_punct, is_word};
use proc_macro2::{Delimiter, TokenStream, TokenTree};
use syn::parse::Parser;

use super::Unit;

/// How deeply macros may call macros.
const MAX_DEPTH: usize = 8;

/// How many tokens may be added to one item.
const MAX_GROWTH: usize = 50_000;

/// The words that are not kept apart as variables are. No function with an expansion may bind one.
pub const VARIANTS: [&str; 4] = ["Err", "None", "Ok", "Some"];

/// How a record differs from the one that was registered.
#[derive(Clone, Debug)]
pub struct Expansion {
    /// The key of the registered record.
    pub key: u64,
    /// For each token, the registered one that lends it its place and hygiene.
    pub origins: Vec<usize>,
    pub calls: Vec<MacroCall>,
}

/// A call that has been replaced. It is right only if `name` means the macro `alias` there.
#[derive(Clone, Debug)]
pub struct MacroCall {
    /// The position in the record of the first token that stands for it.
    pub token: usize,
    pub name: String,
    pub alias: String,
}

/// The annotated macros of a crate, by name. `None` for one that cannot be expanded.
#[derive(Default)]
pub struct Macros(BTreeMap<String, Option<Definition>>);

struct Definition {
    alias: String,
    rules: Vec<Rule>,
}

/// `($a:expr, $b:ident $(,)?) => { one expression }`.
struct Rule {
    /// Each name, and whether it takes an expression and not an identifier.
    params: Vec<(String, bool)>,
    allows_last_comma: bool,
    body: Vec<Quoted>,
}

impl Macros {
    pub fn of(unit: &Unit) -> Macros {
        let mut macros = Macros::default();
        let may_have_one = |text: &&String| text.contains("macro_rules") && text.contains("fwyb");
        let texts = unit.files.iter().map(|(_, text)| text).filter(may_have_one);
        let mut pending: Vec<TokenStream> = texts.filter_map(|it| it.parse().ok()).collect();
        while let Some(stream) = pending.pop() {
            let (tokens, mut is_marked) = (Vec::from_iter(stream), false);
            for (at, token) in tokens.iter().enumerate() {
                match (token, macro_rules::definition(&tokens[at..])) {
                    (_, Some((name, rules))) if is_marked => macros.add(name.to_string(), rules),
                    (TokenTree::Group(it), _) if it.delimiter() == Delimiter::Brace => {
                        pending.push(it.stream())
                    }
                    _ => {}
                }
                is_marked = match token {
                    TokenTree::Group(it) if it.delimiter() == Delimiter::Bracket => {
                        is_marked || flat(it.stream()).iter().any(|it| word(it) == Some("fwyb"))
                    }
                    other => is_marked && is_punct(other, '#'),
                };
            }
        }
        macros
    }

    fn add(&mut self, name: String, rules: TokenStream) {
        let alias = macro_rules::alias(&name, rules.clone());
        let tokens = Vec::from_iter(rules);
        let rules = tokens.split(|it| is_punct(it, ';')).filter(|it| !it.is_empty());
        // Which of several rules takes an identifier would hang on more than the number of arguments.
        let rules = rules.map(Rule::read).collect::<Option<Vec<_>>>().filter(|rules| {
            rules.len() == 1 || rules.iter().flat_map(|it| &it.params).all(|it| it.1)
        });
        let definition = rules.map(|rules| Definition { alias, rules });
        self.0.entry(name).and_modify(|twin| *twin = None).or_insert(definition);
    }

    /// Expands the calls in a record. `None` if it has none.
    pub fn expand(&self, record: &mut Record) -> Option<Expansion> {
        if self.0.is_empty() || record.made_by != record::Macro::Fwyb {
            return None;
        }
        let quoted = |(origin, it): (usize, &Token)| Quoted { text: it.text.clone(), origin };
        let tokens: Vec<Quoted> = record.tokens.iter().enumerate().map(quoted).collect();
        let (attribute, item) = tokens.split_at(record.arguments);
        let (output, most) = (attribute.to_vec(), tokens.len() + MAX_GROWTH);
        let mut expander = Expander { macros: self, output, calls: Vec::new(), most };
        expander.copy(item, &BTreeSet::new(), 0);
        let Expander { output, calls, .. } = expander;
        calls.first()?;
        let (key, origins) = (record.key(), output.iter().map(|it| it.origin).collect());
        let placed = |it: Quoted| Token { text: it.text, ..record.tokens[it.origin].clone() };
        record.tokens = output.into_iter().map(placed).collect();
        Some(Expansion { key, origins, calls })
    }
}

impl Rule {
    fn read(tokens: &[TokenTree]) -> Option<Rule> {
        let [TokenTree::Group(matcher), _, _, TokenTree::Group(body)] = tokens else { return None };
        let matcher = Vec::from_iter(matcher.stream());
        let (matcher, allows_last_comma) = match &matcher[..] {
            [first @ .., dollar, TokenTree::Group(comma), optional]
                if is_punct(dollar, '$')
                    && comma.stream().to_string() == ","
                    && is_punct(optional, '?') =>
            {
                (first, true)
            }
            all => (all, false),
        };
        let param = |tokens: &[TokenTree]| match tokens {
            [dollar, TokenTree::Ident(name), colon, kind]
                if is_punct(dollar, '$')
                    && is_punct(colon, ':')
                    && (is_word(kind, "expr") || is_word(kind, "ident")) =>
            {
                Some((name.to_string(), is_word(kind, "expr")))
            }
            _ => None,
        };
        let params = matcher.split(|it| is_punct(it, ',')).filter(|_| !matcher.is_empty());
        let params = params.map(param).collect::<Option<_>>()?;
        Some(Rule { params, allows_last_comma, body: flat(body.stream()) })
    }

    /// The body with the arguments put in. Invisible brackets keep each together, as rustc's do.
    fn applied(&self, arguments: &[&[Quoted]], origin: usize) -> Option<Vec<Quoted>> {
        let (own, mut output) = (|text| Quoted { text, origin }, Vec::new());
        let mut body = self.body.iter();
        while let Some(token) = body.next() {
            if !is_sign(token, '$') {
                output.push(own(token.text.clone()));
                continue;
            }
            let name = word(body.next()?)?;
            match self.params.iter().zip(arguments).find(|(param, _)| param.0 == name) {
                None if name == "crate" => output.push(own(Text::Ident(name.to_owned()))),
                Some(((_, false), [ident])) => output.push(ident.clone()),
                Some(((_, true), argument)) if is_expression(argument) => {
                    output.push(own(Text::Open(Delimiter::None)));
                    output.extend_from_slice(argument);
                    output.push(own(Text::Close(Delimiter::None)));
                }
                _ => return None,
            }
        }
        (is_expression(&output) && is_one_statement(&output)).then_some(output)
    }
}

struct Expander<'m> {
    macros: &'m Macros,
    output: Vec<Quoted>,
    calls: Vec<MacroCall>,
    /// The length of `output` from which nothing more is expanded.
    most: usize,
}

impl Expander<'_> {
    /// `outer` has the names that could be variables around these tokens.
    fn copy(&mut self, tokens: &[Quoted], outer: &BTreeSet<String>, depth: usize) {
        let mut at = 0;
        while at < tokens.len() {
            let may_grow = depth < MAX_DEPTH && self.output.len() < self.most;
            match may_grow.then(|| self.call(tokens, at, outer, depth)).flatten() {
                Some(end) => at = end,
                None => self.output.push(tokens[at].clone()),
            }
            at += 1;
        }
    }

    /// Expands the call that starts at a token, if there is one, and says where it ends.
    fn call(
        &mut self,
        tokens: &[Quoted],
        at: usize,
        outer: &BTreeSet<String>,
        depth: usize,
    ) -> Option<usize> {
        let (name, origin) = (word(&tokens[at])?, tokens[at].origin);
        let definition = self.macros.0.get(name)?.as_ref()?;
        let is_call = is_sign(tokens.get(at + 1)?, '!')
            && matches!(
                tokens.get(at + 2)?.text,
                Text::Open(Delimiter::Parenthesis | Delimiter::Bracket)
            )
            && !ends_in_path(&tokens[..at]);
        let (mut arguments, end) = is_call.then(|| arguments(tokens, at + 2))??;
        let has_last_comma =
            arguments.pop_if(|it| it.is_empty()).is_some() && !arguments.is_empty();
        // A comma inside `f::<A, B>()` or `|a, b| ..` leaves a piece that is no expression.
        arguments.iter().all(|it| is_expression(it)).then_some(())?;
        let rule = definition.rules.iter().find(|rule| {
            rule.params.len() == arguments.len() && (rule.allows_last_comma || !has_last_comma)
        })?;

        // Hygiene keeps the macro's variables apart from the function's. Here, their names must.
        let start = if depth == 0 { function_start(&tokens[..at]) } else { 0 };
        let around = outer | &variable_names(&tokens[start..end]);
        variable_names(&rule.body).is_disjoint(&around).then_some(())?;

        let body = rule.applied(&arguments, origin)?;
        let (token, alias) = (self.output.len(), definition.alias.clone());
        self.calls.push(MacroCall { token, name: name.to_owned(), alias });
        self.output.push(Quoted { text: Text::Open(Delimiter::Parenthesis), origin });
        self.copy(&body, &around, depth + 1);
        self.output.push(Quoted { text: Text::Close(Delimiter::Parenthesis), ..tokens[end] });
        Some(end)
    }
}

/// The pieces between the commas of the group that opens at a token, and where it closes.
fn arguments(tokens: &[Quoted], open: usize) -> Option<(Vec<&[Quoted]>, usize)> {
    let (mut pieces, mut start) = (Vec::new(), open + 1);
    for (at, depth) in (open..).zip(depths(&tokens[open..])) {
        if depth == 0 || depth == 1 && is_sign(&tokens[at], ',') {
            pieces.push(&tokens[start..at]);
            start = at + 1;
        }
        if depth == 0 {
            return Some((pieces, at));
        }
    }
    None
}

/// How many brackets are open after each token.
fn depths(tokens: &[Quoted]) -> impl Iterator<Item = isize> {
    tokens.iter().scan(0, |depth, token| {
        *depth += isize::from(matches!(token.text, Text::Open(_)));
        *depth -= isize::from(matches!(token.text, Text::Close(_)));
        Some(*depth)
    })
}

/// Where the last function starts that is inside no other.
fn function_start(tokens: &[Quoted]) -> usize {
    let is_start =
        |at: usize| word(&tokens[at]) == Some("fn") && tokens.get(at + 1).and_then(word).is_some();
    let starts = depths(tokens).enumerate().filter(|(at, _)| is_start(*at));
    starts.max_by_key(|(at, depth)| (-depth, *at)).map_or(0, |(at, _)| at)
}

/// The words that could declare or use a variable or a label, as in a format string too.
fn variable_names(tokens: &[Quoted]) -> BTreeSet<String> {
    let mut names = BTreeSet::new();
    for (at, token) in tokens.iter().enumerate() {
        let (before, after) = (&tokens[..at], &tokens[at + 1..]);
        let is_other = match before {
            [.., name, bang, _] if word(name) == Some("cfg") && is_sign(bang, '!') => true,
            [.., first, second] if is_sign(second, '.') => !is_sign(first, '.'),
            [.., last] => is_sign(last, '$') || word(last) == Some("as") || ends_in_path(before),
            [] => false,
        };
        let starts_other = after.get(..2).is_some_and(|next| {
            ends_in_path(next) || is_sign(&next[0], '!') && matches!(next[1].text, Text::Open(_))
        });
        match &token.text {
            Text::Ident(name) if !is_other && !starts_other => {
                let is_variant = VARIANTS.contains(&name.as_str());
                let is_name = syn::parse_str::<syn::Ident>(name).is_ok()
                    || ["async", "await", "dyn", "gen", "try"].contains(&name.as_str());
                names.extend((is_name && !is_variant).then(|| name.replace("r#", "")));
            }
            Text::Literal(text) if text.contains(['{', '\\']) => {
                let words = text.split(|it: char| !it.is_alphanumeric() && it != '_');
                names.extend(words.filter(|it| !it.is_empty()).map(str::to_owned));
            }
            _ => {}
        }
    }
    names
}

fn is_expression(tokens: &[Quoted]) -> bool {
    let stream = record::unquote(tokens, &[]);
    ids_syntax::limits::check_nesting(&stream).is_ok() && syn::parse2::<syn::Expr>(stream).is_ok()
}

/// Whether an expression stays whole in the place of a statement, as `{ a } || b` does not.
fn is_one_statement(tokens: &[Quoted]) -> bool {
    if tokens[0].text == Text::Open(Delimiter::None) {
        let end = depths(tokens).position(|depth| depth == 0).unwrap_or(0);
        let mut argument =
            tokens[..end].iter().filter(|it| it.text != Text::Close(Delimiter::None));
        let is_block =
            argument.next_back().is_some_and(|it| it.text == Text::Close(Delimiter::Brace));
        return !is_block || end + 1 == tokens.len();
    }
    let statements = syn::Block::parse_within.parse2(record::unquote(tokens, &[]));
    statements.is_ok_and(|it| it.len() == 1)
}

/// Whether the last two tokens are `::`.
fn ends_in_path(tokens: &[Quoted]) -> bool {
    matches!(tokens, [.., first, second]
        if first.text == Text::Punct { char: ':', joint: true } && is_sign(second, ':'))
}

fn flat(tokens: TokenStream) -> Vec<Quoted> {
    record::quote(tokens, |_| 0)
}

fn word(token: &Quoted) -> Option<&str> {
    if let Text::Ident(word) = &token.text { Some(word) } else { None }
}

fn is_sign(token: &Quoted, sign: char) -> bool {
    matches!(token.text, Text::Punct { char, .. } if char == sign)
}
