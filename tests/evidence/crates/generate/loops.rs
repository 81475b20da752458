//! Loops that carry a value, often a reference, from one round to the next.

use std::mem;

use super::place::Place;
use super::ty::{INT, Life, Ty, UNIT};
use super::{Generator, only_if};

impl Generator {
    /// A loop that keeps a value from its first round, and compares it with that of its second.
    pub fn two_rounds(&mut self, _: &()) -> Option<String> {
        only_if(self.scope.is_scenario && self.scope.outside_loop == 0 || self.chance(5))?;
        self.scope.fuel = self.scope.fuel.checked_sub(2)?;
        let [kept, now, old] = ["kept", "now", "old"].map(|prefix| self.fresh_name(prefix));
        let called = self.chance(85).then(|| self.attempt(|this| this.call_by_round(&kept)));
        let (ty, value) = called.flatten().or_else(|| {
            let ty = self.reference_type();
            Some((ty.clone(), self.value_by_round(&kept, &ty)?))
        })?;
        let integers = |name| {
            let all = self.places_from(Place::named(name, &ty));
            all.into_iter().filter(|place| place.ty == INT).map(|place| place.code)
        };
        let pairs = Vec::from_iter(integers(&old).zip(integers(&now)));
        let (earlier, later) = self.choose(pairs)?;
        let other = if self.chance(70) { later } else { self.small_number() };
        let relation = self.one_of(&["==", "==", "==", "!="]);
        let claim = self.assertion("assert", &format!("{earlier} {relation} {other}"));
        let outer = mem::replace(&mut self.scope.outside_loop, self.scope.variables.len());
        let more = if self.chance(20) { self.statements()? + "\n" } else { String::new() };
        self.scope.outside_loop = outer;
        let start = format!("let mut {kept}: Option<{ty}> = None;");
        let (first, last) =
            (format!("let {now}: {ty} = {value};\n{more}"), format!("{kept} = Some({now});"));
        let compare = format!("if let Some({old}) = {kept} {{\n{claim}\n");
        Some(match self.chance(10) {
            true => format!("{start}\nloop {{\n{first}{compare}break;\n}}\n{last}\n}}"),
            false => format!(
                "{start}\nlet {now}: {ty} = loop {{\n{first}\
                 if {kept}.is_some() {{ break {now}; }}\n{last}\n}};\n{compare}}}"
            ),
        })
    }

    /// One call, whose arguments differ between the rounds.
    fn call_by_round(&mut self, kept: &str) -> Option<(Ty, String)> {
        let callee = self.functions.last()?.clone();
        only_if(callee.result != UNIT)?;
        let argument = self.argument_for(&callee);
        let call = self.call_with(&callee, &argument, |this, ty| this.value_by_round(kept, ty))?;
        Some((callee.result.substitute(Life::Local, &argument), call))
    }

    /// What it borrows is declared before the loop, and nothing is moved into it.
    fn value_by_round(&mut self, kept: &str, ty: &Ty) -> Option<String> {
        let outer = mem::replace(&mut self.scope.outside_loop, usize::MAX);
        let (first, second) = (self.value(ty)?, self.literal(ty)?);
        self.scope.outside_loop = outer;
        Some(format!("if {kept}.is_none() {{ {first} }} else {{ {second} }}"))
    }
}
