//! The methods of the integer types.

use super::{Impl, Int, Signed, Unsigned};

impl Impl<Int> {
    pub fn checked_add(this: Int, other: Int) -> Option<Int> {
        primitive!(Checked(Add), this.checked_add(other))
    }

    pub fn checked_sub(this: Int, other: Int) -> Option<Int> {
        primitive!(Checked(Sub), this.checked_sub(other))
    }

    pub fn checked_mul(this: Int, other: Int) -> Option<Int> {
        primitive!(Checked(Mul), this.checked_mul(other))
    }

    pub fn checked_div(this: Int, other: Int) -> Option<Int> {
        primitive!(Checked(Div), this.checked_div(other))
    }

    pub fn checked_rem(this: Int, other: Int) -> Option<Int> {
        primitive!(Checked(Rem), this.checked_rem(other))
    }

    pub fn checked_neg(this: Int) -> Option<Int> {
        Int::checked_sub(0, this)
    }

    pub fn wrapping_add(this: Int, other: Int) -> Int {
        primitive!(Wrapping(Add), this.wrapping_add(other))
    }

    pub fn wrapping_sub(this: Int, other: Int) -> Int {
        primitive!(Wrapping(Sub), this.wrapping_sub(other))
    }

    pub fn wrapping_mul(this: Int, other: Int) -> Int {
        primitive!(Wrapping(Mul), this.wrapping_mul(other))
    }

    pub fn wrapping_div(this: Int, other: Int) -> Int {
        primitive!(Wrapping(Div), this.wrapping_div(other))
    }

    pub fn wrapping_rem(this: Int, other: Int) -> Int {
        primitive!(Wrapping(Rem), this.wrapping_rem(other))
    }

    pub fn wrapping_neg(this: Int) -> Int {
        Int::wrapping_sub(0, this)
    }

    pub fn saturating_add(this: Int, other: Int) -> Int {
        primitive!(Saturating(Add), this.saturating_add(other))
    }

    pub fn saturating_sub(this: Int, other: Int) -> Int {
        primitive!(Saturating(Sub), this.saturating_sub(other))
    }

    pub fn saturating_mul(this: Int, other: Int) -> Int {
        primitive!(Saturating(Mul), this.saturating_mul(other))
    }

    /// The difference fits the unsigned type, so it is exact modulo that type's size.
    pub fn abs_diff(this: Int, other: Int) -> Unsigned {
        if this < other {
            other.wrapping_sub(this) as Unsigned
        } else {
            this.wrapping_sub(other) as Unsigned
        }
    }
}

impl Impl<Signed> {
    pub fn is_negative(this: Signed) -> bool {
        this < 0
    }

    pub fn is_positive(this: Signed) -> bool {
        this > 0
    }

    pub fn abs(this: Signed) -> Signed {
        if this < 0 { -this } else { this }
    }

    pub fn signum(this: Signed) -> Signed {
        this.clamp(-1, 1)
    }
}
