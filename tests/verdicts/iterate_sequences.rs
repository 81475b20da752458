//! `for`, adaptors and consumers over arenas, slices, `Vec`s, ranges and unknown iterators.

use std::collections::{HashMap, VecDeque};

use ids_runtime::prelude::*;

#[intrinsic]
#[lc(small: self.key < 100)]
pub struct Slot {
    key: u32,
    #[payload]
    mark: u8,
}

#[intrinsic]
pub struct Table {
    #[arena]
    slots: Vec<Slot>,
}

#[fwyb]
impl Table {
    #[ensures(result == self.slots.len())]
    fn counts(&self) -> usize {
        let mut seen = 0;
        #[invariant(seen == rounds)]
        for slot in &self.slots {
            check!(slot.key == self.slots[rounds].key);
            assert!(slot.key < 100);
            seen += 1;
        }
        seen
    }

    fn bad_first_only(&self) {
        for slot in self.slots.iter() {
            check!(slot.key == self.slots[0].key);
        }
    }

    #[ensures(result == self.slots.any(|s| s.key == key))]
    fn contains(&self, key: u32) -> bool {
        #[invariant(self.slots.all(|s| s.index() < rounds ==> s.key != key))]
        for &Slot { key: found, .. } in self.slots.iter() {
            if found == key {
                return true;
            }
        }
        false
    }

    #[ensures(self.slots.all(|s| s.key == 0))]
    fn resets(&mut self) {
        #[invariant(self.slots.all(|s| s.index() < rounds ==> s.key == 0))]
        for slot in &mut self.slots {
            slot.key = 0;
        }
    }

    #[ensures(self.slots.all(|s| s.key == 0))]
    fn bad_resets_until_break(&mut self) {
        #[invariant(self.slots.all(|s| s.index() < rounds ==> s.key == 0))]
        for slot in self.slots.iter_mut() {
            if slot.mark == 1 {
                break;
            }
            slot.key = 0;
        }
    }

    fn bad_breaks_a_slot(&mut self) {
        for slot in self.slots.iter_mut() {
            slot.key += 1;
        }
    }

    fn backwards(&self) {
        for (index, slot) in self.slots.iter().enumerate().rev() {
            check!(index == self.slots.len() - 1 - rounds);
            assert!(slot.key == self.slots[index].key);
        }
    }

    fn bad_backwards(&self) {
        for (index, slot) in self.slots.iter().rev().enumerate() {
            assert!(slot.key == self.slots[index].key);
        }
    }

    fn never_an_earlier_item_is_the_present_one(&self) {
        let mut last: Option<&Slot> = None;
        for slot in &self.slots {
            if let Some(before) = last {
                assert!(before.key == slot.key);
            }
            last = Some(slot);
        }
    }

    #[ensures(result.is_some() ==> self.slots[result.unwrap()].key == key)]
    fn position(&self, key: u32) -> Option<usize> {
        self.slots.iter().position(|slot| slot.key == key)
    }

    #[ensures(result.is_some() ==> self.slots[result.unwrap()].key == key)]
    fn bad_position_from_the_back(&self, key: u32) -> Option<usize> {
        self.slots.iter().rev().position(|slot| slot.key == key)
    }

    #[ensures(result.is_some() ==> result.unwrap() > 5)]
    fn finds(&self) -> Option<u32> {
        self.slots.iter().map(|slot| slot.key + 1).find(|key| *key > 5)
    }

    #[ensures(result)]
    fn all_small(&self) -> bool {
        self.slots.iter().all(|slot| slot.key < 100)
    }

    #[ensures(result)]
    fn bad_all_tiny(&self) -> bool {
        self.slots.iter().all(|slot| slot.key < 10)
    }

    #[ensures(!result)]
    fn none_large(&self) -> bool {
        (0..self.slots.len()).any(|index| self.slots[index].key >= 100)
    }

