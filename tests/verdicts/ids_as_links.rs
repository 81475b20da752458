//! Links that are stored plus one or inverted, and ids with a stamp.

use ids_runtime::prelude::*;
use std::num::NonZeroUsize;

#[intrinsic]
#[derive(Clone, Copy, PartialEq)]
pub struct SlotId {
    #[link(index = |number| number - 1)]
    number: NonZeroUsize,
    stamp: u16,
}

#[intrinsic]
#[lc(current: self.boss != nil ==> self.boss.unwrap().stamp == self.boss.stamp)]
#[lc(ranked: self.boss != nil ==> self.boss.rank < self.rank)]
pub struct Clerk {
    #[link]
    boss: Option<SlotId>,
    stamp: u16,
    rank: u8,
}

#[intrinsic]
pub struct Office {
    #[arena]
    clerks: Vec<Clerk>,
}

spec! {
    fn employs(office: Office, id: SlotId) -> bool {
        live(office.clerks[id]) && office.clerks[id].stamp == id.stamp
    }
}

#[fwyb]
impl Office {
    #[ensures(employs(self, result) && self.clerks[result].index() == old(self.clerks.len()))]
    pub fn hire(&mut self, rank: u8) -> SlotId {
        self.clerks.push(Clerk { boss: None, stamp: 0, rank });
        SlotId { number: NonZeroUsize::new(self.clerks.len()).unwrap(), stamp: 0 }
    }

    #[ensures(employs(self, result))]
    pub fn bad_hire(&mut self, rank: u8) -> SlotId {
        self.clerks.push(Clerk { boss: None, stamp: 0, rank });
        SlotId { number: NonZeroUsize::new(self.clerks.len() + 1).unwrap(), stamp: 0 }
    }

    #[requires(employs(self, id))]
    #[ensures(result == self.clerks[id].boss)]
    #[ensures(result.is_some() ==> employs(self, result.unwrap()))]
    fn boss(&self, id: SlotId) -> Option<SlotId> {
        self.clerks[id.number.get() - 1].boss
    }

    #[requires(employs(self, id))]
    fn bad_forgets_to_subtract(&self, id: SlotId) -> u8 {
        self.clerks[id.number.get()].rank
    }

    #[requires(employs(self, id) && employs(self, boss))]
    #[requires(self.clerks[boss].rank < self.clerks[id].rank)]
    #[ensures(self.clerks[id].boss == Some(boss) && self.clerks[id].boss == self.clerks[boss])]
    fn assign(&mut self, id: SlotId, boss: SlotId) {
        self.clerks[id.number.get() - 1].boss = Some(boss);
    }

    #[requires(employs(self, id) && live(self.clerks[boss]))]
    #[requires(self.clerks[boss].rank < self.clerks[id].rank)]
    fn bad_assigns_a_stale_id(&mut self, id: SlotId, boss: SlotId) {
        self.clerks[id.number.get() - 1].boss = Some(boss); //~ IDS01 "current"
    }

    /// Two ids of one slot are equal only if their stamps are.
    #[requires(self.clerks[one] == self.clerks[other])]
    #[ensures(one == other)]
    fn bad_same_slot(&self, one: SlotId, other: SlotId) {}
}

/// The low half is the index, and the high half a stamp.
#[intrinsic]
#[derive(Clone, Copy)]
pub struct Packed(#[link(nil = u32::MAX, index = |bits| bits % 65536)] u32);

#[intrinsic]
#[lc(real: (self.plus_one == nil || live(self.plus_one)) && (self.inverted == nil || live(self.inverted)))]
#[lc(packed: self.packed == nil || live(self.packed))]
pub struct Cell {
    #[link(nil = 0, index = |n| n - 1)]
    plus_one: usize,
    #[link(index = |n| usize::MAX - n)]
    inverted: Option<NonZeroUsize>,
    #[link]
    packed: Packed,
}

#[intrinsic]
#[invariant(short: valid(list(self.first, plus_one)))]
pub struct Sheet {
    #[arena]
    cells: Vec<Cell>,
    #[link(nil = 0, index = |n| n - 1)]
    first: usize,
}

#[fwyb]
impl Sheet {
    #[requires(self.cells.len() < 1000)]
    #[ensures(list(self.first, plus_one) == seq![self.first] + old(list(self.first, plus_one)))]
    #[ensures(self.first.inverted == self.first && self.first.packed == self.first)]
    fn push(&mut self) {
        let at = self.cells.len();
        let (inverted, packed) = (NonZeroUsize::new(!at), Packed(at as u32 + 7 * 65536));
        self.cells.push(Cell { plus_one: self.first, inverted, packed });
        self.first = at + 1;
    }

    #[requires(self.cells.len() < 1000)]
    fn bad_push_uninverted(&mut self) {
        let inverted = NonZeroUsize::new(self.cells.len());
        self.cells.push(Cell { plus_one: 0, inverted, packed: Packed(u32::MAX) });
    }

    /// The slot stays, but the field does not.
    #[requires(self.first != nil && self.first.packed.0 < 65536)]
    #[ensures(unchanged(self.cells))]
    fn bad_restamps(&mut self) {
        self.cells[self.first - 1].packed.0 += 65536;
    }

    #[requires(self.first != nil && self.first.packed.0 < 65536)]
    #[ensures(self.first.packed == self.cells[old(self.first.packed.0)])]
    fn restamps(&mut self) {
        self.cells[self.first - 1].packed.0 += 65536;
    }
}

#[intrinsic]
#[lc(real: live(self.next))]
pub struct NeverLossy {
    #[link(index = |bits| bits % 256)]
    next: u32,
}

#[intrinsic]
pub struct NeverHeap {
    #[arena]
    slots: Vec<NeverLossy>,
}

#[intrinsic]
#[derive(Clone, Copy, Default)]
pub struct Stamp(i16, Option<SlotId>);

#[fwyb]
#[ensures(result.0 == 0 && result.1.is_none())]
fn first_stamp() -> Stamp {
    Stamp::default()
}

#[fwyb]
#[ensures(result.0 == 1)]
fn bad_first_stamp() -> Stamp {
    Default::default()
}

#[fwyb]
impl std::ops::Index<SlotId> for Office {
    type Output = Clerk;

    #[fwyb(transparent)]
    #[panics(!live(self.clerks[id]))]
    fn index(&self, id: SlotId) -> &Clerk {
        &self.clerks[id.number.get() - 1]
    }
}

#[fwyb]
#[requires(employs(office, id))]
#[ensures(result == office.clerks[id].rank)]
fn rank(office: &Office, id: SlotId) -> u8 {
    office[id].rank
}

#[fwyb]
fn bad_rank(office: &Office, id: SlotId) -> u8 {
    office[id].rank
}
