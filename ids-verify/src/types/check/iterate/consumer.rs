//! `any`, `all`, `find`, `position`, `count`, `for_each`, `collect` and `extend`, as loops. A
//! chain is read only if it has invariants, or cannot be [left unread](super::super::unread).

use super::super::build::SOME;
use super::super::lambda::runs_later;
use super::super::loops::{bare, is_loop_annotation};
use super::super::method::adjust;
use super::super::{Checker, refuse};
use super::source::{Role, tried_before};
use super::{Keep, Loop, Stream};
use crate::source::Loc;
use crate::types::evidence::{Adjustment, Fact, Form, is_spellable};
use crate::types::extent::{name, of_expr, token};
use crate::types::spec::LoopSpec;
use crate::types::tree::{Expr, ExprKind, Iteration, LabelId};
use crate::types::{Checked, Mutability, Route, Ty};

const USE_FOR: &str = "write a `for` loop";

#[derive(Clone, Copy, PartialEq, Eq)]
enum Consumer {
    Any,
    All,
    Find,
    Position,
    Count,
    ForEach,
    Collect,
    Extend,
}

impl Consumer {
    fn of(call: &syn::ExprMethodCall) -> Option<Consumer> {
        Some(match (name(&call.method).as_str(), call.args.len(), &call.turbofish) {
            ("any", 1, None) => Consumer::Any,
            ("all", 1, None) => Consumer::All,
            ("find", 1, None) => Consumer::Find,
            ("position", 1, None) => Consumer::Position,
            ("count", 0, None) => Consumer::Count,
            ("for_each", 1, None) => Consumer::ForEach,
            ("collect", 0, _) => Consumer::Collect,
            ("extend", 1, None) => Consumer::Extend,
            _ => return None,
        })
    }

    fn keep(self) -> Keep {
        if self.borrows() { Keep::Borrowed } else { Keep::Temporary }
    }

    /// Whether it takes `&mut self`.
    fn borrows(self) -> bool {
        matches!(self, Consumer::Any | Consumer::All | Consumer::Find | Consumer::Position)
    }
}

/// Checks an expression with `check`. If that cannot accept a consumer, it is read as a loop.
pub fn or_loop<'a>(
    checker: &mut Checker<'a>,
    syntax: &syn::Expr,
    hint: Option<&Ty>,
    check: impl FnOnce(&mut Checker<'a>) -> Checked<Expr>,
) -> Checked<Expr> {
    let (facts, targets) = (checker.facts.len(), checker.targets.len());
    let outcome = check(checker);
    let syn::Expr::MethodCall(call) = syntax else { return outcome };
    let Some(consumer) = Consumer::of(call).filter(|_| !checker.unread.is_off) else {
        return outcome;
    };
    let mut builder = Loop::new(checker, Loc::of(&call.method), consumer.keep());
    let is_settled = match &outcome {
        Ok(value) => !builder.lends_structure(value),
        Err(_) => builder.checker.unread.may_grow || builder.checker.targets.len() < targets,
    };
    if is_settled {
        return outcome;
    }
    let earlier = builder.checker.facts.split_off(facts);
    builder.checker.targets.truncate(targets);
    let Some(iteration) = builder.attempt(|this| this.consume(consumer, call, hint))? else {
        checker.facts.extend(earlier);
        return outcome;
    };
    Ok(builder.consumed(iteration, syntax))
}

/// A consumer with the annotations of a loop, as in `#[invariant(E)] self.iter().any(..)`. They can
/// name `iter` and `rounds`, as those of a `for` can.
pub fn annotated_consumer(
    checker: &mut Checker,
    syntax: &syn::Expr,
    hint: Option<&Ty>,
) -> Checked<Option<Expr>> {
    let syn::Expr::MethodCall(call) = syntax else { return Ok(None) };
    let Some(consumer) = Consumer::of(call).filter(|_| call.attrs.iter().any(is_loop_annotation))
    else {
        return Ok(None);
    };
    let spec = checker.loop_spec(&call.attrs)?;
    let is_consumed =
        matches!(bare(&call.receiver), syn::Expr::Path(it) if it.path.is_ident("iter"));
    let has_iter = is_consumed || checker.local_named("iter").is_none();
    let shows_rounds = checker.local_named("rounds").is_none();
    let mut builder = Loop::new(checker, Loc::of(&call.method), consumer.keep());
    builder.iterator_name = has_iter.then(|| "iter".to_owned());
    let Some(iteration) = builder.consume(consumer, call, hint)? else {
        let message = "this call has the annotations of a loop, but its iterator has no model";
        return refuse(Loc::of(&call.method), message, USE_FOR);
    };
    Ok(Some(builder.consumed(Iteration { spec, shows_rounds, ..iteration }, syntax)))
}