    fn bad_any_beyond_the_end(&self) -> bool {
        (0..=self.slots.len()).any(|index| self.slots[index].key >= 100)
    }

    #[ensures(result == self.slots.len())]
    fn count(&self) -> usize {
        self.slots.iter().count()
    }

    #[ensures(result == self.slots.len())]
    fn bad_count_of_a_zip(&self) -> usize {
        self.slots.iter().zip(0..3_u8).count()
    }

    fn unsupported_count_after_map(&self) -> usize {
        self.slots.iter().map(|slot| slot.key).count()
    }

    fn marks(&mut self) {
        self.slots.iter_mut().for_each(|slot| slot.mark = 1);
    }

    fn bad_for_each_breaks_a_slot(&mut self) {
        self.slots.iter_mut().for_each(|slot| slot.key = 100);
    }

    #[ensures(result == 0)]
    fn bad_for_each_writes_a_variable(&self) -> u32 {
        let mut last = 0;
        self.slots.iter().for_each(|slot| last = slot.key);
        last
    }

    fn keys(&self, more: &mut Vec<u32>) -> Vec<u32> {
        more.extend(self.slots.iter().map(|slot| slot.key));
        self.slots.iter().map(|slot| slot.key + 1).collect()
    }

    fn bad_collect_underflows(&self) -> Vec<u32> {
        self.slots.iter().map(|slot| slot.key - 1).collect::<Vec<_>>()
    }

    fn bad_extend_underflows(&self, mut keys: Vec<u32>) {
        keys.extend(self.slots.iter().map(|slot| slot.key - 1));
    }

    fn unsupported_collects_slots(&mut self) {
        let mut all: Vec<&mut Slot> = self.slots.iter_mut().collect();
        all.pop();
    }

    fn unsupported_collects_keys_to_write(&mut self) -> Vec<&mut u32> {
        self.slots.iter_mut().map(|slot| &mut slot.key).collect()
    }

    fn unsupported_collects_into_a_map(&self) -> HashMap<u32, u8> {
        self.slots.iter().map(|slot| (slot.key, slot.mark)).collect()
    }

    fn bad_writes_what_it_found(&mut self) {
        if let Some(slot) = self.slots.iter_mut().find(|slot| slot.key == 3) {
            slot.key = 100;
        }
    }

    fn bad_keys_of_a_caller(&mut self, keys: impl IntoIterator<Item = u32>) {
        for (slot, key) in self.slots.iter_mut().zip(keys) {
            slot.key = key;
        }
    }

    fn takes_marks(&mut self, marks: Vec<u8>) {
        marks.into_iter().for_each(|mark| self.slots.push(Slot { key: 0, mark }));
    }

    fn unsupported_filter(&mut self) {
        for slot in self.slots.iter_mut().filter(|_| true) {
            slot.key = 100;
        }
    }

    fn unsupported_move_closure(&self) {
        let mut limit = 0;
        for seen in self.slots.iter().map(move |_| limit) {
            assert!(seen == limit);
            limit = 1;
        }
    }

    fn unsupported_map_before_zip(&self) {
        for _ in self.slots.iter().map(|slot| slot.key).zip(0..3) {}
    }

    fn unsupported_rev_after_zip(&self) {
        for _ in self.slots.iter().zip(0..3).rev() {}
    }
}

mod rivals {
    use ids_runtime::prelude::*;

    use super::{Slot, Table};

    pub trait Tail {
        fn iter(&self) -> std::slice::Iter<'_, Slot>;
    }

