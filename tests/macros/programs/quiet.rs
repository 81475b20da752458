//! A library whose erased code would draw lints that its annotated code does not deserve.

#![no_std]
#![forbid(unsafe_code)]
#![deny(missing_docs, missing_debug_implementations, rust_2018_idioms, unused)]

use ids::prelude::{check, fix, fwyb, ghost, intrinsic, spec};

/// A slot of a ring.
#[intrinsic]
#[lc(linked: self.next != nil ==> self.next.rank > self.rank)]
#[derive(Debug)]
pub struct Slot {
    /// Any value.
    #[payload]
    pub value: u8,
    #[link]
    next: Option<usize>,
    /// The position in the ring.
    #[ghost]
    rank: Int,
}

/// A number below ten.
#[intrinsic]
#[invariant(digit: is_digit(self.value))]
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Digit {
    value: u8,
}

spec! {
    /// Whether it is below ten.
    pub fn is_digit(n: Int) -> bool { 0 <= n && n < 10 }
}

ghost! {
    fn lemma(a: Int, b: Int, c: Int, d: Int, e: Int, f: Int, g: Int, h: Int) {}
}

#[fwyb]
impl Digit {
    /// The digit with this value.
    #[requires(is_digit(value) && limit > value)]
    pub fn of(value: u8, limit: u8) -> Self {
        let digit = Digit { value };
        check!(valid(digit));
        digit
    }

    /// Counts down to zero.
    pub fn clear(&mut self, slot: &Slot) {
        let mut steps = 0;
        #[invariant(steps + self.value == old(self.value))]
        while self.value > 0 {
            self.value -= 1;
            steps += 1;
        }
        if let Some(next) = slot.next {
            fix!(next);
        }
        if slot.value > 0 {
            ghost! { lemma(0, 0, 0, 0, 0, 0, 0, 0); }
        } else {
            check!(slot.value == 0);
        }
        if slot.value > 1 {
            check!(slot.value > 0);
            if slot.value < 5 {
                self.value = 1;
            }
        }
    }
}
