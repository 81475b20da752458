//! Maps whose keys point into their nodes, borrowed forms of keys, `entry`, `drain` and capacities.

use ids_runtime::prelude::*;
use std::borrow::Borrow;
use std::collections::HashMap;
use std::hash::{Hash, Hasher};

#[intrinsic]
struct KeyRef<K> {
    #[link]
    at: *const K,
}

#[fwyb]
impl<K: Hash> Hash for KeyRef<K> {
    fn hash<H: Hasher>(&self, hasher: &mut H) {
        let key = unsafe { &*self.at };
        key.hash(hasher);
    }
}

#[fwyb]
impl<K: PartialEq> PartialEq for KeyRef<K> {
    fn eq(&self, other: &Self) -> bool {
        unsafe { *self.at == *other.at }
    }
}

impl<K: Eq> Eq for KeyRef<K> {}

#[intrinsic]
#[derive(Hash, PartialEq, Eq)]
#[repr(transparent)]
struct Form<Q: ?Sized>(Q);

#[fwyb]
impl<Q: ?Sized> Form<Q> {
    fn of(form: &Q) -> &Form<Q> {
        unsafe { std::mem::transmute(form) }
    }

    fn unsupported_for_ever(form: &Q) -> &'static Form<Q> {
        unsafe { std::mem::transmute(form) }
    }
}

#[fwyb]
impl<K: Borrow<Q>, Q: ?Sized> Borrow<Form<Q>> for KeyRef<K> {
    fn borrow(&self) -> &Form<Q> {
        unsafe { Form::of((*self.at).borrow()) }
    }
}

#[intrinsic]
#[lc(is_a_node: true)]
struct Item<K> {
    key: K,
    alias: K,
    #[payload]
    count: u32,
}

#[intrinsic]
#[owns(self.items)]
#[invariant(listed: self.map.keys().all(|k| self.items.contains(self.map[k])))]
#[invariant(mapped: self.items.all(|n| self.map.get(n.key) == Some(n)))]
pub struct Index<K> {
    map: HashMap<KeyRef<K>, *mut Item<K>>,
    #[ghost]
    items: Set<Ptr<Item<K>>>,
}

#[fwyb]
impl<K: Hash + Eq> Index<K> {
    #[ensures(result.map.is_empty())]
    pub fn new(capacity: usize) -> Self {
        Index { map: HashMap::with_capacity(capacity) }
    }

    #[ensures(self.map.keys() == old(self.map.keys()) | set![key])]
    pub fn add(&mut self, key: K, alias: K) {
        if !self.map.contains_key(&KeyRef { at: &key }) {
            let item = Box::into_raw(Box::new(Item { key, alias, count: 0 }));
            ghost! { self.items = self.items | set![item]; }
            let pointer = KeyRef { at: unsafe { &(*item).key } };
            self.map.insert(pointer, item);
        }
    }

    #[ensures(self.map.keys() == old(self.map.keys()) | set![key])]
    pub fn add_by_entry(&mut self, key: K, alias: K) {
        let item = Box::into_raw(Box::new(Item { key, alias, count: 0 }));
        let kept = *self.map.entry(KeyRef { at: unsafe { &(*item).key } }).or_insert(item);
        ghost! { self.items = self.items | set![kept]; }
        if kept != item {
            drop(unsafe { Box::from_raw(item) });
        }
    }

    #[ensures(result.is_some() == self.map.contains_key(form))]
    #[ensures(result.is_some() ==> result.unwrap() == self.map[form].count)]
    pub fn count<Q: Hash + Eq + ?Sized>(&self, form: &Q) -> Option<u32>
    where
        K: Borrow<Q>,
    {
        self.map.get(Form::of(form)).map(|item| unsafe { (**item).count })
    }

    #[ensures(self.map.keys() == old(self.map.keys()) - set![key])]
    pub fn remove(&mut self, key: &K) {
        if let Some(item) = self.map.remove(&KeyRef { at: key }) {
            ghost! { self.items = self.items - set![item]; }
            drop(unsafe { Box::from_raw(item) });
        }
        self.map.shrink_to_fit();
    }

    #[ensures(self.map.is_empty() && freed(old(self.items)))]
    pub fn clear(&mut self) {
        #[invariant(valid(iter) && iter.keys().all(|k| self.items.contains(iter[k])))]
        #[invariant(self.items.all(|n| !live(n) || iter.get(n.key) == Some(n)))]
        for (_, item) in self.map.drain() {
            drop(unsafe { Box::from_raw(item) });
        }
        ghost! { self.items = set![]; }
    }

    #[ensures(result.is_some())]
    pub fn bad_finds_any_form<Q: Hash + Eq>(&self, form: &Q) -> Option<u32>
    where
        K: Borrow<Q>,
    {
        self.count(form)
    }

