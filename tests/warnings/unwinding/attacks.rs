//! Each of these methods is also run, with a panic at each step in turn: see `driver.txt`.

use super::*;

#[fwyb]
impl<T: Ord + Clone + Hash> List<T> {
    pub fn drops_before_and_after(&mut self, t: T, u: T) {
        drop(t);
        self.open = true;
        self.open = false;
        drop(u);
    }

    pub fn warns_drop(&mut self, t: T, u: T) {
        self.open = true;
        drop(t);
        self.open = false;
    }

    pub fn warns_end_of_block(&mut self, t: T, u: T) {
        {
            let _moved = t;
            self.open = true;
        }
        self.open = false;
    }

    pub fn moves_out_of_the_block(&mut self, t: T, u: T) {
        let kept;
        {
            let moved = t;
            self.open = true;
            kept = moved;
        }
        self.open = false;
    }

    pub fn warns_moved_on_one_path(&mut self, t: T, u: T) {
        {
            let moved = t;
            self.open = true;
            if !self.filled {
                mem::forget(moved);
            }
        }
        self.open = false;
    }

    pub fn warns_rest_of_a_tuple(&mut self, t: T, u: T) {
        self.open = true;
        let (first, _) = (t, u);
        self.open = false;
    }

    pub fn takes_all_of_a_tuple(&mut self, t: T, u: T) {
        self.open = true;
        let (first, second) = (t, u);
        self.open = false;
    }

    pub fn warns_statement(&mut self, t: T, u: T) {
        self.open = true;
        keep(t);
        self.open = false;
    }

    pub fn passes_a_value_through(&mut self, t: T, u: T) {
        self.open = true;
        let kept = keep(t);
        self.open = false;
    }

    pub fn warns_assignment(&mut self, mut t: T, u: T) {
        self.open = true;
        t = u;
        self.open = false;
    }

    pub fn assigns_after_a_move(&mut self, mut t: T, u: T) {
        let kept = t;
        self.open = true;
        t = u;
        self.open = false;
    }

    pub fn warns_after_a_refill(&mut self, t: T, u: T) {
        {
            let mut slot = t;
            mem::forget(slot);
            slot = u;
            self.open = true;
        }
        self.open = false;
    }

    pub fn warns_field(&mut self, t: T, u: T) {
        self.spare = Some(t);
        self.open = true;
        self.spare = None;
        self.open = false;
    }

    pub fn fills_an_empty_field(&mut self, t: T, u: T) {
        let former = self.spare.take();
        self.open = true;
        self.spare = Some(t);
        self.open = false;
    }

    pub fn warns_payload(&mut self, t: T, u: T) {
        if !self.head.is_null() {
            self.open = true;
            unsafe { (*self.head).value = t };
            self.open = false;
        }
    }

    pub fn warns_box_in_struct(&mut self, t: T, u: T) {
        self.open = true;
        drop(Wrapper { inner: Box::new(t) });
        self.open = false;
    }

    pub fn warns_temporary_outlasts_the_write(&mut self, t: T, u: T) {
        self.open = Some(t).is_some();
        self.open = false;
    }

    pub fn ends_a_temporary_with_its_statement(&mut self, t: T, u: T) {
        let is_some = Some(t).is_some();
        self.open = is_some;
        self.open = false;
    }

    pub fn warns_extended_temporary(&mut self, t: T, u: T) {
        {
            let _kept = &Some(t);
            self.open = true;
        }
        self.open = false;
    }

    pub fn warns_scrutinee(&mut self, t: T, u: T) {
        match Some(t) {
            Some(_) => self.open = true,
            None => {}
        }
        self.open = false;
    }

    pub fn warns_before_else(&mut self, t: T, u: T) {
        self.open = true;
        if let None = Some(t) { self.open = false } else { self.open = false }
    }

    pub fn warns_before_let_else(&mut self, t: T, u: T) {
        self.open = true;
        let None = keep(Some(t)) else {
            self.open = false;
            return;
        };
        self.open = false;
    }

