//! Code whose outcome depends on when a place is read: one part names it, and another changes it.

use super::place::Place;
use super::ty::{Head, INT, Ty};
use super::{Feature::*, Generator, Rule, only_if};

/// Each is a statement about the integer `PLACE`. `EFFECT` changes it, and `GUESS` is a number.
const FORMS: &[&str] = &[
    "assert_eq!(PLACE, { EFFECT GUESS }MESSAGE);",
    "assert_ne!(PLACE, { EFFECT GUESS }MESSAGE);",
    "assert!(PLACE == { EFFECT GUESS }MESSAGE);",
    "assert!(&PLACE == &{ EFFECT GUESS }MESSAGE);",
    "assert!((PLACE, 1) == ({ EFFECT GUESS }, 1)MESSAGE);",
    "assert!(PLACE.cmp(&{ EFFECT GUESS }).is_eq()MESSAGE);",
    "assert!(PLACE.max({ EFFECT 0 }) == GUESS MESSAGE);",
    "PLACE -= { EFFECT 0 };\nassert!(PLACE == GUESS MESSAGE);",
    "match PLACE {\nx if { EFFECT x == GUESS } => {}\n_ => assert!(false MESSAGE),\n}",
    "match PLACE {\n_ if { EFFECT false } => {}\nGUESS => {}\n_ => assert!(false MESSAGE),\n}",
    "match PLACE {\nx if { EFFECT true } => assert!(x == GUESS MESSAGE),\n_ => {}\n}",
    "match (PLACE, { EFFECT 1 }) {\n(x, _) => assert!(x == GUESS MESSAGE),\n}",
    "if let ref x = PLACE {\nEFFECT\nassert!(*x == GUESS MESSAGE);\n}",
];

const EFFECTS: &[Rule<Place>] = &[
    (8, Core, |g, place| Some(format!("{} = {};", place.code, g.one_of(&[2, 3])))),
    (2, Core, Generator::change_the_way_to),
    (1, Core, |g, _| g.statements()),
];

impl Generator {
    pub fn ordered(&mut self, _: &()) -> Option<String> {
        self.spend_fuel()?;
        // rustc refuses most of the forms on a place that it can keep track of.
        let anywhere = self.chance(15);
        let place = self.place_to_write(|it| it.ty == INT && (it.is_in_heap || anywhere))?;
        let effect = self.apply(EFFECTS, &place)?;
        let form = match place.code.split_once('[') {
            Some((base, rest)) if self.chance(70) => {
                format!(
                    "assert!({base}[{{ EFFECT {} }}{} == GUESS MESSAGE);",
                    &rest[..1],
                    &rest[1..]
                )
            }
            _ => self.one_of(FORMS).to_owned(),
        };
        let message =
            if self.scope.may_panic { format!(", {:?}", super::ALLOWED) } else { String::new() };
        let form = form.replace(" MESSAGE", "MESSAGE").replace("MESSAGE", &message);
        let guess = self.one_of(&["1", "1", "2", "3"]);
        Some(form.replace("GUESS", guess).replace("PLACE", &place.code).replace("EFFECT", &effect))
    }

    /// Replaces something that the place is reached through, such as its node's owner.
    fn change_the_way_to(&mut self, place: &Place) -> Option<String> {
        let step = self.place_to_write(|it| {
            it.ty != INT && !it.ty.borrows() && place.code.contains(&it.code)
        })?;
        self.block(|this| {
            if step.ty.head == Head::Ptr && this.chance(50) {
                this.scope.lines.push(format!("drop(Box::from_raw({}));", step.code));
            }
            Some(format!("{} = {};", step.code, this.literal(&step.ty)?))
        })
    }

    pub fn after_effect(&mut self, ty: &Ty) -> Option<String> {
        only_if(!self.scope.is_client)?;
        self.spend_fuel()?;
        Some(format!("({{ {} {} }})", self.statements()?, self.value(ty)?))
    }
}
