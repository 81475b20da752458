//! `#[panics(E)]`: a function panics exactly if `E` holds on entry.

use ids_runtime::prelude::*;

#[intrinsic]
#[lc(small: self.level < 9)]
pub struct Slot {
    level: u8,
}

#[intrinsic]
pub struct Table {
    #[arena]
    slots: Vec<Slot>,
}

#[fwyb]
impl Table {
    #[panics(at >= self.slots.len())]
    #[ensures(result == self.slots[at].level)]
    pub fn level(&self, at: usize) -> u8 {
        self.slots[at].level
    }

    #[panics(at > self.slots.len())] //~ IDS12
    pub fn bad_panics_more(&self, at: usize) -> u8 {
        self.slots[at].level
    }

    #[panics(at + 1 >= self.slots.len())] //~ IDS03
    pub fn bad_panics_less(&self, at: usize) -> u8 {
        self.slots[at].level
    }

    #[panics(at >= self.slots.len())]
    #[panics(level >= 9)]
    pub fn set(&mut self, at: usize, level: u8) {
        assert!(level < 9);
        self.slots[at].level = level;
    }

    #[panics(at >= self.slots.len() || level >= 9)]
    pub fn bad_panics_while_broken(&mut self, at: usize, level: u8) {
        self.slots[at].level = level;
        assert!(level < 9);
    }

    /// The condition is read on entry.
    #[panics(self.slots.len() == 0)]
    pub fn grow(&mut self) {
        let before = self.slots.len();
        self.slots.push(Slot { level: 0 });
        assert!(before > 0);
    }

    #[panics(self.slots.len() == 0)]
    pub fn bad_reads_it_later(&mut self) {
        self.slots.push(Slot { level: 0 });
        assert!(self.slots.len() > 0);
    }

    pub fn avoids_it(&mut self) {
        if self.slots.len() > 3 {
            self.set(3, self.level(2));
            self.grow();
        }
    }

    pub fn bad_does_not_avoid_it(&mut self) {
        if self.slots.len() > 2 {
            self.set(3, 0); //~ IDS12 "`set` may panic"
        }
    }

    #[panics(self.slots.len() == 0)]
    pub fn passes_it_on(&mut self) {
        self.grow();
    }

    #[panics(self.slots.len() == 1)]
    pub fn bad_hides_it(&mut self) {
        self.grow();
    }

    #[fwyb(may_panic)]
    #[ensures(at < self.slots.len())]
    pub fn learns_from_a_return(&self, at: usize) {
        self.level(at);
    }

    #[panics(at >= self.slots.len())]
    pub fn bad_calls_may_panic(&self, at: usize) {
        self.learns_from_a_return(at);
    }

    #[panics(!self.slots.all(|s| s.level > 0))]
    #[fwyb(trusted)]
    pub fn demand_all(&self) {}

    #[requires(self.slots.all(|s| s.level > 1))]
    pub fn meets_a_quantifier(&self) {
        self.demand_all();
    }

    #[panics(self.slots.any(|s| s.level == 0))]
    pub fn passes_a_quantifier_on(&self) {
        self.demand_all();
    }

    #[panics(self.slots.any(|s| s.level <= 1))]
    pub fn bad_quantifier(&self) {
        self.demand_all();
    }

    #[panics(broken().is_empty())] //~ IDS20
    pub fn bad_mentions_broken(&self) {}
}

#[fwyb]
#[panics(value.is_none())]
#[ensures(Some(result) == value)]
pub fn unwrap(value: Option<u8>) -> u8 {
    value.unwrap()
}

#[fwyb]
#[panics(n == 0)]
pub fn changes_its_parameter(mut n: u8) {
    let was_zero = n == 0;
    n = 1;
    assert!(!was_zero && n == 1);
}

/// Without overflow checks it wraps.
#[fwyb]
#[panics(n == 255)]
pub fn bad_overflow(n: u8) -> u8 {
    n + 1 //~ IDS09
}

#[fwyb]
#[panics(n == 0)]
pub fn bad_only_in_debug_builds(n: u8) {
    debug_assert!(n > 0);
}

#[fwyb]
#[panics(at >= 4)]
pub fn element(values: &[u8; 4], at: usize) -> u8 {
    values[at]
}

#[fwyb]
#[panics(at > 4)]
pub fn bad_element(values: &[u8; 4], at: usize) -> u8 {
    values[at]
}
