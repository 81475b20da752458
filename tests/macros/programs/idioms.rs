//! Code that is hard on the macros. It only has to build and run, not to verify.

use ids_runtime::prelude::*;

fn main() {
    pointers::run();
    clashes::run();
    tuples::run();
    arena::run();
    ghosts::run();
    generated::run();
    conditions::run();
    println!("done");
}

mod pointers {
    use super::*;
    use std::ptr;

    #[intrinsic]
    #[derive(Clone, Debug, PartialEq)]
    pub(crate) struct Node<T, const N: usize = 1>
    where
        T: Sized,
    {
        #[payload]
        pub value: T,
        #[payload]
        label: String,
        #[ghost]
        pairs: Set<(Int, Ptr<Node<T, N>>)>,
        pub(crate) r#type: u8,
        next: *mut Self,
    }

    #[intrinsic]
    #[owns(set![self.head])]
    struct List {
        head: *mut Node<i32>,
        len: usize,
    }

    #[fwyb]
    impl List {
        const EMPTY: usize = 0;

        const fn new() -> Self {
            List { head: ptr::null_mut(), len: Self::EMPTY }
        }

        #[ids_runtime::prelude::fwyb(may_panic)]
        fn push(&mut self, value: i32) {
            #![allow(unused_parens)]
            let next = (self.head);
            let node = Node { value, label: value.to_string(), r#type: 7, next };
            self.head = Box::into_raw(Box::new(node));
            let Self { len, head: _ } = self;
            *len += 1;
            assert!(std::mem::replace(&mut self.len, 1) == 1, "one node at most");
        }

        fn lengths(&self) -> impl Iterator<Item = usize> + use<> {
            vec![self.len; 2].into_iter()
        }
    }

    const EMPTY: List = List::new();

    pub fn run() {
        let mut list = EMPTY;
        list.push(4);
        assert_eq!(list.lengths().sum::<usize>(), 2);
        let moved = Box::new(list);
        assert_eq!(moved.len, 1);
        unsafe {
            assert!((*moved.head).next.is_null() && (*moved.head).r#type == 7);
            (*moved.head).value += 1;
            let mut node = Box::from_raw(moved.head);
            let (value, label) = (&mut node.value, &mut node.label);
            label.push_str(&value.to_string());
            assert_eq!(node, node.clone());
            assert_eq!(format!("{node:?}"), r#"Node { value: 5, label: "45", type: 7, next: 0x0 }"#);
            let label: String = node.label;
            assert_eq!(label, "45");
        }
    }
}

/// Plain, foreign and guarded types with the same names of fields.
mod clashes {
    use super::*;
    use std::ops::Range;

    #[intrinsic]
    #[invariant(ordered: self.start <= self.end)]
    struct Window {
        start: usize,
        end: usize,
        last: Bounds,
    }

    #[intrinsic]
    #[derive(Clone, Copy)]
    struct Bounds {
        start: usize,
        end: usize,
    }

    struct Cursor<'a> {
        window: &'a mut Window,
        end: usize,
    }

    impl Window {
        #[fwyb]
        fn new(range: Range<usize>) -> Window {
            let mut last = Bounds { start: range.start, end: 0 };
            last.end = range.end;
            Window { start: last.start, end: last.end, last }
        }

        #[fwyb]
        fn bounds(&self) -> Option<Bounds> {
            Some(self.last)
        }
    }

    impl Cursor<'_> {
        #[fwyb]
        fn widen(&mut self) {
            self.end += self.window.bounds().map_or(0, |bounds| bounds.end);
            self.window.end = self.end;
            self.window.last.start = self.window.start + 1;
        }
    }

    pub fn run() {
        let mut window = Window::new(1..3);
        Cursor { window: &mut window, end: 2 }.widen();
        assert_eq!((window.start, window.end, window.last.start), (1, 5, 2));
    }
}

mod tuples {
    use super::*;

    #[intrinsic]
    #[invariant(small: self.0 < 10)]
    #[derive(Debug)]
    struct Digit(u8, #[payload] char, #[ghost] Int);

    #[fwyb]
    impl Digit {
        fn new(pair: (u8, char)) -> Self {
            Self(pair.0, pair.1)
        }

        fn next(&mut self) -> char {
            self.0 += 1;
            let Digit(.., sign) = self;
            *sign
        }
    }

    pub fn run() {
        let mut digit = Digit::new((1, '+'));
        assert_eq!((digit.next(), digit.0), ('+', 2));
        assert_eq!(format!("{digit:?}"), "Digit(2, '+')");
    }
}

#[forbid(unsafe_code)]
mod arena {
    use super::*;

    #[intrinsic]
    const NONE: u32 = u32::MAX;

    #[intrinsic]
    #[derive(Clone)]
    enum Slot<T> {
        Occupied {
            #[payload]
            value: T,
            #[ghost]
            rank: Int,
            links: Links,
        },
        Vacant(#[link(nil = NONE)] u32),
    }

