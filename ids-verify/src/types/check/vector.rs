//! The methods and literals of [vectors](Program::vector_of), whose contents are followed.
//!
//! Whatever is not recognised here stays an unknown call or an unread expression.

use syn::parse::{ParseStream, Parser};
use syn::punctuated::Punctuated;

use super::Checker;
use super::call::{Argument, Call};
use super::iterate::tried_before;
use super::library::{clones_by_copy, vector_method};
use super::lookup::unsuffixed_integer;
use super::loops::bare;
use super::method::adjust;
use crate::source::Loc;
use crate::types::evidence::{Adjustment, Fact};
use crate::types::extent::{name, of_expr};
use crate::types::tree::{Builtin, Expr, ExprKind, Vector};
use crate::types::{AdtId, Checked, Mutability, Program, Route, Ty};

pub struct Vectors<'c, 'a>(pub &'c mut Checker<'a>);

/// A method with a model, and the step of its receiver that is the vector.
pub struct Method {
    element: Ty,
    derefs: usize,
    mutability: Mutability,
    /// Whether it is a method of slices.
    takes_slice: bool,
}

impl Vectors<'_, '_> {
    fn element_of(&self, ty: &Ty) -> Option<Ty> {
        let ty = self.0.resolved(ty);
        self.0.program.vector_of(&ty).filter(|it| !self.0.is_free(it)).cloned()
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
        use Mutability::{Mutable, Shared};
        let (derefs, owner) = (steps.len() - 1, &steps[steps.len() - 1]);
        let Some(element) = self.element_of(owner) else { return Ok(None) };
        let (mutability, takes_slice) = match (call.name.as_str(), call.args.len()) {
            ("len" | "is_empty" | "first" | "last", 0) | ("get", 1) => (Shared, true),
            ("first_mut" | "last_mut" | "reverse", 0) | ("get_mut", 1) | ("swap", 2) => {
                (Mutable, true)
            }
            _ if !owner.is_vec() => return Ok(None),
            ("as_slice", 0) => (Shared, false),
            // The `clone` of a box or of a second reference comes first.
            ("clone", 0)
                if matches!(steps, [_] | [Ty::Ref(..), _]) && clones_by_copy(self.0, &element) =>
            {
                (Shared, false)
            }
            ("as_mut_slice" | "pop" | "clear" | "shrink_to_fit", 0)
            | ("push" | "truncate" | "remove" | "swap_remove" | "reserve", 1)
            | ("insert", 2) => (Mutable, false),
            _ => return Ok(None),
        };
        let may_be_hidden = |step| self.0.hinted_methods(step, &call.name).next().is_some();
        if !call.turbofish.is_empty() || steps.iter().any(may_be_hidden) {
            return Ok(None);
        }
        let is_exact = match call.name.as_str() {
            // These also take a range.
            "get" | "get_mut" => self.argument_types(call)?.iter().all(|it| self.0.is_integer(it)),
            "push" | "insert" if is_opaque(&element) => self.takes_as_it_is(call, &element)?,
            _ => true,
        };
        Ok(is_exact.then_some(Method { element, derefs, mutability, takes_slice }))
    }

    fn argument_types(&mut self, call: &mut Call) -> Checked<Vec<Ty>> {
        super::lookup::Lookup(self.0).argument_types(call)
    }

    /// Whether the last argument needs no coercion to be an element, as an `Rc<T>` does to be an
    /// `Rc<dyn Trait>`.
    fn takes_as_it_is(&mut self, call: &mut Call, element: &Ty) -> Checked<bool> {
        let given = self.argument_types(call)?.pop().expect("it has an argument");
        let is_vague = element.contains(&|it| *it == Ty::opaque("_"));
        Ok(!is_vague && self.0.could_equal(&[(given, element.clone())]))
    }

