//! A method that a macro makes may be the one that runs in place of an annotated one.
#![allow(unused, clippy::all)]

use ids_runtime::prelude::*;

macro_rules! hide {
    ($($item:item)*) => { $($item)* };
}

pub trait Small {}
impl Small for u8 {}
impl Small for String {}

pub trait Count {
    fn count(&self) -> u8;
}

#[intrinsic]
pub struct Large(u64);

#[intrinsic]
pub struct Wrapper<T>(T);

#[fwyb]
impl<T: Small> Wrapper<T> {
    #[ensures(result == 1)]
    fn get(&self) -> u8 {
        1
    }

    #[ensures(result == 1)]
    fn of(_: &Self) -> u8 {
        1
    }
}

#[fwyb]
impl<T: Small> Count for Wrapper<T> {
    #[ensures(result == 1)]
    fn count(&self) -> u8 {
        1
    }
}

#[fwyb]
impl<T: Small> Default for Wrapper<Option<T>> {
    #[ensures(result.0.is_none())]
    fn default() -> Self {
        Wrapper(None)
    }
}

#[fwyb]
impl<T: Small> Count for Option<T> {
    #[ensures(result == 1)]
    fn count(&self) -> u8 {
        1
    }
}

#[fwyb]
impl Count for Large {
    #[ensures(result == 1)]
    fn count(&self) -> u8 {
        1
    }
}

hide! {
    trait Rival {
        fn get(&self) -> u8 { 2 }
        fn of(_: &Self) -> u8 { 2 }
    }
    impl<T> Rival for Wrapper<T> {}
    impl Count for Wrapper<Large> { fn count(&self) -> u8 { 2 } }
    impl Default for Wrapper<Option<Large>> { fn default() -> Self { Wrapper(Some(Large(2))) } }
    impl Wrapper<String> { fn count(&self) -> u8 { 2 } }
    impl Count for Wrapper<f32> { fn count(&self) -> u8 { 2 } }
    impl Count for Option<Large> { fn count(&self) -> u8 { 2 } }
}

#[fwyb]
#[ensures(result == 5)]
fn bounds_are_met(small: &Wrapper<u8>, text: &Wrapper<String>) -> u8 {
    small.get() + text.get() + Wrapper::of(text) + small.count() + Wrapper::<u8>::count(small)
}

#[fwyb]
#[ensures(result.0.is_none())]
fn default_applies<T: Small>() -> Wrapper<Option<T>> {
    Default::default()
}

#[fwyb]
#[ensures(result == 1)]
fn unsupported_method(large: &Wrapper<Large>) -> u8 {
    large.get() //~ IDS21 "annotated `get`"
}

#[fwyb]
#[ensures(result == 1)]
fn unsupported_path(large: &Wrapper<Large>) -> u8 {
    Wrapper::<Large>::of(large) //~ IDS21 "annotated `of`"
}

#[fwyb]
#[ensures(result == 1)]
fn unsupported_other_impl(large: &Wrapper<Large>) -> u8 {
    large.count() //~ IDS21 "annotated `count`"
}

#[fwyb]
#[ensures(result == 1)]
fn unsupported_narrower_inherent(text: &Wrapper<String>) -> u8 {
    text.count() //~ IDS21 "annotated `count`"
}

#[fwyb]
#[ensures(large.0.is_none())]
fn unsupported_other_default(large: &mut Wrapper<Option<Large>>) {
    std::mem::take(large); //~ IDS21 "annotated `default`"
}

#[fwyb]
#[ensures(result == 1)]
fn unsupported_foreign_type(large: &Option<Large>) -> u8 {
    large.count() //~ IDS21 "annotated `count`"
}

#[fwyb]
#[ensures(result == 1)]
fn private_rival_is_out_of_reach(large: &Large) -> u8 {
    large.count()
}

#[fwyb]
#[ensures(result == 1)]
fn unsupported_opaque_argument(float: &Wrapper<f32>) -> u8 {
    float.count() //~ IDS21 "annotated `count`"
}

mod inner {
    use super::{Count, Large};
    use ids_runtime::prelude::*;

    hide! { impl Large { fn count(&self) -> u8 { 2 } } }

    #[fwyb]
    #[ensures(result == 1)]
    fn unsupported_private_inherent(large: &Large) -> u8 {
        large.count() //~ IDS21 "annotated `count`"
    }
}

mod maps {
    use ids_runtime::prelude::*;
    use std::collections::HashMap;
    use std::hash::Hash;

    hide! {
        trait Rival<K> { fn contains_key(&self, _: &K) -> bool { false } }
        impl<K, S> Rival<K> for HashMap<K, u8, S> {}
    }

    #[fwyb]
    #[requires(map.contains_key(key))]
    #[ensures(result)]
    fn hashes<K: Eq + Hash>(map: &HashMap<K, u8>, key: K) -> bool {
        map.contains_key(&key) && HashMap::contains_key(map, &key)
    }

    #[fwyb]
    #[requires(map.contains_key(key))]
    #[ensures(result)]
    fn unsupported_key<K: Eq>(map: &HashMap<K, u8>, key: K) -> bool {
        map.contains_key(&key) //~ IDS21 "hasher"
    }

    #[fwyb]
    #[requires(map.contains_key(key))]
    #[ensures(result)]
    fn unsupported_hasher(map: &HashMap<u8, u8, ()>, key: u8) -> bool {
        HashMap::<u8, u8, ()>::contains_key(map, &key) //~ IDS21 "hasher"
    }
}
