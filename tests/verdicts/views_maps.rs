//! `Map` in specifications: its laws, and as ghost variables, parameters and fields.

use ids_runtime::prelude::*;

ghost! {
    fn literals() {
        check!(map![1 => 2, 3 => 4][3] == 4 && map![1 => 2, 1 => 5] == map![1 => 5]);
        check!(map![].is_empty() && map![1 => true].keys() == set![1]);
        check!(map![1 => (2, 3)].get(1) == Some((2, 3)) && map![1 => 2].get(2) == None);
        check!(map![1 => 2] | map![1 => 3, 2 => 4] == map![2 => 4, 1 => 3]);
    }

    fn laws<K, V>(m: Map<K, V>, k: K, other: K, v: V) {
        check!(m.insert(k, v)[k] == v && !m.remove(k).contains_key(k));
        check!(k != other ==> m.insert(k, v).get(other) == m.get(other));
        check!(m.insert(k, v).remove(k) == m.remove(k) && m | map![] == m);
    }

    fn bad_union_commutes<K, V>(a: Map<K, V>, b: Map<K, V>) {
        check!(a | b == b | a);
    }

    fn bad_missing_key<K, V>(m: Map<K, V>, k: K) {
        check!(m[k] == m[k]);
    }

    fn bad_values_are_ignored() {
        check!(map![1 => 2] == map![1 => 3]);
    }
}

#[intrinsic]
#[invariant(small: self.seen.keys().all(|k| self.seen[k] <= self.most))]
pub struct Peak {
    most: u32,
    #[ghost]
    seen: Map<u32, u32>,
}

#[fwyb]
impl Peak {
    #[ensures(result.seen == map![])]
    pub fn new() -> Peak {
        Peak { most: 0 }
    }

    #[ensures(self.seen == old(self.seen).insert(key, value))]
    pub fn record(&mut self, key: u32, value: u32) {
        self.most = self.most.max(value);
        ghost! { self.seen = self.seen.insert(key, value); }
    }

    pub fn bad_record(&mut self, key: u32, value: u32) {
        ghost! { self.seen = self.seen.insert(key, value); }
    }
}

#[fwyb]
pub fn client() {
    let mut peak = Peak::new();
    peak.record(1, 5);
    peak.record(2, 9);
    peak.record(1, 3);
    check!(peak.seen == map![1 => 3, 2 => 9]);
    assert!(peak.most >= 9);
}

#[intrinsic]
pub struct Entry {
    key: u32,
    value: u32,
    next: *mut Entry,
    #[ghost(= self.next.all.insert(self.key, self.value))]
    all: Map<u32, u32>,
}

#[fwyb]
#[ensures(result == head.all.get(key))]
unsafe fn look_up(head: *mut Entry, key: u32) -> Option<u32> {
    if head.is_null() {
        return None;
    }
    unsafe { if (*head).key == key { Some((*head).value) } else { look_up((*head).next, key) } }
}

#[fwyb]
#[ensures(result == head.all.get(key))]
unsafe fn bad_look_up(head: *mut Entry, key: u32) -> Option<u32> {
    if head.is_null() {
        return None;
    }
    unsafe { bad_look_up((*head).next, key) }
}
