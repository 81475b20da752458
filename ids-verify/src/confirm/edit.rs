//! Changes to the tokens of a body. Working on tokens reaches into macro arguments for free, and
//! leaves all else exactly as rustc saw it.

use std::cmp::Reverse;
use std::collections::BTreeMap;

use super::code::Code;
use crate::source::Loc;

#[derive(Default)]
pub struct Edits<'a> {
    /// Of two around the same tokens, the later is the outer.
    wraps: Vec<(Loc, Code<'a>, Code<'a>)>,
    /// Each text comes with the token that lends it its place and hygiene.
    replacements: BTreeMap<u32, (String, u32)>,
}

impl<'a> Edits<'a> {
    pub fn wrap(&mut self, loc: Loc, before: Code<'a>, after: Code<'a>) {
        self.wraps.push((before.balanced(loc), before, after));
    }

    /// The text takes on the token's place and hygiene.
    pub fn replace(&mut self, token: u32, text: impl Into<String>) {
        self.replacements.insert(token, (text.into(), token));
    }

    /// Replaces all the tokens at `loc` by one text, with the place and hygiene of the token `at`.
    pub fn replace_all(&mut self, loc: Loc, text: impl Into<String>, at: u32) {
        (loc.first..=loc.last).for_each(|token| self.replace(token, ""));
        self.replacements.insert(loc.first, (text.into(), at));
    }

    /// Writes the tokens of `body` with the changes that fall inside it.
    pub fn apply(self, body: Loc, code: &mut Code) {
        let body = code.balanced(body);
        let mut wraps: Vec<_> =
            self.wraps.into_iter().rev().filter(|(loc, ..)| loc.first >= body.first).collect();
        wraps.sort_by_key(|(loc, ..)| (loc.first, Reverse(loc.last)));
        let (mut wraps, mut open) = (wraps.into_iter().peekable(), Vec::new());
        for number in body.first..=body.last {
            while let Some((loc, before, after)) = wraps.next_if(|(loc, ..)| loc.first == number) {
                code.append(before);
                open.push((loc.last, after));
            }
            match self.replacements.get(&number) {
                Some((text, at)) => code.text_at(text, *at),
                None => code.token(number),
            }
            while let Some((_, after)) = open.pop_if(|(last, _)| *last <= number) {
                code.append(after);
            }
        }
    }
}
