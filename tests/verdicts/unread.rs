//! Expressions that can reach no node or owner are accepted without being understood.
#![allow(unused, clippy::all)]

use ids_runtime::prelude::*;
use std::collections::HashMap;

#[intrinsic]
#[lc(positive: self.key > 0)]
pub struct Node {
    key: i32,
}

#[intrinsic]
#[invariant(small: self.level < 10)]
pub struct Shelf {
    level: u8,
    #[payload]
    names: Vec<String>,
}

pub struct Point {
    x: u8,
    y: u8,
}

const LIMIT: u8 = 7;

macro_rules! trace {
    ($($anything:tt)*) => {};
}
macro_rules! info {
    ($($message:tt)*) => { println!($($message)*) };
}
macro_rules! debug {
    ($it:ident) => { $it = 9 };
}
macro_rules! reset {
    ($it:ident) => { $it = 9 };
}
macro_rules! twice {
    ($it:expr) => { println!("{}", $it); println!("{}", $it); };
}
macro_rules! leave {
    () => { if std::env::args().count() > 1 { return 1 } };
}
macro_rules! skip {
    () => { if std::env::args().count() > 1 { break } };
}
macro_rules! shadow {
    ($it:ident) => { let $it = 9; };
}
macro_rules! demand {
    ($it:expr) => { if !$it { panic!() } };
}
macro_rules! same {
    ($it:expr) => { $it };
}

#[fwyb]
#[ensures(result == 3)]
pub fn adaptors(words: &[String], limit: usize, point: Point) -> u8 {
    let mut kept = 3;
    let long = words.iter().filter(|it| it.len() > limit && kept > 0).count();
    let total = words.iter().map(String::len).sum::<usize>();
    let has_empty = words.iter().any(|it| it.is_empty());
    let evens: Vec<usize> = (0..limit).filter(|it| it % 2 == 0).collect();
    let row = vec![kept, 2, LIMIT];
    let corner = Point { x: kept, ..point };
    let y: u8 = corner.y;
    let double = |it: u8| it.wrapping_mul(2);
    let four: u8 = double(2);
    if long < total && has_empty && cfg!(unix) {
        info!("{long} of {}: {kept}", total);
    }
    kept
}

#[fwyb]
#[ensures(result == 3)]
pub fn macros_that_only_read(p: *mut Node) -> u8 {
    let mut kept = 3;
    trace!("{:?}", unsafe { (*p).key });
    info!("{kept}");
    if kept > 0 {
        twice!(1);
    }
    kept
}

#[fwyb]
#[ensures(result == 3)]
pub fn bad_written_by_a_closure(words: &[String]) -> usize {
    let mut last = 3;
    words.iter().for_each(|it| last = it.len());
    last
}

#[fwyb]
#[ensures(result == 3)]
pub fn bad_written_by_a_macro() -> u8 {
    let mut kept = 3;
    reset!(kept);
    kept
}

#[fwyb]
#[ensures(*out == old(*out))]
pub fn bad_written_through_a_reference(out: &mut usize, words: &[String]) {
    words.iter().for_each(|it| *out = it.len());
}

#[fwyb]
#[ensures(result == 7)]
pub fn bad_value_is_unknown() -> u8 {
    LIMIT
}

#[fwyb]
impl Shelf {
    #[ensures(self.level == old(self.level))]
    pub fn long_names(&mut self) -> usize {
        self.names.retain(|it| !it.is_empty());
        self.names.iter().filter(|it| it.len() > self.level as usize).count()
    }

    pub fn bad_level(&mut self) {
        self.names.iter().for_each(|_| self.level = 10);
    }

    pub fn bad_macro_writes_a_field(&mut self) {
        same!(self.level = 10);
    }
}

#[fwyb]
#[ensures(result == 3)]
pub fn unsupported_write_under_a_logging_name() -> u8 {
    let mut kept = 3;
    debug!(kept); //~ IDS21 "does not read"
    kept
}

#[fwyb]
#[ensures(result == 3)]
pub fn unsupported_return() -> u8 {
    leave!(); //~ IDS21 "does not read"
    3
}

#[fwyb]
#[ensures(result == 3)]
pub fn unsupported_break() -> u8 {
    loop {
        skip!(); //~ IDS21 "does not read"
        return 3;
    }
    1
}

