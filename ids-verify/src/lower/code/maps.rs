//! What a `HashMap` does besides the lookups of `collections.rs`, and the rules for
//! node maps (see `types/key_pointers.rs`) and for borrowed forms of keys.

use super::Lowerer;
use super::collections::{Map, entry_drop_may_unwind, lookup_may_unwind};
use crate::ir::Domain;
use crate::logic::{Sort, Term};
use crate::lower::Lowering;
use crate::lower::builder::Nesting;
use crate::lower::machine::Storage;
use crate::lower::memory::{Access, Base, Place, Val};
use crate::lower::spec::{Env, node_maps};
use crate::types::tree::{Builtin, Expr, ExprKind, Hashed};
use crate::types::{Mutability, Ty};
use crate::verdict::Kind;

pub(super) struct MapCode<'l, 'p>(pub &'l mut Lowerer<'p>);

impl MapCode<'_, '_> {
    /// Accesses the map behind a reference.
    pub fn open(&mut self, ty: &Ty, reference: &Val, writes: bool) -> Lowering<(Place, Map)> {
        let place = self.0.behind(ty, reference)?;
        self.0.access(&place, if writes { Access::Write } else { Access::Read })?;
        if place.targets.len() != 1 {
            return self.0.unsupported(
                "this reference may lead to several maps",
                "use each map in its own branch",
            );
        }
        let map = Map::of(&self.0.peek(&place)?);
        Ok((place, map))
    }

    /// The length is a counter, whose only tie to the set of keys is that it is zero exactly if
    /// there is no key.
    pub fn length_agrees(&mut self, map: &Map) -> Term {
        let terms = &mut self.0.terms;
        let (zero, nothing) = (terms.int(0), terms.zero_like(map.keys));
        let (short, empty) = (terms.le(map.len, zero), terms.subset(map.keys, nothing));
        terms.eq(short, empty)
    }

    pub fn builtin(
        &mut self,
        operation: Hashed,
        types: &[Ty],
        args: &[Val],
        ty: &Ty,
    ) -> Lowering<Val> {
        if operation == Hashed::Pointer {
            let key = self.0.behind(&types[0], &args[0])?;
            return match key
                .targets
                .iter()
                .all(|(_, to)| matches!(to.base, Base::Node(_)) && to.loan.is_some())
            {
                true => Ok(args[0].clone()),
                false => self.0.unsupported(
                    "this key pointer does not lead into a node, so it could outlive its key",
                    "make it in the argument of a lookup",
                ),
            };
        }
        let writes = !matches!(operation, Hashed::Hasher | Hashed::Capacity);
        let (place, map) = self.open(&types[0], &args[0], writes)?;
        match operation {
            Hashed::Hasher => self.0.opaque_operation("a map's hasher", &[], &[], ty),
            Hashed::Capacity => {
                let capacity = self.0.arbitrary(ty, "capacity", false)?;
                let holds_all = self.0.terms.le(map.len, capacity.leaf());
                self.0.assume(holds_all);
                Ok(capacity)
            }
            Hashed::Rehash => {
                self.read_keys(&place, &map)?;
                lookup_may_unwind(self.0, Builtin::MapInsert, &map).map(|()| Val::UNIT)
            }
            Hashed::Take => {
                let entries = self.0.storage_for(ty, "drained")?;
                let whole = self.0.peek(&place)?;
                self.0.store(&entries, &whole)?;
                self.0.clear_map(&map);
                Ok(entries)
            }
            Hashed::Pop => self.pop(&place, &map, ty),
            _ => self.or_insert(&place, &map, types, args),
        }
    }

    fn any_key(&mut self) -> Term {
        let key = self.0.variable("key", Sort::INT, Domain::default());
        self.0.havoc(key);
        key
    }

    fn pop(&mut self, place: &Place, map: &Map, ty: &Ty) -> Lowering<Val> {
        let node_map = self.0.program.map_keys().node_map(&place.ty, self.0.loc)?;
        let key_type = node_map.as_ref().map_or(place.ty.children()[0], |it| it.key);
        let key = self.0.arbitrary(key_type, "key", false)?.leaf();
        let (agrees, zero) = (self.length_agrees(map), self.0.terms.int(0));
        let has_some = self.0.terms.lt(zero, map.len);
        let (has_some, is_key) = (self.0.freeze(has_some), self.0.terms.select(map.keys, key));
        let is_chosen = self.0.terms.implies(has_some, is_key);
        self.0.assume(agrees);
        self.0.assume(is_chosen);
        let entry = self.0.map_entry(place, key);
        let value = self.0.read(&entry)?;
        let given = match node_map {
            // The pointer is not followed here, and the node's key may have changed.
            Some(_) => {
                let field = self.key_field(place, value.leaf())?;
                Val::Ref(self.0.refer_to(&field, Mutability::Shared)?)
            }
            None => Val::Leaf(key),
        };
        let terms = &mut self.0.terms;
        let (single, less) = (terms.single(key), terms.int(-1));
        let (keys, change) = (terms.difference(map.keys, single), terms.ite(has_some, less, zero));
        let len = terms.add(map.len, change);
        self.0.set(map.keys, keys);
        self.0.set(map.len, len);
        self.0.optional(ty, has_some, Val::Group(vec![given, value]))
    }

