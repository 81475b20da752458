//! Operations on machine integers, with Rust's meaning.

use num_bigint::BigInt;
use num_traits::{One, Signed, ToPrimitive, Zero};

use crate::logic::Term;
use crate::lower::Lowering;
use crate::lower::builder::Builder;
use crate::types::tree::Arithmetic;
use crate::types::{IntTy, Ty};
use crate::verdict::Kind;

/// An operation on mathematical integers, and when Rust gives that result.
pub(super) struct Exact {
    pub value: Term,
    pub defined: Term,
    pub fits: Term,
}

pub(super) fn int_type(builder: &Builder, ty: &Ty) -> Lowering<IntTy> {
    match ty {
        Ty::Int(int) => Ok(*int),
        _ => builder.unsupported(format!("arithmetic on `{}`", builder.show(ty)), "use integers"),
    }
}

pub(super) fn arithmetic(
    builder: &mut Builder,
    op: Arithmetic,
    ty: &Ty,
    left: Term,
    right: Term,
) -> Lowering<Term> {
    match (ty, op) {
        (Ty::Bool, Arithmetic::BitAnd) => return Ok(builder.terms.and(left, right)),
        (Ty::Bool, Arithmetic::BitOr) => return Ok(builder.terms.or(left, right)),
        (Ty::Bool, Arithmetic::BitXor) => return Ok(builder.terms.ne(left, right)),
        _ => {}
    }
    let int = int_type(builder, ty)?;
    let exact = exact(builder, op, int, left, right)?;
    builder.require(Kind::Division, exact.defined, "the divisor may be zero");
    let what = match op {
        Arithmetic::Add => "addition",
        Arithmetic::Sub => "subtraction",
        Arithmetic::Mul => "multiplication",
        Arithmetic::Div | Arithmetic::Rem => "division",
        _ => "shift",
    };
    builder.require(
        Kind::Overflow,
        exact.fits,
        format!("this {what} may overflow `{}`", int.name()),
    );
    Ok(exact.value)
}

pub(super) fn exact(
    builder: &mut Builder,
    op: Arithmetic,
    int: IntTy,
    left: Term,
    right: Term,
) -> Lowering<Exact> {
    let (always, never) = (builder.terms.bool(true), builder.terms.bool(false));
    let constant = builder.terms.as_number(right).cloned();
    let value = match (op, constant) {
        (Arithmetic::Add, _) => builder.terms.add(left, right),
        (Arithmetic::Sub, _) => builder.terms.sub(left, right),
        (Arithmetic::Mul, _) => match builder.terms.mul(left, right) {
            Some(product) => product,
            None => return not_linear(builder, "a product of two variables"),
        },
        (Arithmetic::Div | Arithmetic::Rem, Some(divisor)) if divisor.is_zero() => {
            return Ok(Exact { value: left, defined: never, fits: always });
        }
        (Arithmetic::Div | Arithmetic::Rem, Some(divisor)) => {
            let quotient = builder.terms.quotient(left, &divisor);
            let value = if op == Arithmetic::Div {
                quotient
            } else {
                builder.terms.remainder(left, &divisor)
            };
            // `MIN % -1` overflows too, though its result would fit.
            return Ok(Exact {
                value,
                defined: always,
                fits: builder.terms.within(quotient, int.range()),
            });
        }
        (Arithmetic::Div | Arithmetic::Rem, None) => {
            return not_linear(builder, "a division by a variable");
        }
        (Arithmetic::Shl | Arithmetic::Shr, Some(count)) => {
            let Some(count) = count.to_u32().filter(|&count| count < int.bits) else {
                return Ok(Exact { value: left, defined: always, fits: never });
            };
            let power = BigInt::one() << count;
            let value = match op {
                Arithmetic::Shr => builder.terms.divide(left, power),
                _ => builder.terms.scale(left, power),
            };
            return Ok(Exact { value: wrap(builder, value, int), defined: always, fits: always });
        }
        (Arithmetic::Shl | Arithmetic::Shr, None) => {
            return not_linear(builder, "a shift by a variable");
        }
        (Arithmetic::BitAnd | Arithmetic::BitOr | Arithmetic::BitXor, _) => {
            return Ok(Exact {
                value: bitwise(builder, op, left, right)?,
                defined: always,
                fits: always,
            });
        }
    };
    Ok(Exact { value, defined: always, fits: builder.terms.within(value, int.range()) })
}