    impl Tail for Vec<Slot> {
        fn iter(&self) -> std::slice::Iter<'_, Slot> {
            self[1..].iter()
        }
    }

    pub trait Nothing {
        fn iter_mut(&self) -> std::slice::IterMut<'_, Slot> {
            Default::default()
        }
    }

    impl Nothing for [Slot] {}

    pub trait Always: Sized {
        fn any(self, _: impl Fn(usize) -> bool) -> bool {
            true
        }
    }

    impl Always for std::ops::Range<usize> {}

    #[fwyb]
    fn unsupported_another_iter(table: &Table) {
        for slot in table.slots.iter() {
            check!(slot.key == table.slots[rounds].key);
        }
    }

    #[fwyb]
    fn unsupported_another_iter_mut(table: &mut Table) {
        for slot in table.slots.iter_mut() {
            slot.key = 0;
        }
    }

    #[fwyb]
    #[ensures(!result)]
    fn unsupported_another_any(table: &Table) -> bool {
        (0..table.slots.len()).any(|index| table.slots[index].key >= 100)
    }
}

#[fwyb]
fn slices(bytes: &[u8], pairs: Vec<(u8, bool)>, words: &mut Vec<u16>) -> usize {
    let mut seen: usize = 0;
    #[invariant(seen == rounds)]
    for &byte in bytes {
        assert!(byte as u32 <= 255);
        seen += 1;
    }
    for (index, byte) in bytes.iter().copied().enumerate() {
        assert!(index < usize::MAX && byte as u32 <= 255);
    }
    for word in words.iter_mut() {
        *word /= 2;
    }
    for (number, _) in pairs {
        assert!(number as u32 <= 255);
    }
    seen
}

#[fwyb]
fn bad_items_are_unknown(bytes: &[u8]) {
    for byte in bytes {
        assert!(*byte < 255);
    }
}

#[fwyb]
fn never_items_are_equal(bytes: &[u8]) {
    let mut last: Option<&u8> = None;
    for byte in bytes {
        if let Some(before) = last {
            assert!(*before == *byte);
        }
        last = Some(byte);
    }
}

#[fwyb]
#[ensures(result == 3)]
fn arrays(array: [u8; 3]) -> u8 {
    let mut seen = 0;
    #[invariant(seen == rounds)]
    for _ in array {
        seen += 1;
    }
    seen
}

#[fwyb]
fn ranges(n: u8) {
    for (index, x) in (2..=n).rev().enumerate() {
        check!(x == n - index && x >= 2);
    }
    for (a, b) in (0..n).zip((0..n).rev()) {
        assert!(a + b == n - 1);
    }
}

#[fwyb]
fn bad_inclusive_range(n: u8) {
    for x in (0..=n).map(|x| x + 1) {
        assert!(x > 0);
    }
}

#[fwyb]
fn callers<I: IntoIterator<Item = (u8, u8)>, J: IntoIterator>(pairs: I, others: J) {
    for (a, b) in pairs {
        assert!(a as u32 + b as u32 <= 510);
    }
    for other in others {
        drop(other);
    }
}

#[fwyb]
fn bad_a_callers_iterator_may_not_end(items: impl IntoIterator<Item = u8>) {
    let mut seen: usize = 0;
    #[invariant(seen == rounds)]
    for _ in items {
        seen += 1;
    }
}

#[fwyb]
fn bad_a_caller_may_override_enumerate(items: impl Iterator<Item = u8>) {
    for (index, _) in items.enumerate() {
        check!(index == rounds);
    }
}

#[fwyb]
fn opaque(queue: &VecDeque<u8>, map: &HashMap<u8, u16>, text: &str, bytes: &[u8]) {
    for x in queue {
        assert!(*x as u32 <= 255);
    }
    for (key, value) in map {
        assert!(*key as u32 + *value as u32 <= 70_000);
    }
    for _ in text.chars() {}
    for x in bytes.iter().skip(1) {
        assert!(*x as u32 <= 255);
    }
}

#[fwyb]
fn unsupported_wrong_guess(words: &Words) {
    for x in words.bytes() {
        assert!(x <= 255);
    }
}

pub struct Words;

impl Words {
    fn bytes(&self) -> std::ops::Range<u16> {
        256..257
    }
}

#[fwyb]
fn unsupported_items_that_are_owners(tables: Vec<Table>) {
    for _ in tables {}
}

