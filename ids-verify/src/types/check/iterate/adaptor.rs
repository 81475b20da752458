//! `rev`, `enumerate`, `zip`, `map` and `copied`, and the facts that make them those of `Iterator`.

use super::super::lambda::runs_later;
use super::super::loops::bare;
use super::super::refuse;
use super::source::Role;
use super::{Keep, Loop, Origin, Stream};
use crate::source::Loc;
use crate::types::evidence::{Adjustment, Fact};
use crate::types::extent::{name, of_expr, token};
use crate::types::tree::Expr;
use crate::types::{Checked, Mutability, Route, Ty};

const BY_HAND: &str = "use `for` on the iterator itself, and do this in the body";

impl Loop<'_, '_> {
    /// `None` unless this is an adaptor on a chain that has a model.
    pub(super) fn adaptor(&mut self, call: &syn::ExprMethodCall) -> Checked<Option<Stream>> {
        let (method, loc) = (name(&call.method), self.loc);
        let is_known = matches!(
            (method.as_str(), call.args.len()),
            ("rev" | "enumerate" | "copied", 0) | ("map" | "zip", 1)
        );
        if !is_known || call.turbofish.is_some() {
            return Ok(None);
        }
        // An adaptor takes its iterator, and `zip` drops two in an order of its own.
        if method == "zip" || self.keep == Keep::Borrowed {
            self.keep = Keep::Temporary;
        }
        let Some(mut stream) = self.receiver(call, false)? else { return Ok(None) };
        let inner = std::mem::replace(&mut stream.next, self.leave());
        stream.next = match method.as_str() {
            "rev" => return self.reversed(Stream { next: inner, ..stream }, call).map(Some),
            "enumerate" => {
                let index = self.enumeration(&mut stream);
                self.checker
                    .with([inner], loc, |_, [item]| Ok(Expr::tuple(loc, vec![index, item])))?
            }
            "copied" => {
                let Ty::Ref(Mutability::Shared, _) = self.checker.shallow(&inner.ty) else {
                    return refuse(loc, "these items are not known to be references", BY_HAND);
                };
                self.checker.with([inner], loc, |checker, [item]| Ok(checker.deref(item)))?
            }
            "map" => {
                let ((pattern, item), ty) =
                    (self.checker.binder(&inner.ty, None, loc), self.checker.fresh());
                stream.has_closure = true;
                let mapped = self.apply(call, item, &ty)?;
                runs_later(self.checker, &mapped);
                Expr { ty, ..inner.matching(vec![(pattern, mapped)], loc) }
            }
            _ => self.zipped(&mut stream, inner, call)?,
        };
        if let Origin::Annotated(_) = stream.origin {
            stream.origin = Origin::Other { is_short: false };
        }
        Ok(Some(stream))
    }

    /// The chain that a method of `Iterator` is called on. `borrows` says that it takes `&mut self`.
    pub(super) fn receiver(
        &mut self,
        call: &syn::ExprMethodCall,
        borrows: bool,
    ) -> Checked<Option<Stream>> {
        let Some(mut stream) = self.stream(&call.receiver, Role::Iterator)? else {
            return Ok(None);
        };
        let harmless: &[&str] =
            if call.method == "count" { &["size_hint"] } else { &["size_hint", "count"] };
        self.refuse_overrides(&stream, harmless, call)?;
        let (at, owner) = (token(call.method.span()), stream.bare_type.take());
        let earlier = [None, Some(Mutability::Shared)].into_iter().filter(|_| borrows);
        // Another trait's method is either tried earlier, or ambiguous with that of `Iterator`.
        self.checker.facts.extend([
            Fact::Trait { loc: Loc { first: at, last: at }, route: Route::core("iter::Iterator") },
            Fact::Method {
                receiver: of_expr(&call.receiver),
                ty: owner.clone().unwrap_or(Ty::opaque("_")),
                name: at,
                absent: earlier.map(|borrow| Adjustment { derefs: 0, borrow }).collect(),
            },
        ]);
        let method = name(&call.method);
        self.checker.facts.extend(owner.map(|owner| Fact::Provided { token: at, owner, method }));
        Ok(Some(stream))
    }

