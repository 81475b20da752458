//! The less obvious places where foreign code runs, each while an owner is invalid.
#![allow(unused)]

use ids_runtime::prelude::*;
use std::mem;

#[intrinsic]
#[invariant(closed: !self.open)]
pub struct Door<T> {
    open: bool,
    #[payload]
    v: Option<T>,
}

pub struct Loud;

impl Drop for Loud {
    fn drop(&mut self) {
        panic!()
    }
}

impl PartialEq for Loud {
    fn eq(&self, _: &Loud) -> bool {
        panic!()
    }
}

pub trait Tr {
    type Out;
    fn go(&self);
}

#[intrinsic]
pub struct Plain {
    n: u8,
}

#[fwyb]
impl Drop for Plain {
    fn drop(&mut self) {
        println!("x")
    }
}

#[intrinsic]
pub struct Eqish {
    n: u8,
}

impl PartialEq for Eqish {
    fn eq(&self, _: &Self) -> bool {
        panic!()
    }
}

impl Clone for Eqish {
    fn clone(&self) -> Self {
        panic!()
    }
}

#[intrinsic]
#[derive(PartialEq, Clone)]
pub struct Outer {
    e: Eqish,
}

#[intrinsic]
#[invariant(z: self.n == 0)]
pub struct Zero {
    n: u8,
}

#[fwyb]
impl Drop for Zero {
    fn drop(&mut self) {
        assert!(self.n == 0)
    }
}

#[fwyb]
fn eat<T>(_: T) {}

#[fwyb]
fn ping<T>(t: T, n: u8) {
    if n > 0 { pong(t, n - 1) } else { mem::forget(t) }
}

#[fwyb]
fn pong<T>(t: T, n: u8) {
    if n > 0 {
        ping(t, n - 1)
    }
}

#[fwyb]
fn set_both<T>(p: (&mut bool, u8), t: T) {
    *p.0 = true;
    drop(t);
    *p.0 = false;
}

#[fwyb]
fn flick<T>(p: &mut bool, t: T) {
    *p = true;
    drop(t);
    *p = false;
}

#[fwyb]
fn mid<T>(p: &mut bool, t: T) {
    flick(p, t)
}

#[fwyb(trusted)]
fn oracle() {
    panic!()
}

#[fwyb]
fn id<T>(t: T) -> T {
    t
}

#[fwyb]
impl<T> Door<T> {
    pub fn warns_opaque(&mut self, l: Loud) {
        self.open = true;
        drop(l);
        self.open = false;
    }

    pub fn warns_elem(&mut self, l: &mut [T; 2], t: T) {
        self.open = true;
        l[0] = t;
        self.open = false;
    }

    pub fn warns_proj<U: Tr>(&mut self, l: U::Out) {
        self.open = true;
        drop(l);
        self.open = false;
    }

    pub fn warns_trait<U: Tr>(&mut self, l: &U) {
        self.open = true;
        l.go();
        self.open = false;
    }

    pub fn warns_eq(&mut self, l: &Loud) {
        self.open = true;
        let _ = *l == *l;
        self.open = false;
    }

    pub fn warns_derived(&mut self, a: &Outer) {
        self.open = true;
        let _ = *a == *a;
        self.open = false;
    }

    pub fn warns_dclone(&mut self, a: &Outer) {
        self.open = true;
        let _b = a.clone();
        self.open = false;
    }

    pub fn warns_plain(&mut self, a: Plain) {
        self.open = true;
        drop(a);
        self.open = false;
    }

    pub fn warns_eat_plain(&mut self, a: Plain) {
        self.open = true;
        eat(a);
        self.open = false;
    }

    pub fn warns_mutual(&mut self, a: T) {
        self.open = true;
        ping(a, 3);
        self.open = false;
    }

    pub fn warns_tuple_ref(&mut self, a: T) {
        set_both((&mut self.open, 1), a);
        self.open = false;
    }

