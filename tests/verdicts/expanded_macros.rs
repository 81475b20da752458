//! Calls of a `#[fwyb] macro_rules!` are verified as what they expand to.

use ids_runtime::prelude::*;

#[fwyb]
macro_rules! doubled {
    ($n:expr $(,)?) => {
        $n * 2
    };
    ($n:expr, $extra:expr) => {
        doubled!($n) + $extra
    };
}

#[fwyb]
#[requires(n < 100)]
#[ensures(result == 2 * n + 5)]
fn keeps_an_argument_together(n: u8) -> u8 {
    doubled!(n + 1, 3)
}

#[fwyb]
#[requires(n < 100)]
#[ensures(result == n + 2)]
fn bad_tears_an_argument_apart(n: u8) -> u8 {
    doubled!(n + 1,)
}

#[fwyb]
fn bad_overflows_inside(n: u8) -> u8 {
    doubled!(n) //~ IDS09
}

#[intrinsic]
#[lc(small: self.key < 10)]
pub struct Slot {
    key: u8,
}

#[intrinsic]
pub struct Table {
    #[arena]
    slots: Vec<Slot>,
}

#[fwyb]
macro_rules! store {
    ($table:expr, $field:ident, $value:expr) => {{
        let stored = $value;
        if !$table.slots.is_empty() {
            $table.slots[0].$field = stored;
        }
    }};
}

#[fwyb]
impl Table {
    pub fn fill(&mut self) {
        store!(self, key, 3);
        store!(self, key, doubled!(4));
    }

    pub fn bad_fill(&mut self) {
        store!(self, key, doubled!(5)); //~ IDS01 "small"
    }
}

#[fwyb]
macro_rules! after_one {
    ($value:expr) => {{
        let hidden = 1;
        hidden * 0 + $value
    }};
}

/// The argument means the parameter, and not the macro's variable.
#[fwyb]
#[ensures(result == 1)]
fn never_captured(hidden: u8) -> u8 {
    after_one!(hidden)
}

#[fwyb]
macro_rules! one {
    () => {
        1
    };
}

#[fwyb]
#[ensures(result == 1)]
fn before_the_lookalike() -> u8 {
    one!()
}

mod lookalike {
    use ids_runtime::prelude::*;

    macro_rules! one {
        () => {
            2
        };
    }

    #[fwyb]
    #[ensures(result == 1)]
    fn never_one() -> u8 {
        one!()
    }
}
