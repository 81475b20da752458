//! `MaybeUninit`, `ptr::read` and its kin, `alloc` and `dealloc`.
//!
//! These work on places that may be empty, so their first argument is not borrowed as an ordinary
//! call would. `machine/init.rs` keeps the state of such places.

use super::Lowerer;
use super::manual::ManualCode;
use crate::lower::builder::{Nesting, claim};
use crate::lower::machine::Storage;
use crate::lower::memory::{Access, Base, Life, Place, Target, Val, boxes};
use crate::lower::{Lowering, Unwinds};
use crate::source::Loc;
use crate::types::tree::{Builtin, Cell, Expr, ExprKind, Raw};
use crate::types::{Mutability, Ty};
use crate::verdict::{Kind, PremiseKind};

pub(super) struct RawCode<'l, 'p>(pub &'l mut Lowerer<'p>);

/// The values that are moved out by a shared borrow, from places that no loan guards. The borrow
/// checker lets a reference to such a value live on, so lowering must know where each one leads.
#[derive(Default)]
pub(super) struct Copies {
    unlisted: Vec<Loc>,
    has_untraced_borrow: bool,
}

impl<'p> RawCode<'_, 'p> {
    /// The value of an expression, if it is one of these operations. One on a `MaybeUninit` that is
    /// not checked is left to `builtin.rs`.
    pub fn evaluate(&mut self, expr: &'p Expr, ty: &Ty) -> Lowering<Option<Val>> {
        if !self.0.flow.copies.has_untraced_borrow && self.is_untraced(expr, ty) {
            self.0.flow.copies.has_untraced_borrow = true;
            self.list_copies();
        }
        match &expr.kind {
            ExprKind::Builtin(Builtin::Raw(op), args) => self.raw(*op, args, ty).map(Some),
            ExprKind::Builtin(Builtin::MaybeUninit(op), args)
                if let Some(contents) = self.checked_contents(expr) =>
            {
                self.cell(*op, args, &contents, ty).map(Some)
            }
            ExprKind::Builtin(Builtin::Manual(op), args) => {
                ManualCode(self.0).operation(*op, &args[0], ty).map(Some)
            }
            ExprKind::Builtin(Builtin::Drop, args) => {
                Ok(ManualCode(self.0).discard(&args[0])?.then_some(Val::UNIT))
            }
            _ => Ok(None),
        }
    }

    fn storage(&mut self) -> Storage<'_, 'p> {
        Storage(self.0)
    }

    /// For an operation on a `MaybeUninit` that is checked, the type of its contents. A field is
    /// checked if its type's specifications speak of initialisation, and any other place if the
    /// function meets such a type or its contract speaks of it.
    fn checked_contents(&self, expr: &Expr) -> Option<Ty> {
        let ExprKind::Builtin(Builtin::MaybeUninit(op), args) = &expr.kind else { return None };
        let mut cell =
            if matches!(op, Cell::New | Cell::Uninit | Cell::Zeroed) { expr } else { &args[0] };
        if let ExprKind::Borrow(_, place) = &cell.kind {
            cell = place;
        }
        let program = self.0.program;
        let is_checked = match &cell.kind {
            ExprKind::Field(base, _) if let Ty::Adt(id, _) = base.ty => program.states_init(id),
            _ => self.0.flow.frames.iter().any(|it| program.checks_init(it.function)),
        };
        let ty = self.0.concrete(cell.ty.without_references());
        program.cell_contents(&ty).filter(|it| is_checked && ty.children() == [it])
    }

    fn cell(&mut self, op: Cell, args: &'p [Expr], contents: &Ty, ty: &Ty) -> Lowering<Val> {
        match op {
            // Whether zeroes are a value depends on the type, so they never count as one.
            Cell::Uninit | Cell::Zeroed => return self.storage().cell(ty, None),
            Cell::New => {
                let value = self.0.value_as(&args[0], contents)?;
                self.storage().count_one(contents, true);
                return self.storage().cell(ty, Some(&value));
            }
            Cell::Pointer => {
                return self.0.unsupported(
                    "a raw pointer to a field cannot be kept or passed on",
                    "pass it straight to `ptr::read`, `ptr::write` or `*`, or keep the pointer to the node",
                );
            }
            _ => {}
        }
        let cell = match op {
            Cell::Into => {
                let ty = self.0.concrete(&args[0].ty);
                let value = self.0.value(&args[0])?;
                self.0.temporary(&ty, &value)?
            }
            _ => self.referent(&args[0])?,
        };
        let place = self.storage().contents(&cell, contents);
        let mutability = if let Ty::Ref(it, _) = ty { *it } else { Mutability::Shared };
        if op == Cell::Borrow {
            super::maps::MapCode(self.0).check_borrow(&place, mutability)?;
        }
        match op {
            Cell::Contents => {
                let is_mutable = mutability == Mutability::Mutable;
                self.reach(&place, if is_mutable { Access::Write } else { Access::Read })?;
                Ok(Val::Ref(self.0.refer_to(&place, mutability)?))
            }
            Cell::Write => {
                self.reach(&place, Access::Write)?;
                let lent = Val::Ref(self.0.refer_to(&place, mutability)?);
                let value = self.0.value_as(&args[1], contents)?;
                let place = self.0.behind(ty, &lent)?;
                self.storage().fill(&place, &value).map(|()| lent)
            }
            Cell::Read => self.copy_out(&place, &args[0]),
            Cell::Into => self.take(&place, true),
            Cell::Drop => self.drop_in_place(&place),
            _ => self.0.borrow(&place, mutability),
        }
    }

    fn raw(&mut self, op: Raw, args: &'p [Expr], ty: &Ty) -> Lowering<Val> {
        match op {
            Raw::Layout => return self.0.arbitrary(ty, "layout", false),
            Raw::OutOfMemory => return self.0.value(&args[0]).map(|_| Val::UNIT),
            Raw::Alloc => return self.allocate(ty),
            Raw::Dealloc => {
                let pointer = self.0.value(&args[0])?;
                let ty = self.0.concrete(&args[0].ty);
                let place = self.0.behind(&ty, &pointer)?;
                return self.storage().deallocate(&place, pointer.leaf()).map(|()| Val::UNIT);
            }
            _ => {}
        }
        let place = self.referent(&args[0])?;
        match op {
            Raw::Read if self.is_unchecked(&args[0]) => self.0.read(&place),
            Raw::Read => self.copy_out(&place, &args[0]),
            Raw::Drop if self.is_unchecked(&args[0]) => {
                let ExprKind::Builtin(_, cell) = &contents_call(&args[0]).expect("it is one").kind
                else {
                    unreachable!("it is a builtin")
                };
                self.unchecked_drop(&cell[0], &place.ty).map(|()| Val::UNIT)
            }
            Raw::Drop => self.drop_in_place(&place),
            Raw::DropBeforeForget => self.drop_before_forget(&place).map(|()| Val::UNIT),
            Raw::Reach => self.reach(&place, Access::Read).map(|()| Val::UNIT),
            _ => {
                let place = self.fixed(place, &args[0], &args[1])?;
                let value = self.0.value_as(&args[1], &place.ty)?;
                if op == Raw::Write {
                    return self.storage().fill(&place, &value).map(|()| Val::UNIT);
                }
                let old = self.0.read(&place)?;
                self.0.write(&place, &value).map(|()| old)
            }
        }
    }

    /// `alloc` gives null if there is no memory.
    fn allocate(&mut self, ty: &Ty) -> Lowering<Val> {
        let class = self.0.pointer_class(ty)?;
        let (result, null) = (self.0.storage_for(ty, "allocated")?, self.0.terms.nil(class));
        self.0.set(result.leaf(), null);
        let succeeds = self.0.nondet_choice();
        self.0.when(succeeds, |this| {
            let node = Storage(this).allocate(class)?;
            this.owe_new(node);
            this.set(result.leaf(), node);
            Ok(())
        })?;
        Ok(result)
    }

    /// The place behind a reference, without an access to it.
    pub fn referent(&mut self, reference: &'p Expr) -> Lowering<Place> {
        let place = match &reference.kind {
            ExprKind::Borrow(_, place) => self.0.place(place)?,
            _ => {
                let (value, ty) = (self.0.value(reference)?, self.0.concrete(&reference.ty));
                self.0.behind(&ty, &value)?
            }
        };
        if place.targets.iter().any(|(_, to)| boxes::is_inside(self.0, to)) {
            let help = "use an `Option` and `mem::replace`, or link the nodes by raw pointers";
            return self.0.unsupported("a field of a node in a `Box` link cannot be empty", help);
        }
        Ok(place)
    }

    /// Checks that a place exists, whether or not it holds a value.
    pub fn reach(&mut self, place: &Place, access: Access) -> Lowering<()> {
        let tracked = self.0.effects.writes_tracked;
        for (chosen, target) in &place.targets {
            self.0.when(*chosen, |this| this.reach(target, access))?;
        }
        self.0.effects.writes_tracked = tracked;
        self.0.require_unexposed(place);
        Ok(())
    }

    /// Whether loans guard it. For any other place the borrow checker does, which knows nothing of
    /// raw pointers.
    fn is_behind_pointer(&self, target: &Target) -> bool {
        matches!(target.base, Base::Node(node) if matches!(self.0.heap_of(node).life, Life::Pointers(_)))
    }

    /// The place, as it stays while the argument `later` is evaluated.
    fn fixed(&mut self, mut place: Place, written: &Expr, later: &Expr) -> Lowering<Place> {
        for (chosen, target) in &mut place.targets {
            if (!self.is_behind_pointer(target) || is_boxed(written)) && !is_inert(later) {
                let message = "this argument could move what the raw pointer before it leads to";
                return self.0.unsupported(message, "bind its value with `let` first");
            }
            *chosen = self.0.freeze(*chosen);
            if let Base::Node(node) = &mut target.base {
                *node = self.0.freeze(*node);
            }
        }
        Ok(place)
    }

    pub fn take(&mut self, place: &Place, is_moved: bool) -> Lowering<Val> {
        let value = self.0.read(place)?;
        self.storage().empty(place, is_moved)?;
        Ok(value)
    }

    /// `ptr::read` or `assume_init_read`, which need only a shared reference.
    fn copy_out(&mut self, place: &Place, written: &Expr) -> Lowering<Val> {
        let is_guarded = place.targets.iter().all(|(_, to)| self.is_behind_pointer(to));
        if !is_guarded && !self.storage().is_copy(&place.ty) {
            if is_shared(written) {
                return self.0.unsupported(
                    "this moves a value out from behind a shared reference",
                    "take it through a `&mut`, or through a pointer to its node",
                );
            }
            let loc = self.0.loc;
            self.0.flow.copies.unlisted.push(loc);
            self.list_copies();
        }
        if !self.0.program.follows_init() && matches!(place.ty, Ty::MaybeUninit(_)) {
            self.list(self.0.loc);
        }
        self.take(place, true)
    }

    /// The place is empty before the value's `drop` runs, and so also if that panics.
    fn drop_in_place(&mut self, place: &Place) -> Lowering<Val> {
        let value = self.take(place, false)?;
        self.0.drop_value(&place.ty, &value).map(|()| Val::UNIT)
    }

    /// If that drop panics, the variable is not forgotten after all.
    fn drop_before_forget(&mut self, place: &Place) -> Lowering<()> {
        let (program, ty) = (self.0.program, &place.ty);
        if program.needs_drop(ty) || program.holds_owner(ty) {
            return self.drop_in_place(place).map(drop);
        }
        self.0.read(place)?;
        if !self.0.follows_drop(ty) {
            return Ok(());
        }
        let what = format!("a drop of `{}`", self.0.show(ty));
        let cause = Unwinds { after_changes: true, ..Unwinds::of_type(program, ty) };
        self.0.may_unwind_after(cause, &what, |this| {
            let message = "this field is dropped again with its variable, if its drop panics";
            let again = claim(Kind::Owner, this.loc, this.terms.bool(false), message);
            this.check(vec![again], false);
            Ok(())
        })
    }

    fn is_unchecked(&self, pointer: &Expr) -> bool {
        contents_call(pointer).is_some_and(|it| self.checked_contents(it).is_none())
    }

    /// `drop_in_place(cell.as_mut_ptr())` is `cell.assume_init_drop()`.
    fn unchecked_drop(&mut self, cell: &'p Expr, contents: &Ty) -> Lowering<()> {
        if self.0.unwinding.is_none() {
            return Ok(());
        }
        if !is_inert(cell) {
            return self.0.refuse_foreign_drop(contents, "this drops", "call `assume_init_drop`");
        }
        let place = self.referent(cell)?;
        self.0.drop_in_place_may_unwind(&place)
    }

    /// Whether it may give a borrow that lowering does not trace to its origin.
    fn is_untraced(&self, expr: &Expr, ty: &Ty) -> bool {
        let program = self.0.program;
        match &expr.kind {
            ExprKind::Iterate(_) => true,
            _ if program.may_hide_reference(ty) => true,
            _ if !program.shows_borrow(ty) => false,
            // A pattern can borrow an element.
            _ if ty.contains(&|it| it.as_array().is_some()) => true,
            ExprKind::Builtin(Builtin::MaybeUninit(_) | Builtin::Manual(_), _) => false,
            ExprKind::Call { .. } | ExprKind::Unknown { .. } | ExprKind::Builtin(..) => true,
            _ => false,
        }
    }

    /// In a loop, a borrow that comes later in the text may be alive at a copy too.
    fn list_copies(&mut self) {
        if self.0.flow.copies.has_untraced_borrow {
            std::mem::take(&mut self.0.flow.copies.unlisted)
                .into_iter()
                .for_each(|it| self.list(it));
        }
    }

    /// Puts an operation on the closing list.
    fn list(&mut self, loc: Loc) {
        let premise = (PremiseKind::MaybeUninit, self.0.sources.text(loc), loc);
        self.0.premises.push(premise);
    }
}

