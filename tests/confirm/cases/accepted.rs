//! Each construct and library function of the accepted subset, which rustc must confirm.

use ids_runtime::prelude::*;
use std::cmp::{self, Ordering};
use std::marker::PhantomData;
use std::mem::{self, MaybeUninit};
use std::ptr::{self, NonNull};

#[intrinsic]
pub struct Node<T> {
    #[payload]
    value: MaybeUninit<T>,
    key: u32,
    next: *mut Node<T>,
    prev: Option<NonNull<Self>>,
}

#[intrinsic]
#[invariant(any: true)]
pub struct Counter(usize, #[payload] String);

#[intrinsic]
#[derive(Clone, Copy, PartialEq, Eq, Debug)]
pub enum Shape {
    Dot,
    Line(u8),
    Square { side: u8, filled: bool },
}

#[intrinsic]
#[derive(Clone, Copy, PartialEq)]
pub struct Id(u32);

#[intrinsic]
const NIL: u32 = u32::MAX - (1 << 8) + LOW as u32;
#[intrinsic]
const LOW: u8 = !0 / 2;

impl Id {
    #[intrinsic]
    const NONE: Self = Self(NIL);
}

#[fwyb]
impl<T> Node<T> {
    fn into_key(self: Box<Self>) -> u32 {
        self.key
    }

    fn key(&self) -> u32 {
        self.key
    }

    fn bump(&mut self, by: u32, #[ghost] limit: Int) -> &mut Self {
        self.key += by;
        self
    }

    unsafe fn pointers(this: *mut Self, other: &mut Self) -> Option<u32> {
        let shared: *const Self = this;
        let same = ptr::eq(this, other) || shared == this || this.cast_const().is_null();
        let mut link = NonNull::new(this)?;
        let (a, b): (NonNull<Self>, NonNull<_>) = ((&mut *other).into(), NonNull::from(&*other));
        unsafe {
            link.as_mut().bump(1, ghost!(3)).bump(link.as_ref().key(), ghost!(4),);
            (*this).prev = Some(NonNull::new_unchecked(other as *mut _));
            let wide: Option<*const Self> = Some(this);
            this.as_mut().map(|node| node.next = ptr::null_mut());
            (*this).value.write(other.value.assume_init_read());
            other.prev.map(NonNull::as_ptr).map(|node| Box::from_raw(node)).map(Node::into_key)
        }
    }

    fn fresh(value: T) -> *mut Self {
        let value = MaybeUninit::new(value);
        Box::leak(Box::new(Self { value, key: 0, next: ptr::null_mut::<Self>(), prev: None }))
    }
}

#[fwyb]
impl Default for Counter {
    fn default() -> Self {
        Counter(0, String::new())
    }
}

#[fwyb]
impl Iterator for Counter {
    type Item = usize;

    fn next(&mut self) -> Option<Self::Item> {
        let Counter(count, _) = self;
        *count = count.checked_sub(1)?;
        Some(self.0)
    }
}

#[fwyb]
fn owners(counter: &mut Counter) -> Counter {
    while let Some(_) = counter.next() {}
    mem::forget(Counter::default());
    drop(mem::replace(counter, Default::default()));
    mem::take(counter)
}

#[fwyb]
fn widths(a: u8, b: &i64) -> u64 {
    let mut late = 200;
    let fallback = 1 << 20;
    let small = 300;
    late += a;
    let cast = (-1 as i8 as u64) + (small as u8 as u64) + (!0 as u16 as u64) + (1 + 2) as u64;
    let mixed = b + 1 - -9_223_372_036_854_775_808;
    let into: u64 = a.into();
    u64::from(late) + cast + into + mixed.abs_diff(3) + u64::from(true) + fallback as u64
}

#[fwyb]
fn integers(a: i32, b: i32) -> i32 {
    let bits = i32::BITS + b'a' as u32;
    let c = a.wrapping_mul(b).saturating_sub(1).abs().min(7).max(cmp::min(a, b));
    let d = a.checked_div(b).unwrap_or(i32::MIN) ^ std::i32::MAX;
    if a.cmp(&b).is_lt() || a.cmp(&b).reverse() == Ordering::Less { c.clone() } else { d >> bits }
}

#[fwyb]
fn options(mut a: Option<u8>, b: &mut Option<Box<u8>>, flag: bool) -> Option<u8> {
    let mut seen = 0;
    let c = a.filter(|x| *x > 1).or(Some(2)).and_then(|x| {
        seen += 1;
        if x == 0 {
            return None;
        }
        x.checked_add(seen)
    });
    *a.insert(3) += c.map_or(0, move |x: u8| x + seen) + c.map_or_else(|| 1, |_| 2);
    let d = b.as_deref().copied().or_else(|| flag.then(|| 1)).or(flag.then_some(4));
    if a.as_ref().cloned().is_some_and(|x| x > 3) && b.as_mut().is_none() {
        return Option::take(&mut a).map(Some).flatten();
    }
    Some(d.expect("some") + a.replace(1).unwrap_or_else(|| 0) + unsafe { c.unwrap_unchecked() })
}

#[fwyb]
fn patterns(shape: &mut Shape, pair: (i8, &(bool, u32)), id: Id) -> u8 {
    use_all(shape);
    match (pair, id) {
        ((-128..=-1 | 100.., &(true, _)), _) => return 0,
        ((_, (.., NIL)), Id::NONE) => return 1,
        ((n @ 1..5, _), Id(m)) if n as u32 == m => return 2,
        _ => {}
    }
    if let Shape::Line(length) | Shape::Square { side: length, .. } = shape
        && *length > 3
    {
        *length = 3;
    }
    let Shape::Square { ref side, mut filled } = shape.clone() else { return LOW };
    filled |= matches!(*shape, Shape::Line(n) if n > *side) || *shape == Shape::Dot;
    filled as u8
}

#[fwyb(inline)]
fn use_all(_: &Shape) {}

#[fwyb]
fn loops(limit: usize) -> usize {
    let total;
    let mut count = 0;
    'outer: for i in (0..=limit).rev() {
        #[invariant(count <= limit)]
        for _ in 0..i {
            if count == 7 {
                continue 'outer;
            }
            count += 1;
        }
    }
    total = 'found: {
        let last = loop {
            if count > 3 {
                break count;
            } else if count == 0 {
                break 'found 0;
            }
            count += 1;
        };
        last * 2
    };
    match total {
        0 => check!(true),
        _ => ghost! { let unused = 1; },
    }
    total
}

