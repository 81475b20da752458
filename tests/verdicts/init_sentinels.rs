//! A ring whose sentinel has empty `MaybeUninit` fields, as in a cache.

use ids_runtime::prelude::*;
use std::mem::{self, MaybeUninit};
use std::ptr::{self, addr_of, addr_of_mut};

#[intrinsic]
#[lc(ring: self.next.prev == self && self.prev.next == self)]
#[lc(paired: self.key.is_init() == self.value.is_init())]
struct Entry<K, V> {
    key: MaybeUninit<K>,
    value: MaybeUninit<V>,
    prev: *mut Entry<K, V>,
    next: *mut Entry<K, V>,
}

#[intrinsic]
#[owns(self.entries)]
#[invariant(guarded: self.entries.contains(self.guard))]
#[invariant(closed: self.entries.all(|e| self.entries.contains(e.next) && self.entries.contains(e.prev)))]
#[invariant(filled: self.entries.all(|e| e.key.is_init() == (e != self.guard)))]
pub struct Ring<K, V> {
    guard: *mut Entry<K, V>,
    #[ghost]
    entries: Set<Ptr<Entry<K, V>>>,
}

#[fwyb]
impl<K, V> Ring<K, V> {
    pub fn new() -> Self {
        let (key, value) = (MaybeUninit::uninit(), MaybeUninit::uninit());
        let guard = Box::into_raw(Box::new(Entry { key, value, prev: ptr::null_mut(), next: ptr::null_mut() }));
        unsafe {
            (*guard).prev = guard;
            (*guard).next = guard;
        }
        let ring = Ring { guard };
        ghost! { ring.entries = set![guard]; }
        ring
    }

    #[ensures(self.guard.prev.key.assume_init() == key && self.guard.prev.value.assume_init() == value)]
    pub fn push(&mut self, key: K, value: V) {
        unsafe {
            let (prev, next) = ((*self.guard).prev, self.guard);
            let entry = Entry { key: MaybeUninit::new(key), value: MaybeUninit::uninit(), prev, next };
            let entry = Box::into_raw(Box::new(entry));
            (*entry).value.write(value);
            (*prev).next = entry;
            (*next).prev = entry;
            ghost! { self.entries |= set![entry]; }
        }
    }

    pub fn bad_push_without_value(&mut self, key: K) {
        unsafe {
            let (prev, next) = ((*self.guard).prev, self.guard);
            let entry = Entry { key: MaybeUninit::new(key), value: MaybeUninit::uninit(), prev, next };
            let entry = Box::into_raw(Box::new(entry));
            (*prev).next = entry;
            (*next).prev = entry;
            ghost! { self.entries |= set![entry]; }
        }
    }

    #[ensures(self.guard.next != self.guard ==> result == Some(self.guard.next.value.assume_init()))]
    pub fn first(&self) -> Option<&V> {
        let first = unsafe { (*self.guard).next };
        if first == self.guard { None } else { Some(unsafe { &*(*first).value.as_ptr() }) }
    }

    pub fn bad_first_may_be_the_sentinel(&self) -> &V {
        unsafe { &*(*(*self.guard).next).value.as_ptr() } //~ IDS23
    }

    pub fn bad_reference_to_the_sentinel(&self) -> &K {
        unsafe { (*self.guard).key.assume_init_ref() } //~ IDS23
    }

    pub fn first_mut(&mut self) -> Option<&mut V> {
        let first = unsafe { (*self.guard).next };
        if first == self.guard { None } else { Some(unsafe { &mut *(*first).value.as_mut_ptr() }) }
    }

    pub fn bad_lends_the_state(&mut self) -> &mut MaybeUninit<V> {
        unsafe { &mut (*self.guard).value }
    }

    pub fn writes_through_a_result(&mut self, value: V) {
        if let Some(first) = self.first_mut() {
            *first = value;
        }
    }

    #[ensures(self.guard == old(self.guard) && self.entries.is_subset(old(self.entries)))]
    #[ensures(result.is_none() ==> self.guard.next == self.guard)]
    #[ensures(old(self.guard.next != self.guard) ==> result == Some(old(self.guard.next.value.assume_init())))]
    pub fn pop(&mut self) -> Option<V> {
        unsafe {
            let first = (*self.guard).next;
            if first == self.guard {
                return None;
            }
            ghost! { self.entries -= set![first]; }
            let mut entry = *Box::from_raw(first);
            (*entry.prev).next = entry.next;
            (*entry.next).prev = entry.prev;
            ptr::drop_in_place(entry.key.as_mut_ptr());
            let Entry { value, .. } = entry;
            Some(value.assume_init())
        }
    }

