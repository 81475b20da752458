//! Which annotated function a name means for a type, and the facts by which rustc confirms that.

use super::call::{Argument, Call};
use super::loops::bare;
use super::{Checker, refuse};
use crate::source::Loc;
use crate::types::evidence::{Fact, Selector};
use crate::types::extent::of_expr;
use crate::types::index::{Def, Visibility};
use crate::types::tree::Expr;
use crate::types::{Checked, FnId, Function, Mutability, Route, Ty};

/// The search among the annotated functions.
pub struct Lookup<'c, 'a>(pub &'c mut Checker<'a>);

/// An annotated function that a call may mean.
#[derive(Clone)]
pub struct Candidate {
    pub id: FnId,
    /// A new variable for each of its type parameters.
    pub generics: Vec<Ty>,
    /// The pairs of types that are equal if it is the one that is meant.
    equations: Vec<(Ty, Ty)>,
}

impl Candidate {
    /// Adds that `declared`, which is in terms of the function's parameters, is `ty`.
    pub fn require(&mut self, declared: &Ty, ty: &Ty) {
        self.equations.push((declared.substitute(&self.generics), ty.clone()));
    }
}

impl Lookup<'_, '_> {
    /// The visible functions of this name whose `key` type fits `ty`: an inherent one if there is
    /// one, and otherwise all those of traits.
    pub fn candidates(
        &mut self,
        name: &str,
        key: impl Fn(&Function) -> Option<&Ty>,
        ty: &Ty,
    ) -> Vec<Candidate> {
        let (program, scope) = (self.0.program, self.0.scope);
        let mut found = Vec::new();
        for (function, id) in program.functions.iter().zip((0..).map(FnId)) {
            if function.name != name || function.is_drop {
                continue;
            }
            let visibility = Visibility::of(&function.syntax.vis, &function.scope.module_id());
            let is_visible = function.in_trait || visibility.reaches(scope.unit, &scope.module);
            let Some(key) = key(function).filter(|_| is_visible) else { continue };
            let generics = self.0.fresh_generics(id);
            let mut candidate = Candidate { id, generics, equations: Vec::new() };
            candidate.require(key, ty);
            match (self.0.could_unify(&candidate.equations), function.in_trait) {
                (true, false) => return vec![candidate],
                (true, true) => found.push(candidate),
                (false, _) => {}
            }
        }
        found
    }

    /// The functions of this name in the impls of one trait, whose `Self` fits `ty`.
    pub fn in_trait(&mut self, def: &Def, name: &str, ty: &Ty) -> Vec<Candidate> {
        let is_meant =
            |it: &Function| it.implements.as_ref().is_some_and(|it| it.def.is_same_as(def));
        self.candidates(name, |it| it.scope.self_ty.as_ref().filter(|_| is_meant(it)), ty)
    }

    /// The one of several candidates that the arguments of a call select, or else its expected type.
    pub fn select(
        &mut self,
        candidates: Vec<Candidate>,
        call: &mut Call,
    ) -> Checked<Option<Candidate>> {
        let types = self.argument_types(call)?;
        let mut fitting: Vec<_> =
            candidates.into_iter().filter(|it| self.takes(it, &types)).collect();
        if let (Some(hint), [_, _, ..]) = (&call.hint, &fitting[..]) {
            fitting.retain(|candidate| self.gives(candidate, hint));
        }
        Ok(fitting.pop().filter(|_| fitting.is_empty()))
    }

    /// Checks the arguments of a call before its callee is known. A literal waits for the callee.
    pub fn argument_types(&mut self, call: &mut Call) -> Checked<Vec<Ty>> {
        let mut types = Vec::new();
        for argument in &mut call.args {
            types.push(match argument {
                Argument::Checked(value) => value.ty.clone(),
                Argument::Written(syntax) if is_unsuffixed_integer(syntax) => {
                    self.0.fresh_integer()
                }
                Argument::Written(syntax) => {
                    let value = self.0.expr(syntax, None)?;
                    let ty = value.ty.clone();
                    *argument = Argument::Checked(value.into());
                    ty
                }
            });
        }
        Ok(types)
    }

    /// Whether a candidate takes arguments of these types, with no coercion but `&mut T` to `&T`.
    pub fn takes(&mut self, candidate: &Candidate, types: &[Ty]) -> bool {
        let Ok(signature) = &self.0.program.function(candidate.id).signature else { return false };
        let mut candidate = candidate.clone();
        for (param, ty) in signature.params.iter().zip(types) {
            match (&param.ty, self.0.shallow(ty)) {
                (Ty::Ref(Mutability::Shared, declared), Ty::Ref(_, ty)) => {
                    candidate.require(declared, &ty)
                }
                (declared, ty) => candidate.require(declared, &ty),
            }
        }
        signature.params.len() == types.len() && self.0.could_equal(&candidate.equations)
    }