    fn or_insert(&mut self, place: &Place, map: &Map, types: &[Ty], args: &[Val]) -> Lowering<Val> {
        let (key_type, key) = self.0.referred(&types[1], &args[1])?;
        let key = self.0.rank(&key_type, &key)?;
        self.0.effects.compares.extend(key_type.parameters());
        let present = self.0.terms.select(map.keys, key);
        let (present, option) = (self.0.freeze(present), Ty::option(types[2].clone()));
        self.0.branch(
            present,
            |this| {
                MapCode(this).look_up(place, map, &key_type)?;
                lookup_may_unwind(this, Builtin::MapGet, map)?;
                place.ty.children().into_iter().try_for_each(|it| entry_drop_may_unwind(this, it))
            },
            |this| this.map_builtin(Builtin::MapInsert, types, args, &option).map(drop),
        )?;
        let entry = self.0.map_entry(place, key);
        self.0.refer_to(&entry, Mutability::Mutable).map(Val::Ref)
    }

    /// The key in a node of the node map at `map`.
    fn key_field(&mut self, map: &Place, node: Term) -> Lowering<Place> {
        let parts =
            self.0.program.map_keys().node_map(&map.ty, self.0.loc)?.expect("it is a node map");
        let whole = self.0.place_at(parts.node, Base::Node(node));
        let field = self.0.project(&whole, 0, parts.field);
        Ok(if field.ty == *parts.key { field } else { Storage(self.0).contents(&field, parts.key) })
    }

    /// What comes before a map is searched for a value of the type `form`.
    pub fn look_up(&mut self, place: &Place, map: &Map, form: &Ty) -> Lowering<()> {
        let key = place.ty.children()[0];
        let key = self.0.program.map_keys().pointed_key(key).unwrap_or(key);
        self.0.effects.compares.extend(key.parameters());
        // rustc alone knows which opaque types are one, and only a `str` is such a form of a `String`.
        if !self.0.program.map_keys().is_node_map(&place.ty)
            && matches!((key, form), (Ty::Opaque(..), Ty::Opaque(..)))
        {
            return Ok(());
        }
        if key != form {
            note_borrowed_form(self.0, key, form)?;
        }
        self.read_keys(place, map)
    }

    /// A node map may follow any of its key pointers, and each must lead to the key that it was stored under.
    fn read_keys(&mut self, place: &Place, map: &Map) -> Lowering<()> {
        let Some(parts) = self.0.program.map_keys().node_map(&place.ty, self.0.loc)? else {
            return Ok(());
        };
        self.0.effects.calls.extend(parts.forwarders);
        self.0.interfere()?;
        let storage = self.0.peek(place)?;
        let (seen, env) = (self.0.view(&place.ty, &storage)?, Env::new(self.0.scope, &[]));
        let claims = node_maps::claims(
            self.0,
            &seen,
            "this map",
            "while its keys are hashed or compared",
            &env,
        )?;
        self.0.check(claims, true);
        // An access to an arbitrary one of them ends the loans that reading them all would end.
        let key = self.any_key();
        let (present, node) =
            (self.0.terms.select(map.keys, key), self.0.terms.select(map.values.leaf(), key));
        let field = self.key_field(place, node)?;
        self.0.when(present, |this| this.access(&field, Access::Read))
    }

    /// Checks that a new key of a node map points into the node that is its value. `former` is
    /// whether the map has an equal key, and its value: `insert` keeps that key.
    pub fn check_new_entry(
        &mut self,
        map: &Place,
        key: (&Ty, &Val),
        value: &Val,
        (present, former): (Term, &Val),
    ) -> Lowering<()> {
        if !self.0.program.map_keys().is_node_map(&map.ty) {
            return Ok(());
        }
        let (node, mut cases) = (value.leaf(), Vec::new());
        let path = self.key_field(map, node)?.targets.remove(0).1.path;
        for (chosen, target) in self.0.behind(key.0, key.1)?.targets {
            if let Base::Node(holder) = target.base
                && target.path == path
                && self.0.terms.sort(holder) == self.0.terms.sort(node)
            {
                let is_same = self.0.terms.eq(holder, node);
                cases.push(self.0.terms.and(chosen, is_same));
            }
        }
        let is_own = self.0.terms.any(cases);
        self.0.require(
            Kind::Owner,
            is_own,
            "this key may not point at the key field of the node that it maps to",
        );
        let is_same = self.0.terms.eq(former.leaf(), node);
        let is_new = self.0.terms.implies(present, is_same);
        let message = "the map may have an equal key, which would go on pointing into its old node";
        self.0.require(Kind::Owner, is_new, message);
        Ok(())
    }