/// The `as_ptr` call in what was `m.as_ptr()` before `types/check/raw.rs` rewrote it.
fn contents_call(expr: &Expr) -> Option<&Expr> {
    match &expr.kind {
        ExprKind::Borrow(_, inner) | ExprKind::Deref(inner) => contents_call(inner),
        ExprKind::Builtin(Builtin::MaybeUninit(Cell::Contents), _) => Some(expr),
        _ => None,
    }
}

/// Whether the way to a place leads through a shared reference that is not made on the spot.
fn is_shared(expr: &Expr) -> bool {
    match &expr.kind {
        ExprKind::Borrow(_, inner) => is_shared(inner),
        ExprKind::Builtin(Builtin::MaybeUninit(Cell::Contents), args) => is_shared(&args[0]),
        _ if matches!(expr.ty, Ty::Ref(Mutability::Shared, _)) => true,
        ExprKind::Deref(inner) | ExprKind::Field(inner, _) | ExprKind::Index(inner, _) => {
            is_shared(inner)
        }
        _ => false,
    }
}

/// Whether the way from a node to a place enters a `Box`, which an assignment could free.
fn is_boxed(expr: &Expr) -> bool {
    match &expr.kind {
        ExprKind::Deref(inner) if matches!(inner.ty, Ty::Box(_)) => true,
        ExprKind::Deref(inner) if matches!(inner.ty, Ty::Raw(..)) => false,
        ExprKind::Deref(inner) | ExprKind::Borrow(_, inner) | ExprKind::Field(inner, _) => {
            is_boxed(inner)
        }
        ExprKind::Index(inner, _) => is_boxed(inner),
        ExprKind::Builtin(_, args) => args.iter().any(is_boxed),
        _ => false,
    }
}

/// Whether evaluating it runs no code and assigns nothing.
fn is_inert(expr: &Expr) -> bool {
    match &expr.kind {
        ExprKind::Local(_) | ExprKind::Bool(_) | ExprKind::Int(_) | ExprKind::Arbitrary => true,
        ExprKind::Field(inner, _) | ExprKind::Deref(inner) => is_inert(inner),
        ExprKind::Borrow(_, inner) | ExprKind::Cast(inner) => is_inert(inner),
        ExprKind::Construct { fields, .. } => fields.iter().all(|(_, it)| is_inert(it)),
        _ => false,
    }
}
