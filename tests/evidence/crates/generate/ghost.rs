//! Lemmas and ghost arguments. No compiler checks their types, so some are only nearly right.

use super::data::Role;
use super::place::Place;
use super::text::annotation;
use super::ty::{Head, INT, Life, PARAM, Ty, generics};
use super::{Feature::*, Generator, Rule};

const NUMBERS: [Head; 3] = [Head::Int, Head::Number("Int"), Head::Number("Real")];

const TYPES: &[Rule<(), Ty>] = &[
    (1, Core, |g, _| Some(Ty::plain(g.one_of(&NUMBERS)))),
    (2, Core, |g, _| Some(Ty::plain(g.one_of(&NUMBERS)).inside(Head::Option))),
    (2, Core, |g, _| Some(g.some_struct(&[Role::Owner])?.inside(Head::Ref))),
    (2, Core, |g, _| g.scope.is_generic.then_some(PARAM)),
    (3, Arenas, |g, _| g.some_struct(&[Role::Slot])),
];

impl Generator {
    pub fn ghost_type(&mut self) -> Ty {
        self.apply(TYPES, &()).unwrap_or(INT).living(Life::A)
    }

    /// Declares a lemma with an empty body, calls it, and then claims something.
    pub fn lemma_call(&mut self, _: &()) -> Option<String> {
        self.spend_fuel()?;
        let was_generic = std::mem::replace(&mut self.scope.is_generic, true);
        let ty = self.ghost_type().living(Life::Local);
        self.scope.is_generic = was_generic;
        let count = if matches!(ty.head, Head::Struct(_)) { 2 } else { self.one_of(&[1, 1, 2]) };
        let params: Vec<Place> =
            (0..count).map(|at| Place::named(&format!("g{at}"), &ty)).collect();
        let formula = self.formula(&params)?;
        let actual = ty.substitute(Life::Local, &self.type_argument());
        let arguments: Option<Vec<_>> =
            params.iter().map(|_| self.ghost_argument(&actual)).collect();
        let (arguments, name) = (arguments?.join(", "), self.fresh_name("lemma"));
        let params =
            Vec::from_iter(params.iter().map(|it| format!("{}: {ty}", it.spec))).join(", ");
        let signature = format!("fn {name}{}({params})", generics([&ty].into_iter(), ""));
        self.items
            .push(annotation(format!("ghost! {{\n#[ensures({formula})]\n{signature} {{}}\n}}")));
        self.scope.lines.push(annotation(format!("ghost! {{ {name}({arguments}); }}")));
        self.claim()
    }

    pub fn ghost_argument(&mut self, ty: &Ty) -> Option<String> {
        let is_option = ty.head == Head::Option;
        let inner = if is_option || ty.is_reference() { &ty.args[0] } else { ty };
        if NUMBERS.contains(&inner.head) && !ty.is_reference() {
            return Some(self.ghost_number(is_option));
        }
        let ty = if is_option { ty } else { inner };
        let place = self.place_to_read(|place| place.ty.fits(ty));
        let place = place.or_else(|| self.bind(ty, |this| this.value(ty)))?;
        let is_param = self.scope.variables[place.root].name.starts_with('a');
        Some(if is_param && self.chance(50) { format!("old({})", place.spec) } else { place.spec })
    }

    /// A ghost variable that holds any sort of number, whichever was asked for.
    fn ghost_number(&mut self, is_option: bool) -> String {
        let (ty, value) = self.one_of(&[("Int", "1"), ("Int", "4294967296"), ("Real", "0.5")]);
        let name = self.fresh_name("g");
        let binding = match is_option {
            true => format!("Option<{ty}> = Some({value})"),
            false => format!("{ty} = {value}"),
        };
        self.scope.lines.push(annotation(format!("ghost! {{ let {name}: {binding}; }}")));
        name
    }
}
