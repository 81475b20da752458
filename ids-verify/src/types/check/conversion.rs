//! `value.into()` and `Type::from(value)`, for the impls that are known.
//!
//! By coherence, two types have at most one `From` between them. So once rustc has confirmed both,
//! and that the standard trait is meant, it is known what runs. Any other call is left as it was.

use super::Checker;
use super::call::{Argument, Call};
use super::lookup::{Candidate, Lookup};
use super::unknown::is_literal;
use crate::source::Loc;
use crate::types::evidence::{Fact, Selector, is_spellable};
use crate::types::traits::standard_trait;
use crate::types::tree::{CONVERT, Expr};
use crate::types::{Checked, Conversion, Route, Ty, TypeParam};

pub struct Conversions<'c, 'a>(pub &'c mut Checker<'a>);

/// A conversion that can be followed.
pub struct Found {
    to: Ty,
    /// Without an annotated `from`, `lower` finds the standard impl.
    annotated: Option<Candidate>,
}

impl Conversions<'_, '_> {
    /// For `receiver.into()`, where the receiver has the type `from`.
    pub fn find_into(&mut self, from: &Ty, call: &Call) -> Option<Found> {
        let (program, scope, from) = (self.0.program, self.0.scope, self.0.resolved(from));
        // The target of a reference or a box may have an `into` that takes one.
        if call.name != "into"
            || !call.args.is_empty()
            || self.0.pointee(&from).is_some()
            || self.0.hinted_methods(&from, "into").next().is_some()
        {
            return None;
        }
        let Some(bound) = program.traits().method(scope, &from, "into") else {
            return self.find(&from, call.hint.as_ref()?).filter(|_| is_named(self.0, &from));
        };
        let to = bound.instantiate(self.0).1;
        let to = self.0.resolved(&to);
        let Ty::Param(index) = from else { return None };
        let mut bounds = scope.generics[index as usize].bounds.iter();
        let is_standard = bounds.any(|it| it.def.in_std().as_deref() == Some("convert::Into"));
        (is_standard && is_named(self.0, &to)).then_some(Found { to, annotated: None })
    }

    /// `receiver.into()`, where the receiver is written at `at`.
    pub fn call_into(
        &mut self,
        found: Found,
        receiver: Expr,
        at: Loc,
        call: &Call,
    ) -> Checked<Expr> {
        let types = Ty::Tuple(vec![receiver.ty.clone(), found.to.clone()]);
        self.0.facts.push(Fact::Conversion { token: call.token, types, receiver: Some(at) });
        self.convert(found, receiver, call.loc)
    }

    /// `to::from(value)`, if that is a standard impl which has no model. Otherwise the argument may
    /// have been checked.
    pub fn call_from(&mut self, to: &Ty, call: &mut Call) -> Checked<Option<Expr>> {
        let is_wrapper = matches!(self.0.shallow(to), Ty::Box(_) | Ty::Param(_) | Ty::Adt(..));
        let (true, "from", 1) = (is_wrapper, call.name.as_str(), call.args.len()) else {
            return Ok(None);
        };
        let Argument::Written(syntax) = call.args[0] else { return Ok(None) };
        if is_literal(syntax) {
            return Ok(None);
        }
        let from = Lookup(self.0).argument_types(call)?.remove(0);
        let mut to = to.clone();
        if let Some(hint) = &call.hint
            && self.0.could_equal(&[(to.clone(), hint.clone())])
        {
            to = hint.clone();
        }
        // `Option::from(option)` may or may not wrap it. rustc refutes a wrong guess.
        if let [content] = self.0.shallow(&to).children()[..] {
            let _ = self.0.try_unify(&to, &from) || self.0.try_unify(content, &from);
        }
        let Some(found) = self.find(&from, &to).filter(|_| is_named(self.0, &from)) else {
            return Ok(None);
        };
        let (types, loc) =
            (Ty::Tuple(vec![from.clone(), to]), crate::types::extent::of_expr(syntax));
        self.0.facts.extend([
            Fact::Argument { loc, ty: from },
            Fact::Conversion { token: call.token, types, receiver: None },
        ]);
        let value = self.0.operand(call.next()?, None)?;
        self.convert(found, value, call.loc).map(Some)
    }

    /// What `?` makes of an error, in a function whose errors have the type `to`.
    pub fn of_error(&mut self, error: Expr, to: &Ty, [operand, loc]: [Loc; 2]) -> Checked<Expr> {
        let from = self.0.resolved(&error.ty);
        match self.find(&from, to) {
            Some(found) if from != found.to && is_named(self.0, &from) => {
                self.convert(found, error, loc)
            }
            _ => {
                // Two opaque types may have one name.
                if from.contains(&|it| matches!(it, Ty::Opaque(..) | Ty::Infer(_))) {
                    self.0.facts.push(Fact::SameError { loc: operand });
                }
                Ok(error)
            }
        }
    }

    fn find(&mut self, from: &Ty, to: &Ty) -> Option<Found> {
        let (from, to) = (self.0.resolved(from), self.0.resolved(to));
        if !is_named(self.0, &to) {
            return None;
        }
        // Those between integers have a model.
        if Conversion::between(&from, &to).is_some_and(|it| it != Conversion::Widening) {
            return Some(Found { to, annotated: None });
        }
        let mut candidates = Lookup(self.0).in_trait(&standard_trait("convert::From"), "from", &to);
        candidates.retain(|it| {
            let (mut lookup, loc) = (Lookup(self.0), Loc::default());
            let is_callable = lookup.trait_of(lookup.0.program.function(it.id), loc).is_ok();
            is_callable && lookup.takes(it, std::slice::from_ref(&from))
        });
        let annotated = candidates.pop().filter(|_| candidates.is_empty())?;
        Some(Found { to, annotated: Some(annotated) })
    }

    fn convert(&mut self, found: Found, value: Expr, loc: Loc) -> Checked<Expr> {
        self.0.facts.push(Fact::Trait { loc, route: Route::core("convert::Into") });
        let Some(candidate) = found.annotated else {
            return Ok(self.0.unknown(CONVERT, vec![value], found.to, loc));
        };
        let call = Call::checked("from", vec![value], loc);
        Lookup(self.0).call_selected(candidate, call, Selector::Operator, vec![None])
    }
}

/// Whether all of a type is known, and can be written out for rustc.
fn is_named(checker: &Checker, ty: &Ty) -> bool {
    let is_nameless = |it: &Ty| match it {
        Ty::Param(index) => checker.scope.generics[*index as usize].name == TypeParam::ANONYMOUS,
        other => matches!(other, Ty::Infer(_)),
    };
    let ty = checker.resolved(ty);
    is_spellable(&Ty::Tuple(vec![ty.clone()])) && !ty.contains(&is_nameless)
}