    pub fn bad_adds_twice(&mut self, key: K, alias: K) {
        let item = Box::into_raw(Box::new(Item { key, alias, count: 0 }));
        self.map.insert(KeyRef { at: unsafe { &(*item).key } }, item); //~ IDS06 "equal key"
    }

    pub fn bad_points_at_another_field(&mut self, key: K, alias: K) {
        if !self.map.contains_key(&KeyRef { at: &alias }) {
            let item = Box::into_raw(Box::new(Item { key, alias, count: 0 }));
            self.map.insert(KeyRef { at: unsafe { &(*item).alias } }, item); //~ IDS06 "key field"
        }
    }

    pub fn unsupported_points_at_a_variable(&mut self, key: K) {
        if let Some(item) = self.map.remove(&KeyRef { at: &key }) {
            self.map.insert(KeyRef { at: &key }, item);
        }
    }

    pub fn bad_frees_before_removing(&mut self, key: &K) {
        if let Some(&item) = self.map.get(&KeyRef { at: key }) {
            ghost! { self.items = self.items - set![item]; }
            drop(unsafe { Box::from_raw(item) });
            self.map.remove(&KeyRef { at: key }); //~ IDS06 "freed"
        }
    }

    pub fn bad_grows_with_a_changed_key(&mut self, key: &K, other: K) {
        if let Some(&item) = self.map.get(&KeyRef { at: key }) {
            let own = unsafe { std::ptr::replace(&raw mut (*item).key, other) };
            self.map.reserve(100); //~ IDS06 "changed its key"
            unsafe { (*item).key = own };
        }
    }

    pub fn bad_borrows_a_key_mutably(&mut self, key: &K) {
        if let Some(&item) = self.map.get(&KeyRef { at: key }) {
            let _key = unsafe { &mut (*item).key };
        }
    }

    pub fn bad_keeps_a_pointer_past_its_node(&mut self, key: K, alias: K) -> bool {
        let item = Box::into_raw(Box::new(Item { key, alias, count: 0 }));
        let pointer = KeyRef { at: unsafe { &(*item).key } };
        drop(unsafe { Box::from_raw(item) });
        self.map.contains_key(&pointer)
    }

    pub fn unsupported_keeps_a_pointer_past_its_variable(&self, key: K) -> bool {
        let pointer = KeyRef { at: &key };
        drop(key);
        self.map.contains_key(&pointer)
    }

    pub fn unsupported_points_at_a_dropped_temporary(&self, key: K) -> bool {
        self.map.contains_key(&{ KeyRef { at: &*Box::new(key) } })
    }

    pub fn unsupported_replaces_a_node(&mut self, key: &K) {
        if let Some(item) = self.map.get_mut(&KeyRef { at: key }) {
            *item = std::ptr::null_mut();
        }
    }

    pub fn unsupported_compares_pointers(one: &K, other: &K) -> bool {
        KeyRef { at: one } == KeyRef { at: other }
    }

    fn unsupported_gives_its_map_away(self) -> HashMap<KeyRef<K>, *mut Item<K>> {
        self.map
    }
}

/// No invariant speaks of the map, so only the built-in claim does.
#[intrinsic]
#[owns(set![self.only])]
#[invariant(single: self.map.keys().all(|k| self.map[k] == self.only) && self.only != nil && live(self.only))]
pub struct Single {
    map: HashMap<KeyRef<u32>, *mut Item<u32>>,
    only: *mut Item<u32>,
}

#[fwyb]
impl Single {
    pub fn renames_outside_the_map(&mut self, key: u32) {
        self.map.clear();
        unsafe { (*self.only).key = key };
        self.map.insert(KeyRef { at: unsafe { &(*self.only).key } }, self.only);
    }

    pub fn bad_renames_inside_the_map(&mut self, key: u32) {
        unsafe { (*self.only).key = key };
    }
}

/// Its `eq` compares addresses.
#[intrinsic]
struct Address<K> {
    #[link]
    at: *const K,
}

#[fwyb]
impl<K: Hash> Hash for Address<K> {
    fn hash<H: Hasher>(&self, hasher: &mut H) {
        unsafe { (*self.at).hash(hasher) }
    }
}

impl<K> PartialEq for Address<K> {
    fn eq(&self, other: &Self) -> bool {
        self.at == other.at
    }
}

impl<K> Eq for Address<K> {}

#[fwyb]
fn unsupported_other_equality(map: &HashMap<Address<u32>, *mut Item<u32>>) -> usize {
    map.len()
}

