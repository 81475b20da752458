//! Calls of the crate's functions, at random type arguments.

use super::function::{Function, Mode};
use super::text::annotation;
use super::ty::{Head, Life, Ty, UNIT};
use super::{Generator, only_if};

impl Generator {
    /// A call whose result has this type.
    pub fn call_for(&mut self, ty: &Ty) -> Option<String> {
        only_if(!ty.has_life(Life::A) && !ty.has_life(Life::B))?;
        let fitting = self.functions.iter().filter_map(|function| {
            let argument = function.result.argument_in(ty);
            let result =
                function.result.substitute(Life::Local, argument.as_ref().unwrap_or(&UNIT));
            result.fits(ty).then(|| (function.clone(), argument))
        });
        let fitting: Vec<_> = fitting.collect();
        let (function, argument) = self.choose(fitting)?;
        only_if(!self.must_catch(&function))?;
        self.spend_fuel()?;
        let argument = argument.unwrap_or_else(|| self.argument_for(&function));
        self.call(&function, &argument)
    }

    /// Adds a statement that calls this function, and keeps the result in a variable.
    pub fn exercise(&mut self, function: &Function) -> Option<()> {
        (0..4).find_map(|_| {
            let argument = self.argument_for(function);
            let result = function.result.substitute(Life::Local, &argument);
            if self.must_catch(function) {
                let catch = "std::panic::catch_unwind(std::panic::AssertUnwindSafe";
                self.emit(|g| {
                    Some(format!("_ = {catch}(|| _ = {}));", g.call(function, &argument)?))
                })
            } else if result == UNIT {
                self.emit(|this| Some(this.call(function, &argument)? + ";"))
            } else {
                self.bind(&result, |this| this.call(function, &argument)).map(drop)
            }
        })
    }

    pub fn call(&mut self, function: &Function, argument: &Ty) -> Option<String> {
        self.call_with(function, argument, Self::value)
    }

    /// A call with `argument` for `T`, and with values that `value` writes.
    pub fn call_with(
        &mut self,
        function: &Function,
        argument: &Ty,
        value: impl Fn(&mut Self, &Ty) -> Option<String>,
    ) -> Option<String> {
        only_if(self.may_call(function))?;
        only_if(function.bound.is_none_or(|bound| self.implements(argument, bound)))?;
        let mut values = Vec::new();
        for param in &function.params {
            let held = self.scope.loans.len();
            values.push(value(self, &param.substitute(Life::Local, argument))?);
            let shares = |test: &dyn Fn(&Ty) -> bool| test(param) && test(&function.result);
            let is_kept = shares(&|ty| ty.has_life(Life::A))
                || shares(&|ty| ty.has_life(Life::B))
                || shares(&|ty| ty.contains(Head::Param)) && argument.borrows();
            self.scope.loans[held..].iter_mut().for_each(|loan| loan.is_kept &= is_kept);
        }
        let mut values = values.join(", ");
        if let Some(ty) = &function.ghost_param {
            let comma = if values.is_empty() { "" } else { ", " };
            let ghost = self.ghost_argument(&ty.substitute(Life::Local, argument))?;
            values += &annotation(format!("{comma}ghost!({ghost})"));
        }
        if self.scope.is_client {
            self.called.insert(function.name.clone());
        }
        let turbofish =
            if function.is_generic() { format!("::<{argument}>") } else { String::new() };
        Some(format!("{}{turbofish}({values})", function.name))
    }

    pub fn argument_for(&mut self, function: &Function) -> Ty {
        if function.is_generic() { self.type_argument() } else { UNIT }
    }

    fn may_call(&self, function: &Function) -> bool {
        match function.mode {
            _ if self.scope.is_client => function.is_for_clients(),
            Mode::MayPanic => self.scope.may_panic,
            // Its assertions would be allowed to fail, which their messages do not say.
            Mode::Inline => !self.scope.may_panic,
            Mode::Plain | Mode::Open => true,
        }
    }

    fn must_catch(&self, function: &Function) -> bool {
        self.scope.is_client && function.mode == Mode::MayPanic
    }
}
