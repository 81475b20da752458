//! `std::cmp`.

use std::cmp::Ordering;

use super::{Impl, Ordered};

pub fn min<T: Ordered>(left: T, right: T) -> T {
    left.min(right)
}

pub fn max<T: Ordered>(left: T, right: T) -> T {
    left.max(right)
}

pub struct OrdFor<T>(T);

impl<T: Ordered> OrdFor<T> {
    pub fn cmp(this: &T, other: &T) -> Ordering {
        primitive!(Cmp, this.cmp(other))
    }

    pub fn min(this: T, other: T) -> T {
        primitive!(Min, this.min(other))
    }

    pub fn max(this: T, other: T) -> T {
        primitive!(Max, this.max(other))
    }

    pub fn clamp(this: T, least: T, greatest: T) -> T {
        if greatest < least {
            fail!("the bounds of this `clamp` may be in the wrong order")
        } else if this < least {
            least
        } else if greatest < this {
            greatest
        } else {
            this
        }
    }
}

impl Impl<Ordering> {
    pub fn is_lt(this: Ordering) -> bool {
        matches!(this, Ordering::Less)
    }

    pub fn is_le(this: Ordering) -> bool {
        matches!(this, Ordering::Less | Ordering::Equal)
    }

    pub fn is_eq(this: Ordering) -> bool {
        matches!(this, Ordering::Equal)
    }

    pub fn is_ne(this: Ordering) -> bool {
        matches!(this, Ordering::Less | Ordering::Greater)
    }

    pub fn is_ge(this: Ordering) -> bool {
        matches!(this, Ordering::Equal | Ordering::Greater)
    }

    pub fn is_gt(this: Ordering) -> bool {
        matches!(this, Ordering::Greater)
    }

    pub fn reverse(this: Ordering) -> Ordering {
        match this {
            Ordering::Less => Ordering::Greater,
            Ordering::Equal => Ordering::Equal,
            Ordering::Greater => Ordering::Less,
        }
    }

    pub fn then(this: Ordering, tie: Ordering) -> Ordering {
        if this.is_eq() { tie } else { this }
    }

    pub fn then_with(this: Ordering, tie: impl FnOnce() -> Ordering) -> Ordering {
        if this.is_eq() { tie() } else { this }
    }
}
