//! The methods of `Vec` on an arena: capacity, literals, and those that shorten it.

use ids_runtime::prelude::*;

#[intrinsic]
#[lc(earlier: self.up != nil ==> live(self.up) && self.up.index() < self.index())]
pub struct Frame {
    #[link]
    up: Option<usize>,
    size: u8,
    #[payload]
    name: String,
}

#[intrinsic]
pub struct Frames {
    #[arena]
    all: Vec<Frame>,
}

#[fwyb(inline)]
fn frame(up: Option<usize>, size: u8) -> Frame {
    Frame { up, size, name: String::new() }
}

#[fwyb]
impl Frames {
    #[ensures(result.all.len() == 0)]
    pub fn roomy(count: usize) -> Frames {
        Frames { all: Vec::with_capacity(count) }
    }

    #[ensures(result.all.len() == 2 && result.all[1].size == 7)]
    pub fn pair() -> Frames {
        let all = vec![frame(None, 1), Frame { up: Some(0), size: 7, name: String::new() }];
        Frames { all }
    }

    pub fn bad_pair() -> Frames {
        Frames { all: vec![frame(Some(1), 1), frame(None, 7)] }
    }

    #[ensures(unchanged(self) && result >= self.all.len())]
    pub fn resize(&mut self, more: usize) -> usize {
        self.all.reserve(more);
        self.all.reserve_exact(more);
        self.all.shrink_to(more);
        self.all.shrink_to_fit();
        self.all.capacity()
    }

    #[ensures(result == self.all.len())]
    pub fn bad_capacity(&self) -> usize {
        self.all.capacity()
    }

    #[ensures(old(self.all.len()) > 0 ==> result == Some(old(self.all[self.all.len() - 1].size)))]
    #[ensures(self.all.len() == max(old(self.all.len()) - 1, 0))]
    pub fn leave(&mut self) -> Option<u8> {
        self.all.pop().map(|it| it.size)
    }

    #[ensures(self.all.len() == min(old(self.all.len()), depth))]
    pub fn unwind(&mut self, depth: usize) {
        self.all.truncate(depth);
    }

    pub fn empty(&mut self) {
        self.all.clear();
    }

    #[requires(self.all.len() > 0)]
    fn bad_index_after_call(&mut self) -> u8 {
        self.empty();
        self.all[0].size //~ IDS11
    }

    #[requires(self.all.len() > 0)]
    fn bad_index_after_loop(&mut self) -> u8 {
        while self.all.pop().is_some() {}
        self.all[0].size //~ IDS11
    }

    #[ensures(self.all.len() == old(self.all.len()))]
    pub fn renew(&mut self) {
        if self.all.pop().is_some() {
            self.all.push(frame(None, 0));
        }
    }

    /// No field is written, and yet the slot is another.
    #[requires(self.all.len() == 1)]
    #[ensures(self.all[0].size == old(self.all[0].size))]
    fn bad_renew(&mut self) {
        self.renew();
    }

    #[ensures(self.all.len() > 0 ==> result == self.all[self.all.len() - 1].size)]
    pub fn top(&mut self) -> u8 {
        if let Some(first) = self.all.first_mut() {
            first.size = 2;
        }
        if let Some(last) = self.all.last_mut() {
            last.up = None;
        }
        self.all.last().or(self.all.first()).map_or(0, |it| it.size)
    }

    pub fn bad_top(&mut self) {
        if let Some(last) = self.all.last_mut() {
            last.up = Some(0);
        }
    }

    #[requires(at < self.all.len())]
    #[ensures(self.all[at].size == 3)]
    pub unsafe fn set(&mut self, at: usize) {
        unsafe { self.all.get_unchecked_mut(at).size = 3 }
    }

    #[requires(at <= self.all.len())]
    pub unsafe fn bad_get(&self, at: usize) -> u8 {
        unsafe { self.all.get_unchecked(at).size }
    }

    #[requires(self.all.len() == 2 && self.all[1].up == nil)]
    #[ensures(result == old(self.all[1].size) && self.all.len() == 1)]
    #[ensures(self.all[0].size == old(self.all[0].size))]
    fn swap_and_take(&mut self) -> u8 {
        self.all.swap(0, 1);
        self.all.swap_remove(0).size
    }

    pub fn bad_swap(&mut self, at: usize) {
        self.all.swap(at, at); //~ IDS11
    }

    pub fn bad_take(&mut self, at: usize) {
        if at < self.all.len() {
            self.all.swap_remove(at);
        }
    }

    #[requires(at <= self.all.len() && self.all.all(|it| it.up == nil))]
    fn bad_take_beyond(&mut self, at: usize) {
        self.all.swap_remove(at); //~ IDS11
    }

