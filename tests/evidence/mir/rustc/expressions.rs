//! The places, operands and right-hand sides of MIR.

use super::calls::Arg;
use super::index;
use super::memory::{Address, Value};
use super::syntax::{Operand, Place, Rvalue};
use super::text::split;
use super::types::Type;
use super::{Frame, Machine};

impl<'a> Machine<'a, '_> {
    pub(super) fn ty(&self, frame: &Frame, place: &Place) -> Type {
        match place {
            Place::Local(local) => self.build.ty(frame.body.types[local]),
            Place::Field(_, _, ty) => self.build.ty(ty),
            Place::Deref(pointer) => match self.ty(frame, pointer) {
                Type::Reference(target) | Type::Box(target) => *target,
                _ => Type::named("_"),
            },
            Place::Element(array, _) => match self.ty(frame, array) {
                Type::Tuple(mut elements) => elements.remove(0),
                _ => Type::named("_"),
            },
        }
    }

    pub(super) fn address(&mut self, frame: &mut Frame<'a>, place: &Place) -> Address {
        match place {
            Place::Local(local) if let Some(address) = frame.locals.get(local) => {
                return address.clone();
            }
            Place::Field(base, index, _) => {
                let (base, ty) = (self.address(frame, base), self.ty(frame, place));
                return self.memory.field(base, *index, &ty);
            }
            Place::Deref(pointer)
                if let Value::Reference(address) | Value::Box(address) =
                    self.read(frame, pointer) =>
            {
                return address;
            }
            Place::Element(array, index) if let Some(at) = self.position(frame, array, index) => {
                let (array, ty) = (self.address(frame, array), self.ty(frame, place));
                return self.memory.field(array, at, &ty);
            }
            _ => {}
        }
        // Nothing is known of a new local, of other elements, or of what is behind a raw pointer.
        let unknown = self.memory.unknown(&self.ty(frame, place));
        let address = self.memory.allocate(unknown);
        if let Place::Local(local) = place {
            frame.locals.insert(*local, address.clone());
        }
        address
    }

    /// The index, if it is known and the array is followed element by element.
    pub(super) fn position(
        &mut self,
        frame: &mut Frame<'a>,
        array: &Place,
        index: &str,
    ) -> Option<usize> {
        let Type::Tuple(_) = self.ty(frame, array) else { return None };
        let Some(local) = index.strip_prefix('_') else {
            return index.split_once(" of ")?.0.parse().ok();
        };
        match self.read(frame, &Place::Local(local.parse().ok()?)) {
            Value::Number(at) => at.try_into().ok(),
            _ => None,
        }
    }

    pub(super) fn read(&mut self, frame: &mut Frame<'a>, place: &Place) -> Value {
        let address = self.address(frame, place);
        self.memory.at(&address).clone()
    }

    pub(super) fn write(&mut self, frame: &mut Frame<'a>, place: &Place, value: Value) {
        let address = self.address(frame, place);
        *self.memory.at(&address) = value;
    }

    pub(super) fn operand(&mut self, frame: &mut Frame<'a>, operand: &Operand) -> Value {
        match operand {
            Operand::Read(place) => self.read(frame, place),
            Operand::Constant(text) => self.constant(text),
        }
    }

    pub(super) fn argument(&mut self, frame: &mut Frame<'a>, operand: &Operand) -> Arg {
        let written = match operand {
            Operand::Read(Place::Local(local)) => frame.body.types[local],
            Operand::Read(Place::Field(_, _, ty)) => ty,
            _ => "",
        };
        let lent = written.strip_prefix("&mut ").map(|ty| self.build.ty(ty));
        Arg { value: self.operand(frame, operand), lent }
    }

    /// `ty` is that of the place that gets the value.
    pub(super) fn rvalue(&mut self, frame: &mut Frame<'a>, rvalue: &Rvalue, ty: &Type) -> Value {
        match rvalue {
            Rvalue::Use(operand) => match self.operand(frame, operand) {
                Value::Function(_) if let Operand::Constant(_) = operand => self.memory.unknown(ty),
                value => value,
            },
            Rvalue::Cast(operand) => match self.operand(frame, operand) {
                pointer @ (Value::Box(_) | Value::Reference(_)) => pointer,
                pointer if *ty == Type::named("*") => pointer,
                _ => self.memory.unknown(ty),
            },
            Rvalue::Borrow { place, .. } => Value::Reference(self.address(frame, place)),
            Rvalue::Discriminant(place) => {
                let (value, ty) = (self.read(frame, place), self.ty(frame, place));
                Value::Number(self.discriminant(&value, &ty))
            }
            Rvalue::Apply(head, operands) => {
                let args = operands.iter().map(|operand| self.operand(frame, operand)).collect();
                self.apply(head, args, ty)
            }
        }
    }

    fn constant(&mut self, text: &str) -> Value {
        match text {
            "true" | "false" => Value::Number((text == "true").into()),
            _ if let Ok(number) = text.split('_').next().unwrap().parse() => Value::Number(number),
            _ if let Some(ty) = text.strip_prefix("ZeroSized: ") => {
                self.memory.data(&self.build.ty(ty), Some(0), Vec::new())
            }
            _ if let Some(ty) = self.unit_constructor(text) => self.apply(text, Vec::new(), &ty),
            _ => Value::Function(text.to_owned()),
        }
    }

    /// The type of a constant that names a struct or a variant without fields, such as `None`.
    fn unit_constructor(&self, text: &str) -> Option<Type> {
        let ty = index::constructed(self.build.program, text)?;
        let adt = ty.declaration(self.build.program)?;
        let variant = adt.variants.iter().find(|it| !adt.is_enum || text.ends_with(&it.name))?;
        variant.fields.is_empty().then_some(ty)
    }

    fn discriminant(&mut self, value: &Value, ty: &Type) -> i128 {
        let declared = ty.declaration(self.build.program);
        let variants = declared.map_or(2, |adt| adt.variants.len());
        match (
            declared.map(|adt| adt.name.as_str()),
            self.memory.variant(value, variants, self.run),
        ) {
            // These are -1, 0 and 1, and MIR prints them as bytes.
            (Some("Ordering"), variant) => [255, 0, 1][variant],
            (_, variant) => variant as i128,
        }
    }

    /// An operator or a constructor.
    pub(super) fn apply(&mut self, head: &str, args: Vec<Value>, ty: &Type) -> Value {
        let not = |value: Value| Value::Not(value.into());
        let name = split(head, "::").into_iter().rfind(|it| !it.starts_with('<')).unwrap_or("");
        if let Some(adt) = ty.declaration(self.build.program) {
            let variant = adt.variants.iter().position(|variant| variant.name == name);
            return self.memory.data(ty, variant.or((!adt.is_enum).then_some(0)), args);
        }
        match (name, &args[..]) {
            ("Eq", [left, right]) => self.memory.equal(left, right),
            ("Ne", [left, right]) => not(self.memory.equal(left, right)),
            ("Le", [left, right]) => self.memory.at_most(left, right),
            ("Ge", [left, right]) => self.memory.at_most(right, left),
            ("Gt", [left, right]) => not(self.memory.at_most(left, right)),
            ("Lt", [left, right]) => not(self.memory.at_most(right, left)),
            ("Not", [value]) if *ty == Type::named("bool") => not(value.clone()),
            ("Continue" | "Break", _) => self.memory.data(ty, Some((name == "Break").into()), args),
            _ if name.is_empty() || name.starts_with("{closure") => {
                self.memory.data(ty, Some(0), args)
            }
            _ => self.memory.unknown(ty),
        }
    }
}
