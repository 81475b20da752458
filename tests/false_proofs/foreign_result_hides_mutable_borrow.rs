//! The result of an extern function keeps its `&mut` and writes later; a proved assert fails.
#![allow(unused, unconditional_panic, non_camel_case_types)]
use ids_runtime::prelude::*;
use std::collections::{BTreeMap, btree_map::Entry};
spec! { fn size<K, V>(m: &BTreeMap<K, V>) -> Int; }
extern_spec! { impl<K: Ord, V> BTreeMap<K, V> {
 #[ensures(result == size(self))] fn len(&self) -> usize;
 #[ensures(size(self) == old(size(self)))] fn entry(&mut self, key: K) -> Entry<'_, K, V>;
} }
#[fwyb]
pub fn f(m: &mut BTreeMap<u8, u8>) {
    let n = m.len();
    m.entry(1).or_insert(2);
    assert!(m.len() == n);
}
pub fn demo() {
    f(&mut BTreeMap::new())
}
