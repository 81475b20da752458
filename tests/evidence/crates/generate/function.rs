//! Verified functions: a random signature, mode, contract and body.

use super::impls::{self, Trait};
use super::place::Place;
use super::scope::Scope;
use super::text::{annotation, attribute};
use super::ty::{Head, INT, Life, Ty, UNIT, generics};
use super::{Feature, Feature::*, Generator, Rule};

#[derive(Clone)]
pub struct Function {
    pub name: String,
    /// They are called `a0`, `a1` and so on.
    pub params: Vec<Ty>,
    pub ghost_param: Option<Ty>,
    pub result: Ty,
    pub bound: Option<Trait>,
    pub mode: Mode,
    /// Its `requires`, `modifies` and `ensures`.
    pub contract: Vec<String>,
}

#[derive(Clone, Copy, PartialEq)]
pub enum Mode {
    Plain,
    Inline,
    Open,
    MayPanic,
}

const MODES: &[Rule<(), Mode>] = &[
    (4, Core, |_, _| Some(Mode::Plain)),
    (6, Inline, |_, _| Some(Mode::Inline)),
    (4, Open, |_, _| Some(Mode::Open)),
    (8, MayPanic, |_, _| Some(Mode::MayPanic)),
];

/// The type of a parameter, given those before it.
const PARAMS: &[Rule<[Ty], Ty>] = &[
    (6, Core, |g, _| Some(g.reference_type())),
    (4, Core, |g, _| Some(g.some_type())),
    (15, ReturnedReferences, |g, _| Some(g.reference_type())),
    (15, Loops, |_, _| Some(INT.inside(Head::Ref))),
    (5, Core, |g, earlier| g.part_of(earlier).filter(|ty| ty.head != Head::Vec)),
    (30, Opaque, |_, earlier| (earlier.len() == 1).then_some(Ty::plain(Head::Any))),
    (2, Wrappers, |g, _| Some(g.reference_type().inside(Head::Option))),
];

/// The type of the result, given the parameters.
const RESULTS: &[Rule<[Ty], Ty>] = &[
    (6, Core, |_, _| Some(UNIT)),
    (2, Core, |g, _| Some(g.some_type())),
    (1, Core, |g, params| g.part_of(params)),
    (40, ReturnedReferences, Generator::returned_reference),
    (6, GenericFunctions, Generator::returned_reference),
];

/// With these features, much of what can go wrong takes verified code that knows its values.
const NEED_A_SCENARIO: [Feature; 8] =
    [Casts, Closures, Contracts, Dispatch, Exits, Ghosts, Loops, Order];

impl Function {
    pub fn new(name: String, params: Vec<Ty>, result: Ty) -> Function {
        let (mode, contract) = (Mode::Plain, Vec::new());
        Function { name, params, ghost_param: None, result, bound: None, mode, contract }
    }

    fn types(&self) -> impl Iterator<Item = &Ty> + Clone {
        self.params.iter().chain(&self.ghost_param).chain([&self.result])
    }

    pub fn is_generic(&self) -> bool {
        self.types().any(|ty| ty.contains(Head::Param))
    }

    /// A function that asks anything of its callers is `unsafe`, so no client calls it.
    fn is_unsafe(&self) -> bool {
        self.params.iter().any(|ty| ty.contains(Head::Ptr))
            || self.contract.iter().any(|clause| !clause.starts_with("ensures"))
    }

    pub fn is_for_clients(&self) -> bool {
        !self.is_unsafe() && self.ghost_param.is_none()
    }

    pub fn param_places(&self) -> Vec<Place> {
        let params = self.params.iter().enumerate();
        params.map(|(at, ty)| Place::named(&format!("a{at}"), ty)).collect()
    }
}

impl Generator {
    /// A function with parameters, a scenario without any that uses it, or both.
    pub fn declare_functions(&mut self) {
        let needs_scenario = NEED_A_SCENARIO.iter().any(|feature| self.has(*feature));
        let needs_callee = [Contracts, GenericFunctions, Loops].iter().any(|it| self.has(*it));
        if needs_callee || !needs_scenario || self.chance(25) {
            (0..5).find_map(|_| self.attempt(Self::declare_random_function));
        }
        let is_reached = self.functions.last().is_some_and(Function::is_for_clients);
        let percent = if self.has(GenericFunctions) { 60 } else { 15 };
        if !is_reached || self.chance(if needs_scenario { 85 } else { percent }) {
            self.declare_scenario();
        }
    }