    pub fn warns_break(&mut self, t: T, u: T) {
        'block: {
            let _moved = t;
            self.open = true;
            if self.filled {
                break 'block;
            }
            self.open = false;
        }
        self.open = false;
    }

    pub fn warns_held_operand(&mut self, t: T, u: T) {
        'block: {
            second(t, {
                self.open = true;
                if self.filled {
                    break 'block;
                }
                self.open = false;
                true
            });
        }
        self.open = false;
    }

    pub fn warns_unused_default(&mut self, t: T, u: T) {
        self.open = true;
        let kept = Some(t).unwrap_or(u);
        self.open = false;
    }

    pub fn warns_closure_that_does_not_run(&mut self, t: T, u: T) {
        self.open = true;
        let kept = false.then(|| t);
        self.open = false;
    }

    pub fn warns_let_chain(&mut self, t: T, u: T) {
        if self.filled
            && let Some(_moved) = Some(t)
        {
            self.open = true;
        }
        self.open = false;
    }

    pub fn warns_less(&mut self, t: T, u: T) {
        self.open = true;
        let _ = t < u;
        self.open = false;
    }

    pub fn warns_equal_inside(&mut self, t: T, u: T) {
        let (t, u) = (Some(t), Some(u));
        self.open = true;
        let _ = t == u;
        self.open = false;
    }

    pub fn warns_cmp(&mut self, t: T, u: T) {
        self.open = true;
        let _ = t.cmp(&u);
        self.open = false;
    }

    pub fn warns_max(&mut self, t: T, u: T) {
        self.open = true;
        let kept = t.max(u);
        self.open = false;
    }

    pub fn compares_first(&mut self, t: T, u: T) {
        self.open = t < u;
        self.open = false;
    }

    pub fn warns_clone(&mut self, t: T, u: T) {
        self.open = true;
        let copy = t.clone();
        self.open = false;
    }

    pub fn warns_unannotated(&mut self, t: T, u: T) {
        self.open = true;
        show(&t);
        self.open = false;
    }

    pub fn warns_unread(&mut self, t: T, u: T) {
        self.open = true;
        let _length: usize = [copy_of(&t)].len();
        self.open = false;
    }

    pub fn warns_temporary_of_unread(&mut self, t: T, u: T) {
        self.open = [copy_of(&t)].len() > 0;
        self.open = false;
    }

    pub fn warns_hash(&mut self, t: T, u: T) {
        let mut map = HashMap::new();
        map.insert(t, 1u8);
        self.open = true;
        let _ = map.contains_key(&u);
        self.open = false;
    }

    pub fn warns_map_clear(&mut self, t: T, u: T) {
        let mut map = HashMap::new();
        map.insert(1u8, t);
        self.open = true;
        map.clear();
        self.open = false;
    }

    pub fn warns_assume_init_drop(&mut self, t: T, u: T) {
        let mut slot = MaybeUninit::new(t);
        self.open = true;
        unsafe { slot.assume_init_drop() };
        self.open = false;
    }

    pub fn leaves_maybe_uninit_alone(&mut self, t: T, u: T) {
        self.open = true;
        drop(MaybeUninit::new(t));
        self.open = false;
    }

    pub fn warns_callee(&mut self, t: T, u: T) {
        self.open = true;
        let _ = is_less(&t, &u);
        self.open = false;
    }

    pub fn calls_it_at_integers(&mut self, t: T, u: T) {
        self.open = true;
        consume(is_less(&1u8, &2u8));
        self.open = false;
    }

    pub fn warns_recursive_callee(&mut self, t: T, u: T) {
        self.open = true;
        consume_later(t, 2);
        self.open = false;
    }

    pub fn warns_inline_callee(&mut self, t: T, u: T) {
        self.open = true;
        consume_inline(t);
        self.open = false;
    }

    pub fn warns_lent_field(&mut self, t: T, u: T) {
        raise_and_drop(&mut self.open, t);
        self.open = false;
    }

    pub fn warns_open_callee(&mut self, t: T, u: T) {
        self.open_and_drop(t);
        self.open = false;
    }

    pub fn warns_drop_of_another_list(&mut self, t: T, u: T) {
        let mut other = Self::new();
        other.spare = Some(t);
        self.open = true;
        mem::forget(other.spare.replace(u));
        drop(other);
        self.open = false;
    }

    pub fn warns_clear(&mut self, t: T, u: T) {
        self.filled = false;
        unsafe { free(self.head) };
        self.head = null_mut();
    }

    /// The nodes that are not freed yet leak.
    pub fn clear(&mut self, t: T, u: T) {
        self.filled = false;
        unsafe { free(mem::replace(&mut self.head, null_mut())) };
    }

    pub fn relies_on_its_callee(&mut self, t: T, u: T) {
        self.clear(t, u);
    }

    /// If the old list's drop panics, the new one is stored all the same.
    pub fn replaces_itself(&mut self, t: T, u: T) {
        *self = Self::new();
    }

    pub fn warns_stores_an_invalid_list(&mut self, t: T, u: T) {
        let mut other = Self::new();
        other.open = true;
        *self = other;
        self.open = false;
    }

    pub fn pops_in_a_loop(&mut self, t: T, u: T) {
        #[invariant(valid(self) && (self.head.nodes - old(self.head.nodes)).all(|n| fresh(n)))]
        while self.pop().is_some() {}
    }

    pub fn warns_later_round(&mut self, t: T, u: T) {
        #[invariant(self.open == (round > 0))]
        for round in 0..2 {
            show(&t);
            self.open = true;
        }
        self.open = false;
    }

    /// The new node has no owner yet, and leaks though it is broken.
    pub fn leaks_a_broken_node(&mut self, t: T, u: T) {
        let node = Box::into_raw(Box::new(Node { value: t, next: null_mut() }));
        drop(u);
        unsafe { (*node).next = self.head };
        self.head = node;
        self.filled = true;
        fix!(node);
    }
}