    /// The call of a method that [`Self::find`] gave. `absent` becomes what rustc must confirm.
    pub fn call(
        &mut self,
        Method { element, derefs, mutability, takes_slice }: Method,
        (receiver, at): (Expr, Loc),
        steps: &[Ty],
        mut call: Call,
        absent: &mut Vec<Adjustment>,
    ) -> Checked<Expr> {
        let (owner, loc) = (&steps[derefs], call.loc);
        // A `Vec` has a `len` and an `is_empty` of its own.
        let is_own = owner.is_vec() && ["len", "is_empty"].contains(&call.name.as_str());
        let is_sliced = takes_slice && (owner.is_vec() || owner.as_array().is_some());
        *absent = tried_before(steps, derefs + usize::from(is_sliced && !is_own), mutability);
        self.0.facts.push(Fact::Sequence { loc: at, derefs });
        if call.name == "clone" {
            self.0.facts.push(Fact::Trait { loc, route: Route::core("clone::Clone") });
        }
        let to = Adjustment { derefs, borrow: Some(mutability) };
        let mut receiver = adjust(self.0, receiver, to, call.token)?;
        if is_sliced {
            let (slice, at) = (Ty::reference(mutability, Ty::slice(element)), receiver.loc);
            receiver = Expr::builtin(slice, at, Builtin::Vector(Vector::Slice), vec![receiver]);
        }
        call.args.push_front(Argument::Checked(receiver.into()));
        call.hint = None;
        let value = vector_method(self.0, call)?;
        // Nothing else confirms the element type of a slice.
        if owner.vector_element().is_some() && !owner.is_vec() {
            self.0.facts.push(Fact::Value { loc, ty: value.ty.clone(), guess: true });
        }
        Ok(value)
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
        let is_open = self.0.is_free(&element);
        if is_open && values.is_empty() || !is_open && !self.is_exact_element(&element) {
            return None;
        }
        let usize = self.0.int("usize");
        let operands = values.iter().map(|it| (it, &element));
        let args = self.operands(
            operands.chain(count.iter().map(|it| (it, &usize))).collect(),
            count.is_some(),
        )?;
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
        let args = self.operands(ends.map(|it| (it, element)).into(), true)?;
        self.0.facts.push(Fact::Trait { loc, route: Route::core("iter::Iterator") });
        Some(Expr::builtin(ty, loc, Builtin::Vector(Vector::Range), args))
    }

    /// Whether a value of this type is an element as it is, with no coercion.
    fn is_exact_element(&self, ty: &Ty) -> bool {
        self.element_of(&Ty::slice(ty.clone())).is_some_and(|it| !is_opaque(&it))
    }

    /// Operands of these types, if all are plain values that need no proof, and are copies of
    /// themselves if they `are_cloned`. The type of a bare number is left to the uses of the vector,
    /// which may be unannotated.
    fn operands(
        &mut self,
        operands: Vec<(&syn::Expr, &Ty)>,
        are_cloned: bool,
    ) -> Option<Vec<Expr>> {
        if !operands.iter().all(|it| is_plain(it.0)) {
            return None;
        }
        let facts = self.0.facts.len();
        let values = operands.into_iter().map(|(syntax, ty)| {
            if let Some(number) = unsuffixed_integer(syntax) {
                return Some(Expr::new(ty.clone(), of_expr(syntax), ExprKind::Int(number)));
            }
            let value = self.0.expr(syntax, Some(ty)).ok()?;
            let is_none = matches!(self.0.shallow(&value.ty), Ty::Adt(AdtId::OPTION, _))
                && matches!(value.kind, ExprKind::Construct { variant: 0, .. });
            let is_exact = self.is_exact_element(&value.ty)
                && (!are_cloned || is_none || clones_by_copy(self.0, &value.ty));
            (is_exact && self.0.try_unify(&value.ty, ty)).then_some(value)
        });
        let values: Option<Vec<_>> = values.collect();
        if values.is_none() {
            self.0.facts.truncate(facts);
        }
        values
    }
}

/// Whether a value of another type may be coerced to this one, unseen.
fn is_opaque(ty: &Ty) -> bool {
    ty.contains(&|it| matches!(it, Ty::Opaque(name, _) if !["String", "Vec", "array"].contains(&name.as_str())))
}

/// As `0`, `(size, None)` and `self.items.len()` are. `size + 1` may overflow, and so stays unread.
fn is_plain(syntax: &syn::Expr) -> bool {
    match bare(syntax) {
        syn::Expr::Lit(_) | syn::Expr::Path(_) => true,
        syn::Expr::Field(it) => is_plain(&it.base),
        syn::Expr::Cast(it) => is_plain(&it.expr),
        syn::Expr::Tuple(it) => it.elems.iter().all(is_plain),
        syn::Expr::Struct(it) => it.rest.is_none() && it.fields.iter().all(|it| is_plain(&it.expr)),
        syn::Expr::Call(it) => {
            let is_constructor = |path| Route::of(path).last().starts_with(char::is_uppercase);
            matches!(&*it.func, syn::Expr::Path(it) if is_constructor(&it.path))
                && it.args.iter().all(is_plain)
        }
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

/// Once the type of a new `Vec` is settled: its contents are followed only if they are plain values.
pub fn settle(program: &Program, expr: &mut Expr) {
    let ExprKind::Builtin(Builtin::Vector(operation), args) = &mut expr.kind else { return };
    // Only unannotated code knows the type of the numbers in a `Vec` of an opaque type.
    let has_numbers = *operation != Vector::Empty && !args.is_empty();
    let is_known = |it: &&Ty| !has_numbers || !matches!(it, Ty::Opaque(..)) || !is_opaque(it);
    match (operation, program.vector_of(&expr.ty).filter(is_known)) {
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
