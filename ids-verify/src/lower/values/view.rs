//! Real values as specifications see them: references are read through, and links are nodes.

use super::links::{Links, id_field};
use super::value::Map;
use super::{Data, Seq, Table, Value, Values, tabulate};
use crate::logic::{ClassId, Scalar, Term};
use crate::lower::Lowering;
use crate::lower::builder::Nesting;
use crate::lower::memory::{Base, Style, Val, elements};
use crate::types::spec::GhostKind;
use crate::types::{AdtId, Field, Mutability, Role, Ty};

/// What the view of a value needs to know about the value around it.
#[derive(Clone, Copy, Default)]
pub(in crate::lower) struct Setting {
    /// The arena that its `#[link]` fields point into.
    pub home: Option<(ClassId, Term)>,
    pub writable: bool,
}

impl Values<'_> {
    pub(in crate::lower) fn view(&mut self, ty: &Ty, val: &Val) -> Lowering<Value> {
        self.view_in(ty, val, Setting { home: None, writable: true })
    }

    /// New ghost variables for a value of this type.
    pub(in crate::lower) fn ghost_storage(
        &mut self,
        ty: &Ty,
        name: &str,
    ) -> Lowering<(Val, Value)> {
        let storage = self.lay_out(ty, name, Style::GHOST)?;
        let value = self.view(ty, &storage)?;
        Ok((storage, value))
    }

    pub(in crate::lower) fn view_in(
        &mut self,
        ty: &Ty,
        val: &Val,
        setting: Setting,
    ) -> Lowering<Value> {
        Ok(match (ty, val) {
            (Ty::Never | Ty::Marker | Ty::Const(_), _) => Value::UNIT,
            _ if self.program.boxed_node(ty).is_some() => Value::Term(val.leaf()),
            (Ty::Ref(mutability, target), Val::Ref(_)) => {
                let place = self.behind(ty, val)?;
                if let [(_, only)] = &place.targets[..]
                    && let (Base::Node(node), []) = (&only.base, &only.path[..])
                {
                    return Ok(Value::Term(*node));
                }
                if place.targets.is_empty() && self.program.is_node(target) {
                    let class = self.class_of(target)?;
                    return Ok(Value::Term(self.terms.nil(class)));
                }
                let content = self.peek(&place)?;
                let writable = setting.writable && *mutability == Mutability::Mutable;
                self.view_in(target, &content, Setting { writable, ..setting })?
            }
            (Ty::Ref(_, node), _) if self.program.is_heap_node(node) => Value::Term(val.leaf()),
            (Ty::Ref(_, inner) | Ty::Box(inner), _) => self.view_in(inner, val, setting)?,
            _ if self.program.pointee(ty).is_some() => Value::Term(val.leaf()),
            (Ty::Bool | Ty::Int(_) | Ty::Integer | Ty::Real | Ty::Ptr(_), _) => {
                Value::Term(val.leaf())
            }
            _ if self.program.is_positional(ty) => {
                let parts = self.program.field_types(ty, 0).into_iter().zip(val.parts());
                let parts = parts.map(|(ty, part)| self.view_in(&ty, part, setting));
                Value::Tuple(parts.collect::<Lowering<_>>()?)
            }
            _ if let Some(contents) = self.program.cell_contents(ty) => {
                Value::Data(self.view_data(AdtId::OPTION, &[contents], val, setting)?)
            }
            (Ty::Set(element), _) if !self.is_abstract(element) => Value::Term(val.leaf()),
            (
                Ty::Set(_)
                | Ty::Param(_)
                | Ty::Opaque(..)
                | Ty::MaybeUninit(_)
                | Ty::Raw(..)
                | Ty::NonNull(_)
                | Ty::Infer(_),
                _,
            ) => Value::Abstract(val.leaf(), elements::vector_type(self, ty)?),
            (Ty::Tuple(_), _) => unreachable!("it is positional"),
            (Ty::Arena(node), _) => {
                let (class, header) = (self.class_of(node)?, val.leaf());
                Value::Arena { class, header, len: self.arena_length(class, header) }
            }
            (Ty::HashMap(key, value), _) => Value::Map(Box::new(Map {
                keys: val.part(&[0]).leaf(),
                key_type: self.program.map_keys().pointed_key(key).unwrap_or(key).clone(),
                key_field: self.program.map_keys().node_map(ty, self.loc)?.map(|it| it.field),
                values: val.part(&[1]).clone(),
                value_type: (**value).clone(),
                len: val.part(&[2]).leaf(),
                home: setting.home,
            })),
            (Ty::Seq(element), _) => {
                let items = self.view_entries(Scalar::Int, element, val.part(&[1]))?;
                Seq::new(val.part(&[0]).leaf(), Some(items)).into()
            }
            (Ty::Map(key, value), _) => {
                let keys = self.view(&Ty::Set(key.clone()), val.part(&[0]))?;
                let table = Table { keys, values: None };
                let (_, sort) = table.key_set(&self.terms).expect("its keys have a type");
                Table { values: Some(self.view_entries(sort, value, val.part(&[1]))?), ..table }
                    .into()
            }
            (Ty::Adt(id, args), _) => Value::Data(self.view_data(*id, args, val, setting)?),
        })
    }

    fn view_entries(&mut self, key: Scalar, ty: &Ty, maps: &Val) -> Lowering<Value> {
        tabulate(self, key, |this, key| {
            let entry = this.entries(maps, key);
            this.view(ty, &entry)
        })
    }

    pub(in crate::lower) fn is_abstract(&self, ty: &Ty) -> bool {
        match ty {
            Ty::Ref(_, inner) | Ty::Box(inner) => self.is_abstract(inner),
            Ty::Raw(..) | Ty::NonNull(_) => self.program.pointee(ty).is_none(),
            _ if self.program.is_positional(ty) => false,
            Ty::MaybeUninit(_) => !self.program.follows_init(),
            other => matches!(other, Ty::Param(_) | Ty::Opaque(..)),
        }
    }

    pub(in crate::lower) fn view_data(
        &mut self,
        id: AdtId,
        args: &[Ty],
        val: &Val,
        mut setting: Setting,
    ) -> Lowering<Data> {
        let adt = self.program.adt(id);
        if self.program.role(id) == Role::Owner {
            setting.home = self.sole_arena(id, args, val)?;
        }
        let mut variants = Vec::new();
        for (variant, stored) in adt.variants.iter().zip(&val.parts()[1..]) {
            let fields = variant.fields.iter().zip(stored.parts());
            let fields = fields.map(|(field, val)| self.view_field(id, args, field, val, setting));
            variants.push(Some(fields.collect::<Lowering<_>>()?));
        }
        let mut ghost = Vec::new();
        for (field, stored) in adt.ghost_fields.iter().zip(val.part(&[1 + variants.len()]).parts())
        {
            ghost.push(match field.ghost.as_ref().map(|ghost| &ghost.kind) {
                Some(GhostKind::Defined(_)) => Value::UNIT,
                _ => self.view_in(&field.ty.substitute(args), stored, setting)?,
            });
        }
        let tag = if adt.is_enum { val.part(&[0]).leaf() } else { self.terms.int(0) };
        Ok(Data {
            adt: id,
            args: Some(args.to_vec()),
            tag,
            variants,
            ghost,
            writable: setting.writable,
            slot: None,
        })
    }

    fn sole_arena(
        &mut self,
        id: AdtId,
        args: &[Ty],
        val: &Val,
    ) -> Lowering<Option<(ClassId, Term)>> {
        let types = self.program.field_types(&Ty::Adt(id, args.to_vec()), 0);
        let arenas: Vec<_> =
            types.iter().enumerate().filter(|(_, ty)| matches!(ty, Ty::Arena(_))).collect();
        match arenas[..] {
            [(index, Ty::Arena(node))] => {
                Ok(Some((self.class_of(node)?, val.part(&[1, index]).leaf())))
            }
            _ => Ok(None),
        }
    }

    /// A real field of the type `id`. A `#[link]` field is seen as the slot that it names, or as a
    /// plain index if no arena is known.
    pub(in crate::lower) fn view_field(
        &mut self,
        id: AdtId,
        args: &[Ty],
        field: &Field,
        val: &Val,
        setting: Setting,
    ) -> Lowering<Value> {
        let ty = field.ty.substitute(args);
        let (Some(_), Some(home), None) = (&field.link, setting.home, id_field(self.program, id))
        else {
            return self.view_in(&ty, val, setting);
        };
        let stored = self.view_in(&ty, val, Setting::default())?;
        self.located(field.loc, |this| Links(this).slots_named(stored, (id, field), home))
    }

    pub(in crate::lower) fn map_value(&mut self, map: &Map, key: Term) -> Lowering<Value> {
        let entry = self.entries(&map.values, key);
        self.view_in(&map.value_type, &entry, Setting { home: map.home, writable: false })
    }
}