    #[intrinsic]
    #[derive(Clone, Copy)]
    struct Links {
        #[link(nil = NONE)]
        next: u32,
    }

    #[intrinsic]
    #[derive(Clone)]
    struct Pool<T> {
        #[arena]
        slots: Vec<Slot<T>>,
    }

    #[fwyb]
    fn filled() -> Pool<char> {
        let first = Slot::Occupied { value: 'a', links: Links { next: NONE } };
        let mut pool = Pool { slots: vec![first, Slot::Vacant(NONE)] };
        if let Slot::Occupied { links, .. } = &mut pool.slots[0] {
            links.next = 1;
        }
        pool
    }

    pub fn run() {
        let pool = filled().clone();
        assert!(matches!(pool.slots[0], Slot::Occupied { value: 'a', links } if links.next == 1));
        assert!(matches!(pool.slots[1], Slot::Vacant(NONE)));
    }
}

mod ghosts {
    use super::*;

    ghost! {
        #[requires(n > 0 ==> n >= 1)]
        #[decreases(n)]
        pub fn lemma(n: Int) {
            if n <= 0 { return; }
            check!(n > 0 ==> n != 0);
            lemma(n - 1);
        }
    }

    #[fwyb]
    fn add(a: i32, b: i32, #[ghost] sums: Set<(Int, Int)>, #[ghost] depth: Int) -> i32 {
        ghost! { let mut rounds = depth; }
        ghost! {
            #[invariant(rounds > 0 ==> true)]
            #[decreases(rounds)]
            while rounds > 0 {
                rounds -= 1;
                if rounds == 3 { break; }
            }
        }
        let rounds = a;
        rounds + b
    }

    #[fwyb]
    fn everywhere(n: i32) -> i32 {
        let only_for_the_proof = n + 1;
        let count = |limit: i32| {
            let mut at = 0;
            #[invariant(at <= limit)]
            'counting: loop {
                match at == limit {
                    true => break 'counting at,
                    false => check!(at < limit ==> only_for_the_proof > 0),
                }
                at = add(at, 1, ghost!(set![]), ghost!(at));
                ids_runtime::prelude::assume! { at > 0 }
            }
        };
        #[fwyb]
        #[ensures(result == 1)]
        fn nested() -> i32 {
            check!(true);
            1
        }
        assert_eq!(add(1, 1, ghost!(set![]), ghost!(0)), 2);
        count(n) * nested()
    }

    pub fn run() {
        assert_eq!(everywhere(3), 3);
    }
}

mod generated {
    use super::*;

    macro_rules! counter {
        ($visibility:vis $name:ident, $step:expr, $body:block, $($method:item)*) => {
            #[intrinsic]
            #[invariant(positive: self.ticks >= 0 ==> true)]
            $visibility struct $name {
                ticks: i32,
            }

            #[fwyb]
            impl $name {
                fn new() -> $name {
                    $name { ticks: $step * 2 }
                }

                #[ensures(result > 0)]
                fn one() -> i32 $body

                $($method)*
            }
        };
    }

    counter!(pub Clock, 1 + 2, { 1 }, #[requires(true)] fn tick(&mut self) { self.ticks += 1; });

    macro_rules! operands {
        ($negative:expr, $sum:expr, $range:pat, $low:literal, $object:ty) => {
            #[intrinsic]
            const SIX: i32 = $sum * 2;

            #[fwyb]
            fn operands(_: &$object) -> [i32; 3] {
                let inside = matches!($sum, $range | $low..=0);
                [$negative.abs(), 10 - $sum, inside as i32 * SIX]
            }
        };
    }

    operands!(-4_i32, 1 + 2, 2..=3, -1, dyn Send + Sync);

    pub fn run() {
        assert_eq!(operands(&()), [4, 7, 6]);
        let mut clock = Clock::new();
        clock.tick();
        assert_eq!(clock.ticks + Clock::one(), 8);
    }
}

mod conditions {
    use super::*;

    #[intrinsic]
    #[invariant(any: true)]
    struct Gauge {
        #[cfg(feature = "absent")]
        missing: NoSuchType,
        #[cfg_attr(not(feature = "absent"), payload)]
        reading: u8,
        limit: u8,
    }

    #[fwyb]
    impl Gauge {
        #[cfg(feature = "absent")]
        fn new() -> NoSuchType {}

        #[cfg(not(feature = "absent"))]
        #[cfg_attr(not(feature = "absent"), inline, ensures(result.limit == 9))]
        fn new() -> Gauge {
            Gauge { reading: 0, limit: 9 }
        }
    }

    pub fn run() {
        let mut gauge = Gauge::new();
        gauge.reading = gauge.limit;
        assert_eq!(gauge.reading, 9);
    }
}