    pub fn warns_mid(&mut self, a: T) {
        mid(&mut self.open, a);
        self.open = false;
    }

    pub fn warns_trusted(&mut self) {
        self.open = true;
        oracle();
        self.open = false;
    }

    pub fn warns_ref_assign(&mut self, r: &mut T, a: T) {
        self.open = true;
        *r = a;
        self.open = false;
    }

    pub fn warns_guard(&mut self, a: Option<T>, l: &Loud) {
        self.open = true;
        match a {
            Some(_) if *l == *l => {}
            _ => {}
        }
        self.open = false;
    }

    pub fn warns_map(&mut self, a: Option<T>) {
        self.open = true;
        let b = a.map(|_| 1u8);
        self.open = false;
    }

    pub fn warns_move_closure(&mut self, a: T) {
        self.open = true;
        let b = Some(1u8).map(move |n| {
            let _r = &a;
            n
        });
        self.open = false;
    }

    pub fn warns_while(&mut self, a: T) {
        self.v = Some(a);
        #[invariant(!self.open)]
        loop {
            self.open = true;
            while self.v.take().is_some() {}
            self.open = false;
            break;
        }
    }

    pub fn warns_loop_refill(&mut self, a: T, b: T) {
        let mut n = Some(b);
        {
            let mut s = Some(a);
            mem::forget(s);
            for i in 0..1 {
                s = n.take();
            }
            self.open = true;
        }
        self.open = false;
    }

    pub fn warns_field_of_temp(&mut self, a: T) {
        self.open = (a, true).1;
        self.open = false;
    }

    pub fn warns_box_rest(&mut self, a: Box<(T, T)>) {
        let k;
        {
            let p = a;
            k = p.0;
            self.open = true;
        }
        self.open = false;
    }

    pub fn warns_or_pat(&mut self, a: (Option<T>, Option<T>)) {
        let mut k = None;
        {
            let b = a;
            match b {
                (Some(x), _) | (_, Some(x)) => k = Some(x),
                _ => {}
            }
            self.open = true;
        }
        self.open = false;
    }

    pub fn warns_ext_field(&mut self, a: T) {
        {
            let r = &(a, 1u8).1;
            self.open = true;
        }
        self.open = false;
    }

    pub fn warns_tail(&mut self, a: T) {
        self.open = {
            let n = 1;
            Some(a).is_some()
        };
        self.open = false;
    }

    pub fn warns_cmp_temp<U: Ord>(&mut self, a: U, b: &U) {
        self.open = id(a) < *b;
        self.open = false;
    }

    pub fn warns_question(&mut self, a: T, n: Option<u8>) -> Option<u8> {
        let k = Some(0u8).and_then(|_| {
            let t = id(mem::replace(&mut self.v, None));
            self.open = true;
            n?;
            self.open = false;
            Some(1u8)
        });
        self.open = false;
        k
    }

    #[fwyb(may_panic)]
    pub fn warns_assert<U: Eq + std::fmt::Debug>(&mut self, a: &U) {
        self.open = true;
        let b = *a == *a;
        self.open = false;
        assert!(b);
    }

    pub fn drops_a_string(&mut self, a: String) {
        self.open = true;
        drop(a);
        self.open = false;
    }
}

#[fwyb]
pub fn warns_param<T>(mut d: Zero, t: T) -> Zero {
    d.n = 1;
    drop(t);
    d.n = 0;
    d
}

#[fwyb]
pub fn warns_opt<T>(t: T) {
    let mut p = Some(Box::new(Zero { n: 1 }));
    drop(t);
    mem::forget(p);
}

#[fwyb]
pub fn warns_let_temp<T>(t: T) -> Zero {
    let mut d = Zero { n: Some(t).is_some() as u8 };
    d.n = 0;
    d
}

