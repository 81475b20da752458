//! The parser and the decoder never panic. `IDS_FUZZ_CASES` sets the number of cases.

use crate::support::acceptance_cases;
use ids_syntax::parse;
use ids_syntax::record::{self, Macro, Record};
use proc_macro2::{Delimiter, Group, Span, TokenStream, TokenTree};
use quote::{ToTokens, quote};
use std::panic::{AssertUnwindSafe, catch_unwind};

#[test]
fn the_parser_answers_every_mutant() {
    let (items, mut random) = (items(), Random(1));
    let mut words = Vec::new();
    items.iter().for_each(|item| all_trees(item.clone(), &mut words));
    let (mut accepted, mut refused) = (0, 0);
    for _ in 0..cases() {
        let mut item = random.pick(&items).clone();
        for _ in 0..=random.below(3) {
            item = mutated(item, &words, &mut random);
        }
        let args =
            if random.below(8) == 0 { random.pick(&words).into_token_stream() } else { quote!() };
        let answers = catch_unwind(AssertUnwindSafe(|| {
            [
                parse::intrinsic(args.clone(), item.clone()).is_ok(),
                parse::fwyb(args.clone(), item.clone()).is_ok(),
                parse::ghost_items(item.clone()).is_ok(),
                parse::spec_items(item.clone()).is_ok(),
            ]
        }));
        let answers = answers.unwrap_or_else(|_| panic!("the parser panics on ({args}) {item}"));
        *(if answers.contains(&true) { &mut accepted } else { &mut refused }) += 1;
    }
    assert!(accepted > cases() / 50 && refused > cases() / 50, "{accepted} and {refused}");
}

#[test]
fn the_decoder_answers_every_damaged_record() {
    let encode = |item| Record::new(Macro::Fwyb, quote!(), item).0.encode().into_bytes();
    let records: Vec<Vec<u8>> = items().into_iter().map(encode).collect();
    let (mut random, mut refused) = (Random(2), 0);
    for _ in 0..cases() {
        let mut bytes = random.pick(&records).clone();
        let at = random.below(bytes.len());
        bytes[at] =
            if random.below(2) == 0 { *random.pick(&bytes) } else { random.below(256) as u8 };
        match record::scan(&bytes) {
            Ok(found) => found.iter().for_each(|record| {
                record.streams(&vec![Span::call_site(); record.tokens.len()]);
            }),
            Err(_) => refused += 1,
        }
    }
    assert!(refused > cases() / 4, "{refused}");
}

fn cases() -> usize {
    std::env::var("IDS_FUZZ_CASES").map_or(2_000, |number| number.parse().unwrap())
}

/// The items of the test programs, without the attribute that calls the macro.
fn items() -> Vec<TokenStream> {
    let sources = acceptance_cases().into_iter().map(|(_, source)| source);
    let sources = sources.chain([include_str!("programs/idioms.rs").to_owned()]);
    let items = sources.flat_map(|source| syn::parse_file(&source).unwrap().items);
    let items = items.flat_map(|item| match item {
        syn::Item::Mod(syn::ItemMod { content: Some((_, items)), .. }) => items,
        other => vec![other],
    });
    let tokens = |item| match item {
        syn::Item::Macro(item) => item.mac.tokens,
        item => {
            let is_annotated = item.to_token_stream().to_string().starts_with("# [");
            item.into_token_stream().into_iter().skip(if is_annotated { 2 } else { 0 }).collect()
        }
    };
    items.map(tokens).collect()
}

fn all_trees(tokens: TokenStream, trees: &mut Vec<TokenTree>) {
    for tree in tokens {
        if let TokenTree::Group(group) = &tree {
            all_trees(group.stream(), trees);
        }
        trees.push(tree);
    }
}

fn mutated(tokens: TokenStream, words: &[TokenTree], random: &mut Random) -> TokenStream {
    let mut trees: Vec<TokenTree> = tokens.into_iter().collect();
    let groups: Vec<usize> =
        (0..trees.len()).filter(|&at| matches!(trees[at], TokenTree::Group(_))).collect();
    if trees.is_empty() {
        trees.push(random.pick(words).clone());
    } else if !groups.is_empty() && random.below(4) > 0 {
        if let TokenTree::Group(group) = &mut trees[*random.pick(&groups)] {
            *group = Group::new(group.delimiter(), mutated(group.stream(), words, random));
        }
    } else {
        let (at, other) = (random.below(trees.len()), random.below(trees.len()));
        match random.below(6) {
            0 => drop(trees.remove(at)),
            1 => trees.truncate(at),
            2 => trees.swap(at, other),
            3 => trees.insert(at, random.pick(words).clone()),
            4 => trees[at] = Group::new(Delimiter::None, trees[at].to_token_stream()).into(),
            _ => trees[at] = random.pick(words).clone(),
        }
    }
    trees.into_iter().collect()
}

/// A linear congruential generator, so that a seed gives the same cases for ever.
struct Random(u64);

impl Random {
    fn below(&mut self, bound: usize) -> usize {
        self.0 = self.0.wrapping_mul(6_364_136_223_846_793_005).wrapping_add(1);
        (self.0 >> 33) as usize % bound
    }

    fn pick<'a, T>(&mut self, items: &'a [T]) -> &'a T {
        &items[self.below(items.len())]
    }
}
