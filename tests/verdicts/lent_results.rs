//! A `&mut` that a callee with a contract returns may be ignored. A write through it is not.

use ids_runtime::prelude::*;

#[intrinsic]
pub struct Pair {
    left: u8,
    right: u8,
}

#[fwyb]
impl Pair {
    #[ensures(self.left == value && self.right == old(self.right) && result == value)]
    pub fn set_left(&mut self, value: u8) -> &mut u8 {
        self.left = value;
        &mut self.left
    }

    #[ensures(result.is_some() == (self.right > 0))]
    pub fn positive_right(&mut self) -> Option<&mut u8> {
        if self.right > 0 { Some(&mut self.right) } else { None }
    }

    #[ensures(self.left == 2)]
    pub fn ignores(&mut self) {
        self.set_left(1);
        let _ = self.set_left(2);
    }

    #[ensures(self.left == 1)]
    pub fn bad_ignores(&mut self) {
        self.set_left(1);
        let _ = self.set_left(2);
    }

    #[ensures(self.left == 1)]
    pub fn bad_write(&mut self) {
        *self.set_left(1) = 2;
    }

    #[ensures(self.left == 1)]
    pub fn bad_write_after_a_choice(&mut self, first: bool) {
        let mut spare = 0;
        let left = self.set_left(1);
        let chosen = if first { left } else { &mut spare };
        *chosen = 2;
    }

    #[ensures(self.right == old(self.right))]
    pub fn bad_write_in_a_pattern(&mut self) {
        if let Some(right) = self.positive_right() {
            *right = 0;
        }
    }

    #[ensures(self.left == 1)]
    pub fn bad_replace(&mut self) -> u8 {
        std::mem::replace(self.set_left(1), 2)
    }

    #[ensures(self.right == old(self.right))]
    pub fn bad_passing_on(&mut self) {
        reset(self.positive_right());
    }

    pub fn returns(&mut self) -> Option<&mut u8> {
        self.positive_right()
    }
}

#[fwyb]
pub fn reset(number: Option<&mut u8>) {
    if let Some(number) = number {
        *number = 0;
    }
}
