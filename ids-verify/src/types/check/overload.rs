//! Operators, `*` and indexing through annotated impls. Each is a call of the impl's function.
//!
//! `*w` is `*Deref::deref(&w)` and `w[i]` is `*Index::index(&w, i)`. As in rustc, such a place is
//! first built with the shared function, and [`Overloads::make_mutable`] then switches to
//! `deref_mut` or `index_mut` where the place turns out to be written or borrowed mutably.

use super::call::Call;
use super::lookup::{Candidate, Lookup};
use super::two_phase::LateWrite;
use super::{Checker, refuse};
use crate::source::Loc;
use crate::types::evidence::{Fact, Selector, is_spellable};
use crate::types::extent::of_expr;
use crate::types::traits::standard_trait;
use crate::types::tree::{Arithmetic, Builtin, Comparison, Expr, ExprKind};
use crate::types::{Checked, FnId, Mutability, Ty};

/// The function of a standard trait that an operator stands for.
#[derive(Clone)]
pub struct Operation {
    /// The trait's path in the standard library.
    path: String,
    name: String,
}

impl Operation {
    pub fn new(path: &str, name: &str) -> Operation {
        Operation { path: path.to_owned(), name: name.to_owned() }
    }

    /// `+`, or `+=` if it `updates`, and their kin.
    pub fn arithmetic(operator: Arithmetic, updates: bool) -> Operation {
        // The variants have the names of the traits.
        let (path, name) = (format!("ops::{operator:?}"), format!("{operator:?}").to_lowercase());
        match updates {
            true => Operation { path: path + "Assign", name: name + "_assign" },
            false => Operation { path, name },
        }
    }

    fn comparison(comparison: Comparison) -> Operation {
        let is_equality = matches!(comparison, Comparison::Eq | Comparison::Ne);
        let path = if is_equality { "cmp::PartialEq" } else { "cmp::PartialOrd" };
        Operation::new(path, &format!("{comparison:?}").to_lowercase())
    }
}

/// The calls that `*` and `[]` stand for, by their callees and places.
#[derive(Default)]
pub struct PlaceCalls(Vec<(FnId, Loc)>);

pub struct Overloads<'c, 'a>(pub &'c mut Checker<'a>);

impl Overloads<'_, '_> {
    /// The one annotated impl that takes operands of exactly these types, if rustc can confirm it.
    /// Any other operator on the user's types is a call of unannotated code.
    pub fn find(&mut self, operation: &Operation, operands: &[Ty]) -> Option<Candidate> {
        let program = self.0.program;
        let operands: Vec<_> = operands.iter().map(|ty| self.0.resolved(ty)).collect();
        let is_declared =
            |ty: &Ty| matches!(ty.without_references(), Ty::Adt(id, _) if !id.is_builtin());
        let is_known = |ty: &Ty| is_spellable(ty) && !self.0.is_free(ty.without_references());
        if !operands.iter().any(is_declared) || !operands.iter().all(is_known) {
            return None;
        }
        let (this, mut lookup) = (self.0.fresh(), Lookup(self.0));
        let mut found = lookup.in_trait(&standard_trait(&operation.path), &operation.name, &this);
        found.retain_mut(|candidate| {
            let function = program.function(candidate.id);
            let Ok(signature) = &function.signature else { return false };
            signature
                .params
                .iter()
                .zip(&operands)
                .for_each(|(it, ty)| candidate.require(&it.ty, ty));
            lookup.is_possible(candidate) && lookup.trait_of(function, function.loc).is_ok()
        });
        found.pop().filter(|_| found.is_empty())
    }

    /// `-a`, `a + b` or `a += b`, with each operand's syntax. The operands run from left to right. That
    /// goes for the place of `+=` too, which must have been made mutable.
    pub fn operator(
        &mut self,
        candidate: Candidate,
        operands: Vec<(Expr, &syn::Expr)>,
        token: u32,
        loc: Loc,
    ) -> Checked<Expr> {
        let mut args = Vec::new();
        for (operand, syntax) in operands {
            self.confirm_operand(&operand.ty, syntax, args.is_empty());
            args.push(operand);
        }
        if self.0.program.function(candidate.id).name.ends_with("_assign") {
            let place = args.remove(0);
            args.insert(0, place.borrow(Mutability::Mutable));
        }
        self.call(candidate, args, token, loc)
    }