impl Loop<'_, '_> {
    /// The loop, as the value of the consumer's call.
    fn consumed(self, iteration: Iteration, syntax: &syn::Expr) -> Expr {
        let (loc, ty) = (of_expr(syntax), iteration.finish.ty.clone());
        self.checker.facts.push(Fact::Value { loc, ty: ty.clone(), guess: true });
        self.checker.facts.push(Fact::Expression { loc, ty, form: Form::Value });
        self.build(iteration, loc)
    }

    fn consume(
        &mut self,
        consumer: Consumer,
        call: &syn::ExprMethodCall,
        hint: Option<&Ty>,
    ) -> Checked<Option<Iteration>> {
        let (mut target, loc) = (None, self.loc);
        let stream = if consumer == Consumer::Extend {
            let Some(vector) = self.extended(call)? else { return Ok(None) };
            target = Some(vector);
            self.stream(&call.args[0], Role::IntoIterator)?
        } else if consumer == Consumer::ForEach
            && let Some(generic) = self.generic_receiver(call)?
        {
            // It may override `for_each`, but can only run the closure with some items.
            Some(Stream { is_foreign: false, ..generic })
        } else {
            self.receiver(call, consumer.borrows())?
        };
        let Some(mut stream) = stream.filter(|it| !it.is_foreign) else { return Ok(None) };
        let (pattern, item) = self.checker.binder(&stream.next.ty, None, loc);
        let (label, unit) = (self.checker.new_label(), Expr::unit(loc));
        let some = |it: Expr| Expr::construct(Ty::option(it.ty.clone()), loc, SOME, vec![it]);
        let (body, finish) = match consumer {
            Consumer::Any => {
                let holds = self.step(&stream, call, item, &Ty::Bool)?;
                (
                    holds.choose(found(label, Expr::bool(loc, true)), unit, loc),
                    Expr::bool(loc, false),
                )
            }
            Consumer::All => {
                let holds = self.step(&stream, call, item, &Ty::Bool)?;
                (
                    holds.choose(unit, found(label, Expr::bool(loc, false)), loc),
                    Expr::bool(loc, true),
                )
            }
            Consumer::Find => {
                let holds =
                    self.step(&stream, call, item.clone().borrow(Mutability::Shared), &Ty::Bool)?;
                let none = Expr::none(item.ty.clone(), loc);
                (holds.choose(found(label, some(item)), unit, loc), none)
            }
            Consumer::Position => {
                let (holds, index) =
                    (self.step(&stream, call, item, &Ty::Bool)?, self.index(&mut stream));
                let none = Expr::none(index.ty.clone(), loc);
                (holds.choose(found(label, some(index)), unit, loc), none)
            }
            Consumer::Count if stream.has_closure => {
                return refuse(loc, "std need not run a `map` before `count`", USE_FOR);
            }
            Consumer::Count => (unit, self.index(&mut stream)),
            Consumer::ForEach => (self.step(&stream, call, item, &Ty::UNIT)?, unit),
            Consumer::Collect => {
                let vector = self.collected(call, hint)?;
                (self.push(&vector, item, &stream, call)?, vector)
            }
            Consumer::Extend => {
                let vector = target.expect("it was found above");
                (self.push(&vector, item, &stream, call)?, unit)
            }
        };
        Ok(Some(Iteration {
            label,
            exhausted: self.exhausted,
            spec: LoopSpec { invariants: Vec::new(), decreases: None },
            head: loc,
            shows_rounds: false,
            counters: stream.counters,
            iterators: stream.iterators,
            body: Expr { ty: Ty::UNIT, ..stream.next.matching(vec![(pattern, body)], loc) },
            finish,
        }))
    }

    /// The unknown items of the receiver `values.into_iter()`, if `values` is a variable whose type
    /// is a type parameter.
    fn generic_receiver(&mut self, call: &syn::ExprMethodCall) -> Checked<Option<Stream>> {
        let syn::Expr::MethodCall(inner) = bare(&call.receiver) else { return Ok(None) };
        let syn::Expr::Path(values) = bare(&inner.receiver) else { return Ok(None) };
        let local = values.path.get_ident().and_then(|it| self.checker.local_named(&name(it)));
        let ty = local.map(|it| self.checker.shallow(&self.checker.local(it, self.loc).ty));
        let is_plain = inner.args.is_empty() && inner.turbofish.is_none() && inner.attrs.is_empty();
        if inner.method != "into_iter" || !is_plain || !matches!(ty, Some(Ty::Param(_))) {
            return Ok(None);
        }
        let stream = self.any_iterable(&inner.receiver)?;
        let (loc, item) = (of_expr(&call.receiver), stream.next.ty.clone());
        self.checker.facts.extend([
            Fact::Trait { loc: Loc::of(&inner.method), route: Route::core("iter::IntoIterator") },
            Fact::Trait { loc: self.loc, route: Route::core("iter::Iterator") },
            Fact::Iterable { loc, item, iterator: None },
        ]);
        Ok(Some(stream))
    }

