//! The slot of an arena that a stored index or an id names.
//!
//! An *id* is a plain struct with one `#[link(index = ..)]` field, and perhaps others:
//!
//! ```ignore
//! struct Id { #[link(index = |n| n - 1)] number: NonZeroU32, stamp: u16 }
//! ```
//!
//! A `#[link]` field that holds a bare index is seen as its slot, which loses nothing. An id says
//! more than its slot does, so it stays data, and the slot is kept beside it in [`Data::slot`].

use super::{Data, Value, Values};
use crate::logic::{ClassId, Linear, Scalar, Sort, Term};
use crate::lower::Lowering;
use crate::lower::builder::Nesting;
use crate::types::{AdtId, Field, Program, Role};
use crate::verdict::Refusal;

pub(in crate::lower) struct Links<'v, 'p>(pub &'v mut Values<'p>);

/// A field, whose `#[link]` says how an integer in it is read, and the type that has it.
type Declared<'f> = (AdtId, &'f Field);

/// The position of the field that holds the index, if this type is an id.
pub(super) fn id_field(program: &Program, id: AdtId) -> Option<usize> {
    let adt = program.adt(id);
    let is_struct = !adt.is_enum && program.role(id) == Role::Plain;
    adt.fields().position(has_decoding).filter(|_| is_struct)
}

fn has_decoding(field: &Field) -> bool {
    field.link.as_ref().is_some_and(|link| link.index.is_some())
}

fn has_arguments(field: &Field) -> bool {
    has_decoding(field) || field.link.as_ref().is_some_and(|link| link.nil.is_some())
}

impl Links<'_, '_> {
    /// How specifications see the contents of a `#[link]` field that points into the arena `home`.
    pub(super) fn slots_named(
        &mut self,
        mut stored: Value,
        field: Declared,
        home: (ClassId, Term),
    ) -> Lowering<Value> {
        if let Value::Tuple(parts) = stored {
            let parts = parts.into_iter().map(|part| self.slots_named(part, field, home));
            return parts.collect::<Lowering<_>>().map(Value::Tuple);
        }
        let Some(id) = self.id_in(&mut stored) else {
            return self.slot_of(&stored, &[field], home).map(Value::Term);
        };
        id.slot = Some(self.slot_of(&Value::Data(id.clone()), &[field], home)?);
        Ok(stored)
    }

    /// `arena[key]`, where the key is an index or an id, or an `Option` or a newtype of one.
    pub fn slot_at(&mut self, key: &Value, home: (ClassId, Term)) -> Lowering<Term> {
        self.slot_of(key, &[], home)
    }

    /// The id that a value is, or that it holds in `Option`s and newtypes.
    fn id_in<'d>(&self, value: &'d mut Value) -> Option<&'d mut Data> {
        let Value::Data(data) = value else { return None };
        if id_field(self.0.program, data.adt).is_some() {
            return Some(data);
        }
        let is_wrapper = data.adt == AdtId::OPTION || self.0.newtype_content(data).is_some();
        self.id_in(data.variants.last_mut()?.as_mut()?.first_mut().filter(|_| is_wrapper)?)
    }

    /// `around` are the fields that hold the value, from the outside in.
    fn slot_of(
        &mut self,
        value: &Value,
        around: &[Declared],
        home: (ClassId, Term),
    ) -> Lowering<Term> {
        let (program, nil) = (self.0.program, self.0.terms.nil(home.0));
        let inside = |data: &Data, at: usize| {
            [around, &[(data.adt, &program.adt(data.adt).variants[0].fields[at])]].concat()
        };
        match value {
            Value::Term(stored) if self.0.terms.sort(*stored) == Sort::INT => {
                self.slot_of_integer(*stored, around, home)
            }
            Value::Data(data) if data.adt == AdtId::OPTION => {
                let Some(content) = &data.variants[1] else { return Ok(nil) };
                let slot = self.slot_of(&content[0], around, home)?;
                let is_some = self.0.has_variant(data, 1);
                Ok(self.0.terms.ite(is_some, slot, nil))
            }
            Value::Data(data)
                if let (Some(at), [Some(fields)]) =
                    (id_field(program, data.adt), &data.variants[..]) =>
            {
                let outer = around.iter().map(|it| it.1).filter(|it| has_arguments(it));
                let others = program.adt(data.adt).fields().filter(|it| it.link.is_some()).skip(1);
                if let Some(field) = outer.chain(others).next() {
                    let name = &program.adt(data.adt).name;
                    return Err(Refusal::annotation(
                        field.loc,
                        format!("only one field may say which slot a `{name}` names"),
                        format!("put `nil` and `index` into one `#[link(..)]` inside `{name}`"),
                    ));
                }
                self.slot_of(&fields[at], &inside(data, at), home)
            }
            Value::Data(data) if let Some(content) = self.0.newtype_content(data) => {
                self.slot_of(content, &inside(data, 0), home)
            }
            other => {
                self.0.type_error("an index, an `Option` of one, or a newtype around one", other)
            }
        }
    }

    fn slot_of_integer(
        &mut self,
        stored: Term,
        around: &[Declared],
        (class, header): (ClassId, Term),
    ) -> Lowering<Term> {
        let (mut index, mut nil) = (stored, None);
        for &(id, field) in around {
            nil = nil.or(self.0.nil_index(id, field)?);
        }
        if let Some(&(id, field)) = around.iter().find(|it| has_decoding(it.1)) {
            if id_field(self.0.program, id).is_none() {
                self.check_one_to_one(id, field)?;
            }
            index = self.0.decoded_index(id, field, stored)?;
        }
        let slot = self.0.slot(class, header, index);
        let Some(nil) = nil else { return Ok(slot) };
        let (nil, none) = (self.0.terms.int(nil), self.0.terms.nil(class));
        let present = self.0.terms.ne(stored, nil);
        Ok(self.0.terms.ite(present, slot, none))
    }

    /// A bare index is seen only as its slot, so `unchanged` would miss a change that keeps the slot.
    fn check_one_to_one(&mut self, id: AdtId, field: &Field) -> Lowering<()> {
        let (stored, index) =
            self.0.under_binder(Scalar::Int, |this, stored| this.decoded_index(id, field, stored));
        if Linear::of(&self.0.terms, index?).factors.keys().eq([&stored]) {
            return Ok(());
        }
        Err(Refusal::annotation(
            field.loc,
            format!("two values of `{}` may name the same slot", field.name),
            "use a form such as `n - 1` or `MAX - n`, or move the integer and its `#[link(..)]` into a struct of their own",
        ))
    }
}
