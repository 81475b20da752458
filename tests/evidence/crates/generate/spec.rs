//! Contracts. A clause is a random formula over what the parameters and the result lead to.

use super::function::Function;
use super::place::Place;
use super::ty::{Head, Ty};
use super::{Feature::*, Generator, Rule};

/// Formulas about some of the given terms. Some always hold, and some are only guesses.
const FORMULAS: &[Rule<[Place]>] = &[
    (2, Core, |g, terms| Some(format!("{} > 0", g.term(terms, is_number)?))),
    (1, Core, |g, terms| Some(format!("{} == {}", g.term(terms, is_number)?, g.small_number()))),
    (3, Core, |g, terms| {
        let number = g.term(terms, is_number)?;
        Some(format!("({number} <= 0 || {number} >= 1)"))
    }),
    (1, Core, |g, terms| Some(format!("{} <= i32::MAX", g.term(terms, is_number)?))),
    (4, Core, |g, terms| {
        let (left, right) = g.two_alike(terms)?;
        Some(format!("{} {} {}", left.spec, g.one_of(&["==", "!="]), right.spec))
    }),
    (6, Core, Generator::extensionality),
    (3, Core, |g, terms| {
        let element = g.term(terms, |ty| matches!(ty.head, Head::Param | Head::Ptr))?;
        Some(format!("set![{element}].contains({element})"))
    }),
    (2, Core, |g, terms| {
        let pointer = g.term(terms, |ty| ty.head == Head::Ptr)?;
        Some(format!("{}({pointer})", g.one_of(&["live", "live", "lc", "freed"])))
    }),
    (4, Core, |g, terms| {
        let arena = g.term(terms, |ty| ty.head == Head::Vec)?;
        Some(format!("{}live({arena}[{arena}.len()])", g.one_of(&["!", "!", ""])))
    }),
    (12, Core, Generator::about_an_option),
];

impl Generator {
    pub fn contract(&mut self, function: &Function) -> Vec<String> {
        let mut roots = function.param_places();
        let mut clauses = Vec::new();
        for Place { spec, .. } in roots.iter().filter(|root| root.ty.head == Head::Ptr) {
            clauses.push(format!("requires({spec} != nil)"));
            clauses.extend(self.chance(70).then(|| format!("modifies(set![{spec}])")));
        }
        if self.uses(Contracts, 10) {
            clauses.extend(self.formula(&roots).map(|formula| format!("requires({formula})")));
        }
        if let Some(ty) = &function.ghost_param {
            clauses
                .extend(self.formula(&[Place::named("g", ty)]).map(|it| format!("ensures({it})")));
        }
        if self.uses(Contracts, 80) {
            if self.chance(50) {
                roots.clear();
            }
            roots.push(Place::named("result", &function.result));
            clauses.extend(self.formula(&roots).map(|formula| format!("ensures({formula})")));
        }
        clauses
    }

    pub fn formula(&mut self, roots: &[Place]) -> Option<String> {
        let terms = roots.iter().flat_map(|root| self.places_from(root.clone()));
        let terms: Vec<Place> = terms.filter(|term| !term.ty.is_reference()).collect();
        let first = self.apply(FORMULAS, &terms[..])?;
        if self.chance(90) {
            return Some(first);
        }
        let (connective, second) = (self.one_of(&["&&", "||", "==>"]), self.formula(roots)?);
        Some(format!("({first} {connective} {second})"))
    }

    fn term(&mut self, terms: &[Place], test: fn(&Ty) -> bool) -> Option<String> {
        Some(self.choose(terms.iter().filter(|term| test(&term.ty)))?.spec.clone())
    }

    /// Two different places of one type.
    pub fn two_alike(&mut self, places: &[Place]) -> Option<(Place, Place)> {
        let pairs = places.iter().enumerate().flat_map(|(at, left)| {
            places[..at].iter().filter(|right| right.ty == left.ty).map(move |right| (left, right))
        });
        self.choose(pairs).map(|(left, right)| (left.clone(), right.clone()))
    }

    /// Two structs are equal if, or only if, one of their fields is.
    fn extensionality(&mut self, terms: &[Place]) -> Option<String> {
        let structs = terms.iter().filter(|term| matches!(term.ty.head, Head::Struct(_)));
        let (left, right) = self.two_alike(&Vec::from_iter(structs.cloned()))?;
        let field = self.choose(self.fields_of(&left.ty))?.name;
        let (left, right) = (left.spec, right.spec);
        let (whole, part) =
            (format!("{left} == {right}"), format!("{left}.{field} == {right}.{field}"));
        Some(if self.chance(70) {
            format!("({part} ==> {whole})")
        } else {
            format!("({whole} ==> {part})")
        })
    }

    fn about_an_option(&mut self, terms: &[Place]) -> Option<String> {
        let Place { spec, ty, .. } =
            self.choose(terms.iter().filter(|it| it.ty.head == Head::Option))?;
        let contents = Place::named(&format!("{spec}.unwrap()"), &ty.args[0]);
        Some(format!("({spec}.is_some() ==> {})", self.formula(&[contents])?))
    }
}

fn is_number(ty: &Ty) -> bool {
    matches!(ty.head, Head::Int | Head::Number(_))
}
