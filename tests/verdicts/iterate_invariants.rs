//! Consumers with the attributes of a loop, and `transparent` functions.

use ids_runtime::prelude::*;

#[intrinsic]
#[invariant(within: self.at <= self.end)]
pub struct Below {
    at: u32,
    end: u32,
}

#[fwyb]
#[ensures(result.at == 0 && result.end == end)]
pub fn below(end: u32) -> Below {
    Below { at: 0, end }
}

#[fwyb]
impl Iterator for Below {
    type Item = u32;

    #[ensures(result == old(if self.at < self.end { Some(self.at) } else { None }))]
    #[ensures(self.at == old(min(self.at + 1, self.end)))]
    fn next(&mut self) -> Option<u32> {
        if self.at == self.end {
            return None;
        }
        self.at += 1;
        Some(self.at - 1)
    }
}

#[fwyb]
#[ensures(result == (wanted < end))]
pub fn finds_what_is_there(end: u32, wanted: u32) -> bool {
    #[invariant(iter.at <= wanted && iter.end == end)]
    #[decreases(end - iter.at)]
    below(end).any(|each| each == wanted)
}

#[fwyb]
#[ensures(result == (wanted < end))]
pub fn bad_invariant_of_a_consumer(end: u32, wanted: u32) -> bool {
    #[invariant(iter.at <= wanted && iter.end == end)] //~ IDS05
    below(end).any(|each| each > wanted)
}

#[fwyb]
#[ensures(result == 2 * n)]
pub fn counts_its_rounds(n: u8) -> u32 {
    let mut sum = 0;
    #[invariant(sum == 2 * rounds)]
    (0..n).for_each(|_| sum += 2);
    sum
}

#[fwyb]
#[ensures(result == (wanted < end))]
pub fn in_the_value_of_a_let(end: u32, wanted: u32) -> bool {
    let is_absent = #[invariant(iter.at <= wanted && iter.end == end)]
    below(end).all(|each| each != wanted);
    !is_absent
}

#[fwyb]
pub fn unsupported_without_a_model(text: &str) -> usize {
    #[invariant(true)]
    text.chars().count()
}

#[intrinsic]
#[invariant(small: self.uses <= 1)]
pub struct Pair {
    uses: u8,
    #[payload]
    left: i32,
    #[payload]
    right: i32,
}

#[fwyb]
impl Pair {
    #[fwyb(transparent)]
    pub fn take_turns(&mut self) -> &mut i32 {
        self.uses = 1 - self.uses;
        if self.uses == 0 { &mut self.left } else { &mut self.right }
    }

    #[ensures(self.left == max(old(self.left), value))]
    pub fn raise(&mut self, value: i32) {
        self.left = self.left.max(value);
    }

    /// It has a proof of its own, whatever its callers see.
    #[fwyb(transparent)]
    pub fn bad_breaks_its_owner(&mut self) { //~ IDS06
        self.uses = 2;
    }
}

#[fwyb]
#[ensures(pair.left + pair.right == 3)]
pub fn writes_through_both(pair: &mut Pair) {
    *pair.take_turns() = 1;
    *pair.take_turns() = 2;
}

#[fwyb]
#[ensures(pair.left == 1)] //~ IDS03
pub fn bad_knows_whose_turn_it_is(pair: &mut Pair) {
    *pair.take_turns() = 1;
}

#[fwyb]
#[ensures(pair.left >= old(pair.left))]
pub fn each_item_of_any_iterable<I: IntoIterator<Item = i32>>(pair: &mut Pair, values: I) {
    #[invariant(valid(pair) && pair.left >= old(pair.left))]
    values.into_iter().for_each(|value| pair.raise(value));
}

#[fwyb]
#[ensures(pair.left == old(pair.left))] //~ IDS03
pub fn bad_any_iterable_is_empty<I: IntoIterator<Item = i32>>(pair: &mut Pair, values: I) {
    values.into_iter().for_each(|value| pair.raise(value));
}