    /// Checks that `&mut node.key` is not taken while a node map in scope points at that key.
    pub fn check_borrow(&mut self, place: &Place, mutability: Mutability) -> Lowering<()> {
        let is_in_node = place
            .targets
            .iter()
            .any(|(_, to)| matches!(to.base, Base::Node(_)) && !to.path.is_empty());
        if mutability == Mutability::Shared || !is_in_node {
            return Ok(());
        }
        let program = self.0.program;
        let has_map = |ty: &Ty| {
            program.holds(
                ty,
                |it| program.pointee(it).is_none(),
                |it| program.map_keys().is_node_map(it),
            )
        };
        let variables = self.0.flow.frames[0].locals.values();
        let mut pending =
            Vec::from_iter(variables.filter(|it| matches!(it.ty, Ty::Ref(..))).cloned());
        pending.truncate(self.0.flow.frames[0].body.params.len());
        while let Some(holder) = pending.pop() {
            match &holder.ty {
                ty if !has_map(ty) || holder.targets.len() != 1 => {}
                Ty::HashMap(..) => self.check_unlisted(&holder, place)?,
                Ty::Ref(..) => pending.push(self.0.dereference(&holder)?),
                ty @ Ty::Adt(id, _) if !program.adt(*id).is_enum => {
                    let fields = 0..program.field_types(ty, 0).len();
                    pending.extend(fields.map(|it| self.0.project(&holder, 0, it)));
                }
                _ => {}
            }
        }
        Ok(())
    }

    fn check_unlisted(&mut self, map: &Place, borrowed: &Place) -> Lowering<()> {
        let Map { keys, values, .. } = Map::of(&self.0.peek(map)?);
        for (chosen, target) in &borrowed.targets {
            let (key, Base::Node(node)) = (self.any_key(), &target.base) else { continue };
            let listed = self.0.terms.select(values.leaf(), key);
            let path = self.key_field(map, listed)?.targets.remove(0).1.path;
            if self.0.terms.sort(listed) == self.0.terms.sort(*node)
                && target.path.starts_with(&path[..2])
            {
                let terms = &mut self.0.terms;
                let conditions = [*chosen, terms.select(keys, key), terms.eq(listed, *node)];
                let is_listed = terms.all(conditions);
                let is_free = terms.not(is_listed);
                self.0.require(
                    Kind::Aliasing,
                    is_free,
                    "this borrows a key mutably while a map may point at it",
                );
            }
        }
        Ok(())
    }

    /// `form.to_owned()` is the key that `form` has been looked up as.
    pub fn note_owned_key(
        &mut self,
        call: &Expr,
        args: &[Val],
        (ty, result): (&Ty, &Val),
    ) -> Lowering<()> {
        // Only as a method of a `&Q` is it sure to be that of the bound `Q: ToOwned`.
        if let ExprKind::Unknown { name, args: operands, .. } = &call.kind
            && let ("to_owned", [receiver]) = (name.as_str(), &operands[..])
            && self.0.sources.text(call.loc).replace(' ', "").ends_with(".to_owned()")
            && let reference @ Ty::Ref(Mutability::Shared, form) = &self.0.concrete(&receiver.ty)
            && self.0.effects.borrows.contains(&(ty.clone(), (**form).clone()))
            && self.0.flow.frames.len() == 1
            && self.0.program.map_keys().owns_as(self.0.scope, form, ty)
        {
            let (_, given) = self.0.referred(reference, &args[0])?;
            let is_equal = self.0.terms.eq(result.leaf(), given.leaf());
            self.0.assume(is_equal);
        }
        Ok(())
    }
}

/// A key and its borrowed form are modelled as one value. `Borrow` keeps `==`, so the values of a type
/// parameter can be numbered that way, unless they are tied to the keys of two types.
pub(super) fn note_borrowed_form(lowerer: &mut Lowerer, key: &Ty, form: &Ty) -> Lowering<()> {
    let name = |ty: &Ty| if let Ty::Opaque(name, _) = ty { name.clone() } else { String::new() };
    let is_vague = key.contains(&|it| name(it) == "_");
    let is_slice = matches!((&*name(key), &*name(form)), ("String", "str") | ("Vec", "slice"));
    if key == form && !is_vague || is_slice {
        return Ok(());
    }
    if matches!(form, Ty::Param(_)) && lowerer.effects.borrows.iter().all(|(other, _)| other == key)
    {
        lowerer.effects.borrows.insert((key.clone(), form.clone()));
        return Ok(());
    }
    lowerer.unsupported(
        format!("it is not known which `{}` a `{}` is the borrowed form of", lowerer.show(key), lowerer.show(form)),
        "look up by the key's own type, and use a type parameter for the forms of one type of keys only",
    )
}
