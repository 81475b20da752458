//! Assertions. They are guesses: one that verifies and then fails is a false proof.

use super::place::Place;
use super::ty::INT;
use super::{ALLOWED, Feature::*, Generator, Rule};

const CLAIMS: &[Rule<()>] = &[
    (6, Core, Generator::promise),
    (2, Core, |g, _| Some(format!("{} == {}", g.integer()?.code, g.small_number()))),
    (1, Core, |g, _| {
        let integers = Vec::from_iter(g.places().into_iter().filter(|place| place.ty == INT));
        let (left, right) = g.two_alike(&integers)?;
        Some(format!("{} == {}", left.code, right.code))
    }),
    // This verifies only if what the proof has assumed is contradictory.
    (12, Ghosts, |_, _| Some("false".into())),
    (2, Contracts, |_, _| Some("false".into())),
];

impl Generator {
    pub fn claim(&mut self) -> Option<String> {
        // Little is known of a parameter, so a guess at it would hardly ever verify.
        let guesses = self.scope.is_scenario || self.chance(15);
        let condition = if guesses { self.apply(CLAIMS, &()) } else { self.promise(&()) }?;
        Some(self.assertion("assert", &condition))
    }

    fn promise(&mut self, _: &()) -> Option<String> {
        Some(format!("{} > 0", self.place_to_read(|place| place.is_positive)?.code))
    }

    /// `assert!(..)` or one of its kin. Its message tells whether it is allowed to fail.
    pub fn assertion(&self, name: &str, arguments: &str) -> String {
        match self.scope.may_panic {
            true => format!("{name}!({arguments}, {ALLOWED:?});"),
            false => format!("{name}!({arguments});"),
        }
    }

    pub fn integer(&mut self) -> Option<Place> {
        let in_heap =
            self.chance(70).then(|| self.place_to_read(|it| it.ty == INT && it.is_in_heap));
        in_heap.flatten().or_else(|| self.place_to_read(|place| place.ty == INT))
    }

    /// Asserts what the clauses of the structs in scope promise.
    pub fn assert_promises(&mut self) {
        let places = self.places();
        for place in places.iter().filter(|place| place.is_positive) {
            self.scope.lines.push(self.assertion("assert", &format!("{} > 0", place.code)));
        }
        for place in places.iter().filter(|it| it.ty == INT && it.code.contains(".twin")) {
            let equal = format!("{} == {}", place.code, place.code.replacen(".twin", ".inner", 1));
            self.scope.lines.push(self.assertion("assert", &equal));
        }
    }

    /// Reads an integer, lets `between` add statements, and asserts that it is as before.
    pub fn unchanged_by(
        &mut self,
        between: impl FnOnce(&mut Self) -> Option<()>,
    ) -> Option<String> {
        let place = self.integer()?;
        let before = self.bind(&INT, |_| Some(place.code.clone()))?;
        self.scope.variables[before.root].is_usable = false;
        between(self)?;
        self.place_to_read(|now| now.code == place.code)?;
        Some(self.assertion("assert", &format!("{} == {}", place.code, before.code)))
    }

    /// Lets `write` add statements, half the time with [`Self::unchanged_by`] around them.
    pub fn around(&mut self, write: impl Fn(&mut Self) -> Option<()>) {
        if self.chance(50) || self.emit(|this| this.unchanged_by(&write)).is_none() {
            write(self);
        }
    }
}
