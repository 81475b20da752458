//! The types of generated code, and their literals.

use std::fmt;

use fastrand::Rng;

/// All are `Copy`, so that a variable can be used anywhere.
#[derive(Clone, PartialEq)]
pub enum Ty {
    Int(Int),
    Bool,
    Option(Box<Ty>),
    Pair(Box<Ty>, Box<Ty>),
    Shape,
    Point,
    /// A `*mut Node` that is live.
    Pointer,
    /// A `NonNull<Node>` that is live.
    NonNull,
}

#[derive(Clone, Copy, PartialEq)]
pub struct Int {
    pub name: &'static str,
    pub bits: u32,
}

pub const I16: Ty = int("i16", 16);
pub const I32: Ty = int("i32", 32);
pub const U8: Ty = int("u8", 8);
pub const USIZE: Ty = int("usize", usize::BITS);

const fn int(name: &'static str, bits: u32) -> Ty {
    Ty::Int(Int { name, bits })
}

impl Ty {
    pub fn option(self) -> Ty {
        Ty::Option(self.into())
    }

    /// Whether it holds no pointer, so that generic code may take it.
    pub fn is_plain(&self) -> bool {
        match self {
            Ty::Option(inner) | Ty::Pair(inner, _) => inner.is_plain(),
            _ => !matches!(self, Ty::Pointer | Ty::NonNull),
        }
    }

    /// The type of each part, and the text that selects it.
    pub fn parts(&self) -> Vec<(Ty, &'static str)> {
        match self {
            Ty::Pair(first, second) => vec![(*first.clone(), ".0"), (*second.clone(), ".1")],
            Ty::Point => vec![(I32, ".x"), (U8, ".y")],
            _ => Vec::new(),
        }
    }
}

impl Int {
    pub fn random(rng: &mut Rng) -> Int {
        let signed = ["i8", "i16", "i32", "i64", "i128", "isize"];
        let unsigned = ["u8", "u16", "u32", "u64", "u128", "usize"];
        let width = rng.usize(..6);
        let name = if rng.bool() { signed[width] } else { unsigned[width] };
        Int { name, bits: [8, 16, 32, 64, 128, usize::BITS][width] }
    }

    pub fn is_signed(self) -> bool {
        self.name.starts_with('i')
    }

    /// A number without a suffix: mostly a small one, or else one at an edge of some width.
    pub fn number(self, rng: &mut Rng) -> String {
        let negative = self.is_signed() && rng.u8(..3) == 0;
        let most =
            (u128::MAX >> (128 - self.bits + u32::from(self.is_signed()))) + u128::from(negative);
        let size = match rng.u8(..10) {
            0 => most,
            1 => most - rng.u128(..3),
            2 => ((1 << rng.u32(1..self.bits)) + rng.u128(..3) - 1).min(most),
            3 => rng.u128(..=most.min(1000)),
            _ => rng.u128(..9),
        };
        if negative && size > 0 { format!("-{size}") } else { size.to_string() }
    }

    pub fn literal(self, rng: &mut Rng) -> String {
        match (self.number(rng), rng.u8(..20)) {
            (_, 0) => format!("{}::{}", self.name, if rng.bool() { "MIN" } else { "MAX" }),
            (number, _) if number.starts_with('-') => format!("({number}{})", self.name),
            (number, _) => format!("{number}{}", self.name),
        }
    }
}

impl fmt::Display for Ty {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Ty::Int(int) => f.write_str(int.name),
            Ty::Bool => f.write_str("bool"),
            Ty::Option(inner) => write!(f, "Option<{inner}>"),
            Ty::Pair(first, second) => write!(f, "({first}, {second})"),
            Ty::Shape => f.write_str("Shape"),
            Ty::Point => f.write_str("Point"),
            Ty::Pointer => f.write_str("*mut Node"),
            Ty::NonNull => f.write_str("NonNull<Node>"),
        }
    }
}
