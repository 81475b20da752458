//! What the methods of `Vec` do to an arena, besides `len` and `push`.

use super::Lowerer;
use super::collections::entry_drop_may_unwind;
use crate::logic::{ClassId, Term};
use crate::lower::builder::Nesting;
use crate::lower::effects::Column;
use crate::lower::machine::{Arena, Storage};
use crate::lower::memory::{Base, Place, Val};
use crate::lower::{Effects, Lowering, Unwinds};
use crate::types::Ty;
use crate::types::tree::ArenaMethod;

pub(super) struct ArenaCode<'l, 'p>(pub &'l mut Lowerer<'p>);

impl ArenaCode<'_, '_> {
    pub fn builtin(
        &mut self,
        method: ArenaMethod,
        types: &[Ty],
        args: &[Val],
        ty: &Ty,
    ) -> Lowering<Val> {
        if let ArenaMethod::WithCapacity | ArenaMethod::List | ArenaMethod::Repeat = method {
            return self.make(method, args, ty);
        }
        let (vector, header) = self.0.referred(&types[0], &args[0])?;
        let arena = self.arena(&vector, header.leaf())?;
        let (len, zero) = (arena.len(self.0), self.0.terms.int(0));
        match method {
            ArenaMethod::Capacity => {
                let capacity = self.0.arbitrary(ty, "capacity", false)?;
                let has_room = self.0.terms.le(len, capacity.leaf());
                self.0.assume(has_room);
                return Ok(capacity);
            }
            ArenaMethod::Reserve => self.may_overflow()?,
            ArenaMethod::Pop => return self.pop(arena, ty),
            ArenaMethod::Truncate => {
                let kept = args.get(1).map_or(zero, Val::leaf);
                let is_shorter = self.0.terms.lt(kept, len);
                self.0.when(is_shorter, |this| {
                    // What the slots held is not counted, so no lost value can be found.
                    this.loose = None;
                    arena.truncate(this, kept)?;
                    // std sets the length before it drops the slots.
                    entry_drop_may_unwind(this, &this.heap(arena.class).ty)
                })?;
            }
            ArenaMethod::Swap => {
                let [first, second] = [1, 2].map(|at| args[at].leaf());
                let last = self.0.terms.max(first, second);
                let is_inside = self.0.terms.lt(last, len);
                self.0.check_index(is_inside)?;
                let [first, second] = [first, second].map(|index| self.slot(arena, index));
                let (one, other) = (self.0.read(&first)?, self.0.read(&second)?);
                self.0.write(&first, &other)?;
                self.0.write(&second, &one)?;
            }
            ArenaMethod::Clone => return self.cloned(arena).map(|it| Val::Leaf(it.header)),
            ArenaMethod::CloneFrom => {
                let (_, source) = self.0.referred(&types[1], &args[1])?;
                let source = self.arena(&vector, source.leaf())?;
                self.may_stop_halfway(arena)?;
                let (copy, place) = (self.cloned(source)?, self.0.behind(&types[0], &args[0])?);
                self.0.write(&place, &Val::Leaf(copy.header))?;
            }
            ArenaMethod::Insert => self.insert(arena, args[1].leaf(), &args[2])?,
            ArenaMethod::Remove => return self.remove(arena, args[1].leaf()),
            ArenaMethod::Shrink
            | ArenaMethod::WithCapacity
            | ArenaMethod::List
            | ArenaMethod::Repeat => {}
        }
        Ok(Val::UNIT)
    }

    pub fn arena(&mut self, ty: &Ty, header: Term) -> Lowering<Arena> {
        let Ty::Arena(node) = ty else {
            return self
                .0
                .unsupported("this is not known to be an arena", "give its type with `let`");
        };
        Ok(Arena { class: self.0.class_of(node)?, header: self.0.freeze(header) })
    }

    pub fn slot(&mut self, arena: Arena, index: Term) -> Place {
        let slot = self.0.slot(arena.class, arena.header, index);
        self.0.name_node(slot, |_| String::new());
        let ty = self.0.heap(arena.class).ty.clone();
        self.0.place_at(&ty, Base::Node(slot))
    }

    /// A capacity of more than `isize::MAX` bytes is a panic, which counts as one of foreign code.
    fn may_overflow(&mut self) -> Lowering<()> {
        self.0.may_unwind(Unwinds::ALWAYS, "the allocation of a `Vec`")
    }

