//! Lets rustc report the uses of functions that are for `#[fwyb]` callers only.
//!
//! Such a function is deprecated, so rustc warns of each use. A use in annotated code is *marked*:
//! its name keeps its place, but counts as written by `#[fwyb]`, which rustc's warning then says.
//! The place alone could not tell, as a macro can make several functions of the same text.

use crate::items::{Function, split_list, stream, without_attributes, words};
use ids_syntax::record::Subject;
use ids_syntax::tokens::{is_punct, refilled};
use proc_macro2::{Delimiter, Ident, Span, TokenStream, TokenTree};
use quote::quote;
use syn::ext::IdentExt;

/// The function, with a deprecation that names it.
pub fn deprecated(function: TokenStream, subject: Subject) -> TokenStream {
    let function: Vec<TokenTree> = function.into_iter().collect();
    let function = without_attributes(&function, |each| each.is_any(&["deprecated"]));
    let note = subject.note();
    // A method under its own `#[fwyb]` may be in a trait impl, where the attribute has no effect.
    quote!(#[allow(useless_deprecated)] #[deprecated(note = #note)] #function)
}

/// A statement with one unmarked and one marked use. The verifier must hear of both, or else it
/// would take lost warnings for a crate without uses.
pub fn canaries(function: &Function) -> TokenStream {
    let plain = Ident::new("__idsplain", function.name.span());
    let marked = mark(&Ident::new("__idsmarked", function.name.span()));
    let notes = [Subject::PlainCanary, Subject::MarkedCanary].map(Subject::note);
    let names = [plain, marked];
    quote!({ #(#[deprecated(note = #notes)] fn #names() {} let _ = #names;)* };)
}

/// Marks the uses in the code of one function.
pub struct Marker<'a> {
    /// The names that can mean a restricted function.
    names: &'a [String],
    /// A mark replaces the hygiene of a name, which a variable must keep.
    parameters: Vec<String>,
}

/// The macros that make no item of their arguments.
const EXPRESSION_MACROS: &str = "addr_of addr_of_mut assert assert_eq assert_ne dbg debug_assert \
    debug_assert_eq debug_assert_ne eprint eprintln format format_args matches panic print println \
    todo unimplemented unreachable vec write writeln";

impl<'a> Marker<'a> {
    pub fn new(names: &'a [String], function: &Function) -> Marker<'a> {
        let lists = function.signature().iter().filter_map(|token| match token {
            TokenTree::Group(list) if list.delimiter() == Delimiter::Parenthesis => Some(list),
            _ => None,
        });
        let pattern = |parameter: Vec<TokenTree>| {
            let colon = parameter.iter().position(|token| is_punct(token, ':'));
            words(stream(&parameter[..colon.unwrap_or(0)]))
        };
        let parameters = lists.flat_map(|list| split_list(list.stream(), true)).flat_map(pattern);
        let parameters = parameters.map(|name| name.trim_start_matches("r#").to_owned()).collect();
        Marker { names, parameters }
    }

    /// For the verifier's code, which holds no item of the user's.
    pub fn confirmation(&self, code: TokenStream) -> TokenStream {
        self.marked(code, |_| 0)
    }

    /// For the user's own body. An item inside it is not annotated, so its uses stay unmarked.
    pub fn real_body(&self, code: TokenStream) -> TokenStream {
        self.marked(code, foreign_length)
    }

    /// `skip` says how many of the tokens at hand are to stay as they are.
    fn marked(&self, code: TokenStream, skip: fn(&[TokenTree]) -> usize) -> TokenStream {
        if self.names.is_empty() {
            return code;
        }
        let mut tokens: Vec<TokenTree> = code.into_iter().collect();
        let mut at = 0;
        while at < tokens.len() {
            let follows = |sign| at > 0 && is_punct(&tokens[at - 1], sign);
            // A lifetime such as `'static` starts no item, and names no function.
            let skipped = if follows('\'') { 1 } else { skip(&tokens[at..]) };
            match &tokens[at] {
                _ if skipped > 0 => at += skipped - 1,
                TokenTree::Group(group) => {
                    tokens[at] = refilled(group, self.marked(group.stream(), skip)).into();
                }
                TokenTree::Ident(word) if self.can_be_use(word, &tokens[..at], &tokens[at..]) => {
                    tokens[at] = mark(word).into();
                }
                _ => {}
            }
            at += 1;
        }
        tokens.into_iter().collect()
    }

    fn can_be_use(&self, word: &Ident, before: &[TokenTree], rest: &[TokenTree]) -> bool {
        let name = word.unraw().to_string();
        let is_member = match before {
            [.., first, second] if is_punct(second, ':') => is_punct(first, ':'),
            [.., first, second] if is_punct(second, '.') => !is_punct(first, '.'),
            _ => false,
        };
        self.names.contains(&name)
            && !is_macro_call(rest)
            && (is_member || !self.parameters.contains(&name))
    }
}

/// The name is raw, because a marked word is read by the edition of this crate.
fn mark(word: &Ident) -> Ident {
    Ident::new_raw(&word.unraw().to_string(), Span::call_site().located_at(word.span()))
}

fn is_macro_call(tokens: &[TokenTree]) -> bool {
    matches!(tokens, [TokenTree::Ident(_), bang, TokenTree::Group(_), ..] if is_punct(bang, '!'))
}

/// The length of the item that the tokens start with, or of a macro call that could make one.
fn foreign_length(tokens: &[TokenTree]) -> usize {
    let [TokenTree::Ident(first), second, rest @ ..] = tokens else { return 0 };
    let is_named = matches!(second, TokenTree::Ident(_));
    let has_type = rest.first().is_some_and(|next| is_punct(next, ':'))
        && !rest.get(1).is_some_and(|next| is_punct(next, ':'));
    let ends_in_braces = match first.to_string().as_str() {
        "static" => false,
        "const" if is_named && has_type => false,
        "fn" if is_named => true,
        "enum" | "impl" | "macro_rules" | "mod" | "struct" | "trait" => true,
        // These keywords can stand before `!(..)`.
        "break" | "if" | "in" | "match" | "mut" | "return" | "while" => return 0,
        name if is_macro_call(tokens) => {
            return if EXPRESSION_MACROS.split(' ').any(|it| it == name) { 0 } else { 3 };
        }
        _ => return 0,
    };
    let mut angles = 0_usize;
    let is_last = |at: &usize| {
        let token = &tokens[*at];
        let is_arrow = *at > 0 && is_punct(&tokens[at - 1], '-');
        angles += usize::from(is_punct(token, '<'));
        angles = angles.saturating_sub(usize::from(is_punct(token, '>') && !is_arrow));
        // Braces inside `<..>` are a const argument.
        is_punct(token, ';') || ends_in_braces && angles == 0 && crate::items::is_brace(token)
    };
    (0..tokens.len()).find(is_last).map_or(tokens.len(), |last| last + 1)
}
