//! Two lists in one arena: the slots in use, and the free ones.

use ids_runtime::prelude::*;

#[intrinsic]
pub struct Slot {
    key: i32,
    #[link]
    next: Option<usize>,
}

#[intrinsic]
#[invariant(apart: self.used.is_disjoint(self.spare))]
pub struct Stack {
    #[arena]
    slots: Vec<Slot>,
    #[link]
    top: Option<usize>,
    #[link]
    free: Option<usize>,
    #[ghost(= list(self.top, next))]
    used: Seq<Ptr<Slot>>,
    #[ghost(= list(self.free, next))]
    spare: Seq<Ptr<Slot>>,
    #[ghost(= self.used.map(|s| s.key))]
    keys: Seq<Int>,
}

#[fwyb]
impl Stack {
    #[ensures(result.keys.is_empty())]
    pub fn new() -> Stack {
        Stack { slots: Vec::new(), top: None, free: None }
    }

    #[ensures(self.keys == seq![key] + old(self.keys))]
    pub fn push(&mut self, key: i32) {
        let slot = Slot { key, next: self.top };
        match self.free {
            Some(index) => {
                self.free = self.slots[index].next;
                self.slots[index] = slot;
                self.top = Some(index);
            }
            None => {
                self.top = Some(self.slots.len());
                self.slots.push(slot);
            }
        }
    }

    pub fn bad_push_and_stay_free(&mut self, key: i32) { //~ IDS06 "`apart`"
        if let Some(index) = self.free {
            self.slots[index] = Slot { key, next: self.top };
            self.top = Some(index);
        }
    }

    pub fn bad_link_past_the_end(&mut self) { //~ IDS06
        self.top = Some(self.slots.len());
    }

    #[ensures(result == old(self.keys).first() && self.keys == old(self.keys).skip(1))]
    #[ensures(self.used.len() + self.spare.len() == old(self.used.len() + self.spare.len()))]
    pub fn pop(&mut self) -> Option<i32> {
        let index = self.top?;
        self.top = self.slots[index].next;
        self.slots[index].next = self.free;
        self.free = Some(index);
        Some(self.slots[index].key)
    }

    pub fn bad_pop_into_a_cycle(&mut self) { //~ IDS06 "`ends` of"
        if let Some(index) = self.top {
            self.top = self.slots[index].next;
            self.free = Some(index);
            self.slots[index].next = self.free;
        }
    }

    #[ensures(result == self.keys.len())]
    pub fn len(&self) -> usize {
        let (mut at, mut count) = (self.top, 0);
        #[invariant(count <= self.used.len() && self.slots[at] == self.used.get(count))]
        while let Some(index) = at {
            at = self.slots[index].next;
            count += 1;
        }
        count
    }
}

#[fwyb]
pub fn a_slot_is_used_again() {
    let mut stack = Stack::new();
    stack.push(1);
    stack.push(2);
    assert!(stack.pop() == Some(2));
    stack.push(3);
    assert!(stack.pop() == Some(3) && stack.pop() == Some(1) && stack.pop().is_none());
}

#[fwyb]
pub fn bad_first_in_first_out() {
    let mut stack = Stack::new();
    stack.push(1);
    stack.push(2);
    assert!(stack.pop() == Some(1)); //~ IDS12
}
