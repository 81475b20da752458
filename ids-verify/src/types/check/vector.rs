//! `Vec`s and slices of integers or `bool`s, whose contents are followed.
//!
//! Whatever is not recognised here stays an unknown call or an unread expression.

use syn::parse::{ParseStream, Parser};
use syn::punctuated::Punctuated;

use super::Checker;
use super::call::{Argument, Call};
use super::iterate::tried_before;
use super::lookup::unsuffixed_integer;
use super::loops::bare;
use super::method::adjust;
use crate::source::Loc;
use crate::types::evidence::{Adjustment, Fact};
use crate::types::extent::{name, of_expr};
use crate::types::tree::{Builtin, Comparison, Expr, ExprKind, Vector};
use crate::types::{Checked, Mutability, Route, Ty};

pub struct Vectors<'c, 'a>(pub &'c mut Checker<'a>);

/// A method with a model, and the step of its receiver that is the vector.
pub struct Method {
    element: Ty,
    derefs: usize,
    mutability: Mutability,
    /// Whether it is a method of slices, and the receiver is a `Vec`.
    is_beyond: bool,
}

impl Vectors<'_, '_> {
    fn element_of(&self, ty: &Ty) -> Option<Ty> {
        self.0.shallow(ty).vector_element().filter(|it| self.0.is_scalar(it)).cloned()
    }

    /// The element type of a vector that is indexed. In `vec![0; n]` it may still be open.
    pub fn indexed(&mut self, ty: &Ty) -> Option<Ty> {
        if let Some(element) = ty.vector_element().filter(|it| self.0.is_free(it)) {
            let integer = self.0.fresh_integer();
            self.0.try_unify(element, &integer);
        }
        self.element_of(ty)
    }

    /// `steps` are the types that the receiver dereferences to.
    pub fn find(&mut self, steps: &[Ty], call: &mut Call) -> Checked<Option<Method>> {
        let (derefs, owner) = (steps.len() - 1, &steps[steps.len() - 1]);
        let Some(element) = self.element_of(owner) else { return Ok(None) };
        let is_vec = matches!(owner, Ty::Opaque(name, _) if name == "Vec");
        let (mutability, is_beyond) = match (call.name.as_str(), call.args.len()) {
            ("len" | "is_empty", 0) => (Mutability::Shared, false),
            ("get", 1) => (Mutability::Shared, is_vec),
            ("swap", 2) => (Mutability::Mutable, is_vec),
            ("push" | "truncate", 1) | ("pop" | "clear", 0) if is_vec => {
                (Mutability::Mutable, false)
            }
            _ => return Ok(None),
        };
        let may_be_hidden = |step| self.0.hinted_methods(step, &call.name).next().is_some();
        if !call.turbofish.is_empty() || steps.iter().any(may_be_hidden) {
            return Ok(None);
        }
        // `get` also takes a range.
        if call.name == "get" {
            let index = self.0.operand(call.next()?, None)?;
            let is_index = self.0.is_integer(&index.ty);
            call.args.push_front(Argument::Checked(index.into()));
            if !is_index {
                return Ok(None);
            }
        }
        Ok(Some(Method { element, derefs, mutability, is_beyond }))
    }

