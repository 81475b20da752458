//! Changes of a whole arena, which reach any number of its slots at once.

use super::Machine;
use crate::ir::EventKind;
use crate::logic::{ClassId, Scalar, Sort, Term};
use crate::lower::builder::Nesting;
use crate::lower::effects::Column;
use crate::lower::memory::{Life, Val};
use crate::lower::{Effects, Lowering};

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
            let (slot, entry) = machine.under_binder(Scalar::Node(self.class), |this, slot| {
                let (is_new, original) = (copy.has(this, slot), self.twin(this, slot));
                let (copied, kept) =
                    (this.terms.select(source, original), this.terms.select(map, slot));
                copy.adopt(this, self, copied).map(|copied| this.terms.ite(is_new, copied, kept))
            });
            let whole = machine.terms.map_of(slot, entry?);
            machine.set(map, whole);
        }
        machine.may_be_broken = true;
        machine.event(EventKind::Allocation);
        Ok(copy)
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
