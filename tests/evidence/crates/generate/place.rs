//! The places that the variables in scope lead to, through fields, references and pointers.

use super::data::{Role, SLOTS};
use super::scope::Access;
use super::ty::{Head, Life, Ty};
use super::{Feature, Generator};

#[derive(Clone)]
pub struct Place {
    /// As real code writes it: `(*(*x).own).key`.
    pub code: String,
    /// As a specification does: `x.own.key`.
    pub spec: String,
    pub ty: Ty,
    /// The index of the variable that it starts from.
    pub root: usize,
    pub is_variable: bool,
    /// How long a reference to it may live, as far as rustc can tell.
    pub life: Life,
    /// Whether the way to it follows a raw pointer, so that rustc allows any access.
    pub is_in_heap: bool,
    /// Whether the way to it follows a shared reference.
    pub is_shared: bool,
    /// Whether a clause says that this integer is positive.
    pub is_positive: bool,
}

impl Generator {
    pub fn variable(&self, root: usize) -> Place {
        let variable = &self.scope.variables[root];
        Place { root, ..Place::named(&variable.name, &variable.ty) }
    }

    pub fn places(&self) -> Vec<Place> {
        let variables = self.scope.variables.iter().enumerate();
        let usable = variables.filter(|(_, variable)| variable.is_usable);
        usable.flat_map(|(root, _)| self.places_from(self.variable(root))).collect()
    }

    /// This place, and all that it leads to.
    pub fn places_from(&self, start: Place) -> Vec<Place> {
        let (mut all, mut done) = (vec![start], 0);
        while done < all.len() {
            all.extend(self.parts(&all[done]));
            done += 1;
        }
        all
    }

    pub fn place_to_read(&mut self, test: impl Fn(&Place) -> bool) -> Option<Place> {
        self.place_for(Access::Read, test)
    }

    /// Now and then it is a node of an owner that is only borrowed, which the verifier must refuse.
    pub fn place_to_write(&mut self, test: impl Fn(&Place) -> bool) -> Option<Place> {
        let trespasses = self.chance(if self.has(Feature::Faults) { 30 } else { 3 });
        self.place_for(Access::Write, |it| {
            test(it) && (!it.is_shared || it.is_in_heap && trespasses)
        })
    }

    pub fn place_to_move(&mut self, test: impl Fn(&Place) -> bool) -> Option<Place> {
        let first = self.scope.outside_loop;
        self.place_for(Access::Move, |place| {
            place.is_variable && place.root >= first && test(place)
        })
    }

    /// Chooses a place, and records the access.
    fn place_for(&mut self, access: Access, test: impl Fn(&Place) -> bool) -> Option<Place> {
        let mut places = self.places();
        places.retain(|place| test(place) && self.scope.allows(place, access));
        let place = self.choose(places)?;
        self.scope.access(&place, access);
        Some(place)
    }

    fn parts(&self, place: &Place) -> Vec<Place> {
        let Place { code, spec, ty, .. } = place;
        let part = |suffix: &str, ty: &Ty| Place {
            code: format!("{code}{suffix}"),
            spec: format!("{spec}{suffix}"),
            ty: ty.clone(),
            is_variable: false,
            ..place.clone()
        };
        let target = || Place { code: format!("(*{code})"), ..part("", &ty.args[0]) };
        let (life, is_client) = (ty.life.unwrap_or(Life::Local), self.scope.is_client);
        match ty.head {
            Head::Ref => vec![Place { life, is_shared: true, is_in_heap: false, ..target() }],
            Head::Mut if place.is_variable => vec![Place { life, ..target() }],
            Head::Mut | Head::Box => vec![target()],
            Head::Ptr if !is_client => {
                vec![Place { life: Life::Static, is_in_heap: true, ..target() }]
            }
            Head::Tuple => {
                ty.args.iter().enumerate().map(|(at, ty)| part(&format!(".{at}"), ty)).collect()
            }
            Head::Vec if !is_client && self.role_of(&ty.args[0]) == Some(Role::Slot) => {
                (0..SLOTS).map(|at| part(&format!("[{at}]"), &ty.args[0])).collect()
            }
            Head::Struct(_) => {
                // The checking build keeps unannotated code from writing tracked fields.
                let is_open = !is_client || self.role_of(ty) == Some(Role::Plain);
                let fields = self.fields_of(ty).into_iter().filter(|it| is_open || it.is_payload);
                let field = |it: super::data::Field| Place {
                    is_positive: it.is_positive,
                    ..part(&format!(".{}", it.name), &it.ty)
                };
                fields.map(field).collect()
            }
            _ => Vec::new(),
        }
    }
}

impl Place {
    /// A variable, or something that a specification can use like one, such as `result`.
    pub fn named(name: &str, ty: &Ty) -> Place {
        Place {
            code: name.to_owned(),
            spec: name.to_owned(),
            ty: ty.clone(),
            root: 0,
            is_variable: true,
            life: Life::Local,
            is_in_heap: false,
            is_shared: false,
            is_positive: false,
        }
    }
}
