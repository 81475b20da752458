//! `Option`, `Result` and `bool`, as `match`es.

use super::super::Checker;
use super::super::build::{NONE, SOME};
use super::super::call::Call;
use super::unlisted;
use crate::source::Loc;
use crate::types::tree::{Block, Builtin, Expr, ExprKind, Pattern, Stmt, StmtKind};
use crate::types::{AdtId, Checked, Mutability, Ty};

impl Checker<'_> {
    pub(super) fn option_method(
        &mut self,
        this: Expr,
        inner: &Ty,
        call: &mut Call,
    ) -> Checked<Expr> {
        let (loc, name, own) = (call.loc, call.name.clone(), Ty::option(inner.clone()));
        let none = Expr::none(inner.clone(), loc);
        let keep = |_: &mut Self, value: Expr| Ok(value);
        let rewrap = |_: &mut Self, value: Expr| Ok(value.some());
        let failure = format!("this `{name}` may meet `None`");
        match name.as_str() {
            "is_some" | "is_none" => {
                Ok(self.is_variant(this, if name == "is_some" { SOME } else { NONE }, loc))
            }
            "as_ref" | "as_mut" | "as_deref" | "as_deref_mut" => {
                self.option_borrow(this, inner, call)
            }
            "take" => Ok(Expr::builtin(own, loc, Builtin::Replace, vec![this, none])),
            "replace" => Ok(Expr::builtin(
                own,
                loc,
                Builtin::Replace,
                vec![this, self.argument(call, inner)?.some()],
            )),
            "insert" => self.option_insert(this, inner, call),
            "unwrap" => self.on_option(this, inner, keep, Expr::panic(loc, failure, Vec::new())),
            "unwrap_unchecked" => {
                self.on_option(this, inner, keep, Expr::unreachable(loc, failure))
            }
            "expect" => {
                let message = self.operand(call.next()?, None)?;
                self.with_message(this, message, |me, this| {
                    me.on_option(this, inner, keep, Expr::panic(loc, failure, Vec::new()))
                })
            }
            "unwrap_or" | "or" => {
                let other = self.argument(call, if name == "or" { &own } else { inner })?;
                self.with([this, other], loc, |me, [this, other]| match name == "or" {
                    true => me.on_option(this, inner, rewrap, other),
                    false => me.on_option(this, inner, keep, other),
                })
            }
            "unwrap_or_else" => {
                let other = self.apply(call, Vec::new(), inner)?;
                self.on_option(this, inner, keep, other)
            }
            "or_else" => {
                let other = self.apply(call, Vec::new(), &own)?;
                self.on_option(this, inner, rewrap, other)
            }
            "and" => {
                let result = self.expected_inside(call);
                let other = self.argument(call, &Ty::option(result.clone()))?;
                self.with([this, other], loc, |me, [this, other]| {
                    me.on_option(this, inner, |_, _| Ok(other), Expr::none(result, loc))
                })
            }
            "ok_or" => {
                let error = self.operand(call.next()?, None)?;
                let ty = Ty::Adt(AdtId::RESULT, vec![inner.clone(), error.ty.clone()]);
                self.with([this, error], loc, |me, [this, error]| {
                    let error = Expr::construct(ty.clone(), loc, 1, vec![error]);
                    me.on_option(
                        this,
                        inner,
                        |_, value| Ok(Expr::construct(ty, loc, 0, vec![value])),
                        error,
                    )
                })
            }
            "flatten" => {
                let result = self.fresh();
                self.unify(inner, &Ty::option(result.clone()), loc)?;
                self.on_option(this, inner, keep, Expr::none(result, loc))
            }
            "copied" | "cloned" => {
                let Some(target) = self.pointee(inner) else { return unlisted(call) };
                let is_copy = name == "copied" || self.clones_by_copy(&target);
                let copy = |me: &mut Self, reference: Expr| match is_copy {
                    true => Ok(me.deref(reference).some()),
                    false => Ok(me
                        .unknown(
                            "clone",
                            vec![me.deref(reference).borrow(Mutability::Shared)],
                            target.clone(),
                            loc,
                        )
                        .some()),
                };
                self.on_option(this, inner, copy, Expr::none(target.clone(), loc))
            }
            _ => self.option_combinator(this, inner, call),
        }
    }

    /// The methods that run a closure on the contents.
    fn option_combinator(&mut self, this: Expr, inner: &Ty, call: &mut Call) -> Checked<Expr> {
        let loc = call.loc;
        match call.name.clone().as_str() {
            "map" => {
                let result = self.expected_inside(call);
                let none = Expr::none(result.clone(), loc);
                self.on_option(
                    this,
                    inner,
                    |me, value| Ok(me.apply(call, vec![value], &result)?.some()),
                    none,
                )
            }
            "and_then" => {
                let none = Expr::none(self.expected_inside(call), loc);
                let result = none.ty.clone();
                self.on_option(this, inner, |me, value| me.apply(call, vec![value], &result), none)
            }
            "map_or" => {
                let result = self.fresh();
                let default =
                    self.arguments(call, std::slice::from_ref(&result), &result)?.remove(0);
                self.with([this, default], loc, |me, [this, default]| {
                    me.on_option(
                        this,
                        inner,
                        |me, value| me.apply(call, vec![value], &result),
                        default,
                    )
                })
            }
            "map_or_else" => {
                let result = self.fresh();
                let default = self.apply(call, Vec::new(), &result)?;
                self.on_option(
                    this,
                    inner,
                    |me, value| me.apply(call, vec![value], &result),
                    default,
                )
            }
            name @ ("is_some_and" | "is_none_or") => {
                let default = Expr::bool(loc, name == "is_none_or");
                self.on_option(
                    this,
                    inner,
                    |me, value| me.apply(call, vec![value], &Ty::Bool),
                    default,
                )
            }
            "filter" => {
                let none = Expr::none(inner.clone(), loc);
                let test = |me: &mut Self, value: Expr| {
                    let keeps =
                        me.apply(call, vec![value.clone().borrow(Mutability::Shared)], &Ty::Bool)?;
                    Ok(keeps.choose(value.some(), none.clone(), loc))
                };
                self.on_option(this, inner, test, none.clone())
            }
            _ => unlisted(call),
        }
    }

    fn option_borrow(&mut self, this: Expr, inner: &Ty, call: &Call) -> Checked<Expr> {
        let (loc, mutability) = (call.loc, Mutability::of(call.name.ends_with("mut")));
        let (pattern, mut reference) = self.binder(inner, Some(mutability), loc);
        if call.name.starts_with("as_deref") {
            if self.pointee(inner).is_none() {
                return unlisted(call);
            }
            reference = self.deref(self.deref(reference)).borrow(mutability);
        }
        let none = Expr::none(reference.ty.clone(), loc);
        Ok(option_match(self.referent(this), pattern, reference.some(), none))
    }

    fn option_insert(&mut self, this: Expr, inner: &Ty, call: &mut Call) -> Checked<Expr> {
        let (loc, value) = (call.loc, self.argument(call, inner)?);
        self.with([this, value], loc, |me, [this, value]| {
            let place = me.deref(this);
            let store = Expr::new(
                Ty::UNIT,
                loc,
                ExprKind::Assign(place.clone().into(), value.some().into()),
            );
            let (pattern, reference) = me.binder(inner, Some(Mutability::Mutable), loc);
            let tail = option_match(
                place,
                pattern,
                reference,
                Expr::unreachable(loc, "the value that was just inserted may be gone"),
            );
            let (ty, stmts) = (tail.ty.clone(), vec![Stmt { loc, kind: StmtKind::Expr(store) }]);
            Ok(Expr::new(ty, loc, ExprKind::Block(None, Block { stmts, tail: Some(tail.into()) })))
        })
    }

    pub(super) fn result_method(
        &mut self,
        this: Expr,
        ty: &Ty,
        parts: &[Ty],
        call: &mut Call,
    ) -> Checked<Expr> {
        let (loc, name) = (call.loc, call.name.clone());
        let split = |me: &mut Self, this: Expr| {
            let ((ok, value), (error, printed)) =
                (me.binder(&parts[0], None, loc), me.binder(&parts[1], None, loc));
            let (value, otherwise) = match name == "ok" {
                true => (value.some(), Expr::none(parts[0].clone(), loc)),
                false => (
                    value,
                    Expr::panic(
                        loc,
                        format!("this `{name}` may meet an `Err`"),
                        vec![printed.borrow(Mutability::Shared)],
                    ),
                ),
            };
            let variant =
                |variant, field| Pattern::construct(ty.clone(), loc, variant, vec![field]);
            Ok(this.matching(vec![(variant(0, ok), value), (variant(1, error), otherwise)], loc))
        };
        match name.as_str() {
            "is_ok" | "is_err" => Ok(self.is_variant(this, usize::from(name == "is_err"), loc)),
            "ok" | "unwrap" => split(self, this),
            "expect" => {
                let message = self.operand(call.next()?, None)?;
                self.with_message(this, message, split)
            }
            _ => unlisted(call),
        }
    }

    pub(super) fn bool_method(&mut self, this: Expr, call: &mut Call) -> Checked<Expr> {
        let (loc, result) = (call.loc, self.expected_inside(call));
        let none = Expr::none(result.clone(), loc);
        match call.name.as_str() {
            "into" => Ok(this.cast(self.fresh_integer())),
            "then" => Ok(this.choose(self.apply(call, Vec::new(), &result)?.some(), none, loc)),
            "then_some" => {
                let value = self.argument(call, &result)?;
                self.with([this, value], loc, |_, [this, value]| {
                    Ok(this.choose(value.some(), none, loc))
                })
            }
            _ => unlisted(call),
        }
    }

    /// `match option { Some(value) => some(value), None => none }`.
    fn on_option(
        &mut self,
        option: Expr,
        inner: &Ty,
        some: impl FnOnce(&mut Self, Expr) -> Checked<Expr>,
        none: Expr,
    ) -> Checked<Expr> {
        let (pattern, value) = self.binder(inner, None, option.loc);
        Ok(option_match(option, pattern, some(self, value)?, none))
    }

    /// The message of `expect` is evaluated whether or not it is needed.
    fn with_message(
        &mut self,
        this: Expr,
        message: Expr,
        body: impl FnOnce(&mut Self, Expr) -> Checked<Expr>,
    ) -> Checked<Expr> {
        if let ExprKind::Arbitrary = message.kind {
            return body(self, this);
        }
        let loc = this.loc;
        self.with([this, message], loc, |me, [this, _]| body(me, this))
    }

    fn is_variant(&self, reference: Expr, variant: usize, loc: Loc) -> Expr {
        let place = self.referent(reference);
        let hit = Pattern::construct(place.ty.clone(), loc, variant, Vec::new());
        let miss = Pattern::wild(place.ty.clone(), loc);
        place.matching(vec![(hit, Expr::bool(loc, true)), (miss, Expr::bool(loc, false))], loc)
    }

    /// What the `Option` that a call returns is expected to hold.
    fn expected_inside(&mut self, call: &Call) -> Ty {
        match call.hint.as_ref().map(|hint| self.shallow(hint)) {
            Some(Ty::Adt(AdtId::OPTION, mut inner)) => inner.remove(0),
            _ => self.fresh(),
        }
    }
}

fn option_match(option: Expr, contents: Pattern, some: Expr, none: Expr) -> Expr {
    let (ty, loc) = (option.ty.clone(), none.loc);
    let variant = |variant, fields| Pattern::construct(ty.clone(), loc, variant, fields);
    option.matching(
        vec![(variant(SOME, vec![contents]), some), (variant(NONE, Vec::new()), none)],
        loc,
    )
}
