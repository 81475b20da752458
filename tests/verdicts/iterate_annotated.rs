//! `for`, adaptors and consumers over iterators whose `next` is annotated.

use ids_runtime::prelude::*;

#[intrinsic]
pub struct Count {
    at: u32,
    end: u32,
}

#[fwyb]
impl Iterator for Count {
    type Item = u32;

    #[ensures(self.end == old(self.end))]
    #[ensures(old(self.at < self.end) ==> result == Some(old(self.at)) && self.at == old(self.at) + 1)]
    #[ensures(old(self.at >= self.end) ==> result.is_none() && self.at == old(self.at))]
    fn next(&mut self) -> Option<u32> {
        if self.at >= self.end {
            return None;
        }
        self.at += 1;
        Some(self.at - 1)
    }
}

#[fwyb]
impl DoubleEndedIterator for Count {
    #[ensures(self.at == old(self.at))]
    #[ensures(old(self.at < self.end) ==> result == Some(self.end) && self.end == old(self.end) - 1)]
    #[ensures(old(self.at >= self.end) ==> result.is_none() && self.end == old(self.end))]
    fn next_back(&mut self) -> Option<u32> {
        if self.at >= self.end {
            return None;
        }
        self.end -= 1;
        Some(self.end)
    }
}

#[intrinsic]
pub struct Below(u32);

#[fwyb]
impl IntoIterator for Below {
    type Item = u32;
    type IntoIter = Count;

    #[ensures(result.at == 0 && result.end == self.0)]
    fn into_iter(self) -> Count {
        Count { at: 0, end: self.0 }
    }
}

#[fwyb]
impl IntoIterator for &Below {
    type Item = u32;
    type IntoIter = Count;

    #[ensures(result.at == 1 && result.end == self.0)]
    fn into_iter(self) -> Count {
        Count { at: 1, end: self.0 }
    }
}

#[fwyb]
#[ensures(result == n)]
fn counts(n: u32) -> u32 {
    let mut seen = 0;
    #[invariant(iter.at == rounds && iter.end == n && rounds <= n && seen == rounds)]
    #[decreases(n - rounds)]
    for x in Below(n) {
        check!(x == rounds);
        seen += 1;
    }
    seen
}

#[fwyb]
#[ensures(result == n)]
fn bad_counts_by_reference(n: u32) -> u32 {
    let (mut seen, below) = (0, Below(n));
    #[invariant(iter.at == rounds && iter.end == n && rounds <= n && seen == rounds)]
    for _ in &below {
        seen += 1;
    }
    seen
}

#[fwyb]
fn by_reference(below: &Below) {
    #[invariant(iter.at >= 1)]
    for x in below {
        assert!(x >= 1);
    }
}

#[fwyb]
fn continue_counts_as_a_round(n: u32) {
    #[invariant(iter.at == rounds)]
    for x in Below(n) {
        if x == 3 {
            continue;
        }
    }
}

#[fwyb]
fn bad_continue_skips_the_rest(n: u32) {
    let mut seen = 0_u32;
    #[invariant(iter.at == rounds && seen == rounds)]
    for x in Below(n) {
        if x == 3 {
            continue;
        }
        seen += 1;
    }
}

#[fwyb]
#[ensures(result.at >= result.end)]
fn borrowed(mut count: Count) -> Count {
    for _ in &mut count {}
    count
}

#[fwyb]
#[ensures(result.at == count.at)]
fn bad_borrowed(mut count: Count) -> Count {
    for _ in &mut count {}
    count
}

#[fwyb]
fn reversed() {
    let count = Count { at: 0, end: 5 };
    #[invariant(iter.end == 5 - rounds && iter.at == 0 && rounds <= 5)]
    for (index, x) in count.rev().enumerate() {
        assert!(index + x as usize == 4);
    }
}

#[fwyb]
fn bad_reversed() {
    let count = Count { at: 0, end: 5 };
    #[invariant(iter.at == rounds)]
    for _ in count.rev() {}
}

#[fwyb]
#[ensures(result.is_some() ==> result.unwrap() > 7)]
fn finds(mut count: Count) -> Option<u32> {
    count.find(|x| {
        check!(true);
        *x > 7
    })
}

#[fwyb]
#[ensures(result == count.at)]
fn bad_any_advances(mut count: Count) -> u32 {
    count.any(|x| {
        check!(true);
        x > 7
    });
    count.at
}

