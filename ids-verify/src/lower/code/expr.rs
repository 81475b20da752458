//! Expressions, as values and as places.

use super::Lowerer;
use super::integers;
use super::lambda::{call_lambda, make_lambda};
use super::raw::RawCode;
use super::vectors::VectorCode;
use crate::ir::EventKind;
use crate::logic::Term;
use crate::lower::Lowering;
use crate::lower::builder::Nesting;
use crate::lower::machine::Storage;
use crate::lower::memory::{Base, Place, Val};
use crate::types::tree::{Expr, ExprKind};
use crate::types::{FnId, Mutability, Ty, spec};
use crate::verdict::{Kind, PremiseKind};

impl<'p> Lowerer<'p> {
    /// The value of an expression where a `ty` is expected. An expression of type `!`, such as
    /// `return`, gives a dummy of that type.
    pub(super) fn value_as(&mut self, expr: &'p Expr, ty: &Ty) -> Lowering<Val> {
        let value = self.value(expr)?;
        match self.concrete(&expr.ty) {
            Ty::Never => self.storage_for(ty, "nothing"),
            _ => Ok(value),
        }
    }

    pub(super) fn truth(&mut self, expr: &'p Expr) -> Lowering<Term> {
        Ok(self.value_as(expr, &Ty::Bool)?.leaf())
    }

    pub(super) fn value(&mut self, expr: &'p Expr) -> Lowering<Val> {
        self.located(expr.loc, |this| {
            this.check_size()?;
            let ty = this.concrete(&expr.ty);
            this.note_covariance(&ty);
            let value = match this.evaluate(expr, &ty)? {
                Some(value) => value,
                None => this.storage_for(&ty, "nothing")?,
            };
            if ty == Ty::Never {
                this.end_path();
            }
            if let Val::Leaf(term) = value {
                this.name_node(term, |this| this.sources.text(expr.loc));
            }
            Ok(value)
        })
    }