    /// `a == b` or `a < b`, if the impl defines the very function that this calls. `left` and
    /// `right` are the operands, after the references that both of them have been followed.
    pub fn comparison(
        &mut self,
        comparison: Comparison,
        [left, right]: [&Expr; 2],
        syntax: &syn::ExprBinary,
        written: [Ty; 2],
    ) -> Checked<Option<Expr>> {
        let types = [left, right].map(|it| Ty::reference(Mutability::Shared, it.ty.clone()));
        // Any further reference would be followed only once both operands have run.
        let inner = self.0.pointee(&written[0]).filter(|ty| self.0.pointee(ty).is_some());
        let is_in_order = inner.is_none() || right.only_reads();
        let found = self.find(&Operation::comparison(comparison), &types);
        let is_negated = found.is_none() && comparison == Comparison::Ne;
        let found = if is_negated { self.sole_equality(&types) } else { found };
        let Some(candidate) = found.filter(|_| is_in_order) else { return Ok(None) };
        self.confirm_operand(&written[0], &syntax.left, true);
        self.confirm_operand(&written[1], &syntax.right, false);
        let args = [left, right].map(|it| it.clone().borrow(Mutability::Shared));
        let loc = of_expr(&syntax.left).to(of_expr(&syntax.right));
        let call = self.call(candidate, args.into(), Loc::of(&syntax.op).first, loc)?;
        Ok(Some(if is_negated {
            Expr::new(Ty::Bool, loc, ExprKind::Not(call.into()))
        } else {
            call
        }))
    }

    /// The `eq` of an impl that defines nothing else, so that `a != b` is std's `!a.eq(&b)`.
    fn sole_equality(&mut self, operands: &[Ty]) -> Option<Candidate> {
        let found = self.find(&Operation::comparison(Comparison::Eq), operands)?;
        let defined = self.0.program.function(found.id).siblings.as_ref()?;
        defined.iter().all(|name| name == "eq").then_some(found)
    }

    /// rustc takes the first operand as it is, and may coerce the second.
    fn confirm_operand(&mut self, ty: &Ty, syntax: &syn::Expr, is_first: bool) {
        let (loc, ty) = (of_expr(syntax), ty.clone());
        self.0.facts.push(if is_first {
            Fact::Operand { loc, ty }
        } else {
            Fact::Argument { loc, ty }
        });
    }

    /// The target of a type's annotated `Deref`, or of that of `ManuallyDrop`.
    pub fn deref_target(&mut self, ty: &Ty) -> Option<Ty> {
        if let Some(contents) = self.0.shallow(ty).manual_contents() {
            return Some(contents.clone());
        }
        let operand = Ty::reference(Mutability::Shared, ty.clone());
        let candidate = self.find(&Operation::new("ops::Deref", "deref"), &[operand])?;
        let signature = self.0.program.function(candidate.id).signature.as_ref().ok()?;
        let (_, generics) = Lookup(self.0).unify(candidate);
        self.0.pointee(&signature.result.substitute(&generics))
    }

    /// One step of dereferencing. `token` is the `*`, or the name of the field or the method.
    pub fn deref(&mut self, base: Expr, token: u32) -> Checked<Expr> {
        if self.0.deref_step(&base.ty).is_some() {
            return Ok(self.0.deref(base));
        }
        let operation = Operation::new("ops::Deref", "deref");
        self.place(&operation, vec![base.borrow(Mutability::Shared)], token)
    }

    /// `base[index]`, where `base` is neither a reference nor a box.
    pub fn index(&mut self, base: Expr, index: Expr, syntax: &syn::ExprIndex) -> Checked<Expr> {
        self.confirm_operand(&index.ty, &syntax.index, false);
        let token = crate::types::extent::token(syntax.bracket_token.span.open());
        let args = vec![base.borrow(Mutability::Shared), index];
        self.place(&Operation::new("ops::Index", "index"), args, token)
    }

    /// The place behind the reference that `deref`, `index` or their `_mut` forms return.
    fn place(&mut self, operation: &Operation, args: Vec<Expr>, token: u32) -> Checked<Expr> {
        // No expression has this place, so nothing takes the implicit call for a written one.
        let (loc, whole) = (Loc { first: token, last: token }, args[0].loc);
        let types: Vec<_> = args.iter().map(|it| it.ty.clone()).collect();
        let Some(candidate) = self.find(operation, &types) else {
            let (owner, name) = (self.0.resolved(&types[0]), &operation.name);
            let shown = self.0.show(owner.without_references());
            let message =
                format!("`{shown}` has no annotated `{name}` that is known to be meant here");
            return refuse(
                loc,
                message,
                "put `#[fwyb]` on the impl, and give an index its exact type",
            );
        };
        if self.is_in_temporary(&args[0]) {
            let message = format!(
                "`{}` is called on a temporary, which `let` could keep alive",
                operation.name
            );
            return refuse(whole, message, "bind this value with `let` first");
        }
        self.0.place_calls.0.push((candidate.id, loc));
        let reference = self.call(candidate, args, token, loc)?;
        let place = self.0.deref(reference).at(whole);
        // Using such a `&mut` reborrows it, which would switch to the `_mut` function.
        let is_lender = |ty: &Ty| matches!(ty, Ty::Ref(Mutability::Mutable, _));
        if self.0.program.mentions(&self.0.resolved(&place.ty), &is_lender) {
            let message = format!("`{}` leads to a `&mut` here", operation.name);
            return refuse(loc, message, "call an inherent method instead");
        }
        Ok(place)
    }

    fn call(
        &mut self,
        candidate: Candidate,
        args: Vec<Expr>,
        token: u32,
        loc: Loc,
    ) -> Checked<Expr> {
        let (name, places) = (&self.0.program.function(candidate.id).name, vec![None; args.len()]);
        let call = Call { token, ..Call::checked(name, args, loc) };
        Lookup(self.0).call_selected(candidate, call, Selector::Operator, places)
    }