    #[requires(self.all.all(|it| it.size > 0))]
    fn consume(self) {
        for each in self.all {
            assert!(each.size > 0);
        }
    }

    /// A quantifier over indices leaves room for a heap, which shows the clause that is false.
    #[ensures((0..self.all.len()).all(|at| self.all[at].size < 256) && result == 0)] //~ IDS03 "false: result == 0"
    pub fn bad_first_size(&self) -> u8 {
        self.all.first().map_or(0, |it| it.size)
    }

    fn bad_consume(self) {
        for each in self.all {
            assert!(each.size > 0);
        }
    }
}

#[intrinsic]
pub struct Link {
    #[link]
    next: Option<usize>,
    #[ghost(inverse(next))]
    prev: Ptr<Link>,
}

#[intrinsic]
#[invariant(listed: valid(self.order))]
pub struct Chain {
    #[arena]
    links: Vec<Link>,
    #[link]
    head: Option<usize>,
    #[ghost(= list(self.head, next))]
    order: Seq<Ptr<Link>>,
}

#[fwyb]
impl Chain {
    pub fn empty(&mut self) {
        self.links.clear();
        self.head = None;
    }

    pub fn bad_empty(&mut self) {
        self.links.clear();
    }

    pub fn bad_shorten(&mut self) {
        self.links.pop();
    }
}

#[intrinsic]
pub struct Loose {
    #[arena]
    links: Vec<Link>,
}

#[fwyb]
impl Loose {
    /// The inverse of its target is cleared.
    #[requires(self.links.len() > 0 && self.links[self.links.len() - 1].prev == nil)]
    fn shorten(&mut self) {
        self.links.pop();
    }
}

#[intrinsic]
#[derive(Clone)]
#[lc(small: self.size < 9)]
pub struct Bin<T> {
    size: u8,
    #[payload]
    label: T,
}

#[intrinsic]
pub struct Bins<T> {
    #[arena]
    all: Vec<Bin<T>>,
}

#[fwyb]
impl<T: Clone> Bins<T> {
    #[ensures(result.all.len() == count && result.all.all(|it| it.size == 2))]
    pub fn alike(label: T, count: usize) -> Self {
        Bins { all: vec![Bin { size: 2, label }; count] }
    }

    #[ensures(result.all.all(|it| it.label == label))]
    pub fn bad_labels(label: T, count: usize) -> Self {
        Bins { all: vec![Bin { size: 2, label }; count] }
    }

    pub fn bad_sizes(label: T, count: usize) -> Self {
        Bins { all: vec![Bin { size: 9, label }; count] }
    }

    #[requires(self.all.len() == 3)]
    #[ensures(self.all.len() == 3 && self.all[0].size == old(self.all[2].size))]
    #[ensures(self.all[1].size == old(self.all[0].size) && self.all[2].size == old(self.all[1].size))]
    fn rotate(&mut self) {
        let middle = self.all.remove(1);
        let last = self.all.remove(1);
        self.all.insert(0, last);
        self.all.insert(2, middle);
    }

    #[requires(self.all.len() == 2)]
    #[ensures(self.all[0].size == old(self.all[0].size))]
    fn bad_remove(&mut self) {
        self.all.remove(0);
    }

    pub fn bad_insert(&mut self, label: T) {
        self.all.insert(1, Bin { size: 1, label }); //~ IDS11
    }
}

#[intrinsic]
pub struct Fork {
    #[link]
    left: Option<usize>,
    #[link]
    right: Option<usize>,
}

#[intrinsic]
#[invariant(shaped: valid(self.nodes))]
pub struct Forks {
    #[arena]
    all: Vec<Fork>,
    #[link]
    root: Option<usize>,
    #[ghost(= tree(self.root, left, right))]
    nodes: Seq<Ptr<Fork>>,
}

#[fwyb]
impl Forks {
    pub fn bad_pop(&mut self) {
        self.all.pop();
    }

    pub fn bad_refill(&mut self) {
        if self.all.pop().is_some() {
            self.all.push(Fork { left: self.root, right: None });
        }
    }

    /// The last slot is in no tree, but the others move.
    #[requires(self.all.len() > 1 && !self.nodes.contains(self.all[self.all.len() - 1]))]
    fn bad_remove(&mut self) {
        self.all.remove(0);
    }
}

pub mod rival {
    use super::*;

    trait Last {
        fn last(&self) -> Option<&Frame>;
    }

    impl Last for Vec<Frame> {
        fn last(&self) -> Option<&Frame> {
            None
        }
    }

    #[fwyb]
    #[ensures(result == (frames.all.len() > 0))]
    pub fn unsupported_last(frames: &Frames) -> bool {
        frames.all.last().is_some()
    }
}