#[fwyb(may_panic)]
fn macros(a: u8, name: &str) -> u8 {
    let (b, width) = (a, 4_usize);
    assert!(a > 0, "{b} is {}", name);
    debug_assert_eq!(a, b, "{name:width$} {other}", other = 1,);
    std::assert_ne!(Some(a), None);
    println!("{a} {{b}} {NIL}");
    let text = format!("{b:?}");
    match a {
        1 => panic!(),
        2 => unreachable!("{text}"),
        3 => core::panic!("three"),
        4 => todo!(),
        _ => a,
    }
}

#[fwyb]
fn ordered<K, V: Clone>(a: K, b: &K, value: &V, _: PhantomData<V>, shown: impl Copy) -> (bool, V)
where
    K: Ord,
{
    let copy = shown;
    (a < *b || &a == b || b.cmp(&a).is_ge(), value.clone())
}

#[derive(Debug)]
enum Error {
    Empty,
    Large(u32),
}

fn digest<T>(_: &T, _rounds: u64) -> u16 {
    0
}

fn stop() -> ! {
    std::process::exit(1)
}

#[fwyb]
fn unannotated(a: Option<u32>, text: &mut String, scale: f64) -> Result<usize, Error> {
    let a = a.ok_or(Error::Empty)?;
    if a > 5 {
        return Err(Error::Large(a));
    }
    let Some(b) = a.checked_sub(1) else { stop() };
    text.push('x');
    let half = (scale * 0.5) as usize;
    Ok(digest(&b, 5_000_000_000) as usize + text.len() + half)
}

#[fwyb]
const fn in_constants(a: u8) -> u8 {
    if a > 1 { a.saturating_sub(1) } else { 0 }
}

#[fwyb(trusted)]
fn trusted<T: Ord>(items: &[T], key: T) -> bool {
    items.iter().any(|item| *item == key)
}

#[fwyb]
fn key(key: u8, r#type: u8, größe: u8) -> u8 {
    let r#match = key + r#type + größe;
    r#match
}
