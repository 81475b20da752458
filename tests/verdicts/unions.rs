//! Only the field of a union that was written last can be used.

use ids_runtime::prelude::*;

#[intrinsic]
#[derive(Clone, Copy)]
pub union Number {
    small: u8,
    pair: (u16, u16),
}

#[fwyb]
impl Number {
    /// It has the name of a field.
    #[ensures(result == Number { small })]
    fn small(small: u8) -> Number {
        Number { small }
    }
}

#[fwyb]
pub fn writes_and_reads(x: u8) {
    let mut number = Number::small(x);
    let copy = number;
    number.pair = (1, 2);
    unsafe {
        number.pair.1 += 1;
        assert!(copy.small == x && number.pair == (1, 3));
    }
}

#[fwyb]
pub fn bad_reads_another_field() -> u8 {
    let mut number = Number { small: 1 };
    number.pair = (1, 2);
    unsafe { number.small } //~ IDS23
}

#[fwyb]
pub fn bad_writes_part_of_another_field() {
    let mut number = Number { small: 1 };
    number.pair.0 = 1; //~ IDS23
}

#[fwyb]
pub fn bad_reads_any_value(number: Number) -> u8 {
    unsafe { number.small } //~ IDS23
}

#[fwyb]
pub fn bad_reads_an_element() -> u8 {
    let mut numbers = [Number { small: 1 }; 2];
    numbers[1].pair = (1, 2);
    unsafe { numbers[0].small.max(numbers[1].small) } //~ IDS23
}

#[intrinsic]
#[invariant(tagged: self.is_small == matches!(self.number, Number { small: _ }))]
pub struct Tagged {
    is_small: bool,
    number: Number,
}

#[fwyb]
impl Tagged {
    #[ensures(self.is_small ==> result == self.number.small)]
    pub fn low(&self) -> u16 {
        unsafe { if self.is_small { self.number.small as u16 } else { self.number.pair.0 } }
    }

    pub fn widen(&mut self) {
        self.number.pair = (self.low(), 0);
        self.is_small = false;
    }

    pub fn bad_widen(&mut self) {
        self.number.pair = (0, 0);
    }
}

#[intrinsic]
pub union Links {
    next: *mut Cell,
    free: usize,
}

#[intrinsic]
#[lc(linked: matches!(self.links, Links { next: _ }) ==> live(self.links.next))]
pub struct Cell {
    links: Links,
    key: u8,
}

#[fwyb]
#[requires(cell != nil && matches!(cell.links, Links { next: _ }))]
unsafe fn next_key(cell: *mut Cell) -> u8 {
    unsafe {
        let next = (*cell).links.next;
        if next.is_null() { 0 } else { (*next).key }
    }
}

#[fwyb]
#[requires(cell != nil)]
#[modifies(set![cell])]
unsafe fn bad_follows_a_number(cell: *mut Cell) -> u8 {
    unsafe {
        (*cell).links.free = 8;
        next_key(cell)
    }
}

#[fwyb]
pub fn unsupported_pattern(number: Number) -> u8 {
    unsafe {
        let Number { small } = number;
        small
    }
}
