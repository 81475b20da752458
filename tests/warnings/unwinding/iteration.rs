//! Panics inside `for` loops and consumers, with and without a drop guard.

use ids_runtime::prelude::*;

#[intrinsic]
#[invariant(idle: !self.busy)]
pub struct Machine {
    busy: bool,
}

#[intrinsic]
struct Release<'a>(&'a mut Machine);

impl Drop for Release<'_> {
    #[fwyb]
    #[ensures(!self.0.busy)]
    fn drop(&mut self) {
        self.0.busy = false;
    }
}

#[fwyb]
impl Machine {
    pub fn warns_in_the_body(&mut self, mut run: impl FnMut(u8)) {
        self.busy = true;
        for round in 0..3 {
            run(round);
        }
        self.busy = false;
    }

    pub fn warns_in_next(&mut self, items: impl IntoIterator<Item = u8>) {
        self.busy = true;
        for _ in items {}
        self.busy = false;
    }

    pub fn warns_in_a_consumer(&mut self, test: &impl Fn(u8) -> bool) -> bool {
        self.busy = true;
        let found = (0..3_u8).any(|it| self.busy && test(it));
        self.busy = false;
        found
    }

    pub fn is_valid_in_each_round(&mut self, mut run: impl FnMut(u8)) {
        #[invariant(valid(self))]
        for round in 0..3 {
            self.busy = true;
            self.busy = false;
            run(round);
        }
    }

    pub fn guards_a_loop(&mut self, items: impl IntoIterator<Item = u8>, mut run: impl FnMut(u8)) {
        let guard = Release(self);
        for item in items {
            run(item);
        }
    }

    pub fn guards_a_consumer(&mut self, test: &impl Fn(u8) -> bool) -> bool {
        let guard = Release(self);
        (0..3_u8).all(|it| !guard.0.busy && test(it))
    }

    pub fn warns_as_its_guard_needs_a_valid_owner(&mut self, mut run: impl FnMut(u8)) {
        let guard = Release(self);
        guard.0.busy = true;
        for round in 0..3 {
            run(round);
        }
        guard.0.busy = false;
    }
}
