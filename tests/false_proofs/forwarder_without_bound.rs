//! Without `K: PartialEq`, the `eq` of a key pointer calls the method of another trait.
use ids_runtime::prelude::*;
use std::collections::HashMap;
use std::hash::{Hash, Hasher};

trait Same {
    fn eq(&self, other: &Self) -> bool {
        std::ptr::eq(self, other)
    }
}
impl<T> Same for T {}

#[intrinsic]
struct KeyRef<K> {
    #[link]
    at: *const K,
}

#[fwyb]
impl<K: Hash> Hash for KeyRef<K> {
    fn hash<H: Hasher>(&self, hasher: &mut H) {
        unsafe { (*self.at).hash(hasher) }
    }
}

#[fwyb]
impl<K> PartialEq for KeyRef<K> {
    fn eq(&self, other: &Self) -> bool {
        unsafe { (*self.at).eq(&*other.at) }
    }
}
impl<K> Eq for KeyRef<K> {}

#[intrinsic(node)]
struct Item {
    key: u32,
}

#[fwyb]
pub fn demo() {
    let mut map: HashMap<KeyRef<u32>, *mut Item> = HashMap::new();
    let item = Box::into_raw(Box::new(Item { key: 1 }));
    map.insert(KeyRef { at: unsafe { &(*item).key } }, item);
    let key = 1_u32;
    let found = map.contains_key(&KeyRef { at: &key });
    map.clear();
    drop(unsafe { Box::from_raw(item) });
    assert!(found);
}
