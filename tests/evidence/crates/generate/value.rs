//! Expressions of a given type.

use super::data::{Role, SLOTS};
use super::impls::Trait;
use super::ty::{BOOL, Head, INT, Life, Ty};
use super::{Feature::*, Generator, Rule, only_if};

const VALUES: &[Rule<Ty>] = &[
    (10, Core, Generator::literal),
    (14, Core, Generator::moved),
    (4, Core, Generator::copied),
    (30, Core, Generator::borrowed),
    (4, Core, Generator::call_for),
    (10, Core, Generator::constructed),
    (1, Core, Generator::replaced),
    (8, Pointers, |g, ty| g.copied_pointer(ty)),
    (2, Faults, Generator::invalid),
    (6, Derives, Generator::through_trait),
    (6, Dispatch, Generator::through_trait),
    (2, NodeValues, Generator::taken_from_heap),
    (20, Casts, Generator::cast),
    (20, Opaque, Generator::hidden),
    (1, Order, Generator::after_effect),
    (3, Exits, Generator::after_exit),
    (2, Closures, Generator::closure_result),
];

impl Generator {
    pub fn value(&mut self, ty: &Ty) -> Option<String> {
        self.apply(VALUES, ty)
    }

    /// Integers come from a tiny range, so that a guess at one is often right.
    pub fn small_number(&mut self) -> String {
        self.one_of(&["1", "1", "2"]).into()
    }

    pub fn literal(&mut self, ty: &Ty) -> Option<String> {
        let is_client = self.scope.is_client;
        Some(match ty.head {
            Head::Int => self.small_number(),
            Head::Bool => self.rng.bool().to_string(),
            Head::Bytes(length) if is_client => format!("[1; {length}]"),
            // Verified code may not write an array, but may get one from other code.
            Head::Bytes(length) => self.byte_source(length),
            Head::Struct(_) if !is_client || self.role_of(ty) == Some(Role::Plain) => {
                self.struct_literal(ty)?
            }
            Head::Ref | Head::Mut => self.reference_to_new(ty)?,
            Head::Ptr if !is_client => {
                format!("Box::into_raw(Box::new({}))", self.struct_literal(&ty.args[0])?)
            }
            Head::Option if self.chance(25) => "None".into(),
            Head::Option => format!("Some({})", self.value(&ty.args[0])?),
            Head::Box => format!("Box::new({})", self.value(&ty.args[0])?),
            Head::Tuple => {
                let parts: Option<Vec<_>> = ty.args.iter().map(|part| self.value(part)).collect();
                format!("({})", parts?.join(", "))
            }
            Head::Vec if !is_client => self.block(|this| {
                let name = this.bind(ty, |_| Some("Vec::new()".into()))?.code;
                this.scope.variables.pop();
                for _ in 0..SLOTS {
                    this.emit(|g| Some(format!("{name}.push({});", g.literal(&ty.args[0])?)))?;
                }
                Some(name)
            })?,
            _ => return None,
        })
    }

    pub fn struct_literal(&mut self, ty: &Ty) -> Option<String> {
        let (declared, mut fields) = (self.struct_of(ty)?.clone(), Vec::new());
        for field in self.fields_of(ty) {
            let value = match field.ty.head {
                // A link between nodes is there to lead to a node that exists already.
                Head::Ptr if declared.role == Role::Node => self.copied_pointer(&field.ty),
                Head::Ptr if self.uses(Pointers, 30) => self.copied_pointer(&field.ty),
                Head::Int | Head::Ptr if self.chance(70) => self.literal(&field.ty),
                Head::Struct(_) if self.chance(80) => self.moved(&field.ty),
                _ => None,
            };
            fields.push(format!("{}: {}", field.name, value.or_else(|| self.value(&field.ty))?));
        }
        Some(format!("{} {{ {} }}", declared.name(), fields.join(", ")))
    }

    fn byte_source(&mut self, length: usize) -> String {
        let item = format!("fn bytes{length}() -> [u8; {length}] {{\n[1; {length}]\n}}");
        if !self.items.contains(&item) {
            self.items.push(item);
        }
        format!("bytes{length}()")
    }

