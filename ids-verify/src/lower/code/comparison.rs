//! Comparisons, with Rust's meaning.

use super::Lowerer;
use super::expr::is_place;
use super::integers;
use crate::logic::Term;
use crate::lower::Lowering;
use crate::lower::builder::Nesting;
use crate::lower::memory::Val;
use crate::types::tree::{Comparison, Expr};
use crate::types::{IntTy, Ty};
use crate::verdict::Kind;

impl<'p> Lowerer<'p> {
    /// `None` if an operand never has a value.
    pub(super) fn comparison(
        &mut self,
        op: Comparison,
        left: &'p Expr,
        right: &'p Expr,
    ) -> Lowering<Option<Term>> {
        let mut sides = Vec::new();
        for operand in [left, right] {
            let ty = self.concrete(&operand.ty);
            let value = if is_place(operand) || self.follows_drop(&ty) {
                let place = self.place(operand)?;
                // The `==` of a type parameter runs other code, while it borrows its operands.
                if self.program.holds(
                    &ty,
                    |it| self.program.pointee(it).is_none(),
                    |it| self.program.has_foreign_code(it),
                ) {
                    self.require_unexposed(&place);
                }
                self.located(operand.loc, |this| this.read(&place))?
            } else {
                self.value(operand)?
            };
            if ty == Ty::Never {
                return Ok(None);
            }
            sides.push((ty, value));
        }
        let ((ty, left), (_, right)) =
            (self.referred(&sides[0].0, &sides[0].1)?, self.referred(&sides[1].0, &sides[1].1)?);
        self.comparison_may_unwind(&ty)?;
        if let Comparison::Eq | Comparison::Ne = op {
            let equal = self.equal(&ty, &left, &right)?;
            let equal = self.freeze(equal);
            return Ok(Some(if op == Comparison::Eq { equal } else { self.terms.not(equal) }));
        }
        let (left, right) = (self.rank(&ty, &left)?, self.rank(&ty, &right)?);
        Ok(Some(match op {
            Comparison::Lt => self.terms.lt(left, right),
            Comparison::Le => self.terms.le(left, right),
            Comparison::Gt => self.terms.lt(right, left),
            _ => self.terms.le(right, left),
        }))
    }

    /// The value behind any number of references, with its type.
    pub(super) fn referred(&mut self, ty: &Ty, value: &Val) -> Lowering<(Ty, Val)> {
        let Ty::Ref(..) = ty else { return Ok((ty.clone(), value.clone())) };
        let place = self.behind(ty, value)?;
        let value = self.read(&place)?;
        self.referred(&place.ty, &value)
    }

    /// The integer that stands for a value in its type's order.
    pub(super) fn rank(&mut self, ty: &Ty, value: &Val) -> Lowering<Term> {
        self.note_compared(ty);
        match ty {
            Ty::Int(_) | Ty::Param(_) | Ty::Opaque(..) if !self.program.is_positional(ty) => {
                Ok(value.leaf())
            }
            Ty::Bool => Ok(integers::convert(
                self,
                ty,
                value.leaf(),
                IntTy::named("u8", 0).expect("it is a type"),
            )),
            _ => self.unsupported(
                format!("the order of `{}` is not known", self.show(ty)),
                "compare its parts",
            ),
        }
    }

    fn equal(&mut self, ty: &Ty, left: &Val, right: &Val) -> Lowering<Term> {
        match ty {
            _ if let Some(node) = self.program.pointee(ty) => {
                if !self.program.has_size(node) {
                    return self.unsupported(
                        format!(
                            "`{}` may have no size, and then all its nodes have one address",
                            self.show(node)
                        ),
                        "give it a link or an integer field",
                    );
                }
                let (left, right) = (left.leaf(), right.leaf());
                self.interfere_at(left)?;
                self.interfere_at(right)?;
                let live = [self.is_live(left), self.is_live(right)];
                let cases =
                    [self.terms.is_nil(left), self.terms.is_nil(right), self.terms.all(live)];
                let meaningful = self.terms.any(cases);
                let message =
                    "this may compare a dangling pointer, whose address may have been reused";
                self.require(Kind::Dereference, meaningful, message);
                Ok(self.terms.eq(left, right))
            }
            _ if self.program.is_positional(ty) => self.equal_variants(ty, 1, left, right),
            Ty::Bool | Ty::Int(_) | Ty::Param(_) | Ty::Opaque(..) => {
                self.note_compared(ty);
                Ok(self.terms.eq(left.leaf(), right.leaf()))
            }
            Ty::Marker => Ok(self.terms.bool(true)),
            Ty::Box(content) => self.equal(content, left, right),
            Ty::Ref(..) => {
                let ((ty, left), (_, right)) =
                    (self.referred(ty, left)?, self.referred(ty, right)?);
                self.equal(&ty, &left, &right)
            }
            Ty::Adt(id, _)
                if self.program.has_derived_eq(*id) && !self.program.is_boxed_node(ty) =>
            {
                self.equal_variants(ty, self.program.adt(*id).variants.len(), left, right)
            }
            _ => self.unsupported(
                format!("`==` on `{}` is not supported", self.show(ty)),
                "compare its parts",
            ),
        }
    }

    fn equal_variants(
        &mut self,
        ty: &Ty,
        variants: usize,
        left: &Val,
        right: &Val,
    ) -> Lowering<Term> {
        let mut cases = Vec::new();
        for variant in 0..variants {
            let both = [self.is_variant(ty, left, variant), self.is_variant(ty, right, variant)];
            let mut same = self.terms.all(both);
            for (index, field) in self.program.field_types(ty, variant).iter().enumerate() {
                let path = self.field_path(ty, variant, index);
                let (checks, equal) =
                    self.capture(|this| this.equal(field, left.part(&path), right.part(&path)))?;
                self.when(same, |this| {
                    this.splice(checks);
                    Ok(())
                })?;
                same = self.terms.and(same, equal);
            }
            cases.push(same);
        }
        Ok(self.terms.any(cases))
    }
}