    /// `None` if control never comes back.
    fn evaluate(&mut self, expr: &'p Expr, ty: &Ty) -> Lowering<Option<Val>> {
        if let Some(value) = RawCode(self).evaluate(expr, ty)? {
            return Ok(Some(value));
        }
        if let Some(value) = VectorCode(self).replacement(expr, ty)? {
            return Ok(Some(value));
        }
        if let Some(value) = super::local_nodes::call(self, expr, ty)? {
            return Ok(Some(value));
        }
        let operands: Vec<&Expr> = match &expr.kind {
            ExprKind::Not(operand) | ExprKind::Neg(operand) | ExprKind::Cast(operand) => {
                vec![operand]
            }
            ExprKind::Arithmetic(_, left, right) => vec![left, right],
            ExprKind::Assign(_, value) | ExprKind::Update(_, _, value) => vec![value],
            ExprKind::Construct { fields, .. } => fields.iter().map(|(_, field)| field).collect(),
            ExprKind::Call { args, .. }
            | ExprKind::Builtin(_, args)
            | ExprKind::Unknown { args, .. }
            | ExprKind::Panic { args, .. } => args.iter().collect(),
            _ => Vec::new(),
        };
        let Some(mut args) = self.operands(&operands)? else { return Ok(None) };
        let types: Vec<Ty> = operands.iter().map(|operand| self.concrete(&operand.ty)).collect();
        if let Some(result) = call_lambda(self, expr, &types, &args)? {
            return Ok(Some(result));
        }
        let leaf = |term| Val::Leaf(term);
        Ok(Some(match &expr.kind {
            ExprKind::Bool(value) => leaf(self.terms.bool(*value)),
            ExprKind::Int(value) => leaf(self.terms.int(value.clone())),
            ExprKind::Arbitrary => self.arbitrary(ty, "literal", true)?,
            ExprKind::Local(_) | ExprKind::Field(..) | ExprKind::Deref(_) | ExprKind::Index(..) => {
                let place = VectorCode(self).brief_place(expr)?;
                self.move_out(&place)?
            }
            ExprKind::Borrow(mutability, operand) => {
                let place = self.place(operand)?;
                super::maps::MapCode(self).check_borrow(&place, *mutability)?;
                self.borrow(&place, *mutability)?
            }
            ExprKind::Not(_) => leaf(integers::complement(self, ty, args[0].leaf())),
            ExprKind::Neg(_) => leaf(integers::negate(self, ty, args[0].leaf())?),
            ExprKind::Arithmetic(op, ..) => {
                leaf(integers::arithmetic(self, *op, ty, args[0].leaf(), args[1].leaf())?)
            }
            ExprKind::Compare(op, left, right) => match self.comparison(*op, left, right)? {
                Some(holds) => leaf(holds),
                None => return Ok(None),
            },
            ExprKind::And(..) | ExprKind::Or(..) | ExprKind::Let(..) => leaf(self.condition(expr)?),
            ExprKind::Cast(_) => leaf(self.cast(&types[0], &args[0], ty)?),
            ExprKind::Assign(place, _) => {
                let held = self.hold(&types[0], &args[0])?;
                let place = VectorCode(self).brief_place(place)?;
                held.iter().try_for_each(|held| self.mark_moved(held))?;
                self.assign(&place, &args[0])?;
                Val::UNIT
            }
            ExprKind::Update(op, place, _) => {
                let place = VectorCode(self).brief_place(place)?;
                let old = self.read(&place)?.leaf();
                let new = integers::arithmetic(self, *op, &place.ty, old, args[0].leaf())?;
                self.write(&place, &leaf(new))?;
                Val::UNIT
            }
            ExprKind::Construct { variant, fields } => {
                let mut ordered: Vec<_> =
                    fields.iter().map(|(index, _)| index).zip(args.drain(..)).collect();
                ordered.sort_by_key(|(index, _)| **index);
                self.effects.writes_tracked |= self.program.is_owner(ty);
                self.count_built_owner(ty);
                let fields = ordered.into_iter().map(|(_, value)| value);
                let mut fields: Vec<_> = fields.chain(self.ghost_lender(ty)?).collect();
                super::lender_pointers::settle(self, ty, &mut fields)?;
                self.construct(ty, *variant, fields)?
            }
            ExprKind::Block(..)
            | ExprKind::Closure { .. }
            | ExprKind::If { .. }
            | ExprKind::Match(..)
            | ExprKind::Loop { .. }
            | ExprKind::For(_)
            | ExprKind::Iterate(_) => {
                let result = self.storage_for(ty, "result")?;
                self.control_into(expr, &result)?;
                result
            }
            ExprKind::Lambda(lambda) => make_lambda(self, lambda, ty)?,
            ExprKind::Break(label, value) => {
                return self.break_to(*label, value.as_deref()).map(|()| None);
            }
            ExprKind::Continue(label) => return self.continue_to(*label).map(|()| None),
            ExprKind::Call { callee, generics, ghost_args, .. } => {
                self.call(*callee, generics, (&types, &args), ghost_args, ty)?
            }
            ExprKind::Builtin(builtin, _) => self.builtin(*builtin, &types, &args, ty)?,
            ExprKind::Unknown { name, .. } if name == crate::types::tree::CONVERT => {
                super::conversions::convert(self, [operands[0], expr], &args[0])?
            }
            ExprKind::Unknown { name, is_declared, may_be_alias, unchecked, .. } => {
                let risk = unchecked.map(|risk| format!("`{name}` {risk}"));
                self.premises.extend(risk.map(|text| (PremiseKind::Unread, text, expr.loc)));
                self.note_unread_temporaries(expr.loc)?;
                self.note_unsafe_callee(name, *may_be_alias, &types);
                let (types, args) = super::printing::lend_nodes(self, name, &types, &args)?;
                let result = self.unknown_call(name, *is_declared, &types, &args, ty)?;
                super::maps::MapCode(self).note_owned_key(expr, &args, (ty, &result))?;
                result
            }
            ExprKind::Panic { message, .. } => {
                return self.panic_with(message, &types, &args).map(|()| None);
            }
            ExprKind::Unreachable { message } => {
                let never = self.terms.bool(false);
                self.require(Kind::Panic, never, message);
                return Ok(None);
            }
        }))
    }

