//! Changes of a whole arena, which reach any number of its slots at once.

use super::Machine;
use crate::ir::EventKind;
use crate::logic::{ClassId, Scalar, Sort, Term};
use crate::lower::builder::Nesting;
use crate::lower::effects::Column;
use crate::lower::memory::{Life, Val};
use crate::lower::{Effects, Lowering};
use crate::verdict::Kind;

/// One arena: the class of its slots, and its header.
#[derive(Clone, Copy)]
pub struct Arena {
    pub class: ClassId,
    pub header: Term,
}

impl Arena {
    pub fn len(self, machine: &mut Machine) -> Term {
        let len = machine.arena_length(self.class, self.header);
        machine.freeze(len)
    }

    /// The message names the slot at `index`.
    fn require_modifiable(self, machine: &mut Machine, index: Term, what: &str) {
        let (slot, modifiable) =
            (machine.slot(self.class, self.header, index), machine.is_modifiable(self.header));
        let claim = machine.modifies_claim(modifiable, slot, what);
        machine.check(vec![claim], true);
    }

    /// Forgets all that code with these effects may do to this arena.
    pub fn forget(self, machine: &mut Machine, effects: &Effects) {
        let (zero, alone) = (machine.terms.int(0), machine.terms.single(self.header));
        self.require_modifiable(machine, zero, "this may write to");
        let Scalar::Node(header) = machine.terms.scalar(self.header) else {
            unreachable!("a header is a node")
        };
        machine.clock += 1;
        let now = machine.clock;
        machine.apply_frame(effects, &[(header, alone)].into(), now);
        machine.effects.absorb(effects);
    }

    /// A new arena with the same slots, whose ghost links lead to each other. The entries of the
    /// `unknown` maps are arbitrary there.
    pub fn copy(self, machine: &mut Machine, unknown: &[Term]) -> Lowering<Arena> {
        let (heap, len) = (machine.heap(self.class), self.len(machine));
        let Life::Arena { lengths, .. } = heap.life else { unreachable!("not an arena") };
        let copy = Arena { header: machine.new_arena(self.class), ..self };
        machine.store_entries(&Val::Leaf(lengths), copy.header, &Val::Leaf(len));
        for map in heap.ghost.iter().chain([&heap.real]).flat_map(Val::leaves) {
            let source = if unknown.contains(&map) { machine.arbitrary_like(map) } else { map };
            copy.overwrite(machine, map, |this, slot| {
                let original = self.twin(this, slot);
                let copied = this.terms.select(source, original);
                copy.adopt(this, self, copied)
            })?;
        }
        machine.may_be_broken = true;
        machine.event(EventKind::Allocation);
        Ok(copy)
    }

    /// A new arena of `len` slots with this value, but for the entries of the `unknown` maps.
    pub fn filled(
        machine: &mut Machine,
        (class, len): (ClassId, Term),
        value: &Val,
        unknown: &[Term],
    ) -> Lowering<Arena> {
        let heap = machine.heap(class);
        let Life::Arena { lengths, .. } = heap.life else { unreachable!("not an arena") };
        let longest = machine.max_length();
        let fits = machine.terms.within(len, (0.into(), longest));
        // A longer one would not fit in memory, unless its slots have no size.
        if !machine.program.has_size(&heap.ty) {
            machine.require(Kind::Overflow, fits, "this arena may get over `isize::MAX` slots");
        }
        machine.assume(fits);
        for nil in machine.nil_indices(&heap.ty)? {
            let nil = machine.terms.int(nil);
            let is_below = machine.terms.le(len, nil);
            machine.require(Kind::Index, is_below, "a new slot may get the index that means `nil`");
        }
        let arena = Arena { class, header: machine.new_arena(class) };
        machine.store_entries(&Val::Leaf(lengths), arena.header, &Val::Leaf(len));
        let real = heap.real.leaves().into_iter().zip(value.leaves().into_iter().map(Some));
        for (map, given) in real.chain(heap.ghost.iter().flat_map(Val::leaves).map(|it| (it, None)))
        {
            let source = unknown.contains(&map).then(|| machine.arbitrary_like(map));
            arena.overwrite(machine, map, |this, slot| {
                let sort = this.terms.sort(map).selected();
                let entry = source.map(|it| this.terms.select(it, slot)).or(given);
                Ok(entry.unwrap_or_else(|| this.terms.zero(sort)))
            })?;
        }
        machine.effects.writes_tracked = true;
        machine.may_be_broken = true;
        machine.event(EventKind::Allocation);
        Ok(arena)
    }

