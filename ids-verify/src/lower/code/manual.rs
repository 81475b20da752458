//! `ManuallyDrop`, and the nodes that are freed with an empty one in them.
//!
//! One in a node's field has that field's state, as `machine/init.rs` keeps it. One in a variable has
//! a flag: see `memory/manual.rs`. `Box::from_raw` needs every field to hold a value, except in the
//! two forms that show where the box goes: `drop(Box::from_raw(p))` and `let node = Box::from_raw(p)`.

use super::Lowerer;
use super::raw::RawCode;
use crate::logic::Term;
use crate::lower::Lowering;
use crate::lower::builder::Nesting;
use crate::lower::machine::Storage;
use crate::lower::memory::{Access, Base, Place, Val};
use crate::types::Ty;
use crate::types::tree::{Block, Builtin, Expr, ExprKind, Manual, Pattern, PatternKind};

pub(super) struct ManualCode<'l, 'p>(pub &'l mut Lowerer<'p>);

/// A node that has left the heap.
struct Unboxed {
    value: Val,
    /// The index and the type of each `ManuallyDrop` field, and whether it holds a value.
    fields: Vec<(usize, Ty, Term)>,
}

impl<'p> ManualCode<'_, 'p> {
    pub fn operation(&mut self, op: Manual, argument: &'p Expr, ty: &Ty) -> Lowering<Val> {
        if let Some(contents) = ty.manual_contents().filter(|_| op == Manual::New) {
            let value = self.0.value_as(argument, contents)?;
            self.0.excuse_leak(contents, &value)?;
            return self.0.construct(ty, 0, vec![value]);
        }
        if self.0.concrete(&argument.ty) == Ty::Never {
            return self.0.value_as(argument, ty);
        }
        if op == Manual::Into {
            return Ok(contents_of(&self.0.value(argument)?));
        }
        let place = RawCode(self.0).referent(argument)?;
        let is_followed = Storage(self.0).can_be_empty(&place)
            && (place.targets.len() <= 1
                || place.targets.iter().all(|(_, to)| matches!(to.base, Base::Node(_))));
        if !is_followed && !Storage(self.0).is_copy(&place.ty) {
            return self.0.unsupported(
                "this would leave a `ManuallyDrop` empty where other code could still use it",
                "apply it to a field of a node behind a pointer, to a variable, or to a field of `self` in `drop`",
            );
        }
        RawCode(self.0).reach(&place, Access::Write)?;
        let value = contents_of(&RawCode(self.0).take(&place, op == Manual::Take)?);
        match place.ty.manual_contents() {
            Some(contents) if op == Manual::Drop => {
                self.0.drop_value(contents, &value).map(|()| Val::UNIT)
            }
            _ => Ok(value),
        }
    }

    /// `drop(argument)`, if a `ManuallyDrop` in the argument may be empty. `false` if it is any other.
    pub fn discard(&mut self, argument: &'p Expr) -> Lowering<bool> {
        let ty = self.0.concrete(&argument.ty);
        let value = match &argument.kind {
            ExprKind::Local(_) => {
                let place = self.0.place(argument)?;
                let flags = place.targets.iter().flat_map(|(_, to)| self.0.manual.within(to));
                if flags.count() == 0 || Storage(self.0).is_copy(&ty) {
                    return Ok(false);
                }
                // Nothing reads the variable after this, and a drop does not look at them.
                place.targets.iter().for_each(|(_, to)| Storage(self.0).refill(to));
                let value = self.0.read(&place)?;
                self.0.mark_moved(&place)?;
                value
            }
            _ => {
                let Some(Unboxed { value, fields }) = self.unbox(argument)? else {
                    return Ok(false);
                };
                fields.iter().for_each(|(_, ty, full)| Storage(self.0).count_if(*full, ty, true));
                value
            }
        };
        self.0.drop_value(&ty, &value).map(|()| true)
    }

    /// `let node = Box::from_raw(p)` or `let _ = ..`, once the variable has its storage. `false` if it
    /// is any other `let`.
    pub fn bind(&mut self, pattern: &'p Pattern, init: &'p Expr) -> Lowering<bool> {
        let local = match &pattern.kind {
            PatternKind::Wild if from_raw(init).is_some() => return self.discard(init),
            PatternKind::Binding { local, by_ref: None, inner: None } => local,
            _ => return Ok(false),
        };
        let variable = self.0.frame().locals[local].clone();
        let Ty::Box(node) = &variable.ty else { return Ok(false) };
        let Some(Unboxed { value, fields }) = self.unbox(init)? else { return Ok(false) };
        self.0.write(&variable, &value)?;
        let node = Place { ty: (**node).clone(), targets: variable.targets.clone() };
        for (index, ty, is_full) in fields {
            let field = self.0.project(&node, 0, index);
            match &self.0.manual.within(&field.targets[0].1)[..] {
                [flag] => {
                    self.0.set(flag.is_full, is_full);
                    self.0.manual.owe(flag.is_full);
                    Storage(self.0).count_if(is_full, &ty, true);
                }
                _ => Storage(self.0).require(is_full, "a field of this node"),
            }
        }
        Ok(true)
    }

    /// Evaluates a `Box::from_raw` of a node with a `ManuallyDrop` field and no `drop` to see it.
    fn unbox(&mut self, expr: &'p Expr) -> Lowering<Option<Unboxed>> {
        let (Some((call, pointer)), program) = (from_raw(expr), self.0.program) else {
            return Ok(None);
        };
        let ty = self.0.concrete(&pointer.ty);
        let Some(node @ Ty::Adt(id, _)) = program.pointee(&ty) else { return Ok(None) };
        if program.adt(*id).is_enum
            || program.has_drop(node)
            || program.field_types(node, 0).iter().all(|it| it.manual_contents().is_none())
        {
            return Ok(None);
        }
        self.0.located(call.loc, |this| {
            let boxed = this.concrete(&call.ty);
            this.note_covariance(&boxed);
            let pointer = this.value(pointer)?;
            let (place, mut fields) = (this.behind(&ty, &pointer)?, Vec::new());
            this.reach(&place.targets[0].1, Access::Write)?;
            for index in 0..program.field_types(node, 0).len() {
                let field = this.project(&place, 0, index);
                let target = &field.targets[0].1;
                match field.ty.manual_contents() {
                    Some(_) => {
                        fields.push((index, field.ty.clone(), Storage(this).is_full(target)))
                    }
                    None => Storage(this).require_value(target, false),
                }
            }
            let value = Storage(this).unbox(&place, pointer.leaf())?;
            Ok(Some(Unboxed { value, fields }))
        })
    }
}

fn contents_of(wrapper: &Val) -> Val {
    wrapper.part(&[1, 0]).clone()
}

/// The call and its argument, in `Box::from_raw(p)` or `unsafe { Box::from_raw(p) }`.
fn from_raw(expr: &Expr) -> Option<(&Expr, &Expr)> {
    match &expr.kind {
        ExprKind::Block(None, Block { stmts, tail: Some(tail) }) if stmts.is_empty() => {
            from_raw(tail)
        }
        ExprKind::Builtin(Builtin::FromRaw, args) => Some((expr, &args[0])),
        _ => None,
    }
}
