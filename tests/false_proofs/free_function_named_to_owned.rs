//! A function that is only called `to_owned` may return any key.
use ids_runtime::prelude::*;
use std::{borrow::Borrow, collections::HashMap, hash::Hash};
fn to_owned<Q: ?Sized, K: Default>(_: &Q) -> K {
    K::default()
}
#[fwyb]
#[ensures(m.contains_key(q))]
pub fn add<K: Hash + Eq + Borrow<Q> + Default, Q: Hash + Eq + ?Sized + ToOwned<Owned = K>>(
    m: &mut HashMap<K, u8>,
    q: &Q,
) {
    if !m.contains_key(q) {
        let k: K = to_owned(q);
        m.insert(k, 1);
    }
}
pub fn demo() {
    let mut m = HashMap::<u32, u8>::new();
    add(&mut m, &5);
    assert!(m.contains_key(&5));
}