    /// Runs the consumer's closure. Only that of a `map` can run between two of its calls.
    fn step(
        &mut self,
        stream: &Stream,
        call: &syn::ExprMethodCall,
        input: Expr,
        result: &Ty,
    ) -> Checked<Expr> {
        let applied = self.apply(call, input, result)?;
        if stream.has_closure {
            runs_later(self.checker, &applied);
        }
        Ok(applied)
    }

    /// The new `Vec` that `collect` fills. Another collection need not take each item.
    fn collected(&mut self, call: &syn::ExprMethodCall, hint: Option<&Ty>) -> Checked<Expr> {
        let written = self.checker.turbofish(call.turbofish.as_ref())?;
        match written.first().or(hint).map(|it| self.checker.shallow(it)) {
            Some(ty) if is_vector(&ty) => {
                let empty = self.checker.unknown("Vec::new", Vec::new(), ty, self.loc);
                Ok(self.hold(empty, None))
            }
            _ => refuse(
                self.loc,
                "this `collect` is not known to make a `Vec` other than an arena",
                format!("write `collect::<Vec<_>>()`, or {USE_FOR}"),
            ),
        }
    }

    /// The `&mut Vec` that `extend` fills. `None` if the receiver is something else.
    fn extended(&mut self, call: &syn::ExprMethodCall) -> Checked<Option<Expr>> {
        let (loc, at) = (of_expr(&call.receiver), token(call.method.span()));
        self.checker.unread.receiver = Some(loc);
        let receiver = self.checker.expr(&call.receiver, None)?;
        let (steps, ty) = (self.steps(&receiver.ty), receiver.ty.clone());
        let derefs = steps.len() - 1;
        if !is_vector(&steps[derefs]) {
            return Ok(None);
        }
        let absent = tried_before(&steps, derefs, Mutability::Mutable);
        self.checker.facts.extend([
            Fact::Trait { loc: self.loc, route: Route::core("iter::Extend") },
            Fact::Method { receiver: loc, ty, name: at, absent },
        ]);
        let to = Adjustment { derefs, borrow: Some(Mutability::Mutable) };
        let vector = adjust(self.checker, receiver, to, at)?;
        Ok(Some(self.hold(vector, None)))
    }

    /// Gives an item to a `Vec` or to a `&mut Vec`.
    fn push(
        &mut self,
        vector: &Expr,
        item: Expr,
        stream: &Stream,
        call: &syn::ExprMethodCall,
    ) -> Checked<Expr> {
        // A `Vec` asks for the `size_hint`.
        self.refuse_overrides(stream, &[], call)?;
        let (lent, wanted) = (self.lend(vector), Ty::Opaque("Vec".into(), vec![item.ty.clone()]));
        let actual = self.checker.deref(lent.clone()).ty;
        let fits = self.checker.try_unify(&actual, &wanted);
        // With items of another type than its elements, a user's impl could run.
        let actual = self.checker.resolved(&actual);
        let is_confirmed =
            is_spellable(&actual) && !actual.contains(&|it| self.checker.is_free(it));
        if !fits || !is_confirmed || actual != self.checker.resolved(&wanted) {
            let message = "these items are not known to have the type of the vector's elements";
            return refuse(self.loc, message, USE_FOR);
        }
        // It makes room before it takes the first item, and that can panic.
        let reserve = self.checker.unknown("Vec::reserve", Vec::new(), Ty::UNIT, self.loc);
        self.hold(reserve, None);
        Ok(self.checker.unknown("Vec::push", vec![lent, item], Ty::UNIT, self.loc))
    }
}

fn is_vector(ty: &Ty) -> bool {
    matches!(ty, Ty::Opaque(name, parts) if name == "Vec" && parts.len() == 1)
}

/// Ends the loop with a result.
fn found(label: LabelId, value: Expr) -> Expr {
    Expr::new(Ty::Never, value.loc, ExprKind::Break(label, Some(value.into())))
}