    fn declare_random_function(&mut self) -> Option<()> {
        self.scope.is_generic = self.uses(GenericFunctions, 85) || self.uses(GenericTypes, 30);
        let mut params = Vec::new();
        for _ in 0..if self.has(Opaque) { 2 } else { self.rng.u8(1..3) } {
            let life = self.one_of(&[Life::A, Life::A, Life::B]);
            params.push(self.apply(PARAMS, &params[..])?.living(life));
        }
        let result = self.apply(RESULTS, &params[..])?;
        let result = if result.has_life(Life::Local) { result.living(Life::A) } else { result };
        let mut function = Function::new(self.fresh_name("f"), params, result);
        function.mode = self.apply(MODES, &())?;
        if function.is_generic() && self.chance(if self.has(Dispatch) { 80 } else { 15 }) {
            function.bound = Some(self.one_of(&impls::COMMON));
        }
        if function.mode != Mode::Inline {
            function.ghost_param = self.uses(Ghosts, 40).then(|| self.ghost_type());
            function.contract = self.contract(&function);
        }
        self.scope.is_generic = false;
        let (result, least) = (function.result.clone(), u8::from(function.result == UNIT));
        self.define(function, |this| {
            if result == UNIT {
                this.scope.exits.push("return".into());
            }
            (0..least + this.one_of(&[0, 0, 1])).for_each(|_| this.statement());
            if result == UNIT { Some(String::new()) } else { this.value(&result) }
        })
        .map(drop)
    }

    fn declare_scenario(&mut self) {
        let callee = self.functions.last().cloned();
        let mut function = Function::new(self.fresh_name("scenario"), Vec::new(), UNIT);
        let may_panic = callee.as_ref().map(|callee| callee.mode == Mode::MayPanic);
        if may_panic.unwrap_or_else(|| self.uses(MayPanic, 70)) {
            function.mode = Mode::MayPanic;
        }
        self.define(function, |this| {
            this.scope.is_scenario = true;
            (0..this.rng.u8(u8::from(callee.is_none())..3)).for_each(|_| _ = this.declaration());
            if this.uses(Pointers, 70) {
                this.alias();
            }
            if let Some(callee) = callee.filter(|_| !this.has(Loops)) {
                this.around(|this| this.exercise(&callee));
            }
            (0..this.one_of(&[1, 1, 2])).for_each(|_| this.statement());
            Some(this.chance(60).then(|| this.claim()).flatten().unwrap_or_default())
        });
    }

    /// Adds a function to the crate. `write` adds its statements, and gives its last expression.
    pub fn define(
        &mut self,
        function: Function,
        write: impl FnOnce(&mut Self) -> Option<String>,
    ) -> Option<Function> {
        let (is_generic, may_panic) = (function.is_generic(), function.mode == Mode::MayPanic);
        let mut scope =
            Scope { fuel: 3, is_generic, may_panic, bound: function.bound, ..Scope::default() };
        let mut params = Vec::new();
        for Place { code, ty, .. } in function.param_places() {
            params.push(format!("mut {code}: {ty}"));
            scope.add(&code, ty);
        }
        let mut params = params.join(", ");
        if let Some(ty) = &function.ghost_param {
            params += &annotation(format!(", #[ghost] g: {ty}"));
        }
        let body = self.body(scope, write)?;
        let mut text = attribute(match function.mode {
            Mode::Plain => "fwyb",
            Mode::Inline => "fwyb(inline)",
            Mode::Open => "fwyb(open)",
            Mode::MayPanic => "fwyb(may_panic)",
        });
        text.extend(function.contract.iter().map(attribute));
        text += self.one_of(&["pub ", "pub ", "pub(crate) ", ""]);
        text += if function.is_unsafe() { "unsafe " } else { "" };
        let generics =
            generics(function.types(), &function.bound.map(Trait::path).unwrap_or_default());
        let Function { name, result, .. } = &function;
        let result = if *result == UNIT { String::new() } else { format!(" -> {result}") };
        self.items.push(format!("{text}fn {name}{generics}({params}){result} {body}"));
        self.functions.push(function.clone());
        Some(function)
    }

    /// The type of something that values of these types lead to.
    fn part_of(&mut self, types: &[Ty]) -> Option<Ty> {
        let places = types.iter().flat_map(|ty| self.places_from(Place::named("", ty)));
        let parts: Vec<Ty> = places.map(|place| place.ty).collect();
        self.choose(parts.into_iter().filter(|ty| !ty.is_reference() && ty.head != Head::Ptr))
    }

    /// Its lifetime and its mutability need not be those of any parameter.
    fn returned_reference(&mut self, params: &[Ty]) -> Option<Ty> {
        let lender = self.choose(params.iter().filter(|ty| ty.is_reference()).cloned());
        let (target, life) = match lender.filter(|_| self.chance(90)) {
            Some(lender) => (self.part_of(&lender.args)?, lender.life.filter(|_| self.chance(70))),
            None => (self.some_type(), None),
        };
        let life = life.unwrap_or_else(|| self.one_of(&[Life::A, Life::B, Life::Static]));
        let head = self.one_of(&[Head::Ref, Head::Ref, Head::Ref, Head::Ref, Head::Mut]);
        let reference = Ty { life: Some(life), ..target.inside(head) };
        Some(self.maybe_wrapped(reference))
    }
}
