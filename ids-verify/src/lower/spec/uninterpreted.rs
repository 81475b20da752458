//! `spec!` functions without a body, which give an opaque value its ghost state.
//!
//! An opaque value is one integer, which gets a new, unknown value whenever it may be written. Such
//! a function is a fixed map from those integers, of which only trusted contracts say anything.

use super::Evaluator;
use crate::logic::{Scalar, Sort};
use crate::lower::Lowering;
use crate::lower::values::Value;
use crate::types::{SpecFn, Ty};
use crate::verdict::Refusal;

impl Evaluator<'_> {
    pub(super) fn uninterpreted(&mut self, function: &SpecFn, args: &[Value]) -> Lowering<Value> {
        let signature = function.signature.as_ref().map_err(Clone::clone)?;
        let is_opaque = |ty: &Ty| matches!(ty.without_references(), Ty::Opaque(..));
        let sort = match (&signature.params[..], &signature.result) {
            ([param], result) if is_opaque(&param.ty) => match result {
                Ty::Bool => Some(Sort::BOOL),
                Ty::Integer => Some(Sort::INT),
                Ty::Real => Some(Sort::REAL),
                Ty::Set(element) if **element == Ty::Integer => Some(Sort::Set(Scalar::Int)),
                _ => None,
            },
            _ => None,
        };
        let Some(sort) = sort else {
            return Err(Refusal::annotation(
                function.loc,
                format!(
                    "`{}` has no body, so it must be a property of an opaque value",
                    function.name
                ),
                "take one value of an opaque type, and return `bool`, `Int`, `Real` or `Set<Int>`",
            ));
        };
        let key = match args {
            [Value::Abstract(key, _)] if self.terms.sort(*key) == Sort::INT => *key,
            [other] => return self.type_error("an opaque value", other),
            _ => {
                let message = format!("this takes 1 argument, but is given {}", args.len());
                return Err(Refusal::annotation(self.loc, message, "pass one opaque value"));
            }
        };
        let map = self.fixed_variable(function.loc, &function.name, sort.keyed_by(Scalar::Int));
        Ok(Value::Term(self.terms.select(map, key)))
    }
}
