//! Calls of functions that have contracts in an `extern_spec!`. Names say what must become of
//! each item, as in `tests/verdicts`.
#![allow(unused)]

use dependency::Counter;
use dependency::math::{self, half};
use ids_runtime::prelude::*;
use std::collections::{BTreeSet, VecDeque};

spec! {
    fn count(counter: &Counter) -> Int;
    fn len<T>(queue: &VecDeque<T>) -> Int;
    fn items(set: &BTreeSet<u32>) -> Set<Int>;
    fn length<T>(list: &Vec<T>) -> Int;
    fn is_new(counter: &Counter) -> bool { count(counter) == 0 }
    fn of_a_number(n: u32) -> Int;
}

extern_spec! {
    mod dependency {
        mod math {
            #[ensures(result == n / 2)]
            fn half(n: u32) -> u32;

            #[requires(by > 0)]
            #[ensures(result <= n)]
            fn divide(n: u32, by: u32) -> u32;

            #[ensures(result == a)]
            fn first<T>(a: T, b: T) -> T;

            #[fwyb(may_panic)]
            #[ensures(result > 0)]
            fn checked(n: u32) -> u32;
        }

        #[ensures(result)]
        fn look(n: &u32) -> bool;
        #[ensures(result)]
        fn keep(n: &'static u32) -> bool;
        fn pass<T>(value: T) -> T;
        unsafe fn touch<T>(pointer: *mut T);
        #[fwyb(may_panic)]
        fn stop() -> !;
    }

    impl Counter {
        #[ensures(count(result) == 0)]
        fn new() -> Self;

        #[ensures(result == count(self))]
        fn get(&self) -> u32;

        #[requires(count(self) < u32::MAX)]
        #[ensures(count(self) == old(count(self)) + 1)]
        fn bump(&mut self);

        #[ensures(result == count(self))]
        fn finish(self) -> u32;

        fn name(&self, language: &str) -> &str;
    }

    impl<T: Copy> dependency::Holder<T> {
        #[ensures(result == 1)]
        fn one() -> u32;

        #[ensures(result == 1)]
        fn size(&self) -> u32;
    }

    impl<T> VecDeque<T> {
        #[ensures(len(result) == 0)]
        fn new() -> Self;

        #[ensures(result == len(self))]
        fn len(&self) -> usize;

        #[ensures(len(self) == old(len(self)) + 1)]
        fn push_back(&mut self, value: T);

        #[ensures(result.is_some() == (old(len(self)) > 0))]
        fn pop_front(&mut self) -> Option<T>;
    }

    impl BTreeSet<u32> {
        #[ensures(items(self) == old(items(self)) | set![value])]
        #[ensures(result == !old(items(self)).contains(value))]
        fn insert(&mut self, value: u32) -> bool;
    }

    impl<T> Vec<T> {
        #[ensures(length(result) == 0)]
        fn new() -> Self;

        #[ensures(length(self) == old(length(self)) + 1)]
        fn push(&mut self, value: T);

        #[ensures(result.is_some() == (old(length(self)) > 0))]
        fn pop(&mut self) -> Option<T>;
    }

    impl u32 {
        #[ensures(result <= 32)]
        const fn count_ones(self) -> u32;
    }

    impl str {
        #[ensures(result < usize::MAX)]
        fn len(&self) -> usize;
    }

    mod core {
        mod convert {
            #[ensures(result == value)]
            fn identity<T>(value: T) -> T;
        }
    }
}

#[fwyb]
#[ensures(result == 4 + 3 + 2 + 1)]
fn free_functions() -> u32 {
    half(8) + math::half(6) + dependency::math::first::<u32>(2, 9) + std::convert::identity(1)
}

#[fwyb]
#[ensures(result == 5)]
fn bad_free_function() -> u32 {
    half(8)
}

#[fwyb]
#[ensures(result == Some(4))]
fn passed_by_name() -> Option<u32> {
    Some(8).map(half)
}

#[fwyb]
#[ensures(result <= n)]
fn precondition(n: u32) -> u32 {
    math::divide(n, 3)
}

#[fwyb]
fn bad_precondition(n: u32) -> u32 {
    math::divide(3, n) //~ IDS04
}

#[fwyb(may_panic)]
#[ensures(result > 0)]
fn panics(n: u32) -> u32 {
    if n == 7 { dependency::stop() } else { math::checked(n) }
}

#[fwyb]
fn bad_panics(n: u32) -> u32 {
    math::checked(n) //~ IDS12
}

#[fwyb]
#[ensures(result == (2, 3))]
fn ghost_state() -> (u32, u32) {
    let mut counter = Counter::new();
    counter.bump();
    Counter::bump(&mut counter);
    let two = counter.get();
    let mut boxed = Box::new(counter);
    boxed.bump();
    (two, boxed.finish())
}

#[fwyb]
#[ensures(result == 0)]
fn bad_ghost_state() -> u32 {
    let mut counter = Counter::new();
    counter.bump();
    counter.get()
}

#[fwyb]
#[ensures(result == 0)]
fn bad_state_outlives_an_unknown_call() -> u32 {
    let mut counter = Counter::new();
    counter.scramble();
    counter.get()
}

#[fwyb]
#[ensures(result)]
fn bad_two_values_agree(a: &Counter, b: &Counter) -> bool {
    a.get() == b.get()
}

#[fwyb]
#[requires(is_new(counter))]
#[ensures(count(counter) == n)]
fn state_in_a_loop(counter: &mut Counter, n: u32) {
    #[invariant(count(counter) == i)]
    for i in 0..n {
        counter.bump();
    }
}

#[fwyb]
#[requires(count(counter) == 0)]
#[ensures(count(counter) == 0)]
fn bad_state_outlives_a_loop(counter: &mut Counter, n: u32) {
    #[invariant(count(counter) <= i)]
    for i in 0..n {
        counter.bump();
    }
}

#[fwyb]
fn bad_precondition_in_a_closure(counters: &mut Vec<Counter>) {
    counters.iter_mut().for_each(|counter| counter.bump());
}

#[fwyb]
fn borrowed_result<'a>(counter: &'a Counter) -> usize {
    counter.name("en").len() + 1
}

