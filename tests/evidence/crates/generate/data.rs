//! Struct declarations. Nearly every clause says that some integer is positive, so that any code
//! that meets a struct has something to assert, and something to break.

use super::impls::Trait;
use super::place::Place;
use super::text::{annotation, attribute};
use super::ty::{Head, INT, Life, PARAM, Ty, UNIT, generics};
use super::{Feature::*, Generator, Rule};

#[derive(Clone, Copy, PartialEq)]
pub enum Role {
    Node,
    /// The element of an arena.
    Slot,
    Owner,
    Plain,
}

#[derive(Clone)]
pub struct Struct {
    /// With its own parameters, as in `First<'a, T>`.
    pub ty: Ty,
    pub role: Role,
    pub fields: Vec<Field>,
    /// Whether an invariant says that the last two fields are equal.
    pub has_twins: bool,
    pub traits: Vec<Trait>,
}

#[derive(Clone)]
pub struct Field {
    pub name: String,
    pub ty: Ty,
    pub is_payload: bool,
    /// Whether a clause says that this integer is positive.
    pub is_positive: bool,
}

/// How many slots an arena has at least.
pub const SLOTS: usize = 2;

/// The field that gives an owner something to guard.
const GUARDED: &[Rule<(), Ty>] = &[
    (6, Core, |g, _| Some(g.some_struct(&[Role::Node])?.inside(Head::Ptr))),
    (3, Core, |g, _| (!g.has(Links)).then_some(INT)),
    (8, Borrowers, |_, _| Some(INT)),
    (4, Impls, |_, _| Some(INT)),
    (9, Arenas, |g, _| Some(g.some_struct(&[Role::Slot])?.inside(Head::Vec))),
];

/// What else a struct may hold.
const CONTENTS: &[Rule<(), Ty>] = &[
    (4, Nesting, |g, _| Some(g.some_type())),
    (4, Payloads, |g, _| Some(g.some_type())),
    (5, GenericTypes, |g, _| Some(g.maybe_wrapped(PARAM))),
    (6, Borrowers, |g, _| Some(g.reference_type())),
];

impl Struct {
    pub fn name(&self) -> &'static str {
        let Head::Struct(name) = self.ty.head else { unreachable!("it is a struct") };
        name
    }
}

impl Generator {
    pub fn declare_structs(&mut self) {
        let key = || Field { is_positive: true, ..field("key", INT) };
        let mut fields = vec![key()];
        if self.has(Casts) || self.uses(GenericTypes, 10) {
            fields.push(Field { is_payload: self.chance(70), ..field("data", PARAM) });
        }
        self.declare("Cell", Role::Node, fields);
        if self.has(Arenas) {
            let key = Field { is_positive: self.chance(50), ..key() };
            self.declare("Slot", Role::Slot, vec![key]);
        }
        if self.has(OwnEquality) {
            self.declare("Id", Role::Plain, vec![field("key", INT), field("note", INT)]);
        }
        let guarded = self.guarded_field();
        let mut fields = vec![guarded];
        if self.has(Derives) && self.chance(40) {
            fields.push(Field { name: "more".into(), ..self.guarded_field() });
        }
        self.declare("First", Role::Owner, fields);
        if self.uses(Links, 100) {
            let cell = self.some_struct(&[Role::Node]).expect("there is `Cell`").inside(Head::Ptr);
            let watch = self.declare("Watch", Role::Node, vec![field("cell", cell)]);
            self.declare("Watcher", Role::Owner, vec![field("own", watch.inside(Head::Ptr))]);
        }
        if let Some(contents) = self.apply(CONTENTS, &()) {
            self.declare_container(contents);
        }
    }

    fn guarded_field(&mut self) -> Field {
        let ty = self.apply(GUARDED, &()).expect("there is a node to point at");
        Field { is_positive: ty == INT, ..field("own", ty) }
    }

    fn declare_container(&mut self, contents: Ty) {
        let is_owner = self.chance(80);
        let mut fields = Vec::from_iter(is_owner.then(|| self.guarded_field()));
        let is_payload = is_owner && self.uses(Payloads, 70);
        fields.push(Field { is_payload, ..field("inner", contents.clone()) });
        if is_owner && contents == PARAM && !is_payload && self.uses(OwnEquality, 70) {
            fields.push(field("twin", contents));
        }
        self.declare("Second", if is_owner { Role::Owner } else { Role::Plain }, fields);
    }

