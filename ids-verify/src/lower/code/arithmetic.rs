//! Machine integers and comparisons, with Rust's meaning.

use num_bigint::BigInt;
use num_traits::{One, Signed, ToPrimitive, Zero};

use super::Lowerer;
use super::expr::is_place;
use crate::logic::Term;
use crate::lower::Lowering;
use crate::lower::builder::Nesting;
use crate::lower::memory::Val;
use crate::types::tree::{Arithmetic, Comparison, Expr};
use crate::types::{IntTy, Ty};
use crate::verdict::Kind;

/// An operation on mathematical integers, and when Rust gives that result.
pub(super) struct Exact {
    pub value: Term,
    pub defined: Term,
    pub fits: Term,
}

impl<'p> Lowerer<'p> {
    pub(super) fn int_type(&self, ty: &Ty) -> Lowering<IntTy> {
        match ty {
            Ty::Int(int) => Ok(*int),
            _ => self.unsupported(format!("arithmetic on `{}`", self.show(ty)), "use integers"),
        }
    }

    pub(super) fn arithmetic(
        &mut self,
        op: Arithmetic,
        ty: &Ty,
        left: Term,
        right: Term,
    ) -> Lowering<Term> {
        match (ty, op) {
            (Ty::Bool, Arithmetic::BitAnd) => return Ok(self.terms.and(left, right)),
            (Ty::Bool, Arithmetic::BitOr) => return Ok(self.terms.or(left, right)),
            (Ty::Bool, Arithmetic::BitXor) => return Ok(self.terms.ne(left, right)),
            _ => {}
        }
        let int = self.int_type(ty)?;
        let exact = self.exact(op, int, left, right)?;
        self.require(Kind::Division, exact.defined, "the divisor may be zero");
        let what = match op {
            Arithmetic::Add => "addition",
            Arithmetic::Sub => "subtraction",
            Arithmetic::Mul => "multiplication",
            Arithmetic::Div | Arithmetic::Rem => "division",
            _ => "shift",
        };
        self.require(
            Kind::Overflow,
            exact.fits,
            format!("this {what} may overflow `{}`", int.name()),
        );
        Ok(exact.value)
    }

    pub(super) fn exact(
        &mut self,
        op: Arithmetic,
        int: IntTy,
        left: Term,
        right: Term,
    ) -> Lowering<Exact> {
        let (always, never) = (self.terms.bool(true), self.terms.bool(false));
        let constant = self.terms.as_number(right).cloned();
        let value = match (op, constant) {
            (Arithmetic::Add, _) => self.terms.add(left, right),
            (Arithmetic::Sub, _) => self.terms.sub(left, right),
            (Arithmetic::Mul, _) => match self.terms.mul(left, right) {
                Some(product) => product,
                None => return self.not_linear("a product of two variables"),
            },
            (Arithmetic::Div | Arithmetic::Rem, Some(divisor)) if divisor.is_zero() => {
                return Ok(Exact { value: left, defined: never, fits: always });
            }
            (Arithmetic::Div | Arithmetic::Rem, Some(divisor)) => {
                let quotient = self.terms.quotient(left, &divisor);
                let value = if op == Arithmetic::Div {
                    quotient
                } else {
                    self.terms.remainder(left, &divisor)
                };
                // `MIN % -1` overflows too, though its result would fit.
                return Ok(Exact {
                    value,
                    defined: always,
                    fits: self.terms.within(quotient, int.range()),
                });
            }
            (Arithmetic::Div | Arithmetic::Rem, None) => {
                return self.not_linear("a division by a variable");
            }
            (Arithmetic::Shl | Arithmetic::Shr, Some(count)) => {
                let Some(count) = count.to_u32().filter(|&count| count < int.bits) else {
                    return Ok(Exact { value: left, defined: always, fits: never });
                };
                let power = BigInt::one() << count;
                let value = match op {
                    Arithmetic::Shr => self.terms.divide(left, power),
                    _ => self.terms.scale(left, power),
                };
                return Ok(Exact { value: self.wrap(value, int), defined: always, fits: always });
            }
            (Arithmetic::Shl | Arithmetic::Shr, None) => {
                return self.not_linear("a shift by a variable");
            }
            (Arithmetic::BitAnd | Arithmetic::BitOr | Arithmetic::BitXor, _) => {
                return Ok(Exact {
                    value: self.bitwise(op, left, right)?,
                    defined: always,
                    fits: always,
                });
            }
        };
        Ok(Exact { value, defined: always, fits: self.terms.within(value, int.range()) })
    }