    fn make(&mut self, method: ArenaMethod, args: &[Val], ty: &Ty) -> Lowering<Val> {
        let Ty::Arena(node) = ty else { unreachable!("typing makes only arenas in this way") };
        let class = self.0.class_of(node)?;
        if method != ArenaMethod::List {
            self.may_overflow()?;
        }
        if method == ArenaMethod::Repeat {
            let (len, unknown) = (self.0.freeze(args[1].leaf()), self.run_clones(class)?);
            let arena = Arena::filled(self.0, (class, len), &args[0], &unknown)?;
            return Ok(Val::Leaf(arena.header));
        }
        let header = self.0.new_arena(class);
        for value in args.iter().filter(|_| method == ArenaMethod::List) {
            self.0.push_slot(class, header, value)?;
        }
        Ok(Val::Leaf(header))
    }

    fn cloned(&mut self, arena: Arena) -> Lowering<Arena> {
        let unknown = self.run_clones(arena.class)?;
        arena.copy(self.0, &unknown)
    }

    /// A derived `Clone` copies each field whose own `clone` is known to, and runs the others. Gives
    /// the maps of those.
    fn run_clones(&mut self, class: ClassId) -> Lowering<Vec<Term>> {
        let (heap, program) = (self.0.heap(class), self.0.program);
        if !program.has_derived_clone(heap.adt) {
            let message =
                format!("this runs the `clone` of `{}` on each slot", self.0.show(&heap.ty));
            return self.0.unsupported(message, "derive `Clone`, or clone the slots in a loop");
        }
        let mut unknown = Vec::new();
        for variant in 0..program.adt(heap.adt).variants.len() {
            for (field, ty) in program.field_types(&heap.ty, variant).iter().enumerate() {
                let maps =
                    self.0.cloned_inexactly(ty, heap.maps(Column::Real { variant, field }))?;
                if !maps.is_empty() {
                    self.0.unknown_call("clone", false, &[], &[], ty)?;
                }
                unknown.extend(maps);
            }
        }
        self.0.loose = None;
        Ok(unknown)
    }

    /// `clone_from` replaces one slot after the other, so a panic may leave any mix of old and new.
    fn may_stop_halfway(&mut self, arena: Arena) -> Lowering<()> {
        let heap = self.0.heap(arena.class);
        if self.0.cloned_inexactly(&heap.ty, &heap.real)?.is_empty()
            && !self.0.has_foreign_drop(&heap.ty)
        {
            return Ok(());
        }
        let cause = Unwinds { after_changes: true, ..Unwinds::ALWAYS };
        self.0.may_unwind_after(cause, "a `clone` or a drop in `clone_from`", |this| {
            let mut effects = Effects::default();
            this.spell_out(&mut effects, &[arena.class]);
            arena.forget(this, &effects);
            Ok(())
        })
    }

    fn insert(&mut self, arena: Arena, index: Term, value: &Val) -> Lowering<()> {
        let (len, index) = (arena.len(self.0), self.0.freeze(index));
        let is_inside = self.0.terms.le(index, len);
        self.0.check_index(is_inside)?;
        self.0.loose = None;
        self.0.push_slot(arena.class, arena.header, value)?;
        arena.shift(self.0, index, -1)?;
        let slot = self.slot(arena, index);
        self.0.write(&slot, value)
    }

    fn remove(&mut self, arena: Arena, index: Term) -> Lowering<Val> {
        let (len, index, one) = (arena.len(self.0), self.0.freeze(index), self.0.terms.int(1));
        let (is_inside, last) = (self.0.terms.lt(index, len), self.0.terms.sub(len, one));
        self.0.check_index(is_inside)?;
        self.0.loose = None;
        let slot = self.slot(arena, index);
        let value = self.0.read(&slot)?;
        arena.shift(self.0, index, 1)?;
        arena.truncate(self.0, last).map(|()| value)
    }

    fn pop(&mut self, arena: Arena, ty: &Ty) -> Lowering<Val> {
        let (len, zero, one) = (arena.len(self.0), self.0.terms.int(0), self.0.terms.int(1));
        let (has_slot, last) = (self.0.terms.lt(zero, len), self.0.terms.sub(len, one));
        let (result, slot) = (self.0.storage_for(ty, "last")?, self.slot(arena, last));
        let none = self.0.construct(ty, 0, Vec::new())?;
        self.0.store(&result, &none)?;
        self.0.when(has_slot, |this| {
            let value = this.read(&slot)?;
            Storage(this).count(&slot.ty, &value, true)?;
            arena.truncate(this, last)?;
            let some = this.construct(ty, 1, vec![value])?;
            this.store(&result, &some)
        })?;
        Ok(result)
    }
}