    /// Whether a borrowed place is part of a value that has no name.
    fn is_in_temporary(&self, place: &Expr) -> bool {
        match &place.kind {
            ExprKind::Local(_) => false,
            ExprKind::Borrow(_, base) | ExprKind::Field(base, _) | ExprKind::Index(base, _) => {
                self.is_in_temporary(base)
            }
            ExprKind::Deref(pointer) => match (self.0.shallow(&pointer.ty), &pointer.kind) {
                (Ty::Box(_), _) | (_, ExprKind::Borrow(..)) => self.is_in_temporary(pointer),
                _ => false,
            },
            _ => true,
        }
    }

    /// Prepares a place for being written or borrowed mutably.
    pub fn make_mutable(&mut self, place: &mut Expr) -> Checked<()> {
        let loc = place.loc;
        let pointer = match &mut place.kind {
            ExprKind::Field(base, _) | ExprKind::Index(base, _) => return self.make_mutable(base),
            ExprKind::Deref(pointer) => pointer,
            _ => return Ok(()),
        };
        let (is_implicit, at) = (self.0.place_calls.contains(pointer), pointer.loc.first);
        let is_behind = self.0.place_calls.is_behind(pointer);
        match &mut pointer.kind {
            ExprKind::Builtin(Builtin::ArrayElement, args) => {
                self.borrow_mutably(&mut args[1])?;
                let whole = self.0.resolved(&args[1].ty);
                if self.0.program.link_array(whole.without_references()).is_none() {
                    self.0.late_writes.push(LateWrite { loc, whole });
                }
                pointer.ty = Ty::reference(Mutability::Mutable, place.ty.clone());
            }
            ExprKind::Call { args, .. } if is_implicit => {
                let mut args = std::mem::take(args);
                self.borrow_mutably(&mut args[0])?;
                let operation = match args.len() {
                    1 => Operation::new("ops::DerefMut", "deref_mut"),
                    _ => Operation::new("ops::IndexMut", "index_mut"),
                };
                let mutable = self.place(&operation, args, at)?.at(loc);
                self.0.unify(&mutable.ty, &place.ty, loc)?;
                *place = mutable;
            }
            _ if matches!(self.0.shallow(&pointer.ty), Ty::Box(_)) => self.make_mutable(pointer)?,
            // Whether rustc switches to the `_mut` function here depends on its version.
            _ if is_behind => return written_through(loc),
            _ => {}
        }
        Ok(())
    }

    /// Turns `&place` into `&mut place`.
    fn borrow_mutably(&mut self, borrow: &mut Expr) -> Checked<()> {
        let ExprKind::Borrow(mutability, place) = &mut borrow.kind else {
            return written_through(borrow.loc);
        };
        self.make_mutable(place)?;
        *mutability = Mutability::Mutable;
        borrow.ty = Ty::reference(Mutability::Mutable, place.ty.clone());
        Ok(())
    }
}

impl PlaceCalls {
    fn contains(&self, call: &Expr) -> bool {
        matches!(call.kind, ExprKind::Call { callee, .. } if self.0.contains(&(callee, call.loc)))
    }

    /// Whether the way to a place goes through an annotated `Deref` or `Index`.
    pub fn is_behind(&self, place: &Expr) -> bool {
        way(place).any(|step| self.contains(step))
    }

    /// Refuses to write a place that [`Overloads::make_mutable`] has not prepared for it.
    pub fn check_written(&self, place: &Expr) -> Checked<()> {
        let is_shared = |step: &Expr| matches!(step.ty, Ty::Ref(Mutability::Shared, _));
        let is_element =
            |step: &Expr| matches!(step.kind, ExprKind::Builtin(Builtin::ArrayElement, _));
        // `(*links[0]).key = 1` only reads `links`.
        let mut written = way(place)
            .take_while(|step| !matches!(step.ty, Ty::Raw(..)) || std::ptr::eq(*step, place));
        match way(place).any(|step| is_shared(step) && self.contains(step))
            || written.any(|step| is_shared(step) && is_element(step))
        {
            true => written_through(place.loc),
            false => Ok(()),
        }
    }
}

/// A place, and then each expression that it is reached from.
fn way(place: &Expr) -> impl Iterator<Item = &Expr> {
    std::iter::successors(Some(place), |step| match &step.kind {
        ExprKind::Field(base, _) | ExprKind::Index(base, _) | ExprKind::Deref(base) => Some(base),
        ExprKind::Builtin(Builtin::ArrayElement, args) => match &args[1].kind {
            ExprKind::Borrow(_, array) => Some(array),
            _ => None,
        },
        _ => None,
    })
}

pub fn written_through<T>(loc: Loc) -> Checked<T> {
    refuse(
        loc,
        "the verifier cannot tell whether this `*` or `[]` borrows mutably",
        "borrow the place with `&` or `&mut` in a `let`, or copy the pointer out of it, first",
    )
}
