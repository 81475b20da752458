//! Calls that name a trait, and calls of a value whose bounds make it a closure.

use super::call::{Argument, Call};
use super::lookup::{Candidate, Lookup, argument_places};
use super::path::last_arguments;
use super::{Checker, MOVE_IT_OUT, refuse};
use crate::source::Loc;
use crate::types::evidence::{Selector, is_spellable};
use crate::types::index::Def;
use crate::types::tree::Expr;
use crate::types::{Checked, Route, Ty};

/// The trait in `Trait::name` or `<Type as Trait>::name`.
pub struct TraitPath<'s> {
    syntax: &'s syn::ExprPath,
    def: Def,
}

/// What became of a call through a [`TraitPath`].
pub enum Outcome<'s> {
    Called(Expr),
    /// No annotated function is known to be meant. The arguments may have been checked.
    Unresolved(Call<'s>),
}

impl<'s> TraitPath<'s> {
    /// `None` unless the path may name the function of a trait.
    pub fn of(checker: &Checker, syntax: &'s syn::ExprPath) -> Option<TraitPath<'s>> {
        let route = Route::of(&syntax.path).parent()?;
        let def = checker.program.traits().resolve(checker.scope, &route);
        let is_shadowed = checker.scope.generics.iter().any(|it| it.name == route.segments[0]);
        let is_meant = match &syntax.qself {
            Some(qself) => qself.position == route.segments.len(),
            None => matches!(def, Def::Trait(..) | Def::Std(_)) && !is_shadowed,
        };
        is_meant.then_some(TraitPath { syntax, def })
    }

    pub fn call<'c>(&self, checker: &mut Checker, mut call: Call<'c>) -> Checked<Outcome<'c>> {
        let this = match &self.syntax.qself {
            Some(qself) => checker.written(&qself.ty)?,
            None => checker.fresh(),
        };
        let places = argument_places(&call);
        if let Some(candidate) = self.select(checker, &this, &mut call)? {
            call.turbofish = checker.turbofish(last_arguments(&self.syntax.path))?;
            let by = Selector::Path(Loc::of(self.syntax));
            return Lookup(checker).call_selected(candidate, call, by, places).map(Outcome::Called);
        }
        if self.syntax.qself.is_none() {
            return Ok(Outcome::Unresolved(call));
        }
        checker.refuse_unmodelled(&this, &call)?;
        let this = checker.resolved(&this);
        let method = checker.program.traits().method(checker.scope, &this, &call.name);
        let hint = method.map(|method| method.instantiate(checker));
        checker
            .unknown_call(&Route::of(&self.syntax.path).to_string(), hint, call)
            .map(Outcome::Called)
    }

    fn select(
        &self,
        checker: &mut Checker,
        this: &Ty,
        call: &mut Call,
    ) -> Checked<Option<Candidate>> {
        let program = checker.program;
        let mut candidates = Lookup(checker).in_trait(&self.def, &call.name, this);
        candidates.retain(|it| Lookup(checker).trait_of(program.function(it.id), call.loc).is_ok());
        // `Default::default()` is one of the functions that the library's model resolves.
        let is_default = self.def.in_std().as_deref() == Some("default::Default");
        if candidates.is_empty() || is_default && self.syntax.qself.is_none() {
            return Ok(None);
        }
        let segments = &self.syntax.path.segments;
        if let syn::PathArguments::AngleBracketed(list) = &segments[segments.len() - 2].arguments {
            let written = checker.turbofish(Some(list))?;
            for candidate in &mut candidates {
                let declared = program.function(candidate.id).trait_arguments();
                declared.iter().zip(&written).for_each(|(it, ty)| candidate.require(it, ty));
            }
            candidates.retain(|it| Lookup(checker).is_possible(it));
        }
        if let (Some(_), [only]) = (&self.syntax.qself, &candidates[..]) {
            return Ok(Some(only.clone()));
        }
        if self.syntax.qself.is_none() {
            let types = Lookup(checker).argument_types(call)?;
            candidates.retain(|it| is_self_evident(checker, it, &types, call.hint.as_ref()));
        }
        Lookup(checker).select(candidates, call)
    }
}

/// Whether an argument, or else the type that is due, shows `Self` to be that of a candidate.
fn is_self_evident(
    checker: &mut Checker,
    candidate: &Candidate,
    types: &[Ty],
    hint: Option<&Ty>,
) -> bool {
    let function = checker.program.function(candidate.id);
    let (Ok(signature), Some(this)) = (&function.signature, &function.scope.self_ty) else {
        return false;
    };
    let is_known = |ty: &Ty| {
        let ty = checker.resolved(ty);
        is_spellable(&ty) && !matches!(ty.without_references(), Ty::Infer(_))
    };
    let shows = |declared: &Ty, ty: &Ty| declared.contains(&|part| part == this) && is_known(ty);
    if signature.params.iter().zip(types).any(|(param, ty)| shows(&param.ty, ty)) {
        return true;
    }
    let hint = hint.filter(|hint| shows(&signature.result, hint));
    hint.is_some_and(|hint| Lookup(checker).gives(candidate, hint))
}

/// `callee(..)`, where `callee` is no item. It is a call of unannotated code, which is lent the
/// closure in the most powerful way, so it does not matter which of the three traits rustc picks.
pub fn call_closure(checker: &mut Checker, callee: &syn::Expr, mut call: Call) -> Checked<Expr> {
    let closure = checker.expr(callee, None)?;
    let mut ty = checker.resolved(&closure.ty);
    while let Some(inner) = checker.pointee(&ty) {
        ty = inner;
    }
    let traits = checker.program.traits();
    let Some((inputs, result)) = traits.closure_signature(checker.scope, &ty) else {
        let help =
            format!("take a parameter with a bound such as `F: Fn(A) -> B`, or {MOVE_IT_OUT}");
        return refuse(
            call.loc,
            "a call of this closure or function pointer is not supported",
            help,
        );
    };
    let closure = checker.lend(closure)?;
    let inputs = [closure.ty.clone()].into_iter().chain(inputs).collect();
    call.args.push_front(Argument::Checked(closure.into()));
    checker.unknown_call("FnMut::call_mut", Some((inputs, result)), call)
}