#[fwyb]
#[ensures(result == 3)]
pub fn unsupported_declaration() -> u8 {
    let kept = 3;
    shadow!(kept); //~ IDS21 "does not read"
    kept
}

#[fwyb]
pub fn unsupported_panic_in_a_macro(flag: bool) {
    demand!(flag);
}

#[fwyb]
pub fn unsupported_unwrap(words: &[String]) -> bool {
    words.iter().any(|it| it.parse::<bool>().unwrap())
}

#[fwyb]
pub fn bad_index(words: &[String]) -> bool {
    (0..9).any(|at| words[at].is_empty())
}

#[fwyb]
#[requires(n > 0)]
fn needs_positive(n: u8) -> bool {
    true
}

#[fwyb]
pub fn unsupported_call_with_a_precondition() -> bool {
    (0..9).step_by(2).any(|it| needs_positive(it))
}

#[fwyb]
pub fn unsupported_ghost_code() {
    (0..9).step_by(2).for_each(|_| check!(false));
}

#[fwyb]
pub fn unsupported_node(p: *mut Node) -> bool {
    (0..9).step_by(2).any(|_| p.is_null())
}

#[fwyb]
#[requires(p != nil)]
unsafe fn unsupported_reference_into_a_node(p: *mut Node) -> bool {
    let key = unsafe { &(*p).key };
    (0..9).any(|it| it == *key)
}

#[intrinsic]
pub struct Loud;

#[fwyb]
impl Drop for Loud {
    fn drop(&mut self) {}
}

#[fwyb]
pub fn unsupported_move_of_a_destructor(loud: Loud) {
    same!(drop(loud));
}

pub struct Settings {
    retries: u32,
}

macro_rules! show {
    ($($message:tt)*) => {
        eprintln!($($message)*)
    };
}

#[fwyb]
#[ensures(result == 3)]
pub fn everyday_code(settings: &mut Settings, counts: &mut HashMap<u32, u32>, text: &str) -> u8 {
    let mut kept = 3;
    if settings.retries > 3 {
        settings.retries = 0;
    }
    counts.retain(|_, count| *count > 0);
    let keys: Vec<u32> = counts.keys().copied().collect();
    let quote = |it| format!("'{it}'");
    let quoted: String = quote(text);
    show!("{kept}");
    kept
}

#[fwyb]
#[ensures(counts.len() == old(counts.len()))]
pub fn bad_map_keeps_its_length(counts: &mut HashMap<u32, u32>) {
    counts.retain(|_, count| *count > 0);
}

fn conjure<T: 'static>() -> T {
    *(Box::new(9_u8) as Box<dyn std::any::Any>).downcast().unwrap()
}

macro_rules! leave_with_anything {
    () => {
        if std::env::args().count() > 0 {
            return conjure();
        }
    };
}

#[fwyb]
#[ensures(result == 3)]
pub fn unsupported_return_of_any_type() -> u8 {
    leave_with_anything!(); //~ IDS21 "does not read"
    3
}

macro_rules! warn {
    (self, $it:ident) => {
        $it.retries = 9
    };
    ($one:ident, $other:ident) => {
        ()
    };
}

#[intrinsic]
pub struct Tries {
    retries: u8,
}

#[fwyb]
impl Tries {
    #[ensures(self.retries == old(self.retries))]
    pub fn unsupported_macro_that_tells_self(&mut self) {
        warn!(self, self);
    }
}

mod hygiene {
    use ids_runtime::prelude::*;

    fn x() {}

    trait Bump {
        fn bump(&mut self) {}
    }

    impl<F: Fn()> Bump for F {}

    impl Bump for u8 {
        fn bump(&mut self) {
            *self = 9
        }
    }

    macro_rules! make {
        ($name:ident, $x:ident) => {
            #[fwyb]
            pub fn $name() {
                let mut $x: u8 = 3;
                (0..1).for_each(|x| $x.bump());
                assert!($x == 3);
            }
        };
    }
    make!(never_hidden_by_a_parameter, x);
}

mod lookalike {
    use ids_runtime::prelude::*;

    macro_rules! format_args {
        ($it:expr) => {
            $it
        };
    }

    #[fwyb]
    pub fn unsupported_place_under_a_standard_name() {
        let mut kept: u8 = 3;
        let place: &mut u8 = &mut format_args!(kept);
        *place = 9;
        assert!(kept == 3);
    }
}
