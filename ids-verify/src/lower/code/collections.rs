//! Arenas and `HashMap`s.

use super::Lowerer;
use super::maps::MapCode;
use crate::logic::Term;
use crate::lower::builder::Nesting;
use crate::lower::memory::{Base, Place, Val};
use crate::lower::{Lowering, Unwinds};
use crate::types::Ty;
use crate::types::tree::Builtin;

/// The variables of a `HashMap`.
pub(super) struct Map {
    pub keys: Term,
    pub values: Val,
    pub len: Term,
}

impl Lowerer<'_> {
    pub(super) fn arena_builtin(
        &mut self,
        builtin: Builtin,
        types: &[Ty],
        args: &[Val],
        ty: &Ty,
    ) -> Lowering<Val> {
        let (arena, header) = match args.first() {
            Some(receiver) => self.referred(&types[0], receiver)?,
            None => (ty.clone(), Val::UNIT),
        };
        let Ty::Arena(node) = &arena else { unreachable!("{arena:?} is no arena") };
        let class = self.class_of(node)?;
        Ok(match builtin {
            Builtin::ArenaNew => Val::Leaf(self.new_arena(class)),
            Builtin::ArenaPush => {
                self.push_slot(class, header.leaf(), &args[1]).map(|()| Val::UNIT)?
            }
            _ => {
                let length = self.arena_length(class, header.leaf());
                Val::Leaf(self.freeze(length))
            }
        })
    }

    pub(super) fn map_builtin(
        &mut self,
        builtin: Builtin,
        types: &[Ty],
        args: &[Val],
        ty: &Ty,
    ) -> Lowering<Val> {
        if builtin == Builtin::MapNew {
            self.may_unwind(Unwinds::ALWAYS, "the `default` of a hasher")?;
            let storage = self.storage_for(ty, "map")?;
            self.havoc_all(&storage);
            self.clear_map(&Map::of(&storage));
            return Ok(storage);
        }
        let writes = matches!(builtin, Builtin::MapInsert | Builtin::MapRemove | Builtin::MapClear);
        let (place, map) = MapCode(self).open(&types[0], &args[0], writes)?;
        let (zero, agree) = (self.terms.int(0), MapCode(self).length_agrees(&map));
        match builtin {
            Builtin::MapLen => {
                self.assume(agree);
                return Ok(Val::Leaf(self.freeze(map.len)));
            }
            Builtin::MapClear => {
                self.clear_map(&map);
                // If a drop panics, std still empties the map.
                for part in place.ty.children() {
                    entry_drop_may_unwind(self, part)?;
                }
                return Ok(Val::UNIT);
            }
            _ => {}
        }
        let (key_type, key) = self.referred(&types[1], &args[1])?;
        let key = self.rank(&key_type, &key)?;
        self.effects.compares.extend(key_type.parameters());
        MapCode(self).look_up(&place, &map, &key_type)?;
        lookup_may_unwind(self, builtin, &map)?;
        let present = self.terms.select(map.keys, key);
        let present = self.freeze(present);
        let counted = self.terms.lt(zero, map.len);
        let counted = self.terms.implies(present, counted);
        self.assume(counted);
        let entry = self.map_entry(&place, key);
        if builtin == Builtin::MapContains {
            return Ok(Val::Leaf(present));
        }
        if let (Builtin::MapGet, Some(Ty::Ref(mutability, _))) = (builtin, ty.children().first()) {
            let reference = self.refer_to(&entry, *mutability)?;
            return self.optional(ty, present, Val::Ref(reference));
        }
        let former = self.read(&entry)?;
        let (single, one) = (self.terms.single(key), self.terms.int(1));
        let (keys, change) = if builtin == Builtin::MapInsert {
            MapCode(self).check_new_entry(
                &place,
                (&types[1], &args[1]),
                &args[2],
                (present, &former),
            )?;
            self.store_entries(&map.values, key, &args[2]);
            (self.terms.union(map.keys, single), self.terms.ite(present, zero, one))
        } else {
            let fewer = self.terms.neg(one);
            (self.terms.difference(map.keys, single), self.terms.ite(present, fewer, zero))
        };
        let len = self.terms.add(map.len, change);
        self.set(map.keys, keys);
        self.set(map.len, len);
        // A longer map would not fit in memory.
        let longest = self.max_length();
        let fits = self.terms.within(map.len, (0.into(), longest));
        self.assume(fits);
        // Of two equal keys, `insert` drops the new one. `remove` drops the stored one.
        self.when(present, |this| entry_drop_may_unwind(this, place.ty.children()[0]))?;
        self.optional(ty, present, former)
    }

    /// The place of the value at a key of the map at `place`.
    pub(super) fn map_entry(&mut self, place: &Place, key: Term) -> Place {
        let (target, value) = (&place.targets[0].1, place.ty.children()[1]);
        let Base::Slot(slot) = target.base else { unreachable!("maps are in no node and no map") };
        let path = [&target.path[..], &[1]].concat();
        let mut entry = self.place_at(value, Base::Entry { slot, path, key });
        entry.targets[0].1.tracked = target.tracked;
        entry
    }

    pub(super) fn clear_map(&mut self, map: &Map) {
        for variable in [map.keys, map.len] {
            let zero = self.terms.zero_like(variable);
            self.set(variable, zero);
        }
    }
}

/// The key's `hash` and `==` may panic, and so may the hasher, whose type is not known. `insert`
/// may hash all keys again, and if that panics, std drops the entries that it has not got to.
pub(super) fn lookup_may_unwind(
    lowerer: &mut Lowerer,
    builtin: Builtin,
    map: &Map,
) -> Lowering<()> {
    let what = "hashing or comparing a key";
    if builtin != Builtin::MapInsert {
        return lowerer.may_unwind(Unwinds::ALWAYS, what);
    }
    let cause = Unwinds { after_changes: true, ..Unwinds::ALWAYS };
    lowerer.may_unwind_after(cause, &format!("{what}, as the map grows,"), |this| {
        let spared = this.arbitrary_like(map.keys);
        let kept = this.terms.intersection(map.keys, spared);
        this.set(map.keys, kept);
        let fewer = this.arbitrary_like(map.len);
        let len = this.terms.min(map.len, fewer);
        this.set(map.len, len);
        Ok(())
    })
}

pub(super) fn entry_drop_may_unwind(lowerer: &mut Lowerer, ty: &Ty) -> Lowering<()> {
    if !lowerer.follows_panics() || !lowerer.has_foreign_drop(ty) {
        return Ok(());
    }
    let what = format!("a drop of `{}`", lowerer.show(ty));
    lowerer.may_unwind(Unwinds::of_type(lowerer.program, ty), &what)
}

impl Map {
    pub fn of(storage: &Val) -> Map {
        let (keys, len) = (storage.part(&[0]).leaf(), storage.part(&[2]).leaf());
        Map { keys, values: storage.part(&[1]).clone(), len }
    }
}