    /// The call of a method that [`Self::find`] gave. `absent` becomes what rustc must confirm.
    pub fn call(
        &mut self,
        Method { element, derefs, mutability, is_beyond }: Method,
        (receiver, at): (Expr, Loc),
        steps: &[Ty],
        mut call: Call,
        absent: &mut Vec<Adjustment>,
    ) -> Checked<Expr> {
        *absent = tried_before(steps, derefs + usize::from(is_beyond), mutability);
        self.0.facts.push(Fact::Sequence { loc: at, derefs });
        let to = Adjustment { derefs, borrow: Some(mutability) };
        let (usize, loc) = (self.0.int("usize"), call.loc);
        let mut args = vec![adjust(self.0, receiver, to, call.token)?];
        let wanted = if call.name == "push" { &element } else { &usize };
        while let Some(argument) = call.args.pop_front() {
            let value = self.0.operand(argument, Some(wanted))?;
            args.push(self.0.coerce(value, wanted)?);
        }
        call.end()?;
        let build = |ty, operation, args| Expr::builtin(ty, loc, Builtin::Vector(operation), args);
        Ok(match call.name.as_str() {
            "len" => build(usize, Vector::Len, args),
            "is_empty" => {
                let zero = Expr::new(usize.clone(), loc, ExprKind::Int(0.into()));
                build(usize, Vector::Len, args).compare(Comparison::Eq, zero, loc)
            }
            "get" => {
                let (index, vector) = (args.remove(1), args.remove(0));
                self.0.with([vector, index], loc, |_, [vector, index]| {
                    let len = build(usize, Vector::Len, vec![vector.clone()]);
                    let found = Ty::reference(Mutability::Shared, element);
                    let item = build(found.clone(), Vector::Item, vec![index.clone(), vector]);
                    let some = Expr::construct(Ty::option(found.clone()), loc, 1, vec![item]);
                    let is_inside = index.compare(Comparison::Lt, len, loc);
                    Ok(is_inside.choose(some, Expr::none(found, loc), loc))
                })?
            }
            "pop" => build(Ty::option(element), Vector::Pop, args),
            "push" => build(Ty::UNIT, Vector::Push, args),
            "swap" => build(Ty::UNIT, Vector::Swap, args),
            _ => build(Ty::UNIT, Vector::Truncate, args),
        })
    }

    /// `vec![x; n]` or `vec![a, b]`.
    pub fn literal(&mut self, mac: &syn::Macro, hint: Option<&Ty>, loc: Loc) -> Option<Expr> {
        let program = self.0.program;
        if !mac.path.is_ident("vec")
            || program.index.macros.contains_key("vec")
            // An attribute could remove an element.
            || mac.tokens.to_string().contains('#')
            || program.index.crates[self.0.scope.unit].no_std
        {
            return None;
        }
        let repeated = |input: ParseStream| {
            let value: syn::Expr = input.parse()?;
            input.parse::<syn::Token![;]>()?;
            Ok((vec![value], Some(input.parse::<syn::Expr>()?)))
        };
        let listed = Punctuated::<syn::Expr, syn::Token![,]>::parse_terminated;
        let (values, count) = (repeated.parse2(mac.tokens.clone()))
            .or_else(|_| mac.parse_body_with(listed).map(|it| (it.into_iter().collect(), None)))
            .ok()?;
        let due = hint.map(|it| self.0.shallow(it)).and_then(|it| it.vector_element().cloned());
        let element = due.unwrap_or_else(|| self.0.fresh());
        let is_known = self.0.is_scalar(&element);
        if !is_known && (values.is_empty() || !self.0.is_free(&element)) {
            return None;
        }
        let usize = self.0.int("usize");
        let operands = values.iter().map(|it| (it, &element));
        let args = self.scalars(operands.chain(count.iter().map(|it| (it, &usize))).collect())?;
        let (written, route) = (Route::of(&mac.path), Route::standard("std", "vec"));
        let ty = Ty::Opaque("Vec".into(), vec![element]);
        self.0.facts.push(Fact::Name { loc: Loc::of(&mac.path), written, route });
        self.0.facts.push(Fact::Value { loc, ty: ty.clone(), guess: true });
        let operation = if count.is_some() { Vector::Repeat } else { Vector::List };
        Some(Expr::builtin(ty, loc, Builtin::Vector(operation), args))
    }