    /// With one constant operand, each run of its bits picks a stretch of the other's.
    fn bitwise(&mut self, op: Arithmetic, left: Term, right: Term) -> Lowering<Term> {
        let (value, mask) = match (self.terms.as_number(left), self.terms.as_number(right)) {
            (_, Some(mask)) => (left, mask.clone()),
            (Some(mask), _) => (right, mask.clone()),
            _ => return self.not_linear("a bitwise operation on two variables"),
        };
        // Each quotient is taken of the one before, so that every stretch has tight bounds.
        let (mut common, mut rest, mut start) = (self.terms.int(0), value, 0);
        for end in (1..=mask.bits() + 1).filter(|&bit| mask.bit(bit - 1) != mask.bit(bit)) {
            let size = BigInt::one() << (end - start);
            if mask.bit(start) {
                let stretch = self.terms.modulo(rest, size.clone());
                let stretch = self.terms.scale(stretch, BigInt::one() << start);
                common = self.terms.add(common, stretch);
            }
            (rest, start) = (self.terms.divide(rest, size), end);
        }
        if mask.is_negative() {
            let top = self.terms.scale(rest, BigInt::one() << start);
            common = self.terms.add(common, top);
        }
        let sum = self.terms.add(left, right);
        let counted_twice = match op {
            Arithmetic::BitAnd => return Ok(common),
            Arithmetic::BitOr => common,
            _ => self.terms.scale(common, 2.into()),
        };
        Ok(self.terms.sub(sum, counted_twice))
    }

    fn not_linear<T>(&self, what: &str) -> Lowering<T> {
        self.unsupported(
            format!("{what} is outside the decidable fragment"),
            "make one operand a constant, or move the computation into a function without `#[fwyb]`",
        )
    }

    /// The value of this type that has the same low bits.
    pub(super) fn wrap(&mut self, value: Term, int: IntTy) -> Term {
        let fits = self.terms.within(value, int.range());
        let low = self.terms.int(int.range().0);
        let offset = self.terms.sub(value, low);
        let offset = self.terms.modulo(offset, BigInt::one() << int.bits);
        let wrapped = self.terms.add(offset, low);
        self.terms.ite(fits, value, wrapped)
    }

    /// `value as to`.
    pub(super) fn convert(&mut self, from: &Ty, value: Term, to: IntTy) -> Term {
        let Ty::Int(from) = from else {
            let (one, zero) = (self.terms.int(1), self.terms.int(0));
            return self.terms.ite(value, one, zero);
        };
        let ((low, high), (least, most)) = (from.range(), to.range());
        if least <= low && high <= most { value } else { self.wrap(value, to) }
    }

    pub(super) fn complement(&mut self, ty: &Ty, value: Term) -> Term {
        let Ty::Int(int) = ty else { return self.terms.not(value) };
        let ones = self.terms.int(if int.signed { (-1).into() } else { int.range().1 });
        self.terms.sub(ones, value)
    }

    pub(super) fn negate(&mut self, ty: &Ty, value: Term) -> Lowering<Term> {
        let (int, negated) = (self.int_type(ty)?, self.terms.neg(value));
        let fits = self.terms.within(negated, int.range());
        self.require(Kind::Overflow, fits, format!("this negation may overflow `{}`", int.name()));
        Ok(negated)
    }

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
            Ty::Bool => Ok(self.convert(
                ty,
                value.leaf(),
                IntTy { signed: false, bits: 8, pointer_sized: false },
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