    /// std's adaptors and consumers call whichever methods suit them. So the impl of an annotated
    /// iterator may define none but the annotated one and the `harmless` ones.
    pub(super) fn refuse_overrides(
        &self,
        stream: &Stream,
        harmless: &[&str],
        call: &syn::ExprMethodCall,
    ) -> Checked<()> {
        for function in stream.annotated.iter().map(|id| self.checker.program.function(*id)) {
            let is_allowed = |it: &String| *it == function.name || harmless.contains(&it.as_str());
            if !function.siblings.as_ref().is_some_and(|all| all.iter().all(is_allowed)) {
                let message = format!(
                    "the `impl` around `{}` may override a method that `{}` runs",
                    function.path, call.method
                );
                return refuse(Loc::of(&call.method), message, BY_HAND);
            }
        }
        Ok(())
    }

    /// Runs the closure or function that is the call's one argument.
    pub(super) fn apply(
        &mut self,
        call: &syn::ExprMethodCall,
        input: Expr,
        result: &Ty,
    ) -> Checked<Expr> {
        // It would copy variables when it is made, and they could change before it runs.
        if let syn::Expr::Closure(closure) = bare(&call.args[0])
            && closure.capture.is_some()
        {
            let message = "a `move` closure that runs in a loop is not supported";
            return refuse(of_expr(&call.args[0]), message, "remove `move`");
        }
        let mut arguments = self.checker.begin_call(&call.args, None, Loc::of(&call.method))?;
        arguments.name = name(&call.method);
        let value = self.checker.apply(&mut arguments, vec![input], result)?;
        arguments.end().map(|()| value)
    }

    fn reversed(&mut self, mut stream: Stream, call: &syn::ExprMethodCall) -> Checked<Stream> {
        match std::mem::replace(&mut stream.origin, Origin::Other { is_short: false }) {
            origin @ (Origin::Sequence(_) | Origin::Range { .. }) => {
                stream.counters.iter_mut().for_each(|it| it.reversed = !it.reversed);
                stream.origin = origin;
            }
            Origin::Annotated(lent) => {
                self.advance(&mut stream, *lent, "iter::DoubleEndedIterator", "next_back")?
            }
            Origin::Other { .. } => {
                let message = "`rev` is not supported at this place of a chain";
                return refuse(Loc::of(&call.method), message, "put it before the other adaptors");
            }
        }
        Ok(stream)
    }

    /// The index that `enumerate` gives. That of a sequence counts down under a later `rev`.
    fn enumeration(&mut self, stream: &mut Stream) -> Expr {
        if let Origin::Sequence(length) = &stream.origin {
            let (counter, index, _) = self.counter(self.number(0), (**length).clone());
            stream.counters.push(counter);
            return index;
        }
        stream.origin = Origin::Other { is_short: stream.origin.is_short() };
        self.index(stream)
    }

    fn zipped(
        &mut self,
        stream: &mut Stream,
        left: Expr,
        call: &syn::ExprMethodCall,
    ) -> Checked<Expr> {
        if stream.has_closure {
            let message = "std does not say how often `zip` runs the closure of a `map` before it";
            return refuse(Loc::of(&call.method), message, "put the `map` after the `zip`");
        }
        let right = self.any_iterable(&call.args[0])?;
        let is_short = stream.origin.is_short() || right.origin.is_short();
        stream.origin = Origin::Other { is_short };
        stream.counters.extend(right.counters);
        stream.annotated.extend(right.annotated);
        stream.iterators.extend(right.iterators);
        stream.has_closure = right.has_closure;
        stream.is_foreign |= right.is_foreign;
        self.refuse_overrides(stream, &["size_hint"], call)?;
        Ok(Expr::tuple(self.loc, vec![left, right.next]))
    }
}