#[fwyb]
#[ensures(result == map.contains_key(form))]
fn has<K: Hash + Eq + Borrow<Q>, Q: Hash + Eq + ?Sized>(map: &HashMap<K, u8>, form: &Q) -> bool {
    map.contains_key(form)
}

#[fwyb]
#[ensures(result)]
fn finds_by_its_own_type() -> bool {
    let mut map = HashMap::new();
    map.insert(1_u32, 2_u8);
    has(&map, &1_u32)
}

#[derive(Hash, PartialEq, Eq)]
pub struct Ticket(u32);

impl Borrow<u32> for Ticket {
    fn borrow(&self) -> &u32 {
        &self.0
    }
}

#[fwyb]
fn unsupported_form_of_a_known_type<K: Hash + Eq + Borrow<u32>>(map: &HashMap<K, u8>) -> bool {
    has(map, &1_u32)
}

#[fwyb]
#[ensures(result == if old(map.contains_key(key)) { old(map[key]) } else { 7 })]
#[ensures(map[key] == 0 && map.len() <= old(map.len()) + 1)]
fn fills_entries(map: &mut HashMap<u32, u8>, key: u32) -> u8 {
    let first = *map.entry(key).or_insert_with(|| 7);
    *map.entry(key).or_insert(9) = 0;
    assert!(*map.entry(key).or_default() == 0 && map.capacity() >= map.len());
    first
}

#[fwyb]
#[ensures(map[key] == 9)]
fn bad_entry_keeps_its_value(map: &mut HashMap<u32, u8>, key: u32) {
    map.entry(key).or_insert(9);
}

#[fwyb]
#[ensures(result == old(map.len()) && map.is_empty())]
fn counts_by_draining(map: &mut HashMap<u32, u8>) -> usize {
    let mut count = 0;
    #[invariant(count + iter.len() == old(map.len()))]
    map.drain().for_each(|_| count += 1);
    count
}

#[fwyb]
#[ensures(map.len() == old(map.len()))]
fn bad_an_early_exit_drains_all(map: &mut HashMap<u32, u8>) {
    for _ in map.drain() {
        return;
    }
}

#[intrinsic]
#[invariant(small: self.map.len() <= 1)]
pub struct Table<K, S = std::hash::RandomState> {
    map: HashMap<K, u8, S>,
}

/// It has no parameter for the hasher.
#[intrinsic]
#[invariant(exact: self.len == self.table.map.len())]
pub struct Size<'a, K> {
    len: usize,
    marker: std::marker::PhantomData<&'a K>,
    #[ghost]
    table: &'a Table<K>,
}

#[fwyb]
impl<K, S> Table<K, S> {
    #[ensures(result.len <= 1)]
    pub fn size(&self) -> Size<'_, K> {
        Size { len: self.map.len(), marker: std::marker::PhantomData }
    }

    pub fn bad_size(&self) -> Size<'_, K> {
        Size { len: 1, marker: std::marker::PhantomData }
    }
}

#[fwyb(inline)]
unsafe fn bump(item: *mut Item<u32>) -> *mut Item<u32> {
    unsafe { (*item).count = 1 };
    item
}

#[fwyb(inline)]
unsafe fn free(item: *mut Item<u32>) {
    drop(unsafe { Box::from_raw(item) });
}

#[fwyb]
#[ensures(result == 1)]
fn lends_a_variable() -> u32 {
    let mut item = Item { key: 0, alias: 0, count: 0 };
    unsafe { bump(&mut item) };
    item.count
}

#[fwyb]
fn bad_keeps_a_pointer_to_a_variable() -> u32 {
    let kept = {
        let mut item = Item { key: 0, alias: 0, count: 0 };
        unsafe { bump(&mut item) }
    };
    unsafe { (*kept).count }
}

#[fwyb]
fn bad_frees_a_variable() {
    let mut item = Item { key: 0, alias: 0, count: 0 };
    unsafe { free(&mut item) };
}

#[intrinsic]
#[lc(is_a_node: true)]
struct Slot {
    key: std::mem::MaybeUninit<u32>,
}

#[fwyb]
#[requires(slot.key.is_init())]
#[ensures(result == slot.key.assume_init())]
unsafe fn reads_through_casts(slot: std::ptr::NonNull<Slot>) -> u32 {
    let key = unsafe { &*slot.as_ref().key.as_ptr() as &u32 };
    *key
}

#[fwyb]
#[requires(slot.key.is_init())]
#[modifies(set![slot])]
unsafe fn bad_cast_keeps_the_loan(slot: std::ptr::NonNull<Slot>) -> u32 {
    let key = unsafe { &*slot.as_ref().key.as_ptr() as &u32 };
    drop(unsafe { Box::from_raw(slot.as_ptr()) });
    *key
}