    /// Gives each slot from the index `first` on the real fields of the one `offset` further. Ghost
    /// fields stay at their index, inverses included.
    pub fn shift(self, machine: &mut Machine, first: Term, offset: i32) -> Lowering<()> {
        let (heap, offset) = (machine.heap(self.class), machine.terms.int(offset));
        self.require_modifiable(machine, first, "this moves");
        for map in heap.real.leaves() {
            self.overwrite(machine, map, |this, slot| {
                let index = this.index(slot);
                let (is_moved, source) =
                    (this.terms.le(first, index), this.terms.add(index, offset));
                let source = this.slot(self.class, self.header, source);
                let (new, old) = (this.terms.select(map, source), this.terms.select(map, slot));
                Ok(this.terms.ite(is_moved, new, old))
            })?;
        }
        let mut columns = heap.columns(machine.program.adt(heap.adt));
        columns.retain(|it| !matches!(it, Column::Ghost(_)));
        machine.note_writes(&heap, &columns);
        machine.event(EventKind::Write);
        Ok(())
    }

    /// Sets the entry of a field's map at each of its slots.
    fn overwrite(
        self,
        machine: &mut Machine,
        map: Term,
        entry: impl FnOnce(&mut Machine, Term) -> Lowering<Term>,
    ) -> Lowering<()> {
        let (slot, entry) = machine.under_binder(Scalar::Node(self.class), |this, slot| {
            let (is_here, kept) = (self.has(this, slot), this.terms.select(map, slot));
            entry(this, slot).map(|new| this.terms.ite(is_here, new, kept))
        });
        let whole = machine.terms.map_of(slot, entry?);
        machine.set(map, whole);
        Ok(())
    }

    /// Whether a slot, live or not, has this home.
    fn has(self, machine: &mut Machine, slot: Term) -> Term {
        let (exists, home) = (machine.terms.non_nil(slot), machine.home(slot));
        let is_here = machine.terms.eq(home, self.header);
        machine.terms.and(exists, is_here)
    }

    /// Its slot with the index of another arena's.
    fn twin(self, machine: &mut Machine, slot: Term) -> Term {
        let index = machine.index(slot);
        machine.slot(self.class, self.header, index)
    }

    /// The value of a field in `original`, with the slots in it replaced by their twins here.
    fn adopt(self, machine: &mut Machine, original: Arena, value: Term) -> Lowering<Term> {
        let own = Scalar::Node(self.class);
        Ok(match machine.terms.sort(value) {
            Sort::Scalar(to) if to == own => {
                let (is_nil, twin) = (machine.terms.is_nil(value), self.twin(machine, value));
                machine.terms.ite(is_nil, value, twin)
            }
            Sort::Set(of) if of == own => {
                let (slot, is_member) = machine.under_binder(own, |this, slot| {
                    let (is_here, twin) = (self.has(this, slot), original.twin(this, slot));
                    let was_member = this.terms.select(value, twin);
                    this.terms.and(is_here, was_member)
                });
                machine.terms.set_of(slot, is_member)
            }
            Sort::Map(key, entry) if key == own || entry == own => {
                let message = "this copies an arena whose slots have a ghost `Map` of slots";
                return machine.unsupported(message, "key the `Map` by indices");
            }
            _ => value,
        })
    }

    /// Frees the slots from the index `len` on, which is at most the length. A link to one of them
    /// is dangling then, until a `push` makes a new slot there.
    pub fn truncate(self, machine: &mut Machine, len: Term) -> Lowering<()> {
        let (heap, len) = (machine.heap(self.class), machine.freeze(len));
        let Life::Arena { lengths, .. } = heap.life else { unreachable!("not an arena") };
        self.require_modifiable(machine, len, "this frees");
        for inverse in machine.inverses(&heap)? {
            let map = heap.ghost[inverse.field].leaf();
            let (slot, source) = machine.under_binder(Scalar::Node(self.class), |this, slot| {
                let source = this.terms.select(map, slot);
                let (home, index) = (this.home(slot), this.index(source));
                let is_freed = [this.terms.eq(home, self.header), this.terms.le(len, index)];
                let (is_freed, nil) = (this.terms.all(is_freed), this.terms.nil(self.class));
                this.terms.ite(is_freed, nil, source)
            });
            let cleared = machine.terms.map_of(slot, source);
            machine.set(map, cleared);
            machine.note_writes(&heap, &[Column::Ghost(inverse.field)]);
        }
        machine.store_entries(&Val::Leaf(lengths), self.header, &Val::Leaf(len));
        machine.effects.frees.insert(heap.ty.clone());
        machine.effects.writes_tracked = true;
        machine.may_be_broken = true;
        machine.event(EventKind::Free);
        Ok(())
    }
}