    /// A reference to a new variable or, if it must live longer, to a constant or a leaked node.
    fn reference_to_new(&mut self, ty: &Ty) -> Option<String> {
        let target = &ty.args[0];
        let is_node = self.role_of(target) == Some(Role::Node) && !self.scope.is_client;
        if is_node && self.chance(70) {
            let pointer = target.clone().inside(Head::Ptr);
            let pointer = self.bind(&pointer, |this| this.literal(&pointer))?;
            let node = self.places_from(pointer).swap_remove(1);
            return Some(self.scope.borrow(&node, ty.head));
        }
        if ty.life == Some(Life::Local) {
            let variable = self.bind(target, |this| this.value(target))?;
            return Some(self.scope.borrow(&variable, ty.head));
        }
        only_if(ty.head == Head::Ref)?;
        let number = if self.uses(Faults, 40) { "0".into() } else { self.small_number() };
        let Some(declared) = self.struct_of(target) else {
            return (*target == INT).then(|| format!("&{number}"));
        };
        let [field] = &declared.fields[..] else { return None };
        only_if(field.ty == INT && !declared.traits.contains(&Trait::Drop))?;
        Some(format!("&{} {{ {}: {number} }}", declared.name(), field.name))
    }

    fn moved(&mut self, ty: &Ty) -> Option<String> {
        only_if(!self.implements(ty, Trait::Copy))?;
        Some(self.place_to_move(|place| place.ty.fits(ty))?.code)
    }

    fn copied(&mut self, ty: &Ty) -> Option<String> {
        only_if(self.implements(ty, Trait::Copy) && ty.head != Head::Ptr)?;
        Some(self.place_to_read(|place| place.ty.fits(ty))?.code)
    }

    fn copied_pointer(&mut self, ty: &Ty) -> Option<String> {
        only_if(ty.head == Head::Ptr)?;
        Some(self.place_to_read(|place| place.ty.fits(ty))?.code)
    }

    fn borrowed(&mut self, ty: &Ty) -> Option<String> {
        let life = ty.life.filter(|_| ty.is_reference())?;
        let fits =
            |place: &super::place::Place| place.ty.fits(&ty.args[0]) && place.life.outlives(life);
        let place = match ty.head {
            Head::Mut => self.place_to_write(fits),
            _ => self.place_to_read(fits),
        }?;
        Some(self.scope.borrow(&place, ty.head))
    }

    fn replaced(&mut self, ty: &Ty) -> Option<String> {
        only_if(!ty.borrows() && matches!(ty.head, Head::Struct(_) | Head::Param))?;
        self.spend_fuel()?;
        let place = self.place_to_write(|place| place.ty == *ty)?;
        let target = self.scope.borrow(&place, Head::Mut);
        Some(format!("std::mem::replace({target}, {})", self.value(ty)?))
    }

    fn invalid(&mut self, ty: &Ty) -> Option<String> {
        match ty.head {
            Head::Int => Some("0".into()),
            Head::Ptr => Some("std::ptr::null_mut()".into()),
            _ => None,
        }
    }

    fn through_trait(&mut self, ty: &Ty) -> Option<String> {
        only_if(!self.implements(ty, Trait::Copy))?;
        if self.implements(ty, Trait::Default) && self.chance(50) {
            return Some("Default::default()".into());
        }
        only_if(self.implements(ty, Trait::Clone))?;
        Some(format!("{}.clone()", self.place_to_read(|place| place.ty.fits(ty))?.code))
    }

    fn taken_from_heap(&mut self, ty: &Ty) -> Option<String> {
        only_if(self.role_of(ty) == Some(Role::Node) && !self.scope.is_client)?;
        Some(format!("*Box::from_raw({})", self.copied_pointer(&ty.clone().inside(Head::Ptr))?))
    }

    fn cast(&mut self, ty: &Ty) -> Option<String> {
        only_if(ty.head == Head::Ptr)?;
        let source = self.place_to_read(|place| place.ty.head == Head::Ptr && place.ty != *ty)?;
        Some(format!("({} as {ty})", source.code))
    }

    fn hidden(&mut self, ty: &Ty) -> Option<String> {
        only_if(ty.head == Head::Any && self.scope.is_client)?;
        let owned = self.place_to_move(|place| !place.ty.borrows());
        Some(format!("Box::new({})", owned.map_or("1".into(), |place| place.code)))
    }

    /// A condition. Most are constants, so that the verifier knows which way the code goes.
    pub fn condition(&mut self) -> String {
        match self.place_to_read(|place| place.ty == INT).filter(|_| self.chance(25)) {
            Some(place) => format!("{} == {}", place.code, self.small_number()),
            None => self.literal(&BOOL).expect("there are literals of `bool`"),
        }
    }
}