    pub fn gives(&mut self, candidate: &Candidate, ty: &Ty) -> bool {
        let Ok(signature) = &self.0.program.function(candidate.id).signature else { return false };
        let mut candidate = candidate.clone();
        candidate.require(&signature.result, ty);
        self.0.could_equal(&candidate.equations)
    }

    /// Calls the candidate that `receiver.name(..)` or `Type::name(..)` means.
    pub fn call_one_of(
        &mut self,
        mut candidates: Vec<Candidate>,
        mut call: Call,
        by: Selector,
    ) -> Checked<Expr> {
        let (program, places) = (self.0.program, argument_places(&call));
        let is_overloaded = |it: &Candidate| !program.function(it.id).trait_arguments().is_empty();
        let candidate = match candidates.len() > 1 && candidates.iter().any(is_overloaded) {
            true => self.select(candidates, &mut call)?,
            // rustc refutes the choice if another trait's function of this name is in scope.
            false => candidates.drain(..).next(),
        };
        let Some(candidate) = candidate else {
            let message =
                format!("the verifier cannot tell which impl's `{}` this calls", call.name);
            return refuse(
                call.loc,
                message,
                "give the arguments the exact types of one annotated impl",
            );
        };
        let function = program.function(candidate.id);
        if !function.in_trait || matches!(by, Selector::Path(_)) && is_plain(function) {
            let (callee, generics) = self.commit(candidate, call.token, call.loc)?;
            return self.0.call_function(callee, generics, call);
        }
        let by = match (by, &function.scope.self_ty) {
            // rustc cannot be asked whether an inherent method of the target comes first.
            (Selector::Method, Some(Ty::Ref(..))) => return uncertain_trait(function, call.loc),
            (Selector::Method, _) => self.beside_inherent(&candidate, &call)?.unwrap_or(by),
            _ => by,
        };
        self.call_selected(candidate, call, by, places)
    }

    /// How to confirm a call of a trait's method if the type has an inherent one of that name,
    /// which rustc did not reach: `&self` is tried before `&mut self`, for one.
    fn beside_inherent(&mut self, candidate: &Candidate, call: &Call) -> Checked<Option<Selector>> {
        let (program, function) = (self.0.program, self.0.program.function(candidate.id));
        self.unify(candidate.clone());
        let Some(owner) = &function.scope.self_ty else { return Ok(None) };
        let owner = owner.substitute(&candidate.generics);
        let found = self.candidates(&call.name, |it| it.scope.self_ty.as_ref(), &owner);
        let inherent = found.first().map(|it| program.function(it.id)).filter(|it| !it.in_trait);
        let (Some(inherent), Some(own)) = (inherent, receiver_borrow(function)) else {
            return Ok(None);
        };
        let Some(borrow) = receiver_borrow(inherent).filter(|it| *it != own) else {
            return Ok(None);
        };
        // A trait is in scope if its name means it.
        let (route, loc) =
            (self.trait_of(function, call.loc)?, Loc { first: call.token, last: call.token });
        self.0.named(
            loc,
            Route { absolute: false, segments: vec![route.last().to_owned()] },
            route,
        );
        Ok(Some(Selector::BesideInherent { borrow, parameters: inherent.syntax.sig.inputs.len() }))
    }

    /// Calls the function of a trait impl. `arguments` has the place of each written argument.
    pub fn call_selected(
        &mut self,
        candidate: Candidate,
        call: Call,
        by: Selector,
        arguments: Vec<Option<Loc>>,
    ) -> Checked<Expr> {
        let (function, token, loc) = (self.0.program.function(candidate.id), call.token, call.loc);
        let route = self.trait_of(function, loc)?;
        let (callee, generics) = self.unify(candidate);
        let is_overloaded = !function.trait_arguments().is_empty();
        let is_passed_as_value = matches!(by, Selector::Path(_)) && arguments.contains(&None);
        if is_overloaded && is_passed_as_value {
            let message =
                format!("the verifier cannot be sure which impl's `{}` this is", function.name);
            return refuse(loc, message, "call it in a closure");
        }
        let value = self.0.call_function(callee, generics.clone(), call)?;
        let generics = Ty::Tuple(generics);
        self.0.facts.push(Fact::Selected { token, callee, generics, route, by, arguments });
        if matches!(by, Selector::Path(path) if path != loc)
            || matches!(by, Selector::Method | Selector::BesideInherent { .. }) && is_overloaded
        {
            // The type that is due can select an impl, too.
            self.0.facts.push(Fact::Value { loc, ty: value.ty.clone(), guess: true });
        }
        Ok(value)
    }