#[intrinsic]
#[invariant(counted: self.size == len(self.queue))]
pub struct Queue<T> {
    queue: VecDeque<T>,
    size: usize,
}

#[fwyb]
impl<T> Queue<T> {
    pub fn empty() -> Queue<T> {
        Queue { queue: VecDeque::new(), size: 0 }
    }

    pub fn add(&mut self, value: T) {
        if self.size < 100 {
            self.queue.push_back(value);
            self.size += 1;
        }
    }

    pub fn bad_add(&mut self, value: T) {
        self.queue.push_back(value);
    }

    #[ensures(result == self.size)]
    pub fn measure(&self) -> usize {
        self.queue.len()
    }
}

#[fwyb]
fn generic_type() -> u8 {
    let mut queue = VecDeque::new();
    queue.push_back(1_u8);
    let mut list = Vec::new();
    list.push(queue.pop_front().unwrap());
    list.pop().unwrap()
}

#[fwyb]
fn bad_generic_type(queue: &mut VecDeque<u8>) -> u8 {
    queue.pop_front().unwrap() //~ IDS12
}

#[fwyb]
#[ensures(!result)]
fn one_instance(set: &mut BTreeSet<u32>) -> bool {
    set.insert(3);
    set.insert(4);
    set.insert(3)
}

#[fwyb]
#[ensures(!result)]
fn bad_other_instance(set: &mut BTreeSet<u64>) -> bool {
    set.insert(3);
    set.insert(3)
}

#[fwyb]
fn integer_method(n: u32) -> u32 {
    32 - n.count_ones() + (32 - u32::count_ones(n))
}

#[fwyb]
fn bad_integer_method(n: u32) -> u32 {
    31 - n.count_ones()
}

#[fwyb]
#[ensures(of_a_number(n) == 0)]
fn never_a_property_of_a_number(n: u32) {}

#[fwyb]
#[ensures(count(n) == 0)]
fn never_a_number_for_an_opaque_value(n: u32) {}

/// Other functions of the same names get no contract.
mod lookalikes {
    use ids_runtime::prelude::*;

    #[fwyb]
    #[ensures(result == 4)]
    fn bad_function_of_another_module() -> u32 {
        dependency::other::half(8)
    }

    #[fwyb]
    #[ensures(result == 4)]
    fn unsupported_function() -> u32 {
        dependency::half(8) //~ IDS21 "is not `::dependency::math::half` here"
    }

    #[fwyb]
    #[ensures(result == 1)]
    fn reexported_function() -> u32 {
        dependency::first(1, 2)
    }

    #[fwyb]
    fn unsupported_constructor() {
        dependency::other::Counter::new(); //~ IDS21 "is not `::dependency::Counter` here"
    }

    #[fwyb]
    #[requires(super::count(counter) == 0)]
    #[ensures(result == 0)]
    fn unsupported_method(counter: &dependency::other::Counter) -> u32 {
        counter.get() //~ IDS21 "the `get` of `extern_spec!`"
    }

