//! The same program under other names and in another order.
//!
//! Types, free functions, fields, parameters and variables are renamed. Methods keep their names,
//! which tokens alone cannot tell from those of the standard library.

use std::collections::{BTreeMap, BTreeSet};
use std::fs;
use std::path::Path;

use proc_macro2::{Delimiter, Group, Ident, TokenStream, TokenTree};
use quote::ToTokens;
use syn::visit::{self, Visit};
use syn::{Item, ItemMod};

pub struct Disguise {
    /// The whole crate in one file.
    pub text: String,
    /// From old names to new ones.
    names: BTreeMap<String, String>,
}

impl Disguise {
    pub fn of(root: &Path, seed: u64) -> Disguise {
        let mut random = fastrand::Rng::with_seed(seed);
        let mut file = parse(root);
        shuffle(&mut file.items, root.parent().expect("a file has a folder"), &mut random);
        let mut declared = Declared::default();
        declared.visit_file(&file);
        let names = declared
            .names
            .into_iter()
            .filter(|name| !RESERVED.contains(&name.as_str()) && !declared.kept.contains(name));
        let rename = |name: String| {
            let is_type = name.starts_with(char::is_uppercase);
            let first = if is_type { random.uppercase() } else { random.lowercase() };
            (name.clone(), format!("{first}{}{name}", random.u16(100..1000)))
        };
        let mut disguise = Disguise { text: String::new(), names: names.map(rename).collect() };
        disguise.text = disguise.rename(file.into_token_stream(), false).to_string();
        disguise
    }

    /// The path that an item had before.
    pub fn original(&self, path: &str) -> String {
        let old = |segment: &str| {
            let found = self.names.iter().find(|(_, new)| *new == segment);
            found.map_or(segment, |(old, _)| old).to_owned()
        };
        path.split("::").map(old).collect::<Vec<_>>().join("::")
    }

    /// With `in_impl`, the tokens are the members of an `impl` or a trait.
    fn rename(&self, tokens: TokenStream, in_impl: bool) -> TokenStream {
        let mut tokens: Vec<TokenTree> = tokens.into_iter().collect();
        let word = |token: &TokenTree| match token {
            TokenTree::Group(group) if group.delimiter() == Delimiter::Parenthesis => "(".into(),
            TokenTree::Group(group) if group.delimiter() == Delimiter::Brace => "{".into(),
            TokenTree::Group(_) => String::new(),
            other => other.to_string(),
        };
        let words: Vec<String> = tokens.iter().map(word).collect();
        for (at, token) in tokens.iter_mut().enumerate() {
            let before = |back| at.checked_sub(back).map_or("", |at: usize| &words[at]);
            let after = words.get(at + 1).map_or("", String::as_str);
            match token {
                TokenTree::Group(group) => {
                    let head = words[..at].iter().rev().take_while(|it| *it != "{" && *it != ";");
                    let keywords = head.filter(|it| ["impl", "trait", "fn"].contains(&it.as_str()));
                    let is_impl = keywords.last().is_some_and(|first| first != "fn");
                    *group = Group::new(group.delimiter(), self.rename(group.stream(), is_impl));
                }
                TokenTree::Ident(ident) => {
                    let is_call = before(1) == "." && before(2) != "." && after == "(";
                    let is_macro = after == "!" && words.get(at + 2).is_none_or(|it| it != "=");
                    let is_foreign = [before(1), before(2)] == [":", ":"]
                        && !words[at].starts_with(char::is_uppercase)
                        && !["super", "crate", "self"].contains(&before(3));
                    let is_method = in_impl && before(1) == "fn";
                    if let Some(new) = self.names.get(&words[at])
                        && !(is_call || is_macro || is_foreign || is_method)
                    {
                        *ident = Ident::new(new, ident.span());
                    }
                }
                TokenTree::Punct(_) | TokenTree::Literal(_) => {}
            }
        }
        tokens.into_iter().collect()
    }
}

/// Names that a variable may share with a word of the annotation language or a module of `std`.
const RESERVED: [&str; 16] = [
    "result", "old", "fresh", "freed", "valid", "broken", "lc", "link", "arena", "payload",
    "group", "open", "ptr", "mem", "min", "max",
];

fn parse(path: &Path) -> syn::File {
    let text = fs::read_to_string(path).unwrap_or_else(|error| panic!("{path:?}: {error}"));
    syn::parse_file(&text).unwrap_or_else(|error| panic!("{path:?}: {error}"))
}

/// Also brings in the files of `mod name;`, and drops the modules that are for tests.
fn shuffle(items: &mut Vec<Item>, folder: &Path, random: &mut fastrand::Rng) {
    let is_for_tests = |module: &ItemMod| {
        module.attrs.iter().any(|each| each.meta.to_token_stream().to_string() == "cfg (test)")
    };
    items.retain(|item| !matches!(item, Item::Mod(module) if is_for_tests(module)));
    random.shuffle(items);
    // A macro must be defined before it is used.
    items.sort_by_key(|item| !matches!(item, Item::Macro(each) if each.ident.is_some()));
    for item in items {
        match item {
            Item::Impl(block) => random.shuffle(&mut block.items),
            Item::Mod(module) => {
                let folder = folder.join(module.ident.to_string());
                let load = || (Default::default(), parse(&folder.with_extension("rs")).items);
                shuffle(&mut module.content.get_or_insert_with(load).1, &folder, random);
            }
            _ => {}
        }
    }
}

#[derive(Default)]
struct Declared {
    names: BTreeSet<String>,
    /// Modules and variants, which stand in paths.
    kept: BTreeSet<String>,
}

impl Visit<'_> for Declared {
    fn visit_item(&mut self, item: &Item) {
        match item {
            Item::Fn(function) => _ = self.names.insert(function.sig.ident.to_string()),
            Item::Struct(data) => _ = self.names.insert(data.ident.to_string()),
            Item::Enum(data) => _ = self.names.insert(data.ident.to_string()),
            Item::Mod(module) => _ = self.kept.insert(module.ident.to_string()),
            _ => {}
        }
        visit::visit_item(self, item);
    }

    fn visit_variant(&mut self, variant: &syn::Variant) {
        self.kept.insert(variant.ident.to_string());
        visit::visit_variant(self, variant);
    }

    fn visit_field(&mut self, field: &syn::Field) {
        self.names.extend(field.ident.as_ref().map(Ident::to_string));
    }

    fn visit_pat_ident(&mut self, pattern: &syn::PatIdent) {
        let name = pattern.ident.to_string();
        self.names.extend(name.starts_with(char::is_lowercase).then_some(name));
    }
}
