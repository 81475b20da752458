//! Frames: forgetting what a call or the earlier rounds of a loop may have changed, and no more.

use std::collections::BTreeMap;

use super::{Heap, Life, Memory};
use crate::logic::{ClassId, Scalar, Term};
use crate::lower::Effects;
use crate::lower::builder::Nesting;

impl Memory<'_> {
    /// Whether a node is in one of `sets` or was allocated after `tick`. A slot of an arena also
    /// counts if the arena's header does.
    pub(in crate::lower) fn is_within(
        &mut self,
        node: Term,
        sets: &BTreeMap<ClassId, Term>,
        tick: u32,
    ) -> Term {
        let Scalar::Node(class) = self.terms.scalar(node) else { unreachable!("not a node") };
        let listed = sets.get(&class).map(|&set| self.terms.select(set, node));
        let otherwise = if self.classes[class.0 as usize].header.is_some() {
            let home = self.home(node);
            self.is_within(home, sets, tick)
        } else {
            self.is_born_after(node, tick)
        };
        self.terms.any(listed.into_iter().chain([otherwise]))
    }

    /// Whether a node is in one of `sets`, or is a slot of an arena that is.
    pub(in crate::lower) fn is_among(
        &mut self,
        node: Term,
        sets: &BTreeMap<ClassId, Term>,
    ) -> Term {
        let class = self.heap_of(node).class;
        let (class, key) = match self.classes[class.0 as usize].header {
            Some(header) => (header, self.home(node)),
            None => (class, node),
        };
        let is_member = sets.get(&class).map(|&set| self.terms.select(set, key));
        self.terms.any(is_member)
    }

    /// Havocs what code with these effects may change: the written fields of the nodes that are in
    /// `modifies` or were allocated after `since`. The nodes that it allocates are born at the
    /// present tick.
    pub(in crate::lower) fn apply_frame(
        &mut self,
        effects: &Effects,
        modifies: &BTreeMap<ClassId, Term>,
        since: u32,
    ) {
        for heap in self.heaps() {
            let allocates = effects.allocates.contains(&heap.ty);
            let frees = effects.frees.contains(&heap.ty);
            // A `push` after a `pop` makes a new slot in the place of an old one.
            let refills = allocates && frees && matches!(heap.life, Life::Arena { .. });
            let (node, (within, is_new)) =
                self.under_binder(Scalar::Node(heap.class), |this, node| {
                    let within = this.is_within(node, modifies, since);
                    (within, this.may_be_new(&heap, node, within, allocates))
                });
            let either = self.terms.or(within, is_new);
            for column in heap.columns(self.program.adt(heap.adt)) {
                let written = refills || effects.writes.contains(&(heap.ty.clone(), column));
                for map in heap.maps(column).leaves() {
                    self.forget_where(map, node, if written { either } else { is_new });
                }
            }
            match heap.life {
                Life::Pointers(live) => {
                    self.change_liveness(live, node, frees.then_some(within), is_new);
                }
                Life::Arena { header, lengths } if allocates || frees => {
                    self.resize_arenas((header, lengths), (allocates, frees), modifies, since);
                }
                Life::Arena { .. } => {}
            }
        }
    }

    fn may_be_new(&mut self, heap: &Heap, node: Term, within: Term, allocates: bool) -> Term {
        match heap.life {
            _ if !allocates => self.terms.bool(false),
            Life::Pointers(_) => self.is_born_after(node, self.clock - 1),
            Life::Arena { .. } => {
                let (home, live) = (self.home(node), self.is_live(node));
                let (new_home, dead) =
                    (self.is_born_after(home, self.clock - 1), self.terms.not(live));
                let pushed = self.terms.and(within, dead);
                self.terms.or(new_home, pushed)
            }
        }
    }

    /// Makes a map or a set arbitrary at each `key`, a bound variable, for which `changed` holds.
    pub(in crate::lower) fn forget_where(&mut self, map: Term, key: Term, changed: Term) {
        if self.terms.as_bool(changed) == Some(false) {
            return;
        }
        let unknown = self.arbitrary_like(map);
        let (new, old) = (self.terms.select(unknown, key), self.terms.select(map, key));
        let entry = self.terms.ite(changed, new, old);
        let sort = self.terms.sort(map);
        let whole = self.terms.intern(crate::logic::Op::Lambda, &[key, entry], sort);
        self.set(map, whole);
    }

    /// New nodes are live, and no dead node comes back.
    fn change_liveness(&mut self, live: Term, node: Term, may_free: Option<Term>, is_new: Term) {
        if may_free.is_none() && self.terms.as_bool(is_new) == Some(false) {
            return;
        }
        let later = self.is_born_after(node, self.clock);
        let so_far = self.terms.not(later);
        let (was_live, born) = (self.terms.select(live, node), self.terms.and(is_new, so_far));
        let mut is_live = self.terms.or(was_live, born);
        if let Some(may_free) = may_free {
            let survivors = self.arbitrary_like(live);
            let survives = self.terms.select(survivors, node);
            let spared = self.terms.implies(may_free, survives);
            is_live = self.terms.and(is_live, spared);
        }
        let all = self.terms.set_of(node, is_live);
        self.set(live, all);
    }

    /// An arena grows only by code that allocates, and shrinks only by code that frees.
    fn resize_arenas(
        &mut self,
        (class, lengths): (ClassId, Term),
        (allocates, frees): (bool, bool),
        modifies: &BTreeMap<ClassId, Term>,
        since: u32,
    ) {
        let unknown = self.arbitrary_like(lengths);
        let (header, length) = self.under_binder(Scalar::Node(class), |this, header| {
            let (new, old) =
                (this.terms.select(unknown, header), this.terms.select(lengths, header));
            let resized = match (allocates, frees) {
                (true, true) => new,
                (true, false) => this.terms.max(old, new),
                (false, _) => this.terms.min(old, new),
            };
            let within = this.is_within(header, modifies, since);
            let kept = this.terms.ite(within, resized, old);
            let is_new = this.is_born_after(header, this.clock - 1);
            this.terms.ite(is_new, new, kept)
        });
        let all = self.terms.map_of(header, length);
        self.set(lengths, all);
    }

    /// Sets `effects` to the worst case for these node types: any field may be written, and nodes
    /// may be allocated and freed.
    pub(in crate::lower) fn spell_out(&mut self, effects: &mut Effects, classes: &[ClassId]) {
        for &class in classes {
            let heap = self.heap(class);
            let columns = heap.columns(self.program.adt(heap.adt));
            effects.writes.extend(columns.into_iter().map(|column| (heap.ty.clone(), column)));
            effects.allocates.insert(heap.ty.clone());
            effects.frees.insert(heap.ty.clone());
            effects.writes_tracked = true;
        }
        effects.unknown = true;
    }
}