    fn half(n: u32) -> u32 {
        n
    }

    #[fwyb]
    #[ensures(result == 4)]
    fn bad_own_function() -> u32 {
        half(8)
    }

    trait Fallback {
        fn one() -> u32 {
            2
        }

        fn size(&self) -> u32 {
            2
        }
    }
    impl<T> Fallback for dependency::Holder<T> {}

    #[fwyb]
    #[ensures(result == 2)]
    fn bounds_are_met(holder: &dependency::Holder<u8>) -> u32 {
        holder.size() + dependency::Holder::<u8>::one()
    }

    #[fwyb]
    #[ensures(result == 1)]
    fn unsupported_method_without_its_bounds(holder: &dependency::Holder<String>) -> u32 {
        holder.size() //~ IDS21 "the `size` of `extern_spec!`"
    }

    #[fwyb]
    #[ensures(result == 1)]
    fn unsupported_function_without_its_bounds() -> u32 {
        dependency::Holder::<String>::one() //~ IDS21 "the `one` of `extern_spec!`"
    }

    trait Early: Sized {
        fn get(self) -> u32 {
            5
        }
    }
    impl Early for dependency::Counter {}

    #[fwyb]
    #[ensures(result == 0)]
    fn unsupported_trait_comes_first() -> u32 {
        dependency::Counter::new().get()
    }
}

/// The rules for nodes are those of any trusted function.
mod boundary {
    use ids_runtime::prelude::*;

    #[intrinsic]
    #[lc(any: true)]
    pub struct Node {
        key: u32,
        next: *mut Node,
    }

    #[fwyb]
    #[requires(node != nil)]
    #[ensures(result)]
    unsafe fn lends_a_field(node: *mut Node) -> bool {
        unsafe { dependency::look(&(*node).key) }
    }

    #[fwyb]
    #[requires(node != nil)]
    unsafe fn unsupported_kept_field(node: *mut Node) -> bool {
        unsafe { dependency::keep(&(*node).key) }
    }

    #[fwyb]
    fn unsupported_pointer_as_argument(node: *mut Node) -> *mut Node {
        dependency::pass(node)
    }

    #[fwyb]
    unsafe fn unsupported_pointer_to_argument(node: *mut Node) {
        unsafe { dependency::touch(node) }
    }

    #[intrinsic]
    #[lc(any: true)]
    pub struct Slot {
        key: u32,
    }

    #[intrinsic]
    pub struct Pool {
        #[arena]
        slots: Vec<Slot>,
    }

    #[fwyb]
    impl Pool {
        #[ensures(result.slots.len() == 1)]
        fn arenas_keep_their_models() -> Pool {
            let mut pool = Pool { slots: Vec::new() };
            pool.slots.push(Slot { key: 0 });
            pool
        }

        #[ensures(self.slots.len() == max(old(self.slots.len()) - 1, 0))]
        fn a_shrinking_arena_keeps_its_model(&mut self) {
            self.slots.pop();
        }

        fn unsupported_vector_becomes_an_arena() -> Pool {
            let slots = Vec::new();
            Pool { slots }
        }
    }
}

/// Declarations that are far from their calls, made by a macro, or in terms of a node.
mod elsewhere {
    mod hidden {
        mod deep {
            use super::super::super::*;
            use std::collections::vec_deque::Iter;

            macro_rules! positive {
                ($($int:ty)*) => {
                    extern_spec! {
                        $(impl $int {
                            #[requires(self > 0)]
                            #[ensures(result < 64)]
                            fn ilog2(self) -> u32;
                        })*
                    }
                };
            }
            positive!(u8 u64);

            extern_spec! {
                impl<T> VecDeque<T> where T: Sized {
                    #[ensures(result == (len(self) == 0))]
                    fn is_empty(&self) -> bool;

                    fn iter(&self) -> Iter<'_, T>;
                }

                impl Option<boundary::Node> {
                    fn get_or_insert(&mut self, node: boundary::Node) -> &mut boundary::Node;
                }
            }
        }
    }

    use ids_runtime::prelude::*;

    #[fwyb]
    #[ensures(result)]
    fn far_from_its_declaration() -> bool {
        let queue = std::collections::VecDeque::<u8>::new();
        queue.iter();
        queue.is_empty() && 7_u8.ilog2() + 7_u64.ilog2() < 128
    }

    #[fwyb]
    fn bad_far_from_its_declaration(n: u64) -> u32 {
        n.ilog2() //~ IDS04
    }
}
