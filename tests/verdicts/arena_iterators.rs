//! std's iterators over an arena as values, `clone` of an arena, and `split_at_mut`.

use ids_runtime::prelude::*;
use std::{iter, slice, vec};

#[intrinsic]
#[derive(Clone)]
#[lc(positive: self.rank > 0)]
pub struct Card<T> {
    rank: u8,
    #[link]
    next: Option<usize>,
    #[ghost(inverse(next))]
    prev: Ptr<Card<T>>,
    #[payload]
    face: T,
}

#[intrinsic]
#[invariant(low: self.cards.all(|it| it.rank < 14))]
pub struct Deck<T> {
    #[arena]
    cards: Vec<Card<T>>,
}

#[intrinsic]
#[invariant(low: self.cards.iter.slots.all(|it| it.rank < 14))]
pub struct Ranks<'a, T> {
    cards: iter::Enumerate<slice::Iter<'a, Card<T>>>,
}

#[intrinsic]
#[invariant(any: true)]
pub struct Faces<'a, T> {
    cards: slice::IterMut<'a, Card<T>>,
}

#[intrinsic]
#[invariant(low: self.cards.slots.all(|it| it.rank < 14))]
pub struct Dealt<'a, T> {
    cards: vec::Drain<'a, Card<T>>,
}

#[fwyb]
impl<T> Deck<T> {
    #[ensures(result.cards.iter.end == self.cards.len() && result.cards.count == 0)]
    pub fn ranks(&self) -> Ranks<'_, T> {
        Ranks { cards: self.cards.iter().enumerate() }
    }

    #[ensures(self.cards.len() == old(self.cards.len()))]
    #[ensures(self.cards.all(|it| it.rank == old(it.rank)))]
    pub fn faces(&mut self) -> Faces<'_, T> {
        Faces { cards: self.cards.iter_mut() }
    }

    /// The caller may write through the result.
    #[ensures(self.cards.all(|it| it.face == old(it.face)))]
    pub fn bad_faces(&mut self) -> Faces<'_, T> {
        Faces { cards: self.cards.iter_mut() }
    }

    /// Safe code could swap two cards.
    pub fn bad_cards(&mut self) -> slice::IterMut<'_, Card<T>> {
        self.cards.iter_mut()
    }

    pub fn unsupported_write(&mut self) {
        let mut cards = self.cards.iter_mut();
        if let Some(card) = cards.next() {
            card.rank = 1;
        }
    }

    #[ensures(self.cards.len() == 0 && result.cards.end == old(self.cards.len()))]
    pub fn deal(&mut self) -> Dealt<'_, T> {
        Dealt { cards: self.cards.drain(..) }
    }

    pub fn unsupported_deal_some(&mut self) {
        self.cards.drain(1..);
    }

    #[requires(self.cards.len() == 3)]
    fn ends(self) {
        let (first, last) = (self.cards[0].rank, self.cards[2].rank);
        let mut cards = self.cards.into_iter().enumerate();
        assert_eq!(cards.next_back().map(|(at, it)| (at, it.rank)), Some((2, last)));
        assert_eq!(cards.next().map(|(at, it)| (at, it.rank)), Some((0, first)));
        assert_eq!(cards.size_hint(), (1, Some(1)));
        assert_eq!(cards.next_back().map(|(at, _)| at), Some(1));
        assert!(cards.next().is_none() && cards.len() == 0);
    }

    #[requires(self.cards.len() == 3)]
    fn bad_ends(self) {
        let mut cards = self.cards.into_iter().enumerate();
        cards.next();
        assert_eq!(cards.next_back().map(|(at, _)| at), Some(1));
    }

    #[requires(low < high && high < self.cards.len())]
    #[ensures(self.cards[low].rank == old(self.cards[high].rank) && self.cards[high].rank == 1)]
    fn promote(&mut self, low: usize, high: usize) {
        let (left, right) = self.cards.split_at_mut(high);
        assert!(left.get(high).is_none() && left.len() == high);
        left[low].rank = right[0].rank;
        right.get_mut(0).unwrap().rank = 1;
    }

    pub fn bad_split(&mut self, at: usize) {
        self.cards.split_at_mut(at); //~ IDS11
    }

    #[requires(at < self.cards.len())]
    fn bad_index(&self, at: usize) -> u8 {
        self.cards.split_at(at).0[at].rank //~ IDS11
    }
}

#[fwyb]
impl<T: Clone> Deck<T> {
    #[ensures(result.cards.len() == self.cards.len())]
    #[ensures(result.cards.all(|it| it.rank == self.cards[it.index()].rank))]
    pub fn copy(&self) -> Self {
        Deck { cards: self.cards.clone() }
    }

    #[ensures(result.cards.all(|it| it.face == self.cards[it.index()].face))]
    pub fn bad_copy(&self) -> Self {
        Deck { cards: self.cards.clone() }
    }

    #[ensures(self.cards.len() == other.cards.len())]
    pub fn copy_from(&mut self, other: &Self) {
        self.cards.clone_from(&other.cards);
    }

    #[ensures(self.cards.len() == old(self.cards.len()))]
    pub fn bad_copy_from(&mut self, other: &Self) {
        self.cards.clone_from(&other.cards);
    }
}

#[fwyb]
impl<T> Ranks<'_, T> {
    #[ensures(result.is_some() ==> 2 < result.unwrap() && result.unwrap() < 14)]
    pub fn next_high(&mut self) -> Option<u8> {
        for (_, card) in &mut self.cards {
            if card.rank > 2 {
                return Some(card.rank);
            }
        }
        None
    }

    #[ensures(self.cards.iter.start == old(self.cards.iter.start))]
    pub fn bad_skip(&mut self) {
        for _ in &mut self.cards {}
    }

    pub fn never_rewind(&mut self) {
        ghost! { self.cards.iter.start = 0; }
    }

    #[ensures(result.cards.iter.start == self.cards.iter.start)]
    pub fn fork(&self) -> Self {
        Ranks { cards: self.cards.clone() }
    }
}

#[fwyb]
impl<'a, T> Faces<'a, T> {
    pub fn take(&mut self) -> Option<&'a mut T> {
        self.cards.next().map(|card| &mut card.face)
    }

    pub fn bad_take(&mut self) -> Option<&'a mut u8> {
        self.cards.next().map(|card| &mut card.rank)
    }
}

#[fwyb]
impl<T> Dealt<'_, T> {
    #[ensures(result < 14)]
    pub fn last_rank(&mut self) -> u8 {
        self.cards.next_back().map_or(0, |it| it.rank)
    }
}

#[fwyb]
#[requires(deck.cards.len() > 0)]
fn bad_stale_face(deck: &mut Deck<u8>) {
    let before = deck.cards[0].face;
    if let Some(face) = deck.faces().take() {
        *face = 9;
    }
    assert_eq!(deck.cards[0].face, before);
}

/// A ghost field of a tuple variant takes a name.
#[intrinsic]
#[lc(heavy: self.weight >= 0)]
pub enum Cell {
    Empty,
    Full(u8, #[ghost(name = weight)] Int),
}

#[intrinsic]
pub struct Cells {
    #[arena]
    all: Vec<Cell>,
}

#[fwyb]
impl Cells {
    #[ensures(self.all[old(self.all.len())].weight == 2)]
    pub fn add(&mut self) {
        self.all.push(Cell::Full(1));
        ghost! { self.all[self.all.len() - 1].weight = 2; }
    }

    pub fn bad_add(&mut self) {
        self.all.push(Cell::Empty);
        ghost! { self.all[self.all.len() - 1].weight = -2; }
    }
}