/// With one constant operand, each run of its bits picks a stretch of the other's.
fn bitwise(builder: &mut Builder, op: Arithmetic, left: Term, right: Term) -> Lowering<Term> {
    let (value, mask) = match (builder.terms.as_number(left), builder.terms.as_number(right)) {
        (_, Some(mask)) => (left, mask.clone()),
        (Some(mask), _) => (right, mask.clone()),
        _ => return not_linear(builder, "a bitwise operation on two variables"),
    };
    // Each quotient is taken of the one before, so that every stretch has tight bounds.
    let (mut common, mut rest, mut start) = (builder.terms.int(0), value, 0);
    for end in (1..=mask.bits() + 1).filter(|&bit| mask.bit(bit - 1) != mask.bit(bit)) {
        let size = BigInt::one() << (end - start);
        if mask.bit(start) {
            let stretch = builder.terms.modulo(rest, size.clone());
            let stretch = builder.terms.scale(stretch, BigInt::one() << start);
            common = builder.terms.add(common, stretch);
        }
        (rest, start) = (builder.terms.divide(rest, size), end);
    }
    if mask.is_negative() {
        let top = builder.terms.scale(rest, BigInt::one() << start);
        common = builder.terms.add(common, top);
    }
    let sum = builder.terms.add(left, right);
    let counted_twice = match op {
        Arithmetic::BitAnd => return Ok(common),
        Arithmetic::BitOr => common,
        _ => builder.terms.scale(common, 2.into()),
    };
    Ok(builder.terms.sub(sum, counted_twice))
}

fn not_linear<T>(builder: &Builder, what: &str) -> Lowering<T> {
    builder.unsupported(
        format!("{what} is outside the decidable fragment"),
        "make one operand a constant, or move the computation into a function without `#[fwyb]`",
    )
}

/// The value of this type that has the same low bits.
pub(super) fn wrap(builder: &mut Builder, value: Term, int: IntTy) -> Term {
    let fits = builder.terms.within(value, int.range());
    let low = builder.terms.int(int.range().0);
    let offset = builder.terms.sub(value, low);
    let offset = builder.terms.modulo(offset, BigInt::one() << int.bits);
    let wrapped = builder.terms.add(offset, low);
    builder.terms.ite(fits, value, wrapped)
}

/// `value as to`.
pub(super) fn convert(builder: &mut Builder, from: &Ty, value: Term, to: IntTy) -> Term {
    let Ty::Int(from) = from else {
        let (one, zero) = (builder.terms.int(1), builder.terms.int(0));
        return builder.terms.ite(value, one, zero);
    };
    let ((low, high), (least, most)) = (from.range(), to.range());
    if least <= low && high <= most { value } else { wrap(builder, value, to) }
}

pub(super) fn complement(builder: &mut Builder, ty: &Ty, value: Term) -> Term {
    let Ty::Int(int) = ty else { return builder.terms.not(value) };
    let ones = builder.terms.int(if int.signed { (-1).into() } else { int.range().1 });
    builder.terms.sub(ones, value)
}

pub(super) fn negate(builder: &mut Builder, ty: &Ty, value: Term) -> Lowering<Term> {
    let (int, negated) = (int_type(builder, ty)?, builder.terms.neg(value));
    let fits = builder.terms.within(negated, int.range());
    builder.require(Kind::Overflow, fits, format!("this negation may overflow `{}`", int.name()));
    Ok(negated)
}

/// What a conversion learns from a `NonZero`, as `get` does, or owes to one, as `new_unchecked` does.
pub(super) fn keep_non_zero(builder: &mut Builder, from: &Ty, value: Term, to: IntTy) {
    if !from.is_non_zero() && !to.non_zero {
        return;
    }
    let zero = builder.terms.zero_like(value);
    let non_zero = builder.terms.ne(value, zero);
    match from.is_non_zero() {
        true => builder.assume(non_zero),
        false => builder.require(Kind::Precondition, non_zero, "this `NonZero` may be made from 0"),
    }
}