    /// Settles on a candidate that the type alone selects. `token` stands for its name in the call.
    pub fn commit(
        &mut self,
        candidate: Candidate,
        token: u32,
        loc: Loc,
    ) -> Checked<(FnId, Vec<Ty>)> {
        let function = self.0.program.function(candidate.id);
        let (callee, generics) = self.unify(candidate);
        match (&function.scope.self_ty, function.in_trait) {
            (Some(owner), true) if is_plain(function) => {
                let (owner, route) = (owner.substitute(&generics), self.trait_of(function, loc)?);
                self.0.facts.push(Fact::Implemented { token, callee, owner, route });
            }
            (_, true) => return uncertain_trait(function, loc),
            (_, false) => {
                self.refuse_rivals(function, loc)?;
                let is_generic = function.generic_impl.is_some();
                self.0.facts.extend(is_generic.then_some(Fact::Inherent { token, callee }));
            }
        }
        Ok((callee, generics))
    }

    pub fn is_possible(&mut self, candidate: &Candidate) -> bool {
        self.0.could_equal(&candidate.equations)
    }

    /// Makes the types equal that a candidate needs to be.
    pub fn unify(&mut self, candidate: Candidate) -> (FnId, Vec<Ty>) {
        candidate.equations.iter().for_each(|(left, right)| _ = self.0.try_unify(left, right));
        (candidate.id, candidate.generics)
    }

    /// The trait of a function, if rustc can confirm calls of that function.
    pub fn trait_of(&self, function: &Function, loc: Loc) -> Checked<Route> {
        self.refuse_rivals(function, loc)?;
        let route = self.0.program.callable_trait(self.0.scope, function);
        route.map_or_else(|| uncertain_trait(function, loc), Ok)
    }

    /// Which `impl` applies can hang on what the verifier does not model: bounds and opaque types.
    /// rustc confirms the bounds, but only those of an `impl` of one of its crate's own types.
    fn refuse_rivals(&self, function: &Function, loc: Loc) -> Checked<()> {
        let Some(owner) = &function.scope.self_ty else { return Ok(()) };
        let is_exact = matches!(owner.without_references(), Ty::Adt(..) | Ty::Int(_) | Ty::Bool)
            && !owner
                .contains(&|part| matches!(part, Ty::Opaque(..) | Ty::Marker | Ty::HashMap(..)));
        let is_contested = function.is_bounded
            && function.trait_arguments().is_empty()
            && self.0.hinted_methods(owner, &function.name).nth(1).is_some();
        let is_unconfirmable =
            function.generic_impl.as_ref().is_some_and(|it| !it.is_local && it.has_bounds());
        if is_exact && !is_contested && !is_unconfirmable {
            return Ok(());
        }
        refuse(
            loc,
            format!(
                "the verifier cannot be sure that this calls the annotated `{}`",
                function.name
            ),
            "give the method a name of its own, in an `impl` of a type under `#[intrinsic]`",
        )
    }
}

/// The place of each argument that has not been checked yet.
pub fn argument_places(call: &Call) -> Vec<Option<Loc>> {
    let place = |argument: &Argument| match argument {
        Argument::Written(syntax) => Some(of_expr(syntax)),
        Argument::Checked(_) => None,
    };
    call.args.iter().map(place).collect()
}

/// The borrow in `self`, `&self` or `&mut self`. `None` if the function has none of these.
fn receiver_borrow(function: &Function) -> Option<Option<Mutability>> {
    match &function.syntax.sig.receiver()?.kind {
        syn::ReceiverKind::Value => Some(None),
        syn::ReceiverKind::Reference(_, _, mutable) => {
            Some(Some(Mutability::of(mutable.is_some())))
        }
        _ => None,
    }
}

/// Whether `Self` is all that it takes to name a trait's function.
fn is_plain(function: &Function) -> bool {
    function.trait_arguments().is_empty()
        && function.outer_generics == function.scope.generics.len()
}

pub fn is_unsuffixed_integer(syntax: &syn::Expr) -> bool {
    unsuffixed_integer(syntax).is_some()
}

pub fn unsuffixed_integer(syntax: &syn::Expr) -> Option<num_bigint::BigInt> {
    match bare(syntax) {
        syn::Expr::Lit(syn::ExprLit { lit: syn::Lit::Int(it), .. }) if it.suffix().is_empty() => {
            it.base10_digits().parse().ok()
        }
        syn::Expr::Unary(it) if matches!(it.op, syn::UnOp::Neg(_)) => {
            unsuffixed_integer(&it.expr).map(|number| -number)
        }
        _ => None,
    }
}

fn uncertain_trait<T>(function: &Function, loc: Loc) -> Checked<T> {
    let message =
        format!("the verifier cannot be sure which trait's `{}` this calls", function.name);
    refuse(loc, message, "move the body to an inherent method, and call that")
}
