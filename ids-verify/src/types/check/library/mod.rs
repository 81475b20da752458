//! Calls of the standard library, which are replaced by the models in `ids-verify/models`.
//!
//! | Module | Job |
//! |---|---|
//! | [`read`] | parses the files into [`model`]s |
//! | [`lookup`] | finds the model for a type and a name |
//! | [`expand`] | checks a call's arguments against the model's signature, and binds them |
//! | [`forward`] | decides where they need no variables |
//! | [`body`] | builds the typed tree of the model's body |
//! | [`dispatch`] | gives `T::default()` and `T::clone(..)` their meaning for any `T` |
//!
//! A model's own tokens leave no facts. rustc confirms only that the user's call is of the function
//! that was modelled.

mod body;
mod dispatch;
mod expand;
mod forward;
mod lookup;
mod model;
mod read;

use super::call::Call;
use super::{Checker, MOVE_IT_OUT, refuse};
use crate::source::Loc;
use crate::types::evidence::Fact;
use crate::types::foreign::Foreign;
use crate::types::tree::Expr;
use crate::types::{Checked, Program, Route, Scope, Ty};
pub use dispatch::default;
use expand::Expansion;
pub use lookup::clones_by_copy;
use model::{Home, Model};

/// Where a function without a model may alias, free or unwind, so that it is no harmless call.
const LOW_LEVEL: [&str; 7] =
    ["alloc::", "hint::assert", "intrinsics::", "mem::", "panic::", "ptr::", "slice::"];

impl Checker<'_> {
    /// The built-in type whose method `name` takes a receiver of the type `offered`.
    pub fn library_owner(&self, offered: &Ty, name: &str) -> Option<Ty> {
        lookup::method(self, offered, name).map(|(_, owner)| owner)
    }

    /// A method of `owner`, with its receiver as the first argument.
    pub fn library_method(&mut self, owner: &Ty, call: Call) -> Checked<Expr> {
        let Some(model) = lookup::associated(self, owner, &call.name) else {
            self.refuse_unmodelled(owner, &call)?;
            return self.unknown_associated(owner, call);
        };
        confirm_trait(self, model, owner, call.loc);
        let (value, facts) = Expansion::call(self, model, Some(owner), call)?;
        self.facts.extend(facts);
        Ok(value)
    }

    /// `Type::name(..)`, where no annotated function has that name.
    pub fn library_associated(&mut self, owner: &Ty, call: Call) -> Checked<Expr> {
        let owner = self.shallow(owner);
        if call.name == "default"
            && let Some(value) = dispatch::standard_default(self, &owner, call.loc)?
        {
            confirm_unhidden(self, &owner, dispatch::DEFAULT, "default", call.loc);
            return call.end().map(|()| value);
        }
        let name = call.name.clone();
        self.library_method(&owner, call).map(|it| super::vector::mark_empty(&owner, &name, it))
    }

    /// A free function of the standard library. `written` is its path at `loc`.
    pub fn library_function(
        &mut self,
        path: &str,
        written: Route,
        loc: Loc,
        call: Call,
    ) -> Checked<Expr> {
        if let Some(model) = lookup::function(path) {
            let (value, facts) = Expansion::call(self, model, None, call)?;
            self.facts.extend(facts);
            self.named(loc, written, Route::core(path));
            return Ok(value);
        }
        if path.strip_suffix("::default") == Some(dispatch::DEFAULT)
            && let Some(written) = written.parent()
        {
            let ty = call.hint.clone().unwrap_or_else(|| self.fresh());
            let value = dispatch::default(self, &ty, call.loc)?;
            self.named(loc, written, Route::core(dispatch::DEFAULT));
            return call.end().map(|()| value);
        }
        if LOW_LEVEL.iter().any(|prefix| path.starts_with(prefix)) {
            let help = format!("use assignments, `mem::replace` and `Box`, or {MOVE_IT_OUT}");
            return refuse(call.loc, format!("`{path}` is not supported"), help);
        }
        self.unknown_call(path, None, call)
    }
}

/// A method of a vector, by its model in `slice.rs`. The receiver is the first argument.
pub fn vector_method(checker: &mut Checker, call: Call) -> Checked<Expr> {
    let model = lookup::function(&format!("slice::{}", call.name)).expect("it has a model");
    Expansion::call(checker, model, None, call).map(|(value, _)| value)
}

/// Whether the function that an `extern_spec!` declares is one of those that are modelled.
pub fn has_model(program: &Program, scope: &Scope, foreign: &Foreign, name: &str) -> bool {
    match &foreign.owner {
        Some(owner) => {
            lookup::associated(&Checker::new(program, scope, Ty::UNIT), owner, name).is_some()
        }
        None => foreign.in_std().is_some_and(|path| lookup::function(&path).is_some()),
    }
}

/// Has rustc confirm that a trait's method is meant: the trait is in scope, and no inherent function
/// of the user's type hides it. For an inherent method of an integer, it confirms the reverse.
fn confirm_trait(checker: &mut Checker, model: &Model, owner: &Ty, loc: Loc) {
    let Home::Trait(_, path) = &model.home else {
        let fact = Fact::KnownInteger { loc, method: model.name.clone() };
        return checker.facts.extend(checker.is_integer(owner).then_some(fact));
    };
    confirm_unhidden(checker, owner, path, &model.name, loc);
}

fn confirm_unhidden(checker: &mut Checker, owner: &Ty, path: &str, name: &str, loc: Loc) {
    checker.facts.push(Fact::Trait { loc, route: Route::core(path) });
    if let Ty::Adt(id, _) = checker.shallow(owner)
        && !id.is_builtin()
    {
        let (owner, route) = (checker.program.type_route(checker.scope, id), Route::core(path));
        checker.facts.push(Fact::Unhidden { loc, owner, route, name: name.to_owned() });
    }
}