    /// Evaluates from left to right. `None` if one of them never has a value.
    pub(super) fn operands(&mut self, exprs: &[&'p Expr]) -> Lowering<Option<Vec<Val>>> {
        if exprs.is_empty() {
            return Ok(Some(Vec::new()));
        }
        let mut values = Vec::new();
        let mut held = Vec::new();
        for (index, expr) in exprs.iter().enumerate() {
            let (ty, value) = (self.concrete(&expr.ty), self.value(expr)?);
            if ty == Ty::Never {
                return Ok(None);
            }
            if index + 1 < exprs.len() {
                held.extend(self.hold(&ty, &value)?);
            }
            values.push(value);
        }
        held.iter().try_for_each(|place| self.mark_moved(place))?;
        Ok(Some(values))
    }

    /// Puts an operand into a temporary while later ones are evaluated. In `f(make(), g()?)`, the
    /// early return must drop the value of `make()`.
    fn hold(&mut self, ty: &Ty, value: &Val) -> Lowering<Option<Place>> {
        if !self.follows_drop(ty) {
            return Ok(None);
        }
        let place = self.temporary(ty, value)?;
        self.schedule_drop(&place, false)?;
        Ok(Some(place))
    }

    /// The place that an expression names, or a temporary with its value.
    pub(super) fn place(&mut self, expr: &'p Expr) -> Lowering<Place> {
        self.located(expr.loc, |this| match &expr.kind {
            ExprKind::Local(local) => Ok(this.frame().locals[local].clone()),
            ExprKind::Field(base, field) => {
                let base = this.place(base)?;
                super::unions::field(this, &base, *field)
            }
            ExprKind::Deref(element)
                if let Some(parts) = super::arrays::link_access(this, element) =>
            {
                super::arrays::link_place(this, parts)
            }
            ExprKind::Deref(pointer) if is_place(pointer) => {
                let holder = this.place(pointer)?;
                let place = this.dereference(&holder)?;
                this.name_place(&place, pointer);
                Ok(place)
            }
            ExprKind::Deref(pointer) => match this.concrete(&pointer.ty) {
                Ty::Box(_) => {
                    let holder = this.place(pointer)?;
                    this.dereference(&holder)
                }
                ty => {
                    let value = this.value(pointer)?;
                    this.behind(&ty, &value)
                }
            },
            ExprKind::Index(arena, index) => this.slot_place(expr, arena, index),
            _ => {
                let (ty, value) = (this.concrete(&expr.ty), this.value(expr)?);
                let place = this.temporary(&ty, &value)?;
                super::temporaries::schedule(this, expr, &place)?;
                Ok(place)
            }
        })
    }

    fn name_place(&mut self, place: &Place, written: &Expr) {
        if let [(_, target)] = &place.targets[..]
            && let Base::Node(node) = target.base
        {
            self.name_node(node, |this| this.sources.text(written.loc));
        }
    }

    fn slot_place(&mut self, whole: &Expr, arena: &'p Expr, index: &'p Expr) -> Lowering<Place> {
        let (arena, ty) = (self.place(arena)?, self.concrete(&whole.ty));
        // In `arena[i()]`, rustc evaluates the place `arena` first, and `i()` may change what leads
        // there.
        let class = self.class_of(&ty)?;
        let part = match arena.ty {
            Ty::Arena(_) => None,
            _ => Some(super::SlotIterators(self).extent(&arena)?),
        };
        let header = part
            .as_ref()
            .map_or_else(|| self.read(&arena).map(|it| it.leaf()), |it| Ok(it.arena.header))?;
        let index = self.value_as(index, &Ty::Integer)?.leaf();
        let (index, length) = match part {
            Some(part) => (self.terms.add(part.start, index), part.end),
            None => (index, self.arena_length(class, header)),
        };
        let inside = self.terms.lt(index, length);
        let slot = self.slot(class, header, index);
        let place = self.place_at(&ty, Base::Node(slot));
        self.name_place(&place, whole);
        self.check_index(inside).map(|()| place)
    }

    /// An index out of bounds is a panic in a function with `#[panics]`, and otherwise a failure.
    pub(super) fn check_index(&mut self, inside: Term) -> Lowering<()> {
        let message = "this index may be out of bounds";
        if self.function.is_some_and(|id| !self.program.function(id).contract().panics.is_empty()) {
            let outside = self.terms.not(inside);
            self.when(outside, |this| this.panic(message))?;
        } else {
            self.require(Kind::Index, inside, message);
        }
        Ok(())
    }

    /// `place = value`, which drops what was there.
    fn assign(&mut self, place: &Place, value: &Val) -> Lowering<()> {
        let drops_nothing =
            Storage(self).is_copy(&place.ty) || place.ty.manual_contents().is_some();
        if Storage(self).can_be_empty(place) && drops_nothing {
            return Storage(self).fill(place, value);
        }
        if self.unwinding.is_some() && self.follows_drop(&place.ty) {
            return self.assign_then_drop(place, value);
        }
        self.drop_place(place, false)?;
        self.write(place, value)
    }

    fn cast(&mut self, from: &Ty, value: &Val, to: &Ty) -> Lowering<Term> {
        match (from, to) {
            (Ty::Bool | Ty::Int(_), Ty::Int(int)) => {
                integers::keep_non_zero(self, from, value.leaf(), *int);
                Ok(integers::convert(self, from, value.leaf(), *int))
            }
            (
                Ty::Ref(Mutability::Shared, _) | Ty::Raw(Mutability::Shared, _),
                Ty::Raw(Mutability::Mutable, _) | Ty::NonNull(_),
            ) => self.unsupported(
                "this makes a pointer that can write from one that may only read",
                "start from a `&mut` or a `*mut`",
            ),
            (Ty::Ref(_, target), _) if self.program.pointee(to) == Some(target) => {
                let place = self.behind(from, value)?;
                let (node, _) = self.referent(&place)?;
                // Only the loan is checked: the node is not accessed.
                for loan in place.targets.iter().filter_map(|(_, target)| target.loan.as_ref()) {
                    self.require_loan(loan);
                }
                Ok(self.freeze(node))
            }
            _ if self.program.pointee(from).is_some()
                && self.program.pointee(from) == self.program.pointee(to) =>
            {
                if let (Ty::Raw(..), Ty::NonNull(_)) = (from, to) {
                    let exists = self.terms.non_nil(value.leaf());
                    self.require(Kind::Dereference, exists, "this `NonNull` may be made from null");
                }
                Ok(value.leaf())
            }
            _ => self.unsupported(
                format!(
                    "a cast from `{}` to `{}` is not supported",
                    self.show(from),
                    self.show(to)
                ),
                "pointers must keep their node type",
            ),
        }
    }

    pub(super) fn call(
        &mut self,
        callee: FnId,
        generics: &[Ty],
        (types, args): (&[Ty], &[Val]),
        ghost_args: &[spec::Expr],
        result: &Ty,
    ) -> Lowering<Val> {
        let generics: Vec<Ty> = generics.iter().map(|ty| self.concrete(ty)).collect();
        let env = self.frame().env.clone();
        let ghost = self.ghost_arguments(callee, &generics, ghost_args, &env)?;
        let call = super::stand_ins::Call { callee, generics: &generics, types, args, result };
        if !call.replaced(self).is_empty() {
            return call.apply(self, ghost);
        }
        self.call_with(callee, &generics, args, ghost, result)
    }

    /// Applies the callee's contract, or runs its body in place if it is `inline` or `transparent`.
    pub(super) fn call_with(
        &mut self,
        callee: FnId,
        generics: &[Ty],
        args: &[Val],
        ghost: Vec<crate::lower::values::Value>,
        result: &Ty,
    ) -> Lowering<Val> {
        if !self.program.function(callee).mode().is_expanded() {
            return self.call_contract(callee, generics, args, ghost);
        }
        self.check_comparisons(callee, generics)?;
        self.effects.calls.insert(callee);
        let result = self.storage_for(result, "result")?;
        let env = self.ghost_parameters(callee, generics, ghost)?;
        self.body(callee, env, args, &result)?;
        Ok(result)
    }

    fn panic_with(&mut self, message: &str, types: &[Ty], args: &[Val]) -> Lowering<()> {
        if self.panic_exit.is_some() {
            types.iter().zip(args).try_for_each(|(ty, arg)| self.print_in_panic(ty, arg))?;
        }
        self.panic(message)
    }

    /// An explicit panic: an exit of a `may_panic` function, and otherwise a failure.
    pub(super) fn panic(&mut self, message: &str) -> Lowering<()> {
        let Some(label) = self.panic_exit else {
            let never = self.terms.bool(false);
            self.require(Kind::Panic, never, message);
            return Ok(());
        };
        self.event(EventKind::Branch("it panics".to_owned()));
        self.while_panicking(|this| this.unwind_for_exit(0))?;
        self.emit(crate::ir::Stmt::Exit(label));
        Ok(())
    }
}

pub(super) fn is_place(expr: &Expr) -> bool {
    matches!(
        expr.kind,
        ExprKind::Local(_) | ExprKind::Field(..) | ExprKind::Deref(_) | ExprKind::Index(..)
    )
}
