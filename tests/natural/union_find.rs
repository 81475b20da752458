//! Disjoint sets in two vectors, with path compression. An index out of range panics.

use ids_runtime::prelude::*;

#[intrinsic]
#[invariant(ranked: self.rank.len() == self.root.len())]
pub struct Partition {
    parent: Vec<usize>,
    rank: Vec<u8>,
    #[ghost(= forest(self.parent))]
    root: Seq<Int>,
}

impl Partition {
    #[fwyb]
    #[ensures(result.root == (0..size))]
    pub fn new(size: usize) -> Self {
        Partition { parent: (0..size).collect(), rank: vec![0; size] }
    }

    #[fwyb]
    #[ensures(result == self.root.len())]
    pub fn len(&self) -> usize {
        self.parent.len()
    }

    #[fwyb]
    #[panics(x >= self.root.len())]
    #[ensures(self.root == old(self.root) && result == self.root[x])]
    pub fn find(&mut self, x: usize) -> usize {
        let mut root = x;
        #[invariant(self.root.get(root) == self.root.get(x))]
        while self.parent[root] != root {
            root = self.parent[root];
        }
        let mut at = x;
        #[invariant(self.root == old(self.root) && self.root.get(at) == Some(root))]
        while at != root {
            at = std::mem::replace(&mut self.parent[at], root);
        }
        root
    }

    #[fwyb]
    #[panics(a.max(b) >= self.root.len())]
    #[ensures(result == old(self.root[a] != self.root[b]))]
    #[ensures(self.root[a] == old(self.root[a]) || self.root[a] == old(self.root[b]))]
    #[ensures(self.root == old(self.root).map(|r| {
        if r == old(self.root[a]) || r == old(self.root[b]) { self.root[a] } else { r }
    }))]
    pub fn union(&mut self, a: usize, b: usize) -> bool {
        let (mut a, mut b) = (self.find(a), self.find(b));
        if a == b {
            return false;
        }
        if self.rank[a] < self.rank[b] {
            (a, b) = (b, a);
        }
        self.parent[b] = a;
        if self.rank[a] == self.rank[b] {
            self.rank[a] = self.rank[a].saturating_add(1);
        }
        true
    }
}

// Clients

#[fwyb]
pub fn starts_apart(a: usize, b: usize) {
    let mut sets = Partition::new(100);
    if a < 100 && b < 100 {
        assert_eq!(sets.find(a) == sets.find(b), a == b);
    }
}

#[fwyb]
pub fn union_joins_two_sets_only(sets: &mut Partition, a: usize, b: usize, x: usize) {
    if a.max(b).max(x) < sets.len() {
        let (of_a, of_b, of_x) = (sets.find(a), sets.find(b), sets.find(x));
        assert_eq!(sets.union(a, b), of_a != of_b);
        assert_eq!(sets.find(a), sets.find(b));
        assert_eq!(sets.find(x) == sets.find(a), of_x == of_a || of_x == of_b);
    }
}
