//! What the primitives of the standard library do.

use super::Lowerer;
use super::integers;
use super::vectors::VectorCode;
use crate::lower::Lowering;
use crate::lower::machine::Storage;
use crate::lower::memory::{Access, Base, Val};
use crate::types::Ty;
use crate::types::tree::{Arithmetic, Builtin};
use crate::verdict::{Kind, PremiseKind};

impl Lowerer<'_> {
    pub(super) fn builtin(
        &mut self,
        builtin: Builtin,
        types: &[Ty],
        args: &[Val],
        ty: &Ty,
    ) -> Lowering<Val> {
        match builtin {
            Builtin::Null => {
                let class = self.pointer_class(ty)?;
                Ok(Val::Leaf(self.terms.nil(class)))
            }
            Builtin::IsNull => {
                self.pointer_class(&types[0])?;
                Ok(Val::Leaf(self.terms.is_nil(args[0].leaf())))
            }
            Builtin::NonNullNew => self.pointer_class(ty).map(|_| args[0].clone()),
            Builtin::BoxNew => Ok(args[0].clone()),
            Builtin::IntoRaw => {
                let class = self.pointer_class(ty)?;
                let node = self.allocate(class, &args[0])?;
                self.owe_new(node);
                Ok(Val::Leaf(node))
            }
            Builtin::FromRaw => {
                let class = self.pointer_class(&types[0])?;
                let heap = self.heap(class);
                let place = self.place_at(&heap.ty, Base::Node(args[0].leaf()));
                self.access(&place, Access::Write)?;
                Storage(self).unbox(&place, args[0].leaf())
            }
            Builtin::Replace => {
                let place = self.behind(&types[0], &args[0])?;
                let old = self.read(&place)?;
                self.write(&place, &args[1])?;
                Ok(old)
            }
            Builtin::Swap => {
                let (left, right) =
                    (self.behind(&types[0], &args[0])?, self.behind(&types[1], &args[1])?);
                let (first, second) = (self.read(&left)?, self.read(&right)?);
                self.write(&left, &second)?;
                self.write(&right, &first)?;
                Ok(Val::UNIT)
            }
            Builtin::Forget => self.excuse_leak(&types[0], &args[0]).map(|()| Val::UNIT),
            Builtin::KeepHasher if self.program.holds_reference(&types[0]) => self.unsupported(
                "a reference cannot be followed through a hasher",
                "let the hasher own its data",
            ),
            Builtin::KeepHasher => self.opaque_operation("a hasher's code", types, args, ty),
            Builtin::Drop => self.drop_value(&types[0], &args[0]).map(|()| Val::UNIT),
            Builtin::Checked(op) | Builtin::Wrapping(op) | Builtin::Saturating(op) => {
                self.total_arithmetic(builtin, op, &types[0], args, ty)
            }
            Builtin::Cmp => {
                let ((compared, left), (_, right)) =
                    (self.referred(&types[0], &args[0])?, self.referred(&types[1], &args[1])?);
                self.comparison_may_unwind(&compared)?;
                let (left, right) = (self.rank(&compared, &left)?, self.rank(&compared, &right)?);
                let [less, equal, greater] = [0, 1, 2].map(|variant| self.terms.int(variant));
                let (is_less, is_equal) = (self.terms.lt(left, right), self.terms.eq(left, right));
                let not_less = self.terms.ite(is_equal, equal, greater);
                let mut ordering = self.construct(ty, 0, Vec::new())?.parts().to_vec();
                ordering[0] = Val::Leaf(self.terms.ite(is_less, less, not_less));
                Ok(Val::Group(ordering))
            }
            Builtin::Min | Builtin::Max => {
                self.comparison_may_unwind(ty)?;
                let (left, right) = (self.rank(ty, &args[0])?, self.rank(ty, &args[1])?);
                let ordered = self.terms.le(left, right);
                let first = usize::from(builtin == Builtin::Max);
                Ok(Val::Leaf(self.terms.ite(ordered, args[first].leaf(), args[1 - first].leaf())))
            }
            Builtin::DebugAssertions => Ok(Val::Leaf(self.nondet_choice())),
            Builtin::ArenaNew | Builtin::ArenaLen | Builtin::ArenaPush => {
                self.arena_builtin(builtin, types, args, ty)
            }
            Builtin::Arena(method) => {
                super::arenas::ArenaCode(self).builtin(method, types, args, ty)
            }
            Builtin::Slots(method) => super::SlotIterators(self).builtin(method, types, args, ty),
            Builtin::MapNew
            | Builtin::MapLen
            | Builtin::MapContains
            | Builtin::MapGet
            | Builtin::MapInsert
            | Builtin::MapRemove
            | Builtin::MapClear => self.map_builtin(builtin, types, args, ty),
            Builtin::Map(operation) => {
                super::maps::MapCode(self).builtin(operation, types, args, ty)
            }
            Builtin::ConstantParameter(index) => {
                let argument = self.concrete(&Ty::Param(index));
                self.constant_argument(&argument).map(Val::Leaf)
            }
            Builtin::Vector(operation) => VectorCode(self).builtin(operation, types, args, ty),
            Builtin::ArrayElement if VectorCode(self).is_vector(&types[1]) => {
                VectorCode(self).borrow(true, types, args, ty)
            }
            Builtin::ArrayNew | Builtin::ArrayLen | Builtin::ArrayElement => {
                super::arrays::builtin(self, builtin, types, args, ty)
            }
            Builtin::Raw(_) | Builtin::Manual(_) => unreachable!("`raw.rs` lowers it"),
            Builtin::MaybeUninit(_) => {
                // What it does to the state is not known, so no lost value can be found.
                self.loose = None;
                let text = self.sources.text(self.loc);
                let premise = (PremiseKind::MaybeUninit, text, self.loc);
                self.premises.push(premise);
                let result = self.opaque_operation("`MaybeUninit`", types, args, ty)?;
                // Only `assume_init_drop` runs code of the contents, and only it gives nothing.
                if let ([receiver @ Ty::Ref(..)], true) = (types, *ty == Ty::UNIT) {
                    let place = self.behind(receiver, &args[0])?;
                    self.drop_in_place_may_unwind(&place)?;
                }
                Ok(result)
            }
        }
    }

    pub(super) fn pointer_class(&mut self, ty: &Ty) -> Lowering<crate::logic::ClassId> {
        match self.program.pointee(ty) {
            Some(node) => self.class_of(node),
            None => self.unsupported(
                format!("`{}` does not point at a node", self.show(ty)),
                "declare its target with `#[intrinsic(node)]`",
            ),
        }
    }

    /// The checked, wrapping and saturating operations.
    fn total_arithmetic(
        &mut self,
        builtin: Builtin,
        op: Arithmetic,
        operand: &Ty,
        args: &[Val],
        ty: &Ty,
    ) -> Lowering<Val> {
        let int = integers::int_type(self, operand)?;
        let exact = integers::exact(self, op, int, args[0].leaf(), args[1].leaf())?;
        if let Builtin::Checked(_) = builtin {
            let succeeds = self.terms.and(exact.defined, exact.fits);
            let zero = self.terms.int(0);
            let value = self.terms.ite(succeeds, exact.value, zero);
            return self.optional(ty, succeeds, Val::Leaf(value));
        }
        self.require(Kind::Division, exact.defined, "the divisor may be zero");
        if let Builtin::Wrapping(_) = builtin {
            return Ok(Val::Leaf(integers::wrap(self, exact.value, int)));
        }
        let (low, high) = int.range();
        let (low, high) = (self.terms.int(low), self.terms.int(high));
        let capped = self.terms.min(exact.value, high);
        Ok(Val::Leaf(self.terms.max(low, capped)))
    }
}
