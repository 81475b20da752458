//! Changes of a whole arena, which reach any number of its slots at once.

use super::Machine;
use crate::ir::EventKind;
use crate::logic::{ClassId, Scalar, Term};
use crate::lower::Lowering;
use crate::lower::builder::Nesting;
use crate::lower::effects::Column;
use crate::lower::memory::{Life, Val};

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

    /// Frees the slots from the index `len` on, which is at most the length. A link to one of them
    /// is dangling then, until a `push` makes a new slot there.
    pub fn truncate(self, machine: &mut Machine, len: Term) -> Lowering<()> {
        let (heap, len) = (machine.heap(self.class), machine.freeze(len));
        let Life::Arena { lengths, .. } = heap.life else { unreachable!("not an arena") };
        let first = machine.slot(self.class, self.header, len);
        let modifiable = machine.is_modifiable(self.header);
        let claim = machine.modifies_claim(modifiable, first, "this frees");
        machine.check(vec![claim], true);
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
