//! `NonZero` integers.

use ids_runtime::prelude::*;
use std::collections::HashMap;
use std::num::{NonZero, NonZeroI8, NonZeroU8, NonZeroUsize};

#[fwyb]
#[ensures(result == number - 1)]
fn before(number: NonZeroUsize) -> usize {
    number.get() - 1
}

#[fwyb]
fn bad_two_before(number: NonZeroUsize) -> usize {
    number.get() - 2
}

#[fwyb]
#[ensures(result.is_some() == (value != 0))]
#[ensures(value != 0 ==> result == Some(value))]
fn checked(value: i8) -> Option<NonZeroI8> {
    NonZero::new(value)
}

#[fwyb]
fn bad_after(place: usize) -> NonZeroUsize {
    NonZeroUsize::new(place.wrapping_add(1)).unwrap()
}

#[fwyb]
#[requires(value > 0)]
#[ensures(result == value)]
unsafe fn unchecked(value: u8) -> NonZero<u8> {
    unsafe { NonZeroU8::new_unchecked(value) }
}

#[fwyb]
unsafe fn bad_unchecked(value: u8) -> NonZero<u8> {
    unsafe { NonZeroU8::new_unchecked(value) } //~ IDS04 "may be made from 0"
}

#[fwyb]
#[ensures(result != 0)]
fn passed_on(number: NonZeroI8) -> NonZeroI8 {
    number
}

#[fwyb]
#[ensures(result > 0)]
fn bad_signed_is_positive(number: NonZeroI8) -> NonZeroI8 {
    number
}

#[fwyb]
fn inside_an_option(number: Option<NonZeroU8>) -> u8 {
    number.map_or(0, |it| it.get() - 1)
}

#[fwyb]
fn order_and_limits(one: NonZeroU8, other: NonZeroU8) {
    assert!(NonZeroU8::MIN.get() == 1 && NonZeroI8::MIN.get() == -128);
    assert!(NonZeroU8::MIN <= one && one <= NonZeroU8::MAX);
    assert_eq!(one < other, one.get() < other.get());
    assert_eq!(one.max(other) == one, u8::from(one) >= u8::from(other.clone()));
}

#[fwyb]
fn bad_order(one: NonZeroU8, other: NonZeroU8) {
    assert!(one != other);
}

#[fwyb]
#[ensures(result == if stamp < 255 { stamp + 1 } else { 1 })]
fn next_stamp(stamp: NonZeroU8) -> NonZeroU8 {
    assert!(stamp.saturating_add(1) >= stamp);
    stamp.checked_add(1).unwrap_or(NonZeroU8::MIN)
}

#[fwyb]
fn bad_next_stamp(stamp: NonZeroU8) -> NonZeroU8 {
    stamp.checked_add(1).unwrap()
}

/// What has no model is an unknown call.
#[fwyb]
fn unmodelled(total: u8, parts: NonZeroU8) -> (u8, NonZeroU8, u32) {
    (total / parts, parts | 4_u8, parts.trailing_zeros())
}

#[fwyb]
fn bad_unmodelled(parts: NonZeroU8) {
    let both: NonZeroU8 = parts | 4_u8;
    assert!(both == parts);
}

#[intrinsic]
enum Chain {
    End,
    Link(NonZeroU8, Box<Chain>),
}

/// A value that is absent is no contradiction.
#[fwyb]
fn bad_absent(map: &mut HashMap<u8, NonZeroU8>) {
    map.clear();
    let (_end, none) = (Box::new(Chain::End), map.remove(&1));
    inside_an_option(none);
    assert!(checked(0).is_some());
}

mod lookalike {
    use ids_runtime::prelude::*;

    macro_rules! declare {
        () => {
            #[derive(Clone, Copy)]
            pub struct NonZeroU8(u8);

            impl NonZeroU8 {
                pub fn get(self) -> u8 {
                    self.0
                }
            }
        };
    }

    mod inner {
        pub use std::num::NonZeroU8;
    }
    #[allow(unused_imports)]
    use inner::*;
    declare!();

    #[fwyb]
    fn never_before(number: NonZeroU8) -> u8 {
        number.get() - 1
    }
}