    pub fn bad_pop_drops_twice(&mut self) -> Option<K> {
        unsafe {
            let first = (*self.guard).next;
            if first == self.guard {
                return None;
            }
            ghost! { self.entries -= set![first]; }
            let mut entry = *Box::from_raw(first);
            (*entry.prev).next = entry.next;
            (*entry.next).prev = entry.prev;
            ptr::drop_in_place(entry.key.as_mut_ptr());
            Some(entry.key.assume_init()) //~ IDS23
        }
    }

    /// Puts a new pair into the oldest entry.
    pub fn reuse(&mut self, key: K, mut value: V) -> Option<(K, V)> {
        unsafe {
            let first = (*self.guard).next;
            if first == self.guard {
                return None;
            }
            let key = mem::replace(&mut (*first).key, MaybeUninit::new(key)).assume_init();
            mem::swap(&mut value, &mut (*(*first).value.as_mut_ptr()));
            Some((key, value))
        }
    }

    pub fn reuse_through_pointers(&mut self, key: K, value: V) -> Option<(K, V)> {
        unsafe {
            let first = (*self.guard).next;
            if first == self.guard {
                return None;
            }
            let slot = (*first).key.as_mut_ptr();
            let old = (slot.read(), ptr::read(addr_of!((*first).value)).assume_init());
            slot.write(key);
            addr_of_mut!((*first).value).write(MaybeUninit::new(value));
            Some(old)
        }
    }

    pub fn bad_copies_a_key_out(&mut self) -> Option<K> {
        let first = unsafe { (*self.guard).next };
        if first == self.guard { None } else { Some(unsafe { (*first).key.assume_init_read() }) }
    }

    pub fn bad_copies_the_field_out(&mut self) -> MaybeUninit<K> {
        unsafe { ptr::read(&(*(*self.guard).next).key) }
    }

    pub fn bad_returns_what_it_dropped(&mut self, key: K) -> Option<&K> {
        unsafe {
            let first = (*self.guard).next;
            if first == self.guard {
                return None;
            }
            let old = (*first).key.assume_init_ref();
            (*first).key.assume_init_drop();
            (*first).key.write(key);
            Some(old)
        }
    }

    pub fn unsupported_keeps_a_pointer(&mut self) -> *mut K {
        unsafe { (*self.guard).key.as_mut_ptr() }
    }

    pub fn unsupported_writes_through_as_ptr(&mut self, key: K) {
        unsafe { ptr::write((*self.guard).key.as_ptr() as *mut K, key) }
    }
}

impl<K, V> Drop for Ring<K, V> {
    #[fwyb]
    fn drop(&mut self) {
        #[invariant(valid(self) && self.guard == old(self.guard) && self.entries.is_subset(old(self.entries)))]
        while self.pop().is_some() {}
        let _guard = unsafe { *Box::from_raw(self.guard) };
    }
}

#[fwyb]
#[ensures(result == 2)]
fn a_copy_stays(slot: MaybeUninit<u8>) -> u8 {
    let _: Option<&Entry<u8, u8>> = None;
    let mut slot = slot;
    slot.write(1);
    unsafe { slot.assume_init_read() + slot.assume_init() }
}

#[fwyb]
#[requires(slot.is_init())]
unsafe fn unsupported_moves_out_of_a_shared_reference(slot: &MaybeUninit<String>) -> String {
    unsafe { slot.assume_init_read() }
}

#[fwyb]
#[requires(slot.is_init())]
unsafe fn bad_uses_a_reference_after_the_move(slot: MaybeUninit<String>) -> usize {
    let text = unsafe { slot.assume_init_ref() };
    drop(unsafe { slot.assume_init_read() });
    text.len() //~ IDS23
}

#[fwyb]
#[requires(slot.is_init())]
unsafe fn bad_drops_in_each_round(slot: &mut MaybeUninit<String>) {
    for _ in 0..2 {
        unsafe { slot.assume_init_drop() }; //~ IDS23
    }
}

/// No specification speaks of this type's state, so its field is taken to hold a value.
#[intrinsic]
#[lc(any: true)]
struct Unchecked {
    key: MaybeUninit<String>,
}

#[fwyb]
#[requires(node != nil)]
#[modifies(set![node])]
unsafe fn is_listed_and_not_checked(node: *mut Unchecked) -> String {
    unsafe {
        ptr::drop_in_place((*node).key.as_mut_ptr());
        ptr::read((*node).key.as_ptr())
    }
}
