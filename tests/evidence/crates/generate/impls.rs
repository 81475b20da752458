//! Derives, and trait impls with random bodies.

use super::data::{Role, Struct};
use super::scope::Scope;
use super::text::attribute;
use super::ty::{Head, Life, Ty, generics};
use super::{Feature::*, Generator};

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Trait {
    Copy,
    Clone,
    Debug,
    Default,
    Eq,
    Drop,
}

/// The traits that may be derived, written by hand, or be the bound of a `T`.
pub const COMMON: [Trait; 4] = [Trait::Clone, Trait::Debug, Trait::Default, Trait::Eq];

const OWN_EQUALITY: &str = "impl PartialEq for Id {
fn eq(&self, other: &Id) -> bool {
self.key == other.key
}
}
impl Eq for Id {}";

impl Trait {
    pub fn path(self) -> String {
        if self == Trait::Debug { "std::fmt::Debug".into() } else { format!("{self:?}") }
    }
}

impl Generator {
    pub fn implements(&self, ty: &Ty, wanted: Trait) -> bool {
        let parts_do = || ty.args.iter().all(|arg| self.implements(arg, wanted));
        match (ty.head, wanted) {
            (Head::Param, _) => self.scope.bound == Some(wanted),
            (Head::Any, _) => wanted == Trait::Debug,
            (Head::Struct(_), _) => {
                self.struct_of(ty).is_some_and(|it| it.traits.contains(&wanted)) && parts_do()
            }
            (Head::Ptr, _) | (Head::Ref, Trait::Copy | Trait::Clone) => true,
            (Head::Ref | Head::Mut | Head::Bytes(_), Trait::Default)
            | (Head::Mut, Trait::Copy | Trait::Clone)
            | (Head::Box | Head::Vec, Trait::Copy) => false,
            _ => parts_do(),
        }
    }

    /// Chooses derives for a struct, and gives the attribute.
    pub fn derives(&mut self, declared: &mut Struct) -> String {
        let mut names = Vec::new();
        let has_own_equality = declared.name() == "Id";
        for each in COMMON.into_iter().filter(|each| !has_own_equality || *each != Trait::Eq) {
            self.scope.bound = Some(each);
            let possible = declared.fields.iter().all(|field| self.implements(&field.ty, each));
            let percent = match (each, declared.role) {
                (Trait::Default, Role::Owner) => 3,
                (Trait::Clone, Role::Owner) if declared.fields[0].ty.head == Head::Ptr => 10,
                (Trait::Clone, _) => 70,
                _ => 25,
            };
            if possible && self.uses(Derives, percent) {
                declared.traits.push(each);
                names.push(if each == Trait::Eq {
                    "PartialEq, Eq".into()
                } else {
                    format!("{each:?}")
                });
            }
        }
        self.scope.bound = None;
        if names.is_empty() { String::new() } else { format!("#[derive({})]\n", names.join(", ")) }
    }

    /// Writes impls for the last struct. Each is known only after its body, so none is recursive.
    pub fn declare_impls(&mut self) {
        let declared = self.structs.last().expect("a struct was just declared").clone();
        let add = |this: &mut Self, added, text: Option<String>| {
            this.structs.last_mut().unwrap().traits.extend(text.is_some().then_some(added));
            this.items.extend(text);
        };
        if declared.name() == "Id" {
            return add(self, Trait::Eq, Some(OWN_EQUALITY.into()));
        }
        if declared.role != Role::Owner && declared.role != Role::Plain {
            return;
        }
        let has_nodes = declared.fields[0].ty.head == Head::Ptr && declared.role == Role::Owner;
        let percent = match declared.name() {
            _ if !has_nodes || declared.ty.borrows() => 5,
            "Second" => 40,
            _ => 90,
        };
        if self.chance(percent) {
            let text = self.implementation(&declared, Trait::Drop);
            add(self, Trait::Drop, text);
        }
        for each in COMMON.into_iter().filter(|each| !declared.traits.contains(each)) {
            if self.uses(Impls, if self.has(Dispatch) { 50 } else { 25 }) {
                let text = self.implementation(&declared, each);
                add(self, each, text);
            }
        }
    }

    fn implementation(&mut self, declared: &Struct, implemented: Trait) -> Option<String> {
        let ty = &declared.ty;
        let receiver = if implemented == Trait::Drop { Head::Mut } else { Head::Ref };
        let mut scope = Scope { fuel: 1, ..Scope::default() };
        if implemented != Trait::Default {
            scope.add("self", ty.living(Life::A).inside(receiver));
        }
        let body = self.body(scope, |this| {
            if implemented != Trait::Default
                && this.chance(if implemented == Trait::Drop { 30 } else { 80 })
            {
                this.assert_promises();
            }
            match implemented {
                Trait::Drop => Some(this.destructor(declared)),
                Trait::Clone | Trait::Default => this.struct_literal(ty),
                Trait::Eq => Some("true".into()),
                _ => Some("Ok(())".into()),
            }
        })?;
        let (name, signature) = match implemented {
            Trait::Drop => ("Drop", "drop(&mut self)"),
            Trait::Clone => ("Clone", "clone(&self) -> Self"),
            Trait::Default => ("Default", "default() -> Self"),
            Trait::Eq => ("PartialEq", "eq(&self, other: &Self) -> bool"),
            _ => (
                "std::fmt::Debug",
                "fmt(&self, f: &mut std::fmt::Formatter<'_>) -> Result<(), std::fmt::Error>",
            ),
        };
        let (mark, generics) = (attribute("fwyb"), generics([ty].into_iter(), ""));
        let mut text =
            format!("{mark}impl{generics} {name} for {ty} {{\nfn {signature} {body}\n}}");
        if implemented == Trait::Eq {
            text += &format!("\nimpl{generics} Eq for {ty} {{}}");
        }
        Some(text)
    }

    /// Frees the struct's own nodes, or only writes an integer.
    fn destructor(&mut self, declared: &Struct) -> String {
        if self.chance(if self.has(Links) && declared.name() == "First" { 70 } else { 5 }) {
            let written = self.place_to_write(|place| place.ty.head == Head::Int);
            return written.map(|place| format!("{} = 3;", place.code)).unwrap_or_default();
        }
        let own = declared.fields.iter().filter(|it| it.ty.head == Head::Ptr && it.name != "inner");
        own.map(|field| format!("drop(Box::from_raw(self.{}));", field.name)).collect()
    }
}
