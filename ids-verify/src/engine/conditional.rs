//! Code under `cfg`, which another build may hold though the checking build does not.
//!
//! Nothing stops such code from writing tracked fields. So where it names one, or a guarded type
//! or a restricted function, or is a whole module, the run lists it as a door. Test code is left
//! out, as it is in no build that ships. A file that cannot be read may hold any such code.

use std::collections::BTreeSet;

use ids_syntax::tokens::is_word;
use proc_macro2::{Delimiter, TokenStream, TokenTree};

use super::code_files::{code_files, lex};
use super::{Item, Origin};
use crate::source::Sources;
use crate::types::Program;
use crate::verdict::{Premise, PremiseKind};

/// One piece of conditional code.
struct Conditional {
    /// `src/lib.rs:7`.
    place: String,
    names: BTreeSet<String>,
    /// Whether its text is in another file.
    is_module: bool,
}

pub(super) fn note_doors(program: &Program, sources: &Sources, items: &mut [Item]) {
    for (index, unit) in sources.units.iter().enumerate().filter(|(_, unit)| unit.selected) {
        for (file, text) in unit.files.iter().filter(|(_, text)| text.contains("cfg")) {
            let mut found = Vec::new();
            let tokens = lex(text);
            // What is not even tokens is mostly data, as in `include_str!("README.md")`.
            let is_unread = tokens.is_none() && code_files(unit).iter().any(|it| it.name == file);
            search(tokens.unwrap_or_default(), file, &mut found);
            for item in items.iter_mut().filter(|item| item.unit == index) {
                let guarded = guarded_names(program, item);
                let is_near = sources.place(item.loc).file == file;
                let mut details = Vec::new();
                if is_unread && !guarded.is_empty() {
                    details.push(format!(
                        "{file} does not parse, so code under `cfg` in it is not seen"
                    ));
                }
                for code in found.iter().filter(|_| !guarded.is_empty()) {
                    if code.is_module && is_near
                        || guarded.iter().any(|name| code.names.contains(name))
                    {
                        details.push(format!(
                            "code under `cfg` at {} is checked only in the configuration of this run",
                            code.place
                        ));
                    }
                }
                item.premises.extend(details.into_iter().map(|detail| Premise {
                    kind: PremiseKind::Door,
                    item: item.path.clone(),
                    detail,
                    loc: item.loc,
                }));
            }
        }
    }
}

/// The names that code must use to get round the item's guard.
fn guarded_names(program: &Program, item: &Item) -> Vec<String> {
    match item.origin {
        Origin::Function(id) => {
            Vec::from_iter(item.is_watched().then(|| program.function(id).name.clone()))
        }
        Origin::Type(id) => {
            let adt = program.adt(id);
            let tracked =
                adt.fields().filter(|field| !field.payload).map(|field| field.name.clone());
            [adt.name.clone()].into_iter().chain(tracked).collect()
        }
    }
}

fn search(tokens: TokenStream, file: &str, found: &mut Vec<Conditional>) {
    let mut pending = vec![tokens];
    while let Some(tokens) = pending.pop() {
        let tokens: Vec<TokenTree> = tokens.into_iter().collect();
        for (at, token) in tokens.iter().enumerate() {
            let TokenTree::Group(group) = token else { continue };
            pending.push(group.stream());
            let before = |back: usize, sign: char| matches!(at.checked_sub(back).map(|at| &tokens[at]), Some(TokenTree::Punct(punct)) if punct.as_char() == sign);
            if before(1, '!') && at >= 2 && is_word(&tokens[at - 2], "cfg_select") {
                let names = names_in(std::slice::from_ref(token));
                let place = format!("{file}:{}", group.span().start().line);
                found.push(Conditional { place, is_module: names.contains("mod"), names });
                continue;
            }
            let is_inner = before(1, '!') && before(2, '#');
            if group.delimiter() != Delimiter::Bracket
                || !(before(1, '#') || is_inner)
                || !is_condition(&Vec::from_iter(group.stream()))
            {
                continue;
            }
            let rest = &tokens[at + 1..];
            let is_last = |&at: &usize| {
                !is_inner
                    && ends_item(&rest[at])
                    && !rest.get(at + 1).is_some_and(|next| is_word(next, "else"))
            };
            let length = (0..rest.len()).find(is_last).map_or(rest.len(), |last| last + 1);
            let names = names_in(&rest[..length]);
            let is_module = names.contains("mod")
                && !matches!(rest[..length].last(), Some(TokenTree::Group(_)));
            found.push(Conditional {
                place: format!("{file}:{}", group.span().start().line),
                names,
                is_module,
            });
        }
    }
}

/// Whether an attribute can make its item's code differ between builds that ship.
fn is_condition(attribute: &[TokenTree]) -> bool {
    let [TokenTree::Ident(name), TokenTree::Group(arguments)] = attribute else { return false };
    let arguments = Vec::from_iter(arguments.stream());
    let is_comma = |token: &TokenTree| matches!(token, TokenTree::Punct(it) if it.as_char() == ',');
    let mut parts = arguments.split(is_comma);
    let never_ships = matches!(parts.next(), Some([word]) if ["test", "doc", "doctest"].iter().any(|it| is_word(word, it)));
    let selects_code = |part: &[TokenTree]| {
        is_condition(part) || part.first().is_some_and(|it| is_word(it, "path"))
    };
    !never_ships && (name == "cfg" || name == "cfg_attr" && parts.any(selects_code))
}

fn ends_item(token: &TokenTree) -> bool {
    match token {
        TokenTree::Group(group) => group.delimiter() == Delimiter::Brace,
        TokenTree::Punct(punct) => punct.as_char() == ';',
        TokenTree::Ident(_) | TokenTree::Literal(_) => false,
    }
}

fn names_in(tokens: &[TokenTree]) -> BTreeSet<String> {
    let (mut names, mut pending) = (BTreeSet::new(), tokens.to_vec());
    while let Some(token) = pending.pop() {
        match token {
            TokenTree::Ident(name) => {
                names.insert(name.to_string().trim_start_matches("r#").to_owned());
            }
            TokenTree::Group(group) => pending.extend(group.stream()),
            TokenTree::Punct(_) | TokenTree::Literal(_) => {}
        }
    }
    names
}
