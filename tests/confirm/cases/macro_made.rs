//! Annotated items that `macro_rules!` makes.

use ids_runtime::prelude::*;

macro_rules! typed {
    ($name:ident, $ty:ty, $value:expr, $pattern:pat, $limit:literal) => {
        #[fwyb]
        fn $name(a: $ty) -> $ty {
            let b: $ty = $value * 2 + <$ty>::MAX.min($limit);
            match a.checked_add(b) {
                $pattern => $value,
                _ => a,
            }
        }
    };
}

typed!(narrow, u8, 1 + 1, Some(1 | 2), 3);
typed!(wide, i64, -4, None, -5);

macro_rules! shadowing {
    ($outer:ident) => {
        #[fwyb]
        fn variables() -> u8 {
            let $outer = 1;
            let x = 2;
            $outer
        }
    };
}

shadowing!(x); //~ refuted the variable

macro_rules! labelled {
    ($outer:lifetime) => {
        #[fwyb]
        fn labels() {
            $outer: loop {
                'a: loop {
                    break $outer;
                }
            }
        }
    };
}

labelled!('a); //~ refuted does not confirm

macro_rules! twice {
    () => {
        #[ids_runtime::fwyb]
        fn twin(a: Word) -> Word { a } //~ refuted more than once
        #[ids_runtime::intrinsic]
        struct Twin(u8); //~ refuted more than once
    };
}

mod left {
    type Word = u8;
    twice!();
}

mod right {
    type Word = u16;
    twice!();
}

#[intrinsic]
struct Plain(u8);

macro_rules! methods {
    () => {
        impl Plain {
            #[fwyb]
            fn get(&self) -> u8 { self.0 } //~ refused cannot be found
            #[fwyb]
            fn zero() -> u8 { 0 } //~ refuted not where
        }
        #[fwyb]
        impl Plain {
            fn set(&mut self) { self.0 = 1 }
        }
    };
}

methods!();
