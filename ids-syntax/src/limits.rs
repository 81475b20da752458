//! The nesting limit, measured on tokens before any recursive pass can overflow the stack.

use crate::tokens::{is_punct, starts_with_operator};
use proc_macro2::{Delimiter, Spacing, Span, TokenStream, TokenTree};

/// How deeply an annotated item may nest. A bracket and each link of an operator chain count as
/// one level.
pub const MAX_NESTING: usize = 200;

/// Refuses tokens whose syntax tree may be deeper than a small multiple of [`MAX_NESTING`].
pub fn check_nesting(tokens: &TokenStream) -> syn::Result<()> {
    depth(tokens.clone(), 0).map(drop).map_err(|span| {
        let message = format!(
            "this code nests more than {MAX_NESTING} levels deep, counting each operator of a \
             chain; split it with `let` or helper functions"
        );
        syn::Error::new(span, message)
    })
}

/// Keywords that may be followed by a whole expression or type.
const PREFIX_KEYWORDS: [&str; 13] = [
    "if", "match", "while", "for", "return", "break", "yield", "become", "let", "box", "dyn",
    "impl", "fn",
];

/// An upper estimate of the depth of one statement or list element.
#[derive(Default)]
struct Run {
    /// Operators that enclose all that follows them.
    enclosing: usize,
    /// Those of `enclosing` that reach past a comma: `<` and the bars of a closure.
    past_comma: usize,
    /// Operators in the current operand of `&&`, `||` or `else`.
    operators: usize,
    /// The deepest group in that operand.
    group: usize,
    /// The deepest earlier operand.
    earlier: usize,
}

impl Run {
    fn depth(&self) -> usize {
        self.enclosing + self.earlier.max(self.operators + self.group)
    }

    fn next_operand(&mut self) {
        self.earlier = self.earlier.max(self.operators + self.group);
        (self.operators, self.group) = (0, 0);
        self.enclosing += 1;
    }

    fn enclose(&mut self) {
        self.enclosing += std::mem::take(&mut self.operators) + 1;
    }
}

/// Recurses once for each open group, so at most [`MAX_NESTING`] times.
fn depth(tokens: TokenStream, open_groups: usize) -> Result<usize, Span> {
    let tokens: Vec<TokenTree> = tokens.into_iter().collect();
    let (mut run, mut deepest, mut at) = (Run::default(), 0, 0);
    while let Some(token) = tokens.get(at) {
        let before = at.checked_sub(1).map(|before| &tokens[before]);
        let after_operand = before.is_some_and(|each| !matches!(each, TokenTree::Punct(_)));
        let after_group = |delimiter| matches!(before, Some(TokenTree::Group(group)) if group.delimiter() == delimiter);
        let operator = |text: &&str| starts_with_operator(&tokens[at..], text);
        let mut length = 1;
        match token {
            TokenTree::Group(_) if open_groups >= MAX_NESTING => return Err(token.span()),
            TokenTree::Group(group) => {
                let is_brace = group.delimiter() == Delimiter::Brace;
                let is_postfix = !is_brace && matches!(before, Some(TokenTree::Group(_)));
                run.operators += usize::from(is_postfix);
                run.group = run.group.max(depth(group.stream(), open_groups + 1)? + 1);
            }
            TokenTree::Ident(word) if word == "else" => {
                run.next_operand();
                // `else if` is one level, not two.
                length += usize::from(
                    tokens.get(at + 1).is_some_and(|next| crate::tokens::is_word(next, "if")),
                );
            }
            TokenTree::Ident(word) if word == "as" || word == "in" => run.operators += 1,
            TokenTree::Ident(word) => {
                if after_group(Delimiter::Brace) {
                    run = Run::default();
                }
                if PREFIX_KEYWORDS.iter().any(|keyword| word == keyword) {
                    run.enclose();
                }
            }
            TokenTree::Literal(_) => {}
            TokenTree::Punct(punct) => {
                if let Some(weak) = ["==>", "&&", "||"].into_iter().find(operator) {
                    length = weak.len();
                    if after_operand { run.next_operand() } else { run.enclose() }
                } else if ["==", "!=", "<=", ">="].iter().any(operator) {
                    length = 2;
                    run.operators += 1;
                } else if operator(&"=>") || is_punct(token, ';') {
                    length = 1 + usize::from(operator(&"=>"));
                    run = Run::default();
                } else {
                    match punct.as_char() {
                        ',' => {
                            let past_comma = run.past_comma;
                            run = Run { enclosing: past_comma, past_comma, ..Run::default() };
                        }
                        '<' | '|' => {
                            run.enclose();
                            run.past_comma = run.enclosing;
                        }
                        '>' if punct.spacing() == Spacing::Alone || !after_operand => {
                            run.operators += 1;
                            run.past_comma = run.past_comma.saturating_sub(1);
                        }
                        '=' => run.enclose(),
                        // An attribute or a label after a block starts a new item or statement.
                        '#' | '\'' if after_group(Delimiter::Brace) => run = Run::default(),
                        '#' | ':' | '\'' => {}
                        _ => run.operators += 1,
                    }
                }
            }
        }
        deepest = deepest.max(run.depth());
        if deepest > MAX_NESTING {
            return Err(token.span());
        }
        at += length;
    }
    Ok(deepest)
}
