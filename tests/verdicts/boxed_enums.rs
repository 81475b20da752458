//! Enums that are recursive through `Box`, and links that are enums.

use ids_runtime::prelude::*;
use std::mem;

#[intrinsic]
pub enum Sum {
    Number(i64),
    Negated(Box<Sum>),
    Added {
        left: Box<Sum>,
        right: Box<Sum>,
        #[ghost(= match self {
            Sum::Number(number) => number,
            Sum::Negated(inner) => -inner.value,
            Sum::Added { left, right } => left.value + right.value,
        })]
        value: Int,
    },
}

#[fwyb]
#[ensures(result.value == sum.value)]
pub fn simplify(sum: Sum) -> Sum {
    match sum {
        Sum::Negated(inner) => match *inner {
            Sum::Negated(twice) => simplify(*twice),
            other => Sum::Negated(Box::new(simplify(other))),
        },
        Sum::Added { left, right } if matches!(*left, Sum::Number(0)) => simplify(*right),
        other => other,
    }
}

#[fwyb]
#[ensures(result.value == sum.value)]
pub fn bad_one_negation_cancels(sum: Sum) -> Sum {
    match sum {
        Sum::Negated(inner) => *inner,
        other => other,
    }
}

#[fwyb]
#[ensures(result.is_some() ==> result == Some(sum.value))]
pub fn evaluate(sum: &Sum) -> Option<i64> {
    match sum {
        Sum::Number(number) => Some(*number),
        Sum::Negated(inner) => evaluate(inner)?.checked_neg(),
        Sum::Added { left, right } => evaluate(left)?.checked_add(evaluate(right)?),
    }
}

#[intrinsic]
pub enum Link {
    More(Box<Cell>),
    Empty,
}

#[intrinsic]
pub struct Cell {
    value: u8,
    next: Link,
}

#[fwyb]
#[ensures(result == old(if *link == nil { None } else { Some(link.value) }))]
pub fn pop(link: &mut Link) -> Option<u8> {
    match mem::replace(link, Link::Empty) {
        Link::Empty => None,
        Link::More(cell) => {
            *link = cell.next;
            Some(cell.value)
        }
    }
}

#[fwyb]
#[ensures(result == nil)]
pub fn bad_a_cell_is_empty() -> Link {
    Link::More(Box::new(Cell { value: 0, next: Link::Empty }))
}