    /// `(a..b).collect()`, where a `Vec` is due.
    pub fn collected(
        &mut self,
        call: &syn::ExprMethodCall,
        hint: Option<&Ty>,
        loc: Loc,
    ) -> Option<Expr> {
        let syn::Expr::Range(range) = bare(&call.receiver) else { return None };
        let is_half_open = matches!(range.limits, syn::RangeLimits::HalfOpen(_));
        if name(&call.method) != "collect" || !call.args.is_empty() || !is_half_open {
            return None;
        }
        let ends = [range.start.as_deref()?, range.end.as_deref()?];
        let written = self.0.turbofish(call.turbofish.as_ref()).ok()?;
        let ty = self.0.shallow(written.first().or(hint)?);
        let element = ty.vector_element()?;
        let args = self.scalars(ends.map(|it| (it, element)).into())?;
        self.0.facts.push(Fact::Trait { loc, route: Route::core("iter::Iterator") });
        Some(Expr::builtin(ty, loc, Builtin::Vector(Vector::Range), args))
    }

    /// Operands of these types, if all are integers or `bool`s that need no proof. The type of a bare number
    /// is left to the uses of the vector, which may be unannotated.
    fn scalars(&mut self, operands: Vec<(&syn::Expr, &Ty)>) -> Option<Vec<Expr>> {
        if !operands.iter().all(|it| is_plain(it.0)) {
            return None;
        }
        let facts = self.0.facts.len();
        let values = operands.into_iter().map(|(syntax, ty)| {
            if let Some(number) = unsuffixed_integer(syntax) {
                return Some(Expr::new(ty.clone(), of_expr(syntax), ExprKind::Int(number)));
            }
            let value = self.0.expr(syntax, Some(ty)).ok()?;
            (self.0.is_scalar(&value.ty) && self.0.try_unify(&value.ty, ty)).then_some(value)
        });
        let values: Option<Vec<_>> = values.collect();
        if values.is_none() {
            self.0.facts.truncate(facts);
        }
        values
    }
}

/// As `0`, `size` and `self.items.len()` are. `size + 1` may overflow, and so stays unread.
fn is_plain(syntax: &syn::Expr) -> bool {
    match bare(syntax) {
        syn::Expr::Lit(_) | syn::Expr::Path(_) => true,
        syn::Expr::Field(it) => is_plain(&it.base),
        syn::Expr::Cast(it) => is_plain(&it.expr),
        syn::Expr::MethodCall(it) => {
            it.method == "len" && it.args.is_empty() && is_plain(&it.receiver)
        }
        other => unsuffixed_integer(other).is_some(),
    }
}

/// Marks the unknown call `Vec::new()` or `Vec::with_capacity(n)`, for [`settle`].
pub fn mark_empty(owner: &Ty, name: &str, call: Expr) -> Expr {
    let is_empty = ["new", "with_capacity"].contains(&name)
        && matches!(owner, Ty::Opaque(name, _) if name == "Vec")
        && matches!(call.kind, ExprKind::Unknown { is_declared: false, .. });
    match is_empty {
        true => {
            Expr::builtin(call.ty.clone(), call.loc, Builtin::Vector(Vector::Empty), vec![call])
        }
        false => call,
    }
}

/// Once the type of a new `Vec` is settled: its contents are followed only if they are scalars.
pub fn settle(expr: &mut Expr) {
    let ExprKind::Builtin(Builtin::Vector(operation), args) = &mut expr.kind else { return };
    match (operation, expr.ty.vector_of()) {
        (Vector::Empty, Some(_)) => {
            if let [Expr { kind: ExprKind::Unknown { args: inner, .. }, .. }] = &mut args[..] {
                *args = std::mem::take(inner);
            }
        }
        (Vector::Empty, None) => expr.kind = args.remove(0).kind,
        (Vector::List | Vector::Repeat | Vector::Range, None) => {
            args.retain(|it| !matches!(it.kind, ExprKind::Int(_)));
            expr.kind = ExprKind::unknown("vec!", std::mem::take(args));
        }
        _ => {}
    }
}

/// For a method that was called before it was known whether the `Vec` is an arena.
pub fn operation_like(builtin: Builtin) -> Option<Vector> {
    match builtin {
        Builtin::ArenaNew => Some(Vector::List),
        Builtin::ArenaLen => Some(Vector::Len),
        Builtin::ArenaPush => Some(Vector::Push),
        _ => None,
    }
}
