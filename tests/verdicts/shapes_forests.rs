//! `forest(parents)` gives the root of each index, and demands that the links have no other cycle.

use ids_runtime::prelude::*;

#[intrinsic]
#[invariant(small: self.root.len() <= 1000)]
pub struct Sets {
    parent: Vec<usize>,
    #[ghost(= forest(self.parent))]
    root: Seq<Int>,
}

impl Sets {
    #[fwyb]
    #[ensures(result.root.is_empty())]
    pub fn new() -> Sets {
        Sets { parent: Vec::new() }
    }

    #[fwyb]
    pub fn bad_parents_out_of_range() -> Sets {
        Sets { parent: (1..5).collect() }
    }

    #[fwyb]
    #[requires(self.root.len() < 1000)]
    #[ensures(self.root == old(self.root).push(old(self.root).len()))]
    pub fn add_root(&mut self) {
        let index = self.parent.len();
        self.parent.push(index);
    }

    #[fwyb]
    #[requires(x < self.root.len() && self.root.len() < 1000)]
    #[ensures(self.root == old(self.root).push(old(self.root[x])))]
    pub fn add_child(&mut self, x: usize) {
        self.parent.push(x);
    }

    #[fwyb]
    #[requires(self.root.len() < 1000)]
    pub fn bad_child_of_anything(&mut self, x: usize) {
        self.parent.push(x);
    }

    #[fwyb]
    #[requires(x < self.root.len())]
    #[ensures(self.root == old(self.root))]
    pub fn skip_a_parent(&mut self, x: usize) {
        self.parent[x] = self.parent[self.parent[x]];
    }

    #[fwyb]
    #[requires(x < self.root.len() && y < self.root.len() && self.root[x] == self.root[y])]
    pub fn bad_link_within_a_tree(&mut self, x: usize, y: usize) {
        self.parent[x] = y;
    }

    #[fwyb]
    #[requires(x < self.root.len() && y < self.root.len() && self.root[x] == x && self.root[y] != x)]
    #[ensures(self.root == old(self.root).map(|r| if r == x { old(self.root[y]) } else { r }))]
    pub fn link(&mut self, x: usize, y: usize) {
        self.parent[x] = y;
    }

    #[fwyb]
    #[requires(x < self.root.len() && y < self.root.len() && self.root[x] == x && self.root[y] != x)]
    #[ensures(self.root == old(self.root))]
    pub fn bad_link_keeps_the_roots(&mut self, x: usize, y: usize) {
        self.parent[x] = y;
    }

    #[fwyb]
    #[requires(x < self.root.len())]
    #[ensures(result == self.root[x])]
    pub fn bad_parent_is_the_root(&self, x: usize) -> usize {
        self.parent[x]
    }

    #[fwyb]
    pub fn bad_pop_of_a_parent(&mut self) {
        self.parent.pop();
    }
}

#[fwyb]
#[ensures(forest(result).len() == 2)]
pub fn bad_cycle() -> Vec<u32> {
    let mut parent: Vec<u32> = (0..2).collect();
    parent[0] = 1;
    parent[1] = 0;
    parent
}