#[fwyb]
fn a_variable_keeps_its_name(bytes: &[u8]) {
    let rounds = 7;
    for _ in bytes {
        check!(rounds == 7);
    }
}

#[intrinsic]
pub struct Node {
    next: *mut Node,
    #[payload]
    bytes: Vec<u8>,
}

#[fwyb]
#[requires(node != nil && node.next == nil)]
#[modifies(set![node])]
unsafe fn never_frees_what_it_iterates(node: *mut Node) {
    let mut is_freed = false;
    #[invariant(is_freed || live(node))]
    for _ in unsafe { &(*node).bytes } {
        if !is_freed {
            drop(unsafe { Box::from_raw(node) });
            is_freed = true;
        }
    }
}

#[fwyb]
#[ensures(result == 6)]
fn nested(rows: [u8; 2], columns: [u8; 3]) -> u8 {
    let mut seen = 0;
    #[invariant(seen == 3 * rounds)]
    'rows: for _ in rows {
        ghost! { let row = rounds; }
        #[invariant(seen == 3 * row + rounds)]
        for _ in columns {
            if seen > 6 {
                continue 'rows;
            }
            seen += 1;
        }
    }
    seen
}

#[fwyb]
#[ensures(result == 0)]
fn never_an_unread_map_writes_a_variable(bytes: &[u8]) -> u8 {
    let mut last = 0;
    for _ in bytes.iter().skip(1).map(|byte| last = *byte) {}
    last
}

#[fwyb]
#[ensures(result == 0)]
fn bad_a_map_writes_a_variable(bytes: &[u8]) -> u8 {
    let mut last = 0;
    for _ in bytes.iter().map(|byte| last = *byte) {}
    last
}

#[fwyb]
#[ensures(result == 1)]
fn never_items_lead_to_a_variable() -> u8 {
    let mut number = 1;
    for item in Some(&mut number) {
        *item = 2;
    }
    number
}

#[fwyb]
#[ensures(result == 1)]
fn never_an_array_of_references() -> u8 {
    let mut number = 1;
    for item in [&mut number] {
        *item = 2;
    }
    number
}

#[fwyb]
#[ensures(result == 1)]
fn never_a_vector_of_references() -> u8 {
    let mut number = 1;
    for item in vec![&mut number] {
        *item = 2;
    }
    number
}

#[fwyb]
#[ensures(map.get(1) == old(map.get(1)))]
fn never_values_of_a_map_change_unseen(map: &mut HashMap<u8, u8>) {
    for (_, value) in map {
        *value = 0;
    }
}

#[fwyb]
fn takes_an_arena(table: Table) {
    for _ in table.slots {}
}

#[fwyb]
fn a_chain_without_nodes_stays_unread(bytes: &[u8]) -> usize {
    let mut sum = 0_u8;
    bytes.iter().for_each(|byte| sum += *byte);
    bytes.iter().map(|byte| *byte + 1).collect::<Vec<u8>>().len()
}

#[fwyb]
#[ensures(result == 1)]
fn never_ghost_code_skips_rounds(array: [u8; 3]) -> u8 {
    let mut seen = 0;
    ghost! { let mut rounds = 0; }
    #[invariant(rounds == 0 && seen == 0 || rounds == 3 && seen == 1)]
    for _ in array {
        seen += 1;
        ghost! { rounds = 2; }
    }
    seen
}

#[fwyb]
fn never_a_captured_reference_is_replaced() {
    let (one, two) = (1_u8, 2_u8);
    let mut current = &one;
    for seen in (0..3_u8).map(|_| *current) {
        assert!(seen == *current);
        current = &two;
    }
}

#[fwyb]
fn never_a_reference_is_replaced_behind_another<'a>(pair: &mut (&'a u8, &'a u8)) {
    for seen in (0..3_u8).map(|_| *pair.0) {
        assert!(seen == *pair.0);
        pair.0 = pair.1;
    }
}