    fn declare(&mut self, name: &'static str, role: Role, mut fields: Vec<Field>) -> Ty {
        fields.iter_mut().for_each(|field| field.ty = field.ty.living(Life::A));
        let any = |test: fn(&Ty) -> bool| fields.iter().any(|field| test(&field.ty));
        let ty = Ty {
            head: Head::Struct(name),
            life: any(Ty::borrows).then_some(Life::A),
            args: Vec::from_iter(any(|ty| ty.contains(Head::Param)).then_some(PARAM)),
        };
        let has_twins = fields.iter().any(|field| field.name == "twin");
        let mut declared = Struct { ty: ty.clone(), role, fields, has_twins, traits: Vec::new() };
        let derives = self.derives(&mut declared);
        let mut text = attribute("intrinsic") + &derives + &self.clauses(&declared);
        text += &format!("pub struct {name}{} {{\n", generics([&ty].into_iter(), ""));
        for field in &declared.fields {
            text += &self.field_text(field);
        }
        self.items.push(text + "}");
        self.structs.push(declared);
        self.declare_impls();
        ty
    }

    fn field_text(&mut self, Field { name, ty, is_payload, .. }: &Field) -> String {
        let mark = match ty.head {
            _ if *is_payload => attribute("payload"),
            Head::Vec => attribute("arena"),
            _ => String::new(),
        };
        // An alias hides the pointer from any check that only reads the declaration.
        if ty.head == Head::Ptr && !ty.contains(Head::Param) && !ty.borrows() && self.chance(20) {
            let alias = self.fresh_name("Link");
            self.items.push(format!("{}pub type {alias} = {ty};", annotation("#[intrinsic]\n")));
            return format!("{mark}{name}: {alias},\n");
        }
        format!("{mark}{name}: {ty},\n")
    }

    fn clauses(&mut self, declared: &Struct) -> String {
        let is_owner = declared.role == Role::Owner;
        let kind = if is_owner { "invariant" } else { "lc" };
        let mut text = String::new();
        for Field { name, ty, is_positive, .. } in &declared.fields {
            let clause = match ty.head {
                _ if name == "inner" => continue,
                Head::Int if *is_positive => format!("self.{name} > 0"),
                Head::Vec => format!("self.{name}.len() >= {SLOTS}"),
                Head::Ptr if ty.contains(Head::Struct("Watch")) => {
                    format!("self.{name}.cell != nil")
                }
                // Now and then the pointer may be null, which the rest of the crate ignores.
                Head::Ptr if is_owner && self.uses(Faults, 10) => format!("live(self.{name})"),
                Head::Ptr => format!("self.{name}.key > 0"),
                _ => continue,
            };
            text += &attribute(format!("{kind}({name}_is_sound: {clause})"));
            if is_owner && ty.head == Head::Ptr {
                text += &attribute(format!("owns(set![self.{name}])"));
            }
        }
        if let [own, inner] = &declared.fields[..]
            && own.ty.head == Head::Ptr
            && !inner.is_payload
            && self.chance(80)
        {
            let inside = self.places_from(Place::named(&format!("self.{}", inner.name), &inner.ty));
            for (at, other) in inside.iter().filter(|place| place.ty == own.ty).enumerate() {
                text += &attribute(format!("invariant(apart_{at}: self.own != {})", other.spec));
            }
        }
        if declared.has_twins {
            text += &attribute("invariant(twins: self.inner == self.twin)");
        }
        text
    }

    pub fn struct_of(&self, ty: &Ty) -> Option<&Struct> {
        self.structs.iter().find(|each| each.ty.head == ty.head)
    }

    pub fn role_of(&self, ty: &Ty) -> Option<Role> {
        self.struct_of(ty).map(|each| each.role)
    }

    /// The fields of a struct type, with its arguments put in.
    pub fn fields_of(&self, ty: &Ty) -> Vec<Field> {
        let (life, unit) = (ty.life.unwrap_or(Life::Local), UNIT);
        let argument = ty.args.first().unwrap_or(&unit);
        let fields = self.struct_of(ty).into_iter().flat_map(|each| &each.fields);
        fields
            .map(|each| Field { ty: each.ty.substitute(life, argument), ..each.clone() })
            .collect()
    }
}

fn field(name: &str, ty: Ty) -> Field {
    Field { name: name.into(), ty, is_payload: false, is_positive: false }
}