/// rustc leaks the value of a block if a drop in that block panics.
#[fwyb]
pub fn leaks_the_value_of_a_block<T>(t: T) -> Zero {
    let mut d = {
        let u = t;
        Zero { n: 1 }
    };
    d.n = 0;
    d
}

#[fwyb]
pub fn warns_operand<T>(t: T) {
    mem::forget((Zero { n: 1 }, {
        let u = t;
    }));
}

#[intrinsic]
#[invariant(small: self.seats <= 10)]
pub struct Bus {
    seats: u8,
}

#[fwyb]
pub fn warns_of_a_panic_in_the_drop_of_a_guard<T>(bus: &mut Bus, value: T) {
    struct Late<'a, T>(&'a mut Bus, Option<T>);
    impl<T> Drop for Late<'_, T> {
        fn drop(&mut self) {
            self.1 = None;
            self.0.seats = 0;
        }
    }
    bus.seats = 99;
    let _guard = Late(bus, Some(value));
}

#[fwyb]
pub fn a_guard_mends_before_it_may_panic<T>(bus: &mut Bus, value: T) {
    struct Early<'a, T>(&'a mut Bus, Option<T>);
    impl<T> Drop for Early<'_, T> {
        fn drop(&mut self) {
            self.0.seats = 0;
            self.1 = None;
        }
    }
    bus.seats = 99;
    let _guard = Early(bus, Some(value));
}

/// What is inferred for the loop on the normal path does not hold on that of a panic.
#[fwyb]
pub fn warns_of_a_loop_in_a_guard(bus: &mut Bus, callback: impl Fn() + Copy) {
    struct Filler<'a>(&'a mut Bus, u8, u8);
    impl Drop for Filler<'_> {
        fn drop(&mut self) {
            while self.1 > 0 {
                self.1 -= 1;
                self.0.seats = self.2;
            }
        }
    }
    let mut guard = Filler(bus, 1, 99);
    guard.0.seats = 0;
    callback();
    guard.2 = 0;
}

#[fwyb]
fn allocates(len: usize) {
    let _zeroes = vec![0u8; len];
}

/// Its only panic is that of a callee's vector, whose capacity may overflow.
#[fwyb]
pub fn warns_of_a_vector(bus: &mut Bus, len: usize) {
    bus.seats = 99;
    allocates(len);
    bus.seats = 0;
}

pub struct Unseen;

#[intrinsic]
pub struct AroundUnseen(Unseen);

#[fwyb]
fn discards_all(_values: Vec<Option<AroundUnseen>>) {}

#[fwyb]
pub fn warns_of_a_drop_deep_in_a_vector(bus: &mut Bus, values: Vec<Option<AroundUnseen>>) {
    bus.seats = 99;
    discards_all(values);
    bus.seats = 0;
}

#[intrinsic]
pub struct Boxed<T> {
    value: T,
    next: Option<Box<Boxed<T>>>,
}

/// The `let` keeps the temporary, so it is dropped only when the inner block ends.
#[fwyb]
pub fn warns_of_a_temporary_behind_a_view<T>(bus: &mut Bus, value: T) {
    {
        let _view = &Boxed { value, next: None };
        bus.seats = 99;
    }
    bus.seats = 0;
}

#[intrinsic]
#[invariant(counted: self.items.len() == self.len)]
pub struct Counted<T> {
    items: Vec<T>,
    len: usize,
}

#[fwyb]
pub fn warns_of_drops_in_clear<T>(counted: &mut Counted<T>) {
    counted.items.clear();
    counted.len = 0;
}

/// The vector is empty before the first element is dropped.
#[fwyb]
pub fn clears_last<T>(counted: &mut Counted<T>) {
    counted.len = 0;
    counted.items.clear();
}

#[fwyb]
pub fn warns_of_the_drop_of_a_replaced_element<T>(counted: &mut Counted<T>, item: T) {
    if counted.len > 0 {
        counted.len -= 1;
        counted.items[0] = item;
        counted.len += 1;
    }
}
