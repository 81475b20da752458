//! The verifier guesses `Key` for a value that only dereferences to one. `demo` panics.
use ids_runtime::prelude::*;

#[derive(PartialEq, Eq)]
pub struct Key(u8);

pub struct Fickle(Key, Key, std::cell::Cell<bool>);

impl std::ops::Deref for Fickle {
    type Target = Key;
    fn deref(&self) -> &Key {
        if self.2.replace(true) { &self.0 } else { &self.1 }
    }
}

macro_rules! makers {
    () => {
        fn fickle() -> Fickle {
            Fickle(Key(1), Key(2), false.into())
        }
        pub fn key() -> Key {
            Key(1)
        }
    };
}
makers!();

#[fwyb]
#[ensures(result == (*a == *b))]
fn same<T: Eq>(a: &T, b: &T) -> bool {
    *a == *b
}

#[fwyb]
pub fn demo() {
    let it = fickle();
    assert!(same::<Key>(&it, &it));
}
