//! The client: safe code without annotations, which never panics by itself.
//!
//! It builds values, calls the last function, does whatever else safe code can, and then has
//! verified code look at all that it still holds.

use super::data::Role;
use super::function::Function;
use super::impls::Trait;
use super::scope::Scope;
use super::ty::{Head, INT, Life, PARAM, Ty, UNIT};
use super::{Feature::*, Generator, Rule, only_if};

const ACTIONS: &[Rule<()>] = &[
    (6, Core, Generator::discard),
    (8, Core, Generator::assignment),
    (1, Core, Generator::swap),
    (6, Core, |g, _| {
        Some(format!("{} = 0;", g.place_to_write(|it| it.ty == INT && !it.is_variable)?.code))
    }),
    (2, Core, |g, _| {
        let function = g.choose(g.functions.clone())?;
        g.exercise(&function).map(|()| String::new())
    }),
    (20, Derives, Generator::use_trait),
    (10, Impls, Generator::use_trait),
];

impl Generator {
    pub fn declare_client(&mut self) {
        let last = self.functions.last().cloned();
        let body = self.body(Scope { fuel: 6, is_client: true, ..Scope::default() }, |this| {
            if let Some(last) = last {
                this.exercise(&last);
            }
            if this.has(Derives) || this.has(Payloads) || this.has(OwnEquality) {
                let ty = this.some_type();
                this.bind(&ty, |this| this.value(&ty));
            }
            for _ in 0..if this.scope.variables.is_empty() { 0 } else { this.rng.u8(..3) } {
                this.emit(|this| this.apply(ACTIONS, &()));
            }
            this.emit(|this| this.if_some(Self::observe));
            this.observe();
            Some(String::new())
        });
        self.items.push(format!("pub fn client() {}", body.expect("it may be empty")));
    }

    /// Only verified code can build a node or an owner, so this adds a function that does.
    pub fn constructed(&mut self, ty: &Ty) -> Option<String> {
        let declared =
            self.struct_of(ty).filter(|it| self.scope.is_client && it.role != Role::Plain)?.clone();
        let argument = ty.args.first().cloned().unwrap_or(UNIT);
        let is_generic = declared.has_twins || self.chance(50);
        let built = if is_generic { declared.ty.clone() } else { ty.living(Life::A) };
        let result = if declared.has_twins { built.inside(Head::Option) } else { built };
        let known =
            self.functions.iter().find(|it| it.name.starts_with("new") && it.result == result);
        let function = known.cloned().or_else(|| self.constructor(&result))?;
        let call = self.call(&function, &argument)?;
        Some(match declared.has_twins {
            true => format!("match {call} {{ Some(it) => it, None => return }}"),
            false => call,
        })
    }

    /// That of a struct with twins gives an `Option`, as its arguments may differ.
    fn constructor(&mut self, result: &Ty) -> Option<Function> {
        let has_twins = result.head == Head::Option;
        let ty = if has_twins { &result.args[0] } else { result };
        let fields = self.fields_of(ty).into_iter().map(|field| field.ty);
        let is_built_here = |ty: &Ty| matches!(ty.head, Head::Int | Head::Ptr | Head::Vec);
        let mut params: Vec<Ty> = fields.filter(|ty| !is_built_here(ty)).collect();
        if ty.contains(Head::Param) && !params.iter().any(|ty| ty.contains(Head::Param)) {
            params.push(PARAM);
        }
        if ty.head == Head::Struct("Watcher") {
            params.push(Ty::plain(Head::Struct("First")).inside(Head::Ref));
        }
        let mut function = Function::new(self.fresh_name("new"), params, result.clone());
        function.bound = has_twins.then_some(Trait::Eq);
        self.define(function, |this| {
            this.scope.fuel = 0;
            let literal = this.struct_literal(ty)?;
            Some(if has_twins {
                format!("if a0 == a1 {{ Some({literal}) }} else {{ None }}")
            } else {
                literal
            })
        })
    }

    fn use_trait(&mut self, _: &()) -> Option<String> {
        let place = self.place_to_read(|place| matches!(place.ty.head, Head::Struct(_)))?;
        let used =
            self.one_of(&[Trait::Clone, Trait::Clone, Trait::Clone, Trait::Debug, Trait::Eq]);
        only_if(self.implements(&place.ty, used))?;
        let code = &place.code;
        match used {
            Trait::Clone => {
                self.bind(&place.ty, |_| Some(format!("{code}.clone()"))).map(|_| String::new())
            }
            Trait::Debug => Some(format!("_ = format!(\"{{:?}}\", {code});")),
            _ => Some(format!("_ = {code} == {code};")),
        }
    }

    /// Reads each integer, and has each struct checked. Borrowers come before their lenders.
    fn observe(&mut self) {
        for place in self.places().into_iter().rev() {
            self.emit(|this| {
                this.place_to_read(|now| now.code == place.code)?;
                if place.ty == INT {
                    return Some(format!("std::hint::black_box({});", place.code));
                }
                this.role_of(&place.ty).filter(|role| matches!(role, Role::Node | Role::Owner))?;
                let name = this.checker(&place.ty)?;
                this.called.insert(name.clone());
                Some(format!("{name}(&{});", place.code))
            });
        }
    }

    /// The name of a function that asserts all that the clauses promise of this type.
    fn checker(&mut self, ty: &Ty) -> Option<String> {
        only_if(!ty.contains(Head::Ptr))?;
        let params = vec![ty.living(Life::A).inside(Head::Ref)];
        let known =
            self.functions.iter().find(|it| it.name.starts_with("check") && it.params == params);
        let function = known.cloned().or_else(|| {
            let function = Function::new(self.fresh_name("check"), params, UNIT);
            self.define(function, |this| {
                this.assert_promises();
                Some(String::new())
            })
        });
        Some(function?.name)
    }
}