#[fwyb]
fn zips(count: Count) {
    for (_, y) in count.zip(3..5_u8).map(|(x, y)| (x, y + 1)) {
        assert!(y == 4 || y == 5);
    }
}

#[intrinsic]
pub struct Picky(u8);

#[fwyb]
impl Iterator for Picky {
    type Item = u8;

    #[requires(self.0 < 3)]
    #[ensures(self.0 == old(self.0) + 1 && result.is_some())]
    fn next(&mut self) -> Option<u8> {
        self.0 += 1;
        Some(0)
    }
}

#[fwyb]
fn meets_the_precondition() {
    #[invariant(iter.0 == rounds && rounds < 3)]
    for (index, _) in Picky(0).enumerate() {
        if index == 2 {
            break;
        }
    }
}

#[fwyb]
fn bad_precondition_of_next() {
    #[invariant(iter.0 == rounds)]
    for _ in Picky(0) {}
}

#[fwyb]
fn never_precondition_behind_an_adaptor() {
    for _ in Picky(0).skip(1) {}
}

#[fwyb]
fn never_precondition_in_a_box(picky: Box<Picky>) {
    for _ in picky {}
}

#[fwyb]
fn never_precondition_in_a_consumer() -> usize {
    Picky(5).count()
}

#[intrinsic]
pub struct Zeros;

#[fwyb]
impl Iterator for Zeros {
    type Item = u8;

    #[ensures(result == Some(0))]
    fn next(&mut self) -> Option<u8> {
        Some(0)
    }

    fn fold<B, F: FnMut(B, u8) -> B>(self, start: B, mut step: F) -> B {
        step(start, 1)
    }
}

#[fwyb]
fn for_runs_only_next() {
    for x in Zeros {
        assert!(x == 0);
    }
}

#[fwyb]
fn unsupported_overridden_fold() {
    Zeros.for_each(|x| assert!(x == 0));
}

#[intrinsic]
pub struct Ones;

#[fwyb]
impl Iterator for Ones {
    type Item = u8;

    #[ensures(result == Some(1))]
    fn next(&mut self) -> Option<u8> {
        Some(1)
    }
}

impl Ones {
    fn for_each(self, step: impl Fn(u8)) {
        step(2)
    }

    fn enumerate(self) -> impl Iterator<Item = (usize, u8)> {
        [(0, 2)].into_iter()
    }

    fn next(&mut self) -> Option<u8> {
        Some(2)
    }
}

#[fwyb]
fn an_inherent_next_is_not_run() {
    for x in Ones {
        assert!(x == 1);
    }
}

#[fwyb]
fn unsupported_inherent_consumer() {
    Ones.for_each(|x| assert!(x == 1));
}

#[fwyb]
fn unsupported_inherent_adaptor() {
    for (_, x) in Ones.enumerate() {
        assert!(x == 1);
    }
}

mod lookalike {
    use ids_runtime::prelude::*;

    pub trait Iterator {
        fn next(&mut self) -> Option<u8>;
    }

    #[intrinsic]
    pub struct Twos;

    #[fwyb]
    impl Iterator for Twos {
        #[ensures(result == Some(2))]
        fn next(&mut self) -> Option<u8> {
            Some(2)
        }
    }

    impl std::iter::Iterator for Twos {
        type Item = u8;

        fn next(&mut self) -> Option<u8> {
            Some(3)
        }
    }

    #[fwyb]
    fn unsupported_another_traits_next() {
        for x in Twos {
            assert!(x == 2);
        }
    }
}

#[intrinsic]
pub struct Loud(u8);

#[fwyb]
impl Iterator for Loud {
    type Item = u8;

    fn next(&mut self) -> Option<u8> {
        None
    }
}

#[fwyb]
impl Drop for Loud {
    fn drop(&mut self) {}
}

#[fwyb]
fn dropped_on_each_way_out(a: bool, b: bool) {
    for _ in Loud(0) {
        if a {
            break;
        }
        if b {
            return;
        }
    }
    counts(1);
}

#[fwyb]
fn unsupported_zip_of_two_with_a_drop() {
    for _ in Loud(0).zip(Loud(1)) {}
}

#[intrinsic]
pub struct Silent;

#[fwyb]
impl Iterator for Silent {
    type Item = u8;

    #[ensures(result.is_some())]
    fn next(&mut self) -> Option<u8> {
        Some(0)
    }
}

impl Drop for Silent {
    fn drop(&mut self) {}
}

#[fwyb]
fn unsupported_unannotated_drop_on_break() {
    for _ in Silent {
        break;
    }
}
