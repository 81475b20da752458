//! Nested owners, guards, maps, `MaybeUninit` and arenas.

use super::*;

#[fwyb]
impl<T: Copy> List<T> {
    pub fn drops_a_copy(&mut self, value: T) {
        self.open = true;
        let _ = Some(value);
        self.open = false;
    }
}

/// Two lists in one value: if the first one's drop panics, the second is still dropped.
#[intrinsic]
#[invariant(any: true)]
pub struct Both<T> {
    first: List<T>,
    second: Gauge<T>,
}

#[intrinsic]
#[invariant(calm: self.level == 0)]
pub struct Gauge<T> {
    level: u8,
    #[payload]
    value: Option<T>,
}

#[fwyb]
impl<T> Drop for Gauge<T> {
    fn drop(&mut self) {
        // The value that is being dropped does not survive.
        self.level = 1;
        self.value = None;
    }
}

#[fwyb]
pub fn drops_a_gauge<T>(gauge: Gauge<T>, other: Gauge<T>) {
    drop(gauge);
}

#[fwyb]
pub fn warns_of_a_later_field<T>(mut both: Both<T>) -> Both<T> {
    both.second.level = 1;
    both.first.spare = None;
    both.second.level = 0;
    both
}

/// A guard whose `drop` follows a pointer, so it is called on the way out.
#[intrinsic]
struct Peek<T> {
    node: *mut Node<T>,
}

#[fwyb]
impl<T> Drop for Peek<T> {
    fn drop(&mut self) {
        let _ = unsafe { self.node.as_ref() };
    }
}

#[fwyb]
pub fn runs_a_guard<T>(list: &mut List<T>, value: T) {
    let _guard = Peek { node: list.head };
    drop(value);
}

#[fwyb]
pub fn warns_of_a_dangling_guard<T>(list: &mut List<T>) {
    let guard = Peek { node: list.head };
    drop(list.pop());
    mem::forget(guard);
}

/// If hashing panics while the map grows, it may lose keys that it had.
#[intrinsic]
#[invariant(listed: self.map.contains_key(self.key))]
pub struct Index<K: Hash + Eq> {
    map: HashMap<K, u8>,
    key: K,
}

#[fwyb]
impl<K: Hash + Eq> Index<K> {
    pub fn warns_of_growth(&mut self, key: K) {
        self.map.insert(key, 0);
    }

    pub fn looks_up(&self, key: &K) -> bool {
        self.map.contains_key(key)
    }
}

#[intrinsic]
#[lc(mutual: self.partner != nil ==> self.partner.partner == self)]
pub struct Slot {
    #[link]
    partner: Option<usize>,
}

#[intrinsic]
pub struct Pairs {
    #[arena]
    slots: Vec<Slot>,
}

#[fwyb]
impl Pairs {
    pub fn warns_of_half_a_pair(&mut self) {
        let first = self.slots.len();
        self.slots.push(Slot { partner: None });
        self.slots.push(Slot { partner: Some(first) });
        println!("half way");
        self.slots[first].partner = Some(first + 1);
    }

    pub fn adds_a_pair(&mut self) {
        let first = self.slots.len();
        self.slots.push(Slot { partner: None });
        println!("half way");
        self.slots.push(Slot { partner: Some(first) });
        self.slots[first].partner = Some(first + 1);
    }
}

/// It drops its list only on the way out of a panic.
#[fwyb]
#[ensures(result.head == list.head)]
pub fn hands_back<T>(list: List<T>, value: T) -> List<T> {
    drop(value);
    list
}

#[fwyb]
pub fn warns_of_what_a_callee_drops<T>(list: List<T>, value: T) -> List<T> {
    let guard = Peek { node: list.head };
    let list = hands_back(list, value);
    mem::forget(guard);
    list
}

#[intrinsic]
#[lc(any: true)]
pub struct Cell<T> {
    #[payload]
    value: MaybeUninit<T>,
    uses: u8,
}

#[intrinsic]
#[owns(set![self.cell])]
#[invariant(alive: live(self.cell))]
pub struct Holder<T> {
    cell: *mut Cell<T>,
}

#[fwyb]
impl<T> Holder<T> {
    pub fn warns_of_an_emptied_node(&mut self, value: T) {
        if !self.cell.is_null() {
            unsafe { (*self.cell).value.assume_init_drop() };
            unsafe { (*self.cell).value = MaybeUninit::new(value) };
        }
    }

    pub fn empties_a_node_that_it_has_given_up(&mut self) {
        let cell = mem::replace(&mut self.cell, null_mut());
        if !cell.is_null() {
            unsafe { (*cell).value.assume_init_drop() };
            drop(unsafe { Box::from_raw(cell) });
        }
    }
}

#[fwyb]
impl<T> List<T> {
    pub fn warns_of_an_empty_array(&mut self, value: T) {
        self.open = true;
        std::mem::forget([value; 0]);
        self.open = false;
    }

    pub fn fills_an_array(&mut self, value: T) {
        self.open = true;
        std::mem::forget([value; 1]);
        self.open = false;
    }

    pub fn warns_of_a_default_hasher<S: Default>(&mut self) {
        self.open = true;
        let map: std::collections::HashMap<u8, u8, S> = Default::default();
        std::mem::forget(map);
        self.open = false;
    }
}

#[fwyb]
pub fn warns_of_room_for_items<T>(list: &mut List<T>, all: &mut Vec<u8>) {
    list.open = true;
    all.extend((0..usize::MAX).map(|_| {
        list.open = false;
        let _whole: &List<T> = &*list;
        0_u8
    }));
    list.open = false;
}
